//! Why numbers do not make a point list or a grid.

use super::Column;

/// A fault in the points themselves. Indices count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum DataError {
    /// A coordinate is NaN, infinite or too large to compute with.
    #[error("point {} has the coordinate {value:e}; give finite numbers below 1e50", index + 1)]
    Coordinate { index: usize, value: f64 },
    /// There are fewer than two points.
    #[error("a curve needs at least 2 points, and there are {found}; add points")]
    TooFewPoints { found: usize },
    /// There are fewer than two rows or columns.
    #[error(
        "a surface needs at least 2 rows of 2 points, and there are {rows} of {columns}; add points, or fit a curve"
    )]
    GridTooSmall { rows: usize, columns: usize },
    /// The number of points is not the product of the grid's sides.
    #[error("{points} points do not fill {rows} rows of {columns}; check the size of the grid")]
    GridSize { rows: usize, columns: usize, points: usize },
    /// An axis of a height grid turns back or stands still.
    #[error("{axis} value {} ({value}) does not go on from the one before; {axis} must only rise or only fall", index + 1)]
    AxisOrder { axis: char, index: usize, value: f64 },
    /// A column does not have one value for each point.
    #[error("the {} column has {values} values for {points} points; give one for each", column.name())]
    ColumnLength { column: Column, values: usize, points: usize },
    /// A column holds a value that it cannot have.
    #[error("point {} has {} = {value}; give {allowed}", index + 1, column.name())]
    ColumnValue { column: Column, index: usize, value: f64, allowed: &'static str },
    /// A point has too few or too many coordinates, or not as many as those before it.
    #[error("point {} has {found} coordinates; give every point 2, or every point 3", index + 1)]
    Dimension { index: usize, found: usize },
    /// A row of a grid is not as long as the first.
    #[error("row {} has {found} points, and the first has {expected}; give rows of one length, or loft them", row + 1)]
    RowLength { row: usize, found: usize, expected: usize },
    /// A transform would leave no valid shape.
    #[error("the transform {why}")]
    Transform { why: &'static str },
}
