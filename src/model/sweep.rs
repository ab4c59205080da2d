//! Exact surfaces from a profile: extrusion and revolution. On both, v runs along the profile.

use super::ruled::ruled;
use super::{ModelError, Shell};
use crate::data::{LARGEST_COORDINATE, Line, Point, Vector, unit};
use crate::fit::FitError;
use crate::nurbs::{Curve, Knots, Net, Surface};

/// A coordinate axis, through the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// The x axis.
    X = 0,
    /// The y axis.
    Y = 1,
    /// The z axis.
    Z = 2,
}

impl From<Axis> for Line {
    fn from(axis: Axis) -> Self {
        Self::new(Point::origin(), Vector::ith(axis as usize, 1.0))
    }
}

/// Moves the profile along a vector.
pub fn extrude(profile: &Curve, along: Vector) -> Result<Surface, ModelError> {
    let lengths = Shell::gap_for(&profile.bounds()).max(f64::MIN_POSITIVE)..=LARGEST_COORDINATE;
    FitError::check("extrude", along.norm(), lengths, "a finite vector that is not zero")?;
    check_room(profile, 2)?;
    let moved = profile.clone().moved(|point| point + along);
    moved.net.check().map_err(FitError::Overflow)?;
    Ok(with_profile(ruled(profile, &moved), profile))
}

/// Turns the profile about an [`Axis`] or any [`Line`], by the right-hand rule. An end that touches
/// the axis becomes a pole; a profile that crosses it is refused.
pub fn revolve(
    profile: &Curve,
    axis: impl Into<Line>,
    degrees: f64,
) -> Result<Surface, ModelError> {
    let axis: Line = axis.into();
    let (sizes, direction) = (0.0..=LARGEST_COORDINATE, unit(axis.direction()));
    FitError::check(
        "revolve",
        axis.origin().coords.norm(),
        sizes,
        "an axis through a finite point",
    )?;
    let length = if direction.x.is_nan() { axis.direction().norm() * 0.0 } else { 1.0 };
    FitError::check(
        "revolve",
        length,
        1.0..=1.0,
        "an axis whose direction is finite and not zero",
    )?;
    FitError::check("revolve", degrees.abs(), 1e-6..=360.0, "an angle above 0, up to 360 degrees")?;
    let (knots, arc) = unit_arc(degrees);
    check_room(profile, arc.len())?;
    let gap = Shell::gap_for(&profile.bounds());
    if let Some(near) = axis_crossing(profile, axis, gap) {
        let remedy = "the profile crosses the axis there; keep it to one side";
        return Err(ModelError::SelfIntersection { near, remedy });
    }
    let (mut points, mut weights) = (Vec::new(), Vec::new());
    for [cosine, sine, weight] in arc {
        for (index, &point) in profile.control_points().iter().enumerate() {
            let foot = axis.foot(point);
            let arm = Some(point - foot).filter(|arm| arm.norm() > gap).unwrap_or_default();
            points.push(foot + arm * cosine + direction.cross(&arm) * sine);
            weights.push(weight * profile.net.weight(index));
        }
    }
    if points.iter().all(|&point| (point - axis.foot(point)).norm() <= gap) {
        return Err(ModelError::NotSolid {
            near: points[0],
            why: "the profile lies on the axis; revolve it about another",
        });
    }
    let net = Net { points, weights: Some(weights) };
    net.check().map_err(FitError::Overflow)?;
    Ok(with_profile(Surface::from_parts([knots, profile.knots.clone()], net), profile))
}

/// Refuses a sweep into `rows` copies of the profile if it would not fit in memory. A control point
/// takes 32 bytes, and the lists grow by doubling.
pub(super) fn check_room(profile: &Curve, rows: usize) -> Result<(), FitError> {
    let needed = 64.0 * (rows * profile.knots.count()) as f64;
    Ok(crate::memory::check(needed, "sweeping the curve", "thin its points")?)
}

/// A place where the profile goes through the axis to its other side.
fn axis_crossing(profile: &Curve, axis: Line, gap: f64) -> Option<Point> {
    let parts = (1024 / profile.knots.count()).max(2 * profile.degree());
    let mut samples = profile.points_at(&profile.knots.subdivided(|_| parts).breaks());
    let arm = |&point: &Point| point - axis.foot(point);
    samples.retain(|point| arm(point).norm() > gap);
    let crosses =
        |pair: &&[Point]| (arm(&pair[0]).normalize() + arm(&pair[1]).normalize()).norm() < 1e-3;
    samples.windows(2).find(crosses).map(|pair| axis.foot(nalgebra::center(&pair[0], &pair[1])))
}

fn with_profile(mut surface: Surface, profile: &Curve) -> Surface {
    surface.closed[1] = profile.closed;
    surface.parameters[1].clone_from(&profile.parameters);
    surface
}

/// An open profile, continued by straight lines from its ends to the axis.
pub(crate) fn closed_to_axis(profile: &Curve, axis: Line) -> Curve {
    let (gap, [start, end]) = (Shell::gap_for(&profile.bounds()), profile.domain());
    let line = |from: Point, to: Point, domain| {
        let line = Curve::line(from, to).elevated(profile.degree());
        (!profile.closed && (from - to).norm() > gap)
            .then(|| Curve { knots: line.knots.rescaled(domain), ..line })
    };
    let ([first, last], step) = (profile.ends(), (end - start) / 4.0);
    let mut whole = match line(axis.foot(first), first, [start - step, start]) {
        Some(mut lead) => {
            lead.append(profile);
            lead
        }
        None => profile.clone(),
    };
    line(last, axis.foot(last), [end, end + step]).into_iter().for_each(|tail| whole.append(&tail));
    Curve { parameters: profile.parameters.clone(), ..whole }
}

/// An arc of the unit circle as rational quadratics of at most 90 degrees each: the knots, and x,
/// y and the weight of each control point.
pub(super) fn unit_arc(degrees: f64) -> (Knots, Vec<[f64; 3]>) {
    let pieces = (degrees.abs() / 90.0).ceil() as usize;
    let middle_weight = (degrees / (2 * pieces) as f64).to_radians().cos();
    let control = |index: usize| {
        let angle = degrees * index as f64 / (2 * pieces) as f64;
        let weight = if index % 2 == 1 { middle_weight } else { 1.0 };
        let [x, y] = [angle.to_radians().cos(), angle.to_radians().sin()].map(|at| at / weight);
        // Whole quadrants have whole coordinates.
        if degrees % 90.0 == 0.0 {
            [x.round() + 0.0, y.round() + 0.0, weight]
        } else {
            [x, y, weight]
        }
    };
    let breaks: Vec<f64> = (0..=pieces).map(|piece| piece as f64 / pieces as f64).collect();
    (Knots::clamped(2, &breaks, 2), (0..=2 * pieces).map(control).collect())
}
