//! The end of a run that did not succeed.

use super::wording::Wording;
use crate::data::Note;
use crate::error::Error;
use std::fmt;

/// An error, and the warnings that were gathered before it. They often hold its cause, so show
/// them first.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// What stopped the run.
    pub error: Error,
    /// The warnings up to then, in order.
    pub warnings: Vec<Note>,
    pub(crate) wording: Wording,
}

/// The error, in the wording of the run.
impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.wording.apply(&self.error.to_string()))
    }
}

impl std::error::Error for Failure {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.error.source()
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.error
    }
}
