//! The spline schemes: from [`Points`] to a [`Curve`], and from a [`Grid`] to a [`Surface`].
//!
//! Every scheme takes linear time. The result meets each point at its parameter, or passes
//! through its region, unless the scheme is asked to approximate.
//!
//! Before any scheme runs, consecutive points that are the same or nearly so are merged, and a
//! last point equal to the first closes the shape.

mod axis;
mod cubic;
mod error;
mod fitted;
mod interprox;
mod linear;
mod merge;
mod method;
mod moments;
mod options;
mod prepare_curve;
mod prepare_surface;
mod quadratic;
mod quartic;
mod subspline;
mod task;
mod trig;

pub use error::FitError;
pub use fitted::Fitted;
pub use interprox::*;
pub use method::Method;
pub use options::{Closure, Ends, Options, Params};
pub use quadratic::*;
pub use quartic::{Estimate, Quartic, QuarticSpline, Rule, Tension};
pub use subspline::*;
pub use trig::*;

use crate::data::{Grid, Points};
use crate::nurbs::{Curve, Direction, Surface};
use task::{CurveTask, SurfaceTask};

/// Fits a curve to the points.
///
/// ```
/// use loftsman::{Points, fit};
///
/// let points = Points::planar([[0.0, 0.0], [1.0, 2.0], [3.0, 1.0]])?;
/// let curve = fit::curve(&points, &fit::Options::default())?.shape;
/// assert!((curve.point(curve.parameters()[1]) - points.points()[1]).norm() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn curve(points: &Points, options: &Options) -> Result<Fitted<Curve>, FitError> {
    let task = CurveTask::new(points, options)?;
    let mut fitted = options.method.scheme().curve(&task)?;
    let CurveTask { mut axis, notes, kept, .. } = task;
    let curve = &mut fitted.shape;
    curve.closed = axis.closed;
    if axis.closed {
        let last = curve.net.points.len() - 1;
        curve.net.points[last] = curve.net.points[0];
        axis.parameters.pop();
    }
    if curve.parameters.is_empty() {
        curve.parameters = axis.parameters;
    }
    curve.net.check().map_err(FitError::Overflow)?;
    fitted.corners += axis.corners.len();
    fitted.kept[0] = kept;
    fitted.notes.splice(0..0, notes);
    Ok(fitted)
}

/// Fits a tensor-product surface to the grid.
pub fn surface(grid: &Grid, options: &Options) -> Result<Fitted<Surface>, FitError> {
    let task = SurfaceTask::new(grid, options)?;
    let mut fitted = options.method.scheme().surface(&task)?;
    let surface = &mut fitted.shape;
    surface.flipped = task.faces_down();
    for (k, mut axis) in task.axes.into_iter().enumerate() {
        surface.closed[k] = axis.closed;
        axis.parameters.truncate(axis.count());
        if surface.parameters[k].is_empty() {
            surface.parameters[k] = axis.parameters;
        }
        fitted.corners += axis.corners.len();
    }
    surface.net.check().map_err(FitError::Overflow)?;
    // A solve magnifies the scatter of a collapsed row a few times.
    let has_pole = Direction::BOTH.iter().any(|&k| task.poles[k as usize].contains(&true));
    surface.tidy(if has_pole { 16.0 * merge::nearness(&task.bounds) } else { 0.0 });
    fitted.kept = task.kept;
    fitted.notes.splice(0..0, task.notes);
    Ok(fitted)
}
