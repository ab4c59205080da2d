//! A table as the grids of a surface: rows of points, a lattice, a flat list or a height matrix.

use std::ops::Range;

use super::heights::{Heights, fill_holes, grid_error};
use super::lattice::Lattice;
use super::list::rows_of_grid;
use super::{Surface, matrix};
use crate::data::{Grid, Note, Point};
use crate::read::error::{ErrorKind, ReadError, Result, counted};
use crate::read::options::Flag;
use crate::read::table::{Selection, Table, Wanted, names_axes};
use crate::read::{Layout, Options, Reading, limits};

/// gnuplot's tables have up to this many columns; a wider table without names is a matrix.
const WIDEST_POINT: usize = 7;

/// The peak memory of sorting a point into its place in a lattice.
const LATTICE_BYTES: f64 = 72.0;

pub fn read(mut table: Table, options: &Options) -> Result<Reading<Surface>> {
    let is_matrix = match options.layout {
        Some(layout) => layout.is_matrix(),
        None if options.columns.is_some() || options.grid.is_some() => false,
        None => is_matrix(&table, options)?,
    };
    if is_matrix {
        return Ok(matrix::read(table, options)?.map(Surface::Heights));
    }
    options.forbid(&[Flag::Spacing], "points, which have their own x and y")?;
    let size = options.grid.or(table.take_counts()?);
    let selection = Selection::of(&table, options.columns.as_deref(), Wanted::Surface)?;
    let points = selection.positions(&table, 0..table.rows(), true)?;
    if selection.axes.len() < 3 && options.columns.is_none() {
        let message = "these points have no z; use `curve`, or pass `layout = matrix` if the numbers \
                  are heights, or `columns = 1,2` for a flat grid";
        return Err(ErrorKind::Layout.because(message).at(table.line(0)));
    }
    let list = List { table: &table, selection: &selection, options };
    let blocks = table.blocks();
    let mut reading = match (size, options.layout) {
        (Some(_), Some(Layout::Lattice)) => {
            return Err(ErrorKind::Usage.because("a lattice has its own size; leave out `grid`"));
        }
        (Some(size), _) => list.patches(points, &[rows_of_grid(&table, size)?]),
        (None, Some(Layout::Rows)) => list.patches(points, &list.group(blocks)),
        (None, None) if blocks.len() > 1 => list.blocks(points, blocks),
        (None, _) => list.lattice(&points, Lattice::of(&points)),
    }?;
    reading.description += &format!(" ({})", selection.describe(&table));
    reading.notes = [table.notes, selection.notes, reading.notes].concat();
    Ok(reading)
}

/// Whether a table holds heights and not points; an error if it could be either.
fn is_matrix(table: &Table, options: &Options) -> Result<bool> {
    let header = table.header.as_ref();
    let numeric: Vec<usize> = (0..table.width).filter(|&at| table.numeric[at]).collect();
    // A spreadsheet's column letters come to X and Y too.
    let is_lettered = numeric.len() > WIDEST_POINT
        && header.is_some_and(|header| {
            header.names.windows(3).any(|three| three.concat().eq_ignore_ascii_case("def"))
        });
    if header.is_some_and(|header| names_axes(&header.names)) && !is_lettered {
        return Ok(false);
    }
    let blocks = table.blocks();
    let is_nested_json = table.runs.is_empty() && blocks.len() > 1;
    let in_rows = blocks.len() > 1 && blocks.iter().all(|rows| rows.len() > 1);
    if numeric.len() > WIDEST_POINT || table.rows() < 4 {
        return Ok(!is_nested_json);
    }
    let has_index = numeric.len() > 3 && table.counts_rows(numeric[0]);
    let free = &numeric[usize::from(has_index)..];
    let [x, y, ..] = *free else { return Ok(false) };
    limits::room(LATTICE_BYTES * table.rows() as f64, "looking for a lattice")?;
    let plan: Vec<Point> =
        table.column(x).zip(table.column(y)).map(|(x, y)| Point::new(x, y, 0.0)).collect();
    let is_plan = plan.iter().all(|point| !point.x.is_nan() && !point.y.is_nan());
    let on_lattice = is_plan && Lattice::full(&plan).is_some();
    if free.len() <= 3 {
        let stated = table.lead.as_ref().is_some_and(|(_, numbers)| {
            numbers.len() == 2 && numbers[0] * numbers[1] == table.rows() as f64
        });
        let is_points = in_rows || is_nested_json || stated || on_lattice && free.len() == 3;
        return Ok(!is_points && matrix::is_marked(table, options, has_index));
    }
    let even_rows = in_rows && blocks.iter().all(|rows| rows.len() == blocks[0].len());
    if is_nested_json
        || (even_rows && blocks.len() > 2 || on_lattice && table.rows() > 4)
            && options.spacing.is_none()
    {
        return Err(ErrorKind::Ambiguous
            .because(format!(
                "these {} columns could be points with further values, or heights; pass \
                 `columns = 1,2,3` or `layout = matrix`",
                numeric.len()
            ))
            .at(table.line(0)));
    }
    Ok(true)
}

