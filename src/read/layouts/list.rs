//! A table with a point in each row, as one curve or as the sections of a loft.

use std::ops::Range;

use crate::data::{Note, Point, Points};
use crate::read::error::{ErrorKind, Result, counted};
use crate::read::table::{Selection, Table, Wanted};
use crate::read::{Layout, Options, Reading};

/// A step across a blank line starts a new curve if it is this many times the steps beside it.
const JUMP: f64 = 2.5;

pub fn curve(mut table: Table, options: &Options) -> Result<Reading<Points>> {
    table.take_counts()?;
    let selection = Selection::of(&table, options.columns.as_deref(), Wanted::Curve)?;
    let positions = selection.positions(&table, 0..table.rows(), false)?;
    if options.layout != Some(Layout::Points) {
        let note = join(&table, &positions)?;
        table.notes.extend(note);
    }
    let points = selection.points(&table, positions, |index| index)?;
    let description = format!("{} points ({})", table.rows(), selection.describe(&table));
    Ok(Reading { data: points, description, notes: [table.notes, selection.notes].concat() })
}

pub fn sections(mut table: Table, options: &Options) -> Result<Reading<Vec<Points>>> {
    let stated = table.take_counts()?;
    let selection = Selection::of(&table, options.columns.as_deref(), Wanted::Curve)?;
    let blocks = match options.grid.or(stated) {
        Some(size) => rows_of_grid(&table, size)?,
        None if options.layout == Some(Layout::Points) => {
            std::iter::once(0..table.rows()).collect()
        }
        None => by_section_column(&table, &selection).unwrap_or_else(|| table.blocks()),
    };
    let section = |rows: &Range<usize>| {
        let mut positions = selection.positions(&table, rows.clone(), false)?;
        if let [tip] = positions[..] {
            positions.push(tip);
        }
        selection.points(&table, positions, |index| (rows.start + index).min(rows.end - 1))
    };
    let data = blocks.iter().map(section).collect::<Result<_>>()?;
    let lengths = || blocks.iter().map(Range::len);
    let (least, most) = (lengths().min().unwrap_or(0), lengths().max().unwrap_or(0));
    let sizes = if least == most {
        counted(most, "point")
    } else {
        format!("{least} to {most} points, {} in all", table.rows())
    };
    let description =
        format!("{} of {sizes} ({})", counted(blocks.len(), "section"), selection.describe(&table));
    Ok(Reading { data, description, notes: [table.notes, selection.notes].concat() })
}

/// The rows of the table that make each row of a grid of this size.
pub fn rows_of_grid(table: &Table, [rows, columns]: [usize; 2]) -> Result<Vec<Range<usize>>> {
    if rows.checked_mul(columns) != Some(table.rows()) {
        return Err(ErrorKind::Ragged.because(format!(
            "the file has {}, which do not fill {rows} rows of {columns}; check `grid`",
            counted(table.rows(), "point")
        )));
    }
    Ok((0..rows).map(|row| row * columns..(row + 1) * columns).collect())
}

/// The sections of a table without blank lines in which a column numbers them.
fn by_section_column(table: &Table, selection: &Selection) -> Option<Vec<Range<usize>>> {
    let numbers_sections = |column: &usize| {
        let name = table.name(*column);
        ["section", "profile", "station"].iter().any(|word| name.eq_ignore_ascii_case(word))
            && !selection.axes.contains(column)
            && table.column(*column).all(|value| !value.is_nan())
    };
    let column = (0..table.width).find(numbers_sections).filter(|_| table.breaks.is_empty())?;
    let mut blocks: Vec<Range<usize>> = Vec::new();
    for (row, value) in table.column(column).enumerate() {
        match blocks.last_mut() {
            Some(block) if table.row(block.start)[column] == value => block.end += 1,
            _ => blocks.push(row..row + 1),
        }
    }
    Some(blocks).filter(|blocks| blocks.len() < table.rows())
}

/// Joins the blocks of a curve with a note, unless each is plainly a curve of its own.
fn join(table: &Table, points: &[Point]) -> Result<Option<Note>> {
    let blocks = table.blocks();
    let [_, second, ..] = &blocks[..] else { return Ok(None) };
    let step =
        |to: usize| points.get(to).map_or(0.0, |point| (point - points[to.max(1) - 1]).norm());
    let jumps = |pair: &[Range<usize>]| {
        let at = pair[1].start;
        // Two blocks may be one curve with a stray blank line, so they need stronger evidence.
        let reach = if blocks.len() == 2 { points.len() } else { 1 };
        let beside = (at.saturating_sub(reach)..=at + reach).filter(|&other| other != at);
        step(at) > JUMP * beside.map(step).fold(0.0, f64::max)
    };
    let closes = |rows: &Range<usize>| {
        let gap = (points[rows.start] - points[rows.end - 1]).norm();
        let longest = (rows.start + 1..rows.end).map(step).fold(0.0, f64::max);
        rows.len() > 3 && gap == 0.0 || rows.len() > 7 && gap <= 1.5 * longest
    };
    let apart = blocks.iter().all(|rows| rows.len() > 2) && blocks.windows(2).all(jumps);
    let line = table.line(second.start);
    if apart || blocks.iter().all(closes) || line.is_none() {
        return Err(ErrorKind::Ambiguous
            .because(format!(
                "the file holds {} separate blocks of points; use `loft` or \
                 `surface`, or pass `layout = points` to join them into one curve",
                blocks.len()
            ))
            .at(line));
    }
    let text = format!(
        "joined {} blocks, parted by blank or comment lines, into one curve; the second starts on \
         line {}",
        blocks.len(),
        line.unwrap_or(0)
    );
    let regular = blocks.len() > 2 && blocks.iter().all(|rows| rows.len() == second.len());
    let doubtful = regular || blocks.windows(2).any(jumps);
    Ok(Some(if doubtful { Note::warning(text) } else { Note::info(text) }))
}
