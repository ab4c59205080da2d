//! A row of numbers that are all treated alike, and maps from rows to rows.

use crate::data::{Point, Vector};
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};

/// `W` numbers: one point, one homogeneous point, or the points of several lines of a grid.
/// The fixed width lets the compiler keep a row in vector registers.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub(crate) struct Row<const W: usize>(pub [f64; W]);

/// Turns a list of rows into another, treating each of the `W` columns alike.
///
/// Mark `apply` and its hot callees `#[inline(always)]`: they are compiled again for each
/// instruction set by inlining into [`super::apply`].
pub(crate) trait RowMap: Sync {
    /// The number of rows that `apply` fills.
    fn outputs(&self) -> usize;

    /// Overwrites every row of `output`.
    fn apply<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]);
}

/// Call this in a loop over rows. It keeps the compiler from vectorising across rows, which takes
/// many shuffles, so that it vectorises within each. That is three times faster on a surface.
#[inline(always)]
pub(crate) fn one_row_at_a_time() {
    std::hint::black_box(());
}

pub(crate) fn rows(points: &[Point]) -> &[Row<3>] {
    bytemuck::cast_slice(points)
}

pub(crate) fn rows_mut(points: &mut [Point]) -> &mut [Row<3>] {
    bytemuck::cast_slice_mut(points)
}

impl<const W: usize> Row<W> {
    pub const ZERO: Self = Self([0.0; W]);

    /// The vector in the place of each point of the row.
    pub fn repeat(vector: Vector) -> Self {
        Self(std::array::from_fn(|lane| vector[lane % 3]))
    }

    /// The first three numbers.
    #[inline(always)]
    pub fn xyz(self) -> Vector {
        Vector::new(self.0[0], self.0[1], self.0[2])
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..W {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f64 {
        let products = self.zip(other, |a, b| a * b).0;
        products[1..].iter().fold(products[0], |sum, product| sum + product)
    }
}

impl Row<4> {
    #[inline(always)]
    pub fn homogeneous(position: Vector, weight: f64) -> Self {
        Self([position.x * weight, position.y * weight, position.z * weight, weight])
    }

    #[inline(always)]
    pub fn weight(self) -> f64 {
        self.0[3]
    }
}

impl<const W: usize> Add for Row<W> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl<const W: usize> Sub for Row<W> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl<const W: usize> Mul<f64> for Row<W> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.zip(self, |a, _| a * factor)
    }
}

impl<const W: usize> Neg for Row<W> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<const W: usize> AddAssign for Row<W> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const W: usize> SubAssign for Row<W> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
