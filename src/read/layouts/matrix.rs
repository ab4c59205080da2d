//! A matrix of heights, in which column j is x and row i is y.

use std::ops::Range;

use super::heights::{Heights, evenly};
use super::labels::{self, Labels, is_ordered};
use crate::data::{LARGEST_COORDINATE, Note};
use crate::read::error::{ErrorKind, Result};
use crate::read::options::Flag;
use crate::read::table::{Table, counts, ragged};
use crate::read::text::Cell;
use crate::read::{Layout, Options, Reading, limits};

/// Whether something shows a table narrow enough for points to be a matrix.
pub fn is_marked(table: &Table, options: &Options, has_index: bool) -> bool {
    let has_corner =
        matches!(Cell::of(table.cells[0]), Cell::Empty | Cell::Word) && table.numeric[0];
    let has_labels = || {
        let found = labels::find(table, filled_columns(table), None, &mut Vec::new());
        found.is_ok_and(|labels| labels.first_row || has_index && !labels.first_column)
    };
    // Many more rows than columns are a list of points, whatever their header.
    let is_compact = table.rows() <= 12;
    let is_numbered = table.header.as_ref().is_some_and(|header| header.is_numbered());
    options.spacing.is_some()
        || has_corner && has_labels()
        || is_compact && (is_numbered || table.text.contains("# type: matrix") || has_labels())
}

pub fn read(mut table: Table, options: &Options) -> Result<Reading<Heights>> {
    options.forbid(&[Flag::Columns, Flag::Grid], "a height matrix")?;
    let mut notes = std::mem::take(&mut table.notes);
    let mut columns = filled_columns(&table);
    check_surroundings(&mut table, columns.len(), options.layout, &mut notes)?;
    let Labels { first_row, first_column } =
        labels::find(&table, columns.clone(), options.layout, &mut notes)?;
    let (left, rows) = (columns.start, usize::from(first_row)..table.rows());
    columns.start += usize::from(first_column);
    limits::points_in(&[rows.len(), columns.len()])?;
    if rows.len() < 2 || columns.len() < 2 {
        return Err(ErrorKind::TooFew.because(format!(
            "a surface needs at least 2 rows of 2 heights, and there are {} of {}; add heights",
            rows.len(),
            columns.len()
        )));
    }
    let first_hole = check_heights(&table, rows.clone(), columns.clone(), &mut notes)?;

    let xs = match &table.lead {
        Some((line, xs)) => Some(axis(xs.clone(), 'x', |_| Some(*line))?),
        None if first_row => {
            Some(axis(table.row(0)[columns.clone()].to_vec(), 'x', |_| table.line(0))?)
        }
        None => None,
    };
    let ys = (first_column && table.numeric[left])
        .then(|| {
            axis(table.column(left).skip(rows.start).collect(), 'y', |at| {
                table.line(rows.start + at)
            })
        })
        .transpose()?;
    // Labels that only count are no coordinates: R's row names, and any that `spacing` replaces.
    let only_counts = |labels: &Vec<f64>| counts(labels.iter().copied());
    let are_indices = [&xs, &ys].into_iter().flatten().all(only_counts)
        && (options.spacing.is_some() || xs.is_none() && options.layout != Some(Layout::MatrixY));
    let (xs, ys) = if are_indices { (None, None) } else { (xs, ys) };
    let [dx, dy] = options.spacing.unwrap_or([1.0; 2]);
    let placed = match (&xs, &ys) {
        (None, None) => format!("spacing {dx} by {dy}"),
        (Some(_), None) => "x from the first row".to_owned(),
        (None, Some(_)) => "y from the first column".to_owned(),
        (Some(_), Some(_)) => "x from the first row and y from the first column".to_owned(),
    };
    if !are_indices && (xs.is_some() || ys.is_some()) {
        options.forbid(&[Flag::Spacing], &format!("this matrix, which has {placed}"))?;
    }
    let skipped =
        match (xs.is_none() && (first_row || table.header.is_some()), ys.is_none() && first_column)
        {
            (true, true) => ", with a header row and an index column",
            (true, false) => ", with a header row",
            (false, true) => ", with an index column",
            (false, false) => "",
        };
    let description =
        format!("height matrix, {} x {}{skipped}, {placed}", rows.len(), columns.len());
    let xs = xs.unwrap_or_else(|| evenly(columns.len(), dx));
    let ys = ys.unwrap_or_else(|| evenly(rows.len(), dy));
    let values = crop(table.cells, table.width, rows, columns);
    Ok(Reading { data: Heights { xs, ys, values, first_hole }, description, notes })
}

