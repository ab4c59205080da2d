//! Turns points into geometry that CAD systems import and printers print.

mod buffer;
pub mod data;
pub mod fit;
mod linalg;
pub mod nurbs;
mod parallel;
pub mod read;

pub use data::{Grid, Point, Points, Units, Vector};
pub use nurbs::{Curve, Surface};
