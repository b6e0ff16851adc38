//! Writes the labelled frames that `models/freezing` is fitted to.
//!
//! `frames.f32` holds each frame's features and then 1 or 0 for frozen, little-endian.
//! `examples.csv` says whose they are, example by example.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use motorscore::measure::FreezeDetector;
use motorscore_verification::gait::freezing::{examples, real_recordings};

const FRAME_S: f64 = 0.25;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::args_os()
        .nth(1)
        .ok_or("usage: freezing-frames FOLDER")?;
    let folder = PathBuf::from(folder);
    let (mut values, mut table) = (
        Vec::new(),
        "set,name,person,fold,original,frames\n".to_owned(),
    );
    examples(&real_recordings(), |example, is_original| {
        let frames = FreezeDetector::features(&example.samples.recording());
        for (index, features) in frames.iter().enumerate() {
            let middle_s = (index as f64 + 0.5) * FRAME_S;
            let is_frozen = example.freezes_s.iter().any(|it| it.contains(&middle_s));
            for value in features.iter().chain([&f32::from(is_frozen)]) {
                values.extend_from_slice(&value.to_le_bytes());
            }
        }
        let (set, name, person, fold) = (example.set, &example.name, &example.person, example.fold);
        table += &format!(
            "{set:?},{name},{person},{fold},{is_original},{}\n",
            frames.len()
        );
    });
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("frames.f32"), values)?;
    fs::write(folder.join("examples.csv"), table)?;
    Ok(())
}
