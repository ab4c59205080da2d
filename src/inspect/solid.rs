//! The area and volume of a solid, by the divergence theorem on its true faces.

use super::{curve, round_offs, surface};
use crate::brep::{Face, Leg, Shell, Solid, Trim, pieces};
use crate::data::{Note, Point, Vector};
use crate::nurbs::Knots;
use crate::parallel;
use nalgebra::Vector2;

/// What [`solid`] finds. For the curvature of the surface that the solid was made from, pass
/// [`Solid::surface`] to [`super::surface()`].
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct SolidReport {
    /// The area of all faces, those of cavities included. Every solid has one.
    pub area: Option<f64>,
    /// The volume, without that of cavities. Every solid has one.
    pub volume: Option<f64>,
    /// Remarks on the figures; at present there are never any.
    pub warnings: Vec<Note>,
}

/// Measures a solid.
pub fn solid(solid: &Solid) -> SolidReport {
    let (shell, centre) = (solid.shell(), solid.shell().bounds().center());
    let (mut area, mut volume) = (0.0, 0.0);
    for face in &shell.faces {
        if face.flat {
            let own = flat_area(shell, face);
            area += own;
            volume -= own * face.plane().height(centre) / 3.0;
        } else if face.is_whole() {
            let survey = surface::Survey::of(&face.surface, centre, false);
            area += survey.area;
            volume += if face.flipped { -survey.volume } else { survey.volume };
        } else {
            // The loops of a flipped face run clockwise, which turns the sign of both.
            let own = trimmed_measures(face, centre);
            area += own.x.abs();
            volume += own.y;
        }
    }
    SolidReport { area: Some(area), volume: Some(volume), warnings: Vec::new() }
}

/// The integral of `value` over a range, by Gauss's five-point rule.
fn integral([low, high]: [f64; 2], value: impl Fn(f64) -> Vector2<f64>) -> Vector2<f64> {
    let root = 2.0 * (10.0_f64 / 7.0).sqrt();
    let pairs = [-1.0, 1.0].map(|sign: f64| {
        ((5.0 + sign * root).sqrt() / 3.0, (322.0 - sign * 13.0 * 70.0_f64.sqrt()) / 900.0)
    });
    let (middle, half) = (f64::midpoint(low, high), (high - low) / 2.0);
    let outer = pairs.iter().map(|(node, weight)| {
        (value(middle - half * node) + value(middle + half * node)) * *weight
    });
    (outer.sum::<Vector2<f64>>() + value(middle) * (128.0 / 225.0)) * half
}

/// The area of a trimmed face, and the volume of the cone from `centre` to it.
///
/// By Green's theorem the integral of f over the face is that of -F du round its loops, where F is
/// the integral of f along v from any fixed v. That inner integral takes the direction with fewer
/// spans, so the cost for a lid is linear in its outline.
fn trimmed_measures(face: &Face, centre: Point) -> Vector2<f64> {
    if face.surface.size()[1] > face.surface.size()[0] {
        return trimmed_measures(&face.transposed(), centre);
    }
    // Five points are enough for a sixteenth of a surface, but not for a whole quarter circle.
    let fine = |knots: &Knots| knots.subdivided(|_| 16_usize.div_ceil(knots.spans().count()));
    let surface = &face.surface.in_form(face.surface.knots.each_ref().map(fine));
    let lines = surface.knots[1].breaks();
    let base = face.loops[0][0].ends()[0].y;
    let inner = |at: Vector| {
        let across = surface.knots[0].basis(at.x);
        let density = |v: f64| {
            let [[point, along_v], [along_u, _]] =
                surface.jet_from(&across, &surface.knots[1].basis(v));
            let normal = along_u.cross(&along_v);
            Vector2::new(normal.norm(), (point - centre.coords).dot(&normal) / 3.0)
        };
        let (low, high) = (base.min(at.y), base.max(at.y));
        let between = lines.iter().copied().filter(|&line| low < line && line < high);
        let stops: Vec<f64> = [low].into_iter().chain(between).chain([high]).collect();
        stops.windows(2).map(|pair| integral([pair[0], pair[1]], density)).sum::<Vector2<f64>>()
            * (at.y - base).signum()
    };
    let along_leg = |Leg { pcurve, .. }: &Leg| {
        let pcurve = pcurve.in_form(fine(&pcurve.knots));
        let on_piece = |range| {
            integral(range, |t| {
                let [at, velocity] = pcurve.jet(t);
                -inner(at) * velocity.x
            })
        };
        let pieces = pieces(surface, &pcurve);
        let sums = parallel::map(pieces.chunks(256), |run| {
            run.iter().copied().map(on_piece).sum::<Vector2<f64>>()
        });
        sums.into_iter().sum::<Vector2<f64>>()
    };
    face.legs().iter().flatten().map(along_leg).sum()
}

/// The area inside the outer loop and outside the others, by Stokes's theorem.
fn flat_area(shell: &Shell, face: &Face) -> f64 {
    let centre: Point = face.surface.bounds().center();
    let swept = |trim: &Trim| {
        let edge = &shell.edges[trim.edge].curve;
        let noises = round_offs(&edge.bounds());
        let setting = curve::Setting { centre, noises, normal: None, corners: &[] };
        curve::Survey::of(edge, &setting).swept * if trim.reversed { -1.0 } else { 1.0 }
    };
    face.trims().map(swept).sum::<Vector>().dot(&face.plane().normal)
}
