//! Affine maps of space, which take a NURBS shape to another exactly.

use super::{Bounds, DataError, LARGEST_COORDINATE, Point, Vector};
use nalgebra::{Matrix3, Matrix4};

/// A straight line in space, with a direction. An [`Axis`](crate::model::Axis) converts into it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Line {
    origin: Point,
    direction: Vector,
}

impl Line {
    /// The line through `origin` along `direction`, which may have any length but 0.
    pub fn new(origin: impl Into<Point>, direction: impl Into<Vector>) -> Self {
        Self { origin: origin.into(), direction: direction.into() }
    }

    /// A point of the line.
    pub fn origin(&self) -> Point {
        self.origin
    }

    /// The direction, as it was given.
    pub fn direction(&self) -> Vector {
        self.direction
    }

    /// The point of the line that is nearest to `point`.
    pub(crate) fn foot(self, point: Point) -> Point {
        let along = unit(self.direction);
        // The part of the origin along the line goes first, so that an upright line keeps heights.
        self.origin - along * along.dot(&self.origin.coords) + along * along.dot(&point.coords)
    }
}

/// An affine map: a linear part, and then an offset. nalgebra's translations, rotations,
/// isometries, similarities and affine maps convert into it.
///
/// A map that is not finite, or that flattens space, is refused by the shape that it is applied to.
///
/// ```
/// use loftsman::{Point, Transform};
///
/// let turn = Transform::rotation(loftsman::model::Axis::Z, 90.0);
/// let moved = turn.then(Transform::translation([0.0, 0.0, 5.0]));
/// assert_eq!(moved.apply(Point::new(1.0, 0.0, 0.0)), Point::new(0.0, 1.0, 5.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Transform {
    pub(crate) linear: Matrix3<f64>,
    pub(crate) offset: Vector,
}

impl Transform {
    /// The map that takes p to `linear` p + `offset`.
    pub fn new(linear: Matrix3<f64>, offset: impl Into<Vector>) -> Self {
        Self { linear, offset: offset.into() }
    }

    /// A move by `offset`.
    pub fn translation(offset: impl Into<Vector>) -> Self {
        Self::new(Matrix3::identity(), offset)
    }

    /// A factor for each axis, about the origin.
    pub fn scaling(factors: impl Into<Vector>) -> Self {
        Self::new(Matrix3::from_diagonal(&factors.into()), Vector::zeros())
    }

    /// A turn by the right-hand rule, about a line. Quarter turns about a coordinate axis are exact.
    pub fn rotation(axis: impl Into<Line>, degrees: f64) -> Self {
        let Line { origin, direction } = axis.into();
        let axis = unit(direction);
        let (sine, cosine) = (degrees % 360.0).to_radians().sin_cos();
        let [sine, cosine] =
            [sine, cosine].map(|at| if degrees % 90.0 == 0.0 { at.round() } else { at });
        let along = axis * axis.transpose();
        Self::about(
            origin,
            along + (Matrix3::identity() - along) * cosine + axis.cross_matrix() * sine,
        )
    }

    /// The reflection in the plane through `origin` that is square to `normal`.
    pub fn mirror(origin: impl Into<Point>, normal: impl Into<Vector>) -> Self {
        let normal = unit(normal.into());
        Self::about(origin.into(), Matrix3::identity() - 2.0 * normal * normal.transpose())
    }

    fn about(fixed: Point, linear: Matrix3<f64>) -> Self {
        Self::new(linear, fixed - linear * fixed)
    }

    /// This map, and then `next`.
    pub fn then(self, next: impl Into<Self>) -> Self {
        let next = next.into();
        Self::new(next.linear * self.linear, next.apply(self.offset.into()).coords)
    }

    /// Where the map takes a point.
    pub fn apply(&self, point: Point) -> Point {
        self.linear * point + self.offset
    }

    /// The map as a homogeneous matrix, for points as columns.
    pub fn to_matrix(&self) -> Matrix4<f64> {
        self.linear.to_homogeneous().append_translation(&self.offset)
    }

    /// Whether the map turns a right hand into a left one.
    pub(crate) fn mirrors(&self) -> bool {
        self.volume_share() < 0.0
    }

    /// The determinant once each row has length 1, so that no mere scaling makes it small.
    fn volume_share(&self) -> f64 {
        let [x, y, z] = [0, 1, 2].map(|row| unit(self.linear.row(row).transpose()));
        x.dot(&y.cross(&z))
    }

    /// Refuses a map that would not leave a valid shape of one in `bounds`.
    pub(crate) fn check(&self, bounds: &Bounds) -> Result<(), DataError> {
        let refuse = |why| Err(DataError::Transform { why });
        if !self.linear.iter().chain(&self.offset).all(|entry| entry.is_finite()) {
            return refuse(
                "is not finite; give finite numbers, and an axis or a normal that is not zero",
            );
        }
        // Round-off leaves a flat map with a few units in the last place.
        if self.volume_share().is_nan() || self.volume_share().abs() < 1e-14 {
            return refuse("flattens space; give factors that are not 0");
        }
        let reach =
            self.apply(bounds.center()).coords.abs() + self.linear.abs() * bounds.size() / 2.0;
        match reach.iter().all(|&coordinate| coordinate <= LARGEST_COORDINATE) {
            true => Ok(()),
            false => refuse("takes the shape beyond 1e50; give a smaller one"),
        }
    }
}

/// The direction of a vector of any size; NaN for one that is zero or not finite.
pub(crate) fn unit(vector: Vector) -> Vector {
    (vector / vector.amax()).normalize()
}

macro_rules! from_nalgebra {
    ($($kind:ident),*) => {$(
        impl From<nalgebra::$kind<f64>> for Transform {
            fn from(map: nalgebra::$kind<f64>) -> Self {
                let matrix: Matrix4<f64> = map.to_homogeneous();
                Self::new(matrix.fixed_view::<3, 3>(0, 0).into(), matrix.column(3).xyz())
            }
        }
    )*};
}

from_nalgebra!(Translation3, Rotation3, UnitQuaternion, Isometry3, Similarity3, Affine3);
