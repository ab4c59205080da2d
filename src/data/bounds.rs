//! The box around a set of points, from which every threshold takes its scale.

use super::{DataError, LARGEST_COORDINATE, Point, Vector};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the least coordinates.
    pub min: Point,
    /// The corner with the greatest coordinates.
    pub max: Point,
}

impl Bounds {
    /// The smallest box that holds `points`; for none, the origin.
    pub fn of(points: &[Point]) -> Self {
        scan_in_parts(points).0
    }

    /// The box of `points`, or the first point that is not a usable number.
    pub(crate) fn checked(points: &[Point]) -> Result<Self, DataError> {
        let usable = |value: &f64| value.abs() <= LARGEST_COORDINATE;
        let (bounds, sum) = scan_in_parts(points);
        if sum.is_finite() && bounds.min.iter().chain(bounds.max.iter()).all(usable) {
            return Ok(bounds);
        }
        let fault = points.iter().enumerate().find_map(|(index, point)| {
            let value = *point.iter().find(|value| !usable(value))?;
            Some(DataError::Coordinate { index, value })
        });
        fault.map_or(Ok(bounds), Err)
    }

    /// The smallest box that holds both.
    pub fn union(&self, other: &Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    /// The smallest box that holds all `boxes`; for none, the origin.
    pub(crate) fn around(boxes: impl Iterator<Item = Self>) -> Self {
        boxes.reduce(|a, b| a.union(&b)).unwrap_or_else(|| Self::of(&[]))
    }

    /// The length of each side.
    pub fn size(&self) -> Vector {
        self.max - self.min
    }

    /// The distance between opposite corners. Default tolerances are shares of it.
    pub fn diagonal(&self) -> f64 {
        self.size().norm()
    }

    /// The middle of the box.
    pub fn center(&self) -> Point {
        nalgebra::center(&self.min, &self.max)
    }

    /// The default distance of an approximation from the true shape.
    pub(crate) fn default_tolerance(&self) -> f64 {
        1e-6 * self.diagonal()
    }

    /// The distance below which two points in the box differ by round-off alone: a few hundred
    /// units in the last place of the largest coordinate.
    pub(crate) fn round_off(&self) -> f64 {
        256.0 * f64::EPSILON * self.min.coords.amax().max(self.max.coords.amax())
    }
}

fn scan_in_parts(points: &[Point]) -> (Bounds, f64) {
    const PART: usize = 1 << 17;
    let parts = (points.len() > PART).then(|| crate::parallel::map(points.chunks(PART), scan));
    let whole = parts.into_iter().flatten().reduce(|a, b| (a.0.union(&b.0), a.1 + b.1));
    whole.unwrap_or_else(|| scan(points))
}

/// The box, and the sum of all coordinates, which shows the NaN that comparisons pass over.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn scan(points: &[Point]) -> (Bounds, f64) {
    // Four points fill whole vector registers.
    const LANES: usize = 12;
    let first = points.first().copied().unwrap_or_else(Point::origin);
    let seed: [f64; LANES] = std::array::from_fn(|lane| first[lane % 3]);
    let (blocks, rest) = bytemuck::cast_slice::<Point, f64>(points).as_chunks::<LANES>();
    let mut last = seed;
    last[..rest.len()].copy_from_slice(rest);
    let (mut low, mut high, mut sum) = (last, last, last);
    for block in blocks {
        for lane in 0..LANES {
            low[lane] = if block[lane] < low[lane] { block[lane] } else { low[lane] };
            high[lane] = if block[lane] > high[lane] { block[lane] } else { high[lane] };
            sum[lane] += block[lane];
        }
    }
    let mut bounds = Bounds { min: first, max: first };
    for lane in 0..LANES {
        bounds.min[lane % 3] = bounds.min[lane % 3].min(low[lane]);
        bounds.max[lane % 3] = bounds.max[lane % 3].max(high[lane]);
    }
    (bounds, sum.iter().sum())
}
