//! From points and curves on a surface back to its parameters.
//!
//! Parameters are points (u, v, 0). With a `side`, they stay on that side of the surface.

use super::{Side, follow};
use crate::data::{Point, Vector};
use crate::nurbs::{Curve, Knots, Surface};

/// The parameters near `start` at which the surface comes nearest to `target`: Gauss-Newton steps,
/// each halved until it gains. At a pole the parameter that does not matter stays as it was.
pub(crate) fn foot(surface: &Surface, side: Option<Side>, target: Point, start: Point) -> Point {
    let domain = surface.domain();
    let inside =
        |at: Vector| Point::new(surface.knots[0].clamp(at.x), surface.knots[1].clamp(at.y), 0.0);
    let is_free = |k: usize| side.is_none_or(|side| side.running() == k);
    let widths = [0, 1].map(|k| if is_free(k) { domain[k][1] - domain[k][0] } else { 0.0 });
    let mut at = inside(side.map_or(start, |side| side.at(surface, start[side.running()])).coords);
    for _ in 0..32 {
        let [[point, along], [across, _]] = surface.jet(at.x, at.y);
        let (a, b, miss) = (across * widths[0], along * widths[1], target.coords - point);
        let damping = 1e-13 * (a.norm_squared() + b.norm_squared());
        let (e, f, g) = (a.norm_squared() + damping, a.dot(&b), b.norm_squared() + damping);
        let (p, q) = (a.dot(&miss), b.dot(&miss));
        let step = Vector::new((g * p - f * q) * widths[0], (e * q - f * p) * widths[1], 0.0)
            / (e * g - f * f);
        let steps = std::iter::successors(Some(step), |step| Some(step / 2.0)).take(8);
        let gains = |next: &Point| (surface.point(next.x, next.y) - target).norm() < miss.norm();
        let finite = steps.filter(|step| step.sum().is_finite());
        match finite.map(|step| inside(at.coords + step)).find(gains) {
            Some(next) => at = next,
            None => break,
        }
    }
    at
}

/// The parameters at which the surface comes nearest to `target`, and the distance. It costs a
/// pass over the whole surface.
pub(crate) fn nearest(surface: &Surface, side: Option<Side>, target: Point) -> (Point, f64) {
    let start = match side {
        Some(side) => {
            side.curve(surface).closest_point(target).map(|found| side.at(surface, found.parameter))
        }
        None => surface
            .closest_point(target)
            .map(|found| Point::new(found.parameter[0], found.parameter[1], 0.0)),
    };
    let at = foot(surface, side, target, start.unwrap_or_default());
    (at, (surface.point(at.x, at.y) - target).norm())
}

/// The pcurve of an edge, to about `tolerance`; none if the edge strays more than `reach` from
/// the surface or the side.
pub(super) fn pcurve(
    surface: &Surface,
    side: Option<Side>,
    edge: &Curve,
    tolerance: f64,
    reach: f64,
) -> Option<Curve> {
    let lift = |at: Point| surface.point(at.x, at.y);
    let parts = (64 / edge.knots.count()).max(4);
    let ts = edge.knots.subdivided(|_| parts).breaks();
    // The march starts in the middle, since an end may be at a pole.
    let middle = ts.len() / 2;
    let (start, distance) = nearest(surface, side, edge.point(ts[middle]));
    if distance > reach {
        return None;
    }
    let mut feet = vec![start; ts.len()];
    let forwards = (middle + 1..ts.len()).map(|at| (at, at - 1));
    for (index, before) in forwards.chain((0..middle).rev().map(|at| (at, at + 1))) {
        let target = edge.point(ts[index]);
        let is_near = |at: &Point| (lift(*at) - target).norm() <= reach;
        feet[index] = Some(foot(surface, side, target, feet[before]))
            .filter(is_near)
            .or_else(|| Some(nearest(surface, side, target).0).filter(is_near))?;
    }
    let guide = Curve::from_parts(Knots::clamped(1, &ts, 1), feet.into());
    let correct = |t: f64, guess: Point| foot(surface, side, edge.point(t), guess);
    let distance = |a: Point, b: Point| (lift(a) - lift(b)).norm();
    let pcurve = follow(cubic_knots(&edge.knots), guide, tolerance, correct, distance);
    let Some(side) = side else { return Some(pcurve) };
    Some(
        pcurve
            .moved(|at| side.at(surface, surface.knots[side.running()].clamp(at[side.running()]))),
    )
}

/// Cubic knots on the same breaks that are nowhere smoother than `knots`.
fn cubic_knots(knots: &Knots) -> Knots {
    let runs = knots.distinct().flat_map(|(knot, count)| {
        std::iter::repeat_n(knot, (count + 3).saturating_sub(knots.degree).max(1))
    });
    Knots { degree: 3, values: runs.collect() }
}
