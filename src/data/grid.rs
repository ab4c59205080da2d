//! Rows of points of equal length: the input of a surface.

use super::coordinates::gather;
use super::{Bounds, Column, Coordinates, DataError, Point, Points, Vector};

/// At least two rows of at least two finite points. On a surface through them, u runs from row
/// to row and v along a row.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    rows: usize,
    points: Points,
}

impl Grid {
    /// A grid from its points, row after row.
    pub fn new(
        rows: usize,
        columns: usize,
        points: impl IntoIterator<Item = impl Into<Point>>,
    ) -> Result<Self, DataError> {
        let points: Vec<Point> = points.into_iter().map(Into::into).collect();
        check_size(rows, columns, points.len())?;
        Ok(Self { rows, points: Points::from_vec(points, false)? })
    }

    /// A grid from its rows, with points in any form that has [`Coordinates`].
    pub fn of(
        rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Coordinates>>,
    ) -> Result<Self, DataError> {
        let mut lengths = Vec::new();
        let (points, _) = gather(rows.into_iter().flat_map(|row| {
            let row = Vec::from_iter(row);
            lengths.push(row.len());
            row
        }))?;
        let expected = lengths.first().copied().unwrap_or(0);
        if let Some(row) = lengths.iter().position(|&length| length != expected) {
            return Err(DataError::RowLength { row, found: lengths[row], expected });
        }
        Self::new(lengths.len(), expected, points)
    }

    /// A grid from a list that holds its rows one after another. The list keeps its columns.
    pub fn from_points(rows: usize, points: Points) -> Result<Self, DataError> {
        let count = points.points().len();
        check_size(rows, count / rows.max(1), count)?;
        Ok(Self { rows, points: points.in_space() })
    }

    /// A height grid: `heights` has a row for each of `ys`, and in it a value for each of `xs`.
    pub fn from_heights(xs: &[f64], ys: &[f64], heights: &[f64]) -> Result<Self, DataError> {
        check_size(ys.len(), xs.len(), heights.len())?;
        for (axis, values) in [('x', xs), ('y', ys)] {
            if let Some(index) = first_turn(values) {
                return Err(DataError::AxisOrder { axis, index, value: values[index] });
            }
        }
        let mut points = crate::buffer::with_capacity(heights.len());
        for (&y, row) in ys.iter().zip(heights.chunks_exact(xs.len())) {
            points.extend(xs.iter().zip(row).map(|(&x, &z)| Point::new(x, y, z)));
        }
        Self::new(ys.len(), xs.len(), points)
    }

    /// Adds a column, with one value for each point, row after row.
    pub fn with_column(self, column: Column, values: Vec<f64>) -> Result<Self, DataError> {
        Ok(Self { points: self.points.with_column(column, values)?, ..self })
    }

    /// Multiplies each axis by its factor, then adds `offset`. Regions are scaled too.
    pub fn transformed(self, factors: Vector, offset: Vector) -> Result<Self, DataError> {
        Ok(Self { points: self.points.transformed(factors, offset)?, ..self })
    }

    /// The number of rows, and of points in a row.
    pub fn size(&self) -> [usize; 2] {
        [self.rows, self.points().len() / self.rows]
    }

    /// The points, row after row.
    pub fn points(&self) -> &[Point] {
        self.points.points()
    }

    /// The values of a named column, row after row, if it was given.
    pub fn column(&self, column: Column) -> Option<&[f64]> {
        self.points.column(column)
    }

    /// The box around the points.
    pub fn bounds(&self) -> Bounds {
        self.points.bounds()
    }

    /// One row as a list of its own, with its part of each column.
    pub(crate) fn row(&self, row: usize) -> Result<Points, DataError> {
        let range = row * self.size()[1]..(row + 1) * self.size()[1];
        let mut points = Points::from_vec(self.points()[range.clone()].to_vec(), false)?;
        for column in self.points.named_columns().present() {
            let values = self.column(column).unwrap_or_default();
            points = points.with_column(column, values[range.clone()].to_vec())?;
        }
        Ok(points)
    }

    /// All points as one list, with their columns.
    pub(crate) fn flat(&self) -> &Points {
        &self.points
    }
}

/// For rows of `columns` points whose x and y fill a lattice to within `noise`: the coordinate
/// (0 for x, 1 for y) that changes from row to row, and the one that changes along a row.
pub(crate) fn lattice_axes(points: &[Point], columns: usize, noise: f64) -> Option<[usize; 2]> {
    [[1, 0], [0, 1]].into_iter().find(|&[across, along]| {
        let on_lattice = |row: &[Point]| {
            row.iter().zip(&points[..columns]).all(|(point, top)| {
                (point[across] - row[0][across]).abs() <= noise
                    && (point[along] - top[along]).abs() <= noise
            })
        };
        let labels = |step: usize, count: usize, axis: usize| -> Vec<f64> {
            (0..count).map(|index| points[index * step][axis]).collect()
        };
        points.chunks_exact(columns).all(on_lattice)
            && first_turn(&labels(columns, points.len() / columns, across)).is_none()
            && first_turn(&labels(1, columns, along)).is_none()
    })
}

pub(crate) fn check_size(rows: usize, columns: usize, points: usize) -> Result<(), DataError> {
    if rows.checked_mul(columns) != Some(points) {
        Err(DataError::GridSize { rows, columns, points })
    } else if rows < 2 || columns < 2 {
        Err(DataError::GridTooSmall { rows, columns })
    } else {
        Ok(())
    }
}

/// The first of two or more values that breaks a strictly rising or strictly falling run.
fn first_turn(values: &[f64]) -> Option<usize> {
    let rising = values[1] > values[0];
    let goes_on = |pair: &[f64]| if rising { pair[1] > pair[0] } else { pair[1] < pair[0] };
    values.windows(2).position(|pair| !goes_on(pair)).map(|index| index + 1)
}
