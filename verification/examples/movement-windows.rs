//! Writes the labelled windows that `models/movement` trains on.
//!
//! For each split, `<split>.f32` holds the windows' values, little-endian, and `<split>.csv` their
//! labels. `probes.f32` holds the windows on which the library is compared with the trainer.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use motorscore::MovementWindow;
use motorscore_verification::study::{Split, examples, probes};

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(
        env::args_os()
            .nth(1)
            .ok_or("usage: movement-windows FOLDER")?,
    );
    fs::create_dir_all(&folder)?;
    for split in Split::ALL {
        let rounds = if split == Split::Training { 700 } else { 30 };
        let (mut values, mut labels) = (Vec::new(), "activity,person\n".to_owned());
        examples(split, rounds, |example| {
            values.extend(bytes(&example.window));
            let person = example.person.as_deref().unwrap_or("simulated");
            labels += &format!("{},{person}\n", example.activity.id());
        });
        fs::write(folder.join(split.id()).with_extension("f32"), values)?;
        fs::write(folder.join(split.id()).with_extension("csv"), labels)?;
    }
    fs::write(
        folder.join("probes.f32"),
        Vec::from_iter(probes().iter().flat_map(bytes)),
    )?;
    Ok(())
}

fn bytes(window: &MovementWindow) -> impl Iterator<Item = u8> {
    window.values().iter().flat_map(|value| value.to_le_bytes())
}
