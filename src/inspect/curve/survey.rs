//! One adaptive pass over a curve: its integrals, and the samples from which extremes are found.

use super::piece::Piece;
use crate::data::{Point, Vector};
use crate::inspect::lanes::{cross, dot, each, greatest, times};
use crate::inspect::search::Best;
use crate::linalg::Row;
use crate::nurbs::Curve;
use crate::parallel;
use std::ops::Range;

/// The four-point Lobatto rule and its seven-point Kronrod extension (Gander and Gautschi), on 0
/// to 1. They take in the ends, where a spline's curvature tends to peak. The eighth lane pads.
const NODES: Row<8> = {
    let (outer, inner) = (0.408_248_290_463_863, 0.223_606_797_749_978_97); // √(1/6), √(1/20)
    Row([0.0, 0.5 - outer, 0.5 - inner, 0.5, 0.5 + inner, 0.5 + outer, 1.0, 1.0])
};
const KRONROD: Row<8> = {
    let (end, outer, inner) = (11.0 / 420.0, 36.0 / 245.0, 125.0 / 588.0);
    Row([end, outer, inner, 8.0 / 35.0, inner, outer, end, 0.0])
};
const LOBATTO: Row<8> = Row([1.0 / 12.0, 0.0, 5.0 / 12.0, 0.0, 5.0 / 12.0, 0.0, 1.0 / 12.0, 0.0]);

/// The narrowest part of a span, and the most parts: both are met only at a singular point.
const NARROWEST: f64 = 1.0 / (1 << 26) as f64;
const MOST_PARTS: usize = 1000;

/// The spans that make one thread's task worth its start.
pub(super) const TASK: usize = 1 << 14;

/// A node, and the width of the part of its span that it was taken from.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub span: usize,
    pub share: f64,
    pub step: f64,
}

#[derive(Default)]
pub(in crate::inspect) struct Survey {
    pub length: f64,
    /// Half the integral of r × dr, with r from the centre: for a loop, its vector area.
    pub swept: Vector,
    /// Infinite if it does not converge.
    pub(super) strain: f64,
    /// On the curve's own parameter.
    pub(super) bending: f64,
    pub(super) sides: Sides,
    pub(super) sharpest: Best<Sample>,
    /// The slowest node of each span on which the curve nearly stops.
    pub(super) stalls: Vec<Sample>,
}

/// Counts how often a plane curve changes the side to which it turns.
#[derive(Clone, Copy, Default)]
pub(super) struct Sides {
    first: i8,
    last: i8,
    changes: usize,
}

impl Sides {
    /// Stands between the turns on the two sides of a corner, so that they are not compared.
    const CORNER: i8 = 2;

    #[inline(always)]
    fn push(&mut self, side: i8) {
        if side != 0 {
            self.changes += usize::from(side * self.last == -1);
            self.first = if self.first == 0 { side } else { self.first };
            self.last = side;
        }
    }

    fn append(&mut self, next: Self) {
        self.push(next.first);
        self.changes += next.changes;
        self.last = if next.last == 0 { self.last } else { next.last };
    }

    pub fn changes(&self, smooth_seam: bool) -> usize {
        self.changes + usize::from(smooth_seam && self.first * self.last == -1)
    }
}

/// What a survey needs to know beside the curve.
pub(in crate::inspect) struct Setting<'a> {
    pub centre: Point,
    /// The round-off of each coordinate of the control points.
    pub noises: Vector,
    /// The normal of a plane curve.
    pub normal: Option<Vector>,
    pub corners: &'a [f64],
}

