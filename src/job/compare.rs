//! Fits one input by every scheme that applies, for a table and a preview side by side.

use super::Failure;
use super::inputs;
use super::measures::Measured;
use super::options::{FitOptions, MethodName, Output};
use super::report::Report;
use super::run::Outcome;
use super::wording::as_flags;
use crate::data::{Column, Grid, Points, brief};
use crate::fit::{self, FitError, Fitted};
use crate::model::Model;
use crate::read::Source;
use crate::write::{self, Files, Format, Panel};
use clap::ValueEnum;
use serde::Serialize;

use std::path::Path;
use std::time::{Duration, Instant};

enum Data {
    Points(Points),
    Grid(Grid),
}

#[derive(Serialize)]
struct Row {
    method: &'static str,
    largest_miss: f64,
    #[serde(flatten)]
    shape: Measured,
    #[serde(skip)]
    continuity: usize,
    /// Left out of the report, whose bytes must not change from run to run.
    #[serde(skip)]
    time: Duration,
    #[serde(skip)]
    model: Model,
}

pub(super) fn run(
    file: &Path,
    flags: &FitOptions,
    tolerance: Option<f64>,
    output: &Output,
    stage: &dyn Fn(usize),
    files: &mut Files,
) -> Result<Outcome, Failure> {
    if flags.fitting.method.is_some() {
        return Err(Failure::usage(
            "--method does not apply to compare, which runs every scheme; leave it out",
        ));
    }
    let mut report = Report::default();
    let data = Data::read(file, flags, &mut report)?;
    let list = match &data {
        Data::Points(points) => points,
        Data::Grid(grid) => grid.flat(),
    };
    let has_regions = flags.scheme.within.is_some()
        || [Column::Dx, Column::Dy, Column::Dz, Column::Radius]
            .iter()
            .any(|&column| list.column(column).is_some());
    let options = |name| {
        Ok::<_, Failure>(fit::Options {
            tolerance,
            ..flags.options_for(name, matches!(data, Data::Grid(_)))?
        })
    };

    stage(1);
    let (mut rows, mut skipped) = (Vec::new(), Vec::new());
    for &name in MethodName::value_variants() {
        match data.fit(&options(name)?) {
            Ok(mut row) => {
                row.model.units = flags.placing.units.unwrap_or_default();
                rows.push(row);
            }
            Err(error)
                if name == MethodName::Cubic || matches!(error, FitError::OutOfRange { .. }) =>
            {
                return Err(Failure::from(error).about(file));
            }
            Err(error) => {
                skipped.push(as_flags(&format!("{} is left out: {error}", name.spelling())))
            }
        }
    }

    stage(4);
    let shown = options(if has_regions { MethodName::Interprox } else { MethodName::Cubic })?;
    let height_axis = match &data {
        Data::Points(points) => inputs::curve_height_axis(points, &shown),
        Data::Grid(grid) => inputs::grid_height_axis(grid, &shown),
    };
    let panels: Vec<Panel> = rows.iter().map(Row::panel).collect();
    for path in &output.output {
        let (format, options) =
            (Format::of(path)?, output.write_options(inputs::marks([(list, height_axis)], &shown)));
        files.add(path, |out| write::panels(&panels, format, &options, out))?;
    }
    output.stage_report(&std::collections::BTreeMap::from([("schemes", &rows)]), files)?;

    report.reword();
    let mut summary = format!("{report}\n{}", table(&rows));
    let wrote = output.paths().map(|path| format!("wrote {}", path.display()));
    skipped.into_iter().chain(wrote).for_each(|line| summary += &format!("{line}\n"));
    let faults = rows.iter().flat_map(|row| {
        row.shape.warnings().iter().map(|note| as_flags(&format!("{}: {note}", row.method)))
    });
    Ok(Outcome { summary, warnings: report.warnings().into_iter().chain(faults).collect() })
}

impl Data {
    /// A grid if the file is one, and else a list of points.
    fn read(file: &Path, flags: &FitOptions, report: &mut Report) -> Result<Self, Failure> {
        let (name, bytes) = Source::path(file).load()?;
        let (source, reading, fitting) =
            (|| Source::bytes(name.clone(), bytes.clone()), &flags.reading, &flags.fitting);
        let as_grid = flags.grids(file, source(), report);
        let wants_grid = fitting.closed_u
            || fitting.closed_v
            || reading.grid.is_some()
            || reading.spacing.is_some()
            || reading.fill.is_some();
        match as_grid {
            Ok(mut grids) if grids.len() == 1 => Ok(Self::Grid(grids.remove(0))),
            Ok(grids) => Err(Failure::data(format!(
                "the file holds {} patches, and compare takes one; give it a file with one",
                grids.len()
            ))
            .about(file)),
            Err(failure) if wants_grid => Err(failure),
            Err(as_grid) => {
                flags.points(file, source(), report).map(Self::Points).map_err(|as_points| {
                    match as_grid.message == as_points.message {
                        true => as_points,
                        false => Failure {
                            message: format!(
                                "as a curve: {}\nas a grid: {}",
                                as_points.message, as_grid.message
                            ),
                            ..as_points
                        },
                    }
                })
            }
        }
    }

    fn fit(&self, options: &fit::Options) -> Result<Row, FitError> {
        fn row<T: Into<Model>>(
            fitted: Fitted<T>,
            time: Duration,
            largest_miss: f64,
            shape: Measured,
        ) -> Row {
            Row {
                method: "",
                largest_miss,
                shape,
                continuity: fitted.continuity,
                time,
                model: fitted.into(),
            }
        }
        let start = Instant::now();
        let row = match self {
            Self::Points(points) => {
                let (fitted, time) = (fit::curve(points, options)?, start.elapsed());
                let (miss, shape) =
                    (fitted.largest_miss(points), Measured::curve(&fitted.shape, Some(points)));
                row(fitted, time, miss, shape)
            }
            Self::Grid(grid) => {
                let (fitted, time) = (fit::surface(grid, options)?, start.elapsed());
                let (miss, shape) =
                    (fitted.largest_miss(grid), Measured::surface(&fitted.shape, Some(grid)));
                row(fitted, time, miss, shape)
            }
        };
        Ok(Row { method: options.method.name(), ..row })
    }
}

impl Row {
    fn panel(&self) -> Panel<'_> {
        let [degree, count, _, overshoot] = self.shape.cells();
        let caption = format!(
            "C{}, degree {degree}, {count} control points, overshoot {overshoot}",
            self.continuity
        );
        Panel { title: self.method.into(), caption, model: &self.model }
    }
}

fn table(rows: &[Row]) -> String {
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
    let cells = |row: &Row| {
        let [degree, count, energy, overshoot] = row.shape.cells();
        let time = format!("{:.3} ms", 1e3 * row.time.as_secs_f64());
        [
            row.method.into(),
            format!("C{}", row.continuity),
            degree,
            count,
            energy,
            overshoot,
            brief(row.largest_miss),
            time,
        ]
    };
    let lines: Vec<[String; 8]> = std::iter::once(header).chain(rows.iter().map(cells)).collect();
    let width = |column: usize| lines.iter().map(|line| line[column].len()).max().unwrap_or(0);
    let text = lines.iter().map(|line| {
        let others: String = (1..line.len())
            .map(|column| format!("  {:>1$}", line[column], width(column)))
            .collect();
        format!("{:1$}{others}\n", line[0], width(0))
    });
    text.collect()
}
