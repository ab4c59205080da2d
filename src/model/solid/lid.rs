//! The face that closes a loop of free edges: a plane, or else a trimmed height field over the
//! loop's mean plane.
//!
//! No smooth field holds a loop that kinks up or down where its shadow runs straight on, like the
//! rim of a pipe under a pitched roof. Such a loop is parted by a straight edge from the kink, and
//! each part gets a lid of its own.
//!
//! ```text
//!      .--K--.         K: a kink
//!     /   |   \        |: the new edge, which ends on a second kink if there is one
//!     \   |   /
//!      '--K--'
//! ```

use super::height_field::HeightField;
use crate::brep::{Coedge, Plane, Sewing, Shell};
use crate::data::{Bounds, Point, Vector};
use crate::mesh::Region;
use crate::model::ModelError;
use crate::nurbs::Curve;
use std::sync::Arc;

/// How often a loop may be parted, one part within another.
const DEEPEST: usize = 8;

/// A corner is a kink if the plane of its two tangents is steeper than this cosine (60 degrees)
/// against the mean plane, and it turns by more than this sine (2 degrees). A field could follow a
/// somewhat steeper one, but would buckle around it.
const KINK: [f64; 2] = [0.5, 0.035];

/// A loop without a lid, the plane of the loop that it is a part of, and how deep that is.
type Pending = (Vec<Coedge>, Option<Plane>, usize);

/// Closes a loop of free edges, to within `tolerance` if it can.
pub(super) fn add(
    sewing: &mut Sewing,
    outline: Vec<Coedge>,
    tolerance: f64,
) -> Result<(), ModelError> {
    let mut pending: Vec<Pending> = vec![(outline, None, 0)];
    let bounds = std::cell::OnceCell::new();
    while let Some((outline, parent, depth)) = pending.pop() {
        if let Some(plane) = plane_of(sewing, &outline) {
            sewing.add_flat(&plane, &[&outline]);
            continue;
        }
        let bounds = bounds.get_or_init(|| sewing.shell.bounds());
        let polygon = Polygon::new(sewing, &outline, parent)?;
        let start = match polygon.sharpest_kink().filter(|_| depth < DEEPEST) {
            Some(kink) => kink,
            None => {
                // With the validator's margin, twice this is still within the usual tolerance.
                let usual = 3.0 * Shell::fit_for(bounds);
                let aim = (tolerance / 1.5).max(Shell::gap_for(bounds)).min(usual);
                let field = HeightField::fit(
                    &polygon.plane,
                    &sewing.curves(&outline),
                    &polygon.points,
                    aim,
                );
                let (miss, near) = field.worst;
                // A lid in few pieces is worth a somewhat wider gap.
                let accepted =
                    if depth < 2 { 2.0 * usual } else { Shell::widest_gap_for(bounds) / 2.0 };
                if miss <= accepted {
                    sewing.add_face(Arc::new(field.surface()), false, &[&outline], |edge| {
                        field.pcurve(edge)
                    });
                    continue;
                }
                if depth == DEEPEST {
                    return Err(too_rough(near));
                }
                polygon.nearest(near)
            }
        };
        let end = polygon.across_from(start).ok_or_else(|| too_rough(polygon.points[start]))?;
        for part in
            polygon.part(sewing, &outline, [start.min(end), start.max(end)], &mut pending)?
        {
            pending.push((part, Some(polygon.plane), depth + 1));
        }
    }
    Ok(())
}

fn too_rough(near: Point) -> ModelError {
    ModelError::NotSolid {
        near,
        why: "an open end is too steep or too rough there to take a lid; check the points there",
    }
}

/// Parameters along a curve, dense enough to show its area and its sides.
fn sample_parameters(curve: &Curve) -> Vec<f64> {
    let parts = (32 / curve.knots.count()).max(2 * curve.degree());
    curve.knots.subdivided(|_| parts).breaks()
}

/// Points along curves that run end to end.
pub(super) fn samples(curves: &[Curve]) -> Vec<Point> {
    curves.iter().flat_map(|curve| curve.points_at(&sample_parameters(curve))).collect()
}

