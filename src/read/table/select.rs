//! Decides which columns are coordinates, and takes checked points from them.

use std::ops::Range;

use super::names::{self, Axes};
use super::{Table, counts, spec};
use crate::buffer;
use crate::data::{Column, DataError, LARGEST_COORDINATE, Note, Point, Points};
use crate::read::error::{ErrorKind, ReadError, Result, quoted};
use crate::read::limits;
use crate::read::text::{Cell, as_flag, is_whole};

/// What the points are for.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Curve,
    Surface,
}

/// The columns in use.
pub struct Selection {
    /// The columns of x, y and, unless the points lie in a plane, z.
    pub axes: Vec<usize>,
    pub values: Vec<(Column, usize)>,
    pub notes: Vec<Note>,
}

impl Selection {
    /// The columns that `spec` names, or else those that the header or their number suggests.
    pub fn of(table: &Table, spec: Option<&str>, wanted: Wanted) -> Result<Self> {
        limits::points_in(&[table.rows()])?;
        let mut selection = match spec {
            Some(spec) => spec::parse(spec, table)?,
            None => Self::guess(table, wanted)?,
        };
        selection.note_units(table);
        Ok(selection)
    }

    fn guess(table: &Table, wanted: Wanted) -> Result<Self> {
        let names = table.header.as_ref().map_or(&[][..], |header| &header.names);
        let at_header = |error: ReadError| error.at(table.header.as_ref().and_then(|h| h.line));
        let mut values = Vec::new();
        for (column, name) in names.iter().enumerate() {
            let Some(kind) = names::column_named(name) else { continue };
            if values.iter().any(|&(held, _)| held == kind) {
                return Err(at_header(choose(&format!("two columns are named {}", kind.name()))));
            }
            values.push((kind, column));
        }
        let numeric: Vec<usize> = (0..table.width).filter(|&at| table.numeric[at]).collect();
        let is_free = |column: &usize| values.iter().all(|(_, held)| held != column);
        let free: Vec<usize> = numeric.iter().copied().filter(is_free).collect();
        let mut notes = Vec::new();
        let axes = match names::axes(names) {
            _ if table.header.as_ref().is_some_and(|header| !header.aligned) => {
                return Err(at_header(choose("the header does not have one name for each column")));
            }
            Axes::Several => return Err(at_header(choose("the header names several x and y"))),
            Axes::Named(mut axes) => {
                let is_other = |at: &&usize| !axes.contains(at) && !is_counter(table, **at);
                let others: Vec<&usize> = free.iter().filter(is_other).collect();
                // A surface needs heights, whatever they are called.
                match (wanted, axes.len(), &others[..]) {
                    (Wanted::Surface, 2, [only]) => axes.push(**only),
                    (Wanted::Surface, 2, [_, ..]) => {
                        return Err(at_header(choose("no column is named z")));
                    }
                    _ => {}
                }
                axes
            }
            // In `t,y` or `radius,z` both must be coordinates.
            Axes::None if numeric.len() == 2 => {
                values.retain(|(_, column)| !numeric.contains(column));
                numeric.clone()
            }
            Axes::None => unnamed_axes(table, free, wanted, &mut notes)?,
        };
        let used = || axes.iter().chain(values.iter().map(|(_, column)| column));
        if let Some(&lacking) = used().find(|&&column| column >= table.width) {
            let name = quoted(table.name(lacking));
            return Err(at_header(choose(&format!("the rows have no values for {name}"))));
        }
        if axes.len() < numeric.len().max(3) && !names::names_axes(names) {
            notes.extend(check_unnamed(table, &axes, &values)?);
        }
        let unused: Vec<String> = (numeric.iter())
            .filter(|column| !used().any(|used| used == *column))
            .map(|&column| label(table, column))
            .collect();
        if !unused.is_empty() {
            let list = unused[..unused.len().min(8)].join(", ");
            let more = if unused.len() > 8 { " and more" } else { "" };
            notes.push(Note::info(format!("left out {list}{more}; `columns` chooses others")));
        }
        notes.extend(numbered_first_row(table));
        Ok(Self { axes, values, notes })
    }

