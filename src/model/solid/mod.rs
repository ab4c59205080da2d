//! Solids: a surface, closed by lids, by walls and a floor, or by thickening.

mod base;
mod cap;
mod close;
mod height_field;
mod lid;
mod offset;
mod slivers;
mod stitch;
mod thicken;

pub(super) use base::is_tile;

use super::ModelError;
use crate::brep::{Closing, Origin, Sewing, Shell, Solid};
use crate::data::{Bounds, Note, Units, brief};
use crate::nurbs::{Direction, Surface};
use crate::validate::{self, Invalid, Known};
use std::sync::Arc;

impl Solid {
    /// Closes a surface. Thickening and curved lids approximate: within `tolerance`, which by default is
    /// 1e-6 of the bounding diagonal. A gap that is too narrow for CAD systems is closed, taking
    /// the unit for a millimetre; [`Model::close`](crate::Model::close) knows the true unit.
    pub fn new(
        surface: impl Into<Arc<Surface>>,
        closing: Closing,
        tolerance: Option<f64>,
    ) -> Result<Self, ModelError> {
        build(vec![surface.into()], closing, tolerance, Units::default())
    }
}

/// The solid of one surface, or for `Cap` and `Base` of several that share their sides.
pub(super) fn build(
    mut surfaces: Vec<Arc<Surface>>,
    closing: Closing,
    tolerance: Option<f64>,
    units: Units,
) -> Result<Solid, ModelError> {
    surfaces.iter().try_for_each(|surface| refuse_half_turn(surface))?;
    let bounds = Bounds::around(surfaces.iter().map(|surface| surface.bounds()));
    let tolerance = tolerance.unwrap_or_else(|| bounds.default_tolerance());
    let mut origin = Origin::default();
    let mut solid = match closing {
        Closing::Cap => {
            let remedy =
                "check the points there; a sheet needs `thicken` or `base` instead of `cap`";
            let cap = |surfaces: &[Arc<Surface>]| {
                finish(cap::cap(surfaces, tolerance)?, Known::Nothing, remedy)
            };
            let mended = match &surfaces[..] {
                [only] => slivers::close(only, slivers::resolution(&bounds, units)),
                _ => None,
            };
            // A body that is this thin all over cannot do without its slivers.
            let mended =
                mended.map(|(surface, moved, note)| (vec![Arc::new(surface)], moved, note));
            match mended.and_then(|mended| Some((cap(&mended.0).ok()?, mended))) {
                Some((solid, (mended, moved, note))) => {
                    (surfaces, origin.bound, origin.notes) = (mended, moved, vec![note]);
                    solid
                }
                None => cap(&surfaces)?,
            }
        }
        Closing::Base(floor) => {
            let (sewing, known) = base::base(&surfaces, floor)?;
            let remedy =
                "`base` needs a surface that does not overhang its edge; try `thicken` or `cap`";
            finish(sewing, known, remedy)?
        }
        Closing::Thicken(thickness) => {
            ModelError::check_length("thicken", thickness)?;
            let (rounding, notes) = thicken::round_poles(&mut surfaces[0])?;
            let wall = thicken::thicken(&surfaces[0], thickness, tolerance)?;
            origin = Origin { bound: wall.bound + rounding, is_estimated: true, notes, ..origin };
            let remedy = "give a thinner `thicken`, or move the parts of the surface apart";
            finish(wall.shape, Known::Nothing, remedy)?
        }
    };
    if solid.gap() > tolerance.max(4.0 * Shell::gap_for(&bounds)) {
        origin.notes.push(Note::info(format!(
            "the faces could be brought only within {} of their edges, against a tolerance of {}",
            brief(solid.gap()),
            brief(tolerance)
        )));
    }
    solid.origin = Origin { recipe: Some((surfaces, closing)), ..origin };
    Ok(solid)
}

/// Validates what was sewn. `remedy` is the advice if it crosses itself.
fn finish(mut sewing: Sewing, known: Known, remedy: &'static str) -> Result<Solid, ModelError> {
    sewing.orient()?;
    validate::solid(sewing.shell, known).map_err(|invalid| match invalid {
        Invalid::Flaw { why, near, .. } => ModelError::NotSolid { near, why },
        Invalid::Crossing { near } => ModelError::SelfIntersection { near, remedy },
        Invalid::Empty { near } => ModelError::NotSolid {
            near,
            why: "the faces enclose no volume; a flat sheet needs `thicken`",
        },
        Invalid::Mesh(error) => error.into(),
    })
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
