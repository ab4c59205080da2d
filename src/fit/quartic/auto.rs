//! Chooses the tensions that bring the curve nearest to its polygon.
//!
//! Under the midpoint rule the curve is linear in the tensions, so the integral of its squared
//! distance from the polygon is a quadratic in them, to be minimised over a box. A tension's effect
//! decays fast, which makes that quadratic banded and lets a long curve be cut into blocks.

use super::bulge::changes_of_slope;
use crate::data::Point;
use crate::fit::axis::Axis;
use crate::fit::linear::Piece;
use crate::fit::moments::Moments;
use crate::fit::{Ends, FitError};
use crate::linalg::Row;
use crate::parallel;

const HIGHEST: f64 = 20.0;

/// Tensions this far apart are taken as independent; on even knots they share 0.27¹¹ = 6e-7.
const REACH: usize = 11;
const PROBES: usize = 2 * REACH + 2;

/// The tensions of one block, and the points added at each of its ends.
const BLOCK: usize = 1024;
const MARGIN: usize = 32;

/// A fixed count keeps the result a continuous function of the data. The objective is then within
/// 1/STEPS² of its optimum, in the usual measure for accelerated gradients.
const STEPS: usize = 400;

/// One tension for each point of the axis, shared by `lines` polygons. `point(line, index)` gives
/// their points.
pub(super) fn tensions(
    axis: &Axis,
    lines: usize,
    point: impl Fn(usize, usize) -> Point + Sync,
) -> Result<Vec<f64>, FitError> {
    let mut all = vec![1.0; axis.count()];
    axis.for_pieces([None; 2], |piece| {
        let count = piece.count();
        let blocks = parallel::ranges(count, BLOCK, |own| {
            // A loop is unrolled; an open piece has no margin at its ends.
            let (mut first, mut end) =
                (own.start as isize - MARGIN as isize, (own.end + MARGIN) as isize);
            if !piece.closed {
                (first, end) = (first.max(0), end.min(count as isize));
            }
            let parameters: Vec<f64> = (first..end).map(|at| piece.parameter(at)).collect();
            let on_axis = |at: isize| piece.on_axis(at.rem_euclid(count as isize) as usize);
            let polygons = (0..lines)
                .map(|line| (first..end).map(|at| Row(point(line, on_axis(at)).into())).collect());
            let block = Piece { parameters: &parameters, closed: false, ..*piece };
            let chosen = Objective::new(&Moments::new(&block, Ends::Natural), polygons).minimise();
            chosen[(own.start as isize - first) as usize..][..own.len()].to_vec()
        });
        blocks
            .concat()
            .into_iter()
            .enumerate()
            .for_each(|(at, tension)| all[piece.on_axis(at)] = tension);
        Ok(())
    })?;
    Ok(all)
}

/// The gradient of the objective is `linear` + `diagonals` times the tensions.
struct Objective {
    /// Entry `[REACH + d][i]` couples tension i with tension i + d.
    diagonals: Vec<Vec<f64>>,
    linear: Vec<f64>,
}

impl Objective {
    fn new(system: &Moments, polygons: impl Iterator<Item = Vec<Row<3>>>) -> Self {
        let count = system.steps.len() + 1;
        let mut diagonals = vec![vec![0.0; count]; 2 * REACH + 1];
        let mut linear = vec![0.0; count];
        let pairs = || {
            (0..count).flat_map(|i| {
                (i.saturating_sub(REACH)..count.min(i + REACH + 1)).map(move |j| (i, j))
            })
        };
        let mut estimates = vec![Row::ZERO; count];
        for values in polygons {
            changes_of_slope(system, &values, &mut estimates);
            for (estimate, steps) in estimates[1..].iter_mut().zip(system.steps.windows(2)) {
                *estimate = *estimate * (2.0 / (steps[0] + steps[1]));
            }
            (estimates[0], estimates[count - 1]) = (Row::ZERO, Row::ZERO);
            let slack = gradient(system, &values, &vec![Row::ZERO; count]);
            (0..count).for_each(|i| linear[i] += estimates[i].dot(slack[i]));
            pairs()
                .for_each(|(i, j)| diagonals[REACH + j - i][i] += estimates[i].dot(estimates[j]));
        }
        // One lane probes every PROBES-th point, so a single solve gives all of the band.
        let probe = |i: usize| {
            Row::<PROBES>(std::array::from_fn(|lane| f64::from(u8::from(lane == i % PROBES))))
        };
        let probes: Vec<_> = (0..count).map(probe).collect();
        let response = gradient(system, &vec![Row::ZERO; count], &probes);
        pairs().for_each(|(i, j)| diagonals[REACH + j - i][i] *= response[i].0[j % PROBES]);
        Self { diagonals, linear }
    }

