//! Why a shell is no solid.

use crate::data::{Point, place};
use crate::mesh::MeshError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Invalid {
    /// `part` counts faces or edges from 1.
    #[error("{why} ({} {}, near {})", part.0, part.1, place(near))]
    Flaw { why: &'static str, part: (&'static str, usize), near: Point },
    #[error("it passes through itself near {}", place(near))]
    Crossing { near: Point },
    #[error("its faces enclose no volume")]
    Empty { near: Point },
    /// The mesh that checks the body could not be made.
    #[error(transparent)]
    Mesh(MeshError),
}
