//! The script behind `make deps`, on pretend machines whose PATH holds nothing but mocks.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

const ROOT: &str = "0";
const USER: &str = "1000";

/// The commands that would have changed the machine, or the complaint.
fn install(user: &str, present: &str) -> Result<String, String> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let machine = tempfile::tempdir().unwrap();
    for name in present.split(' ').chain(["id", "env", "cc"]) {
        let path = machine.path().join(name);
        symlink(project.join("tests/experiments/mock-tool.sh"), path).unwrap();
    }
    let output = Command::new("/bin/sh")
        .arg(project.join("scripts/install-deps.sh"))
        .env("PATH", machine.path())
        .env("MACHINE", machine.path())
        .env("USER_ID", user)
        .output()
        .unwrap();
    if output.status.success() {
        Ok(fs::read_to_string(machine.path().join("log")).unwrap_or_default())
    } else {
        Err(String::from_utf8(output.stderr).unwrap())
    }
}

#[test]
fn only_what_is_missing_is_installed_and_sudo_is_for_other_users() {
    for (user, present, commands) in [
        (USER, "cargo apt-get sudo pkg-config openblas", ""),
        (ROOT, "cargo apt-get sudo", "apt-get update\napt-get install -y libopenblas-dev pkg-config\n"),
        (
            USER,
            "cargo apt-get sudo pkg-config",
            "sudo apt-get update\nsudo apt-get install -y libopenblas-dev\n",
        ),
        (ROOT, "cargo dnf", "dnf install -y openblas-devel pkgconf-pkg-config\n"),
        (USER, "cargo dnf sudo pkg-config", "sudo dnf install -y openblas-devel\n"),
        (USER, "cargo brew sudo", "brew install openblas pkgconf\n"),
        (USER, "cargo brew openblas", "brew install pkgconf\n"),
    ] {
        assert_eq!(install(user, present).as_deref(), Ok(commands), "{present}");
    }
}

#[test]
fn otherwise_it_says_what_to_install() {
    for (user, present, advice) in [
        (USER, "cargo apt-get", "as root, then try again: apt-get install -y libopenblas-dev pkg-config"),
        (ROOT, "cargo", "try again: OpenBLAS pkg-config"),
        (ROOT, "cargo dnf offline", "installation failed"),
        (ROOT, "apt-get", "rustup"),
    ] {
        let complaint = install(user, present).unwrap_err();
        assert!(complaint.contains(advice), "{complaint}");
    }
}
