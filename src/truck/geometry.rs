//! Curves and surfaces, to and from truck.

use super::intersection::intersection;
use super::revolved::Revolved;
use super::{TruckError, from_point, point};
use crate::brep::{Shell, transposed};
use crate::data::{Bounds, Line, Point, Transform, Vector};
use crate::linalg::Row;
use crate::nurbs::{Curve, Knots, Net, Surface};
use truck_modeling as truck;

/// A thousand times truck's tolerance, below which it evaluates a span wrongly.
const NARROWEST_SPAN: f64 = 1e-3;

/// The curve as truck's B-spline or NURBS curve. Its parameter is ours times [`curve_scale`].
pub fn curve(curve: &Curve) -> truck::Curve {
    let (knots, count) = (knot_vector(&curve.knots), curve.knots.count());
    match curve.weights() {
        Some(_) => truck::NurbsCurve::new(truck::BSplineCurve::new_unchecked(
            knots,
            weighted(&curve.net, 0..count),
        ))
        .into(),
        None => truck::BSplineCurve::new_unchecked(knots, plain(&curve.net, 0..count)).into(),
    }
}

/// The factor from a curve's parameter to that of [`curve`]: 1, or a power of two.
pub fn curve_scale(curve: &Curve) -> f64 {
    scale(&curve.knots)
}

/// How the parameters of a surface and of its form in truck correspond.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    scales: [f64; 2],
    are_swapped: bool,
}

impl Parameters {
    /// Those of [`surface`].
    pub fn of(surface: &Surface) -> Self {
        Self { scales: surface.knots.each_ref().map(scale), are_swapped: false }
    }

    /// truck's parameters of the point at our (u, v). No digit is lost.
    pub fn to_truck(self, u: f64, v: f64) -> (f64, f64) {
        let (u, v) = (u * self.scales[0], v * self.scales[1]);
        if self.are_swapped { (v, u) } else { (u, v) }
    }

    /// Our parameters of the point at truck's (u, v).
    pub fn to_ours(self, u: f64, v: f64) -> (f64, f64) {
        let (u, v) = if self.are_swapped { (v, u) } else { (u, v) };
        (u / self.scales[0], v / self.scales[1])
    }
}

/// The surface as truck's, with its normal the way that meshes and faces of ours face. Where
/// [`Surface::is_flipped`], as for most height grids, u and v are exchanged for that.
pub fn oriented_surface(own: &Surface) -> (truck::Surface, Parameters) {
    let theirs = if own.flipped { surface(&transposed(own)) } else { surface(own) };
    (theirs, Parameters { are_swapped: own.flipped, ..Parameters::of(own) })
}

/// The surface as truck's B-spline or NURBS surface, with the same u and v but for
/// [`Parameters::of`]. Its normal is [`Surface::normal`]; see also [`oriented_surface`].
pub fn surface(surface: &Surface) -> truck::Surface {
    let (knots, [rows, columns]) =
        (surface.knots.each_ref().map(knot_vector).into(), surface.size());
    let rows = (0..rows).map(|row| row * columns..(row + 1) * columns);
    match surface.weights() {
        Some(_) => {
            let net = rows.map(|row| weighted(&surface.net, row)).collect();
            truck::NurbsSurface::new(truck::BSplineSurface::new_unchecked(knots, net)).into()
        }
        None => truck::BSplineSurface::new_unchecked(
            knots,
            rows.map(|row| plain(&surface.net, row)).collect(),
        )
        .into(),
    }
}

fn scale(knots: &Knots) -> f64 {
    let narrowest = knots
        .spans()
        .map(|span| knots.values[span + 1] - knots.values[span])
        .fold(f64::MAX, f64::min);
    // A power of two changes no digit.
    (NARROWEST_SPAN / narrowest).log2().ceil().max(0.0).exp2()
}

fn knot_vector(knots: &Knots) -> truck::KnotVec {
    let scale = scale(knots);
    knots.values.iter().map(|knot| knot * scale).collect::<Vec<f64>>().into()
}

fn plain(net: &Net, indices: std::ops::Range<usize>) -> Vec<truck::Point3> {
    net.points[indices].iter().map(|&at| point(at)).collect()
}

fn weighted(net: &Net, indices: std::ops::Range<usize>) -> Vec<truck::Vector4> {
    indices.map(|index| net.relative(index, Point::origin()).0.into()).collect()
}

