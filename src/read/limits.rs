//! The sizes past which a file is refused, before memory is set aside for it.

use super::error::{ErrorKind, Result};

/// The bytes in a file.
pub const FILE_BYTES: u64 = 4 << 30;

/// The bytes in a line of text: a matrix row of 600,000 numbers in full precision.
pub const LINE_BYTES: usize = 16 << 20;

/// The points in a file: a grid of 14,000 by 14,000.
pub const POINTS: usize = 200_000_000;

/// The cells in a table.
pub const CELLS: usize = 3 * POINTS;

/// The stretches of like lines in a table, each of which takes a record.
pub const RUNS: usize = 50_000_000;

/// The arrays and objects around a number in JSON.
pub const NESTING: usize = 16;

/// The number of points in a grid with these sides, if that is within the limit and they fit in
/// memory.
pub fn points_in(sides: &[usize]) -> Result<usize> {
    let count = sides.iter().try_fold(1usize, |count, &side| count.checked_mul(side));
    let count = count.filter(|&count| count <= POINTS).ok_or_else(|| {
        let sides: Vec<String> = sides.iter().map(usize::to_string).collect();
        ErrorKind::Limit.because(format!(
            "{} points are more than the limit of {POINTS}; correct the size, or thin the data",
            sides.join(" x ")
        ))
    })?;
    // A point takes 24 bytes, and its place in a lattice or its columns about as much again.
    room(40.0 * count as f64, "holding the points").map(|()| count)
}

/// Refuses a step of reading that needs more memory than is free.
pub fn room(bytes: f64, what: &'static str) -> Result<()> {
    crate::memory::check(bytes, what, "split the file, or thin the data")
        .map_err(|error| ErrorKind::Memory.because(error.to_string()))
}

/// Refuses text with too long a line, looking at only a few bytes of text that has none.
pub fn check_lines(text: &str) -> Result<()> {
    let (bytes, mut start) = (text.as_bytes(), 0);
    while let Some(window) = bytes.get(start..=start + LINE_BYTES) {
        let Some(end) = memchr::memrchr(b'\n', window) else {
            let line = 1 + memchr::memchr_iter(b'\n', &bytes[..start]).count();
            let message = format!(
                "the line is longer than the limit of {} MiB; put each point or row on its own line",
                LINE_BYTES >> 20
            );
            return Err(ErrorKind::Limit.because(message).at(line));
        };
        start += end + 1;
    }
    Ok(())
}
