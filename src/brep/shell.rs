//! Faces with shared edges and vertices: the form in which solids are kept, meshed and written.

use super::Plane;
use crate::data::{Bounds, Point, Vector};
use crate::nurbs::{Curve, Direction, Surface};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shell {
    pub vertices: Vec<Point>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
}

/// A curve between two different vertices.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub ends: [usize; 2],
}

/// The use of an edge by a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Coedge {
    pub edge: usize,
    pub reversed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Face {
    pub surface: Arc<Surface>,
    /// Whether outside is against the surface's own normal.
    pub flipped: bool,
    /// Whether the surface is a parallelogram that the loops trim.
    pub flat: bool,
    /// The outer loop first. Seen from outside, the face is to the left of each.
    pub loops: Vec<Vec<Coedge>>,
}

/// Where an edge runs along a side of a surface, with proportional parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trace {
    /// The direction that stays at its start (`end` 0) or its end (1).
    pub direction: Direction,
    pub end: usize,
    /// The other parameter at the start and at the end of the edge.
    pub range: [f64; 2],
}

impl Face {
    /// The plane of a flat face, with its normal outwards.
    pub fn plane(&self) -> Plane {
        let corners = self.surface.control_points();
        let normal = (corners[2] - corners[0]).cross(&(corners[1] - corners[0])).normalize();
        Plane::with_normal(corners[0], if self.flipped { -normal } else { normal })
    }

    pub fn flip(&mut self) {
        self.flipped ^= true;
        for coedges in &mut self.loops {
            coedges.reverse();
            coedges.iter_mut().for_each(|coedge| coedge.reversed ^= true);
        }
    }

    /// Finds the side that the edge runs along: the whole of it, or a part that has kept its
    /// parameters. `bounds` is the box of the shell.
    pub fn trace(&self, edge: &Edge, bounds: &Bounds) -> Option<Trace> {
        let (domain, own) = (self.surface.domain(), edge.curve.domain());
        let candidates = Direction::BOTH.into_iter().flat_map(|direction| {
            let [low, high] = domain[direction.other() as usize];
            let part = (low <= own[0] && own[1] <= high).then_some(own);
            let ranges = [[low, high], [high, low]].into_iter().chain(part);
            ranges.flat_map(move |range| [0, 1].map(|end| Trace { direction, end, range }))
        });
        let gap = |trace: &Trace| {
            let gap_at = |share: f64| {
                let mut at = [domain[trace.direction as usize][trace.end]; 2];
                at[trace.direction.other() as usize] =
                    trace.range[0] + share * (trace.range[1] - trace.range[0]);
                (self.surface.point(at[0], at[1])
                    - edge.curve.point(own[0] + share * (own[1] - own[0])))
                .norm()
            };
            PROBES.map(gap_at).into_iter().fold(0.0, f64::max)
        };
        let best =
            candidates.map(|trace| (gap(&trace), trace)).min_by(|a, b| a.0.total_cmp(&b.0))?;
        (best.0 <= 4.0 * Shell::gap_for(bounds)).then_some(best.1)
    }
}

/// The shares at which two curves are compared to tell whether they are one edge.
pub(super) const PROBES: [f64; 5] = [0.0, 0.21, 0.5, 0.83, 1.0];

fn place(points: &mut [Point], factors: Vector, offset: Vector) {
    points.iter_mut().for_each(|at| at.coords = at.coords.component_mul(&factors) + offset);
}

pub(super) fn place_surface(surface: &mut Surface, factors: Vector, offset: Vector) {
    place(&mut surface.net.points, factors, offset);
    surface.flipped ^= factors.product() < 0.0;
}

impl Shell {
    /// The distance within which two vertices or edges of a shell in `bounds` are one. It covers
    /// points that were merged or closed because they were nearly equal.
    pub fn gap_for(bounds: &Bounds) -> f64 {
        (2e-8 * bounds.diagonal()).max(4.0 * bounds.round_off())
    }

    /// Multiplies each axis by its factor, none of them zero, and then adds `offset`.
    pub fn transform(&mut self, factors: Vector, offset: Vector) {
        place(&mut self.vertices, factors, offset);
        self.edges.iter_mut().for_each(|edge| place(&mut edge.curve.net.points, factors, offset));
        for face in &mut self.faces {
            place_surface(Arc::make_mut(&mut face.surface), factors, offset);
            if factors.product() < 0.0 {
                face.flip();
            }
        }
    }

