//! The JSON model, both ways. docs/model-format.md describes it.
//!
//! Every file of a released version must stay readable: add fields with defaults, and raise
//! `VERSION` only together with a migration.

mod shells;
mod splines;

use super::Model;
use crate::brep::Solid;
use crate::data::Units;
use crate::nurbs::{Curve, NurbsError, Surface};
use serde::{Deserialize, Serialize};
use shells::StoredShell;
use splines::{StoredCurve, StoredSurface};
use std::borrow::Cow;
use std::sync::Arc;

const FORMAT: &str = "loftsman";
/// The latest version. A file that needs nothing of version 2 is written as version 1.
const VERSION: u64 = 2;

/// Why a text is not a model. Indices count from 0, and messages from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum StoredError {
    /// The text is not JSON of the right shape.
    #[error("the model is damaged: {message}; write it again from its points")]
    Syntax { line: usize, message: String },
    /// The text is JSON, but not marked as a model.
    #[error(
        "this is not a loftsman model, which has \"format\": \"loftsman\" and a \"version\"; for points, use the curve or surface command"
    )]
    NotAModel,
    /// The model was written by a later release.
    #[error(
        "the model has version {found}, and this release reads up to version {VERSION}; a newer model needs a newer loftsman"
    )]
    Version { found: u64 },
    /// A curve or a surface is not valid.
    #[error("{what} {} of the model is damaged: {source}; write it again from its points", index + 1)]
    Shape { what: &'static str, index: usize, source: NurbsError },
    /// The faces of a solid or a shell do not fit together.
    #[error("{what} {} of the model is damaged: {why}; write it again from its points", index + 1)]
    Topology { what: &'static str, index: usize, why: String },
}

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

#[derive(Serialize, Deserialize)]
struct File<'a> {
    format: Cow<'a, str>,
    version: u64,
    #[serde(default)]
    units: Units,
    #[serde(default)]
    name: Option<Cow<'a, str>>,
    #[serde(default)]
    curves: Vec<StoredCurve<'a>>,
    #[serde(default)]
    surfaces: Vec<StoredSurface<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    solids: Vec<StoredShell<'a>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    shells: Vec<StoredShell<'a>>,
}

impl Model {
    /// Reads and validates a JSON model. Its numbers come back to the same bits.
    pub fn from_json(text: &str) -> Result<Self, StoredError> {
        let file: File = match serde_json::from_str(text) {
            Ok(file) => file,
            Err(error) => {
                // What does not parse may be another kind of file, or another version.
                match serde_json::from_str::<Header>(text) {
                    Ok(header) => admit(header.format.as_deref(), header.version)?,
                    Err(_) if !text.trim_start().starts_with('{') => {
                        return Err(StoredError::NotAModel);
                    }
                    Err(_) => {}
                }
                return Err(StoredError::Syntax { line: error.line(), message: error.to_string() });
            }
        };
        Self::from_file(file)
    }

    /// The JSON model, which [`Self::from_json`] reads. serde gives and takes the same form.
    pub fn to_json(&self) -> String {
        // Numbers, strings and lists always serialise.
        serde_json::to_string(self).unwrap_or_default() + "\n"
    }

    pub(crate) fn write_json(&self, mut out: impl std::io::Write) -> std::io::Result<()> {
        serde_json::to_writer(&mut out, self)?;
        out.write_all(b"\n")
    }

    fn from_file(file: File) -> Result<Self, StoredError> {
        admit(Some(&file.format), Some(file.version))?;

        let mut model = Self { units: file.units, ..Self::default() };
        model.name = file.name.map_or(model.name, Cow::into_owned);
        let damaged = |what, index| move |source| StoredError::Shape { what, index, source };
        for (index, curve) in file.curves.into_iter().enumerate() {
            model.curves.push(curve.open().map_err(damaged("curve", index))?);
        }
        let mut surfaces = Vec::new();
        for (index, surface) in file.surfaces.into_iter().enumerate() {
            surfaces.push(Arc::new(surface.open().map_err(damaged("surface", index))?));
        }
        let broken = |what, index| move |why| StoredError::Topology { what, index, why };
        for (index, solid) in file.solids.into_iter().enumerate() {
            model.solids.push(solid.open_solid(&surfaces).map_err(broken("solid", index))?);
        }
        for (index, shell) in file.shells.into_iter().enumerate() {
            model.shells.push(shell.open_shell(&surfaces).map_err(broken("shell", index))?);
        }
        model.surfaces = surfaces.into_iter().filter_map(Arc::into_inner).collect();
        Ok(model)
    }

    fn to_file(&self) -> File<'_> {
        // Fitted surfaces come first, and then the faces that are not one of them.
        let fitted = self.solids.iter().filter_map(Solid::recipe).flat_map(|(fitted, _)| fitted);
        let mut surfaces: Vec<&Surface> =
            fitted.map(|surface| &**surface).chain(&self.surfaces).collect();
        let (mut solids, mut first) = (Vec::new(), 0);
        for solid in &self.solids {
            solids.push(StoredShell::of_solid(solid, first, &mut surfaces));
            first += solid.recipe().map_or(0, |(fitted, _)| fitted.len());
        }
        let shells: Vec<StoredShell> =
            self.shells.iter().map(|shell| StoredShell::of(shell, &mut surfaces)).collect();
        File {
            format: FORMAT.into(),
            version: if solids.iter().chain(&shells).any(StoredShell::needs_version_2) {
                2
            } else {
                1
            },
            units: self.units,
            name: Some(self.name.as_str().into()),
            curves: self.curves.iter().map(StoredCurve::of).collect(),
            solids,
            shells,
            surfaces: surfaces.into_iter().map(StoredSurface::of).collect(),
        }
    }
}

fn admit(format: Option<&str>, version: Option<u64>) -> Result<(), StoredError> {
    match (format, version) {
        (Some(FORMAT), Some(1..=VERSION)) => Ok(()),
        (Some(FORMAT), Some(found)) => Err(StoredError::Version { found }),
        _ => Err(StoredError::NotAModel),
    }
}

/// Has serde write a type in its `$stored` form, and validate it as it is read.
macro_rules! serde_through {
    ($kind:ty, $stored:ty, $store:expr, $open:expr) => {
        impl Serialize for $kind {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $store(self).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $open(<$stored>::deserialize(deserializer)?).map_err(serde::de::Error::custom)
            }
        }
    };
}

serde_through!(Model, File, Model::to_file, Model::from_file);
serde_through!(Curve, StoredCurve, StoredCurve::of, StoredCurve::open);
serde_through!(Surface, StoredSurface, StoredSurface::of, StoredSurface::open);
serde_through!(Solid, File, alone, only_solid);

/// A model of just this solid, with its bodies kept together.
fn alone(solid: &Solid) -> Model {
    Model { solids: vec![solid.clone()], ..Model::default() }
}

fn only_solid(file: File) -> Result<Solid, String> {
    let solids = Model::from_file(file).map_err(|error| error.to_string())?.solids;
    let count = solids.len();
    let only = <[Solid; 1]>::try_from(solids).map(|[solid]| solid);
    only.map_err(|_| format!("the model has {count} solids, and not one; read it as a Model"))
}

macro_rules! to_json {
    ($($kind:ty),*) => {$(
        impl $kind {
            /// A JSON model of this shape alone, which [`Model::from_json`] reads.
            pub fn to_json(&self) -> String {
                Model::from(self.clone()).to_json()
            }
        }
    )*};
}

to_json!(Curve, Surface, Solid);
