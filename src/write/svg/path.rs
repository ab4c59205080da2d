//! Path data, with no more digits than its tolerance needs.

use crate::data::Point;
use std::fmt::{self, Write};

pub(super) struct Path {
    data: String,
    factor: f64,
    decimals: usize,
}

/// A number to nine significant digits, and without an exponent, which not every reader takes.
pub(super) fn number(value: f64) -> String {
    format!("{value:.8e}").parse().unwrap_or(value).to_string()
}

impl Path {
    /// A path whose coordinates are multiplied by `factor`, and are right to `precision` before.
    pub fn new(factor: f64, precision: f64) -> Self {
        let decimals = (-(factor * precision).log10()).ceil().max(0.0) as usize;
        Self { data: String::new(), factor, decimals }
    }

    pub fn in_pixels() -> Self {
        Self::new(1.0, 0.011)
    }

    pub fn push(&mut self, command: char, points: &[Point]) {
        self.data.push(command);
        for (index, value) in points.iter().flat_map(|point| [point.x, point.y]).enumerate() {
            let space = if index == 0 { "" } else { " " };
            // Writing to a string cannot fail.
            let _ = write!(self.data, "{space}{:.*}", self.decimals, value * self.factor);
        }
    }

    pub fn polyline(&mut self, points: impl IntoIterator<Item = Point>) {
        for (index, point) in points.into_iter().enumerate() {
            self.push(if index == 0 { 'M' } else { 'L' }, &[point]);
        }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.data)
    }
}
