//! An exact lid on an outline that is not flat, convex or not.
//!
//! The lid is ruled between two arcs of the outline that run from one tip to the other. Seen along
//! the outline's mean normal, no two rulings may cross. Where they would, the lid is parted along a
//! diagonal of the outline's triangulation, and a bay that no ruling reaches gets a lid of its own.

use crate::brep::{Coedge, Plane, Sewing};
use crate::data::Point;
use crate::mesh::{self, triangulate};
use crate::model::ModelError;
use crate::model::ruled::ruled;
use crate::nurbs::Curve;
use nalgebra::Vector2;
use std::collections::HashMap;

/// A straight line across the lid, between two places given as distances round the outline.
type Rung = [f64; 2];

enum Part {
    /// The rulings from one rung to another.
    Ruled([Rung; 2]),
    Triangle([f64; 3]),
}

/// Closes `coedges`, whose ends are joined by `chord` if they do not meet.
pub(super) fn add(
    sewing: &mut Sewing,
    coedges: &[Coedge],
    chord: Option<Curve>,
) -> Result<(), ModelError> {
    let own = coedges
        .iter()
        .map(|coedge| (sewing.shell.edges[coedge.edge].curve.clone(), coedge.reversed));
    let outline = Outline::new(own.chain(chord.map(|chord| (chord, false))).collect())?;
    let parts = Planner::new(&outline, sewing.gap)?.plan();

    let mut cuts = vec![Vec::new(); outline.arcs.len()];
    for part in &parts {
        let places = match part {
            Part::Ruled(rungs) => rungs.as_flattened(),
            Part::Triangle(corners) => corners,
        };
        for (arc, t) in places.iter().map(|&place| outline.locate(place)) {
            cuts[arc].extend(outline.arcs[arc].curve.knots.check_inside(t).is_ok().then_some(t));
        }
    }
    for (coedge, cuts) in coedges.iter().zip(&mut cuts).filter(|(_, cuts)| !cuts.is_empty()) {
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        sewing.split(coedge.edge, cuts)?;
    }
    Ok(parts.into_iter().try_for_each(|part| match part {
        Part::Ruled([from, to]) => sewing
            .add_patch(ruled(&outline.between(from[0], to[0]), &outline.between(from[1], to[1]))),
        Part::Triangle(places) => {
            let corners = places.map(|place| outline.point(place));
            sewing.add_polygon(
                (0..3).map(|k| Curve::line(corners[k], corners[(k + 1) % 3])).collect(),
            )
        }
    })?)
}

/// One edge of the outline. Distances along it are proportional to its parameter.
struct Arc {
    curve: Curve,
    reversed: bool,
    start: f64,
    length: f64,
}

struct Outline {
    arcs: Vec<Arc>,
    length: f64,
    /// The distances of the vertices of a fine polygon on it.
    places: Vec<f64>,
}

impl Outline {
    fn new(edges: Vec<(Curve, bool)>) -> Result<Self, ModelError> {
        let mut outline = Self { arcs: Vec::new(), length: 0.0, places: Vec::new() };
        let size = edges.iter().map(|(curve, _)| curve.bounds().diagonal()).fold(0.0, f64::max);
        // On a binary grid, a distance is the same to the last bit after going round once more.
        let grain = (size.log2().ceil() - 40.0).exp2();
        let on_grid = |distance: f64| (distance / grain).round() * grain;
        for (curve, reversed) in edges {
            let [first, last] = curve.domain();
            let mut ts = mesh::polyline_parameters(
                &curve,
                (2e-5 * size).max(curve.bounds().round_off()),
                &mesh::Options::default(),
            )?;
            let sides: Vec<f64> =
                curve.points_at(&ts).windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect();
            ts = crate::nurbs::Knots::clamped(1, &ts, 1)
                .subdivided(|side| (64.0 * sides[side] / size).ceil() as usize)
                .breaks();
            let arc =
                Arc { curve, reversed, start: outline.length, length: on_grid(sides.iter().sum()) };
            let mut shares: Vec<f64> = ts
                .iter()
                .map(|t| if reversed { last - t } else { t - first } / (last - first))
                .collect();
            shares.sort_by(f64::total_cmp);
            outline.places.extend(
                shares[..shares.len() - 1]
                    .iter()
                    .map(|share| arc.start + on_grid(share * arc.length)),
            );
            outline.length += arc.length;
            outline.arcs.push(arc);
        }
        Ok(outline)
    }

