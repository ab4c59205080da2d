//! Fits one input by every scheme that applies, for a table and a preview side by side.

use super::input::{Data, Input};
use super::measures::Measured;
use super::recipe::Recipe;
use super::report::Report;
use super::values::MethodName;
use crate::data::{Column, Grid, Note, Points, brief};
use crate::error::{Error, Result};
use crate::fit::{self, FitError, Fitted};
use crate::model::Model;
use crate::write::{self, Files, Format, Panel};
use serde::Serialize;
use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// One input, fitted by every scheme that applies. It displays as a table.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The schemes that apply.
    pub schemes: Vec<Trial>,
    /// For each of the others, a sentence that says why it is left out.
    #[serde(skip)]
    pub left_out: Vec<String>,
}

/// What one scheme made of the input.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// The scheme.
    pub method: &'static str,
    /// The greatest distance from an input point to the shape.
    pub largest_miss: f64,
    /// The shape's form and measures.
    #[serde(flatten)]
    pub shape: Measured,
    #[serde(skip)]
    continuity: usize,
    /// The time of the fit. The JSON leaves it out, so that its bytes do not change from run to run.
    #[serde(skip)]
    pub time: Duration,
    /// The shape.
    #[serde(skip)]
    pub model: Model,
}

/// What is compared on.
pub(super) enum Subject {
    Points(Arc<Points>),
    Grid(Arc<Grid>),
}

impl Subject {
    /// A grid if the input is one, and else a list of points.
    pub fn read(recipe: &Recipe, report: &mut Report) -> Result<Self> {
        // Standard input can be read only once.
        let input = match recipe.input[0].source() {
            Some(source) => {
                source.load().map(|(name, bytes)| Input::Bytes { name, bytes: bytes.into() })?
            }
            None => recipe.input[0].clone(),
        };
        let wants_grid =
            recipe.given(&["closed_u", "closed_v", "grid", "spacing", "fill"]).count() > 0;
        let as_grid = match recipe.read_grids(&input, report) {
            Ok(mut grids) if grids.len() == 1 => return Ok(Self::Grid(grids.remove(0))),
            Ok(grids) => {
                let message = format!(
                    "the file holds {} patches, and compare takes one; give it a file with one",
                    grids.len()
                );
                return Err(Error::Input(message).about(input.name()));
            }
            Err(error) if wants_grid => return Err(error),
            Err(error) => error.to_string(),
        };
        recipe.read_points(&input, report).map(Self::Points).map_err(|as_points| {
            let both = format!("as a curve: {as_points}\nas a grid: {as_grid}");
            match as_points {
                _ if as_points.to_string() == as_grid => as_points,
                _ if as_points.is_usage() => Error::usage("input", both),
                _ => Error::Input(both),
            }
        })
    }

    fn data(&self) -> Data {
        match self {
            Self::Points(points) => Data::Points(Arc::clone(points)),
            Self::Grid(grid) => Data::Grids(vec![Arc::clone(grid)]),
        }
    }

    fn options(&self, recipe: &Recipe, name: MethodName) -> Result<fit::Options> {
        let options = recipe.fit_options(name, matches!(self, Self::Grid(_)))?;
        Ok(fit::Options { tolerance: recipe.tolerance, ..options })
    }

    /// Fits by every scheme. The faults of each shape become warnings of the report.
    pub fn compare(&self, recipe: &Recipe, report: &mut Report) -> Result<Comparison> {
        let mut comparison = Comparison::default();
        for name in MethodName::all() {
            recipe.check_room(&self.data(), name)?;
            match self.fit(&self.options(recipe, name)?) {
                Ok(mut trial) => {
                    trial.model.units = recipe.units.unwrap_or_default();
                    let named = |fault| Note::warning(format!("{}: {fault}", trial.method));
                    report.notes.extend(trial.shape.warnings().iter().map(named));
                    comparison.schemes.push(trial);
                }
                Err(error)
                    if name == MethodName::Cubic
                        || matches!(error, FitError::OutOfRange { .. }) =>
                {
                    return Err(Error::from(error).about(recipe.input[0].name()));
                }
                Err(error) => {
                    comparison.left_out.push(format!("{} is left out: {error}", name.name()))
                }
            }
        }
        Ok(comparison)
    }

