//! Quadratic interpolation with knots between the points (Cheng, Wang and Barsky).

use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::nurbs::{Curve, Surface};

/// Settings of the quadratic spline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quadratic {
    /// Where the knots go.
    pub knots: KnotRule,
    /// The end condition of [`KnotRule::Peak`].
    pub end_knots: EndKnots,
}

/// Where the knots of the quadratic spline go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum KnotRule {
    /// Where the strain energy is low.
    #[default]
    Fair,
    /// So that each basis function peaks at its point: the paper's method.
    Peak,
    /// Midway between the parameters.
    Halfway,
}

/// The outermost knots of the paper's method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EndKnots {
    /// Repeated.
    #[default]
    Clamped,
    /// Spaced as the outermost parameters.
    Extended,
}

impl Scheme for Quadratic {
    fn profile(&self) -> Profile {
        Profile { name: "quadratic", ..super::cubic::Cubic::PROFILE }
    }

    fn curve(&self, _: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        Err(FitError::Missing { method: "quadratic", what: "an implementation" })
    }

    fn surface(&self, _: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        Err(FitError::Missing { method: "quadratic", what: "an implementation" })
    }
}
