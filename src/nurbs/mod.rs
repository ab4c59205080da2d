//! NURBS curves and surfaces: the one form that every scheme gives and every writer takes.
//!
//! They are rational or not, of any degree, continuous, with clamped knots and positive weights.
//! Evaluation touches only the control points of one span. A parameter outside the domain is
//! moved to the nearest end, and NaN gives NaN.

mod batch;
mod bezier;
mod closest;
mod corners;
mod curve;
mod curve_edit;
mod error;
mod foreign;
mod interpolation;
mod knots;
mod length;
mod local;
mod net;
mod search;
mod surface;
mod surface_edit;
mod surface_eval;
mod transform;

pub use curve::Curve;
pub use error::NurbsError;
pub(crate) use interpolation::Interpolation;
pub(crate) use knots::{Basis, Knots};
pub(crate) use net::Net;
pub use search::Closest;
pub use surface::{Direction, Surface};
