//! The library's errors as Python's exceptions, in Python's words.

use loftsman::pipeline::{Command, Kind, Mention, Wording};
use pyo3::prelude::*;

pyo3::import_exception!(loftsman._errors, Error);
pyo3::import_exception!(loftsman._errors, UsageError);
pyo3::import_exception!(loftsman._errors, OutOfMemory);

/// Messages name keywords: `tolerance`, `cap=True`, `method="quartic"`.
pub const WORDING: Wording = Wording::new(|mention| {
    Some(match mention {
        Mention::Option(setting, Some(value)) => {
            format!("`{}={}`", setting.name, Mention::literal(value))
        }
        Mention::Option(setting, None) if setting.kind == Kind::Switch => {
            format!("`{}=True`", setting.name)
        }
        Mention::Command(Command::Convert) => "`loftsman.load`".into(),
        Mention::Command(command) => format!("`loftsman.{}`", command.name()),
        _ => return None,
    })
});

pub fn raise(error: impl Into<loftsman::Error>) -> PyErr {
    let error = error.into();
    let message = WORDING.apply(&error.to_string());
    match error {
        _ if error.is_usage() => UsageError::new_err(message),
        _ if error.is_out_of_memory() => OutOfMemory::new_err(message),
        _ => Error::new_err(message),
    }
}
