fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-env-changed=SCHEMA");
    let schema =
        std::env::var_os("SCHEMA").ok_or("set SCHEMA to the full path of an EXPRESS long form")?;
    Ok(stepproof_codegen::Generator::new().file(schema).serde(true).build()?)
}
