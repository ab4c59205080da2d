//! Finds the corners that a polygon's points imply.
//!
//! The *turn* at a point is the angle between the sides that meet there. On a smooth curve the
//! turns of neighbours are alike, however uneven the steps. So a corner is a turn far sharper than
//! those beside it.
//!
//! The hard case is an airfoil's nose, which a coarse table shows as one turn of 100 degrees. At
//! the nose of a parabola each neighbour turns by about 0.3 of the nose's turn or of its inner
//! angle, whichever is less. That lesser angle is the *yardstick* for the neighbours.

use crate::data::{Point, Vector};
use nalgebra::{Matrix3, Matrix6, Vector6};
use std::f64::consts::PI;

/// How surely a point is a corner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sharpness {
    Smooth,
    /// No corner by itself, but it may carry on a corner of the next section.
    Possible,
    /// A clear but shallow turn, which noise could also make.
    Likely,
    Corner,
}

/// The rounding of a table of four digits, as a share of the size of its shape.
pub(crate) const ROUNDING: f64 = 1.5e-4;

/// Two points nearly coincide if the steps beside them are this many times as long as theirs.
/// Cosine spacing and tables of offsets stay well below it.
pub(crate) const TWINS: f64 = 50.0;

const DEGREE: f64 = PI / 180.0;

/// The neighbours of a corner turn by less than this share of the yardstick. At 0.3 noses become
/// corners; at 0.15 the keel of a round-bilged hull is missed.
const CALM: f64 = 0.2;

/// The share for a possible corner, just short of a nose's.
const NEARLY_CALM: f64 = 0.27;

/// The share where only one side can tell, or each of two corners in a row has one side.
const VERY_CALM: f64 = 0.12;

/// The share below which the neighbours are on straight runs, which noise does not make.
const STRAIGHT: f64 = 0.02;

/// The least turns of a possible corner, a likely one and a sure one.
const LEAST_TURNS: [f64; 3] = [2.0 * DEGREE, 8.0 * DEGREE, 25.0 * DEGREE];

/// No table resolves a nose whose inner angle is less than 180 degrees less this.
const CUSP: f64 = 160.0 * DEGREE;

/// Up to this many points can be a polygon as well as a curve.
const FEW: usize = 8;

/// Distinct points in order. A closed polygon does not repeat its first.
#[derive(Clone, Copy)]
pub(crate) struct Polygon<'a> {
    pub points: &'a [Point],
    pub closed: bool,
}

