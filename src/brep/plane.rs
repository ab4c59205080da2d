//! Planes, which carry the flat faces.

use crate::data::{Bounds, Point, Vector};
use crate::nurbs::Surface;

/// A plane with right-handed unit axes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plane {
    pub origin: Point,
    pub axes: [Vector; 2],
    pub normal: Vector,
}

impl Plane {
    /// The plane of a closed polygon, which runs anticlockwise in it (Newell's method). There is
    /// none if the polygon encloses nothing wider than `noise`.
    pub fn of_polygon(points: &[Point], noise: f64) -> Option<Self> {
        let origin = *points.first()?;
        let area: Vector =
            points.windows(2).map(|pair| (pair[0] - origin).cross(&(pair[1] - origin))).sum();
        Some(Self::with_normal(origin, area.try_normalize(noise * Bounds::of(points).diagonal())?))
    }

    pub fn with_normal(origin: Point, normal: Vector) -> Self {
        let across = Vector::ith(normal.iamin(), 1.0).cross(&normal).normalize();
        Self { origin, axes: [across, normal.cross(&across)], normal }
    }

    pub fn project(&self, point: Point) -> [f64; 2] {
        self.axes.map(|axis| axis.dot(&(point - self.origin)))
    }

    pub fn height(&self, point: Point) -> f64 {
        self.normal.dot(&(point - self.origin))
    }

    /// The point's coordinates along the two axes and the normal.
    pub fn local(&self, point: Point) -> Point {
        let [x, y] = self.project(point);
        Point::new(x, y, self.height(point))
    }

    /// The inverse of [`Self::local`].
    pub fn global(&self, at: Point) -> Point {
        self.origin + (self.axes[0] * at.x + self.axes[1] * at.y + self.normal * at.z)
    }

    /// How far the farthest of the points is from the plane.
    pub fn reach(&self, points: &[Point]) -> f64 {
        points.iter().map(|&point| self.height(point).abs()).fold(0.0, f64::max)
    }

    /// A rectangle in the plane that holds the points with some room.
    pub fn rectangle_around(&self, points: &[Point]) -> Surface {
        let flat: Vec<Point> = points
            .iter()
            .map(|&point| self.project(point))
            .map(|[x, y]| Point::new(x, y, 0.0))
            .collect();
        let bounds = Bounds::of(&flat);
        let room = bounds.diagonal() / 16.0;
        let [xs, ys] = [0, 1].map(|k| [bounds.min[k] - room, bounds.max[k] + room]);
        let corners = xs.map(|x| ys.map(|y| self.origin + self.axes[0] * x + self.axes[1] * y));
        let knots = [0; 2].map(|_| crate::nurbs::Knots::clamped(1, &[0.0, 1.0], 1));
        Surface::from_parts(knots, corners.concat().into())
    }
}
