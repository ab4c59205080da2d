//! Any curve or surface as non-rational C² cubics, for strict importers.
//!
//! The result keeps its parameters, its corners and its seams, and still meets each fitted point.

use super::refine::{Refinement, check_tolerance};
use super::ruled::ruled;
use super::sweep::check_room;
use super::{Approximation, ModelError};
use crate::fit::{self, Axis, FitError};
use crate::nurbs::{Curve, Direction, Knots, Surface};

impl Curve {
    /// The curve as non-rational cubics, C² but for corners, within `tolerance` by a proven bound.
    pub fn to_cubics(&self, tolerance: f64) -> Result<Approximation<Self>, ModelError> {
        check_room(self, 2)?;
        let mut strip = ruled(self, self);
        (strip.closed, strip.parameters[1]) = ([false, self.closed], self.parameters.clone());
        let Approximation { shape, bound } = approximate(&strip, [false, true], tolerance)?;
        let shape = Self {
            closed: self.closed,
            parameters: self.parameters.clone(),
            ..shape.side(Direction::U, 0)
        };
        Ok(Approximation { shape, bound })
    }
}

impl Surface {
    /// The surface as non-rational bicubics, C² but for creases, within `tolerance` by a proven
    /// bound.
    pub fn to_cubics(&self, tolerance: f64) -> Result<Approximation<Self>, ModelError> {
        approximate(self, [true; 2], tolerance)
    }
}

fn approximate(
    surface: &Surface,
    free: [bool; 2],
    tolerance: f64,
) -> Result<Approximation<Surface>, ModelError> {
    check_tolerance(tolerance)?;
    let creases = Direction::BOTH.map(|direction| surface.creases(direction));
    let is_strict = |k: usize| {
        let mut multiple =
            surface.knots[k].distinct().filter(|&(_, count)| count == 2 || count == 3);
        let is_crease =
            |knot: f64| creases[k].binary_search_by(|other| other.total_cmp(&knot)).is_ok();
        !free[k] || (surface.degree()[k] == 3 && multiple.all(|(knot, _)| is_crease(knot)))
    };
    if surface.weights().is_none() && is_strict(0) && is_strict(1) {
        return Ok(Approximation { shape: surface.clone(), bound: 0.0 });
    }
    let sharp_seams = Direction::BOTH.map(|direction| surface.has_sharp_seam(direction));
    let build = |knots: &[Knots; 2]| {
        let axes = [0, 1].map(|k| {
            let parameters = knots[k].breaks();
            let corners =
                creases[k].iter().map(|&crease| parameters.partition_point(|&t| t < crease));
            let corners = sharp_seams[k].then_some(0).into_iter().chain(corners).collect();
            Axis { parameters, closed: surface.closed[k], corners }
        });
        let [us, vs] = axes.each_ref().map(|axis| &axis.parameters[..axis.count()]);
        let Surface { knots, net, .. } = fit::bicubic(&axes, &surface.grid(us, vs))?;
        let mut cubic = Surface { knots, net, parameters: surface.parameters.clone(), ..*surface };
        cubic.net.check().map_err(FitError::Overflow)?;
        cubic.tidy(surface.bounds().round_off());
        Ok(cubic)
    };
    let errors = |cubic: &Surface, us: &[f64], vs: &[f64]| {
        cubic.grid(us, vs).iter().zip(surface.grid(us, vs)).map(|(a, b)| (a - b).norm()).collect()
    };
    let degree = |k: usize| match (free[k], surface.weights()) {
        (false, _) => 0,
        (true, Some(_)) => surface.degree()[k] + 3,
        (true, None) => surface.degree()[k].max(3),
    };
    let knots =
        [0, 1].map(|k| first_knots(&surface.knots[k], &surface.parameters[k], surface.closed[k]));
    Refinement {
        original: surface,
        knots,
        degrees: [degree(0), degree(1)],
        weight_power: 1,
        free,
        tolerance,
    }
    .run(build, errors)
}

/// The original's breaks, and the parameters of its points where they are not among them.
fn first_knots(knots: &Knots, parameters: &[f64], closed: bool) -> Knots {
    let [start, end] = knots.domain();
    let is_new = |&t: &f64| {
        let span = knots.span(t);
        (t - knots.values[span]).min(knots.values[span + 1] - t) > 1e-12 * (end - start)
    };
    let mut breaks: Vec<f64> =
        knots.breaks().into_iter().chain(parameters.iter().copied().filter(is_new)).collect();
    breaks.sort_by(f64::total_cmp);
    let parts = if closed && breaks.len() < 5 { 4 } else { 1 };
    Knots::clamped(1, &breaks, 1).subdivided(|_| parts)
}
