//! Whether a block of a surface is flat enough to be one cell, however it is parametrised and
//! however much it ripples below the tolerance.
//!
//! Let B be a bilinear patch near the block, and sᵢ, tⱼ any rising numbers. B is linear in each
//! argument, so the spline with control points B(sᵢ, tⱼ) is B under a monotone change of
//! parameters. The surface differs from it by the spline on the residuals Pᵢⱼ − B(sᵢ, tⱼ). A
//! triangle on the surface therefore errs by at most the diameter of any hull of that spline, and
//! by a quarter of B's twist over the range of those numbers.

use crate::data::{Bounds, Point};
use crate::linalg::{Row, rows, tensor};
use crate::nurbs::{Knots, Surface};
use smallvec::SmallVec;

/// Control points show noise several times larger than the surface has it. In a block of at least
/// this many patches, residuals up to `EXAGGERATION` times too large get a closer look.
const WORTH_A_CLOSER_LOOK: usize = 256;
const EXAGGERATION: f64 = 5.0;

/// The spans along a tile of that closer look.
const TILE: usize = 32;

/// That bound for the block of the given spans, if it is within `tolerance`. For a graph z(x, y)
/// the numbers follow x and y, so that it bounds the error in height.
pub(super) fn flat_bound(
    surface: &Surface,
    spans: [&[usize]; 2],
    is_graph: bool,
    tolerance: f64,
) -> Option<f64> {
    if surface.weights().is_some() {
        return None;
    }
    let [[top, bottom], [left, right]] =
        [0, 1].map(|k| [spans[k][0] - surface.knots[k].degree, spans[k][spans[k].len() - 1]]);
    let (net, columns) = (rows(surface.control_points()), surface.size()[1]);
    let is_large = spans[0].len() * spans[1].len() >= WORTH_A_CLOSER_LOOK;
    // The corners of the net cost nothing, but carry exaggerated noise into B.
    let corner = |ends: [usize; 2]| match is_large {
        true => {
            let [u, v] = [0, 1].map(|k| {
                surface.knots[k].values[spans[k][ends[k] * (spans[k].len() - 1)] + ends[k]]
            });
            Row(surface.point(u, v).into())
        }
        false => net[[top, bottom][ends[0]] * columns + [left, right][ends[1]]],
    };
    let origin = corner([0, 0]);
    let at = |row: usize, column: usize| net[row * columns + column] - origin;
    let (down, along) = (corner([1, 0]) - origin, corner([0, 1]) - origin);
    let twist = corner([1, 1]) - origin - down - along;
    let warp = twist.dot(twist).sqrt() / 4.0;
    if warp > tolerance {
        return None;
    }
    let seen = |chord: Row<3>| if is_graph { Row([chord.0[0], chord.0[1], 0.0]) } else { chord };
    let row_shares = shares(
        (top..=bottom).map(|row| at(row, left) + at(row, right) - along),
        seen(down * 2.0 + twist),
    );
    let column_shares = shares(
        (left..=right).map(|column| at(top, column) + at(bottom, column) - down),
        seen(along * 2.0 + twist),
    );
    let residual = |row: usize, column: usize| {
        let share = row_shares[row - top];
        at(row, column) - down * share - (along + twist * share) * column_shares[column - left]
    };

    let range = |shares: &[f64]| shares[shares.len() - 1] - shares[0];
    let allowance = tolerance - warp * range(&row_shares) * range(&column_shares);
    let (mut low, mut high, mut diameter) = (Row::ZERO, Row::ZERO, 0.0);
    // From the middle, where a bent block shows soonest.
    let middle = usize::midpoint(top, bottom);
    for row in (middle..=bottom).chain(top..middle) {
        for column in left..=right {
            let residual = residual(row, column);
            low = low.zip(residual, |a, b| if b < a { b } else { a });
            high = high.zip(residual, |a, b| if b > a { b } else { a });
        }
        diameter = (high - low).dot(high - low).sqrt();
        if diameter > allowance * if is_large { EXAGGERATION } else { 1.0 } {
            return None;
        }
    }
    if diameter > allowance {
        diameter = bezier_diameter(&surface.knots, spans, &residual, allowance)?;
    }
    Some(tolerance - allowance + diameter)
}

/// The diameter of the Bézier points of the spline on the residuals, if it is within `allowance`.
fn bezier_diameter(
    knots: &[Knots; 2],
    spans: [&[usize]; 2],
    residual: &dyn Fn(usize, usize) -> Row<3>,
    allowance: f64,
) -> Option<f64> {
    let tiles = |k: usize| {
        spans[k].chunks(TILE).map(move |tile| {
            let (local, first) = knots[k]
                .around([knots[k].values[tile[0]], knots[k].values[tile[tile.len() - 1] + 1]]);
            let beziers =
                Knots::clamped(local.degree, &local.between(local.domain()).breaks(), local.degree);
            (local.conversion(&beziers), first..first + local.count())
        })
    };
    let (column_tiles, mut hull): (Vec<_>, Option<Bounds>) = (tiles(1).collect(), None);
    for (across, rows) in tiles(0) {
        for (along, columns) in &column_tiles {
            let pairs =
                rows.clone().flat_map(|row| columns.clone().map(move |column| (row, column)));
            let net: Vec<Point> =
                pairs.map(|(row, column)| residual(row, column).0.into()).collect();
            let own = Bounds::of(&tensor(&across, along, &net, columns.len()));
            let grown = hull.unwrap_or(own).union(&own);
            if hull.insert(grown).diagonal() > allowance {
                return None;
            }
        }
    }
    hull.map(|hull| hull.diagonal())
}

/// How far along `chord` each offset lies, made to rise, and to stay near the chord.
fn shares(offsets: impl Iterator<Item = Row<3>>, chord: Row<3>) -> SmallVec<[f64; 24]> {
    let scale = 1.0 / chord.dot(chord).max(f64::MIN_POSITIVE);
    let mut reached = -1.0;
    let rising = offsets.map(|offset| {
        reached = (offset.dot(chord) * scale).max(reached).min(2.0);
        reached
    });
    rising.collect()
}
