//! Bounds on the distance between an edge and a face, or between two curves.
//!
//! Samples can prove a bound on a polynomial. If it has degree n, its size anywhere on an interval
//! is at most √2 times its greatest size at the 2n Chebyshev nodes (Ehlich and Zeller, 1964). So
//! the edge is cut wherever either shape starts a new piece, and each part is sampled like that.
//! A quotient gets a further factor, by which its denominator varies.

use crate::nurbs::{Curve, Net, Surface};
use std::f64::consts::{PI, SQRT_2};

/// A bound on `size` over `range`, where it is the length of a polynomial of `degree`.
pub(crate) fn bound_from_samples(
    [low, high]: [f64; 2],
    degree: usize,
    size: impl Fn(f64) -> f64,
) -> f64 {
    let count = 2 * degree.max(1);
    let node =
        |k: usize| low + (high - low) * (1.0 - (PI * (k as f64 + 0.5) / count as f64).cos()) / 2.0;
    let sizes = (0..count).map(|k| size(node(k)));
    SQRT_2
        * sizes.fold(0.0, |most, size| if size.is_nan() { f64::INFINITY } else { size.max(most) })
}

/// The greatest weight over the least.
pub(crate) fn weight_spread(net: &Net) -> f64 {
    let weights = net.weights.as_deref().unwrap_or(&[1.0]).iter();
    weights.clone().fold(0.0, |a: f64, &b| a.max(b)) / weights.fold(f64::MAX, |a, &b| a.min(b))
}

fn spread_on(curve: &Curve, range: [f64; 2]) -> f64 {
    curve.weights().map_or(1.0, |_| weight_spread(&curve.between(range).net))
}

/// The degree of the numerator of a difference.
fn degree_of_difference([a, b]: [usize; 2], is_rational: bool) -> usize {
    if is_rational { a + b } else { a.max(b) }
}

