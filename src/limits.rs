//! The largest input that the library takes.
//!
//! Past a limit the answer is [`Error::LimitExceeded`]. Below, time and memory grow linearly.

use crate::error::Error;

/// The longest recording.
pub const MAX_DURATION_S: f64 = 3600.0;

/// The fastest sampling. A sensor's clock may run 1% above it.
pub const MAX_RATE_HZ: f64 = 2000.0;

/// The largest file.
pub const MAX_FILE_BYTES: u64 = 256 * 1024 * 1024;

/// Checks a file's size, so that a caller can refuse the file before loading it.
///
/// # Errors
///
/// [`Error::LimitExceeded`] above [`MAX_FILE_BYTES`].
pub fn check_file_size(bytes: u64) -> Result<(), Error> {
    let mib = |bytes: u64| bytes.div_ceil(1024 * 1024) as f64;
    check("file size", mib(bytes), mib(MAX_FILE_BYTES), "MiB")
}

pub(crate) fn check_duration(duration_s: f64) -> Result<(), Error> {
    check(
        "recording's duration",
        duration_s.ceil(),
        MAX_DURATION_S,
        "s",
    )
}

pub(crate) fn check_rate(rate_hz: f64) -> Result<(), Error> {
    const CLOCK_TOLERANCE: f64 = 1.01;
    match rate_hz > MAX_RATE_HZ * CLOCK_TOLERANCE {
        true => check("sampling rate", rate_hz, MAX_RATE_HZ, "Hz"),
        false => Ok(()),
    }
}

fn check(quantity: &'static str, found: f64, limit: f64, unit: &'static str) -> Result<(), Error> {
    if found > limit {
        return Err(Error::LimitExceeded {
            quantity,
            found,
            limit,
            unit,
        });
    }
    Ok(())
}
