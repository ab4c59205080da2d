//! Python's arguments as a recipe, and its run.

use crate::arrays::{Numbers, copy};
use crate::errors::{UsageError, WORDING, raise};
use crate::model::Outcome;
use crate::work;
use loftsman::data::Column;
use loftsman::pipeline::{self, Command, Kind, Runner, Setting};
use loftsman::{Grid, Points};
use pyo3::prelude::*;
use std::ffi::OsString;
use std::path::PathBuf;

#[pyclass(frozen, module = "loftsman._core")]
pub struct Input(pipeline::Input);

#[pymethods]
impl Input {
    #[staticmethod]
    fn file(path: PathBuf) -> Self {
        Self(path.into())
    }

    #[staticmethod]
    fn contents(name: String, bytes: &[u8]) -> Self {
        Self(pipeline::Input::Bytes { name, bytes: bytes.into() })
    }

    /// A list of points, or with `rows` a grid. `values` are its named columns.
    #[staticmethod]
    fn points(
        numbers: Numbers,
        dimension: usize,
        rows: Option<usize>,
        values: Vec<(String, Numbers)>,
    ) -> PyResult<Self> {
        // The lock is kept for this one pass, so that the array stays as it is.
        let numbers = numbers.as_slice()?;
        let mut points =
            work::pool()?.install(|| Points::from_flat(numbers, dimension)).map_err(raise)?;
        for (name, values) in values {
            let unknown = || UsageError::new_err(format!("`values` has no column {name:?}"));
            let column = Column::named(&name).ok_or_else(unknown)?;
            points = points.with_column(column, copy(&values)?).map_err(raise)?;
        }
        Ok(Self(match rows {
            Some(rows) => Grid::from_points(rows, points).map_err(raise)?.into(),
            None => points.into(),
        }))
    }

    #[staticmethod]
    fn heights(values: Numbers, columns: usize) -> PyResult<Self> {
        Ok(Self(pipeline::Input::Heights { columns, values: values.as_slice()?.into() }))
    }

    /// The model of an outcome.
    #[staticmethod]
    fn model(py: Python, outcome: &Outcome) -> Self {
        py.detach(|| Self(outcome.0.model.clone().into()))
    }
}

/// Each option's name, whether it takes files, and the commands that take it.
#[pyfunction]
pub fn options() -> Vec<(&'static str, bool, Vec<&'static str>)> {
    let describe = |setting: &Setting| {
        let commands = setting.commands.iter().map(|command| command.name()).collect();
        (setting.name, matches!(setting.kind, Kind::Path | Kind::Paths), commands)
    };
    Setting::all().iter().map(describe).collect()
}

/// Runs a recipe. An exception gets the warnings that came before it, as `warnings`.
#[pyfunction]
pub fn run(
    py: Python,
    command: &str,
    inputs: Vec<PyRef<Input>>,
    options: Vec<(String, OsString)>,
    measure: bool,
    progress: Option<Bound<PyAny>>,
) -> PyResult<Outcome> {
    let command = Command::named(command).ok_or_else(|| UsageError::new_err("no such command"))?;
    let mut recipe = crate::model::recipe_with(options)?;
    (recipe.command, recipe.input) =
        (command, inputs.iter().map(|input| input.0.clone()).collect());
    let result = work::watch(py, progress.as_ref(), move |cancel, tell| {
        Runner::new()
            .worded(WORDING)
            .measuring(measure)
            .cancelled_by(cancel)
            .on_progress(tell)
            .run(&recipe)
    })?;
    result.map(|outcome| Outcome(outcome.into())).or_else(|failure| {
        let error = raise(failure.error);
        let warnings = Vec::from_iter(failure.warnings.iter().map(ToString::to_string));
        error.value(py).setattr("warnings", warnings)?;
        Err(error)
    })
}
