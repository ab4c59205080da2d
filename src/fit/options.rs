//! The options that all schemes share.

use super::{FitError, Method};
use crate::data::{Bounds, Vector};

/// How to fit. Start from [`Options::default`] or [`Options::new`], and set fields.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The scheme, with its own settings.
    pub method: Method,
    /// How parameters are spaced. By default centripetal, and x and y for a height grid.
    pub params: Option<Params>,
    /// Whether a curve is a loop.
    pub closure: Closure,
    /// Whether a surface is a loop from row to row.
    pub closure_u: Closure,
    /// Whether a surface is a loop along its rows.
    pub closure_v: Closure,
    /// The condition at open ends and at corners; natural by default.
    pub ends: Option<Ends>,
    /// The direction in which an open curve starts.
    pub start_tangent: Option<Vector>,
    /// The direction in which an open curve ends.
    pub end_tangent: Option<Vector>,
    /// Keep a corner wherever the polygon turns by more than this many degrees.
    pub corners: Option<f64>,
    /// Keep a corner wherever the points turn far more sharply than their neighbours. A loft does
    /// so unless it is given `corners`.
    pub find_corners: bool,
    /// Which consecutive points are one.
    pub merge: Merge,
    /// The greatest distance of an approximated NURBS from the scheme's own form. By default
    /// 1e-6 of the bounding diagonal.
    pub tolerance: Option<f64>,
}

impl Options {
    /// The defaults, with another scheme.
    pub fn new(method: impl Into<Method>) -> Self {
        Self { method: method.into(), ..Self::default() }
    }

    /// The tolerance for data in `bounds`.
    pub(crate) fn tolerance_for(&self, bounds: &Bounds) -> Result<f64, FitError> {
        let Some(tolerance) = self.tolerance else { return Ok(bounds.default_tolerance()) };
        FitError::check(
            "tolerance",
            tolerance,
            f64::MIN_POSITIVE..=f64::MAX,
            "a distance above 0",
        )?;
        Ok(tolerance)
    }

    /// Checks the ranges of the options that prepare the points.
    pub(crate) fn check(&self) -> Result<(), FitError> {
        if let Merge::Within(reach) = self.merge {
            FitError::check("merge", reach, 0.0..=f64::MAX, "a distance of 0 or more, or none")?;
        }
        self.corner_cosine().map(drop)
    }

    /// Whether a curve is fitted as y(x), unless it has a `t` column.
    pub(crate) fn is_graph(&self) -> bool {
        self.params == Some(Params::X)
    }

    /// The cosine of the turn that makes a corner.
    pub(super) fn corner_cosine(&self) -> Result<Option<f64>, FitError> {
        let Some(degrees) = self.corners else { return Ok(None) };
        FitError::check("corners", degrees, 0.0..=180.0, "an angle from 0 to 180 degrees")?;
        // The margin keeps a turn of exactly that angle smooth, however it is rounded.
        Ok(Some(degrees.to_radians().cos() - 1e-12))
    }
}

/// Which consecutive points, or rows and columns of a grid, are one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Merge {
    /// Those within 1e-8 of the diagonal. A loft also merges points that differ by the rounding of
    /// a table.
    #[default]
    Auto,
    /// Those nearer than this distance. A last point that near to the first closes the shape.
    Within(f64),
    /// None, so that `trig` can have a repeated control point.
    None,
}

/// How the parameter grows from one point to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Params {
    /// By the square root of the distance.
    Centripetal,
    /// By the distance.
    Chord,
    /// By equal steps.
    Uniform,
    /// With x, which fits y(x); on a height grid with x and y, which fits z(x, y).
    X,
}

/// Whether a curve, or one direction of a surface, is a loop.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closure {
    /// A loop if the last point equals the first; with a sharp seam if the polygon turns there by
    /// more than 135 degrees.
    #[default]
    Auto,
    /// A smooth loop.
    Closed,
    /// No loop, even if the ends meet.
    Open,
}

/// The condition at an end that has no given tangent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Ends {
    /// No second derivative at the end.
    #[default]
    Natural,
    /// A continuous third derivative at the second point.
    NotAKnot,
}
