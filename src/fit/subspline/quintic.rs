//! The subspline of order 3 in closed form: the tuned path of the default.
//!
//! Near a point, both windows that act are the parabola through it and its neighbours, plus a
//! third divided difference times the cubic that vanishes at those three.

use crate::fit::linear::{Operator, Piece};
use crate::linalg::{Row, RowMap};
use crate::nurbs::Knots;

/// The points that a loop is unrolled by at each end.
const UNROLLED: usize = 2;

/// For a piece of four points or more.
pub(super) struct Quintic {
    steps: Vec<f64>,
    /// The inverse lengths of one, two and three spans, from each point on.
    inverses: [Vec<f64>; 3],
    closed: bool,
}

/// Each parameter three times, and those of the ends six times.
pub(super) fn knots(parameters: &[f64]) -> Knots {
    let mut triples = crate::buffer::with_capacity(parameters.len() + 2);
    triples.push([parameters[0]; 3]);
    triples.extend(parameters.iter().map(|&parameter| [parameter; 3]));
    triples.push([parameters[parameters.len() - 1]; 3]);
    Knots { degree: 5, values: triples.into_flattened() }
}

impl Quintic {
    pub fn new(piece: &Piece) -> Self {
        let mut steps: Vec<f64> = piece.parameters.windows(2).map(|t| t[1] - t[0]).collect();
        if piece.closed {
            steps = [&steps[steps.len() - UNROLLED..], &steps, &steps[..UNROLLED]].concat();
        }
        let inverses = [
            steps.iter().map(|step| 1.0 / step).collect(),
            steps.windows(2).map(|run| 1.0 / (run[0] + run[1])).collect(),
            steps.windows(3).map(|run| 1.0 / (run[0] + run[1] + run[2])).collect(),
        ];
        Self { steps, inverses, closed: piece.closed }
    }
}

impl Operator for Quintic {
    fn knots(&self, piece: &Piece) -> Knots {
        knots(piece.parameters)
    }
}

/// The three control points of a point, from the first terms of the Taylor series there and the
/// lengths of the spans on each side.
#[inline(always)]
fn controls<const W: usize>(series: [Row<W>; 3], before: f64, after: f64) -> [Row<W>; 3] {
    let (slope, bend) = (series[1] * 0.2, series[2] * 0.1);
    [
        series[0] + (bend * (before * before) - slope * (2.0 * before)),
        series[0] + (slope * (after - before) - bend * (before * after)),
        series[0] + (bend * (after * after) + slope * (2.0 * after)),
    ]
}

impl RowMap for Quintic {
    fn outputs(&self) -> usize {
        3 * (self.steps.len() + 1 - 2 * UNROLLED * usize::from(self.closed))
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, values: &[Row<W>], net: &mut [Row<W>]) {
        let Self { steps, inverses: [one, two, three], closed } = self;
        let (skip, last) = (UNROLLED * usize::from(*closed), steps.len());
        let net = net.as_chunks_mut::<3>().0;
        let value = |at: usize| match values.get(at.wrapping_sub(skip)) {
            Some(&value) => value,
            None => values[(at + values.len() - skip) % values.len()],
        };
        let chord = |at: usize| (value(at + 1) - value(at)) * one[at];
        // The divided differences around the current point.
        let (mut arriving, mut leaving) = (chord(0), chord(1));
        let mut second = (leaving - arriving) * two[0];
        let mut third = ((chord(2) - leaving) * two[1] - second) * three[0];
        if !closed {
            let (near, far) = (steps[0], steps[0] + steps[1]);
            let slope = arriving - (second - third * far) * near;
            net[0] = controls([values[0], slope, second - third * (near + far)], 0.0, near);
        }
        for at in 1..last {
            let (before, after) = (steps[at - 1], steps[at]);
            let (parabola, bend, earlier) = (arriving + second * before, second, third);
            if at + 1 < last {
                (arriving, leaving) = (leaving, chord(at + 1));
                second = (leaving - arriving) * two[at];
                third = (second - bend) * three[at - 1];
            }
            let rate = (third - earlier) * two[at - 1];
            let (mean, product) = (earlier + rate * before, before * after);
            let slope = parabola - mean * product;
            let bend = bend + mean * (before - after) - rate * (2.0 * product);
            // A loop is clamped at its seam.
            let before = if at == skip { 0.0 } else { before };
            let after = if at + skip == last { 0.0 } else { after };
            if let Some(own) = net.get_mut(at.wrapping_sub(skip)) {
                *own = controls([value(at), slope, bend], before, after);
            }
        }
        if !closed {
            let (near, far) = (steps[last - 1], steps[last - 1] + steps[last - 2]);
            let slope = leaving + (second + third * far) * near;
            net[last] = controls([values[last], slope, second + third * (near + far)], near, 0.0);
        }
    }
}
