//! Points and heights as JSON arrays, turned into the table that the same text would give.

use serde_json::{Map, Value};

use super::heights::Heights;
use super::{Surface, patches};
use crate::read::error::{ErrorKind, ReadError, Result};
use crate::read::options::Flag;
use crate::read::table::{Break, Header, Table};
use crate::read::text::{Cell, Dialect, EMPTY, MISSING, comment_of};
use crate::read::{Options, Reading, limits};

/// The members of an object that may hold its points.
const HOLDERS: [&str; 8] =
    ["points", "coordinates", "sections", "grid", "patches", "heights", "data", "geometry"];

/// No point has more values than this; the bound keeps a table of unlike objects linear in size.
const MOST_KEYS: usize = 64;

/// Whether the text is JSON. A line such as `[1, 2]` or `{1, 2}` is a plain point.
pub fn starts(text: &str) -> bool {
    let (_, text) = without_comments(text);
    let mut signs = text.chars().filter(|letter| !letter.is_whitespace());
    match (signs.next(), signs.next()) {
        (Some('['), Some('[' | '{' | ']')) | (Some('{'), Some('"' | '}')) => true,
        (Some('['), _) => text.matches('[').nth(1).is_none() && text.ends_with(']'),
        _ => false,
    }
}

/// The number of comment lines above the JSON, and the JSON without them and any Markdown fence.
fn without_comments(text: &str) -> (usize, &str) {
    let comments = text.split_inclusive('\n').take_while(|line| comment_of(line).is_some());
    let (lines, bytes) =
        comments.fold((0, 0), |(lines, bytes), line| (lines + 1, bytes + line.len()));
    (lines, text[bytes..].trim_end().trim_end_matches('`').trim_end())
}

pub fn parse(text: &str) -> Result<Value> {
    check_nesting(text)?;
    // A value takes 32 bytes, and the lists that hold them have about as much again to spare.
    let values = memchr::memchr2_iter(b',', b'[', text.as_bytes()).count();
    limits::room(56.0 * values as f64, "holding the JSON")?;
    let (comments, text) = without_comments(text);
    let value: Value = serde_json::from_str(text).map_err(|error| {
        let reason = error.to_string();
        let reason = reason.split(" at line ").next().unwrap_or("");
        let message = format!(
            "the JSON is damaged at column {}: {reason}; correct it, and write only finite numbers",
            error.column()
        );
        ErrorKind::Value.because(message).at(comments + error.line().max(1))
    })?;
    if value.get("format").is_some_and(|format| format == "loftsman") {
        let message = "this is a stored model, not points; `convert` opens it";
        return Err(ErrorKind::Layout.because(message));
    }
    Ok(value)
}

fn check_nesting(text: &str) -> Result<()> {
    let (mut depth, mut line, mut in_string, mut escaped) = (0usize, 1, false, false);
    for byte in text.bytes() {
        match byte {
            b'\n' => line += 1,
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > limits::NESTING {
            let message = format!(
                "the JSON is nested deeper than the limit of {}; give an array of points",
                limits::NESTING
            );
            return Err(ErrorKind::Limit.because(message).at(line));
        }
    }
    Ok(())
}

pub fn surface(text: &str, options: &Options) -> Result<Reading<Surface>> {
    let value = parse(text)?;
    let member = |key: &str| member(value.as_object()?, key)?.as_array();
    let (Some(xs), Some(ys), Some(rows)) = (member("x"), member("y"), member("z")) else {
        return patches::read(table(&value)?, options);
    };
    if !rows.first().is_some_and(Value::is_array) {
        return patches::read(table(&value)?, options);
    }
    options
        .forbid(&[Flag::Columns, Flag::Grid, Flag::Spacing], "heights with their own x and y")?;
    let mut heights = Builder::default();
    heights.add(rows, 0)?;
    let axis = |values: &[Value]| values.iter().map(Value::as_f64).collect::<Option<Vec<f64>>>();
    let is_height = |&cell: &f64| !cell.is_nan() || Cell::of(cell).is_no_data();
    let fits = heights.width == xs.len()
        && heights.rows == ys.len()
        && heights.cells.iter().all(is_height);
    let Some((xs, ys)) = axis(xs).zip(axis(ys)).filter(|_| fits) else {
        let message = "x and y must be arrays of numbers, and z must have a row for each y with a \
                       number for each x";
        return Err(ErrorKind::Ragged.because(message));
    };
    let description = format!("height matrix, {} x {}, with its own x and y", ys.len(), xs.len());
    let heights = Heights { xs, ys, values: heights.cells, first_hole: None };
    Ok(Reading { data: Surface::Heights(heights), description, notes: Vec::new() })
}

/// A row for each innermost array or object. Arrays of them are blocks, and arrays of those patches.
pub fn table(value: &Value) -> Result<Table<'static>> {
    let mut builder = Builder::default();
    match value {
        Value::Array(items) => builder.add(items, 0)?,
        Value::Object(object) => match HOLDERS.iter().find_map(|key| member(object, key)) {
            Some(inner) => return table(inner),
            None => builder.add_columns(object)?,
        },
        _ => return Err(not_points()),
    }
    let Builder { width, cells, names, breaks, .. } = builder;
    if cells.is_empty() {
        return Err(ErrorKind::TooFew.because("the JSON holds no points; give at least 2"));
    }
    let is_numeric =
        |column| cells[column..].iter().step_by(width).any(|&c| Cell::of(c).is_numeric());
    let numeric = (0..width).map(is_numeric).collect();
    let header = (!names.is_empty()).then_some(Header::new(None, names));
    let (dialect, notes, runs) = (Dialect::SPACES, Vec::new(), Vec::new());
    Ok(Table { width, cells, numeric, header, breaks, lead: None, notes, dialect, text: "", runs })
}

