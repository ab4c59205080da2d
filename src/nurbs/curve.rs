//! The NURBS curve, and its value at one parameter.

use super::net::{HIGHEST_ORDER, divide_out};
use super::{Basis, Knots, Net, NurbsError};
use crate::data::{Bounds, Point, Vector};
use crate::linalg::Row;

/// A NURBS curve. One that was fitted also knows where it meets its points.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub(crate) knots: Knots,
    pub(crate) net: Net,
    pub(crate) closed: bool,
    pub(crate) parameters: Vec<f64>,
}

impl Curve {
    /// A B-spline on clamped knots.
    pub fn new(degree: usize, knots: Vec<f64>, points: Vec<Point>) -> Result<Self, NurbsError> {
        let curve = Self::from_parts(Knots::checked(degree, knots, points.len())?, points.into());
        curve.net.check().map(|()| curve)
    }

    /// Makes the curve rational, with one positive weight for each control point.
    pub fn with_weights(mut self, weights: Vec<f64>) -> Result<Self, NurbsError> {
        self.net.weights = Some(weights);
        self.net.check().map(|()| self)
    }

    /// A curve from parts that are known to be valid; closed if it ends where it starts.
    pub(crate) fn from_parts(knots: Knots, net: Net) -> Self {
        debug_assert_eq!(knots.count(), net.points.len());
        let closed = net.points.len() > 2 && net.points.first() == net.points.last();
        Self { knots, net, closed, parameters: Vec::new() }
    }

    /// The straight line from one point to another, on the domain 0 to 1.
    pub(crate) fn line(from: Point, to: Point) -> Self {
        Self::from_parts(Knots::clamped(1, &[0.0, 1.0], 1), vec![from, to].into())
    }

    /// The degree of each piece.
    pub fn degree(&self) -> usize {
        self.knots.degree
    }

    /// The knots, clamped and in full.
    pub fn knots(&self) -> &[f64] {
        &self.knots.values
    }

    /// The control points, not multiplied by their weights.
    pub fn control_points(&self) -> &[Point] {
        &self.net.points
    }

    /// The weights, if the curve is rational.
    pub fn weights(&self) -> Option<&[f64]> {
        self.net.weights.as_deref()
    }

    /// Whether the curve is a loop. Its seam may be smooth or sharp.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Where each distinct input point is met; empty if the curve was not fitted.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        self.knots.domain()
    }

    /// The box around the control points, which holds the curve.
    pub fn bounds(&self) -> Bounds {
        Bounds::of(&self.net.points)
    }

    /// The first and last point.
    pub(crate) fn ends(&self) -> [Point; 2] {
        [self.net.points[0], self.net.points[self.net.points.len() - 1]]
    }

    /// The point at `t`.
    pub fn point(&self, t: f64) -> Point {
        self.jet::<1>(t)[0].into()
    }

    /// The derivative of any order at `t`; order 0 is the position. At a knot it is the
    /// derivative on the right. Those of a rational curve grow as the factorial of the order: they
    /// may overflow, and beyond order 512 they are NaN.
    pub fn derivative(&self, t: f64, order: usize) -> Vector {
        let t = self.knots.clamp(t);
        let span = self.knots.span(t);
        let of_order = |order| self.combine::<1>(&self.knots.basis_on(span, t, order))[0];
        match order {
            0 => self.point(t).coords,
            _ if t.is_nan() => Vector::repeat(f64::NAN),
            _ if self.net.weights.is_none() => of_order(order.min(self.degree() + 1)).xyz(),
            _ if order > HIGHEST_ORDER => Vector::repeat(f64::NAN),
            _ => {
                let homogeneous: Vec<Row<4>> = (0..=order).map(of_order).collect();
                let mut derivatives = vec![Vector::zeros(); order + 1];
                divide_out(&homogeneous, 1, [self.degree(), 0], &mut derivatives);
                derivatives[order]
            }
        }
    }

    /// The position and the first `N - 1` derivatives at `t`.
    pub(crate) fn jet<const N: usize>(&self, t: f64) -> [Vector; N] {
        let t = self.knots.clamp(t);
        self.jet_on(self.knots.span(t), t)
    }

    /// As [`Self::jet`], for the piece on `span`.
    pub(crate) fn jet_on<const N: usize>(&self, span: usize, t: f64) -> [Vector; N] {
        let basis = self.knots.basis_on::<N>(span, t, 0);
        let homogeneous = self.combine(&basis);
        let mut jet = homogeneous.map(Row::xyz);
        if self.net.weights.is_some() {
            divide_out(&homogeneous, 1, [self.degree(), 0], &mut jet);
        }
        jet[0] += self.net.points[basis.first].coords;
        jet
    }

    /// The denominator at `t`.
    pub(crate) fn weight_at(&self, t: f64) -> f64 {
        self.combine::<1>(&self.knots.basis(t))[0].weight()
    }

    /// The homogeneous sums, measured from the first control point of the span.
    fn combine<const N: usize>(&self, basis: &Basis<N>) -> [Row<4>; N] {
        let origin = self.net.points[basis.first];
        let mut sums = [Row::ZERO; N];
        for (offset, weights) in basis.weights.iter().enumerate() {
            let point = self.net.relative(basis.first + offset, origin);
            sums.iter_mut().zip(weights).for_each(|(sum, &weight)| *sum += point * weight);
        }
        sums
    }
}
