//! From bytes to lines of cells. Nothing here knows what the numbers mean.

mod cell;
mod decimal;
mod decode;
mod dialect;
mod sheet;
mod sniff;

pub(super) use cell::{Cell, EMPTY, MISSING, as_flag, diagnose, is_whole};
pub(super) use decode::{SNIFFED_BYTES, decode, refuse_binary};
pub(super) use dialect::{Dialect, comment_of};
pub(super) use sheet::{Kind, Line, Run, Sheet};
