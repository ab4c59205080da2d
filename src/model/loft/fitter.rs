//! From the points of each section to fitted curves that are ready to be aligned.

use super::align::Aligner;
use super::along::{self, Fit};
use super::chines;
use super::outline::Outline;
use super::remarks;
use super::resample::distance;
use super::seam::Seam;
use super::section::Section;
use crate::data::{Column, Note, Point, Points};
use crate::fit::corners::{Polygon, Sharpness};
use crate::fit::{Closure, FitError, Options};
use crate::model::ModelError;
use crate::parallel;

/// The fitted sections of a loft.
#[derive(Default)]
pub(super) struct Sections {
    pub sections: Vec<Section>,
    /// For each, whether its `corner` column makes it a crease.
    pub creases: Vec<bool>,
    /// Whether each is the scheme's own curve through points that have no columns but corners.
    pub are_plain: bool,
    pub conversion_bound: f64,
    /// The thickness of the parts that had none, if there are any.
    pub thickness: Option<f64>,
    /// The greatest distance of a section from a point that was merged or parted.
    pub miss: f64,
    /// The section that the scheme's own curve leaves farthest, if it was not tightened, and how far.
    pub overshoot: (usize, f64),
    pub notes: Vec<Note>,
}

impl Sections {
    /// Curves that were not fitted here.
    pub fn of_curves(sections: Vec<Section>) -> Self {
        Self { creases: vec![false; sections.len()], sections, ..Self::default() }
    }
}

/// What is needed to fit the sections of a loft that are not single points.
pub(super) struct Fitter<'a> {
    pub input: &'a [Points],
    /// The place of the first of them among all sections.
    pub first: usize,
    /// The number of all sections, single points included.
    pub total: usize,
    /// The options along a section, with the tolerance set.
    pub options: &'a Options,
    /// Whether to keep each curve to the shape of its points.
    pub preserves: bool,
    pub aligner: Aligner,
}

