//! Trigonometric splines (Su and Tan).

use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::nurbs::{Curve, Surface};

/// Settings of the quasi-cubic B-spline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trig {
    /// The shape parameter, from -3 to 3; 1 by default.
    pub alpha: f64,
    /// How far the curve is blended away from its polygon.
    pub beta: Beta,
    /// The order k of the blending function; 2 by default.
    pub blend_order: usize,
}

impl Default for Trig {
    fn default() -> Self {
        Self { alpha: 1.0, beta: Beta::Fixed(1.0), blend_order: 2 }
    }
}

/// Settings of the blended interpolating spline, whose alpha is 3.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TrigBlend {
    /// The length of the tangent at each point.
    pub beta: Beta,
    /// The order k of the blending function; 2 by default.
    pub blend_order: usize,
}

impl Default for TrigBlend {
    fn default() -> Self {
        Self { beta: Beta::Fixed(1.0), blend_order: 2 }
    }
}

/// The local parameter of the blend. A `beta` column wins over it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Beta {
    /// The same at every point.
    Fixed(f64),
    /// Matches the curvature of the circle through each point and its neighbours.
    Fair,
    /// The largest, up to 1, that does not overshoot.
    Auto,
}

impl Scheme for Trig {
    fn profile(&self) -> Profile {
        Profile { name: "trig", ..super::cubic::Cubic::PROFILE }
    }

    fn curve(&self, _: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        Err(FitError::Missing { method: "trig", what: "an implementation" })
    }

    fn surface(&self, _: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        Err(FitError::Missing { method: "trig", what: "an implementation" })
    }
}

impl Scheme for TrigBlend {
    fn profile(&self) -> Profile {
        Profile { name: "trig-blend", ..super::cubic::Cubic::PROFILE }
    }

    fn curve(&self, _: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        Err(FitError::Missing { method: "trig-blend", what: "an implementation" })
    }

    fn surface(&self, _: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        Err(FitError::Missing { method: "trig-blend", what: "an implementation" })
    }
}
