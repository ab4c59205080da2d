//! Whole-number coordinates along one direction of a surface.
//!
//! A coordinate is a span's index and a binary fraction of that span. Two cells that mean the same
//! line get the same number, so vertices are matched without a tolerance.

use crate::nurbs::{Basis, Knots};

const FRACTION_BITS: u32 = 32;
const ONE: u64 = 1 << FRACTION_BITS;

/// How far a line may leave its even place, as a share of the spacing, to reach a rounder
/// coordinate. Lines of neighbouring blocks then coincide or stay well apart: no slivers.
const PLAY: f64 = 1.0 / 128.0;

/// The widest cell of an even division, over the mean one.
pub(super) const WIDEST: f64 = 1.0 + 2.0 * PLAY;

pub(super) struct Lattice {
    pub breaks: Vec<f64>,
    /// For each span here, its index among the knots.
    pub spans: Vec<usize>,
    /// The breaks across which the first derivative may jump.
    pub joints: Vec<usize>,
}

impl Lattice {
    pub fn new(knots: &Knots) -> Self {
        let spans: Vec<usize> = knots.spans().collect();
        let joints =
            (1..spans.len()).filter(|&at| spans[at] - spans[at - 1] >= knots.degree).collect();
        Self { breaks: knots.breaks(), spans, joints }
    }

    pub fn at_break(index: usize) -> u64 {
        (index as u64) << FRACTION_BITS
    }

    pub fn end(&self) -> u64 {
        Self::at_break(self.spans.len())
    }

    pub fn is_joint(&self, at: u64) -> bool {
        at.is_multiple_of(ONE)
            && self.joints.binary_search(&((at >> FRACTION_BITS) as usize)).is_ok()
    }

    pub fn parameter(&self, at: u64) -> f64 {
        let (index, fraction) = ((at >> FRACTION_BITS) as usize, (at % ONE) as f64 / ONE as f64);
        match fraction > 0.0 {
            true => self.breaks[index] + fraction * (self.breaks[index + 1] - self.breaks[index]),
            false => self.breaks[index],
        }
    }

    pub fn coordinate(&self, t: f64) -> u64 {
        let index = self.breaks[1..self.spans.len()].partition_point(|&knot| knot <= t);
        let fraction = (t - self.breaks[index]) / (self.breaks[index + 1] - self.breaks[index]);
        Self::at_break(index) + (fraction.clamp(0.0, 1.0) * ONE as f64).round() as u64
    }

    /// The basis at a coordinate. At a break, `before` picks the span that ends there.
    pub fn basis(&self, knots: &Knots, at: u64, before: bool) -> Basis<2> {
        let index = ((at - u64::from(before)) >> FRACTION_BITS) as usize;
        knots.basis_on(self.spans[index.min(self.spans.len() - 1)], self.parameter(at), 0)
    }

    /// The lines that part the run between two breaks into `cells` nearly equal cells.
    pub fn divide(&self, [first, last]: [usize; 2], cells: usize) -> Vec<u64> {
        let spacing = (self.breaks[last] - self.breaks[first]) / cells as f64;
        let inner = (1..cells).map(|line| {
            let window =
                [-PLAY, PLAY].map(|play| self.breaks[first] + (line as f64 + play) * spacing);
            roundest(window.map(|t| self.coordinate(t)))
        });
        let mut lines: Vec<u64> = [Self::at_break(first)]
            .into_iter()
            .chain(inner)
            .chain([Self::at_break(last)])
            .collect();
        lines.dedup();
        lines
    }
}

/// The number above `low`, up to `high`, with the most trailing zeros.
fn roundest([low, high]: [u64; 2]) -> u64 {
    (low ^ high).checked_ilog2().map_or(high, |bit| high >> bit << bit)
}
