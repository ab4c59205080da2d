//! Turns points into geometry that CAD systems import and printers print.

pub mod data;
pub mod read;

pub use data::{Grid, Point, Points, Units, Vector};
