//! Boundary representations: vertices, edges and faces, and the sewing that joins them.

mod fault;
mod plane;
mod sew;
mod shell;
mod solid;

pub(crate) use fault::Fault;
pub(crate) use plane::Plane;
pub(crate) use sew::{Sewing, control_polygon, cuts, sheet};
pub(crate) use shell::{Coedge, Edge, Face, Shell, Trace};
pub use solid::{Closing, Solid};
