//! Reads the input of a recipe, and scales and centres it.

use super::input::Input;
use super::measures::counted;
use super::recipe::Recipe;
use super::report::Report;
use crate::data::{Bounds, DataError, Grid, Note, Points, Transform, Vector, brief};
use crate::error::{Error, Result};
use crate::memory;
use crate::model::{Mirror, Model};
use crate::read::{self, ReadError, Reading, Source};
use std::path::Path;
use std::sync::Arc;

/// The options that say how to read a file.
const FOR_FILES: &[&str] = &["layout", "columns", "grid", "spacing", "fill"];

impl Input {
    /// The file, if the input is one.
    pub(super) fn source(&self) -> Option<Source> {
        match self {
            Self::File(path) => Some(Source::path(path)),
            Self::Bytes { name, bytes } => Some(Source::bytes(name, &**bytes)),
            _ => None,
        }
    }

    /// The error for data in memory that is not what the command wants.
    fn is_not(&self, wanted: &str) -> Error {
        let (found, commands) = match self {
            Self::Grid(_) => ("a grid", "`surface`"),
            Self::Heights { .. } => ("a matrix of heights", "`surface`"),
            Self::Model(_) => ("a model", "`convert`"),
            _ => ("a list of points", "`curve` or `loft`"),
        };
        Error::Input(format!("the input is {found}, not {wanted}; use {commands}"))
    }
}

impl Recipe {
    pub(super) fn read_points(&self, input: &Input, report: &mut Report) -> Result<Arc<Points>> {
        let points = match input {
            Input::Points(points) => {
                self.take(counted(points.points().len(), "point"), report)?;
                Arc::clone(points)
            }
            _ => self.read(input, "a list of points", read::points, report)?.into(),
        };
        Ok(self.place(vec![points], Points::bounds, Points::transformed)?.remove(0))
    }

    pub(super) fn read_grids(&self, input: &Input, report: &mut Report) -> Result<Vec<Arc<Grid>>> {
        let grids = match input {
            Input::Grid(grid) => {
                let [rows, columns] = grid.size();
                self.take(format!("{rows} rows of {columns} points"), report)?;
                vec![Arc::clone(grid)]
            }
            Input::Heights { columns, values } => {
                let reading = read::heights(*columns, values, &self.read_options())?;
                vec![Arc::new(record(input, reading, report))]
            }
            _ => {
                self.read(input, "a grid", read::grids, report)?.into_iter().map(Arc::new).collect()
            }
        };
        self.place(grids, Grid::bounds, Grid::transformed)
    }

    pub(super) fn read_sections(&self, report: &mut Report) -> Result<Vec<Points>> {
        let mut sections = Vec::new();
        for input in &self.input {
            match input {
                Input::Points(points) => {
                    self.take(counted(points.points().len(), "point"), report)?;
                    sections.push(Points::clone(points));
                }
                Input::Grid(grid) => {
                    let [rows, columns] = grid.size();
                    self.take(format!("{rows} sections of {columns} points"), report)?;
                    for row in 0..rows {
                        sections.push(grid.row(row)?);
                    }
                }
                _ => sections.extend(self.read(input, "a section", read::sections, report)?),
            }
        }
        let paths = Vec::from_iter(self.input.iter().filter_map(Input::path));
        report.notes.extend(shell_order_warning(&paths));
        if self.stack.is_none() && sections.len() > 1 && sections.iter().all(Points::is_planar) {
            let message = "the sections have no z, so they all lie in one plane; space them with `stack = D`, or give x y z";
            return Err(Error::Input(message.into()).about(self.input[0].name()));
        }
        let lift = |(section, at): (Points, u32)| {
            section.transformed(Vector::repeat(1.0), self.lift(at)).map(Arc::new)
        };
        let sections = sections.into_iter().zip(0..).map(lift).collect::<Result<_, _>>()?;
        let placed = self.place(sections, Points::bounds, Points::transformed)?;
        Ok(placed.into_iter().map(Arc::unwrap_or_clone).collect())
    }

    /// How far `stack` lifts a section before it is scaled. The step is a length in the scaled model.
    pub(super) fn lift(&self, section: u32) -> Vector {
        let step = self.stack.unwrap_or(0.0) / self.scale.map_or(1.0, |factors| factors.z);
        Vector::z() * (step * f64::from(section))
    }

    /// The models of all inputs as one. Of several, each solid takes the name of its model.
    pub(super) fn read_models(&self, report: &mut Report) -> Result<Model> {
        let mut all = Self::read_model(&self.input[0], report)?;
        if self.input.len() > 1 {
            name_solids(&mut all, &self.input[0]);
            all.name = Model::default().name;
        }
        for input in &self.input[1..] {
            let mut model = Self::read_model(input, report)?;
            if model.units != all.units {
                let (own, first) = (model.units.symbol(), all.units.symbol());
                let factor = brief(model.units.millimetres() / all.units.millimetres());
                let message = format!(
                    "the model is in {own}, and the first in {first}; convert it alone first, with `scale = {factor}` and `units = {first}`"
                );
                return Err(Error::Input(message).about(input.name()));
            }
            name_solids(&mut model, input);
            all.curves.append(&mut model.curves);
            all.surfaces.append(&mut model.surfaces);
            all.solids.append(&mut model.solids);
            all.shells.append(&mut model.shells);
        }
        all.units = self.units.unwrap_or(all.units);
        self.place_model(all)
    }