    fn note_units(&mut self, table: &Table) {
        let names = || self.axes.iter().map(|&column| table.name(column));
        let mut units: Vec<&str> = names().filter_map(names::unit_of).collect();
        units.extend(Some(table.dialect.unit).filter(|unit| !unit.is_empty()));
        units.dedup();
        let in_degrees = names().any(|name| matches!(&*names::stem(name), "lat" | "latitude"));
        self.notes.extend(match units[..] {
            _ if in_degrees => Some(Note::warning(
                "longitude and latitude are angles, and were taken as lengths; project them, or \
                 use `scale`",
            )),
            [] | ["mm" | "km"] => None,
            [unit] => {
                Some(Note::info(format!("the file's unit is {unit}; `units = {unit}` records it")))
            }
            _ => Some(Note::warning(format!(
                "the coordinates have different units ({}); `scale = SX,SY,SZ` evens them out",
                units.join(", ")
            ))),
        });
    }

    /// The columns in a few words: "x, y, tension", or "x, y from columns 2, 3".
    pub fn describe(&self, table: &Table) -> String {
        let axes = ["x", "y", "z"].into_iter().zip(self.axes.iter().copied());
        let used: Vec<(&str, usize)> =
            axes.chain(self.values.iter().map(|&(kind, column)| (kind.name(), column))).collect();
        let roles = used.iter().map(|(role, _)| *role).collect::<Vec<_>>().join(", ");
        let in_order = used.iter().enumerate().all(|(index, &(_, column))| index == column);
        let source = |&(_, column): &(&str, usize)| match table.name(column) {
            "" => (column + 1).to_string(),
            name => quoted(name),
        };
        let plain = |&(role, at): &(&str, usize)| table.name(at).eq_ignore_ascii_case(role);
        if used.iter().all(plain) || in_order && table.header.is_none() {
            return roles;
        }
        format!("{roles} from columns {}", used.iter().map(source).collect::<Vec<_>>().join(", "))
    }

    /// The positions of some rows. With `allow_holes`, a z without data is NaN and no error.
    pub fn positions(
        &self,
        table: &Table,
        rows: Range<usize>,
        allow_holes: bool,
    ) -> Result<Vec<Point>> {
        let (x, y, z) = (self.axes[0], self.axes[1], self.axes.get(2).copied());
        let cells = &table.cells[rows.start * table.width..rows.end * table.width];
        let usable = |value: f64| value.abs() <= LARGEST_COORDINATE;
        let mut all_usable = true;
        let position = |row: &[f64]| {
            let point = Point::new(row[x], row[y], z.map_or(0.0, |z| row[z]));
            all_usable &= usable(point.x) & usable(point.y) & usable(point.z);
            point
        };
        let mut points = buffer::with_capacity(rows.len());
        points.extend(cells.chunks_exact(table.width).map(position));
        for row in rows.filter(|_| !all_usable) {
            for (name, &column) in ["x", "y", "z"].into_iter().zip(&self.axes) {
                let value = table.row(row)[column];
                if !(usable(value) || allow_holes && name == "z" && Cell::of(value).is_no_data()) {
                    return Err(table.bad_cell(
                        row,
                        column,
                        &format!("{name} of point {}", row + 1),
                    ));
                }
            }
        }
        Ok(points)
    }

    /// Checked points with their named columns; `row_of` gives the row that each came from.
    pub fn points(
        &self,
        table: &Table,
        positions: Vec<Point>,
        row_of: impl Fn(usize) -> usize,
    ) -> Result<Points> {
        let count = positions.len();
        let in_file = |mut error: DataError| match &mut error {
            DataError::ColumnValue { index, .. } | DataError::Coordinate { index, .. } => {
                *index = row_of(*index);
                let line = table.line(*index);
                ErrorKind::Value.because(error.to_string()).at(line)
            }
            _ => ErrorKind::TooFew.because(error.to_string()).at(table.line(row_of(0))),
        };
        let mut points = Points::from_vec(positions, self.axes.len() == 2).map_err(in_file)?;
        for &(kind, column) in &self.values {
            let is_flag = matches!(kind, Column::Corner | Column::Approximate);
            let value = |row: usize| {
                let cell = table.row(row)[column];
                let value = if is_flag { as_flag(cell) } else { cell };
                let subject = || format!("{} of point {}", kind.name(), row + 1);
                if value.is_nan() {
                    Err(table.bad_cell(row, column, &subject()))
                } else {
                    Ok(value)
                }
            };
            let values = (0..count).map(&row_of).map(value).collect::<Result<_>>()?;
            points = points.with_column(kind, values).map_err(in_file)?;
        }
        Ok(points)
    }
}

