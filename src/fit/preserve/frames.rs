//! The data's own axes, in which it rises, falls or stays level.

use crate::data::{Point, Vector};
use crate::fit::corners::principal_axes;
use nalgebra::{Matrix2, Matrix3, Rotation3, UnitQuaternion};

/// From a site's own axes to those of the model.
pub(super) type Frame = UnitQuaternion<f64>;

/// The matrix that takes a vector of the model to the axes of `frame`.
pub(super) fn to_axes(frame: &Frame) -> Matrix3<f64> {
    frame.inverse().to_rotation_matrix().into_inner()
}

/// The principal axes of weighted points.
pub(super) fn principal_frame(points: &[Point], weights: &[f64]) -> Frame {
    let axes = principal_axes(spread(points, weights).1);
    Frame::from_rotation_matrix(&Rotation3::from_matrix_unchecked(axes))
}

/// The mean and the covariance of weighted points.
fn spread(points: &[Point], weights: &[f64]) -> (Point, Matrix3<f64>) {
    let pairs = || points.iter().zip(weights);
    let centre = points[0] + pairs().map(|(at, &weight)| (at - points[0]) * weight).sum::<Vector>();
    (centre, pairs().map(|(at, &weight)| (at - centre) * (at - centre).transpose() * weight).sum())
}

/// The frame of each section: each is the one before, tilted onto its own normal and twisted if
/// the shape has turned. All are then turned alike, onto the sections' common principal axes.
pub(super) fn section_frames(rows: &[&[Point]], weights: &[f64]) -> Vec<Frame> {
    let spreads: Vec<(Point, Matrix3<f64>)> = rows.iter().map(|row| spread(row, weights)).collect();
    let offsets =
        |site: usize| rows[site].iter().map(|at| at - spreads[site].0).collect::<Vec<_>>();
    let normal = |site: usize| {
        let (own, spread) = (offsets(site), spreads[site].1);
        let area: Vector =
            own.iter().zip(own.iter().cycle().skip(1)).map(|(a, b)| a.cross(b)).sum();
        // A section that encloses next to nothing, and is in no clear plane, faces along the loft.
        let travel = spreads[(site + 1).min(rows.len() - 1)].0 - spreads[site.max(1) - 1].0;
        let axes = principal_axes(spread);
        let [along, _, square] = [0, 1, 2].map(|k| axes.column(k).into_owned());
        let [long, wide, thick] = (axes.transpose() * spread * axes).diagonal().into();
        let plane = (wide > 1e-5 * long && thick < 1e-3 * wide).then_some(square);
        let is_point = rows[site].iter().all(|point| *point == rows[site][0]);
        area.try_normalize(0.1 * spread.trace())
            .or(plane)
            .or((travel - along * along.dot(&travel)).try_normalize(0.0))
            .filter(|_| !is_point)
    };
    let normals: Vec<Option<Vector>> = (0..rows.len()).map(normal).collect();
    let first = normals.iter().flatten().next().copied().unwrap_or(Vector::z());
    let mut frame = Frame::rotation_between(&Vector::z(), &first).unwrap_or_default();
    let mut frames = Vec::with_capacity(rows.len());
    for (site, normal) in normals.into_iter().enumerate() {
        if let Some(normal) = normal.filter(|_| site > 0) {
            let before = frame * Vector::z();
            // Planes that differ much, as round a ring of four, must face the same way along the loft.
            let (agreement, travel) = (before.dot(&normal), spreads[site].0 - spreads[site - 1].0);
            let facing = before.dot(&travel) * normal.dot(&travel);
            let normal = normal
                * if agreement.abs() > 0.7 || facing == 0.0 { agreement } else { facing }.signum();
            let tilt = Frame::rotation_between(&before, &normal).unwrap_or_default();
            let tilted: Vec<Vector> = offsets(site - 1).iter().map(|at| tilt * at).collect();
            let twist = twist(&tilted, &offsets(site), weights, &normal);
            frame = Frame::from_scaled_axis(normal * twist) * tilt * frame;
        }
        frames.push(frame);
    }

    let in_plane = |site: usize, spread: Matrix3<f64>| -> Matrix2<f64> {
        let (into, size) = (to_axes(&frames[site]), spreads[site].1.trace());
        (into * spread * into.transpose()).fixed_view::<2, 2>(0, 0) / size.max(f64::MIN_POSITIVE)
    };
    let outer = |vector: Vector| vector * vector.transpose();
    let sites = || (0..rows.len()).filter(|&site| rows[site].iter().any(|at| *at != rows[site][0]));
    // Round sections have no principal axes. The way that they drift, or else their start, decides.
    let shapes: Matrix2<f64> = sites().map(|site| in_plane(site, spreads[site].1)).sum();
    let drift = |site: usize| in_plane(site, outer(spreads[site].0 - spreads[site.max(1) - 1].0));
    let start = |site: usize| in_plane(site, outer(rows[site][0] - spreads[site].0));
    let direction = |of: &Matrix2<f64>| [of[(0, 0)] - of[(1, 1)], 2.0 * of[(0, 1)]];
    let [cosine, sine] = [shapes, sites().map(drift).sum(), sites().map(start).sum()]
        .iter()
        .map(direction)
        .find(|[cosine, sine]| cosine.hypot(*sine) > 0.01 * shapes.trace())
        .unwrap_or([1.0, 0.0]);
    let turn = Frame::from_scaled_axis(Vector::z() * sine.atan2(cosine) / 2.0);
    frames.into_iter().map(|frame| frame * turn).collect()
}

/// The turn about `normal` that takes one row to the next, if that explains nine tenths of how they
/// differ; otherwise 0. A hull's flat bottom must stay level while its sections change shape.
fn twist(from: &[Vector], to: &[Vector], weights: &[f64], normal: &Vector) -> f64 {
    let sum = |term: &dyn Fn(&Vector, &Vector) -> f64| -> f64 {
        from.iter().zip(to).zip(weights).map(|((a, b), weight)| weight * term(a, b)).sum()
    };
    let (along, sideways) = (sum(&|a, b| a.dot(b)), sum(&|a, b| a.cross(b).dot(normal)));
    let size = (sum(&|a, _| a.norm_squared()) * sum(&|_, b| b.norm_squared())).sqrt();
    if size - along.hypot(sideways) < 0.1 * (size - along) { sideways.atan2(along) } else { 0.0 }
}
