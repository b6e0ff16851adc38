//! Which calibrations may stand in one history.

use std::collections::BTreeSet;

use crate::error::Error;
use crate::score::Calibration;

/// The different ones among these hashes, in the order of their releases.
///
/// Several are allowed only if each was shipped. An upgrade brings that about without anybody's
/// choice, whereas any other mixture is a mistake, and has no order.
pub(super) fn in_release_order<'a>(
    hashes: impl IntoIterator<Item = &'a str>,
) -> Result<Vec<&'a str>, Error> {
    let mut hashes = Vec::from_iter(BTreeSet::from_iter(hashes));
    // Those that were never shipped come first.
    hashes.sort_by_key(|sha256| Calibration::release_order(sha256));
    match hashes[..] {
        [first, second, ..] if Calibration::release_order(first).is_none() => {
            let [first, second] = [first, second].map(str::to_owned);
            Err(Error::MixedCalibrations { first, second })
        }
        _ => Ok(hashes),
    }
}
