//! One recording, in any layout.

#![no_main]

use motorscore::formats::{AccelerationUnit, ReadOptions, TimeUnit, read_recording};
use motorscore::{Assessment, Observation, Take};
use motorscore_fuzz::engine::use_assessment;
use motorscore_fuzz::ok;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let stated = ReadOptions::default()
        .with_time_unit(TimeUnit::Milliseconds)
        .with_acceleration_unit(AccelerationUnit::G);
    let named = ReadOptions::default().with_columns(["time", "x", "y", "z"]);
    let mut options = [ReadOptions::default(), stated, named].into_iter();
    let Some(recording) = options.find_map(|options| ok(read_recording(bytes, &options))) else {
        return;
    };

    // The length chooses the observation, so that an input stays a file that can be opened.
    let fits = |one: &&Observation| one.task().sensor() == recording.sensor();
    let observations: Vec<_> = Observation::ALL.iter().filter(fits).collect();
    let observation = *observations[bytes.len() % observations.len()];
    let mut assessment = Assessment::new();
    assessment.add(Take::new(observation, recording).unwrap());
    use_assessment(&assessment);
});
