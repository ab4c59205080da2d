//! A wall centred on a surface: its two offsets, joined by ruled rims.

use super::offset::offsets;
use crate::brep::{Plane, Sewing, Shell, cuts};
use crate::data::{Note, Point, Vector, brief, place};
use crate::model::ruled::ruled;
use crate::model::{Approximation, ModelError};
use crate::nurbs::{Direction, Surface};
use std::sync::Arc;

pub(super) fn thicken(
    surface: &Surface,
    thickness: f64,
    tolerance: f64,
) -> Result<Approximation<Sewing>, ModelError> {
    for direction in Direction::BOTH {
        let seam =
            surface.has_sharp_seam(direction).then(|| surface.domain()[direction as usize][0]);
        if let Some(crease) = surface.creases(direction).first().copied().or(seam) {
            return Err(ModelError::Sharp {
                option: "thicken",
                near: surface.curve_at(direction, crease).ends()[0],
            });
        }
    }
    let Approximation { shape: [outer, inner], bound } = offsets(surface, thickness, tolerance)?;
    let mut sewing = Sewing::new(Shell::gap_for(&outer.bounds().union(&inner.bounds())));
    if thickness < 64.0 * sewing.gap {
        return Err(ModelError::NotSolid {
            near: surface.net.points[0],
            why: "the wall is lost in the round-off of the model; give a thicker one",
        });
    }
    let cuts = cuts(surface, sewing.gap);
    for offset in [&outer, &inner] {
        offset.cut(&cuts).into_iter().try_for_each(|part| sewing.add_patch(part))?;
    }
    for (direction, end) in Direction::SIDES {
        if outer.seam_gap(direction) > sewing.gap {
            let [from, to] = [&outer, &inner].map(|offset| offset.side(direction, end));
            let ranges = from.knots.ranges(&cuts[direction.other() as usize]);
            ranges.into_iter().try_for_each(|range| {
                sewing.add_patch(ruled(&from.between(range), &to.between(range)))
            })?;
        }
    }
    Ok(Approximation { shape: sewing, bound })
}

/// The sine of the steepest cone at a pole that still counts as a dome: 25 degrees.
const STEEPEST_DOME: f64 = 0.42;

/// Gives each pole one tangent plane. A fit that ends at a pole leaves a shallow cone there, which
/// has no offset. Only the part between the pole and the next row of points changes.
/// Returns a bound on that change.
pub(super) fn round_poles(surface: &mut Arc<Surface>) -> Result<(f64, Vec<Note>), ModelError> {
    let (gap, mut notes) = (Shell::gap_for(&surface.bounds()), Vec::new());
    let mut most: f64 = 0.0;
    for (direction, end) in Direction::SIDES {
        if !surface.is_pole(direction, end, gap) {
            continue;
        }
        let k = direction as usize;
        let ring = |surface: &Surface| {
            surface.line(direction, if end == 0 { 1 } else { surface.size()[k] - 2 })
        };
        let pole = surface.side(direction, end).ends()[0];
        let fan: Vec<Point> =
            std::iter::once(pole).chain(ring(surface).map(|at| surface.net.points[at])).collect();
        let Some(plane) = Plane::of_polygon(&fan, gap) else { continue };
        let rise = |point: &Point| plane.height(*point).abs() / (point - pole).norm().max(gap);
        match fan.iter().map(rise).fold(0.0, f64::max) {
            ..1e-10 => continue,
            ..STEEPEST_DOME => {}
            _ => return Err(ModelError::Sharp { option: "thicken", near: pole }),
        }
        // The second row of control points acts up to the second knot from the pole.
        let (tip, others) = (
            surface.domain()[k][end],
            surface.knots[k].breaks().into_iter().chain(surface.parameters[k].clone()),
        );
        let next = others
            .filter(|&t| t != tip)
            .min_by(|a, b| (a - tip).abs().total_cmp(&(b - tip).abs()))
            .unwrap_or(tip);
        let mut knots = surface.knots.clone();
        let is_new = |&t: &f64| !knots[k].values.contains(&t);
        let added: Vec<f64> = [f64::midpoint(tip, next), next].into_iter().filter(is_new).collect();
        knots[k] = knots[k].with_inserted(&added).unwrap_or_else(|_| knots[k].clone());
        let mut rounded = surface.in_form(knots);
        let mut moved: f64 = 0.0;
        for index in ring(&rounded) {
            let shift: Vector = plane.normal * plane.height(rounded.net.points[index]);
            rounded.net.points[index] -= shift;
            moved = moved.max(shift.norm());
        }
        rounded.tidy(gap);
        most = most.max(moved);
        *surface = Arc::new(rounded);
        notes.push(Note::info(format!(
            "rounded the pole at {} by at most {}, so that it can be thickened",
            place(&pole),
            brief(moved)
        )));
    }
    Ok((most, notes))
}
