//! Rebuilds the shipped calibration from the prior and the public ratings.
//!
//! Give a file name to also write the table that `motorscore calibrate` takes.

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
    env::args_os().nth(1).map_or(Ok(()), |table| {
        fs::write(table, formats::write_study(&calibration::study()))
    })
}
