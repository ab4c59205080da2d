//! Symmetric block-tridiagonal systems, open or cyclic, in a position and a moment at each knot.
//!
//! Keeping both as unknowns leaves only second differences in the matrix. Eliminating either
//! would square its condition, which knots that are close together cannot afford.

use nalgebra::{Matrix2, Matrix6, SMatrix, Vector6};

/// The block between a knot and the next. It treats the three coordinates alike.
pub(super) type Link = Matrix2<f64>;

fn linked<const C: usize>(link: &Link, block: &SMatrix<f64, 6, C>) -> SMatrix<f64, 6, C> {
    SMatrix::from_fn(|row, column| {
        let (half, lane) = (row / 3, row % 3);
        link[(half, 0)] * block[(lane, column)] + link[(half, 1)] * block[(lane + 3, column)]
    })
}

pub(super) struct Blocks<'a> {
    /// One for each knot; the last leads back to the first.
    links: &'a [Link],
    inverse_pivots: Vec<Matrix6<f64>>,
    /// In a cyclic system: how the other knots answer to the last, and its inverse pivot.
    border: Option<(Vec<Matrix6<f64>>, Matrix6<f64>)>,
}

impl<'a> Blocks<'a> {
    /// Factors the matrix, unless it is singular.
    pub fn new(
        links: &'a [Link],
        cyclic: bool,
        diagonal: impl Fn(usize) -> Matrix6<f64>,
    ) -> Option<Self> {
        let inner = links.len() - usize::from(cyclic);
        let mut inverse_pivots: Vec<Matrix6<f64>> = Vec::with_capacity(inner);
        for index in 0..inner {
            let mut pivot = diagonal(index);
            if let Some(above) = inverse_pivots.last() {
                let back = links[index - 1].transpose();
                pivot -= linked(&back, &linked(&back, &above.transpose()).transpose());
            }
            inverse_pivots.push(pivot.try_inverse()?);
        }
        let mut system = Self { links, inverse_pivots, border: None };
        if cyclic {
            let mut response = vec![Matrix6::zeros(); inner];
            response[0] += linked(&links[inner].transpose(), &Matrix6::identity());
            response[inner - 1] += linked(&links[inner - 1], &Matrix6::identity());
            system.substitute(&mut response);
            let pivot = (diagonal(inner) - system.onto_last(&response)).try_inverse()?;
            system.border = Some((response, pivot));
        }
        Some(system)
    }

    /// Replaces the right-hand side by the solution.
    pub fn solve(&self, rows: &mut [Vector6<f64>]) {
        let (inner, rest) = rows.split_at_mut(self.inverse_pivots.len());
        self.substitute(inner);
        if let Some((response, inverse_pivot)) = &self.border {
            rest[0] = inverse_pivot * (rest[0] - self.onto_last(inner));
            inner.iter_mut().zip(response).for_each(|(row, share)| *row -= share * rest[0]);
        }
    }

    /// What the other knots add to the equations of the last.
    fn onto_last<const C: usize>(&self, inner: &[SMatrix<f64, 6, C>]) -> SMatrix<f64, 6, C> {
        let last = inner.len();
        linked(&self.links[last], &inner[0])
            + linked(&self.links[last - 1].transpose(), &inner[last - 1])
    }

    fn substitute<const C: usize>(&self, rows: &mut [SMatrix<f64, 6, C>]) {
        // The answer to a border dies away along the loop; subnormal numbers would be slow.
        let flush = |value: f64| if value.abs() < 1e-200 { 0.0 } else { value };
        rows[0] = self.inverse_pivots[0] * rows[0];
        for index in 1..rows.len() {
            let known = linked(&self.links[index - 1].transpose(), &rows[index - 1]);
            rows[index] = (self.inverse_pivots[index] * (rows[index] - known)).map(flush);
        }
        for index in (0..rows.len() - 1).rev() {
            let known = self.inverse_pivots[index] * linked(&self.links[index], &rows[index + 1]);
            rows[index] = (rows[index] - known).map(flush);
        }
    }
}
