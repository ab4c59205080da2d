//! Refuses work that the machine has no room for, before it starts.
//!
//! Rust aborts when an allocation fails, and Linux kills a process that touches more than there
//! is. So each stage that can be large states what it will need.

use std::fs::read_to_string;

/// Asking the system takes some tens of microseconds, so needs below this are taken as met.
const SMALL: f64 = 16e6;

/// The work needs more memory than is free.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{what} needs about {} of memory, and {} is free; {remedy}", size(*needed), size(*free))]
#[non_exhaustive]
pub struct OutOfMemory {
    /// The bytes that are needed, by an estimate.
    pub needed: f64,
    /// The bytes that this process can still have.
    pub free: f64,
    what: &'static str,
    remedy: &'static str,
}

fn size(bytes: f64) -> String {
    match bytes {
        ..1e9 => format!("{:.0} MB", bytes / 1e6),
        ..1e15 => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{:.1e} GB", bytes / 1e9),
    }
}

/// Checks that there is room for `needed` more bytes. `what` and `remedy` go into the message.
pub(crate) fn check(
    needed: f64,
    what: &'static str,
    remedy: &'static str,
) -> Result<(), OutOfMemory> {
    if needed <= SMALL {
        return Ok(());
    }
    let free = stated_room().unwrap_or_else(|| reservable(needed));
    if needed <= free { Ok(()) } else { Err(OutOfMemory { needed, free, what, remedy }) }
}

/// On Linux, the least of the machine's free memory and swap, the room in this process's control
/// groups, and the room under its own limits.
fn stated_room() -> Option<f64> {
    let machine = read_to_string("/proc/meminfo").ok()?;
    let free = 1024.0 * (field(&machine, "MemAvailable:")? + field(&machine, "SwapFree:")?);
    let [limits, status, groups] = ["limits", "status", "cgroup"]
        .map(|name| read_to_string(format!("/proc/self/{name}")).unwrap_or_default());
    let own = [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .map(|(limit, used)| Some(field(&limits, limit)? - 1024.0 * field(&status, used)?));
    Some(own.into_iter().flatten().chain(room_in_groups(&groups)).fold(free, f64::min).max(0.0))
}

/// The room in each control group that holds this process and has a limit. Cached files do not
/// count as used, since the kernel drops them at need.
fn room_in_groups(groups: &str) -> impl Iterator<Item = f64> {
    let hierarchies = [
        ("0::", "/sys/fs/cgroup", "memory.max", "anon "),
        (":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "),
    ];
    hierarchies.into_iter().flat_map(move |(mark, root, limit, used)| {
        let own = groups.lines().find_map(|line| Some(line.split_once(mark)?.1));
        own.into_iter().flat_map(|own| std::path::Path::new(own).ancestors()).filter_map(
            move |group| {
                let read = |name| read_to_string(format!("{root}{}/{name}", group.display())).ok();
                Some(field(&read(limit)?, "")? - field(&read("memory.stat")?, used)?)
            },
        )
    })
}

/// The number that follows `label` at the start of a line; none for "unlimited" and the like.
fn field(text: &str, label: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

/// Elsewhere: the most that the allocator will promise, of `needed` and its halves.
fn reservable(needed: f64) -> f64 {
    let is_granted = |bytes: &f64| {
        let mut probe = Vec::<u8>::new();
        std::hint::black_box(&mut probe).try_reserve_exact(*bytes as usize).is_ok()
    };
    (0..64).map(|halvings| needed / 2_f64.powi(halvings)).find(is_granted).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_are_read_as_linux_writes_them() {
        let limits =
            "Max data size   unlimited  unlimited  bytes\nMax address space  4096  8192  bytes";
        assert_eq!(field(limits, "Max address space"), Some(4096.0));
        assert_eq!(field(limits, "Max data size"), None);
        assert_eq!(field("max\n", ""), None);
    }

    #[test]
    fn a_need_beyond_any_machine_is_refused_and_a_modest_one_is_not() {
        assert!(check(2.0 * SMALL, "it", "ask for less").is_ok());
        let message = check(1e18, "it", "ask for less").unwrap_err().to_string();
        assert!(message.starts_with("it needs about 1.0e9 GB of memory"), "{message}");
        assert_eq!(reservable(SMALL), SMALL);
        assert!(reservable(1e18) < 1e18);
    }
}
