//! Rank correlation.

use super::sample::{covariance, variance};

/// Spearman's correlation of pairs, with tied values sharing their mean rank. `None` for fewer than
/// three pairs, which always correlate perfectly, or if either value doesn't vary.
pub(crate) fn spearman(pairs: &[[f64; 2]]) -> Option<f64> {
    if pairs.len() < 3 {
        return None;
    }
    let [x, y] = [0, 1].map(|side| ranks(pairs.iter().map(|pair| pair[side])));
    let spread = (variance(&x) * variance(&y)).sqrt();
    (spread > 0.0).then(|| covariance(&x, &y) / spread)
}

/// The rank of each value, from 0.
fn ranks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut sorted: Vec<(usize, f64)> = values.enumerate().collect();
    sorted.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
    let mut ranks = vec![0.0; sorted.len()];
    let mut below = 0;
    for ties in sorted.chunk_by(|a, b| a.1 == b.1) {
        for &(index, _) in ties {
            ranks[index] = below as f64 + (ties.len() - 1) as f64 / 2.0;
        }
        below += ties.len();
    }
    ranks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spearman_with_ties_matches_scipy() {
        let pairs = [
            [0.3, 0.0],
            [1.2, 1.0],
            [1.2, 0.0],
            [2.9, 3.0],
            [0.8, 1.0],
            [2.1, 1.0],
        ];
        let ours = spearman(&pairs).unwrap();
        assert!((ours - 0.704_502_327_471).abs() < 1e-9, "{ours}");
    }

    #[test]
    fn spearman_of_too_little_is_unknown() {
        assert_eq!(spearman(&[[1.0, 2.0], [2.0, 3.0]]), None);
        assert_eq!(spearman(&[[1.0, 2.0], [2.0, 2.0], [3.0, 2.0]]), None);
    }
}
