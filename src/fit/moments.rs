//! The second derivatives, or moments, that make a cubic or quartic spline C².
//!
//! On a span of length h with moments M₀, M₁ and leading coefficient c₄, let q = h³c₄ be its
//! *bulge*. Hamann and Foley's (3.10) then reads, with d the slope of a chord,
//! h₀M₀ + 2(h₀ + h₁)M₁ + h₁M₂ = 6(d₁ − d₀ + q₀ + q₁). The cubic spline has q = 0.

use super::Ends;
use super::linear::Piece;
use crate::data::Vector;
use crate::linalg::{Row, Tridiagonal, one_row_at_a_time};

#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    Natural,
    Tangent(Vector),
    NotAKnot,
    /// The same moment as the next point: not-a-knot where there is no knot to spare.
    Parabolic,
}

/// The factored system of one piece.
#[derive(Clone, Debug)]
pub(super) struct Moments {
    /// The length of each span.
    pub steps: Vec<f64>,
    pub inverse_steps: Vec<f64>,
    /// None on a loop.
    ends: Option<[End; 2]>,
    pub system: Tridiagonal,
}

impl Moments {
    pub fn new(piece: &Piece, ends: Ends) -> Self {
        let steps: Vec<f64> = piece.parameters.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let (count, spans) = (piece.count(), steps.len());
        let tangents = piece.tangents.iter().flatten().count();
        let conditions = piece.tangents.map(|tangent| match (tangent, ends) {
            (Some(tangent), _) => End::Tangent(tangent),
            (None, Ends::NotAKnot) if count + tangents >= 4 => End::NotAKnot,
            (None, Ends::NotAKnot) if count + tangents == 3 => End::Parabolic,
            (None, _) => End::Natural,
        });
        let ends = (!piece.closed).then_some(conditions);
        let near_an_end = |index: usize| {
            let (before, after) = (steps[(index + spans - 1) % spans], steps[index % spans]);
            let mut equation = [before, 2.0 * (before + after), after];
            // Each end is written as if it were the start, and turned round for the other.
            for (end, condition) in ends.into_iter().flatten().enumerate() {
                let [outer, inner] = if end == 0 { [before, after] } else { [after, before] };
                let from_end = if end == 0 { index } else { spans - index };
                let mut own = match (condition, from_end) {
                    (End::Tangent(_), 0) => [0.0, 2.0 * inner, inner],
                    (End::Parabolic, 0) => [0.0, 1.0, -1.0],
                    (_, 0) => [0.0, 1.0, 0.0],
                    (End::NotAKnot, 1) => {
                        let sum = (outer + inner) / inner;
                        [0.0, sum * (outer + 2.0 * inner), sum * (inner - outer)]
                    }
                    _ => continue,
                };
                if end == 1 {
                    own.reverse();
                }
                equation = own;
            }
            equation
        };
        let lower: Vec<f64> =
            std::iter::once(0.0).chain(steps[..count - 1].iter().copied()).collect();
        let upper: Vec<f64> = steps.iter().copied().chain((spans < count).then_some(0.0)).collect();
        let diagonal =
            lower.iter().zip(&upper).map(|(before, after)| 2.0 * (before + after)).collect();
        let mut bands = [lower, diagonal, upper];
        for index in [0, 1, count - 2, count - 1] {
            bands.iter_mut().zip(near_an_end(index)).for_each(|(band, entry)| band[index] = entry);
        }
        let system = Tridiagonal::factor(bands, piece.closed);
        Self { inverse_steps: steps.iter().map(|step| 1.0 / step).collect(), steps, ends, system }
    }

    /// Whether the second derivative is held at zero at the start (0) or the end (1).
    pub fn is_natural(&self, end: usize) -> bool {
        self.ends.is_some_and(|ends| ends[end] == End::Natural)
    }

    /// The slope of the chord of `span`.
    #[inline(always)]
    pub fn chord<const W: usize>(&self, values: &[Row<W>], span: usize) -> Row<W> {
        (next(values, span) - values[span]) * self.inverse_steps[span]
    }

    /// Fills `moments`, one for each of `values`.
    #[inline(always)]
    pub fn solve<const W: usize>(
        &self,
        values: &[Row<W>],
        bulge: impl Fn(usize) -> Row<W>,
        moments: &mut [Row<W>],
    ) {
        let (spans, last) = (self.steps.len(), values.len() - 1);
        let mut arriving = self.chord(values, spans - 1) - bulge(spans - 1);
        for (span, right) in moments.iter_mut().enumerate().take(spans) {
            one_row_at_a_time();
            let (chord, bulge) = (self.chord(values, span), bulge(span));
            *right = (chord + bulge - arriving) * 6.0;
            arriving = chord - bulge;
        }
        let Some(ends) = self.ends else { return self.system.solve(moments) };

        // For each end: its three outermost points, and its two outermost spans.
        let points = [[0, 1, 2], [last, last - 1, last.wrapping_sub(2)]];
        let outer_spans = [[0, 1], [spans - 1, spans.wrapping_sub(2)]];
        let mut jumps = [Row::ZERO; 2];
        for end in 0..2 {
            let [outer, inner] = outer_spans[end];
            moments[points[end][0]] = match ends[end] {
                End::Tangent(tangent) => {
                    let turn = self.chord(values, outer) - Row::repeat(tangent);
                    (if end == 0 { turn } else { -turn } + bulge(outer)) * 6.0
                }
                _ => Row::ZERO,
            };
            if ends[end] == End::NotAKnot {
                // What the quartic terms add to the jump of the third derivative.
                let third = |span: usize| bulge(span) * (12.0 * self.inverse_steps[span].powi(2));
                jumps[end] = (third(outer) + third(inner)) * self.steps[outer];
                moments[points[end][1]] -= jumps[end] * self.steps[outer];
            }
        }
        self.system.solve(moments);
        for end in (0..2).filter(|&end| ends[end] == End::NotAKnot) {
            let ([outer, inner], [first, second, third]) = (outer_spans[end], points[end]);
            let ratio = self.steps[outer] * self.inverse_steps[inner];
            moments[first] =
                moments[second] + (moments[second] - moments[third]) * ratio + jumps[end];
        }
    }
}

/// The row after `index`, which after the last is the first.
#[inline(always)]
pub(super) fn next<const W: usize>(rows: &[Row<W>], index: usize) -> Row<W> {
    *rows.get(index + 1).unwrap_or(&rows[0])
}
