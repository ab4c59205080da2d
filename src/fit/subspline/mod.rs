//! Blended local interpolants (Röschel).
//!
//! Of order k it is C^(k-1), of degree 2k - 1 and local, with no system to solve: a point moves
//! the curve over k spans on each side. It reproduces polynomials of degree k, and order 2 is the
//! Catmull-Rom spline. Fewer than k + 1 points lower the order; two give a line.

mod blend;
mod quintic;
mod rational;
mod run;
mod sweep;

use super::axis::Axis;
use super::fitted::Kept;
use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::buffer;
use crate::data::{Column, Columns, Note, Point};
use crate::linalg::{self, Row, RowMap};
use crate::nurbs::{Curve, Knots, Net, Surface};
use blend::Blend;
use quintic::Quintic;
use run::{HIGHEST_ORDER, Run};
use sweep::Sweep;

/// Settings of the subspline.
///
/// An `approximate` column marks the points that act as the control points of a B-spline, and a
/// `weight` column makes the result rational.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Subspline {
    /// The order k, from 2 to 8; 3 by default.
    pub order: usize,
}

impl Default for Subspline {
    fn default() -> Self {
        Self::with_order(3)
    }
}

/// The points of a curve or of a grid: a list with one axis, or rows with two.
struct Input<'a> {
    points: &'a [Point],
    columns: &'a Columns,
    axes: &'a [Axis],
    kept: &'a Kept,
    /// Homogeneous points are measured from here, which keeps them accurate far from the origin.
    center: Point,
}

impl Input<'_> {
    /// The weights, unless they are all the same.
    fn weights(&self) -> Option<&[f64]> {
        self.columns.get(Column::Weight).filter(|all| all.iter().any(|&weight| weight != all[0]))
    }

    /// The marks of approximated points, unless there are none.
    fn marks(&self) -> Option<&[f64]> {
        self.columns.get(Column::Approximate).filter(|all| all.iter().any(|&mark| mark != 0.0))
    }
}

impl Subspline {
    /// The subspline of order `order`, which is C^(`order` - 1).
    pub fn with_order(order: usize) -> Self {
        Self { order }
    }

    /// The pieces of each axis, with a note if any is too short for the order.
    fn runs(&self, axes: &[Axis]) -> Result<(Vec<Vec<Run>>, Vec<Note>), FitError> {
        let (order, orders) = (self.order, 2.0..=HIGHEST_ORDER as f64);
        FitError::check("order", order as f64, orders, "an order from 2 to 8")?;
        let runs: Vec<_> =
            axes.iter().map(|axis| Run::all(axis, order)).collect::<Result<_, _>>()?;
        let curved = axes.iter().zip(&runs).filter(|(axis, _)| !axis.is_polygon());
        let lowest = curved.flat_map(|(_, runs)| runs).map(|run| run.order).min().unwrap_or(order);
        let note = (lowest < order).then(|| {
            Note::info(format!(
                "lowered the order to {lowest} where there are only {} points; order {order} needs {}",
                lowest + 1,
                order + 1
            ))
        });
        Ok((runs, note.into_iter().collect()))
    }

    /// Whether [`Quintic`] can do the work.
    fn is_plain_quintic(&self, input: &Input) -> bool {
        let is_long = |axis: &Axis| {
            let counts = axis.for_pieces([None; 2], |piece| Ok(piece.count()));
            counts.is_ok_and(|counts| counts.iter().all(|&count| count > 3))
        };
        self.order == 3
            && input.weights().is_none()
            && input.marks().is_none()
            && input.axes.iter().all(is_long)
    }

    /// The knots of each axis, and the control points.
    fn fit(&self, input: &Input) -> Result<Fitted<(Vec<Knots>, Net)>, FitError> {
        let (runs, notes) = self.runs(input.axes)?;
        let sweep = input.marks().map(|marks| Sweep::new(&runs, marks));
        let blend = |k: usize| {
            Blend::new(&input.axes[k], &runs[k], sweep.as_ref().map(|sweep| sweep.replaced(k)))
        };
        let (blends, mut knots): (Vec<Blend>, Vec<Knots>) = (0..runs.len()).map(blend).unzip();
        let continuity = blends.iter().map(|blend| blend.continuity).min().unwrap_or(0);
        let net = match input.weights() {
            None => {
                let net = control_rows(&blends, sweep.as_ref(), linalg::rows(input.points));
                bytemuck::cast_vec::<_, Point>(net).into()
            }
            Some(weights) => {
                let lift = |(point, &weight)| Row::homogeneous(point - input.center, weight);
                let lifted: Vec<Row<4>> = input.points.iter().zip(weights).map(lift).collect();
                let rows = control_rows(&blends, sweep.as_ref(), &lifted);
                drop(lifted);
                rational::with_positive_weights(input, &mut knots, rows)?
            }
        };
        Ok(Fitted { notes, ..Fitted::new((knots, net), continuity) })
    }
}

fn control_rows<const W: usize>(
    blends: &[Blend],
    sweep: Option<&Sweep>,
    points: &[Row<W>],
) -> Vec<Row<W>> {
    let spread = sweep.map(|sweep| sweep.spread(points));
    apply_all(blends, spread.as_deref().unwrap_or(points), blends[blends.len() - 1].inputs())
}

/// Applies one map to a list, or two to the directions of a grid with `columns` points in a row.
fn apply_all<const W: usize>(
    maps: &[impl RowMap],
    input: &[Row<W>],
    columns: usize,
) -> Vec<Row<W>> {
    if let [across, along] = maps {
        return linalg::tensor(across, along, input, columns);
    }
    let mut output = buffer::zeroed(maps[0].outputs());
    linalg::apply(&maps[0], input, &mut output);
    output
}

impl Scheme for Subspline {
    fn profile(&self) -> Profile {
        Profile {
            name: "subspline",
            columns: &[Column::Weight, Column::Approximate],
            not_a_knot: false,
            natural: false,
            tangents: false,
            uniform: false,
            interpolates: true,
        }
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let input = Input {
            points: &task.points,
            columns: &task.columns,
            axes: std::slice::from_ref(&task.axis),
            kept: &task.kept,
            center: task.bounds.center(),
        };
        if self.is_plain_quintic(&input) {
            let curve = task.fit_in_windows(3, quintic::knots, |piece| Ok(Quintic::new(piece)))?;
            return Ok(Fitted::new(curve, 2));
        }
        Ok(self.fit(&input)?.map(|(mut knots, net)| Curve::from_parts(knots.remove(0), net)))
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        let input = Input {
            points: &task.points,
            columns: &task.columns,
            axes: &task.axes,
            kept: &task.kept_points,
            center: task.bounds.center(),
        };
        if self.is_plain_quintic(&input) {
            return Ok(Fitted::new(task.fit(|_, piece| Ok(Quintic::new(piece)))?, 2));
        }
        let surface = |(mut knots, net): (Vec<Knots>, Net)| {
            Surface::from_parts([knots.remove(0), knots.remove(0)], net)
        };
        Ok(self.fit(&input)?.map(surface))
    }
}
