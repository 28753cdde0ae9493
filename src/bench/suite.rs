//! The RON description of a benchmark.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use itertools::Itertools;
use ron::extensions::Extensions;
use serde::{Deserialize, Deserializer, de};

use super::Contender;
use crate::advice::Explain;
use crate::data::DataSpec;
use crate::files::is_ron_file;
use crate::flags::{AsFlags, PenaltyFlags};
use crate::simulate::Design;

/// A suite in the program.
pub struct BuiltIn {
    pub name: &'static str,
    text: &'static str,
}

/// The first is the default.
pub const BUILT_IN: [BuiltIn; 4] = [
    BuiltIn { name: "quick", text: include_str!("../../assets/suites/quick.ron") },
    BuiltIn { name: "networks", text: include_str!("../../assets/suites/networks.ron") },
    BuiltIn { name: "blocks", text: include_str!("../../assets/suites/blocks.ron") },
    BuiltIn { name: "stocks", text: include_str!("../../assets/suites/stocks.ron") },
];

#[derive(Debug, thiserror::Error)]
pub enum SuiteError {
    #[error("cannot read the suite {}: {cause}", path.display())]
    Read { path: PathBuf, cause: io::Error },
    #[error("{}: {cause}\n`cmggm bench quick --show` prints a suite to start from", path.display())]
    Invalid { path: PathBuf, cause: String },
}

impl crate::advice::Explain for SuiteError {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
pub enum Screening {
    #[default]
    On,
    Off,
    Both,
}

impl Screening {
    pub fn choices(self) -> &'static [bool] {
        match self {
            Self::On => &[true],
            Self::Off => &[false],
            Self::Both => &[false, true],
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Suite {
    pub title: String,
    pub solvers: Vec<Contender>,
    pub screening: Screening,
    pub tolerance: f64,
    /// For each run.
    #[serde(deserialize_with = "seconds")]
    pub time_limit: Duration,
    /// A run that finishes is made this many times, and the fastest counts.
    pub repeats: usize,
    pub problems: Vec<Case>,
}

impl Default for Suite {
    fn default() -> Self {
        Self {
            title: "Benchmark".to_owned(),
            solvers: Contender::ALL.to_vec(),
            screening: Screening::default(),
            tolerance: 1e-6,
            time_limit: Duration::from_secs(60),
            repeats: 1,
            problems: Vec::new(),
        }
    }
}

impl Suite {
    /// Gives every problem all pairings of these penalties. An empty list keeps the problems' own.
    pub fn set_penalties(&mut self, mu1: &[f64], mu2: &[f64]) {
        let given_or = |given: &[f64], own: Option<f64>| match given {
            [] => vec![own],
            values => values.iter().copied().map(Some).collect(),
        };
        for case in &mut self.problems {
            case.penalties = (case.penalties.iter())
                .flat_map(|own| given_or(mu1, own.mu1).into_iter().cartesian_product(given_or(mu2, own.mu2)))
                .unique_by(|(mu1, mu2)| (mu1.map(f64::to_bits), mu2.map(f64::to_bits)))
                .map(|(mu1, mu2)| PenaltyFlags { mu1, mu2, latent: None })
                .collect();
        }
    }
}

/// One data set, and the penalties to solve it at.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Case {
    /// By default the network's name, or the data's title.
    pub name: Option<String>,
    pub data: Data,
    #[serde(default = "Case::suggested_penalties", deserialize_with = "penalty_pairs")]
    pub penalties: Vec<PenaltyFlags>,
}

impl Case {
    pub fn of(spec: DataSpec) -> Self {
        Self { name: None, data: Data::Read(Box::new(spec)), penalties: Self::suggested_penalties() }
    }

    fn suggested_penalties() -> Vec<PenaltyFlags> {
        vec![PenaltyFlags::default()]
    }
}

#[derive(Clone, Debug, Deserialize)]
pub enum Data {
    Simulated(Design),
    /// Written as the files and data flags of a command line.
    #[serde(deserialize_with = "data_flags")]
    Read(Box<DataSpec>),
}

/// A suite before it is parsed.
pub struct SuiteText {
    path: PathBuf,
    pub text: Cow<'static, str>,
}

impl SuiteText {
    /// A built-in suite's name, or a `.ron` file. Anything else is `None`.
    pub fn find(word: &Path) -> Result<Option<Self>, SuiteError> {
        let path = word.to_owned();
        let text = match BUILT_IN.iter().find(|suite| word.as_os_str() == suite.name) {
            Some(suite) => suite.text.into(),
            None if is_ron_file(word) => {
                let bytes = fs::read(word).map_err(|cause| SuiteError::Read { path: path.clone(), cause })?;
                decode(&bytes).map_err(|cause| SuiteError::Invalid { path: path.clone(), cause })?.into()
            }
            None => return Ok(None),
        };
        Ok(Some(Self { path, text }))
    }

