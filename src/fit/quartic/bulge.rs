//! The quartic term of each span, from estimates of the second derivative (the paper's section 4).
//!
//! With w the t² coefficient of ω on a span of length h, (3.3) gives the bulge h³c₄ = hw/12.

use super::{Estimate, Quartic, Rule};
use crate::fit::linear::Piece;
use crate::fit::moments::{Moments, next};
use crate::linalg::{Banded, Row, RowMap, one_row_at_a_time};

pub(super) enum Bulges {
    /// From three-point estimates: the factor of each point's change of slope.
    ThreePoint { factors: Vec<f64>, rule: Rule },
    /// From other estimates, by the rule of signs.
    Signs(Banded),
    /// Straight from the values.
    Linear(Banded),
}

/// The t² coefficient of the ω that has a double zero if it can, and else vanishes at mid-span.
#[inline(always)]
fn by_signs(a: f64, b: f64) -> f64 {
    match a * b < 0.0 {
        true => 2.0 * (a + b),
        false => (a.abs().sqrt() + b.abs().sqrt()).powi(2).copysign(a + b),
    }
}

impl Bulges {
    pub fn new(
        piece: &Piece,
        system: &Moments,
        settings: &Quartic,
        tension: impl Fn(usize) -> f64,
    ) -> Self {
        let (count, steps) = (piece.count(), &system.steps);
        // A natural end has no second derivative, so its estimate is zero.
        let at_point = |index: usize| {
            let natural = (index == 0 && system.is_natural(0))
                || (index + 1 == count && system.is_natural(1));
            if natural || count < 3 { 0.0 } else { tension(index) }
        };
        if settings.estimate == Estimate::Quadratic && settings.rule != Rule::Cardinal {
            let factor = |index: usize| {
                let centre =
                    if piece.closed || count < 3 { index } else { index.clamp(1, count - 2) };
                let before = if centre == 0 { steps.len() - 1 } else { centre - 1 };
                2.0 * at_point(index) / (steps[before] + steps[centre.min(steps.len() - 1)])
            };
            return Self::ThreePoint {
                factors: (0..count).map(factor).collect(),
                rule: settings.rule,
            };
        }

        let stencils =
            Stencils { piece, size: if settings.estimate == Estimate::Quartic { 5 } else { 3 } };
        let place = |start: isize| start.rem_euclid(count as isize) as usize;
        if settings.rule == Rule::Signs {
            let mut estimates = Banded::with_capacity(WIDTH, count);
            for index in 0..count {
                let start = stencils.start(index);
                let weights =
                    stencils.weights(index, piece.parameters[index], start, at_point(index));
                estimates.push(place(start)).copy_from_slice(&weights);
            }
            return Self::Signs(estimates);
        }
        let mut bulges = Banded::with_capacity(WIDTH, steps.len());
        for (span, step) in steps.iter().enumerate() {
            let (start, ends) = (stencils.start(span), [span, span + 1]);
            let [a, b] = ends.map(|end| {
                stencils.weights(end, piece.parameters[end], start, at_point(end % count))
            });
            let middle = piece.parameters[span] + step / 2.0;
            let [c, d] = ends.map(|end| stencils.weights(end, middle, start, tension(end % count)));
            for (k, weight) in bulges.push(place(start)).iter_mut().enumerate() {
                let coefficient = match settings.rule {
                    // (6.1): each point's own basis function follows the rule of signs.
                    Rule::Cardinal => by_signs(a[k], b[k]),
                    _ => 2.0 * (a[k] + b[k]) - 2.0 * (c[k] + d[k]),
                };
                *weight = coefficient * step / 12.0;
            }
        }
        Self::Linear(bulges)
    }

    /// Fills in the bulge of each span. `bulges` has a place for each value.
    #[inline(always)]
    pub fn fill<const W: usize>(&self, system: &Moments, values: &[Row<W>], bulges: &mut [Row<W>]) {
        let rule = match self {
            Self::Linear(map) => return map.apply(values, bulges),
            Self::Signs(map) => {
                map.apply(values, bulges);
                Rule::Signs
            }
            Self::ThreePoint { factors, rule } => {
                changes_of_slope(system, values, bulges);
                bulges.iter_mut().zip(factors).for_each(|(row, &factor)| *row = *row * factor);
                *rule
            }
        };
        let last = next(bulges, system.steps.len() - 1);
        for (span, &step) in system.steps.iter().enumerate() {
            one_row_at_a_time();
            let (a, b) = (bulges[span], *bulges.get(span + 1).unwrap_or(&last));
            let coefficient = if rule == Rule::Signs { a.zip(b, by_signs) } else { (a + b) * 2.0 };
            bulges[span] = coefficient * (step * (1.0 / 12.0));
        }
    }
}

/// The change of slope at each point; at an open end, that of its neighbour.
#[inline(always)]
pub(super) fn changes_of_slope<const W: usize>(
    system: &Moments,
    values: &[Row<W>],
    changes: &mut [Row<W>],
) {
    let spans = system.steps.len();
    let mut arriving = system.chord(values, spans - 1);
    for (span, change) in changes.iter_mut().enumerate().take(spans) {
        one_row_at_a_time();
        let leaving = system.chord(values, span);
        *change = leaving - arriving;
        arriving = leaving;
    }
    if values.len() > spans {
        changes[spans] = changes[spans - 1];
        changes[0] = changes[1];
    }
}

/// The points that act on one span: those of two neighbouring five-point stencils.
const WIDTH: usize = 6;

/// The local polynomials (4.1) and (4.2). At an open end the nearest whole one serves.
struct Stencils<'a> {
    piece: &'a Piece<'a>,
    size: usize,
}

impl Stencils<'_> {
    fn len(&self) -> usize {
        if self.piece.closed { self.size } else { self.size.min(self.piece.count()) }
    }

    fn start(&self, index: usize) -> isize {
        let centred = index as isize - self.size as isize / 2;
        if self.piece.closed {
            centred
        } else {
            centred.clamp(0, (self.piece.count() - self.len()) as isize)
        }
    }

    /// `factor` times the weights, for points from `origin` on, of the second derivative at `t`
    /// of the polynomial of point `index`.
    fn weights(&self, index: usize, t: f64, origin: isize, factor: f64) -> [f64; WIDTH] {
        let nodes = self.start(index)..self.start(index) + self.len() as isize;
        let mut weights = [0.0; WIDTH];
        for node in nodes.clone() {
            // The Lagrange polynomial about t, up to its square term.
            let mut series = [1.0, 0.0, 0.0];
            for other in nodes.clone().filter(|&other| other != node) {
                let at = self.piece.parameter(other);
                let (value, scale) = (t - at, 1.0 / (self.piece.parameter(node) - at));
                series = [
                    series[0] * value,
                    series[1] * value + series[0],
                    series[2] * value + series[1],
                ]
                .map(|term| term * scale);
            }
            // On a short loop a point comes round twice.
            weights[(node - origin) as usize % self.piece.count()] += 2.0 * series[2] * factor;
        }
        weights
    }
}
