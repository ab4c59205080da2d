//! Reads points, grids and sections from files as people have them.
//!
//! The encoding, separator, decimal mark, header and layout are recognised from the contents, never
//! from the file's name. A damaged row is an error and is never skipped. Where a file can be read
//! in two ways, the error or a warning names the option that settles it. Points are handed over
//! as the file has them, repeats included. Time and memory are linear in the size of the file.
//!
//! ```
//! use loftsman::read::{self, Source};
//!
//! let file = Source::bytes("rib.csv", "Nr;X [mm];Y [mm]\n1;0;0\n2;1,5;2\n3;4;2,5\n");
//! let reading = read::points(file, &read::Options::default())?;
//! assert_eq!(reading.data.points()[1], [1.5, 2.0, 0.0].into());
//! # Ok::<(), read::ReadError>(())
//! ```

mod error;
mod fill;
mod layouts;
mod limits;
mod options;
mod source;
mod table;
mod text;

pub use error::{ErrorKind, ReadError};
pub use options::{Fill, Layout, Options};
pub use source::Source;

use crate::data::{Grid, Note, Points};

/// What a file held, and how it was understood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading<T> {
    /// The points, grids or sections.
    pub data: T,
    /// What was recognised, in one line with counts.
    pub description: String,
    /// What was skipped, guessed or filled in.
    pub notes: Vec<Note>,
}

impl<T> Reading<T> {
    fn map<U>(self, change: impl FnOnce(T) -> U) -> Reading<U> {
        Reading { data: change(self.data), description: self.description, notes: self.notes }
    }
}

/// Reads the points of one curve: a list of points, or an airfoil.
pub fn points(source: impl Into<Source>, options: &Options) -> Result<Reading<Points>, ReadError> {
    read(source.into(), options, |text| layouts::curve(&text, options))
}

/// Reads one grid of points for each patch in the file.
pub fn grids(
    source: impl Into<Source>,
    options: &Options,
) -> Result<Reading<Vec<Grid>>, ReadError> {
    read(source.into(), options, |text| layouts::grids(text, options))
}

/// Reads the sections of a loft: blocks parted by blank or comment lines, or one airfoil.
///
/// A block of one point, the tip of a loft, is given as that point twice.
pub fn sections(
    source: impl Into<Source>,
    options: &Options,
) -> Result<Reading<Vec<Points>>, ReadError> {
    read(source.into(), options, |text| layouts::sections(&text, options))
}

/// Places a matrix of heights that is in memory, in rows of `columns`, as one from a file is.
pub(crate) fn heights(
    columns: usize,
    values: &[f64],
    options: &Options,
) -> Result<Reading<Grid>, ReadError> {
    options.check()?;
    layouts::bare_heights(columns, values, options)
}

/// The text of the file `name`, whatever its encoding and line ends.
pub(crate) fn decode(name: &str, bytes: Vec<u8>) -> Result<String, ReadError> {
    text::decode(bytes).map_err(|error| error.in_file(name))
}

fn read<T>(
    source: Source,
    options: &Options,
    layout: impl FnOnce(String) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    options.check()?;
    let (name, bytes) = source.load()?;
    layout(decode(&name, bytes)?).map_err(|error| error.in_file(&name))
}
