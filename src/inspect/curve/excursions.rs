//! How far a curve strays between one input point and the next.

use super::piece::Piece;
use super::survey::TASK;
use crate::data::{Point, Vector};
use crate::inspect::lanes::lane;
use crate::linalg::Row;
use crate::nurbs::Curve;
use crate::parallel;

/// Running back along the chord by more than this share of it is a fold.
const FOLD: f64 = 0.03;

#[derive(Default)]
pub(super) struct Excursions {
    /// For each coordinate, how far it leaves the range of its values at the two points.
    pub beyond: Vector,
    /// Where the curve turns round, for each pair of points between which it doubles back.
    pub folds: Vec<Point>,
}

impl Excursions {
    pub fn of(curve: &Curve, noise: f64) -> Self {
        let (stops, [start, end]) = (curve.parameters(), curve.domain());
        let parts = parallel::ranges(stops.len(), TASK, |run| {
            let (mut found, mut piece) = (Self::default(), Piece::default());
            let mut span = 0;
            for index in run {
                let from = stops[index];
                span = curve.knots.span_near(from, span);
                match stops.get(index + 1) {
                    Some(&to) if from < to && !is_monotone(curve, span, to) => {
                        found.follow(curve, &mut piece, &[[from, to]], noise);
                    }
                    None if curve.closed => {
                        found.follow(curve, &mut piece, &[[from, end], [start, stops[0]]], noise);
                    }
                    _ => {}
                }
            }
            found
        });
        parts.into_iter().fold(Self::default(), |mut whole, part| {
            whole.beyond = whole.beyond.sup(&part.beyond);
            whole.folds.extend(part.folds);
            whole
        })
    }

    /// Takes in the way from one point to the next, which has two ranges if it crosses the seam.
    fn follow(&mut self, curve: &Curve, piece: &mut Piece, ranges: &[[f64; 2]], noise: f64) {
        let mut point_at = |t: f64| {
            piece.load(curve, curve.knots.span(t));
            piece.origin + piece.jet((t - piece.start) / piece.width)[0]
        };
        let last = point_at(ranges[ranges.len() - 1][1]);
        let first = point_at(ranges[0][0]);
        let (chord, low, high) = (last - first, first.inf(&last), first.sup(&last));

        let (mut farthest, mut fold) = ((0.0, first), None);
        let least_retreat = FOLD * chord.norm_squared() + noise * chord.norm();
        let mut visit = |point: Point| {
            self.beyond = self.beyond.sup(&(point - high)).sup(&(low - point));
            let progress = chord.dot(&(point - first));
            if progress > farthest.0 {
                farthest = (progress, point);
            } else if farthest.0 - progress > least_retreat {
                fold.get_or_insert(farthest.1);
            }
        };
        for &[from, to] in ranges.iter().filter(|[from, to]| from < to) {
            let spans = curve.knots.span(from)..=curve.knots.span_before(to);
            for span in spans.filter(|&span| curve.knots()[span] < curve.knots()[span + 1]) {
                if piece.start != curve.knots()[span] {
                    piece.load(curve, span);
                }
                let shares = [from, to].map(|t| ((t - piece.start) / piece.width).clamp(0.0, 1.0));
                walk(piece, shares, &mut visit);
            }
        }
        self.folds.extend(fold.filter(|_| chord.norm() > noise));
    }
}

/// Whether the control polygon from `span` up to the parameter `to`, and so the curve, runs one way
/// in each coordinate.
fn is_monotone(curve: &Curve, span: usize, to: f64) -> bool {
    let last = curve.knots.span_near(to.next_down(), span);
    let (mut least, mut most) = (Vector::zeros(), Vector::zeros());
    for pair in curve.control_points()[span - curve.degree()..=last].windows(2) {
        let leg = pair[1] - pair[0];
        (least, most) = (least.inf(&leg), most.sup(&leg));
    }
    (0..3).all(|axis| least[axis] == 0.0 || most[axis] == 0.0)
}

/// Visits, in order, eight even points of the piece and the extremes of each coordinate between.
fn walk(piece: &Piece, [from, to]: [f64; 2], visit: &mut impl FnMut(Point)) {
    let shares = Row::<8>(std::array::from_fn(|node| from + (to - from) * node as f64 / 7.0));
    let [at, slopes, _] = piece.jets(shares);
    for node in 1..8 {
        let (low, high) = (shares.0[node - 1], shares.0[node]);
        let mut extremes = [f64::INFINITY; 3];
        for axis in 0..3 {
            let (before, after) = (slopes[axis].0[node - 1], slopes[axis].0[node]);
            if before * after < 0.0 {
                let secant = low + (high - low) * before / (before - after);
                extremes[axis] = (0..2).fold(secant, |share, _| {
                    let [_, slope, bend] = piece.jet(share);
                    let next = share - slope[axis] / bend[axis];
                    if next > low && next < high { next } else { share }
                });
            }
        }
        if extremes != [f64::INFINITY; 3] {
            extremes.sort_by(f64::total_cmp);
            let found = extremes.into_iter().filter(|share| share.is_finite());
            found.for_each(|share| visit(piece.origin + piece.jet(share)[0]));
        }
        visit(piece.origin + lane(&at, node));
    }
}
