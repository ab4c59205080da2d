//! The axes of a graph, with ticks at round numbers.

use super::QUIET;
use crate::write::Sink;
use std::io::{self, Write};

/// The least distance between ticks, and the least room beyond the data, in pixels.
const SPACING: f64 = 56.0;
const ROOM: f64 = 14.0;

pub(super) struct Axis {
    pub low: f64,
    pub high: f64,
    step: f64,
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub(super) fn round_step(least: f64) -> f64 {
    let power = 10.0_f64.powi(least.log10().floor() as i32);
    [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0) * power
}

impl Axis {
    /// An axis of `length` pixels for data from `low` to `high`, with more `room` at each end.
    pub fn fitted(low: f64, high: f64, length: f64, room: f64) -> Self {
        let (size, room) = (low.abs().max(high.abs()), room + ROOM);
        let margin = match high - low > (1e-12 * size).max(1e-100) {
            true => (high - low) * room / (length - 2.0 * room),
            false => (size / 10.0).max(1.0),
        };
        let (low, high) = (low - margin, high + margin);
        let mut axis = Self { low, high, step: round_step((high - low) * SPACING / length) };
        // Long numbers, such as time stamps, need more room.
        let letters = axis.ticks().map(|(_, text)| text.len()).max().unwrap_or(0);
        axis.step = round_step((high - low) * SPACING.max(9.0 * letters as f64) / length);
        axis
    }

    /// Each tick's share of the axis, and its number.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let [last_digit, first_digit] = [self.step * 1.5, self.low.abs().max(self.high.abs())]
            .map(|value| value.log10().floor() as i32);
        let counts = (self.low / self.step).ceil() as i64..=(self.high / self.step).floor() as i64;
        counts.map(move |count| {
            let value = count as f64 * self.step;
            let text = match first_digit {
                _ if count == 0 => "0".into(),
                _ if (-4..7).contains(&first_digit) || (first_digit > 0 && last_digit < 5) => {
                    format!("{value:.*}", (-last_digit).max(0) as usize)
                }
                _ => format!("{value:.*e}", (first_digit - last_digit).max(0) as usize),
            };
            ((value - self.low) / (self.high - self.low), text)
        })
    }
}

/// Draws the frame, the grid and the numbers of a graph whose top left is at `[left, top]`.
pub(super) fn draw(
    [across, up]: &[Axis; 2],
    [left, top]: [f64; 2],
    [width, height]: [f64; 2],
    out: &mut Sink,
) -> io::Result<()> {
    writeln!(out, r#"<g class="axes" font-size="13" {QUIET}>"#)?;
    let mut grid = String::new();
    for (share, text) in across.ticks() {
        let (x, y) = (left + share * width, top + height + 20.0);
        grid += &format!("M{x:.2} {top}v{height}");
        writeln!(out, r#"<text x="{x:.2}" y="{y}" text-anchor="middle">{text}</text>"#)?;
    }
    for (share, text) in up.ticks() {
        let (x, y) = (left - 8.0, top + (1.0 - share) * height);
        grid += &format!("M{left} {y:.2}h{width}");
        let size = 13.min(120 / text.len());
        let look = format!(r#"dy="4" font-size="{size}" text-anchor="end""#);
        writeln!(out, r#"<text x="{x}" y="{y:.2}" {look}>{text}</text>"#)?;
    }
    writeln!(
        out,
        r##"<path fill="none" stroke="#e6e9ee" d="{grid}"/>
<path fill="none" stroke="#9aa3b0" d="M{left} {top}h{width}v{height}h-{width}z"/>
</g>"##
    )
}
