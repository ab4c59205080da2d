//! A round tube along a path.
//!
//! Each cross-section is an exact circle's image under a spline frame. The frame follows the
//! rotation-minimising one; on a closed path the twist that is left over is spread along the
//! length, so that the tube closes up. u runs along the path and v round it.

use super::refine::{Refinement, check_tolerance, nodes};
use super::sweep::{check_room, unit_arc};
use super::{Approximation, ModelError};
use crate::cancel::checkpoint;
use crate::data::{Point, Vector};
use crate::fit::FitError;
use crate::linalg::{self, Row, RowMap};
use crate::nurbs::{Curve, Interpolation, Knots, Net, Surface};

/// The tube of `radius` around `path`, within `tolerance`.
pub fn tube(
    path: &Curve,
    radius: f64,
    tolerance: f64,
) -> Result<Approximation<Surface>, ModelError> {
    ModelError::check_length("tube", radius)?;
    check_tolerance(tolerance)?;
    let seam = path.has_sharp_seam().then(|| path.domain()[0]);
    if let Some(corner) = path.corners().first().copied().or(seam) {
        return Err(ModelError::Sharp { option: "tube", near: path.point(corner) });
    }
    // The circle has 9 control points, and the frames take as much again.
    check_room(path, 18)?;
    let tightest = tightest_bend(path);
    ModelError::check_reach("tube", radius, radius, tightest)?;
    let path = &path.clone().elevated(if path.weights().is_some() { 2 } else { 3 });
    let frames = Frames::along(path);
    let (round, circle) = unit_arc(360.0);

    let build = |knots: &[Knots; 2]| {
        let spine = path.in_form(knots[0].clone());
        let fit =
            Interpolation::new(&spine.knots, path.closed.then(|| path.knots.seam_multiplicity()));
        let weighted = |&t: &f64| {
            let ([a, b], weight) = (frames.at(t), radius * path.weight_at(t));
            Row([a.x, a.y, a.z, b.x, b.y, b.z]) * weight
        };
        let mut arms = vec![Row::ZERO; fit.outputs()];
        linalg::apply(&fit, &fit.sites.iter().map(weighted).collect::<Vec<_>>(), &mut arms);
        let (mut points, mut weights) = (Vec::new(), Vec::new());
        for (index, (Row(arm), centre)) in arms.iter().zip(spine.control_points()).enumerate() {
            let [a, b] =
                [0, 3].map(|at| Vector::from_row_slice(&arm[at..at + 3]) / spine.net.weight(index));
            points.extend(circle.iter().map(|&[x, y, _]| centre + a * x + b * y));
            weights.extend(circle.iter().map(|[_, _, weight]| weight * spine.net.weight(index)));
        }
        let mut surface =
            Surface::from_parts(knots.clone(), Net { points, weights: Some(weights) });
        (surface.closed[0], surface.parameters[0]) = (path.closed, path.parameters.clone());
        surface.net.check().map_err(FitError::Overflow)?;
        surface.tidy(0.0);
        Ok(surface)
    };
    let errors = |surface: &Surface, us: &[f64], vs: &[f64]| {
        let rings = surface.grid(us, vs);
        let errors = rings.chunks(vs.len()).zip(us).flat_map(|(ring, &u)| {
            let [centre, velocity] = path.jet(u);
            ring.iter().map(move |point| {
                let arm = point.coords - centre;
                offset_error(
                    arm.norm_squared(),
                    arm.dot(&velocity).powi(2) / velocity.norm_squared(),
                    radius,
                    tightest.0,
                )
            })
        });
        errors.collect()
    };
    let knots = [path.knots.clone(), round];
    let original = &build(&knots)?;
    let (degrees, tolerance) = ([2 * path.degree(), 4], tolerance.min(radius / 16.0));
    Refinement { original, knots, degrees, weight_power: 2, free: [true, false], tolerance }
        .run(build, errors)
}

