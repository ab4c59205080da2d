//! Turns points into geometry that CAD systems import and printers print.

mod buffer;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod data;
pub mod fit;
pub mod inspect;
#[cfg(feature = "cli")]
mod job;
mod linalg;
pub mod mesh;
pub mod model;
pub mod nurbs;
mod parallel;
pub mod read;
pub mod truck;
pub mod write;

pub use data::{Grid, Point, Points, Units, Vector};
pub use model::{Model, Solid};
pub use nurbs::{Curve, Surface};
