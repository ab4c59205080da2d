//! Poles in a form that truck can work with.
//!
//! truck finds the parameters of each point of an edge by Newton's method, starting from those of
//! the point before. Where that fails it calls the face inconsistent, and leaves it out of meshes.
//! At a pole it fails in two ways, so a face is changed there by about 1e-7 of the model:
//!
//! - A side that is one point has no tangent. It is opened into a tiny loop, which still starts and
//!   ends at the pole. Edges and vertices stay as they are.
//! - From the pole, the search may run straight on, off the surface's parameters. On a sphere or a
//!   cone it finds the next point there. So the surface gets a tiny last span with a dent in it,
//!   whose continuation soon leaves the shape. truck then searches afresh, within the surface.

use super::TOLERANCE;
use crate::brep::{Shell, Side};
use crate::data::{Point, Vector};
use crate::nurbs::Surface;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The share of the span beside a pole that is dented. truck's first step from the pole is many
/// times longer, and the dent grows with that ratio.
const DENTED: f64 = 1.0 / 4096.0;

fn poles(surface: &Surface, reach: f64) -> Vec<Side> {
    Side::ALL.into_iter().filter(|side| surface.is_pole(side.direction, side.end, reach)).collect()
}

/// Opens the poles, and returns their vertices. No edge then runs from one of them to another.
pub(super) fn open(shell: &mut Shell) -> BTreeSet<usize> {
    let (size, mut vertices) = (Shell::fit_for(&shell.bounds()), BTreeSet::new());
    for index in 0..shell.faces.len() {
        for side in poles(&shell.faces[index].surface, 0.0) {
            let pole = side.curve(&shell.faces[index].surface).ends()[0];
            let ends = shell.faces[index].trims().flat_map(|trim| shell.ends(trim));
            vertices.extend(ends.filter(|&at| (shell.vertices[at] - pole).norm() <= 8.0 * size));
            shell.faces[index].surface = Arc::new(opened(&shell.faces[index].surface, side, size));
        }
    }
    for edge in 0..shell.edges.len() {
        if shell.edges[edge].ends.iter().all(|end| vertices.contains(end)) {
            let breaks = shell.edges[edge].curve.knots.breaks();
            shell.split(
                edge,
                if breaks.len() > 2 {
                    breaks[breaks.len() / 2]
                } else {
                    f64::midpoint(breaks[0], breaks[1])
                },
            );
        }
    }
    vertices
}

/// The surface with the pole at `side` opened into a loop of at most `size`, and dented beside it.
fn opened(surface: &Surface, side: Side, size: f64) -> Surface {
    let (k, mut knots) = (side.fixed(), surface.knots.clone());
    let breaks = knots[k].breaks();
    let [tip, next] =
        [0, 1].map(|at| breaks[if side.end == 0 { at } else { breaks.len() - 1 - at }]);
    knots[k] =
        knots[k].with_inserted(&[tip + DENTED * (next - tip)]).unwrap_or_else(|_| knots[k].clone());
    // A loop needs two control points between its ends.
    knots[1 - k] = knots[1 - k].subdivided(|_| if surface.size()[1 - k] < 4 { 3 } else { 1 });
    let mut opened = surface.in_form(knots);

    let second = if side.end == 0 { 1 } else { opened.size()[k] - 2 };
    let lines = opened.side_line(side.direction, side.end).zip(opened.line(side.direction, second));
    let spokes: Vec<Vector> = lines
        .clone()
        .map(|(pole, next)| opened.net.points[next] - opened.net.points[pole])
        .collect();
    // Each half of the loop leaves the pole the way that the surface fans out from that edge.
    let fan =
        |at: usize| spokes[at] - spokes[if 2 * at < spokes.len() { 0 } else { spokes.len() - 1 }];
    let widest = (0..spokes.len()).map(|at| fan(at).norm()).fold(f64::MIN_POSITIVE, f64::max);
    let speed = |end: usize| {
        let at = [0, spokes.len() - 2][end];
        (spokes[at + 1] - spokes[at]).norm()
            / (opened.knots[1 - k].greville(at + 1) - opened.knots[1 - k].greville(at))
    };
    // truck's mesher follows a side along its parameters only if it sees next to no speed there.
    let factor = (size / widest).min(0.8 * TOLERANCE / speed(0).max(speed(1)));
    for (at, (pole, next)) in lines.enumerate() {
        let place = side.at(surface, opened.knots[1 - k].greville(at));
        opened.net.points[pole] += fan(at) * factor;
        opened.net.points[next] += surface.normal(place.x, place.y) * size.min(0.3 * TOLERANCE);
    }
    opened
}

/// Makes each side that is within `reach` of one of the `vertices` a true pole at that vertex.
pub(super) fn shut(surface: &mut Surface, vertices: &[Point], reach: f64) {
    for side in poles(surface, reach) {
        let line: Vec<usize> = surface.side_line(side.direction, side.end).collect();
        let first = surface.net.points[line[0]];
        let pole = vertices
            .iter()
            .copied()
            .find(|vertex| (vertex - first).norm() <= reach)
            .unwrap_or(first);
        line.into_iter().for_each(|index| surface.net.points[index] = pole);
    }
}
