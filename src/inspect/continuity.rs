//! The continuity that a spline really has, which may be more than its knots promise.

use crate::nurbs::{Curve, Knots};

/// A jump in a derivative counts if it is more than this share of the derivative.
const LEAST_JUMP: f64 = 1e-6;

/// The number of derivatives, up to one less than the degree, that are continuous at every inner
/// knot but the ascending `corners`, and at the seam if that is meant to be smooth. There is none
/// if there is no such joint. `lines` are curves on `knots`, and `noise` their round-off.
pub(super) fn measured<C: std::borrow::Borrow<Curve>>(
    knots: &Knots,
    corners: &[f64],
    smooth_seam: bool,
    noise: f64,
    lines: impl Iterator<Item = C>,
) -> Option<usize> {
    let [start, end] = knots.domain();
    let is_joint = |at: f64| {
        at > start && at < end && corners.binary_search_by(|corner| corner.total_cmp(&at)).is_err()
    };
    // Each joint as the parameters on its two sides, and the order that its knots promise.
    let inner = knots.distinct().filter(|&(at, _)| is_joint(at));
    let inner = inner.map(|(at, count)| ([at.next_down(), at], knots.degree - count));
    let mut joints = smooth_seam.then_some(([end, start], 0)).into_iter().chain(inner).peekable();
    joints.peek()?;

    let mut order = knots.degree - 1;
    let doubtful: Vec<_> = joints.filter(|&(_, promised)| promised < order).collect();
    let least = doubtful.iter().map(|&(_, promised)| promised).min().unwrap_or(order);
    let mut lines = lines;
    while order > least
        && let Some(line) = lines.next()
    {
        for &(sides, promised) in &doubtful {
            let jump = (promised + 1..=order).find(|&k| jumps(line.borrow(), sides, k, noise));
            order = jump.map_or(order, |k| k - 1);
        }
    }
    Some(order)
}

fn jumps(curve: &Curve, sides: [f64; 2], order: usize, noise: f64) -> bool {
    let [before, after] = sides.map(|t| curve.derivative(t, order));
    let gap = (before - after).norm() - LEAST_JUMP * before.norm().max(after.norm());
    // What the round-off of the control points, and of the parameter, does to the derivative.
    let uncertainty = |t: f64| {
        let basis = curve.knots.basis_on::<1>(curve.knots.span(t), t, order);
        let gain: f64 = basis.weights.iter().map(|[weight]| weight.abs()).sum();
        noise * gain + 4.0 * f64::EPSILON * t.abs() * curve.derivative(t, order + 1).norm()
    };
    gap > 0.0 && gap > uncertainty(sides[0]) + uncertainty(sides[1])
}
