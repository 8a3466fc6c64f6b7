//! What a terminal shows while the work goes on.
#![cfg(target_os = "linux")]

use std::fs::{self, File};
use std::io::{Read, Write};
use std::process::{Command, Stdio};

use rustix::pty::{self, OpenptFlags};

/// The file comes only once the line has been seen, so the work is as long as it needs to be.
#[test]
fn long_work_on_one_file_shows_a_line_and_wipes_it() {
    let screen =
        pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    pty::unlockpt(&screen).unwrap();
    let terminal = pty::ioctl_tiocgptpeer(
        &screen,
        OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC,
    );
    let mut child = Command::new(env!("CARGO_BIN_EXE_stepproof"))
        .args(["measure", "-", "--format", "json"])
        .env("TERM", "xterm")
        .env_remove("NO_COLOR")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(terminal.unwrap())
        .spawn()
        .unwrap();
    let (seen, has_seen) = std::sync::mpsc::channel();
    let watcher = std::thread::spawn(move || {
        let (mut screen, mut shown, mut bytes) = (File::from(screen), String::new(), [0; 256]);
        // Reading fails once the command has closed the terminal.
        while let Ok(count @ 1..) = screen.read(&mut bytes) {
            shown += &String::from_utf8_lossy(&bytes[..count]);
            if shown.contains("working, ") {
                seen.send(()).unwrap();
            }
        }
        shown
    });
    let patience = has_seen.recv_timeout(std::time::Duration::from_secs(120));
    let file = fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/examples/assembly.stp")).unwrap();
    child.stdin.take().unwrap().write_all(&file).unwrap();
    let (output, shown) = (child.wait_with_output().unwrap(), watcher.join().unwrap());
    assert!(patience.is_ok(), "no progress in {shown:?}");
    assert!(shown.trim_end().ends_with("\x1b[2K"), "not wiped: {shown:?}");
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(report["files"][0]["exit_status"], 0);
}
