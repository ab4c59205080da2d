//! Curves and surfaces, to and from truck.

use super::{TruckError, from_point, point};
use crate::linalg::{Banded, Row};
use crate::nurbs::{Curve, Knots, Net, NurbsError, Surface};
use truck_modeling as truck;

/// A thousand times truck's tolerance, below which it evaluates a span wrongly.
const NARROWEST_SPAN: f64 = 1e-3;

/// The curve as truck's B-spline or NURBS curve.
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

/// The surface as truck's B-spline or NURBS surface.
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

fn knot_vector(knots: &Knots) -> truck::KnotVec {
    let narrowest = knots
        .spans()
        .map(|span| knots.values[span + 1] - knots.values[span])
        .fold(f64::MAX, f64::min);
    // A power of two changes no digit.
    let scale = (NARROWEST_SPAN / narrowest).log2().ceil().max(0.0).exp2();
    knots.values.iter().map(|knot| knot * scale).collect::<Vec<f64>>().into()
}

fn plain(net: &Net, indices: std::ops::Range<usize>) -> Vec<truck::Point3> {
    net.points[indices].iter().map(|&at| point(at)).collect()
}

fn weighted(net: &Net, indices: std::ops::Range<usize>) -> Vec<truck::Vector4> {
    indices.map(|index| net.relative(index, crate::Point::origin()).0.into()).collect()
}

/// One of truck's lines, B-spline curves or NURBS curves. Unclamped knots are trimmed to the
/// range on which the basis sums to one.
pub fn from_curve(curve: &truck::Curve) -> Result<Curve, TruckError> {
    let (knots, net) = match curve {
        truck::Curve::Line(truck::Line(from, to)) => {
            (&truck::KnotVec::bezier_knot(1), from_plain([from, to]))
        }
        truck::Curve::BSplineCurve(curve) => (curve.knot_vec(), from_plain(curve.control_points())),
        truck::Curve::NurbsCurve(curve) => {
            (curve.knot_vec(), from_weighted(curve.control_points()))
        }
        truck::Curve::IntersectionCurve(_) => {
            return Err(TruckError::Unsupported("an intersection curve"));
        }
    };
    net.check()?;
    let (knots, map) = clamp(knots, net.points.len(), |a, b| is_same(&net, a, b))?;
    Ok(Curve::from_parts(knots, map.map_or_else(|| net.clone(), |map| net.mapped(&map))))
}

/// One of truck's planes (its unit square), B-spline surfaces or NURBS surfaces.
pub fn from_surface(surface: &truck::Surface) -> Result<Surface, TruckError> {
    fn size<T>(rows: &[Vec<T>]) -> [usize; 2] {
        [rows.len(), rows.first().map_or(0, Vec::len)]
    }
    let (knots, [rows, columns], net) = match surface {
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
        truck::Surface::RevolutedCurve(_) => {
            return Err(TruckError::Unsupported("a surface of revolution"));
        }
    };
    if net.points.len() != rows * columns {
        return Err(NurbsError::Count {
            what: "control points",
            found: net.points.len(),
            expected: rows * columns,
        }
        .into());
    }
    net.check()?;
    let (u_knots, across) = clamp(&knots.0, rows, |a, b| {
        (0..columns).all(|j| is_same(&net, a * columns + j, b * columns + j))
    })?;
    let (v_knots, along) = clamp(&knots.1, columns, |a, b| {
        (0..rows).all(|i| is_same(&net, i * columns + a, i * columns + b))
    })?;
    let net = match (across, along) {
        (None, None) => net,
        (across, along) => {
            let [across, along] = [(across, rows), (along, columns)]
                .map(|(map, count)| map.unwrap_or_else(|| Banded::selecting(0..count)));
            net.swept(&across, &along, columns)
        }
    };
    Ok(Surface::from_parts([u_knots, v_knots], net))
}

fn from_plain<'a>(points: impl IntoIterator<Item = &'a truck::Point3>) -> Net {
    points.into_iter().map(|&at| from_point(at)).collect::<Vec<_>>().into()
}

fn from_weighted<'a>(points: impl IntoIterator<Item = &'a truck::Vector4>) -> Net {
    Net::from_homogeneous(&points.into_iter().map(|&at| Row(at.into())).collect::<Vec<_>>())
}

fn is_same(net: &Net, a: usize, b: usize) -> bool {
    let [a, b] = [a, b].map(|index| net.relative(index, crate::Point::origin()));
    (a - b).dot(a - b) <= 1e-24 * a.dot(a)
}

/// Valid knots for truck's, and the map of the control points if they differ. truck joins two
/// splines by a knot that stands degree + 1 times; that is mended where `same` control points meet.
fn clamp(
    knots: &[f64],
    count: usize,
    same: impl Fn(usize, usize) -> bool,
) -> Result<(Knots, Option<Banded>), NurbsError> {
    let degree = knots.len().saturating_sub(count + 1);
    let fault = match Knots::checked(degree, knots.to_vec(), count) {
        Ok(knots) => return Ok((knots, None)),
        Err(fault @ NurbsError::Multiplicity { .. }) => fault,
        Err(other) => return Err(other),
    };
    let given = Knots { degree, values: knots.to_vec() };
    let [start, end] = given.domain();
    let is_break = |at: usize| knots[at] == knots[at + degree];
    if start == end
        || is_break(0) && is_break(1)
        || is_break(count - 1) && is_break(count)
        || (degree + 1..count).any(|at| is_break(at) && !same(at - 1, at))
    {
        return Err(fault);
    }
    let inner = given.distinct().filter(|&(knot, _)| knot > start && knot < end);
    let runs = [(start, degree + 1)]
        .into_iter()
        .chain(inner.map(|(knot, count)| (knot, count.min(degree))))
        .chain([(end, degree + 1)]);
    let target = Knots {
        degree,
        values: runs.flat_map(|(knot, count)| std::iter::repeat_n(knot, count)).collect(),
    };
    let map = given.conversion(&target);
    Ok((target, Some(map)))
}
