//! Runs one command through its stages.

use super::inputs::{self, display};
use super::options::{Command, Finish, FitOptions, Output, Sweep};
use super::report::Report;
use super::{Failure, compare};
use crate::data::{Bounds, Grid, Points};
use crate::model::{self, Model};
use crate::write::{self, Files, Format, Marks};
use crate::{fit, mesh};
use std::io::Write;
use std::path::{Path, PathBuf};

/// The stages that a job reports, in order.
pub(crate) const STAGES: [&str; 5] = ["reading", "fitting", "shaping", "inspecting", "writing"];

/// What a job has to say.
pub(crate) struct Outcome {
    pub summary: String,
    pub warnings: Vec<String>,
}

/// Runs the command, leaving its files staged in `files`. `stage` hears the index of each stage
/// that starts. Without `summarise`, shapes are measured only for a report file.
pub(crate) fn run(
    command: &Command,
    summarise: bool,
    stage: &dyn Fn(usize),
    files: &mut Files,
) -> Result<Outcome, Failure> {
    let (output, inputs) = (command.output(), command.inputs());
    output.check(inputs)?;
    let mut run = Run {
        report: Report::default(),
        marks: Marks::default(),
        measures: summarise || output.report.is_some(),
        previews: output.has_preview(),
        stage,
    };
    stage(0);
    let none = Sweep::default();
    let (mut model, share, input, sweep, finish) = match command {
        Command::Compare { file, fit, tolerance, output } => {
            return compare::run(file, fit, *tolerance, output, stage, files);
        }
        Command::Curve { file, fit, sweep, finish } => run
            .curve(file, fit, sweep, finish)
            .map(|(model, share, input)| (model, share, input, sweep, finish))?,
        Command::Surface { file, fit, finish } => run
            .surface(file, fit, finish)
            .map(|(model, share, input)| (model, share, input, &none, finish))?,
        Command::Loft { files, stack, fit, finish } => run
            .loft(files, *stack, fit, finish)
            .map(|(model, share)| (model, share, Input::None, &none, finish))?,
        Command::Convert { file, placing, sweep, finish } => {
            let model = placing.model(file, &mut run.report)?;
            finish.check_for_model(sweep, &model)?;
            let share = finish.tolerance_share(sweep, &model.bounds());
            (model, share, Input::None, sweep, finish)
        }
    };
    let Run { mut report, marks, measures, .. } = run;
    model.name = finish.name.clone().unwrap_or(model.name);
    stage(2);
    if measures && sweep.is_given() {
        // A fault of the profile is best told in the profile's own terms.
        report
            .describe(&Model { surfaces: Vec::new(), solids: Vec::new(), ..model.clone() }, &input);
    }
    finish
        .shape(&mut model, sweep, share, &mut report)
        .map_err(|failure| failure.about(&inputs[0]))?;
    stage(3);
    if measures {
        report.describe(&model, &input);
    }
    drop(input);
    stage(4);
    let options = write::Options { ascii: finish.ascii, ..output.write_options(marks) };
    report.wrote(write::stage(&model, &output.output, &options, files)?, output);
    output.stage_report(&report, files)?;
    Ok(Outcome { summary: report.to_string(), warnings: report.warnings() })
}

/// The points that a model was fitted to, by which its faults are located.
pub(crate) enum Input {
    None,
    Points(Points),
    Grids(Vec<Grid>),
}

struct Run<'a> {
    report: Report,
    marks: Marks,
    measures: bool,
    previews: bool,
    stage: &'a dyn Fn(usize),
}

impl Failure {
    /// Names the input, if its data is at fault.
    pub(super) fn about(self, input: &Path) -> Self {
        if self.is_usage { self } else { self.within(display(input)) }
    }
}

