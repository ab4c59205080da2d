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
use crate::linalg::{Row, RowMap, one_row_at_a_time, tensor};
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
        let last_moments = match system.is_natural(0) && system.is_natural(1) {
            true => natural(system, values, &mut net[1..=spans]),
            false => {
                system.solve(values, |_| Row::ZERO, &mut net[1..=values.len()]);
                if values.len() == spans {
                    net[spans + 1] = net[1];
                }
                let last_moments = [net[spans], net[spans + 1]];
                for span in 0..spans {
                    one_row_at_a_time();
                    let steps =
                        [if span == 0 { 0.0 } else { system.steps[span - 1] }, system.steps[span]];
                    net[span + 1] = control_point(
                        values[span],
                        system.chord(values, span),
                        [net[span + 1], net[span + 2]],
                        steps,
                    );
                }
                last_moments
            }
        };
        let (last, backwards) = (values[spans % values.len()], -system.chord(values, spans - 1));
        net[0] = values[0];
        net[spans + 1] = control_point(
            last,
            backwards,
            [last_moments[1], last_moments[0]],
            [0.0, system.steps[spans - 1]],
        );
        net[spans + 2] = last;
    }
}

/// The blossom at a knot and its two neighbours: from the value there, the chord and the moments
/// of the span after it, and the steps before and after it.
#[inline(always)]
fn control_point<const W: usize>(
    value: Row<W>,
    chord: Row<W>,
    [moment, next]: [Row<W>; 2],
    [before, after]: [f64; 2],
) -> Row<W> {
    let (lean, sixth) = ((after - before) * (1.0 / 3.0), after * (1.0 / 6.0));
    value + (chord * lean - moment * (sixth * (2.0 * lean + before)) - next * (sixth * lean))
}

/// The control point that starts each span, for natural ends; returns the last two moments.
///
/// Each step of a sweep waits for the one before, so the right-hand sides and the control points
/// are worked out in those waits.
#[inline(always)]
fn natural<const W: usize>(system: &Moments, values: &[Row<W>], net: &mut [Row<W>]) -> [Row<W>; 2] {
    let spans = net.len();
    let (values, steps, inverse_steps) =
        (&values[..=spans], &system.steps[..spans], &system.inverse_steps[..spans]);
    let [lower, inverse_pivots, upper] = system.system.factors().map(|band| &band[..spans]);

    let (mut arriving, mut moment) = ((values[1] - values[0]) * inverse_steps[0], Row::ZERO);
    for at in 1..spans {
        let leaving = (values[at + 1] - values[at]) * inverse_steps[at];
        moment = (leaving - arriving) * (6.0 * inverse_pivots[at]) - moment * lower[at];
        (net[at], arriving) = (moment, leaving);
    }
    let mut next = Row::ZERO;
    for at in (1..spans).rev() {
        let own = net[at] - next * upper[at];
        let chord = (values[at + 1] - values[at]) * inverse_steps[at];
        net[at] = control_point(values[at], chord, [own, next], [steps[at - 1], steps[at]]);
        next = own;
    }
    net[0] = control_point(values[0], system.chord(values, 0), [Row::ZERO, next], [0.0, steps[0]]);
    [moment, Row::ZERO]
}
