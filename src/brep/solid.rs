//! A shell that has been found to bound a body.

use super::Shell;
use crate::data::{Note, Transform};
use crate::nurbs::Surface;
use std::borrow::Cow;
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

/// A closed body whose faces share their edges, face outwards and do not cross. Whether it was
/// built, read from JSON or taken from truck, it has passed the same checks.
#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    /// The faces of each body stand together: its outer ones first, and then those of any cavity.
    shell: Shell,
    /// The face after the last of each body.
    body_ends: Vec<usize>,
    pub(crate) origin: Origin,
}

/// What is known of a solid beside its shape.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    /// The surfaces that it was made from, and how; none for a solid from truck.
    pub recipe: Option<(Vec<Arc<Surface>>, Closing)>,
    pub bound: f64,
    /// Whether a part of `bound` rests on samples.
    pub is_estimated: bool,
    pub notes: Vec<Note>,
    pub name: Option<String>,
}

impl Solid {
    /// For `validate` alone, which is the one way from a shell to a solid.
    pub(crate) fn validated(shell: Shell, body_ends: Vec<usize>) -> Self {
        Self { shell, body_ends, origin: Origin::default() }
    }

    pub(crate) fn shell(&self) -> &Shell {
        &self.shell
    }

    /// The surface that the solid was made from, or the first of them; none for a solid from truck.
    pub fn surface(&self) -> Option<&Surface> {
        self.recipe().and_then(|(surfaces, _)| surfaces.first()).map(|surface| &**surface)
    }

    /// The surfaces that the solid was made from, and how they were closed; none for a solid from
    /// truck.
    pub fn recipe(&self) -> Option<(&[Arc<Surface>], Closing)> {
        self.origin.recipe.as_ref().map(|(surfaces, closing)| (&surfaces[..], *closing))
    }

    /// The same solid under a name of its own, for a file that holds several.
    pub fn named(mut self, name: impl Into<String>) -> Self {
        self.origin.name = Some(name.into());
        self
    }

    /// The name that [`Self::named`] gave it.
    pub fn name(&self) -> Option<&str> {
        self.origin.name.as_deref()
    }

    /// Each separate body, with its cavities. A solid from truck may have several; the writers and
    /// `Model::from` keep them apart.
    pub fn bodies(&self) -> Vec<Cow<'_, Self>> {
        if self.body_ends.len() == 1 {
            return vec![Cow::Borrowed(self)];
        }
        let starts = std::iter::once(&0).chain(&self.body_ends);
        let body = |(&start, &end): (&usize, &usize)| Self {
            shell: self.shell.part(start..end),
            body_ends: vec![end - start],
            origin: Origin { recipe: None, ..self.origin.clone() },
        };
        starts.zip(&self.body_ends).map(body).map(Cow::Owned).collect()
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        self.shell.faces.len()
    }

    /// How far the solid may be from the shape that was asked for: the error of a thickened wall,
    /// and what a rounded pole or a closed gap has moved. Otherwise 0.
    pub fn bound(&self) -> f64 {
        self.origin.bound
    }

    /// Whether [`Self::bound`] is proven. That of a thickened wall rests on a sampled radius of
    /// curvature, and is an estimate.
    pub fn is_bound_proven(&self) -> bool {
        !self.origin.is_estimated
    }

    /// A proven bound on how far any edge is from its faces and its vertices. It is round-off, but
    /// for curved lids, sewn patches and trimmed faces from truck.
    pub fn gap(&self) -> f64 {
        self.shell.gap
    }

    /// What was changed so that the solid could be made.
    pub fn notes(&self) -> &[Note] {
        &self.origin.notes
    }

    /// Applies a map that has been checked.
    pub(crate) fn place(&mut self, transform: &Transform) {
        let (linear, stretches) = (transform.linear, transform.linear.singular_values());
        self.shell.place(transform);
        self.origin.bound *= stretches.max();
        // The recipe is kept only where it would still give this solid.
        self.origin.recipe = self.origin.recipe.take().and_then(|(mut surfaces, closing)| {
            let is_upright =
                [linear.m13, linear.m23, linear.m31, linear.m32] == [0.0; 4] && linear.m33 > 0.0;
            let is_similar = stretches.min() >= (1.0 - 1e-12) * stretches.max();
            let closing = match closing {
                Closing::Cap => Some(closing),
                Closing::Base(floor) => {
                    is_upright.then_some(Closing::Base(floor * linear.m33 + transform.offset.z))
                }
                Closing::Thicken(wall) => {
                    is_similar.then_some(Closing::Thicken(wall * linear.column(0).norm()))
                }
            }?;
            surfaces.iter_mut().for_each(|surface| Arc::make_mut(surface).transform(transform));
            Some((surfaces, closing))
        });
    }
}
