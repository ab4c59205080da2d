//! Finds where the rows of a sheet begin and end, and what parts them.

use std::collections::HashSet;

use super::{Break, Header, Shape, Table, counts, names_axes, ragged};
use crate::data::Note;
use crate::read::error::{ErrorKind, ReadError, Result, counted, quoted};
use crate::read::text::{Cell, EMPTY, Kind, Line, Run, Sheet, comment_of, diagnose, is_whole};

/// Headers are looked for in this many lines above the rows.
const HEADER_LINES: usize = 32;

impl<'a> Table<'a> {
    pub fn from_sheet(sheet: Sheet<'a>, shape: Shape) -> Result<Self> {
        let mut frame = Frame {
            sheet: &sheet,
            shape: &shape,
            runs: Vec::new(),
            rows: 0,
            breaks: Vec::new(),
            gap: None,
            titles: HashSet::new(),
            notes: sheet.dialect.doubt(sheet.text).into_iter().collect(),
        };
        let (first, header, lead) = frame.head()?;
        frame.body(first)?;
        let Frame { runs, breaks, notes, .. } = frame;
        if runs.is_empty() {
            return Err(Self::no_rows(&sheet));
        }
        let (Shape { width, numeric, .. }, Sheet { text, dialect, cells, .. }) = (shape, sheet);
        let cells = gather(cells, &runs, width);
        let mut table =
            Self { width, cells, numeric, header, breaks, lead, notes, dialect, text, runs };
        table.take_numbered_header();
        table.align_header();
        Ok(table)
    }

    /// The error for a sheet without a row of numbers.
    pub fn no_rows(sheet: &Sheet) -> ReadError {
        let typo = |line: &Line| line.cells.iter().any(|&cell| Cell::of(cell).is_numeric());
        if let Some(line) = sheet.lines().find(typo) {
            return not_a_row(sheet, &line, &[]);
        }
        let state =
            if sheet.text.trim().is_empty() { "is empty" } else { "has no rows of numbers" };
        ErrorKind::TooFew.because(format!(
            "the file {state}; give at least 2 points, one on each line, as x y or x y z"
        ))
    }

    /// Takes `,0,1,2` above an index, as pandas writes unnamed columns, for the header that it is.
    fn take_numbered_header(&mut self) {
        let is_header = self.width > 2
            && self.rows() > 2
            && Cell::of(self.cells[0]) == Cell::Empty
            && self.cells[1] == 0.0
            && counts(self.row(0)[1..].iter().copied())
            && counts(self.column(0).skip(1));
        if !is_header {
            return;
        }
        let names = [String::new()].into_iter().chain((0..self.width - 1).map(|n| n.to_string()));
        self.header = Some(Header::new(self.line(0), names.collect()));
        self.cells.drain(..self.width);
        let run = &mut self.runs[0];
        run.offset += self.text[run.offset..].find('\n').map_or(0, |end| end + 1);
        (run.line, run.lines) = (run.line + 1, run.lines - 1);
        self.breaks.retain_mut(|gap| {
            gap.row -= 1;
            gap.row > 0
        });
    }
}

struct Frame<'a> {
    sheet: &'a Sheet<'a>,
    shape: &'a Shape,
    runs: Vec<Run>,
    rows: usize,
    breaks: Vec<Break>,
    /// The most blank lines in the break since the last row, if there is one.
    gap: Option<usize>,
    /// The letters of the lines above the rows, which may come again above each block.
    titles: HashSet<String>,
    notes: Vec<Note>,
}

/// The line of the first row, the header, and any numbers above the rows.
type Head = (usize, Option<Header>, Option<(usize, Vec<f64>)>);

