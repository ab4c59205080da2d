//! Boundary representations: vertices, edges and faces, and the sewing that joins them.
//!
//! - An *edge* is a curve between two vertices, and a *coedge* is an edge run one way.
//! - A *face* is the part of a surface inside its loops. Each coedge of a loop is a *trim*: it
//!   carries a *pcurve*, which is the edge in the parameters of that surface.
//! - A face is *flat*, *whole* (its loop runs round the four sides of its surface) or *trimmed*.
//! - A *pole* is a side that has collapsed to a point. It has no edge.
//! - The *gap* of a shell bounds how far its edges are from their faces and their vertices.

mod attach;
mod cuts;
mod face;
mod fault;
mod follow;
mod gap;
mod plane;
mod point_set;
mod project;
mod sew;
mod shell;
mod solid;

pub(crate) use cuts::cuts;
pub(crate) use face::{Face, Leg, Side, Trim, transposed};
pub(crate) use fault::Fault;
pub(crate) use follow::follow;
pub(crate) use gap::{bound_from_samples, pieces, solve_monotone, weight_spread};
pub(crate) use plane::Plane;
pub(crate) use point_set::PointSet;
pub(crate) use project::{foot, nearest};
pub(crate) use sew::{Sewing, sheet};
pub(crate) use shell::{Coedge, Edge, Shell};
pub(crate) use solid::Origin;
pub use solid::{Closing, Solid};
