//! One span of a curve in Taylor form, which is cheap to evaluate many times.

use crate::data::{Point, Vector};
use crate::inspect::lanes::{Vectors, each, lane, times};
use crate::linalg::Row;
use crate::nurbs::Curve;

/// The round-off of the Taylor form triples with each degree, and here still leaves ten digits.
/// Beyond it, a span is evaluated as the B-spline that it is.
const HIGHEST_TAYLOR: usize = 12;

/// A span on its own parameter, the share from 0 to 1.
#[derive(Default)]
pub(super) struct Piece {
    /// The homogeneous coefficients, measured from `origin`.
    terms: Vec<Row<4>>,
    rational: bool,
    /// In place of the terms, the span as a curve of its own, also measured from `origin`.
    spline: Option<Curve>,
    pub origin: Point,
    pub start: f64,
    pub width: f64,
}

impl Piece {
    pub fn of(curve: &Curve, span: usize) -> Self {
        let mut piece = Self::default();
        piece.load(curve, span);
        piece
    }

    #[inline(always)]
    pub fn load(&mut self, curve: &Curve, span: usize) {
        let degree = curve.degree();
        self.origin = curve.net.points[span - degree];
        self.start = curve.knots()[span];
        self.width = curve.knots()[span + 1] - self.start;
        self.rational = curve.net.weights.is_some();
        self.spline = None;
        self.terms.resize(degree + 1, Row::ZERO);
        // The usual degree has its own copy, with the loops unrolled.
        match degree {
            3 => self.expand(curve, span, 3),
            ..=HIGHEST_TAYLOR => self.expand(curve, span, degree),
            _ => self.keep(curve, span),
        }
    }

    #[cold]
    fn keep(&mut self, curve: &Curve, span: usize) {
        let bezier = curve
            .between([self.start, curve.knots()[span + 1]])
            .moved(|point| point - self.origin.coords);
        self.spline = Some(Curve { knots: bezier.knots.rescaled([0.0, 1.0]), ..bezier });
    }

    /// Divided differences, then Boehm's recurrence.
    #[inline(always)]
    fn expand(&mut self, curve: &Curve, span: usize, degree: usize) {
        let knots = &curve.knots()[span + 1 - degree..][..2 * degree];
        let terms = &mut self.terms[..degree + 1];
        for (k, term) in terms.iter_mut().enumerate() {
            *term = curve.net.relative(span - degree + k, self.origin);
        }
        for level in 1..degree + 1 {
            for k in (level..degree + 1).rev() {
                let reach = knots[k + degree - level] - knots[k - 1];
                terms[k] = (terms[k] - terms[k - 1]) * (self.width / reach);
            }
        }
        let per_width = 1.0 / self.width;
        for round in 0..degree {
            for k in 0..degree - round {
                let next = terms[k + 1];
                terms[k] += next * ((self.start - knots[k + round]) * per_width);
            }
        }
        let mut choose = 1.0;
        for (k, term) in terms.iter_mut().enumerate() {
            *term = *term * choose;
            choose = choose * (degree - k) as f64 / (k + 1) as f64;
        }
    }

    pub fn parameter(&self, share: f64) -> f64 {
        self.start + share * self.width
    }

    /// The position from `origin`, and two derivatives by the share.
    #[inline(always)]
    pub fn jets<const W: usize>(&self, shares: Row<W>) -> [Vectors<W>; 3] {
        if let Some(spline) = &self.spline {
            let jets = shares.0.map(|share| spline.jet::<3>(share));
            return [0, 1, 2]
                .map(|order| [0, 1, 2].map(|axis| Row(jets.map(|jet| jet[order][axis]))));
        }
        let mut axes = [self.horner(0, shares), self.horner(1, shares), self.horner(2, shares)];
        if self.rational {
            let [weight, slope, bend] = self.horner(3, shares);
            let inverse = each(weight, f64::recip);
            for [value, first, second] in &mut axes {
                *value = times(*value, inverse);
                *first = times(*first - times(*value, slope), inverse);
                let known = times(*first, slope) * 2.0 + times(*value, bend);
                *second = times(*second - known, inverse);
            }
        }
        let [x, y, z] = axes;
        [[x[0], y[0], z[0]], [x[1], y[1], z[1]], [x[2], y[2], z[2]]]
    }

    /// As [`Self::jets`], at one share.
    #[inline]
    pub fn jet(&self, share: f64) -> [Vector; 3] {
        let [value, first, second] = self.jets(Row([share]));
        [lane(&value, 0), lane(&first, 0), lane(&second, 0)]
    }

    #[inline(always)]
    fn horner<const W: usize>(&self, axis: usize, shares: Row<W>) -> [Row<W>; 3] {
        let [mut value, mut first, mut half_second] = [Row::ZERO; 3];
        for term in self.terms.iter().rev() {
            half_second = times(half_second, shares) + first;
            first = times(first, shares) + value;
            value = times(value, shares) + Row([term.0[axis]; W]);
        }
        [value, first, half_second * 2.0]
    }
}
