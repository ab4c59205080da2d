//! The vertices along the edges of a shell, which all their faces share.

use crate::brep::{Shell, Trim};
use crate::data::Point;

/// Vertices of two faces that are this close, as a share of their edge, are one.
pub(super) const SAME: f64 = 1e-9;

/// A vertex of a face's outline.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    /// Its parameters on the face.
    pub at: Point,
    pub position: u32,
    /// The edge on which the outline goes on, and the range of it up to the next corner.
    pub segment: Option<(usize, [f64; 2])>,
}

/// For each edge, its vertices: their parameters, ascending, and their positions in the mesh.
pub(super) struct Stations(pub Vec<Vec<(f64, u32)>>);

impl Stations {
    /// Places the parameters that are `wanted` on each edge. `positions` starts as the shell's
    /// vertices. Two faces that mean the same point may be the shell's gap away from it each.
    pub fn new(shell: &Shell, wanted: &mut [Vec<f64>], positions: &mut Vec<Point>) -> Self {
        let mut stations = Vec::with_capacity(wanted.len());
        for (edge, wanted) in shell.edges.iter().zip(wanted) {
            let [start, end] = edge.curve.domain();
            let [first, last] = edge.ends.map(|end| end as u32);
            wanted.sort_by(f64::total_cmp);
            let mut along = vec![(start, first)];
            for (&t, point) in wanted.iter().zip(edge.curve.points_at(wanted)) {
                let is_new =
                    [along[along.len() - 1], (end, last)].iter().all(|&(other, position)| {
                        let apart = (t - other).abs() / (end - start);
                        apart > SAME
                            && (apart > 1e-4
                                || (point - positions[position as usize]).norm() > 2.0 * shell.gap)
                    });
                if is_new && start < t && t < end {
                    along.push((t, positions.len() as u32));
                    positions.push(point);
                }
            }
            along.push((end, last));
            stations.push(along);
        }
        Self(stations)
    }

    /// The ranges between the vertices of an edge.
    pub fn ranges(&self, edge: usize) -> impl DoubleEndedIterator<Item = [f64; 2]> {
        self.0[edge].windows(2).map(|pair| [pair[0].0, pair[1].0])
    }

    /// The position at which the loop leaves a trim.
    pub fn last_position(&self, trim: &Trim) -> u32 {
        let along = &self.0[trim.edge];
        along[if trim.reversed { 0 } else { along.len() - 1 }].1
    }

    /// The corners of a trim in the order of its loop, but for the last.
    pub fn corners(&self, trim: &Trim) -> Vec<Corner> {
        let corner = |pair: &[(f64, u32)]| {
            let (t, position) = pair[usize::from(trim.reversed)];
            let segment = Some((trim.edge, [pair[0].0, pair[1].0]));
            Corner { at: trim.pcurve.point(t), position, segment }
        };
        let mut corners: Vec<Corner> = self.0[trim.edge].windows(2).map(corner).collect();
        if trim.reversed {
            corners.reverse();
        }
        corners[0].at = trim.ends()[0];
        corners
    }
}