    fn fit(&self, options: &fit::Options) -> Result<Trial, FitError> {
        fn trial<T: Into<Model>>(
            fitted: Fitted<T>,
            time: Duration,
            largest_miss: f64,
            shape: Measured,
        ) -> Trial {
            Trial {
                method: "",
                largest_miss,
                shape,
                continuity: fitted.continuity,
                time,
                model: fitted.into(),
            }
        }
        let start = Instant::now();
        let trial = match self {
            Self::Points(points) => {
                let (fitted, time) = (fit::curve(points, options)?, start.elapsed());
                let (miss, shape) =
                    (fitted.largest_miss(points), Measured::curve(&fitted.shape, Some(points)));
                trial(fitted, time, miss, shape)
            }
            Self::Grid(grid) => {
                let (fitted, time) = (fit::surface(grid, options)?, start.elapsed());
                let (miss, shape) =
                    (fitted.largest_miss(grid), Measured::surface(&fitted.shape, Some(grid)));
                trial(fitted, time, miss, shape)
            }
        };
        Ok(Trial { method: options.method.name(), ..trial })
    }

    /// Stages the previews, which show the schemes side by side.
    pub fn draw(&self, comparison: &Comparison, recipe: &Recipe, files: &mut Files) -> Result<()> {
        let list = match self {
            Self::Points(points) => points,
            Self::Grid(grid) => grid.flat(),
        };
        let has_regions = recipe.within.is_some()
            || [Column::Dx, Column::Dy, Column::Dz, Column::Radius]
                .iter()
                .any(|&column| list.column(column).is_some());
        let shown = if has_regions { MethodName::Interprox } else { MethodName::Cubic };
        let marks = self.data().marks(&self.options(recipe, shown)?);
        let options = write::Options { marks, ..recipe.write_options() };
        let panels: Vec<Panel> = comparison.schemes.iter().map(Trial::panel).collect();
        for path in &recipe.output {
            let format = Format::of(path)?;
            files.add(path, |out| write::panels(&panels, format, &options, out))?;
        }
        Ok(())
    }
}

impl Comparison {
    pub(super) fn reword(&mut self, reword: impl Fn(&str) -> String) {
        self.left_out.iter_mut().for_each(|why| *why = reword(why));
        self.schemes.iter_mut().for_each(|trial| trial.shape.reword(&reword));
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&table(&self.schemes))?;
        self.left_out.iter().try_for_each(|why| writeln!(out, "{why}"))
    }
}

impl Trial {
    fn panel(&self) -> Panel<'_> {
        let [degree, count, _, overshoot] = self.shape.cells();
        let caption = format!(
            "C{}, degree {degree}, {count} control points, overshoot {overshoot}",
            self.continuity
        );
        Panel { title: self.method.into(), caption, model: &self.model }
    }
}

fn table(trials: &[Trial]) -> String {
    let header = [
        "method",
        "continuity",
        "degree",
        "control points",
        "strain energy",
        "overshoot",
        "largest miss",
        "time",
    ]
    .map(String::from);
    let cells = |trial: &Trial| {
        let [degree, count, energy, overshoot] = trial.shape.cells();
        let time = format!("{:.3} ms", 1e3 * trial.time.as_secs_f64());
        [
            trial.method.into(),
            format!("C{}", trial.continuity),
            degree,
            count,
            energy,
            overshoot,
            brief(trial.largest_miss),
            time,
        ]
    };
    let lines: Vec<[String; 8]> = std::iter::once(header).chain(trials.iter().map(cells)).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    let text = lines.iter().map(|line| {
        let others: String = (1..line.len())
            .map(|column| format!("  {:>1$}", line[column], width(column)))
            .collect();
        format!("{:1$}{others}\n", line[0], width(0))
    });
    text.collect()
}
