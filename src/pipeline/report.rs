//! What a run found, as JSON and as the summary on the terminal.

use super::input::Data;
use super::measures::{Measured, counted};
use crate::data::{Note, Units, brief};
use crate::fit::Fitted;
use crate::model::{Approximation, Model, Solid};
use crate::write::Written;
use serde::Serialize;
use std::collections::BTreeMap;
use std::fmt;

/// The most shapes, and input files, that the summary lists. The report has all.
const LISTED: usize = 8;

/// What a run read, made, measured and wrote. It displays as the command's summary.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// What each input held.
    pub read: Vec<String>,
    /// The scheme, if points were fitted.
    pub method: Option<&'static str>,
    /// The unit of all lengths.
    pub units: Units,
    /// The curves, then the surfaces, then the solids; empty if the run did not measure.
    pub shapes: Vec<Measured>,
    /// The greatest distance from an input point to the fitted shape, if it was measured.
    pub largest_miss: Option<f64>,
    /// A bound on the error of all approximations together. It is within the tolerance, unless a
    /// note says what else was changed.
    pub conversion_bound: f64,
    /// Whether that bound is only an estimate, as it is for a tube, a wall or a loft that was resampled.
    pub conversion_estimated: bool,
    /// Figures that only the scheme has, by name.
    pub figures: BTreeMap<&'static str, f64>,
    /// The number of triangles, if a file needed them.
    pub triangles: Option<usize>,
    /// The number of line segments that curves became, if a file needed them.
    pub segments: Option<usize>,
    /// The proven distance of those from the model.
    pub mesh_bound: Option<f64>,
    /// The files that were written.
    pub files: Vec<String>,
    /// Choices that were made, and warnings.
    pub notes: Vec<Note>,
    /// What the scheme promises, for shapes that have no joint at which to measure it.
    #[serde(skip)]
    stated_continuity: Option<usize>,
}

impl Report {
    /// The notes that are warnings.
    pub fn warnings(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(|note| note.is_warning())
    }

    /// The volume of all solids together, if there are any and each was measured.
    pub fn volume(&self) -> Option<f64> {
        let volumes = self.shapes.iter().filter_map(|shape| match shape {
            Measured::Solid { measures, .. } => Some(measures.volume),
            _ => None,
        });
        volumes.reduce(|a, b| Some(a? + b?))?
    }

    /// Records what an input held.
    pub(super) fn record(&mut self, name: Option<String>, description: String) {
        self.read.push(name.map_or_else(String::new, |name| name + ": ") + &description);
    }

    /// Takes in what a fit has to say, and hands on its shape. Of several patches, each figure is
    /// the greatest.
    pub(super) fn fitted<T>(&mut self, fitted: Fitted<T>, miss: Option<f64>) -> T {
        self.largest_miss = self.largest_miss.into_iter().chain(miss).reduce(f64::max);
        self.conversion_bound = self.conversion_bound.max(fitted.conversion_bound);
        self.conversion_estimated |= fitted.conversion_estimated;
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

    pub(super) fn approximated<T>(&mut self, approximation: Approximation<T>) -> T {
        self.conversion_bound += approximation.bound;
        approximation.shape
    }

    /// Measures every shape of the model.
    pub(super) fn describe(&mut self, model: &Model, data: &Data) {
        let points = if let Data::Points(points) = data { Some(&**points) } else { None };
        let mut shapes: Vec<Measured> =
            model.curves.iter().map(|curve| Measured::curve(curve, points)).collect();
        // Patches keep their order unless only some have become solids, or several solids share them.
        let is_single =
            |solid: &Solid| solid.recipe().is_some_and(|(patches, _)| patches.len() == 1);
        let in_order = model.solids.is_empty()
            || model.surfaces.is_empty()
                && (model.solids.len() == 1 || model.solids.iter().all(is_single));
        let surfaces =
            model.solids.iter().filter_map(Solid::recipe).flat_map(|(patches, _)| patches);
        let surfaces = surfaces.map(|patch| &**patch).chain(&model.surfaces);
        for (index, surface) in surfaces.enumerate() {
            let grid = if let Data::Grids(grids) = data {
                grids.get(index).filter(|_| in_order).map(|grid| &**grid)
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

    pub(super) fn wrote(&mut self, written: Written) {
        (self.triangles, self.segments, self.mesh_bound) =
            (written.triangles, written.segments, written.mesh_bound);
        self.notes.extend(written.notes);
    }

    pub(super) fn reword(&mut self, reword: impl Fn(&str) -> String) {
        self.notes.iter_mut().for_each(|note| *note = note.reworded(&reword));
        self.shapes.iter_mut().for_each(|shape| shape.reword(&reword));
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
        let how = if self.conversion_estimated { "estimated " } else { "" };
        lines.extend((bound > 0.0).then(|| {
            ("conversion", format!("{how}within {} {unit} of the true shape", brief(bound)))
        }));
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