/// The rows of a grid in which one stray break splits a row, and the point after that break.
fn mend_split_row(blocks: &[Range<usize>]) -> Option<(Patch, usize)> {
    let length = blocks.iter().map(Range::len).max()?;
    let at = blocks.iter().position(|rows| rows.len() < length)?;
    let (split, mut rows) = (blocks.get(at + 1)?, blocks.to_vec());
    rows[at].end = split.end;
    rows.remove(at + 1);
    (rows.len() > 2 && rows.iter().all(|row| row.len() == length)).then_some((rows, split.start))
}

/// A table with a point in each row.
struct List<'a> {
    table: &'a Table<'a>,
    selection: &'a Selection,
    options: &'a Options,
}

/// The rows of the table that make each row of a patch.
type Patch = Vec<Range<usize>>;

impl List<'_> {
    /// Blocks are the rows of patches, unless they are stray blank lines in a lattice.
    fn blocks(&self, points: Vec<Point>, blocks: Patch) -> Result<Reading<Surface>> {
        let is_line = |rows: &Range<usize>| {
            let alike =
                |axis| points[rows.clone()].iter().all(|p| p[axis] == points[rows.start][axis]);
            rows.len() > 1 && (alike(0) || alike(1))
        };
        let even = blocks.iter().all(|rows| rows.len() == blocks[0].len());
        let patches = self.group(blocks.clone());
        if patches.len() == 1
            && !(even && is_line(&blocks[0]))
            && let Some(lattice) = Lattice::full(&points)
            && !(even && [lattice.xs.len(), lattice.ys.len()].contains(&blocks[0].len()))
        {
            return self.lattice(&points, Some(lattice));
        }
        let Some((rows, split)) = mend_split_row(&blocks).filter(|_| patches.len() == 1) else {
            return self.patches(points, &patches);
        };
        let mut reading = self.patches(points, &[rows])?;
        let line =
            self.table.line(split).map_or(String::new(), |line| format!(" before line {line}"));
        reading.notes.push(Note::warning(format!(
            "passed over the break{line}, which splits a row of the grid"
        )));
        Ok(reading)
    }

    /// Groups rows into patches, which two blank lines part where one parts the rows.
    fn group(&self, blocks: Patch) -> Vec<Patch> {
        let breaks = &self.table.breaks;
        let usual = breaks.iter().map(|gap| gap.blanks).min().unwrap_or(0).max(1);
        let mut patches: Vec<Patch> = Vec::new();
        for (index, rows) in blocks.iter().enumerate() {
            match patches.last_mut() {
                Some(patch) if breaks[index - 1].blanks <= usual => patch.push(rows.clone()),
                _ => patches.push(vec![rows.clone()]),
            }
        }
        // One row is no patch, so the extra blank line beside it was a slip.
        let even = blocks.iter().all(|rows| rows.len() == blocks[0].len());
        if even && patches.iter().any(|patch| patch.len() == 1) { vec![blocks] } else { patches }
    }

    fn patches(&self, mut points: Vec<Point>, patches: &[Patch]) -> Result<Reading<Surface>> {
        let (mut grids, mut notes) = (Vec::new(), Vec::new());
        for patch in patches {
            let columns = self.row_length(patch)?;
            let rows = patch[0].start..patch[patch.len() - 1].end;
            let mut own = match patches.len() {
                1 => std::mem::take(&mut points),
                _ => points[rows.clone()].to_vec(),
            };
            let row_of = |index| rows.start + index;
            notes.extend(self.fill(&mut own, columns, row_of)?);
            grids.push(self.grid(own, columns, row_of)?);
        }
        let size = |grid: &Grid| format!("{} x {}", grid.size()[0], grid.size()[1]);
        let description = match &grids[..] {
            [grid] => format!("grid of {} points", size(grid)),
            _ if grids.len() <= 6 => {
                let sizes: Vec<String> = grids.iter().map(size).collect();
                format!("{} patches of {} points", grids.len(), sizes.join(", "))
            }
            _ => format!("{} patches, {} points in all", grids.len(), self.table.rows()),
        };
        Ok(Reading { data: Surface::Grids(grids), description, notes })
    }

    /// The number of points in each row of a patch.
    fn row_length(&self, patch: &Patch) -> Result<usize> {
        let mut lengths: Vec<usize> = patch.iter().map(Range::len).collect();
        let usual = if patch.len() > 2 {
            *lengths.select_nth_unstable(patch.len() / 2).1
        } else {
            lengths[0]
        };
        let Some(odd) = patch.iter().position(|rows| rows.len() != usual) else { return Ok(usual) };
        let message = format!(
            "row {} of the grid has {}, and others have {usual}; make the rows equal, or use \
             `loft`, whose sections may differ",
            odd + 1,
            counted(patch[odd].len(), "point")
        );
        Err(ErrorKind::Ragged.because(message).at(self.table.line(patch[odd].start)))
    }

    fn lattice(&self, points: &[Point], lattice: Option<Lattice>) -> Result<Reading<Surface>> {
        let Some(lattice) = lattice else { return Err(self.no_grid()) };
        let (rows, columns, gaps) = (lattice.ys.len(), lattice.xs.len(), lattice.gaps());
        let description = format!("lattice of {rows} x {columns} points");
        if let Some([earlier, later]) = lattice.repeat {
            let message = format!(
                "points {} and {} have the same x and y, so this is no lattice; delete one, or pass \
                 `grid = ROWSxCOLS` if the points are listed row by row, or `layout = matrix` for heights",
                earlier + 1,
                later + 1
            );
            return Err(ErrorKind::Ambiguous.because(message).at(self.table.line(later)));
        }
        let Some(gap) = lattice.nodes.iter().position(Option::is_none) else {
            let row_of = |node: usize| lattice.nodes[node].map_or(0, |row| row as usize);
            // Values that differ by round-off become one, so that the result is a true z(x, y).
            let at = |node: usize| {
                Point::new(
                    lattice.xs[node % columns],
                    lattice.ys[node / columns],
                    points[row_of(node)].z,
                )
            };
            let mut sorted: Vec<Point> = (0..points.len()).map(at).collect();
            let notes = self.fill(&mut sorted, columns, row_of)?.into_iter().collect();
            let data = Surface::Grids(vec![self.grid(sorted, columns, row_of)?]);
            return Ok(Reading { data, description, notes });
        };
        if self.options.fill.is_none() || !self.selection.values.is_empty() {
            let fill = match self.selection.values.is_empty() {
                true => ", or pass `fill = smooth` or `fill = VALUE`",
                false => "",
            };
            return Err(ErrorKind::NoData.because(format!(
                "the points lack {gaps} of the {rows} x {columns} in their lattice, the first at x = \
                 {}, y = {}; add what is missing{fill}; if they are no lattice, pass \
                 `grid = ROWSxCOLS` for points listed row by row, or `layout = matrix` for heights",
                lattice.xs[gap % columns],
                lattice.ys[gap / columns]
            )));
        }
        let height = |node: &Option<u32>| node.map_or(f64::NAN, |row| points[row as usize].z);
        let values = lattice.nodes.iter().map(height).collect();
        let heights = Heights { xs: lattice.xs, ys: lattice.ys, values, first_hole: None };
        Ok(Reading { data: Surface::Heights(heights), description, notes: Vec::new() })
    }

    fn no_grid(&self) -> ReadError {
        let count = counted(self.table.rows(), "point");
        if self.table.rows() < 4 {
            let message =
                format!("a surface needs at least 2 rows of 2 points, not {count}; add points");
            return ErrorKind::TooFew.because(message);
        }
        ErrorKind::Ambiguous.because(format!(
            "the {count} do not fill a lattice in x and y, and no blank lines part them into rows; \
             pass `grid = ROWSxCOLS` if they are listed row by row, `layout = matrix` if the numbers \
             are heights, or use `curve`"
        ))
    }

    /// Fills the z of points that have none.
    fn fill(
        &self,
        points: &mut [Point],
        columns: usize,
        row_of: impl Fn(usize) -> usize,
    ) -> Result<Option<Note>> {
        let holes = (0..points.len()).filter(|&index| points[index].z.is_nan());
        let Some(first) = holes.map(row_of).min() else { return Ok(None) };
        let mut heights: Vec<f64> = points.iter().map(|point| point.z).collect();
        // Finding the line takes a pass over the file, which only the error may cost.
        let note = fill_holes(&mut heights, columns, self.options.fill, None)
            .map_err(|error| error.at(self.table.line(first)))?;
        points.iter_mut().zip(heights).for_each(|(point, height)| point.z = height);
        Ok(note)
    }

    fn grid(
        &self,
        points: Vec<Point>,
        columns: usize,
        row_of: impl Fn(usize) -> usize,
    ) -> Result<Grid> {
        let rows = points.len() / columns;
        let at_start = |error| grid_error(error).at(self.table.line(row_of(0)));
        if self.selection.values.is_empty() {
            return Grid::new(rows, columns, points).map_err(at_start);
        }
        let list = self.selection.points(self.table, points, &row_of)?;
        let mut grid = Grid::new(rows, columns, list.points().iter().copied()).map_err(at_start)?;
        for &(kind, _) in &self.selection.values {
            let values = list.column(kind).unwrap_or_default().to_vec();
            grid = grid.with_column(kind, values).map_err(at_start)?;
        }
        Ok(grid)
    }
}
