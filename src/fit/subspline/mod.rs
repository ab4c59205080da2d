//! Blended local interpolants (Röschel).

use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::nurbs::{Curve, Surface};

/// Settings of the subspline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subspline {
    /// The order k, from 2 to 8; 3 by default.
    pub order: usize,
}

impl Default for Subspline {
    fn default() -> Self {
        Self { order: 3 }
    }
}

impl Scheme for Subspline {
    fn profile(&self) -> Profile {
        Profile { name: "subspline", ..super::cubic::Cubic::PROFILE }
    }

    fn curve(&self, _: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        Err(FitError::Missing { method: "subspline", what: "an implementation" })
    }

    fn surface(&self, _: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        Err(FitError::Missing { method: "subspline", what: "an implementation" })
    }
}
