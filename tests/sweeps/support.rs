//! A scratch folder to run `cmggm` in, and readers for what it writes.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// Six cells on the fixture: the grid of `reference.json`.
pub const SMALL: &str = "sweep classes.csv --group class --mu1 0.4,0.15,0.05 --mu2 0.1,0.02";

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sweeps/fixtures").join(name)
}

/// What `reference.py` computed with CVXPY.
pub fn reference() -> Value {
    serde_json::from_slice(&fs::read(fixture("reference.json")).unwrap()).unwrap()
}

pub type Row = HashMap<String, String>;

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap_or_else(|_| panic!("{column} in {row:?}"))
}

/// The same cells, with the same scores up to the solver's tolerance.
pub fn assert_same_scores(found: &[Row], expected: &[Row]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(
            ["mu1", "mu2", "best"].map(|key| &found[key]),
            ["mu1", "mu2", "best"].map(|key| &expected[key])
        );
        let error = number(found, "score") / number(expected, "score") - 1.0;
        assert!(error.abs() < 1e-5, "{found:?} against {expected:?}");
    }
}

pub struct Finished {
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no '{words}' in: {}", self.stderr);
        self
    }
}

/// A folder that starts with `classes.csv` in it.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self(tempfile::tempdir().unwrap());
        fs::copy(fixture("classes.csv"), scratch.path("classes.csv")).unwrap();
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// Moves a file, making the folder it goes to.
    pub fn rename(&self, from: &str, to: &str) {
        fs::create_dir_all(self.path(to).parent().unwrap()).unwrap();
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub fn table(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The lines of a session's finished cells or subsamples; none before it exists.
    pub fn saved(&self, session: &str) -> Vec<String> {
        let text = fs::read_to_string(self.path(session)).unwrap_or_default();
        text.lines().filter(|line| line.contains("status: Solved(")).map(str::to_owned).collect()
    }

    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("CMGGM_STATE_DIR", self.path("state"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_cmggm"));
        command.args(arguments.split_whitespace());
        command
    }

    #[track_caller]
    pub fn run(&self, arguments: &str) -> Finished {
        self.exit(0, arguments)
    }

    #[track_caller]
    pub fn exit(&self, code: i32, arguments: &str) -> Finished {
        finish(self.command(arguments).spawn().unwrap(), code)
    }

    /// Starts a program and returns, with it still running, once `session` holds `count` results.
    pub fn start_until(&self, arguments: &str, session: &str, count: usize) -> Child {
        let mut child = self.command(arguments).spawn().unwrap();
        let deadline = Instant::now() + Duration::from_secs(300);
        while self.saved(session).len() < count {
            if child.try_wait().unwrap().is_some() || Instant::now() > deadline {
                child.kill().unwrap();
                break;
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(self.saved(session).len() >= count, "{:?}", child.wait_with_output());
        child
    }
}

#[track_caller]
pub fn finish(child: Child, code: i32) -> Finished {
    let output = child.wait_with_output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(code), "{stdout}\n{stderr}");
    Finished { stdout, stderr }
}

pub fn signal(child: &Child, name: &str) {
    let script = format!("kill -{name} {}", child.id());
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
}
