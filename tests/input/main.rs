//! Reading data through the real program. The many file forms are tested beside the reader, in src/data.

use std::fs;
use std::io::Read;
use std::process::{Command, Output};

use flate2::Compression;
use flate2::read::GzEncoder;
use tempfile::TempDir;

const CLEAN: &str = "\
arm,x,y,z
a,1.5,2.25,0.5
b,0.25,1.5,2
a,3,4.75,1.25
b,2.5,0.5,3.5
a,2.25,2.5,2
b,1,2,1.75
a,0.5,1,0.25
b,4,3.25,4.5
";

struct Run {
    output: Output,
    /// The text of precision.csv, if it was written.
    precision: Option<String>,
}

impl Run {
    fn messages(&self) -> String {
        String::from_utf8_lossy(&self.output.stderr).into_owned()
    }
}

/// Fits `content`, which is both the file `data.csv` and standard input.
fn fit(content: impl AsRef<[u8]>, arguments: &str) -> Run {
    let folder = TempDir::new().unwrap();
    let data = folder.path().join("data.csv");
    fs::write(&data, content).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_cmggm"))
        .current_dir(folder.path())
        .env("CMGGM_STATE_DIR", folder.path())
        .args("fit --mu1 0.1 --mu2 0.05 --threads 1 --json --out out".split(' '))
        .args(arguments.split(' '))
        .stdin(fs::File::open(data).unwrap())
        .output()
        .unwrap();
    Run { output, precision: fs::read_to_string(folder.path().join("out/precision.csv")).ok() }
}

fn clean_precision() -> Option<String> {
    Some(fit(CLEAN, "data.csv --group arm").precision.expect("the clean file fits"))
}

#[test]
fn standard_input_gives_the_files_estimate_gzipped_or_not() {
    let mut packed = Vec::new();
    GzEncoder::new(CLEAN.as_bytes(), Compression::fast()).read_to_end(&mut packed).unwrap();
    for content in [CLEAN.as_bytes(), &packed] {
        assert_eq!(fit(content, "- --group arm").precision, clean_precision());
    }
}

#[test]
fn a_spreadsheet_export_gives_the_same_estimate_and_says_what_it_set_aside() {
    let table = CLEAN.replace(',', ";").replace('.', ",").replace('\n', ";;\r\n");
    let run = fit(format!("\u{feff}Trial 7;;;;;\r\n{table}a;#N/A;1;2;;\r\n"), "data.csv --group ARM");
    assert_eq!(run.precision, clean_precision());
    for phrase in ["semicolon-separated", "decimal commas", "set aside line 1", "dropped 1 of 9 rows"] {
        assert!(run.messages().contains(phrase), "{}", run.messages());
    }
    serde_json::from_slice::<serde_json::Value>(&run.output.stdout).expect("notes stay off standard output");
}

#[test]
fn bad_data_exits_with_1_and_writes_nothing() {
    let faults = [
        (CLEAN.replace("4.75", "4.7S"), "data.csv, line 4, column \"y\": \"4.7S\" is not a number"),
        (format!("{CLEAN}c,1,2,3\n"), "class \"c\" has only one row"),
        (format!("{CLEAN}c,1,2,3\nc,2,2,4\n"), "class \"c\": variable \"y\" is constant"),
    ];
    for (content, message) in faults {
        let run = fit(content, "data.csv --group arm");
        assert_eq!((run.output.status.code(), &run.precision), (Some(1), &None));
        assert!(run.messages().contains(message), "{}", run.messages());
    }
}

#[test]
fn an_exported_estimate_reads_back_as_a_truth() {
    let folder = TempDir::new().unwrap();
    let content = CLEAN.replace("x,y,z", "=x,\"y, 2\",NA");
    let truth = folder.path().join("truth.csv");
    fs::write(&truth, fit(&content, "data.csv --group arm").precision.unwrap()).unwrap();
    let run = fit(&content, &format!("data.csv --group arm --truth {}", truth.display()));
    let summary: serde_json::Value = serde_json::from_slice(&run.output.stdout).unwrap();
    assert_eq!(summary["recovery"]["frobenius"], 0.0, "{summary}");
}
