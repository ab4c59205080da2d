//! How a surface behaves in each cell between four input points: its overshoot and its folds.

use crate::data::{Point, Vector, lattice_axes};
use crate::inspect::round_offs;
use crate::inspect::search::{Best, climb};
use crate::nurbs::Surface;
use crate::parallel;
use std::ops::Range;

/// The samples that one thread holds at a time.
const TASK: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Findings {
    /// The samples of greatest overshoot, by their row and column among all samples.
    beyond: Best<[usize; 2]>,
    /// The number of cells with a fold, and a point of the first.
    pub folds: usize,
    pub first_fold: Option<Point>,
}

/// The cells, each cut into `parts` by `parts` facets.
pub(super) struct Cells<'a> {
    surface: &'a Surface,
    creases: &'a [Vec<f64>; 2],
    samples: [Vec<f64>; 2],
    parts: usize,
    per_range: Vector,
    noises: Vector,
    /// A z(x, y) cannot fold, however steep it is.
    can_fold: bool,
}

impl<'a> Cells<'a> {
    /// Where there are no input rows or columns, the knots stand for them.
    pub fn new(surface: &'a Surface, creases: &'a [Vec<f64>; 2], per_range: Vector) -> Self {
        let borders = [0, 1].map(|k| {
            let (knots, stops) = (&surface.knots[k], &surface.parameters[k]);
            let mut borders = if stops.is_empty() { knots.breaks() } else { stops.clone() };
            borders.extend(knots.domain());
            borders.sort_by(f64::total_cmp);
            borders.dedup();
            borders
        });
        let parts = (4e6 / (borders[0].len() * borders[1].len()) as f64).sqrt().clamp(3.0, 8.0);
        let samples = borders.map(|borders| {
            let cut = |pair: &[f64]| {
                let (low, step) = (pair[0], (pair[1] - pair[0]) / parts.floor());
                (0..parts as usize).map(move |part| low + step * part as f64)
            };
            borders.windows(2).flat_map(cut).chain(borders.last().copied()).collect()
        });
        let noises = round_offs(&surface.bounds());
        let can_fold =
            lattice_axes(surface.control_points(), surface.size()[1], noises.max()).is_none();
        Self { surface, creases, samples, parts: parts as usize, per_range, noises, can_fold }
    }

    pub fn search(&self) -> Findings {
        let rows = self.samples[0].len() / self.parts;
        let band = (TASK / (self.parts * self.samples[1].len())).max(1);
        let bands = parallel::ranges(rows, band, |rows| self.search_band(rows));
        bands.into_iter().fold(Findings::default(), |mut whole, band| {
            whole.beyond.merge(band.beyond);
            whole.folds += band.folds;
            whole.first_fold = whole.first_fold.or(band.first_fold);
            whole
        })
    }

    /// The greatest overshoot, climbed to within the cells of the best samples.
    pub fn overshoot(&self, findings: Findings) -> f64 {
        let peak = findings.beyond.refined(|sample| {
            let limits = [0, 1].map(|k| {
                let first = sample[k] - sample[k] % self.parts;
                [self.samples[k][first], self.samples[k][first + self.parts]]
            });
            let corners = self.surface.grid(&limits[0], &limits[1]);
            let range = range_of([corners[0], corners[1], corners[2], corners[3]]);
            let at = [0, 1].map(|k| self.samples[k][sample[k]]);
            let steps = limits.map(|[low, high]| (high - low) / (2 * self.parts) as f64);
            climb(at, steps, limits, |[u, v]| self.excess(self.surface.point(u, v), &range))
        });
        peak.map_or(0.0, |(share, _)| share)
    }

    #[inline(always)]
    fn excess(&self, point: Point, [low, high]: &[Point; 2]) -> f64 {
        (0..3).fold(0.0, |most, axis| {
            let (above, below) = (point[axis] - high[axis], low[axis] - point[axis]);
            let beyond = if above > below { above } else { below };
            let share =
                if beyond > self.noises[axis] { beyond * self.per_range[axis] } else { 0.0 };
            if share > most { share } else { most }
        })
    }

