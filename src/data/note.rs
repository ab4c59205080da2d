//! Remarks that come with a good result.

use std::fmt;

/// Something that the user should know about a result: a choice made for them, or a warning.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Note {
    warning: bool,
    text: String,
}

impl Note {
    pub(crate) fn info(text: impl Into<String>) -> Self {
        Self { warning: false, text: text.into() }
    }

    pub(crate) fn warning(text: impl Into<String>) -> Self {
        Self { warning: true, text: text.into() }
    }

    /// The same kind of note, in other words.
    pub(crate) fn reworded(&self, reword: impl Fn(&str) -> String) -> Self {
        Self { warning: self.warning, text: reword(&self.text) }
    }

    /// Whether the result may not be what the user wanted.
    pub fn is_warning(&self) -> bool {
        self.warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}
