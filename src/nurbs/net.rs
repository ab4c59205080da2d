//! Control points and their weights, shared by curves and surfaces.

use super::NurbsError;
use crate::data::{Bounds, LARGEST_COORDINATE, Point, Vector};
use crate::linalg::{self, Row, RowMap, binomial};

/// Control points, not multiplied by their weights.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Net {
    pub points: Vec<Point>,
    pub weights: Option<Vec<f64>>,
}

impl From<Vec<Point>> for Net {
    fn from(points: Vec<Point>) -> Self {
        Self { points, weights: None }
    }
}

impl Net {
    pub fn check(&self) -> Result<(), NurbsError> {
        if Bounds::checked(&self.points).is_err() {
            // A point at the limit may come out of an exact change a little beyond it.
            let is_usable =
                |point: &Point| point.iter().all(|at| at.abs() <= 1.001 * LARGEST_COORDINATE);
            if let Some(index) = self.points.iter().position(|point| !is_usable(point)) {
                return Err(NurbsError::ControlPoint { index });
            }
        }
        let Some(weights) = &self.weights else { return Ok(()) };
        let expected = self.points.len();
        if weights.len() != expected {
            return Err(NurbsError::Count { what: "weights", found: weights.len(), expected });
        }
        let allowed = 1.0 / LARGEST_COORDINATE..=LARGEST_COORDINATE;
        match weights.iter().position(|weight| !allowed.contains(weight)) {
            Some(index) => Err(NurbsError::Weight { index, value: weights[index] }),
            None => Ok(()),
        }
    }

    #[inline(always)]
    pub fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// One homogeneous point, measured from `origin`. Measuring from a nearby control point keeps
    /// derivatives accurate far from the origin, and exactly zero along a pole.
    #[inline(always)]
    pub fn relative(&self, index: usize, origin: Point) -> Row<4> {
        Row::homogeneous(self.points[index] - origin, self.weight(index))
    }

    pub fn homogeneous(&self) -> Vec<Row<4>> {
        (0..self.points.len()).map(|index| self.relative(index, Point::origin())).collect()
    }

    pub fn from_homogeneous(rows: &[Row<4>]) -> Self {
        Self {
            points: rows.iter().map(|row| Point::from(row.xyz() / row.weight())).collect(),
            weights: Some(rows.iter().map(|row| row.weight()).collect()),
        }
    }

    /// The net made of the given control points.
    pub fn select(&self, indices: impl Iterator<Item = usize> + Clone) -> Self {
        Self {
            points: indices.clone().map(|index| self.points[index]).collect(),
            weights: self.weights.as_ref().map(|all| indices.map(|index| all[index]).collect()),
        }
    }

    /// Applies a linear map to the net of a curve.
    pub fn mapped(&self, map: &impl RowMap) -> Self {
        if self.weights.is_some() {
            let mut rows = vec![Row::ZERO; map.outputs()];
            linalg::apply(map, &self.homogeneous(), &mut rows);
            return Self::from_homogeneous(&rows);
        }
        let mut points = crate::buffer::zeroed(map.outputs());
        linalg::apply(map, linalg::rows(&self.points), linalg::rows_mut(&mut points));
        points.into()
    }

    /// Applies linear maps to both directions of the net of a surface.
    pub fn swept(&self, across: &impl RowMap, along: &impl RowMap, columns: usize) -> Self {
        match self.weights {
            Some(_) => {
                Self::from_homogeneous(&linalg::tensor(across, along, &self.homogeneous(), columns))
            }
            None => linalg::tensor(across, along, &self.points, columns).into(),
        }
    }
}

/// The highest order of a rational shape's derivative that is worked out. It takes all lower
/// orders, which grow as the factorial, and so overflow long before this on any usual knots.
pub(super) const HIGHEST_ORDER: usize = 512;

/// Turns derivatives of a homogeneous point into those of the point, by Leibniz's rule. Both are
/// indexed by (order in u) * `columns` + (order in v); a curve has one column. The weight has no
/// derivatives beyond `degree`.
pub(super) fn divide_out(
    homogeneous: &[Row<4>],
    columns: usize,
    degree: [usize; 2],
    derivatives: &mut [Vector],
) {
    for index in 0..homogeneous.len() {
        let (in_u, in_v) = (index / columns, index % columns);
        let mut sum = homogeneous[index].xyz();
        for (i, j) in (0..=in_u.min(degree[0]))
            .flat_map(|i| (0..=in_v.min(degree[1])).map(move |j| (i, j)))
            .skip(1)
        {
            let share =
                binomial(in_u, i) * binomial(in_v, j) * homogeneous[i * columns + j].weight();
            sum -= derivatives[index - i * columns - j] * share;
        }
        derivatives[index] = sum / homogeneous[0].weight();
    }
}
