//! Arithmetic on three-axis samples.

pub(crate) type Vector = [f64; 3];

pub(crate) const ZERO: Vector = [0.0; 3];

pub(crate) fn add(a: Vector, b: Vector) -> Vector {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

pub(crate) fn sub(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub(crate) fn scale(a: Vector, factor: f64) -> Vector {
    [a[0] * factor, a[1] * factor, a[2] * factor]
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
    let centre = mean(samples);
    Scatter::of(samples.iter().map(|&sample| sub(sample, centre))).principal_axis()
}

/// The sums of the products of each two axes.
pub(crate) struct Scatter([Vector; 3]);

impl Scatter {
    /// Of samples whose mean has been removed.
    pub(crate) fn of(offsets: impl Iterator<Item = Vector>) -> Self {
        let [xx, xy, xz, yy, yz, zz] = offsets.fold([0.0; 6], |sums, [x, y, z]| {
            let [xx, xy, xz, yy, yz, zz] = sums;
            [
                xx + x * x,
                xy + x * y,
                xz + x * z,
                yy + y * y,
                yz + y * z,
                zz + z * z,
            ]
        });
        Self([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
    }

    /// The sum of the samples' squared lengths.
    pub(crate) fn total(&self) -> f64 {
        self.0[0][0] + self.0[1][1] + self.0[2][2]
    }

    /// As [`principal_axis`].
    pub(crate) fn principal_axis(mut self) -> Option<Vector> {
        const MOST_SQUARINGS: usize = 24;
        // Squaring the matrix again and again leaves only its leading eigenvector in the rows.
        for _ in 0..MOST_SQUARINGS {
            let total = Some(self.total()).filter(|total| total.is_normal())?;
            let [x, y, z] = self.0.map(|row| scale(row, 1.0 / total));
            self.0 = [x, y, z].map(|row| [dot(row, x), dot(row, y), dot(row, z)]);
            // What is left of the other eigenvalues is now the square of this shortfall.
            if 1.0 - self.total() < 1e-9 {
                break;
            }
        }
        let longest = (self.0.into_iter()).max_by(|&a, &b| norm(a).total_cmp(&norm(b)))?;
        Some(scale(longest, 1.0 / norm(longest)))
    }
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
