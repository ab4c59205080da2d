//! One error for the whole crate.

use crate::cancel::Cancelled;
use crate::data::DataError;
use crate::fit::FitError;
use crate::memory::OutOfMemory;
use crate::mesh::MeshError;
use crate::model::{ModelError, StoredError};
use crate::nurbs::NurbsError;
use crate::read::ReadError;
use crate::truck::TruckError;
use crate::write::WriteError;
use std::fmt::Display;

/// A result whose error is the crate's.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Any error of this crate. Each module's own converts into it, so `?` works throughout.
///
/// A message names an option in backticks, as a field of [`Recipe`](crate::pipeline::Recipe).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Numbers do not make a point list or a grid.
    #[error(transparent)]
    Data(#[from] DataError),
    /// A file of points cannot be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// Numbers do not make a curve or a surface.
    #[error(transparent)]
    Nurbs(#[from] NurbsError),
    /// A scheme cannot fit the points.
    #[error(transparent)]
    Fit(#[from] FitError),
    /// A loft, a sweep or a solid cannot be made.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A text is not a JSON model.
    #[error(transparent)]
    Stored(#[from] StoredError),
    /// A shape cannot be meshed.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A shape cannot cross to or from truck.
    #[error(transparent)]
    Truck(#[from] TruckError),
    /// A model was not written.
    #[error(transparent)]
    Write(#[from] WriteError),
    /// The work needs more memory than is free.
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    /// The work was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The caller's own input or output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// An option of a recipe is malformed, or does not go with the others.
    #[error("{message}")]
    #[non_exhaustive]
    Usage {
        /// The option at fault.
        option: String,
        /// The fault and its remedy.
        message: String,
    },
    /// The input of a recipe is not of a kind that its command takes.
    #[error("{0}")]
    Input(String),
    /// Another error, and where it arose. [`Error::innermost`] looks through it.
    #[error("{place}: {error}")]
    #[non_exhaustive]
    At {
        /// A file, a patch, or a line of a job file.
        place: String,
        /// What went wrong there.
        error: Box<Error>,
    },
}

impl Error {
    /// The error itself, without the places around it.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::At { error, .. } => error.innermost(),
            other => other,
        }
    }

    /// Whether the options are at fault, and not the data.
    pub fn is_usage(&self) -> bool {
        match self.innermost() {
            Self::Usage { .. } => true,
            Self::Read(error) => error.is_usage(),
            Self::Fit(error) => error.is_usage(),
            Self::Model(error) => error.is_usage(),
            Self::Write(WriteError::Extension { .. } | WriteError::Unsuitable(_)) => true,
            Self::Mesh(error) | Self::Write(WriteError::Mesh(error)) => {
                matches!(error, MeshError::Tolerance { .. })
            }
            _ => false,
        }
    }

    /// Whether the work was refused because it would not fit in memory.
    pub fn is_out_of_memory(&self) -> bool {
        match self.innermost() {
            Self::Memory(_) | Self::Nurbs(NurbsError::Memory(_)) => true,
            Self::Fit(error) | Self::Model(ModelError::Fit(error)) => {
                matches!(error, FitError::Memory(_))
            }
            Self::Read(error) => error.kind() == crate::read::ErrorKind::Memory,
            Self::Mesh(error)
            | Self::Model(ModelError::Mesh(error))
            | Self::Write(WriteError::Mesh(error)) => {
                matches!(error, MeshError::Memory(_))
            }
            _ => false,
        }
    }

    pub(crate) fn usage(option: &str, message: impl Display) -> Self {
        Self::Usage { option: option.into(), message: message.to_string() }
    }

    /// Says where the fault lies.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self::At { place: place.to_string(), error: Box::new(self) }
    }

    /// Names the input, if its data is at fault.
    pub(crate) fn about(self, input: Option<String>) -> Self {
        match input {
            Some(name) if !self.is_usage() => self.at(name),
            _ => self,
        }
    }
}
