//! From a grid and options to the task that a scheme is handed.

use super::axis::{self, Axis, SHARP_COSINE, turns};
use super::corners::{Polygon, ROUNDING, Sharpness};
use super::fitted::Kept;
use super::merge::{Merged, nearness};
use super::task::SurfaceTask;
use super::{Closure, FitError, Merge, Options, Params};
use crate::data::{Column, Grid, Note, Point, lattice_axes};
use crate::linalg::{Row, dot, rows};
use crate::parallel;
use std::borrow::Cow;

/// If the grid is to be fitted as z(x, y): the coordinate that each direction follows.
pub(crate) fn followed_lattice(grid: &Grid, options: &Options) -> Option<[usize; 2]> {
    let may_follow = options.params.is_none_or(|params| params == Params::X)
        && ![options.closure_u, options.closure_v].contains(&Closure::Closed);
    may_follow.then(|| lattice_axes(grid.points(), grid.size()[1], grid.bounds().round_off()))?
}

impl<'a> SurfaceTask<'a> {
    pub fn new(grid: &'a Grid, options: &Options) -> Result<Self, FitError> {
        options.check()?;
        let profile = options.method.scheme().profile();
        let mut notes = profile.admit(options, grid.flat().named_columns())?;
        let for_curves = [
            ("closed or open", options.closure != Closure::Auto),
            ("start-tangent", options.start_tangent.is_some()),
            ("end-tangent", options.end_tangent.is_some()),
        ];
        if let Some(&(option, _)) = for_curves.iter().find(|(_, given)| *given) {
            return Err(FitError::NotApplicable { option, to: "a surface" });
        }
        if grid.column(Column::T).is_some() && !profile.uniform {
            notes.push(Note::warning("a surface does not use the t column"));
        }
        let closures = [options.closure_u, options.closure_v];
        let lattice = followed_lattice(grid, options);
        if options.params == Some(Params::X) && lattice.is_none() {
            let to = "a grid that is closed, or whose x and y do not fill a lattice";
            return Err(FitError::NotApplicable { option: "params x", to });
        }

        let bounds = grid.bounds();
        let near = nearness(&bounds);
        let input = Lines::both(grid.points(), grid.size());
        let merge = |k: usize| {
            let distance = |a, b| input[k].distance(a, b, options.merge.reach(&bounds));
            let closure = if lattice.is_some() { Closure::Open } else { closures[k] };
            let any_near = lattice.is_none() || options.merge != Merge::Auto;
            Merged::new(input[k].steps, distance, any_near, &bounds, closure, options.merge)
        };
        let merged = [merge(0)?, merge(1)?];
        notes.extend(merged[0].note("row").into_iter().chain(merged[1].note("column")));
        let size = merged.each_ref().map(|merged| merged.count);
        let mut points = Cow::Borrowed(grid.points());
        let mut columns = Cow::Borrowed(grid.flat().named_columns());
        let mut kept_points = Kept::default();
        if !merged.iter().all(Merged::is_whole) {
            let kept = |k: usize, index| merged[k].kept.input_index(index);
            let pairs = (0..size[0]).flat_map(|i| (0..size[1]).map(move |j| (i, j)));
            let places: Vec<usize> =
                pairs.map(|(i, j)| input[0].place(kept(1, j), kept(0, i))).collect();
            points = places.iter().map(|&place| grid.points()[place]).collect();
            kept_points = Kept(Some(places));
            let [across, along] = merged.each_ref().map(Merged::targets);
            let target =
                |index: usize| across[index / along.len()] * size[1] + along[index % along.len()];
            columns = Cow::Owned(columns.merged(points.len(), target));
        }

        let lines = Lines::both(&points, size);
        let cosine = options.corner_cosine()?;
        let axis = |k: usize| -> Result<Axis, FitError> {
            let (lines, closed, kept) = (&lines[k], merged[k].closed, &merged[k].kept);
            let parameters = match lattice {
                _ if profile.uniform => lines.parameters(Params::Uniform, closed, near, kept)?,
                Some(axes) => {
                    axis::following((0..size[k]).map(|at| lines.point(0, at)[axes[k]]), "x", kept)?
                }
                None => lines.parameters(
                    options.params.unwrap_or(Params::Centripetal),
                    closed,
                    near,
                    kept,
                )?,
            };
            let found = options.find_corners.then(|| lines.creases(closed));
            let is_corner = |&at: &usize| {
                let marked = |marks: &[f64]| {
                    (0..lines.count).all(|line| marks[lines.place(line, at)] != 0.0)
                };
                columns.get(Column::Corner).is_some_and(marked)
                    || found.as_ref().is_some_and(|found| found[at])
                    || cosine.is_some_and(|cosine| lines.any_turns(at, cosine, near))
                    || (at == 0
                        && closures[k] == Closure::Auto
                        && lines.any_turns(0, SHARP_COSINE, near))
            };
            let skip = usize::from(!closed);
            Ok(Axis {
                parameters,
                closed,
                corners: (skip..size[k] - skip).filter(is_corner).collect(),
            })
        };
        let axes = [axis(0)?, axis(1)?];
        notes.extend(axes[0].seam_note(closures[0], "the surface in u"));
        notes.extend(axes[1].seam_note(closures[1], "the surface in v"));
        let poles = [0, 1].map(|k| {
            let is_pole = |at| !axes[k].closed && lattice.is_none() && lines[k].collapses(at, near);
            [0, size[k] - 1].map(is_pole)
        });
        Ok(Self {
            points,
            columns,
            axes,
            ends: options.ends.unwrap_or_default(),
            graph: lattice.is_some(),
            poles,
            bounds,
            tolerance: options.tolerance_for(&bounds)?,
            kept: merged.map(|merged| merged.kept),
            kept_points,
            notes,
        })
    }
}

