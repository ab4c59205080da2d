//! Puts all sections on one knot vector, which gets a knot only where some section needs it. Its
//! size follows the shapes and the tolerance, and not the number of sections.

use super::align::{Aligned, Track};
use crate::data::{Bounds, Point};
use crate::fit::FitError;
use crate::model::ModelError;
use crate::model::refine::halving_share;
use crate::nurbs::{Curve, Interpolation, Knots, Net};
use crate::parallel;

/// Each round halves the spans that fail, so this many reach the precision of a parameter.
const ROUNDS: usize = 36;

/// The error of a span is taken to be at most the greatest of its four samples over this. An error
/// that rises and falls once in a span has a sample within 8% of its peak.
const SAMPLED: f64 = 0.9;

/// Curves on one knot vector.
pub(super) struct Rows {
    pub curves: Vec<Curve>,
    /// An estimate of their greatest distance from their sections, from dense samples.
    pub error: f64,
}

/// A curve for each track, within `tolerance` of the track's points and of its curve.
pub(super) fn on_common_knots(
    Aligned { tracks, creases, .. }: &Aligned,
    degree: usize,
    tolerance: f64,
) -> Result<Rows, ModelError> {
    let least =
        16.0 * Bounds::around(tracks.iter().map(|own| own.section.curve.bounds())).round_off();
    if tolerance < least {
        return Err(FitError::Tolerance { tolerance, least: 4.0 * least }.into());
    }
    let closed = tracks[0].section.closed;
    let seam = closed.then_some(if creases.first() == Some(&0.0) { degree } else { 1 });
    let mut breaks: Vec<f64> = [&[0.0], &creases[..], &[1.0]].concat();
    breaks.dedup();
    let mut knots = Knots::clamped(degree, &breaks, degree)
        .subdivided(|piece| (16.0 * (breaks[piece + 1] - breaks[piece])).ceil() as usize);
    let points = tracks.iter().map(|track| track.section.curve.knots.count()).max().unwrap_or(1);
    let mut resamplers: Vec<Resampler> = tracks.iter().map(Resampler::new).collect();

    // The rows are first held to the sections' own points, which is cheap and finds most knots.
    let (mut round, mut is_thorough) = (0, false);
    loop {
        let (fit, allowed) = (Interpolation::new(&knots, seam), SAMPLED * tolerance);
        let each = (4096 / knots.count().max(points)).max(1);
        let probes = if is_thorough { knots.subdivided(|_| 4).breaks() } else { Vec::new() };
        let rows = parallel::chunks(&mut resamplers, each, |_, run| {
            let row = |own: &mut Resampler| {
                own.row(&knots, &fit, &probes, allowed * halving_share(round))
            };
            run.iter_mut().map(row).collect::<Vec<_>>()
        });
        let rows: Vec<Attempt> = rows.into_iter().flatten().collect();
        let doubtful = || rows.iter().flat_map(|row| row.doubtful.iter().map(move |at| (row, at)));
        let worst = doubtful().max_by(|a, b| a.1.1.total_cmp(&b.1.1));
        let Some((row, &(v, error))) = worst.filter(|(_, (_, error))| *error > allowed) else {
            if !std::mem::replace(&mut is_thorough, true) {
                continue;
            }
            let error = rows.iter().map(|row| row.error).fold(0.0, f64::max) / SAMPLED;
            return Ok(Rows { curves: rows.into_iter().map(|row| row.curve).collect(), error });
        };
        if round == ROUNDS || knots.count() > 4096 + 256 * points {
            let (reached, near) = (1.1 * error / SAMPLED, row.curve.point(v));
            return Err(ModelError::Tolerance { tolerance, reached, near });
        }
        knots = refined(&knots, doubtful().map(|(_, &(v, _))| v));
        round += 1;
    }
}

/// A row on some knots.
struct Attempt {
    curve: Curve,
    /// Its greatest distance from a sample of its section.
    error: f64,
    /// The v and the distance of each sample that is too far off.
    doubtful: Vec<(f64, f64)>,
}

/// One section on its way to the common knots. Most knots stay from one round to the next, so it
/// keeps its samples.
struct Resampler<'a> {
    track: &'a Track,
    /// Its points, and the middles of its own spans, each with nearly its v; ascending.
    own: Vec<(f64, Point)>,
    /// Its points at the sites of the last round, and at that round's probes.
    at_sites: Vec<(f64, Point)>,
    at_probes: Vec<(f64, Point)>,
}

impl<'a> Resampler<'a> {
    fn new(track: &'a Track) -> Self {
        let curve = &track.section.curve;
        let ts = [curve.parameters(), &middles(&curve.knots)].concat();
        let mut own: Vec<(f64, Point)> =
            ts.iter().map(|&t| (track.place(t), curve.point(t))).collect();
        own.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { track, own, at_sites: Vec::new(), at_probes: Vec::new() }
    }

    /// The points at `places`, from `known` where it has them. It then has these.
    fn sample(track: &Track, places: &[f64], known: &mut Vec<(f64, Point)>) -> Vec<Point> {
        let mut next = 0;
        let mut point = |v: f64| {
            if known.get(next).is_none_or(|&(at, _)| at != v) {
                next = known.partition_point(|&(at, _)| at < v);
            }
            let found = known.get(next).filter(|(at, _)| *at == v).map(|&(_, point)| point);
            next += usize::from(found.is_some());
            found.unwrap_or_else(|| track.point(v))
        };
        let points: Vec<Point> = places.iter().map(|&v| point(v)).collect();
        *known = places.iter().copied().zip(points.iter().copied()).collect();
        known.sort_by(|a, b| a.0.total_cmp(&b.0));
        points
    }

    fn row(&mut self, knots: &Knots, fit: &Interpolation, probes: &[f64], doubt: f64) -> Attempt {
        let samples = Self::sample(self.track, &fit.sites, &mut self.at_sites);
        let mut curve = Curve::from_parts(knots.clone(), Net::from(samples).mapped(fit));
        let [first, last] = self.track.section.curve.ends();
        curve.closed = self.track.section.closed;
        if first == last {
            curve.net.points[knots.count() - 1] = curve.net.points[0];
        }
        Self::sample(self.track, probes, &mut self.at_probes);

        let (mut error, mut doubtful) = (0.0_f64, Vec::new());
        for targets in [&self.own, &self.at_probes] {
            let met = curve.points_at(&targets.iter().map(|&(v, _)| v).collect::<Vec<f64>>());
            for (&(v, point), met) in targets.iter().zip(met) {
                let mut own = (point - met).norm();
                if own > doubt {
                    own = distance(&curve, v, point, doubt);
                }
                error = error.max(own);
                doubtful.extend((own > doubt).then_some((v, own)));
            }
        }
        Attempt { curve, error, doubtful }
    }
}

fn middles(knots: &Knots) -> Vec<f64> {
    knots.breaks().windows(2).map(|pair| f64::midpoint(pair[0], pair[1])).collect()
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
        let [start, end] = curve.domain();
        v = if curve.closed { start + (v - start).rem_euclid(end - start) } else { v };
    }
    least
}
