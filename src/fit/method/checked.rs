//! Looks at the result of a scheme again where given parameters are crowded.
//!
//! Two points that differ, at parameters that hardly do, force a slope as steep as the parameters
//! are close. The shape then swings far out, and the round-off of its huge control points can make
//! it miss points anywhere. Parameters made from distances shrink with them, and are safe.

use super::scheme::{Profile, Scheme};
use crate::data::{Bounds, Column, Columns, Note, Point};
use crate::fit::task::{CurveTask, SurfaceTask};
use crate::fit::{FitError, Fitted};
use crate::nurbs::{Curve, Knots, Surface};

/// A scheme, with that second look.
pub(in crate::fit) struct Checked<'a>(pub &'a dyn Scheme);

/// A step below this share of the longest is crowded. Above it, round-off stays below the default
/// tolerance by a factor of a million.
const CROWDED: f64 = 1e-4;

/// A shape this many times the size of its data is worth a warning.
const SWING: f64 = 100.0;

impl Checked<'_> {
    pub fn profile(&self) -> Profile {
        self.0.profile()
    }

    pub fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let is_given = task.graph || task.columns.get(Column::T).is_some();
        let parameters = &task.axis.parameters;
        if is_given {
            check_steps(parameters, |step| task.kept.input_index(step))?;
        }
        let mut fitted = self.0.curve(task)?;
        if let Some((_, step)) = is_given.then(|| crowded_step(parameters)).flatten() {
            let curve = &fitted.shape;
            curve.knots.check_spans().map_err(FitError::Overflow)?;
            let met = self.meets(&task.columns).then(|| curve.points_at(parameters));
            let is_met =
                is_within(&met.unwrap_or_default(), &task.points, task.tolerance, &task.bounds);
            let swing = curve.bounds().diagonal() / task.bounds.diagonal();
            fitted.notes.extend(judge(task.kept.input_index(step), is_met, swing)?);
        }
        Ok(fitted)
    }

    pub fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        for (k, axis) in task.axes.iter().enumerate() {
            check_steps(&axis.parameters, |step| {
                task.kept_points.input_index(task.place(k, 0, step))
            })?;
        }
        let mut fitted = self.0.surface(task)?;
        let [us, vs] = task.axes.each_ref().map(|axis| &axis.parameters[..axis.count()]);
        let steps = [(0, us), (1, vs)]
            .map(|(k, all)| crowded_step(all).map(|(share, at)| (share, task.place(k, 0, at))));
        if let Some((_, place)) = steps.into_iter().flatten().min_by(|a, b| a.0.total_cmp(&b.0)) {
            let surface = &fitted.shape;
            surface.knots.iter().try_for_each(Knots::check_spans).map_err(FitError::Overflow)?;
            let met = self.meets(&task.columns).then(|| surface.grid(us, vs));
            let is_met =
                is_within(&met.unwrap_or_default(), &task.points, task.tolerance, &task.bounds);
            let swing = surface.bounds().diagonal() / task.bounds.diagonal();
            fitted.notes.extend(judge(task.kept_points.input_index(place), is_met, swing)?);
        }
        Ok(fitted)
    }

    /// Whether the shape is to meet each point at the task's parameter.
    fn meets(&self, columns: &Columns) -> bool {
        let Profile { interpolates, uniform, .. } = self.profile();
        interpolates && !uniform && columns.get(Column::Approximate).is_none()
    }
}

/// Refuses parameters that could not serve as knots. `point` gives the input point of a step.
fn check_steps(parameters: &[f64], point: impl Fn(usize) -> usize) -> Result<(), FitError> {
    let least = Knots::narrowest_span([parameters[0], parameters[parameters.len() - 1]]);
    let why = "two parameters (t, x or y) are too close to compute with; drop one of the two, or move them apart";
    let step = parameters.windows(2).position(|pair| pair[1] - pair[0] < least);
    step.map_or(Ok(()), |step| Err(FitError::Impossible { index: point(step), why }))
}

/// The shortest step as a share of the longest, and where it starts, if it is crowded.
fn crowded_step(parameters: &[f64]) -> Option<(f64, usize)> {
    let steps = || parameters.windows(2).map(|pair| pair[1] - pair[0]);
    let (least, most) =
        steps().fold((f64::MAX, 0.0_f64), |(least, most), step| (least.min(step), most.max(step)));
    (least < CROWDED * most)
        .then(|| (least / most, steps().position(|step| step == least).unwrap_or(0)))
}

fn is_within(met: &[Point], points: &[Point], tolerance: f64, bounds: &Bounds) -> bool {
    let allowed = tolerance.max(16.0 * bounds.round_off());
    met.iter().zip(points).all(|(met, point)| (met - point).norm() <= allowed)
}

/// Refuses a shape that misses its points, and warns of one that is `swing` times their size.
fn judge(index: usize, is_met: bool, swing: f64) -> Result<Option<Note>, FitError> {
    if !is_met {
        let why = "two parameters (t, x or y) are so close, beside the others, that round-off keeps the shape from meeting its points; drop one of the two, or move them apart";
        return Err(FitError::Impossible { index, why });
    }
    Ok((swing > SWING).then(|| {
        Note::warning(format!(
            "near point {}, two parameters (t, x or y) are so close that the shape swings out to about {swing:.0e} times the size of the data; drop one of the two, or move them apart",
            index + 1
        ))
    }))
}
