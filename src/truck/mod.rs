//! To and from the [truck](https://github.com/ricosjp/truck) kernel.
//!
//! What is handed to truck is safe from its pitfalls: knots are clamped, no span comes near its
//! absolute tolerance of 1e-6, no edge is closed, and faces share their edges. For that, knots may
//! be multiplied by a power of two; [`curve_scale`] and [`Parameters`] tell.
//!
//! What comes from truck is validated, and can then be meshed and written like anything else.

mod export;
mod geometry;
mod import;
mod intersection;
mod poles;
mod revolved;

pub use export::{shell, solid, wire};
pub use geometry::{
    Parameters, curve, curve_scale, from_curve, from_surface, oriented_surface, surface,
};
pub use import::{from_shell, from_solid};
/// The release of truck-modeling whose types are used here.
pub use truck_modeling as modeling;
/// The release of truck-polymesh whose types are used here.
pub use truck_polymesh as polymesh;

use crate::data::{Point, Vector};
use crate::mesh::{Mesh, MeshError};
use crate::model::ModelError;
use crate::nurbs::NurbsError;
use truck_polymesh::{Faces, PolygonMesh, StandardAttributes, StandardVertex};

/// truck takes two points that are this close for one, whatever their size.
const TOLERANCE: f64 = 1e-6;

/// Why a shape cannot cross to or from truck.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TruckError {
    /// Its knots, control points or weights are not valid.
    #[error("truck's spline is not valid: {0}")]
    Nurbs(#[from] NurbsError),
    /// It has collapsed.
    #[error("{0} cannot be converted")]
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

/// Meshes any of truck's surfaces, as [`from_surface`] gives it, within a proven distance.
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

fn invalid(error: impl ToString) -> TruckError {
    TruckError::Topology(error.to_string())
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
