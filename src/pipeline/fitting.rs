//! Fits the points of a recipe.

use super::input::Data;
use super::recipe::Recipe;
use super::report::Report;
use super::values::MethodName;
use crate::data::{Grid, Points};
use crate::error::{Error, Result};
use crate::fit::{
    self, Closure, Interprox, Method, Quadratic, Quartic, Subspline, Trig, TrigBlend,
};
use crate::model::{self, Model, ModelError};
use std::sync::Arc;

/// The fitting stage of one run.
pub(super) struct Fitting<'a> {
    pub recipe: &'a Recipe,
    pub options: &'a fit::Options,
    /// Whether to measure how far the shape misses its points.
    pub measures: bool,
    pub report: &'a mut Report,
}

impl Fitting<'_> {
    pub fn fit(mut self, data: &Data) -> Result<Model> {
        self.report.method = Some(self.options.method.name());
        self.recipe.check_room(data, self.recipe.method.unwrap_or_default())?;
        let model = match data {
            Data::None => Model::default(),
            Data::Points(points) => self.curve(points)?,
            Data::Grids(grids) => self.surfaces(grids)?,
            Data::Sections(sections) => self.loft(sections)?,
        };
        Ok(Model { units: self.recipe.units.unwrap_or_default(), ..model })
    }

    fn curve(&mut self, points: &Points) -> Result<Model> {
        let fitted = fit::curve(points, self.options)
            .map_err(|error| Error::from(error).about(self.recipe.input[0].name()))?;
        let miss = self.measures.then(|| fitted.largest_miss(points));
        Ok(self.report.fitted(fitted, miss).into())
    }

    fn surfaces(&mut self, grids: &[Arc<Grid>]) -> Result<Model> {
        let mut model = Model::default();
        for (index, grid) in grids.iter().enumerate() {
            let fitted = fit::surface(grid, self.options).map_err(|error| {
                let patch = (grids.len() > 1).then(|| format!("patch {}", index + 1));
                Error::from(error).about(patch).about(self.recipe.input[0].name())
            })?;
            let miss = self.measures.then(|| fitted.largest_miss(grid));
            model.surfaces.push(self.report.fitted(fitted, miss));
        }
        Ok(model)
    }

    fn loft(&mut self, sections: &[Points]) -> Result<Model> {
        let inputs = &self.recipe.input;
        let mut fitted = model::loft(sections, self.options).map_err(|error| {
            let input = match &error {
                ModelError::Section { index, .. } | ModelError::PointSection { index }
                    if inputs.len() == sections.len() =>
                {
                    &inputs[*index]
                }
                _ => &inputs[0],
            };
            Error::from(error).about(input.name())
        })?;
        let miss = fitted
            .figures
            .extract_if(.., |(name, _)| *name == model::LARGEST_MISS)
            .map(|(_, miss)| miss)
            .next();
        Ok(self.report.fitted(fitted, miss).into())
    }
}

impl Recipe {
    /// The library's options for a fit by this scheme, but for the tolerance.
    pub(super) fn fit_options(&self, name: MethodName, on_grid: bool) -> Result<fit::Options> {
        if on_grid && self.closed {
            return Err(Error::usage(
                "closed",
                "`closed` does not say which way to close a surface; give `closed_u`, `closed_v` or both",
            ));
        }
        let closure = |closed: bool, open: bool| match (closed, open) {
            (true, _) => Closure::Closed,
            (_, true) => Closure::Open,
            _ => Closure::Auto,
        };
        Ok(fit::Options {
            method: self.scheme(name),
            params: self.params,
            closure: closure(self.closed, self.open && !on_grid),
            closure_u: closure(self.closed_u, self.open && on_grid),
            closure_v: closure(self.closed_v, self.open && on_grid),
            ends: self.ends,
            start_tangent: self.start_tangent,
            end_tangent: self.end_tangent,
            corners: self.corners,
            ..fit::Options::default()
        })
    }

    /// The scheme, with those of the settings that are its own.
    fn scheme(&self, name: MethodName) -> Method {
        let (trig, blend) = (Trig::default(), TrigBlend::default());
        match name {
            MethodName::Cubic => Method::Cubic,
            MethodName::Quadratic => Quadratic {
                knots: self.knots.unwrap_or_default(),
                end_knots: self.end_knots.unwrap_or_default(),
            }
            .into(),
            MethodName::Subspline => {
                self.order.map_or_else(Subspline::default, |order| Subspline { order }).into()
            }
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
        }
    }
}
