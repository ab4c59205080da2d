//! The trigonometric spline itself: control points, betas and the basis.
//!
//! A curve is held as a grid of one row, so that one evaluation and one conversion serve both.

use super::basis::{Basis, Weights};
use super::{Beta, INTERPOLATING, Trig, beta};
use crate::data::{Bounds, Column, Note, Point, Vector};
use crate::fit::axis::Axis;
use crate::fit::fitted::Kept;
use crate::fit::task::{CurveTask, SurfaceTask};
use crate::fit::{FitError, Fitted};
use crate::linalg::Row;

/// One direction. Each piece between corners has a control point more at each end.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Track {
    /// Where each span starts, and where the last ends.
    pub parameters: Vec<f64>,
    /// The first of each span's four control points.
    pub starts: Vec<usize>,
    /// The number of distinct points.
    pub count: usize,
    /// The number of control points.
    pub width: usize,
}

/// Where a control point comes from.
#[derive(Clone, Copy)]
enum Source {
    Own(usize),
    /// The second point, reflected through the first.
    Reflected(usize, usize),
}

impl Track {
    fn new(axis: &Axis) -> (Self, Vec<Source>) {
        let (count, spans) = (axis.count(), axis.parameters.len() - 1);
        let is_end = |point: usize| {
            axis.corners.binary_search(&(point % count)).is_ok()
                || (!axis.closed && (point == 0 || point == spans))
        };
        let (mut starts, mut sources) = (Vec::with_capacity(spans), Vec::with_capacity(spans + 3));
        for span in 0..spans {
            let next = (span + 1) % count;
            if is_end(span) {
                sources.extend([
                    Source::Reflected(span, next),
                    Source::Own(span),
                    Source::Own(next),
                ]);
            } else if span == 0 {
                sources.extend([count - 1, 0, 1].map(Source::Own));
            }
            starts.push(sources.len() - 3);
            sources.push(match is_end(span + 1) {
                true => Source::Reflected(next, span),
                false => Source::Own((span + 2) % count),
            });
        }
        (Self { parameters: axis.parameters.clone(), starts, count, width: sources.len() }, sources)
    }

    /// The direction that a curve lacks.
    fn one_line() -> Self {
        Self { parameters: vec![0.0, 1.0], starts: vec![0], count: 1, width: 1 }
    }

    /// The distinct points at the ends of a span.
    #[inline(always)]
    pub fn ends(&self, span: usize) -> [usize; 2] {
        [span, if span + 1 < self.count { span + 1 } else { 0 }]
    }

