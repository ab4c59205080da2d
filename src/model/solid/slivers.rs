//! Closes gaps that are too narrow for CAD systems, before they become slivers of edges and faces.
//!
//! The faces of a surface lie between its *boundaries*: the lines of control points at its sides
//! and its creases. A sliver is a stretch between two neighbouring boundaries, or between the two
//! sides of an open seam, that is next to nothing long. Its control points are made one.

use crate::brep::Shell;
use crate::data::{Bounds, Note, Point, Units, brief, place};
use crate::nurbs::{Direction, Surface};

/// The distance below which CAD systems may take two points of a shape in `bounds` for one.
///
/// The coarsest common system resolves 0.005 mm. A model that is only a few units long is probably
/// yet to be scaled, so its features are spared; and none keeps a gap of twice the usual tolerance.
pub(super) fn resolution(bounds: &Bounds, units: Units) -> f64 {
    let size = bounds.diagonal();
    (0.005 / units.millimetres()).clamp(2e-6 * size, 5e-5 * size).max(Shell::gap_for(bounds))
}

/// The surface without slivers, how far it has moved, and a note; none if it has no slivers.
pub(super) fn close(surface: &Surface, resolution: f64) -> Option<(Surface, f64, Note)> {
    let boundaries = Direction::BOTH.map(|direction| {
        let knots = &surface.knots[direction as usize];
        let creases =
            surface.creases(direction).into_iter().map(|crease| knots.span(crease) - knots.degree);
        [0].into_iter().chain(creases).chain([knots.count() - 1]).collect::<Vec<usize>>()
    });
    let (sewn, columns) = (Shell::gap_for(&surface.bounds()), surface.size()[1]);
    let mut closed = std::borrow::Cow::Borrowed(surface);
    let mut widest = (0.0, Point::origin());
    for k in 0..2 {
        let last = surface.size()[k] - 1;
        let stretches =
            boundaries[k].windows(2).map(|pair| (pair[0]..=pair[1]).collect::<Vec<_>>());
        for stretch in stretches.chain([vec![0, last]]) {
            let members = |line: usize| {
                stretch
                    .iter()
                    .map(move |&at| if k == 0 { at * columns + line } else { line * columns + at })
            };
            // No width is wanted beyond the resolution, so most lines cost two points.
            let width = |surface: &Surface, line: usize| {
                let first =
                    members(line).next().map(|at| surface.net.points[at]).unwrap_or_default();
                let mut distances = members(line).map(|at| (surface.net.points[at] - first).norm());
                distances.try_fold(0.0_f64, |most, distance| {
                    (distance <= resolution).then_some(most.max(distance))
                })
            };
            // An edge on its own, or else a whole face.
            let edges = boundaries[1 - k].iter().map(|&line| line..=line);
            for lines in edges.chain(boundaries[1 - k].windows(2).map(|pair| pair[0]..=pair[1])) {
                let widths: Option<Vec<f64>> =
                    lines.clone().map(|line| width(&closed, line)).collect();
                for (line, width) in
                    lines.zip(widths.unwrap_or_default()).filter(|(_, width)| *width > sewn)
                {
                    let points = &mut closed.to_mut().net.points;
                    let ends = [members(line).next(), members(line).next_back()]
                        .map(|at| points[at.unwrap_or(0)]);
                    // The seam of a closed surface stays where it is.
                    let target = match (stretch[0] == 0, stretch[stretch.len() - 1] == last) {
                        (true, false) => ends[0],
                        (false, true) => ends[1],
                        _ => nalgebra::center(&ends[0], &ends[1]),
                    };
                    members(line).for_each(|at| points[at] = target);
                    if width > widest.0 {
                        widest = (width, target);
                    }
                }
            }
        }
    }
    let std::borrow::Cow::Owned(mut closed) = closed else { return None };
    closed.closed = Direction::BOTH.map(|direction| closed.seam_gap(direction) == 0.0);
    let pairs = closed.control_points().iter().zip(surface.control_points());
    let moved = pairs.map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
    let note = format!(
        "closed a gap of {} near {}, which is below what CAD systems resolve; the surface moved by at most {}",
        brief(widest.0),
        place(&widest.1),
        brief(moved)
    );
    Some((closed, moved, Note::info(note)))
}
