//! Why a loft, a sweep or a solid cannot be made.

use crate::brep::Fault;
use crate::data::{Point, brief, place};
use crate::fit::FitError;
use crate::mesh::MeshError;

/// A shape that does not exist, or an option out of range. Indices count from 0, and messages
/// from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum ModelError {
    /// An option is out of range, or a fit across sections failed.
    #[error(transparent)]
    Fit(#[from] FitError),
    /// One section could not be fitted.
    #[error("section {}: {source}", index + 1)]
    Section { index: usize, source: FitError },
    /// There is at most one section, or only points.
    #[error(
        "a loft needs at least 2 sections, not all of them points, and there are {found}; part the sections by blank lines, or give one file for each"
    )]
    TooFewSections { found: usize },
    /// A section between two others is a single point.
    #[error("section {} is a single point, which only the first and last may be; loft the two halves apart", index + 1)]
    PointSection { index: usize },
    /// A section that is to be mirrored is no half.
    #[error("section {} is no half about the plane {axis} = 0: {why}; leave out `mirror`, or name another plane", index + 1)]
    NotHalf { index: usize, axis: char, why: &'static str },
    /// Two sides of a section's polygon cross. Each is given by the point at which it starts.
    #[error("section {} crosses itself: the step after point {} passes through that after point {}; check the order of its points", index + 1, sides[0] + 1, sides[1] + 1)]
    CrossedSection { index: usize, sides: [usize; 2] },
    /// A loft passes through itself between two sections.
    #[error("the body passes through itself near {}, between sections {} and {}; {remedy}", place(near), sections[0] + 1, sections[1] + 1)]
    CrossedLoft { sections: [usize; 2], near: Point, remedy: &'static str },
    /// The tolerance needs too many control points, or is below round-off.
    #[error(
        "a tolerance of {tolerance:.1e} cannot be met near {}; give `tolerance = {reached:.1e}` or more",
        place(near)
    )]
    Tolerance { tolerance: f64, reached: f64, near: Point },
    /// A wall or a tube is too thick for a bend.
    #[error("`{option} = {}` is too much for the bend at {}, whose radius of curvature is {}; `{option} = {}` or less would fit", brief(*value), place(near), brief(*radius), brief(*fitting))]
    TooThick { option: &'static str, value: f64, near: Point, radius: f64, fitting: f64 },
    /// A wall or a tube meets a corner, a crease or a tip.
    #[error(
        "`{option}` cannot follow the sharp place at {}, whose radius of curvature is 0; round it with `corners = 180` or `closed`",
        place(near)
    )]
    Sharp { option: &'static str, near: Point },
    /// The floor is not below the whole surface.
    #[error("`base = {}` is not below the surface, which comes down to {} at {}; `base = {}` or lower would work", brief(*floor), brief(near.z), place(near), brief(*fitting))]
    FloorTooHigh { floor: f64, near: Point, fitting: f64 },
    /// Two parts of the body cross or touch.
    #[error("the body passes through itself near {}; {remedy}", place(near))]
    SelfIntersection { near: Point, remedy: &'static str },
    /// The surface is joined to itself with a half turn.
    #[error(
        "the surface is one-sided, like a Möbius strip: it joins itself with a half turn near {}, so it has no inside; cut it open there",
        place(near)
    )]
    OneSided { near: Point },
    /// The faces leave a gap, or enclose nothing.
    #[error("no solid can be made near {}: {why}", place(near))]
    NotSolid { near: Point, why: &'static str },
    /// The mesh that checks the body could not be made.
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

impl From<Fault> for ModelError {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::SelfIntersection { near, remedy } => Self::SelfIntersection { near, remedy },
            Fault::OneSided { near } => Self::OneSided { near },
            Fault::NotSolid { near, why } => Self::NotSolid { near, why },
        }
    }
}

impl ModelError {
    /// Whether the options are at fault, and not the data.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Fit(source) | Self::Section { source, .. } if source.is_usage())
    }

    /// The section that is at fault.
    pub(crate) fn section(&self) -> Option<usize> {
        match *self {
            Self::Section { index, .. }
            | Self::PointSection { index }
            | Self::NotHalf { index, .. }
            | Self::CrossedSection { index, .. }
            | Self::CrossedLoft { sections: [index, _], .. } => Some(index),
            _ => None,
        }
    }

    /// Where a body is at fault.
    pub(super) fn near(&self) -> Option<Point> {
        match self {
            Self::SelfIntersection { near, .. } | Self::NotSolid { near, .. } => Some(*near),
            _ => None,
        }
    }

    /// Checks that an option is a length above zero.
    pub(super) fn check_length(option: &'static str, value: f64) -> Result<(), Self> {
        let range = f64::MIN_POSITIVE..=crate::data::LARGEST_COORDINATE;
        Ok(FitError::check(option, value, range, "a distance above 0")?)
    }

    /// Refuses to go `reach` to each side of a shape that bends with `radius` at `near`. `value`
    /// is the option that asked for it.
    pub(super) fn check_reach(
        option: &'static str,
        value: f64,
        reach: f64,
        (radius, near): (f64, Point),
    ) -> Result<(), Self> {
        // The radius is the least of many samples, so some room is left.
        if reach < 0.97 * radius {
            return Ok(());
        }
        if radius < 1e-9 * reach {
            return Err(Self::Sharp { option, near });
        }
        let most = 0.9 * radius * value / reach;
        let digit = 10.0_f64.powf(most.log10().floor() - 1.0);
        Err(Self::TooThick { option, value, near, radius, fitting: (most / digit).floor() * digit })
    }
}
