//! The spline on given knots that meets a function at their Greville sites.

use super::Knots;
use crate::linalg::{Banded, Row, RowMap};

/// The knots by which a loop is unrolled at each end. An end's effect falls below round-off
/// within them, which leaves the periodic spline.
const MARGIN: usize = 64;

/// Maps values at [`Self::sites`] to control points. The collocation matrix is banded and totally
/// positive, so it is factored without pivoting.
pub(crate) struct Interpolation {
    pub sites: Vec<f64>,
    degree: usize,
    /// For each row, its entries from `degree` left of the diagonal to `degree` right of it.
    factors: Vec<f64>,
    trim: Option<Banded>,
}

impl Interpolation {
    /// With `seam`, the spline is periodic, and its seam is a knot of that multiplicity.
    pub fn new(knots: &Knots, seam: Option<usize>) -> Self {
        let degree = knots.degree;
        let unrolled = seam.filter(|&seam| seam < degree).map(|seam| unroll(knots, seam));
        let basis = unrolled.as_ref().unwrap_or(knots);
        let mut sites: Vec<f64> = (0..basis.count()).map(|index| basis.greville(index)).collect();

        let width = 2 * degree + 1;
        let mut factors = vec![0.0; sites.len() * width];
        for (row, &site) in sites.iter().enumerate() {
            let (done, rest) = factors.split_at_mut(row * width);
            let (own, at_site) = (&mut rest[..width], basis.basis::<1>(site));
            for (offset, &[weight]) in at_site.weights.iter().enumerate() {
                if let Some(entry) =
                    own.get_mut((at_site.first + offset + degree).wrapping_sub(row))
                {
                    *entry = weight;
                }
            }
            for gap in (1..=degree.min(row)).rev() {
                let above = &done[(row - gap) * width + degree..][..=degree];
                let multiplier = own[degree - gap] / above[0];
                own[degree - gap] = multiplier;
                (1..=degree).for_each(|k| own[degree - gap + k] -= multiplier * above[k]);
            }
        }
        if unrolled.is_some() {
            let [start, end] = knots.domain();
            sites
                .iter_mut()
                .for_each(|site| *site = start + (*site - start).rem_euclid(end - start));
        }
        Self { sites, degree, factors, trim: unrolled.map(|unrolled| unrolled.conversion(knots)) }
    }
}

fn unroll(knots: &Knots, seam: usize) -> Knots {
    let ([start, end], degree) = (knots.domain(), knots.degree);
    let period = &knots.values[degree + 1 - seam..knots.count()];
    let count = period.len() as isize;
    let knot =
        |index: isize| match (period[index.rem_euclid(count) as usize], index.div_euclid(count)) {
            (knot, 1) if knot == start => end,
            (knot, turns) => knot + turns as f64 * (end - start),
        };
    let margin = (MARGIN + degree) as isize;
    let all = Knots {
        degree,
        values: (-margin - 1 - degree as isize..count + margin + 1 + degree as isize)
            .map(knot)
            .collect(),
    };
    all.between([knot(-margin + degree as isize), knot(count + margin - degree as isize)])
}

impl RowMap for Interpolation {
    fn outputs(&self) -> usize {
        self.trim.as_ref().map_or(self.sites.len(), Banded::outputs)
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, values: &[Row<W>], net: &mut [Row<W>]) {
        let (degree, mut rows) = (self.degree, values.to_vec());
        let factors = || self.factors.chunks_exact(2 * degree + 1).enumerate();
        for (row, factor) in factors() {
            for gap in 1..=degree.min(row) {
                rows[row] = rows[row] - rows[row - gap] * factor[degree - gap];
            }
        }
        for (row, factor) in factors().rev() {
            for gap in 1..=degree.min(rows.len() - 1 - row) {
                rows[row] = rows[row] - rows[row + gap] * factor[degree + gap];
            }
            rows[row] = rows[row] * (1.0 / factor[degree]);
        }
        match &self.trim {
            Some(trim) => trim.apply(&rows, net),
            None => net.copy_from_slice(&rows),
        }
    }
}
