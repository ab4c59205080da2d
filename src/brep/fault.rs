//! Why faces make no shell.

use crate::data::Point;

/// The cases of `ModelError` that sewing can meet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fault {
    SelfIntersection { near: Point, remedy: &'static str },
    OneSided { near: Point },
    NotSolid { near: Point, why: &'static str },
}