    /// The arc and its parameter at a distance, which may have gone round once more.
    fn locate(&self, place: f64) -> (usize, f64) {
        let place = if place >= self.length { place - self.length } else { place };
        let index = self.arcs.partition_point(|arc| arc.start <= place).saturating_sub(1);
        (index, self.parameter(index, place))
    }

    fn parameter(&self, index: usize, place: f64) -> f64 {
        let Arc { curve, reversed, start, length } = &self.arcs[index];
        let ([first, last], share) = (curve.domain(), (place - start) / length);

        let t = first + if *reversed { 1.0 - share } else { share } * (last - first);
        // A cut just beside a knot would leave a span too narrow to use.
        let span = curve.knots.span(t);
        let [low, high] = [curve.knots()[span], curve.knots()[span + 1]];
        [low, high]
            .into_iter()
            .find(|knot| (t - knot).abs() < (1e-3 * (high - low)).max(1e-9 * (last - first)))
            .unwrap_or(t)
    }

    fn point(&self, place: f64) -> Point {
        let (arc, t) = self.locate(place);
        self.arcs[arc].curve.point(t)
    }

    /// The curve from one distance to another, which are on one arc.
    fn between(&self, from: f64, to: f64) -> Curve {
        let turn = if from + to >= 2.0 * self.length { self.length } else { 0.0 };
        let (index, _) = self.locate(f64::midpoint(from, to));
        let [start, end] = [from, to].map(|place| self.parameter(index, place - turn));
        let curve = &self.arcs[index].curve;
        match start.total_cmp(&end) {
            std::cmp::Ordering::Less => curve.between([start, end]),
            std::cmp::Ordering::Equal => Curve::line(curve.point(start), curve.point(start)),
            std::cmp::Ordering::Greater => curve.between([end, start]).reversed(),
        }
    }

    /// The shares of the way from one distance to another at which an arc starts.
    fn junctions(&self, from: f64, to: f64) -> Vec<f64> {
        let starts = self.arcs.iter().flat_map(|arc| [arc.start, arc.start + self.length]);
        let mut shares: Vec<f64> = starts
            .map(|at| (at - from) / (to - from))
            .filter(|share| (1e-9..1.0 - 1e-9).contains(share))
            .collect();
        shares.sort_by(f64::total_cmp);
        shares
    }
}

/// One triangle on the way from a rung to a tip.
struct Step {
    /// The vertices of the rung by which the way leaves it.
    exit: [usize; 2],
    corners: [usize; 3],
    /// Its sides that are no rungs: pieces of the outline, or the mouths of bays.
    flanks: Vec<[usize; 2]>,
}

struct Planner<'a> {
    outline: &'a Outline,
    /// The polygon from one tip round to that tip again: distances, and points in the mean plane.
    places: Vec<f64>,
    flat: Vec<Vector2<f64>>,
    /// For each side (i, j) of a triangle, its corner between i and j.
    apexes: HashMap<[usize; 2], usize>,
}

