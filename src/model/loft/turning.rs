//! Compares the figures of two sections: whether they run the same way, and where one starts on
//! the other.
//!
//! Two figures have unit size, so the sum of the dot products of their points is their *likeness*:
//! 1 if they are the same. Shifting the start of one ring to the greatest likeness gives the least
//! twist. But a blade's sections are one shape, turned. So a turn is also tried for each shift,
//! and taken if it makes the figures far more alike.

use super::section::{Figure, SAMPLES, Section};
use crate::data::Vector;
use crate::linalg::dot;
use nalgebra::{Rotation3, UnitQuaternion};

/// The greatest turn between neighbours that is found unaided: just short of the 45 degrees at
/// which a square could be turning either way.
const GREATEST_TWIST: f64 = 0.76;

/// The greatest turn that is believed because the sections' own starts agree with it: short of the
/// 90 degrees at which an ellipse could be turning either way.
const GREATEST_GIVEN_TWIST: f64 = 1.5;

/// A ring whose normals lean from its radii by less than this, in radians, is too round to show a
/// twist: an ellipse of less than 1.24 to 1. A false twist would pinch it between the sections.
const ROUND: f64 = 0.15;

/// Whether a section runs against the one before.
pub(super) fn runs_against(before: &Section, section: &Section) -> bool {
    // An airfoil that is open at its trailing edge has a sense of rotation as a ring has.
    let is_ring = |own: &Section| own.gap() < 0.05 * own.length && own.figure.fullness > 0.05;
    let (first, second) = (&before.figure, &section.figure);
    if !(before.closed || section.closed || is_ring(before) && is_ring(section)) {
        let pairs = first.points.iter().zip(second.points.iter().zip(second.points.iter().rev()));
        let gain: f64 =
            pairs.map(|(own, (forwards, backwards))| own.dot(&(forwards - backwards))).sum();
        // A section that retraces itself, as at a ship's stem, has no direction to follow.
        return gain < -1e-6;
    }
    // Planes that differ much are compared by how they face the way from one to the other.
    let (agreement, travel) = (first.normal.dot(&second.normal), second.centre - first.centre);
    let facing = first.normal.dot(&travel) * second.normal.dot(&travel);
    if agreement.abs() > 0.7 || facing == 0.0 { agreement < 0.0 } else { facing < 0.0 }
}

/// The least rotation that takes the plane of one ring to that of the next.
pub(super) fn tilt(before: &Figure, figure: &Figure) -> Rotation3<f64> {
    // Unlike the matrix's own constructor, this one bears a cosine that round-off puts above 1.
    UnitQuaternion::rotation_between(&before.normal, &figure.normal).unwrap_or_default().into()
}

/// The share of the ring `figure` that corresponds to the start of the ring `before`.
pub(super) fn best_shift(before: &Figure, figure: &Figure) -> f64 {
    let tilt = tilt(before, figure);
    let own: Vec<Vector> = before.points.iter().map(|point| tilt * point).collect();
    let twice = figure.points.repeat(2);
    let likeness = |points: &[Vector], shift: usize| {
        dot(bytemuck::cast_slice(points), bytemuck::cast_slice(&twice[shift..][..SAMPLES]))
    };
    let plain: Vec<f64> = (0..SAMPLES).map(|shift| likeness(&own, shift)).collect();
    let least_twist = peak(&plain).0;
    if lean(before).min(lean(figure)) < ROUND {
        return least_twist;
    }
    // The likeness after the best turn in the ring's plane, where that turn is allowed.
    let turned: Vec<Vector> = own.iter().map(|point| figure.normal.cross(point)).collect();
    let twisted = |shift: usize, most: f64| {
        let sideways = likeness(&turned, shift);
        if sideways.atan2(plain[shift]).abs() < most { plain[shift].hypot(sideways) } else { -1.0 }
    };
    let all: Vec<f64> = (0..SAMPLES).map(|shift| twisted(shift, GREATEST_TWIST)).collect();
    let unlike =
        1.0 - all[(least_twist * SAMPLES as f64).round().rem_euclid(SAMPLES as f64) as usize];
    let is_clear = |likeness: f64| unlike > 1e-6 && 1.0 - likeness < 0.25 * unlike;
    let (same_shape, found) = peak(&all);
    let given = twisted(0, GREATEST_GIVEN_TWIST);
    // A start that is given wins only over a turn that the limit has cut short.
    if all[0] < 0.0 && is_clear(given) && 1.0 - given < 0.25 * (1.0 - found - 1e-4) {
        0.0
    } else if is_clear(found) {
        same_shape
    } else {
        least_twist
    }
}

/// The typical angle between a ring's normal and its radius.
fn lean(figure: &Figure) -> f64 {
    let square = |at: usize| {
        let [from, to] = [at, (at + 1) % SAMPLES].map(|at| figure.points[at]);
        let (side, radius) = (to - from, to + from);
        side.dot(&radius).powi(2) / (side.norm_squared() * radius.norm_squared()).max(1e-300)
    };
    ((0..SAMPLES).map(square).sum::<f64>() / SAMPLES as f64).sqrt()
}

/// The share at which cyclic values peak, by a parabola through the best three, and their best.
fn peak(values: &[f64]) -> (f64, f64) {
    let best = (0..SAMPLES).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0);
    let [left, middle, right] = [SAMPLES - 1, 0, 1].map(|step| values[(best + step) % SAMPLES]);
    let bend = 2.0 * middle - left - right;
    let nudge =
        if bend > 0.0 && left.min(right) > -1.0 { (right - left) / (2.0 * bend) } else { 0.0 };
    ((best as f64 + nudge) / SAMPLES as f64, middle + nudge * (right - left) / 4.0)
}
