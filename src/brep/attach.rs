//! Finds the pcurves of a face that comes without them, from a file or from truck.

use super::face::flattened;
use super::{Coedge, Edge, Face, Shell, Side, Trim, gap, project};
use crate::data::{Bounds, Point};
use crate::nurbs::{Curve, Surface};

impl Face {
    /// The trim of a coedge in a shell of `bounds`; none if its edge is not on the surface.
    pub fn trim(&self, edges: &[Edge], coedge: Coedge, bounds: &Bounds) -> Option<Trim> {
        let (Coedge { edge, reversed }, surface) = (coedge, &*self.surface);
        let curve = &edges[edge].curve;
        if self.flat {
            return (surface.size() == [2, 2]).then(|| Trim {
                edge,
                reversed,
                pcurve: flattened(surface, curve),
            });
        }
        // Both sides of a seam fit the edge. The right one has the face on its left.
        let runs_right = |side: Side, pcurve: &Curve| {
            let [from, to] = pcurve.ends().map(|at| at[side.running()]);
            ((from > to) != reversed) == (side.runs_backwards() != self.flipped)
        };
        let on_a_side = |find: &dyn Fn(Side) -> Option<Curve>| {
            let found = Side::ALL.into_iter().filter_map(|side| Some((side, find(side)?)));
            found.min_by_key(|(side, pcurve)| !runs_right(*side, pcurve)).map(|(_, pcurve)| pcurve)
        };
        let (fit, reach) = (Shell::fit_for(bounds), Shell::widest_gap_for(bounds));
        let pcurve = on_a_side(&|side| even(surface, side, curve, 8.0 * fit))
            .or_else(|| {
                on_a_side(&|side| project::pcurve(surface, Some(side), curve, fit, reach / 2.0))
            })
            .or_else(|| project::pcurve(surface, None, curve, fit, reach))?;
        Some(Trim { edge, reversed, pcurve })
    }

    /// Makes each pcurve start exactly where the one before it ends, if the two ends are nearly the
    /// same parameters. Ends at a pole are not, and stay apart.
    pub fn tie_loops(&mut self) {
        // A share of the domain: far above what a gap comes to, and far below the side of a pole.
        // A wrong tie does no harm, since the gap is measured afterwards.
        const NEAR: f64 = 1e-3;
        let domain = self.surface.domain();
        for trims in self.loops.iter_mut().filter(|_| !self.flat) {
            for index in 0..trims.len() {
                let next = (index + 1) % trims.len();
                let (from, to) = (trims[index].ends()[1], trims[next].ends()[0]);
                let mut ends = [from, to];
                for (k, [low, high]) in domain.into_iter().enumerate() {
                    if (from[k] - to[k]).abs() <= NEAR * (high - low) {
                        let common = if to[k] == low || to[k] == high { to[k] } else { from[k] };
                        (ends[0][k], ends[1][k]) = (common, common);
                    }
                }
                set_end(&mut trims[index], 1, ends[0]);
                set_end(&mut trims[next], 0, ends[1]);
            }
        }
    }
}

fn set_end(trim: &mut Trim, end: usize, at: Point) {
    let points = &mut trim.pcurve.net.points;
    let index = if (end == 1) == trim.reversed { 0 } else { points.len() - 1 };
    points[index] = at;
}

/// The pcurve of an edge that runs evenly along the whole side, or along a part whose parameters it
/// has kept, to within `reach`.
fn even(surface: &Surface, side: Side, edge: &Curve, reach: f64) -> Option<Curve> {
    let ([low, high], own) = (surface.domain()[side.running()], edge.domain());
    let part = (low <= own[0] && own[1] <= high).then_some(own);
    let meets = |pcurve: &Curve| {
        let ends = pcurve.ends().map(|at| surface.point(at.x, at.y));
        (0..2).all(|end| (ends[end] - edge.ends()[end]).norm() <= reach)
            && gap::from_surface(surface, pcurve, edge) <= reach
    };
    let ranges = [[low, high], [high, low]].into_iter().chain(part);
    ranges.map(|range| side.pcurve(surface, range, own)).find(meets)
}
