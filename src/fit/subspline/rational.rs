//! The rational subspline (section 5c), with the positive weights that CAD systems need.
//!
//! The denominator interpolates the weights, and may swing below zero between them. Where it
//! does not, added knots bring the control weights as near to it as we like.

use super::{Input, apply_all};
use crate::fit::FitError;
use crate::linalg::{Banded, Row};
use crate::nurbs::{Knots, Net};

/// The least ratio of a control weight to the denominator there. A weight that is only just
/// positive would put its control point far away.
const LEAST_RATIO: f64 = 0.25;

/// Each round halves the spans at fault. A denominator that needs more is zero to round-off.
const ROUNDS: usize = 60;

/// The net of the homogeneous `rows`, after refining `knots` as far as needed.
pub(super) fn with_positive_weights(
    input: &Input,
    knots: &mut [Knots],
    mut rows: Vec<Row<4>>,
) -> Result<Net, FitError> {
    for round in 0.. {
        let columns = knots[knots.len() - 1].count();
        let highest = rows.iter().map(|row| row.weight()).fold(0.0, f64::max);
        let mut added = vec![Vec::new(); knots.len()];
        for (place, row) in rows.iter().enumerate() {
            if row.weight() >= LEAST_RATIO * highest {
                continue;
            }
            let indices = &[place / columns, place % columns][2 - knots.len()..];
            let value = denominator(knots, indices, &rows);
            if value > 0.0 && row.weight() >= LEAST_RATIO * value {
                continue;
            }
            if value <= 0.0 || round == ROUNDS {
                return Err(FitError::Impossible {
                    index: nearest_point(input, knots, indices),
                    why: "the weights change so fast that the shape runs off to infinity; bring them closer together, or lower `order`",
                });
            }
            for ((knots, &index), added) in knots.iter().zip(indices).zip(&mut added) {
                let spans = knots.values[index + 1..=index + knots.degree].windows(2);
                added.extend(spans.filter(|t| t[0] < t[1]).map(|t| t[0].midpoint(t[1])));
            }
        }
        if added.iter().all(Vec::is_empty) {
            break;
        }
        let refine = |(knots, mut added): (&mut Knots, Vec<f64>)| -> Result<Banded, FitError> {
            added.sort_by(f64::total_cmp);
            added.dedup();
            let finer = knots.with_inserted(&added).map_err(FitError::Overflow)?;
            Ok(std::mem::replace(knots, finer).conversion(knots))
        };
        let maps: Vec<_> = knots.iter_mut().zip(added).map(refine).collect::<Result<_, _>>()?;
        rows = apply_all(&maps, &rows, columns);
    }
    let mut net = Net::from_homogeneous(&rows);
    net.points.iter_mut().for_each(|point| *point += input.center.coords);
    Ok(net)
}

/// The denominator at the parameters that a control point stands for.
fn denominator(knots: &[Knots], indices: &[usize], rows: &[Row<4>]) -> f64 {
    let Some((own, rest)) = knots.split_first() else { return rows[0].weight() };
    let basis = own.basis::<1>(own.greville(indices[0]));
    let lines = rows.chunks_exact(rows.len() / own.count()).skip(basis.first);
    let term = |(line, [share]): (_, &[f64; 1])| share * denominator(rest, &indices[1..], line);
    lines.zip(&basis.weights).map(term).sum()
}

/// The input point that is nearest to a control point.
fn nearest_point(input: &Input, knots: &[Knots], indices: &[usize]) -> usize {
    input.kept.input_index((0..knots.len()).fold(0, |place, k| {
        let (axis, t) = (&input.axes[k], knots[k].greville(indices[k]));
        let after = axis.parameters.partition_point(|&own| own < t).clamp(1, axis.count() - 1);
        let back = t - axis.parameters[after - 1] < axis.parameters[after] - t;
        place * axis.count() + after - usize::from(back)
    }))
}
