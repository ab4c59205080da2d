//! Reads a job's input, and scales and centres it.

use super::Failure;
use super::options::{FitOptions, Placing};
use super::report::Report;
use crate::data::{Bounds, Column, DataError, Grid, Note, Points, Vector};
use crate::fit::{self, Method, Params, Region};
use crate::model::{Axis, Model, Shell};
use crate::read::{self, Source};
use crate::write::Marks;
use std::path::{Path, PathBuf};

impl Placing {
    /// The factors and the offset for data in `bounds`, unless it stays where it is.
    fn motion(&self, bounds: Bounds) -> Option<(Vector, Vector)> {
        let factors = self.scale.unwrap_or(Vector::repeat(1.0));
        let offset = if self.recenter {
            -bounds.center().coords.component_mul(&factors)
        } else {
            Vector::zeros()
        };
        (self.scale.is_some() || self.recenter).then_some((factors, offset))
    }

    fn place<T>(
        &self,
        parts: Vec<T>,
        bounds: fn(&T) -> Bounds,
        transform: fn(T, Vector, Vector) -> Result<T, DataError>,
    ) -> Result<Vec<T>, Failure> {
        match parts.iter().map(bounds).reduce(|a, b| a.union(&b)).and_then(|all| self.motion(all)) {
            Some((factors, offset)) => {
                parts.into_iter().map(|part| Ok(transform(part, factors, offset)?)).collect()
            }
            None => Ok(parts),
        }
    }

    pub fn model(&self, path: &Path, report: &mut Report) -> Result<Model, Failure> {
        let (name, bytes) = Source::path(path).load()?;
        let mut model = Model::from_json(&read::decode(&name, bytes)?)
            .map_err(|error| Failure::from(error).within(&name))?;
        let counts = [
            (model.curves.len(), "curve"),
            (model.surfaces.len(), "surface"),
            (model.solids.len(), "solid"),
            (model.shells.len(), "shell"),
        ];
        let held: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|&(count, what)| super::report::counted(count, what))
            .collect();
        if held.is_empty() {
            return Err(
                Failure::data("the model is empty; write it again from its points").within(&name)
            );
        }
        report.read.push(format!("{name}: a model of {}", held.join(", ")));
        if let Some((factors, offset)) = self.motion(model.bounds()) {
            model.transform(factors, offset);
            Bounds::checked(&[model.bounds().min, model.bounds().max]).map_err(|_| {
                Failure::usage("--scale takes the model beyond 1e50; give a smaller one")
            })?;
        }
        model.units = self.units.unwrap_or(model.units);
        Ok(model)
    }
}

