//! From flags to the library's options for a fit.

use super::Failure;
use super::options::{FitOptions, MethodName, SchemeSettings};
use crate::fit::{
    self, Closure, Interprox, KnotRule, Method, Quadratic, Quartic, Subspline, Trig, TrigBlend,
};
use clap::ValueEnum;

impl MethodName {
    pub fn spelling(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

impl SchemeSettings {
    /// Refuses a setting that belongs to another scheme.
    fn check(&self, method: MethodName) -> Result<(), Failure> {
        use MethodName::*;
        let owners: [(&str, bool, &[MethodName]); 11] = [
            ("knots", self.knots.is_some(), &[Quadratic]),
            ("end-knots", self.end_knots.is_some(), &[Quadratic]),
            ("order", self.order.is_some(), &[Subspline]),
            ("tension", self.tension.is_some(), &[Quartic]),
            ("rule", self.rule.is_some(), &[Quartic]),
            ("estimate", self.estimate.is_some(), &[Quartic]),
            ("within", self.within.is_some(), &[Interprox]),
            ("region", self.region.is_some(), &[Interprox]),
            ("alpha", self.alpha.is_some_and(|alpha| method != TrigBlend || alpha != 3.0), &[Trig]),
            ("beta", self.beta.is_some(), &[TrigBlend, Trig]),
            ("blend-order", self.blend_order.is_some(), &[TrigBlend, Trig]),
        ];
        match owners.iter().find(|(_, given, owners)| *given && !owners.contains(&method)) {
            Some((flag, _, owners)) => Err(Failure::usage(format!(
                "--{flag} does not apply to the {} method; leave it out, or give --method {}",
                method.spelling(),
                owners[0].spelling()
            ))),
            None => Ok(()),
        }
    }

    /// The scheme, with those of the settings that are its own.
    pub fn method(&self, name: MethodName) -> Result<Method, Failure> {
        if self.end_knots.is_some() && self.knots != Some(KnotRule::Peak) {
            return Err(Failure::usage(
                "--end-knots applies only to --knots peak; give that, or leave it out",
            ));
        }
        let (trig, blend) = (Trig::default(), TrigBlend::default());
        Ok(match name {
            MethodName::Cubic => Method::Cubic,
            MethodName::Quadratic => Quadratic {
                knots: self.knots.unwrap_or_default(),
                end_knots: self.end_knots.unwrap_or_default(),
            }
            .into(),
            MethodName::Subspline => self
                .order
                .map_or_else(Subspline::default, |order| Subspline { order: order as usize })
                .into(),
            MethodName::Quartic => Quartic {
                tension: self.tension.unwrap_or_default(),
                rule: self.rule.unwrap_or_default(),
                estimate: self.estimate.unwrap_or_default(),
            }
            .into(),
            MethodName::Interprox => Interprox { within: self.within, region: self.region }.into(),
            MethodName::Trig => Trig {
                alpha: self.alpha.unwrap_or(trig.alpha),
                beta: self.beta.unwrap_or(trig.beta),
                blend_order: self.blend_order.unwrap_or(trig.blend_order),
            }
            .into(),
            MethodName::TrigBlend => TrigBlend {
                beta: self.beta.unwrap_or(blend.beta),
                blend_order: self.blend_order.unwrap_or(blend.blend_order),
            }
            .into(),
        })
    }
}

impl FitOptions {
    /// The options for the chosen scheme.
    pub fn options(&self, on_grid: bool) -> Result<fit::Options, Failure> {
        let name = self.fitting.method.unwrap_or(MethodName::Cubic);
        self.scheme.check(name)?;
        self.options_for(name, on_grid)
    }

    pub fn options_for(&self, name: MethodName, on_grid: bool) -> Result<fit::Options, Failure> {
        let flags = &self.fitting;
        if on_grid && flags.closed {
            return Err(Failure::usage(
                "--closed does not say which way to close a surface; give --closed-u, --closed-v or both",
            ));
        }
        let closure = |closed: bool, open: bool| match (closed, open) {
            (true, _) => Closure::Closed,
            (_, true) => Closure::Open,
            _ => Closure::Auto,
        };
        Ok(fit::Options {
            method: self.scheme.method(name)?,
            params: flags.params,
            closure: closure(flags.closed, flags.open && !on_grid),
            closure_u: closure(flags.closed_u, flags.open && on_grid),
            closure_v: closure(flags.closed_v, flags.open && on_grid),
            ends: flags.ends,
            start_tangent: flags.start_tangent,
            end_tangent: flags.end_tangent,
            corners: flags.corners,
            tolerance: None,
        })
    }
}