    /// A box that holds the shell.
    pub fn bounds(&self) -> Bounds {
        let curved = self.faces.iter().filter(|face| !face.flat).map(|face| face.surface.bounds());
        let all = curved.chain(self.edges.iter().map(|edge| edge.curve.bounds()));
        all.fold(Bounds::of(&self.vertices), |a, b| a.union(&b))
    }

    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: Coedge) -> [usize; 2] {
        let [start, end] = self.edges[coedge.edge].ends;
        if coedge.reversed { [end, start] } else { [start, end] }
    }

    /// The curve of a coedge, run its way.
    pub fn curve(&self, coedge: Coedge) -> Curve {
        let curve = &self.edges[coedge.edge].curve;
        if coedge.reversed { curve.reversed() } else { curve.clone() }
    }

    /// For each edge, the faces that use it, and whether they reverse it.
    pub fn users(&self) -> Vec<Vec<(usize, bool)>> {
        let mut users = vec![Vec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.loops
                .iter()
                .flatten()
                .for_each(|coedge| users[coedge.edge].push((index, coedge.reversed)));
        }
        users
    }

    /// The faces of each connected part, each face after one that it borders.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (users, mut seen) = (self.users(), vec![false; self.faces.len()]);
        let mut components = Vec::new();
        for start in 0..self.faces.len() {
            if std::mem::replace(&mut seen[start], true) {
                continue;
            }
            let (mut faces, mut done) = (vec![start], 0);
            while let Some(&face) = faces.get(done) {
                let neighbours =
                    self.faces[face].loops.iter().flatten().flat_map(|coedge| &users[coedge.edge]);
                faces.extend(
                    neighbours
                        .map(|&(other, _)| other)
                        .filter(|&other| !std::mem::replace(&mut seen[other], true)),
                );
                done += 1;
            }
            components.push(faces);
        }
        components
    }

    /// Checks a shell that comes from outside: its indices, its loops and, if it should be
    /// `closed`, that two faces run each edge opposite ways. The error says what is wrong.
    pub fn check(&self, closed: bool) -> Result<(), String> {
        let gap = (4.0 * Self::gap_for(&self.bounds())).max(1e-6);
        for (index, Edge { curve, ends }) in self.edges.iter().enumerate() {
            let meets = |end: usize| {
                self.vertices
                    .get(ends[end])
                    .is_some_and(|at| (at - curve.ends()[end]).norm() <= gap)
            };
            if ends[0] == ends[1] || !meets(0) || !meets(1) {
                return Err(format!("edge {} does not run between two of the vertices", index + 1));
            }
        }
        for (index, face) in self.faces.iter().enumerate() {
            let is_loop = |coedges: &Vec<Coedge>| {
                let mut pairs = coedges.iter().zip(coedges.iter().cycle().skip(1));
                !coedges.is_empty()
                    && coedges.iter().all(|coedge| coedge.edge < self.edges.len())
                    && pairs.all(|(&a, &b)| self.ends(a)[1] == self.ends(b)[0])
            };
            if face.loops.is_empty() || !face.loops.iter().all(is_loop) {
                return Err(format!("the edges of face {} do not form closed loops", index + 1));
            }
            if face.flat
                && (face.surface.size() != [2, 2] || !face.plane().normal.norm().is_finite())
            {
                return Err(format!(
                    "face {} is marked flat, but its surface is no parallelogram",
                    index + 1
                ));
            }
        }
        let is_paired =
            |users: &Vec<(usize, bool)>| matches!(users[..], [(_, a), (_, b)] if a != b);
        match self.users().iter().position(|users| closed && !is_paired(users)) {
            Some(edge) => Err(format!(
                "edge {} is not shared by two faces that run it opposite ways",
                edge + 1
            )),
            None if self.faces.is_empty() => Err("there are no faces".into()),
            None => Ok(()),
        }
    }

    /// Checks that each edge lies in its flat faces, and along a side of its other ones.
    pub fn check_edges_on_faces(&self) -> Result<(), String> {
        let bounds = self.bounds();
        let lies_on = |face: &Face, edge: &Edge| match face.flat.then(|| face.plane()) {
            Some(plane) => edge
                .curve
                .control_points()
                .iter()
                .all(|&point| plane.height(point).abs() <= 4.0 * Self::gap_for(&bounds)),
            None => face.trace(edge, &bounds).is_some(),
        };
        let is_whole = |face: &Face| {
            face.loops.iter().flatten().all(|coedge| lies_on(face, &self.edges[coedge.edge]))
        };
        match self.faces.iter().position(|face| !is_whole(face)) {
            Some(face) => Err(format!("face {} does not meet its edges", face + 1)),
            None => Ok(()),
        }
    }
}
