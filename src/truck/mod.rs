//! To and from the [truck](https://github.com/ricosjp/truck) kernel.
//!
//! What is handed to truck is safe from its pitfalls: knots are clamped, no span comes near its
//! absolute tolerance of 1e-6, no edge is closed, and faces share their edges. For that, knots may
//! be multiplied by a power of two; the parameter range of the result tells.
//!
//! What comes from truck is validated, and can then be meshed and written like anything else.

mod geometry;
mod topology;

pub use geometry::{curve, from_curve, from_surface, surface};
pub use topology::{from_shell, from_solid, shell, solid, wire};
/// The release of truck-modeling whose types are used here.
pub use truck_modeling as modeling;
/// The release of truck-polymesh whose types are used here.
pub use truck_polymesh as polymesh;

use crate::data::{Point, Vector};
use crate::mesh::{Mesh, MeshError};
use crate::model::ModelError;
use crate::nurbs::NurbsError;
use truck_polymesh::{Faces, PolygonMesh, StandardAttributes, StandardVertex};

/// Why a shape cannot cross to or from truck.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TruckError {
    /// Its knots, control points or weights are not valid.
    #[error("truck's spline is not valid: {0}")]
    Nurbs(#[from] NurbsError),
    /// It is of a kind that has no exact B-spline form here.
    #[error("{0} cannot be converted; only lines, planes, B-splines and NURBS can")]
    Unsupported(&'static str),
    /// Its faces and edges do not fit together.
    #[error("the topology is not valid: {0}")]
    Topology(String),
    /// The surface cannot be parted into faces.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The surface cannot be meshed.
    #[error(transparent)]
    Mesh(#[from] MeshError),
}

/// Meshes one of truck's planes, B-spline surfaces or NURBS surfaces within a proven distance.
pub fn mesh(
    surface: &modeling::Surface,
    options: &crate::mesh::Options,
) -> Result<PolygonMesh, TruckError> {
    Ok((&crate::mesh::surface(&from_surface(surface)?, options)?).into())
}

impl From<&Mesh> for PolygonMesh {
    fn from(mesh: &Mesh) -> Self {
        let attributes = StandardAttributes {
            positions: mesh.positions.iter().map(|&at| point(at)).collect(),
            uv_coords: Vec::new(),
            normals: mesh.normals.iter().map(|&at| vector(at)).collect(),
        };
        let corner = |node: u32| StandardVertex {
            pos: mesh.node_positions[node as usize] as usize,
            uv: None,
            nor: Some(node as usize),
        };
        let triangles = mesh.triangles.iter().map(|nodes| nodes.map(corner)).collect();
        Self::new_unchecked(attributes, Faces::from_tri_and_quad_faces(triangles, Vec::new()))
    }
}

fn point(at: Point) -> modeling::Point3 {
    modeling::Point3::new(at.x, at.y, at.z)
}

fn vector(along: Vector) -> modeling::Vector3 {
    modeling::Vector3::new(along.x, along.y, along.z)
}

fn from_point(at: modeling::Point3) -> Point {
    Point::new(at.x, at.y, at.z)
}
