//! A fitted section, measured by length so that its shape and not its sampling decides what
//! corresponds to what. A *share* is a fraction of its length from its start.

use crate::data::{Point, Vector};
use crate::nurbs::Curve;

/// The points by which two sections are compared.
pub(super) const SAMPLES: usize = 128;

/// A tip turns by at least this many radians within `TIP_WIDTH` of the length to each side.
const TIP_TURN: f64 = 1.0;
const TIP_WIDTH: f64 = 0.02;

#[derive(Clone, Copy)]
struct Mark {
    share: f64,
    t: f64,
    /// The change of t with the share, at this mark and just before the next.
    rates: [f64; 2],
}

pub(super) struct Section {
    pub curve: Curve,
    pub closed: bool,
    marks: Vec<Mark>,
    /// The shares of its corners, ascending; 0 for a sharp seam.
    pub corners: Vec<f64>,
    /// The shares of its tight but smooth bends, such as a leading edge.
    pub tips: Vec<f64>,
    /// Evenly spaced points, about their mean and scaled to unit size.
    pub outline: Vec<Vector>,
    pub centre: Point,
    /// The unit normal about which it runs anticlockwise, or zero.
    pub normal: Vector,
}

impl Section {
    pub fn new(curve: Curve, closed: bool) -> Self {
        let parts = (256 / curve.knots.spans().count()).max(2);
        let breaks = curve.knots.subdivided(|_| parts).breaks();
        let (mut marks, mut turns, mut length) =
            (Vec::with_capacity(breaks.len()), Vec::new(), 0.0);
        for pair in breaks.windows(2) {
            let span = curve.knots.span(pair[0]);
            let velocities = [pair[0], f64::midpoint(pair[0], pair[1]), pair[1]]
                .map(|t| curve.jet_on::<2>(span, t)[1]);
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

        let (centre, normal) = (Point::origin(), Vector::zeros());
        let mut section = Self {
            curve,
            closed,
            marks,
            corners: Vec::new(),
            tips: tips(&turns, closed),
            outline: Vec::new(),
            centre,
            normal,
        };
        let seam = (closed && section.curve.has_sharp_seam()).then_some(0.0);
        section.corners = seam
            .into_iter()
            .chain(section.curve.corners().into_iter().map(|t| section.share(t)))
            .collect();
        let steps = (SAMPLES - usize::from(!closed)) as f64;
        let points: Vec<Point> = (0..SAMPLES).map(|at| section.point(at as f64 / steps)).collect();
        section.centre = points[0]
            + points.iter().map(|point| point - points[0]).sum::<Vector>() / SAMPLES as f64;
        let size =
            points.iter().map(|point| (point - section.centre).norm_squared()).sum::<f64>().sqrt();
        section.outline = points.iter().map(|point| (point - section.centre) / size).collect();
        let area: Vector = (0..SAMPLES)
            .map(|at| section.outline[at].cross(&section.outline[(at + 1) % SAMPLES]))
            .sum();
        section.normal = area.try_normalize(1e-12).unwrap_or_default();
        section
    }

    /// The point at a share, which on a closed section goes round and round.
    pub fn point(&self, share: f64) -> Point {
        let share = if self.closed { share.rem_euclid(1.0) } else { share };
        let at =
            self.marks.partition_point(|mark| mark.share <= share).clamp(1, self.marks.len() - 1)
                - 1;
        let (from, to) = (self.marks[at], self.marks[at + 1]);
        let (width, rise) = (to.share - from.share, to.t - from.t);
        let x = if width > 0.0 { (share - from.share) / width } else { 0.0 };
        let bend = (from.rates[0] * width - rise) * (1.0 - x) - (from.rates[1] * width - rise) * x;
        self.curve.point(if width > 0.0 {
            from.t + x * rise + x * (1.0 - x) * bend
        } else {
            from.t
        })
    }

    /// The share at a parameter: exact at a knot, and near elsewhere.
    pub fn share(&self, t: f64) -> f64 {
        let at = self.marks.partition_point(|mark| mark.t <= t).clamp(1, self.marks.len() - 1) - 1;
        let (from, to) = (self.marks[at], self.marks[at + 1]);
        from.share + (t - from.t) / (to.t - from.t) * (to.share - from.share)
    }
}

/// The middles of the places where much turning is packed, from (share, angle) pairs.
fn tips(turns: &[(f64, f64)], closed: bool) -> Vec<f64> {
    let laps: &[f64] = if closed { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let all: Vec<(f64, f64)> = laps
        .iter()
        .flat_map(|lap| turns.iter().map(move |&(share, angle)| (share + lap, angle)))
        .collect();
    let near = |share: f64| {
        let [first, end] =
            [-TIP_WIDTH, TIP_WIDTH].map(|side| all.partition_point(|&(at, _)| at < share + side));
        &all[first..end]
    };
    let turn = |share: f64| near(share).iter().map(|(_, angle)| angle).sum::<f64>();
    let mut candidates: Vec<(f64, f64)> =
        (0..400).map(|at| f64::from(at) / 400.0).map(|share| (share, turn(share))).collect();
    candidates.retain(|&(_, turn)| turn > TIP_TURN);
    candidates.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut tips: Vec<f64> = Vec::new();
    for (mut share, _) in candidates {
        for _ in 0..3 {
            share = near(share).iter().map(|(at, angle)| at * angle).sum::<f64>() / turn(share);
        }
        let is_apart =
            |tip: &f64| laps.iter().all(|lap| (tip + lap - share).abs() > 3.0 * TIP_WIDTH);
        if tips.iter().all(is_apart) {
            tips.push(share.rem_euclid(1.0));
        }
    }
    tips
}
