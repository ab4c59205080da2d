//! Adds knots until an approximation is within its tolerance.
//!
//! Samples can prove a bound on a polynomial. If it has degree n, its size anywhere on a span is at
//! most √2 times its greatest size at the 2n Chebyshev nodes of that span (Ehlich and Zeller, 1964).

use super::{Approximation, ModelError};
use crate::fit::FitError;
use crate::nurbs::{Knots, Surface};
use crate::{memory, parallel};
use std::f64::consts::{PI, SQRT_2};

/// The most control points of an approximation, beyond four times those of its original.
const LARGEST_NET: usize = 1 << 22;

/// The peak memory of a round, for each control point.
const BYTES: f64 = 240.0;

/// Each round halves the spans that fail, so this many reach the precision of a parameter.
const ROUNDS: usize = 44;

pub(super) struct Refinement<'a> {
    /// The shape that is approximated or offset, which locates a failure.
    pub original: &'a Surface,
    /// The first knots to try. They hold every break of the original.
    pub knots: [Knots; 2],
    /// The degree in each direction of the error, once its denominator is cleared.
    pub degrees: [usize; 2],
    /// The power of the original's weight function in that denominator.
    pub weight_power: i32,
    /// Whether each direction may get more knots.
    pub free: [bool; 2],
    pub tolerance: f64,
}

/// The share of the tolerance above which a span is halved in a round. Halving a span can push its
/// neighbours just over the tolerance, and so on along the whole shape, one span a round; so later
/// rounds also take the spans that nearly fail.
pub(super) fn halving_share(round: usize) -> f64 {
    0.5_f64.powi((round / 3).min(3) as i32)
}

/// Refuses a tolerance that is negative or NaN, also where the result would be exact.
pub(super) fn check_tolerance(tolerance: f64) -> Result<(), ModelError> {
    Ok(FitError::check("tolerance", tolerance, 0.0..=f64::INFINITY, "a distance above 0")?)
}

/// The Chebyshev nodes of each span, `count` to a span.
pub(super) fn nodes(knots: &Knots, count: usize) -> Vec<f64> {
    let shares: Vec<f64> =
        (0..count).map(|k| (1.0 - (PI * (k as f64 + 0.5) / count as f64).cos()) / 2.0).collect();
    let on_span = |span: usize| {
        let (low, high) = (knots.values[span], knots.values[span + 1]);
        shares.iter().map(move |share| low + share * (high - low))
    };
    knots.spans().flat_map(on_span).collect()
}

