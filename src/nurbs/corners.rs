//! Where a curve or surface is really sharp, and its smooth parts.
//!
//! A knot that stands `degree` times allows a corner, but need not make one: a rational circle
//! has such knots. The control polygon tells, since its legs there are the tangents.

use super::{Curve, Direction, Knots, Surface};
use crate::data::Point;

/// The least turn that counts, in radians; CAD kernels take less as tangent.
const LEAST_TURN: f64 = 1e-6;

/// Whether the polygon `point(0 .. count)` turns at `index`; at 0, across its seam.
fn turns(count: usize, point: impl Fn(usize) -> Point, index: usize, noise: f64) -> bool {
    let at = point(index);
    let leg = |step: &dyn Fn(usize) -> usize| {
        (1..count).map(|k| point(step(k) % count) - at).find(|leg| leg.norm() > noise)
    };
    let (Some(back), Some(ahead)) = (leg(&|k| index + count - k), leg(&|k| index + k)) else {
        return false;
    };
    let uncertainty = noise / back.norm().min(ahead.norm());
    (back.normalize() + ahead.normalize()).norm() > LEAST_TURN + uncertainty
}

impl Knots {
    /// The joints at whose control point `is_sharp` holds.
    fn sharp_joints(&self, is_sharp: impl Fn(usize) -> bool) -> Vec<f64> {
        self.joints().filter(|&joint| is_sharp(self.span(joint) - self.degree)).collect()
    }

    /// The ranges into which ascending `cuts` part the domain.
    pub fn ranges(&self, cuts: &[f64]) -> Vec<[f64; 2]> {
        let [start, end] = self.domain();
        [&[start], cuts, &[end]].concat().windows(2).map(|pair| [pair[0], pair[1]]).collect()
    }
}

impl Curve {
    /// The inner parameters at which the tangent jumps.
    pub(crate) fn corners(&self) -> Vec<f64> {
        let (points, noise) =
            (&self.net.points, std::cell::LazyCell::new(|| self.bounds().round_off()));
        self.knots.sharp_joints(|index| turns(points.len(), |k| points[k], index, *noise))
    }

    /// Whether the tangent jumps across the seam of a closed curve.
    pub(crate) fn has_sharp_seam(&self) -> bool {
        let points = &self.net.points;
        self.closed && turns(points.len(), |k| points[k], 0, self.bounds().round_off())
    }

    /// The parts between corners.
    pub(crate) fn smooth_parts(&self) -> Vec<std::borrow::Cow<'_, Self>> {
        match &self.corners()[..] {
            [] => vec![std::borrow::Cow::Borrowed(self)],
            cuts => self
                .knots
                .ranges(cuts)
                .into_iter()
                .map(|range| std::borrow::Cow::Owned(self.between(range)))
                .collect(),
        }
    }
}

impl Surface {
    fn turns_across(&self, direction: Direction, index: usize, noise: f64) -> bool {
        let [rows, columns] = self.size();
        let (lines, count, line_step, step) = match direction {
            Direction::U => (columns, rows, 1, columns),
            Direction::V => (rows, columns, columns, 1),
        };
        (0..lines).any(|line| {
            turns(count, |k| self.net.points[line * line_step + k * step], index, noise)
        })
    }

    /// The inner parameters of `direction` across which the surface has a sharp edge.
    pub(crate) fn creases(&self, direction: Direction) -> Vec<f64> {
        let noise = std::cell::LazyCell::new(|| self.bounds().round_off());
        self.knots[direction as usize]
            .sharp_joints(|index| self.turns_across(direction, index, *noise))
    }

    /// Whether a closed direction has a sharp edge at its seam.
    pub(crate) fn has_sharp_seam(&self, direction: Direction) -> bool {
        self.closed[direction as usize]
            && self.turns_across(direction, 0, self.bounds().round_off())
    }

    /// The number of sharp edges across `direction`, a sharp seam included.
    pub(crate) fn crease_count(&self, direction: Direction) -> usize {
        self.creases(direction).len() + usize::from(self.has_sharp_seam(direction))
    }

    /// The parts into which ascending `cuts` in each direction divide the surface.
    pub(crate) fn cut(&self, cuts: &[Vec<f64>; 2]) -> Vec<Self> {
        let [across, along] = [0, 1].map(|k| self.knots[k].ranges(&cuts[k]));
        across.iter().flat_map(|&u| along.iter().map(move |&v| self.between([u, v]))).collect()
    }
}