impl Survey {
    pub fn of(curve: &Curve, setting: &Setting) -> Self {
        let (degree, spans) = (curve.degree(), curve.knots.count() - curve.degree());
        // The difference of the two rules, whose power 5/3 is about the error of the better one.
        let tolerance = (1e-7 * (spans as f64 / 1e3).powi(2)).clamp(1e-7, 0.1);
        let parts = parallel::ranges(spans, TASK, |run| {
            survey_spans(curve, setting, tolerance, run.start + degree..run.end + degree)
        });
        parts.into_iter().fold(Self::default(), |mut whole, part| {
            whole.length += part.length;
            whole.swept += part.swept;
            whole.strain += part.strain;
            whole.bending += part.bending;
            whole.sides.append(part.sides);
            whole.sharpest.merge(part.sharpest);
            whole.stalls.extend(part.stalls);
            whole
        })
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn survey_spans(curve: &Curve, setting: &Setting, tolerance: f64, spans: Range<usize>) -> Survey {
    let (mut survey, mut piece, mut pending) = (Survey::default(), Piece::default(), Vec::new());
    let (knots, noises) = (curve.knots(), setting.noises * curve.degree() as f64);
    // In a cross product, each coordinate is multiplied by the other two.
    let (noise, squared) = (noises.max(), noises.component_mul(&noises));
    let others = (squared.yzx() + squared.zxy()) / 2.0;
    let passed = setting.corners.partition_point(|&corner| corner < knots[spans.start]);
    let mut corners = setting.corners[passed..].iter().peekable();
    for span in spans.filter(|&span| knots[span] < knots[span + 1]) {
        piece.load(curve, span);
        if corners.next_if(|&&corner| corner <= piece.start).is_some() {
            survey.sides.push(Sides::CORNER);
        }
        let offset = piece.origin - setting.centre;
        let (mut slowest, mut fastest, mut parts) = (f64::INFINITY, 0.0_f64, 0);
        let mut stall = Sample { span, share: 0.0, step: 1.0 };
        pending.push((0.0, 1.0));
        while let Some((from, step)) = pending.pop() {
            let shares = NODES * step + Row([from; 8]);
            let [mut at, first, second] = piece.jets(shares);
            let (squares, bends) = (dot(&first, &first), dot(&second, &second));
            let speeds = each(squares, f64::sqrt);
            let per_speed = each(speeds, |speed| if speed > noise { 1.0 / speed } else { 0.0 });
            let per_square = times(per_speed, per_speed);
            let per_fifth = times(times(per_square, per_square), per_speed);

            // A turn that the round-off of the control points could cause is no turn.
            let turn = cross(&first, &second);
            let mut doubt = Row::ZERO;
            for axis in 0..3 {
                doubt += (times(first[axis], first[axis]) + times(second[axis], second[axis]))
                    * others[axis];
            }
            let turns = dot(&turn, &turn).zip(doubt, |a, b| if a > b { a } else { 0.0 });
            let strains = times(turns, per_fifth);

            let (length, strain) = (speeds.dot(KRONROD), strains.dot(KRONROD));
            let allowed = tolerance * strain + times(doubt, per_fifth).dot(KRONROD);
            let strain_is_rough = (strain - strains.dot(LOBATTO)).abs() > allowed;
            let is_rough = (length - speeds.dot(LOBATTO)).abs() > tolerance * length + noise;
            parts += 1;
            if (is_rough || strain_is_rough) && step > NARROWEST && parts < MOST_PARTS {
                pending.extend([(from + step / 2.0, step / 2.0), (from, step / 2.0)]);
                continue;
            }

            let diverges = step <= NARROWEST && strain > 1e3 * allowed && strain_is_rough;
            survey.strain += if diverges { f64::INFINITY } else { strain * step };
            survey.length += length * step;
            survey.bending += bends.dot(KRONROD) * step / piece.width.powi(3);
            for axis in 0..3 {
                at[axis] += Row([offset[axis]; 8]);
            }
            let [x, y, z] = cross(&at, &first);
            survey.swept +=
                Vector::new(x.dot(KRONROD), y.dot(KRONROD), z.dot(KRONROD)) * (step / 2.0);

            if let Some(normal) = setting.normal {
                let lefts = turn[0] * normal.x + turn[1] * normal.y + turn[2] * normal.z;
                for node in 0..7 {
                    let side = if lefts.0[node] > 0.0 { 1 } else { -1 };
                    survey.sides.push(if turns.0[node] > 0.0 { side } else { 0 });
                }
            }
            let sample_at = |row: Row<8>, value: f64| {
                let node = row.0.iter().position(|&other| other == value).unwrap_or(0);
                Sample { span, share: shares.0[node], step }
            };
            let curvatures = times(strains, per_speed);
            let sharpest = greatest(curvatures);
            survey.sharpest.offer(sharpest, || sample_at(curvatures, sharpest));
            let least = speeds.0.into_iter().fold(slowest, |a, b| if b < a { b } else { a });
            fastest = fastest.max(greatest(speeds));
            if least < slowest.min(STALL * fastest) {
                (slowest, stall) = (least, sample_at(speeds, least));
            }
        }
        if slowest.is_finite() {
            survey.stalls.push(stall);
        }
    }
    survey
}

/// A span is searched for a cusp if its speed falls below this share of its greatest.
const STALL: f64 = 0.1;
