//! What happens to a model between its fit and its files: sweeps, cubics and solids.
//!
//! The tolerance is for all approximations together. Each stage that approximates has an equal
//! share of it, and may also spend what those before it have left. The report keeps the account.

use super::check::{CLOSINGS, SWEEPS};
use super::recipe::Recipe;
use super::report::Report;
use super::values::Revolution;
use crate::data::{Bounds, Note};
use crate::error::{Error, Result};
use crate::model::{self, Closing, Model, Solid};
use crate::nurbs::{Curve, Surface};
use std::mem::take;
use std::sync::Arc;

impl Recipe {
    pub(super) fn sweeps(&self) -> bool {
        self.given(SWEEPS).next().is_some()
    }

    fn sweep(&self, curve: &Curve, tolerance: f64, report: &mut Report) -> Result<Surface> {
        if let Some(Revolution { axis, .. }) =
            self.revolve.filter(|turn| curve.bounds().size()[turn.axis as usize] == 0.0)
        {
            let name = ["x", "y", "z"][axis as usize];
            report.notes.push(Note::warning(format!("the profile has no extent in {name}, so turning it about {name} gives a flat sheet; for a body, revolve it about another axis")));
        }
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
        let mut surfaces: Vec<(Arc<Surface>, Option<Closing>)> = take(&mut model.surfaces)
            .into_iter()
            .map(|surface| (surface.into(), self.closing()))
            .collect();
        if self.max_degree.is_some() {
            if !model.shells.is_empty() || model.solids.iter().any(|solid| solid.source.is_none()) {
                return Err(Error::usage(
                    "max_degree",
                    "`max_degree` needs the surface that a solid was made from, and this model has none; leave it out",
                ));
            }
            let sources = take(&mut model.solids).into_iter().filter_map(|solid| solid.source);
            surfaces.extend(sources.map(|(surface, closing)| (surface, Some(closing))));
            let (tolerance, spent) = (next_tolerance(true, report), report.conversion_bound);
            let mut most: f64 = 0.0;
            for curve in &mut model.curves {
                let cubics = curve.to_cubics(tolerance)?;
                (*curve, most) = (cubics.shape, most.max(cubics.bound));
            }
            for (surface, _) in &mut surfaces {
                let cubics = surface.to_cubics(tolerance)?;
                (*surface, most) = (cubics.shape.into(), most.max(cubics.bound));
            }
            report.conversion_bound = spent + most;
        }
        let tolerance = next_tolerance(self.thicken.is_some(), report);
        for (surface, closing) in surfaces {
            let solid = |closing| Solid::new(Arc::clone(&surface), closing, Some(tolerance));
            match closing {
                Some(closing) => model.solids.push(solid(closing)?),
                None => match surface.is_watertight().then(|| solid(Closing::Cap)) {
                    Some(Ok(solid)) => model.solids.push(solid),
                    refusal => {
                        let why = refusal.and_then(Result::err);
                        report.notes.extend(why.map(|why| {
                            Note::warning(format!(
                                "the surface is closed, but stays a sheet: {why}"
                            ))
                        }));
                        model.surfaces.push(Arc::unwrap_or_clone(surface));
                    }
                },
            }
        }
        report.conversion_bound += model.solids.iter().map(Solid::bound).fold(0.0, f64::max);
        report.notes.extend(model.solids.iter().flat_map(Solid::notes).cloned());
        Ok(())
    }
}
