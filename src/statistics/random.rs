//! Seeded random numbers.

/// The generator of Steele, Lea and Flood (2014). It is kept here, and not taken from a crate, so
/// that a seed gives the same result in every release.
pub(crate) struct SplitMix64(pub(crate) u64);

impl SplitMix64 {
    /// A number from 0 up to, but not including, 1.
    pub(crate) fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = self.0;
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }
}
