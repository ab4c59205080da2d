//! The forms in which programs hold a point.

use super::{Bounds, DataError, Point};

/// Two or three coordinates: an array, a tuple, a slice, a `Vec`, or a point or vector of nalgebra
/// or truck; or a reference to any of these. With two, z is 0.
pub trait Coordinates {
    /// The point, and the number of coordinates that were given.
    fn coordinates(&self) -> (Point, usize);
}

impl<T: Coordinates + ?Sized> Coordinates for &T {
    fn coordinates(&self) -> (Point, usize) {
        (**self).coordinates()
    }
}

impl<T: Copy + Into<f64>> Coordinates for [T] {
    fn coordinates(&self) -> (Point, usize) {
        let point = [0, 1, 2].map(|axis| self.get(axis).map_or(0.0, |&value| value.into()));
        (point.into(), self.len())
    }
}

macro_rules! forms {
    ($([$($generics:tt)*] $form:ty, $point:ident => $list:expr;)*) => {$(
        impl<$($generics)*> Coordinates for $form {
            fn coordinates(&self) -> (Point, usize) {
                let $point = self;
                $list[..].coordinates()
            }
        }
    )*};
}

forms! {
    [T: Copy + Into<f64>] [T; 2], point => point;
    [T: Copy + Into<f64>] [T; 3], point => point;
    [T: Copy + Into<f64>] Vec<T>, point => point;
    [T: Copy + Into<f64>] (T, T), point => [point.0, point.1];
    [T: Copy + Into<f64>] (T, T, T), point => [point.0, point.1, point.2];
    [] nalgebra::Point2<f64>, point => point.coords.as_slice();
    [] nalgebra::Point3<f64>, point => point.coords.as_slice();
    [] nalgebra::Vector2<f64>, point => point.as_slice();
    [] nalgebra::Vector3<f64>, point => point.as_slice();
    [] truck_modeling::Point2, point => [point.x, point.y];
    [] truck_modeling::Point3, point => [point.x, point.y, point.z];
    [] truck_modeling::Vector2, point => [point.x, point.y];
    [] truck_modeling::Vector3, point => [point.x, point.y, point.z];
}

/// The points, and whether they have two coordinates. All must have as many as the first.
pub(super) fn gather(
    items: impl IntoIterator<Item = impl Coordinates>,
) -> Result<(Vec<Point>, bool), DataError> {
    let items = items.into_iter();
    let (mut points, mut expected) = (crate::buffer::with_capacity(items.size_hint().0), None);
    for (index, item) in items.enumerate() {
        let (point, found) = item.coordinates();
        if found != *expected.get_or_insert(found.clamp(2, 3)) {
            return Err(DataError::Dimension { index, found });
        }
        points.push(point);
    }
    Ok((points, expected == Some(2)))
}

/// Any number of points, checked as those of a list are.
pub(crate) fn checked_points(
    items: impl IntoIterator<Item = impl Coordinates>,
) -> Result<Vec<Point>, DataError> {
    let (points, _) = gather(items)?;
    Bounds::checked(&points).map(|_| points)
}
