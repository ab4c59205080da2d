//! Exact changes to a curve's form: more knots, a higher degree, parts, joins.

use super::{Curve, Knots, NurbsError};
use crate::data::Point;

impl Curve {
    /// The same curve with more knots. A knot is added only until it stands `degree` times.
    pub fn with_knots_inserted(&self, knots: &[f64]) -> Result<Self, NurbsError> {
        Ok(self.in_form(self.knots.with_inserted(knots)?))
    }

    /// The parts before and after `t`, which keep their parameters. Within a billionth of a span
    /// from a knot, the cut is made at the knot.
    pub fn split(&self, t: f64) -> Result<[Self; 2], NurbsError> {
        let (cut, [start, end]) = (self.knots.cut_for(t)?, self.domain());
        let mut parts = [self.between([start, cut]), self.between([cut, end])];
        parts[0].knots.move_end(1, t);
        parts[1].knots.move_end(0, t);
        Ok(parts)
    }

    /// The Bézier curve of each span, on that span's parameters.
    pub fn beziers(&self) -> impl Iterator<Item = Self> {
        self.knots.spans().map(|span| self.between([self.knots()[span], self.knots()[span + 1]]))
    }

    /// The same curve run backwards over the same domain.
    pub fn reversed(&self) -> Self {
        Self {
            knots: self.knots.mirrored(),
            net: self.net.select((0..self.knots.count()).rev()),
            closed: self.closed,
            parameters: self.parameters.iter().map(|&t| self.knots.mirror(t)).collect(),
        }
    }

    /// The part on `range`, which lies in the domain. Its cost is that of the part alone.
    pub(crate) fn between(&self, range: [f64; 2]) -> Self {
        let (local, first) = self.knots.around(range);
        let net = self.net.select(first..first + local.count());
        let knots = local.between(range);
        let net = net.mapped(&local.conversion(&knots));
        Self::from_parts(knots, net)
    }

    /// The same curve on `knots`; see [`Knots::conversion`].
    pub(crate) fn in_form(&self, knots: Knots) -> Self {
        let mut net = self.net.mapped(&self.knots.conversion(&knots));
        [net.points[0], net.points[knots.count() - 1]] = self.ends();
        Self { knots, net, closed: self.closed, parameters: self.parameters.clone() }
    }

    /// The same curve at `degree`, if that is higher than its own.
    pub(crate) fn elevated(mut self, degree: usize) -> Self {
        while self.degree() < degree {
            self = self.in_form(self.knots.elevated());
        }
        self
    }

    /// The curve with each control point moved; exact for an affine map.
    pub(crate) fn moved(mut self, place: impl Fn(Point) -> Point) -> Self {
        self.net.points.iter_mut().for_each(|point| *point = place(*point));
        self
    }

    /// Goes on with `next`, of the same degree, which starts at this curve's last point and
    /// parameter.
    pub(crate) fn append(&mut self, next: &Self) {
        let count = self.knots.count();
        if self.net.weights.is_some() || next.net.weights.is_some() {
            let scale = self.net.weight(count - 1) / next.net.weight(0);
            let weights = self.net.weights.get_or_insert_with(|| vec![1.0; count]);
            weights.extend((1..next.knots.count()).map(|index| next.net.weight(index) * scale));
        }
        self.net.points.extend_from_slice(&next.net.points[1..]);
        self.knots.append(&next.knots);
        self.closed = self.net.points.first() == self.net.points.last();
    }
}
