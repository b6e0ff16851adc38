//! Rebuilds the shipped calibration from the prior and the public ratings.
//!
//! Give a folder to also write `study.csv` and `prior.json` there, for `motorscore calibrate`.

use std::path::Path;
use std::{env, fs, io};

use motorscore::formats;
use motorscore_verification::calibration;

fn main() -> io::Result<()> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../models/calibration");
    let fitted = calibration::shipped();
    let line = format!("{}  calibration.json\n", fitted.sha256());
    fs::write(folder.join("calibration.json"), fitted.as_bytes())?;
    fs::write(folder.join("calibration.sha256"), &line)?;
    print!("{line}");
    if let Some(folder) = env::args_os().nth(1) {
        let folder = Path::new(&folder);
        fs::create_dir_all(folder)?;
        fs::write(
            folder.join("study.csv"),
            formats::write_study(&calibration::study()),
        )?;
        fs::write(folder.join("prior.json"), calibration::prior().as_bytes())?;
    }
    Ok(())
}
