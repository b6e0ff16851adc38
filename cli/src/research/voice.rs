use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use motorscore::research::Audio;
use motorscore::research::voice::Measures;

use super::{input, render};
use crate::commands::Done;
use crate::commands::options::TextOrJson;
use crate::output::Destination;
use crate::text::{columns, fixed};

/// Pitch, jitter, shimmer and noise of a sustained vowel
#[derive(Args)]
pub(super) struct Voice {
    /// A WAV file
    file: PathBuf,

    /// The form of the result
    #[arg(long, value_enum, default_value_t = TextOrJson::Text, ignore_case = true)]
    format: TextOrJson,

    #[command(flatten)]
    destination: Destination,
}

impl Voice {
    pub(super) fn run(self) -> Result<Done> {
        self.destination.spare_files([&self.file])?;
        let voice = Measures::of(&input::parse(&self.file, Audio::from_wav)?)
            .with_context(|| format!("can't measure {}", self.file.display()))?;
        self.destination
            .write(render(self.format, &voice, || text(&voice))?)?;
        Ok(Done::Whole)
    }
}

fn text(voice: &Measures) -> String {
    let percent = |share: Option<f64>| share.map(|share| 100.0 * share);
    let rows = [
        ("Voiced time", Some(voice.voiced_s), "s"),
        ("Pitch (median)", Some(voice.f0_hz), "Hz"),
        ("Pitch (SD)", voice.f0_sd_semitones, "semitones"),
        ("Jitter (local)", percent(voice.jitter_local), "%"),
        ("Shimmer (local)", percent(voice.shimmer_local), "%"),
        ("Harmonics to noise", voice.hnr_db, "dB"),
    ];
    columns(
        &rows.map(|(name, value, unit)| vec![name.into(), format!("{} {unit}", fixed(value, 2))]),
    )
}
