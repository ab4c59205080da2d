//! Fits one input by every scheme.
use super::*;
pub(super) fn run(
    _: &std::path::Path,
    _: &options::FitOptions,
    _: Option<f64>,
    _: &options::Output,
    _: &dyn Fn(usize),
    _: &mut crate::write::Files,
) -> Result<run::Outcome, Failure> {
    Err(Failure::usage("compare is not implemented"))
}
