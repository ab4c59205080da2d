//! The exact NURBS of the spline with alpha = beta = 1.
//!
//! With S and C the sine and cosine of πt/2, the basis is then (1 - S)², (1 + C)², (1 + S)² and
//! (1 - C)², over 6. A quarter circle is a rational quadratic, so these are rational quartics. The
//! parameter of the NURBS agrees with t at the ends and in the middle of each span.

use super::basis::Weights;
use super::convert::Table;
use super::form::Form;
use crate::linalg::Row;
use std::f64::consts::FRAC_1_SQRT_2;

/// The homogeneous Bézier ordinates of a quarter circle.
const ONE: [f64; 3] = [1.0, FRAC_1_SQRT_2, 1.0];
const SINE: [f64; 3] = [0.0, FRAC_1_SQRT_2, 1.0];
const COSINE: [f64; 3] = [1.0, FRAC_1_SQRT_2, 0.0];

/// The table of the lowest degree that is exact in `direction`, for points known to `noise`.
pub(super) fn table(form: &Form, direction: usize, noise: f64) -> Table {
    let holds = |weights: [f64; 4]| {
        let mut lines = 0..form.tracks[1 - direction].width;
        lines.all(|line| {
            form.tracks[direction].starts.iter().all(|start| {
                let point = |k| form.controls[form.place(direction, line, start + k)];
                let sum = (1..4).map(|k| (point(k) - point(0)) * weights[k]);
                sum.sum::<crate::Vector>().norm() <= noise
            })
        })
    };
    let track = &form.tracks[direction];
    let ordinates: Vec<([f64; 4], f64)> = if track.width == 4 * track.starts.len()
        && holds([1.0, -2.0, 1.0, 0.0])
        && holds([0.0, 1.0, -2.0, 1.0])
    {
        // Each span is a piece of its own, and a side of the polygon.
        vec![([0.0, 1.0, 0.0, 0.0], 1.0), ([0.0, 0.0, 1.0, 0.0], 1.0)]
    } else if holds([1.0, -1.0, 1.0, -1.0]) {
        // On a parallelogram the terms in cos πt cancel, which leaves an ellipse (Proposition 7).
        let ordinate = |k: usize| {
            let (sine, cosine) = (SINE[k] / ONE[k] / 3.0, COSINE[k] / ONE[k] / 3.0);
            ([-sine, cosine, sine, -cosine].map(|part| 0.25 + part), ONE[k])
        };
        (0..3).map(ordinate).collect()
    } else {
        let square =
            |[a, b, c]: [f64; 3]| [a * a, a * b, (a * c + 2.0 * b * b) / 3.0, b * c, c * c];
        let squares = [(SINE, -1.0), (COSINE, 1.0), (SINE, 1.0), (COSINE, -1.0)]
            .map(|(wave, sign)| square([0, 1, 2].map(|k| ONE[k] + sign * wave[k])));
        let ordinate =
            |(k, weight): (usize, f64)| (squares.map(|own| own[k] / (6.0 * weight)), weight);
        square(ONE).into_iter().enumerate().map(ordinate).collect()
    };
    let weights = |&(own, _): &([f64; 4], f64)| Weights {
        curved: [Row(own), Row::ZERO],
        straight: [Row::ZERO; 2],
    };
    Table {
        beziers: vec![ordinates.iter().map(weights).collect()],
        denominators: Some(ordinates.iter().map(|&(_, weight)| weight).collect()),
    }
}
