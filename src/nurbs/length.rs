//! Arc length, and the parameter at a given length.
//!
//! Each span is halved until Gauss's rule gives the same length for a piece as for its halves. The
//! pieces, each with the length up to its end, make a table. A length is then found in the table,
//! and within its piece by Newton's method.

use super::{Curve, NurbsError};
use crate::data::Point;
use crate::{memory, parallel};

/// The five-point Gauss-Legendre rule on -1 to 1, as nodes and weights.
const GAUSS: [[f64; 2]; 5] = [
    [-0.906_179_845_938_664, 0.236_926_885_056_189_08],
    [-0.538_469_310_105_683_1, 0.478_628_670_499_366_47],
    [0.0, 0.568_888_888_888_888_9],
    [0.538_469_310_105_683_1, 0.478_628_670_499_366_47],
    [0.906_179_845_938_664, 0.236_926_885_056_189_08],
];

/// How nearly a piece and its halves must agree, as a share of the span's control polygon. The
/// halves are about a thousand times better still. Less than this would chase round-off.
const AGREEMENT: f64 = 1e-11;

/// The most pieces of one span. A cusp takes about 20, and weights from 1e-50 to 1e50 about 400.
const MOST_PIECES: usize = 4096;

/// The spans, or the lengths to find, that make one thread's task worth its start.
const TASK: usize = 1 << 11;

impl Curve {
    /// The arc length, to about twelve digits.
    pub fn length(&self) -> f64 {
        Table::of(self, self.domain()).total()
    }

    /// The arc length between two parameters of the domain; negative if `to` comes first.
    pub fn length_between(&self, from: f64, to: f64) -> Result<f64, NurbsError> {
        [from, to].into_iter().try_for_each(|t| self.knots.check_within(t))?;
        Ok(Table::of(self, [from.min(to), from.max(to)]).total()
            * if to < from { -1.0 } else { 1.0 })
    }

    /// The parameter at which the curve has each of these lengths, from 0 to [`Self::length`].
    pub fn parameters_at_lengths(&self, lengths: &[f64]) -> Result<Vec<f64>, NurbsError> {
        let table = Table::of(self, self.domain());
        // The caller's own sum may come out a little above the table's.
        let (total, slack) = (table.total(), 1e-9 * table.total());
        match lengths.iter().find(|length| !(-slack..=total + slack).contains(length)) {
            Some(&value) => Err(NurbsError::Length { value, total }),
            None => Ok(table.parameters(lengths.len(), |index| lengths[index])),
        }
    }

    /// The parameters of `count` points at equal steps of arc length, both ends included. On a
    /// closed curve the last is the seam again.
    pub fn even_parameters(&self, count: usize) -> Result<Vec<f64>, NurbsError> {
        if count < 2 {
            return Err(NurbsError::TooFewSteps { found: count });
        }
        memory::check(32.0 * count as f64, "spacing so many points", "ask for fewer")?;
        let table = Table::of(self, self.domain());
        let mut parameters =
            table.parameters(count, |index| table.total() * (index as f64 / (count - 1) as f64));
        [parameters[0], parameters[count - 1]] = self.domain();
        Ok(parameters)
    }

    /// The points at [`Self::even_parameters`].
    pub fn even_points(&self, count: usize) -> Result<Vec<Point>, NurbsError> {
        Ok(self.points_at(&self.even_parameters(count)?))
    }

    /// Gauss's rule for the length of a part of `span`.
    fn rule(&self, span: usize, [from, to]: [f64; 2]) -> f64 {
        let half = (to - from) / 2.0;
        let term = |[node, weight]: [f64; 2]| {
            weight * (self.jet_on::<2>(span, from + half * (1.0 + node))[1] * half).norm()
        };
        GAUSS.into_iter().map(term).sum()
    }

    /// Adds the end and the length of each piece of a part of `span`.
    fn measure(&self, span: usize, part: [f64; 2], pieces: &mut Vec<[f64; 2]>) {
        let legs = self.net.points[span - self.degree()..=span].windows(2);
        let allowed = AGREEMENT * legs.map(|leg| (leg[1] - leg[0]).norm()).sum::<f64>();
        let (most, mut pending) = (pieces.len() + MOST_PIECES, vec![(part, self.rule(span, part))]);
        while let Some(([from, to], whole)) = pending.pop() {
            let middle = from + (to - from) / 2.0;
            if middle <= from || middle >= to || pieces.len() >= most {
                let [start, end] = [from, to].map(|t| self.jet_on::<1>(span, t)[0]);
                pieces.push([to, (end - start).norm()]);
                continue;
            }
            let [left, right] = [[from, middle], [middle, to]].map(|half| self.rule(span, half));
            // Where the denominator changes fast, the curve can dart past between the nodes.
            let may_dart = || {
                let weights = [from, middle, to].map(|t| self.weight_at(t));
                weights.iter().any(|high| weights.iter().any(|low| *high > 4.0 * low))
            };
            if (left + right - whole).abs() <= allowed && !(self.weights().is_some() && may_dart())
            {
                pieces.extend([[middle, left], [to, right]]);
            } else {
                pending.extend([([middle, to], right), ([from, middle], left)]);
            }
        }
    }
}

struct Table<'a> {
    curve: &'a Curve,
    /// Rising parameters, each with the length up to it; the first is the start.
    marks: Vec<[f64; 2]>,
}

impl<'a> Table<'a> {
    fn of(curve: &'a Curve, [from, to]: [f64; 2]) -> Self {
        let (knots, first) = (curve.knots(), curve.knots.span(from));
        let runs = parallel::ranges(curve.knots.span(to) + 1 - first, TASK, |run| {
            let mut pieces = Vec::new();
            for span in run.start + first..run.end + first {
                let part = [knots[span].max(from), knots[span + 1].min(to)];
                if part[0] < part[1] {
                    curve.measure(span, part, &mut pieces);
                }
            }
            pieces
        });
        let (mut marks, mut total) = (vec![[from, 0.0]], 0.0);
        for [end, length] in runs.into_iter().flatten() {
            total += length;
            marks.push([end, total]);
        }
        Self { curve, marks }
    }

    fn total(&self) -> f64 {
        self.marks[self.marks.len() - 1][1]
    }

    fn parameters(&self, count: usize, length: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let mut parameters = vec![0.0; count];
        parallel::chunks(&mut parameters, TASK, |first, run| {
            run.iter_mut().zip(first..).for_each(|(t, index)| *t = self.parameter(length(index)));
        });
        parameters
    }

    fn parameter(&self, length: f64) -> f64 {
        let next = self.marks.partition_point(|mark| mark[1] < length);
        if next == 0 || next == self.marks.len() {
            return self.marks[next.saturating_sub(1)][0];
        }
        let ([from, before], [to, after]) = (self.marks[next - 1], self.marks[next]);
        let (span, wanted) = (self.curve.knots.span(from), length - before);
        let (mut low, mut high) = (from, to);
        let mut t = (from + (to - from) * (wanted / (after - before))).min(to);
        // A step that leaves the bracket is replaced by halving it, so 64 reach the last bit.
        for _ in 0..64 {
            let excess = self.curve.rule(span, [from, t]) - wanted;
            if excess.abs() <= 4.0 * f64::EPSILON * after {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = t;
            let step = t - excess / self.curve.jet_on::<2>(span, t)[1].norm();
            if step == t {
                break;
            }
            t = if step > low && step < high { step } else { low + (high - low) / 2.0 };
        }
        t
    }
}
