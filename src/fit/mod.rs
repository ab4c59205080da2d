//! The spline schemes: from [`Points`] to a [`Curve`], and from a [`Grid`] to a [`Surface`].
//!
//! Every scheme takes linear time. The result meets each point at its parameter, or passes
//! through its region, unless the scheme is asked to approximate.
//!
//! Before any scheme runs, consecutive points that are the same or nearly so are merged, and a
//! last point equal to the first closes the shape.

mod axis;
pub(crate) mod corners;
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
pub(crate) mod preserve;
mod quadratic;
mod quartic;
pub(crate) mod review;
mod subspline;
mod task;
mod trig;

pub(crate) use axis::Axis;
pub(crate) use cubic::bicubic;
pub use error::FitError;
pub use fitted::Fitted;
pub use interprox::{Interprox, Region};
pub(crate) use interprox::{widest_region, with_exact_points};
pub use method::Method;
pub use options::{Closure, Ends, Merge, Options, Params};
pub(crate) use prepare_curve::distinct_points;
pub(crate) use prepare_surface::followed_lattice;
pub use quadratic::{EndKnots, KnotRule, Quadratic};
pub use quartic::{Estimate, Quartic, QuarticSpline, Rule, Tension};
pub use subspline::Subspline;
pub use trig::{Beta, Trig, TrigBlend, TrigSpline, TrigSurface};

use crate::data::{Grid, Points};
use crate::nurbs::{Curve, Direction, Knots, Surface};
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
    run_surface(SurfaceTask::new(grid, options)?, options)
}

/// Fits from row to row only. Each row of `net` is the control polygon of a curve on `knots`, and
/// the surface passes through those curves.
pub(crate) fn across(
    net: &Grid,
    knots: Knots,
    options: &Options,
) -> Result<Fitted<Surface>, FitError> {
    // With a corner at every column, a scheme fits each column as it is and blends nothing.
    let options = Options { closure_v: Closure::Open, merge: Merge::Auto, ..options.clone() };
    let mut task = SurfaceTask::new(net, &options)?;
    let columns = task.axes[1].count();
    let parameters = (0..columns).map(|column| column as f64).collect();
    task.axes[1] = Axis { parameters, closed: false, corners: (1..columns - 1).collect() };
    let mut fitted = run_surface(task, &options)?;
    fitted.corners -= columns - 2;

    let (wide, kept) = (&fitted.shape, std::mem::take(&mut fitted.kept[1]));
    let mut distinct = 0;
    let picks: Vec<usize> = (0..knots.count())
        .map(|column| {
            distinct +=
                usize::from(distinct + 1 < columns && kept.input_index(distinct + 1) <= column);
            let at = wide.parameters[1][distinct];
            if distinct + 1 == columns {
                wide.size()[1] - 1
            } else {
                wide.knots[1].span(at) - wide.degree()[1]
            }
        })
        .collect();
    let [rows, width] = wide.size();
    let net =
        wide.net.select((0..rows).flat_map(|row| picks.iter().map(move |pick| row * width + pick)));
    let mut surface = Surface::from_parts([wide.knots[0].clone(), knots], net);
    (surface.closed[0], surface.parameters[0]) = (wide.closed[0], wide.parameters[0].clone());
    fitted.shape = surface;
    Ok(fitted)
}

fn run_surface(task: SurfaceTask, options: &Options) -> Result<Fitted<Surface>, FitError> {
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
