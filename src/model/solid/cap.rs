//! Closes the open ends of surfaces.

use super::lid::{self, plane_of, samples};
use crate::brep::{Coedge, Plane, Sewing, cuts};
use crate::model::ModelError;
use crate::model::ruled::ruled;
use crate::nurbs::{Curve, Direction, Surface};
use std::sync::Arc;

pub(super) fn cap(surfaces: &[Arc<Surface>], tolerance: f64) -> Result<Sewing, ModelError> {
    let mut sewing = Sewing::of(surfaces)?;
    let loops = sewing.free_loops()?;
    if let [surface] = surfaces
        && loops.iter().any(|outline| plane_of(&sewing, outline).is_none())
    {
        let is_open = |direction| surface.seam_gap(direction) > sewing.gap;
        if let Some(flank) = flank_of_wedge(&sewing, &loops) {
            let [to, from] = [(0, 0), (flank.len() - 1, 1)]
                .map(|(place, end)| sewing.shell.vertices[sewing.shell.ends(flank[place])[end]]);
            let axis = sewing.coedge(&Curve::line(from, to))?;
            lid::add(&mut sewing, [flank, &[axis]].concat(), tolerance)?;
        } else if Direction::BOTH.into_iter().all(is_open) {
            bridge(&mut sewing, surface)?;
        }
    }
    lids(&mut sewing, tolerance)?;
    Ok(sewing)
}

/// If the one loop passes two poles, its part between them. The two flanks of such a wedge meet on
/// the line between the poles.
fn flank_of_wedge<'a>(sewing: &Sewing, loops: &'a [Vec<Coedge>]) -> Option<&'a [Coedge]> {
    let [outline] = loops else { return None };
    let is_pole = |&at: &usize| sewing.poles.contains(&sewing.shell.ends(outline[at])[0]);
    match (0..outline.len()).filter(is_pole).collect::<Vec<_>>()[..] {
        [first, second] => Some(&outline[first..second]),
        _ => None,
    }
}

/// Closes every free loop. Two in one plane, one inside the other, bound a single ring.
pub(super) fn lids(sewing: &mut Sewing, tolerance: f64) -> Result<(), ModelError> {
    let loops = sewing.free_loops()?;
    if let [first, second] = &loops[..] {
        for (outer, inner) in [(first, second), (second, first)] {
            if let Some(plane) = plane_of(sewing, outer)
                && plane.reach(&sewing.control_polygon(inner)) <= sewing.gap
                && encloses(&plane, &sewing.curves(outer), &sewing.shell.curve(inner[0]))
            {
                sewing.add_flat(&plane, &[outer, inner]);
                return Ok(());
            }
        }
    }
    loops.into_iter().try_for_each(|outline| lid::add(sewing, outline, tolerance))
}

/// Whether the start of `inner` is inside `outer`, by counting crossings of a ray.
fn encloses(plane: &Plane, outer: &[Curve], inner: &Curve) -> bool {
    let [x, y] = plane.project(inner.ends()[0]);
    let outline: Vec<[f64; 2]> =
        samples(outer).into_iter().map(|point| plane.project(point)).collect();
    let sides = outline.iter().zip(outline.iter().cycle().skip(1));
    let crosses = |(a, b): &(&[f64; 2], &[f64; 2])| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    sides.filter(crosses).count() % 2 == 1
}

/// Joins the two ends of every section by a ruled face: a blunt trailing edge, or a deck. Sections
/// run along v, unless the sides of u are far nearer to each other for their length.
fn bridge(sewing: &mut Sewing, surface: &Surface) -> Result<(), ModelError> {
    let opening = |direction: Direction| {
        let [low, high] = surface.domain()[direction.other() as usize];
        let section = samples(&[surface.curve_at(direction.other(), f64::midpoint(low, high))]);
        let length: f64 = section.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
        (section[section.len() - 1] - section[0]).norm() / length
    };
    let direction = if opening(Direction::U) < 0.5 * opening(Direction::V) {
        Direction::U
    } else {
        Direction::V
    };
    let [first, last] = [0, 1].map(|end| surface.side(direction, end));
    let ranges = first.knots.ranges(&cuts(surface, sewing.gap)[direction.other() as usize]);
    Ok(ranges.into_iter().try_for_each(|range| {
        sewing.add_patch(ruled(&first.between(range), &last.between(range)))
    })?)
}