impl Run<'_> {
    /// Gives the fit its share of the tolerance, and starts an empty model.
    fn start(&mut self, options: &mut fit::Options, flags: &FitOptions, share: f64) -> Model {
        (self.stage)(1);
        options.tolerance = Some(share);
        self.report.method = Some(options.method.name());
        Model { units: flags.placing.units.unwrap_or_default(), ..Model::default() }
    }

    fn curve(
        &mut self,
        file: &Path,
        flags: &FitOptions,
        sweep: &Sweep,
        finish: &Finish,
    ) -> Result<(Model, f64, Input), Failure> {
        finish.check_for_curve(sweep)?;
        let mut options = flags.options(false)?;
        let mut points = flags.points(file, file.into(), &mut self.report)?;
        if let Some((axis, _)) = sweep.revolve {
            points = inputs::pinned_to_axis(points, axis, &options)?;
        }
        let share = finish.tolerance_share(sweep, &points.bounds());
        let mut model = self.start(&mut options, flags, share);
        let fitted =
            fit::curve(&points, &options).map_err(|error| Failure::from(error).about(file))?;
        let miss = self.measures.then(|| fitted.largest_miss(&points));
        model.curves.push(self.report.fitted(fitted, miss));
        if self.previews {
            self.marks =
                inputs::marks([(&points, inputs::curve_height_axis(&points, &options))], &options);
        }
        Ok((model, share, Input::Points(points)))
    }

    fn surface(
        &mut self,
        file: &Path,
        flags: &FitOptions,
        finish: &Finish,
    ) -> Result<(Model, f64, Input), Failure> {
        let mut options = flags.options(true)?;
        let grids = flags.grids(file, file.into(), &mut self.report)?;
        let share = finish
            .tolerance_share(&Sweep::default(), &Bounds::around(grids.iter().map(Grid::bounds)));
        let mut model = self.start(&mut options, flags, share);
        for (index, grid) in grids.iter().enumerate() {
            let fitted = fit::surface(grid, &options).map_err(|error| {
                let failure = Failure::from(error);
                if grids.len() > 1 && !failure.is_usage {
                    failure.within(format!("patch {}", index + 1))
                } else {
                    failure
                }
                .about(file)
            })?;
            let miss = self.measures.then(|| fitted.largest_miss(grid));
            model.surfaces.push(self.report.fitted(fitted, miss));
        }
        if self.previews {
            self.marks = inputs::marks(
                grids.iter().map(|grid| (grid.flat(), inputs::grid_height_axis(grid, &options))),
                &options,
            );
        }
        Ok((model, share, Input::Grids(grids)))
    }

    fn loft(
        &mut self,
        files: &[PathBuf],
        stack: Option<f64>,
        flags: &FitOptions,
        finish: &Finish,
    ) -> Result<(Model, f64), Failure> {
        let mut options = flags.options(false)?;
        let sections = flags.sections(files, stack, &mut self.report)?;
        let share = finish.tolerance_share(
            &Sweep::default(),
            &Bounds::around(sections.iter().map(Points::bounds)),
        );
        let mut model = self.start(&mut options, flags, share);
        let mut fitted = model::loft(&sections, &options).map_err(|error| {
            let file = match &error {
                model::ModelError::Section { index, .. }
                | model::ModelError::PointSection { index }
                    if files.len() == sections.len() =>
                {
                    &files[*index]
                }
                _ => &files[0],
            };
            Failure::from(error).about(file)
        })?;
        let miss = fitted
            .figures
            .extract_if(.., |(name, _)| *name == model::LARGEST_MISS)
            .map(|(_, miss)| miss)
            .next();
        model.surfaces.push(self.report.fitted(fitted, miss));
        if self.previews {
            self.marks = inputs::marks(sections.iter().map(|section| (section, None)), &options);
        }
        Ok((model, share))
    }
}

/// One spelling for each file, whether or not it exists yet.
pub(super) fn identity(path: &Path) -> PathBuf {
    let by_folder =
        || Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.into())
}

impl Output {
    /// Refuses, before any work, outputs that have no format or that would overwrite each other
    /// or an input.
    fn check(&self, inputs: &[PathBuf]) -> Result<(), Failure> {
        self.output.iter().try_for_each(|path| Format::of(path).map(drop))?;
        let inputs: Vec<PathBuf> = inputs.iter().map(|input| identity(input)).collect();
        if let Some(path) = self.paths().find(|path| inputs.contains(&identity(path))) {
            return Err(Failure::usage(format!(
                "{} is the input, and would be overwritten; give the output another name",
                path.display()
            )));
        }
        match self
            .report
            .as_ref()
            .filter(|report| self.output.iter().any(|path| identity(path) == identity(report)))
        {
            Some(path) => Err(Failure::usage(format!(
                "{} is given for both --report and -o; give one another name",
                path.display()
            ))),
            None => Ok(()),
        }
    }

    fn has_preview(&self) -> bool {
        self.output.iter().any(|path| matches!(Format::of(path), Ok(Format::Svg | Format::Html)))
    }

    pub(super) fn write_options(&self, marks: Marks) -> write::Options {
        let usual = mesh::Options::default();
        let mesh = mesh::Options {
            tolerance: self.mesh_tolerance,
            max_triangles: self.max_triangles.unwrap_or(usual.max_triangles),
            ..usual
        };
        write::Options { mesh, ascii: false, marks, control_net: self.control_net, comb: self.comb }
    }

    pub(super) fn stage_report(
        &self,
        report: &impl serde::Serialize,
        files: &mut Files,
    ) -> Result<(), Failure> {
        let Some(path) = &self.report else { return Ok(()) };
        Ok(files.add(path, |out| {
            serde_json::to_writer_pretty(&mut *out, report).map_err(std::io::Error::from)?;
            Ok(writeln!(out)?)
        })?)
    }
}
