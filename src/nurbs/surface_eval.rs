//! A surface's value, derivatives and normal at one pair of parameters.

use super::net::{HIGHEST_ORDER, divide_out};
use super::{Basis, Surface};
use crate::data::{Point, Vector};
use crate::linalg::Row;

impl Surface {
    /// The point at (u, v).
    pub fn point(&self, u: f64, v: f64) -> Point {
        self.jet::<1>(u, v)[0][0].into()
    }

    /// The partial derivative of the given orders in u and v; `[0, 0]` is the position. High
    /// orders behave as in [`Curve::derivative`](super::Curve::derivative).
    pub fn derivative(&self, u: f64, v: f64, orders: [usize; 2]) -> Vector {
        let basis = |direction: usize, t: f64, order: usize| {
            let knots = &self.knots[direction];
            knots.basis_on::<1>(knots.span(t), knots.clamp(t), order.min(knots.degree + 1))
        };
        let of_orders = |i, j| self.combine(&basis(0, u, i), &basis(1, v, j))[0][0];
        match orders {
            [0, 0] => self.point(u, v).coords,
            _ if u.is_nan() || v.is_nan() => Vector::repeat(f64::NAN),
            [i, j] if self.net.weights.is_none() => of_orders(i, j).xyz(),
            [i, j] if i.max(j) > HIGHEST_ORDER => Vector::repeat(f64::NAN),
            [i, j] => {
                let all = (0..=i).flat_map(|i| (0..=j).map(move |j| (i, j)));
                let homogeneous: Vec<Row<4>> = all.map(|(i, j)| of_orders(i, j)).collect();
                let mut derivatives = vec![Vector::zeros(); homogeneous.len()];
                divide_out(&homogeneous, j + 1, self.degree(), &mut derivatives);
                derivatives[homogeneous.len() - 1]
            }
        }
    }

    /// The unit normal along ∂u × ∂v. At a pole it is the limit along the line of (u, v). It is
    /// zero only where the surface has no area.
    pub fn normal(&self, u: f64, v: f64) -> Vector {
        let at = [self.knots[0].clamp(u), self.knots[1].clamp(v)];
        let spans = [self.knots[0].span(u), self.knots[1].span(v)];
        let [[_, along], [across, _]] = self.jet_on::<2>(spans, at);
        self.normal_from(spans, at, across, along)
    }

    /// Entry `[i][j]` is the derivative of order i in u and j in v, and `[0][0]` the position.
    pub(crate) fn jet<const N: usize>(&self, u: f64, v: f64) -> [[Vector; N]; N] {
        self.jet_from(&self.knots[0].basis(u), &self.knots[1].basis(v))
    }

    /// As [`Self::jet`], for the piece on `spans`.
    pub(crate) fn jet_on<const N: usize>(
        &self,
        spans: [usize; 2],
        at: [f64; 2],
    ) -> [[Vector; N]; N] {
        let [across, along] = [0, 1].map(|k| self.knots[k].basis_on(spans[k], at[k], 0));
        self.jet_from(&across, &along)
    }

    /// As [`Self::jet`], from the basis in each direction.
    #[inline]
    pub(crate) fn jet_from<const N: usize>(
        &self,
        across: &Basis<N>,
        along: &Basis<N>,
    ) -> [[Vector; N]; N] {
        let homogeneous = self.combine(across, along);
        let mut jet = [[Vector::zeros(); N]; N];
        if self.net.weights.is_some() {
            divide_out(homogeneous.as_flattened(), N, self.degree(), jet.as_flattened_mut());
        } else {
            let pairs = jet.as_flattened_mut().iter_mut().zip(homogeneous.as_flattened());
            pairs.for_each(|(derivative, row)| *derivative = row.xyz());
        }
        jet[0][0] += self.net.points[across.first * self.knots[1].count() + along.first].coords;
        jet
    }

    /// The denominator, from the basis in each direction.
    pub(crate) fn weight_from(&self, across: &Basis<1>, along: &Basis<1>) -> f64 {
        self.combine(across, along)[0][0].weight()
    }

    /// The homogeneous sums, measured from the first control point of the piece.
    #[inline]
    fn combine<const N: usize>(&self, across: &Basis<N>, along: &Basis<N>) -> [[Row<4>; N]; N] {
        let columns = self.knots[1].count();
        let corner = across.first * columns + along.first;
        let origin = self.net.points[corner];
        let mut sums = [[Row::ZERO; N]; N];
        for (row, row_weights) in across.weights.iter().enumerate() {
            let mut line = [Row::ZERO; N];
            for (column, weights) in along.weights.iter().enumerate() {
                let point = self.net.relative(corner + row * columns + column, origin);
                line.iter_mut().zip(weights).for_each(|(sum, &weight)| *sum += point * weight);
            }
            for (sums, &weight) in sums.iter_mut().zip(row_weights) {
                sums.iter_mut().zip(line).for_each(|(sum, part)| *sum += part * weight);
            }
        }
        sums
    }

    /// The unit normal, given the first derivatives of the piece on `spans`.
    #[inline]
    pub(crate) fn normal_from(
        &self,
        spans: [usize; 2],
        at: [f64; 2],
        across: Vector,
        along: Vector,
    ) -> Vector {
        let ends = [0, 1].map(|k| [0, 1].map(|end| self.knots[k].values[spans[k] + end]));
        let widths = ends.map(|[low, high]| high - low);
        regular_normal(across * widths[0], along * widths[1])
            .unwrap_or_else(|| self.singular_normal(spans, at, ends))
    }

    #[cold]
    fn singular_normal(&self, spans: [usize; 2], at: [f64; 2], ends: [[f64; 2]; 2]) -> Vector {
        // Steps of one span, signed to point into the piece.
        let inward = [0, 1].map(|k| {
            let [low, high] = ends[k];
            if at[k] - low <= high - at[k] { high - low } else { low - high }
        });
        let tangents = |at| {
            let [[_, along], [across, twist]] = self.jet_on::<2>(spans, at);
            (
                across * inward[0].abs(),
                along * inward[1].abs(),
                twist * inward[0].abs() * inward[1].abs(),
            )
        };
        // Leaving a pole, the tangent that vanished grows as the mixed derivative.
        let (across, along, twist) = tangents(at);
        let limit = match across.norm_squared() > along.norm_squared() {
            true => regular_normal(across, twist * inward[0].signum()),
            false => regular_normal(twist * inward[1].signum(), along),
        };
        let nearby = |share: f64| {
            let (across, along, _) =
                tangents([at[0] + share * inward[0], at[1] + share * inward[1]]);
            regular_normal(across, along)
        };
        let is_pole = across.norm().min(along.norm()) <= SINGULAR * across.norm().max(along.norm());
        limit
            .filter(|_| is_pole)
            .or_else(|| [1e-5, 1e-3, 0.03, 0.5].into_iter().find_map(nearby))
            .or_else(|| across.cross(&along).try_normalize(0.0))
            .unwrap_or_else(Vector::zeros)
    }
}

/// A tangent plane whose area is below this share of the longer tangent's square is lost in
/// round-off: about the square root of the machine precision.
const SINGULAR: f64 = 1e-8;

#[inline]
fn regular_normal(across: Vector, along: Vector) -> Option<Vector> {
    let normal = across.cross(&along);
    let size = normal.norm();
    (size > SINGULAR * across.norm_squared().max(along.norm_squared())).then(|| normal / size)
}
