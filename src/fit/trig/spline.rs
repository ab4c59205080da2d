//! The trigonometric spline in the paper's own form, for exact values and derivatives.

use super::Trig;
use super::form::Form;
use crate::data::{Grid, Point, Points, Vector};
use crate::fit::task::{CurveTask, SurfaceTask};
use crate::fit::{FitError, Method, Options};

fn settings(options: &Options) -> Result<Trig, FitError> {
    match options.method {
        Method::Trig(settings) => Ok(settings),
        Method::TrigBlend(settings) => Ok(settings.as_trig()),
        _ => Err(FitError::NotApplicable { option: "method", to: "a trigonometric spline" }),
    }
}

/// A trigonometric curve, on the parameters 0 to 1 in equal spans. [`crate::fit::curve`] gives
/// its NURBS.
///
/// ```
/// use loftsman::Points;
/// use loftsman::fit::{Options, Trig, TrigSpline};
///
/// let square = Points::planar([[3.0, 0.0], [0.0, 3.0], [-3.0, 0.0], [0.0, -3.0], [3.0, 0.0]])?;
/// let circle = TrigSpline::fit(&square, &Options::new(Trig::default()))?;
/// assert!((circle.point(0.3).coords.norm() - 2.0).abs() < 1e-14);
/// assert!((circle.derivative(0.3, 1).norm() - 2.0 * std::f64::consts::TAU).abs() < 1e-13);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct TrigSpline(Form);

impl TrigSpline {
    /// Fits the points. The method of `options` must be one of the two trigonometric ones.
    pub fn fit(points: &Points, options: &Options) -> Result<Self, FitError> {
        Ok(Self(Form::of_curve(&settings(options)?, &CurveTask::new(points, options)?)?.shape))
    }

    /// The point at `t`, which is clamped to the domain.
    pub fn point(&self, t: f64) -> Point {
        self.derivative(t, 0).into()
    }

    /// The derivative of any order at `t`; order 0 is the position. At a joint it is the
    /// derivative on the right.
    pub fn derivative(&self, t: f64, order: usize) -> Vector {
        self.0.derivative([0.0, t], [0, order])
    }

    /// The beta of each distinct point.
    pub fn betas(&self) -> &[f64] {
        &self.0.betas
    }
}

/// A trigonometric surface, on the parameters 0 to 1 in equal spans. [`crate::fit::surface`]
/// gives its NURBS.
#[derive(Clone, Debug, PartialEq)]
pub struct TrigSurface(Form);

impl TrigSurface {
    /// Fits the grid. The method of `options` must be one of the two trigonometric ones.
    pub fn fit(grid: &Grid, options: &Options) -> Result<Self, FitError> {
        Ok(Self(Form::of_surface(&settings(options)?, &SurfaceTask::new(grid, options)?)?.shape))
    }

    /// The point at `u` and `v`, which are clamped to the domain.
    pub fn point(&self, u: f64, v: f64) -> Point {
        self.derivative(u, v, [0; 2]).into()
    }

    /// The partial derivative of the given orders in u and in v.
    pub fn derivative(&self, u: f64, v: f64, orders: [usize; 2]) -> Vector {
        self.0.derivative([u, v], orders)
    }

    /// The beta of each distinct point, row after row.
    pub fn betas(&self) -> &[f64] {
        &self.0.betas
    }
}
