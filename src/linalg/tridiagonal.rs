//! Tridiagonal systems, open or cyclic, factored once and solved for rows of any width.
//!
//! There is no pivoting: the matrix must be diagonally dominant or totally positive.

use super::Row;

/// One equation after elimination, divided by its pivot.
#[derive(Clone, Copy, Debug)]
struct Eliminated {
    inverse_pivot: f64,
    lower: f64,
    upper: f64,
}

/// The LU factors of a tridiagonal matrix.
#[derive(Clone, Debug)]
pub(crate) struct Tridiagonal {
    equations: Vec<Eliminated>,
    border: Option<Border>,
}

/// The last unknown of a cyclic system, which is eliminated after all others.
#[derive(Clone, Debug)]
struct Border {
    /// How the other unknowns answer to it.
    response: Vec<Row<1>>,
    last: Eliminated,
}

impl Tridiagonal {
    /// Factors `size` equations, each given as `[lower, diagonal, upper]`. In a cyclic system,
    /// of size 2 or more, the first lower and the last upper entry wrap round; otherwise they are
    /// not used.
    #[inline(always)]
    pub fn new(size: usize, cyclic: bool, equation: impl Fn(usize) -> [f64; 3]) -> Self {
        let inner = size - usize::from(cyclic);
        let mut above = 0.0;
        let eliminate = |index| {
            let [lower, diagonal, upper] = equation(index);
            let inverse_pivot = 1.0 / (diagonal - lower * above);
            above = upper * inverse_pivot;
            Eliminated { inverse_pivot, lower: lower * inverse_pivot, upper: above }
        };
        let mut system = Self { equations: (0..inner).map(eliminate).collect(), border: None };
        if cyclic {
            let mut response = vec![Row::ZERO; inner];
            response[0].0[0] += equation(0)[0];
            response[inner - 1].0[0] += equation(inner - 1)[2];
            system.solve(&mut response);
            let [lower, diagonal, upper] = equation(inner);
            let pivot = diagonal - lower * response[inner - 1].0[0] - upper * response[0].0[0];
            let last = Eliminated { inverse_pivot: 1.0 / pivot, lower, upper };
            system.border = Some(Border { response, last });
        }
        system
    }

    /// Replaces the right-hand sides by the solution.
    #[inline(always)]
    pub fn solve<const W: usize>(&self, rows: &mut [Row<W>]) {
        let (inner, rest) = rows.split_at_mut(self.equations.len());
        let mut neighbour = Row::ZERO;
        for (row, equation) in inner.iter_mut().zip(&self.equations) {
            neighbour = *row * equation.inverse_pivot - neighbour * equation.lower;
            *row = neighbour;
        }
        neighbour = Row::ZERO;
        for (row, equation) in inner.iter_mut().zip(&self.equations).rev() {
            neighbour = *row - neighbour * equation.upper;
            *row = neighbour;
        }
        if let Some(Border { response, last }) = &self.border {
            let others = inner[inner.len() - 1] * last.lower + inner[0] * last.upper;
            let unknown = (rest[0] - others) * last.inverse_pivot;
            rest[0] = unknown;
            for (row, share) in inner.iter_mut().zip(response) {
                *row -= unknown * share.0[0];
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn agrees_with_a_dense_solve() {
        let mut random = fastrand::Rng::with_seed(1);
        for (size, cyclic) in (2..12).flat_map(|size| [(size, false), (size, true)]) {
            let entries: Vec<[f64; 3]> =
                (0..size).map(|_| [random.f64(), 2.0 + random.f64(), random.f64()]).collect();
            let mut dense = DMatrix::zeros(size, size);
            for (i, [lower, diagonal, upper]) in entries.iter().enumerate() {
                dense[(i, i)] = *diagonal;
                if cyclic || i > 0 {
                    dense[(i, (i + size - 1) % size)] += lower;
                }
                if cyclic || i + 1 < size {
                    dense[(i, (i + 1) % size)] += upper;
                }
            }
            let right = DVector::from_fn(size, |_, _| random.f64());
            let mut rows: Vec<Row<1>> = right.iter().map(|&value| Row([value])).collect();
            Tridiagonal::new(size, cyclic, |i| entries[i]).solve(&mut rows);
            let expected = dense.lu().solve(&right).unwrap();
            assert!(rows.iter().zip(&expected).all(|(row, x)| (row.0[0] - x).abs() < 1e-14));
        }
    }
}
