//! The smoothest cubic through tolerance regions (Cheng and Barsky).
//!
//! C², global. At each point's parameter the result lies in that point's region, to round-off:
//! that is checked on the finished B-spline. A curve has the least bending energy of all that do
//! so, and a surface is near the least thin-plate energy. Knots that are not needed are dropped.
//! If all points are exact, a curve is the natural or periodic cubic spline.

mod curve;
mod regions;
mod surface;

pub(crate) use regions::{widest_region, with_exact_points};

use super::method::{Profile, Scheme};
use super::task::{CurveTask, SurfaceTask};
use super::{FitError, Fitted};
use crate::data::{Column, Note};
use crate::nurbs::{Curve, Surface};
use regions::Regions;

/// Settings of interproximation. Columns of half-widths or radii win over `within`.
///
/// ```
/// use loftsman::{Points, fit};
///
/// let zigzag = Points::planar((0..50).map(|k| [k as f64, (k % 2) as f64]))?;
/// let fitted = fit::curve(&zigzag, &fit::Options::new(fit::Interprox::within(0.6)))?;
/// assert_eq!(fitted.shape.control_points().len(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Interprox {
    /// The half-width of the box around each point in x, y and z; equal for a ball.
    pub within: Option<[f64; 3]>,
    /// The shape of the regions; by default a box, or a ball if there is a `radius` column.
    pub region: Option<Region>,
}

impl Interprox {
    /// A box that reaches `half_width` from each point along each axis.
    pub fn within(half_width: f64) -> Self {
        Self::boxes([half_width; 3])
    }

    /// A box around each point, with its own half-width in x, y and z.
    pub fn boxes(half_widths: [f64; 3]) -> Self {
        Self { within: Some(half_widths), region: None }
    }

    /// A ball around each point.
    pub fn balls(radius: f64) -> Self {
        Self { within: Some([radius; 3]), region: Some(Region::Ball) }
    }
}

/// The shape of a tolerance region.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Region {
    /// A box along the axes.
    #[default]
    Box,
    /// A ball.
    Ball,
}

impl Scheme for Interprox {
    fn profile(&self) -> Profile {
        Profile {
            name: NAME,
            columns: &[Column::Dx, Column::Dy, Column::Dz, Column::Radius],
            not_a_knot: false,
            tangents: false,
            // Noise turns sharply everywhere, and is no reason to hint at corners.
            interpolates: false,
            ..super::cubic::Cubic::PROFILE
        }
    }

    fn curve(&self, task: &CurveTask) -> Result<Fitted<Curve>, FitError> {
        let free = [!task.graph, true, !task.planar];
        let regions = Regions::new(self, &task.points, &task.columns, free)?;
        Ok(curve::fit(task, &regions)?.report(&regions))
    }

    fn surface(&self, task: &SurfaceTask) -> Result<Fitted<Surface>, FitError> {
        let free = [!task.graph, !task.graph, true];
        let regions = Regions::new(self, &task.points, &task.columns, free)?;
        Ok(surface::fit(task, &regions)?.report(&regions))
    }
}

const NAME: &str = "interprox";

/// A result, beside the cubic spline through the centres. Pairs are before and after.
struct Smoothed<T> {
    shape: T,
    energy: [f64; 2],
    control_points: [usize; 2],
    notes: Vec<Note>,
}

impl<T> Smoothed<T> {
    fn report(self, regions: &Regions) -> Fitted<T> {
        let [before, after] = self.control_points;
        let mut fitted = Fitted::new(self.shape, 2);
        fitted.figures = vec![
            ("energy before", self.energy[0]),
            ("energy after", self.energy[1]),
            ("control points before", before as f64),
            ("control points after", after as f64),
        ];
        fitted.notes.extend(regions.unused.iter().map(|column| {
            let name = column.name();
            Note::warning(format!("the {name} column is not used: that coordinate is not free"))
        }));
        fitted.notes.push(Note::info(match after < before {
            true => format!(
                "dropped the knots that the regions do not need: {after} control points instead of {before}"
            ),
            false => format!("the regions need every knot: kept all {before} control points"),
        }));
        fitted.notes.extend(self.notes);
        fitted
    }
}
