//! Closes the open ends of a surface.

use super::lid;
use crate::brep::{Coedge, Plane, Sewing, control_polygon, cuts};
use crate::model::ModelError;
use crate::model::ruled::ruled;
use crate::nurbs::{Curve, Direction, Surface};
use std::sync::Arc;

pub(super) fn cap(surface: &Arc<Surface>) -> Result<Sewing, ModelError> {
    let mut sewing = Sewing::of(surface)?;
    if let [outline] = &sewing.free_loops()?[..]
        && plane_of(&sewing.curves(outline), sewing.gap).is_none()
    {
        let poles: Vec<usize> = (0..outline.len())
            .filter(|&at| sewing.poles.contains(&sewing.shell.ends(outline[at])[0]))
            .collect();
        let is_open = |direction| surface.seam_gap(direction) > sewing.gap;
        if let [first, second] = poles[..] {
            // A wedge between two poles: its two flanks meet on the line between them.
            let flank = &outline[first..second];
            let [from, to] = [flank[0], outline[second]]
                .map(|coedge| sewing.shell.vertices[sewing.shell.ends(coedge)[0]]);
            close(&mut sewing, flank, Some(Curve::line(to, from)))?;
        } else if Direction::BOTH.into_iter().all(is_open) {
            bridge(&mut sewing, surface)?;
        }
    }
    lids(&mut sewing)?;
    Ok(sewing)
}

/// Closes every free loop. Two in one plane, one inside the other, bound a single ring.
pub(super) fn lids(sewing: &mut Sewing) -> Result<(), ModelError> {
    let loops = sewing.free_loops()?;
    if let [first, second] = &loops[..] {
        for (outer, inner) in [(first, second), (second, first)] {
            let (outer, inner) = (sewing.curves(outer), sewing.curves(inner));
            if let Some(plane) = plane_of(&outer, sewing.gap)
                && control_polygon(&inner)
                    .iter()
                    .all(|&point| plane.height(point).abs() <= sewing.gap)
                && encloses(&plane, &outer, &inner[0])
            {
                return Ok(sewing.add_flat(&plane, vec![outer, inner])?);
            }
        }
    }
    loops.iter().try_for_each(|outline| close(sewing, outline, None))
}

/// Adds a flat lid if the outline allows, and else a curved one.
fn close(sewing: &mut Sewing, outline: &[Coedge], chord: Option<Curve>) -> Result<(), ModelError> {
    let curves: Vec<Curve> = sewing.curves(outline).into_iter().chain(chord.clone()).collect();
    match plane_of(&curves, sewing.gap) {
        Some(plane) => Ok(sewing.add_flat(&plane, vec![curves])?),
        None => lid::add(sewing, outline, chord),
    }
}

/// Points along curves that run end to end, dense enough to show their area and their sides.
fn samples(curves: &[Curve]) -> Vec<crate::Point> {
    curves
        .iter()
        .flat_map(|curve| curve.points_at(&curve.knots.subdivided(|_| 4 * curve.degree()).breaks()))
        .collect()
}

fn plane_of(curves: &[Curve], gap: f64) -> Option<Plane> {
    let plane = Plane::of_polygon(&samples(curves), gap)?;
    control_polygon(curves).iter().all(|&point| plane.height(point).abs() <= gap).then_some(plane)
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