    pub(super) fn place_model(&self, mut all: Model) -> Result<Model> {
        if let Some((factors, offset)) = self.motion(all.bounds()) {
            let transform = Transform::scaling(factors).then(Transform::translation(offset));
            all = all.placed(&transform).map_err(|_| {
                Error::usage("scale", "`scale` takes the model beyond 1e50; give a smaller one")
            })?;
        }
        Ok(all)
    }

    pub(super) fn read_model(input: &Input, report: &mut Report) -> Result<Model> {
        let model = match input {
            Input::Model(model) => Model::clone(model),
            _ => {
                let (name, bytes) =
                    input.source().ok_or_else(|| input.is_not("a model"))?.load()?;
                // A number of 17 digits and its comma become 8 bytes, in lists that grow by doubling.
                memory::check(
                    bytes.len() as f64,
                    "opening the model",
                    "make it from fewer points",
                )?;
                Model::from_json(&read::decode(&name, bytes)?)
                    .map_err(|error| Error::from(error).at(name))?
            }
        };
        let counts = [
            (model.curves.len(), "curve"),
            (model.surfaces.len(), "surface"),
            (model.solids.len(), "solid"),
            (model.shells.len(), "shell"),
        ];
        let held: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|&(count, what)| counted(count, what))
            .collect();
        if held.is_empty() {
            let message = "the model is empty; write it again from its points";
            return Err(Error::Input(message.into()).about(input.name()));
        }
        report.record(input.name(), format!("a model of {}", held.join(", ")));
        Ok(model)
    }

    /// Reads a file, and records what it held.
    fn read<T>(
        &self,
        input: &Input,
        wanted: &str,
        read: fn(Source, &read::Options) -> Result<Reading<T>, ReadError>,
        report: &mut Report,
    ) -> Result<T> {
        let source = input.source().ok_or_else(|| input.is_not(wanted))?;
        Ok(record(input, read(source, &self.read_options())?, report))
    }

    fn read_options(&self) -> read::Options {
        read::Options {
            layout: self.layout,
            columns: self.columns.clone(),
            grid: self.grid,
            spacing: self.spacing,
            fill: self.fill,
        }
    }

    /// Records data that came in memory, and so needs no reading.
    fn take(&self, description: String, report: &mut Report) -> Result<()> {
        report.record(None, description);
        let has_files = self.input.iter().any(|input| input.name().is_some());
        match self.given(FOR_FILES).next().filter(|_| !has_files) {
            Some(name) => Err(Error::usage(
                name,
                format!("`{name}` does not apply to points in memory; leave it out"),
            )),
            None => Ok(()),
        }
    }

    /// The factors and the offset for data in `bounds`, unless it stays where it is.
    fn motion(&self, bounds: Bounds) -> Option<(Vector, Vector)> {
        let factors = self.scale.unwrap_or(Vector::repeat(1.0));
        let mut offset = if self.recenter {
            -bounds.center().coords.component_mul(&factors)
        } else {
            Vector::zeros()
        };
        // Halves are centred on their plane of symmetry already.
        self.mirror.and_then(Mirror::axis).into_iter().for_each(|axis| offset[axis] = 0.0);
        (self.scale.is_some() || self.recenter).then_some((factors, offset))
    }

    fn place<T: Clone>(
        &self,
        parts: Vec<Arc<T>>,
        bounds: fn(&T) -> Bounds,
        transform: fn(T, Vector, Vector) -> Result<T, DataError>,
    ) -> Result<Vec<Arc<T>>> {
        let Some((factors, offset)) =
            self.motion(Bounds::around(parts.iter().map(|part| bounds(part))))
        else {
            return Ok(parts);
        };
        let place = |part| Ok(transform(Arc::unwrap_or_clone(part), factors, offset)?.into());
        parts.into_iter().map(place).collect()
    }
}

fn record<T>(input: &Input, reading: Reading<T>, report: &mut Report) -> T {
    report.record(input.name(), reading.description);
    report.notes.extend(reading.notes);
    reading.data
}

/// Names the solids that have no name after their model, or else after its file.
fn name_solids(model: &mut Model, input: &Input) {
    let own = Some(model.name.clone()).filter(|name| *name != Model::default().name);
    let stem = || Some(input.path()?.file_stem()?.to_string_lossy().into_owned());
    let Some(name) = own.or_else(stem) else { return };
    let solids = std::mem::take(&mut model.solids);
    let several = solids.len() > 1;
    let named = solids.into_iter().zip(1..).map(|(solid, number)| match solid.name() {
        Some(_) => solid,
        None if several => solid.named(format!("{name} {number}")),
        None => solid.named(&name),
    });
    model.solids = named.collect();
}

/// Warns if numbered files come in the order of their spelling, as a shell's `*` gives them, and
/// that is not the order of their numbers.
fn shell_order_warning(paths: &[&Path]) -> Option<Note> {
    let numbers = |path: &&Path| -> Vec<f64> {
        let name = path.with_extension("").to_string_lossy().into_owned();
        name.split(|letter: char| !letter.is_ascii_digit() && letter != '.')
            .filter_map(|digits| digits.trim_matches('.').parse().ok())
            .collect()
    };
    let spelling = |path: &&Path| path.to_string_lossy().to_lowercase();
    // Some locales pass over punctuation when they sort.
    let letters =
        |path: &&Path| spelling(path).replace(|letter: char| !letter.is_alphanumeric(), "");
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
