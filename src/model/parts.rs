//! A model as the parts that files hold: named bodies, and sheets.

use super::Model;
use crate::brep::{Sewing, Shell, Solid};
use crate::mesh::{self, Mesh, MeshError};
use crate::nurbs::Surface;
use std::borrow::Cow;
use std::sync::Arc;

/// One connected thing in a model, with the name that it has in a file.
pub(crate) struct Part<'a> {
    pub name: String,
    pub shape: Shape<'a>,
}

pub(crate) enum Shape<'a> {
    Surface(&'a Surface),
    /// Surfaces that share their sides, or a shell from truck.
    Shell(Cow<'a, Shell>),
    Body(Cow<'a, Solid>),
}

impl Shape<'_> {
    /// Whether it has no open edge.
    pub fn is_closed(&self) -> bool {
        match self {
            Self::Surface(surface) => surface.is_watertight(),
            Self::Shell(shell) => shell.users().iter().all(|users| users.len() == 2),
            Self::Body(_) => true,
        }
    }

    pub fn mesh(&self, options: &mesh::Options) -> Result<Mesh, MeshError> {
        match self {
            Self::Surface(surface) => mesh::surface(surface, options),
            Self::Shell(shell) => mesh::shell(shell, options),
            Self::Body(solid) => mesh::solid(solid, options),
        }
    }
}

impl Model {
    /// The sheets, and then the bodies. One without a name of its own has the model's, with a number
    /// if there are several parts.
    pub(crate) fn parts(&self) -> Vec<Part<'_>> {
        let shells = self.shells.iter().map(|shell| Shape::Shell(Cow::Borrowed(shell)));
        let bodies = self.solids.iter().flat_map(Solid::bodies).map(Shape::Body);
        let shapes: Vec<Shape> = self.sheets().into_iter().chain(shells).chain(bodies).collect();
        let count = shapes.len();
        let part = |(shape, number): (_, usize)| {
            let name = match &shape {
                Shape::Body(solid) if let Some(name) = solid.name() => name.into(),
                _ if count == 1 => self.name.clone(),
                _ => format!("{} {number}", self.name),
            };
            Part { name, shape }
        };
        shapes.into_iter().zip(1..).map(part).collect()
    }

    fn sheets(&self) -> Vec<Shape<'_>> {
        let sew =
            || Sewing::of(&self.surfaces.iter().cloned().map(Arc::new).collect::<Vec<_>>()).ok();
        let Some(mut sewing) = (self.surfaces.len() > 1).then(sew).flatten() else {
            return self.surfaces.iter().map(Shape::Surface).collect();
        };
        sewing.shell.measure_gap();
        let sheet = |(members, faces): (Vec<usize>, Vec<usize>)| match members[..] {
            [only] => Shape::Surface(&self.surfaces[only]),
            _ => Shape::Shell(Cow::Owned(sewing.shell.part(faces))),
        };
        sewing.groups(self.surfaces.len()).into_iter().map(sheet).collect()
    }

    /// Meshes all surfaces and solids as one mesh. The default tolerance comes from the box of the
    /// whole model. Curves are left out.
    pub fn mesh(&self, options: &mesh::Options) -> Result<Mesh, MeshError> {
        let tolerance = Some(options.tolerance_for(&self.bounds())?);
        Ok(mesh_parts(&self.parts(), &mesh::Options { tolerance, ..*options })?.0)
    }
}

/// One mesh of all parts, and for each part the numbers of positions and of triangles up to its end.
pub(crate) fn mesh_parts(
    parts: &[Part],
    options: &mesh::Options,
) -> Result<(Mesh, Vec<[usize; 2]>), MeshError> {
    let (mut mesh, mut ends) = (Mesh::default(), Vec::new());
    for part in parts {
        let max_triangles = options.max_triangles.saturating_sub(mesh.triangles.len());
        mesh.append(part.shape.mesh(&mesh::Options { max_triangles, ..*options })?);
        ends.push([mesh.positions.len(), mesh.triangles.len()]);
    }
    Ok((mesh, ends))
}
