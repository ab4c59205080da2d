//! From offsets at the points of the grid to a surface, and the check that it keeps the promise.

use super::plate::{Plate, TASK};
use super::space::thinned;
use crate::data::{Point, Vector};
use crate::fit::FitError;
use crate::fit::cubic::CubicOperator;
use crate::fit::interprox::regions::Regions;
use crate::fit::merge::nearness;
use crate::fit::task::SurfaceTask;
use crate::nurbs::Surface;
use crate::parallel;

/// The rows and the columns that have knots.
pub(super) type Lines = [Vec<usize>; 2];

/// The points of a side that collapses, each with its share of the side.
pub(super) type Pole = Vec<(usize, f64)>;

pub(super) struct Problem<'a> {
    pub task: &'a SurfaceTask<'a>,
    pub regions: &'a Regions<'a>,
    /// Coordinates are measured from here, so that energies lose nothing far from the origin.
    pub origin: Point,
    pub poles: Vec<Pole>,
    pub all_lines: Lines,
    /// The plate with a knot at every line.
    pub plate: Plate,
}

impl<'a> Problem<'a> {
    pub fn new(task: &'a SurfaceTask, regions: &'a Regions) -> Self {
        let size = task.size();
        let all_lines = size.map(|count| (0..count).collect());
        let plate = Plate::new(&task.axes, &all_lines);
        let pole = |(k, end): (usize, usize)| {
            let weights = &plate.spaces[1 - k].weights;
            let total: f64 = weights.iter().sum();
            let point = |(line, weight)| (task.place(k, line, end * (size[k] - 1)), weight / total);
            weights.iter().copied().enumerate().map(point).collect()
        };
        let sides = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let mut poles: Vec<Pole> = sides.filter(|&(k, end)| task.poles[k][end]).map(pole).collect();
        if task.poles.iter().all(|ends| ends.contains(&true)) {
            // Poles of both directions share a corner, and so are all one point.
            let share = 1.0 / poles.len() as f64;
            let mut all: Pole = poles.concat().iter().map(|&(at, own)| (at, own * share)).collect();
            all.sort_by_key(|&(index, _)| index);
            let merged = |run: &[(usize, f64)]| (run[0].0, run.iter().map(|point| point.1).sum());
            poles = vec![all.chunk_by(|a, b| a.0 == b.0).map(merged).collect()];
        }
        Self { task, regions, origin: task.bounds.center(), poles, all_lines, plate }
    }

    pub fn free_axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&axis| self.regions.free[axis])
    }

    /// One coordinate of `points`, from the origin.
    pub fn coordinate(&self, points: &[Point], axis: usize) -> Vec<f64> {
        points.iter().map(|point| point[axis] - self.origin[axis]).collect()
    }

    /// The offset from its first centre at which a pole lies in all its regions, and nearest to the
    /// mean of `wish`.
    pub fn confine_pole(&self, pole: &Pole, wish: impl Fn(usize) -> Vector, share: f64) -> Vector {
        let mean = pole.iter().map(|&(index, weight)| wish(index) * weight).sum();
        pole.iter().fold(mean, |offset, &(index, _)| {
            let scatter = self.regions.centres[index] - self.regions.centres[pole[0].0];
            self.regions.confine(index, offset - scatter, share) + scatter
        })
    }

    /// The points in the regions that are nearest to the given offsets from their centres.
    pub fn confined(&self, offset: impl Fn(usize) -> Vector + Sync) -> Vec<Point> {
        let centres = self.regions.centres;
        let mut points = centres.to_vec();
        parallel::chunks(&mut points, TASK, |first, points| {
            for (index, point) in (first..).zip(points) {
                *point += self.regions.confine(index, offset(index), 1.0);
            }
        });
        for pole in &self.poles {
            let place = centres[pole[0].0] + self.confine_pole(pole, &offset, 1.0);
            pole.iter().for_each(|&(index, _)| points[index] = place);
        }
        points
    }

    /// The natural bicubic through those of `points` at which `lines` cross.
    pub fn through(&self, points: &[Point], lines: &Lines) -> Result<Surface, FitError> {
        let columns = self.task.size()[1];
        let row = |&row: &usize| lines[1].iter().map(move |column| points[row * columns + column]);
        let task = SurfaceTask {
            points: lines[0].iter().flat_map(row).collect(),
            columns: std::borrow::Cow::Borrowed(&self.task.columns),
            axes: [0, 1].map(|k| thinned(&self.task.axes[k], &lines[k])),
            kept: Default::default(),
            kept_points: Default::default(),
            notes: Vec::new(),
            ..*self.task
        };
        task.fit(|_, piece| Ok(CubicOperator::new(piece, task.ends)))
    }

    /// The surface at the parameters of every point.
    pub fn met(&self, surface: &Surface) -> Vec<Point> {
        let [us, vs] = self.task.axes.each_ref().map(|axis| &axis.parameters[..axis.count()]);
        surface.grid(us, vs)
    }

    /// The first point whose region the surface misses, given where it meets them all.
    pub fn first_missed(&self, surface: &Surface, mut met: Vec<Point>) -> Option<usize> {
        // The centres of a pole count as one point, even if their regions are too small to overlap.
        for &(index, _) in self.poles.iter().flatten() {
            let centre = self.regions.centres[index];
            if (met[index] - centre).norm() <= 4.0 * nearness(&self.task.bounds) {
                met[index] = centre;
            }
        }
        self.regions.first_missed(0, &met, &surface.bounds().union(&self.task.bounds))
    }

    /// The energy of the natural bicubic through `points`, one for each point of the grid.
    pub fn energy(&self, points: &[Point]) -> f64 {
        let of_axis = |axis| {
            let coefficients = self.plate.nearest(&self.coordinate(points, axis));
            coefficients.map_or(f64::INFINITY, |coefficients| self.plate.energy(&coefficients))
        };
        self.free_axes().map(of_axis).sum()
    }
}
