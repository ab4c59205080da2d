//! Quadratic interpolation with knots between the points (Cheng, Wang and Barsky).
//!
//! C¹, of degree 2, global, O(n). Each point lies inside one parabola, so the curve can change
//! its sense of bending between any two points. Without given tangents it starts and ends as the
//! cubic spline does. Two points give a line.

mod energy;
mod fair;
mod operator;
mod peak;

use super::axis::Axis;
use super::cubic::Cubic;
use super::linear::Piece;
use super::merge::nearness;
use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::data::{Note, Vector};
use crate::nurbs::{Curve, Surface};
use fair::Polygons;
use operator::QuadraticOperator;

/// Settings of the quadratic spline.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quadratic {
    /// Where the knots go.
    pub knots: KnotRule,
    /// The end condition of [`KnotRule::Peak`].
    pub end_knots: EndKnots,
}

/// Where the knots of the quadratic spline go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum KnotRule {
    /// Where the strain energy is low.
    #[default]
    Fair,
    /// So that each basis function peaks at its point: the paper's method.
    Peak,
    /// Midway between the parameters.
    Halfway,
}

/// The outermost knots of the paper's method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum EndKnots {
    /// Repeated.
    #[default]
    Clamped,
    /// Spaced as the outermost parameters.
    Extended,
}

/// The knots of an axis, each as its share of the way from a point to the next.
struct Placement {
    /// Empty if all are halfway.
    shares: Vec<f64>,
    /// What the rule has minimised.
    objective: f64,
}

impl Placement {
    fn share(&self, piece: &Piece, side: usize) -> f64 {
        if self.shares.is_empty() { 0.5 } else { self.shares[piece.on_axis(side)] }
    }
}

impl Quadratic {
    /// The default settings, with another rule for the knots.
    pub fn with_knots(knots: KnotRule) -> Self {
        Self { knots, ..Self::default() }
    }

    fn check(&self, axes: &[Axis]) -> Result<Vec<Note>, FitError> {
        let extended = self.end_knots == EndKnots::Extended;
        if extended && self.knots != KnotRule::Peak {
            let to = "any knots but `knots = peak`";
            return Err(FitError::NotApplicable { option: "end-knots", to });
        }
        let endless = axes.iter().all(|axis| axis.closed && axis.corners.is_empty());
        let warning = "a smooth loop has no ends, so `end_knots` changes nothing";
        Ok((extended && endless).then(|| Note::warning(warning)).into_iter().collect())
    }

    fn place(
        &self,
        axis: &Axis,
        tangents: [Option<Vector>; 2],
        polygons: &Polygons,
    ) -> Result<Placement, FitError> {
        let mut all = Placement { shares: Vec::new(), objective: 0.0 };
        if self.knots == KnotRule::Halfway {
            return Ok(all);
        }
        let length = axis.parameters[axis.parameters.len() - 1] - axis.parameters[0];
        axis.for_pieces(tangents, |piece| {
            let own = match self.knots {
                KnotRule::Peak => peak::place(piece, self.end_knots, length),
                _ => fair::place(piece, polygons),
            };
            all.shares.extend(own.shares);
            all.objective += own.objective;
            Ok(())
        })?;
        if axis.closed {
            all.shares.rotate_right(axis.corners.first().copied().unwrap_or(0));
        }
        Ok(all)
    }
}

impl Scheme for Quadratic {
    fn profile(&self) -> Profile {
        Profile { name: "quadratic", ..Cubic::PROFILE }
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let notes = self.check(std::slice::from_ref(&task.axis))?;
        let polygons =
            Polygons { points: &task.points, starts: vec![0], stride: 1, ends: task.ends };
        let placement = self.place(&task.axis, task.tangents, &polygons)?;
        let build = |piece: &Piece| {
            Ok(QuadraticOperator::new(piece, task.ends, |side| placement.share(piece, side)))
        };
        let curve = match self.knots {
            // Knots that crowd their points weaken the diagonal dominance that windows rest on.
            KnotRule::Peak | KnotRule::Fair => task.fit(build)?,
            KnotRule::Halfway => task.fit_in_windows(1, operator::halfway_knots, build)?,
        };
        let figures = match self.knots {
            KnotRule::Peak => vec![("residual", placement.objective)],
            _ => Vec::new(),
        };
        Ok(Fitted { notes, figures, ..Fitted::new(curve, 1) })
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        let notes = self.check(&task.axes)?;
        let (size, near) = (task.size(), nearness(&task.bounds));
        let place = |k: usize| {
            let stride = task.place(k, 0, 1);
            let is_curve = |&start: &usize| {
                let far = |at: usize| {
                    (task.points[start + at * stride] - task.points[start]).norm() > near
                };
                (1..size[k]).any(far)
            };
            let starts = (0..size[1 - k]).map(|line| task.place(k, line, 0)).filter(is_curve);
            let polygons = Polygons {
                points: &task.points,
                starts: starts.collect(),
                stride,
                ends: task.ends,
            };
            self.place(&task.axes[k], [None; 2], &polygons)
        };
        let placements = [place(0)?, place(1)?];
        let surface = task.fit(|k, piece| {
            Ok(QuadraticOperator::new(piece, task.ends, |side| placements[k].share(piece, side)))
        })?;
        let figures = match (self.knots, placements.map(|placement| placement.objective)) {
            (KnotRule::Peak, [u, v]) => vec![("residual in u", u), ("residual in v", v)],
            _ => Vec::new(),
        };
        Ok(Fitted { notes, figures, ..Fitted::new(surface, 1) })
    }
}
