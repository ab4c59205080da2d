//! Puts all sections on one knot vector, which gets a knot only where some section needs it. Its
//! size follows the shapes and the tolerance, and not the number of sections.

use super::align::Track;
use super::batches;
use crate::data::Point;
use crate::model::ModelError;
use crate::model::refine::halving_share;
use crate::nurbs::{Curve, Interpolation, Knots, Net};

/// Midway between two points a section is followed to this many times the tolerance. No promise
/// rests on it; it keeps the shape that the scheme gave.
const BETWEEN_POINTS: f64 = 10.0;

const ROUNDS: usize = 36;

/// A curve for each track, all on the same knots, within `tolerance` of the track's points.
pub(super) fn on_common_knots(
    tracks: &[Track],
    degree: usize,
    tolerance: f64,
) -> Result<Vec<Curve>, ModelError> {
    let (closed, corners) = (tracks[0].section.closed, &tracks[0].corners);
    let seam = closed.then_some(if corners.first() == Some(&0.0) { degree } else { 1 });
    let mut breaks: Vec<f64> = [&[0.0], &corners[..], &[1.0]].concat();
    breaks.dedup();
    let mut knots = Knots::clamped(degree, &breaks, degree)
        .subdivided(|piece| (16.0 * (breaks[piece + 1] - breaks[piece])).ceil() as usize);

    let points =
        tracks.iter().map(|track| track.section.curve.parameters().len()).max().unwrap_or(1);
    let targets: Vec<Vec<(f64, Point, f64)>> = batches(tracks.len(), points, |at| {
        let curve = &tracks[at].section.curve;
        let mut ts = curve.knots.breaks();
        ts = ts.windows(2).map(|pair| f64::midpoint(pair[0], pair[1])).collect();
        let all = curve
            .parameters()
            .iter()
            .map(|&t| (t, tolerance))
            .chain(ts.into_iter().map(|t| (t, BETWEEN_POINTS * tolerance)));
        all.map(|(t, allowed)| (tracks[at].place(t), curve.point(t), allowed)).collect()
    });

    let mut round = 0;
    loop {
        let fit = Interpolation::new(&knots, seam);
        let rows = batches(tracks.len(), knots.count(), |at| {
            let samples: Vec<Point> = fit.sites.iter().map(|&v| tracks[at].point(v)).collect();
            let mut row = Curve::from_parts(knots.clone(), Net::from(samples).mapped(&fit));
            row.closed = closed;
            if closed {
                row.net.points[knots.count() - 1] = row.net.points[0];
            }
            let share = halving_share(round);
            let excess = |&(v, point, allowed): &(f64, Point, f64)| {
                (v, distance(&row, v, point, share * allowed) / allowed)
            };
            let doubtful: Vec<(f64, f64)> =
                targets[at].iter().map(excess).filter(|&(_, excess)| excess > share).collect();
            (row, doubtful)
        });
        let doubtful = || {
            rows.iter()
                .flat_map(|(row, places)| places.iter().map(move |&(v, excess)| (row, v, excess)))
        };
        let Some((row, v, excess)) =
            doubtful().max_by(|a, b| a.2.total_cmp(&b.2)).filter(|worst| worst.2 > 1.0)
        else {
            return Ok(rows.into_iter().map(|(row, _)| row).collect());
        };
        round += 1;
        if round == ROUNDS || knots.count() > 4096 + 256 * points {
            return Err(ModelError::Tolerance {
                tolerance,
                reached: 1.1 * excess * tolerance,
                near: row.point(v),
            });
        }
        knots = refined(&knots, doubtful().map(|(_, v, _)| v));
    }
}

/// Halves the spans that hold `places`, and any that would be over twice as wide as a neighbour:
/// the error of a wide span spills into the narrow ones beside it.
fn refined(knots: &Knots, places: impl Iterator<Item = f64>) -> Knots {
    let breaks = knots.breaks();
    let widths: Vec<f64> = breaks.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let mut parts = vec![1; widths.len()];
    for v in places {
        let span = breaks.partition_point(|&at| at <= v).clamp(1, widths.len()) - 1;
        let around = [span + widths.len() - 1, span + 1].map(|other| other % widths.len());
        around
            .into_iter()
            .filter(|&other| widths[other] > 1.5 * widths[span])
            .chain([span])
            .for_each(|span| parts[span] = 2);
    }
    knots.subdivided(|span| parts[span])
}

/// An upper bound on the distance from `point` to the curve, by Newton steps from `v`. It stops
/// as soon as the bound is `enough`.
pub(super) fn distance(curve: &Curve, mut v: f64, point: Point, enough: f64) -> f64 {
    let mut least = f64::INFINITY;
    for _ in 0..4 {
        let [position, velocity] = curve.jet(v);
        let offset = point.coords - position;
        least = least.min(offset.norm());
        if least <= enough {
            break;
        }
        v += offset.dot(&velocity) / velocity.norm_squared().max(f64::MIN_POSITIVE);
        v = if curve.closed { v.rem_euclid(1.0) } else { v };
    }
    least
}
