//! Evaluates a shape at each entry of an array.

use crate::arrays::{Array, Numbers, copy, give};
use pyo3::prelude::*;
use rayon::prelude::*;

/// So few evaluations are done on the spot: handing them to the pool would take longer.
pub const FEW: usize = 64;

/// Evaluations between two looks at whether the work is cancelled.
const RUN: usize = 1 << 16;

/// The value of `shape` at each item.
pub fn each<
    'py,
    S: Send + Sync + 'static,
    T: bytemuck::Pod + Send + Sync,
    R: bytemuck::Pod + Send,
>(
    py: Python<'py>,
    shape: S,
    items: &Numbers,
    value: impl Fn(&S, T) -> R + Send + Sync + 'static,
) -> PyResult<Array<'py>> {
    let items: Vec<T> = copy(items)?;
    if items.len() <= FEW {
        return Ok(give(py, items.into_iter().map(|item| value(&shape, item)).collect()));
    }
    let values = crate::work::watch(py, None, move |cancel, _| {
        let mut values = Vec::with_capacity(items.len());
        for run in items.chunks(RUN).take_while(|_| !cancel.is_cancelled()) {
            values.par_extend(run.par_iter().with_min_len(1024).map(|&item| value(&shape, item)));
        }
        values
    })?;
    Ok(give(py, values))
}
