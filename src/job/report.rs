//! What a job found, as JSON and as the summary on the terminal.

use super::measures::Measured;
use super::options::Output;
use super::run::Input;
use crate::data::{Note, Units, brief};
use crate::fit::Fitted;
use crate::model::{Approximation, Model};
use crate::write::Written;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// The most shapes, and input files, that the summary lists. The report has all.
const LISTED: usize = 8;

#[derive(Default, Serialize)]
pub(crate) struct Report {
    pub read: Vec<String>,
    pub method: Option<&'static str>,
    pub units: Units,
    pub shapes: Vec<Measured>,
    largest_miss: Option<f64>,
    pub conversion_bound: f64,
    figures: BTreeMap<&'static str, f64>,
    triangles: Option<usize>,
    segments: Option<usize>,
    mesh_bound: Option<f64>,
    files: Vec<String>,
    pub notes: Vec<Note>,
    /// What the scheme promises, for shapes that have no joint at which to measure it.
    #[serde(skip)]
    stated_continuity: Option<usize>,
}

pub(super) fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

impl Report {
    /// Takes in what a fit has to say, and hands on its shape. Of several patches, each figure is
    /// the greatest.
    pub fn fitted<T>(&mut self, fitted: Fitted<T>, miss: Option<f64>) -> T {
        self.largest_miss = self.largest_miss.into_iter().chain(miss).reduce(f64::max);
        self.conversion_bound = self.conversion_bound.max(fitted.conversion_bound);
        self.stated_continuity = Some(fitted.continuity);
        for (name, value) in fitted.figures {
            self.figures.entry(name).and_modify(|most| *most = most.max(value)).or_insert(value);
        }
        self.remark(fitted.notes);
        fitted.shape
    }

    /// Adds notes, but not those that the last few patches have made already.
    fn remark(&mut self, notes: Vec<Note>) {
        for note in notes {
            if !self.notes.iter().rev().take(16).any(|known| *known == note) {
                self.notes.push(note);
            }
        }
    }

    pub fn approximated<T>(&mut self, approximation: Approximation<T>) -> T {
        self.conversion_bound += approximation.bound;
        approximation.shape
    }

    /// Measures every shape of the model.
    pub fn describe(&mut self, model: &Model, input: &Input) {
        self.units = model.units;
        let points = if let Input::Points(points) = input { Some(points) } else { None };
        let mut shapes: Vec<Measured> =
            model.curves.iter().map(|curve| Measured::curve(curve, points)).collect();
        // Patches keep their order unless only some have become solids.
        let in_order = model.solids.is_empty() || model.surfaces.is_empty();
        let surfaces =
            model.solids.iter().filter_map(|solid| solid.surface()).chain(&model.surfaces);
        for (index, surface) in surfaces.enumerate() {
            let grid = if let Input::Grids(grids) = input {
                grids.get(index).filter(|_| in_order)
            } else {
                None
            };
            shapes.push(Measured::surface(surface, grid));
        }
        shapes.extend(model.solids.iter().map(Measured::solid));
        for shape in shapes {
            self.remark(shape.warnings().to_vec());
            self.shapes.push(shape);
        }
    }

    pub fn wrote(&mut self, written: Written, output: &Output) {
        (self.triangles, self.segments, self.mesh_bound) =
            (written.triangles, written.segments, written.mesh_bound);
        self.notes.extend(written.notes);
        self.reword();
        self.files = output.paths().map(|path| path.display().to_string()).collect();
    }

    pub fn reword(&mut self) {
        self.notes.iter_mut().for_each(|note| *note = note.reworded(super::wording::as_flags));
    }

    pub fn warnings(&self) -> Vec<String> {
        self.notes.iter().filter(|note| note.is_warning()).map(Note::to_string).collect()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = self.units.symbol();
        let mut lines: Vec<(&str, String)> =
            self.read.iter().take(LISTED).map(|read| ("read", read.clone())).collect();
        let more = |count: usize, what| {
            (count > LISTED).then(|| ("", format!("and {}", counted(count - LISTED, what))))
        };
        lines.extend(more(self.read.len(), "more file"));
        lines.extend(self.method.map(|method| ("method", method.into())));
        lines.extend(
            self.shapes
                .iter()
                .take(LISTED)
                .flat_map(|shape| shape.lines(unit, self.stated_continuity)),
        );
        lines.extend(more(self.shapes.len(), "more shape"));
        lines.extend(self.figures.iter().map(|(&name, &value)| (name, brief(value))));
        lines.extend(
            self.largest_miss.map(|miss| ("largest miss", format!("{} {unit}", brief(miss)))),
        );
        let bound = self.conversion_bound;
        lines.extend(
            (bound > 0.0).then(|| {
                ("conversion", format!("within {} {unit} of the true shape", brief(bound)))
            }),
        );
        let pieces = [
            self.triangles.map(|count| counted(count, "triangle")),
            self.segments.map(|count| counted(count, "segment")),
        ];
        let pieces = pieces.into_iter().flatten().collect::<Vec<_>>().join(" and ");
        lines.extend(
            self.mesh_bound
                .map(|bound| ("mesh", format!("{pieces}, proven within {} {unit}", brief(bound)))),
        );
        lines.extend(
            self.notes
                .iter()
                .filter(|note| !note.is_warning())
                .map(|note| ("note", note.to_string())),
        );
        lines.extend(self.files.iter().map(|file| ("wrote", file.clone())));
        lines.iter().try_for_each(|(label, text)| writeln!(out, "{label:<15} {text}"))
    }
}
