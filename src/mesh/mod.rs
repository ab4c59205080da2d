//! Triangles and polylines within a proven distance of the true shape.
//!
//! The distance is bounded from the control net and never sampled, so no feature is too narrow to
//! be seen. It holds both ways: from the mesh to the surface, and from the surface to the mesh.
//! Meshes have no cracks; seams, poles and the faces of a solid share their vertices.
//!
//! Nothing is promised about the shape of the triangles, which are long where the surface is
//! straight.

mod bending;
mod cell;
mod flatness;
mod gauge;
mod lattice;
mod plan;
mod polyline;
mod region;
mod sheet;
mod shell;
mod stations;
mod trimmed;

pub(crate) use polyline::polyline_parameters;
pub(crate) use region::Region;
pub(crate) use shell::shell;

use crate::brep::Solid;
use crate::data::{Bounds, Point, Vector};
use crate::nurbs::{Curve, Surface};
use sheet::Sheet;

/// How to mesh.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The greatest distance between the mesh and the shape. By default 2e-4 of the bounding
    /// diagonal.
    pub tolerance: Option<f64>,
    /// A tolerance that needs more triangles (or segments) than this is refused before any are
    /// made. By default 50 million, which take about 2 GB.
    pub max_triangles: usize,
    pub(crate) keep_sites: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { tolerance: None, max_triangles: 50_000_000, keep_sites: false }
    }
}

impl Options {
    /// The defaults, with a tolerance.
    pub fn within(tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..Self::default() }
    }

    /// The tolerance for a shape in `bounds`.
    pub(crate) fn tolerance_for(&self, bounds: &Bounds) -> Result<f64, MeshError> {
        let least = bounds.round_off().max(f64::MIN_POSITIVE);
        match self.tolerance {
            None => Ok((2e-4 * bounds.diagonal()).max(least)),
            Some(value) if value <= 0.0 || !value.is_finite() => {
                Err(MeshError::Tolerance { value })
            }
            Some(tolerance) if tolerance < least => {
                Err(MeshError::BelowRoundOff { tolerance, least })
            }
            Some(tolerance) => Ok(tolerance),
        }
    }

    /// Refuses a count that is over the limit. The count grows as the tolerance to the power
    /// `-growth`.
    fn admit(&self, needed: f64, tolerance: f64, growth: f64) -> Result<(), MeshError> {
        // Indices are 32 bits wide, and one bit marks a vertex that is not yet placed.
        let limit = self.max_triangles.min(1 << 30);
        if needed <= limit as f64 {
            // About the peak for each triangle, with the writers' copies.
            const BYTES: f64 = 90.0;
            return Ok(crate::memory::check(
                BYTES * needed,
                "the mesh",
                "give a larger `mesh_tolerance`",
            )?);
        }
        let coarser = 2.5 * tolerance * (needed / limit.max(1) as f64).powf(1.0 / growth);
        Err(MeshError::TooFine { tolerance, needed, limit, coarser })
    }
}

/// Why a shape cannot be meshed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum MeshError {
    /// The tolerance is not a positive number.
    #[error("`mesh_tolerance` is {value}; give a distance above 0")]
    Tolerance { value: f64 },
    /// The tolerance is below the precision of the coordinates.
    #[error(
        "a mesh tolerance of {tolerance:e} is below the round-off of the coordinates ({least:.1e}), and past any limit on triangles; give a larger `mesh_tolerance`"
    )]
    BelowRoundOff { tolerance: f64, least: f64 },
    /// The mesh would be too large.
    #[error(
        "a mesh tolerance of {tolerance:.2e} needs about {needed:.1e} triangles or segments, and the limit is {limit}; give `mesh_tolerance = {coarser:.1e}` or more"
    )]
    TooFine { tolerance: f64, needed: f64, limit: usize, coarser: f64 },
    /// The outline of a face touches or crosses itself.
    #[error(
        "the outline of a face crosses itself near {}; check the points there",
        crate::data::place(near)
    )]
    Outline { near: Point },
    /// The faces of a solid do not meet as closely as the tolerance asks.
    #[error(
        "a mesh tolerance of {tolerance:.1e} is finer than the faces of the solid meet; give `mesh_tolerance = {least:.1e}` or more"
    )]
    BelowGap { tolerance: f64, least: f64 },
    /// The mesh would not fit in memory.
    #[error(transparent)]
    Memory(#[from] crate::OutOfMemory),
    /// No longer given, since trimmed faces are meshed.
    #[error("face {} is a trimmed spline surface", face + 1)]
    Trimmed { face: usize },
}

