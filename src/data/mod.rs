//! Checked input: point lists, grids, the values that go with each point, and units.
//!
//! Input is validated once, here. Whatever holds a [`Points`] or a [`Grid`] may rely on finite
//! coordinates of a size whose powers do not overflow.

mod bounds;
mod columns;
mod error;
mod grid;
mod note;
mod points;
mod units;

pub use bounds::Bounds;
pub use columns::Column;
pub(crate) use columns::Columns;
pub use error::DataError;
pub use grid::Grid;
pub use note::Note;
pub use points::Points;
pub use units::Units;

/// A position in space. Plane data has z = 0.
pub type Point = nalgebra::Point3<f64>;

/// A direction, displacement or derivative.
pub type Vector = nalgebra::Vector3<f64>;

/// The largest size of a coordinate. Curvature takes sixth powers, which must stay finite.
pub(crate) const LARGEST_COORDINATE: f64 = 1e50;
