//! A surface through sections that keeps their shape between them.
//!
//! | Step | Module |
//! |---|---|
//! | Complete half sections | [`halves`] |
//! | Merge points, close rings, part sides that touch, find corners | [`outline`], [`seam`] |
//! | Fit each section, and keep it to the shape of its points | [`fitter`], [`along`] |
//! | Decide which points are joined | [`align`] |
//! | Run the scheme across the sections | [`skin`], [`resample`] |
//! | Keep that surface to the shape of the sections | [`across`] |
//! | Close it, and tighten it until it is a valid solid | [`body`] |

mod across;
mod align;
mod along;
mod body;
mod chines;
mod crossing;
mod fitter;
mod halves;
mod noses;
mod opening;
mod options;
mod outline;
mod pairing;
mod remarks;
mod resample;
mod seam;
mod section;
mod skin;
mod turning;
mod warp;

pub use options::{Across, LoftOptions, Matching, Mirror};
pub(crate) use skin::LARGEST_MISS;

use super::ModelError;
use crate::brep::{Shell, Solid};
use crate::data::{Bounds, Note, Point, Points, Units};
use crate::fit::{Closure, FitError, Fitted, Method, Options};
use crate::nurbs::{Curve, Surface};
use align::Aligner;
use body::{Body, Refusal};
use fitter::{Fitter, Sections};
use section::Section;
use std::borrow::Cow;

/// Lofts the sections in their order; u runs across them and v along each.
///
/// Every point lies within the tolerance of the result, or of its region, unless a note says that
/// it was merged or parted. The first and the last section may be a single point, given twice.
/// `closure` and `closure_v` both close the sections. The greatest distance from a point is among
/// the figures, as "largest miss". [`LoftOptions`] has more choices, and makes solids.
pub fn loft(sections: &[Points], options: &Options) -> Result<Fitted<Surface>, ModelError> {
    LoftOptions::default().surface(sections, options)
}

impl LoftOptions {
    /// As [`loft`], with these options.
    pub fn surface(
        &self,
        sections: &[Points],
        options: &Options,
    ) -> Result<Fitted<Surface>, ModelError> {
        Ok(self.body(sections, options, false)?.finish())
    }

