//! Solids: a surface, closed by lids, by walls and a floor, or by thickening.

mod base;
mod cap;
mod close;
mod lid;
mod offset;
mod thicken;

use super::ModelError;
use crate::brep::{Closing, Shell, Solid};
use crate::nurbs::{Direction, Surface};
use crate::validate::verified;
use std::sync::Arc;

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
        Ok(Self { shell, source: Some((surface, closing)), bound, notes, name: None })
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
