//! Why numbers do not make a curve or a surface.

/// A fault in knots, control points or weights. Indices count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum NurbsError {
    /// The degree is zero, or too high for the control points.
    #[error(
        "degree {degree} does not suit {points} control points; it must be at least 1 and less than their number"
    )]
    Degree { degree: usize, points: usize },
    /// A list has the wrong length.
    #[error("there are {found} {what} where {expected} are needed")]
    Count { what: &'static str, found: usize, expected: usize },
    /// A knot is not finite, or is less than the one before.
    #[error("knot {} is {value}; knots must be finite and must not fall", index + 1)]
    KnotOrder { index: usize, value: f64 },
    /// An end knot is not repeated degree + 1 times, or another is repeated more than degree times.
    #[error("the knot {value} stands {found} times; at degree {degree} each end knot must stand {} times, and no other more than {degree}", degree + 1)]
    Multiplicity { value: f64, found: usize, degree: usize },
    /// A control point is NaN, infinite or too large to compute with.
    #[error("control point {} is not finite or is too large; coordinates must be below 1e50", index + 1)]
    ControlPoint { index: usize },
    /// A weight is not a positive number.
    #[error("weight {} is {value}; weights must lie between 1e-50 and 1e50", index + 1)]
    Weight { index: usize, value: f64 },
    /// A parameter is not inside the domain.
    #[error("the parameter {value} is not inside the domain {} to {}", domain[0], domain[1])]
    Parameter { value: f64, domain: [f64; 2] },
    /// A shape is said to be closed, and its ends differ.
    #[error("the shape is marked closed, but its ends are {gap:e} apart")]
    NotClosed { gap: f64 },
    /// Two knots differ, but by too little to divide by.
    #[error(
        "the knots {low:e} and {high:e} are too close to compute with; make them equal, or move them apart"
    )]
    NarrowSpan { low: f64, high: f64 },
    /// A length is negative, or more than that of the curve.
    #[error("the length {value} is not on the curve, which runs from 0 to {total}")]
    Length { value: f64, total: f64 },
    /// Evenly spaced points include both ends.
    #[error("evenly spaced points include both ends, so {found} are too few; ask for 2 or more")]
    TooFewSteps { found: usize },
    /// The result would not fit in memory.
    #[error(transparent)]
    Memory(#[from] crate::memory::OutOfMemory),
}
