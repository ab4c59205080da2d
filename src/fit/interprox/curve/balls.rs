//! All coordinates through balls, by constraint generation.
//!
//! Each round solves for a working set of balls, then adds the worst miss of every span and
//! forgets the balls that are far from touching. A ball is forgotten at most once, so the rounds
//! end, and the first spline that misses nothing is the optimum for all balls.

use super::interior::{self, Ball};
use super::polyline;
use super::spline::{Segment, Spline, Track};
use crate::data::Vector;
use crate::fit::FitError;
use crate::fit::interprox::NAME;
use crate::linalg::Row;

/// The stiffness of all springs together. What they bend is below round-off, but where a line
/// fits they choose the one nearest to the centres.
const SPRING: f64 = 1e-14;

const ROUNDS: usize = 400;

/// The most rounds for one sample of the points.
const SAMPLE_ROUNDS: usize = 12;

/// A ball stays in the working set while the spline is this near its boundary, in radii.
const NEAR: f64 = 0.02;

/// A ball that the spline is this near touches it. An interior method never gets all the way.
const TOUCHING: f64 = 1e-5;

struct Problem<'a> {
    track: &'a Track<'a>,
    centres: &'a [Row<3>],
    radii: &'a [f64],
    /// The largest size of a coordinate.
    size: f64,
}

/// A point, a stiffness, and the offset from the centre to which the spring draws.
type Spring = (usize, f64, Vector);

pub(super) fn solve(
    track: &Track,
    centres: &[Row<3>],
    radii: &[f64],
) -> Result<Spline<3>, FitError> {
    let size = centres.iter().flat_map(|centre| centre.0).fold(0.0, |size, x| x.abs().max(size));
    let problem = Problem { track, centres, radii, size };
    let polyline = polyline::nearest(track, centres);
    if problem.misses(&polyline, 1).is_empty() {
        return Ok(polyline);
    }
    let springs = problem.springs(&polyline);
    let mut stays: Vec<bool> = radii.iter().map(|&radius| radius == 0.0).collect();
    let sprung = springs.iter().map(|&(point, ..)| point);
    track.joints_or_loop().into_iter().chain(sprung).for_each(|point| stays[point] = true);
    let mut working: Vec<usize> = (0..track.count).filter(|&point| stays[point]).collect();
    let stalled = |steps| {
        let remedy = "even out the spacing of the points, or change the size of the regions";
        FitError::NoConvergence { method: NAME, steps, remedy }
    };

    let strides = track.strides().flat_map(|stride| std::iter::repeat_n(stride, SAMPLE_ROUNDS));
    let (mut strides, mut misses) = (strides, Vec::new());
    for _ in 0..ROUNDS {
        working = union(working, &misses);
        // With this many contacts, one solve for all costs less than the rounds to come.
        if working.len() > track.count / 6 {
            working = (0..track.count).collect();
        }
        let offsets = problem.offsets(&working, &springs).ok_or(stalled(interior::STEPS))?;
        let spline = Spline::through(track, working.clone(), |point| {
            let offset = offsets[working.partition_point(|&other| other < point)];
            centres[point] + Row::repeat(offset) * radii[point]
        });
        let mut samples = strides
            .by_ref()
            .take_while(|&stride| stride > 1)
            .map(|stride| problem.misses(&spline, stride));
        misses =
            samples.find(|misses| !misses.is_empty()).unwrap_or_else(|| problem.misses(&spline, 1));
        let within = |margin: f64| {
            let near = move |&(&point, offset): &(&usize, &Vector)| {
                radii[point] == 0.0 || offset.norm() > 1.0 - margin
            };
            working.iter().zip(&offsets).filter(near).map(|(&point, _)| point).collect::<Vec<_>>()
        };
        if misses.is_empty() {
            return Ok(problem.reduced(spline, &within(TOUCHING)));
        }
        let near = within(NEAR);
        working.retain(|&point| {
            near.binary_search(&point).is_ok() || std::mem::replace(&mut stays[point], true)
        });
    }
    Err(stalled(ROUNDS))
}

fn union(mut points: Vec<usize>, more: &[usize]) -> Vec<usize> {
    points.extend(more);
    points.sort();
    points.dedup();
    points
}

impl Problem<'_> {
    fn springs(&self, polyline: &Spline<3>) -> Vec<Spring> {
        let segments: Vec<Segment<3>> = polyline.segments(self.track).collect();
        let spring = |(point, weight): (usize, f64)| {
            let rest = value_at(&segments, self.track, point) - self.centres[point];
            (point, SPRING * weight / self.track.count as f64, rest.xyz())
        };
        polyline::quadrature(self.track).into_iter().map(spring).collect()
    }

    /// The optimum for the `working` balls, as an offset from each centre, in radii.
    fn offsets(&self, working: &[usize], springs: &[Spring]) -> Option<Vec<Vector>> {
        let start = Spline::through(self.track, working.to_vec(), |point| self.centres[point]);
        let ball = |(index, &point): (usize, &usize)| Ball {
            centre: self.centres[point].xyz(),
            radius: self.radii[point],
            hinge: self.track.joints.binary_search(&point).is_ok(),
            step: start.step(self.track, index),
            spring: springs
                .binary_search_by_key(&point, |spring| spring.0)
                .map_or((0.0, Vector::zeros()), |at| (springs[at].1, springs[at].2)),
        };
        let balls: Vec<Ball> = working.iter().enumerate().map(ball).collect();
        interior::solve(&balls, start.knots.iter().map(|knot| knot.moment.xyz()))
    }

    /// The worst miss of each segment at every `stride` points.
    fn misses(&self, spline: &Spline<3>, stride: usize) -> Vec<usize> {
        let worst = |segment: Segment<3>| {
            let (mut worst, mut most) = (None, segment.noise(self.size));
            for point in segment.sample(stride) {
                let offset = segment.value_at(self.track, point) - self.centres[point];
                if offset.dot(offset) > (self.radii[point] + most).powi(2) {
                    (worst, most) = (Some(point), offset.dot(offset).sqrt() - self.radii[point]);
                }
            }
            worst
        };
        spline.segments(self.track).filter_map(worst).collect()
    }

    /// The spline through the values of `full` at the joints alone, or at the `touching` points
    /// and as many more as it needs to miss nothing. Fewer knots never raise the energy.
    fn reduced(&self, full: Spline<3>, touching: &[usize]) -> Spline<3> {
        let segments: Vec<Segment<3>> = full.segments(self.track).collect();
        let mut points = self.track.joints_or_loop();
        for round in 0..ROUNDS {
            let value = |point| value_at(&segments, self.track, point);
            let spline = Spline::through(self.track, points.clone(), value);
            let misses = self.misses(&spline, 1);
            if misses.is_empty() {
                return spline;
            }
            points = union(points, if round == 0 { touching } else { &misses });
        }
        full
    }
}

fn value_at(segments: &[Segment<3>], track: &Track, point: usize) -> Row<3> {
    segments[segments.partition_point(|segment| segment.points.end <= point)].value_at(track, point)
}
