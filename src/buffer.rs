//! Large arrays that are quick to fill.

/// A zeroed vector. On Linux a large one asks for huge pages: taking a fault for every 4 KiB
/// is a large part of the time of a fit (docs/performance.md).
pub(crate) fn zeroed<T: bytemuck::Pod>(len: usize) -> Vec<T> {
    let mut buffer = bytemuck::zeroed_vec(len);
    advise_huge_pages(&mut buffer);
    buffer
}

/// An empty vector with room for `capacity` items, on huge pages as in [`zeroed`].
pub(crate) fn with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut buffer = Vec::with_capacity(capacity);
    advise_huge_pages(&mut buffer);
    buffer
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "madvise has no safe wrapper for memory that a Vec owns")]
fn advise_huge_pages<T>(buffer: &mut Vec<T>) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = buffer.as_mut_ptr().cast::<u8>();
    let skip = start.align_offset(HUGE_PAGE);
    let whole = (buffer.capacity() * size_of::<T>()).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if whole > 0 {
        // SAFETY: the range lies within the vector's allocation, and this advice changes neither
        // its contents nor its mapping. If it fails, the pages stay small.
        unsafe { libc::madvise(start.add(skip).cast(), whole, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_: &mut Vec<T>) {}
