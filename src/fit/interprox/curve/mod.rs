//! The curve of least bending energy through the regions.
//!
//! It is the natural cubic spline through the few points at which it touches a boundary. Both
//! solvers work on those contacts alone, and only scan the other points for misses. So they never
//! meet the system of all points, whose condition grows as the fourth power of the gap between
//! contacts.

mod balls;
mod blocks;
mod boxes;
mod cone;
mod interior;
mod polyline;
mod spline;

use super::Smoothed;
use super::regions::{self, Regions};
use crate::data::Point;
use crate::fit::FitError;
use crate::fit::task::CurveTask;
use crate::linalg::{Row, rows};
use crate::nurbs::{Curve, Knots};
use crate::{buffer, parallel};
use spline::{Spline, Track};

/// The points that make one thread's task worth its start.
const TASK: usize = 1 << 14;

pub(super) fn fit(task: &CurveTask, regions: &Regions) -> Result<Smoothed<Curve>, FitError> {
    let track = Track::new(&task.axis);
    let coordinates = match regions.balls {
        true => through_balls(&track, regions)?,
        false => through_boxes(&track, regions)?,
    };
    let curve = assemble(&track, &coordinates);
    let extent = curve.bounds().union(&task.bounds);
    let missed = parallel::ranges(track.count, TASK, |range| {
        regions.first_missed(range.start, &curve.points_at(&track.parameters[range]), &extent)
    });
    if let Some(index) = missed.into_iter().flatten().next() {
        return Err(regions::missed(task.kept.input_index(index)));
    }
    regions::check_extent(&curve.bounds(), &task.bounds)?;

    let after = coordinates.iter().map(|spline| spline.energy(&track)).sum();
    let corners = task.axis.corners.iter().filter(|&&corner| corner > 0).count();
    Ok(Smoothed {
        energy: [spline::energy_through_all(&track, rows(regions.centres)), after],
        control_points: [track.parameters.len() + 2 + 2 * corners, curve.control_points().len()],
        shape: curve,
        notes: Vec::new(),
    })
}

/// A coordinate that is not free is the parameter, or zero: a straight line either way.
fn fixed_coordinate(track: &Track, regions: &Regions, axis: usize) -> Spline<1> {
    Spline::through(track, track.joints_or_loop(), |point| Row([regions.centres[point][axis]]))
}

/// Boxes leave the coordinates independent.
fn through_boxes(track: &Track, regions: &Regions) -> Result<Vec<Spline<1>>, FitError> {
    let solve = |axis: usize| {
        if !regions.free[axis] {
            return Ok(fixed_coordinate(track, regions, axis));
        }
        let [mut centres, mut reach] = [(); 2].map(|()| buffer::with_capacity(track.count));
        centres.extend(regions.centres.iter().map(|centre| centre[axis]));
        reach.extend((0..track.count).map(|point| regions.reach(point, axis)));
        if let Some(spline) = boxes::solve(track, &centres, &reach) {
            return Ok(spline);
        }
        // An interval is a ball on a line.
        let centres: Vec<Row<3>> = centres.iter().map(|&centre| Row([centre, 0.0, 0.0])).collect();
        Ok(balls::solve(track, &centres, &reach)?.coordinate(0))
    };
    match track.count > TASK {
        true => parallel::map(0..3, solve).into_iter().collect(),
        false => (0..3).map(solve).collect(),
    }
}

fn through_balls(track: &Track, regions: &Regions) -> Result<Vec<Spline<1>>, FitError> {
    let mask = Row(regions.free.map(f64::from));
    let centres: Vec<Row<3>> =
        rows(regions.centres).iter().map(|centre| centre.zip(mask, |a, b| a * b)).collect();
    let radii: Vec<f64> = (0..track.count).map(|point| regions.radius(point)).collect();
    let spline = balls::solve(track, &centres, &radii)?;
    let coordinate = |axis| match regions.free[axis] {
        true => spline.coordinate(axis),
        false => fixed_coordinate(track, regions, axis),
    };
    Ok((0..3).map(coordinate).collect())
}

/// The B-spline that has a knot wherever a coordinate has one.
fn assemble(track: &Track, coordinates: &[Spline<1>]) -> Curve {
    let last = track.parameters.len() - 1;
    let mut copies = vec![0; last + 1];
    for knot in coordinates.iter().flat_map(|spline| &spline.knots) {
        copies[knot.point] = 1;
    }
    track.joints.iter().for_each(|&joint| copies[joint] = 3_u8);
    (copies[0], copies[last]) = (4, 4);
    let repeated = |(point, &copies): (usize, &u8)| std::iter::repeat_n(point, copies.into());
    let knots: Vec<usize> = copies.iter().enumerate().flat_map(repeated).collect();

    let mut net: Vec<Point> = buffer::zeroed(knots.len() - 4);
    for (axis, spline) in coordinates.iter().enumerate() {
        let ordinates = spline.ordinates(track, &knots);
        net.iter_mut().zip(ordinates).for_each(|(point, Row([value]))| point[axis] = value);
    }
    if track.closed {
        net[knots.len() - 5] = net[0];
    }
    let values = knots.iter().map(|&point| track.parameters[point]).collect();
    Curve::from_parts(Knots { degree: 3, values }, net.into())
}
