//! Banded and cyclic solves with many right-hand sides, all in linear time.

mod banded;
mod cholesky;
mod row;
mod sweep;
mod tridiagonal;

pub(crate) use banded::Banded;
pub(crate) use cholesky::{Cholesky, SymmetricBand};
pub(crate) use row::{Row, RowMap, one_row_at_a_time, rows, rows_mut};
pub(crate) use sweep::{apply, tensor};
pub(crate) use tridiagonal::Tridiagonal;

/// The sum of products, in eight chains that need not wait for each other.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let sums =
        a.iter().zip(b).fold(Row::ZERO, |sum, (&a, &b)| sum + Row(a).zip(Row(b), |a, b| a * b));
    sums.0.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// The number of ways to choose `k` of `n`.
pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}
