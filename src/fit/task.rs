//! What a scheme is handed: distinct points, with parameters, seam and corners settled.

use super::Ends;
use super::axis::Axis;
use super::fitted::Kept;
use crate::data::{Bounds, Columns, Note, Point, Vector};
use std::borrow::Cow;

/// A curve to fit. A closed one does not repeat its first point.
#[derive(Clone, Debug)]
pub(crate) struct CurveTask<'a> {
    pub points: Cow<'a, [Point]>,
    /// One value for each of `points`.
    pub columns: Cow<'a, Columns>,
    pub axis: Axis,
    pub ends: Ends,
    /// The derivative at the first and at the last point, where given.
    pub tangents: [Option<Vector>; 2],
    /// Whether the parameter is x (or -x), so that only heights are free.
    pub graph: bool,
    pub planar: bool,
    pub bounds: Bounds,
    pub tolerance: f64,
    pub kept: Kept,
    pub notes: Vec<Note>,
}

/// A surface to fit. A closed direction does not repeat its first row or column.
#[derive(Clone, Debug)]
pub(crate) struct SurfaceTask<'a> {
    /// Row after row.
    pub points: Cow<'a, [Point]>,
    /// One value for each of `points`.
    pub columns: Cow<'a, Columns>,
    pub axes: [Axis; 2],
    pub ends: Ends,
    /// Whether this is a height grid whose parameters follow x and y, so that only z is free.
    pub graph: bool,
    /// For each direction, whether its first and its last row (column) is a single point.
    pub poles: [[bool; 2]; 2],
    pub bounds: Bounds,
    pub tolerance: f64,
    /// The rows, and the columns, that are left.
    pub kept: [Kept; 2],
    /// The points that are left, counted row after row.
    pub kept_points: Kept,
    pub notes: Vec<Note>,
}

impl SurfaceTask<'_> {
    /// The number of rows, and of points in a row.
    pub fn size(&self) -> [usize; 2] {
        self.axes.each_ref().map(Axis::count)
    }

    /// The place in `points` of step `index` in `direction` (0 for u), on the given grid line.
    pub fn place(&self, direction: usize, line: usize, index: usize) -> usize {
        let columns = self.axes[1].count();
        if direction == 0 { index * columns + line } else { line * columns + index }
    }

    /// Whether this is a height grid whose ∂u × ∂v points down.
    pub(super) fn faces_down(&self) -> bool {
        let [across, along] = [0, 1].map(|k| self.points[self.place(k, 0, 1)] - self.points[0]);
        self.graph && across.cross(&along).z < 0.0
    }
}
