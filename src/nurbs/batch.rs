//! Evaluation at many parameters at once.

use super::{Basis, Curve, Knots, Surface};
use crate::data::Point;
use crate::linalg::{Row, rows, rows_mut};
use crate::memory::{self, OutOfMemory};
use crate::{buffer, parallel};

/// The evaluations that make one thread's task worth its start.
const TASK: usize = 1 << 15;

impl Curve {
    /// The points at `parameters`. Any order works, and sorted order is fastest.
    pub fn points_at(&self, parameters: &[f64]) -> Vec<Point> {
        let mut points = buffer::zeroed(parameters.len());
        parallel::chunks(&mut points, TASK, |first, points| {
            let parameters = &parameters[first..first + points.len()];
            match (self.degree(), &self.net.weights) {
                (2, None) => evaluate::<3>(self, parameters, rows_mut(points)),
                (3, None) => evaluate::<4>(self, parameters, rows_mut(points)),
                (4, None) => evaluate::<5>(self, parameters, rows_mut(points)),
                (5, None) => evaluate::<6>(self, parameters, rows_mut(points)),
                _ => points.iter_mut().zip(parameters).for_each(|(out, &t)| *out = self.point(t)),
            }
        });
        points
    }
}

/// A polynomial curve of degree `ORDER - 1`, by Horner's rule on the Taylor form of each span.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn evaluate<const ORDER: usize>(curve: &Curve, at: &[f64], out: &mut [Row<3>]) {
    let (knots, net) = (&curve.knots, rows(&curve.net.points));
    let (mut span, mut done) = (0, 0);
    while let Some(&first) = at.get(done) {
        span = knots.span_near(first, span + 1);
        let (low, high) = (knots.values[span], knots.values[span + 1]);
        // The Taylor form divides by the fifth power of the width, which must stay in range.
        if !(1e-40..1e40).contains(&(high - low)) {
            out[done] = Row(curve.point(first).into());
            done += 1;
            continue;
        }
        let taylor: [_; ORDER] =
            taylor_form(&knots.values[span + 2 - ORDER..], &net[span + 1 - ORDER..]);
        let point = |t: f64| {
            let lower = taylor[..ORDER - 1].iter().rev();
            let Row([x, y, z, _]) =
                lower.fold(taylor[ORDER - 1], |sum, &term| sum * (t - low) + term);
            Row([x, y, z])
        };
        out[done] = point(knots.clamp(first));
        done += 1;
        for (out, &t) in out[done..].iter_mut().zip(&at[done..]) {
            if !(low..high).contains(&t) {
                break;
            }
            *out = point(t);
            done += 1;
        }
    }
}

/// The Taylor coefficients at the start of a span, from the knots and control points that act on
/// it: divided differences, then Boehm's recurrence, with one division for each difference.
#[inline(always)]
fn taylor_form<const ORDER: usize>(knots: &[f64], net: &[Row<3>]) -> [Row<4>; ORDER] {
    let degree = ORDER - 1;
    let (knots, net) = (&knots[..2 * degree], &net[..ORDER]);
    let mut terms: [Row<4>; ORDER] =
        std::array::from_fn(|k| Row([net[k].0[0], net[k].0[1], net[k].0[2], 0.0]));
    for level in 1..ORDER {
        for k in (level..ORDER).rev() {
            terms[k] =
                (terms[k] - terms[k - 1]) * (1.0 / (knots[k + degree - level] - knots[k - 1]));
        }
    }
    let start = knots[degree - 1];
    for round in 0..degree {
        for k in 0..degree - round {
            let next = terms[k + 1];
            terms[k] += next * (start - knots[k + round]);
        }
    }
    let mut choose = 1.0;
    for (k, term) in terms.iter_mut().enumerate() {
        *term = *term * choose;
        choose = choose * (degree - k) as f64 / (k + 1) as f64;
    }
    terms
}

impl Surface {
    /// The points at pairs of parameters `[u, v]`.
    pub fn points_at(&self, parameters: &[[f64; 2]]) -> Vec<Point> {
        let mut points = buffer::zeroed(parameters.len());
        parallel::chunks(&mut points, TASK / 4, |first, points| {
            for (out, &[u, v]) in points.iter_mut().zip(&parameters[first..]) {
                *out = self.point(u, v);
            }
        });
        points
    }

