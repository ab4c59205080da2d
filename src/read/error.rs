//! Why a file could not be read.

use std::fmt;

/// A file that could not be read. The message names the file, the line and the remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    file: String,
    line: Option<usize>,
    kind: ErrorKind,
    message: String,
}

/// What sort of fault a [`ReadError`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file is missing, is a folder, or cannot be opened.
    Io,
    /// The file is binary.
    NotText,
    /// The file, or the size that it claims, is past a limit.
    Limit,
    /// A cell is not a finite number, or not one that its column allows.
    Value,
    /// Rows differ in length, or their count is not the stated one.
    Ragged,
    /// There are too few points.
    TooFew,
    /// Cells of a grid have no data, and [`Options::fill`](super::Options::fill) is not set.
    NoData,
    /// The file can be read in more than one way.
    Ambiguous,
    /// The file does not hold what was asked for.
    Layout,
    /// An option is malformed, or does not apply to this file.
    Usage,
    /// There is not enough free memory to read the file.
    Memory,
}

impl ReadError {
    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// The line at fault, counted from 1, if a single line is.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The sort of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Whether the options are at fault, and not the data.
    pub fn is_usage(&self) -> bool {
        self.kind == ErrorKind::Usage
    }

    pub(super) fn at(self, line: impl Into<Option<usize>>) -> Self {
        Self { line: line.into(), ..self }
    }

    pub(super) fn in_file(self, file: &str) -> Self {
        Self { file: file.to_owned(), ..self }
    }
}

impl ErrorKind {
    /// An error of this kind. The file is named where reading began.
    pub(super) fn because(self, message: impl Into<String>) -> ReadError {
        ReadError { file: String::new(), line: None, kind: self, message: message.into() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}, line {line}: {}", self.file, self.message),
            None if self.file.is_empty() => out.write_str(&self.message),
            None => write!(out, "{}: {}", self.file, self.message),
        }
    }
}

impl std::error::Error for ReadError {}

pub(super) type Result<T> = std::result::Result<T, ReadError>;

/// Text from a file, made short and safe to print to a terminal.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 48;
    let printable = |letter: char| match letter {
        '\t' => ' ',
        _ if letter.is_control() => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    let mut letters = text.trim().chars();
    let shown: String = letters.by_ref().take(LONGEST).map(printable).collect();
    format!("\"{shown}{}\"", if letters.next().is_some() { "..." } else { "" })
}

/// A count with its noun: "1 line", "2 lines".
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
