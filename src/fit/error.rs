//! Why a scheme cannot fit the points.

use crate::nurbs::NurbsError;

/// A fault in the options, or in the points for these options. Indices count from 0 among the
/// input points, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum FitError {
    /// An option has a value that it cannot have.
    #[error("{} is {value}; give {allowed}", named(option))]
    OutOfRange { option: &'static str, value: f64, allowed: &'static str },
    /// An option means nothing for this method or this kind of data.
    #[error("{} does not apply to {to}; leave it out", named(option))]
    NotApplicable { option: &'static str, to: &'static str },
    /// The method cannot run without an option.
    #[error("the {method} method needs {what}")]
    Missing { method: &'static str, what: &'static str },
    /// A named column has a value that the method cannot take.
    #[error("point {} has {column} = {value}; give {allowed}", index + 1)]
    ColumnValue { column: &'static str, index: usize, value: f64, allowed: &'static str },
    /// Too few points are left after merging.
    #[error("{what} needs at least {needed} distinct points, and there are {found}; add points")]
    TooFewPoints { what: &'static str, needed: usize, found: usize },
    /// The values that serve as parameters turn back or stand still.
    #[error("{name} is {value} at point {}, which does not go on from the point before; {remedy}", index + 1)]
    ParameterOrder { name: &'static str, index: usize, value: f64, remedy: &'static str },
    /// The data has no such shape.
    #[error("near point {}, {why}", index + 1)]
    Impossible { index: usize, why: &'static str },
    /// The tolerance is below what floating point or the size limit allows.
    #[error(
        "a tolerance of {tolerance:e} cannot be met here; give `tolerance = {least:.1e}` or more"
    )]
    Tolerance { tolerance: f64, least: f64 },
    /// An iteration did not reach its answer.
    #[error("the {method} solver did not converge in {steps} steps; {remedy}")]
    NoConvergence { method: &'static str, steps: usize, remedy: &'static str },
    /// The result is beyond the range of floating point.
    #[error("the fit overflowed ({0}); rescale the data, or even out its spacing")]
    Overflow(NurbsError),
    /// The result would not fit in memory.
    #[error(transparent)]
    Memory(#[from] crate::memory::OutOfMemory),
}

/// An option as messages write it: "end-knots" is `end_knots`, "params x" is `params = x`, and
/// "closed or open" is two options.
fn named(options: &str) -> String {
    let named = |option: &str| match option.trim_start_matches('-').split_once(' ') {
        Some((name, value)) => format!("`{} = {value}`", name.replace('-', "_")),
        None => format!("`{}`", option.trim_start_matches('-').replace('-', "_")),
    };
    options.split(" or ").map(named).collect::<Vec<_>>().join(" or ")
}

impl FitError {
    /// Whether the options are at fault, and not the data.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::OutOfRange { .. } | Self::NotApplicable { .. } | Self::Missing { .. })
    }

    /// Checks that an option lies in `range`, which `allowed` puts into words.
    pub(crate) fn check(
        option: &'static str,
        value: f64,
        range: std::ops::RangeInclusive<f64>,
        allowed: &'static str,
    ) -> Result<(), Self> {
        match range.contains(&value) {
            true => Ok(()),
            false => Err(Self::OutOfRange { option, value, allowed }),
        }
    }
}
