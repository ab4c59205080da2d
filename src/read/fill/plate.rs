//! Least bending energy for the filled cells near the data.
//!
//! The energy is the sum of z_xx² + 2 z_xy² + z_yy² in differences. The band of cells that may move
//! has a fixed width, so the number of steps does not grow with the grid.

use super::{Sides, conjugate_gradients};

/// Cells up to this many steps from the data may move.
const BAND: usize = 8;
const MOST_STEPS: usize = 400;

pub fn stiffen(heights: &mut [f64], sides: Sides, is_hole: &[bool]) {
    let band = band(sides, is_hole);
    let load = band.iter().map(|&cell| -force(heights, sides, cell)).collect();
    let mut moves = vec![0.0; heights.len()];
    let apply = |x: &[f64], out: &mut [f64]| {
        band.iter().zip(x).for_each(|(&cell, &x)| moves[cell] = x);
        band.iter().zip(out).for_each(|(&cell, out)| *out = force(&moves, sides, cell));
    };
    let solution = conjugate_gradients(load, MOST_STEPS, apply, |load, x| x.copy_from_slice(load));
    band.iter().zip(solution).for_each(|(&cell, change)| heights[cell] += change);
}

/// The holes within `BAND` steps of the data, in the order of the grid.
fn band(sides: Sides, is_hole: &[bool]) -> Vec<usize> {
    let mut is_far = is_hole.to_vec();
    let around = |cell: usize| sides.around(cell).into_iter().flatten();
    let on_rim = |&cell: &usize| is_hole[cell] && around(cell).any(|next| !is_hole[next]);
    let mut front: Vec<usize> = (0..is_hole.len()).filter(on_rim).collect();
    for _ in 0..BAND {
        front.retain(|&cell| std::mem::take(&mut is_far[cell]));
        front = front.into_iter().flat_map(around).collect();
    }
    (0..is_hole.len()).filter(|&cell| is_hole[cell] && !is_far[cell]).collect()
}

/// Half the derivative of the energy by the height of one cell.
fn force(z: &[f64], Sides { rows, columns }: Sides, cell: usize) -> f64 {
    let (row, column) = (cell / columns, cell % columns);
    let mut force = 0.0;
    // Each second difference that holds the cell: centred before it, on it and after it.
    for (index, count, stride) in [(column, columns, 1), (row, rows, columns)] {
        for (back, weight) in [(2, 1.0), (1, -2.0), (0, 1.0)] {
            if index >= back && index - back + 2 < count {
                let first = cell - back * stride;
                force += weight * (z[first] - 2.0 * z[first + stride] + z[first + 2 * stride]);
            }
        }
    }
    // The twist of each square that has the cell as a corner.
    for (up, left, weight) in [(0, 0, 2.0), (0, 1, -2.0), (1, 0, -2.0), (1, 1, 2.0)] {
        if row >= up && row - up + 1 < rows && column >= left && column - left + 1 < columns {
            let top = cell - up * columns - left;
            force += weight * (z[top] - z[top + 1] - z[top + columns] + z[top + columns + 1]);
        }
    }
    force
}