/// Triangles with true normals. `PolygonMesh::from(&mesh)` gives truck's form.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    pub(crate) positions: Vec<Point>,
    /// A node is a position with a normal. A crease or a pole has several nodes at one position.
    pub(crate) node_positions: Vec<u32>,
    pub(crate) normals: Vec<Vector>,
    /// For each node, its face and its parameters there; kept only on request.
    pub(crate) sites: Vec<(u32, [f64; 2])>,
    /// Nodes, anticlockwise when seen against the normals.
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) bound: f64,
}

impl Mesh {
    /// The vertices, each once.
    pub fn positions(&self) -> &[Point] {
        &self.positions
    }

    /// The indices into [`Self::positions`] of each triangle, anticlockwise from outside.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [usize; 3]> + Clone {
        self.triangles
            .iter()
            .map(|nodes| nodes.map(|node| self.node_positions[node as usize] as usize))
    }

    /// The unit normals of the surface at the corners of each triangle.
    pub fn normals(&self) -> impl ExactSizeIterator<Item = [Vector; 3]> {
        self.triangles.iter().map(|nodes| nodes.map(|node| self.normals[node as usize]))
    }

    /// The proven bound on the distance between the mesh and the shape; at most the tolerance.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// The volume that a closed mesh encloses; negative if it faces inwards.
    pub fn volume(&self) -> f64 {
        let corners = self
            .triangles()
            .map(|corners| corners.map(|at| self.positions[at] - self.positions[0]));
        corners.map(|[a, b, c]| a.dot(&b.cross(&c))).sum::<f64>() / 6.0
    }

    /// Adds the triangles of another mesh, which share no vertices with these.
    pub(crate) fn append(&mut self, other: Self) {
        if self.positions.is_empty() {
            *self = other;
            return;
        }
        let (positions, nodes) = (self.positions.len() as u32, self.normals.len() as u32);
        self.positions.extend(other.positions);
        self.node_positions.extend(other.node_positions.iter().map(|at| at + positions));
        self.normals.extend(other.normals);
        self.sites.extend(other.sites);
        self.triangles.extend(other.triangles.iter().map(|corners| corners.map(|at| at + nodes)));
        self.bound = self.bound.max(other.bound);
    }
}

/// Meshes a surface.
pub fn surface(surface: &Surface, options: &Options) -> Result<Mesh, MeshError> {
    let bounds = surface.bounds();
    let tolerance = options.tolerance_for(&bounds)?;
    let sheet = Sheet::new(surface, surface.flipped, tolerance, &bounds, false);
    options.admit(sheet.expected_triangles(), tolerance, 1.0)?;
    let mut mesh = Mesh::default();
    sheet.tile().emit(Vec::new(), options.keep_sites.then_some(0), &mut mesh);
    Ok(mesh)
}

/// Meshes a solid. Each edge of the result has exactly two triangles, which run it opposite ways.
pub fn solid(solid: &Solid, options: &Options) -> Result<Mesh, MeshError> {
    shell(solid.shell(), options)
}

/// Turns a curve into a polyline. That of a closed curve ends on its first point.
pub fn polyline(curve: &Curve, options: &Options) -> Result<Vec<Point>, MeshError> {
    let tolerance = options.tolerance_for(&curve.bounds())?;
    let mut points = curve.points_at(&polyline_parameters(curve, tolerance, options)?);
    let last = points.len() - 1;
    [points[0], points[last]] = curve.ends();
    Ok(points)
}
