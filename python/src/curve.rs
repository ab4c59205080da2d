//! A curve. It is a place in an outcome, so that handing one out copies nothing.

use crate::arrays::{Array, Numbers, copy, give, lend};
use crate::evaluate::{FEW, each};
use crate::model::{Outcome, recipe_with};
use crate::work::{attempt, compute};
use loftsman::{Point, Vector, mesh, pipeline};
use pyo3::prelude::*;
use std::ffi::OsString;
use std::sync::Arc;

#[derive(Clone)]
#[pyclass(frozen, module = "loftsman._core")]
pub struct Curve(pub Arc<pipeline::Outcome>, pub usize);

impl Curve {
    /// Another curve, under the same name and unit.
    fn like(&self, curve: loftsman::Curve) -> Self {
        Self(Outcome::part_of(&self.0, curve).0, 0)
    }

    fn own(&self) -> &loftsman::Curve {
        &self.0.model.curves[self.1]
    }

    /// Does work on the curve, and raises its error.
    fn attempt<T: Send + 'static, E: Into<loftsman::Error>>(
        &self,
        py: Python,
        work: impl FnOnce(&loftsman::Curve) -> Result<T, E> + Send + 'static,
    ) -> PyResult<T> {
        let curve = self.clone();
        attempt(py, move || work(curve.own()))
    }
}

#[pymethods]
impl Curve {
    #[staticmethod]
    fn from_knots(
        py: Python,
        knots: Numbers,
        points: Numbers,
        weights: Option<Numbers>,
    ) -> PyResult<Self> {
        let (knots, points, weights) =
            (copy(&knots)?, copy(&points)?, weights.as_ref().map(copy).transpose()?);
        attempt(py, || loftsman::Curve::from_knots(knots, points, weights))
            .map(|curve| Self(Outcome::of(curve).0, 0))
    }

    #[staticmethod]
    fn all(outcome: &Outcome) -> Vec<Self> {
        (0..outcome.0.model.curves.len()).map(|index| Self(Arc::clone(&outcome.0), index)).collect()
    }

    fn alone(&self) -> Outcome {
        Outcome::part_of(&self.0, self.own().clone())
    }

    fn degree(&self) -> usize {
        self.own().degree()
    }

    fn closed(&self) -> bool {
        self.own().is_closed()
    }

    fn knots<'py>(this: &Bound<'py, Self>) -> Array<'py> {
        lend(this, |curve| curve.own().knots())
    }

    fn control_points<'py>(this: &Bound<'py, Self>) -> Array<'py> {
        lend(this, |curve| curve.own().control_points())
    }

    /// Empty if the curve is not rational.
    fn weights<'py>(this: &Bound<'py, Self>) -> Array<'py> {
        lend(this, |curve| curve.own().weights().unwrap_or_default())
    }

    fn parameters<'py>(this: &Bound<'py, Self>) -> Array<'py> {
        lend(this, |curve| curve.own().parameters())
    }

    fn derivatives<'py>(&self, py: Python<'py>, at: Numbers, order: usize) -> PyResult<Array<'py>> {
        if order > 0 || at.as_slice()?.len() <= FEW {
            return each(py, self.clone(), &at, move |curve, t| curve.own().derivative(t, order));
        }
        let (curve, at) = (self.clone(), copy(&at)?);
        Ok(give(py, compute(py, move || curve.own().points_at(&at))?))
    }

    fn tangents<'py>(&self, py: Python<'py>, at: Numbers) -> PyResult<Array<'py>> {
        each(py, self.clone(), &at, |curve, t| {
            curve.own().tangent(t).unwrap_or(Vector::repeat(f64::NAN))
        })
    }

    fn curvatures<'py>(&self, py: Python<'py>, at: Numbers) -> PyResult<Array<'py>> {
        each(py, self.clone(), &at, |curve, t| curve.own().curvature(t).unwrap_or(f64::NAN))
    }

    fn length(&self, py: Python, start: f64, end: f64) -> PyResult<f64> {
        self.attempt(py, move |curve| curve.length_between(start, end))
    }

    fn parameters_at_lengths<'py>(
        &self,
        py: Python<'py>,
        lengths: Numbers,
    ) -> PyResult<Array<'py>> {
        let lengths = copy(&lengths)?;
        Ok(give(py, self.attempt(py, move |curve| curve.parameters_at_lengths(&lengths))?))
    }

    fn even_parameters<'py>(&self, py: Python<'py>, count: usize) -> PyResult<Array<'py>> {
        Ok(give(py, self.attempt(py, move |curve| curve.even_parameters(count))?))
    }

    /// For each target: x, y, z, the distance and the parameter.
    fn closest<'py>(&self, py: Python<'py>, targets: Numbers) -> PyResult<Array<'py>> {
        let targets: Vec<Point> = copy(&targets)?;
        let found = self.attempt(py, |curve| curve.closest_points(targets))?.into_iter();
        Ok(give(
            py,
            found
                .map(|at| [at.point.x, at.point.y, at.point.z, at.distance, at.parameter])
                .collect(),
        ))
    }

    fn polyline<'py>(
        &self,
        py: Python<'py>,
        options: Vec<(String, OsString)>,
    ) -> PyResult<Array<'py>> {
        let options = recipe_with(options)?.write_options().mesh;
        Ok(give(py, self.attempt(py, move |curve| mesh::polyline(curve, &options))?))
    }

    fn split(&self, py: Python, t: f64) -> PyResult<[Self; 2]> {
        Ok(self.attempt(py, move |curve| curve.split(t))?.map(|part| self.like(part)))
    }

    fn reversed(&self, py: Python) -> PyResult<Self> {
        let curve = self.clone();
        compute(py, move || curve.like(curve.own().reversed()))
    }

    fn to_cubics(&self, py: Python, tolerance: f64) -> PyResult<Self> {
        Ok(self.like(self.attempt(py, move |curve| curve.to_cubics(tolerance))?.shape))
    }

    fn with_knots(&self, py: Python, knots: Vec<f64>) -> PyResult<Self> {
        self.attempt(py, move |curve| curve.with_knots_inserted(&knots))
            .map(|curve| self.like(curve))
    }
}
