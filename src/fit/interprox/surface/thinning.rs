//! Chooses the knot lines that a surface needs.

use super::problem::{Lines, Problem};
use crate::data::Point;
use crate::fit::FitError;
use crate::fit::axis::Axis;

/// The lines that no surface can do without: ends, corners, and three on a loop.
pub(super) fn fewest_lines(axis: &Axis) -> Vec<usize> {
    let count = axis.count();
    let ends = if axis.closed { vec![0, count / 3, 2 * count / 3] } else { vec![0, count - 1] };
    let mut lines = [&ends[..], &axis.corners].concat();
    lines.sort_unstable();
    lines.dedup();
    lines
}

/// Adds to `lines` until, in each direction by itself, the spline on them leaves `points` by no
/// more than a `share` of each region.
pub(super) fn refine(
    problem: &Problem,
    points: &[Point],
    lines: &mut Lines,
    share: f64,
) -> Result<(), FitError> {
    let (task, regions) = (problem.task, problem.regions);
    let (size, noise) = (task.size(), task.bounds.round_off() / 8.0);
    for k in 0..2 {
        while lines[k].len() < size[k] {
            let mut trial = problem.all_lines.clone();
            trial[k].clone_from(&lines[k]);
            let met = problem.met(&problem.through(points, &trial)?);
            let mut errors = vec![0.0; size[k]];
            for (row, column) in (0..size[0]).flat_map(|i| (0..size[1]).map(move |j| (i, j))) {
                let (index, worst) = (row * size[1] + column, &mut errors[[row, column][k]]);
                for axis in problem.free_axes() {
                    let error = (met[index][axis] - points[index][axis]).abs();
                    let allowed = share * regions.reach(index, axis) + noise;
                    if error > *worst * allowed {
                        *worst = error / allowed;
                    }
                }
            }
            let ends = lines[k].iter().skip(1).chain([&size[k]]);
            let worst_between = |(&from, &to): (&usize, &usize)| {
                let worst = (from + 1..to).max_by(|&a, &b| errors[a].total_cmp(&errors[b]));
                worst.filter(|&line| errors[line] > 1.0)
            };
            let more: Vec<usize> = lines[k].iter().zip(ends).filter_map(worst_between).collect();
            if more.is_empty() {
                break;
            }
            lines[k].extend(more);
            lines[k].sort_unstable();
        }
    }
    Ok(())
}
