//! The shape without bending that is nearest to the centres.
//!
//! Such a shape is straight from joint to joint, and constant on a loop with fewer than two. It
//! costs no energy, so the solvers add weak springs towards this one to make their answer unique.

use super::spline::{Spline, Track};
use crate::linalg::{Row, Tridiagonal};

/// The points from each joint up to the next, each with its share of the way there.
fn pieces(track: &Track) -> impl Iterator<Item = impl Iterator<Item = (usize, f64)> + Clone> {
    let joints = &track.joints;
    (0..joints.len() - usize::from(!track.closed)).map(move |piece| {
        let (from, to) = (joints[piece], joints[(piece + 1) % joints.len()]);
        let inverse = 1.0 / track.gap(from, to);
        let (end, past_seam) = if to > from { (to, 0) } else { (track.count, to) };
        let inner = (from + 1..end).chain(0..past_seam);
        inner.map(move |point| (point, track.gap(from, point) * inverse))
    })
}

/// The least-squares fit to `centres`.
pub(super) fn nearest<const W: usize>(track: &Track, centres: &[Row<W>]) -> Spline<W> {
    // Sums of offsets lose nothing far from the origin, and keep a constant exact.
    let (origin, count) = (centres[0], track.joints.len());
    if count < 2 {
        let sum = centres.iter().fold(Row::ZERO, |sum, &centre| sum + (centre - origin));
        let mean = origin + sum * (1.0 / centres.len() as f64);
        return Spline::through(track, track.joints_or_loop(), |_| mean);
    }
    let mut equations = vec![[0.0, 1.0, 0.0]; count];
    let mut shifts = vec![Row::ZERO; count];
    for (piece, points) in pieces(track).enumerate() {
        let next = (piece + 1) % count;
        let [from, to] = [piece, next].map(|joint| centres[track.joints[joint]]);
        let (mut gram, mut sums) = (Row::ZERO, [Row::ZERO; 2]);
        for (point, share) in points {
            let (rest, offset) = (1.0 - share, (centres[point] - from) - (to - from) * share);
            gram += Row([rest * rest, rest * share, share * share]);
            sums = [sums[0] + offset * rest, sums[1] + offset * share];
        }
        equations[piece][1] += gram.0[0];
        (equations[piece][2], equations[next][0]) = (gram.0[1], gram.0[1]);
        equations[next][1] += gram.0[2];
        shifts[piece] += sums[0];
        shifts[next] += sums[1];
    }
    Tridiagonal::new(count, track.closed, |joint| equations[joint]).solve(&mut shifts);
    let shift = |point| shifts[track.joints.partition_point(|&joint| joint < point)];
    Spline::through(track, track.joints.clone(), |point| centres[point] + shift(point))
}

/// A few points, ascending, with weights that give any shape without bending the same sum of
/// squares as all points do. The sum is quadratic along a piece, so three points of it suffice.
pub(super) fn quadrature(track: &Track) -> Vec<(usize, f64)> {
    let count = track.joints.len();
    if count < 2 {
        return vec![(track.joints_or_loop()[0], track.count as f64)];
    }
    let mut rule: Vec<(usize, f64)> = track.joints.iter().map(|&joint| (joint, 1.0)).collect();
    for (piece, points) in pieces(track).enumerate() {
        let powers = |(_, s): (usize, f64)| Row([1.0 - s, s, s * (1.0 - s), s * s * (1.0 - s)]);
        let Row([falling, rising, arch, skew]) =
            points.clone().fold(Row::ZERO, |sum, at| sum + powers(at));
        // The centre of the arch keeps the weights of the joints positive.
        let off_centre = |share: f64| (share - skew / arch).abs();
        let middle = points.min_by(|a, b| off_centre(a.1).total_cmp(&off_centre(b.1)));
        let Some((point, share)) = middle else { continue };
        let weight = arch / (share * (1.0 - share));
        rule[piece].1 += falling - weight * (1.0 - share);
        rule[(piece + 1) % count].1 += rising - weight * share;
        rule.push((point, weight));
    }
    rule.sort_by_key(|&(point, _)| point);
    rule
}
