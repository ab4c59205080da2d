//! Symmetric positive definite band matrices, open or cyclic.

use super::Row;

/// A matrix being assembled, in which entries are at most `reach` from the diagonal.
///
/// A cyclic one is stored with its unknowns in the order first, last, second, last but one and so
/// on, which brings its corners into a band of twice the width.
#[derive(Clone, Debug)]
pub(crate) struct SymmetricBand {
    size: usize,
    reach: usize,
    cyclic: bool,
    /// For each row, the diagonal entry and then those to its left.
    entries: Vec<f64>,
}

/// The factors L D L' of a [`SymmetricBand`], with D inverted.
#[derive(Clone, Debug)]
pub(crate) struct Cholesky(SymmetricBand);

impl SymmetricBand {
    pub fn zeros(size: usize, reach: usize, cyclic: bool) -> Self {
        let reach = if cyclic { 2 * reach } else { reach };
        Self { size, reach, cyclic, entries: vec![0.0; size * (reach + 1)] }
    }

    fn place(&self, index: usize) -> usize {
        match self.cyclic {
            false => index,
            true if 2 * index < self.size => 2 * index,
            true => 2 * (self.size - index) - 1,
        }
    }

    /// Adds to the entry (i, j), which is also the entry (j, i).
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        let (i, j) = (self.place(i), self.place(j));
        debug_assert!(i.abs_diff(j) <= self.reach);
        self.entries[i.max(j) * (self.reach + 1) + i.abs_diff(j)] += value;
    }

    /// Factors the matrix, unless it is not positive definite.
    pub fn factor(mut self) -> Option<Cholesky> {
        let stride = self.reach + 1;
        for i in 0..self.size {
            let (done, rest) = self.entries.split_at_mut(i * stride);
            let row = &mut rest[..stride];
            let reach = self.reach.min(i);
            for gap in (1..=reach).rev() {
                let other = &done[(i - gap) * stride..];
                row[gap] -= (gap + 1..=reach).map(|k| row[k] * other[k - gap]).sum::<f64>();
            }
            for gap in 1..=reach {
                let scaled = row[gap] * done[(i - gap) * stride];
                row[0] -= scaled * row[gap];
                row[gap] = scaled;
            }
            if row[0] <= 0.0 || !row[0].is_finite() {
                return None;
            }
            row[0] = 1.0 / row[0];
        }
        Some(Cholesky(self))
    }
}

impl Cholesky {
    /// Replaces the right-hand sides by the solution.
    pub fn solve<const W: usize>(&self, rows: &mut [Row<W>]) {
        let band = &self.0;
        if !band.cyclic {
            return self.substitute(rows);
        }
        let mut placed = vec![Row::ZERO; band.size];
        rows.iter().enumerate().for_each(|(index, &row)| placed[band.place(index)] = row);
        self.substitute(&mut placed);
        rows.iter_mut().enumerate().for_each(|(index, row)| *row = placed[band.place(index)]);
    }

    fn substitute<const W: usize>(&self, rows: &mut [Row<W>]) {
        let factors = || self.0.entries.chunks_exact(self.0.reach + 1).enumerate();
        for (i, factor) in factors() {
            for gap in 1..=self.0.reach.min(i) {
                let known = rows[i - gap];
                rows[i] -= known * factor[gap];
            }
        }
        factors().for_each(|(i, factor)| rows[i] = rows[i] * factor[0]);
        for (i, factor) in factors().rev() {
            let known = rows[i];
            for gap in 1..=self.0.reach.min(i) {
                rows[i - gap] -= known * factor[gap];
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
        let mut random = fastrand::Rng::with_seed(2);
        for (size, cyclic) in (7..14).flat_map(|size| [(size, false), (size, true)]) {
            let mut band = SymmetricBand::zeros(size, 3, cyclic);
            let mut dense = DMatrix::zeros(size, size);
            for (i, gap) in (0..size).flat_map(|i| (0..4).map(move |gap| (i, gap))) {
                if cyclic || i + gap < size {
                    let j = (i + gap) % size;
                    let value = random.f64() + if gap == 0 { 6.0 } else { 0.0 };
                    band.add(i, j, value);
                    (dense[(i, j)], dense[(j, i)]) = (value, value);
                }
            }
            let right = DVector::from_fn(size, |_, _| random.f64());
            let mut rows: Vec<Row<1>> = right.iter().map(|&value| Row([value])).collect();
            band.factor().unwrap().solve(&mut rows);
            let expected = dense.lu().solve(&right).unwrap();
            assert!(rows.iter().zip(&expected).all(|(row, x)| (row.0[0] - x).abs() < 1e-14));
        }
    }

    #[test]
    fn refuses_an_indefinite_matrix() {
        let mut band = SymmetricBand::zeros(2, 1, false);
        [(0, 0, 1.0), (1, 1, 1.0), (0, 1, 2.0)].into_iter().for_each(|(i, j, x)| band.add(i, j, x));
        assert!(band.factor().is_none());
    }
}
