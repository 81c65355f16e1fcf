//! Measures the memory of the process now and then, so that allocating costs nothing extra.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// Asking the system takes some microseconds.
const MEASURING_INTERVAL: Duration = Duration::from_millis(2);

#[derive(Default)]
pub(super) struct Watch {
    measured_at: Option<Instant>,
    at_start: Option<usize>,
}

impl Watch {
    /// Whether the process holds more than `limit` bytes, and has grown during this run: an allocator
    /// may keep what an earlier run has freed.
    pub(super) fn is_over(&mut self, limit: usize) -> bool {
        if self.measured_at.is_some_and(|time| time.elapsed() < MEASURING_INTERVAL) {
            return false;
        }
        let Some(resident) = memory_stats::memory_stats().map(|usage| usage.physical_mem) else {
            return false;
        };
        self.measured_at = Some(Instant::now());
        let growth = resident.saturating_sub(*self.at_start.get_or_insert(resident));
        resident > limit && growth > limit / 16
    }
}

/// 6 GiB, or a third of the memory that the process can have if that is less.
pub(super) fn default_limit() -> usize {
    static LIMIT: LazyLock<u64> = LazyLock::new(|| bounds().map(|bytes| bytes / 3).fold(6 << 30, u64::min));
    usize::try_from(*LIMIT).unwrap_or(usize::MAX).min(usize::MAX / 3)
}

/// What Linux says of the machine's memory, of `ulimit -v`, and of the enclosing control groups.
fn bounds() -> impl Iterator<Item = u64> {
    let machine = number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    let address_space = number_after("/proc/self/limits", "Max address space");
    let version_1 = number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", "");
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let limit_of = |group| number_after(Path::new("/sys/fs/cgroup").join(group).join("memory.max"), "");
    let version_2 = Path::new(group).ancestors().filter_map(limit_of).min();
    [machine, address_space, version_1, version_2].into_iter().flatten()
}

fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
