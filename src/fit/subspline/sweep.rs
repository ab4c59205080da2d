//! The sweep between interpolation and approximation (section 5b).
//!
//! A window is replaced by one control point if it has weight at marked points only, so every
//! other point is still met. On a grid the windows are rectangles, and the marks may cover any
//! region. A marked point that no such window reaches is met where the B-spline would pass it.

use super::blend::Replaced;
use super::run::Run;
use crate::linalg::Row;
use smallvec::{SmallVec, smallvec};

/// Points on an axis, each with its share.
type Shares = SmallVec<[(usize, f64); 16]>;

/// A window of an axis. A curve is a grid of one row, whose other axis has one window of no run.
#[derive(Clone, Copy)]
struct Window<'a>(Option<&'a Run>, isize);

impl Window<'_> {
    fn slots(self) -> usize {
        self.0.map_or(1, |run| run.order + 1)
    }

    fn point(self, slot: usize) -> usize {
        self.0.map_or(0, |run| run.on_axis(run.start(self.1) + slot as isize))
    }

    fn inner(self) -> impl Iterator<Item = usize> {
        let points = self.0.map_or(0..=0, |run| run.inner(self.1));
        points.map(move |point| self.0.map_or(0, |run| run.on_axis(point)))
    }

    fn control(self, slot: usize) -> [(usize, f64); 2] {
        self.0.map_or([(0, 1.0), (0, 0.0)], |run| run.control(self.1, slot))
    }
}

pub(super) struct Sweep<'a> {
    /// The runs from row to row, of which a curve has none, and those along a row.
    runs: [&'a [Run]; 2],
    windows: [Vec<Window<'a>>; 2],
    /// For each pair of windows, row after row.
    replaced: Vec<bool>,
    somewhere: [Vec<bool>; 2],
    /// For each point, whether it is marked and in no replaced window.
    stranded: Vec<bool>,
}

impl<'a> Sweep<'a> {
    pub fn new(runs: &'a [Vec<Run>], marks: &[f64]) -> Self {
        let runs: [&[Run]; 2] = match runs {
            [across, along] => [across, along],
            _ => [&[], &runs[0]],
        };
        let windows = runs.map(|runs| match runs {
            [] => vec![Window(None, 0)],
            _ => runs.iter().flat_map(|run| run.windows().map(|i| Window(Some(run), i))).collect(),
        });
        let columns = runs[1][0].total;
        let mut somewhere = windows.each_ref().map(|windows| vec![false; windows.len()]);
        let mut stranded: Vec<bool> = marks.iter().map(|&mark| mark != 0.0).collect();
        let mut replaced = Vec::with_capacity(windows[0].len() * windows[1].len());
        for (i, across) in windows[0].iter().enumerate() {
            for (j, along) in windows[1].iter().enumerate() {
                let inner = || {
                    across.inner().flat_map(|row| along.inner().map(move |at| row * columns + at))
                };
                let is_replaced = inner().all(|place| marks[place] != 0.0);
                if is_replaced {
                    (somewhere[0][i], somewhere[1][j]) = (true, true);
                    inner().for_each(|place| stranded[place] = false);
                }
                replaced.push(is_replaced);
            }
        }
        Self { runs, windows, replaced, somewhere, stranded }
    }

    /// The replaced windows of an axis; that of a curve is axis 0.
    pub fn replaced(&self, axis: usize) -> Replaced<'_> {
        Replaced {
            somewhere: &self.somewhere[axis + usize::from(self.runs[0].is_empty())],
            everywhere: !self.replaced.contains(&false),
        }
    }

    /// Each window's own copy of its points, or of its control point.
    pub fn spread<const W: usize>(&self, points: &[Row<W>]) -> Vec<Row<W>> {
        let columns = self.runs[1][0].total;
        let mix = |across: &[(usize, f64)], along: &[(usize, f64)]| {
            let pairs = across.iter().flat_map(|a| along.iter().map(move |b| (a, b)));
            pairs.fold(Row::ZERO, |sum, (a, b)| sum + points[a.0 * columns + b.0] * (a.1 * b.1))
        };
        let mut met = points.to_vec();
        for place in (0..points.len()).filter(|&place| self.stranded[place]) {
            let across = approximation(self.runs[0], place / columns);
            met[place] = mix(&across, &approximation(self.runs[1], place % columns));
        }
        let slots = |windows: &Vec<Window>| windows.iter().map(|w| w.slots()).sum::<usize>();
        let mut spread = Vec::with_capacity(self.windows.iter().map(slots).product());
        let rows = self.windows[0].iter().zip(self.replaced.chunks(self.windows[1].len()));
        for (across, replaced) in rows {
            for row in 0..across.slots() {
                for (along, &replaced) in self.windows[1].iter().zip(replaced) {
                    spread.extend((0..along.slots()).map(|slot| match replaced {
                        true => mix(&across.control(row), &along.control(slot)),
                        false => met[across.point(row) * columns + along.point(slot)],
                    }));
                }
            }
        }
        spread
    }
}

/// The B-spline of all control points, at the parameter of a point of the axis.
fn approximation(runs: &[Run], point: usize) -> Shares {
    let Some(first) = runs.first() else { return smallvec![(0, 1.0)] };
    let point = if point < first.first { point + first.total } else { point };
    let run = &runs[runs.partition_point(|run| run.first <= point) - 1];
    let center = (point - run.first) as isize;
    let span = center.min(run.spans as isize - 1);
    let windows = (span + 1 - run.order as isize..=span).zip(run.weights(span, center));
    let shares = windows.flat_map(|(window, weight)| {
        run.control(window, center as usize).map(|(point, share)| (point, share * weight[0]))
    });
    shares.collect()
}
