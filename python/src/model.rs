//! What a run made, and its ways out: files, bytes and triangles.

use crate::arrays::{Array, give};
use crate::errors::{Error, WORDING, raise};
use crate::work;
use loftsman::pipeline::{self, Recipe};
use loftsman::write::{self, Format};
use loftsman::{Line, Model, Transform, Vector, nalgebra};
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

/// A recipe that has only these options.
pub fn recipe_with(options: Vec<(String, OsString)>) -> PyResult<Recipe> {
    let mut recipe = Recipe::default();
    for (name, value) in options {
        recipe.set(&name, value).map_err(raise)?;
    }
    Ok(recipe)
}

/// An affine map as the rows of its matrix, with the offset as the last column.
type Rows = [[f64; 4]; 3];

fn rows(transform: Transform) -> Rows {
    transform.to_matrix().fixed_rows::<3>(0).transpose().into()
}

#[pyfunction]
pub fn rotation(origin: [f64; 3], axis: [f64; 3], degrees: f64) -> Rows {
    rows(Transform::rotation(Line::new(origin, axis), degrees))
}

#[pyfunction]
pub fn mirror(origin: [f64; 3], normal: [f64; 3]) -> Rows {
    rows(Transform::mirror(origin, normal))
}

#[pyclass(frozen, module = "loftsman._core")]
pub struct Outcome(pub Arc<pipeline::Outcome>);

impl Outcome {
    /// A model that came from no run.
    pub fn of(model: impl Into<Model>) -> Self {
        let mut outcome = pipeline::Outcome::default();
        outcome.model = model.into();
        Self(outcome.into())
    }

    /// A model of one shape, with the name and the unit of `whole`.
    pub fn part_of(whole: &pipeline::Outcome, shape: impl Into<Model>) -> Self {
        let mut model = shape.into();
        (model.name, model.units) = (whole.model.name.clone(), whole.model.units);
        Self::of(model)
    }
}

/// The recipe's options for writing, with the input points if any format shows them.
fn write_options(
    outcome: &pipeline::Outcome,
    recipe: &Recipe,
    formats: &[Format],
) -> write::Options {
    let mut options = recipe.write_options();
    if formats.iter().any(|format| matches!(format, Format::Svg | Format::Html)) {
        options.marks = outcome.marks();
    }
    options
}

fn warnings(written: write::Written) -> Vec<String> {
    let warnings = written.notes.iter().filter(|note| note.is_warning());
    warnings.map(|note| WORDING.apply(&note.to_string())).collect()
}

#[pymethods]
impl Outcome {
    #[staticmethod]
    fn from_json(py: Python, stored: &[u8]) -> PyResult<Self> {
        let text = String::from_utf8_lossy(stored).into_owned();
        work::attempt(py, move || Model::from_json(&text)).map(Self::of)
    }

    fn summary(&self) -> String {
        self.0.to_string()
    }

    /// The report, or the comparison, as JSON.
    fn report(&self) -> PyResult<String> {
        let json = match &self.0.comparison {
            Some(comparison) => serde_json::to_string(comparison),
            None => serde_json::to_string(&self.0.report),
        };
        json.map_err(|error| Error::new_err(error.to_string()))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.report.warnings().map(ToString::to_string).collect()
    }

    fn volume(&self) -> Option<f64> {
        self.0.report.volume()
    }

    fn name(&self) -> &str {
        &self.0.model.name
    }

    fn units(&self) -> &str {
        self.0.model.units.symbol()
    }

    /// The numbers of curves, of surfaces that are in no solid, and of solids.
    fn counts(&self) -> (usize, usize, usize) {
        let model = &self.0.model;
        (model.curves.len(), model.surfaces.len(), model.solids.len())
    }

    /// A model of each solid alone.
    fn solids(&self) -> Vec<Self> {
        self.0.model.solids.iter().map(|solid| Self::part_of(&self.0, solid.clone())).collect()
    }

    fn transformed(&self, py: Python, rows: Rows) -> PyResult<Self> {
        let linear = nalgebra::Matrix3::from_fn(|row, column| rows[row][column]);
        let (own, transform) =
            (Arc::clone(&self.0), Transform::new(linear, Vector::from(rows.map(|row| row[3]))));
        work::attempt(py, move || own.model.transformed(transform)).map(Self::of)
    }

    /// Writes all files or none, and gives the warnings.
    fn save(
        &self,
        py: Python,
        paths: Vec<PathBuf>,
        options: Vec<(String, OsString)>,
    ) -> PyResult<Vec<String>> {
        let (own, recipe) = (Arc::clone(&self.0), recipe_with(options)?);
        let formats: Vec<Format> =
            paths.iter().map(Format::of).collect::<Result<_, _>>().map_err(raise)?;
        let save = move || write::save(&own.model, paths, &write_options(&own, &recipe, &formats));
        work::attempt(py, save).map(warnings)
    }

    /// The contents of a file with this extension, and the warnings.
    fn contents<'py>(
        &self,
        py: Python<'py>,
        extension: &str,
        options: Vec<(String, OsString)>,
    ) -> PyResult<(Bound<'py, PyBytes>, Vec<String>)> {
        let (own, recipe) = (Arc::clone(&self.0), recipe_with(options)?);
        let format = Format::of(format!("*.{extension}")).map_err(raise)?;
        let (bytes, written) = work::attempt(py, move || {
            let (mut bytes, options) = (Vec::new(), write_options(&own, &recipe, &[format]));
            write::to_writer(&own.model, format, &options, &mut bytes)
                .map(|written| (bytes, written))
        })?;
        let contents = PyBytes::new_with(py, bytes.len(), |room| {
            room.copy_from_slice(&bytes);
            Ok(())
        })?;
        Ok((contents, warnings(written)))
    }

    /// The vertices and the triangles of all surfaces and solids.
    fn mesh<'py>(
        &self,
        py: Python<'py>,
        options: Vec<(String, OsString)>,
    ) -> PyResult<(Array<'py>, Bound<'py, PyArray1<i64>>)> {
        let (own, options) = (Arc::clone(&self.0), recipe_with(options)?.write_options().mesh);
        let (vertices, corners) = work::attempt(py, move || {
            own.model.mesh(&options).map(|mesh| {
                let triangles =
                    Vec::from_iter(mesh.triangles().map(|corners| corners.map(|at| at as i64)));
                (mesh.positions().to_vec(), triangles.into_flattened())
            })
        })?;
        Ok((give(py, vertices), PyArray1::from_vec(py, corners)))
    }
}