fn ranges(mut breaks: Vec<f64>) -> Vec<[f64; 2]> {
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    breaks.windows(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// A bound on the distance between two curves at equal shares of their domains.
pub(super) fn between_curves(a: &Curve, b: &Curve) -> f64 {
    let b = &Curve::from_parts(b.knots.rescaled(a.domain()), b.net.clone());
    let is_rational = a.weights().or(b.weights()).is_some();
    let degree = degree_of_difference([a.degree(), b.degree()], is_rational);
    let bound = |range| {
        bound_from_samples(range, degree, |t| (a.point(t) - b.point(t)).norm())
            * spread_on(a, range)
            * spread_on(b, range)
    };
    ranges([a.knots.breaks(), b.knots.breaks()].concat()).into_iter().map(bound).fold(0.0, f64::max)
}

/// A bound on the distance between an edge and the surface along its pcurve.
pub(super) fn from_surface(surface: &Surface, pcurve: &Curve, edge: &Curve) -> f64 {
    let extent = pcurve.bounds().size();
    let power: usize = (0..2).filter(|&k| extent[k] > 0.0).map(|k| surface.degree()[k]).sum();
    let is_rational = surface.weights().or(pcurve.weights()).or(edge.weights()).is_some();
    let degree = degree_of_difference([power * pcurve.degree(), edge.degree()], is_rational);
    let apart = |t: f64| {
        let at = pcurve.point(t);
        (surface.point(at.x, at.y) - edge.point(t)).norm()
    };
    let bound = |range| {
        bound_from_samples(range, degree, apart)
            * spread_on(pcurve, range).powi(power as i32)
            * spread_on(edge, range)
    };
    let breaks = [pieces(surface, pcurve).concat(), edge.knots.breaks()].concat();
    weight_spread(&surface.net) * ranges(breaks).into_iter().map(bound).fold(0.0, f64::max)
}

/// The ranges on which a pcurve is one polynomial piece, within one patch of its surface.
pub(crate) fn pieces(surface: &Surface, pcurve: &Curve) -> Vec<[f64; 2]> {
    let mut breaks = pcurve.knots.breaks();
    let lines = surface.knots.each_ref().map(|knots| knots.breaks());
    for piece in pcurve.beziers() {
        (0..2).for_each(|k| add_crossings(&piece, k, &lines[k], 0, &mut breaks));
    }
    ranges(breaks)
}

/// Adds the parameters at which coordinate `k` of a Bézier curve passes one of the ascending `lines`.
fn add_crossings(piece: &Curve, k: usize, lines: &[f64], depth: usize, found: &mut Vec<f64>) {
    // Each halving flattens a turning point fourfold, so after this many it is lost in round-off.
    const DEEPEST: usize = 26;
    let (bounds, [start, end]) = (piece.bounds(), piece.domain());
    let noise = 4.0 * f64::EPSILON * bounds.min[k].abs().max(bounds.max[k].abs());
    let lines = &lines[lines.partition_point(|&line| line <= bounds.min[k] + noise)..];
    let lines = &lines[..lines.partition_point(|&line| line < bounds.max[k] - noise)];
    let values = || piece.control_points().iter().map(|at| at[k]);
    let middle = f64::midpoint(start, end);
    if values().is_sorted() || values().rev().is_sorted() {
        found.extend(lines.iter().map(|&line| solve_monotone(piece, k, line)));
    } else if !lines.is_empty() && depth < DEEPEST && start < middle && middle < end {
        found.push(middle);
        for half in [[start, middle], [middle, end]] {
            add_crossings(&piece.between(half), k, lines, depth + 1, found);
        }
    }
}

/// Where coordinate `k` of a curve, which does not turn back, has `value`: Newton's method, kept
/// inside a shrinking bracket.
pub(crate) fn solve_monotone(curve: &Curve, k: usize, value: f64) -> f64 {
    let ([mut low, mut high], [from, to]) = (curve.domain(), curve.ends().map(|at| at[k]));
    let mut t = low + (value - from) / (to - from) * (high - low);
    if curve.knots.count() == 2 && curve.weights().is_none() || t <= low || t >= high {
        return t;
    }
    for _ in 0..64 {
        let [at, velocity] = curve.jet(t);
        if (at[k] < value) == (from < to) {
            low = t
        } else {
            high = t
        }
        let next = t - (at[k] - value) / velocity[k];
        if (next - t).abs() <= 4.0 * f64::EPSILON * t.abs() {
            break;
        }
        t = if low < next && next < high { next } else { f64::midpoint(low, high) };
    }
    t
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Point;
    use crate::nurbs::Knots;

    /// Level, but for one narrow bump that a few probes would miss.
    fn bumpy_plate(height: f64) -> Surface {
        let knots = Knots::clamped(3, &(0..=100).map(f64::from).collect::<Vec<_>>(), 1);
        let point = |at: usize| {
            let [i, j] = [at / 103, at % 103];
            Point::new(knots.greville(i), knots.greville(j), height * f64::from(i == 37 && j == 37))
        };
        Surface::from_parts(
            [knots.clone(), knots.clone()],
            (0..103 * 103).map(point).collect::<Vec<_>>().into(),
        )
    }

    #[test]
    fn one_bump_under_a_long_edge_is_bounded_closely() {
        let diagonal = Curve::line(Point::origin(), Point::new(100.0, 100.0, 0.0));
        assert!(from_surface(&bumpy_plate(0.0), &diagonal, &diagonal) < 1e-12);
        // A cubic B-spline peaks at 2/3.
        let bound = from_surface(&bumpy_plate(1.0), &diagonal, &diagonal);
        assert!((4.0 / 9.0..=SQRT_2 * 4.0 / 9.0).contains(&bound), "{bound}");
    }

    #[test]
    fn a_pcurve_is_cut_at_every_knot_line_that_it_passes() {
        let points = [[0.5, 0.5], [9.9, 0.5], [0.5, 0.9]].map(|[x, y]| Point::new(x, y, 0.0));
        let hairpin = Curve::from_parts(Knots::clamped(2, &[0.0, 1.0], 1), points.to_vec().into());
        for [from, to] in pieces(&bumpy_plate(0.0), &hairpin) {
            let [a, b] = [from + 1e-9, to - 1e-9].map(|t| hairpin.point(t).x.floor());
            assert!(a == b || to - from < 1e-6, "{from} to {to}");
        }
    }
}
