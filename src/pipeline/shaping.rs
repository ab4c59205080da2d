//! What happens to a model between its fit and its files: sweeps, cubics and solids.
//!
//! The tolerance is for all approximations together. Each stage that approximates has an equal
//! share of it, and may also spend what those before it have left. The report keeps the account.

use super::check::{CLOSINGS, SWEEPS};
use super::recipe::Recipe;
use super::report::Report;
use super::values::Revolution;
use crate::data::{Bounds, Line, Note, unit};
use crate::error::{Error, Result};
use crate::model::{self, Closing, Model, Solid};
use crate::nurbs::{Curve, Surface};
use std::mem::take;

impl Recipe {
    pub(super) fn sweeps(&self) -> bool {
        self.given(SWEEPS).next().is_some()
    }

    fn sweep(&self, curve: &Curve, tolerance: f64, report: &mut Report) -> Result<Surface> {
        report.notes.extend(self.revolve.and_then(|turn| flat_turn_warning(curve, turn.axis)));
        Ok(match (self.extrude, self.revolve, self.tube) {
            (Some(along), ..) => model::extrude(curve, along)?,
            // Part of a turn gets the same flat ends as a whole one.
            (_, Some(Revolution { axis, degrees }), _) if self.cap && degrees.abs() < 360.0 => {
                model::revolve(&model::closed_to_axis(curve, axis), axis, degrees)?
            }
            (_, Some(Revolution { axis, degrees }), _) => model::revolve(curve, axis, degrees)?,
            (.., radius) => {
                report.approximated(model::tube(curve, radius.unwrap_or_default(), tolerance)?)
            }
        })
    }

    fn closing(&self) -> Option<Closing> {
        self.cap
            .then_some(Closing::Cap)
            .or(self.base.map(Closing::Base))
            .or(self.thicken.map(Closing::Thicken))
    }

    /// Refuses options that have nothing to work on in a stored model.
    pub(super) fn check_for_model(&self, model: &Model) -> Result<()> {
        if let Some(sweep) = self.given(SWEEPS).next().filter(|_| model.curves.is_empty()) {
            return Err(Error::usage(
                sweep,
                "`extrude`, `revolve` and `tube` need a curve, and the model has none; leave them out",
            ));
        }
        match (model.surfaces.is_empty(), model.curves.is_empty(), self.given(CLOSINGS).next()) {
            (true, true, Some(closing)) => Err(Error::usage(
                closing,
                "the model is a solid already; leave out `cap`, `base` and `thicken`",
            )),
            (true, false, _) => self.check_for_curve(),
            _ => Ok(()),
        }
    }

    /// Each approximating stage's equal share of the tolerance, for data in `bounds`.
    pub(super) fn tolerance_share(&self, bounds: &Bounds) -> f64 {
        let later_stages = [self.tube.is_some(), self.max_degree.is_some(), self.thicken.is_some()];
        let stages = 1 + later_stages.into_iter().filter(|&stage| stage).count();
        self.tolerance.unwrap_or_else(|| bounds.default_tolerance()).max(f64::MIN_POSITIVE * 8.0)
            / stages as f64
    }

    /// Each approximating stage may spend `share`, and what those before it have left.
    pub(super) fn shape(&self, model: &mut Model, share: f64, report: &mut Report) -> Result<()> {
        let mut allowed = share;
        let mut next_tolerance = |is_staged: bool, report: &Report| {
            allowed += if is_staged { share } else { 0.0 };
            (allowed - report.conversion_bound).max(share)
        };
        let tolerance = next_tolerance(self.tube.is_some(), report);
        if self.sweeps() {
            for curve in take(&mut model.curves) {
                model.surfaces.push(self.sweep(&curve, tolerance, report)?);
            }
        }
        let mut reopened = Vec::new();
        if self.max_degree.is_some() {
            let tolerance = next_tolerance(true, report);
            reopened = reopen_solids(model)?;
            let parts = std::iter::once(&mut *model)
                .chain(reopened.iter_mut().map(|solid| &mut solid.model));
            let bounds: Vec<f64> =
                parts.map(|part| to_cubics(part, tolerance)).collect::<Result<_>>()?;
            report.conversion_bound += bounds.into_iter().fold(0.0, f64::max);
        }
        let tolerance = Some(next_tolerance(self.thicken.is_some(), report));
        if self.closing().is_some() {
            Self::check_room_to_close(model)?;
        }
        report.notes.extend(model.close(self.closing(), tolerance)?);
        for Reopened { model: mut part, closing, name } in reopened {
            report.notes.extend(part.close(Some(closing), tolerance)?);
            let named = |solid: Solid| name.iter().fold(solid, Solid::named);
            model.solids.extend(part.solids.into_iter().map(named));
        }
        report.conversion_bound += model.solids.iter().map(Solid::bound).fold(0.0, f64::max);
        report.conversion_estimated |=
            self.tube.is_some() || !model.solids.iter().all(Solid::is_bound_proven);
        Ok(())
    }
}

/// Warns of a profile that lies in one plane square to its axis.
fn flat_turn_warning(profile: &Curve, axis: Line) -> Option<Note> {
    let (points, along) = (profile.control_points(), unit(axis.direction()));
    let noise = profile.bounds().round_off();
    let is_flat = points.iter().all(|point| (point - points[0]).dot(&along).abs() <= noise);
    let name = (0..3).find(|&k| along[k].abs() == 1.0).map_or("the axis", |k| ["x", "y", "z"][k]);
    is_flat.then(|| Note::warning(format!("the profile has no extent along {name}, so turning it about {name} gives a flat sheet; for a body, revolve it about another axis")))
}

/// A solid, taken back to the surfaces that it was made from.
struct Reopened {
    model: Model,
    closing: Closing,
    name: Option<String>,
}

/// Takes the solids out of a model, so that their surfaces can be changed.
fn reopen_solids(model: &mut Model) -> Result<Vec<Reopened>> {
    let solids = take(&mut model.solids);
    let reopen = |solid: &Solid| {
        let (surfaces, closing) = solid.recipe()?;
        let surfaces = surfaces.iter().map(|surface| Surface::clone(surface)).collect();
        let model = Model { surfaces, units: model.units, ..Model::default() };
        Some(Reopened { model, closing, name: solid.name().map(Into::into) })
    };
    let reopened = solids.iter().map(reopen).collect::<Option<_>>();
    reopened.filter(|_| model.shells.is_empty()).ok_or_else(|| {
        let message = "`max_degree` needs the surface that a solid was made from, and this model has none; leave it out";
        Error::usage("max_degree", message)
    })
}

/// Turns the curves and the loose surfaces into cubics, and gives the greatest bound.
fn to_cubics(model: &mut Model, tolerance: f64) -> Result<f64> {
    let mut most: f64 = 0.0;
    for curve in &mut model.curves {
        let cubics = curve.to_cubics(tolerance)?;
        (*curve, most) = (cubics.shape, most.max(cubics.bound));
    }
    for surface in &mut model.surfaces {
        let cubics = surface.to_cubics(tolerance)?;
        (*surface, most) = (cubics.shape, most.max(cubics.bound));
    }
    Ok(most)
}
