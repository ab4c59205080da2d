//! A fitted section, measured by length so that its shape and not its sampling decides what
//! corresponds to what. A *share* is a fraction of its length from its start.

use crate::data::{Point, Vector};
use crate::nurbs::{Curve, Knots};

/// The points by which two sections are compared.
pub(super) const SAMPLES: usize = 128;

/// One entry of the table from shares to parameters.
#[derive(Clone, Copy)]
struct Mark {
    share: f64,
    t: f64,
    /// The change of t with the share, at this mark and just before the next.
    rates: [f64; 2],
}

/// Evenly spaced points of a section, by which it is compared with another.
#[derive(Default)]
pub(super) struct Figure {
    /// About their mean, and scaled so that their squares sum to 1.
    pub points: Vec<Vector>,
    pub centre: Point,
    /// The unit normal about which they run anticlockwise, or zero.
    pub normal: Vector,
    /// The area inside them over their mean square: π for a circle, and 0 for a line.
    pub fullness: f64,
}

impl Figure {
    fn of(points: &[Point]) -> Self {
        let offsets = points.iter().map(|point| point - points[0]);
        let centre = points[0] + offsets.sum::<Vector>() / SAMPLES as f64;
        let size = points.iter().map(|point| (point - centre).norm_squared()).sum::<f64>().sqrt();
        let points: Vec<Vector> = points.iter().map(|point| (point - centre) / size).collect();
        let area: Vector =
            (0..SAMPLES).map(|at| points[at].cross(&points[(at + 1) % SAMPLES])).sum();
        let normal = area.try_normalize(1e-12).unwrap_or_default();
        Self { points, centre, normal, fullness: area.norm() / 2.0 * SAMPLES as f64 }
    }
}

pub(super) struct Section {
    pub curve: Curve,
    /// The given point for each of the curve's parameters.
    pub points: Vec<Point>,
    /// The parameter of the point that was given first.
    pub start: f64,
    pub closed: bool,
    pub length: f64,
    marks: Vec<Mark>,
    /// The shares of its corners, ascending; 0 for a sharp seam.
    pub corners: Vec<f64>,
    /// How much it turns near each of many shares, ascending.
    pub turns: Vec<(f64, f64)>,
    pub figure: Figure,
}

impl Section {
    pub fn new(curve: Curve, points: Vec<Point>) -> Self {
        let closed = curve.closed;
        let parts = (256 / curve.knots.spans().count()).max(2);
        let breaks = curve.knots.subdivided(|_| parts).breaks();
        let (mut marks, mut turns, mut length) =
            (Vec::with_capacity(breaks.len()), Vec::new(), 0.0);
        let all = velocities(&curve, &breaks);
        for (pair, velocities) in breaks.windows(2).zip(all.as_chunks::<3>().0) {
            let [first, middle, last] = velocities.map(|velocity| velocity.norm());
            let mean = (first + 4.0 * middle + last) / 6.0;
            // A rate of at most three times the mean keeps the inverse monotone.
            marks.push(Mark {
                share: length,
                t: pair[0],
                rates: [first, last].map(|speed| 1.0 / speed.max(mean / 3.0)),
            });
            turns.push((
                length + mean * (pair[1] - pair[0]) / 2.0,
                velocities[0].angle(&velocities[2]),
            ));
            length += mean * (pair[1] - pair[0]);
        }
        marks.push(Mark { share: length, t: breaks[breaks.len() - 1], rates: [0.0; 2] });
        for mark in &mut marks {
            (mark.share, mark.rates) = (mark.share / length, mark.rates.map(|rate| rate * length));
        }
        turns.iter_mut().for_each(|(share, _)| *share /= length);

        let (corners, figure) = (Vec::new(), Figure::default());
        let start = curve.parameters().first().copied().unwrap_or(curve.domain()[0]);
        let mut section =
            Self { curve, points, start, closed, length, marks, corners, turns, figure };
        let seam = (closed && section.curve.has_sharp_seam()).then_some(0.0);
        section.corners = seam
            .into_iter()
            .chain(section.curve.corners().into_iter().map(|t| section.share(t)))
            .collect();
        let steps = (SAMPLES - usize::from(!closed)) as f64;
        let points: Vec<Point> = (0..SAMPLES).map(|at| section.point(at as f64 / steps)).collect();
        section.figure = Figure::of(&points);
        section
    }

