//! A loft whose sections are curves already.

use super::input::Input;
use super::recipe::Recipe;
use super::report::Report;
use crate::data::Transform;
use crate::error::{Error, Result};
use crate::model::{LARGEST_MISS, Model};
use crate::nurbs::Curve;
use std::io::Read;

impl Input {
    /// Whether it is a model, in memory or as this crate stores it. A pipe can be read only once,
    /// so it is not looked into.
    fn is_model(&self) -> bool {
        const START: &[u8; 20] = br#"{"format":"loftsman""#;
        match self {
            Self::Model(_) => true,
            Self::Bytes { bytes, .. } => bytes.starts_with(START),
            Self::File(path) if path.is_file() => {
                let mut start = [0; START.len()];
                let read =
                    std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start));
                read.is_ok() && start == *START
            }
            _ => false,
        }
    }
}

impl Recipe {
    pub(super) fn lofts_curves(&self) -> bool {
        self.input.iter().any(Input::is_model)
    }

    /// Lofts the curves of a model, and gives the surface in a model of the same unit.
    pub(super) fn loft_curves(
        &self,
        sections: &Model,
        tolerance: f64,
        report: &mut Report,
    ) -> Result<Model> {
        let mut options = self.fit_options(self.method.unwrap_or_default(), false)?;
        (options.tolerance, report.method) = (Some(tolerance), Some(options.method.name()));
        let mut fitted = self.loft_options()?.through_curves(&sections.curves, &options)?;
        // There are no points to miss.
        fitted.figures.retain(|(name, _)| *name != LARGEST_MISS);
        Ok(Model { units: sections.units, ..report.fitted(fitted, None).into() })
    }

    /// The curves of all inputs, stacked and placed, in a model with their unit. A single point
    /// among them is a tip.
    pub(super) fn read_curves(&self, report: &mut Report) -> Result<Model> {
        const FOR_POINTS: &[&str] = &[
            "layout", "columns", "grid", "spacing", "fill", "corners", "merge", "closed", "open",
            "closed_v",
        ];
        if let Some(name) = self.given(FOR_POINTS).next() {
            return Err(Error::usage(
                name,
                format!("`{name}` does not apply to a loft through curves; leave it out"),
            ));
        }
        let (mut all, mut units) = (Model::default(), None);
        for input in &self.input {
            let refuse = |message: &str| Err(Error::Input(message.into()).about(input.name()));
            match input {
                Input::Points(tip) if tip.bounds().diagonal() == 0.0 => {
                    all.curves.push(Curve::line(tip.points()[0], tip.points()[0]));
                }
                _ if input.is_model() => {
                    let model = Self::read_model(input, report)?;
                    if model.has_faces() {
                        return refuse(
                            "the model has a surface, and a section is a curve; give models of curves",
                        );
                    }
                    if *units.get_or_insert(model.units) != model.units {
                        return refuse(
                            "the curves have different units; give them all the same `units`",
                        );
                    }
                    all.curves.extend(model.curves);
                }
                _ => {
                    return refuse(
                        "some sections are curves and some are points; fit these too with `curve`, or give them all as points",
                    );
                }
            }
        }
        let is_flat = |curve: &Curve| curve.control_points().iter().all(|point| point.z == 0.0);
        if self.stack.is_none() && all.curves.len() > 1 && all.curves.iter().all(is_flat) {
            let message =
                "the curves all lie in the plane z = 0; space them with `stack = D`, or move them";
            return Err(Error::Input(message.into()));
        }
        for (curve, at) in all.curves.iter_mut().zip(0..) {
            *curve = curve.transformed(Transform::translation(self.lift(at)))?;
        }
        all.units = self.units.or(units).unwrap_or_default();
        self.place_model(all)
    }
}
