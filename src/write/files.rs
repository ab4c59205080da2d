//! Writes several files so that a failure leaves all existing ones as they were.

use super::{Sink, WriteError};
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Large enough that system calls cost nothing beside formatting.
const BUFFER: usize = 1 << 18;

/// Buffers a writer. Each full buffer is a chance to cancel the work.
pub(super) fn sink<'a>(out: impl Write + 'a) -> Sink<'a> {
    struct Watched<W>(W);
    impl<W: Write> Write for Watched<W> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            // A buffer is also emptied when it is dropped, which must not unwind a second time.
            if !std::thread::panicking() {
                crate::cancel::checkpoint();
            }
            self.0.write(bytes)
        }

        fn flush(&mut self) -> io::Result<()> {
            self.0.flush()
        }
    }
    Sink::with_capacity(BUFFER, Box::new(Watched(out)))
}

/// Finished files that wait under temporary names. Dropping it removes them.
#[derive(Default)]
pub(crate) struct Files(Vec<(TempPath, PathBuf)>);

impl Files {
    pub fn add(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Sink) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        let fill = |file: &fs::File| {
            let mut out = sink(file);
            write(&mut out)?;
            Ok(out.flush()?)
        };
        self.stage(path, fill).map_err(|error| match error {
            WriteError::Io(source) => WriteError::File { path: path.into(), source },
            other => other,
        })
    }

    fn stage(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&fs::File) -> Result<(), WriteError>,
    ) -> Result<(), WriteError> {
        // A link is followed, and a device or pipe is written in place: neither may be replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fill(&fs::OpenOptions::new().write(true).open(&target)?);
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let create = |path: &Path| fs::File::create_new(path);
        let (file, temporary) =
            tempfile::Builder::new().prefix(".loftsman-").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        fill(&file)?;
        self.0.push((temporary, target));
        Ok(())
    }

    /// Gives each file its name.
    pub fn commit(self) -> Result<(), WriteError> {
        self.0.into_iter().try_for_each(|(temporary, path)| {
            temporary.persist(&path).map_err(|error| WriteError::File { path, source: error.error })
        })
    }
}

pub(super) fn remedy(error: &io::Error) -> &'static str {
    match error.kind() {
        ErrorKind::NotFound => "create its folder first",
        ErrorKind::IsADirectory => "give the name of a file",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "make room, or write elsewhere"
        }
        _ => "write it elsewhere",
    }
}
