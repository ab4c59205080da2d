//! The paper's knots: each basis function peaks at its point, as nearly as can be.
//!
//! This minimises F of (3.9) by damped Gauss-Newton steps within bounds. The residual of point i
//! is (t[i+2] - s)(t[i+1] - s) - (s - t[i])(s - t[i-1]), so a step is one banded solve. A pull
//! towards halfway, which fades to nothing, picks the nearest of many minimisers.

use super::{EndKnots, Placement};
use crate::fit::linear::Piece;
use crate::linalg::{Row, SymmetricBand};
use crate::parallel;
use std::ops::Range;

/// The least share of a side between its knot and either point. The bounds (3.10) have none,
/// which gives corners; the paper's tables have this one.
const MARGIN: f64 = 0.02;

/// A longer curve is solved in blocks of this many knots, and then again around their borders.
const BLOCK: usize = 512;
const BORDER: usize = 32;

/// The pull towards halfway at the first and the last step, against a residual's own slope.
const PULLS: [f64; 2] = [1e-2, 1e-12];

/// The damping of the first step. F has several local minima: nearly plain steps from halfway
/// reach that of the paper's tables, and timid ones another.
const DAMPING: f64 = 1e-4;

/// The most steps for a whole piece, and for each block of a long one.
const STEPS: [usize; 2] = [400, 40];

/// A step that moves no knot by more than this share of its side is the last.
const SETTLED: f64 = 1e-9;

/// Knot i lies on the side that arrives at point i. An open piece has a side more at each end,
/// as long as its neighbour.
struct Problem {
    steps: Vec<f64>,
    /// None on a loop.
    ends: Option<EndKnots>,
}

/// `length` is that of the whole axis, on which F is measured as on 0 to 1.
pub(super) fn place(piece: &Piece, ends: EndKnots, length: f64) -> Placement {
    let sides = piece.parameters.len() - 1;
    let step = |side: usize| (piece.parameters[side + 1] - piece.parameters[side]) / length;
    let problem = match piece.closed {
        true => Problem {
            steps: [sides - 1].into_iter().chain(0..sides - 1).map(step).collect(),
            ends: None,
        },
        false => Problem {
            steps: [0].into_iter().chain(0..sides).chain([sides - 1]).map(step).collect(),
            ends: Some(ends),
        },
    };
    let count = problem.steps.len();
    let mut shares = vec![0.5; count];
    if count <= BLOCK {
        shares = problem.solve(&shares, 0..count, STEPS[0]);
    } else {
        shares =
            parallel::ranges(count, BLOCK, |own| problem.solve(&shares, own, STEPS[1])).concat();
        // The last border of a loop is its seam; that of an open piece is cut short.
        let mut borders: Vec<usize> = (BLOCK..count - 2 * BORDER).step_by(BLOCK).collect();
        borders.push(if piece.closed { count } else { count - BORDER });
        let mended = parallel::map(&borders, |at| {
            problem.solve(&shares, at - BORDER..at + BORDER, STEPS[1])
        });
        for (border, mended) in borders.iter().zip(mended) {
            (border - BORDER..).zip(mended).for_each(|(knot, share)| shares[knot % count] = share);
        }
    }
    let residual = |point| problem.residual(point, |knot| shares[knot]).0.powi(2);
    let objective = (0..piece.count()).map(residual).sum();
    shares.rotate_left(1);
    shares.truncate(sides);
    Placement { shares, objective }
}

impl Problem {
    #[inline(always)]
    fn wrapped(&self, index: usize) -> usize {
        if index < self.steps.len() { index } else { index - self.steps.len() }
    }

    /// The residual of a point, and its derivative with respect to the share of four knots.
    #[inline(always)]
    fn residual(&self, point: usize, share: impl Fn(usize) -> f64) -> (f64, [(usize, f64); 4]) {
        let last = self.steps.len() - 1;
        let before = if point == 0 { last } else { point - 1 };
        let [after, beyond] = [1, 2].map(|ahead| self.wrapped(point + ahead));
        // The product of the distances to the two knots on one side, and its slopes.
        let side = |near: usize, far: usize, at_end: bool, part: &dyn Fn(usize) -> f64| {
            let (step, far_step) = (self.steps[near], self.steps[far]);
            let distance = step * part(near);
            match self.ends.filter(|_| at_end) {
                Some(ends) => {
                    let outer = distance + if ends == EndKnots::Extended { step } else { 0.0 };
                    (distance * outer, [(near, step * (distance + outer)), (near, 0.0)])
                }
                None => {
                    let outer = step + far_step * part(far);
                    (distance * outer, [(near, step * outer), (far, far_step * distance)])
                }
            }
        };
        let (left, [a, b]) = side(point, before, point == 0, &|knot| 1.0 - share(knot));
        let (right, [c, d]) = side(after, beyond, after == last, &share);
        (right - left, [a, b, c, d])
    }

