//! Brings together the sides of patches that were fitted to the same points.
//!
//! Each patch has parameters of its own, so two such sides meet at the points and part between
//! them. One of them, the *leader*, stays. The other, the *follower*, gets more knots, and its
//! outermost control points are moved onto the leader. That change dies out before the next row of
//! points, and vanishes at the shared ones, so every point is still met.
//!
//! A *step* is the stretch of a side from one of its points to the next. Sides are matched step by
//! step, so they may share just a part, or start at different points of a ring.

use crate::brep::{PointSet, Shell, Side, follow, foot};
use crate::data::{Bounds, Point};
use crate::nurbs::{Curve, Knots, Surface};
use std::collections::HashMap;
use std::sync::Arc;

/// A side of a patch, with the parameters of its points and their numbers among all points.
struct Border {
    patch: usize,
    side: Side,
    parameters: Vec<f64>,
    points: Vec<usize>,
}

/// The border that a step follows, and its parameters there at the start and the end of the step.
type Lead = Option<(usize, [f64; 2])>;

/// Moves the followers, and returns the greatest distance by which one has moved. Points within
/// `resolution` are the same.
pub(super) fn stitch(patches: &mut [Arc<Surface>], resolution: f64) -> f64 {
    let bounds = Bounds::around(patches.iter().map(|patch| patch.bounds()));
    let (tolerance, mut points) = (Shell::fit_for(&bounds), PointSet::new(resolution));
    let mut borders = Vec::new();
    for (patch, surface) in
        patches.iter().enumerate().filter(|(_, surface)| surface.weights().is_none())
    {
        for side in Side::ALL.into_iter().filter(|side| !surface.closed[side.fixed()]) {
            let curve = side.curve(surface);
            let mut parameters =
                [&surface.parameters[side.running()][..], &curve.domain()].concat();
            parameters.sort_by(f64::total_cmp);
            parameters.dedup();
            let points =
                curve.points_at(&parameters).into_iter().map(|at| points.number(at)).collect();
            borders.push(Border { patch, side, parameters, points });
        }
    }
    let leads = leads(&borders, patches);

    // Corners first: moving one later would drag a side that others have followed.
    let mut moved: f64 = 0.0;
    for Border { patch, side, points: numbers, .. } in &borders {
        let line: Vec<usize> = patches[*patch].side_line(side.direction, side.end).collect();
        for (index, number) in
            [(line[0], numbers[0]), (line[line.len() - 1], numbers[numbers.len() - 1])]
        {
            let shift = (patches[*patch].net.points[index] - points.points[number]).norm();
            if shift > tolerance / 4.0 {
                Arc::make_mut(&mut patches[*patch]).net.points[index] = points.points[number];
                moved = moved.max(shift);
            }
        }
    }
    for (border, leads) in
        borders.iter().zip(&leads).filter(|(_, leads)| leads.iter().any(Option::is_some))
    {
        let shift = shift_onto(border, leads, &borders, patches, tolerance);
        let size = shift.control_points().iter().map(|at| at.coords.norm()).fold(0.0, f64::max);
        if size > tolerance {
            patches[border.patch] = Arc::new(shifted(&patches[border.patch], border.side, &shift));
            moved = moved.max(size);
        }
    }
    moved
}

