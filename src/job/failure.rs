//! The end of a job that did not succeed.

use crate::data::DataError;
use crate::fit::FitError;
use crate::mesh::MeshError;
use crate::model::{ModelError, StoredError};
use crate::read::ReadError;
use crate::write::WriteError;
use std::fmt::Display;

/// A message for the user, and whether the options (exit 2) or the data (exit 1) are at fault.
#[derive(Debug)]
pub(crate) struct Failure {
    pub message: String,
    pub is_usage: bool,
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self { message: message.to_string(), is_usage: true }
    }

    pub fn data(message: impl Display) -> Self {
        Self { message: message.to_string(), is_usage: false }
    }

    /// Says where the fault lies.
    pub fn within(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

macro_rules! failures {
    ($($kind:ty: $is_usage:expr;)*) => {$(
        impl From<$kind> for Failure {
            fn from(error: $kind) -> Self {
                let is_usage: fn(&$kind) -> bool = $is_usage;
                Self { message: super::wording::as_flags(&error.to_string()), is_usage: is_usage(&error) }
            }
        }
    )*};
}

failures! {
    DataError: |_| false;
    StoredError: |_| false;
    ReadError: ReadError::is_usage;
    FitError: FitError::is_usage;
    ModelError: ModelError::is_usage;
    WriteError: |error| matches!(
        error,
        WriteError::Extension { .. } | WriteError::Unsuitable(_) | WriteError::Mesh(MeshError::Tolerance { .. })
    );
}
