//! The area and volume of a solid, by the divergence theorem on its true faces.

use super::{curve, round_offs, surface};
use crate::brep::{Coedge, Face, Shell, Solid};
use crate::data::{Note, Point, Vector};

/// What [`solid`] finds. For the curvature of the surface that the solid was made from, pass
/// [`Solid::surface`] to [`super::surface()`].
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SolidReport {
    /// The area of all faces, those of cavities included; none if a curved face is trimmed.
    pub area: Option<f64>,
    /// The volume, without that of cavities; none if a curved face is trimmed.
    pub volume: Option<f64>,
    /// Why there are no figures, if there are none.
    pub warnings: Vec<Note>,
}

/// Measures a solid.
pub fn solid(solid: &Solid) -> SolidReport {
    let (shell, bounds) = (&solid.shell, solid.shell.bounds());
    let (mut area, mut volume) = (0.0, 0.0);
    for (index, face) in shell.faces.iter().enumerate() {
        let is_side = |coedge: &Coedge| face.trace(&shell.edges[coedge.edge], &bounds).is_some();
        if face.flat {
            let (plane, own) = (face.plane(), flat_area(shell, face));
            area += own;
            volume -= own * plane.height(bounds.center()) / 3.0;
        } else if face.loops.iter().flatten().all(is_side) {
            let survey = surface::Survey::of(&face.surface, bounds.center(), false);
            area += survey.area;
            volume += if face.flipped { -survey.volume } else { survey.volume };
        } else {
            let text = format!(
                "face {} is a trimmed spline surface, so the area and volume are not measured",
                index + 1
            );
            return SolidReport { area: None, volume: None, warnings: vec![Note::info(text)] };
        }
    }
    SolidReport { area: Some(area), volume: Some(volume), warnings: Vec::new() }
}

/// The area inside the outer loop and outside the others, by Stokes's theorem.
fn flat_area(shell: &Shell, face: &Face) -> f64 {
    let centre: Point = face.surface.bounds().center();
    let swept = |coedge: &Coedge| {
        let edge = &shell.edges[coedge.edge].curve;
        let noises = round_offs(&edge.bounds());
        let setting = curve::Setting { centre, noises, normal: None, corners: &[] };
        curve::Survey::of(edge, &setting).swept * if coedge.reversed { -1.0 } else { 1.0 }
    };
    face.loops.iter().flatten().map(swept).sum::<Vector>().dot(&face.plane().normal)
}
