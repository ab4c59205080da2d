//! `loftsman._core`: the library as Python sees it, bare. The package around it gives the API its
//! shape, its checks of types and its documentation; `_core.pyi` lists what is here.

mod arrays;
mod curve;
mod errors;
mod evaluate;
mod model;
mod recipe;
mod surface;
mod work;

#[pyo3::pymodule]
mod _core {
    #[pymodule_export]
    use super::model::{Outcome, mirror, rotation};
    #[pymodule_export]
    use super::recipe::{Input, options, run};
    #[pymodule_export]
    use super::{curve::Curve, surface::Surface};
    use pyo3::prelude::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command line, and gives its exit code.
    #[pyfunction]
    fn command(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| loftsman::cli::run(words))
    }
}