/// Any of truck's curves. Unclamped knots are trimmed to the range on which the basis sums to one.
/// An intersection curve becomes a cubic spline on parameters of its own, which samples show to be
/// within 1e-7 of its size; the others are exact.
pub fn from_curve(curve: &truck::Curve) -> Result<Curve, TruckError> {
    curve_within(curve, None)
}

/// As [`from_curve`], for an edge of a shell whose vertices are in `bounds`.
pub(super) fn curve_within(
    curve: &truck::Curve,
    bounds: Option<&Bounds>,
) -> Result<Curve, TruckError> {
    let (knots, Net { points, weights }) = match curve {
        truck::Curve::Line(truck::Line(from, to)) => {
            (&truck::KnotVec::bezier_knot(1), from_plain([from, to]))
        }
        truck::Curve::BSplineCurve(curve) => (curve.knot_vec(), from_plain(curve.control_points())),
        truck::Curve::NurbsCurve(curve) => {
            (curve.knot_vec(), from_weighted(curve.control_points()))
        }
        truck::Curve::IntersectionCurve(curve) => {
            let leader = match curve.leader() {
                truck::Leader::Polyline(line) => from_plain(&line.0),
                truck::Leader::BSpline(spline) => {
                    let spline = from_curve(&spline.clone().into())?;
                    spline.points_at(&spline.knots.subdivided(|_| 8).breaks()).into()
                }
            };
            leader.check()?;
            let own = Bounds::of(&leader.points);
            let tolerance = Shell::fit_for(&bounds.map_or(own, |bounds| bounds.union(&own)));
            let surfaces = [from_surface(curve.surface0())?, from_surface(curve.surface1())?];
            let spline = intersection(&surfaces, &leader.points, tolerance);
            let spline =
                spline.ok_or(TruckError::Unsupported("an intersection curve of no length"))?;
            return Ok(spline.net.check().map(|()| spline)?);
        }
    };
    Ok(Curve::from_knots(knots.to_vec(), points, weights)?)
}

/// Any of truck's surfaces, exactly and with the same normal. A plane gives its unit square. A
/// surface of revolution gives a whole turn, on rational arcs whose parameter is not the angle.
pub fn from_surface(surface: &truck::Surface) -> Result<Surface, TruckError> {
    fn size<T>(rows: &[Vec<T>]) -> [usize; 2] {
        [rows.len(), rows.first().map_or(0, Vec::len)]
    }
    let ((across, along), size, Net { points, weights }) = match surface {
        truck::Surface::Plane(plane) => return from_surface(&plane.into_bspline().into()),
        truck::Surface::BSplineSurface(own) => (
            own.knot_vecs(),
            size(own.control_points()),
            from_plain(own.control_points().iter().flatten()),
        ),
        truck::Surface::NurbsSurface(own) => (
            own.knot_vecs(),
            size(own.control_points()),
            from_weighted(own.control_points().iter().flatten()),
        ),
        truck::Surface::RevolutedCurve(own) => {
            return from_revolved(own)?.between([0.0, std::f64::consts::TAU]);
        }
    };
    Ok(Surface::from_knots([across.to_vec(), along.to_vec()], size, points, weights)?)
}

/// The surface, if it is one of revolution.
pub(super) fn revolved(surface: &truck::Surface) -> Result<Option<Revolved>, TruckError> {
    match surface {
        truck::Surface::RevolutedCurve(own) => from_revolved(own).map(Some),
        _ => Ok(None),
    }
}

fn from_revolved(
    surface: &truck::Processor<truck::RevolutedCurve<truck::Curve>, truck::Matrix4>,
) -> Result<Revolved, TruckError> {
    let matrix = nalgebra::Matrix4::from_fn(|row, column| surface.transform()[column][row]);
    Ok(Revolved {
        profile: from_curve(surface.entity_curve())?,
        axis: Line::new(from_point(surface.origin()), Vector::from_fn(|k, _| surface.axis()[k])),
        placing: Transform::new(matrix.fixed_view::<3, 3>(0, 0).into(), matrix.column(3).xyz()),
        is_angle_first: !surface.orientation(),
    })
}

fn from_plain<'a>(points: impl IntoIterator<Item = &'a truck::Point3>) -> Net {
    points.into_iter().map(|&at| from_point(at)).collect::<Vec<_>>().into()
}

fn from_weighted<'a>(points: impl IntoIterator<Item = &'a truck::Vector4>) -> Net {
    Net::from_homogeneous(&points.into_iter().map(|&at| Row(at.into())).collect::<Vec<_>>())
}
