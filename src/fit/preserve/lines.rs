//! The data as lines through sites.

use super::frames::{Frame, principal_frame, section_frames, to_axes};
use crate::data::{Point, Vector};
use crate::nurbs::Curve;

/// The slack, as a share of the data's extent along an axis. Above this a flat side visibly
/// bulges; much below it, the end conditions of a spline through smooth data would count as faults.
pub(super) const SLACK: f64 = 2e-3;

/// The shares of a gap at which a spline is examined.
pub(crate) const SHARES: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];

#[derive(Clone)]
pub(crate) struct Lines {
    /// A row for each site, with a point for each line.
    pub points: Vec<Point>,
    /// One for each site; if the lines are loops, one more at which they return.
    pub parameters: Vec<f64>,
    /// For each site, whether the lines may turn sharply there.
    pub creases: Vec<bool>,
    /// The distance from each line to the next, as a share of a section. The last is 0 unless the
    /// sections are rings.
    pub(super) spacings: Vec<f64>,
    /// The share of a section that each line stands for.
    pub(super) weights: Vec<f64>,
    /// One for each site, or one for all.
    pub(super) frames: Vec<Frame>,
    /// The size of the data along each of its own axes: one for each site, or one for all.
    pub(super) extents: Vec<Vector>,
}

impl Lines {
    /// The single line of the points that a fitted curve meets, in its principal axes.
    pub fn along(curve: &Curve) -> Self {
        let points = curve.points_at(curve.parameters());
        let mut parameters = curve.parameters().to_vec();
        let corners = curve.corners();
        let is_corner = |t: &f64| corners.binary_search_by(|at| at.total_cmp(t)).is_ok();
        let mut creases: Vec<bool> = parameters.iter().map(is_corner).collect();
        if curve.closed {
            let [start, end] = curve.domain();
            parameters.push(parameters[0] + (end - start));
            creases[0] |= curve.has_sharp_seam();
        }
        // Each point counts by the length beside it, so that the axes ignore the sampling.
        let count = points.len();
        let mut weights = vec![0.0; count];
        for gap in 0..parameters.len() - 1 {
            let length = (points[(gap + 1) % count] - points[gap]).norm();
            [gap, (gap + 1) % count].iter().for_each(|&site| weights[site] += length);
        }
        let frame = principal_frame(&points, &normalised(weights));
        Self::single(points, parameters, creases, frame)
    }

    pub(super) fn single(
        points: Vec<Point>,
        parameters: Vec<f64>,
        creases: Vec<bool>,
        frame: Frame,
    ) -> Self {
        let extents = vec![extent(&points, &frame)];
        let (spacings, weights, frames) = (vec![0.0], vec![1.0], vec![frame]);
        Self { points, parameters, creases, spacings, weights, frames, extents }
    }

    /// The same line, judged in the model's axes against a cube of side 1.
    pub fn in_unit_cube(self) -> Self {
        Self { frames: vec![Frame::identity()], extents: vec![Vector::repeat(1.0)], ..self }
    }

    /// The lines of a loft. The third axis of each section is its normal; the other two turn with
    /// the sections as they tilt and twist.
    pub fn across(
        points: Vec<Point>,
        spacings: Vec<f64>,
        parameters: Vec<f64>,
        creases: Vec<bool>,
    ) -> Self {
        let width = spacings.len();
        let beside = |line: usize| spacings[line] + spacings[(line + width - 1) % width];
        let weights = normalised((0..width).map(beside).collect());
        let rows: Vec<&[Point]> = points.chunks(width).collect();
        let frames = section_frames(&rows, &weights);
        let extents = rows.iter().zip(&frames).map(|(row, frame)| extent(row, frame)).collect();
        Self { points, parameters, creases, spacings, weights, frames, extents }
    }

    /// The number of lines.
    pub fn width(&self) -> usize {
        self.weights.len()
    }

    pub fn sites(&self) -> usize {
        self.creases.len()
    }

    pub fn gaps(&self) -> usize {
        self.parameters.len() - 1
    }

    pub fn row(&self, site: usize) -> &[Point] {
        &self.points[site * self.width()..][..self.width()]
    }

    /// The sites at the start and the end of a gap.
    pub fn ends(&self, gap: usize) -> [usize; 2] {
        [gap, if gap + 1 == self.sites() { 0 } else { gap + 1 }]
    }

    /// The gaps before and after a site, unless it is an open end or a crease.
    pub(super) fn around(&self, site: usize) -> Option<[usize; 2]> {
        let is_loop = self.gaps() == self.sites();
        let before = site.checked_sub(1).or(is_loop.then(|| self.gaps() - 1))?;
        (site < self.gaps() && !self.creases[site]).then_some([before, site])
    }

    pub fn is_smooth(&self, site: usize) -> bool {
        self.around(site).is_some()
    }

    /// Whether the section at a site is open, and its two ends meet: a sharp trailing edge.
    pub fn is_pinched(&self, site: usize) -> bool {
        let (row, last) = (self.row(site), self.width() - 1);
        let near = 1e-9 * self.extent(site.min(self.gaps() - 1)).max();
        last > 0 && self.spacings[last] == 0.0 && (row[0] - row[last]).norm() <= near
    }

    /// Whether the sections are closed, or open by little, as at a blunt trailing edge.
    pub(super) fn are_rings(&self) -> bool {
        let is_ring = |site: usize| {
            let (row, size) = (self.row(site), self.extent(site.min(self.gaps() - 1)).max());
            (row[0] - row[row.len() - 1]).norm() <= 0.25 * size
        };
        self.width() > 1
            && (self.spacings[self.width() - 1] > 0.0 || (0..self.sites()).all(is_ring))
    }

