//! Measures of a shape, and warnings about it.
