//! Checked input: point lists, grids, the values that go with each point, and units.
//!
//! Input is validated once, here. Whatever holds a [`Points`] or a [`Grid`] may rely on finite
//! coordinates of a size whose powers do not overflow.

mod bounds;
mod columns;
mod coordinates;
mod error;
mod grid;
mod note;
mod points;
mod serial;
mod transform;
mod units;

pub use bounds::Bounds;
pub use columns::Column;
pub(crate) use columns::Columns;
pub use coordinates::Coordinates;
pub(crate) use coordinates::checked_points;
pub use error::DataError;
pub use grid::Grid;
pub(crate) use grid::{check_size, lattice_axes};
pub use note::Note;
pub use points::Points;
pub(crate) use transform::unit;
pub use transform::{Line, Transform};
pub use units::Units;

/// A position in space. Plane data has z = 0.
pub type Point = nalgebra::Point3<f64>;

/// A direction, displacement or derivative.
pub type Vector = nalgebra::Vector3<f64>;

/// The largest size of a coordinate. Curvature takes sixth powers, which must stay finite.
pub(crate) const LARGEST_COORDINATE: f64 = 1e50;

/// A number to six significant digits, for messages.
pub(crate) fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A position for messages. Coordinates that are round-off beside the others show as 0.
pub(crate) fn place(point: &Point) -> String {
    let noise = 1e-9 * point.coords.amax();
    let [x, y, z] =
        [point.x, point.y, point.z].map(|at| brief(if at.abs() < noise { 0.0 } else { at }));
    format!("({x}, {y}, {z})")
}
