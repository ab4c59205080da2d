//! A shell that has been found to bound a body.

use super::Shell;
use crate::data::Note;
use crate::nurbs::Surface;
use std::sync::Arc;

/// How a surface becomes a solid.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Closing {
    /// Lids on its open ends, if it has any. A surface that is open all round, such as a wing
    /// with a blunt trailing edge, first gets a face between its two nearer sides.
    Cap,
    /// Walls straight down to a floor at this z.
    Base(f64),
    /// A wall of this thickness, centred on the surface.
    Thicken(f64),
}

/// A closed body whose faces share their edges and face outwards.
#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    /// The outer faces come first, and then those of any cavity.
    pub(crate) shell: Shell,
    /// The surface that it was made from, and how; none for a solid from truck.
    pub(crate) source: Option<(Arc<Surface>, Closing)>,
    pub(crate) bound: f64,
    pub(crate) notes: Vec<Note>,
}

impl Solid {
    /// The surface that the solid was made from; none for a solid from truck.
    pub fn surface(&self) -> Option<&Surface> {
        self.source.as_ref().map(|(surface, _)| &**surface)
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        self.shell.faces.len()
    }

    /// The bound on the error of a thickened wall; otherwise 0.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// What was changed so that the solid could be made.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
