//! How a file parts its cells and writes its numbers.

use super::cell::{self, is_spreadsheet_error};

/// The separator, decimal mark and unit suffix of a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Dialect {
    /// A space stands for any run of white space.
    pub separator: char,
    pub decimal: char,
    /// The unit that follows each number, as in SolidWorks curve files; or nothing.
    pub unit: &'static str,
}

impl Dialect {
    pub const SPACES: Self = Self { separator: ' ', decimal: '.', unit: "" };

    /// The cells of a line, trimmed and unquoted, up to any comment.
    pub fn split(self, line: &str) -> impl Iterator<Item = &str> {
        // A line typed into a file of tabs often has spaces in their place.
        let lacks_tabs =
            self.separator == '\t' && !line.trim().contains('\t') && line.trim().contains(' ');
        let dialect = if lacks_tabs { Self { separator: ' ', ..self } } else { self };
        let mut rest = Some(without_brackets(line.trim_end_matches('\r')));
        std::iter::from_fn(move || {
            let (cell, after) = dialect.first_cell(rest?)?;
            rest = after;
            Some(cell.trim_matches(is_space))
        })
    }

    /// A cell as a number, or as a mark that [`Cell::of`](super::Cell::of) explains.
    pub fn parse(self, text: &str) -> f64 {
        if !self.unit.is_empty()
            && let Some(bare) = text.strip_suffix(self.unit).filter(|bare| !bare.is_empty())
        {
            return cell::parse(bare.trim_end(), self.decimal);
        }
        cell::parse(text, self.decimal)
    }

    /// The first cell, and the rest of the line if it has more.
    fn first_cell(self, line: &str) -> Option<(&str, Option<&str>)> {
        let by_spaces = self.separator == ' ';
        let text = line.trim_start_matches(|c| is_space(c) && (by_spaces || c != self.separator));
        if by_spaces && (text.is_empty() || starts_comment(text)) {
            return None;
        }
        let ends_cell =
            |letter| if by_spaces { is_space(letter) } else { letter == self.separator };
        if let Some((inside, after)) = unquote(text) {
            let after = if by_spaces { after } else { after.trim_start_matches(' ') };
            if after.is_empty() || after.starts_with(ends_cell) {
                return Some((inside, after.strip_prefix(ends_cell)));
            }
        }
        if by_spaces && let Some(cut) = run_together(text) {
            return Some((&text[..cut], Some(&text[cut..])));
        }
        let cut =
            if by_spaces { text.split_once(is_space) } else { text.split_once(self.separator) };
        let (cell, after) = cut.map_or((text, None), |(cell, after)| (cell, Some(after)));

        // In "1,2 # nose" a comment follows the number; in "rib #3,1,2" it does not.
        match cell.trim_end().split_once(' ') {
            Some((number, remark))
                if starts_comment(remark.trim_start()) && !self.parse(number).is_nan() =>
            {
                Some((number, None))
            }
            _ => Some((cell, after)),
        }
    }
}

/// The words of a line that is a comment.
pub fn comment_of(line: &str) -> Option<&str> {
    let line = line.trim_start_matches(is_space);
    // A spreadsheet quotes a comment that holds its separator.
    let line = line.strip_prefix('"').unwrap_or(line);
    // It also fills a cell that is too narrow for its number with hashes.
    let after_hashes = line.strip_prefix("###").map(|rest| rest.trim_start_matches('#'));
    let overflowed = after_hashes
        .is_some_and(|rest| rest.starts_with([',', ';', '\t']) && rest.contains(char::is_numeric));
    let is_comment = starts_comment(line) || line.starts_with('%') || line.starts_with("```");
    (is_comment && !overflowed).then(|| line.trim_start_matches(['#', '%', '!', '/', '`']))
}

fn starts_comment(text: &str) -> bool {
    (text.starts_with(['#', '!']) || text.starts_with("//")) && !is_spreadsheet_error(text)
}

/// White space, with the invisible marks that joined files and web pages leave behind.
fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}

/// The text inside opening quotes, in which a doubled quote stands for itself, and what follows.
fn unquote(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|letter| matches!(letter, '"' | '\''))?;
    let (inside, mut end) = (&text[1..], 0);
    loop {
        end += inside[end..].find(quote)?;
        if !inside[end + 1..].starts_with(quote) {
            return Some((&inside[..end], &inside[end + 1..]));
        }
        end += 2;
    }
}

/// The inside of a line such as `(1, 2, 3),`.
fn without_brackets(line: &str) -> &str {
    let inside = line.trim_start().strip_prefix(['(', '[', '{']).and_then(|rest| {
        rest.trim_end().trim_end_matches([',', ';']).strip_suffix([')', ']', '}'])
    });
    inside.filter(|inside| !inside.contains(['(', '[', '{'])).unwrap_or(line)
}

/// Where the second number starts in `1.5E+00-2.5E+00`, as full Fortran fields are written.
fn run_together(cell: &str) -> Option<usize> {
    let (_, end) = fast_float2::parse_partial::<f64, _>(cell).ok()?;
    let next = cell[end..].strip_prefix('-')?;
    let has_point =
        next.trim_start_matches(|letter: char| letter.is_ascii_digit()).starts_with('.');
    (cell[..end].contains('.') && has_point).then_some(end)
}
