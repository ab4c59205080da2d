//! From a list of points and options to the task that a scheme is handed.

use super::axis::{self, Axis, SHARP_COSINE, turns};
use super::corners::{Polygon, ROUNDING, Sharpness};
use super::interprox::widest_region;
use super::merge::Merged;
use super::task::CurveTask;
use super::{Closure, FitError, Merge, Options, Params};
use crate::data::{Column, Note, Point, Points, Vector};
use crate::{buffer, parallel};
use std::borrow::Cow;

impl<'a> CurveTask<'a> {
    pub fn new(input: &'a Points, options: &Options) -> Result<Self, FitError> {
        options.check()?;
        let profile = options.method.scheme().profile();
        let mut notes = profile.admit(options, input.named_columns())?;
        for (option, closure) in [("closed-u", options.closure_u), ("closed-v", options.closure_v)]
        {
            if closure != Closure::Auto {
                return Err(FitError::NotApplicable {
                    option,
                    to: "a curve, which takes `closed`",
                });
            }
        }
        let given = input.column(Column::T).filter(|_| !profile.uniform);
        let params = match profile.uniform {
            true => Params::Uniform,
            false => options.params.unwrap_or(Params::Centripetal),
        };
        let graph = params == Params::X && given.is_none();
        if graph && options.closure == Closure::Closed {
            return Err(FitError::NotApplicable {
                option: "closed",
                to: "y(x), which `params = x` fits",
            });
        }

        let (all, bounds) = (input.points(), input.bounds());
        let mut survey = Survey::of(all, params, options.merge.reach(&bounds));
        let closure = if graph { Closure::Open } else { options.closure };
        let merged = merge(input, given, graph, survey.any_near, closure, options.merge)?;
        notes.extend(merged.note("point"));
        let points = match &merged.kept.0 {
            Some(kept) => kept[..merged.count].iter().map(|&index| all[index]).collect(),
            None => Cow::Borrowed(&all[..merged.count]),
        };
        let mut columns = Cow::Borrowed(input.named_columns());
        if !merged.is_whole() && columns.present().next().is_some() {
            let targets = merged.targets();
            columns = Cow::Owned(columns.merged(merged.count, |index| targets[index]));
        }
        if merged.kept.0.is_some() {
            survey = Survey::of(&points, params, 0.0);
        }

        let parameters = match given {
            Some(given) => given_parameters(given, &merged)?,
            None if graph => {
                axis::following(points.iter().map(|point| point.x), "x", &merged.kept)?
            }
            None => {
                let mut steps = std::mem::take(&mut survey.steps);
                steps.truncate(merged.count);
                if merged.closed {
                    steps.push(axis::step(
                        params,
                        (points[0] - points[merged.count - 1]).norm_squared(),
                    ));
                }
                axis::accumulate(&mut steps, &merged.kept)?;
                steps
            }
        };
        let mut task = Self {
            points,
            columns,
            axis: Axis { parameters, closed: merged.closed, corners: Vec::new() },
            ends: options.ends.unwrap_or_default(),
            tangents: [None; 2],
            graph,
            planar: input.is_planar(),
            bounds,
            tolerance: options.tolerance_for(&bounds)?,
            kept: merged.kept,
            notes,
        };
        task.find_corners(options, input)?;
        task.notes.extend(task.axis.seam_note(closure, "the curve"));
        if survey.any_sharp && profile.interpolates && !graph && options.corners.is_none() {
            task.hint_at_corners();
        }
        task.set_tangents(options)?;
        Ok(task)
    }

    fn turns_at(&self, index: usize, cosine: f64) -> bool {
        let count = self.points.len();
        let [before, after] = [index + count - 1, index + 1].map(|at| self.points[at % count]);
        turns(before, self.points[index], after, cosine, 0.0)
    }

    /// The points that have a neighbour on each side.
    fn inner(&self) -> std::ops::Range<usize> {
        let skip = usize::from(!self.axis.closed);
        skip..self.points.len() - skip
    }

    fn find_corners(&mut self, options: &Options, input: &Points) -> Result<(), FitError> {
        let (cosine, marked) = (options.corner_cosine()?, self.columns.get(Column::Corner));
        let found = options.find_corners.then(|| {
            let polygon = Polygon { points: &self.points, closed: self.axis.closed };
            polygon.sharpness((ROUNDING * polygon.size()).max(widest_region(input, options)))
        });
        let is_corner = |&index: &usize| {
            marked.is_some_and(|marked| marked[index] != 0.0)
                || cosine.is_some_and(|cosine| self.turns_at(index, cosine))
                || found.as_ref().is_some_and(|found| found[index] >= Sharpness::Likely)
        };
        if cosine.is_some() || marked.is_some() || found.is_some() {
            self.axis.corners = self.inner().filter(is_corner).collect();
        }
        let guessed = self.axis.closed && options.closure == Closure::Auto;
        let sharp = guessed && (input.has_sharp_seam() || self.turns_at(0, SHARP_COSINE));
        if sharp && self.axis.corners.first() != Some(&0) {
            self.axis.corners.insert(0, 0);
        }
        Ok(())
    }

