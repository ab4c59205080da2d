//! The quartic spline in the paper's own form: one Bézier segment from each point to the next.

use crate::data::{Point, Points};
use crate::fit::{self, FitError, Method, Options};
use crate::nurbs::Curve;

/// A quartic spline as Bézier segments (section 5 of the paper).
///
/// ```
/// use loftsman::Points;
/// use loftsman::fit::{Options, Quartic, QuarticSpline};
///
/// let points = Points::planar([[0.0, 0.0], [1.0, 2.0], [3.0, 1.0]])?;
/// let spline = QuarticSpline::fit(&points, &Options::new(Quartic::with_tension(3.0)))?;
/// assert_eq!(spline.segments().len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct QuarticSpline {
    breaks: Vec<f64>,
    segments: Vec<[Point; 5]>,
    curve: Curve,
}

impl QuarticSpline {
    /// Fits the points. The method of `options` must be the quartic.
    pub fn fit(points: &Points, options: &Options) -> Result<Self, FitError> {
        if !matches!(options.method, Method::Quartic(_)) {
            return Err(FitError::NotApplicable { option: "method", to: "a quartic spline" });
        }
        let curve = fit::curve(points, options)?.shape;
        let ordinates = |bezier: Curve| std::array::from_fn(|k| bezier.control_points()[k]);
        Ok(Self {
            breaks: curve.knots.breaks(),
            segments: curve.beziers().map(ordinates).collect(),
            curve,
        })
    }

    /// The parameters at which segments start and end: one more than there are segments.
    pub fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    /// The Bézier control points of each segment.
    pub fn segments(&self) -> &[[Point; 5]] {
        &self.segments
    }

    /// The same spline as a B-spline with double knots.
    pub fn curve(&self) -> &Curve {
        &self.curve
    }
}