    pub fn reversed(&self) -> Self {
        Self::new(self.curve.reversed(), self.points.clone())
    }

    /// The distance between its ends.
    pub fn gap(&self) -> f64 {
        (self.curve.ends()[1] - self.curve.ends()[0]).norm()
    }

    /// The figure of an open section with its gap closed, from the middle of the gap.
    pub fn closed_figure(&self) -> Figure {
        let ([first, last], gap) = (self.curve.ends(), self.gap());
        let point = |at: usize| match (self.length + gap) * at as f64 / SAMPLES as f64 - gap / 2.0 {
            way if way < 0.0 => first.lerp(&last, -way / gap),
            way if way > self.length => last.lerp(&first, (way - self.length) / gap),
            way => self.point(way / self.length),
        };
        Figure::of(&(0..SAMPLES).map(point).collect::<Vec<Point>>())
    }

    /// The point at a share, which on a closed section goes round and round.
    pub fn point(&self, share: f64) -> Point {
        self.curve.point(self.parameter(share))
    }

    /// The curve's parameter at a share: exact at a knot, and near elsewhere.
    pub fn parameter(&self, share: f64) -> f64 {
        let share = if self.closed { share.rem_euclid(1.0) } else { share };
        let at =
            self.marks.partition_point(|mark| mark.share <= share).clamp(1, self.marks.len() - 1)
                - 1;
        let (from, to) = (self.marks[at], self.marks[at + 1]);
        let (width, rise) = (to.share - from.share, to.t - from.t);
        let x = if width > 0.0 { (share - from.share) / width } else { 0.0 };
        let bend = (from.rates[0] * width - rise) * (1.0 - x) - (from.rates[1] * width - rise) * x;
        if width > 0.0 { from.t + x * rise + x * (1.0 - x) * bend } else { from.t }
    }

    /// The share at a parameter: exact at a knot, and near elsewhere.
    pub fn share(&self, t: f64) -> f64 {
        let at = self.marks.partition_point(|mark| mark.t <= t).clamp(1, self.marks.len() - 1) - 1;
        let (from, to) = (self.marks[at], self.marks[at + 1]);
        from.share + (t - from.t) / (to.t - from.t) * (to.share - from.share)
    }
}

/// The derivative at the start, the middle and the end of each part between `breaks`.
fn velocities(curve: &Curve, breaks: &[f64]) -> Vec<Vector> {
    let thirds = |pair: &[f64]| [pair[0], f64::midpoint(pair[0], pair[1]), pair[1].next_down()];
    let ts: Vec<f64> = breaks.windows(2).flat_map(thirds).collect();
    let (degree, knots) = (curve.degree(), curve.knots());
    if degree < 3 || curve.weights().is_some() {
        return ts.into_iter().map(|t| curve.jet::<2>(t)[1]).collect();
    }
    // The derivative is a spline too, and many of its points are found far faster together.
    let legs = curve.control_points().windows(2).zip(knots[1..].windows(degree + 1));
    let net = legs
        .map(|(leg, own)| ((leg[1] - leg[0]) * (degree as f64 / (own[degree] - own[0]))).into());
    let knots = Knots { degree: degree - 1, values: knots[1..knots.len() - 1].to_vec() };
    let hodograph = Curve::from_parts(knots, net.collect::<Vec<Point>>().into());
    hodograph.points_at(&ts).into_iter().map(|point| point.coords).collect()
}
