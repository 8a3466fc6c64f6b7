//! Links a release build of the command so that it starts quickly. See `docs/performance.md`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const HOT_FUNCTIONS: &str = "link/hot_functions.txt";

/// Despite its name, this makes lld write the file in one go. The kernel then caches it in large
/// pages, as it does an installed copy, and these are faster to map.
const IN_ONE_WRITE: &str = "-Wl,--mmap-output-file";

/// What rustc asks the linker for, and the archive that stands in for it.
const ARCHIVES: [(&str, &str); 7] = [
    ("gcc_s", "gcc_eh"),
    ("util", "util"),
    ("rt", "rt"),
    ("pthread", "pthread"),
    ("m", "m"),
    ("dl", "dl"),
    ("c", "c"),
];

/// It needs threads, unwinding and the maths library, as the command does.
const TRIAL: &str = "fn main() {
    let fails = || assert!(std::hint::black_box(1_f64).sin() < 0.);
    assert!(std::thread::spawn(fails).join().is_err());
}";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={HOT_FUNCTIONS}");
    println!("cargo::rerun-if-env-changed=STEPPROOF_PLAIN_LINK");
    let applies = variable("PROFILE") == "release"
        && variable("TARGET") == variable("HOST")
        && variable("TARGET").ends_with("-linux-gnu")
        && variable("STEPPROOF_PLAIN_LINK").is_empty();
    if !applies {
        return Ok(());
    }
    let folder = PathBuf::from(variable("OUT_DIR"));
    let mut accepted = Vec::new();
    let measures =
        [statically(&folder), hot_functions_first(&folder), Ok(vec![IN_ONE_WRITE.into()])];
    for arguments in measures.into_iter().flatten() {
        let together = [accepted.as_slice(), &arguments].concat();
        if trial_runs(&folder, &together)? {
            accepted = together;
        }
    }
    accepted.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
    Ok(())
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

fn linker() -> String {
    env::var("RUSTC_LINKER").unwrap_or_else(|_| "cc".into())
}

/// Cargo can set `crt-static` for a binary only under `--target`. Instead, a folder of archives
/// under the libraries' names is searched before the system's.
fn statically(folder: &Path) -> io::Result<Vec<String>> {
    let archives = folder.join("archives");
    fs::create_dir_all(&archives)?;
    for (asked, archive) in ARCHIVES {
        let found =
            Command::new(linker()).arg(format!("-print-file-name=lib{archive}.a")).output()?;
        let found = String::from_utf8_lossy(&found.stdout);
        fs::copy(found.trim(), archives.join(format!("lib{asked}.a")))?;
    }
    let search = format!("-L{}", archives.display());
    let libraries = "-Wl,--start-group,-lgcc_s,-lgcc,-lc,--end-group";
    Ok(["-static", "-no-pie", &search, libraries].map(String::from).into())
}

/// Rust's functions are matched by a script, since their symbols end in hashes that change. The C
/// library's are matched by name, since they have no sections of their own.
fn hot_functions_first(folder: &Path) -> io::Result<Vec<String>> {
    let listed = fs::read_to_string(HOT_FUNCTIONS)?;
    let names = listed.lines().filter(|line| !line.starts_with('#'));
    let (rust, c): (Vec<_>, Vec<_>) = names.partition(|name| name.ends_with('*'));
    let rules: String =
        rust.iter().map(|name| format!("*(.text.{name} .text.unlikely.{name})\n")).collect();
    let (script, order) = (folder.join("hot.ld"), folder.join("hot.txt"));
    fs::write(&script, format!("SECTIONS {{ .text.hot : {{\n{rules}}} }} INSERT BEFORE .text;\n"))?;
    fs::write(&order, c.join("\n"))?;
    Ok(vec![
        format!("-T{}", script.display()),
        format!("-Wl,--symbol-ordering-file={}", order.display()),
        "-Wl,--no-warn-symbol-ordering".into(),
    ])
}

/// Whether a program that is linked with these arguments works on this system.
fn trial_runs(folder: &Path, arguments: &[String]) -> io::Result<bool> {
    let (source, program) = (folder.join("trial.rs"), folder.join("trial"));
    fs::write(&source, TRIAL)?;
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(&source).arg("-o").arg(&program);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split_terminator('\x1f'));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    let succeeds = |command: &mut Command| command.output().is_ok_and(|done| done.status.success());
    Ok(succeeds(&mut rustc) && succeeds(&mut Command::new(program)))
}
