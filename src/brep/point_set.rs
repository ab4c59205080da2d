//! Numbers points so that near ones get the same number.

use crate::data::Point;
use std::collections::HashMap;

pub(crate) struct PointSet {
    pub points: Vec<Point>,
    reach: f64,
    /// The numbers in each cell of a grid that is much coarser than `reach`.
    cells: HashMap<[i64; 3], Vec<usize>>,
}

impl PointSet {
    /// Points within `reach`, which is above 0, are the same.
    pub fn new(reach: f64) -> Self {
        Self { points: Vec::new(), reach, cells: HashMap::new() }
    }

    /// The number of the point, which is the next one if it is new.
    pub fn number(&mut self, point: Point) -> usize {
        let cell = |offset: f64| {
            [point.x, point.y, point.z]
                .map(|at| ((at + offset) / (64.0 * self.reach)).floor() as i64)
        };
        let [low, high] = [cell(-self.reach), cell(self.reach)];
        let around = (low[0]..=high[0]).flat_map(|x| {
            (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z]))
        });
        let mut near = around.filter_map(|cell| self.cells.get(&cell)).flatten();
        if let Some(&found) = near.find(|&&at| (self.points[at] - point).norm() <= self.reach) {
            return found;
        }
        self.cells.entry(cell(0.0)).or_default().push(self.points.len());
        self.points.push(point);
        self.points.len() - 1
    }
}