impl Frame<'_> {
    fn head(&mut self) -> Result<Head> {
        let (sheet, shape) = (self.sheet, self.shape);
        let Some(first) = sheet.lines().find(|line| shape.fits(line.cells)) else {
            return Err(Table::no_rows(sheet));
        };
        let mut first = first.run.line;
        let above = |end| sheet.lines().take_while(move |line| line.run.line < end);
        let nearest: Vec<Line> = above(first)
            .filter(|line| line.run.line + HEADER_LINES >= first && line.run.kind != Kind::Blank)
            .collect();
        let header = Header::find(&nearest, sheet.dialect, shape);
        let header_line = header.as_ref().and_then(|header| header.line);
        // Above named axes anything is a title; below them any number is data.
        let axes_line =
            header_line.filter(|_| header.as_ref().is_some_and(|h| names_axes(&h.names)));
        // "abc 0.5" just above rows of two numbers may be a title or a slip. "abc,0.5" is a slip.
        let is_separated = sheet.dialect.separator != ' ';
        let lacks_one = |line: &Line, first: usize| {
            line.run.line + 1 == first
                && line.filled().len() == shape.width
                && line.cells.iter().any(|cell| !cell.is_nan())
        };
        let (mut lead, mut titles) = (None, Vec::new());
        for line in above(first).filter(|line| line.run.width > 0) {
            let cells = line.filled();
            let is_data = match axes_line {
                Some(axes) if line.run.line <= axes => false,
                Some(axes) if nearest.iter().any(|l| l.run.line == axes && l.run.width > 0) => {
                    cells.iter().any(|&cell| Cell::of(cell).is_numeric())
                }
                _ if Some(line.run.line) == header_line => false,
                _ => {
                    shape.resembles(&line)
                        || is_separated && lacks_one(&line, first) && has_fraction(&line)
                }
            };
            if !is_data {
                self.titles.insert(letters_of(line.text));
                titles.extend((Some(line.run.line) != header_line).then_some(line));
            } else if lead.is_none() && cells.iter().all(|cell| !cell.is_nan()) {
                lead = Some((line.run.line, cells.to_vec()));
            } else {
                first = line.run.line;
                break;
            }
        }
        let doubtful = titles
            .last()
            .is_some_and(|line| lacks_one(line, first) && (is_separated || has_fraction(line)));
        self.notes.extend(skipped(&titles, "above", doubtful));
        Ok((first, header.filter(|_| header_line < Some(first)), lead))
    }

    fn body(&mut self, first: usize) -> Result<()> {
        let (sheet, shape) = (self.sheet, self.shape);
        // Lines of words since the last row: notes if no row follows, and otherwise faults.
        let mut words: Vec<Line> = Vec::new();
        let mut remarks = None;
        for run in sheet.runs.iter().filter(|run| run.line + run.lines > first) {
            if run.kind == Kind::Blank {
                self.gap = Some(self.gap.unwrap_or(0).max(run.lines));
                continue;
            }
            if run.kind == Kind::Numbers && run.width == shape.width && run.line >= first {
                self.take_block_titles(&mut words)?;
                self.push(*run);
                continue;
            }
            for line in sheet.lines_of(*run).filter(|line| line.run.line >= first) {
                if run.kind == Kind::Comment {
                    if !self.is_disabled_row(line.text) {
                        self.gap.get_or_insert(0);
                    }
                } else if self.is_row(&line, first, words.is_empty()) {
                    self.take_block_titles(&mut words)?;
                    if !shape.has_room_for(line.cells) {
                        return Err(not_a_row(sheet, &line, &shape.numeric));
                    }
                    if line.filled().len() > shape.width {
                        remarks.get_or_insert(line.run.line);
                    }
                    self.push(line.run);
                } else {
                    words.push(line);
                }
            }
        }
        self.notes.extend(remarks.map(|line| {
            Note::info(format!("left out the words after the numbers, first on line {line}"))
        }));
        let has_number = |line: &Line| line.cells.iter().any(|cell| !cell.is_nan());
        let doubtful = words.first().is_some_and(|line| has_number(line) || self.adjoins(line));
        self.notes.extend(skipped(&words, "below", doubtful));
        Ok(())
    }

    /// Whether a line is a row, sound or damaged.
    fn is_row(&self, line: &Line, first: usize, follows_row: bool) -> bool {
        let shape = self.shape;
        let starts_with_word = Cell::of(line.cells[0]) == Cell::Word;
        if starts_with_word && self.rows > 1 && self.is_total(line) {
            return false;
        }
        if line.run.line == first || shape.fits(line.cells) {
            return true;
        }
        // Straight after a row, a row's width is enough, given separators or one number.
        let like_last = self.adjoins(line)
            && (shape.needed..=shape.width).contains(&line.filled().len())
            && (self.sheet.dialect.separator != ' ' && shape.needed > 1
                || line.cells.iter().any(|&cell| Cell::of(cell).is_numeric()));
        (like_last || follows_row && shape.resembles(line))
            && !(starts_with_word && self.titles.contains(&letters_of(line.text)))
    }

    fn adjoins(&self, line: &Line) -> bool {
        self.runs.last().is_some_and(|last| last.line + last.lines == line.run.line)
    }

    /// Whether a line is the sum that a spreadsheet puts below its rows.
    fn is_total(&self, line: &Line) -> bool {
        let label = self.sheet.dialect.split(line.text).next().unwrap_or("").trim_end_matches(':');
        ["total", "totals", "sum", "mean", "average"].iter().any(|w| label.eq_ignore_ascii_case(w))
    }

    /// Whether a comment is a row that was switched off, which does not end its block.
    fn is_disabled_row(&self, comment: &str) -> bool {
        let dialect = self.sheet.dialect;
        let cells = dialect.split(comment_of(comment).unwrap_or(""));
        self.shape.fits(&cells.map(|cell| dialect.parse(cell)).collect::<Vec<_>>())
    }

    /// Words between rows must be the title of a block: like a line above the first block, or
    /// set off by a blank line in a file whose first block has a title.
    fn take_block_titles(&mut self, words: &mut Vec<Line>) -> Result<()> {
        let Some(first) = words.first() else { return Ok(()) };
        let set_off = !self.adjoins(first) && !self.titles.is_empty();

        let is_title = |line: &Line| {
            self.titles.contains(&letters_of(line.text))
                || set_off && !has_fraction(line) && !self.shape.resembles(line)
        };
        if let Some(line) = words.iter().find(|line| !is_title(line)) {
            return Err(not_a_row(self.sheet, line, &self.shape.numeric));
        }
        if self.breaks.is_empty() {
            self.notes.extend(skipped(words, "between", false));
        }
        self.gap.get_or_insert(0);
        words.clear();
        Ok(())
    }

    fn push(&mut self, run: Run) {
        if let Some(blanks) = self.gap.take().filter(|_| self.rows > 0) {
            self.breaks.push(Break { row: self.rows, blanks });
        }
        self.rows += run.lines;
        match self.runs.last_mut() {
            Some(last) if last.line + last.lines == run.line && last.width == run.width => {
                last.lines += run.lines;
            }
            _ => self.runs.push(run),
        }
    }
}

