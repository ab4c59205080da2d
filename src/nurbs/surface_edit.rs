//! Exact changes to a surface's form: more knots, parts, and curves on it.

use super::{Curve, Direction, Knots, NurbsError, Surface};
use crate::linalg::Banded;

impl Surface {
    /// The same surface with more knots in one direction. A knot is added only until it stands
    /// `degree` times.
    pub fn with_knots_inserted(
        &self,
        direction: Direction,
        knots: &[f64],
    ) -> Result<Self, NurbsError> {
        let mut target = self.knots.clone();
        target[direction as usize] = target[direction as usize].with_inserted(knots)?;
        Ok(self.in_form(target))
    }

    /// The parts before and after `t` in one direction, which keep their parameters. Within a
    /// billionth of a span from a knot, the cut is made at the knot.
    pub fn split(&self, direction: Direction, t: f64) -> Result<[Self; 2], NurbsError> {
        let cut = self.knots[direction as usize].cut_for(t)?;
        Ok([1, 0].map(|end| {
            let mut ranges = self.domain();
            ranges[direction as usize][end] = cut;
            let mut part = self.between(ranges);
            part.knots[direction as usize].move_end(end, t);
            part
        }))
    }

    /// The Bézier patch of each pair of spans, on their parameters, row after row.
    pub fn beziers(&self) -> impl Iterator<Item = Self> {
        let ranges = |k: usize| {
            let knots = &self.knots[k];
            knots.spans().map(|span| [knots.values[span], knots.values[span + 1]])
        };
        ranges(0).flat_map(move |u| ranges(1).map(move |v| self.between([u, v])))
    }

    /// The curve on which the parameter of `direction` stays at `t`, which must lie in the domain.
    pub fn try_curve_at(&self, direction: Direction, t: f64) -> Result<Curve, NurbsError> {
        self.knots[direction as usize].check_within(t).map(|()| self.curve_at(direction, t))
    }

    /// As [`Self::try_curve_at`], but any `t` gives a valid curve: one outside the domain is moved
    /// to the nearest end, and NaN to the start.
    pub fn curve_at(&self, direction: Direction, t: f64) -> Curve {
        let t = if t.is_nan() { f64::NEG_INFINITY } else { t };
        let basis = self.knots[direction as usize].basis::<1>(t);
        let knots = self.knots[direction.other() as usize].clone();
        let mut rows = vec![crate::linalg::Row::ZERO; knots.count()];
        for (offset, &[weight]) in basis.weights.iter().enumerate() {
            for (sum, index) in rows.iter_mut().zip(self.line(direction, basis.first + offset)) {
                *sum += self.net.relative(index, crate::Point::origin()) * weight;
            }
        }
        let mut net = super::Net::from_homogeneous(&rows);
        net.weights = net.weights.filter(|_| self.net.weights.is_some());
        Curve::from_parts(knots, net)
    }

    /// The part on `ranges`, which lie in the domain. Its cost is that of the part alone.
    pub(crate) fn between(&self, ranges: [[f64; 2]; 2]) -> Self {
        let [(across, top), (along, left)] = [0, 1].map(|k| self.knots[k].around(ranges[k]));
        let (columns, width) = (self.size()[1], along.count());
        let window = (top..top + across.count())
            .flat_map(|row| row * columns + left..row * columns + left + width);
        let knots = [across.between(ranges[0]), along.between(ranges[1])];
        let maps = [across.conversion(&knots[0]), along.conversion(&knots[1])];
        let net = self.net.select(window).swept(&maps[0], &maps[1], width);
        Self { flipped: self.flipped, ..Self::from_parts(knots, net) }
    }

    /// The same surface at `degree` in each direction that is lower.
    pub(crate) fn elevated(mut self, degree: usize) -> Self {
        while self.degree().iter().any(|&own| own < degree) {
            let raise = |knots: &Knots| {
                if knots.degree < degree { knots.elevated() } else { knots.clone() }
            };
            self = self.in_form(self.knots.each_ref().map(raise));
        }
        self
    }

    /// The same surface on `knots`; see [`Knots::conversion`].
    pub(crate) fn in_form(&self, knots: [Knots; 2]) -> Self {
        let [across, along] = [0, 1].map(|k| match self.knots[k] == knots[k] {
            true => Banded::selecting(0..knots[k].count()),
            false => self.knots[k].conversion(&knots[k]),
        });
        let net = self.net.swept(&across, &along, self.size()[1]);
        let mut surface = Self { knots, net, parameters: self.parameters.clone(), ..*self };
        // Round-off must not open a pole, whose normal would then be noise.
        for (direction, end) in
            Direction::SIDES.into_iter().filter(|&(k, end)| self.is_pole(k, end, 0.0))
        {
            let pole = self.side(direction, end).ends()[0];
            surface.side_line(direction, end).for_each(|index| surface.net.points[index] = pole);
        }
        surface
    }
}
