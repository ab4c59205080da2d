//! The smoothest cubic through tolerance regions (Cheng and Barsky).

use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::nurbs::{Curve, Surface};

/// Settings of interproximation. Columns of half-widths or radii win over `within`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Interprox {
    /// The half-width of the box around each point in x, y and z; equal for a ball.
    pub within: Option<[f64; 3]>,
    /// The shape of the regions; by default a box, or a ball if there is a `radius` column.
    pub region: Option<Region>,
}

/// The shape of a tolerance region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Region {
    /// A box along the axes.
    #[default]
    Box,
    /// A ball.
    Ball,
}

impl Scheme for Interprox {
    fn profile(&self) -> Profile {
        Profile { name: "interprox", ..super::cubic::Cubic::PROFILE }
    }

    fn curve(&self, _: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        Err(FitError::Missing { method: "interprox", what: "an implementation" })
    }

    fn surface(&self, _: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        Err(FitError::Missing { method: "interprox", what: "an implementation" })
    }
}