impl<'a> Planner<'a> {
    fn new(outline: &'a Outline, gap: f64) -> Result<Self, ModelError> {
        let points: Vec<Point> = outline.places.iter().map(|&place| outline.point(place)).collect();
        let why = "an open end has no area, so it cannot take a lid; if it folds onto itself, --corners 120 keeps the fold sharp";
        let plane =
            Plane::of_polygon(&points, gap).ok_or(ModelError::NotSolid { near: points[0], why })?;
        let flat: Vec<Vector2<f64>> =
            points.iter().map(|&point| plane.project(point).into()).collect();
        let mut planner =
            Self { outline, places: outline.places.clone(), flat, apexes: HashMap::new() };

        let count = points.len();
        let tip = planner.tip(0..count, planner.flat[planner.tip(0..count, planner.flat[0])]);
        planner.places = (tip..=tip + count)
            .map(|at| outline.places[at % count] + (at / count) as f64 * outline.length)
            .collect();
        planner.flat.rotate_left(tip);
        let triangles = triangulate(&[planner.flat.iter().map(|&point| point.into()).collect()]).map_err(|at| {
            let remedy = "seen along its mean normal an open end crosses itself, so it cannot take a lid; if it folds onto itself, --corners 120 keeps the fold sharp";
            ModelError::SelfIntersection { near: points[(at + tip) % count], remedy }
        })?;
        planner.flat.push(planner.flat[0]);
        for mut corners in triangles {
            corners.sort_unstable();
            planner.apexes.insert([corners[0], corners[2]], corners[1]);
        }
        Ok(planner)
    }

    /// The vertex farthest from a point. The start of an arc wins if it is nearly as far.
    fn tip(&self, among: std::ops::Range<usize>, from: Vector2<f64>) -> usize {
        let merit = |&at: &usize| {
            let place = self.places[at] % self.outline.length;
            let starts_arc = self
                .outline
                .arcs
                .iter()
                .any(|arc| (arc.start - place).abs() <= 1e-12 * self.outline.length);
            (self.flat[at] - from).norm() * if starts_arc { 1.002 } else { 1.0 }
        };
        among.max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(0)
    }

    fn plan(&self) -> Vec<Part> {
        let (mut parts, mut bays) = (Vec::new(), vec![[0, self.places.len() - 1]]);
        while let Some(mouth) = bays.pop() {
            self.cover(mouth, &self.way_to_tip(mouth), &mut parts, &mut bays);
        }
        parts
    }

    fn way_to_tip(&self, mouth: [usize; 2]) -> Vec<Step> {
        let whole = mouth[1] - mouth[0] + 1 == self.places.len();
        let [mut low, mut high] = [mouth[0], mouth[1] - usize::from(whole)];
        let tip = self.tip(low + 1..high, (self.flat[mouth[0]] + self.flat[mouth[1]]) / 2.0);
        let mut steps = Vec::new();
        while let Some(&apex) = self.apexes.get(&[low, high]) {
            let mut flanks: Vec<[usize; 2]> =
                (whole && steps.is_empty()).then_some([high, mouth[1]]).into_iter().collect();
            let corners = [low, apex, high];
            if apex <= tip {
                flanks.push([low, apex]);
                low = apex;
            }
            if apex >= tip {
                flanks.push([apex, high]);
                high = apex;
            }
            steps.push(Step { exit: [low, high], corners, flanks });
        }
        steps
    }

