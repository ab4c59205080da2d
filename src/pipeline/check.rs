//! What can be told about a recipe without its data.

use super::field::text_of;
use super::recipe::{Recipe, Setting};
use super::values::{Command, MethodName};
use crate::error::{Error, Result};
use crate::fit::KnotRule;

/// The ways to make a surface of a curve.
pub(super) const SWEEPS: &[&str] = &["extrude", "revolve", "tube"];
/// The ways to make a solid of a surface.
pub(super) const CLOSINGS: &[&str] = &["cap", "base", "thicken"];

/// A recipe may have one option of each group.
const RIVALS: &[&[&str]] = &[&["closed", "open"], SWEEPS, CLOSINGS];

/// The settings that only some schemes have, and those schemes.
const OWNERS: &[(&str, &[MethodName])] = {
    use MethodName::*;
    &[
        ("knots", &[Quadratic]),
        ("end_knots", &[Quadratic]),
        ("order", &[Subspline]),
        ("tension", &[Quartic]),
        ("rule", &[Quartic]),
        ("estimate", &[Quartic]),
        ("within", &[Interprox]),
        ("region", &[Interprox]),
        ("alpha", &[Trig]),
        ("beta", &[TrigBlend, Trig]),
        ("blend_order", &[TrigBlend, Trig]),
    ]
};

impl Recipe {
    /// Refuses options that are malformed, that do not apply, or that do not go together. It reads
    /// no data, and a run begins with it.
    pub fn check(&self) -> Result<()> {
        self.check_values()?;
        for rivals in RIVALS {
            if let [first, second, ..] = Vec::from_iter(self.given(rivals))[..] {
                let message = format!("`{first}` cannot be used with `{second}`; leave one out");
                return Err(Error::usage(second, message));
            }
        }
        if self.input.is_empty() || self.input.len() > 1 && !self.command.takes_several() {
            let wanted =
                if self.command.takes_several() { "one input or more" } else { "one input" };
            let (command, found) = (self.command.name(), self.input.len());
            let message = format!("the {command} command takes {wanted}, and there are {found}");
            return Err(Error::usage("input", message));
        }
        if self.command == Command::Curve {
            self.check_for_curve()?;
        }
        self.check_scheme()
    }

    /// Those of the options that are given.
    pub(super) fn given(&self, names: &[&'static str]) -> impl Iterator<Item = &'static str> {
        names.iter().copied().filter(|name| self.has(name))
    }

    /// A field may have been set directly, so each is put through its option's parser.
    fn check_values(&self) -> Result<()> {
        let mut scratch = Self::default();
        for setting in Setting::all() {
            for value in (setting.spell)(self) {
                setting.check_for(self.command)?;
                scratch.set(setting.name, text_of(&value))?;
            }
        }
        Ok(())
    }

    /// Refuses a solid of a bare curve.
    pub(super) fn check_for_curve(&self) -> Result<()> {
        match (self.given(CLOSINGS).next(), self.given(SWEEPS).next()) {
            (Some(closing), None) => Err(Error::usage(
                closing,
                "`cap`, `base` and `thicken` need a surface; make one of the curve with `extrude`, `revolve` or `tube`",
            )),
            _ => Ok(()),
        }
    }

    /// Refuses a setting that belongs to another scheme.
    fn check_scheme(&self) -> Result<()> {
        if self.command == Command::Compare && self.method.is_some() {
            let message =
                "`method` does not apply to compare, which runs every scheme; leave it out";
            return Err(Error::usage("method", message));
        }
        let method = self.method.unwrap_or_default();
        // The blend is the trigonometric spline whose alpha is 3.
        let is_implied =
            |name| name == "alpha" && (method, self.alpha) == (MethodName::TrigBlend, Some(3.0));
        let foreign = OWNERS.iter().find(|(name, owners)| {
            self.has(name) && !owners.contains(&method) && !is_implied(*name)
        });
        if let Some((name, owners)) = foreign.filter(|_| self.command != Command::Compare) {
            let (method, owner) = (method.name(), owners[0].name());
            let message = format!(
                "`{name}` does not apply to the {method} method; leave it out, or give `method = {owner}`"
            );
            return Err(Error::usage(name, message));
        }
        if self.end_knots.is_some() && self.knots != Some(KnotRule::Peak) {
            let message = "`end_knots` applies only to `knots = peak`; give that, or leave it out";
            return Err(Error::usage("end_knots", message));
        }
        Ok(())
    }
}
