//! A scratch folder with data in it, and ways to run the program there and read what it wrote.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use ndarray::{Array2, Array3};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;
use tempfile::TempDir;

pub const CLASSES: [&str; 3] = ["2003", "ill", "-1"];
pub const VARIABLES: [&str; 6] = ["1005_at", "2003", "NA", "BRK-B", "x y", "é"];
pub const ROWS: [usize; 3] = [40, 50, 30];
/// A fit of the data that has edges of every kind.
pub const FIT: &str = "fit data.csv --group group --mu1 0.2 --mu2 0.04";

pub type Line = HashMap<String, String>;

pub struct Desk {
    folder: TempDir,
    pub classes: Vec<String>,
    pub variables: Vec<String>,
    /// Of each class's rows in `data.csv`.
    pub covariances: Vec<Array2<f64>>,
}

impl Desk {
    pub fn new() -> Self {
        Self::with_names(CLASSES, VARIABLES)
    }

    /// The first four variables form a chain, whose last link only the first class has.
    pub fn with_names(classes: [&str; 3], variables: [&str; 6]) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(7);
        let class_rows = Vec::from_iter(ROWS.iter().enumerate().map(|(class, &count)| {
            let mut rows = Array2::from_shape_simple_fn((count, 6), || random.random_range(-1.7..1.7));
            for col in 1..if class == 0 { 4 } else { 3 } {
                let previous = rows.column(col - 1).to_owned();
                rows.column_mut(col).scaled_add(0.7, &previous);
            }
            rows
        }));
        let desk = Self {
            folder: TempDir::new().unwrap(),
            classes: classes.map(String::from).into(),
            variables: variables.map(String::from).into(),
            covariances: class_rows.iter().map(crate::oracle::covariance).collect(),
        };
        let mut table = csv::Writer::from_path(desk.path("data.csv")).unwrap();
        table.write_record(["group"].iter().chain(&variables)).unwrap();
        for (class, rows) in classes.iter().zip(&class_rows) {
            for row in rows.rows() {
                table
                    .write_record([class.to_string()].into_iter().chain(row.iter().map(f64::to_string)))
                    .unwrap();
            }
        }
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub fn files_in(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cmggm"));
        command
            .args(shlex::split(words).unwrap())
            .current_dir(&self.folder)
            .env("CMGGM_STATE_DIR", self.path("state"));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs the program and checks its exit status.
    pub fn run(&self, words: &str, status: i32) -> Printed {
        Printed::checked(self.command(words).output().unwrap(), status)
    }

    /// Runs [`FIT`] with more flags, and expects success.
    pub fn fit(&self, flags: &str) -> Printed {
        self.run(&format!("{FIT} {flags}"), 0)
    }

    /// Sends Ctrl-C once the program has made the folder `out`, which it does just before solving.
    pub fn interrupt(&self, words: &str) -> Printed {
        // SAFETY: no handler is installed. A test run in the background would pass on an ignored SIGINT.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        let mut child = self.command(words).spawn().unwrap();
        let start = Instant::now();
        while !self.path("out").exists()
            && child.try_wait().unwrap().is_none()
            && start.elapsed().as_secs() < 120
        {
            std::thread::sleep(Duration::from_millis(5));
        }
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
        Printed::checked(child.wait_with_output().unwrap(), 3)
    }

    pub fn table(&self, name: &str) -> Vec<Line> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// The class, row and column that a line names.
    pub fn place(&self, line: &Line) -> [usize; 3] {
        let find = |names: &[String], column: &str| {
            names
                .iter()
                .position(|name| *name == line[column])
                .unwrap_or_else(|| panic!("unknown name in {line:?}"))
        };
        [find(&self.classes, "class"), find(&self.variables, "row"), find(&self.variables, "col")]
    }

    /// The matrices in a folder's `precision.csv`.
    pub fn precision(&self, folder: &str) -> Array3<f64> {
        let mut matrices = Array3::zeros((3, 6, 6));
        for line in self.table(&format!("{folder}/precision.csv")) {
            let [class, row, col] = self.place(&line);
            assert_eq!(matrices[[class, row, col]], 0.0, "{line:?} is there twice");
            assert_ne!(number(&line, "value"), 0.0);
            matrices[[class, row, col]] = number(&line, "value");
            matrices[[class, col, row]] = number(&line, "value");
        }
        matrices
    }
}

pub struct Printed {
    pub out: String,
    pub err: String,
}

impl Printed {
    pub fn checked(output: Output, status: i32) -> Self {
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{out}{err}");
        Self { out, err }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error}: {}", self.out))
    }

    #[track_caller]
    pub fn mentions(&self, parts: &[&str]) {
        for part in parts {
            assert!(self.err.contains(part), "{part:?} is not in: {}", self.err);
        }
    }
}

pub fn number(line: &Line, column: &str) -> f64 {
    line[column].parse().unwrap_or_else(|_| panic!("{column} in {line:?}"))
}

/// An XML element's name and attributes, and the text up to its first child.
#[derive(Debug)]
pub struct Element {
    pub name: String,
    pub attributes: Line,
    pub text: String,
}

/// The elements of a well-formed document, in order.
pub fn elements(document: &str) -> Vec<Element> {
    use quick_xml::escape::unescape;
    use quick_xml::events::Event;

    let mut reader = quick_xml::Reader::from_str(document);
    let mut found = Vec::new();
    loop {
        let (tag, has_text) = match reader.read_event().unwrap() {
            Event::Start(tag) => (tag, true),
            Event::Empty(tag) => (tag, false),
            Event::Eof => return found,
            _ => continue,
        };
        let rest = &document[reader.buffer_position() as usize..];
        let text = if has_text { &rest[..rest.find('<').unwrap()] } else { "" };
        let attributes = tag.attributes().map(Result::unwrap);
        found.push(Element {
            name: tag.name().as_ref().to_owned(),
            attributes: attributes
                .map(|pair| (pair.key.as_ref().to_owned(), unescape(&pair.value).unwrap().into_owned()))
                .collect(),
            text: unescape(text).unwrap().into_owned(),
        });
    }
}
