//! Faces with shared edges and vertices: the form in which solids are kept, meshed and written.

use super::{Face, Trim, gap};
use crate::data::{Bounds, Point, Transform};
use crate::nurbs::Curve;
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shell {
    pub vertices: Vec<Point>,
    pub edges: Vec<Edge>,
    pub faces: Vec<Face>,
    /// What [`Self::measure_gap`] found.
    pub gap: f64,
}

/// A curve between two different vertices.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Edge {
    pub curve: Curve,
    pub ends: [usize; 2],
}

/// An edge, run one way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Coedge {
    pub edge: usize,
    pub reversed: bool,
}

impl From<&Trim> for Coedge {
    fn from(trim: &Trim) -> Self {
        Self { edge: trim.edge, reversed: trim.reversed }
    }
}

impl Shell {
    /// The distance within which two vertices or edges of a shell in `bounds` are one. It covers
    /// points that were merged or closed because they were nearly equal.
    pub fn gap_for(bounds: &Bounds) -> f64 {
        (2e-8 * bounds.diagonal()).max(4.0 * bounds.round_off())
    }

    /// How near a curve or a face that has to be approximated is brought to its neighbour. Nearer
    /// costs control points; farther would use up a fine mesh's tolerance.
    pub fn fit_for(bounds: &Bounds) -> f64 {
        (1e-7 * bounds.diagonal()).max(4.0 * bounds.round_off())
    }

    /// The widest gap that a shell in `bounds` may have: a twentieth of the usual mesh tolerance.
    /// A small shell from truck may also have a few times truck's absolute tolerance of 1e-6.
    pub fn widest_gap_for(bounds: &Bounds) -> f64 {
        let size = bounds.diagonal();
        (1e-5 * size).max((1e-3 * size).min(4e-6)).max(64.0 * bounds.round_off())
    }

    /// Bounds how far any edge is from its vertices and its faces, and returns the edge that is
    /// farthest.
    pub fn measure_gap(&mut self) -> usize {
        let to_ends = self.edges.iter().enumerate().flat_map(|(index, edge)| {
            let apart =
                |end: usize| (self.vertices[edge.ends[end]] - edge.curve.ends()[end]).norm();
            [(apart(0), index), (apart(1), index)]
        });
        let to_faces = self.faces.iter().flat_map(|face| {
            face.trims().map(|trim| {
                let edge = &self.edges[trim.edge].curve;
                let gap = match face.flat {
                    true => face.plane().reach(edge.control_points()),
                    false => gap::from_surface(&face.surface, &trim.pcurve, edge),
                };
                (gap, trim.edge)
            })
        });
        let (gap, edge) = to_ends
            .chain(to_faces)
            .map(|(gap, edge)| (if gap.is_nan() { f64::MAX } else { gap }, edge))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .unwrap_or_default();
        self.gap = gap;
        edge
    }

    /// Applies a map that has been checked.
    pub fn place(&mut self, transform: &Transform) {
        let on_edges = self.edges.iter_mut().flat_map(|edge| &mut edge.curve.net.points);
        self.vertices.iter_mut().chain(on_edges).for_each(|point| *point = transform.apply(*point));
        for face in &mut self.faces {
            Arc::make_mut(&mut face.surface).transform(transform);
            if transform.mirrors() {
                face.flip();
            }
        }
        self.measure_gap();
    }

    /// Parts an edge at an inner parameter, in every loop that uses it. The part after `t` is a new
    /// edge, which is returned. Both keep their parameters.
    pub fn split(&mut self, edge: usize, t: f64) -> usize {
        let Edge { curve, ends } = self.edges[edge].clone();
        let (ranges, added, middle) =
            (curve.knots.ranges(&[t]), self.edges.len(), self.vertices.len());
        self.vertices.push(curve.point(t));
        self.edges[edge] = Edge { curve: curve.between(ranges[0]), ends: [ends[0], middle] };
        self.edges.push(Edge { curve: curve.between(ranges[1]), ends: [middle, ends[1]] });
        for trims in self.faces.iter_mut().flat_map(|face| &mut face.loops) {
            if let Some(place) = trims.iter().position(|trim| trim.edge == edge) {
                let Trim { reversed, pcurve, .. } = trims[place].clone();
                let mut parts = [(edge, ranges[0]), (added, ranges[1])].map(|(edge, range)| Trim {
                    edge,
                    reversed,
                    pcurve: part(&pcurve, range, t),
                });
                if reversed {
                    parts.reverse();
                }
                trims.splice(place..=place, parts);
            }
        }
        added
    }

    /// A box that holds the shell.
    pub fn bounds(&self) -> Bounds {
        let curved = self.faces.iter().filter(|face| !face.flat).map(Face::bounds);
        let all = curved.chain(self.edges.iter().map(|edge| edge.curve.bounds()));
        all.fold(Bounds::of(&self.vertices), |a, b| a.union(&b))
    }

    /// The vertices at which a coedge starts and ends.
    pub fn ends(&self, coedge: impl Into<Coedge>) -> [usize; 2] {
        let Coedge { edge, reversed } = coedge.into();
        let [start, end] = self.edges[edge].ends;
        if reversed { [end, start] } else { [start, end] }
    }

    /// The curve of a coedge, run its way.
    pub fn curve(&self, coedge: impl Into<Coedge>) -> Curve {
        let Coedge { edge, reversed } = coedge.into();
        let curve = &self.edges[edge].curve;
        if reversed { curve.reversed() } else { curve.clone() }
    }

    /// For each edge, the faces that use it, and whether they reverse it.
    pub fn users(&self) -> Vec<Vec<(usize, bool)>> {
        let mut users = vec![Vec::new(); self.edges.len()];
        for (index, face) in self.faces.iter().enumerate() {
            face.trims().for_each(|trim| users[trim.edge].push((index, trim.reversed)));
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
                let neighbours = self.faces[face].trims().flat_map(|trim| &users[trim.edge]);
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

    /// The shell of some of the faces, with only the edges and vertices that they use.
    pub fn part(&self, faces: impl IntoIterator<Item = usize>) -> Self {
        let mut part = Self { gap: self.gap, ..Self::default() };
        let (mut vertices, mut edges) = (HashMap::new(), HashMap::new());
        for mut face in faces.into_iter().map(|face| self.faces[face].clone()) {
            for trim in face.loops.iter_mut().flatten() {
                let Edge { curve, ends } = &self.edges[trim.edge];
                trim.edge = *edges.entry(trim.edge).or_insert_with(|| {
                    let ends = ends.map(|end| {
                        *vertices.entry(end).or_insert_with(|| {
                            part.vertices.push(self.vertices[end]);
                            part.vertices.len() - 1
                        })
                    });
                    part.edges.push(Edge { curve: curve.clone(), ends });
                    part.edges.len() - 1
                });
            }
            part.faces.push(face);
        }
        part
    }
}

/// The part of a pcurve on one side of `cut`. Round-off neither takes it off a side of its
/// surface, nor parts it from its neighbours.
fn part(pcurve: &Curve, range: [f64; 2], cut: f64) -> Curve {
    let Bounds { min, max } = pcurve.bounds();
    let mut part = pcurve.between(range);
    let (points, ends) = (&mut part.net.points, pcurve.ends());
    let last = points.len() - 1;
    [points[0], points[last]] =
        [0, 1].map(|end| if range[end] == cut { pcurve.point(cut) } else { ends[end] });
    part.moved(|at| at.sup(&min).inf(&max))
}
