//! Rounding and plain statistics.

/// Rounds a number for a report, to six significant digits. This hides the last bits, which differ
/// between targets.
pub(crate) fn round(value: f64) -> f64 {
    round_to_digits(value, 6)
}

/// A number for a report: rounded, or unknown if it isn't finite.
pub(crate) fn reported(value: f64) -> Option<f64> {
    value.is_finite().then(|| round(value))
}

pub(crate) fn round_to_digits(value: f64, significant_digits: usize) -> f64 {
    // Going through decimal text is exact on every target. Adding zero turns -0 into 0.
    let text = format!("{value:.*e}", significant_digits - 1);
    text.parse().unwrap_or(value) + 0.0
}

pub(crate) fn round_to_decimals(value: f64, decimals: u32) -> f64 {
    let scale = f64::from(10_u32.pow(decimals));
    (value * scale).round() / scale + 0.0
}

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0_usize), |(sum, count), value| {
            (sum + value, count + 1)
        });
    (count > 0).then(|| sum / count as f64)
}

/// The sample standard deviation.
pub(crate) fn standard_deviation(values: &[f64]) -> Option<f64> {
    let mean = mean(values.iter().copied())?;
    let squares: f64 = values.iter().map(|x| (x - mean) * (x - mean)).sum();
    (values.len() > 1).then(|| (squares / (values.len() - 1) as f64).sqrt())
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The value below which `share` of the values lie, interpolated linearly.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    // Flipping a negative float's other bits orders floats as integers, which compare faster.
    let flip = |bits: i64| bits ^ ((bits >> 63) & i64::MAX);
    let mut keys: Vec<i64> = values
        .into_iter()
        .map(|value| flip(value.to_bits() as i64))
        .collect();
    let position = keys.len().checked_sub(1)? as f64 * share;
    let (_, &mut below, rest) = keys.select_nth_unstable(position as usize);
    let above = rest.iter().copied().min().unwrap_or(below);
    let [below, above] = [below, above].map(|key| f64::from_bits(flip(key) as u64));
    Some(below + (above - below) * position.fract())
}

/// The least-squares slope of y on x.
pub(crate) fn slope(points: &[(f64, f64)]) -> Option<f64> {
    let mean_x = mean(points.iter().map(|point| point.0))?;
    let spread: f64 = points
        .iter()
        .map(|(x, _)| (x - mean_x) * (x - mean_x))
        .sum();
    let product: f64 = points.iter().map(|(x, y)| (x - mean_x) * y).sum();
    (spread > 0.0).then(|| product / spread)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_significant_digits_and_drops_the_sign_of_zero() {
        assert_eq!(round(0.000_123_456_789), 0.000_123_457);
        assert_eq!(round_to_decimals(1.23456, 2), 1.23);
        assert!(round_to_decimals(-1e-9, 2).is_sign_positive());
        assert_eq!(reported(f64::NAN), None);
    }

    #[test]
    fn statistics_match_worked_examples() {
        assert_eq!(mean([1.0, 2.0, 6.0]), Some(3.0));
        assert_eq!(median([4.0, 1.0, 3.0, 2.0]), Some(2.5));
        assert_eq!(median([-4.0, 1.0, -3.0, -2.0, 0.0]), Some(-2.0));
        assert_eq!(quantile([10.0, 30.0, 20.0], 0.75), Some(25.0));
        assert_eq!(standard_deviation(&[2.0, 4.0, 6.0]), Some(2.0));
        assert_eq!(
            slope(&[(1.0, 5.0), (2.0, 3.0), (4.0, -1.0)]).map(round),
            Some(-2.0)
        );
    }

    #[test]
    fn statistics_of_too_little_are_unknown() {
        assert_eq!(mean([]), None);
        assert_eq!(median([]), None);
        assert_eq!(standard_deviation(&[1.0]), None);
        assert_eq!(slope(&[(1.0, 2.0)]), None);
    }
}
