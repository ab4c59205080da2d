//! What a recipe starts from: files, or data in memory.

use crate::data::{Grid, Points};
use crate::model::Model;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// One input of a recipe. Paths, [`Points`], [`Grid`]s and [`Model`]s convert into it. Data is
/// shared, so that neither a run nor a clone of the recipe copies it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// A file; `-` is standard input.
    File(PathBuf),
    /// The contents of a file.
    Bytes {
        /// What messages call it.
        name: String,
        /// The contents.
        bytes: Arc<[u8]>,
    },
    /// The points of a curve, or one section of a loft.
    Points(Arc<Points>),
    /// The points of a surface; for a loft, a section in each row.
    Grid(Arc<Grid>),
    /// A bare matrix of heights for a surface, to which `spacing` and `fill` apply.
    Heights {
        /// The number of heights in a row, along which x grows.
        columns: usize,
        /// The heights, row after row; NaN where there is no data.
        values: Arc<[f64]>,
    },
    /// A model to convert; for a loft, a section in each curve.
    Model(Arc<Model>),
}

impl Input {
    /// What messages call it, if it has a name.
    pub(super) fn name(&self) -> Option<String> {
        match self {
            Self::File(path) if path == Path::new("-") => Some("standard input".into()),
            Self::File(path) => Some(path.display().to_string()),
            Self::Bytes { name, .. } => Some(name.clone()),
            _ => None,
        }
    }

    pub(super) fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

macro_rules! inputs {
    ($($kind:ty => $variant:ident),*) => {$(
        impl From<$kind> for Input {
            fn from(input: $kind) -> Self {
                Self::$variant(input.into())
            }
        }
    )*};
}

inputs!(&str => File, String => File, &Path => File, PathBuf => File, &PathBuf => File);
inputs!(Points => Points, Grid => Grid, Model => Model);

/// The points that a model was fitted to, once they are read and placed.
#[derive(Clone, Debug, Default)]
pub(super) enum Data {
    #[default]
    None,
    Points(Arc<Points>),
    Grids(Vec<Arc<Grid>>),
    Sections(Vec<Points>),
}