/// The plane that holds a loop, if there is one. The loop runs anticlockwise in it.
pub(super) fn plane_of(sewing: &Sewing, outline: &[Coedge]) -> Option<Plane> {
    let plane = Plane::of_polygon(&samples(&sewing.curves(outline)), sewing.gap)?;
    (plane.reach(&sewing.control_polygon(outline)) <= sewing.gap).then_some(plane)
}

/// A fine polygon on a loop, which runs anticlockwise in `plane` and does not cross itself there.
struct Polygon {
    plane: Plane,
    points: Vec<Point>,
    size: f64,
    /// For each point, the coedge's place in the loop, and the parameter on its edge.
    places: Vec<(usize, f64)>,
    /// The points at which a coedge starts, each with the normal of its two unit tangents.
    corners: Vec<(usize, Vector)>,
}

impl Polygon {
    /// `parent` is the plane of the loop that this one is a part of.
    fn new(sewing: &Sewing, outline: &[Coedge], parent: Option<Plane>) -> Result<Self, ModelError> {
        let (mut points, mut places, mut corners) = (Vec::new(), Vec::new(), Vec::new());
        let tangent = |coedge: Coedge, end: usize| {
            let curve = sewing.shell.curve(coedge);
            curve.jet::<2>(curve.domain()[end])[1].try_normalize(0.0).unwrap_or_default()
        };
        for (index, &coedge) in outline.iter().enumerate() {
            let before = outline[(index + outline.len() - 1) % outline.len()];
            let [arriving, leaving] = [tangent(before, 1), tangent(coedge, 0)];
            // No new edge would help in an acute corner, however steep its plane is.
            let is_acute = arriving.dot(&leaving) < -0.5;
            corners.push((
                points.len(),
                if is_acute { Vector::zeros() } else { arriving.cross(&leaving) },
            ));
            let curve = &sewing.shell.edges[coedge.edge].curve;
            let mut ts = sample_parameters(curve);
            if coedge.reversed {
                ts.reverse();
            }
            ts.pop();
            points.extend(curve.points_at(&ts));
            places.extend(ts.into_iter().map(|t| (index, t)));
        }
        let why = "an open end has no area, so it cannot take a lid; if it folds onto itself, `corners = 120` keeps the fold sharp";
        let own = Plane::of_polygon(&points, sewing.gap);
        let mut near = None;
        for plane in own.into_iter().chain(parent) {
            match Region::new(&[points.iter().map(|&point| plane.project(point)).collect()]) {
                Ok(_) => {
                    return Ok(Self {
                        plane,
                        size: Bounds::of(&points).diagonal(),
                        points,
                        places,
                        corners,
                    });
                }
                Err(tangle) => near = Some(points[tangle.near]),
            }
        }
        let remedy = "seen along its mean normal an open end crosses itself, so it cannot take a lid; if it folds onto itself, `corners = 120` keeps the fold sharp";
        Err(near.map_or(ModelError::NotSolid { near: points[0], why }, |near| {
            ModelError::SelfIntersection { near, remedy }
        }))
    }

    fn is_kink(&self, turn: &Vector) -> bool {
        turn.norm() > KINK[1] && turn.dot(&self.plane.normal).abs() < KINK[0] * turn.norm()
    }

    fn sharpest_kink(&self) -> Option<usize> {
        let kinks = self.corners.iter().filter(|(_, turn)| self.is_kink(turn));
        kinks.max_by(|a, b| a.1.norm().total_cmp(&b.1.norm())).map(|&(index, _)| index)
    }

