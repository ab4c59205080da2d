//! What the user can say about a file, to overrule a guess or to supply what it lacks.

use std::str::FromStr;

use super::error::{ErrorKind, ReadError, Result};
use crate::data::LARGEST_COORDINATE;

/// How to read a file. The default recognises everything from the file itself.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The layout, in place of the one recognised.
    pub layout: Option<Layout>,
    /// The columns to use, parted by commas: numbers from 1 (`2,3,4`), header names
    /// (`east,north`), the role of each column with `_` to skip one (`_,x,y,tension`), or
    /// assignments (`x=2,y=north,dy=5`). Columns that are not listed are left out.
    pub columns: Option<String>,
    /// The rows of a flat list of points, and the points in each.
    pub grid: Option<[usize; 2]>,
    /// The cell size in x and y of a height matrix without coordinates; by default 1.
    pub spacing: Option<[f64; 2]>,
    /// What to put in cells that have no data; without it they are an error.
    pub fill: Option<Fill>,
}

/// The arrangement of the numbers in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Layout {
    /// One list with a point on each line, whatever blank lines it has.
    #[cfg_attr(feature = "cli", value(aliases = ["xyz", "xy", "list"]))]
    Points,
    /// An airfoil from its trailing edge round the nose and back.
    Selig,
    /// An airfoil as two sides, each from the nose to the trailing edge.
    Lednicer,
    /// Rows or sections of points, parted by blank or comment lines.
    #[cfg_attr(feature = "cli", value(aliases = ["blocks", "grid", "gnuplot", "sections"]))]
    Rows,
    /// Points whose x and y fill a lattice, in any order.
    Lattice,
    /// A matrix of heights, with any labels recognised.
    Matrix,
    /// A matrix in which every number is a height.
    BareMatrix,
    /// A matrix whose first row gives x.
    MatrixX,
    /// A matrix whose first column gives y.
    MatrixY,
    /// A matrix whose first row gives x and whose first column gives y.
    MatrixXy,
    /// An ESRI ASCII raster.
    Esri,
    /// A formatted Plot3D grid.
    Plot3d,
}

impl Layout {
    pub(super) fn is_matrix(self) -> bool {
        use Layout::*;
        matches!(self, Matrix | BareMatrix | MatrixX | MatrixY | MatrixXy)
    }
}

/// What to put in the cells of a grid that have no data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fill {
    /// Heights that carry on smoothly from those around them.
    Smooth,
    /// This height.
    Value(f64),
}

impl FromStr for Fill {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().parse::<f64>() {
            Ok(value) if value.abs() <= LARGEST_COORDINATE => Ok(Self::Value(value)),
            _ if text.trim().eq_ignore_ascii_case("smooth") => Ok(Self::Smooth),
            _ => Err(bad_fill()),
        }
    }
}

fn bad_fill() -> ReadError {
    ErrorKind::Usage.because("`fill` takes smooth or a finite height")
}

impl Options {
    /// Refuses values that suit no file.
    pub(super) fn check(&self) -> Result<()> {
        let usable = |size: &f64| *size > 0.0 && *size <= LARGEST_COORDINATE;
        if self.spacing.is_some_and(|spacing| !spacing.iter().all(usable)) {
            return Err(ErrorKind::Usage.because("`spacing` takes finite sizes above 0"));
        }
        if self.grid.is_some_and(|sides| sides.iter().any(|&side| side < 2)) {
            return Err(ErrorKind::Usage.because("`grid` takes at least 2 rows of 2 points"));
        }
        match self.fill {
            Some(Fill::Value(value)) if value.is_nan() || value.abs() > LARGEST_COORDINATE => {
                Err(bad_fill())
            }
            _ => Ok(()),
        }
    }

    /// Refuses those of the `flags` that are set, since they mean nothing for `subject`.
    pub(super) fn forbid(&self, flags: &[Flag], subject: &str) -> Result<()> {
        for flag in flags {
            let (name, is_set) = match flag {
                Flag::Columns => ("`columns`", self.columns.is_some()),
                Flag::Grid => ("`grid`", self.grid.is_some()),
                Flag::Spacing => ("`spacing`", self.spacing.is_some()),
                Flag::Fill => ("`fill`", self.fill.is_some()),
            };
            if is_set {
                let instead = if *flag == Flag::Spacing { ", or use `scale`" } else { "" };
                let message = format!("{name} does not apply to {subject}; leave it out{instead}");
                return Err(ErrorKind::Usage.because(message));
            }
        }
        Ok(())
    }
}

/// An option that applies to some layouts only.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flag {
    Columns,
    Grid,
    Spacing,
    Fill,
}
