//! Solids: a surface, closed by lids, by walls and a floor, or by thickening.

mod base;
mod cap;
mod lid;
mod offset;
mod thicken;

use super::sew::Sewing;
use super::{ModelError, Shell};
use crate::data::Note;
use crate::mesh::{self, Mesh, MeshError};
use crate::nurbs::{Direction, Surface};
use std::sync::Arc;

/// How a surface becomes a solid.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Closing {
    /// Lids on its open ends, if it has any. A surface that is open all round, such as a wing
    /// with a blunt trailing edge, first gets a face between its two nearer sides.
    Cap,
    /// Walls straight down to a floor at this z.
    Base(f64),
    /// A wall of this thickness, centred on the surface.
    Thicken(f64),
}

/// A closed body whose faces share their edges and face outwards.
#[derive(Clone, Debug, PartialEq)]
pub struct Solid {
    /// The outer faces come first, and then those of any cavity.
    pub(crate) shell: Shell,
    /// The surface that it was made from, and how; none for a solid from truck.
    pub(crate) source: Option<(Arc<Surface>, Closing)>,
    pub(crate) bound: f64,
    pub(crate) notes: Vec<Note>,
}

impl Solid {
    /// Closes a surface. Only thickening approximates: within `tolerance`, which by default is
    /// 1e-6 of the bounding diagonal.
    pub fn new(
        surface: impl Into<Arc<Surface>>,
        closing: Closing,
        tolerance: Option<f64>,
    ) -> Result<Self, ModelError> {
        let mut surface = surface.into();
        refuse_half_turn(&surface)?;
        let (mut bound, mut notes) = (0.0, Vec::new());
        let shell = match closing {
            Closing::Cap => {
                let remedy =
                    "check the points there; a sheet needs --thicken or --base instead of --cap";
                verified(cap::cap(&surface)?, remedy)?
            }
            Closing::Base(floor) => base::base(&surface, floor)?,
            Closing::Thicken(thickness) => {
                ModelError::check_length("thicken", thickness)?;
                let tolerance = tolerance.unwrap_or_else(|| surface.bounds().default_tolerance());
                notes.extend(thicken::round_poles(&mut surface)?);
                let wall = thicken::thicken(&surface, thickness, tolerance)?;
                bound = wall.bound;
                verified(
                    wall.shape,
                    "give a thinner --thicken, or move the parts of the surface apart",
                )?
            }
        };
        Ok(Self { shell, source: Some((surface, closing)), bound, notes })
    }

    /// A closed shell from elsewhere. It is turned outwards if it can be meshed.
    pub(crate) fn adopt(mut shell: Shell) -> Self {
        if let Ok(mesh) = survey(&shell) {
            face_outwards(&mut shell, &mesh);
        }
        Self { shell, source: None, bound: 0.0, notes: Vec::new() }
    }

    /// The surface that the solid was made from; none for a solid from truck.
    pub fn surface(&self) -> Option<&Surface> {
        self.source.as_ref().map(|(surface, _)| &**surface)
    }

    /// The number of faces.
    pub fn face_count(&self) -> usize {
        self.shell.faces.len()
    }

    /// The bound on the error of a thickened wall; otherwise 0.
    pub fn bound(&self) -> f64 {
        self.bound
    }

    /// What was changed so that the solid could be made.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// Refuses a surface whose last row is its first, run backwards.
fn refuse_half_turn(surface: &Surface) -> Result<(), ModelError> {
    let gap = Shell::gap_for(&surface.bounds());
    for direction in Direction::BOTH {
        let [first, last] = [0, 1].map(|end| surface.side(direction, end));
        let (last, [start, end]) = (last.reversed(), first.domain());
        let apart = |share: f64| {
            let t = start + share * (end - start);
            (first.point(t) - last.point(t)).norm()
        };
        // The two rows have the same points, but need not have them at the same parameters.
        let slack = 0.05 * first.bounds().diagonal();
        let is_turned = apart(0.0).max(apart(1.0)) <= gap
            && [0.25, 0.5, 0.75].iter().all(|&share| apart(share) < slack);
        if is_turned && slack > gap && surface.seam_gap(direction) > gap {
            return Err(ModelError::OneSided { near: first.ends()[0] });
        }
    }
    Ok(())
}

/// The sewn shell, once it is known to be closed.
fn closed(mut sewing: Sewing) -> Result<Shell, ModelError> {
    match sewing.free_loops()?.first() {
        Some(open) => Err(ModelError::NotSolid {
            near: sewing.shell.curve(open[0]).ends()[0],
            why: "the faces leave a gap; check the points there",
        }),
        None => Ok(sewing.shell),
    }
}

/// The sewn shell, facing outwards, once it is known to be closed and not to cross itself.
fn verified(sewing: Sewing, remedy: &'static str) -> Result<Shell, ModelError> {
    let mut shell = closed(sewing)?;
    let mesh = survey(&shell).map_err(|error| match error {
        MeshError::Outline { near } => ModelError::SelfIntersection { near, remedy },
        other => other.into(),
    })?;
    if let Some(near) = mesh::first_crossing(&shell, &mesh) {
        return Err(ModelError::SelfIntersection { near, remedy });
    }
    let (volume, bounds) = (face_outwards(&mut shell, &mesh), shell.bounds());
    let size = bounds.size();
    if volume <= Shell::gap_for(&bounds) * size.dot(&size.yzx()) {
        let why = "the faces enclose no volume; a flat sheet needs --thicken";
        return Err(ModelError::NotSolid { near: bounds.center(), why });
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

impl Surface {
    /// Whether the surface has no open edge, like a torus or a sphere with poles.
    pub(crate) fn is_watertight(&self) -> bool {
        let gap = Shell::gap_for(&self.bounds());
        let is_shut = |direction| {
            self.seam_gap(direction) <= gap || (0..2).all(|end| self.is_pole(direction, end, gap))
        };
        Direction::BOTH.into_iter().all(is_shut)
    }
}
