//! Trigonometric splines (Su and Tan).
//!
//! C², local, on evenly spaced parameters. [`Trig`] takes the points as control points, and
//! [`TrigBlend`] meets them. With alpha = beta = 1 the NURBS is rational and exact; any other is a
//! C² B-spline within the tolerance, by a proven bound. Two points give a line.

mod approximate;
mod basis;
mod beta;
mod convert;
mod form;
mod rational;
mod room;
mod spline;

pub use spline::{TrigSpline, TrigSurface};

use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::data::Column;
use crate::nurbs::{Curve, Surface};
use form::Form;

/// Settings of the quasi-cubic B-spline.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trig {
    /// The shape parameter, from -3 to 3; 1 by default.
    pub alpha: f64,
    /// How far the curve is blended away from its polygon.
    pub beta: Beta,
    /// The order k of the blending function, from 2 to 8; 2 by default.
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
    /// The order k of the blending function, from 2 to 8; 2 by default.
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
    /// The same at every point, from 0 to 10. At 0 the point is a corner.
    Fixed(f64),
    /// Matches the curvature of the circle through each point and its neighbours, but is lowered
    /// where the curve would run backwards.
    Fair,
    /// The largest, up to 1, that overshoots no coordinate by more than 0.1% of its range.
    Auto,
}

impl Trig {
    /// The default settings, with another shape parameter.
    pub fn with_alpha(alpha: f64) -> Self {
        Self { alpha, ..Self::default() }
    }

    fn check(&self) -> Result<(), FitError> {
        FitError::check("alpha", self.alpha, -3.0..=3.0, "a number from -3 to 3")?;
        FitError::check("blend-order", self.blend_order as f64, 2.0..=8.0, "an order from 2 to 8")?;
        match self.beta {
            Beta::Fixed(beta) => FitError::check("beta", beta, beta::RANGE, beta::RANGE_IN_WORDS),
            // By (7), the curve then bends against its polygon or not at all.
            Beta::Fair if self.alpha <= 0.0 => {
                Err(FitError::NotApplicable { option: "beta fair", to: "an alpha of 0 or less" })
            }
            Beta::Fair | Beta::Auto => Ok(()),
        }
    }
}

impl TrigBlend {
    /// The default settings, with another beta.
    pub fn with_beta(beta: Beta) -> Self {
        Self { beta, ..Self::default() }
    }

    fn as_trig(&self) -> Trig {
        Trig { alpha: INTERPOLATING, beta: self.beta, blend_order: self.blend_order }
    }
}

/// The alpha at which the spline meets its control points, by (11).
const INTERPOLATING: f64 = 3.0;

const PROFILE: Profile = Profile {
    name: "trig",
    columns: &[Column::Beta],
    not_a_knot: false,
    natural: false,
    tangents: false,
    uniform: true,
    interpolates: false,
};

impl Scheme for Trig {
    fn profile(&self) -> Profile {
        PROFILE
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let fitted = Form::of_curve(self, task)?.into_nurbs(task.tolerance, &task.bounds)?;
        Ok(fitted.map(|(mut knots, net)| Curve::from_parts(knots.remove(0), net)))
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        let fitted = Form::of_surface(self, task)?.into_nurbs(task.tolerance, &task.bounds)?;
        let surface = |(mut knots, net): (Vec<_>, _)| {
            Surface::from_parts([knots.remove(0), knots.remove(0)], net)
        };
        Ok(fitted.map(surface))
    }
}

impl Scheme for TrigBlend {
    fn profile(&self) -> Profile {
        Profile { name: "trig-blend", interpolates: true, ..PROFILE }
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        self.as_trig().curve(task)
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        self.as_trig().surface(task)
    }
}
