//! An ordered list of points: the input of a curve, or one section of a loft.

use super::coordinates::gather;
use super::{Bounds, Column, Columns, Coordinates, DataError, Point, Vector};
use crate::{buffer, parallel};

/// Two or more finite points in order, with any values that go with them.
#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    points: Vec<Point>,
    bounds: Bounds,
    planar: bool,
    sharp_seam: bool,
    columns: Columns,
}

impl Points {
    /// Points in space, as [`Point`]s or `[x, y, z]` arrays.
    pub fn new(points: impl IntoIterator<Item = impl Into<Point>>) -> Result<Self, DataError> {
        Self::from_vec(points.into_iter().map(Into::into).collect(), false)
    }

    /// Points in any form that has [`Coordinates`]. With two each, they are [planar](Self::planar).
    ///
    /// ```
    /// use loftsman::Points;
    ///
    /// let tuples = Points::of(&[(0.0, 0.0), (1.0, 2.0)])?;
    /// assert_eq!(tuples, Points::of([0.0, 0.0, 1.0, 2.0].chunks(2))?);
    /// # Ok::<(), loftsman::Error>(())
    /// ```
    pub fn of(points: impl IntoIterator<Item = impl Coordinates>) -> Result<Self, DataError> {
        gather(points).and_then(|(points, planar)| Self::from_vec(points, planar))
    }

    /// Points from a flat list with `dimension` numbers, 2 or 3, for each. A long list is copied on
    /// all threads.
    pub fn from_flat(numbers: &[f64], dimension: usize) -> Result<Self, DataError> {
        if !(2..=3).contains(&dimension) || !numbers.len().is_multiple_of(dimension) {
            let whole =
                numbers.len().checked_div(dimension).filter(|_| (2..=3).contains(&dimension));
            let found = whole.map_or(dimension, |whole| numbers.len() - whole * dimension);
            return Err(DataError::Dimension { index: whole.unwrap_or(0), found });
        }
        let mut points: Vec<Point> = buffer::zeroed(numbers.len() / dimension);
        parallel::chunks(&mut points, 1 << 17, |first, points| {
            let own = &numbers[first * dimension..][..points.len() * dimension];
            match dimension {
                3 => points.copy_from_slice(bytemuck::cast_slice(own)),
                _ => points
                    .iter_mut()
                    .zip(own.as_chunks().0)
                    .for_each(|(point, &[x, y])| *point = Point::new(x, y, 0.0)),
            }
        });
        Self::from_vec(points, dimension == 2)
    }

    /// Points in the plane z = 0.
    pub fn planar(points: impl IntoIterator<Item = [f64; 2]>) -> Result<Self, DataError> {
        Self::from_vec(points.into_iter().map(|[x, y]| Point::new(x, y, 0.0)).collect(), true)
    }

    /// Takes the vector as it is. `planar` says that the data has two coordinates, and z = 0.
    pub(crate) fn from_vec(points: Vec<Point>, planar: bool) -> Result<Self, DataError> {
        let bounds = Bounds::checked(&points)?;
        if points.len() < 2 {
            return Err(DataError::TooFewPoints { found: points.len() });
        }
        Ok(Self { points, bounds, planar, sharp_seam: false, columns: Columns::default() })
    }

    /// Adds a column, with one value for each point.
    pub fn with_column(mut self, column: Column, values: Vec<f64>) -> Result<Self, DataError> {
        self.columns.set(column, values, self.points.len())?;
        Ok(self)
    }

    /// Keeps the seam sharp, whatever its angle, if the list closes by itself: a trailing edge.
    pub(crate) fn with_sharp_seam(mut self) -> Self {
        self.sharp_seam = true;
        self
    }

    /// Multiplies each axis by its factor, then adds `offset`. Regions are scaled too.
    pub fn transformed(mut self, factors: Vector, offset: Vector) -> Result<Self, DataError> {
        for point in &mut self.points {
            point.coords = point.coords.component_mul(&factors) + offset;
        }
        self.bounds = Bounds::checked(&self.points)?;
        self.planar &= offset.z == 0.0;
        self.columns.scale(factors, self.planar);
        Ok(self)
    }

    /// The points, in order.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The values of a column, if it was given.
    pub fn column(&self, column: Column) -> Option<&[f64]> {
        self.columns.get(column)
    }

    /// The box around the points.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Whether the points were given with two coordinates.
    pub fn is_planar(&self) -> bool {
        self.planar
    }

    /// The same points, no longer taken as having two coordinates.
    pub(super) fn in_space(self) -> Self {
        Self { planar: false, ..self }
    }

    /// Other points, each of which takes the columns of the point whose index comes with it. They
    /// are two or more, and lie near these or their images.
    pub(crate) fn rearranged(&self, sources: impl Iterator<Item = (usize, Point)>) -> Self {
        let (indices, points): (Vec<usize>, Vec<Point>) = sources.unzip();
        Self {
            bounds: Bounds::of(&points),
            points,
            columns: self.columns.select(&indices),
            ..*self
        }
    }

    /// As [`Self::with_column`], for values that need no check.
    pub(crate) fn with_valid_column(mut self, column: Column, values: Vec<f64>) -> Self {
        self.columns.replace(column, values);
        self
    }

    pub(crate) fn has_sharp_seam(&self) -> bool {
        self.sharp_seam
    }

    pub(crate) fn named_columns(&self) -> &Columns {
        &self.columns
    }
}
