//! Cusps, and the words for all that can be wrong with a curve.

use super::{Crossing, Piece, Sample};
use crate::data::{Note, Point, Points, place};
use crate::inspect::search::climb;
use crate::inspect::{and_others, nearest};
use crate::nurbs::Curve;
use crate::parallel;

/// A cusp turns the tangent by more than 135 degrees within this share of a span on either side.
/// Its radius is then about a thousandth of the span's length, or less.
const REACH: f64 = 0.05;

pub(super) struct Cusp {
    pub parameter: f64,
    /// Whether the speed is zero, and not just small.
    pub stops: bool,
}

/// Those of the stalls at which the curve turns back, other than at a corner.
pub(super) fn cusps(
    curve: &Curve,
    stalls: &[Sample],
    corners: &[f64],
    smooth_seam: bool,
) -> Vec<Cusp> {
    let [start, end] = curve.domain();
    let turns_back = |piece: &Piece, share: f64, cosine: f64| {
        let sides = [-REACH, REACH].map(|reach| piece.parameter(share + reach));
        let next_corner = corners.get(corners.partition_point(|&corner| corner < sides[0]));
        let [before, after] = sides.map(|t| match smooth_seam {
            true => curve.jet::<2>(start + (t - start).rem_euclid(end - start))[1],
            false => curve.jet::<2>(t)[1],
        });
        next_corner.is_none_or(|&corner| corner > sides[1])
            && before.dot(&after) < cosine * before.norm() * after.norm()
    };
    let examine = |stall: &Sample| {
        let piece = Piece::of(curve, stall.span);
        if !turns_back(&piece, stall.share, 0.0) {
            return None;
        }
        let slowness = |[at]: [f64; 1]| -piece.jet(at)[1].norm();
        let (least, [share]) = climb([stall.share], [stall.step / 8.0], [[0.0, 1.0]], slowness);
        let stops = -least <= 1e-8 * piece.jet(share)[2].norm();
        let is_cusp = turns_back(&piece, share, -std::f64::consts::FRAC_1_SQRT_2);
        is_cusp.then(|| (Cusp { parameter: piece.parameter(share), stops }, REACH * piece.width))
    };
    let runs = parallel::map(stalls.chunks(1 << 12), |run| Vec::from_iter(run.iter().map(examine)));
    let mut found: Vec<_> = runs.into_iter().flatten().flatten().collect();
    // One at a knot is found from both sides.
    found.dedup_by(|next, kept| next.0.parameter - kept.0.parameter <= kept.1);
    found.into_iter().map(|(cusp, _)| cusp).collect()
}

pub(super) fn notes(
    curve: &Curve,
    input: Option<&Points>,
    crossing: Option<&Crossing>,
    cusps: &[Cusp],
    folds: &[Point],
) -> Vec<Note> {
    let near = |point: Point| match input {
        Some(input) => {
            format!("near point {}, at {}", nearest(input.points(), point) + 1, place(&point))
        }
        None => format!("at {}", place(&point)),
    };
    let calmer = "try other `params` (centripetal is the calmest) or `method = quartic` with a higher `tension`";
    let mut notes = Vec::new();
    match crossing {
        Some(&Crossing::At([s, t])) => notes.push(Note::warning(format!(
            "the curve crosses itself in a loop {}; if that is not meant, check the order of the points, or {calmer}",
            near(curve.point(s.min(t)))
        ))),
        Some(Crossing::Unknown) => notes.push(Note::info(
            "the curve runs beside itself so often that the search for crossings was cut short",
        )),
        None => {}
    }
    if let Some(cusp) = cusps.first() {
        notes.push(Note::warning(format!(
            "the curve has a cusp {}{}; if a sharp turn is meant, keep it with `corners = 120`, or else check the order of the points",
            near(curve.point(cusp.parameter)),
            and_others(cusps.len())
        )));
    }
    if let Some(&fold) = folds.first() {
        notes.push(Note::warning(format!(
            "the curve folds back on its way from one point to the next {}{}; {calmer}",
            near(fold),
            and_others(folds.len())
        )));
    }
    notes
}
