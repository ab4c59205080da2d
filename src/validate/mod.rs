//! The one way from a shell to a [`Solid`], whether the shell was built, read or taken from truck.
//!
//! 1. Its loops close, and two faces run each edge opposite ways (`structure`).
//! 2. Each edge lies on its faces and ends at its vertices, by a bound.
//! 3. No faces cross or fold, as far as a mesh shows (`crossing`).
//! 4. Each connected part is a body or a cavity, by how many others enclose it, and faces away
//!    from the material (`nesting`).

mod crossing;
mod invalid;
mod nesting;
mod structure;

pub(crate) use invalid::Invalid;

use crate::brep::{Shell, Solid};
use crate::mesh::{self, Mesh, MeshError};

/// What is known of a shell beforehand.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Known {
    /// A part that is inside out is turned.
    Nothing,
    /// It should face outwards already, and is refused if it does not.
    Facing,
    /// It is a height field on walls and a floor, and faces outwards. Such a shell cannot cross
    /// itself, so it needs no mesh.
    Graph,
}

/// The most triangles of the mesh in which a body is examined; they take about a gigabyte there.
const MOST_TRIANGLES: usize = 8_000_000;

pub(crate) fn solid(shell: Shell, known: Known) -> Result<Solid, Invalid> {
    let shell = structure::check(shell, true)?;
    if known == Known::Graph {
        let faces = shell.faces.len();
        return Ok(Solid::validated(shell, vec![faces]));
    }
    let mesh = survey(&shell)?;
    if let Some(near) = crossing::first_crossing(&shell, &mesh) {
        return Err(Invalid::Crossing { near });
    }
    let (shell, body_ends) = nesting::arrange(shell, &mesh, known == Known::Facing)?;
    Ok(Solid::validated(shell, body_ends))
}

/// Steps 1 and 2, for a shell that may be open.
pub(crate) fn open_shell(shell: Shell) -> Result<Shell, Invalid> {
    structure::check(shell, false)
}

fn survey(shell: &Shell) -> Result<Mesh, Invalid> {
    let usual = mesh::Options::default().tolerance_for(&shell.bounds()).map_err(Invalid::Mesh)?;
    let mut options = mesh::Options {
        tolerance: Some(usual.max(8.0 * shell.gap)),
        max_triangles: MOST_TRIANGLES,
        keep_sites: true,
    };
    let mut mesh = mesh::shell(shell, &options);
    if let Err(MeshError::TooFine { coarser, .. }) = mesh {
        options.tolerance = Some(coarser);
        options.max_triangles = mesh::Options::default().max_triangles;
        mesh = mesh::shell(shell, &options);
    }
    mesh.map_err(|error| match error {
        MeshError::Outline { near } => Invalid::Crossing { near },
        other => Invalid::Mesh(other),
    })
}