    /// A corner so near to the point that a new edge from there would leave a sliver.
    fn corner_beside(&self, index: usize) -> Option<usize> {
        let distance = |&corner: &usize| (self.points[corner] - self.points[index]).norm();
        let corners = self.corners.iter().map(|&(corner, _)| corner);
        corners
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|corner| distance(corner) < 0.02 * self.size)
    }

    /// The point nearest to `target`, or a corner that is nearly as near.
    fn nearest(&self, target: Point) -> usize {
        let distance = |&index: &usize| (self.points[index] - target).norm();
        let index =
            (0..self.points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
        self.corner_beside(index).unwrap_or(index)
    }

    /// The best end for a straight edge from `start` through the inside: one that meets the loop
    /// at wide angles, and if it can at a corner.
    fn across_from(&self, start: usize) -> Option<usize> {
        let count = self.points.len();
        let flat: Vec<nalgebra::Vector2<f64>> =
            self.points.iter().map(|&at| self.plane.project(at).into()).collect();
        // The lesser of the two angles into which the way to `to` parts the inside at `from`.
        let opening = |from: usize, to: usize| {
            let ahead = flat[(from + 1) % count] - flat[from];
            let angle = |other: usize| {
                let way = flat[other] - flat[from];
                ahead.perp(&way).atan2(ahead.dot(&way)).rem_euclid(std::f64::consts::TAU)
            };
            angle(to).min(angle((from + count - 1) % count) - angle(to))
        };
        let is_clear = |end: usize| {
            let left = |a: usize, b: usize, at: usize| {
                (flat[b] - flat[a]).perp(&(flat[at] - flat[a])) > 0.0
            };
            let sides = (0..count).map(|a| (a, (a + 1) % count));
            sides.filter(|(a, b)| ![start, end].iter().any(|at| at == a || at == b)).all(
                |(a, b)| {
                    left(start, end, a) == left(start, end, b)
                        || left(a, b, start) == left(a, b, end)
                },
            )
        };
        let plain =
            (0..count).step_by(count.div_ceil(256)).filter(|&at| self.corner_beside(at).is_none());
        let corners =
            self.corners.iter().map(|(at, turn)| (*at, if self.is_kink(turn) { 8.0 } else { 2.0 }));
        let mut ends: Vec<(usize, f64)> = (plain.map(|at| (at, 1.0)).chain(corners))
            .filter(|&(end, _)| (2..count - 1).contains(&end.abs_diff(start)))
            .map(|(end, merit)| {
                (end, merit * opening(start, end).min(opening(end, start)).min(1.0))
            })
            .filter(|&(_, merit)| merit > 1e-3)
            .collect();
        ends.sort_by(|a, b| b.1.total_cmp(&a.1));
        ends.into_iter().map(|(end, _)| end).find(|&end| is_clear(end))
    }

    /// The two loops into which a straight edge between two ascending points parts the loop.
    /// An edge that it ends on is split, in the `others` too.
    fn part(
        &self,
        sewing: &mut Sewing,
        outline: &[Coedge],
        ends: [usize; 2],
        others: &mut [Pending],
    ) -> Result<[Vec<Coedge>; 2], ModelError> {
        let mut outline = outline.to_vec();
        // The later point first, so that the place of the earlier one stays as it is.
        let mut starts = ends.map(|end| self.places[end].0);
        for (k, end) in ends.into_iter().enumerate().rev() {
            if self.corners.iter().all(|&(corner, _)| corner != end) {
                let (place, t) = self.places[end];
                let edge = outline[place].edge;
                let added = sewing.split(edge, t)?;
                for coedges in others.iter_mut().map(|other| &mut other.0).chain([&mut outline]) {
                    if let Some(place) = coedges.iter().position(|coedge| coedge.edge == edge) {
                        let reversed = coedges[place].reversed;
                        coedges.insert(
                            place + usize::from(!reversed),
                            Coedge { edge: added, reversed },
                        );
                    }
                }
                starts[k..].iter_mut().for_each(|start| *start += 1);
            }
        }
        let [from, to] =
            starts.map(|start| sewing.shell.vertices[sewing.shell.ends(outline[start])[0]]);
        let across = sewing.coedge(&Curve::line(from, to))?;
        let back = Coedge { reversed: !across.reversed, ..across };
        let inner = outline.splice(starts[0]..starts[1], [across]).chain([back]).collect();
        Ok([inner, outline])
    }
}
