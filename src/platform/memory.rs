//! How much more memory this process may take, as Linux reports it.

use std::path::Path;

/// Assumed where the system does not say.
const TYPICAL_BYTES: f64 = 16e9;

/// The bytes that can still be allocated: the least of what is free, what each enclosing control group
/// has left, and what the process's own limits have left.
pub fn usable_memory() -> f64 {
    let read = |path: &Path| std::fs::read_to_string(path).unwrap_or_default();
    let free = kilobytes(&read("/proc/meminfo".as_ref()), "MemAvailable:").unwrap_or(TYPICAL_BYTES);
    [control_group_room(&read), address_space_left()].into_iter().flatten().fold(free, f64::min)
}

/// The bytes that `ulimit -v` and `ulimit -d` leave to be mapped, touched or not. `None` without such limits.
pub fn address_space_left() -> Option<f64> {
    let [limits, status] = ["/proc/self/limits", "/proc/self/status"]
        .map(|path| std::fs::read_to_string(path).unwrap_or_default());
    let left = |(limit, used)| Some((number_after(&limits, limit)? - kilobytes(&status, used)?).max(0.0));
    [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .into_iter()
        .filter_map(left)
        .reduce(f64::min)
}

/// What the two versions of control groups call things.
struct Version {
    file_system: &'static str,
    /// Version 1 has a hierarchy for each controller, and version 2 a single one without a name.
    controller: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The part of the usage that the kernel gives back on demand.
    cache: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limit: "memory.limit_in_bytes",
        usage: "memory.usage_in_bytes",
        cache: ["total_inactive_file ", "total_active_file "],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        limit: "memory.max",
        usage: "memory.current",
        cache: ["inactive_file ", "active_file "],
    },
];

/// Slurm and systemd put the limit on a job or a slice, which is an ancestor of the process's own group.
fn control_group_room(read: &dyn Fn(&Path) -> String) -> Option<f64> {
    let (groups, mounts) = (read("/proc/self/cgroup".as_ref()), read("/proc/self/mountinfo".as_ref()));
    let room_under = |version: &Version| {
        let names = |list: &str| list.split(',').any(|name| name == version.controller);
        let group = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            names(controllers).then_some(Path::new(path))
        })?;
        // A container may see only its own part of the hierarchy, mounted at the usual place.
        let (below, mount_point) = mounts.lines().find_map(|line| {
            let (place, kind) = line.split_once(" - ")?;
            let (mut place, mut kind) = (place.split(' ').skip(3), kind.split(' '));
            let serves =
                kind.next()? == version.file_system && (version.controller.is_empty() || names(kind.nth(1)?));
            serves.then_some((group.strip_prefix(place.next()?).ok()?, Path::new(place.next()?)))
        })?;
        let room = |ancestor: &Path| {
            let file = |name| read(&mount_point.join(ancestor).join(name));
            let (limit, statistics) = (number_after(&file(version.limit), "")?, file("memory.stat"));
            let cache: f64 = version.cache.iter().filter_map(|label| number_after(&statistics, label)).sum();
            let held = number_after(&file(version.usage), "").unwrap_or(0.0) - cache;
            Some((limit - held.max(0.0)).max(0.0))
        };
        below.ancestors().filter_map(room).reduce(f64::min)
    };
    VERSIONS.iter().filter_map(room_under).reduce(f64::min)
}

fn number_after(text: &str, label: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(label)?.split_whitespace().next()?.parse().ok())
}

fn kilobytes(text: &str, label: &str) -> Option<f64> {
    number_after(text, label).map(|count| 1024.0 * count)
}

#[cfg(test)]
mod tests {
    use super::*;

    const UNIFIED: &str = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate";

    fn room(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<f64> {
        control_group_room(&|path| {
            let in_hierarchy = |(name, _): &&(&str, &str)| path == Path::new("/sys/fs/cgroup").join(name);
            match path.to_str() {
                Some("/proc/self/cgroup") => groups.into(),
                Some("/proc/self/mountinfo") => mounts.into(),
                _ => files.iter().find(in_hierarchy).map(|(_, text)| text.to_string()).unwrap_or_default(),
            }
        })
    }

    #[test]
    fn the_tightest_ancestor_counts_with_what_it_holds_but_not_its_cache() {
        let files = [
            ("slurm/job_7/step_0/memory.max", "max\n"),
            ("slurm/job_7/memory.max", "4000\n"),
            ("slurm/job_7/memory.current", "1500\n"),
            ("slurm/job_7/memory.stat", "anon 1000\ninactive_file 300\nactive_file 200\n"),
            ("slurm/memory.max", "9000\n"),
            ("other/memory.max", "10\n"),
        ];
        assert_eq!(room("0::/slurm/job_7/step_0\n", UNIFIED, &files), Some(3000.0));
        assert_eq!(room("0::/user.slice\n", UNIFIED, &files), None);
    }

    #[test]
    fn version_1_is_found_beside_other_controllers() {
        let mounts = "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
                      36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory\n\
                      42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw";
        let files = [
            ("memory/slurm/job/task/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/job/memory.limit_in_bytes", "2000"),
            ("memory/slurm/job/memory.usage_in_bytes", "700"),
            ("memory/slurm/job/memory.stat", "inactive_file 1\ntotal_inactive_file 200\n"),
        ];
        assert_eq!(room("5:cpu:/x\n4:memory:/slurm/job/task\n0::/\n", mounts, &files), Some(1500.0));
    }

    #[test]
    fn a_container_finds_its_group_at_the_mount_point() {
        let mount = "36 32 0:33 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory";
        assert_eq!(
            room("4:memory:/docker/abc", mount, &[("memory/memory.limit_in_bytes", "512")]),
            Some(512.0)
        );
        assert_eq!(room("0::/", UNIFIED, &[("memory.max", "256")]), Some(256.0));
    }
}