    /// Paths in the suite are taken from the folder of its file.
    pub fn parse(&self) -> Result<Suite, SuiteError> {
        let invalid = |cause| SuiteError::Invalid { path: self.path.clone(), cause };
        let mut suite: Suite = ron::Options::default()
            .with_default_extension(Extensions::IMPLICIT_SOME | Extensions::UNWRAP_VARIANT_NEWTYPES)
            .from_str(&self.text)
            .map_err(|error| {
                let place = error.span.end;
                invalid(format!("line {}, column {}: {}", place.line, place.col, error.code))
            })?;
        suite.check().map_err(invalid)?;
        let folder = self.path.parent().unwrap_or(Path::new(""));
        for case in &mut suite.problems {
            if let Data::Read(spec) = &mut case.data {
                **spec = spec.map_paths(|path| folder.join(path));
            }
        }
        Ok(suite)
    }
}

impl Suite {
    fn check(&self) -> Result<(), String> {
        if self.problems.is_empty() || self.solvers.is_empty() || self.repeats == 0 {
            return Err("a suite needs at least one problem, one solver and one repeat".to_owned());
        }
        if !(self.tolerance > 0.0 && self.tolerance < 1.0) {
            return Err("the tolerance must be above 0 and below 1".to_owned());
        }
        for (number, case) in (1..).zip(&self.problems) {
            if let Data::Simulated(design) = &case.data {
                design.validate().map_err(|error| format!("problem {number}: {error}"))?;
            }
        }
        Ok(())
    }
}

/// UTF-8, or what a byte-order mark says.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let (text, _, malformed) = encoding_rs::UTF_8.decode(bytes);
    match text.lines().position(|line| malformed && line.contains(char::REPLACEMENT_CHARACTER)) {
        Some(index) => Err(format!("line {}: this is not UTF-8 text; save the file as UTF-8", index + 1)),
        None => Ok(text.into_owned()),
    }
}

fn seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Duration, D::Error> {
    (Duration::try_from_secs_f64(f64::deserialize(deserializer)?).ok())
        .filter(|limit| !limit.is_zero())
        .ok_or_else(|| de::Error::custom("the time limit must be a positive number of seconds"))
}

fn penalty_pairs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<PenaltyFlags>, D::Error> {
    let pairs = Vec::<(f64, f64)>::deserialize(deserializer)?;
    let allowed = |value: f64| value.is_finite() && value >= 0.0;
    if pairs.is_empty() || !pairs.iter().all(|&(mu1, mu2)| allowed(mu1) && allowed(mu2)) {
        return Err(de::Error::custom("penalties are one or more pairs (mu1, mu2) of numbers from 0 up"));
    }
    let flags = |(mu1, mu2)| PenaltyFlags { mu1: Some(mu1), mu2: Some(mu2), latent: None };
    Ok(pairs.into_iter().map(flags).collect())
}

fn data_flags<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Box<DataSpec>, D::Error> {
    let words = shlex::split(&String::deserialize(deserializer)?)
        .ok_or_else(|| de::Error::custom("a quote in the data flags is never closed"))?;
    DataSpec::from_arguments(&words)
        .map(Box::new)
        .map_err(|error| de::Error::custom(error.message().worded(&AsFlags)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &'static str) -> Result<Suite, SuiteError> {
        let path = PathBuf::from("work/mine.ron");
        SuiteText { path, text: text.into() }.parse()
    }

    #[test]
    fn built_in_suites_are_valid() {
        for BuiltIn { name, .. } in BUILT_IN {
            let suite = SuiteText::find(Path::new(name)).unwrap().unwrap().parse().unwrap();
            assert_ne!(suite.title, Suite::default().title);
        }
    }

    #[test]
    fn data_is_found_beside_the_suite() {
        let suite = parse(r#"(problems: [(data: Read("'a b.csv' --annotate /labels.csv"))])"#).unwrap();
        let Data::Read(spec) = &suite.problems[0].data else {
            panic!("expected a file");
        };
        assert_eq!(spec.paths(), [Path::new("work/a b.csv"), Path::new("/labels.csv")]);
    }

    #[test]
    fn mistakes_name_the_file_and_the_cause() {
        for (text, cause) in [
            ("()", "at least one problem"),
            ("(\nsolver: [])", "line 2,"),
            (r#"(solvers: ["accel-paper"])"#, "ssnpal-paper"),
            ("(time_limit: -1)", "positive number of seconds"),
            ("(tolerance: NaN, problems: [(data: Simulated())])", "tolerance"),
            ("(problems: [(data: Simulated(blocks: 0))])", "problem 1"),
            ("(problems: [(data: Simulated(size: 3))])", "size"),
            ("(problems: [(data: Simulated(), penalties: [(-1, 0)])])", "from 0 up"),
            (r#"(problems: [(data: Read("a.csv --grop x"))])"#, "--grop"),
            (r#"(problems: [(data: Read("'a.csv"))])"#, "never closed"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(message.contains("mine.ron") && message.contains(cause), "{message}");
        }
    }
}
