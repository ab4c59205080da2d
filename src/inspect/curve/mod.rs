//! The measures of a curve.

mod excursions;
mod loops;
mod piece;
mod survey;
mod warnings;

pub(super) use survey::{Setting, Survey};

use super::search::climb;
use super::{continuity, finite, nearest, per_range, round_offs};
use crate::data::{Bounds, Note, Point, Points, Vector};
use crate::nurbs::Curve;
use excursions::Excursions;
use loops::Crossing;
use piece::Piece;
use survey::Sample;

/// What [`curve`] finds.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct CurveReport {
    /// The arc length.
    pub length: f64,
    /// The area inside a closed plane curve that does not cross itself.
    pub area: Option<f64>,
    /// The integral of curvature squared over arc length; none at a cusp, where it is infinite.
    pub strain_energy: Option<f64>,
    /// The integral of |C″|², with the parameter scaled to run from 0 to 1.
    pub bending_energy: Option<f64>,
    /// The smallest radius of curvature away from corners; none if every part is straight.
    pub min_radius: Option<f64>,
    /// Where that radius is.
    pub min_radius_at: Option<CurvePlace>,
    /// How often a plane curve changes the side to which it turns, other than at a corner.
    pub inflections: Option<usize>,
    /// The farthest that a coordinate leaves the range of its values at the input points on either
    /// side, as a share of its range in the data. None if the curve was not fitted.
    pub overshoot: Option<f64>,
    /// The number of derivatives, up to one less than the degree, that are continuous at every
    /// knot and at the seam, corners apart. None if the curve has no such joint.
    pub continuity: Option<usize>,
    /// The number of places where the tangent jumps. A sharp seam counts.
    pub corners: usize,
    /// Loops, cusps and folds: at most one note of each kind.
    pub warnings: Vec<Note>,
}

/// A place on a curve.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct CurvePlace {
    /// Its x, y and z.
    pub point: [f64; 3],
    /// Its parameter.
    pub parameter: f64,
    /// The number of the nearest input point, from 1, if the input was given.
    pub nearest_point: Option<usize>,
}

/// Measures a curve. With the `input` that it was fitted to, places are named by the nearest point.
pub fn curve(curve: &Curve, input: Option<&Points>) -> CurveReport {
    let (bounds, corners) = (curve.bounds(), curve.corners());
    let (noise, normal) = (bounds.round_off(), plane_normal(curve.control_points(), &bounds));
    let sharp_seam = curve.has_sharp_seam();
    let smooth_seam = curve.closed && !sharp_seam;
    let noises = round_offs(&bounds);
    let setting = Setting { centre: bounds.center(), noises, normal, corners: &corners };
    let survey = Survey::of(curve, &setting);
    let excursions = Excursions::of(curve, noise);

    // What advances along an axis all the way, as y(x) does, has no loop, cusp or fold, however
    // sharp its peaks are in the units of the data.
    let advances = |axis: usize| {
        let values = || curve.control_points().iter().map(move |point| point[axis]);
        values().is_sorted_by(|a, b| a < b) || values().is_sorted_by(|a, b| a > b)
    };
    let (mut cusps, mut crossing, mut notes) = (Vec::new(), None, Vec::new());
    if !(0..3).any(advances) {
        cusps = warnings::cusps(curve, &survey.stalls, &corners, smooth_seam);
        crossing = normal.and_then(|normal| loops::first_crossing(curve, normal, noise));
        notes = warnings::notes(curve, input, crossing.as_ref(), &cusps, &excursions.folds);
    }

    let stop = cusps.iter().find(|cusp| cusp.stops).map(|cusp| (f64::INFINITY, cusp.parameter));
    let sharpest = stop.or_else(|| survey.sharpest.refined(|sample| peak(curve, sample, noise)));
    let sharpest = sharpest.filter(|&(curvature, _)| curvature > 0.0);
    let [start, end] = curve.domain();
    // Weights that differ widely make the curve dart between the survey's nodes.
    let is_uneven = |pair: &[f64]| pair[0].max(pair[1]) > 100.0 * pair[0].min(pair[1]);
    let darts = curve.weights().is_some_and(|weights| weights.windows(2).any(is_uneven));
    let length = if darts { curve.length() } else { survey.length };
    let is_followed = (length - survey.length).abs() <= 1e-6 * length;
    let is_region = curve.closed && is_followed && !matches!(crossing, Some(Crossing::At(_)));
    CurveReport {
        length,
        area: normal.filter(|_| is_region).map(|normal| normal.dot(&survey.swept).abs()),
        strain_energy: finite(survey.strain).filter(|_| stop.is_none()),
        bending_energy: finite(survey.bending * (end - start).powi(3)),
        min_radius: sharpest.and_then(|(curvature, _)| finite(1.0 / curvature)),
        min_radius_at: sharpest.map(|(_, parameter)| {
            let point = curve.point(parameter);
            let nearest_point = input.map(|input| nearest(input.points(), point) + 1);
            CurvePlace { point: point.into(), parameter, nearest_point }
        }),
        inflections: normal.map(|_| survey.sides.changes(smooth_seam)),
        overshoot: (!curve.parameters().is_empty()).then(|| {
            let met = || Bounds::of(&curve.points_at(curve.parameters()));
            let beyond = excursions
                .beyond
                .zip_map(&noises, |beyond, noise| if beyond > noise { beyond } else { 0.0 });
            beyond.component_mul(&per_range(&input.map_or_else(met, Points::bounds))).max()
        }),
        continuity: continuity::measured(
            &curve.knots,
            &corners,
            smooth_seam,
            noise,
            std::iter::once(curve),
        ),
        corners: corners.len() + usize::from(sharp_seam),
        warnings: notes,
    }
}

/// The greatest curvature near a sample, and its parameter.
fn peak(curve: &Curve, sample: Sample, noise: f64) -> (f64, f64) {
    let piece = Piece::of(curve, sample.span);
    let (curvature, [share]) = climb([sample.share], [sample.step / 8.0], [[0.0, 1.0]], |[at]| {
        let [_, first, second] = piece.jet(at);
        if first.norm() > noise { first.cross(&second).norm() / first.norm().powi(3) } else { 0.0 }
    });
    (curvature, piece.parameter(share))
}

/// The unit normal of a plane that holds the points in `bounds`, if there is one. An axis is
/// preferred, and z most.
pub(crate) fn plane_normal(points: &[Point], bounds: &Bounds) -> Option<Vector> {
    let thickness = bounds.round_off().max(1e-9 * bounds.diagonal());
    if let Some(axis) = (0..3).rev().find(|&axis| bounds.size()[axis] <= thickness) {
        return Some(Vector::ith(axis, 1.0));
    }
    let offsets = || points.iter().map(|point| point - points[0]);
    let longer = |a: Vector, b: Vector| if b.norm_squared() > a.norm_squared() { b } else { a };
    let along = offsets().reduce(longer)?.normalize();
    let normal = offsets().map(|offset| along.cross(&offset)).reduce(longer)?;
    let any = || along.cross(&Vector::ith(along.iamin(), 1.0)).normalize();
    let normal = normal.try_normalize(thickness).unwrap_or_else(any);
    offsets().all(|offset| normal.dot(&offset).abs() <= 4.0 * thickness).then_some(normal)
}
