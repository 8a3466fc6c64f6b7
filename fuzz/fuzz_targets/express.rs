//! Any text gives Rust or an error that can be shown.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    if let Err(error) = codegen::Generator::new().text("fuzz.exp", &text).serde(true).generate() {
        drop(error.to_string());
    }
});
