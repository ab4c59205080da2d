//! A surface. It is a place in an outcome, so that handing one out copies nothing.

use crate::arrays::{Array, Numbers, copy, give, lend};
use crate::curve::Curve;
use crate::evaluate::each;
use crate::model::Outcome;
use crate::work::{attempt, compute};
use loftsman::nurbs::Direction;
use loftsman::{Point, pipeline};
use pyo3::prelude::*;
use std::sync::Arc;

#[derive(Clone)]
#[pyclass(frozen, module = "loftsman._core")]
pub struct Surface(Arc<pipeline::Outcome>, Place);

/// Where a surface is in a model.
#[derive(Clone)]
enum Place {
    Loose(usize),
    OfSolid(Arc<loftsman::Surface>),
}

impl Surface {
    /// Another surface, under the same name and unit.
    fn like(&self, surface: loftsman::Surface) -> Self {
        Self(Outcome::part_of(&self.0, surface).0, Place::Loose(0))
    }

    fn own(&self) -> &loftsman::Surface {
        match &self.1 {
            Place::Loose(index) => &self.0.model.surfaces[*index],
            Place::OfSolid(surface) => surface,
        }
    }

    /// Does work on the surface, and raises its error.
    fn attempt<T: Send + 'static, E: Into<loftsman::Error>>(
        &self,
        py: Python,
        work: impl FnOnce(&loftsman::Surface) -> Result<T, E> + Send + 'static,
    ) -> PyResult<T> {
        let surface = self.clone();
        attempt(py, move || work(surface.own()))
    }
}

fn direction(is_v: bool) -> Direction {
    if is_v { Direction::V } else { Direction::U }
}

#[pymethods]
impl Surface {
    #[staticmethod]
    fn from_knots(
        py: Python,
        knots: [Numbers; 2],
        size: [usize; 2],
        points: Numbers,
        weights: Option<Numbers>,
    ) -> PyResult<Self> {
        let (knots, points, weights) = (
            [copy(&knots[0])?, copy(&knots[1])?],
            copy(&points)?,
            weights.as_ref().map(copy).transpose()?,
        );
        let surface =
            attempt(py, move || loftsman::Surface::from_knots(knots, size, points, weights))?;
        Ok(Self(Outcome::of(surface).0, Place::Loose(0)))
    }

    /// The surfaces that the solids were made from, and then the others.
    #[staticmethod]
    fn all(outcome: &Outcome) -> Vec<Self> {
        let model = &outcome.0.model;
        let sources =
            model.solids.iter().filter_map(|solid| solid.recipe()).flat_map(|(patches, _)| patches);
        let places =
            sources.cloned().map(Place::OfSolid).chain((0..model.surfaces.len()).map(Place::Loose));
        places.map(|place| Self(Arc::clone(&outcome.0), place)).collect()
    }

    fn alone(&self) -> Outcome {
        Outcome::part_of(&self.0, self.own().clone())
    }

    fn degree(&self) -> (usize, usize) {
        self.own().degree().into()
    }

    fn size(&self) -> (usize, usize) {
        self.own().size().into()
    }

    fn closed(&self) -> (bool, bool) {
        self.own().is_closed().into()
    }

    fn knots<'py>(this: &Bound<'py, Self>) -> (Array<'py>, Array<'py>) {
        [0, 1].map(|k| lend(this, |surface| surface.own().knots()[k])).into()
    }

    fn control_points<'py>(this: &Bound<'py, Self>) -> Array<'py> {
        lend(this, |surface| surface.own().control_points())
    }

    /// Empty if the surface is not rational.
    fn weights<'py>(this: &Bound<'py, Self>) -> Array<'py> {
        lend(this, |surface| surface.own().weights().unwrap_or_default())
    }

    fn parameters<'py>(this: &Bound<'py, Self>) -> (Array<'py>, Array<'py>) {
        [0, 1].map(|k| lend(this, |surface| surface.own().parameters()[k])).into()
    }

    fn derivatives<'py>(
        &self,
        py: Python<'py>,
        at: Numbers,
        orders: [usize; 2],
    ) -> PyResult<Array<'py>> {
        each(py, self.clone(), &at, move |surface, [u, v]: [f64; 2]| {
            surface.own().derivative(u, v, orders)
        })
    }

    fn grid<'py>(&self, py: Python<'py>, us: Numbers, vs: Numbers) -> PyResult<Array<'py>> {
        let (us, vs) = (copy(&us)?, copy(&vs)?);
        Ok(give(py, self.attempt(py, move |surface| surface.try_grid(&us, &vs))?))
    }

    fn normals<'py>(&self, py: Python<'py>, at: Numbers) -> PyResult<Array<'py>> {
        each(py, self.clone(), &at, |surface, [u, v]: [f64; 2]| surface.own().normal(u, v))
    }

    fn curvatures<'py>(&self, py: Python<'py>, at: Numbers) -> PyResult<Array<'py>> {
        each(py, self.clone(), &at, |surface, [u, v]: [f64; 2]| {
            surface.own().principal_curvatures(u, v).unwrap_or([f64::NAN; 2])
        })
    }

    fn heights<'py>(&self, py: Python<'py>, places: Numbers) -> PyResult<Array<'py>> {
        let (surface, places) = (self.clone(), copy(&places)?);
        let heights = compute(py, move || surface.own().heights_at(&places))?;
        Ok(give(py, heights.into_iter().map(|height| height.unwrap_or(f64::NAN)).collect()))
    }

    /// For each target: x, y, z, the distance, u and v.
    fn closest<'py>(&self, py: Python<'py>, targets: Numbers) -> PyResult<Array<'py>> {
        let targets: Vec<Point> = copy(&targets)?;
        let found = self.attempt(py, |surface| surface.closest_points(targets))?.into_iter();
        let rows = found.map(|at| {
            [at.point.x, at.point.y, at.point.z, at.distance, at.parameter[0], at.parameter[1]]
        });
        Ok(give(py, rows.collect()))
    }

    fn curve_at(&self, py: Python, is_v: bool, t: f64) -> PyResult<Curve> {
        let curve = self.attempt(py, move |surface| surface.try_curve_at(direction(is_v), t))?;
        Ok(Curve(Outcome::part_of(&self.0, curve).0, 0))
    }

    fn split(&self, py: Python, is_v: bool, t: f64) -> PyResult<[Self; 2]> {
        Ok(self
            .attempt(py, move |surface| surface.split(direction(is_v), t))?
            .map(|part| self.like(part)))
    }

    fn to_cubics(&self, py: Python, tolerance: f64) -> PyResult<Self> {
        Ok(self.like(self.attempt(py, move |surface| surface.to_cubics(tolerance))?.shape))
    }

    fn with_knots(&self, py: Python, is_v: bool, knots: Vec<f64>) -> PyResult<Self> {
        let refined =
            self.attempt(py, move |surface| surface.with_knots_inserted(direction(is_v), &knots))?;
        Ok(self.like(refined))
    }
}
