//! Fits the points of a recipe.

use super::input::Data;
use super::recipe::Recipe;
use super::report::Report;
use super::values::{Corners, MethodName};
use crate::data::{Grid, Note, Points};
use crate::error::{Error, Result};
use crate::fit::{
    self, Closure, Fitted, Interprox, Method, Quadratic, Quartic, Subspline, Trig, TrigBlend,
};
use crate::model::{self, LoftOptions, Model, ModelError};
use crate::nurbs::Surface;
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
        let mut fitted = fit::curve(points, self.options)
            .map_err(|error| Error::from(error).about(self.recipe.input[0].name()))?;
        let miss = self.measures.then(|| fitted.largest_miss(points));
        if self.measures {
            fitted.notes.extend(fit::review::curve(points, self.options, &fitted));
        }
        Ok(self.report.fitted(fitted, miss).into())
    }

    fn surfaces(&mut self, grids: &[Arc<Grid>]) -> Result<Model> {
        let mut model = Model::default();
        for (index, grid) in grids.iter().enumerate() {
            let mut fitted = fit::surface(grid, self.options).map_err(|error| {
                let patch = (grids.len() > 1).then(|| format!("patch {}", index + 1));
                Error::from(error).about(patch).about(self.recipe.input[0].name())
            })?;
            let miss = self.measures.then(|| fitted.largest_miss(grid));
            if self.measures {
                fitted.notes.extend(fit::review::surface(grid, self.options, &fitted));
            }
            model.surfaces.push(self.report.fitted(fitted, miss));
        }
        Ok(model)
    }

    /// A wall cannot follow a crease, so for `thicken` the corners that a loft found by itself are
    /// rounded after all.
    fn sheet(
        &self,
        loft: &LoftOptions,
        sections: &[Points],
    ) -> Result<Fitted<Surface>, ModelError> {
        let fitted = loft.surface(sections, self.options)?;
        if fitted.corners == 0 || self.recipe.thicken.is_none() || self.recipe.corners.is_some() {
            return Ok(fitted);
        }
        let mut rounded =
            loft.surface(sections, &fit::Options { corners: Some(180.0), ..self.options.clone() })?;
        rounded.notes.push(Note::warning("the sections have corners, which were rounded because a wall cannot follow them; `corners = 180` says that this is meant"));
        Ok(if rounded.corners == 0 { rounded } else { fitted })
    }

    /// With `cap` the loft closes itself, so that it can be tightened until it is a valid solid.
    fn loft(&mut self, sections: &[Points]) -> Result<Model> {
        let (inputs, loft) = (&self.recipe.input, self.recipe.loft_options()?);
        let fitted = match self.recipe.cap {
            true => {
                match loft.solid_in(self.recipe.units.unwrap_or_default(), sections, self.options) {
                    Ok(fitted) => Ok(fitted.map(Model::from)),
                    Err((error, warnings)) => {
                        self.report.notes.extend(warnings);
                        Err(error)
                    }
                }
            }
            false => self.sheet(&loft, sections).map(|fitted| fitted.map(Model::from)),
        };
        let mut fitted = fitted.map_err(|error| {
            let index = error.section().filter(|_| inputs.len() == sections.len());
            Error::from(error).about(inputs[index.unwrap_or(0)].name())
        })?;
        let miss = fitted
            .figures
            .extract_if(.., |(name, _)| *name == model::LARGEST_MISS)
            .map(|(_, miss)| miss)
            .next();
        Ok(self.report.fitted(fitted, miss))
    }
}

impl Recipe {
    pub(super) fn loft_options(&self) -> Result<LoftOptions> {
        let creases = self.crease_at.iter().flatten().map(|number| number.checked_sub(1));
        let zero = || Error::usage("crease_at", "`crease_at` counts the sections from 1");
        Ok(LoftOptions {
            across: self.across.unwrap_or_default(),
            creases: creases.collect::<Option<_>>().ok_or_else(zero)?,
            matching: self.r#match.unwrap_or_default(),
            mirror: self.mirror.unwrap_or_default(),
        })
    }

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
            corners: match self.corners {
                Some(Corners::Above(degrees)) => Some(degrees),
                _ => None,
            },
            find_corners: self.corners == Some(Corners::Auto),
            merge: self.merge.unwrap_or_default(),
            tolerance: None,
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
