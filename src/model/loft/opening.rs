//! Cuts rings open, so that round, sharp and blunt sections can be parts of one loft.
//!
//! A loft with any open section is open all along. Each ring is cut where its neighbour's gap
//! is, and keeps its two ends together. The face that closes the gap then narrows to an edge.

use super::options::Matching;
use super::section::Section;
use super::turning::best_shift;
use super::warp::offset;
use crate::data::Point;
use crate::nurbs::Curve;

/// A ring is cut at a corner that lies within this share of the place that its shape suggests.
const REACH: f64 = 0.15;

/// Opens every ring, if any section is open. With `finds_edges`, also if one ring has a blunt edge
/// and another a sharp one. The sections run the same way.
pub(super) fn open_rings(sections: &mut [Section], matching: Matching, finds_edges: bool) {
    if finds_edges
        && sections.iter().all(|section| section.closed)
        && sections.iter().any(|section| section.corners.len() == 1)
        && let Some(blunt) = sections.iter_mut().find(|section| blunt_edge(section).is_some())
    {
        *blunt = opened(blunt, blunt.corners[0]);
    }
    let Some(first) = sections.iter().position(|section| !section.closed) else { return };
    let onwards = (first + 1..sections.len()).map(|at| (at, at - 1));
    for (at, neighbour) in onwards.chain((0..first).rev().map(|at| (at, at + 1))) {
        if sections[at].closed {
            let share = match matching {
                Matching::Auto => {
                    best_shift(&sections[neighbour].closed_figure(), &sections[at].figure)
                }
                Matching::Given => 0.0,
            };
            sections[at] = opened(&sections[at], share);
        }
    }
}

/// The shares at which a ring's blunt edge starts and ends, if its only corners are two points in
/// a row, and the step between them is short.
fn blunt_edge(ring: &Section) -> Option<[f64; 2]> {
    let &[a, b] = &ring.corners[..] else { return None };
    let [from, to] = if b - a < 0.5 { [a, b] } else { [b, a] };
    let (width, shares) = ((to - from).rem_euclid(1.0), ring.curve.parameters().iter());
    let mut ways = shares.map(|&t| (ring.share(t) - from).rem_euclid(1.0));
    (width < REACH && !ways.any(|way| way > 1e-9 && way < width - 1e-9)).then_some([from, to])
}

/// The ring, cut open at or near a share. A blunt edge there is left out, and becomes the gap.
fn opened(ring: &Section, share: f64) -> Section {
    let distance = |corner: &f64| offset(*corner, share, true).abs();
    let nearest = ring.corners.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    // Between two corners that are about equally near, the cut stays in the middle of their side.
    let is_alone = |corner: &f64| {
        ring.corners.iter().all(|other| other == corner || distance(other) > 2.0 * distance(corner))
    };
    let nearest = nearest.filter(|corner| distance(corner) < REACH);
    let [end, start] = match (nearest, blunt_edge(ring)) {
        (Some(_), Some(edge)) => edge,
        _ => [nearest.filter(is_alone).unwrap_or(share); 2],
    }
    .map(|share| at_a_point(&ring.curve, ring.parameter(share)));

    let (curve, [first, last]) = (&ring.curve, ring.curve.domain());
    let period = last - first;
    let mut open = curve.between([start, if start < end { end } else { last }]);
    if start >= end && end > first {
        let mut rest = curve.between([first, end]);
        rest.knots = rest.knots.rescaled([last, end + period]);
        open.append(&rest);
    }
    // A point at the cut is at both ends.
    let lap = |laps: f64| {
        let own = curve.parameters().iter().map(move |&t| if t == last { first } else { t });
        own.map(move |t| if laps > 0.0 && t == first { last } else { t + laps * period })
    };
    let mut stops: Vec<(f64, Point)> =
        lap(0.0).chain(lap(1.0)).zip(ring.points.iter().copied().cycle()).collect();
    stops.retain(|&(t, _)| t >= start && t <= open.domain()[1]);
    stops.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (parameters, points) = stops.into_iter().unzip();
    if start == end {
        let count = open.knots.count();
        open.net.points[count - 1] = open.net.points[0];
    }
    let mut section = Section::new(Curve { closed: false, parameters, ..open }, points);
    section.start = if start > first { last } else { first };
    section
}

/// A parameter of a closed curve, moved onto a knot if it is that near: a cut just beside one
/// would leave a span too narrow to use. The seam counts as the start.
fn at_a_point(curve: &Curve, t: f64) -> f64 {
    let (span, [first, last]) = (curve.knots.span(t), curve.domain());
    let [low, high] = [curve.knots()[span], curve.knots()[span + 1]];
    let t =
        [low, high].into_iter().find(|knot| (t - knot).abs() < 0.02 * (high - low)).unwrap_or(t);
    if t == last { first } else { t }
}