    /// Covers the steps from the rung `entry` on, each ruled part reaching as far as it can.
    fn cover(
        &self,
        mut entry: [usize; 2],
        mut steps: &[Step],
        parts: &mut Vec<Part>,
        bays: &mut Vec<[usize; 2]>,
    ) {
        let rung = |vertices: [usize; 2]| vertices.map(|at| self.places[at]);
        let is_piece = |flank: &[usize; 2]| flank[1] == flank[0] + 1;
        while let Some(first) = steps.first() {
            // A part may end at the tip, before one of the largest bays, or at a fraction of the way.
            let depth =
                |&at: &usize| steps[at].flanks.iter().map(|flank| flank[1] - flank[0]).max();
            let mut counts: Vec<usize> =
                (1..steps.len()).filter(|at| depth(at) > Some(1)).collect();
            counts.sort_by_key(|at| std::cmp::Reverse(depth(at)));
            counts.truncate(8);
            counts.extend(std::iter::successors(Some(steps.len()), |&count| {
                (count > 1).then_some(count * 2 / 3)
            }));
            counts.sort_unstable();
            let rulings =
                |count: usize| self.cut_at_junctions(rung(entry), rung(steps[count - 1].exit));
            let reach = counts
                .into_iter()
                .rev()
                .find(|&count| rulings(count).iter().all(|rungs| self.is_one_to_one(rungs)));
            let (pieces, mouths): (Vec<[usize; 2]>, Vec<_>) =
                first.flanks.iter().partition(|flank| is_piece(flank));
            match (reach, &pieces[..]) {
                (None, []) => parts.push(Part::Triangle(first.corners.map(|at| self.places[at]))),
                (None, &[[from, to]]) => {
                    let opposite = |at: &usize| *at != from && *at != to % (self.places.len() - 1);
                    let apex = first.corners.into_iter().find(opposite).unwrap_or(from);
                    parts.push(Part::Ruled([rung([from, apex]), rung([to, apex])]));
                }
                _ => parts.extend(rulings(reach.unwrap_or(1)).into_iter().map(Part::Ruled)),
            }
            bays.extend(mouths.into_iter().filter(|_| reach.is_none()));
            let count = reach.unwrap_or(1);
            (entry, steps) = (steps[count - 1].exit, &steps[count..]);
        }
    }

    /// Parts the rulings between two rungs so that each side of a part is on one arc. Junctions
    /// that are nearly opposite share a rung.
    fn cut_at_junctions(&self, from: Rung, to: Rung) -> Vec<[Rung; 2]> {
        let [left, right] = [0, 1].map(|side| self.outline.junctions(from[side], to[side]));
        let (mut left, mut right) = (left.into_iter().peekable(), right.into_iter().peekable());
        let mut rungs = vec![from];
        loop {
            let shares = match (left.peek().copied(), right.peek().copied()) {
                (Some(a), Some(b))
                    if (a - b).abs() < 0.2 * a.min(b).min(1.0 - a.max(b)).min(0.05) =>
                {
                    [left.next(), right.next()]
                }
                (Some(a), b) if b.is_none_or(|b| a < b) => [left.next(); 2],
                _ => [right.next(); 2],
            };
            let [Some(a), Some(b)] = shares else { break };
            rungs.push([from[0] + a * (to[0] - from[0]), from[1] + b * (to[1] - from[1])]);
        }
        rungs.push(to);
        rungs.windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }

    /// Whether every ruling leaves the outline inwards, so that none cross. Away from a tip it
    /// must do so at a clear angle.
    fn is_one_to_one(&self, [from, to]: &[Rung; 2]) -> bool {
        let vertex = |place: f64| {
            self.places.partition_point(|&at| at <= place).clamp(1, self.places.len() - 1) - 1
        };
        let samples =
            8 + 3 * (0..2).map(|side| vertex(from[side]).abs_diff(vertex(to[side]))).sum::<usize>();
        let is_tip = |rung: &Rung| {
            rung[0] == rung[1] || rung[1] - rung[0] >= self.outline.length * (1.0 - 1e-12)
        };
        (0..samples).map(|sample| (sample as f64 + 0.5) / samples as f64).all(|share| {
            let ends = [0, 1].map(|side| {
                let place = from[side] + share * (to[side] - from[side]);
                let at = vertex(place);
                let ahead = self.flat[at + 1] - self.flat[at];
                (
                    self.flat[at]
                        + ahead
                            * ((place - self.places[at]) / (self.places[at + 1] - self.places[at])),
                    ahead,
                )
            });
            let near_tip = (share < 0.25 && is_tip(from)) || (share > 0.75 && is_tip(to));
            (0..2).filter(|&side| from[side] != to[side]).all(|side| {
                let (ahead, ruling) = (ends[side].1, ends[1 - side].0 - ends[side].0);
                ahead.perp(&ruling)
                    >= if near_tip { -1e-9 } else { 0.05 } * ahead.norm() * ruling.norm()
            })
        })
    }
}
