//! Points whose x and y fill a lattice, in any order.

use crate::data::{Bounds, Point};

/// Where each point lies in the lattice of all their distinct x and y.
pub struct Lattice {
    /// Rising.
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    /// The index of the point at each node, with a row for each y.
    pub nodes: Vec<Option<u32>>,
    /// Two points at one node.
    pub repeat: Option<[usize; 2]>,
}

impl Lattice {
    /// The lattice, if the points take up at least a quarter of its nodes and share its lines.
    pub fn of(points: &[Point]) -> Option<Self> {
        let bounds = Bounds::of(points);
        let (xs, x_slack) = lines(points, 0, &bounds);
        let (ys, y_slack) = lines(points, 1, &bounds);
        let count = xs.len().checked_mul(ys.len())?;
        let shared = [&xs, &ys].iter().all(|lines| (2..=points.len() / 2).contains(&lines.len()));
        if !shared || count > 4 * points.len() {
            return None;
        }
        let (mut nodes, mut repeat) = (vec![None; count], None);
        for (index, point) in points.iter().enumerate() {
            let column = xs.partition_point(|&x| x + x_slack < point.x);
            let row = ys.partition_point(|&y| y + y_slack < point.y);
            if let Some(earlier) = nodes.get_mut(row * xs.len() + column)?.replace(index as u32) {
                repeat.get_or_insert([earlier as usize, index]);
            }
        }
        Some(Self { xs, ys, nodes, repeat })
    }

    /// The lattice, if each of its nodes has exactly one point. Most other points fail at once.
    pub fn full(points: &[Point]) -> Option<Self> {
        let bounds = Bounds::of(points);
        let in_line = |axis: usize| {
            let slack = slack(&bounds, axis);
            points.iter().filter(|point| (point[axis] - points[0][axis]).abs() <= slack).count()
        };
        let likely = in_line(0).checked_mul(in_line(1)) == Some(points.len());
        likely.then(|| Self::of(points))?.filter(|it| it.repeat.is_none() && it.gaps() == 0)
    }

    /// The number of nodes without a point.
    pub fn gaps(&self) -> usize {
        self.nodes.iter().filter(|node| node.is_none()).count()
    }
}

/// How far values on one line of the lattice may differ: by the round-off of computing them.
fn slack(bounds: &Bounds, axis: usize) -> f64 {
    let largest = bounds.min[axis].abs().max(bounds.max[axis].abs());
    (1e-9 * (bounds.max[axis] - bounds.min[axis])).max(16.0 * f64::EPSILON * largest)
}

/// The distinct values of one coordinate, rising, and the slack within which they are alike.
fn lines(points: &[Point], axis: usize, bounds: &Bounds) -> (Vec<f64>, f64) {
    let slack = slack(bounds, axis);
    let mut values: Vec<f64> = points.iter().map(|point| point[axis]).collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup_by(|value, kept| *value <= *kept + slack);
    values.shrink_to_fit();
    (values, slack)
}