    /// The loft with lids on its open ends. With [`Across::Auto`] it is tightened wherever it would
    /// cross itself, so there is a solid whenever the ruled loft is one.
    ///
    /// ```
    /// use loftsman::model::LoftOptions;
    /// use loftsman::{Points, inspect};
    ///
    /// let oblong = |z| Points::new([[0., 0., z], [4., 0., z], [4., 2., z], [0., 2., z], [0., 0., z]]);
    /// let block = LoftOptions::default().solid(&[oblong(0.)?, oblong(5.)?], &Default::default())?;
    /// assert!((inspect::solid(&block.shape).volume.unwrap() - 40.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn solid(
        &self,
        sections: &[Points],
        options: &Options,
    ) -> Result<Fitted<Solid>, ModelError> {
        self.solid_in(Units::default(), sections, options).map_err(|(error, _)| error)
    }

    /// As [`Self::solid`], in known units. An error comes with the warnings that may explain it.
    pub(crate) fn solid_in(
        &self,
        units: Units,
        sections: &[Points],
        options: &Options,
    ) -> Result<Fitted<Solid>, (ModelError, Vec<Note>)> {
        let body = self.body(sections, options, true).map_err(|error| (error, Vec::new()))?;
        body.close(units).or_else(|mut refusal| {
            // A coarse tolerance may itself have moved a thin part through its other side.
            let usual = Bounds::around(sections.iter().map(Points::bounds)).default_tolerance();
            if options.tolerance > Some(usual)
                && let Ok(solid) = self.solid_in(
                    units,
                    sections,
                    &Options { tolerance: Some(usual), ..options.clone() },
                )
            {
                return Ok(solid);
            }
            // `trig` does not pass through its sections, so it has no gaps to tighten one by one.
            if self.across == Across::Auto
                && matches!(options.method, Method::Trig(_))
                && let Ok(mut ruled) = (Self { across: Across::Ruled, ..self.clone() })
                    .solid_in(units, sections, options)
            {
                ruled.notes.push(Note::info(
                    "tightened the whole loft to straight lines, since it would cross itself",
                ));
                return Ok(ruled);
            }
            refusal.notes.retain(Note::is_warning);
            Err((self.explain(&refusal, units, sections, options), refusal.notes))
        })
    }

    /// Lofts curves that exist already, within `options.tolerance`. They keep their corners, and
    /// `options.method` runs across them.
    pub fn through_curves(
        &self,
        curves: &[Curve],
        options: &Options,
    ) -> Result<Fitted<Surface>, ModelError> {
        if self.mirror.axis().is_some() {
            return Err(
                FitError::NotApplicable { option: "mirror", to: "a loft through curves" }.into()
            );
        }
        let boxes: Vec<Bounds> = curves.iter().map(Curve::bounds).collect();
        let (tips, range, options) = self.begin(&boxes, options)?;
        let section = |curve: &Curve| {
            let curve = Curve {
                knots: curve.knots.rescaled([0.0, 1.0]),
                parameters: Vec::new(),
                ..curve.clone()
            };
            Section::new(curve, Vec::new())
        };
        let sections = Sections::of_curves(curves[range].iter().map(section).collect());
        Ok(Body::new(sections, tips, &options, self, self.aligner(&options))?.finish())
    }

    fn aligner(&self, options: &Options) -> Aligner {
        Aligner {
            matching: self.matching,
            is_loop: options.closure_u == Closure::Closed,
            finds_edges: options.closure == Closure::Auto && self.matching == Matching::Auto,
        }
    }

    /// Checks the options for sections in these boxes. Gives the tips, the range of the other
    /// sections, and the options along them.
    fn begin(&self, boxes: &[Bounds], options: &Options) -> Result<Begun, ModelError> {
        let bounds = Bounds::around(boxes.iter().copied());
        let is_point = |own: &Bounds| own.diagonal() <= Shell::gap_for(&bounds);
        let tips = [boxes.first(), boxes.last()]
            .map(|end| end.filter(|end| is_point(end)).map(|end| end.min));
        let range = usize::from(tips[0].is_some())..boxes.len() - usize::from(tips[1].is_some());
        if boxes.len() < 2 || range.is_empty() {
            return Err(ModelError::TooFewSections { found: boxes.len() });
        }
        if let Some(index) = range.clone().find(|&at| is_point(&boxes[at])) {
            return Err(ModelError::PointSection { index });
        }
        if options.start_tangent.or(options.end_tangent).is_some() {
            let option = "start_tangent or end_tangent";
            return Err(FitError::NotApplicable { option, to: "a loft" }.into());
        }
        self.check(boxes.len())?;
        options.check()?;
        let closure =
            if options.closure == Closure::Auto { options.closure_v } else { options.closure };
        let tolerance = Some(options.tolerance_for(&bounds)?);
        Ok((
            tips,
            range,
            Options { closure, closure_v: Closure::Auto, tolerance, ..options.clone() },
        ))
    }

    fn body(
        &self,
        given: &[Points],
        options: &Options,
        wants_solid: bool,
    ) -> Result<Body, ModelError> {
        let whole = match self.mirror.axis() {
            Some(axis) => Cow::Owned(halves::mirrored(given, axis)?),
            None => Cow::Borrowed(given),
        };
        let boxes: Vec<Bounds> = whole.iter().map(Points::bounds).collect();
        let (tips, range, options) = self.begin(&boxes, options)?;
        let aligner = self.aligner(&options);
        // A scheme that approximates leaves half the tolerance for the steps after it.
        let tolerance = options.tolerance.map(|whole| whole / 2.0);
        let along = Options { closure_u: Closure::Auto, tolerance, ..options.clone() };
        let (input, first, total) = (&whole[range.clone()], range.start, whole.len());
        let preserves = self.across != Across::Smooth;
        let mut sections =
            Fitter { input, first, total, options: &along, preserves, aligner }.fit()?;
        if self.mirror == Mirror::Unstated && sections.sections.iter().any(|own| !own.closed) {
            sections.notes.extend(halves::warning(input, wants_solid));
        }
        Body::new(sections, tips, &options, self, aligner)
    }

    /// Finds out what is at fault where a loft passes through itself, and what would help.
    fn explain(
        &self,
        refusal: &Refusal,
        units: Units,
        given: &[Points],
        options: &Options,
    ) -> ModelError {
        let (ModelError::SelfIntersection { near, .. }, Some(sections)) =
            (&refusal.error, refusal.sections)
        else {
            return refusal.error.clone();
        };
        for index in sections {
            if let Some(sides) = crossing::crossing(given[index].points()) {
                return ModelError::CrossedSection { index, sides };
            }
        }
        let other = if self.matching == Matching::Auto { Matching::Given } else { Matching::Auto };
        let closes = |loft: Self| {
            loft.body(given, options, true).is_ok_and(|body| body.close(units).is_ok())
        };
        let remedy = if self.across != Across::Auto
            && closes(Self { across: Across::Auto, ..self.clone() })
        {
            "`across = auto` keeps its sides apart"
        } else if closes(Self { matching: other, ..self.clone() }) {
            match other {
                Matching::Given => {
                    "`match = given` joins the sections as they are listed, and gives a solid"
                }
                _ => "the sections do not start or run alike; `match = auto` gives a solid",
            }
        } else {
            "even straight lines from one to the other cross, so check that the sections are in order and do not cut each other, or add one between them; a sheet needs `thicken` or `base` in place of `cap`"
        };
        ModelError::CrossedLoft { sections, near: *near, remedy }
    }
}

/// The single points at the ends of a loft, the range of its other sections, and their options.
type Begun = ([Option<Point>; 2], std::ops::Range<usize>, Options);
