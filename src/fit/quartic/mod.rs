//! Quartic interpolation with tension (Hamann and Foley).
//!
//! C², global, O(n). Tension 0 gives the cubic spline; higher tension moves the bending to the
//! data points and draws the curve towards their polygon. Two points give a line.

mod auto;
mod bezier;
mod bulge;
mod operator;

pub use bezier::QuarticSpline;

use super::cubic::Cubic;
use super::fitted::Kept;
use super::linear::Piece;
use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::data::{Column, Note};
use crate::nurbs::{Curve, Knots, Surface};
use operator::QuarticOperator;

/// Settings of the quartic spline. A `tension` column wins over [`Quartic::tension`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Quartic {
    /// How strongly the bending is drawn to the points.
    pub tension: Tension,
    /// How the wanted second derivative runs between two points.
    pub rule: Rule,
    /// How the second derivative at a point is estimated.
    pub estimate: Estimate,
}

impl Quartic {
    /// The default settings, with the same tension at every point.
    pub fn with_tension(tension: f64) -> Self {
        Self { tension: Tension::Fixed(tension), ..Self::default() }
    }
}

/// The tension of the quartic; 1 by default.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tension {
    /// The same at every point, from 0 to 1000. Above about 20, loops form.
    Fixed(f64),
    /// For each point, the tension from 0 to 20 that brings the curve nearest to the polygon.
    Auto,
}

impl Default for Tension {
    fn default() -> Self {
        Self::Fixed(1.0)
    }
}

/// How the wanted second derivative ω runs between its estimates at two points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Rule {
    /// Through zero at mid-span. Linear, so the shape turns with the data.
    #[default]
    Midpoint,
    /// The paper's rule for curves. It depends on the axes.
    Signs,
    /// The paper's basis for surfaces. It depends on the origin.
    Cardinal,
}

/// The polynomial whose second derivative is the estimate at a point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Estimate {
    /// Through three points.
    #[default]
    Quadratic,
    /// Through five points. With the midpoint rule, tension 1 reproduces quartic polynomials.
    Quartic,
}

const TENSIONS: std::ops::RangeInclusive<f64> = 0.0..=1000.0;
const TENSIONS_IN_WORDS: &str = "a tension from 0 to 1000";

impl Quartic {
    fn check(&self, column: Option<&[f64]>, kept: &Kept) -> Result<Vec<Note>, FitError> {
        match self.tension {
            Tension::Fixed(tension) => {
                FitError::check("tension", tension, TENSIONS, TENSIONS_IN_WORDS)?
            }
            Tension::Auto if (self.rule, self.estimate) != Default::default() => {
                let to = "any but the midpoint rule with the quadratic estimate";
                return Err(FitError::NotApplicable { option: "tension auto", to });
            }
            Tension::Auto => {}
        }
        let mut values = column.into_iter().flatten().enumerate();
        if let Some((index, &value)) = values.find(|(_, value)| !TENSIONS.contains(value)) {
            let (index, allowed) = (kept.input_index(index), TENSIONS_IN_WORDS);
            return Err(FitError::ColumnValue { column: "tension", index, value, allowed });
        }
        let warning = "the cardinal basis does not sum to one, so level data far from the origin \
            gets ripples; `rule = midpoint` has none";
        Ok((self.rule == Rule::Cardinal).then(|| Note::warning(warning)).into_iter().collect())
    }

    fn operator(&self, piece: &Piece, ends: super::Ends, each: Option<&[f64]>) -> QuarticOperator {
        let tension = |index| match (each, self.tension) {
            (Some(each), _) => each[piece.on_axis(index)],
            (None, Tension::Fixed(tension)) => tension,
            (None, Tension::Auto) => 1.0,
        };
        QuarticOperator::new(piece, ends, self, tension)
    }
}

impl Scheme for Quartic {
    fn profile(&self) -> Profile {
        Profile { name: "quartic", columns: &[Column::Tension], ..Cubic::PROFILE }
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let column = task.columns.get(Column::Tension);
        let notes = self.check(column, &task.kept)?;
        let chosen = match (self.tension, column) {
            (Tension::Auto, None) => Some(auto::tensions(&task.axis, 1, |_, at| task.points[at])?),
            _ => None,
        };
        let each = column.or(chosen.as_deref());
        let knots = |parameters: &[f64]| Knots::clamped(4, parameters, 2);
        let curve =
            task.fit_in_windows(2, knots, |piece| Ok(self.operator(piece, task.ends, each)))?;
        Ok(Fitted { notes, ..Fitted::new(curve, 2) })
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        let column = task.columns.get(Column::Tension);
        let mut notes = self.check(column, &task.kept_points)?;
        if column.is_some() {
            notes.push(Note::info("each row and each column takes the mean of its tensions"));
        }
        let tensions = |k: usize| {
            let (lines, axis) = (task.size()[1 - k], &task.axes[k]);
            match (self.tension, column) {
                (_, Some(column)) => {
                    let sum =
                        |at| (0..lines).map(|line| column[task.place(k, line, at)]).sum::<f64>();
                    Ok(Some((0..axis.count()).map(|at| sum(at) / lines as f64).collect()))
                }
                (Tension::Auto, None) => {
                    auto::tensions(axis, lines, |line, at| task.points[task.place(k, line, at)])
                        .map(Some)
                }
                _ => Ok(None),
            }
        };
        let each: [Option<Vec<f64>>; 2] = [tensions(0)?, tensions(1)?];
        let surface =
            task.fit(|k, piece| Ok(self.operator(piece, task.ends, each[k].as_deref())))?;
        Ok(Fitted { notes, ..Fitted::new(surface, 2) })
    }
}
