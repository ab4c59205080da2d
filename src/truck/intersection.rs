//! A spline on the curve in which two surfaces meet.
//!
//! truck keeps such a curve as the two surfaces and a rough *leader*, and searches both surfaces
//! anew for every point. Here the leader is only the first guess for a cubic spline, whose points
//! are moved onto both surfaces by Newton's method.

use crate::brep::{follow, foot, nearest};
use crate::data::{Bounds, Point};
use crate::nurbs::{Curve, Knots, Surface};
use std::cell::Cell;

/// The spline to about `tolerance`, on the domain 0 to 1; none if the leader has no length.
pub(super) fn intersection(
    surfaces: &[Surface; 2],
    leader: &[Point],
    tolerance: f64,
) -> Option<Curve> {
    let (mut points, mut lengths) = (vec![*leader.first()?], vec![0.0]);
    for &point in leader {
        let step = (point - points[points.len() - 1]).norm();
        if step > tolerance {
            lengths.push(lengths[lengths.len() - 1] + step);
            points.push(point);
        }
    }
    let size = Some(Bounds::of(&points).diagonal()).filter(|&size| size > 0.0)?;
    let guide =
        Curve::from_parts(Knots::clamped(1, &lengths, 1).rescaled([0.0, 1.0]), points.into());

    // The last point, and its parameters on both surfaces, from which the next search starts.
    let last: Cell<Option<(Point, [Point; 2])>> = Cell::new(None);
    let correct = |_, guess: Point| {
        let near = last.get().filter(|(point, _)| (point - guess).norm() < size / 8.0);
        let local = near
            .map(|(_, feet)| onto_both(surfaces, guess, feet))
            .filter(|found| found.2 <= tolerance);
        let (point, feet, _) = local.unwrap_or_else(|| {
            onto_both(
                surfaces,
                guess,
                surfaces.each_ref().map(|surface| nearest(surface, None, guess).0),
            )
        });
        last.set(Some((point, feet)));
        point
    };
    let knots = Knots::clamped(3, &[0.0, 0.25, 0.5, 0.75, 1.0], 1);
    Some(follow(knots, guide, tolerance, correct, |a, b| (a - b).norm()))
}

/// The point near `point` on both tangent planes, again and again; its parameters; and its distance
/// from the farther surface. Where the surfaces touch instead of crossing, the point stays.
fn onto_both(
    surfaces: &[Surface; 2],
    mut point: Point,
    mut feet: [Point; 2],
) -> (Point, [Point; 2], f64) {
    let mut distance = f64::INFINITY;
    for _ in 0..8 {
        feet = [0, 1].map(|k| foot(&surfaces[k], None, point, feet[k]));
        let offsets = [0, 1].map(|k| surfaces[k].point(feet[k].x, feet[k].y) - point);
        let [m, n] = [0, 1].map(|k| surfaces[k].normal(feet[k].x, feet[k].y));
        let (a, b, cosine) = (offsets[0].dot(&m), offsets[1].dot(&n), m.dot(&n));
        distance = offsets[0].norm().max(offsets[1].norm());
        if cosine.abs() > 1.0 - 1e-8
            || a.abs().max(b.abs()) <= 16.0 * f64::EPSILON * point.coords.amax()
        {
            break;
        }
        point += (m * (a - b * cosine) + n * (b - a * cosine)) / (1.0 - cosine * cosine);
    }
    (point, feet, distance)
}
