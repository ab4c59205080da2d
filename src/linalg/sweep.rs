//! Applies row maps to a list, or to both directions of a grid, in vector registers.
//!
//! No multiply is fused with an add, so every instruction set gives the same bits.

use super::{Row, RowMap};
use crate::{buffer, parallel};
use bytemuck::{Pod, cast_slice, cast_slice_mut};

/// The width of a sweep: eight points or six homogeneous ones, which is six AVX2 registers.
const WIDTH: usize = 24;

/// The points that make one thread's task worth its start.
const POINTS_A_TASK: usize = 1 << 15;

/// Runs the map with AVX2 if this processor has it. Given AVX-512, the compiler gathers across
/// rows instead, which is several times slower.
#[multiversion::multiversion(targets("x86_64+avx2"))]
pub(crate) fn apply<M: RowMap, const W: usize>(map: &M, input: &[Row<W>], output: &mut [Row<W>]) {
    map.apply(input, output);
}

/// Applies `along` to each row of a grid with `columns` points in a row, and then `across` to
/// each column. `T` is a point or a homogeneous point.
pub(crate) fn tensor<T: Pod + Send + Sync>(
    across: &impl RowMap,
    along: &impl RowMap,
    grid: &[T],
    columns: usize,
) -> Vec<T> {
    let lines = size_of::<Row<WIDTH>>() / size_of::<T>();
    let (rows, width) = (grid.len() / columns, along.outputs());
    let mut net = buffer::zeroed::<T>(rows.max(across.outputs()) * width);

    let rows_a_task = (POINTS_A_TASK / columns).max(1).next_multiple_of(lines);
    let tasks = grid.chunks(rows_a_task * columns).zip(net.chunks_mut(rows_a_task * width));
    parallel::map(tasks, |(source, target)| sweep_rows(along, source, columns, target));

    // Few, wide strips: each needs a slice of every row.
    let strips = (rows * width / POINTS_A_TASK).clamp(1, 16);
    let strip_width = width.div_ceil(strips).next_multiple_of(lines);
    let mut strips: Vec<Vec<&mut [T]>> = (0..width.div_ceil(strip_width))
        .map(|_| Vec::with_capacity(rows.max(across.outputs())))
        .collect();
    for row in net.chunks_mut(width) {
        strips
            .iter_mut()
            .zip(row.chunks_mut(strip_width))
            .for_each(|(strip, part)| strip.push(part));
    }
    parallel::map(strips, |mut strip| sweep_columns(across, &mut strip, rows));
    net.truncate(across.outputs() * width);
    net
}

/// Transposes a few rows at a time, so that they are solved side by side.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn sweep_rows<M: RowMap, T: Pod>(map: &M, source: &[T], columns: usize, target: &mut [T]) {
    let (lines, width) = (size_of::<Row<WIDTH>>() / size_of::<T>(), map.outputs());
    let mut input = vec![Row::<WIDTH>::ZERO; columns];
    let mut output = vec![Row::<WIDTH>::ZERO; width];
    for (source, target) in source.chunks(lines * columns).zip(target.chunks_mut(lines * width)) {
        let count = source.len() / columns;
        for (column, wide) in cast_slice_mut::<_, T>(&mut input).chunks_exact_mut(lines).enumerate()
        {
            for (line, point) in wide.iter_mut().enumerate().take(count) {
                *point = source[line * columns + column];
            }
        }
        apply(map, &input, &mut output);
        for (column, wide) in cast_slice::<_, T>(&output).chunks_exact(lines).enumerate() {
            for (line, &point) in wide.iter().enumerate().take(count) {
                target[line * width + column] = point;
            }
        }
    }
}

/// Maps the first `rows` rows of a strip onto the strip itself, a few columns at a time.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn sweep_columns<M: RowMap, T: Pod>(map: &M, strip: &mut [&mut [T]], rows: usize) {
    let lines = size_of::<Row<WIDTH>>() / size_of::<T>();
    let width = strip[0].len();
    let mut input = vec![Row::<WIDTH>::ZERO; rows];
    let mut output = vec![Row::<WIDTH>::ZERO; map.outputs()];
    for start in (0..width).step_by(lines) {
        let count = lines.min(width - start);
        for (wide, row) in input.iter_mut().zip(strip.iter()) {
            copy_run(&row[start..], cast_slice_mut(&mut wide.0), count);
        }
        apply(map, &input, &mut output);
        for (wide, row) in output.iter().zip(strip.iter_mut()) {
            copy_run(cast_slice(&wide.0), &mut row[start..], count);
        }
    }
}

/// A copy whose usual length is known when compiling, and so needs no call.
#[inline(always)]
fn copy_run<T: Pod>(from: &[T], to: &mut [T], count: usize) {
    let lines = size_of::<Row<WIDTH>>() / size_of::<T>();
    if count == lines {
        let whole: &Row<WIDTH> = &cast_slice(&from[..lines])[0];
        cast_slice_mut(&mut to[..lines])[0] = *whole;
    } else {
        to.iter_mut().zip(from).take(count).for_each(|(to, &from)| {
            super::one_row_at_a_time();
            *to = from;
        });
    }
}