    /// The gap that goes on smoothly from the start (0) or the end (1) of a gap.
    pub(super) fn neighbour(&self, gap: usize, end: usize) -> Option<usize> {
        self.around(self.ends(gap)[end]).map(|gaps| gaps[end])
    }

    /// The length of a gap in the parameter.
    pub(super) fn step(&self, gap: usize) -> f64 {
        self.parameters[gap + 1] - self.parameters[gap]
    }

    /// The parameters at [`SHARES`] of a gap.
    pub fn samples(&self, gap: usize) -> [f64; 5] {
        SHARES.map(|share| self.parameters[gap] + share * self.step(gap))
    }

    /// Whether a spline through a single line leaves its chords by enough to stray. Through dense
    /// points it does not, and the corridor need not be found.
    pub fn may_stray(&self, points_at: impl Fn(&[f64]) -> Vec<Point>) -> bool {
        let samples: Vec<f64> = (0..self.gaps()).flat_map(|gap| self.samples(gap)).collect();
        let least = (SLACK * self.extent(0).min()).powi(2);
        points_at(&samples).chunks(SHARES.len()).enumerate().any(|(gap, own)| {
            let [from, to] = self.ends(gap).map(|site| self.points[site]);
            let along = (to - from) / (to - from).norm_squared();
            let foot = |point: &Point| from.lerp(&to, (point - from).dot(&along).clamp(0.0, 1.0));
            own.iter().any(|point| (point - foot(point)).norm_squared() > least)
        })
    }

    /// The step of each line over a gap.
    pub(super) fn chords(&self, gap: usize) -> impl Iterator<Item = Vector> + Clone {
        let [from, to] = self.ends(gap).map(|site| self.row(site));
        from.iter().zip(to).map(|(from, to)| to - from)
    }

    /// The step from the middle of one section to that of the next.
    pub(super) fn shift(&self, gap: usize) -> Vector {
        self.mean(self.chords(gap))
    }

    pub(super) fn frame(&self, site: usize) -> Frame {
        self.frames[site.min(self.frames.len() - 1)]
    }

    /// The axes at a share of the way through a gap.
    pub(super) fn frame_in(&self, gap: usize, share: f64) -> Frame {
        let [from, to] = self.ends(gap).map(|site| self.frame(site));
        if from == to { from } else { from.try_slerp(&to, share, 1e-9).unwrap_or(from) }
    }

    /// The size of the data beside a gap, along each axis. A thin shape gets a tenth of its length
    /// for its thickness, and the way across a loft gets the sections' size.
    pub(super) fn extent(&self, gap: usize) -> Vector {
        let [from, to] = self.ends(gap).map(|site| self.extents[site.min(self.extents.len() - 1)]);
        let both = from.sup(&to);
        let least = Vector::new(0.1, 0.1, if self.width() > 1 { 1.0 } else { 0.1 }) * both.max();
        both.sup(&least).add_scalar(f64::MIN_POSITIVE)
    }

    /// The share by which a row in the middle of a gap is smaller than its two sections imply, if
    /// they are turned against each other; otherwise 0.
    pub fn narrowing(&self, gap: usize, middle: impl FnOnce() -> Vec<Point>) -> f64 {
        let [from, to] = self.ends(gap);
        if self.frame(from).angle_to(&self.frame(to)) < 0.1 {
            return 0.0;
        }
        let size = |row: &[Point]| self.widths(row, &Frame::identity()).norm();
        let implied = size(self.row(from)).min(size(self.row(to)));
        if implied > 0.0 { 1.0 - size(&middle()) / implied } else { 0.0 }
    }

    /// Whether one section is in the plane of another, and narrower both ways.
    pub fn lies_within(&self, inner: usize, outer: usize) -> bool {
        let (frame, origin) = (self.frame(outer), self.row(outer)[0]);
        let [own, other] = [inner, outer].map(|site| self.widths(self.row(site), &frame));
        let is_in_plane =
            |point: &Point| (frame * Vector::z()).dot(&(point - origin)).abs() < 1e-6 * other.max();
        own.x < other.x && own.y < other.y && self.row(inner).iter().all(is_in_plane)
    }

    /// The root of the mean square of a value for each line.
    pub(super) fn typical(&self, values: impl Iterator<Item = Vector>) -> f64 {
        let squares =
            values.zip(&self.weights).map(|(value, weight)| weight * value.norm_squared());
        squares.sum::<f64>().sqrt()
    }

    /// The mean of a value for each line.
    pub(super) fn mean(&self, values: impl Iterator<Item = Vector>) -> Vector {
        values.zip(&self.weights).map(|(value, &weight)| value * weight).sum()
    }

    /// The points of a row about their mean, in the axes of `frame`.
    pub(super) fn centred(&self, row: &[Point], frame: &Frame) -> Vec<Vector> {
        let centre = row[0] + self.mean(row.iter().map(|point| point - row[0]));
        let into = to_axes(frame);
        row.iter().map(|point| into * (point - centre)).collect()
    }

    /// The standard deviation of a row along each axis of `frame`, which stands for its width.
    pub(super) fn widths(&self, row: &[Point], frame: &Frame) -> Vector {
        let offsets = self.centred(row, frame);
        self.mean(offsets.iter().map(|offset| offset.component_mul(offset))).map(f64::sqrt)
    }
}

fn normalised(mut weights: Vec<f64>) -> Vec<f64> {
    let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

fn extent(points: &[Point], frame: &Frame) -> Vector {
    let into = to_axes(frame);
    let offsets = points.iter().map(|point| into * (point - points[0]));
    let zero = Vector::zeros();
    let (low, high) = offsets.fold((zero, zero), |(low, high), at| (low.inf(&at), high.sup(&at)));
    high - low
}
