//! What the rows of a file look like, by which a line is told to be one of them or not.

use std::collections::BTreeMap;

use crate::read::text::{Cell, Dialect, Kind, Line, Run, Sheet};

/// Rows may leave out this many cells at their end, if those seldom hold numbers.
const OPTIONAL_CELLS: usize = 8;

pub struct Shape {
    /// The commonest number of cells in lines that hold numbers.
    pub width: usize,
    /// Which columns hold numbers at least as often as words.
    pub numeric: Vec<bool>,
    /// The cells that every row must have.
    pub needed: usize,
}

impl Shape {
    /// The shape of the rows, if any line has a number.
    pub fn of(sheet: &Sheet) -> Option<Self> {
        let numbers_in = |row: &[f64]| row.iter().filter(|cell| !cell.is_nan()).count();
        // A title may have a number, but seldom two.
        let vote = |numbers: usize| [0u64, 1, 16][numbers.min(2)];
        let mut votes = BTreeMap::new();
        for run in sheet.runs.iter().filter(|run| run.width > 0) {
            *votes.entry(run.width).or_insert(0) += match run.kind {
                Kind::Numbers => run.lines as u64 * vote(run.width),
                _ => sheet.rows_of(run).map(|row| vote(numbers_in(row))).sum(),
            };
        }
        let (width, _) = votes.into_iter().filter(|vote| vote.1 > 0).max_by_key(|vote| vote.1)?;

        let of_width = |kind| move |run: &&Run| run.width == width && run.kind == kind;
        let mut rows: usize =
            sheet.runs.iter().filter(of_width(Kind::Numbers)).map(|run| run.lines).sum();
        let (mut numbers, mut words) = (vec![rows; width], vec![0; width]);
        let mixed = sheet.runs.iter().filter(of_width(Kind::Mixed));
        for row in mixed.flat_map(|run| sheet.rows_of(run)).filter(|row| numbers_in(row) > 0) {
            rows += 1;
            for (column, cell) in row.iter().map(|&cell| Cell::of(cell)).enumerate() {
                numbers[column] += usize::from(cell.is_numeric());
                words[column] += usize::from(cell == Cell::Word);
            }
        }
        let numeric = (0..width).map(|at| numbers[at] > 0 && numbers[at] >= words[at]).collect();
        let usual = numbers.iter().rposition(|&count| 2 * count >= rows).map_or(1, |last| last + 1);
        Some(Self { width, numeric, needed: usual.max(width.saturating_sub(OPTIONAL_CELLS)) })
    }

    /// Whether a line has the cells of a row, and at most a remark after them.
    pub fn has_room_for(&self, cells: &[f64]) -> bool {
        let mut extra = cells.iter().skip(self.width).map(|&cell| Cell::of(cell));
        cells.len() >= self.needed
            && extra.find(|&cell| cell != Cell::Empty).is_none_or(|cell| cell == Cell::Word)
    }

    /// Whether a line is a row, with no word in place of a number.
    pub fn fits(&self, cells: &[f64]) -> bool {
        self.has_room_for(cells)
            && self.in_numeric_columns(cells).all(|cell| cell != Cell::Word)
            && self.in_numeric_columns(cells).any(|c| matches!(c, Cell::Number | Cell::Missing))
    }

    /// Whether a line that does not fit is more like a damaged row than like a title or a note.
    pub fn resembles(&self, line: &Line) -> bool {
        let cells = line.filled();
        let numbers = cells.iter().filter(|&&cell| Cell::of(cell).is_numeric()).count();
        let words = self.in_numeric_columns(cells).filter(|&cell| cell == Cell::Word).count();
        let leads_with_number = self.in_numeric_columns(cells).next().is_some_and(Cell::is_numeric);
        if numbers == cells.len() || is_row_in_another_dialect(line.text) {
            true
        } else if cells.iter().all(|cell| cell.is_nan()) {
            // "12% JOUKOWSKI" is a title.
            false
        } else if leads_with_number {
            // "3 sections" above rows of three is a title; "3 abc" above rows of two is not.
            words == 0 || (self.needed..=self.width + 1).contains(&cells.len()) && words <= numbers
        } else {
            (self.needed..=self.width + 1).contains(&cells.len()) && numbers >= 2 && words < numbers
        }
    }

    fn in_numeric_columns(&self, cells: &[f64]) -> impl Iterator<Item = Cell> {
        let columns = cells.iter().zip(&self.numeric);
        columns.filter(|(_, numeric)| **numeric).map(|(&cell, _)| Cell::of(cell))
    }
}

/// Whether a line is numbers alone, parted by the wrong separator.
fn is_row_in_another_dialect(text: &str) -> bool {
    let words = || text.split([' ', '\t', ',', ';', '\r']).filter(|word| !word.is_empty());
    words().nth(1).is_some() && words().all(|word| !Dialect::SPACES.parse(word).is_nan())
}
