//! Between NumPy's arrays and the library's lists. Arrays are flat here, in the order of C; the
//! package gives them their shapes.

use numpy::ndarray::ArrayView1;
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Numbers<'py> = PyReadonlyArray1<'py, f64>;
pub type Array<'py> = Bound<'py, PyArray1<f64>>;

/// A copy of the numbers as points, pairs or single numbers. Work that runs without the lock needs
/// its own, since another thread may change the array.
pub fn copy<T: bytemuck::Pod>(numbers: &Numbers) -> PyResult<Vec<T>> {
    let items = bytemuck::try_cast_slice(numbers.as_slice()?);
    Ok(items
        .map_err(|_| PyValueError::new_err("the array has the wrong number of entries"))?
        .to_vec())
}

/// Hands a list over to NumPy without a copy.
pub fn give<T: bytemuck::Pod>(py: Python<'_>, items: Vec<T>) -> Array<'_> {
    PyArray1::from_vec(py, bytemuck::cast_vec(items))
}

/// A read-only array on numbers that `owner` holds. Copying the control points and knots of a
/// million points takes more than half as long as their fit (docs/performance.md).
#[allow(unsafe_code, reason = "an array that borrows has no safe constructor")]
pub fn lend<'py, O, T>(owner: &Bound<'py, O>, part: impl for<'a> Fn(&'a O) -> &'a [T]) -> Array<'py>
where
    O: pyo3::PyClass<Frozen = pyo3::pyclass::boolean_struct::True> + Sync,
    T: bytemuck::Pod,
{
    let view = ArrayView1::from(bytemuck::cast_slice::<T, f64>(part(owner.get())));
    // SAFETY: the array keeps `owner` alive. That is frozen, so the numbers that it lends neither
    // move nor change, and the array is made read-only before anyone else sees it.
    let array = unsafe { PyArray1::borrow_from_array(&view, owner.clone().into_any()) };
    array.readwrite().make_nonwriteable();
    array
}
