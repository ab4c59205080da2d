//! The windows of a piece between corners, and the Taylor series of their blend (2.2).
//!
//! Window i holds points i to i + k, and is weighted by the B-spline of order k on their
//! parameters. At an open end the knot repeats, and a window that would run off the data is the
//! nearest whole one. So a piece of n spans has the windows 1 - k to n - 1.

use crate::fit::FitError;
use crate::fit::axis::Axis;
use crate::linalg::Row;
use std::ops::{Range, RangeInclusive};

pub(super) const HIGHEST_ORDER: usize = 8;

/// The first terms of a power series.
pub(super) type Series<T> = [T; HIGHEST_ORDER];

/// A run of points without corners.
pub(super) struct Run {
    /// The order that was asked for, or the highest that the points allow.
    pub order: usize,
    pub spans: usize,
    /// The parameters, with `order` more at each end.
    knots: Vec<f64>,
    closed: bool,
    /// The index on the axis of the first point.
    pub first: usize,
    /// The number of points on the axis.
    pub total: usize,
}

impl Run {
    pub fn all(axis: &Axis, order: usize) -> Result<Vec<Self>, FitError> {
        axis.for_pieces([None; 2], |piece| {
            let (order, spans) = (order.min(piece.count() - 1), piece.parameters.len() - 1);
            let knot = |at: isize| match piece.closed {
                true => piece.parameter(at),
                false => piece.parameter(at.clamp(0, spans as isize)),
            };
            let knots = (-(order as isize)..=(spans + order) as isize).map(knot).collect();
            let (closed, first, total) = (piece.closed, piece.first, piece.total);
            Ok(Self { order, spans, knots, closed, first, total })
        })
    }

    #[inline(always)]
    pub fn knot(&self, point: isize) -> f64 {
        self.knots[(point + self.order as isize) as usize]
    }

    #[inline(always)]
    pub fn on_axis(&self, point: isize) -> usize {
        let index = self.first as isize + point;
        match (0..self.total as isize).contains(&index) {
            true => index as usize,
            false => index.rem_euclid(self.total as isize) as usize,
        }
    }

    pub fn windows(&self) -> Range<isize> {
        1 - self.order as isize..self.spans as isize
    }

    /// The first point of a window.
    #[inline(always)]
    pub fn start(&self, window: isize) -> isize {
        if self.closed { window } else { window.clamp(0, (self.spans - self.order) as isize) }
    }

    /// The points at which a window has weight. For order 1, both of its points.
    pub fn inner(&self, window: isize) -> RangeInclusive<isize> {
        let (first, last) = (window + 1, window + self.order as isize - 1);
        match self.order {
            1 => 0..=1,
            _ if self.closed => first..=last,
            _ => first.max(0)..=last.min(self.spans as isize),
        }
    }

    /// What replaces point `slot` of a window that approximates: two points on the axis, with
    /// their shares.
    ///
    /// It is the window's middle point, since the shift of section 5b would make the curve double
    /// back. Windows at an open end share out the end side, so that the curve does not stall
    /// there. A line is its own approximation.
    pub fn control(&self, window: isize, slot: usize) -> [(usize, f64); 2] {
        let (order, last) = (self.order as isize, self.spans as isize);
        let middle = window + order / 2;
        let (from, to, share) = match order {
            1 => (0, 1, slot as f64),
            _ if self.closed || (1..last).contains(&middle) => (middle, middle, 0.0),
            _ if middle < 1 => (0, 1, (window + order - 1) as f64 / (order - order / 2) as f64),
            _ => (last, last - 1, (last - 1 - window) as f64 / (order / 2) as f64),
        };
        [(self.on_axis(from), 1.0 - share), (self.on_axis(to), share)]
    }

    /// The weights of the windows `span + 1 - order ..= span` on that span, as series in the
    /// distance from the point `center`, measured in lengths of the span: the recurrence (2.1).
    pub fn weights(&self, span: isize, center: isize) -> Series<Series<f64>> {
        let (origin, unit) = (self.knot(center), self.knot(span + 1) - self.knot(span));
        let mut weights = [[0.0; HIGHEST_ORDER]; HIGHEST_ORDER];
        weights[0][0] = 1.0;
        for level in 1..self.order {
            let mut carried = [0.0; HIGHEST_ORDER];
            for (index, weight) in weights[..level].iter_mut().enumerate() {
                let high = span + 1 + index as isize;
                let (low, high) = (self.knot(high - level as isize), self.knot(high));
                let (value, slope) = ((origin - low) / (high - low), unit / (high - low));
                let mut lower = 0.0;
                for (term, carried) in weight.iter_mut().zip(&mut carried) {
                    let passed = *term * value + lower * slope;
                    (lower, *term, *carried) = (*term, *carried + (*term - passed), passed);
                }
            }
            weights[level] = carried;
        }
        weights
    }

    /// The first `terms` terms of the blend on `span`, in the variable of [`Self::weights`].
    /// `value(window, slot)` gives the points of each window.
    #[inline(always)]
    pub fn series<const W: usize>(
        &self,
        [span, center]: [isize; 2],
        terms: usize,
        value: impl Fn(isize, usize) -> Row<W>,
    ) -> Series<Row<W>> {
        let (order, first) = (self.order, span + 1 - self.order as isize);
        let (origin, scale) = (self.knot(center), 1.0 / (self.knot(span + 1) - self.knot(span)));
        let base = value(first, (center - self.start(first)) as usize);
        let mut sum = [Row::ZERO; HIGHEST_ORDER];
        sum[0] = base;
        let mut nodes = [0.0; HIGHEST_ORDER + 1];
        let mut table = [Row::ZERO; HIGHEST_ORDER + 1];
        for (window, weight) in (first..=span).zip(&self.weights(span, center)) {
            // Newton's form, outwards from the centre, where it is then exact.
            let start = self.start(window);
            let own = (center - start) as usize;
            for index in 0..=order {
                let slot = if own + index <= order { own + index } else { order - index };
                nodes[index] = (self.knot(start + slot as isize) - origin) * scale;
                table[index] = value(window, slot) - base;
            }
            for level in 1..=order {
                for index in (level..=order).rev() {
                    let inverse = 1.0 / (nodes[index] - nodes[index - level]);
                    table[index] = (table[index] - table[index - 1]) * inverse;
                }
            }
            for level in (1..order).rev() {
                for index in level..order {
                    let higher = table[index + 1];
                    table[index] -= higher * nodes[level];
                }
            }
            for (power, &term) in table[..terms.min(order + 1)].iter().enumerate() {
                for (sum, &factor) in sum[power..terms].iter_mut().zip(weight) {
                    *sum += term * factor;
                }
            }
        }
        sum
    }
}
