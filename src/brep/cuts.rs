//! Where a surface is parted into faces.

use crate::nurbs::{Direction, Surface};

/// Where to cut a surface so that each part is smooth and no edge is closed: at its creases, where
/// a seam opens or shuts, and else across a closed direction, as far from the seam as can be.
pub(crate) fn cuts(surface: &Surface, gap: f64) -> [Vec<f64>; 2] {
    let needed = Direction::BOTH.map(|direction| {
        let mut cuts = [surface.creases(direction), seam_changes(surface, direction, gap)].concat();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts
    });
    Direction::BOTH.map(|direction| {
        let (own, across) = (&needed[direction as usize], direction.other());
        if !own.is_empty() {
            return own.clone();
        }
        let [low, high] = surface.domain()[across as usize];
        let rows = [low, high].into_iter().chain(needed[across as usize].iter().copied());
        let looped = rows.map(|t| surface.curve_at(across, t)).find(|row| {
            let [first, last] = row.ends();
            (first - last).norm() <= gap
                && row.control_points().iter().any(|at| (at - first).norm() > gap)
        });
        let is_closed = surface.seam_gap(direction) <= gap;
        let middle = || is_closed.then(|| surface.curve_at(across, f64::midpoint(low, high)));
        let Some(line) = looped.or_else(middle) else { return Vec::new() };
        // A side that folds onto itself, like a ship's stem, is then cut at its fold, and sewn up.
        let [start, end] = line.domain();
        let central = line
            .knots
            .breaks()
            .into_iter()
            .filter(|knot| (0.3..0.7).contains(&((knot - start) / (end - start))));
        let distance = |&t: &f64| (line.point(t) - line.ends()[0]).norm();
        vec![
            central
                .max_by(|a, b| distance(a).total_cmp(&distance(b)))
                .unwrap_or(f64::midpoint(start, end)),
        ]
    })
}

/// The inner knots of `direction` at which the two sides that run that way meet, though they are
/// apart in a span beside it: where a sharp trailing edge turns blunt.
fn seam_changes(surface: &Surface, direction: Direction, gap: f64) -> Vec<f64> {
    let [first, last] = [0, 1].map(|end| surface.side(direction.other(), end));
    let is_shut = |span: usize| {
        (span - first.degree()..=span)
            .all(|at| (first.control_points()[at] - last.control_points()[at]).norm() <= gap)
    };
    let spans: Vec<usize> = first.knots.spans().collect();
    let changes = spans.windows(2).filter(|pair| !(is_shut(pair[0]) && is_shut(pair[1])));
    let knots = changes.map(|pair| first.knots()[pair[1]]);
    knots.filter(|&t| (first.point(t) - last.point(t)).norm() <= gap).collect()
}
