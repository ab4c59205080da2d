//! The files that a recipe writes.

use super::recipe::Recipe;
use crate::error::{Error, Result};
use crate::mesh;
use crate::write::{self, Files, Format};
use std::io::Write;
use std::path::{Path, PathBuf};

/// One spelling for each file, whether or not it exists yet.
fn identity(path: &Path) -> PathBuf {
    let by_folder =
        || Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(by_folder).unwrap_or_else(|| path.into())
}

impl Recipe {
    /// The library's options for writing, with no points to show.
    pub fn write_options(&self) -> write::Options {
        let usual = mesh::Options::default();
        let mesh = mesh::Options {
            tolerance: self.mesh_tolerance,
            max_triangles: self.max_triangles.unwrap_or(usual.max_triangles),
            ..usual
        };
        write::Options {
            mesh,
            ascii: self.ascii,
            iges: self.iges.unwrap_or_default(),
            control_net: self.control_net,
            comb: self.comb,
            ..Default::default()
        }
    }

    /// Every file that the recipe writes.
    pub(super) fn written_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.report)
    }

    /// The first file that `writer` writes and this recipe reads.
    pub(crate) fn reads_from<'a>(&self, writer: &'a Self) -> Option<&'a PathBuf> {
        let inputs =
            Vec::from_iter(self.input.iter().filter_map(|input| input.path().map(identity)));
        writer.written_paths().find(|path| inputs.contains(&identity(path)))
    }

    /// Refuses, before any work, outputs that have no format or that would overwrite each other
    /// or an input.
    pub(super) fn check_outputs(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| Format::of(path).map(drop))?;
        if self.iges.is_some()
            && !self.output.iter().any(|path| matches!(Format::of(path), Ok(Format::Iges)))
        {
            return Err(Error::usage(
                "iges",
                "`iges` applies only to an IGES file; write an .igs, or leave it out",
            ));
        }
        if let Some(path) = self.reads_from(self).map(|path| path.display()) {
            let message = format!(
                "{path} is the input, and would be overwritten; give the output another name"
            );
            return Err(Error::usage("output", message));
        }
        let is_output =
            |report: &&PathBuf| self.output.iter().any(|path| identity(path) == identity(report));
        if let Some(path) = self.report.as_ref().filter(is_output).map(|path| path.display()) {
            let message =
                format!("{path} is given for both `report` and `output`; give one another name");
            return Err(Error::usage("report", message));
        }
        Ok(())
    }

    pub(super) fn has_preview(&self) -> bool {
        self.output.iter().any(|path| matches!(Format::of(path), Ok(Format::Svg | Format::Html)))
    }

    pub(super) fn stage_report(
        &self,
        report: &impl serde::Serialize,
        files: &mut Files,
    ) -> Result<()> {
        let Some(path) = &self.report else { return Ok(()) };
        Ok(files.add(path, |out| {
            serde_json::to_writer_pretty(&mut *out, report).map_err(std::io::Error::from)?;
            Ok(writeln!(out)?)
        })?)
    }
}