fn member<'a>(object: &'a Map<String, Value>, key: &str) -> Option<&'a Value> {
    object.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

#[derive(Default)]
struct Builder {
    width: usize,
    rows: usize,
    cells: Vec<f64>,
    names: Vec<String>,
    breaks: Vec<Break>,
    /// How deep the first row lies; all must lie as deep.
    depth: Option<usize>,
}

impl Builder {
    fn add(&mut self, items: &[Value], depth: usize) -> Result<()> {
        if self.rows == 0 {
            self.name_columns(items)?;
        }
        for item in items {
            match item {
                Value::Array(inner)
                    if inner.first().is_some_and(|v| v.is_array() || v.is_object()) =>
                {
                    let start = self.rows;
                    if start > 0 && self.breaks.last().is_none_or(|gap| gap.row < start) {
                        let blanks = self.depth.map_or(1, |deepest| deepest.saturating_sub(depth));
                        self.breaks.push(Break { row: start, blanks });
                    }
                    self.add(inner, depth + 1)?;
                }
                Value::Array(values) => self.add_row(values.iter().map(cell).collect(), depth)?,
                Value::Object(object) if !self.names.is_empty() => {
                    let value = |name: &String| object.get(name).map_or(EMPTY, cell);
                    self.add_row(self.names.iter().map(value).collect(), depth)?;
                }
                _ => return Err(not_points()),
            }
        }
        Ok(())
    }

    /// Takes the keys of all objects among `items` as the columns.
    fn name_columns(&mut self, items: &[Value]) -> Result<()> {
        for key in items.iter().filter_map(Value::as_object).flat_map(Map::keys) {
            if !self.names.contains(key) {
                self.names.push(key.clone());
            }
            if self.names.len() > MOST_KEYS {
                return Err(not_points());
            }
        }
        Ok(())
    }

    fn add_row(&mut self, row: Vec<f64>, depth: usize) -> Result<()> {
        if *self.depth.get_or_insert(depth) != depth || depth > 2 {
            return Err(not_points());
        }
        if self.rows == 0 {
            self.width = row.len();
        }
        self.rows += 1;
        if row.len() != self.width {
            return Err(ErrorKind::Ragged.because(format!(
                "point or row {} has {} values, and the first has {}; give each the same number",
                self.rows,
                row.len(),
                self.width
            )));
        }
        self.cells.extend(row);
        Ok(())
    }

    /// Takes `{"x": [...], "y": [...]}`.
    fn add_columns(&mut self, object: &Map<String, Value>) -> Result<()> {
        let columns: Vec<(&String, &Vec<Value>)> =
            object.iter().filter_map(|(name, value)| Some((name, value.as_array()?))).collect();
        match columns[..] {
            [] => return Err(not_points()),
            [(_, only)] => return self.add(only, 0),
            _ => {}
        }
        let (first, rows) = (columns[0].0, columns[0].1.len());
        if let Some((name, values)) = columns.iter().find(|(_, values)| values.len() != rows) {
            return Err(ErrorKind::Ragged.because(format!(
                "{name:?} has {} values, and {first:?} has {rows}; give each the same number",
                values.len()
            )));
        }
        self.names = columns.iter().map(|(name, _)| (*name).clone()).collect();
        (0..rows)
            .try_for_each(|row| self.add_row(columns.iter().map(|c| cell(&c.1[row])).collect(), 0))
    }
}

fn cell(value: &Value) -> f64 {
    match value {
        Value::Number(number) => number.as_f64().unwrap_or(MISSING),
        Value::Null => MISSING,
        Value::String(text) => Dialect::SPACES.parse(text.trim()),
        Value::Bool(flag) => Dialect::SPACES.parse(if *flag { "true" } else { "false" }),
        Value::Array(_) | Value::Object(_) => f64::NAN,
    }
}

fn not_points() -> ReadError {
    ErrorKind::Layout.because(
        "the JSON is not a list of points; give [[x, y, z], ...], or an array of such rows for a grid",
    )
}