/// The coordinates among the `free` columns of numbers, when no header names x and y.
fn unnamed_axes(
    table: &Table,
    mut free: Vec<usize>,
    wanted: Wanted,
    notes: &mut Vec<Note>,
) -> Result<Vec<usize>> {
    let least = if wanted == Wanted::Surface { 3 } else { 2 };
    let is_no_axis = |at: usize| is_counter(table, at) || names::is_measure_name(table.name(at));
    let others: Vec<usize> = free.iter().copied().filter(|&at| !is_no_axis(at)).collect();
    if others.len() >= least {
        free = others;
    }
    let counts_rows = free.len() > 2 && table.counts_rows(free[0]);
    match free[..] {
        [] | [_] => Err(ErrorKind::Layout
            .because("a point needs two or three coordinates; give x y or x y z on each line")
            .at(table.line(0))),
        [_, _, _, _] if counts_rows => Ok(free[1..].to_vec()),
        [first, x, y] if counts_rows && wanted == Wanted::Curve && table.rows() > 3 => {
            notes.push(Note::warning(format!(
                "column {} counts up by one and was read as x; if it only numbers the points, pass \
                 `columns = {},{}`",
                first + 1,
                x + 1,
                y + 1
            )));
            Ok(free)
        }
        [_, _] | [_, _, _] => Ok(free),
        _ => {
            let matrix =
                if wanted == Wanted::Curve { "; a height matrix needs `surface`" } else { "" };
            Err(ErrorKind::Ambiguous
                .because(format!(
                    "there are {} columns of numbers, and no header names x and y; choose the \
                     coordinates, as in `columns = 1,2,3`{matrix}",
                    free.len()
                ))
                .at(table.line(0)))
        }
    }
}

/// Guards against losing z where no header names the axes: to typos that make its column look
/// like labels, or to a title that was taken for a header.
fn check_unnamed(
    table: &Table,
    axes: &[usize],
    values: &[(Column, usize)],
) -> Result<Option<Note>> {
    let &[_, y] = axes else { return Ok(None) };
    let z = y + 1;
    if table.header.is_none()
        && table.numeric.get(z) == Some(&false)
        && table.column(z).any(|cell| !cell.is_nan())
    {
        let row = table.column(z).position(f64::is_nan).unwrap_or(0);
        return Err(table.bad_cell(row, z, &format!("z of point {}", row + 1)));
    }
    let has_third =
        !values.is_empty() || table.numeric.iter().filter(|&&numeric| numeric).count() > 2;
    let line = table.header.as_ref().and_then(|header| header.line);
    Ok(line.filter(|_| has_third && table.dialect.separator == ' ').map(|line| {
        Note::warning(format!(
            "line {line} was read as names of columns, of which two are coordinates; if it is a \
             title, pass `columns = 1,2,3`"
        ))
    }))
}

/// Whether the header shows a column to number the points.
fn is_counter(table: &Table, column: usize) -> bool {
    table.header.is_some()
        && names::is_counter_name(table.name(column))
        && table.column(column).all(is_whole)
 // Words parted by spaces may be a title, so there the numbers must rise too.
 && (table.dialect.separator != ' ' || table.column(column).is_sorted())
}

/// A warning for a first point `0,1,2` above fractions: pandas heads unnamed columns so.
fn numbered_first_row(table: &Table) -> Option<Note> {
    let has_point = |row, column| table.written(row, column).is_some_and(|cell| cell.contains('.'));
    let is_doubtful = table.header.is_none()
        && table.rows() > 2
        && table.dialect.separator != ' '
        && table.cells[0] == 0.0
        && counts(table.row(0).iter().copied())
        && (0..table.width).all(|at| !has_point(0, at) && has_point(1, at) && has_point(2, at));
    let line = table.line(0).filter(|_| is_doubtful)?;
    Some(Note::warning(format!(
        "line {line} was read as a point; if it only numbers the columns, start it with #"
    )))
}

fn label(table: &Table, column: usize) -> String {
    match table.name(column) {
        "" => format!("column {}", column + 1),
        name => format!("column {}", quoted(name)),
    }
}

fn choose(reason: &str) -> ReadError {
    ErrorKind::Ambiguous.because(format!("{reason}; choose the columns, as in `columns = 1,2,3`"))
}
