//! Rows of equal width, cut free from the titles, headers and notes around them.
//!
//! Nothing that could be a damaged row is skipped, and whatever is skipped is noted. Cells are
//! checked only when a layout uses them, so a column of labels may hold anything.

mod frame;
mod header;
mod names;
mod select;
mod shape;
mod spec;

use std::ops::Range;

pub(super) use frame::skipped;
pub(super) use header::Header;
pub(super) use names::{is_counter_name, names_axes};
pub(super) use select::{Selection, Wanted};
pub(super) use shape::Shape;

use super::error::{ErrorKind, ReadError, Result, counted};
use super::text::{Cell, Dialect, Run, diagnose};
use crate::data::Note;

pub(super) struct Table<'a> {
    /// At least 1.
    pub width: usize,
    /// The cells, row after row. There is at least one row.
    pub cells: Vec<f64>,
    /// Which columns hold numbers, and not labels or nothing.
    pub numeric: Vec<bool>,
    pub header: Option<Header>,
    pub breaks: Vec<Break>,
    /// The line and values of numbers above the rows that are not a row: counts, or labels.
    pub lead: Option<(usize, Vec<f64>)>,
    pub notes: Vec<Note>,
    pub dialect: Dialect,
    /// The text and the lines of it that are rows. JSON has neither.
    pub text: &'a str,
    pub runs: Vec<Run>,
}

/// Blank or comment lines between two rows.
#[derive(Clone, Copy)]
pub(super) struct Break {
    /// The row after the break.
    pub row: usize,
    /// The most blank lines that follow each other in it.
    pub blanks: usize,
}

impl Table<'_> {
    pub fn rows(&self) -> usize {
        self.cells.len() / self.width
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * self.width..][..self.width]
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = f64> + Clone {
        self.cells[column..].iter().step_by(self.width).copied()
    }

    /// The header's name for a column, or nothing.
    pub fn name(&self, column: usize) -> &str {
        self.header.as_ref().and_then(|header| header.names.get(column)).map_or("", String::as_str)
    }

    /// The rows of each block. A file with a blank line after every row has one block.
    pub fn blocks(&self) -> Vec<Range<usize>> {
        let double_spaced = self.breaks.len() + 1 == self.rows();
        let breaks = if double_spaced { &[][..] } else { &self.breaks[..] };
        let starts = || breaks.iter().map(|gap| gap.row);
        [0].into_iter()
            .chain(starts())
            .zip(starts().chain([self.rows()]))
            .map(|(a, b)| a..b)
            .collect()
    }

    /// Whether a column counts the rows from 0 or 1, throughout or in each block.
    pub fn counts_rows(&self, column: usize) -> bool {
        let counts_in = |rows: Range<usize>| counts(rows.map(|row| self.row(row)[column]));
        counts_in(0..self.rows()) || self.blocks().into_iter().all(counts_in)
    }

    /// The number of the line that holds a row.
    pub fn line(&self, row: usize) -> Option<usize> {
        self.find(row).map(|(run, skip)| run.line + skip)
    }

    /// A cell as the file has it.
    pub fn written(&self, row: usize, column: usize) -> Option<&str> {
        let (run, skip) = self.find(row)?;
        self.dialect.split(self.text[run.offset..].split('\n').nth(skip)?).nth(column)
    }

    fn find(&self, mut row: usize) -> Option<(&Run, usize)> {
        for run in &self.runs {
            if row < run.lines {
                return Some((run, row));
            }
            row -= run.lines;
        }
        None
    }

    /// The error for a cell that is no usable number; `subject` says what it should have been.
    pub fn bad_cell(&self, row: usize, column: usize, subject: &str) -> ReadError {
        let value = self.row(row)[column];
        let reason = match (self.written(row, column), Cell::of(value)) {
            (Some(text), _) => diagnose(text, self.dialect.decimal),
            (None, Cell::Number) => diagnose(&format!("{value:e}"), '.'),
            (None, _) => "is missing or not a number; give a finite number".to_owned(),
        };
        let message = format!("{subject} (column {}) {reason}", column + 1);
        ErrorKind::Value.because(message).at(self.line(row))
    }

    /// Checks that any numbers above a list of points count them, and gives a grid's size.
    pub fn take_counts(&mut self) -> Result<Option<[usize; 2]>> {
        let Some((line, numbers)) = self.lead.take() else { return Ok(None) };
        let is_count = |&number: &f64| number >= 1.0 && super::text::is_whole(number);
        let counts_all = numbers.iter().product::<f64>() == self.rows() as f64;
        if numbers.len() > 2 || !numbers.iter().all(is_count) || !counts_all {
            let mut error = ragged(numbers.len(), self.width);
            if let [count] = numbers[..]
                && is_count(&count)
            {
                error = ErrorKind::Ragged.because(format!(
                    "the lone number {count} is not a point, nor the count of the {} below; \
                     correct or delete the line",
                    counted(self.rows(), "row")
                ));
            }
            return Err(error.at(line));
        }
        self.notes.push(Note::info(format!("line {line} counts the points")));
        Ok(if let [rows, columns] = numbers[..] {
            Some([rows as usize, columns as usize])
        } else {
            None
        })
    }
}

/// Whether the values are 0, 1, 2, ... or 1, 2, 3, ...
pub(super) fn counts(mut values: impl Iterator<Item = f64>) -> bool {
    values.next().is_some_and(|first| {
        (first == 0.0 || first == 1.0)
            && values.enumerate().all(|(index, value)| value == first + 1.0 + index as f64)
    })
}

pub(super) fn ragged(found: usize, expected: usize) -> ReadError {
    ErrorKind::Ragged.because(format!(
        "this row has {}, and the others have {expected}; give every row the same number",
        counted(found, "value")
    ))
}