    /// Whether the true normals turn over in the cell that starts at a sample, or just before it.
    /// The facets of a strongly sheared cell can face any way.
    fn turns_over(&self, i: usize, j: usize) -> bool {
        let [us, vs] = [(0, i), (1, j)].map(|(k, first)| {
            let own = self.samples[k][first.saturating_sub(1)..=first + self.parts].windows(2);
            own.map(|pair| f64::midpoint(pair[0], pair[1])).collect::<Vec<f64>>()
        });
        let sample = |at: [f64; 2]| (at, self.surface.normal(at[0], at[1]));
        let all: Vec<_> =
            us.iter().flat_map(|&u| vs.iter().map(move |&v| sample([u, v]))).collect();
        let pairs = all.iter().flat_map(|a| all.iter().map(move |b| (a.1.dot(&b.1), *a, *b)));
        let Some((_, mut from, mut to)) = pairs.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        // A bend turns the normal over too, but not within a sixty-fourth of the way.
        for _ in 0..6 {
            let middle = sample([0, 1].map(|k| f64::midpoint(from.0[k], to.0[k])));
            if middle.1.dot(&from.1) > middle.1.dot(&to.1) { from = middle } else { to = middle }
        }
        from.1.dot(&to.1) < 0.0
    }

    fn search_band(&self, rows: Range<usize>) -> Findings {
        let (parts, width) = (self.parts, self.samples[1].len());
        // One more row of samples gives the facets before the band.
        let top = (rows.start * parts).saturating_sub(1);
        let points = self.surface.grid(&self.samples[0][top..=rows.end * parts], &self.samples[1]);
        let at = |i: usize, j: usize| points[(i - top) * width + j];
        let normal = |i: usize, j: usize, size: usize| {
            (at(i + size, j + size) - at(i, j)).cross(&(at(i, j + size) - at(i + size, j)))
        };
        let facets: Vec<Vector> = match self.can_fold {
            true => (top..rows.end * parts)
                .flat_map(|i| (0..width - 1).map(move |j| normal(i, j, 1)))
                .collect(),
            false => Vec::new(),
        };
        let facet = |i: usize, j: usize| &facets[(i - top) * (width - 1) + j];
        let least_area = self.noises.max() / self.per_range.max();
        let opposed = |a: &Vector, b: &Vector, cosine: f64| {
            a.dot(b) < 0.0
                && a.dot(b) < cosine * a.norm() * b.norm()
                && a.norm().min(b.norm()) > least_area
        };
        let is_smooth = |k: usize, index: usize| {
            let next = self.creases[k].partition_point(|&at| at <= self.samples[k][index - 1]);
            self.creases[k].get(next).is_none_or(|&at| at >= self.samples[k][index + 1])
        };

        let mut found = Findings::default();
        for (row, column) in rows.flat_map(|row| (0..width / parts).map(move |at| (row, at))) {
            let (i, j) = (row * parts, column * parts);
            let range =
                range_of([at(i, j), at(i + parts, j), at(i, j + parts), at(i + parts, j + parts)]);
            let mut most = (0.0, [i, j]);
            for i in i..i + parts {
                for j in j..j + parts {
                    let excess = self.excess(at(i, j), &range);
                    most = if excess > most.0 { (excess, [i, j]) } else { most };
                }
            }
            found.beyond.offer(most.0, || most.1);
            if !self.can_fold {
                continue;
            }
            // A fold faces against its cell, or turns right over from one facet to the next.
            let whole = normal(i, j, parts);
            let is_fold = |&(i, j): &(usize, usize)| {
                opposed(facet(i, j), &whole, -0.5)
                    || (i > 0 && opposed(facet(i, j), facet(i - 1, j), -0.9) && is_smooth(0, i))
                    || (j > 0 && opposed(facet(i, j), facet(i, j - 1), -0.9) && is_smooth(1, j))
            };
            let mut own = (i..i + parts).flat_map(|i| (j..j + parts).map(move |j| (i, j)));
            if let Some((i, j)) = own.find(is_fold).filter(|_| self.turns_over(i, j)) {
                found.folds += 1;
                found.first_fold.get_or_insert(at(i, j));
            }
        }
        found
    }
}

#[inline(always)]
fn range_of([a, b, c, d]: [Point; 4]) -> [Point; 2] {
    [a.inf(&b).inf(&c.inf(&d)), a.sup(&b).sup(&c.sup(&d))]
}
