//! The html preview.

use super::{Options, Panel, Sink, WriteError};

pub(super) fn write(_: &[Panel], _: &Options, _: &mut Sink) -> Result<(), WriteError> {
    Err(WriteError::Unsuitable("this preview is not implemented"))
}
