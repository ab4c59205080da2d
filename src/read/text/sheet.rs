//! All cells of a text, line by line.
//!
//! Like lines that follow each other share one record, so a plain file costs eight bytes a number
//! and nothing for each line. The result does not depend on the number of threads.

use rayon::prelude::*;

use super::cell::Cell;
use super::decimal;
use super::dialect::{Dialect, comment_of};
use crate::buffer;
use crate::read::error::{ErrorKind, Result};
use crate::read::limits;

/// The text that one thread scans at a time; its numbers stay in the cache until they are copied.
const CHUNK_BYTES: usize = 256 << 10;
const CHUNKS_IN_A_BATCH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Nothing but white space and separators.
    Blank,
    Comment,
    /// Nothing but finite numbers.
    Numbers,
    /// Any other cells.
    Mixed,
}

/// Lines that follow each other and have the same kind and number of cells.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub kind: Kind,
    pub width: usize,
    pub lines: usize,
    /// The number of the first line, counted from 1.
    pub line: usize,
    /// Where the first line starts in the text.
    pub offset: usize,
    /// Where its cells start.
    pub start: usize,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    pub cells: &'a [f64],
    /// A run of this line alone.
    pub run: Run,
}

impl Line<'_> {
    /// The cells without the empty ones that trailing separators make.
    pub fn filled(&self) -> &[f64] {
        let last = self.cells.iter().rposition(|&cell| Cell::of(cell) != Cell::Empty);
        &self.cells[..last.map_or(0, |last| last + 1)]
    }
}

pub struct Sheet<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub cells: Vec<f64>,
    pub runs: Vec<Run>,
}

impl<'a> Sheet<'a> {
    /// Scans `text`, whose first line has the number `first_line`.
    pub fn scan(text: &'a str, first_line: usize) -> Result<Self> {
        let dialect = Dialect::of(text);
        let empty = || Self { text, dialect, cells: Vec::new(), runs: Vec::new() };
        let mut sheet = empty();
        let chunks = chunks(text);
        let threaded = chunks.len() > CHUNKS_IN_A_BATCH && rayon::current_num_threads() > 1;
        if chunks.len() > CHUNKS_IN_A_BATCH {
            // A chunk from the middle shows about how much room the cells need.
            let mut probe = empty();
            probe.scan_lines(chunks[chunks.len() / 2]);
            let expected = probe.cells.len().min(CHUNK_BYTES / 2) * chunks.len();
            let capacity = (expected + expected / 16).min(limits::CELLS);
            limits::room(8.0 * capacity as f64, "holding the numbers")?;
            sheet.cells = buffer::with_capacity(capacity);
        }
        let mut parts = Vec::new();
        for batch in chunks.chunks(CHUNKS_IN_A_BATCH) {
            crate::cancel::checkpoint();
            if threaded {
                parts.resize_with(batch.len(), empty);
                parts.par_iter_mut().zip(batch).for_each(|(part, &chunk)| part.scan_lines(chunk));
                parts.iter_mut().for_each(|part| sheet.take_from(part));
            } else {
                batch.iter().for_each(|&chunk| sheet.scan_lines(chunk));
            }
            if sheet.cells.len() > limits::CELLS || sheet.runs.len() > limits::RUNS {
                return Err(ErrorKind::Limit.because(format!(
                    "the file is past the limit of {} cells or {} blocks; split it, or thin the data",
                    limits::CELLS,
                    limits::RUNS / 2
                )));
            }
        }
        let mut line = first_line;
        for run in &mut sheet.runs {
            run.line = line;
            line += run.lines;
        }
        Ok(sheet)
    }

