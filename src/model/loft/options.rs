//! The options that only a loft has.

use crate::fit::FitError;

/// How to loft. Start from [`LoftOptions::default`], and set fields. The scheme along the
/// sections, their closure and their corners are in [`fit::Options`](crate::fit::Options).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LoftOptions {
    /// The way from section to section.
    pub across: Across,
    /// The sections along which the surface has a crease, counted from 0.
    pub creases: Vec<usize>,
    /// Which point of a section is joined to which point of the next.
    pub matching: Matching,
    /// Whether the sections are halves.
    pub mirror: Mirror,
}

impl LoftOptions {
    pub(super) fn check(&self, sections: usize) -> Result<(), FitError> {
        self.creases.iter().try_for_each(|&index| {
            let allowed = "the number of a section, from 1 to the number of sections";
            FitError::check("crease_at", index as f64 + 1.0, 1.0..=sections as f64, allowed)
        })
    }
}

/// The way from section to section.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Across {
    /// The scheme's own surface where that keeps the shape of the sections, and otherwise the
    /// smoothest one that does.
    #[default]
    Auto,
    /// The scheme's own surface, with a warning where it overshoots.
    Smooth,
    /// Straight lines.
    Ruled,
}

/// Which point of a section is joined to which point of the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Matching {
    /// By their shapes, whatever their starts and directions.
    #[default]
    Auto,
    /// First point to first point and corner to corner, in the listed direction.
    Given,
}

/// Whether the sections are halves of a symmetric body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mirror {
    /// They are taken as whole, with a warning if they look like halves.
    #[default]
    Unstated,
    /// They are whole.
    None,
    /// They are halves, about the plane x = 0.
    X,
    /// They are halves, about the plane y = 0.
    Y,
    /// They are halves, about the plane z = 0.
    Z,
}

impl Mirror {
    /// The coordinate that is 0 in the plane of symmetry.
    pub(crate) fn axis(self) -> Option<usize> {
        [Self::X, Self::Y, Self::Z].iter().position(|&plane| plane == self)
    }
}