impl Polygon<'_> {
    /// Twice the greatest distance from the mean point: a size that does not depend on the axes.
    pub fn size(&self) -> f64 {
        let centre = self.centre();
        2.0 * self.points.iter().map(|at| (at - centre).norm_squared()).fold(0.0, f64::max).sqrt()
    }

    fn centre(&self) -> Point {
        let offsets = self.points.iter().map(|point| point - self.points[0]);
        self.points[0] + offsets.sum::<Vector>() / self.points.len() as f64
    }

    /// The point `steps` on from `index`, unless that is beyond an open end.
    pub fn beside(&self, index: usize, steps: isize) -> Option<usize> {
        let (at, count) = (index as isize + steps, self.points.len() as isize);
        (self.closed || (0..count).contains(&at)).then(|| at.rem_euclid(count) as usize)
    }

    /// The sides that arrive at a point and leave it; none at an open end.
    pub fn sides(&self, index: usize) -> Option<[Vector; 2]> {
        let [before, after] = [self.beside(index, -1)?, self.beside(index, 1)?];
        Some([self.points[index] - self.points[before], self.points[after] - self.points[index]])
    }

    /// The turn at a point, in radians; none at an open end.
    pub fn turn(&self, index: usize) -> Option<f64> {
        self.sides(index).map(|[arriving, leaving]| angle(&arriving, &leaving))
    }

    fn turn_beside(&self, index: usize, steps: isize) -> Option<f64> {
        self.turn(self.beside(index, steps)?)
    }

    /// The points that nearly coincide with the one before, as [`TWINS`] says.
    pub fn twins(&self) -> impl Iterator<Item = usize> {
        let square = |index: usize| {
            let before = self.beside(index, -1)?;
            Some((self.points[index] - self.points[before]).norm_squared())
        };
        (0..self.points.len()).filter(move |&index| {
            let beside = [-1, 1].into_iter().filter_map(|step| square(self.beside(index, step)?));
            square(index)
                .zip(beside.reduce(f64::min))
                .is_some_and(|(own, least)| TWINS * TWINS * own < least)
        })
    }

    /// The sharpness of each point. `noise` is how far a point may be from its true place.
    pub fn sharpness(&self, noise: f64) -> Vec<Sharpness> {
        let least_cosine = LEAST_TURNS[0].cos();
        let polygonal = self.is_polygonal();
        let judge = |index: usize| {
            let Some([arriving, leaving]) = self.sides(index) else { return Sharpness::Smooth };
            let lengths = (arriving.norm_squared() * leaving.norm_squared()).sqrt();
            if arriving.dot(&leaving) > least_cosine * lengths {
                return Sharpness::Smooth;
            }
            let turn = angle(&arriving, &leaving);
            let found = match polygonal || turn > CUSP {
                true => Sharpness::Corner,
                false => self.alone(index, turn).max(self.in_a_pair(index, turn)),
            };
            let most = LEAST_TURNS.iter().filter(|&&least| turn >= least).count();
            let most = [Sharpness::Possible, Sharpness::Likely, Sharpness::Corner][most.max(1) - 1];
            match found > Sharpness::Smooth && self.outlasts_noise(index, turn, noise) {
                true => found.min(most),
                false => Sharpness::Smooth,
            }
        };
        let mut all: Vec<Sharpness> = (0..self.points.len()).map(judge).collect();
        if self.is_ambiguous() {
            for (index, own) in all.iter_mut().enumerate() {
                if self.turn(index) > Some(LEAST_TURNS[1]) {
                    *own = Sharpness::Possible.max(*own);
                }
            }
        }
        all
    }

    /// The sharpness of a turn against its two neighbours.
    fn alone(&self, index: usize, turn: f64) -> Sharpness {
        let yardstick = yardstick(turn, turn);
        let (share, sure) = match [-1, 1].map(|step| self.turn_beside(index, step)) {
            // A smooth curve that leaves a straight run turns less at first than it does next.
            [Some(a), Some(b)] if a.min(b) < 0.005 * yardstick => (a.max(b) / yardstick, 0.35),
            [Some(a), Some(b)] => (a.max(b) / yardstick, CALM),
            [Some(only), None] => (only * self.stretch(index, -1) / yardstick, VERY_CALM),
            [None, Some(only)] => (only * self.stretch(index, 1) / yardstick, VERY_CALM),
            [None, None] => return Sharpness::Smooth,
        };
        // Straight runs tell by themselves, and other corners may lie close by.
        if share < STRAIGHT || (share < sure && self.stands_out(index, turn)) {
            Sharpness::Corner
        } else if share < NEARLY_CALM {
            Sharpness::Possible
        } else {
            Sharpness::Smooth
        }
    }

    /// How much more a circle would turn at `index` than at its neighbour, if it does: the steps
    /// there may be longer.
    fn stretch(&self, index: usize, step: isize) -> f64 {
        let span = |at: Option<usize>| {
            at.and_then(|at| self.sides(at)).map_or(1.0, |[a, b]| a.norm() + b.norm())
        };
        (span(Some(index)) / span(self.beside(index, step)) / 3.0).max(1.0)
    }

    /// The sharpness of a turn as one of two in a row: a blunt edge, a chamfer or a flat keel.
    fn in_a_pair(&self, index: usize, turn: f64) -> Sharpness {
        if turn <= LEAST_TURNS[2] {
            return Sharpness::Smooth;
        }
        let with = |step: isize| {
            let other = self.turn_beside(index, step).filter(|&other| other > LEAST_TURNS[2])?;
            let flank = self.turn_beside(index, -step)?.max(self.turn_beside(index, 2 * step)?);
            // Rounding alone turns the short steps beside a trailing edge by several degrees.
            let is_edge = turn + other > 140.0 * DEGREE && flank < 12.0 * DEGREE;
            let share = flank / yardstick(turn.min(other), turn + other);
            let is_sure =
                is_edge || share < STRAIGHT || (share < VERY_CALM && self.stands_out(index, turn));
            (is_sure || share < CALM).then_some(if is_sure {
                Sharpness::Corner
            } else {
                Sharpness::Possible
            })
        };
        with(-1).max(with(1)).unwrap_or(Sharpness::Smooth)
    }

    /// Whether a turn is far above those of the ten points around it, of which two may be corners.
    /// Among noisy points a calm pair of neighbours comes by chance, but this does not.
    fn stands_out(&self, index: usize, turn: f64) -> bool {
        let steps = (-5..=5).filter(|&step| step != 0);
        let mut turns: Vec<f64> = steps.filter_map(|step| self.turn_beside(index, step)).collect();
        turns.sort_by(|a, b| b.total_cmp(a));
        let is_below =
            |rank: usize, share: f64| turns.get(rank).is_none_or(|&own| own < share * turn);
        // A short table has its bilges among those ten, and too few points to tell noise by.
        self.points.len() <= 12 || (is_below(2, 0.3) && is_below(turns.len() / 2, CALM))
    }

    /// Whether half the turn is still there between points too far off for noise to matter.
    fn outlasts_noise(&self, index: usize, turn: f64, noise: f64) -> bool {
        let reach = 6.0 * noise / turn.min(1.0);
        let arm = |direction: isize| {
            // Doubling the step keeps the search short among very dense points.
            let steps = std::iter::successors(Some(1), |&step: &usize| step.checked_mul(2));
            let arms = steps
                .take_while(|&step| step < self.points.len())
                .map_while(|step| self.beside(index, direction * step as isize))
                .map(|at| self.points[at] - self.points[index]);
            arms.into_iter().find(|arm| arm.norm() >= reach)
        };
        arm(-1).zip(arm(1)).is_some_and(|(back, ahead)| angle(&-back, &ahead) > turn / 2.0)
    }

    /// Whether every point turns by 60 degrees or more, and the points are not spaced as those of
    /// a circle or an ellipse would be: a rectangle, an L or a channel.
    fn is_polygonal(&self) -> bool {
        let sides = || (0..self.points.len()).filter_map(|index| self.sides(index));
        // An open zigzag may be a coarse wave, so there only right angles count.
        let turns = if self.closed { 59.0..180.0 } else { 80.0..100.0 };
        let is_sharp = |[a, b]: [Vector; 2]| turns.contains(&angle(&a, &b).to_degrees());
        if sides().count() < 2 || !sides().all(is_sharp) {
            return false;
        }
        let lengths = || sides().flatten().map(|side| side.norm());
        let first_axis = sides().map(|[a, b]| a.cross(&b)).next().unwrap_or_default();
        lengths().fold(0.0, f64::max) > 1.45 * lengths().fold(f64::MAX, f64::min)
            || sides().any(|[a, b]| a.cross(&b).dot(&first_axis) < 0.0)
    }

    /// Whether the points are too few to tell a polygon from a curve. Seven or more on one conic
    /// are a curve.
    pub fn is_ambiguous(&self) -> bool {
        let count = self.points.len();
        count <= FEW && !(count >= 7 && self.lies_on_a_conic())
    }

    fn lies_on_a_conic(&self) -> bool {
        let (centre, size) = (self.centre(), self.size());
        let offsets = || self.points.iter().map(|point| (point - centre) / size);
        let spread: Matrix3<f64> = offsets().map(|offset| offset * offset.transpose()).sum();
        let axes = principal_axes(spread);
        let terms = offsets().map(|offset| {
            let [x, y] = [0, 1].map(|k| axes.column(k).dot(&offset));
            Vector6::new(x * x, std::f64::consts::SQRT_2 * x * y, y * y, x, y, 1.0)
        });
        let gram: Matrix6<f64> = terms.map(|terms| terms * terms.transpose()).sum();
        let found = gram.try_symmetric_eigen(f64::EPSILON, 200);
        found.is_some_and(|found| found.eigenvalues.min() < (2.0 * ROUNDING).powi(2))
    }
}

