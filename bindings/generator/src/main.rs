//! Writes the Kotlin, Swift and Python sources for a build of the bindings' shared library.
//!
//! It is a package of its own so that neither the library nor `xtask` has to build UniFFI's
//! generator. `cargo xtask bindings` runs it.

use std::env;

use anyhow::{Result, bail};
use uniffi_bindgen::bindings::{GenerateOptions, TargetLanguage, generate};

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [library, config, output] = &arguments[..] else {
        bail!("usage: motorscore-bindgen LIBRARY CONFIG OUTPUT");
    };
    for (language, folder) in [
        (TargetLanguage::Kotlin, "kotlin"),
        (TargetLanguage::Python, "python"),
        (TargetLanguage::Swift, "swift"),
    ] {
        generate(GenerateOptions {
            languages: vec![language],
            source: library.into(),
            out_dir: format!("{output}/{folder}").into(),
            config_override: Some(config.into()),
            ..GenerateOptions::default()
        })?;
    }
    Ok(())
}
