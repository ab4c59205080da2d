//! Wires, shells and solids for truck.

use super::{TruckError, invalid, point, poles};
use crate::brep::{self, Edge, Face, Shell, Solid, Trim};
use crate::model::ModelError;
use crate::nurbs::{Curve, Surface};
use truck_modeling as truck;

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
/// They face the way that the surface does.
pub fn shell(surface: &Surface) -> Result<truck::Shell, TruckError> {
    Ok(faces(brep::sheet(surface).map_err(ModelError::from)?)?.into())
}

/// The solid as truck's, facing outwards.
pub fn solid(solid: &Solid) -> Result<truck::Solid, TruckError> {
    let faces = faces(solid.shell().clone())?;
    let part = |mut own: Vec<usize>| {
        own.sort_unstable();
        own.into_iter().map(|face| faces[face].clone()).collect()
    };
    truck::Solid::try_new(solid.shell().components().into_iter().map(part).collect())
        .map_err(invalid)
}

fn edge(curve: &Curve, [from, to]: [&truck::Vertex; 2]) -> Result<truck::Edge, TruckError> {
    let geometry = match (curve.control_points(), curve.weights()) {
        (&[start, end], None) => truck::Line(point(start), point(end)).into(),
        _ => super::curve(curve),
    };
    truck::Edge::try_new(from, to, geometry).map_err(invalid)
}

fn faces(mut shell: Shell) -> Result<Vec<truck::Face>, TruckError> {
    let poles = poles::open(&mut shell);
    let vertices: Vec<truck::Vertex> =
        shell.vertices.iter().map(|&at| truck::Vertex::new(point(at))).collect();
    // truck can follow a curve into a pole, but not out of one.
    let edges = shell.edges.iter().map(|&Edge { ref curve, ends: [from, to] }| {
        match poles.contains(&from) {
            true => Ok(edge(&curve.reversed(), [&vertices[to], &vertices[from]])?.inverse()),
            false => edge(curve, [&vertices[from], &vertices[to]]),
        }
    });
    let edges: Vec<truck::Edge> = edges.collect::<Result<_, _>>()?;
    let face = |own: &Face| {
        // truck bounds a face as seen along its surface's normal, and inverts the whole.
        let mut upright = own.clone();
        if own.flipped {
            upright.flip();
        }
        let used = |trim: &Trim| {
            if trim.reversed { edges[trim.edge].inverse() } else { edges[trim.edge].clone() }
        };
        let wires = upright.loops.iter().map(|trims| trims.iter().map(used).collect()).collect();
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
