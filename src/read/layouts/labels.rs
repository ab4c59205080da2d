//! Tells whether the first row and column of a matrix are heights or the labels of its axes.
//!
//! Labels only rise or only fall. Heights may do so too, but then the next rows lead up to them.

use std::ops::Range;

use crate::data::Note;
use crate::read::Layout;
use crate::read::error::{ErrorKind, Result};
use crate::read::table::{Table, counts, is_counter_name};
use crate::read::text::Cell;

/// An edge is foreign to the heights if it bends this many times more than the rows inside it.
const FOREIGN: f64 = 8.0;

/// Which edges of a table hold labels.
#[derive(Clone, Copy)]
pub struct Labels {
    pub first_row: bool,
    pub first_column: bool,
}

/// How much an edge looks like labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Look {
    /// It rises and falls.
    Heights,
    /// It runs one way, and so might heights.
    Ordered,
    /// It counts or is evenly spaced, but the heights beside it lead up to it.
    Ramp,
    /// It runs one way, and is foreign to the heights.
    Foreign,
    /// It is foreign to the heights, and evenly spaced.
    Even,
    /// It counts from 0 or 1, and the heights do not.
    Counts,
}

/// The labels of the matrix in these `columns` of a table.
pub fn find(
    table: &Table,
    columns: Range<usize>,
    layout: Option<Layout>,
    notes: &mut Vec<Note>,
) -> Result<Labels> {
    // A header or a shorter line above the rows has taken the place of labels in the first row.
    let has_header = table.lead.is_some()
        || table.header.as_ref().is_some_and(|header| {
            table.dialect.separator != ' ' || header.is_numbered() || header.names[0].is_empty()
        });
    let labels = |first_row, first_column| Labels { first_row, first_column };
    let left = columns.start;
    let named_rows = !table.numeric[left];
    let x_above = table.lead.is_some();
    match layout {
        Some(Layout::BareMatrix) => return Ok(labels(false, named_rows)),
        Some(Layout::MatrixX) => return Ok(labels(!x_above, named_rows)),
        Some(Layout::MatrixY) => return Ok(labels(false, true)),
        Some(Layout::MatrixXy) => return Ok(labels(!x_above && table.name(left + 1) != "0", true)),
        _ => {}
    }
    let edges = Edges { table, columns: columns.clone() };
    let (first_row, first_column) = if x_above {
        (Look::Heights, Look::Counts)
    } else if has_header {
        let name = table.name(left);
        let is_series = table.header.as_ref().is_some_and(|header| header.is_numbered());
        let names_rows =
            is_counter_name(name) || name.eq_ignore_ascii_case("y") || name.contains(['\\', '/']);
        let look = match edges.column(0) {
            _ if named_rows || name.is_empty() => Look::Counts,
            _ if is_series => Look::Heights,
            Look::Heights => Look::Heights,
            _ if names_rows || is_numbered_after_first(table, left) => Look::Counts,
            look => look,
        };
        (Look::Heights, look)
    } else {
        let (row, column) = (edges.row(1), if named_rows { Look::Counts } else { edges.column(1) });
        let corner = Cell::of(table.row(0)[left]);
        let (least, most) = (row.min(column), row.max(column));
        let both = match corner {
            Cell::Empty => least >= Look::Ordered,
            Cell::Word if !named_rows => least >= Look::Ordered || most >= Look::Foreign,
            Cell::Missing => least >= Look::Ordered && most >= Look::Foreign,
            // A number in the corner is a mere filler if it breaks the order of the labels.
            _ => {
                let is_filler = edges.row(0).max(edges.column(0)) < Look::Foreign;
                least >= Look::Foreign
                    || least >= Look::Ordered && most >= Look::Foreign && is_filler
            }
        };
        if both {
            if corner == Cell::Number || most == Look::Ordered && corner == Cell::Word {
                notes.push(guess("the first row was read as x and the first column as y"));
            }
            return Ok(labels(true, true));
        }
        match named_rows {
            true => (row, column),
            false => {
                let doubt = if least == Look::Ramp { least } else { Look::Heights };
                (edges.row(0).max(doubt), edges.column(0).max(doubt))
            }
        }
    };
    let mut decide = |look: Look, edge: &str, axis: char| {
        match look {
        Look::Heights | Look::Ordered => Ok(false),
        Look::Ramp => {
            notes.push(Note::warning(format!(
                "the first {edge} runs one way like labels, and was read as heights; if it is {axis}, pass \
                 `layout = matrix-{axis}` or matrix-xy"
            )));
            Ok(false)
        }
        Look::Foreign => Err(ErrorKind::Ambiguous
            .because(format!(
                "the first {edge} runs one way and is unlike the heights beside it; pass \
                 `layout = matrix-{axis}` or matrix-xy if it gives {axis}, or `layout = bare-matrix` if it is heights"
            ))
            .at(table.line(0))),
        Look::Even => {
            notes.push(guess(&format!("the first {edge} was read as {axis}")));
            Ok(true)
        }
        Look::Counts => Ok(true),
    }
    };
    Ok(labels(decide(first_row, "row", 'x')?, decide(first_column, "column", 'y')?))
}

fn guess(reading: &str) -> Note {
    Note::warning(format!("{reading}; if all numbers are heights, pass `layout = bare-matrix`"))
}