    /// Whether the span starts at a corner or at the start of the domain.
    pub fn starts_afresh(&self, span: usize) -> bool {
        span == 0 || self.starts[span] > self.starts[span - 1] + 1
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Form {
    pub basis: Basis,
    pub tracks: [Track; 2],
    /// Row after row.
    pub controls: Vec<Point>,
    /// One for each distinct point, row after row.
    pub betas: Vec<f64>,
}

impl Form {
    pub fn of_curve(settings: &Trig, task: &CurveTask) -> Result<Fitted<Self>, FitError> {
        settings.check()?;
        let (track, sources) = Track::new(&task.axis);
        let controls = sources.iter().map(|source| source.point(|at| task.points[at])).collect();
        let form = Self::new(settings, [Track::one_line(), track], controls);
        let given = task.columns.get(Column::Beta);
        let mut fitted = form.with_betas(settings.beta, given, &task.kept, &task.bounds)?;
        fitted.corners = fitted.shape.stops(1, &task.axis);
        Ok(fitted)
    }

    pub fn of_surface(settings: &Trig, task: &SurfaceTask) -> Result<Fitted<Self>, FitError> {
        settings.check()?;
        let [(across, rows), (along, columns)] = task.axes.each_ref().map(Track::new);
        let mut controls = Vec::with_capacity(rows.len() * columns.len());
        for row in &rows {
            let point = |column| row.point(|at| task.points[task.place(0, column, at)]);
            controls.extend(columns.iter().map(|column| column.point(point)));
        }
        let mut form = Self::new(settings, [across, along], controls);
        let poles = || (0..4).map(|k| (k / 2, k % 2)).filter(|&(k, end)| task.poles[k][end]);
        let lines = |k: usize, end: usize| {
            (0..task.size()[1 - k]).map(move |line| task.place(k, line, end * (task.size()[k] - 1)))
        };
        for (k, end) in poles() {
            let marks = task.columns.get(Column::Corner);
            let is_apex = marks.is_some_and(|marks| lines(k, end).all(|place| marks[place] != 0.0));
            if settings.alpha != INTERPOLATING && task.axes[1 - k].closed && !is_apex {
                form.cross_pole(task, k, end);
            }
        }
        let given = task.columns.get(Column::Beta);
        let mut fitted = form.with_betas(settings.beta, given, &task.kept_points, &task.bounds)?;
        // A pole is one point, and would come apart if it had several betas.
        for (k, end) in poles() {
            let betas = &mut fitted.shape.betas;
            let least = lines(k, end).map(|place| betas[place]).fold(f64::INFINITY, f64::min);
            lines(k, end).for_each(|place| betas[place] = least);
        }
        fitted.corners = (0..2).map(|k| fitted.shape.stops(k, &task.axes[k])).sum();
        Ok(fitted)
    }

    fn new(settings: &Trig, tracks: [Track; 2], controls: Vec<Point>) -> Self {
        let basis = Basis::new(settings.alpha, settings.blend_order);
        Self { basis, tracks, controls, betas: Vec::new() }
    }

    /// Lets each meridian go on over a pole to the far side of the ring next to it. Reflection
    /// through the pole would give a cone's tip, and never a sphere.
    fn cross_pole(&mut self, task: &SurfaceTask, direction: usize, end: usize) {
        let (lines, track) = (task.size()[1 - direction], &self.tracks[direction]);
        let (ring, outer, inner) =
            [(1, 0, 2), (track.count - 2, track.width - 1, track.width - 3)][end];
        let ring = (0..lines).map(|line| task.points[task.place(direction, line, ring)].coords);
        let center = Point::from(ring.sum::<Vector>() / lines as f64);
        for line in 0..self.tracks[1 - direction].width {
            let [outer, inner] = [outer, inner].map(|at| self.place(direction, line, at));
            self.controls[outer] = center + (center - self.controls[inner]);
        }
    }

    fn with_betas(
        mut self,
        rule: Beta,
        given: Option<&[f64]>,
        kept: &Kept,
        bounds: &Bounds,
    ) -> Result<Fitted<Self>, FitError> {
        let mut notes: Vec<Note> = Vec::new();
        self.betas = match (given, rule) {
            (Some(given), _) => beta::checked(given, kept)?,
            (None, Beta::Fixed(beta)) => vec![beta; self.tracks[0].count * self.tracks[1].count],
            (None, Beta::Fair) => beta::fair(&self, bounds, &mut notes),
            (None, Beta::Auto) => beta::auto(&self, bounds),
        };
        let mut figures = Vec::new();
        if given.is_none() && !matches!(rule, Beta::Fixed(_)) {
            let all = || self.betas.iter().copied();
            figures.push(("least beta", all().fold(f64::INFINITY, f64::min)));
            figures.push(("greatest beta", all().fold(0.0, f64::max)));
        }
        Ok(Fitted { notes, figures, ..Fitted::new(self, 2) })
    }

    /// The directions that the shape has: both, or for a curve the second.
    pub fn directions(&self) -> std::ops::Range<usize> {
        usize::from(self.tracks[0].count == 1)..2
    }

    /// The place in `controls` of step `at` in `direction`, on the given line of control points.
    #[inline(always)]
    pub fn place(&self, direction: usize, line: usize, at: usize) -> usize {
        let width = self.tracks[1].width;
        if direction == 0 { at * width + line } else { line * width + at }
    }

    /// The place in `betas` of point `at` in `direction`, on the given line of points.
    #[inline(always)]
    pub fn beta_place(&self, direction: usize, line: usize, at: usize) -> usize {
        let width = self.tracks[1].count;
        if direction == 0 { at * width + line } else { line * width + at }
    }

    /// Whether beta is 0 at this point of every line, which makes a corner or a crease.
    pub fn stops_at(&self, direction: usize, at: usize) -> bool {
        let mut lines = 0..self.tracks[1 - direction].count;
        lines.all(|line| self.betas[self.beta_place(direction, line, at)] == 0.0)
    }

    /// The number of corners that beta makes, besides those of the axis.
    fn stops(&self, direction: usize, axis: &Axis) -> usize {
        let skip = usize::from(!axis.closed);
        let is_new = |at: &usize| axis.corners.binary_search(at).is_err();
        (skip..axis.count() - skip)
            .filter(|&at| self.stops_at(direction, at))
            .filter(is_new)
            .count()
    }

    /// The betas at the corners of a patch, or twice those at the ends of a span.
    #[inline(always)]
    pub fn betas_of(&self, [across, along]: [usize; 2]) -> [[f64; 2]; 2] {
        let columns = self.tracks[1].ends(along);
        self.tracks[0]
            .ends(across)
            .map(|row| columns.map(|at| self.betas[self.beta_place(1, row, at)]))
    }

    /// The rows of four control points of a patch, or four times those of a span.
    #[inline(always)]
    pub fn controls_of(&self, [across, along]: [usize; 2]) -> [&[Point]; 4] {
        let [rows, columns] = &self.tracks;
        std::array::from_fn(|offset| {
            let row = (rows.starts[across] + offset).min(rows.width - 1);
            &self.controls[self.place(1, row, columns.starts[along])..][..4]
        })
    }

    /// The blend (27) of a patch with the given weights in each direction, measured from `origin`.
    #[inline(always)]
    pub fn combine(
        &self,
        patch: [usize; 2],
        [across, along]: [&Weights; 2],
        origin: Point,
    ) -> Vector {
        let (rows, betas) = (self.controls_of(patch), self.betas_of(patch));
        let sum = |row: &[Point], Row(weights): Row<4>| -> Vector {
            row.iter().zip(weights).map(|(point, weight)| (point - origin) * weight).sum()
        };
        if self.tracks[0].count == 1 {
            return sum(rows[0], along.blended(betas[0]));
        }
        let curved = betas.map(|[a, b]| along.curved[0] * a + along.curved[1] * b);
        let straight =
            betas.map(|[a, b]| along.straight[0] * (1.0 - a) + along.straight[1] * (1.0 - b));
        let weights = |row: usize| {
            let own = |end: usize| {
                curved[end] * across.curved[end].0[row]
                    + straight[end] * across.straight[end].0[row]
            };
            own(0) + own(1)
        };
        (0..4).map(|row| sum(rows[row], weights(row))).sum()
    }

    /// A derivative at parameters from 0 to 1; orders 0 give the position.
    pub fn derivative(&self, at: [f64; 2], orders: [usize; 2]) -> Vector {
        let (mut patch, mut weights, mut scale) = ([0; 2], [Weights::ONE_LINE; 2], 1.0);
        for k in self.directions() {
            let Track { parameters, starts, .. } = &self.tracks[k];
            let (t, spans) = (at[k].clamp(0.0, 1.0), starts.len());
            patch[k] = parameters[1..spans].partition_point(|&start| start <= t);
            weights[k] = self.basis.weights((t - parameters[patch[k]]) * spans as f64, orders[k]);
            scale *= (spans as f64).powf(orders[k] as f64);
        }
        let origin = self.controls_of(patch)[1][1];
        self.combine(patch, weights.each_ref(), origin) * scale
            + origin.coords * f64::from(orders == [0; 2])
    }
}

impl Source {
    fn point(self, point: impl Fn(usize) -> Point) -> Point {
        match self {
            Self::Own(at) => point(at),
            Self::Reflected(through, at) => point(through) + (point(through) - point(at)),
        }
    }
}