    /// Every line, with its text.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.runs.iter().flat_map(|run| self.lines_of(*run))
    }

    pub fn lines_of(&self, run: Run) -> impl Iterator<Item = Line<'_>> {
        let mut next = Run { lines: 1, ..run };
        self.text[run.offset..].split('\n').take(run.lines).map(move |text| {
            let line = Line { text, cells: &self.cells[next.start..][..run.width], run: next };
            next.line += 1;
            next.offset += text.len() + 1;
            next.start += run.width;
            line
        })
    }

    /// The cells of each line of a run; none for blank lines and comments.
    pub fn rows_of(&self, run: &Run) -> impl Iterator<Item = &[f64]> {
        self.cells[run.start..][..run.lines * run.width].chunks_exact(run.width.max(1))
    }

    fn scan_lines(&mut self, [mut offset, end]: [usize; 2]) {
        let bytes = &self.text.as_bytes()[..end];

        while offset < end {
            let start = self.cells.len();
            let (kind, length) =
                match plain_numbers(&bytes[offset..], self.dialect, &mut self.cells) {
                    Some(length) => (Kind::Numbers, length),
                    None => {
                        self.cells.truncate(start);
                        let length =
                            memchr::memchr(b'\n', &bytes[offset..]).unwrap_or(end - offset);
                        (self.scan_any_line(&self.text[offset..offset + length]), length + 1)
                    }
                };
            let width = self.cells.len() - start;
            self.push(Run { kind, width, lines: 1, line: 0, offset, start });
            offset += length;
        }
    }

    fn scan_any_line(&mut self, line: &str) -> Kind {
        if comment_of(line).is_some() {
            return Kind::Comment;
        }
        let (start, dialect) = (self.cells.len(), self.dialect);
        self.cells.extend(dialect.split(line).map(|cell| dialect.parse(cell)));
        let all_are = |kind| self.cells[start..].iter().all(|&cell| Cell::of(cell) == kind);
        if all_are(Cell::Empty) {
            self.cells.truncate(start);
            Kind::Blank
        } else if all_are(Cell::Number) {
            Kind::Numbers
        } else {
            Kind::Mixed
        }
    }

    fn push(&mut self, run: Run) {
        match self.runs.last_mut() {
            Some(last) if last.kind == run.kind && last.width == run.width => {
                last.lines += run.lines
            }
            _ => self.runs.push(run),
        }
    }

    fn take_from(&mut self, part: &mut Self) {
        for run in part.runs.drain(..) {
            self.push(Run { start: run.start + self.cells.len(), ..run });
        }
        self.cells.append(&mut part.cells);
    }
}

/// Ranges of whole lines that cover the text.
fn chunks(text: &str) -> Vec<[usize; 2]> {
    let (mut chunks, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let least = (start + CHUNK_BYTES).min(text.len());
        let rest = memchr::memchr(b'\n', &text.as_bytes()[least..]);
        let end = rest.map_or(text.len(), |rest| least + rest + 1);
        chunks.push([start, end]);
        start = end;
    }
    chunks
}

/// The fast path: takes a line of nothing but plain numbers, and gives its length with its end.
#[inline]
fn plain_numbers(bytes: &[u8], dialect: Dialect, cells: &mut Vec<f64>) -> Option<usize> {
    let (separator, mark) = (dialect.separator as u8, dialect.decimal as u8);
    if separator == mark {
        return None;
    }
    let any_number = |bytes: &[u8]| {
        let found = fast_float2::parse_partial::<f64, _>(bytes).ok();
        found.filter(|(value, _)| mark == b'.' && value.is_finite())
    };
    let skip_padding = |mut at: usize| {
        while bytes.get(at).is_some_and(|&byte| byte == b' ' || byte == b'\t' && separator == b' ')
        {
            at += 1;
        }
        at
    };
    let mut at = 0;
    loop {
        at = skip_padding(at);
        let (value, length) =
            decimal::everyday(&bytes[at..], mark).or_else(|| any_number(&bytes[at..]))?;
        cells.push(value);
        let end = at + length;
        at = skip_padding(end);
        match bytes[at..] {
            [next, ..] if next == separator => at += 1,
            [b'\n', ..] => return Some(at + 1),
            [b'\r', b'\n', ..] => return Some(at + 2),
            _ if separator == b' ' && at > end => {}
            _ => return None,
        }
    }
}
