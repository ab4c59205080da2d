//! Curves as polylines.
//!
//! A piece of curve lies in the hull of its control points. If they are all within the tolerance
//! of its chord, so is the piece; and since it runs from end to end, the chord is as near to it.

use super::{MeshError, Options};
use crate::data::Point;
use crate::nurbs::Curve;
use crate::parallel;

/// The most spans that one segment may cover, which keeps the halving linear in time.
const RUN: usize = 256;

/// The parameters of the vertices, both ends and every corner included.
pub(crate) fn polyline_parameters(
    curve: &Curve,
    tolerance: f64,
    options: &Options,
) -> Result<Vec<f64>, MeshError> {
    // A bend b of the control polygon takes about √(b / 8 tolerance) segments.
    let bends = curve.control_points().windows(3).map(|p| distance_to_segment(p[1], [p[0], p[2]]));
    options.admit(bends.map(|bend| (bend / (2.0 * tolerance)).sqrt()).sum(), tolerance, 0.5)?;

    let breaks = curve.knots.breaks();
    let mut cuts = curve.corners();
    cuts.extend(breaks[..breaks.len() - 1].iter().step_by(RUN).skip(1));
    cuts.sort_by(f64::total_cmp);
    cuts.dedup();
    let ranges = curve.knots.ranges(&cuts);
    let runs = parallel::ranges(ranges.len(), 16, |run| {
        let mut ends = Vec::new();
        ranges[run].iter().for_each(|&range| flatten(&curve.between(range), tolerance, &mut ends));
        ends
    });
    Ok(std::iter::once(breaks[0]).chain(runs.into_iter().flatten()).collect())
}

fn flatten(piece: &Curve, tolerance: f64, ends: &mut Vec<f64>) {
    let ([start, end], chord) = (piece.domain(), piece.ends());
    let middle = match piece.knots()[piece.knots().len() / 2] {
        knot if knot > start && knot < end => knot,
        _ => start + (end - start) / 2.0,
    };
    let is_flat =
        piece.control_points().iter().all(|&point| distance_to_segment(point, chord) <= tolerance);
    if (is_flat && !piece.closed)
        || middle <= start
        || middle >= end
        || piece.bounds().diagonal() == 0.0
    {
        return ends.push(end);
    }
    flatten(&piece.between([start, middle]), tolerance, ends);
    flatten(&piece.between([middle, end]), tolerance, ends);
}

fn distance_to_segment(point: Point, [from, to]: [Point; 2]) -> f64 {
    let (offset, chord) = (point - from, to - from);
    let share = (offset.dot(&chord) / chord.norm_squared().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (offset - chord * share).norm()
}
