//! The NURBS surface.

use super::{Curve, Knots, Net, NurbsError};
use crate::data::{Bounds, Point};

/// One of the two parameter directions of a surface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// From row to row, or from section to section.
    U = 0,
    /// Along a row.
    V = 1,
}

impl Direction {
    pub(crate) const BOTH: [Self; 2] = [Self::U, Self::V];

    /// The four sides of a surface: where each direction starts (0) and ends (1).
    pub(crate) const SIDES: [(Self, usize); 4] =
        [(Self::U, 0), (Self::U, 1), (Self::V, 0), (Self::V, 1)];

    pub(crate) fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// A tensor-product NURBS surface. Pairs are in the order u, v. One that was fitted also knows
/// where it meets its rows and columns.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface {
    pub(crate) knots: [Knots; 2],
    pub(crate) net: Net,
    pub(crate) closed: [bool; 2],
    pub(crate) parameters: [Vec<f64>; 2],
    pub(crate) flipped: bool,
}

impl Surface {
    /// A B-spline surface on clamped knots, with a row of control points for each step in u.
    pub fn new(
        degree: [usize; 2],
        [u_knots, v_knots]: [Vec<f64>; 2],
        rows: Vec<Vec<Point>>,
    ) -> Result<Self, NurbsError> {
        let expected = rows.first().map_or(0, Vec::len);
        if let Some(row) = rows.iter().find(|row| row.len() != expected) {
            let what = "control points in a row";
            return Err(NurbsError::Count { what, found: row.len(), expected });
        }
        let knots = [
            Knots::checked(degree[0], u_knots, rows.len())?,
            Knots::checked(degree[1], v_knots, expected)?,
        ];
        let surface = Self::from_parts(knots, rows.concat().into());
        surface.net.check().map(|()| surface)
    }

    /// Makes the surface rational, with one positive weight for each control point, row after row.
    pub fn with_weights(mut self, weights: Vec<f64>) -> Result<Self, NurbsError> {
        self.net.weights = Some(weights);
        self.net.check()?;
        self.closed = Direction::BOTH.map(|direction| self.seam_gap(direction) == 0.0);
        Ok(self)
    }

    /// A surface from parts that are known to be valid; closed where opposite sides are equal.
    pub(crate) fn from_parts(knots: [Knots; 2], net: Net) -> Self {
        debug_assert_eq!(knots[0].count() * knots[1].count(), net.points.len());
        let mut surface =
            Self { knots, net, closed: [false; 2], parameters: Default::default(), flipped: false };
        surface.closed = Direction::BOTH.map(|direction| surface.seam_gap(direction) == 0.0);
        surface
    }

    /// The degree in each direction.
    pub fn degree(&self) -> [usize; 2] {
        self.knots.each_ref().map(|knots| knots.degree)
    }

    /// The knots of each direction, clamped and in full.
    pub fn knots(&self) -> [&[f64]; 2] {
        self.knots.each_ref().map(|knots| knots.values.as_slice())
    }

    /// The number of rows of control points, and of points in a row.
    pub fn size(&self) -> [usize; 2] {
        self.knots.each_ref().map(Knots::count)
    }

    /// The control points, row after row, not multiplied by their weights.
    pub fn control_points(&self) -> &[Point] {
        &self.net.points
    }

    /// The weights, row after row, if the surface is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.net.weights.as_deref()
    }

    /// Whether each direction is a loop.
    pub fn is_closed(&self) -> [bool; 2] {
        self.closed
    }

    /// Where each distinct input row and column is met; empty if the surface was not fitted.
    pub fn parameters(&self) -> [&[f64]; 2] {
        self.parameters.each_ref().map(Vec::as_slice)
    }

    /// The first and last parameter of each direction.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        self.knots.each_ref().map(Knots::domain)
    }

    /// The box around the control points, which holds the surface.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(&self.net.points)
    }

    /// Whether meshes and CAD faces face against [`Self::normal`]. It is set where a height grid
    /// would otherwise face down.
    pub fn is_flipped(&self) -> bool {
        self.flipped
    }

    /// The control points whose index in `direction` is `index`.
    pub(crate) fn line(
        &self,
        direction: Direction,
        index: usize,
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        let [rows, columns] = self.size();
        match direction {
            Direction::U => (index * columns..(index + 1) * columns).step_by(1),
            Direction::V => (index..rows * columns).step_by(columns),
        }
    }

    /// The control points of the side where `direction` starts (`end` 0) or ends (1).
    pub(crate) fn side_line(
        &self,
        direction: Direction,
        end: usize,
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        self.line(direction, end * (self.size()[direction as usize] - 1))
    }

    /// The boundary curve where `direction` starts (`end` 0) or ends (1).
    pub(crate) fn side(&self, direction: Direction, end: usize) -> Curve {
        let knots = self.knots[direction.other() as usize].clone();
        Curve::from_parts(knots, self.net.select(self.side_line(direction, end)))
    }

    /// A bound on the distance between the two sides where `direction` starts and ends.
    pub(crate) fn seam_gap(&self, direction: Direction) -> f64 {
        let net = &self.net;
        let mut pairs = self.side_line(direction, 0).zip(self.side_line(direction, 1));
        let ratio = |(first, last)| net.weight(first) / net.weight(last);
        let common = pairs.clone().next().map_or(1.0, ratio);
        if pairs.clone().any(|pair| (ratio(pair) / common - 1.0).abs() > 1e-12) {
            return f64::INFINITY;
        }
        let gap = |(first, last): (usize, usize)| (net.points[first] - net.points[last]).norm();
        pairs.by_ref().map(gap).fold(0.0, f64::max)
    }

    /// Whether the side where `direction` starts or ends is one point, to within `noise`.
    pub(crate) fn is_pole(&self, direction: Direction, end: usize, noise: f64) -> bool {
        let mut points = self.side_line(direction, end).map(|index| self.net.points[index]);
        points.next().is_some_and(|first| points.all(|point| (point - first).norm() <= noise))
    }

    /// Makes closed directions close, and poles collapse, to the last bit. A side counts as a
    /// pole if it is one point to within `noise`.
    pub(crate) fn tidy(&mut self, noise: f64) {
        for direction in Direction::BOTH {
            if self.closed[direction as usize] {
                for (first, last) in self.side_line(direction, 0).zip(self.side_line(direction, 1))
                {
                    self.net.points[last] = self.net.points[first];
                }
            }
        }
        for (direction, end) in Direction::SIDES {
            if self.is_pole(direction, end, noise) {
                let line: Vec<usize> = self.side_line(direction, end).collect();
                let pole = self.net.points[line[0]];
                line.into_iter().for_each(|index| self.net.points[index] = pole);
            }
        }
    }
}
