//! The subspline of any order along one axis, exactly as a B-spline.
//!
//! A control point is the blossom at 2k - 1 consecutive knots. At least k of those are one and
//! the same, so the first k terms of the Taylor series there are all that it needs.

use super::run::{HIGHEST_ORDER, Run};
use crate::fit::axis::Axis;
use crate::fit::linear::restart_at_seam;
use crate::linalg::{Banded, Row, RowMap};
use crate::nurbs::Knots;

/// Maps the points of an axis to control points. In a sweep the input is instead each window's
/// own copy of its points.
pub(super) struct Blend<'a> {
    runs: &'a [Run],
    /// The knots of each run.
    knots: Vec<Knots>,
    /// The highest order of any run.
    order: usize,
    swept: bool,
    /// See [`restart_at_seam`].
    restart: Option<Banded>,
    outputs: usize,
    pub continuity: usize,
}

/// Which windows of an axis, run after run, are replaced by control points.
#[derive(Clone, Copy)]
pub(super) struct Replaced<'a> {
    /// Whether each window is, on any line of the grid.
    pub somewhere: &'a [bool],
    /// Whether all are, so that the result is a plain B-spline.
    pub everywhere: bool,
}

impl<'a> Blend<'a> {
    /// The map, and the knots of its result.
    pub fn new(axis: &Axis, runs: &'a [Run], replaced: Option<Replaced>) -> (Self, Knots) {
        let order = runs.iter().map(|run| run.order).max().unwrap_or(1);
        let degree = match replaced.is_some_and(|replaced| replaced.everywhere) {
            true => (order - 1).max(1),
            false => 2 * order - 1,
        };
        // A single polynomial is as smooth as could be asked.
        let mut continuity = (order - 1).max(1);
        let (mut knots, mut first_window) = (Vec::<Knots>::new(), 0);
        for run in runs {
            let mut values = crate::buffer::with_capacity((order + 1) * (run.spans + 3));
            values.resize(degree + 1, run.knot(0));
            for point in 1..run.spans {
                // Theorem 1 needs all windows that act on either side to meet the point.
                let around = first_window + point - 1..=first_window + point + run.order - 1;
                let swept = replaced.is_some_and(|all| all.somewhere[around].contains(&true));
                let smoothness = if swept { run.order - 2 } else { order - 1 };
                continuity = continuity.min(smoothness);
                values.resize(values.len() + degree - smoothness, run.knot(point as isize));
            }
            values.resize(values.len() + degree + 1, run.knot(run.spans as isize));
            knots.push(Knots { degree, values });
            first_window += run.windows().len();
        }
        let mut all = knots[0].clone();
        knots[1..].iter().for_each(|next| all.append(next));
        let mut restart = None;
        if runs[0].first > 0 {
            let (map, knots) = restart_at_seam(&all, axis);
            (restart, all) = (Some(map), knots);
        }
        let (swept, outputs) = (replaced.is_some(), all.count());
        (Self { runs, knots, order, swept, restart, outputs, continuity }, all)
    }

    /// The number of rows that the map takes.
    pub fn inputs(&self) -> usize {
        match self.swept {
            true => self.runs.iter().map(|run| run.windows().len() * (run.order + 1)).sum(),
            false => self.runs[0].total,
        }
    }

    /// Fills in the control points of all runs, which share one at each corner. It is too long
    /// to be worth compiling for each instruction set.
    #[inline(never)]
    fn join<const W: usize>(&self, input: &[Row<W>], net: &mut [Row<W>]) {
        let (mut first_input, mut first_output) = (0, 0);
        for (run, Knots { degree, values }) in self.runs.iter().zip(&self.knots) {
            let windows = run.windows();
            let value = |window: isize, slot: usize| match self.swept {
                true => {
                    input[first_input + (window - windows.start) as usize * (run.order + 1) + slot]
                }
                false => input[run.on_axis(run.start(window) + slot as isize)],
            };
            let (mut center, mut known) = (0, None);
            let mut series = [Row::ZERO; HIGHEST_ORDER];
            for (knots, control) in values[1..].windows(degree + 1).zip(&mut net[first_output..]) {
                let origin = knots[degree / 2];
                while run.knot(center) < origin {
                    center += 1;
                }
                let span = center - isize::from(knots[*degree] == origin);
                if known.replace([span, center]) != Some([span, center]) {
                    series = run.series([span, center], self.order, value);
                }
                let unit = run.knot(span + 1) - run.knot(span);
                *control = blossom(&series[..self.order], &knots[..*degree], origin, unit);
            }
            first_input += windows.len() * (run.order + 1);
            first_output += values.len() - degree - 2;
        }
    }
}

/// The blossom at `arguments` of a series in (t - `origin`) / `unit`.
#[inline(always)]
fn blossom<const W: usize>(series: &[Row<W>], arguments: &[f64], origin: f64, unit: f64) -> Row<W> {
    let mut symmetric = [0.0; HIGHEST_ORDER];
    symmetric[0] = 1.0;
    for &argument in arguments.iter().filter(|&&argument| argument != origin) {
        let (offset, lower) = ((argument - origin) / unit, symmetric);
        symmetric[1..].iter_mut().zip(lower).for_each(|(sum, lower)| *sum += lower * offset);
    }
    let (mut change, mut binomial) = (Row::ZERO, 1);
    for (power, &term) in series.iter().enumerate().skip(1) {
        binomial = binomial * (arguments.len() + 1 - power) / power;
        change += term * (symmetric[power] / binomial as f64);
    }
    series[0] + change
}

impl RowMap for Blend<'_> {
    fn outputs(&self) -> usize {
        self.outputs
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, input: &[Row<W>], output: &mut [Row<W>]) {
        let mut joined = Vec::new();
        if self.restart.is_some() {
            let count: usize = self.knots.iter().map(|knots| knots.count() - 1).sum();
            joined.resize(count + 1, Row::ZERO);
        }
        self.join(input, if self.restart.is_some() { &mut joined } else { output });
        if let Some(restart) = &self.restart {
            restart.apply(&joined, output);
        }
    }
}
