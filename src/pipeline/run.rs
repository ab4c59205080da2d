//! Runs a recipe through its stages.

use super::compare::{Comparison, Subject};
use super::failure::Failure;
use super::fitting::Fitting;
use super::input::Data;
use super::marks::pinned_to_axis;
use super::recipe::Recipe;
use super::report::Report;
use super::values::Command;
use super::wording::Wording;
use crate::cancel::Cancel;
use crate::data::{Bounds, Note, Points};
use crate::error::{Error, Result};
use crate::fit;
use crate::model::Model;
use crate::write::{self, Files, Marks};
use std::fmt;

/// A stage of a run. They come in this order, and a run may skip some.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Reading and placing the input.
    Reading,
    /// Fitting or lofting.
    Fitting,
    /// Sweeping, converting to cubics, and closing solids.
    Shaping,
    /// Measuring the shapes.
    Inspecting,
    /// Meshing, and writing the files.
    Writing,
}

impl Stage {
    const NAMES: [&str; 5] = ["reading", "fitting", "shaping", "inspecting", "writing"];

    /// Its name, in lower case.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// The share of the stages that come before it, from 0 to below 1.
    pub fn fraction(self) -> f64 {
        f64::from(self as u8) / Self::NAMES.len() as f64
    }
}

/// What a run made. It displays as the command's summary.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The shapes; empty for a comparison, whose trials each have their own.
    pub model: Model,
    /// What was read, measured and written, with the notes and warnings.
    pub report: Report,
    /// The result of [`Command::Compare`].
    pub comparison: Option<Comparison>,
    data: Data,
    options: fit::Options,
}

impl Outcome {
    /// The input points and their regions, for [`write::Options::marks`].
    pub fn marks(&self) -> Marks {
        self.data.marks(&self.options)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(comparison) = &self.comparison else { return self.report.fmt(out) };
        let mut report = self.report.clone();
        let files = std::mem::take(&mut report.files);
        write!(out, "{report}\n{comparison}")?;
        files.iter().try_for_each(|file| writeln!(out, "wrote {file}"))
    }
}

impl Recipe {
    /// Makes the model, measures it, and writes any files. [`Runner`] has more ways to run.
    pub fn run(&self) -> Result<Outcome, Failure> {
        Runner::new().run(self)
    }
}

/// How to run recipes: who hears of progress, who may cancel, and how much is measured.
pub struct Runner<'a> {
    progress: Box<dyn FnMut(Stage) + 'a>,
    cancel: Cancel,
    wording: Wording,
    measures: bool,
}

impl Default for Runner<'_> {
    fn default() -> Self {
        Self {
            progress: Box::new(drop),
            cancel: Cancel::new(),
            wording: Wording::default(),
            measures: true,
        }
    }
}

impl<'a> Runner<'a> {
    /// A runner that measures, and tells no one of its progress.
    pub fn new() -> Self {
        Self::default()
    }

    /// Calls `listener` as each stage starts, on the thread that runs the recipe.
    pub fn on_progress(self, listener: impl FnMut(Stage) + 'a) -> Self {
        Self { progress: Box::new(listener), ..self }
    }

