//! Tells a file's dialect from a sample of its lines.

use super::cell::Cell;
use super::dialect::{Dialect, comment_of};
use crate::data::Note;
use crate::read::error::quoted;

/// In order of preference, for when two read the sample equally well.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];
const UNITS: [&str; 5] = ["mm", "cm", "m", "in", "ft"];
const LINES_AT_EACH_PLACE: usize = 24;
const CELLS_OF_A_LINE: usize = 32;

impl Dialect {
    /// The dialect in which most lines of `text` are like rows of numbers.
    pub fn of(text: &str) -> Self {
        let sample = sample(text);
        let unit = UNITS.into_iter().find(|unit| follows_most_numbers(unit, &sample)).unwrap_or("");
        let mut best = (0.0, Self { unit, ..Self::SPACES });
        for separator in SEPARATORS {
            if separator != ' ' && !sample.iter().any(|line| line.contains(separator)) {
                continue;
            }
            for decimal in ['.', ','] {
                let dialect = Self { separator, decimal, unit };
                let merit = dialect.merit(&sample);
                if merit > best.0 {
                    best = (merit, dialect);
                }
            }
        }
        let (merit, dialect) = best;
        // A sample of whole numbers does not show the decimal mark.
        let by_comma = Self { decimal: ',', ..dialect };
        let undecided = dialect.separator != ',' && by_comma.merit(&sample) == merit;
        if undecided && by_comma.reads_first_fraction(text) { by_comma } else { dialect }
    }

    /// A warning if every decimal comma in the sample could as well part thousands.
    pub fn doubt(self, text: &str) -> Option<Note> {
        if self.decimal != ',' || self.separator == ';' {
            return None;
        }
        let like_thousands = |cell: &str| {
            cell.trim_start_matches('-').split_once(',').is_some_and(|(whole, fraction)| {
                (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3
            })
        };
        let cells = sample(text).into_iter().flat_map(|line| self.split(line));
        let mut with_comma = cells.filter(|cell| cell.contains(',') && !self.parse(cell).is_nan());
        let first = with_comma.next()?;
        (like_thousands(first) && with_comma.all(like_thousands)).then(|| {
            Note::warning(format!(
                "the comma in {} was read as a decimal mark; if it parts thousands, save the file \
                 without thousands separators",
                quoted(first)
            ))
        })
    }

    /// The lines of the commonest width that have two numbers or more. A cell that only starts
    /// like a number, as `5;2` does, counts against its line.
    fn merit(self, sample: &[&str]) -> f64 {
        let mut by_width = [0.0; CELLS_OF_A_LINE + 1];
        for line in sample {
            let (mut width, mut numbers, mut broken) = (0, 0, 0.0);
            for cell in self.split(line).take(CELLS_OF_A_LINE) {
                width += 1;
                match Cell::of(self.parse(cell)) {
                    Cell::Number | Cell::Missing => numbers += 1,
                    _ if cell.trim_start_matches(['-', '.']).starts_with(char::is_numeric) => {
                        broken += 1.0;
                    }
                    _ => {}
                }
            }
            // One number beside an empty cell or a typo still shows the separator.
            let worth = match numbers {
                2.. => 1.0,
                1 if width > 1 => 0.01,
                _ => 0.0,
            };
            by_width[width] += worth / (1.0 + broken);
        }
        let commonest = by_width.iter().copied().fold(0.0, f64::max);
        commonest + 0.5 * (by_width.iter().sum::<f64>() - commonest)
    }

    /// Whether the first cell with a fraction is a number in this dialect.
    fn reads_first_fraction(self, text: &str) -> bool {
        if !text.contains(',') {
            return false;
        }
        let lines = text.lines().filter(|line| line.contains(['.', ',']));
        let rows = lines.filter(|line| comment_of(line).is_none());
        let mut cells = rows.flat_map(|line| self.split(line)).filter(|c| c.contains(['.', ',']));
        let fraction = cells.find(|cell| Cell::of(self.parse(cell)).is_numeric());
        fraction.is_some_and(|cell| !self.parse(cell).is_nan())
    }
}

/// Lines with digits from the start and from further in, since a title can be long.
fn sample(text: &str) -> Vec<&str> {
    let has_data = |line: &&str| comment_of(line).is_none() && line.contains(char::is_numeric);
    let mut lines = Vec::new();
    let mut taken_to = 0;
    for third in 0..3 {
        let from = (text.len() / 3 * third).max(taken_to);
        let start = match memchr::memchr(b'\n', &text.as_bytes()[from..]) {
            _ if third == 0 => 0,
            Some(end) => from + end + 1,
            None => break,
        };
        lines.extend(text[start..].lines().filter(has_data).take(LINES_AT_EACH_PLACE));
        taken_to = lines.last().map_or(text.len(), |line| offset_in(text, line));
    }
    lines
}

fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}

fn follows_most_numbers(unit: &str, sample: &[&str]) -> bool {
    let has_two = |line: &str| {
        let after_digit = |&(at, _): &(usize, &str)| {
            line[..at].trim_end_matches(' ').ends_with(|c: char| c.is_ascii_digit() || c == '.')
                && !line[at + unit.len()..].starts_with(char::is_alphabetic)
        };
        line.match_indices(unit).filter(after_digit).nth(1).is_some()
    };
    2 * sample.iter().filter(|line| has_two(line)).count() > sample.len()
}
