//! Help, version, completions and pipes.

use crate::support::{Desk, FIT, Printed};

const SUBCOMMANDS: [&str; 9] =
    ["fit", "sweep", "merge", "stability", "screen", "simulate", "export", "bench", "completions"];

#[test]
fn every_help_page_has_examples() {
    let desk = Desk::new();
    for subcommand in SUBCOMMANDS.into_iter().chain([""]) {
        let help = desk.run(&format!("{subcommand} --help"), 0).out;
        let examples = help.split_once("Examples:").unwrap_or_else(|| panic!("{subcommand} has none")).1;
        assert!(examples.contains(&format!("cmggm {subcommand}")), "{subcommand}");
    }
    assert_eq!(desk.run("--version", 0).out.trim(), concat!("cmggm ", env!("CARGO_PKG_VERSION")));
    desk.run("", 2).mentions(&SUBCOMMANDS);
}

#[test]
fn completions_know_the_flags() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(desk.run(&format!("completions {shell}"), 0).out.contains("fuse-diagonal"), "{shell}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_status() {
    let desk = Desk::new();
    let closed = || std::io::pipe().unwrap().1;
    for (words, status) in [
        ("--help", 0),
        ("completions bash", 0),
        ("screen data.csv --group group", 0),
        (&format!("{FIT} --json"), 0),
        (&format!("{FIT} --max-iter 1"), 3),
    ] {
        let printed = Printed::checked(desk.command(words).stdout(closed()).output().unwrap(), status);
        assert!(!printed.err.contains("pipe") && !printed.err.contains("error"), "{}", printed.err);
    }
    let mut mute = desk.command(&format!("{FIT} --out out"));
    Printed::checked(mute.stdout(closed()).stderr(closed()).output().unwrap(), 0);
    assert!(desk.path("out/precision.csv").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_under_standard_output_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Desk::new().command("completions bash").stdout(full).output().unwrap();
    Printed::checked(output, 1).mentions(&["standard output"]);
}