/// The polygons of a grid that run in one direction.
struct Lines<'a> {
    points: &'a [Point],
    /// The number of polygons.
    count: usize,
    /// The number of points in each.
    steps: usize,
    /// Whether each polygon is a row.
    along_rows: bool,
}

impl<'a> Lines<'a> {
    fn both(points: &'a [Point], [rows, columns]: [usize; 2]) -> [Self; 2] {
        [
            Self { points, count: columns, steps: rows, along_rows: false },
            Self { points, count: rows, steps: columns, along_rows: true },
        ]
    }

    fn place(&self, line: usize, at: usize) -> usize {
        if self.along_rows { line * self.steps + at } else { at * self.count + line }
    }

    fn point(&self, line: usize, at: usize) -> Point {
        self.points[self.place(line, at)]
    }

    /// The greatest distance between steps `a` and `b` of any polygon, or any distance that is
    /// far above `near`.
    fn distance(&self, a: usize, b: usize, near: f64) -> f64 {
        let mut greatest: f64 = 0.0;
        for line in 0..self.count {
            greatest = greatest.max((self.point(line, a) - self.point(line, b)).norm());
            if greatest > 1e3 * near {
                break;
            }
        }
        greatest
    }

    fn collapses(&self, at: usize, near: f64) -> bool {
        (1..self.count).all(|line| (self.point(line, at) - self.point(0, at)).norm() <= near)
    }

    fn any_turns(&self, at: usize, cosine: f64, near: f64) -> bool {
        let [before, after] = [at + self.steps - 1, at + 1].map(|at| at % self.steps);
        (0..self.count).any(|line| {
            turns(
                self.point(line, before),
                self.point(line, at),
                self.point(line, after),
                cosine,
                near,
            )
        })
    }

    /// For each step, whether the polygons have a corner there: a third of them, or more. A crease
    /// is sharp on every polygon, so one stray corner is not worth it.
    fn creases(&self, closed: bool) -> Vec<bool> {
        let mut votes = vec![0; self.steps];
        for line in 0..self.count {
            let points: Vec<Point> = (0..self.steps).map(|at| self.point(line, at)).collect();
            let polygon = Polygon { points: &points, closed };
            for (votes, own) in votes.iter_mut().zip(polygon.sharpness(ROUNDING * polygon.size())) {
                *votes += usize::from(own >= Sharpness::Likely);
            }
        }
        votes.into_iter().map(|votes| 3 * votes >= self.count).collect()
    }

