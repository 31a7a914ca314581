//! How much memory the machine and the process's control groups allow.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::platform;

/// The least of what the machine has free and of what each enclosing control group may use.
pub fn physical() -> Option<usize> {
    let machine = read(Path::new("/proc/meminfo")).and_then(|text| available(&text)).or_else(platform::installed);
    let groups = read(Path::new("/proc/self/cgroup")).unwrap_or_default();
    machine.into_iter().chain(group_limit(&groups, &read)).min()
}

/// The kernel's files claim to be empty. Room made beforehand saves reading them in small pieces.
fn read(path: &Path) -> Option<String> {
    let mut text = String::with_capacity(4096);
    File::open(path).ok()?.read_to_string(&mut text).ok()?;
    Some(text)
}

/// The memory and swap that a new program can have, from the text of `/proc/meminfo`.
fn available(meminfo: &str) -> Option<usize> {
    let kilobytes = |name: &str| {
        let value = meminfo.lines().find_map(|line| line.strip_prefix(name))?;
        value.trim_end_matches("kB").trim().parse::<usize>().ok()
    };
    let total = kilobytes("MemAvailable:")? + kilobytes("SwapFree:").unwrap_or(0);
    Some(total.saturating_mul(1024))
}

/// The least limit on the groups that `/proc/self/cgroup` lists, and on their ancestors.
///
/// A container may see its own group as the root, so a group that is not found is passed over.
fn group_limit(groups: &str, read: &dyn Fn(&Path) -> Option<String>) -> Option<usize> {
    let mut limits = Vec::new();
    for line in groups.lines() {
        let mut fields = line.splitn(3, ':').skip(1);
        let (Some(controllers), Some(group)) = (fields.next(), fields.next()) else { continue };
        let (mount, file) = if controllers.is_empty() {
            ("/sys/fs/cgroup", "memory.max")
        } else if controllers.split(',').any(|controller| controller == "memory") {
            ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
        } else {
            continue;
        };
        for ancestor in Path::new(group.trim_start_matches('/')).ancestors() {
            let text = read(&Path::new(mount).join(ancestor).join(file));
            limits.extend(text.and_then(|text| text.trim().parse::<usize>().ok()));
        }
    }
    limits.into_iter().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_machine_offers_free_memory_and_swap() {
        assert_eq!(available("MemTotal: 900 kB\nMemAvailable:   500 kB\nSwapFree: 20 kB\n"), Some(520 * 1024));
        assert_eq!(available("MemTotal: 900 kB\n"), None);
    }

    #[test]
    fn the_tightest_enclosing_group_counts_in_both_versions() {
        let files = [
            ("/sys/fs/cgroup/a/b/memory.max", "max\n"),
            ("/sys/fs/cgroup/a/memory.max", "3000\n"),
            ("/sys/fs/cgroup/memory/c/memory.limit_in_bytes", "2000\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n"),
        ];
        let read = |path: &Path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned());
        assert_eq!(group_limit("0::/a/b\n", &read), Some(3000));
        assert_eq!(group_limit("5:cpu:/a\n4:memory:/c\n0::/\n", &read), Some(2000));
        assert_eq!(group_limit("4:blkio,memory:/outside/the/container\n", &read), Some(5000));
        assert_eq!(group_limit("0::/\n", &read), None);
    }
}