    fn bounds(&self, knot: usize) -> [f64; 2] {
        let is_outer = |end: usize| self.ends.is_some() && knot == end;
        [
            if is_outer(0) { f64::NEG_INFINITY } else { MARGIN },
            if is_outer(self.steps.len() - 1) { f64::INFINITY } else { 1.0 - MARGIN },
        ]
    }

    /// The best shares for the knots in `own`, with all others as in `start`.
    fn solve(&self, start: &[f64], own: Range<usize>, steps: usize) -> Vec<f64> {
        let (count, size) = (self.steps.len(), own.len());
        let knots: Vec<usize> = own.clone().map(|knot| self.wrapped(knot)).collect();
        let local = |knot: usize| self.wrapped(knot + count - own.start);
        let points: Vec<usize> = (own.start + count - 2..own.end + count + 1)
            .take(count)
            .map(|point| point % count)
            .filter(|&point| self.ends.is_none() || point + 1 < count)
            .collect();
        let residual = |point: usize, shares: &[f64]| {
            self.residual(point, |knot| *shares.get(local(knot)).unwrap_or(&start[knot]))
        };
        let scales: Vec<f64> = knots.iter().map(|&knot| self.steps[knot].powi(4)).collect();
        let objective = |shares: &[f64], pull: f64| {
            let away = shares.iter().zip(&scales).map(|(x, scale)| scale * (x - 0.5) * (x - 0.5));
            let residuals = points.iter().map(|&point| residual(point, shares).0.powi(2));
            residuals.sum::<f64>() + pull * away.sum::<f64>()
        };

        let mut shares: Vec<f64> = knots.iter().map(|&knot| start[knot]).collect();
        let (mut pull, mut damping) = (PULLS[0], DAMPING);
        for _ in 0..steps {
            crate::cancel::checkpoint();
            let rows: Vec<_> = points.iter().map(|&point| residual(point, &shares)).collect();
            let mut descent: Vec<Row<1>> =
                (0..size).map(|k| Row([pull * scales[k] * (0.5 - shares[k])])).collect();
            let mut diagonal = vec![0.0; size];
            for (value, slopes) in &rows {
                for &(knot, slope) in slopes.iter().filter(|(knot, _)| local(*knot) < size) {
                    descent[local(knot)].0[0] -= value * slope;
                    diagonal[local(knot)] += slope * slope;
                }
            }
            // A knot that presses against its bound stays there for this step.
            let is_free = |k: usize| {
                let ([low, high], push) = (self.bounds(knots[k]), descent[k].0[0]);
                (shares[k] > low || push > 0.0) && (shares[k] < high || push < 0.0)
            };
            let free: Vec<bool> = (0..size).map(is_free).collect();
            let mut band = SymmetricBand::zeros(size, 3, self.ends.is_none() && size + 3 > count);
            for k in 0..size {
                band.add(k, k, diagonal[k] * (1.0 + damping) + pull * scales[k]);
                descent[k].0[0] *= f64::from(free[k]);
            }
            for (_, slopes) in &rows {
                let slopes = slopes.map(|(knot, slope)| (local(knot), slope));
                let moves = |&(k, slope): &(usize, f64)| slope != 0.0 && free.get(k) == Some(&true);
                for (index, &(i, first)) in slopes.iter().enumerate().filter(|(_, s)| moves(s)) {
                    for &(j, second) in slopes[..index].iter().filter(|slope| moves(slope)) {
                        band.add(i, j, first * second * if i == j { 2.0 } else { 1.0 });
                    }
                }
            }
            let Some(factors) = band.factor() else {
                damping = 1e-6 + 10.0 * damping;
                continue;
            };
            factors.solve(&mut descent);
            let moved = |k: usize| {
                let [low, high] = self.bounds(knots[k]);
                (shares[k] + descent[k].0[0]).clamp(low, high)
            };
            let trial: Vec<f64> = (0..size).map(moved).collect();
            let settled = trial.iter().zip(&shares).all(|(new, old)| (new - old).abs() < SETTLED);
            // Near the answer F changes by less than its round-off, and the step is still good.
            if objective(&trial, pull) <= objective(&shares, pull) * (1.0 + 1e-13) {
                (shares, damping) = (trial, damping * 0.1);
            } else if !settled {
                damping = 1e-6 + 20.0 * damping;
                continue;
            }
            if settled && pull == PULLS[1] {
                break;
            }
            pull = f64::max(pull * 0.1, PULLS[1]);
        }
        shares
    }
}
