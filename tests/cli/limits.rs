//! Limits and signals as a cluster's job script sets them.

use std::process::{Command, Output};

use crate::support::{Desk, FIT, Printed};

/// Runs a script in which `cmggm` is the program. One that hangs is ended by the limit on processor time.
fn shell(desk: &Desk, script: &str) -> Output {
    let folder = std::path::Path::new(env!("CARGO_BIN_EXE_cmggm")).parent().unwrap();
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -t 60; {script}")]).current_dir(desk.path(""));
    command.env("PATH", format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()));
    command.env("CMGGM_STATE_DIR", desk.path("state")).output().unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_limit_on_virtual_memory_a_fit_runs_or_names_the_limit() {
    let desk = Desk::new();
    for command in [FIT, "sweep data.csv --group group --mu1 0.2,0.1 --mu2 0.04 --threads 4"] {
        Printed::checked(shell(&desk, &format!("ulimit -v 500000; cmggm {command}")), 0);
    }
    let refusal = shell(&desk, &format!("ulimit -v 220000; cmggm {FIT}"));
    assert!(String::from_utf8_lossy(&refusal.stderr).contains("ulimit -v"), "{refusal:?}");
    assert_eq!(refusal.status.code(), Some(1));
}

#[test]
fn a_limit_on_file_size_is_a_write_error_that_leaves_nothing_behind() {
    let desk = Desk::new();
    for flags in ["--out made/out --format html", "--session made/work.ron"] {
        let refusal = shell(&desk, &format!("ulimit -f 1; cmggm {FIT} {flags}"));
        assert!(String::from_utf8_lossy(&refusal.stderr).contains("too large"), "{refusal:?}");
        assert_eq!(refusal.status.code(), Some(1));
        assert!(!desk.path("made").exists(), "{flags}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_interrupt_stays_ignored() {
    let desk = Desk::new();
    let endless = "stability data.csv --group group --subsamples 100000 --out out";
    let script = format!(
        "trap '' INT; cmggm {endless} >/dev/null & until [ -d out ] && grep -qs signals /proc/$!/task/*/comm; \
         do sleep 0.01; done; grep SigIgn /proc/$!/status; kill -TERM $!; wait $!"
    );
    let output = shell(&desk, &script);
    let ignored = String::from_utf8_lossy(&output.stdout).replace("SigIgn:", "");
    assert_eq!(u64::from_str_radix(ignored.trim(), 16).unwrap() & 0b10, 0b10, "SIGINT is the second bit");
    assert_eq!(output.status.code(), Some(3), "SIGTERM still stops the work in good order");
}

#[test]
fn the_command_in_a_report_repeats_the_fit_whatever_its_names_hold() {
    let desk = Desk::new();
    let name = "a\tb\u{1b}[0m\n%s\\1'.csv";
    std::fs::rename(desk.path("data.csv"), desk.path(name)).unwrap();
    let first = desk
        .run(&format!("fit {} --group group --format html --out out", shlex::try_quote(name).unwrap()), 0);
    let report = desk.read("out/report.html");
    let command = &report[report.find("cmggm fit ").unwrap()..];
    let command = quick_xml::escape::unescape(&command[..command.find(['<', '\n']).unwrap()]).unwrap();
    let again = Printed::checked(shell(&desk, &command), 0);
    let objective = |printed: &Printed| {
        printed.out.lines().find(|line| line.starts_with("Certificate")).map(String::from)
    };
    assert_eq!(objective(&first).unwrap(), objective(&again).unwrap());
}