/// How far the end of an arm can be from lying `reach` off a shape whose radii of curvature are at
/// least `radius`. `square` is the arm's squared length, and `sideways` that of its part along the
/// shape, which counts only in the second order.
pub(super) fn offset_error(square: f64, sideways: f64, reach: f64, radius: f64) -> f64 {
    (square - reach * reach).abs() / (1.9 * reach)
        + sideways / 1.9 * (1.0 / reach + 1.0 / (radius - reach))
}

/// The least radius of curvature among samples of each span, and its place.
fn tightest_bend(path: &Curve) -> (f64, Point) {
    let radius = |t: f64| {
        checkpoint();
        let [point, velocity, acceleration] = path.jet(t);
        let radius = velocity.norm().powi(3) / velocity.cross(&acceleration).norm();
        (if radius.is_nan() { 0.0 } else { radius }, Point::from(point))
    };
    let samples = nodes(&path.knots, (512 / path.knots.count()).max(16));
    // Where a straight path stops and turns back, no sample is bent.
    let turns_back = samples
        .windows(2)
        .find(|pair| path.jet::<2>(pair[0])[1].dot(&path.jet::<2>(pair[1])[1]) < 0.0);
    let cusp = turns_back
        .map(|pair| ((path.point(pair[0]) - path.point(pair[1])).norm(), path.point(pair[0])));
    samples
        .iter()
        .map(|&t| radius(t))
        .chain(cusp)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or((f64::INFINITY, Point::origin()))
}

#[derive(Clone, Copy)]
struct Station {
    t: f64,
    point: Point,
    tangent: Vector,
    normal: Vector,
    length: f64,
}

impl Station {
    /// Carries the frame to `t` by double reflection (Wang, Jüttler, Zheng and Liu, 2008).
    fn carried(&self, path: &Curve, t: f64) -> Self {
        checkpoint();
        let [point, velocity] = path.jet(t);
        let (point, tangent) =
            (Point::from(point), velocity.try_normalize(0.0).unwrap_or(self.tangent));
        let reflect = |vector: Vector, mirror: Vector| {
            vector - mirror * (2.0 * mirror.dot(&vector) / mirror.norm_squared())
        };
        // A step that is lost in round-off has the tangent for its chord.
        let chord = Some(point - self.point)
            .filter(|chord| chord.norm() > 1e-9 * point.coords.amax())
            .unwrap_or(tangent);
        let normal = reflect(reflect(self.normal, chord), tangent - reflect(self.tangent, chord));
        let normal = (normal - tangent * tangent.dot(&normal)).normalize();
        Self { t, point, tangent, normal, length: self.length + (point - self.point).norm() }
    }
}

struct Frames<'a> {
    path: &'a Curve,
    stations: Vec<Station>,
    /// Radians for each unit of length.
    twist: f64,
}

impl<'a> Frames<'a> {
    fn along(path: &'a Curve) -> Self {
        let parts = (1024 / path.knots.count()).max(8);
        let breaks = path.knots.subdivided(|_| parts).breaks();
        let point = path.ends()[0];
        let tangent = path.jet::<2>(breaks[0])[1]
            .try_normalize(0.0)
            .unwrap_or_else(|| (path.point(breaks[1]) - point).normalize());
        let normal = crate::brep::Plane::with_normal(point, tangent).axes[0];
        let first = Station { t: breaks[0], point, tangent, normal, length: 0.0 };
        let mut stations = vec![first];
        breaks[1..]
            .iter()
            .for_each(|&t| stations.push(stations[stations.len() - 1].carried(path, t)));
        let last = stations[stations.len() - 1];
        let left_over =
            f64::atan2(last.normal.cross(&normal).dot(&tangent), last.normal.dot(&normal));
        Self { path, stations, twist: if path.closed { left_over / last.length } else { 0.0 } }
    }

    /// Two unit vectors across the path, in the order that makes the tube face outwards.
    fn at(&self, t: f64) -> [Vector; 2] {
        let before = self.stations.partition_point(|station| station.t <= t).saturating_sub(1);
        let Station { tangent, normal, length, .. } = self.stations[before].carried(self.path, t);
        let (sine, cosine) = (self.twist * length).sin_cos();
        let normal = normal * cosine + tangent.cross(&normal) * sine;
        [normal, normal.cross(&tangent)]
    }
}