/// Whether the names are like `depth,V1,V2`.
fn is_numbered_after_first(table: &Table, left: usize) -> bool {
    let ends_in_digit =
        |column| table.name(column).ends_with(|letter: char| letter.is_ascii_digit());
    !ends_in_digit(left) && ends_in_digit(left + 1) && ends_in_digit(left + 2)
}

struct Edges<'a> {
    table: &'a Table<'a>,
    columns: Range<usize>,
}

impl Edges<'_> {
    /// The look of the first row without its first `skip` cells.
    fn row(&self, skip: usize) -> Look {
        let (table, left) = (self.table, self.columns.start + skip);
        let layer = |row| table.row(row)[left..self.columns.end].to_vec();
        let layers: Vec<Vec<f64>> = (0..table.rows().min(6)).map(layer).collect();
        look(&layers, self.is_written_apart([0, self.columns.end - 1], [1, self.columns.end - 1]))
    }

    /// The look of the first column without its first `skip` cells.
    fn column(&self, skip: usize) -> Look {
        let layer = |column| self.table.column(column).skip(skip).collect();
        let layers: Vec<Vec<f64>> = self.columns.clone().take(6).map(layer).collect();
        let (row, left) = (skip.min(self.table.rows() - 1), self.columns.start);
        look(&layers, self.is_written_apart([row, left], [row, left + 1]))
    }

    /// Whether a cell of the edge is written as `3` and its neighbour as `4.0`. One program
    /// writes all heights alike.
    fn is_written_apart(&self, edge: [usize; 2], inside: [usize; 2]) -> bool {
        let written = |[row, column]: [usize; 2]| self.table.written(row, column).unwrap_or("");
        !written(edge).contains(['.', ','])
            && written(inside).contains(['.', ','])
            && written(inside).ends_with('0')
    }
}

/// The look of the first of some rows or columns that lie side by side.
fn look(layers: &[Vec<f64>], written_apart: bool) -> Look {
    let [edge, inner, ..] = layers else { return Look::Heights };
    if edge.len() < 2 || !is_ordered(edge) {
        return Look::Heights;
    }
    let bends: Vec<f64> = layers.windows(3).map(bend).collect();
    // The floor keeps the rounding of a plane's heights from looking like a bend.
    let inside = bends.iter().skip(1).fold(0.02 * step(edge).abs(), |most, &bend| most.max(bend));
    let exceeds = |factor: f64| bends.len() > 1 && bends[0] > factor * inside;
    // Rough heights hide a bend, but they do not rise in even steps for long.
    let beside_rough = |length: usize| edge.len() >= length && !is_ordered(inner);
    if edge.len() < 3 {
        Look::Ordered
    } else if counts(edge.iter().copied()) {
        let is_long = edge.len() >= 4;
        let is_unlike =
            exceeds(if is_long { 3.0 } else { FOREIGN }) || beside_rough(5) && exceeds(1.0);
        match written_apart || is_unlike || beside_rough(8) {
            true => Look::Counts,
            false if is_long => Look::Ramp,
            false => Look::Ordered,
        }
    } else if exceeds(FOREIGN) {
        // A steep wall bends as much, but runs parallel to the heights beside it.
        let is_parallel = is_ordered(inner) && (0.8..1.25).contains(&(step(inner) / step(edge)));
        match (is_parallel, is_even(edge)) {
            (true, _) => Look::Ramp,
            (false, true) => Look::Even,
            (false, false) => Look::Foreign,
        }
    } else if is_even(edge) && beside_rough(5) && exceeds(2.0) {
        Look::Even
    } else if is_even(edge) && edge.len() >= 5 && (beside_rough(5) || exceeds(2.0)) {
        Look::Ramp
    } else {
        Look::Ordered
    }
}

/// The mean second difference across three rows or columns.
fn bend(three: &[Vec<f64>]) -> f64 {
    let bends =
        (0..three[0].len()).map(|at| (three[0][at] - 2.0 * three[1][at] + three[2][at]).abs());
    let known = bends.filter(|bend| !bend.is_nan());
    known.clone().sum::<f64>() / known.count().max(1) as f64
}

fn step(values: &[f64]) -> f64 {
    (values[values.len() - 1] - values[0]) / (values.len() - 1) as f64
}

fn is_even(values: &[f64]) -> bool {
    let step = step(values);
    values.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= 0.02 * step.abs())
}

/// Whether the values only rise or only fall.
pub fn is_ordered(values: &[f64]) -> bool {
    values.is_sorted_by(|a, b| a < b) || values.is_sorted_by(|a, b| a > b)
}

/// Whether a line that is one number short, and the first column below it, are the axes. The line
/// could also be a row of heights that lost a cell, so one of them must be unlike the heights.
pub fn are_axes(table: &Table, xs: &[f64], layout: Option<Layout>) -> bool {
    let edges = Edges { table, columns: 0..xs.len() + 1 };
    let rows = (0..table.rows().min(5)).map(|row| table.row(row)[1..=xs.len()].to_vec());
    let row = look(&[xs.to_vec()].into_iter().chain(rows).collect::<Vec<_>>(), false);
    let column = if table.numeric[0] { edges.column(0) } else { Look::Counts };
    let is_unlike = row >= Look::Ramp && column >= Look::Ramp || column >= Look::Foreign;
    match layout {
        None | Some(Layout::Matrix) => row >= Look::Ordered && is_unlike,
        Some(layout) => layout == Layout::MatrixXy,
    }
}