/// The columns without the empty ones and the remarks at either side; at least one.
fn filled_columns(table: &Table) -> Range<usize> {
    let is_empty = |column| table.column(column).all(|cell| Cell::of(cell) == Cell::Empty);
    // An empty column that the header names lacks its data.
    let is_used = |&at: &usize| table.numeric[at] || !table.name(at).is_empty() && is_empty(at);
    let first = (0..table.width).find(is_used).unwrap_or(0);
    let last = (0..table.width).rfind(is_used).unwrap_or(0);
    first - usize::from(first > 0 && !is_empty(first - 1))..last + 1
}

/// Checks the lines above and between the rows. Afterwards any lead is the x of each column.
fn check_surroundings(
    table: &mut Table,
    width: usize,
    layout: Option<Layout>,
    notes: &mut Vec<Note>,
) -> Result<()> {
    if let Some((line, numbers)) = &table.lead {
        let size = [table.rows() as f64, width as f64];
        if numbers[..] == size || numbers[..] == [size[1], size[0]] {
            notes.push(Note::info(format!("line {line} gives the size of the matrix")));
            table.lead = None;
        } else if numbers.len() + 1 != width || !labels::are_axes(table, numbers, layout) {
            return Err(ragged(numbers.len(), width).at(*line));
        }
    }
    if let Some(header) = table.header.as_ref().filter(|header| header.is_numbered()) {
        let number =
            |name: &String| name.trim_matches(|c: char| !c.is_ascii_digit()).parse::<u32>().ok();
        if !header.names.iter().filter_map(number).is_sorted() {
            notes.push(Note::warning(
                "the header's names are not in rising order; the columns were read as they stand",
            ));
        }
    }
    if let [_, second, ..] = &table.blocks()[..] {
        let line = table.line(second.start);
        if table.text.matches("# name:").nth(1).is_some() {
            let message = "a second variable starts here; save the matrix of heights alone";
            return Err(ErrorKind::Ambiguous.because(message).at(line));
        }
        let text = format!(
            "read the rows as one matrix, across the break before line {}",
            line.unwrap_or(0)
        );
        let doubtful = second.len() > 1 && second.len() == second.start;
        notes.push(if doubtful { Note::warning(text) } else { Note::info(text) });
    }
    Ok(())
}

/// Refuses cells that are neither heights nor without data, and gives the line of the first hole.
fn check_heights(
    table: &Table,
    rows: Range<usize>,
    columns: Range<usize>,
    notes: &mut Vec<Note>,
) -> Result<Option<usize>> {
    const RASTER_MARK: f64 = -9999.0;
    let (mut first_hole, mut marks) = (None, 0);
    for row in rows {
        for (column, &value) in columns.clone().zip(&table.row(row)[columns.clone()]) {
            if value.abs() <= LARGEST_COORDINATE {
                marks += usize::from(value == RASTER_MARK);
            } else if Cell::of(value).is_no_data() {
                first_hole.get_or_insert(row);
            } else {
                return Err(table.bad_cell(row, column, "a height"));
            }
        }
    }
    if marks > 0 {
        notes.push(Note::warning(format!(
            "{RASTER_MARK} was read as a height in {marks} of the cells; if it means no data, write \
             NaN there and pass `fill`"
        )));
    }
    Ok(first_hole.and_then(|row| table.line(row)))
}

/// Checks the labels of an axis; `line_of` gives the line of each.
fn axis(
    labels: Vec<f64>,
    name: char,
    line_of: impl Fn(usize) -> Option<usize>,
) -> Result<Vec<f64>> {
    let rising = labels[1] > labels[0];
    let breaks_order = |at: usize| {
        labels[at].is_nan()
            || at > 0
                && (!is_ordered(&labels[at - 1..=at]) || (labels[at] > labels[at - 1]) != rising)
    };
    match (0..labels.len()).find(|&at| breaks_order(at)) {
        None => Ok(labels),
        Some(at) => Err(ErrorKind::Value
            .because(format!(
                "{name} label {} does not go on from those before; labels must be numbers that only \
                 rise or only fall, so correct it, or pass `layout = bare-matrix` if there are none",
                at + 1
            ))
            .at(line_of(at))),
    }
}

/// A rectangle of the cells, in the memory that they had.
fn crop(mut cells: Vec<f64>, width: usize, rows: Range<usize>, columns: Range<usize>) -> Vec<f64> {
    let count = rows.len() * columns.len();
    if count < cells.len() {
        for (kept, row) in rows.enumerate() {
            let start = row * width + columns.start;
            cells.copy_within(start..start + columns.len(), kept * columns.len());
        }
        cells.truncate(count);
    }
    cells
}
