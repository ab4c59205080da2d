//! The checks that need no mesh: that edges, loops and faces fit together.

use super::Invalid;
use crate::brep::{Face, Shell, Side, Trim};
use crate::data::Point;

/// Checks a shell whose indices are in range, and measures its gap. If it should be `closed`, two
/// faces must run each edge opposite ways.
pub(super) fn check(mut shell: Shell, closed: bool) -> Result<Shell, Invalid> {
    if shell.faces.is_empty() {
        return Err(Invalid::Empty { near: Point::origin() });
    }
    let in_edge = |shell: &Shell, why, edge: usize| {
        let [start, end] = shell.edges[edge].curve.domain();
        let near = shell.edges[edge].curve.point(f64::midpoint(start, end));
        Invalid::Flaw { why, part: ("edge", edge + 1), near }
    };
    if let Some(edge) = shell.edges.iter().position(|edge| edge.ends[0] == edge.ends[1]) {
        return Err(in_edge(&shell, "an edge ends where it starts", edge));
    }
    let widest = Shell::widest_gap_for(&shell.bounds());
    for (index, face) in shell.faces.iter().enumerate() {
        if let Some(why) = flaw_of(&shell, face, widest) {
            let near = face.surface.bounds().center();
            return Err(Invalid::Flaw { why, part: ("face", index + 1), near });
        }
    }
    for (edge, users) in shell.users().iter().enumerate().filter(|_| closed) {
        let why = match users[..] {
            [(_, a), (_, b)] if a != b => continue,
            [_, _] => "one of two neighbouring faces is turned inwards",
            [] | [_] => "the faces leave a gap",
            _ => "more than two faces meet at an edge",
        };
        return Err(in_edge(&shell, why, edge));
    }
    match shell.measure_gap() {
        edge if shell.gap > widest => {
            Err(in_edge(&shell, "an edge does not lie on its faces, or end at its vertices", edge))
        }
        _ => Ok(shell),
    }
}

fn flaw_of(shell: &Shell, face: &Face, widest: f64) -> Option<&'static str> {
    let joints =
        || face.loops.iter().flat_map(|trims| trims.iter().zip(trims.iter().cycle().skip(1)));
    if face.loops.is_empty()
        || face.loops.iter().any(Vec::is_empty)
        || joints().any(|(a, b)| shell.ends(a)[1] != shell.ends(b)[0])
    {
        return Some("the edges of a face do not form closed loops");
    }
    if face.flat {
        let corners = face.surface.control_points();
        let is_plane = face.surface.size() == [2, 2]
            && face.plane().normal.norm().is_finite()
            && (corners[3] - corners[2] - (corners[1] - corners[0])).norm() <= widest;
        return (!is_plane).then_some("a face is marked flat, but its surface is no parallelogram");
    }
    let leaps = joints().filter(|(a, b)| a.ends()[1] != b.ends()[0]).any(|(a, b)| {
        let (from, to) = (a.ends()[1], b.ends()[0]);
        let (start, step) = (face.surface.point(from.x, from.y), (to - from) / 8.0);
        let mut between = (1..=8).map(|count| from + step * f64::from(count));
        between.any(|at| (face.surface.point(at.x, at.y) - start).norm() > 4.0 * widest)
    });
    if leaps {
        return Some("a loop of a face runs across the seam of its surface");
    }
    let domain = face.surface.domain();
    let is_inside = |at: &Point| {
        // A pcurve that was fitted along a side swings about it by far less than this.
        let room = |k: usize| 1e-4 * (domain[k][1] - domain[k][0]);
        (0..2).all(|k| (domain[k][0] - room(k)..=domain[k][1] + room(k)).contains(&at[k]))
    };
    let stays = |Trim { pcurve, .. }: &Trim| {
        pcurve.points_at(&pcurve.knots.subdivided(|_| 4).breaks()).iter().all(is_inside)
    };
    if !face.trims().all(stays) {
        return Some("a pcurve leaves the parameters of its surface");
    }
    // The mesher closes a whole face only at poles that are exact.
    let noise = face.surface.bounds().round_off();
    let is_bare = |side: &Side| {
        !face.trims().any(|trim| face.side_of(trim) == Some(*side))
            && !face.surface.is_pole(side.direction, side.end, noise)
    };
    if face.is_whole() && Side::ALL.iter().any(is_bare) {
        return Some("a side of a face has no edge, and is no pole");
    }
    let is_outer = |area: &f64| (*area > 0.0) != face.flipped;
    let areas = face.loop_areas();
    (!is_outer(&areas[0]) || areas[1..].iter().any(is_outer))
        .then_some("a face is turned inwards, against its loops")
}