impl Fitter<'_> {
    pub fn fit(&self) -> Result<Sections, ModelError> {
        let (marks, creases) = self.read_marks();
        let (mut outlines, thickness) = self.outlines()?;
        parallel::chunks(&mut outlines, self.batch(), |first, run| {
            run.iter_mut()
                .zip(&marks[first..])
                .for_each(|(own, &marks)| own.find_corners(self.options, marks));
        });
        let mut sharpness: Vec<Vec<Sharpness>> =
            outlines.iter().map(|own| own.sharpness.clone()).collect();
        if chines::are_in_doubt(&sharpness) {
            let trial = self.each(|at| along::plain(&outlines[at], self.options))?;
            chines::follow(&self.aligner, self.sections(&outlines, &trial), &mut sharpness);
            outlines.iter_mut().zip(sharpness).for_each(|(own, found)| own.sharpness = found);
        }
        let fits = self.each(|at| along::fit(&outlines[at], self.options, self.preserves))?;

        let mut notes = remarks::on_outlines(&outlines, self.first, self.options, thickness);
        notes.extend(remarks::on_fits(&fits, self.first));
        let has_columns =
            |points: &Points| points.named_columns().present().any(|own| own != Column::Corner);
        let overshoots = fits.iter().map(|fit| if self.preserves { 0.0 } else { fit.overshoot });
        Ok(Sections {
            sections: self.sections(&outlines, &fits),
            creases,
            thickness: (thickness > 0.0).then_some(thickness),
            are_plain: !fits.iter().any(|fit| fit.tightened) && !self.input.iter().any(has_columns),
            conversion_bound: fits
                .iter()
                .map(|fit| fit.fitted.conversion_bound)
                .fold(0.0, f64::max),
            miss: outlines
                .iter()
                .zip(&fits)
                .map(|(own, fit)| moved_miss(own, fit))
                .fold(0.0, f64::max),
            overshoot: (self.first..)
                .zip(overshoots)
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .unwrap_or_default(),
            notes,
        })
    }

    /// The sections that make one thread's task worth its start.
    fn batch(&self) -> usize {
        (4096 / self.input[0].points().len()).max(1)
    }

    /// The result of `work` for each section, in order.
    fn map<R: Send>(&self, work: impl Fn(usize) -> R + Sync) -> Vec<R> {
        let runs = parallel::ranges(self.input.len(), self.batch(), |run| {
            run.map(&work).collect::<Vec<_>>()
        });
        runs.into_iter().flatten().collect()
    }

    /// As [`Self::map`], but the first error names its section.
    fn each<R: Send>(
        &self,
        work: impl Fn(usize) -> Result<R, FitError> + Sync,
    ) -> Result<Vec<R>, ModelError> {
        let one = |at: usize| {
            work(at).map_err(|source| ModelError::Section { index: self.first + at, source })
        };
        self.map(one).into_iter().collect()
    }

    fn sections(&self, outlines: &[Outline], fits: &[Fit]) -> Vec<Section> {
        self.map(|at| Section::new(fits[at].fitted.shape.clone(), outlines[at].points()))
    }

    /// For each section, whether its `corner` column marks corners along it, and whether it makes
    /// it a crease. A column that marks every point of a section is a crease, unless the points
    /// can only be meant as a polygon.
    fn read_marks(&self) -> (Vec<bool>, Vec<bool>) {
        let is_full = |points: &Points| {
            points.column(Column::Corner).is_some_and(|marks| !marks.contains(&0.0))
        };
        let full: Vec<bool> = self.input.iter().map(is_full).collect();
        let is_inner =
            |at: usize| self.aligner.is_loop || (1..self.total - 1).contains(&(self.first + at));
        let creases: Vec<bool> =
            (0..full.len()).map(|at| full[at] && is_inner(at) && full.contains(&false)).collect();
        let has_creases = creases.contains(&true);
        // Eight corners and the repeat of the first.
        let marks = (0..full.len())
            .map(|at| !(full[at] && has_creases) || self.input[at].points().len() <= 9);
        (marks.collect(), creases)
    }

    /// The outlines, closed and parted, and the greatest thickness that parting has given.
    fn outlines(&self) -> Result<(Vec<Outline<'_>>, f64), ModelError> {
        let mut outlines = self.each(|at| Outline::new(&self.input[at], self.options))?;
        let mut seams: Vec<Seam> = outlines.iter().map(|own| own.seam).collect();
        Seam::settle(&mut seams);
        let all: Vec<Point> = self.input.iter().flat_map(Points::points).copied().collect();
        let size = Polygon { points: &all, closed: false }.size();
        let (mut thickest, last) = (0.0_f64, self.input.len() - 1);
        for (at, (outline, seam)) in outlines.iter_mut().zip(seams).enumerate() {
            outline.seam = seam;
            // A stem at an end of the loft is sewn up as it is.
            let is_end = [0, self.total - 1].contains(&(self.first + at)) && !self.aligner.is_loop;
            let is_stem = is_end && outline.is_folded();
            let is_open =
                (is_stem && self.options.closure == Closure::Auto) || self.options.is_graph();
            outline.close(if is_open { Closure::Open } else { self.options.closure });
            if !is_stem && !self.options.is_graph() {
                let thickness = least_thickness(size, &outline.points());
                let [from, to] =
                    [at.max(1) - 1, last.min(at + 1)].map(|at| self.input[at].bounds().center());
                outline.part(thickness / 2.0, to - from);
                thickest = thickest.max(if outline.parted.is_empty() { 0.0 } else { thickness });
            }
        }
        Ok((outlines, thickest))
    }
}

/// The thickness for a section where its points give it none: half the default mesh tolerance of a
/// body of this `size`, so that no mesh shows it. A slender body gets less, since its sections are
/// small, but ten times the default tolerance.
fn least_thickness(size: f64, section: &[Point]) -> f64 {
    let own = Polygon { points: section, closed: false }.size();
    (1e-4 * size).min(5e-4 * own).max(1e-5 * size)
}

/// The greatest distance from the curve of a point that was moved before the fit.
fn moved_miss(outline: &Outline, fit: &Fit) -> f64 {
    let curve = &fit.fitted.shape;
    let miss = |&index: &usize| {
        let is_repeat = outline.closed && index > outline.kept[outline.kept.len() - 1];
        let t = curve.parameters().get(if is_repeat { 0 } else { outline.distinct(index) })?;
        Some(distance(curve, *t, outline.input.points()[index], 0.0))
    };
    outline.merged.iter().chain(&outline.parted).filter_map(miss).fold(0.0, f64::max)
}
