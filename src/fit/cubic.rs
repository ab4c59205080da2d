//! The cubic spline.
//!
//! C², global, O(n). With natural ends it has the least bending energy of all curves that meet
//! the points at their parameters. Two points give a line.

use super::axis::Axis;
use super::linear::{Operator, Piece, Piecewise};
use super::method::{Profile, Scheme};
use super::moments::Moments;
use super::task::{CurveTask, SurfaceTask};
use super::{Ends, FitError, Fitted};
use crate::data::Point;
use crate::linalg::{Row, RowMap, tensor};
use crate::nurbs::{Curve, Knots, Surface};

pub(super) struct Cubic;

impl Cubic {
    /// The profile of a scheme that is built on the system of moments.
    pub const PROFILE: Profile = Profile {
        name: "cubic",
        columns: &[],
        not_a_knot: true,
        natural: true,
        tangents: true,
        uniform: false,
        interpolates: true,
    };
}

impl Scheme for Cubic {
    fn profile(&self) -> Profile {
        Self::PROFILE
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let knots = |parameters: &[f64]| Knots::clamped(3, parameters, 1);
        let curve =
            task.fit_in_windows(1, knots, |piece| Ok(CubicOperator::new(piece, task.ends)))?;
        Ok(Fitted::new(curve, 2))
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        Ok(Fitted::new(task.fit(|_, piece| Ok(CubicOperator::new(piece, task.ends)))?, 2))
    }
}

/// The bicubic with not-a-knot ends through a grid of points on the given axes.
pub(crate) fn bicubic(axes: &[Axis; 2], points: &[Point]) -> Result<Surface, FitError> {
    let operator = |axis| {
        Piecewise::new(axis, [None; 2], |piece| Ok(CubicOperator::new(piece, Ends::NotAKnot)))
    };
    let ((across, u_knots), (along, v_knots)) = (operator(&axes[0])?, operator(&axes[1])?);
    Ok(Surface::from_parts(
        [u_knots, v_knots],
        tensor(&across, &along, points, axes[1].count()).into(),
    ))
}

/// From values to the control points of their cubic spline, which has a knot at each value.
pub(super) struct CubicOperator(Moments);

impl CubicOperator {
    pub fn new(piece: &Piece, ends: Ends) -> Self {
        Self(Moments::new(piece, ends))
    }
}

impl Operator for CubicOperator {
    fn knots(&self, piece: &Piece) -> Knots {
        Knots::clamped(3, piece.parameters, 1)
    }
}

impl RowMap for CubicOperator {
    fn outputs(&self) -> usize {
        self.0.steps.len() + 3
    }

    #[inline(always)]
    fn apply<const W: usize>(&self, values: &[Row<W>], net: &mut [Row<W>]) {
        let Self(system) = self;
        let spans = system.steps.len();
        // Each moment waits in the place of its control point.
        system.solve(values, |_| Row::ZERO, &mut net[1..=values.len()]);
        if values.len() == spans {
            net[spans + 1] = net[1];
        }
        let (last, step) = (values[spans % values.len()], system.steps[spans - 1]);
        let last_slope =
            system.chord(values, spans - 1) + (net[spans] + net[spans + 1] * 2.0) * (step / 6.0);
        let mut before = 0.0;
        for (span, &after) in system.steps.iter().enumerate() {
            let (moment, next) = (net[span + 1], net[span + 2]);
            let slope = system.chord(values, span) - (moment * 2.0 + next) * (after * (1.0 / 6.0));
            // The blossom at this knot and its two neighbours.
            net[span + 1] = values[span] + slope * ((after - before) * (1.0 / 3.0))
                - moment * (before * after * (1.0 / 6.0));
            before = after;
        }
        net[0] = values[0];
        net[spans + 1] = last - last_slope * (step / 3.0);
        net[spans + 2] = last;
    }
}
