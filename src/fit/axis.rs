//! One direction of a fit: its parameters, its seam and its corners.

use super::fitted::Kept;
use super::{Closure, FitError, Params};
use crate::data::{Note, Point};
use crate::parallel;

/// The cosine of 135 degrees. A polygon that turns by more has a cusp there, not a bend.
pub(super) const SHARP_COSINE: f64 = -std::f64::consts::FRAC_1_SQRT_2;

/// The parameters of a curve's points, or of a grid's rows or columns.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    /// Strictly increasing. A closed axis has one more, at which it is back at its first point.
    pub parameters: Vec<f64>,
    pub closed: bool,
    /// The points at which the shape is only C⁰, ascending. Never the end of an open axis; on a
    /// closed one, 0 is a sharp seam.
    pub corners: Vec<usize>,
}

impl Axis {
    /// The number of distinct points.
    pub fn count(&self) -> usize {
        self.parameters.len() - usize::from(self.closed)
    }

    /// Whether every point that can be a corner is one.
    pub fn is_polygon(&self) -> bool {
        !self.corners.is_empty()
            && self.corners.len() + 2 == self.parameters.len() + usize::from(self.closed)
    }

    /// Says whether the shape was closed, and how.
    pub(super) fn seam_note(&self, closure: Closure, what: &str) -> Option<Note> {
        let seam = if self.corners.first() == Some(&0) { "sharp" } else { "smooth" };
        let why = if closure == Closure::Auto { ", since it ends where it starts" } else { "" };
        self.closed.then(|| Note::info(format!("closed {what} with a {seam} seam{why}")))
    }
}

/// The parameter of any point of an axis. On a closed one, indices go on past both ends.
pub(super) fn parameter_at(parameters: &[f64], index: isize) -> f64 {
    let count = parameters.len() as isize - 1;
    if (0..=count).contains(&index) {
        return parameters[index as usize];
    }
    let period = parameters[count as usize] - parameters[0];
    parameters[index.rem_euclid(count) as usize] + period * index.div_euclid(count) as f64
}

/// Whether the polygon turns at `at` by an angle whose cosine is below `cosine`. It does not if a
/// side is no longer than `noise`.
#[inline(always)]
pub(super) fn turns(before: Point, at: Point, after: Point, cosine: f64, noise: f64) -> bool {
    let (arriving, leaving) = (at - before, after - at);
    let squares = [arriving.norm_squared(), leaving.norm_squared()];
    squares[0].min(squares[1]) > noise * noise
        && arriving.dot(&leaving) < cosine * (squares[0] * squares[1]).sqrt()
}

/// The step of the parameter over a side of the given squared length.
#[inline(always)]
pub(super) fn step(params: Params, squared_length: f64) -> f64 {
    match params {
        Params::Centripetal => squared_length.sqrt().sqrt(),
        Params::Chord => squared_length.sqrt(),
        Params::Uniform | Params::X => 1.0,
    }
}

/// Turns steps, of which the first is 0, into parameters from 0 to 1.
pub(super) fn accumulate(steps: &mut [f64], kept: &Kept) -> Result<(), FitError> {
    let (mut total, mut least) = (0.0, f64::INFINITY);
    for step in &mut steps[1..] {
        least = if *step < least { *step } else { least };
        total += *step;
        *step = total;
    }
    parallel::chunks(steps, 1 << 16, |_, sums| sums.iter_mut().for_each(|sum| *sum /= total));
    if least > 4.0 * f64::EPSILON * total {
        return Ok(());
    }
    match steps.windows(2).position(|pair| pair[0].partial_cmp(&pair[1]).is_none_or(|o| o.is_ge()))
    {
        Some(index) => Err(FitError::Impossible {
            index: kept.input_index(index),
            why: "the spacing is too fine for the size of the data; drop a point there, or use `params = uniform`",
        }),
        None => Ok(()),
    }
}

/// Parameters that follow given values: the values themselves, or their negatives if they fall.
pub(super) fn following(
    values: impl Iterator<Item = f64>,
    name: &'static str,
    kept: &Kept,
) -> Result<Vec<f64>, FitError> {
    let mut parameters: Vec<f64> = values.collect();
    let sign = if name != "t" && parameters[1] < parameters[0] { -1.0 } else { 1.0 };
    if let Some(index) = parameters.windows(2).position(|pair| sign * pair[1] <= sign * pair[0]) {
        let remedy = match name {
            "t" => "t must rise from each point to the next",
            _ => "sort the points by x and give each x once, or leave out `params = x`",
        };
        let (index, value) = (kept.input_index(index + 1), parameters[index + 1]);
        return Err(FitError::ParameterOrder { name, index, value, remedy });
    }
    parameters.iter_mut().for_each(|value| *value = sign * *value + 0.0);
    Ok(parameters)
}
