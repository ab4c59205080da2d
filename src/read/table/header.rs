//! Picks the line that names the columns from those above the rows.

use super::names::{is_unit, names_axes, starts_with_axes};
use super::{Shape, Table};
use crate::read::text::{Cell, Dialect, Line, comment_of};

/// Words that show a line such as "# x and y" to be a sentence.
const PROSE: [&str; 14] = [
    "and",
    "or",
    "vs",
    "versus",
    "against",
    "of",
    "the",
    "is",
    "are",
    "for",
    "coordinates",
    "coords",
    "points",
    "data",
];

pub struct Header {
    pub line: Option<usize>,
    pub names: Vec<String>,
    /// Whether each name is known to stand above its own column.
    pub aligned: bool,
    is_comment: bool,
}

impl Header {
    pub fn new(line: Option<usize>, names: Vec<String>) -> Self {
        Self { line, names, aligned: true, is_comment: false }
    }

    /// Whether the names differ only in their numbers, as `V1`, `V2`, ... do.
    pub fn is_numbered(&self) -> bool {
        let stem = |name: &String| name.replace(|c: char| c.is_ascii_digit() || c == '.', "");
        let mut names = self.names.iter().filter(|name| !name.is_empty());
        let first = names.clone().next().map(stem);
        first.is_some()
            && names.all(|name| name.contains(char::is_numeric) && Some(stem(name)) == first)
    }

    /// The nearest line that names x and y, or else the nearest with a word for each column.
    /// A comment counts only if it names x and y, and has a name for each column.
    pub fn find(above: &[Line], dialect: Dialect, shape: &Shape) -> Option<Self> {
        let headers = || above.iter().rev().filter_map(|line| Self::of(line, dialect, shape));
        headers().find(|(header, _)| names_axes(&header.names)).map(|found| found.0).or_else(|| {
            let only_units = |header: &Self| header.names.iter().all(|name| is_unit(name));
            let mut plain = headers().filter(|(header, plain)| *plain && !only_units(header));
            plain.next().map(|found| found.0)
        })
    }

    /// A line as a header, and whether it would be one without naming axes.
    fn of(line: &Line, dialect: Dialect, shape: &Shape) -> Option<(Self, bool)> {
        let comment = comment_of(line.text);
        let text = comment.unwrap_or(line.text);
        let text = without_label(text);
        let last_numeric = shape.numeric.iter().rposition(|&numeric| numeric)?;
        let by_spaces = Dialect { separator: ' ', ..dialect };
        let own = if dialect.separator == ' ' { spaced(text) } else { split(text, dialect) };
        // Separators pin each name to its column, so spare names do no harm.
        let spare = if dialect.separator == ' ' || comment.is_some() { 0 } else { usize::MAX };
        let fits = |names: &[String], spare: usize| {
            (last_numeric + 1..=shape.width.saturating_add(spare)).contains(&names.len())
        };
        let header = |names, aligned| Self {
            line: Some(line.run.line),
            names,
            aligned,
            is_comment: comment.is_some(),
        };

        if (dialect.separator == ' ' || comment.is_some()) && is_prose(&own) {
            return None;
        }
        let plain = comment.is_none()
            && own.iter().all(|name| dialect.parse(name).is_nan())
            && !(dialect.separator == ' ' && is_sentence(&own));
        if fits(&own, spare) {
            return Some((header(own, true), plain && !shape.resembles(line)));
        }
        let others = [
            split(text, Dialect { separator: ',', ..dialect }),
            split(text, Dialect { separator: ';', ..dialect }),
            split(&text.replace("  ", "\t"), Dialect { separator: '\t', ..dialect })
                .into_iter()
                .filter(|name| !name.is_empty())
                .collect(),
            split(text, by_spaces),
            spaced(text),
        ];
        let mut others = others.into_iter().filter(|names| !is_prose(names) && names_axes(names));
        if let Some(names) = others.find(|names| fits(names, 0)) {
            return Some((header(names, true), false));
        }
        let lacks_corner = own.len() == last_numeric && own.len() > 1;
        let aligned = own.len() > shape.width && starts_with_axes(&own);
        (comment.is_none() || lacks_corner).then(|| (header(own, aligned), plain && lacks_corner))
    }
}

impl Table<'_> {
    /// Puts an empty name above an index that has none, as R's row names and `# x y` leave it.
    pub(super) fn align_header(&mut self) {
        let last_numeric = self.numeric.iter().rposition(|&numeric| numeric);
        let short =
            |header: &mut Header| !header.aligned && Some(header.names.len()) == last_numeric;
        let Some(mut header) = self.header.take_if(short) else { return };
        let is_quoted =
            self.runs.first().is_some_and(|run| self.text[run.offset..].starts_with('"'));
        let has_index = Cell::of(self.cells[0]) == Cell::Word || self.counts_rows(0);
        let is_title =
            self.dialect.separator == ' ' && !names_axes(&header.names) && !header.is_numbered();
        if is_quoted || has_index && !is_title {
            header.names.insert(0, String::new());
            header.aligned = true;
        }
        self.header =
            Some(header).filter(|it| it.aligned || !it.is_comment && names_axes(&it.names));
    }
}

fn is_prose(names: &[String]) -> bool {
    names
        .iter()
        .any(|name| name.contains('=') || PROSE.iter().any(|word| name.eq_ignore_ascii_case(word)))
}

/// Whether words are cased like "Wing root section", as names seldom are.
fn is_sentence(words: &[String]) -> bool {
    let is_small = |word: &String| word.len() > 1 && word.chars().all(char::is_lowercase);
    words.first().is_some_and(|first| first.starts_with(char::is_uppercase))
        && words.iter().any(is_small)
}

/// The line without a lead-in such as `Columns:` or Tecplot's `VARIABLES =`.
fn without_label(text: &str) -> &str {
    let is_label = |label: &str| {
        ["columns", "fields", "format", "variables"].iter().any(|w| label.eq_ignore_ascii_case(w))
    };
    text.split_once([':', '='])
        .filter(|(label, _)| is_label(label.trim()))
        .map_or(text, |cut| cut.1)
}

fn split(text: &str, dialect: Dialect) -> Vec<String> {
    let mut names: Vec<String> = dialect.split(text).map(str::to_owned).collect();
    names.truncate(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
    names
}

/// Names parted by spaces, each with the unit that follows it: `X [mm] Y [mm]`.
fn spaced(text: &str) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in Dialect::SPACES
        .split(text.trim_start_matches([';', '*']))
        .map(|word| word.trim_end_matches([',', ';']))
    {
        match names.last_mut() {
            Some(name) if word.starts_with(['(', '[']) || word.len() > 1 && is_unit(word) => {
                name.push(' ');
                name.push_str(word);
            }
            _ => names.push(word.to_owned()),
        }
    }
    names
}
