//! Wires, shells and solids, to and from truck.

use super::{TruckError, from_curve, from_point, from_surface, point};
use crate::brep::{self, Coedge, Edge, Face, Plane, Shell, Solid};
use crate::model::{Model, ModelError};
use crate::nurbs::{Curve, Surface};
use std::sync::Arc;
use truck_modeling as truck;

fn invalid(error: impl ToString) -> TruckError {
    TruckError::Topology(error.to_string())
}

/// The curve as a wire, with an edge between each two corners. A closed one has at least two.
pub fn wire(curve: &Curve) -> Result<truck::Wire, TruckError> {
    let mut cuts = curve.corners();
    if curve.closed && cuts.is_empty() {
        let breaks = curve.knots.breaks();
        cuts.push(if breaks.len() > 2 {
            breaks[breaks.len() / 2]
        } else {
            f64::midpoint(breaks[0], breaks[1])
        });
    }
    let parts: Vec<Curve> =
        curve.knots.ranges(&cuts).into_iter().map(|range| curve.between(range)).collect();
    let mut vertices: Vec<truck::Vertex> =
        parts.iter().map(|part| truck::Vertex::new(point(part.ends()[0]))).collect();
    vertices.push(if curve.closed {
        vertices[0].clone()
    } else {
        truck::Vertex::new(point(curve.ends()[1]))
    });
    let edges =
        parts.iter().zip(vertices.windows(2)).map(|(part, ends)| edge(part, [&ends[0], &ends[1]]));
    edges.collect()
}

/// The surface as faces that share their edges: one face, or more where it is closed or creased.
pub fn shell(surface: &Surface) -> Result<truck::Shell, TruckError> {
    Ok(faces(&brep::sheet(surface).map_err(ModelError::from)?)?.into())
}

/// The solid as truck's, facing outwards.
pub fn solid(solid: &Solid) -> Result<truck::Solid, TruckError> {
    let faces = faces(&solid.shell)?;
    let part = |mut own: Vec<usize>| {
        own.sort_unstable();
        own.into_iter().map(|face| faces[face].clone()).collect()
    };
    truck::Solid::try_new(solid.shell.components().into_iter().map(part).collect()).map_err(invalid)
}

fn edge(curve: &Curve, [from, to]: [&truck::Vertex; 2]) -> Result<truck::Edge, TruckError> {
    let geometry = match (curve.control_points(), curve.weights()) {
        (&[start, end], None) => truck::Line(point(start), point(end)).into(),
        _ => super::curve(curve),
    };
    truck::Edge::try_new(from, to, geometry).map_err(invalid)
}

fn faces(shell: &Shell) -> Result<Vec<truck::Face>, TruckError> {
    let vertices: Vec<truck::Vertex> =
        shell.vertices.iter().map(|&at| truck::Vertex::new(point(at))).collect();
    let edges = shell.edges.iter().map(|own| edge(&own.curve, own.ends.map(|end| &vertices[end])));
    let edges: Vec<truck::Edge> = edges.collect::<Result<_, _>>()?;
    let face = |own: &Face| {
        // truck bounds a face as seen along its surface's normal, and inverts the whole.
        let mut upright = own.clone();
        if own.flipped {
            upright.flip();
        }
        let used = |coedge: &Coedge| {
            if coedge.reversed { edges[coedge.edge].inverse() } else { edges[coedge.edge].clone() }
        };
        let wires =
            upright.loops.iter().map(|coedges| coedges.iter().map(used).collect()).collect();
        let corner = |index: usize| point(own.surface.control_points()[index]);
        let surface = if own.flat {
            truck::Plane::new(corner(0), corner(2), corner(1)).into()
        } else {
            super::surface(&own.surface)
        };
        let face = truck::Face::try_new(wires, surface).map_err(invalid)?;
        Ok(if own.flipped { face.inverse() } else { face })
    };
    shell.faces.iter().map(face).collect()
}

/// A model that holds truck's faces as one shell, open or not, for the writers.
pub fn from_shell(shell: &truck::Shell) -> Result<Model, TruckError> {
    let shell = gather([shell])?;
    shell.check(false).map_err(invalid)?;
    Ok(Model { shells: vec![shell], ..Model::default() })
}

/// truck's solid, checked to be closed. One that is inside out is turned, unless it has trimmed
/// spline faces.
pub fn from_solid(solid: &truck::Solid) -> Result<Solid, TruckError> {
    let shell = gather(solid.boundaries())?;
    shell.check(true).map_err(invalid)?;
    Ok(Solid::adopt(shell))
}

fn gather<'a>(parts: impl IntoIterator<Item = &'a truck::Shell>) -> Result<Shell, TruckError> {
    let mut shell = Shell::default();
    for part in parts.into_iter().map(truck::Shell::compress) {
        let (first_vertex, first_edge) = (shell.vertices.len(), shell.edges.len());
        shell.vertices.extend(part.vertices.into_iter().map(from_point));
        for edge in part.edges {
            let ends = [edge.vertices.0, edge.vertices.1].map(|end| first_vertex + end);
            shell.edges.push(Edge { curve: from_curve(&edge.curve)?, ends });
        }
        for own in part.faces {
            let mut loops: Vec<Vec<Coedge>> = (own.boundaries.iter())
                .map(|wire| {
                    wire.iter()
                        .map(|used| Coedge {
                            edge: first_edge + used.index,
                            reversed: !used.orientation,
                        })
                        .collect()
                })
                .collect();
            let outline = |coedges: &[Coedge]| -> Vec<_> {
                coedges
                    .iter()
                    .flat_map(|coedge| shell.edges[coedge.edge].curve.control_points())
                    .copied()
                    .collect()
            };
            let size = |coedges: &[Coedge]| crate::data::Bounds::of(&outline(coedges)).diagonal();
            loops.sort_by(|a, b| size(b).total_cmp(&size(a)));
            let flat = matches!(own.surface, truck::Surface::Plane(_));
            let mut surface = from_surface(&own.surface)?;
            if flat {
                let plane =
                    Plane::with_normal(surface.control_points()[0], surface.normal(0.5, 0.5));
                surface = plane.rectangle_around(&outline(&loops.concat()));
            }
            let mut face = Face { surface: Arc::new(surface), flipped: false, flat, loops };
            if !own.orientation {
                face.flip();
            }
            shell.faces.push(face);
        }
    }
    Ok(shell)
}
