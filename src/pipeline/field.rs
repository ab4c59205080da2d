//! How the fields of a recipe are read from text, and spelled as data.

use serde_json::Value as Json;
use std::ffi::OsStr;
use std::path::PathBuf;

/// A value, or what to give instead of the text that was given.
pub(super) type Parsed<T> = Result<T, String>;

/// What an option takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// True or false.
    Switch,
    /// A number, a word, or several with commas between them.
    Text,
    /// One file.
    Path,
    /// Any number of files.
    Paths,
}

/// One of the words that an option takes.
pub(crate) struct Word {
    /// The usual spelling, and then any others.
    pub spellings: &'static [&'static str],
    /// What it means, or empty.
    pub help: &'static str,
}

/// The value of an option.
pub(super) trait Value: Sized {
    const KIND: Kind = Kind::Text;
    /// Every value, if the option takes nothing but words.
    const WORDS: &'static [Word] = &[];

    fn parse(text: &str) -> Parsed<Self>;

    /// The value as a job file has it. [`text_of`] that must parse back to the same value.
    fn spell(&self) -> Json;

    fn parse_os(text: &OsStr) -> Parsed<Self> {
        Self::parse(&text.to_string_lossy())
    }
}

/// A spelled value as the command line has it: a list has commas.
pub(super) fn text_of(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Array(items) => items.iter().map(text_of).collect::<Vec<_>>().join(","),
        // JSON has no other way to spell a number that is not finite.
        Json::Null => "NaN".into(),
        other => other.to_string(),
    }
}

/// A field of a recipe, which holds no value until its option is given.
pub(super) trait Field {
    type Item: Value;
    const KIND: Kind = Self::Item::KIND;

    fn put(&mut self, item: Self::Item);
    fn items(&self) -> &[Self::Item];
}

impl<T: Value> Field for Option<T> {
    type Item = T;

    fn put(&mut self, item: T) {
        *self = Some(item);
    }

    fn items(&self) -> &[T] {
        self.as_slice()
    }
}

impl Field for bool {
    type Item = bool;

    fn put(&mut self, item: bool) {
        *self = item;
    }

    fn items(&self) -> &[bool] {
        if *self { &[true] } else { &[] }
    }
}

impl Field for Vec<PathBuf> {
    type Item = PathBuf;
    const KIND: Kind = Kind::Paths;

    fn put(&mut self, item: PathBuf) {
        self.push(item);
    }

    fn items(&self) -> &[PathBuf] {
        self
    }
}

impl Value for bool {
    const KIND: Kind = Kind::Switch;

    fn parse(text: &str) -> Parsed<Self> {
        text.parse().map_err(|_| "give true or false".into())
    }

    fn spell(&self) -> Json {
        (*self).into()
    }
}

impl Value for String {
    fn parse(text: &str) -> Parsed<Self> {
        Ok(text.into())
    }

    fn spell(&self) -> Json {
        self.as_str().into()
    }
}

impl Value for PathBuf {
    const KIND: Kind = Kind::Path;

    fn parse(text: &str) -> Parsed<Self> {
        Ok(text.into())
    }

    fn spell(&self) -> Json {
        self.to_string_lossy().into()
    }

    fn parse_os(text: &OsStr) -> Parsed<Self> {
        Ok(text.into())
    }
}
