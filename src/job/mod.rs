//! A job: from input files, through the library's stages, to output files and a report.
//!
//! Flags and job files fill the same [`Command`], so the two cannot drift apart.

mod compare;
mod failure;
mod file;
mod fitting;
mod inputs;
mod measures;
mod options;
mod report;
mod run;
mod shaping;
mod values;
mod wording;

pub(crate) use failure::Failure;
pub(crate) use file::read_jobs;
pub(crate) use options::Command;
pub(crate) use run::{STAGES, run};