/// The note for lines of text that were passed over `place` the numbers.
pub fn skipped(lines: &[Line], place: &str, doubtful: bool) -> Option<Note> {
    let first = lines.first()?;
    let text = format!(
        "skipped {} of text {place} the numbers, from line {}: {}",
        counted(lines.len(), "line"),
        first.run.line,
        quoted(first.text)
    );
    Some(if doubtful { Note::warning(text) } else { Note::info(text) })
}

fn has_fraction(line: &Line) -> bool {
    line.cells.iter().any(|&cell| !cell.is_nan() && !is_whole(cell))
}

fn letters_of(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphabetic()).collect()
}

/// The error for a line amid the rows that is none: its first bad cell, or else its length.
fn not_a_row(sheet: &Sheet, line: &Line, numeric: &[bool]) -> ReadError {
    let is_bad = |(column, &cell): (usize, &f64)| match Cell::of(cell) {
        Cell::Typo => true,
        Cell::Word | Cell::Missing => numeric.get(column).is_none_or(|&numeric| numeric),
        Cell::Number | Cell::Empty => false,
    };
    let bad = line.cells.iter().enumerate().position(is_bad);
    let error = match bad.and_then(|at| Some((at, sheet.dialect.split(line.text).nth(at)?))) {
        Some((column, text)) => ErrorKind::Value.because(format!(
            "column {} {}",
            column + 1,
            diagnose(text, sheet.dialect.decimal)
        )),
        None => ragged(line.cells.len(), numeric.len()),
    };
    error.at(line.run.line)
}

/// The cells of the rows alone, each row cut or padded to `width`; in place where it can be.
fn gather(mut cells: Vec<f64>, runs: &[Run], width: usize) -> Vec<f64> {
    if runs.iter().all(|run| run.width == width) {
        let mut end = 0;
        for run in runs {
            let count = run.lines * width;
            if run.start != end {
                cells.copy_within(run.start..run.start + count, end);
            }
            end += count;
        }
        cells.truncate(end);
        return cells;
    }
    let rows = runs.iter().flat_map(|run| cells[run.start..].chunks(run.width).take(run.lines));
    rows.flat_map(|row| row.iter().copied().chain(std::iter::repeat(EMPTY)).take(width)).collect()
}