    fn hint_at_corners(&mut self) {
        // Points that nearly coincide turn any way, and have a warning of their own.
        let twins: Vec<usize> =
            Polygon { points: &self.points, closed: self.axis.closed }.twins().collect();
        let is_twin = |index: usize| {
            [index, (index + 1) % self.points.len()]
                .iter()
                .any(|at| twins.binary_search(at).is_ok())
        };
        let rounded = |index: &usize| {
            self.turns_at(*index, SHARP_COSINE)
                && !is_twin(*index)
                && self.axis.corners.binary_search(index).is_err()
        };
        if let Some(index) = self.inner().find(rounded) {
            self.notes.push(Note::warning(format!(
                "the points turn very sharply at point {}; if that is a corner, keep it with `corners = 120`",
                self.kept.input_index(index) + 1
            )));
        }
    }

    /// Gives each direction the speed of the side next to it, or in y(x) the speed of x.
    fn set_tangents(&mut self, options: &Options) -> Result<(), FitError> {
        let given =
            [("start-tangent", options.start_tangent), ("end-tangent", options.end_tangent)];
        for (end, (option, direction)) in given.into_iter().enumerate() {
            let Some(direction) = direction else { continue };
            if self.axis.closed && self.axis.corners.first() != Some(&0) {
                return Err(FitError::NotApplicable {
                    option,
                    to: "a smooth loop (`open` opens it)",
                });
            }
            let first = end * (self.axis.parameters.len() - 2);
            let side = self.points[(first + 1) % self.points.len()] - self.points[first];
            let velocity = side / (self.axis.parameters[first + 1] - self.axis.parameters[first]);
            let (size, allowed) = match self.graph {
                true => (
                    direction.x / velocity.x,
                    "a direction whose x runs the same way as the points",
                ),
                false => {
                    (direction.norm() / velocity.norm(), "a finite direction that is not zero")
                }
            };
            let tangent: Vector = direction / size;
            if size <= 0.0 || !size.is_finite() || !tangent.norm().is_finite() {
                return Err(FitError::OutOfRange { option, value: direction.x, allowed });
            }
            self.tangents[end] = Some(tangent);
        }
        Ok(())
    }
}

fn merge(
    input: &Points,
    given: Option<&[f64]>,
    graph: bool,
    any_near: bool,
    closure: Closure,
    rule: Merge,
) -> Result<Merged, FitError> {
    let (points, bounds) = (input.points(), input.bounds());
    let distance = |a: usize, b: usize| {
        let gap = points[a] - points[b];
        match given {
            // A pause: the same place at another time.
            Some(t) if a + 1 == b && t[a] != t[b] => f64::INFINITY,
            // In y(x) the axes have different units, so x is measured against its own range.
            None if graph => gap.norm().max(gap.x.abs() / bounds.size().x * bounds.diagonal()),
            _ => gap.norm(),
        }
    };
    Merged::new(points.len(), distance, any_near, &bounds, closure, rule)
}

/// The indices of the points that are left after merging, were the curve open.
pub(crate) fn distinct_points(input: &Points, options: &Options) -> Result<Vec<usize>, FitError> {
    let given = input.column(Column::T).filter(|_| !options.method.scheme().profile().uniform);
    let graph = options.is_graph() && given.is_none();
    let merged = merge(input, given, graph, true, Closure::Open, options.merge)?;
    Ok((0..merged.count).map(|distinct| merged.kept.input_index(distinct)).collect())
}

/// The `t` column. A loop that does not repeat its first point closes over a mean step.
fn given_parameters(given: &[f64], merged: &Merged) -> Result<Vec<f64>, FitError> {
    let indices =
        (0..merged.count).map(|index| merged.kept.input_index(index)).chain(merged.repeat);
    let mut parameters = axis::following(indices.map(|index| given[index]), "t", &merged.kept)?;
    if merged.closed && merged.repeat.is_none() {
        let last = parameters[merged.count - 1];
        parameters.push(last + (last - parameters[0]) / (merged.count - 1) as f64);
    }
    Ok(parameters)
}

/// What one pass over the sides of the polygon finds.
struct Survey {
    /// The parameter step that leads to each point.
    steps: Vec<f64>,
    any_near: bool,
    any_sharp: bool,
}

impl Survey {
    fn of(points: &[Point], params: Params, near: f64) -> Self {
        // One spare place, for the side that closes a loop.
        let mut steps = buffer::zeroed(points.len() + 1);
        steps.pop();
        let found = parallel::chunks(&mut steps[1..], 1 << 15, |first, steps| {
            survey_sides(&points[first..], params, near, steps)
        });
        let [any_near, any_sharp] = [0, 1].map(|k| found.iter().any(|flags| flags[k]));
        Self { steps, any_near, any_sharp }
    }
}

/// Fills in the steps, and says whether any side is short and whether any turn is sharp.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn survey_sides(points: &[Point], params: Params, near: f64, steps: &mut [f64]) -> [bool; 2] {
    let (mut any_near, mut any_sharp) = (false, false);
    let rows = crate::linalg::rows(points);
    let mut leaving = rows[1] - rows[0];
    let mut square = leaving.dot(leaving);
    for (index, step) in steps.iter_mut().enumerate() {
        let arriving = leaving;
        *step = square;
        any_near |= square <= near * near;
        leaving = rows.get(index + 2).map_or(arriving, |&after| after - rows[index + 1]);
        square = leaving.dot(leaving);
        let dot = arriving.dot(leaving);
        if dot < 0.0 {
            any_sharp |= dot * dot > SHARP_COSINE * SHARP_COSINE * *step * square;
        }
    }
    steps.iter_mut().for_each(|step| *step = axis::step(params, *step));
    [any_near, any_sharp]
}
