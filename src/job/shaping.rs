//! What happens to a model between its fit and its files: sweeps, cubics and solids.

use super::Failure;
use super::options::{Finish, Sweep};
use super::report::Report;
use crate::data::Note;
use crate::model::{self, Closing, Model, Solid};
use crate::nurbs::{Curve, Surface};
use std::mem::take;
use std::sync::Arc;

impl Sweep {
    pub fn is_given(&self) -> bool {
        self.extrude.is_some() || self.revolve.is_some() || self.tube.is_some()
    }

    fn apply(
        &self,
        curve: &Curve,
        cap: bool,
        tolerance: f64,
        report: &mut Report,
    ) -> Result<Surface, Failure> {
        if let Some((axis, _)) =
            self.revolve.filter(|&(axis, _)| curve.bounds().size()[axis as usize] == 0.0)
        {
            let name = ["x", "y", "z"][axis as usize];
            report.notes.push(Note::warning(format!("the profile has no extent in {name}, so turning it about {name} gives a flat sheet; for a body, revolve it about another axis")));
        }
        Ok(match (self.extrude, self.revolve, self.tube) {
            (Some(along), ..) => model::extrude(curve, along)?,
            // Part of a turn gets the same flat ends as a whole one.
            (_, Some((axis, degrees)), _) if cap && degrees.abs() < 360.0 => {
                model::revolve(&model::closed_to_axis(curve, axis), axis, degrees)?
            }
            (_, Some((axis, degrees)), _) => model::revolve(curve, axis, degrees)?,
            (.., radius) => {
                report.approximated(model::tube(curve, radius.unwrap_or_default(), tolerance)?)
            }
        })
    }
}

impl Finish {
    fn closing(&self) -> Option<Closing> {
        let flags = &self.solid;
        flags
            .cap
            .then_some(Closing::Cap)
            .or(flags.base.map(Closing::Base))
            .or(flags.thicken.map(Closing::Thicken))
    }

    /// Refuses a solid of a bare curve.
    pub fn check_for_curve(&self, sweep: &Sweep) -> Result<(), Failure> {
        match self.closing().is_some() && !sweep.is_given() {
            true => Err(Failure::usage(
                "--cap, --base and --thicken need a surface; make one of the curve with --extrude, --revolve or --tube",
            )),
            false => Ok(()),
        }
    }

    /// Refuses options that have nothing to work on in a stored model.
    pub fn check_for_model(&self, sweep: &Sweep, model: &Model) -> Result<(), Failure> {
        if sweep.is_given() && model.curves.is_empty() {
            return Err(Failure::usage(
                "--extrude, --revolve and --tube need a curve, and the model has none; leave them out",
            ));
        }
        match (model.surfaces.is_empty(), model.curves.is_empty()) {
            (true, true) if self.closing().is_some() => Err(Failure::usage(
                "the model is a solid already; leave out --cap, --base and --thicken",
            )),
            (true, false) => self.check_for_curve(sweep),
            _ => Ok(()),
        }
    }

    /// Each approximating stage's equal share of the tolerance, for data in `bounds`.
    pub fn tolerance_share(&self, sweep: &Sweep, bounds: &crate::data::Bounds) -> f64 {
        let later_stages =
            [sweep.tube.is_some(), self.max_degree.is_some(), self.solid.thicken.is_some()];
        let stages = 1 + later_stages.into_iter().filter(|&stage| stage).count();
        self.tolerance.unwrap_or_else(|| bounds.default_tolerance()).max(f64::MIN_POSITIVE * 8.0)
            / stages as f64
    }

    /// Each approximating stage may spend `share`, and what those before it have left.
    pub fn shape(
        &self,
        model: &mut Model,
        sweep: &Sweep,
        share: f64,
        report: &mut Report,
    ) -> Result<(), Failure> {
        let mut allowed = share;
        let mut next_tolerance = |is_staged: bool, report: &Report| {
            allowed += if is_staged { share } else { 0.0 };
            (allowed - report.conversion_bound).max(share)
        };
        let tolerance = next_tolerance(sweep.tube.is_some(), report);
        if sweep.is_given() {
            for curve in take(&mut model.curves) {
                model.surfaces.push(sweep.apply(&curve, self.solid.cap, tolerance, report)?);
            }
        }
        let mut surfaces: Vec<(Arc<Surface>, Option<Closing>)> = take(&mut model.surfaces)
            .into_iter()
            .map(|surface| (surface.into(), self.closing()))
            .collect();
        if self.max_degree.is_some() {
            if !model.shells.is_empty() || model.solids.iter().any(|solid| solid.source.is_none()) {
                return Err(Failure::usage(
                    "--max-degree needs the surface that a solid was made from, and this model has none; leave it out",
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
        let tolerance = next_tolerance(self.solid.thicken.is_some(), report);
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
