//! Tests of the whole path from files to a dataset. Most compare a file as someone might save it with a clean one.

mod adjusted;
mod answers;
mod binary;
mod checks;
mod classes;
mod companions;
mod correlations;
mod counts;
mod dated;
mod drawn;
mod formats;
mod fuzz;
mod layouts;
mod matrices;
mod memory;
mod refusals;
mod text;
mod transforms;

use std::fs;
use std::path::PathBuf;

use itertools::Itertools;
use ndarray::Array2;
use proptest::test_runner::{Config, RngSeed};
use tempfile::TempDir;

use super::{DataError, DataSpec, Dataset, LoadProgress, load};
use crate::advice::Explain;
use crate::flags::AsFlags;
use crate::model::Covariances;

const CLEAN: &str = "\
group,größe,beta,gamma
ill,1234.5,-0.25,3
ill,1301.25,0.5,7
well,987.125,1.75,2
ill,1100,-1.5,4
well,1020.5,0.125,9
well,2045.75,2.5,5
ill,1500.5,0.75,1
";

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

/// A temporary folder of input files.
struct Files(TempDir);

impl Files {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Takes a command line in which the files go by their names.
    fn try_load(&self, line: &str) -> Result<Dataset, DataError> {
        let resolve = |word: String| {
            if self.path(&word).is_file() { self.path(&word).display().to_string() } else { word }
        };
        let words = shlex::split(line).unwrap().into_iter().map(resolve).collect_vec();
        load(&DataSpec::from_arguments(&words).unwrap(), &LoadProgress::default())
    }

    #[track_caller]
    fn load(&self, line: &str) -> Dataset {
        match self.try_load(line) {
            Ok(dataset) => dataset,
            Err(error) => panic!("{line}: {error}"),
        }
    }

    #[track_caller]
    fn assert_refused(&self, line: &str, phrases: &[&str]) {
        let message = self.try_load(line).map(|dataset| dataset.notes).unwrap_err();
        let message = worded(&message);
        for phrase in phrases {
            assert!(message.contains(phrase), "{phrase:?} is not in: {message}");
        }
    }
}

#[track_caller]
fn read(content: impl AsRef<[u8]>, flags: &str) -> Dataset {
    Files::new().with("data.csv", content).load(&format!("data.csv {flags}"))
}

#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, flags: &str, phrases: &[&str]) {
    Files::new().with("data.csv", content).assert_refused(&format!("data.csv {flags}"), phrases);
}

/// As the command line says it.
fn worded(said: &impl Explain) -> String {
    said.message().worded(&AsFlags)
}

fn clean() -> Dataset {
    read(CLEAN, "--group group")
}

fn cells(text: &str) -> Vec<Vec<&str>> {
    text.lines().map(|line| line.split(',').collect()).collect()
}

/// The text with each line rewritten from its number, counted from 0, and its cells.
fn rewrite(text: &str, line: impl Fn(usize, Vec<&str>) -> String) -> String {
    cells(text).into_iter().enumerate().map(|(number, cells)| line(number, cells) + "\n").collect()
}

/// The header and rows of one class of the clean file, without the group column.
fn class_file(class: &str) -> String {
    let lines = CLEAN.lines().map(|line| line.split_once(',').unwrap());
    lines
        .filter(|&(label, _)| label == "group" || label == class)
        .map(|(_, rest)| format!("{rest}\n"))
        .collect()
}

fn matrix(covariances: &Covariances, class: usize) -> Array2<f64> {
    covariances.submatrix(class, &(0..covariances.variables().len()).collect_vec())
}

/// The same rows per class and, to the last bit, the same covariances.
#[track_caller]
fn assert_same_numbers(found: &Dataset, expected: &Dataset) {
    assert_eq!(found.covariances.samples(), expected.covariances.samples(), "{:#?}", found.notes);
    for class in 0..expected.covariances.classes().len() {
        assert_eq!(
            matrix(&found.covariances, class),
            matrix(&expected.covariances, class),
            "{:#?}",
            found.notes
        );
    }
}

#[track_caller]
fn assert_same(found: &Dataset, expected: &Dataset) {
    assert_eq!(found.covariances.variables(), expected.covariances.variables(), "{:#?}", found.notes);
    assert_eq!(found.covariances.classes(), expected.covariances.classes(), "{:#?}", found.notes);
    assert_same_numbers(found, expected);
}

#[track_caller]
fn assert_close(found: &Array2<f64>, expected: &Array2<f64>, tolerance: f64) {
    assert_eq!(found.dim(), expected.dim());
    let close = found
        .iter()
        .zip(expected)
        .all(|(found, expected)| (found - expected).abs() <= tolerance * (1.0 + expected.abs()));
    assert!(close, "{found}\nis not\n{expected}");
}

#[track_caller]
fn assert_noted(dataset: &Dataset, phrase: &str) {
    assert!(
        dataset.notes.iter().any(|note| worded(note).contains(phrase)),
        "{phrase:?} is not in {:#?}",
        dataset.notes
    );
}

/// A fixture of a few rows draws that warning, and should draw no other.
#[track_caller]
fn assert_only_too_small(dataset: &Dataset) {
    let found = drawn::warnings(dataset);
    assert!(found.len() == 1 && found[0].starts_with("too few rows"), "{found:#?}");
}

/// The textbook sample covariance, dividing by n − 1.
fn covariance_of(rows: &Array2<f64>) -> Array2<f64> {
    let count = rows.nrows() as f64;
    let centred = |column| rows.column(column).mapv(|value| value - rows.column(column).sum() / count);
    Array2::from_shape_fn((rows.ncols(), rows.ncols()), |(i, j)| {
        (centred(i) * centred(j)).sum() / (count - 1.0)
    })
}
