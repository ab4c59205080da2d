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

/// The number of ways to choose `k` of `n`.
pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}
