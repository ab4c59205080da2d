//! The thin plate on an elastic bed: the energy ∫∫ f_uu² + 2 f_uv² + f_vv², plus a stiffness times
//! the weighted squares of f at the grid's points. One coordinate at a time, in linear time.

use super::space::{Gram, Smoother, Space};
use crate::fit::axis::Axis;
use crate::linalg::{self, Row};
use crate::parallel;

/// The coefficients that make one thread's task worth its start.
pub(super) const TASK: usize = 1 << 15;

/// The ratio of the stiffnesses of successive smoothers. Each serves wavelengths within a factor
/// of its fourth root.
const LADDER: f64 = 100.0;

pub(super) struct Plate {
    pub spaces: [Space; 2],
}

/// The plate on a bed of one stiffness, with smoothers for ever shorter waves.
pub(super) struct Bed {
    pub stiffness: f64,
    smoothers: Vec<[Smoother; 2]>,
}

impl Plate {
    /// The plate with knots at `lines`. The longer side of its domain is scaled to 1.
    pub fn new(axes: &[Axis; 2], lines: &[Vec<usize>; 2]) -> Self {
        let length = |axis: &Axis| axis.parameters[axis.parameters.len() - 1] - axis.parameters[0];
        let scale = 1.0 / length(&axes[0]).max(length(&axes[1]));
        Self { spaces: [0, 1].map(|k| Space::new(&axes[k], &lines[k], scale)) }
    }

    /// The mean distance between knots in each direction.
    pub fn steps(&self) -> [f64; 2] {
        self.spaces.each_ref().map(|space| space.weights.iter().sum::<f64>() / space.count as f64)
    }

    /// The product of a smoothing spline in each direction is close to the plate on its bed,
    /// except for short diagonal waves. Stiffer beds take those, as in Conte and Dames's
    /// alternating directions.
    pub fn bed(&self, stiffness: f64) -> Option<Bed> {
        let [across, along] = &self.spaces;
        let stiffest = 1.0 / self.steps().into_iter().fold(0.0, f64::max).powi(4);
        // A ladder from 0, or up to infinity, would have no end.
        if !(stiffness > 0.0 && (stiffest / stiffness).is_finite()) {
            return None;
        }
        let next = |&rung: &f64| (rung < stiffest).then_some(rung * LADDER);
        let pair = |rung: f64| Some([across.smoother(1.0 / rung)?, along.smoother(1.0 / rung)?]);
        let smoothers = std::iter::successors(Some(stiffness), next).map(pair);
        Some(Bed { stiffness, smoothers: smoothers.collect::<Option<_>>()? })
    }

    /// The values at all points of the grid.
    pub fn values(&self, coefficients: &[f64]) -> Vec<f64> {
        let [across, along] = &self.spaces;
        linalg::tensor(&across.values, &along.values, coefficients, along.count)
    }

    /// The loads on the coefficients from a pressure at each point of the grid.
    pub fn loads(&self, pressures: &[f64]) -> Vec<f64> {
        let [across, along] = &self.spaces;
        linalg::tensor(&across.loads, &along.loads, pressures, along.weights.len())
    }

    /// The coefficients of the spline that is nearest to values at all points of the grid.
    pub fn nearest(&self, values: &[f64]) -> Option<Vec<f64>> {
        let [across, along] = &self.spaces;
        let loads = self.loads(values);
        Some(linalg::tensor(&across.smoother(0.0)?, &along.smoother(0.0)?, &loads, along.count))
    }

    pub fn energy(&self, coefficients: &[f64]) -> f64 {
        dot(coefficients, &self.forces(coefficients, 0.0)).max(0.0)
    }

    /// The gradient of half the energy, on a bed of the given stiffness.
    pub fn forces(&self, coefficients: &[f64], stiffness: f64) -> Vec<f64> {
        let [across, along] = &self.spaces;
        let terms = [
            (1.0, &across.integrals[2], &along.integrals[0]),
            (2.0, &across.integrals[1], &along.integrals[1]),
            (1.0, &across.integrals[0], &along.integrals[2]),
            (stiffness, &across.sums, &along.sums),
        ];
        let mut forces = vec![0.0; coefficients.len()];
        parallel::chunks(&mut forces, TASK.next_multiple_of(along.count), |first, rows| {
            add_products(&terms, coefficients, first / along.count, rows);
        });
        forces
    }

    /// Moves the coefficients towards balance with `loads`, by the best step along the answer of
    /// each smoother. `forces` are theirs on this bed, before and after.
    pub fn relax(&self, bed: &Bed, loads: &[f64], coefficients: &mut [f64], forces: &mut [f64]) {
        let mut residual: Vec<f64> = loads.iter().zip(&*forces).map(|(a, b)| a - b).collect();
        for [across, along] in &bed.smoothers {
            let direction = linalg::tensor(across, along, &residual, self.spaces[1].count);
            let answer = self.forces(&direction, bed.stiffness);
            let step = dot(&residual, &direction) / dot(&answer, &direction);
            if step.is_finite() {
                add_scaled(coefficients, &direction, step);
                add_scaled(forces, &answer, step);
                add_scaled(&mut residual, &answer, -step);
            }
        }
    }
}

#[inline(always)]
fn add_scaled(sum: &mut [f64], part: &[f64], factor: f64) {
    sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += factor * part);
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_runs, a_rest), (b_runs, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let runs = a_runs.iter().zip(b_runs);
    let lanes = runs.fold(Row::ZERO, |sum, (&a, &b)| sum + Row(a).zip(Row(b), |a, b| a * b));
    lanes.0.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Adds Kronecker products times `input` to the rows of `output`, which start at row `first`.
#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn add_products(terms: &[(f64, &Gram, &Gram)], input: &[f64], first: usize, output: &mut [f64]) {
    let (rows, columns) = (terms[0].1[0].len(), terms[0].2[0].len());
    let mut mixed = vec![0.0; columns + 6];
    for (row, output) in (first..).zip(output.chunks_exact_mut(columns)) {
        let near: [&[f64]; 7] =
            std::array::from_fn(|k| &input[(row + 3 * rows + k - 3) % rows * columns..][..columns]);
        for &(factor, across, along) in terms {
            let weights: [f64; 7] = std::array::from_fn(|k| factor * across[k][row]);
            for (column, mixed) in mixed[3..3 + columns].iter_mut().enumerate() {
                *mixed = (0..7).fold(0.0, |sum, k| sum + weights[k] * near[k][column]);
            }
            for pad in 0..3 {
                mixed[2 - pad] = mixed[2 - pad + columns];
                mixed[3 + columns + pad] = mixed[3 + pad];
            }
            let shifted: [&[f64]; 7] = std::array::from_fn(|k| &mixed[k..k + columns]);
            let along: [&[f64]; 7] = std::array::from_fn(|k| &along[k][..columns]);
            for (column, output) in output[..columns].iter_mut().enumerate() {
                *output += (0..7).fold(0.0, |sum, k| sum + along[k][column] * shifted[k][column]);
            }
        }
    }
}