    /// Projected gradient steps with Nesterov's momentum, from tension 1.
    fn minimise(mut self) -> Vec<f64> {
        let count = self.linear.len();
        let roots: Vec<f64> =
            self.diagonals[REACH].iter().map(|entry| entry.max(0.0).sqrt()).collect();
        // A point that is straight but for round-off keeps its tension.
        let noise = 1e-9 * roots.iter().fold(0.0, |most: f64, &root| most.max(root));
        for i in 0..count {
            // Gershgorin's bound in the Jacobi scaling gives a step that cannot overshoot.
            let scaled = |d: usize| match roots.get((i + d).wrapping_sub(REACH)) {
                Some(&root) if root > noise => self.diagonals[d][i].abs() / root,
                _ => 0.0,
            };
            let bound = roots[i] * (0..=2 * REACH).map(scaled).sum::<f64>();
            let step = if roots[i] > noise { 1.0 / bound } else { 0.0 };
            self.linear[i] *= step;
            self.diagonals.iter_mut().for_each(|diagonal| diagonal[i] *= step);
        }
        descend(&self.diagonals, &self.linear)
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn descend(diagonals: &[Vec<f64>], linear: &[f64]) -> Vec<f64> {
    let mut tensions = vec![1.0; linear.len()];
    let mut ahead = vec![1.0; linear.len() + 2 * REACH];
    let mut slopes = linear.to_vec();
    for step in 0..STEPS {
        crate::cancel::checkpoint();
        slopes.copy_from_slice(linear);
        for (offset, diagonal) in diagonals.iter().enumerate() {
            for ((slope, entry), tension) in slopes.iter_mut().zip(diagonal).zip(&ahead[offset..]) {
                *slope += entry * tension;
            }
        }
        let momentum = step as f64 / (step + 3) as f64;
        for ((tension, ahead), slope) in tensions.iter_mut().zip(&mut ahead[REACH..]).zip(&slopes) {
            let next = (*ahead - slope).clamp(0.0, HIGHEST);
            *ahead = next + momentum * (next - *tension);
            *tension = next;
        }
    }
    tensions
}

/// Half the gradient of the squared distance with respect to the scaled estimates.
///
/// On a span the curve leaves its chord by h·q·(t − 2t³ + t⁴) − h²t(1−t)((2−t)M₀ + (1+t)M₁)/6.
/// The constants are the integrals of the products of those three shapes.
fn gradient<const W: usize>(
    system: &Moments,
    values: &[Row<W>],
    estimates: &[Row<W>],
) -> Vec<Row<W>> {
    const SAME: f64 = 2.0 / 945.0;
    const OPPOSITE: f64 = 31.0 / 15120.0;
    const MIXED: f64 = -17.0 / 1680.0;
    const BULGE: f64 = 31.0 / 630.0;
    let steps = &system.steps;
    let bulge = |span: usize| (estimates[span] + estimates[span + 1]) * (steps[span] / 6.0);
    let mut moments = vec![Row::ZERO; values.len()];
    system.solve(values, bulge, &mut moments);

    let mut adjoint = vec![Row::ZERO; values.len()];
    for (span, step) in steps.iter().enumerate() {
        for (own, other) in [(span, span + 1), (span + 1, span)] {
            let bending = (moments[own] * SAME + moments[other] * OPPOSITE) * *step;
            adjoint[own] += (bending + bulge(span) * MIXED) * step.powi(4);
        }
    }
    (adjoint[0], adjoint[steps.len()]) = (Row::ZERO, Row::ZERO);
    system.system.solve(&mut adjoint);

    let mut gradient = vec![Row::ZERO; values.len()];
    for (span, step) in steps.iter().enumerate() {
        let direct = ((moments[span] + moments[span + 1]) * (MIXED * step) + bulge(span) * BULGE)
            * step.powi(3);
        let part = (direct + (adjoint[span] + adjoint[span + 1]) * 6.0) * (step / 6.0);
        gradient[span] += part;
        gradient[span + 1] += part;
    }
    gradient
}