    /// Ends a run with [`Error::Cancelled`] soon after the signal is set. It then writes no file.
    pub fn cancelled_by(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Puts reports and failures into a front's own terms.
    pub fn worded(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Whether to measure the shapes, which can take longer than making them. A run that does not
    /// has no warnings of loops, cusps and folds. A recipe that writes a report always measures.
    pub fn measuring(self, measures: bool) -> Self {
        Self { measures, ..self }
    }

    /// Runs a recipe. If it fails, existing files stay as they were.
    pub fn run(&mut self, recipe: &Recipe) -> Result<Outcome, Failure> {
        let mut files = Files::default();
        let outcome = self.stage(recipe, true, &mut files)?;
        match files.commit() {
            Ok(()) => Ok(outcome),
            Err(error) => Err(self.failure(error.into(), &outcome.report)),
        }
    }

    /// As [`Self::run`], but leaves the files to be committed along with others.
    pub(crate) fn stage(
        &mut self,
        recipe: &Recipe,
        keeps_points: bool,
        files: &mut Files,
    ) -> Result<Outcome, Failure> {
        let mut outcome = Outcome::default();
        let filled =
            self.cancel.clone().run(|| self.fill(recipe, keeps_points, &mut outcome, files));
        match filled.map_err(Error::from).flatten().and_then(|()| Ok(self.cancel.check()?)) {
            Ok(()) => Ok(outcome),
            Err(error) => {
                outcome.report.reword(|text| self.wording.apply(text));
                Err(self.failure(error, &outcome.report))
            }
        }
    }

    fn failure(&self, error: Error, report: &Report) -> Failure {
        Failure { error, warnings: report.warnings().cloned().collect(), wording: self.wording }
    }

    /// Fills the outcome stage by stage, so that what was noted before an error is not lost.
    fn fill(
        &mut self,
        recipe: &Recipe,
        keeps_points: bool,
        outcome: &mut Outcome,
        files: &mut Files,
    ) -> Result<()> {
        recipe.check_outputs()?;
        recipe.check()?;
        self.enter(Stage::Reading)?;
        if recipe.command == Command::Compare {
            let subject = Subject::read(recipe, &mut outcome.report)?;
            self.enter(Stage::Fitting)?;
            let comparison = subject.compare(recipe, &mut outcome.report)?;
            self.enter(Stage::Writing)?;
            subject.draw(&comparison, recipe, files)?;
            outcome.comparison = Some(comparison);
        } else {
            self.make(recipe, outcome)?;
            self.enter(Stage::Writing)?;
            let marks = if recipe.has_preview() { outcome.marks() } else { Marks::default() };
            if !keeps_points {
                // The mesh may need the memory.
                outcome.data = Data::None;
            }
            recipe.check_room_to_write(&outcome.model)?;
            let options = write::Options { marks, ..recipe.write_options() };
            outcome.report.wrote(write::stage(&outcome.model, &recipe.output, &options, files)?);
        }
        let Outcome { report, comparison, .. } = outcome;
        report.files = recipe.written_paths().map(|path| path.display().to_string()).collect();
        report.reword(|text| self.wording.apply(text));
        match comparison {
            Some(comparison) => {
                comparison.reword(|text| self.wording.apply(text));
                recipe.stage_report(comparison, files)
            }
            None => recipe.stage_report(report, files),
        }
    }

    /// The stages from reading to inspecting.
    fn make(&mut self, recipe: &Recipe, outcome: &mut Outcome) -> Result<()> {
        let Outcome { model, report, data, options, .. } = outcome;
        let measures = self.measures || recipe.report.is_some();
        let share;
        if recipe.command == Command::Convert {
            *model = recipe.read_models(report)?;
            recipe.check_for_model(model)?;
            share = recipe.tolerance_share(&model.bounds());
        } else if recipe.command == Command::Loft && recipe.lofts_curves() {
            let sections = recipe.read_curves(report)?;
            share = recipe.tolerance_share(&sections.bounds());
            self.enter(Stage::Fitting)?;
            *model = recipe.loft_curves(&sections, share, report)?;
        } else {
            let on_grid = recipe.command == Command::Surface;
            *options = recipe.fit_options(recipe.method.unwrap_or_default(), on_grid)?;
            let bounds;
            (*data, bounds) = read_data(recipe, options, report)?;
            share = recipe.tolerance_share(&bounds);
            options.tolerance = Some(share);
            self.enter(Stage::Fitting)?;
            *model = Fitting { recipe, options, measures, report }.fit(data)?;
        }
        if let Some(name) = &recipe.name {
            model.name.clone_from(name);
        }
        report.units = model.units;

        self.enter(Stage::Shaping)?;
        if measures && recipe.sweeps() {
            // A fault of the profile is best told in the profile's own terms.
            report.describe(&Model { curves: model.curves.clone(), ..Model::default() }, data);
        }
        let is_merged = recipe.command == Command::Convert && recipe.input.len() > 1;
        let name = recipe.input[0].name().filter(|_| !is_merged);
        if let Err(error) = recipe.shape(model, share, report) {
            report.notes.extend(hint_at_chord(recipe, options, data, share));
            return Err(error.about(name));
        }
        self.enter(Stage::Inspecting)?;
        if measures {
            report.describe(model, data);
        }
        Ok(())
    }

    fn enter(&mut self, stage: Stage) -> Result<()> {
        (self.progress)(stage);
        Ok(self.cancel.check()?)
    }
}

/// Where long steps meet short ones, centripetal parameters tighten a bend. Says so if a wall or a
/// tube that was refused can be made with parameters by chord length.
fn hint_at_chord(recipe: &Recipe, options: &fit::Options, data: &Data, share: f64) -> Option<Note> {
    let needs_room = recipe.tube.is_some() || recipe.thicken.is_some();
    if !needs_room || options.params.is_some() || matches!(data, Data::None) {
        return None;
    }
    let options = &fit::Options { params: Some(fit::Params::Chord), ..options.clone() };
    let report = &mut Report::default();
    let mut model = Fitting { recipe, options, measures: false, report }.fit(data).ok()?;
    recipe.shape(&mut model, share, report).ok()?;
    Some(Note::warning(
        "the uneven steps of the points make a bend tighter than it need be; with `params = chord` this shape can be made",
    ))
}

/// The points to fit, and the box around them.
fn read_data(
    recipe: &Recipe,
    options: &fit::Options,
    report: &mut Report,
) -> Result<(Data, Bounds)> {
    Ok(match recipe.command {
        Command::Surface => {
            let grids = recipe.read_grids(&recipe.input[0], report)?;
            let bounds = Bounds::around(grids.iter().map(|grid| grid.bounds()));
            (Data::Grids(grids), bounds)
        }
        Command::Loft => {
            let sections = recipe.read_sections(report)?;
            let bounds = Bounds::around(sections.iter().map(Points::bounds));
            (Data::Sections(sections), bounds)
        }
        _ => {
            let mut points = recipe.read_points(&recipe.input[0], report)?;
            if let Some(turn) = recipe.revolve {
                points = pinned_to_axis(points, turn.axis, options);
            }
            let bounds = points.bounds();
            (Data::Points(points), bounds)
        }
    })
}
