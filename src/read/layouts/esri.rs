//! ESRI ASCII rasters: a point at the centre of each cell, with the first row to the north.

use super::heights::Heights;
use crate::data::LARGEST_COORDINATE;
use crate::read::error::{ErrorKind, ReadError, Result, quoted};
use crate::read::options::Flag;
use crate::read::table::ragged;
use crate::read::text::{Cell, Dialect, Sheet, comment_of, diagnose, is_whole};
use crate::read::{Options, Reading, limits};

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];

/// The format's mark for no data, where the header names none.
const NO_DATA: f64 = -9999.0;

/// Whether the text opens like a raster. GRASS rasters count, so that they are refused and not
/// read as a matrix upside down.
pub fn starts(text: &str) -> bool {
    let mut keys = text.lines().take(32).filter_map(entry).map(|(key, _)| key);
    keys.any(|key| key == "ncols" || key == "nrows" || key == "north:")
}

/// A line's first word in lower case, and its second.
fn entry(line: &str) -> Option<(String, &str)> {
    let line = line.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '"');
    let (key, rest) = line.split_once([' ', '\t', ',', ';', '=', '"'])?;
    let value = rest.trim_matches([' ', '\t', ',', ';', '=', '"', '\r', '\n']);
    let is_entry = key.len() < 16 && !value.contains([' ', '\t']);
    is_entry.then(|| (key.to_lowercase().replace("centre", "center"), value))
}

pub fn read(text: &str, options: &Options) -> Result<Reading<Heights>> {
    let subject = "an ESRI raster, which has its own coordinates";
    options.forbid(&[Flag::Columns, Flag::Grid, Flag::Spacing], subject)?;
    let header = Header::of(text)?;
    let (columns, rows) = (header.count("ncols")?, header.count("nrows")?);
    let size_line = header.get(if rows > columns { "nrows" } else { "ncols" }).map(|entry| entry.1);
    let cells = limits::points_in(&[rows, columns]).map_err(|error| error.at(size_line))?;
    let (dx, dy) = (header.cell_size("dx")?, header.cell_size("dy")?);
    let (west, south) = (header.first_centre('x', dx)?, header.first_centre('y', dy)?);
    let no_data = header.get("nodata_value").map_or(NO_DATA, |entry| entry.0);

    let mut sheet = Sheet::scan(&text[header.bytes..], header.lines + 1)?;
    // Rasters of f32 print their mark with more digits in one place than in the other.
    let is_mark = |value: f64| {
        value == no_data || no_data.abs() > 1e30 && (value / no_data - 1.0).abs() < 1e-5
    };
    let (mut found, mut lines, mut first_hole, mut odd_line) = (0, 0, None, None);
    for line in sheet.lines().filter(|line| line.run.width > 0) {
        let row = line.filled();
        for (column, &value) in row.iter().enumerate() {
            if is_mark(value) || Cell::of(value).is_no_data() {
                first_hole.get_or_insert(line.run.line);
            } else if value.is_nan() || value.abs() > LARGEST_COORDINATE {
                let written = sheet.dialect.split(line.text).nth(column).unwrap_or("");
                let reason = diagnose(written, sheet.dialect.decimal);
                let message = format!("column {} {reason}", column + 1);
                return Err(ErrorKind::Value.because(message).at(line.run.line));
            }
        }
        if row.len() != columns {
            odd_line.get_or_insert((line.run.line, row.len()));
        } else {
            lines += 1;
        }
        found += row.len();
    }
    // Rows may be wrapped, but if most are whole lines then all must be.
    if let Some((line, length)) = odd_line.filter(|_| 2 * lines >= rows) {
        return Err(ragged(length, columns).at(line));
    }
    if found != cells {
        let message = format!(
            "the header states {rows} rows of {columns} cells, and {found} values follow; correct \
             it, or export the raster again"
        );
        return Err(ErrorKind::Ragged.because(message).at(size_line));
    }
    let mut values = match sheet.cells.len() == cells {
        true => std::mem::take(&mut sheet.cells),
        false => sheet.lines().flat_map(|line| line.filled().to_vec()).collect(),
    };
    values.iter_mut().filter(|value| is_mark(**value)).for_each(|value| *value = f64::NAN);
    let xs = (0..columns).map(|column| west + column as f64 * dx).collect();
    let ys = (0..rows).rev().map(|row| south + row as f64 * dy).collect();
    let description = format!("ESRI ASCII raster, {rows} x {columns} cells of {dx} by {dy}");
    Ok(Reading { data: Heights { xs, ys, values, first_hole }, description, notes: Vec::new() })
}

struct Header {
    /// The value and line of each of the `KEYS`.
    entries: [Option<(f64, usize)>; KEYS.len()],
    lines: usize,
    bytes: usize,
}

impl Header {
    fn of(text: &str) -> Result<Self> {
        let mut header = Self { entries: [None; KEYS.len()], lines: 0, bytes: 0 };
        for line in text.split_inclusive('\n') {
            let number = header.lines + 1;
            let known = entry(line).and_then(|(key, value)| {
                let key = if key == "nodata" { "nodata_value" } else { &key };
                Some((KEYS.iter().position(|known| *known == key)?, value))
            });
            if let Some((key, written)) = known {
                let value = Dialect::SPACES.parse(&written.replace(',', "."));
                if value.is_nan() && KEYS[key] != "nodata_value" || header.entries[key].is_some() {
                    let message =
                        format!("give {} once, as a number, not {}", KEYS[key], quoted(written));
                    return Err(ErrorKind::Value.because(message).at(number));
                }
                header.entries[key] = Some((value, number));
            } else if header.entries.iter().any(Option::is_some)
                && !line.trim_matches([' ', '\t', ',', ';', '\r', '\n']).is_empty()
                && comment_of(line).is_none()
            {
                break;
            }
            (header.lines, header.bytes) = (number, header.bytes + line.len());
        }
        Ok(header)
    }

    fn get(&self, key: &str) -> Option<(f64, usize)> {
        self.entries[KEYS.iter().position(|known| *known == key)?]
    }

    fn count(&self, key: &str) -> Result<usize> {
        match self.get(key).ok_or_else(|| lacks(key))? {
            (count, _) if count >= 1.0 && is_whole(count) => Ok(count as usize),
            (count, line) => Err(ErrorKind::Value
                .because(format!("{key} is {count}; give a whole number of at least 2"))
                .at(line)),
        }
    }

    fn cell_size(&self, key: &str) -> Result<f64> {
        match self.get(key).or(self.get("cellsize")).ok_or_else(|| lacks("cellsize"))? {
            (size, _) if size > 0.0 => Ok(size),
            (size, line) => Err(ErrorKind::Value
                .because(format!("the cell size is {size}; give a size above 0"))
                .at(line)),
        }
    }

    /// The centre of the cell at the south-west corner, along one axis.
    fn first_centre(&self, axis: char, size: f64) -> Result<f64> {
        let corner = format!("{axis}llcorner");
        let centre = self.get(&format!("{axis}llcenter")).map(|entry| entry.0);
        centre.or(self.get(&corner).map(|entry| entry.0 + size / 2.0)).ok_or_else(|| lacks(&corner))
    }
}

fn lacks(key: &str) -> ReadError {
    ErrorKind::Layout.because(format!(
        "the raster's header has no {key} line; add it, or export the raster as ESRI ASCII"
    ))
}
