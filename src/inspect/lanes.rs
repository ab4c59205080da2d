//! Vectors at several quadrature nodes at once, laid out for vector registers.

use crate::data::Vector;
use crate::linalg::Row;

/// The x, the y and the z of `W` vectors.
pub(super) type Vectors<const W: usize> = [Row<W>; 3];

#[inline(always)]
pub(super) fn times<const W: usize>(a: Row<W>, b: Row<W>) -> Row<W> {
    a.zip(b, |a, b| a * b)
}

#[inline(always)]
pub(super) fn each<const W: usize>(row: Row<W>, change: impl Fn(f64) -> f64) -> Row<W> {
    row.zip(row, |value, _| change(value))
}

#[inline(always)]
pub(super) fn dot<const W: usize>(a: &Vectors<W>, b: &Vectors<W>) -> Row<W> {
    times(a[0], b[0]) + times(a[1], b[1]) + times(a[2], b[2])
}

#[inline(always)]
pub(super) fn cross<const W: usize>(a: &Vectors<W>, b: &Vectors<W>) -> Vectors<W> {
    [
        times(a[1], b[2]) - times(a[2], b[1]),
        times(a[2], b[0]) - times(a[0], b[2]),
        times(a[0], b[1]) - times(a[1], b[0]),
    ]
}

#[inline(always)]
pub(super) fn lane<const W: usize>(vectors: &Vectors<W>, lane: usize) -> Vector {
    Vector::new(vectors[0].0[lane], vectors[1].0[lane], vectors[2].0[lane])
}

/// The greatest of numbers that are not negative.
#[inline(always)]
pub(super) fn greatest<const W: usize>(row: Row<W>) -> f64 {
    row.0.into_iter().fold(0.0, |most, value| if value > most { value } else { most })
}
