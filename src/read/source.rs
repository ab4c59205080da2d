//! Where the bytes come from: a file, standard input or memory.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::error::{ErrorKind, ReadError, Result};
use super::limits::{self, FILE_BYTES};
use super::text::{SNIFFED_BYTES, refuse_binary};
use crate::buffer;

/// The bytes that are read between two looks at the free memory.
const STRIDE: u64 = 32 << 20;

/// A file, standard input, or bytes in memory. Paths convert into it.
#[derive(Clone, Debug)]
pub struct Source(Place);

#[derive(Clone, Debug)]
enum Place {
    Path(PathBuf),
    Memory { name: String, bytes: Vec<u8> },
}

impl Source {
    /// The file at `path`; `-` is standard input.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        Self(Place::Path(path.into()))
    }

    /// The contents of a file, with the name that messages call it by.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self(Place::Memory { name: name.into(), bytes: bytes.into() })
    }

    /// The name to show, and the contents.
    pub(crate) fn load(self) -> Result<(String, Vec<u8>)> {
        let (name, bytes) = match self.0 {
            Place::Memory { name, bytes } => (name, check_size(bytes.len() as u64).map(|()| bytes)),
            Place::Path(path) if path == Path::new("-") => {
                ("standard input".to_owned(), read_all(io::stdin().lock(), 0))
            }
            Place::Path(path) => (path.display().to_string(), read_file(&path)),
        };
        let bytes = bytes.map_err(|error| error.in_file(&name))?;
        Ok((name, bytes))
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    if path.is_dir() {
        return Err(ErrorKind::Io.because("this is a folder; name a file in it"));
    }
    let file = File::open(path).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => ErrorKind::Io.because(match path.parent() {
            Some(folder) if !folder.as_os_str().is_empty() && !folder.exists() => {
                format!("no such file, nor a folder {}; check the path", folder.display())
            }
            _ => "no such file; check the name".to_owned(),
        }),
        _ => unreadable(error),
    })?;
    let size = file.metadata().map_err(unreadable)?.len();
    read_all(file, size)
}

fn read_all(input: impl Read, expected: u64) -> Result<Vec<u8>> {
    check_size(expected)?;
    let mut input = input.take(FILE_BYTES + 1);
    let mut start = Vec::new();
    // The first bytes give a binary file away, however long it is.
    input.by_ref().take(SNIFFED_BYTES as u64).read_to_end(&mut start).map_err(unreadable)?;
    refuse_binary(&start)?;
    limits::room(expected as f64, "holding the file")?;
    let mut bytes = buffer::with_capacity(usize::try_from(expected).unwrap_or(0));
    bytes.append(&mut start);
    while input.by_ref().take(STRIDE).read_to_end(&mut bytes).map_err(unreadable)? > 0 {
        crate::cancel::checkpoint();
        // A pipe does not say how long it is, and the vector doubles as it grows.
        limits::room(
            bytes.len().saturating_sub(expected as usize) as f64,
            "holding the rest of the input",
        )?;
    }
    check_size(bytes.len() as u64)?;
    Ok(bytes)
}

fn check_size(bytes: u64) -> Result<()> {
    if bytes <= FILE_BYTES {
        return Ok(());
    }
    Err(ErrorKind::Limit.because(format!(
        "the file is larger than the limit of {} GiB; split it, or thin the data",
        FILE_BYTES >> 30
    )))
}

fn unreadable(error: io::Error) -> ReadError {
    ErrorKind::Io.because(format!("cannot read it: {error}; check the path and its permissions"))
}

macro_rules! from_path {
    ($($path:ty),*) => {$(
        impl From<$path> for Source {
            fn from(path: $path) -> Self {
                Self::path(path)
            }
        }
    )*};
}

from_path!(&str, String, &Path, PathBuf, &PathBuf);