/// For each border, what each of its steps follows.
fn leads(borders: &[Border], patches: &[Arc<Surface>]) -> Vec<Vec<Lead>> {
    let mut steps: HashMap<[usize; 2], Vec<(usize, usize)>> = HashMap::new();
    for (index, border) in borders.iter().enumerate() {
        for (step, pair) in
            border.points.windows(2).enumerate().filter(|(_, pair)| pair[0] != pair[1])
        {
            steps
                .entry([pair[0].min(pair[1]), pair[0].max(pair[1])])
                .or_default()
                .push((index, step));
        }
    }
    let point = |(index, step): (usize, usize), share: f64| {
        let Border { patch, side, parameters, .. } = &borders[index];
        let at = side.at(
            &patches[*patch],
            parameters[step] + share * (parameters[step + 1] - parameters[step]),
        );
        patches[*patch].point(at.x, at.y)
    };
    let mut leads: Vec<Vec<Lead>> =
        borders.iter().map(|border| vec![None; border.points.len() - 1]).collect();
    for users in steps.values() {
        let &[a, b] = &users[..] else { continue };
        // The two halves of a ring have the same ends too.
        let is_alike =
            (point(a, 0.5) - point(b, 0.5)).norm() <= 0.25 * (point(a, 0.0) - point(a, 1.0)).norm();
        let is_fitted = |(index, _): (usize, usize)| {
            !patches[borders[index].patch].parameters[borders[index].side.running()].is_empty()
        };
        if borders[a.0].patch != borders[b.0].patch && is_alike && is_fitted(a) && is_fitted(b) {
            // The shorter side follows, since the longer would get a corner where it stops following.
            let (leader, follower) =
                if borders[b.0].points.len() > borders[a.0].points.len() { (b, a) } else { (a, b) };
            let mut range = [0, 1].map(|end| borders[leader.0].parameters[leader.1 + end]);
            if borders[leader.0].points[leader.1] != borders[follower.0].points[follower.1] {
                range.reverse();
            }
            leads[follower.0][follower.1] = Some((leader.0, range));
        }
    }
    leads
}

/// The spline of the vectors that take a border onto its leaders.
fn shift_onto(
    border: &Border,
    leads: &[Lead],
    borders: &[Border],
    patches: &[Arc<Surface>],
    tolerance: f64,
) -> Curve {
    let (own, ts) = (border.side.curve(&patches[border.patch]).elevated(3), &border.parameters);
    let shift = |t: f64, _| {
        let step = ts[1..ts.len() - 1].partition_point(|&other| other <= t);
        let Some((leader, [from, to])) = leads[step] else { return Point::origin() };
        let (side, surface) = (borders[leader].side, &patches[borders[leader].patch]);
        let guess = from + (to - from) * (t - ts[step]) / (ts[step + 1] - ts[step]);
        let at = foot(surface, Some(side), own.point(t), side.at(surface, guess));
        Point::from(surface.point(at.x, at.y) - own.point(t))
    };
    // The shift has a corner where it changes its leader, and where the leader has one.
    let is_corner = |step: usize| match (leads[step - 1], leads[step]) {
        (None, None) => false,
        (Some((a, [_, end])), Some((b, [start, _]))) if a == b => {
            let Border { patch, side, .. } = &borders[a];
            let knots = &patches[*patch].knots[side.running()];
            start == end && knots.values[knots.span(start) + 1 - knots.degree] == start
        }
        _ => true,
    };
    let corners = (1..leads.len()).filter(|&step| is_corner(step));
    let added: Vec<f64> =
        corners.flat_map(|step| std::iter::repeat_n(ts[step], own.degree())).collect();
    let knots = own.knots.with_inserted(&added).unwrap_or_else(|_| own.knots.clone());
    follow(knots, own.clone(), tolerance, shift, |a, b| (a - b).norm())
}

/// The surface with `shift` added along a side.
fn shifted(surface: &Surface, side: Side, shift: &Curve) -> Surface {
    let (k, mut surface) = (side.fixed(), surface.clone());
    let mut knots: [Knots; 2] = surface.knots.clone();
    while knots[1 - k].degree < shift.degree() {
        knots[1 - k] = knots[1 - k].elevated();
        surface = surface.in_form(knots.clone());
    }
    knots[1 - k] = shift.knots.clone();
    // The outermost control points act up to the first inner knot.
    let edge = knots[k].domain()[side.end];
    let others =
        knots[k].breaks().into_iter().chain(surface.parameters[k].clone()).filter(|&t| t != edge);
    let next = others.min_by(|a, b| (a - edge).abs().total_cmp(&(b - edge).abs()));
    if let Some(finer) = next
        .filter(|t| !knots[k].values.contains(t))
        .and_then(|t| knots[k].with_inserted(&[t]).ok())
    {
        knots[k] = finer;
    }
    let mut surface = surface.in_form(knots);
    let line: Vec<usize> = surface.side_line(side.direction, side.end).collect();
    // The corners are in place already.
    for (&index, shift) in line.iter().zip(shift.control_points()).take(line.len() - 1).skip(1) {
        surface.net.points[index] += shift.coords;
    }
    surface
}
