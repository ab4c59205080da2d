//! Polynomials in the place of the functions of a span, with a proven error.
//!
//! Each piece of a span is replaced by the polynomial of degree d that has its value and two
//! derivatives at both ends, and its value at d - 5 nodes between. So the result meets the points
//! and is C². It errs by at most max |ω| max |f⁽ᵈ⁺¹⁾| / (d + 1)!, where ω vanishes at all nodes.
//! The spline is only C² at its points, so a higher degree costs fewer control points than more
//! pieces do; spans are cut only at the highest degree.

use super::basis::{Basis, Weights, bernstein};
use super::form::Form;
use crate::data::Bounds;
use crate::fit::FitError;
use crate::linalg::Row;
use crate::parallel;
use nalgebra::DMatrix;
use std::f64::consts::PI;

const DEGREES: std::ops::RangeInclusive<usize> = 5..=15;

/// A degree, and the number of equal pieces in each span.
pub(super) struct Approximation {
    pub degree: usize,
    pub pieces: usize,
    /// The nodes inside a piece, from 0 to 1.
    nodes: Vec<f64>,
    /// The proven distance from the exact form, round-off included.
    pub bound: f64,
}

/// Nodes that make ω nearly level: the zeros of the Jacobi polynomial for the weight (1 - x²)^5.5.
fn nodes(count: usize) -> Vec<f64> {
    if count == 0 {
        return Vec::new();
    }
    let recurrence = DMatrix::from_fn(count, count, |i, j| {
        let n = i.max(j) as f64;
        let square = n * (n + 11.0) / ((2.0 * n + 12.0) * (2.0 * n + 10.0));
        if i.abs_diff(j) == 1 { square.sqrt() } else { 0.0 }
    });
    recurrence.symmetric_eigenvalues().iter().map(|x| 0.5 + 0.5 * x).collect()
}

/// A bound on max |ω| / (d + 1)!. A polynomial of degree n exceeds its largest value at N
/// Chebyshev points by no more than the factor 1 / cos(nπ / 2N) (Ehlich and Zeller).
fn remainder_factor(nodes: &[f64]) -> f64 {
    let (degree, samples) = (nodes.len() + 6, 4 * (nodes.len() + 6));
    let omega = |k: usize| {
        let t = 0.5 + 0.5 * (PI * (k as f64 + 0.5) / samples as f64).cos();
        nodes.iter().fold((t * (1.0 - t)).powi(3), |product, node| product * (t - node)).abs()
    };
    let factorial: f64 = (1..=degree).map(|k| k as f64).product();
    (0..samples).map(omega).fold(0.0, f64::max) / (PI / 8.0).cos() / factorial
}

/// For B and for L, and for no, one or both directions of σ = s - 1/2: the greatest product, on
/// any patch, of that term's coefficient and the radius of the control points.
///
/// Beta is a + bσ(u) + cσ(v) + dσ(u)σ(v). A constant is reproduced exactly, so the control points
/// may be measured from the middle of their patch.
fn sizes(form: &Form) -> Row<6> {
    let [rows, columns] = form.tracks.each_ref().map(|track| track.starts.len());
    let (lines, most) = (if form.directions().len() == 2 { 4 } else { 1 }, f64::max);
    let of_patch = |index: usize| {
        let patch = [index / columns, index % columns];
        let (net, [[a, b], [c, d]]) = (form.controls_of(patch), form.betas_of(patch));
        let middle = net[1][1].lerp(&net[1][2], 0.5).lerp(&net[2][1].lerp(&net[2][2], 0.5), 0.5);
        let squares = net[..lines].iter().copied().flatten().map(|p| (p - middle).norm_squared());
        let inner =
            [net[1][1], net[1][2], net[2][1], net[2][2]].map(|p| (p - middle).norm_squared());
        let [all, inner] =
            [squares.fold(0.0, most), inner.into_iter().fold(0.0, most)].map(f64::sqrt);
        let (mean, twist) = ((a + b + c + d) / 4.0, ((a - b) - (c - d)).abs());
        let tilt = (((a - b) + (c - d)).abs() + ((a - c) + (b - d)).abs()) / 2.0;
        Row([
            mean * all,
            tilt * all,
            twist * all,
            (1.0 - mean).abs() * inner,
            tilt * inner,
            twist * inner,
        ])
    };
    let larger = |a: Row<6>, b| a.zip(b, most);
    let parts =
        parallel::ranges(rows * columns, 1 << 15, |own| own.map(of_patch).fold(Row::ZERO, larger));
    parts.into_iter().fold(Row::ZERO, larger)
}

