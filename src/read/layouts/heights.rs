//! Heights over a lattice, some of which may be missing.

use crate::data::{DataError, Grid, LARGEST_COORDINATE, Note, check_size};
use crate::read::error::{ErrorKind, ReadError, Result};
use crate::read::options::Flag;
use crate::read::{Fill, Layout, Options, Reading, fill, limits};

/// The working memory of a smooth fill, for each cell of the grid.
const FILL_BYTES: f64 = 64.0;

pub struct Heights {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// A row for each y; NaN where there is no data.
    pub values: Vec<f64>,
    /// The line of the first cell without data.
    pub first_hole: Option<usize>,
}

impl Heights {
    pub fn into_grid(mut self, fill: Option<Fill>, notes: &mut Vec<Note>) -> Result<Grid> {
        notes.extend(fill_holes(&mut self.values, self.xs.len(), fill, self.first_hole)?);
        Grid::from_heights(&self.xs, &self.ys, &self.values).map_err(grid_error)
    }
}

/// The grid of a matrix in memory, which has no labels.
pub fn bare_heights(columns: usize, values: &[f64], options: &Options) -> Result<Reading<Grid>> {
    options.forbid(&[Flag::Columns, Flag::Grid], "a height matrix")?;
    if options.layout.is_some_and(|layout| !matches!(layout, Layout::Matrix | Layout::BareMatrix)) {
        return Err(ErrorKind::Usage
            .because("this `layout` does not apply to a bare height matrix; leave it out"));
    }
    let (rows, [dx, dy]) = (values.len() / columns.max(1), options.spacing.unwrap_or([1.0; 2]));
    check_size(rows, columns, values.len()).map_err(grid_error)?;
    // Filling would spread a height that is no number over its neighbours.
    if let Some(index) = values.iter().position(|value| value.abs() > LARGEST_COORDINATE) {
        return Err(grid_error(DataError::Coordinate { index, value: values[index] }));
    }
    limits::points_in(&[rows, columns])?;
    let (xs, ys, mut notes) = (evenly(columns, dx), evenly(rows, dy), Vec::new());
    let heights = Heights { xs, ys, values: values.to_vec(), first_hole: None };
    let description = format!("height matrix, {rows} x {columns}, spacing {dx} by {dy}");
    Ok(Reading { data: heights.into_grid(options.fill, &mut notes)?, description, notes })
}

/// Fills the NaN among rows of `columns` heights, or says how many there are.
pub fn fill_holes(
    heights: &mut [f64],
    columns: usize,
    fill: Option<Fill>,
    first_hole: Option<usize>,
) -> Result<Option<Note>> {
    let (holes, cells) = (heights.iter().filter(|height| height.is_nan()).count(), heights.len());
    let how = match fill {
        _ if holes == 0 => return Ok(None),
        Some(Fill::Value(value)) => {
            heights.iter_mut().filter(|height| height.is_nan()).for_each(|height| *height = value);
            format!("with {value}")
        }
        Some(Fill::Smooth) if holes < cells => {
            limits::room(FILL_BYTES * cells as f64, "filling the holes smoothly")?;
            fill::smooth(heights, columns);
            "smoothly".to_owned()
        }
        _ => {
            let remedy =
                if holes < cells { "`fill = smooth`, or `fill = VALUE`" } else { "`fill = VALUE`" };
            let place = if first_hole.is_some() { ", the first on this line" } else { "" };
            let have = if holes == 1 { "has" } else { "have" };
            let message = format!(
                "{holes} of {cells} cells {have} no data (NODATA, NaN or empty){place}; pass \
                 {remedy} to give them a height"
            );
            return Err(ErrorKind::NoData.because(message).at(first_hole));
        }
    };
    Ok(Some(Note::info(format!("filled {holes} of {cells} cells, which had no data, {how}"))))
}

/// `count` positions from 0, `step` apart.
pub fn evenly(count: usize, step: f64) -> Vec<f64> {
    (0..count).map(|index| index as f64 * step).collect()
}

pub fn grid_error(error: DataError) -> ReadError {
    let kind = match error {
        DataError::GridTooSmall { .. } | DataError::TooFewPoints { .. } => ErrorKind::TooFew,
        DataError::GridSize { .. } => ErrorKind::Ragged,
        _ => ErrorKind::Value,
    };
    kind.because(error.to_string())
}
