//! The two offsets of a surface, within a tolerance.
//!
//! They are S ± D, where D is a spline on the surface's own weights and refined knots that stands
//! for the scaled normal. The length of D is bounded by proof. Its lean along the surface moves an
//! offset only in the second order, and is weighed with a sampled least radius of curvature.

use crate::data::{Point, Vector};
use crate::linalg::tensor;
use crate::model::refine::{Refinement, nodes};
use crate::model::tube::offset_error;
use crate::model::{Approximation, ModelError};
use crate::nurbs::{Basis, Interpolation, Knots, Net, Surface};
use crate::parallel;

/// The surfaces at half of `thickness` along and against the normal.
pub(super) fn offsets(
    surface: &Surface,
    thickness: f64,
    tolerance: f64,
) -> Result<Approximation<[Surface; 2]>, ModelError> {
    let (reach, tightest) = (thickness / 2.0, tightest_bend(surface));
    ModelError::check_reach("thicken", thickness, reach, tightest)?;
    let surface = &surface.clone().elevated(if surface.weights().is_some() { 2 } else { 3 });

    let build = |knots: &[Knots; 2]| {
        let [across, along] = [0, 1].map(|k| {
            Interpolation::new(
                &knots[k],
                surface.closed[k].then(|| surface.knots[k].seam_multiplicity()),
            )
        });
        let columns: Vec<Basis<1>> =
            along.sites.iter().map(|&v| surface.knots[1].basis(v)).collect();
        let rows = parallel::map(across.sites.chunks((4096 / columns.len()).max(1)), |us| {
            let arm = |u: f64, v: f64, basis| {
                let weight = surface
                    .weights()
                    .map_or(1.0, |_| surface.weight_from(&surface.knots[0].basis(u), basis));
                Point::from(surface.normal(u, v) * (reach * weight))
            };
            us.iter()
                .flat_map(|&u| {
                    along.sites.iter().zip(&columns).map(move |(&v, basis)| arm(u, v, basis))
                })
                .collect::<Vec<_>>()
        });
        let middle = surface.in_form(knots.clone());
        let mut points: Vec<Point> = tensor(&across, &along, &rows.concat(), columns.len());
        points.iter_mut().enumerate().for_each(|(index, point)| *point /= middle.net.weight(index));
        let arms =
            Surface::from_parts(knots.clone(), Net { points, weights: middle.net.weights.clone() });
        Ok((middle, arms))
    };
    let errors = |(_, arms): &(Surface, Surface), us: &[f64], vs: &[f64]| {
        let columns: Vec<Basis<2>> = vs.iter().map(|&v| surface.knots[1].basis(v)).collect();
        let normals = us.iter().flat_map(|&u| {
            let row = surface.knots[0].basis(u);
            columns.iter().map(move |column| {
                let [[_, along], [across, _]] = surface.jet_from(&row, column);
                across.cross(&along)
            })
        });
        let error = |(arm, normal): (Point, Vector)| {
            let sideways = arm.coords.cross(&normal).norm_squared() / normal.norm_squared();
            offset_error(arm.coords.norm_squared(), sideways, reach, tightest.0)
        };
        arms.grid(us, vs).into_iter().zip(normals).map(error).collect()
    };
    let (knots, degrees) = (surface.knots.clone(), surface.degree().map(|degree| 2 * degree));
    let tolerance = tolerance.min(reach / 16.0);
    let refinement = Refinement {
        original: surface,
        knots,
        degrees,
        weight_power: 2,
        free: [true; 2],
        tolerance,
    };
    let Approximation { shape: (middle, arms), bound } = refinement.run(build, errors)?;
    let shape = [1.0, -1.0].map(|side| {
        let mut offset = Surface { parameters: Default::default(), ..middle.clone() };
        offset
            .net
            .points
            .iter_mut()
            .zip(arms.control_points())
            .for_each(|(point, arm)| *point += arm.coords * side);
        offset.tidy(crate::brep::Shell::gap_for(&offset.bounds()));
        offset
    });
    Ok(Approximation { shape, bound })
}

/// The least radius of curvature among samples of each patch, and its place.
fn tightest_bend(surface: &Surface) -> (f64, Point) {
    let [us, vs] = surface.knots.each_ref().map(|knots| {
        nodes(
            knots,
            (128 / knots.spans().count()).clamp(2 * knots.degree, 32.max(2 * knots.degree)),
        )
    });
    let lesser = |a: (f64, [f64; 2]), b: (f64, [f64; 2])| if b.0 < a.0 { b } else { a };
    let radius = |u: f64, v: f64| {
        let [low, high] = surface.curvatures(u, v);
        (if (low + high).is_nan() { 0.0 } else { 1.0 / low.abs().max(high.abs()) }, [u, v])
    };
    let flat = (f64::INFINITY, [us[0], vs[0]]);
    let least = parallel::map(us.chunks((4096 / vs.len()).max(1)), |us| {
        us.iter().flat_map(|&u| vs.iter().map(move |&v| radius(u, v))).fold(flat, lesser)
    });
    let (radius, [u, v]) = least.into_iter().fold(flat, lesser);
    (radius, surface.point(u, v))
}
