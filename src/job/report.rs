//! What a job found, as JSON and as the summary on the terminal.

use super::options::Output;
use super::run::Input;
use crate::data::{Note, Units, brief};
use crate::fit::Fitted;
use crate::model::{Approximation, Model};
use crate::nurbs::{Curve, Surface};
use crate::write::Written;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

#[derive(Default, Serialize)]
pub(super) struct Report {
    pub read: Vec<String>,
    pub method: Option<&'static str>,
    units: Units,
    shapes: Vec<Shape>,
    largest_miss: Option<f64>,
    pub conversion_bound: f64,
    figures: BTreeMap<&'static str, f64>,
    triangles: Option<usize>,
    segments: Option<usize>,
    mesh_bound: Option<f64>,
    files: Vec<String>,
    pub notes: Vec<Note>,
}

#[derive(Serialize)]
struct Shape {
    kind: &'static str,
    degree: Vec<usize>,
    rational: bool,
    closed: Vec<bool>,
    control_points: usize,
}

pub(super) fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

impl Report {
    /// Takes in what a fit has to say, and hands on its shape.
    pub fn fitted<T>(&mut self, fitted: Fitted<T>, miss: Option<f64>) -> T {
        self.largest_miss = self.largest_miss.into_iter().chain(miss).reduce(f64::max);
        self.conversion_bound = self.conversion_bound.max(fitted.conversion_bound);
        fitted
            .figures
            .into_iter()
            .for_each(|(name, value)| *self.figures.entry(name).or_default() += value);
        let new: Vec<Note> = fitted
            .notes
            .into_iter()
            .filter(|note| !self.notes.iter().rev().take(16).any(|known| known == note))
            .collect();
        self.notes.extend(new);
        fitted.shape
    }

    pub fn approximated<T>(&mut self, approximation: Approximation<T>) -> T {
        self.conversion_bound += approximation.bound;
        approximation.shape
    }

    pub fn describe(&mut self, model: &Model, _: &Input) {
        self.units = model.units;
        let curve = |c: &Curve| Shape {
            kind: "curve",
            degree: vec![c.degree()],
            rational: c.weights().is_some(),
            closed: vec![c.closed],
            control_points: c.control_points().len(),
        };
        let surface = |c: &Surface| Shape {
            kind: "surface",
            degree: c.degree().into(),
            rational: c.weights().is_some(),
            closed: c.closed.into(),
            control_points: c.control_points().len(),
        };
        self.shapes.extend(model.curves.iter().map(curve).chain(
            model.solids.iter().filter_map(|s| s.surface()).chain(&model.surfaces).map(surface),
        ));
    }

    pub fn wrote(&mut self, written: Written, output: &Output) {
        (self.triangles, self.segments, self.mesh_bound) =
            (written.triangles, written.segments, written.mesh_bound);
        self.notes.extend(written.notes);
        self.files = output.paths().map(|path| path.display().to_string()).collect();
    }

    pub fn warnings(&self) -> Vec<String> {
        self.notes.iter().filter(|note| note.is_warning()).map(Note::to_string).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |label: &str, text: &dyn fmt::Display| writeln!(out, "{label:<15}{text}");
        self.read.iter().try_for_each(|read| line("read", read))?;
        self.method.iter().try_for_each(|method| line("method", method))?;
        for shape in &self.shapes {
            line(
                shape.kind,
                &format!(
                    "degree {:?}, {}",
                    shape.degree,
                    counted(shape.control_points, "control point")
                ),
            )?;
        }
        self.largest_miss.iter().try_for_each(|&miss| line("largest miss", &brief(miss)))?;
        self.triangles.iter().try_for_each(|&count| line("mesh", &counted(count, "triangle")))?;
        self.notes
            .iter()
            .filter(|note| !note.is_warning())
            .try_for_each(|note| line("note", note))?;
        self.files.iter().try_for_each(|file| line("wrote", file))
    }
}
