//! Whether a block of a surface is flat enough to be one cell, however it is parametrised and
//! however much it ripples below the tolerance.
//!
//! Let B be the bilinear patch on the corners of the block's control net, and sᵢ, tⱼ any rising
//! numbers in [0, 1]. B is linear in each argument, so the spline with control points B(sᵢ, tⱼ) is
//! B under a monotone change of parameters. The surface differs from it by a vector in the hull of
//! Pᵢⱼ − B(sᵢ, tⱼ). A triangle on the surface therefore errs by at most the diameter of that hull,
//! and by a quarter of B's twist.

use crate::linalg::{Row, rows};
use crate::nurbs::Surface;
use smallvec::SmallVec;

/// That bound for the control points in `window` (first and last, in each direction), if it is
/// within `tolerance`. For a graph z(x, y) the numbers follow x and y, so that it bounds the error
/// in height.
pub(super) fn flat_bound(
    surface: &Surface,
    window: [[usize; 2]; 2],
    is_graph: bool,
    tolerance: f64,
) -> Option<f64> {
    if surface.weights().is_some() {
        return None;
    }
    let ([[top, bottom], [left, right]], columns) = (window, surface.size()[1]);
    let net = rows(surface.control_points());
    let at = |row: usize, column: usize| net[row * columns + column] - net[top * columns + left];
    let (down, along) = (at(bottom, left), at(top, right));
    let twist = at(bottom, right) - down - along;
    let allowance = tolerance - twist.dot(twist).sqrt() / 4.0;
    if allowance < 0.0 {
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

    let (mut low, mut high, mut diameter) = (Row::ZERO, Row::ZERO, 0.0);
    // From the middle, where a bent block shows soonest.
    let count = row_shares.len();
    for row in (count / 2..count).chain(0..count / 2) {
        let (start, chord) = (down * row_shares[row], along + twist * row_shares[row]);
        for (column, &share) in (left..).zip(&column_shares) {
            let residual = at(top + row, column) - start - chord * share;
            low = low.zip(residual, |a, b| if b < a { b } else { a });
            high = high.zip(residual, |a, b| if b > a { b } else { a });
        }
        diameter = (high - low).dot(high - low).sqrt();
        if diameter > allowance {
            return None;
        }
    }
    Some(tolerance - allowance + diameter)
}

/// How far along `chord` each offset lies, made to rise within [0, 1].
fn shares(offsets: impl Iterator<Item = Row<3>>, chord: Row<3>) -> SmallVec<[f64; 24]> {
    let scale = 1.0 / chord.dot(chord).max(f64::MIN_POSITIVE);
    let mut reached = 0.0;
    let rising = offsets.map(|offset| {
        reached = (offset.dot(chord) * scale).max(reached).min(1.0);
        reached
    });
    rising.collect()
}