impl Approximation {
    /// The one with the fewest control points that is proven to be within `tolerance`.
    pub fn within(form: &Form, tolerance: f64, bounds: &Bounds) -> Result<Self, FitError> {
        let noise = bounds.round_off() / 4.0;
        if tolerance < 2.0 * noise {
            // The margin survives rounding to the two digits of the message.
            return Err(FitError::Tolerance { tolerance, least: 2.2 * noise });
        }
        let (Row(sizes), largest) = (sizes(form), form.basis.bounds(0));
        let (mut degree, mut pieces) = (*DEGREES.start(), 1);
        loop {
            let nodes = nodes(degree - 5);
            let factor = remainder_factor(&nodes) / (pieces as f64).powi(degree as i32 + 1);
            let errors = form.basis.bounds(degree + 1).map(|bound| bound * factor);
            // f⊗g - Hf⊗Hg = (f - Hf)⊗g + Hf⊗(g - Hg).
            let product = |f: usize, g: usize| match form.directions().len() {
                1 => errors[g],
                _ => errors[f] * largest[g] + (largest[f] + errors[f]) * errors[g],
            };
            let terms = [(0, 0), (0, 2), (2, 2), (1, 1), (1, 3), (3, 3)].into_iter().zip(sizes);
            let bound = noise + terms.map(|((f, g), size)| size * product(f, g)).sum::<f64>();
            if bound <= tolerance {
                return Ok(Self { degree, pieces, nodes, bound });
            }
            // With another piece, a lower degree may do again.
            (degree, pieces) = if degree < *DEGREES.end() {
                (degree + 1, pieces)
            } else {
                (*DEGREES.start(), pieces + 1)
            };
        }
    }

    /// The Bézier ordinates of all weights on each piece.
    pub fn beziers(&self, basis: &Basis) -> Vec<Vec<Weights>> {
        let (degree, length, count) = (self.degree, 1.0 / self.pieces as f64, self.nodes.len());
        // The first three ordinates of a piece that starts at t and has a length of either sign.
        let start = |t: f64, length: f64| {
            let [value, slope, bend] = [0, 1, 2].map(|order| basis.weights(t, order).flat());
            let step = slope * (length / degree as f64);
            let bend = bend * (length * length / (degree * (degree - 1)) as f64);
            [value, value + step, value + step * 2.0 + bend]
        };
        let collocation =
            DMatrix::from_fn(count, count, |i, k| bernstein(degree, k + 3, self.nodes[i]));
        let factors = collocation.lu();
        let piece = |index: usize| {
            let from = index as f64 / self.pieces as f64;
            let to = (index + 1) as f64 / self.pieces as f64;
            let mut ordinates = vec![Row::ZERO; degree + 1];
            for (k, (head, tail)) in
                start(from, length).into_iter().zip(start(to, -length)).enumerate()
            {
                (ordinates[k], ordinates[degree - k]) = (head, tail);
            }
            let missing = |&node: &f64| {
                let known =
                    ordinates.iter().enumerate().map(|(k, &b)| b * bernstein(degree, k, node));
                known
                    .fold(basis.weights(from + node * length, 0).flat(), |rest, part| rest - part)
                    .0
            };
            let mut inner =
                DMatrix::from_row_iterator(count, 16, self.nodes.iter().flat_map(missing));
            // The Bernstein basis at distinct nodes is never singular.
            if count > 0 && factors.solve_mut(&mut inner) {
                (0..count)
                    .for_each(|k| ordinates[k + 3] = Row(std::array::from_fn(|j| inner[(k, j)])));
            }
            ordinates.into_iter().map(Weights::from_flat).collect()
        };
        (0..self.pieces).map(piece).collect()
    }
}
