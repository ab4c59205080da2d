//! From values to the control points of their quartic spline, which has double knots.

use super::Quartic;
use super::bulge::Bulges;
use crate::fit::Ends;
use crate::fit::linear::{Operator, Piece};
use crate::fit::moments::{Moments, next};
use crate::linalg::{Row, RowMap, one_row_at_a_time};
use crate::nurbs::Knots;

pub(super) struct QuarticOperator {
    system: Moments,
    bulges: Bulges,
}

impl QuarticOperator {
    pub fn new(
        piece: &Piece,
        ends: Ends,
        settings: &Quartic,
        tension: impl Fn(usize) -> f64,
    ) -> Self {
        let system = Moments::new(piece, ends);
        Self { bulges: Bulges::new(piece, &system, settings, tension), system }
    }
}

impl Operator for QuarticOperator {
    fn knots(&self, piece: &Piece) -> Knots {
        Knots::clamped(4, piece.parameters, 2)
    }
}

impl RowMap for QuarticOperator {
    fn outputs(&self) -> usize {
        2 * self.system.steps.len() + 3
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, values: &[Row<W>], net: &mut [Row<W>]) {
        let system = &self.system;
        let spans = system.steps.len();
        let mut bulges = vec![Row::ZERO; values.len()];
        let mut moments = vec![Row::ZERO; values.len()];
        self.bulges.fill(system, values, &mut bulges);
        system.solve(values, |span| bulges[span], &mut moments);

        let mut before = 0.0;
        for (span, &after) in system.steps.iter().enumerate() {
            one_row_at_a_time();
            let moment = moments[span];
            // (3.9), with moments for twice the coefficients c₂.
            let slope = system.chord(values, span) + bulges[span]
                - (moment * 2.0 + next(&moments, span)) * (after * (1.0 / 6.0));
            // Blossoms in the local variable: across this knot, and in the middle of the span.
            net[2 * span + 1] = values[span] + slope * ((after - before) * 0.25)
                - moment * (before * after * (1.0 / 12.0));
            net[2 * span + 2] =
                values[span] + slope * (after * 0.5) + moment * (after * after * (1.0 / 12.0));
            before = after;
        }
        let (span, last) = (spans - 1, next(values, spans - 1));
        let slope = system.chord(values, span) - bulges[span]
            + (moments[span] + next(&moments, span) * 2.0) * (before / 6.0);
        net[0] = values[0];
        net[2 * spans + 1] = last - slope * (before * 0.25);
        net[2 * spans + 2] = last;
    }
}
