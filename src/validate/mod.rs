//! The checks through which a shell becomes a solid.

mod crossing;

use crate::brep::{Fault, Sewing, Shell, Solid};
use crate::mesh::{self, Mesh, MeshError};

/// Why a shell is no solid.
pub(crate) enum Invalid {
    Fault(Fault),
    /// The mesh that checks the body could not be made.
    Mesh(MeshError),
}

impl From<Fault> for Invalid {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl Solid {
    /// A closed shell from elsewhere. It is turned outwards if it can be meshed.
    pub(crate) fn adopt(mut shell: Shell) -> Self {
        if let Ok(mesh) = survey(&shell) {
            face_outwards(&mut shell, &mesh);
        }
        Self { shell, source: None, bound: 0.0, notes: Vec::new(), name: None }
    }
}

/// The sewn shell, once it is known to be closed.
pub(crate) fn closed(mut sewing: Sewing) -> Result<Shell, Invalid> {
    match sewing.free_loops()?.first() {
        Some(open) => Err(Fault::NotSolid {
            near: sewing.shell.curve(open[0]).ends()[0],
            why: "the faces leave a gap; check the points there",
        }
        .into()),
        None => Ok(sewing.shell),
    }
}

/// The sewn shell, facing outwards, once it is known to be closed and not to cross itself.
pub(crate) fn verified(sewing: Sewing, remedy: &'static str) -> Result<Shell, Invalid> {
    let mut shell = closed(sewing)?;
    let mesh = survey(&shell).map_err(|error| match error {
        MeshError::Outline { near } => Fault::SelfIntersection { near, remedy }.into(),
        other => Invalid::Mesh(other),
    })?;
    if let Some(near) = crossing::first_crossing(&shell, &mesh) {
        return Err(Fault::SelfIntersection { near, remedy }.into());
    }
    let (volume, bounds) = (face_outwards(&mut shell, &mesh), shell.bounds());
    let size = bounds.size();
    if volume <= Shell::gap_for(&bounds) * size.dot(&size.yzx()) {
        let why = "the faces enclose no volume; a flat sheet needs --thicken";
        return Err(Fault::NotSolid { near: bounds.center(), why }.into());
    }
    Ok(shell)
}

/// The mesh in which a body is examined.
fn survey(shell: &Shell) -> Result<Mesh, MeshError> {
    mesh::shell(shell, &mesh::Options { keep_sites: true, ..Default::default() })
}

/// Puts the largest connected part first and turns it outwards; any other is a cavity in it.
/// Returns the volume of that part.
fn face_outwards(shell: &mut Shell, mesh: &Mesh) -> f64 {
    let volume = |faces: &[usize]| {
        let owners = mesh.triangles.iter().map(|nodes| mesh.sites[nodes[0] as usize].0 as usize);
        let own =
            mesh.triangles().zip(owners).filter(|(_, face)| faces.binary_search(face).is_ok());
        mesh.volume_of(own.map(|(corners, _)| corners))
    };
    let mut parts: Vec<(f64, Vec<usize>)> = Vec::new();
    for mut faces in shell.components() {
        faces.sort_unstable();
        parts.push((volume(&faces), faces));
    }
    parts.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let mut faces = Vec::new();
    for (index, (volume, own)) in parts.iter().enumerate() {
        for mut face in own.iter().map(|&face| shell.faces[face].clone()) {
            if (*volume > 0.0) != (index == 0) {
                face.flip();
            }
            faces.push(face);
        }
    }
    shell.faces = faces;
    parts[0].0.abs()
}