/// The name of an input in messages.
pub(super) fn display(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

impl FitOptions {
    fn read_options(&self) -> read::Options {
        let flags = &self.reading;
        read::Options {
            layout: flags.layout,
            columns: flags.columns.clone(),
            grid: flags.grid,
            spacing: flags.spacing,
            fill: flags.fill,
        }
    }

    fn record<T>(path: &Path, reading: read::Reading<T>, report: &mut Report) -> T {
        report.read.push(format!("{}: {}", display(path), reading.description));
        report.notes.extend(reading.notes);
        reading.data
    }

    pub fn points(
        &self,
        path: &Path,
        source: Source,
        report: &mut Report,
    ) -> Result<Points, Failure> {
        let points = Self::record(path, read::points(source, &self.read_options())?, report);
        Ok(self.placing.place(vec![points], Points::bounds, Points::transformed)?.remove(0))
    }

    pub fn grids(
        &self,
        path: &Path,
        source: Source,
        report: &mut Report,
    ) -> Result<Vec<Grid>, Failure> {
        let grids = Self::record(path, read::grids(source, &self.read_options())?, report);
        self.placing.place(grids, Grid::bounds, Grid::transformed)
    }

    pub fn sections(
        &self,
        paths: &[PathBuf],
        stack: Option<f64>,
        report: &mut Report,
    ) -> Result<Vec<Points>, Failure> {
        let mut sections = Vec::new();
        for path in paths {
            sections.extend(Self::record(
                path,
                read::sections(path, &self.read_options())?,
                report,
            ));
        }
        report.notes.extend(shell_order_warning(paths));
        if stack.is_none() && sections.len() > 1 && sections.iter().all(Points::is_planar) {
            return Err(Failure::data("the sections have no z, so they all lie in one plane; space them with --stack D, or give x y z").within(display(&paths[0])));
        }
        // The step is a length in the scaled model.
        let step = stack.unwrap_or(0.0) / self.placing.scale.map_or(1.0, |factors| factors.z);
        let lift = |(section, at): (Points, u32)| {
            section.transformed(Vector::repeat(1.0), Vector::z() * (step * f64::from(at)))
        };
        let sections = sections.into_iter().zip(0..).map(lift).collect::<Result<_, _>>()?;
        self.placing.place(sections, Points::bounds, Points::transformed)
    }
}

/// Warns if numbered files come in the order of their spelling, as a shell's `*` gives them, and
/// that is not the order of their numbers.
fn shell_order_warning(paths: &[PathBuf]) -> Option<Note> {
    let numbers = |path: &PathBuf| -> Vec<f64> {
        let name = path.with_extension("").to_string_lossy().into_owned();
        name.split(|letter: char| !letter.is_ascii_digit() && letter != '.')
            .filter_map(|digits| digits.trim_matches('.').parse().ok())
            .collect()
    };
    let spelling = |path: &PathBuf| path.to_string_lossy().to_lowercase();
    // Some locales pass over punctuation when they sort.
    let letters =
        |path: &PathBuf| spelling(path).replace(|letter: char| !letter.is_alphanumeric(), "");
    let is_alphabetical = paths.is_sorted_by_key(spelling) || paths.is_sorted_by_key(letters);
    let pair = paths
        .windows(2)
        .find(|pair| !numbers(&pair[1]).is_empty() && numbers(&pair[0]) > numbers(&pair[1]));
    pair.filter(|_| is_alphabetical).map(|pair| {
        Note::warning(format!(
            "{} comes before {}: the files are in alphabetical order, not in the order of their numbers; list them in the order wanted",
            pair[0].display(),
            pair[1].display()
        ))
    })
}

/// The points for a preview, with the regions that interproximation gives them.
pub(super) fn marks<'a>(
    lists: impl IntoIterator<Item = (&'a Points, Option<usize>)>,
    options: &fit::Options,
) -> Marks {
    let mut marks = Marks::default();
    for (list, height_axis) in lists {
        marks.points.extend(list.points());
        marks.graph = height_axis == Some(1);
        let Method::Interprox(settings) = &options.method else { continue };
        let radii = list.column(Column::Radius);
        marks.round = height_axis.is_none()
            && settings.region.map_or(radii.is_some(), |region| region == Region::Ball);
        let half_width = |index: usize, axis: usize| {
            let column = list.column([Column::Dx, Column::Dy, Column::Dz][axis]).or(radii);
            let is_free = axis >= height_axis.unwrap_or(0) && (axis < 2 || !list.is_planar());
            if is_free {
                column.map_or(settings.within.unwrap_or_default()[axis], |values| values[index])
            } else {
                0.0
            }
        };
        marks.regions.extend(
            (0..list.points().len())
                .map(|index| Vector::from_fn(|axis, _| half_width(index, axis))),
        );
    }
    marks
}

/// The first coordinate that is a height: y for y(x).
pub(super) fn curve_height_axis(points: &Points, options: &fit::Options) -> Option<usize> {
    (options.params == Some(Params::X) && points.column(Column::T).is_none()).then_some(1)
}

/// The first coordinate that is a height: z for z(x, y).
pub(super) fn grid_height_axis(grid: &Grid, options: &fit::Options) -> Option<usize> {
    fit::followed_lattice(grid, options).map(|_| 2)
}

/// Makes the points on the axis of a revolution exact, so that interproximation leaves its poles
/// where they are.
pub(super) fn pinned_to_axis(
    mut points: Points,
    axis: Axis,
    options: &fit::Options,
) -> Result<Points, DataError> {
    let Marks { points: centres, mut regions, round, .. } =
        marks([(&points, curve_height_axis(&points, options))], options);
    let gap = Shell::gap_for(&points.bounds());
    let on_axis = regions
        .iter_mut()
        .zip(centres)
        .filter(|(_, centre)| (centre - axis.foot(*centre)).norm() <= gap);
    if on_axis.map(|(region, _)| *region = Vector::zeros()).count() > 0 {
        let columns =
            if round { &[Column::Radius][..] } else { &[Column::Dx, Column::Dy, Column::Dz] };
        for (k, &column) in columns
            .iter()
            .enumerate()
            .filter(|&(k, _)| regions.iter().any(|region| region[k] > 0.0))
        {
            points =
                points.with_column(column, regions.iter().map(|region| region[k]).collect())?;
        }
    }
    Ok(points)
}
