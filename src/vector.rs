//! Arithmetic on three-axis samples.

use std::array;

pub(crate) type Vector = [f64; 3];

pub(crate) const ZERO: Vector = [0.0; 3];

pub(crate) fn add(a: Vector, b: Vector) -> Vector {
    array::from_fn(|axis| a[axis] + b[axis])
}

pub(crate) fn sub(a: Vector, b: Vector) -> Vector {
    array::from_fn(|axis| a[axis] - b[axis])
}

pub(crate) fn scale(a: Vector, factor: f64) -> Vector {
    a.map(|value| value * factor)
}

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn norm(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// The angle between two directions, in radians.
pub(crate) fn angle(a: Vector, b: Vector) -> f64 {
    libm::acos((dot(a, b) / (norm(a) * norm(b))).clamp(-1.0, 1.0))
}

/// The mean of `samples`; zero if there are none.
pub(crate) fn mean(samples: &[Vector]) -> Vector {
    let sum = samples.iter().copied().fold(ZERO, add);
    scale(sum, 1.0 / samples.len().max(1) as f64)
}

/// The mean squared distance of `samples` from their mean.
pub(crate) fn variance(samples: &[Vector]) -> f64 {
    let centre = mean(samples);
    let offsets = samples.iter().map(|&sample| sub(sample, centre));
    offsets.map(|offset| dot(offset, offset)).sum::<f64>() / samples.len().max(1) as f64
}

/// The unit direction along which `samples` vary most, unless they don't vary. Its sign is
/// arbitrary.
pub(crate) fn principal_axis(samples: &[Vector]) -> Option<Vector> {
    const SQUARINGS: usize = 24;
    let centre = mean(samples);
    let mut matrix = [ZERO; 3];
    for &sample in samples {
        let offset = sub(sample, centre);
        matrix = array::from_fn(|row| add(matrix[row], scale(offset, offset[row])));
    }
    // Squaring the covariance again and again leaves only its leading eigenvector in the rows.
    for _ in 0..SQUARINGS {
        let trace = matrix[0][0] + matrix[1][1] + matrix[2][2];
        if !trace.is_normal() {
            return None;
        }
        let unit = matrix.map(|row| scale(row, 1.0 / trace));
        matrix = unit.map(|row| unit.map(|column| dot(row, column)));
    }
    let longest = matrix
        .into_iter()
        .max_by(|&a, &b| norm(a).total_cmp(&norm(b)))?;
    Some(scale(longest, 1.0 / norm(longest)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_principal_axis_is_the_direction_of_most_variation() {
        let (long, short) = ([0.6, 0.0, -0.8], [0.0, 0.9, 0.0]);
        let samples = [long, short, scale(long, -1.0), scale(short, -1.0)];
        let axis = principal_axis(&samples.map(|sample| add(sample, [5.0; 3]))).unwrap();
        assert!((dot(axis, long).abs() - 1.0).abs() < 1e-9);
        assert_eq!(principal_axis(&[[1.0; 3]; 4]), None);
    }
}
