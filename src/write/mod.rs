//! Writers: IGES, STEP, STL, OBJ, 3MF, JSON, SVG and HTML.
//!
//! The same model gives the same bytes. Files are written whole or not at all: if one of several
//! fails, none is touched. Names stay text, whatever characters they hold.

mod cad;
mod files;
mod html;
mod iges;
mod obj;
mod panel;
mod step;
mod stl;
mod svg;
mod tessellation;
mod text;
mod three_mf;

pub(crate) use files::Files;
pub use iges::Iges;
pub use panel::Marks;
pub(crate) use panel::{Panel, panels};

use crate::data::Note;
use crate::mesh::{self, MeshError};
use crate::model::{Model, ModelError, Part};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tessellation::Tessellation;

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// IGES 5.3: `.igs`, `.iges`.
    Iges,
    /// STEP AP214: `.step`, `.stp`.
    Step,
    /// STL, binary or text: `.stl`.
    Stl,
    /// Wavefront OBJ, with curves as lines: `.obj`.
    Obj,
    /// 3MF: `.3mf`.
    ThreeMf,
    /// The JSON model: `.json`.
    Json,
    /// A drawing of curves: `.svg`.
    Svg,
    /// A page that shows the model in 3D: `.html`.
    Html,
}

impl Format {
    /// The format that a path's extension names, in any case.
    pub fn of(path: impl AsRef<Path>) -> Result<Self, WriteError> {
        let extension = path.as_ref().extension().and_then(|extension| extension.to_str());
        Ok(match extension.unwrap_or_default().to_ascii_lowercase().as_str() {
            "igs" | "iges" => Self::Iges,
            "step" | "stp" => Self::Step,
            "stl" => Self::Stl,
            "obj" => Self::Obj,
            "3mf" => Self::ThreeMf,
            "json" => Self::Json,
            "svg" => Self::Svg,
            "html" | "htm" => Self::Html,
            _ => return Err(WriteError::Extension { path: path.as_ref().into() }),
        })
    }
}

/// How to write.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How to mesh, for the formats that hold triangles or lines.
    pub mesh: mesh::Options,
    /// Write STL as text.
    pub ascii: bool,
    /// How IGES holds solids.
    pub iges: Iges,
    /// The input points, which SVG and HTML show.
    pub marks: Marks,
    /// Draw the control polygon in SVG, and start HTML with the net shown.
    pub control_net: bool,
    /// Draw a curvature comb in SVG.
    pub comb: bool,
}

/// What writing came to.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The number of triangles, if a format needed them.
    pub triangles: Option<usize>,
    /// The number of line segments that curves became, if a format needed them.
    pub segments: Option<usize>,
    /// The proven distance of those from the model, with the rounding of the formats written.
    pub mesh_bound: Option<f64>,
    /// Warnings.
    pub notes: Vec<Note>,
}

/// Why a model was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains its fields")]
pub enum WriteError {
    /// The extension names no format.
    #[error("{}: the extension names no format; use .igs, .step, .stl, .obj, .3mf, .json, .svg or .html", path.display())]
    Extension { path: PathBuf },
    /// The format cannot hold this kind of model.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// The model is beyond a limit of the format.
    #[error("{0}")]
    TooLarge(&'static str),
    /// A file could not be written.
    #[error("cannot write {}: {source}; {}", path.display(), files::remedy(source))]
    File { path: PathBuf, source: io::Error },
    /// The writer failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The model could not be meshed.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A surface could not be parted into faces.
    #[error(transparent)]
    Model(#[from] ModelError),
}

/// Writes the model to each path, in the format that its extension names.
pub fn save(
    model: &Model,
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    options: &Options,
) -> Result<Written, WriteError> {
    let mut files = Files::default();
    let written = stage(model, paths, options, &mut files)?;
    files.commit().map(|()| written)
}

/// Writes the model to any writer, and flushes it.
pub fn to_writer(
    model: &Model,
    format: Format,
    options: &Options,
    out: impl Write,
) -> Result<Written, WriteError> {
    let mut writer = Writer::new(model, &[format], options)?;
    let mut out = files::sink(out);
    writer.write(format, &mut out)?;
    out.flush()?;
    Ok(writer.written)
}

/// As [`save`], but leaves the files to be committed along with others.
pub(crate) fn stage(
    model: &Model,
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    options: &Options,
    files: &mut Files,
) -> Result<Written, WriteError> {
    let paths: Vec<_> = paths.into_iter().collect();
    let formats: Vec<Format> = paths.iter().map(Format::of).collect::<Result<_, _>>()?;
    let mut writer = Writer::new(model, &formats, options)?;
    for (path, format) in paths.iter().zip(formats) {
        files.add(path.as_ref(), |out| writer.write(format, out))?;
    }
    Ok(writer.written)
}

/// What every format is written to.
pub(crate) type Sink<'a> = io::BufWriter<Box<dyn Write + 'a>>;

/// A model, with the one tessellation that all its formats share.
struct Writer<'a> {
    model: &'a Model,
    parts: Vec<Part<'a>>,
    options: &'a Options,
    tessellation: Tessellation,
    written: Written,
}

impl<'a> Writer<'a> {
    fn new(model: &'a Model, formats: &[Format], options: &'a Options) -> Result<Self, WriteError> {
        let wants = |any: &[Format]| formats.iter().any(|format| any.contains(format));
        if !model.has_faces() && model.curves.is_empty() {
            return Err(WriteError::Unsuitable("the model is empty, so there is nothing to write"));
        }
        if wants(&[Format::Stl, Format::ThreeMf]) && !model.has_faces() {
            return Err(WriteError::Unsuitable(
                "STL and 3MF hold triangles, and a curve has none; write .obj or .svg, or make a surface with `extrude`, `revolve` or `tube`",
            ));
        }
        if wants(&[Format::Svg]) && model.has_faces() {
            return Err(WriteError::Unsuitable(
                "SVG draws curves only; write .html to see a surface or a solid",
            ));
        }
        let (mut tessellation, mut written): (Tessellation, Written) = Default::default();
        let has_parts =
            wants(&[Format::Iges, Format::Step, Format::Stl, Format::ThreeMf, Format::Obj]);
        let parts = if has_parts { model.parts() } else { Vec::new() };
        if wants(&[Format::Stl, Format::ThreeMf, Format::Obj]) {
            tessellation = Tessellation::new(model, &parts, &options.mesh, wants(&[Format::Obj]))?;
            written = tessellation.summary(formats, &parts);
        }
        if wants(&[Format::Iges, Format::Step]) {
            written.notes.extend(cad::size_warning(model));
        }
        Ok(Self { model, parts, options, tessellation, written })
    }

    fn write(&mut self, format: Format, out: &mut Sink) -> Result<(), WriteError> {
        let Self { model, parts, options, tessellation, written } = self;
        match format {
            Format::Iges => iges::write(model, parts, options.iges, out),
            Format::Step => step::write(model, parts, out),
            Format::Stl => {
                let bound =
                    tessellation.bound(stl::write(&model.name, tessellation, options.ascii, out)?);
                written.mesh_bound = written.mesh_bound.map(|other| other.max(bound));
                Ok(())
            }
            Format::Obj => Ok(obj::write(&model.name, parts, tessellation, out)?),
            Format::ThreeMf => three_mf::write(model, parts, tessellation, out),
            Format::Json => Ok(model.write_json(out)?),
            Format::Svg | Format::Html => panels(
                &[Panel { title: model.name.clone(), caption: String::new(), model }],
                format,
                options,
                out,
            ),
        }
    }
}
