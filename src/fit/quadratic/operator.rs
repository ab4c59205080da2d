//! From values to the control points of their quadratic spline, trimmed to the data.
//!
//! The unknowns are the derivatives at the knots, not the control points of (3.11). The derivative
//! is linear between knots, and its integral from each point to the next is their difference. That
//! system is diagonally dominant wherever the knots lie, and does not see the origin.

use crate::fit::Ends;
use crate::fit::cubic::CubicOperator;
use crate::fit::linear::{Operator, Piece};
use crate::linalg::{Row, RowMap, Tridiagonal};
use crate::nurbs::Knots;

/// The parabola of one point, by the distances from its parameter to the knots on each side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub before: f64,
    pub after: f64,
    /// Each distance squared, over twice their sum: the pull of the farther knot's derivative on
    /// that part of the integral.
    pub pulls: [f64; 2],
}

impl Arc {
    #[inline(always)]
    pub fn new(before: f64, after: f64) -> Self {
        let half_inverse = 0.5 / (before + after);
        let pulls = [before * (before * half_inverse), after * (after * half_inverse)];
        Self { before, after, pulls }
    }

    /// The equation of the side from this arc's point to that of `next`.
    #[inline(always)]
    pub fn equation(&self, next: &Self) -> [f64; 3] {
        let (lower, upper) = (self.pulls[1], next.pulls[0]);
        [lower, self.after + next.before - lower - upper, upper]
    }
}

/// The points that decide the derivative at an end of a cubic spline. The effect of a point at
/// least halves at each step, so that of the next is far below round-off.
const END_POINTS: usize = 96;

/// The derivatives at the ends of an open piece: those of its cubic spline.
pub(super) struct EndSlopes {
    cubics: [CubicOperator; 2],
    /// The lengths of the first and the last side.
    steps: [f64; 2],
}

impl EndSlopes {
    pub fn new(piece: &Piece, ends: Ends) -> Self {
        let (all, count) = (piece.parameters, piece.count().min(END_POINTS));
        let cubic = |first: usize| {
            let reaches = [first == 0, first + count == all.len()];
            let tangents = [0, 1].map(|end| piece.tangents[end].filter(|_| reaches[end]));
            let parameters = &all[first..first + count];
            CubicOperator::new(&Piece { parameters, tangents, ..*piece }, ends)
        };
        let steps = [0, all.len() - 2].map(|side| all[side + 1] - all[side]);
        Self { cubics: [0, all.len() - count].map(cubic), steps }
    }

    pub fn of<const W: usize>(&self, values: &[Row<W>]) -> [Row<W>; 2] {
        let count = values.len().min(END_POINTS);
        let mut net = vec![Row::ZERO; count + 2];
        [0, 1].map(|end| {
            // Measured from the end point, the next control point is the derivative itself.
            let own = &values[end * (values.len() - count)..][..count];
            let moved: Vec<_> = own.iter().map(|&value| value - own[end * (count - 1)]).collect();
            self.cubics[end].apply(&moved, &mut net);
            [net[1], -net[count]][end] * (3.0 / self.steps[end])
        })
    }
}

pub(super) struct QuadraticOperator {
    /// One for each parameter, so a loop has its first twice.
    arcs: Vec<Arc>,
    system: Tridiagonal,
    /// None on a loop.
    ends: Option<EndSlopes>,
}

#[inline(always)]
fn knot(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

fn clamped_knots(parameters: &[f64], inner: impl Iterator<Item = f64>) -> Knots {
    let mut values = crate::buffer::with_capacity(parameters.len() + 5);
    values.extend([parameters[0]; 3]);
    values.extend(inner);
    values.extend([parameters[parameters.len() - 1]; 3]);
    Knots { degree: 2, values }
}

/// The knots of [`QuadraticOperator`] when every share is one half.
pub(super) fn halfway_knots(parameters: &[f64]) -> Knots {
    clamped_knots(parameters, parameters.windows(2).map(|side| knot(side[0], side[1], 0.5)))
}

impl QuadraticOperator {
    /// `share` says how far along each side its knot lies.
    pub fn new(piece: &Piece, ends: Ends, share: impl Fn(usize) -> f64) -> Self {
        let (all, sides) = (piece.parameters, piece.parameters.len() - 1);
        let parts = |side: usize| {
            let knot = knot(all[side], all[side + 1], share(side));
            [knot - all[side], all[side + 1] - knot]
        };
        let mut arcs = Vec::with_capacity(sides + 1);
        let mut before = if piece.closed { parts(sides - 1)[1] } else { 0.0 };
        arcs.extend((0..sides).map(|side| {
            let [after, next] = parts(side);
            Arc::new(std::mem::replace(&mut before, next), after)
        }));
        arcs.push(if piece.closed { arcs[0] } else { Arc::new(before, 0.0) });
        let system =
            Tridiagonal::new(sides, piece.closed, |side| arcs[side].equation(&arcs[side + 1]));
        Self { arcs, system, ends: (!piece.closed).then(|| EndSlopes::new(piece, ends)) }
    }
}

impl Operator for QuadraticOperator {
    fn knots(&self, piece: &Piece) -> Knots {
        let sides = self.arcs[..self.arcs.len() - 1].iter().zip(piece.parameters);
        clamped_knots(piece.parameters, sides.map(|(arc, parameter)| parameter + arc.after))
    }
}

impl RowMap for QuadraticOperator {
    fn outputs(&self) -> usize {
        self.arcs.len() + 2
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, values: &[Row<W>], net: &mut [Row<W>]) {
        let sides = self.arcs.len() - 1;
        let ([first, last], last_value) = ([0, sides].map(|k| self.arcs[k]), sides % values.len());
        // The derivative at each knot waits in the place of the control point after it.
        let slopes = &mut net[2..sides + 2];
        for (slope, side) in slopes.iter_mut().zip(values.windows(2)) {
            *slope = side[1] - side[0];
        }
        slopes[sides - 1] = values[last_value] - values[sides - 1];
        let given = self.ends.as_ref().map(|ends| ends.of(values));
        if let Some([start, end]) = given {
            slopes[0] -= start * first.pulls[1];
            slopes[sides - 1] -= end * last.pulls[0];
        }
        self.system.solve(slopes);
        let [start, end] = given.unwrap_or_else(|| {
            let seam = slopes[sides - 1] * first.after + slopes[0] * first.before;
            [seam * (1.0 / (first.before + first.after)); 2]
        });
        for at in 1..sides {
            let pulls = self.arcs[at].pulls;
            slopes[at - 1] = values[at] + (slopes[at - 1] * pulls[1] - slopes[at] * pulls[0]);
        }
        net[0] = values[0];
        net[1] = values[0] + start * (0.5 * first.after);
        net[sides + 1] = values[last_value] - end * (0.5 * last.before);
        net[sides + 2] = values[last_value];
    }
}