impl Refinement<'_> {
    /// `build` approximates on given knots. `errors` gives the size of its error at each pair of
    /// some us and vs, a row for each u.
    pub fn run<T: Sync>(
        mut self,
        build: impl Fn(&[Knots; 2]) -> Result<T, ModelError>,
        errors: impl Fn(&T, &[f64], &[f64]) -> Vec<f64> + Sync,
    ) -> Result<Approximation<T>, ModelError> {
        ModelError::check_length("tolerance", self.tolerance)?;
        let counts = self.degrees.map(|degree| (2 * degree).max(1));
        let weights = self.original.weights().unwrap_or(&[1.0]).iter();
        let spread = weights.clone().fold(0.0, |a: f64, &b| a.max(b))
            / weights.fold(f64::MAX, |a, &b| a.min(b));
        let norming: f64 =
            self.degrees.map(|degree| if degree > 0 { SQRT_2 } else { 1.0 }).iter().product();
        let factor = norming * spread.powi(self.weight_power);
        let (largest, noise) = (
            LARGEST_NET + 4 * self.knots[0].count() * self.knots[1].count(),
            self.original.bounds().round_off(),
        );

        let (mut round, mut history) = (0, Vec::new());
        loop {
            let needed = BYTES * (self.knots[0].count() * self.knots[1].count()) as f64;
            memory::check(
                needed,
                "the approximation",
                "give a larger `tolerance`, or thin the points",
            )
            .map_err(FitError::from)?;
            let shape = build(&self.knots)?;
            let [us, vs] = [0, 1].map(|k| nodes(&self.knots[k], counts[k]));
            let spans = [us.len() / counts[0], vs.len() / counts[1]];
            let blocks = |k: usize, size: usize| {
                (0..spans[k]).step_by(size).map(move |first| first..spans[k].min(first + size))
            };
            let rows_a_block = (128 / spans[1]).max(8);
            let verdicts = parallel::map(
                blocks(0, rows_a_block)
                    .flat_map(|rows| blocks(1, 128).map(move |columns| [rows.clone(), columns])),
                |block| {
                    let [us, vs] = [(&us, 0), (&vs, 1)]
                        .map(|(all, k)| &all[block[k].start * counts[k]..block[k].end * counts[k]]);
                    let sizes = errors(&shape, us, vs);
                    let mut verdict = Verdict::default();
                    for (row, column) in (0..block[0].len())
                        .flat_map(|row| (0..block[1].len()).map(move |column| (row, column)))
                    {
                        let first = [row * counts[0], column * counts[1]];
                        let size = |i: usize, j: usize| {
                            factor * sizes[(first[0] + i) * vs.len() + first[1] + j]
                        };
                        let span = [block[0].start + row, block[1].start + column];
                        verdict.judge(
                            self.tolerance * halving_share(round),
                            self.free,
                            counts,
                            size,
                            span,
                            [us[first[0]], vs[first[1]]],
                        );
                    }
                    verdict
                },
            );
            let worst =
                verdicts.iter().map(|verdict| verdict.worst).max_by(|a, b| a.0.total_cmp(&b.0));
            let (bound, [u, v]) = worst.unwrap_or_default();
            if bound <= self.tolerance {
                return Ok(Approximation { shape, bound });
            }
            for (k, count) in spans.into_iter().enumerate() {
                let mut parts = vec![1; count];
                verdicts
                    .iter()
                    .flat_map(|verdict| &verdict.halve[k])
                    .for_each(|&span| parts[span] = 2);
                self.knots[k] = self.knots[k].subdivided(|span| parts[span]);
            }
            round += 1;
            let size = self.knots[0].count() * self.knots[1].count();
            // No number of knots gets below round-off, so a few rounds only show what to ask for.
            let is_hopeless = round > 2 && self.tolerance < noise / 16.0;
            history.push((spans[0] * spans[1], bound));
            let is_stuck = is_stuck(&history, self.tolerance, largest);
            if round == ROUNDS || is_stuck || bound <= noise || size > largest || is_hopeless {
                // The error falls with the fourth power of the spans, down to round-off.
                let directions = self.free.iter().filter(|&&free| free).count() as f64;
                let forecast = bound * (64.0 * size as f64 / largest as f64).powf(4.0 / directions);
                let reachable =
                    if is_hopeless { forecast.min(bound).max(factor * noise) } else { bound };
                return Err(ModelError::Tolerance {
                    tolerance: self.tolerance,
                    reached: 1.1 * reachable,
                    near: self.original.point(u, v),
                });
            }
        }
    }
}

/// Whether refining further is of no use, by the patches and the bound of each round so far. It is
/// so if the last 64-fold growth did not halve the bound, or if at that rate the largest net would
/// still be far from the tolerance. Less growth than that can pass before rough data converges.
fn is_stuck(history: &[(usize, f64)], tolerance: f64, largest: usize) -> bool {
    let Some(&(size, bound)) = history.last().filter(|(size, _)| *size >= 1024) else {
        return false;
    };
    history.iter().rfind(|(earlier, _)| 64 * earlier <= size).is_some_and(|&(_, earlier)| {
        let (gain, growths) = (earlier / bound, (largest as f64 / size as f64).log(64.0));
        gain < 2.0 && size >= 16_384 || bound / gain.max(1.0).powf(growths + 1.0) > 1e6 * tolerance
    })
}

#[derive(Default)]
struct Verdict {
    /// The greatest bound, and parameters near it.
    worst: (f64, [f64; 2]),
    /// The spans to halve, in each direction.
    halve: [Vec<usize>; 2],
}

impl Verdict {
    /// A patch above the threshold is halved in each direction along which its error varies much.
    fn judge(
        &mut self,
        threshold: f64,
        free: [bool; 2],
        counts: [usize; 2],
        size: impl Fn(usize, usize) -> f64,
        span: [usize; 2],
        at: [f64; 2],
    ) {
        let all = (0..counts[0]).flat_map(|i| (0..counts[1]).map(move |j| (i, j)));
        let bound = all
            .clone()
            .map(|(i, j)| size(i, j))
            .fold(0.0, |most, size| if size.is_nan() { f64::MAX } else { size.max(most) });
        if bound > self.worst.0 {
            self.worst = (bound, at);
        }
        if bound > threshold {
            let change = |k: usize| {
                let from_first =
                    |(i, j)| (size(i, j) - if k == 0 { size(0, j) } else { size(i, 0) }).abs();
                if free[k] { all.clone().map(from_first).fold(0.0, f64::max) } else { 0.0 }
            };
            let changes = [change(0), change(1)];
            (0..2)
                .filter(|&k| free[k] && 3.0 * changes[k] >= changes[1 - k])
                .for_each(|k| self.halve[k].push(span[k]));
        }
    }
}
