//! Tridiagonal systems, open or cyclic, factored once and solved for rows of any width.
//!
//! There is no pivoting: the matrix must be diagonally dominant or totally positive.

use super::{Row, one_row_at_a_time};

/// The LU factors of a tridiagonal matrix: each equation after elimination, divided by its pivot.
#[derive(Clone, Debug)]
pub(crate) struct Tridiagonal {
    lower: Vec<f64>,
    inverse_pivots: Vec<f64>,
    upper: Vec<f64>,
    border: Option<Border>,
}

/// The last unknown of a cyclic system, which is eliminated after all others.
#[derive(Clone, Debug)]
struct Border {
    /// How the other unknowns answer to it.
    response: Vec<Row<1>>,
    /// Its own equation, with the inverse of the pivot in the middle.
    equation: [f64; 3],
}

impl Tridiagonal {
    /// Factors `size` equations, each given as `[lower, diagonal, upper]`; see [`Self::factor`].
    #[inline(always)]
    pub fn new(size: usize, cyclic: bool, equation: impl Fn(usize) -> [f64; 3]) -> Self {
        let mut bands = [0; 3].map(|_| vec![0.0; size]);
        let [lower, diagonal, upper] = &mut bands;
        for (index, ((lower, diagonal), upper)) in
            lower.iter_mut().zip(diagonal).zip(upper).enumerate()
        {
            [*lower, *diagonal, *upper] = equation(index);
        }
        Self::factor(bands, cyclic)
    }

    /// Factors the lower, main and upper diagonals, each with an entry for every equation. In a
    /// cyclic system, of size 2 or more, the first lower and the last upper entry wrap round;
    /// otherwise they are not used.
    pub fn factor(mut bands: [Vec<f64>; 3], cyclic: bool) -> Self {
        let inner = bands[0].len() - usize::from(cyclic);
        let last = bands.each_ref().map(|band| band[band.len() - 1]);
        let corners = [bands[0][0], bands[2][inner - 1]];
        bands.iter_mut().for_each(|band| band.truncate(inner));
        let [mut lower, mut inverse_pivots, mut upper] = bands;
        eliminate(&mut lower, &mut inverse_pivots, &mut upper);
        let mut system = Self { lower, inverse_pivots, upper, border: None };
        if cyclic {
            let mut response = vec![Row::ZERO; inner];
            response[0].0[0] += corners[0];
            response[inner - 1].0[0] += corners[1];
            system.solve(&mut response);
            let pivot = last[1] - last[0] * response[inner - 1].0[0] - last[2] * response[0].0[0];
            system.border = Some(Border { response, equation: [last[0], 1.0 / pivot, last[2]] });
        }
        system
    }

    /// The lower factors, inverse pivots and upper factors of an open system, for a caller that
    /// does its own work during the two sweeps of [`Self::solve`].
    pub fn factors(&self) -> [&[f64]; 3] {
        [&self.lower, &self.inverse_pivots, &self.upper]
    }

    /// Replaces the right-hand sides by the solution.
    #[inline(always)]
    pub fn solve<const W: usize>(&self, rows: &mut [Row<W>]) {
        let (inner, rest) = rows.split_at_mut(self.lower.len());
        let mut neighbour = Row::ZERO;
        for ((row, &inverse_pivot), &lower) in
            inner.iter_mut().zip(&self.inverse_pivots).zip(&self.lower)
        {
            neighbour = *row * inverse_pivot - neighbour * lower;
            *row = neighbour;
        }
        neighbour = Row::ZERO;
        for (row, &upper) in inner.iter_mut().zip(&self.upper).rev() {
            neighbour = *row - neighbour * upper;
            *row = neighbour;
        }
        if let Some(Border { response, equation: [lower, inverse_pivot, upper] }) = &self.border {
            let unknown =
                (rest[0] - inner[inner.len() - 1] * *lower - inner[0] * *upper) * *inverse_pivot;
            rest[0] = unknown;
            for (row, share) in inner.iter_mut().zip(response) {
                one_row_at_a_time();
                *row -= unknown * share.0[0];
            }
        }
    }
}

/// Replaces the diagonal by the inverse pivots, and divides each equation by its pivot.
///
/// With a unit diagonal, a pivot is the ratio of two leading minors, and Dᵢ = Dᵢ₋₁ − lᵢuᵢ₋₁Dᵢ₋₂.
/// So no division waits for another, and they all run in vector registers. The minors start afresh
/// in each block, long before they could underflow.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn eliminate(lower: &mut [f64], diagonal: &mut [f64], upper: &mut [f64]) {
    const BLOCK: usize = 32;
    for ((lower, diagonal), upper) in
        lower.iter_mut().zip(diagonal.iter_mut()).zip(upper.iter_mut())
    {
        *diagonal = 1.0 / *diagonal;
        (*lower, *upper) = (*lower * *diagonal, *upper * *diagonal);
    }
    // The upper entry of the equation before the block, once divided by its pivot.
    let mut carried = 0.0;
    for ((lower, diagonal), upper) in
        lower.chunks_mut(BLOCK).zip(diagonal.chunks_mut(BLOCK)).zip(upper.chunks_mut(BLOCK))
    {
        let mut minors = [1.0; BLOCK + 1];
        let (mut minor, mut above) = (1.0, carried);
        for ((next, &lower), &upper) in minors[1..].iter_mut().zip(lower.iter()).zip(upper.iter()) {
            (minor, above) = (minor - lower * above, upper * minor);
            *next = minor;
        }
        carried = above / minor;
        let entries = lower.iter_mut().zip(diagonal).zip(upper);
        for ((((lower, diagonal), upper), before), own) in entries.zip(&minors).zip(&minors[1..]) {
            let inverse = before / own;
            (*lower, *diagonal, *upper) = (*lower * inverse, *diagonal * inverse, *upper * inverse);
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
        for (size, cyclic) in
            (2..12).chain([32, 33, 100]).flat_map(|size| [(size, false), (size, true)])
        {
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