    /// The mean of the polygons' own parameters. Those that collapse to a point have no say.
    fn parameters(
        &self,
        params: Params,
        closed: bool,
        near: f64,
        kept: &Kept,
    ) -> Result<Vec<f64>, FitError> {
        let sides = self.steps - usize::from(!closed);
        let mut steps = vec![0.0; sides + 1];
        if params == Params::Uniform {
            steps[1..].fill(1.0);
        } else if self.along_rows {
            let tasks = rows(self.points).chunks(POINTS_A_TASK.next_multiple_of(self.steps));
            let shares =
                parallel::map(tasks, |grid| row_shares(grid, self.steps, sides, params, near));
            shares.iter().for_each(|shares| add_scaled(&mut steps[1..], shares, 1.0));
        } else {
            steps[1..].copy_from_slice(&column_shares(
                rows(self.points),
                self.count,
                sides,
                params,
                near,
            ));
        }
        axis::accumulate(&mut steps, kept)?;
        Ok(steps)
    }
}

/// The points that make one thread's task worth its start.
const POINTS_A_TASK: usize = 1 << 16;

/// The parameter step of each side from `from` to `to`; none for one no longer than `near`.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn measure(from: &[Row<3>], to: &[Row<3>], params: Params, near: f64, steps: &mut [f64]) {
    for ((step, &from), &to) in steps.iter_mut().zip(from).zip(to) {
        let squared = (to - from).dot(to - from);
        *step = if squared > near * near { squared } else { 0.0 };
    }
    steps.iter_mut().for_each(|step| *step = axis::step(params, *step));
}

fn add_scaled(sums: &mut [f64], values: &[f64], scale: f64) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * scale);
}

fn share_of(total: f64) -> f64 {
    if total > 0.0 { 1.0 / total } else { 0.0 }
}

/// For each side, the sum over the rows of its share of its row.
fn row_shares(
    grid: &[Row<3>],
    columns: usize,
    sides: usize,
    params: Params,
    near: f64,
) -> Vec<f64> {
    let (mut shares, mut steps, ones) = (vec![0.0; sides], vec![0.0; sides], vec![1.0; sides]);
    for row in grid.chunks_exact(columns) {
        let (inner, seam) = steps.split_at_mut(columns - 1);
        measure(row, &row[1..], params, near, inner);
        measure(&row[columns - 1..], row, params, near, seam);
        add_scaled(&mut shares, &steps, share_of(dot(&steps, &ones)));
    }
    shares
}

/// For each side, the sum over the columns of its share of its column. The grid is read in the
/// order in which it lies in memory.
fn column_shares(
    grid: &[Row<3>],
    columns: usize,
    sides: usize,
    params: Params,
    near: f64,
) -> Vec<f64> {
    let mut steps = crate::buffer::zeroed(sides * columns);
    let task = POINTS_A_TASK.next_multiple_of(columns);
    let totals = parallel::chunks(&mut steps, task, |first, steps| {
        let mut totals = vec![0.0; columns];
        for (at, steps) in (first..).step_by(columns).zip(steps.chunks_exact_mut(columns)) {
            measure(&grid[at..], &grid[(at + columns) % grid.len()..], params, near, steps);
            add_scaled(&mut totals, steps, 1.0);
        }
        totals
    });
    let mut scales = vec![0.0; columns];
    totals.iter().for_each(|totals| add_scaled(&mut scales, totals, 1.0));
    scales.iter_mut().for_each(|total| *total = share_of(*total));
    let shares = |steps: &[f64]| {
        steps.chunks_exact(columns).map(|steps| dot(steps, &scales)).collect::<Vec<_>>()
    };
    parallel::map(steps.chunks(task), shares).concat()
}