/// The yardstick for a corner or a pair, from its `least` and its `total` turn. The floor keeps
/// the neighbours of a thin trailing edge from having to be exactly straight.
fn yardstick(least: f64, total: f64) -> f64 {
    least.min((PI - total).max(35.0 * DEGREE))
}

/// The angle between two vectors, accurate when it is small.
pub(crate) fn angle(a: &Vector, b: &Vector) -> f64 {
    a.cross(b).norm().atan2(a.dot(b))
}

/// The unit axes of a symmetric matrix as columns, that of the greatest eigenvalue first.
pub(crate) fn principal_axes(spread: Matrix3<f64>) -> Matrix3<f64> {
    let scaled = spread / spread.amax().max(f64::MIN_POSITIVE);
    let Some(found) = scaled.try_symmetric_eigen(f64::EPSILON, 200) else {
        return Matrix3::identity();
    };
    let mut order = [0, 1, 2];
    order.sort_by(|&a, &b| found.eigenvalues[b].total_cmp(&found.eigenvalues[a]));
    let [first, second] = [0, 1].map(|k| found.eigenvectors.column(order[k]).into_owned());
    Matrix3::from_columns(&[first, second, first.cross(&second)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn corners(points: &[[f64; 2]], closed: bool) -> Vec<usize> {
        let points: Vec<Point> = points.iter().map(|&[x, y]| Point::new(x, y, 0.0)).collect();
        let polygon = Polygon { points: &points, closed };
        let all = polygon.sharpness(ROUNDING * polygon.size());
        (0..all.len()).filter(|&index| all[index] >= Sharpness::Likely).collect()
    }

    #[test]
    fn straight_runs_meet_in_corners() {
        let channel = [[-5., 4.], [-5., 2.], [-5., 0.], [0., 0.], [5., 0.], [5., 2.], [5., 4.]];
        assert_eq!(corners(&channel, false), [2, 4]);
        let angle = [[0., 0.], [80., 0.], [80., 3.], [3., 3.], [3., 10.], [0., 10.]];
        assert_eq!(corners(&angle, true), [0, 1, 2, 3, 4, 5]);
        assert_eq!(corners(&[[1., 0.], [0., 1.], [-1., 0.], [0., -1.]], true), [0; 0]);
    }

    #[test]
    fn the_nose_of_a_coarse_table_is_no_corner() {
        for thickness in [0.05, 0.1, 0.2, 0.4] {
            let xs = [0.1, 0.075, 0.05, 0.025, 0.0125, 0.0, -0.0125, -0.025, -0.05, -0.075, -0.1];
            let nose = xs.map(|x: f64| [x.abs(), thickness * x.abs().sqrt() * x.signum()]);
            assert_eq!(corners(&nose, false), [0; 0], "{thickness}");
        }
    }

    #[test]
    fn noise_makes_no_corner() {
        let mut random = fastrand::Rng::with_seed(4);
        for (count, noise) in [(36, 0.05), (100, 0.02), (400, 0.002)].repeat(10) {
            let point = |at: u32| {
                let (y, x) = (2.0 * PI * f64::from(at) / f64::from(count)).sin_cos();
                [x, y].map(|at| at + noise * (random.f64() - 0.5))
            };
            let points: Vec<Point> =
                (0..count).map(point).map(|[x, y]| Point::new(x, y, 0.0)).collect();
            let all = Polygon { points: &points, closed: true }.sharpness(ROUNDING);
            assert!(!all.contains(&Sharpness::Corner), "{count}");
        }
    }

    #[test]
    fn uneven_and_rounded_points_of_an_ellipse_have_no_corner() {
        let mut random = fastrand::Rng::with_seed(3);
        for count in [12, 30, 200, 20_000] {
            let point = |at: usize| {
                let t = 2.0 * PI * (at as f64 + 0.8 * random.f64()) / count as f64;
                [t.cos(), 0.5 * t.sin()].map(|x| (x * 1e4).round() / 1e4)
            };
            let mut points: Vec<[f64; 2]> = (0..count).map(point).collect();
            points.dedup();
            assert_eq!(corners(&points, true), [0; 0], "{count}");
        }
    }
}
