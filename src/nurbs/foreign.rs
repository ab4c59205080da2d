//! Splines as other libraries hold them, brought to this crate's form without a change of shape.
//!
//! Their knots may be unclamped, as those of a periodic spline are; the domain is then the range
//! on which the basis sums to one. Two splines may be joined by a knot that stands degree + 1
//! times, which is mended if the control points on its two sides are the same.

use super::{Curve, Direction, Knots, Net, NurbsError, Surface};
use crate::data::{Bounds, Point};
use crate::linalg::Banded;

impl Curve {
    /// A curve on any knots: clamped, unclamped or periodic. Their number gives the degree. The
    /// points are not multiplied by the weights. If its ends meet but for round-off, it is closed.
    ///
    /// ```
    /// use loftsman::{Curve, Point};
    ///
    /// let corners = [[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]];
    /// let wrapped = corners.iter().cycle().take(6).map(|&[x, y]| Point::new(x, y, 0.0));
    /// let ring = Curve::from_knots((0..9).map(f64::from).collect(), wrapped.collect(), None)?;
    /// assert_eq!((ring.degree(), ring.domain(), ring.is_closed()), (2, [2.0, 6.0], true));
    /// # Ok::<(), loftsman::Error>(())
    /// ```
    pub fn from_knots(
        knots: Vec<f64>,
        points: Vec<Point>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, NurbsError> {
        let mut net = Net { points, weights };
        net.check()?;
        let noise = Bounds::of(&net.points).round_off();
        let (knots, map) = clamp(knots, net.points.len(), |a, b| is_same(&net, a, b, noise))?;
        if let Some(map) = map {
            net = net.mapped(&map);
        }
        let last = net.points.len() - 1;
        if last > 1 && (net.points[last] - net.points[0]).norm() <= noise {
            net.points[last] = net.points[0];
        }
        Ok(Self::from_parts(knots, net))
    }
}

impl Surface {
    /// A surface on any knots, as [`Curve::from_knots`]. It has `size[0]` rows of `size[1]`
    /// points, given row after row. Seams and poles that are open by round-off alone are shut.
    pub fn from_knots(
        [u_knots, v_knots]: [Vec<f64>; 2],
        [rows, columns]: [usize; 2],
        points: Vec<Point>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, NurbsError> {
        let (found, expected) = (points.len(), rows.saturating_mul(columns));
        if found != expected {
            return Err(NurbsError::Count { what: "control points", found, expected });
        }
        let mut net = Net { points, weights };
        net.check()?;
        let noise = Bounds::of(&net.points).round_off();
        let (u_knots, across) = clamp(u_knots, rows, |a, b| {
            (0..columns).all(|j| is_same(&net, a * columns + j, b * columns + j, noise))
        })?;
        let (v_knots, along) = clamp(v_knots, columns, |a, b| {
            (0..rows).all(|i| is_same(&net, i * columns + a, i * columns + b, noise))
        })?;
        if across.is_some() || along.is_some() {
            let [across, along] = [(across, rows), (along, columns)]
                .map(|(map, count)| map.unwrap_or_else(|| Banded::selecting(0..count)));
            net = net.swept(&across, &along, columns);
        }
        let mut surface = Self::from_parts([u_knots, v_knots], net);
        surface.closed = Direction::BOTH.map(|direction| surface.seam_gap(direction) <= noise);
        surface.tidy(noise);
        Ok(surface)
    }
}

fn is_same(net: &Net, a: usize, b: usize, noise: f64) -> bool {
    (net.points[a] - net.points[b]).norm() <= 16.0 * noise
        && (net.weight(a) / net.weight(b) - 1.0).abs() <= 1e-12
}

/// Valid knots for `count` control points, and the map of those points if the knots differ from
/// the given ones. `same` tells whether two control points are one.
fn clamp(
    knots: Vec<f64>,
    count: usize,
    same: impl Fn(usize, usize) -> bool,
) -> Result<(Knots, Option<Banded>), NurbsError> {
    let degree = knots.len().saturating_sub(count).saturating_sub(1);
    let fault = match Knots::checked(degree, knots.clone(), count) {
        Ok(knots) => return Ok((knots, None)),
        Err(fault @ NurbsError::Multiplicity { .. }) => fault,
        Err(other) => return Err(other),
    };
    let is_break = |at: usize| knots[at] == knots[at + degree];
    let (start, end) = (knots[degree], knots[count]);
    if start == end
        || is_break(0) && is_break(1)
        || is_break(count - 1) && is_break(count)
        || (degree + 1..count)
            .any(|at| is_break(at) && knots[at] > start && knots[at] < end && !same(at - 1, at))
    {
        return Err(fault);
    }
    let given = Knots { degree, values: knots };
    let inner = given.distinct().filter(|&(knot, _)| knot > start && knot < end);
    let runs = [(start, degree + 1)]
        .into_iter()
        .chain(inner.map(|(knot, count)| (knot, count.min(degree))))
        .chain([(end, degree + 1)]);
    let values = runs.flat_map(|(knot, count)| std::iter::repeat_n(knot, count)).collect();
    let target = Knots { degree, values };
    let map = given.conversion(&target);
    Ok((target, Some(map)))
}