    /// As [`Self::grid`], but refuses a grid that memory has no room for.
    pub fn try_grid(&self, us: &[f64], vs: &[f64]) -> Result<Vec<Point>, OutOfMemory> {
        let bytes = size_of::<Point>() as f64 * us.len() as f64 * vs.len() as f64;
        memory::check(bytes, "the grid of points", "ask for fewer").map(|()| self.grid(us, vs))
    }

    /// The points at every pair of one of `us` and one of `vs`: a row for each u.
    pub fn grid(&self, us: &[f64], vs: &[f64]) -> Vec<Point> {
        let mut points = buffer::zeroed(us.len() * vs.len());
        if !points.is_empty() {
            let along = AlongRow::new(&self.knots[1], vs);
            parallel::chunks(&mut points, TASK.next_multiple_of(vs.len()), |first, points| {
                self.fill_rows(&us[first / vs.len()..], &along, points);
            });
        }
        points
    }

    /// For each u, reduces the net to the curve along v, and evaluates that.
    fn fill_rows(&self, us: &[f64], along: &AlongRow, points: &mut [Point]) {
        let mut curve = vec![Row::<4>::ZERO; along.columns.len()];
        for (row, &u) in points.chunks_exact_mut(along.starts.len()).zip(us) {
            let basis: Basis<1> = self.knots[0].basis(u);
            curve.fill(Row::ZERO);
            for (offset, &[weight]) in basis.weights.iter().enumerate() {
                let first = (basis.first + offset) * self.knots[1].count();
                for (sum, &column) in curve.iter_mut().zip(&along.columns) {
                    *sum += self.net.relative(first + column, Point::origin()) * weight;
                }
            }
            match (self.knots[1].degree, self.net.weights.is_some()) {
                (3, false) => along.evaluate_fixed::<4>(&curve, row),
                (4, false) => along.evaluate_fixed::<5>(&curve, row),
                _ => along.evaluate(&curve, row),
            }
        }
    }
}

/// The basis at each v of a grid, on just those columns of the net that the grid needs.
struct AlongRow {
    columns: Vec<usize>,
    starts: Vec<usize>,
    weights: Vec<f64>,
}

impl AlongRow {
    fn new(knots: &Knots, vs: &[f64]) -> Self {
        let (mut starts, mut weights) = (Vec::new(), Vec::new());
        for &v in vs {
            let basis: Basis<1> = knots.basis(v);
            starts.push(basis.first);
            weights.extend(basis.weights.as_flattened());
        }
        let mut columns: Vec<_> = starts.iter().flat_map(|&at| at..=at + knots.degree).collect();
        columns.sort_unstable();
        columns.dedup();
        starts.iter_mut().for_each(|start| *start = columns.partition_point(|at| at < start));
        Self { columns, starts, weights }
    }

    fn evaluate(&self, curve: &[Row<4>], row: &mut [Point]) {
        let order = self.weights.len() / self.starts.len();
        for ((out, &start), weights) in
            row.iter_mut().zip(&self.starts).zip(self.weights.chunks(order))
        {
            let terms = curve[start..].iter().zip(weights);
            let sum = terms.fold(Row::ZERO, |sum, (&point, &weight)| sum + point * weight);
            *out = Point::from(sum.xyz() / sum.weight());
        }
    }

    fn evaluate_fixed<const ORDER: usize>(&self, curve: &[Row<4>], row: &mut [Point]) {
        polynomial_row::<ORDER>(&self.starts, self.weights.as_chunks().0, curve, rows_mut(row));
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn polynomial_row<const ORDER: usize>(
    starts: &[usize],
    weights: &[[f64; ORDER]],
    curve: &[Row<4>],
    row: &mut [Row<3>],
) {
    for ((out, &start), weights) in row.iter_mut().zip(starts).zip(weights) {
        let points = &curve[start..start + ORDER];
        let mut sum = points[0] * weights[0];
        for k in 1..ORDER {
            sum += points[k] * weights[k];
        }
        *out = Row([sum.0[0], sum.0[1], sum.0[2]]);
    }
}
