//! One cell of text as a number, or as the reason why it is none.
//!
//! A cell is stored as an `f64`. One that is not a number is a NaN whose payload says what it is,
//! so a table of any mix takes eight bytes a cell.

use smallvec::SmallVec;

use crate::read::error::quoted;

const fn mark(payload: u64) -> f64 {
    f64::from_bits(0x7ff8_0000_0000_0000 | payload)
}

pub const EMPTY: f64 = mark(1);
pub const MISSING: f64 = mark(2);
const TYPO: f64 = mark(3);
const WORD: f64 = mark(4);
const YES: f64 = mark(5);
const NO: f64 = mark(6);

/// No number is written with more characters; the bound keeps the search for typos linear.
const LONGEST_TYPO: usize = 36;

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Number,
    Empty,
    /// `NaN`, `NA` or the like.
    Missing,
    /// Meant as a number, but mistyped, infinite or a spreadsheet's error.
    Typo,
    Word,
}

impl Cell {
    pub fn of(value: f64) -> Self {
        match value.to_bits() {
            _ if !value.is_nan() => Self::Number,
            bits if bits == EMPTY.to_bits() => Self::Empty,
            bits if bits == MISSING.to_bits() => Self::Missing,
            bits if bits == TYPO.to_bits() => Self::Typo,
            _ => Self::Word,
        }
    }

    /// Whether the cell stands where a number was meant to.
    pub fn is_numeric(self) -> bool {
        matches!(self, Self::Number | Self::Missing | Self::Typo)
    }

    pub fn is_no_data(self) -> bool {
        matches!(self, Self::Empty | Self::Missing)
    }
}

/// The cell of a yes-or-no column as a number, if it is a word for either or is empty.
pub fn as_flag(value: f64) -> f64 {
    match value.to_bits() {
        bits if bits == YES.to_bits() => 1.0,
        bits if bits == NO.to_bits() || bits == EMPTY.to_bits() => 0.0,
        _ => value,
    }
}

pub fn is_whole(value: f64) -> bool {
    value.fract() == 0.0
}

/// Reads a trimmed cell whose decimal mark is `decimal`.
pub fn parse(text: &str, decimal: char) -> f64 {
    let is_any = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
    match number(text, decimal) {
        Some(value) if value.is_finite() => value,
        Some(value) if value.is_nan() => MISSING,
        Some(_) => TYPO,
        None if text.is_empty() => EMPTY,
        None if is_any(&["na", "n/a", "#n/a", "<na>", "null", "nodata", "-nan(ind)"]) => MISSING,
        None if is_any(&["true", "yes"]) => YES,
        None if is_any(&["false", "no"]) => NO,
        None if is_spreadsheet_error(text) || is_nearly_number(text) => TYPO,
        None => WORD,
    }
}

/// Why `text` is no use as a number, and what to do.
pub fn diagnose(text: &str, decimal: char) -> String {
    let shown = quoted(text);
    let other_mark = if decimal == '.' { ',' } else { '.' };
    match number(text, decimal) {
        _ if text.is_empty() => "is empty; fill it in, or delete the line".to_owned(),
        Some(value) if value.is_nan() => {
            format!("is {shown}, not a number; give a value, or delete the line")
        }
        Some(_) => format!("is {shown}, which is too large; give finite numbers below 1e50"),
        None if number(text, other_mark).is_some() => format!(
            "is {shown}, but the file's decimal mark is '{decimal}'; use one mark throughout, \
             and no thousands separators"
        ),
        None => {
            format!("is {shown}, not a number; correct it, or start the line with # to skip it")
        }
    }
}

/// Whether `text` starts with what a spreadsheet shows for a failed formula.
pub fn is_spreadsheet_error(text: &str) -> bool {
    const ERRORS: [&str; 12] = [
        "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#WERT!",
        "#NV", "#ZAHL!", "#BEZUG!",
    ];
    text.starts_with('#') && ERRORS.iter().any(|error| text.starts_with(error))
}

fn number(text: &str, decimal: char) -> Option<f64> {
    if decimal == '.'
        && let Ok(value) = fast_float2::parse(text)
    {
        return Some(value);
    }
    let mut plain = SmallVec::<[u8; 64]>::new();
    let mut groups = SmallVec::<[usize; 4]>::new();
    let mut grouped_by_mark = false;
    for letter in text.chars() {
        match letter {
            _ if letter == decimal => plain.push(b'.'),
            '.' | ',' | '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}' => {
                grouped_by_mark |= matches!(letter, '.' | ',');
                groups.push(plain.len());
            }
            '−' | '‐' | '‑' | '‒' | '–' | '—' | '﹣' | '－' => plain.push(b'-'),
            '０'..='９' => plain.push(b'0' + (letter as u32 - '０' as u32) as u8),
            '．' if decimal == '.' => plain.push(b'.'),
            'd' | 'D' if !plain.is_empty() => plain.push(b'e'),
            _ => plain.push(u8::try_from(letter).ok()?),
        }
    }
    // "1,234" alone could be either a thousand or a fraction; "1,234.5" could not.
    let has_fraction = plain.contains(&b'.');
    if !groups.is_empty() && (!are_thousands(&plain, &groups) || grouped_by_mark && !has_fraction) {
        return None;
    }
    // Fortran drops the E from an exponent of three digits: 0.1234-100.
    if let [.., b'0'..=b'9', b'+' | b'-', b'1'..=b'3', _, _] = plain[..]
        && has_fraction
        && plain.len() >= 10
    {
        plain.insert(plain.len() - 4, b'e');
    }
    fast_float2::parse(&plain).ok()
}

/// Whether marks that stood before these positions part the whole digits into threes.
fn are_thousands(plain: &[u8], groups: &[usize]) -> bool {
    let start = usize::from(matches!(plain.first(), Some(b'-' | b'+')));
    let end = start + plain[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    (start + 1..=start + 3).contains(&groups[0])
        && plain[start] != b'0'
        && groups.iter().rev().enumerate().all(|(group, &at)| at + 3 * (group + 1) == end)
}

/// Whether one slip would explain the text: O for 0, l for 1, brackets, or a stray character.
/// Names (`E205`, `V1`) and dates are not slips.
fn is_nearly_number(text: &str) -> bool {
    if text.len() > LONGEST_TYPO || !text.bytes().any(|byte| byte.is_ascii_digit()) {
        return false;
    }
    let mend = |letter: char| match letter {
        'O' | 'o' => b'0',
        'l' | 'I' => b'1',
        ',' => b'.',
        '−' => b'-',
        _ => u8::try_from(letter).unwrap_or(b'?'),
    };
    let letters: SmallVec<[u8; LONGEST_TYPO]> =
        text.trim_matches(['(', ')']).chars().map(mend).collect();
    let parses = |letters: &[u8]| fast_float2::parse::<f64, _>(letters).is_ok();
    let parses_without = |slip: usize| {
        let mut rest = letters.clone();
        rest.remove(slip);
        parses(&rest)
    };
    let is_name = text.starts_with(char::is_alphabetic) && !letters.contains(&b'.');
    let is_date = matches!(letters[..], [.., b'.', _, _, b'.', b'1' | b'2', _, _, _]);
    !is_name && !is_date && (parses(&letters) || (0..letters.len()).any(parses_without))
}
