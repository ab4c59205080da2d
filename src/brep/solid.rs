//! A shell that has been found to bound a body.

use super::Shell;
use crate::data::{Note, Vector};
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
    pub(crate) name: Option<String>,
}

impl Solid {
    /// The surface that the solid was made from; none for a solid from truck.
    pub fn surface(&self) -> Option<&Surface> {
        self.source.as_ref().map(|(surface, _)| &**surface)
    }

    /// The surfaces that the solid was made from, and how they were closed; none for a solid from
    /// truck.
    pub fn recipe(&self) -> Option<(&[Arc<Surface>], Closing)> {
        self.source.as_ref().map(|(surface, closing)| (std::slice::from_ref(surface), *closing))
    }

    /// The same solid under a name of its own, for a file that holds several.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// The name that [`Self::named`] gave it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Whether [`Self::bound`] is proven. That of a thickened wall rests on a sampled radius of
    /// curvature, and is an estimate.
    pub fn is_bound_proven(&self) -> bool {
        self.bound == 0.0
    }

    /// Multiplies each axis by its factor, none of them zero, and then adds `offset`.
    #[allow(dead_code, reason = "the model's own transform is to use it")]
    pub(crate) fn transform(&mut self, factors: Vector, offset: Vector) {
        let sizes = factors.abs();
        self.shell.transform(factors, offset);
        self.bound *= sizes.max();
        // The recipe is kept only where it would still give this solid.
        self.source = self.source.take().and_then(|(mut surface, closing)| {
            super::shell::place_surface(Arc::make_mut(&mut surface), factors, offset);
            match closing {
                Closing::Cap => Some((surface, closing)),
                Closing::Base(floor) => (factors.z > 0.0)
                    .then_some((surface, Closing::Base(floor * factors.z + offset.z))),
                Closing::Thicken(wall) => (sizes.min() == sizes.max())
                    .then_some((surface, Closing::Thicken(wall * sizes.x))),
            }
        });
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
