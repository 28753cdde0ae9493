//! What to read and how: plain data, enough to read the same files again.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::Encoding;

use crate::files::is_standard_input;
use crate::model::Ddof;

/// Declares an enum whose variants are the words that one flag accepts.
macro_rules! flag_values {
    ($(#[$meta:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
        pub enum $name {
            $($(#[$note])* #[value(name = $word)] $variant,)+
        }

        impl $name {
            /// The flag's spelling.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl FromStr for $name {
            type Err = String;

            fn from_str(word: &str) -> Result<Self, String> {
                clap::ValueEnum::from_str(word, true)
                    .map_err(|_| format!("{word:?} is not one of {}", [$($word),+].join(", ")))
            }
        }
    };
}

flag_values! {
    /// The stretch of the calendar that makes one class.
    Period {
        Year = "year",
        Quarter = "quarter",
        Month = "month",
    }
}

flag_values! {
    /// A change made to the values. Several apply in the order declared here.
    Transform {
        LogReturns = "log-returns",
        LogEntropy = "log-entropy",
        Nonparanormal = "nonparanormal",
        Standardize = "standardize",
    }
}

flag_values! {
    /// What happens to a row with a missing value.
    #[derive(Default)]
    Missing {
        #[default]
        DropRows = "drop-rows",
        Pairwise = "pairwise",
        Error = "error",
    }
}

flag_values! {
    /// A flaw that stops the reading unless the user asks to drop what has it.
    Flaw {
        Constant = "constant",
        Duplicates = "duplicates",
        Infinite = "infinite",
        SmallClasses = "small-classes",
    }
}

flag_values! {
    /// What separates the cells of a text file.
    Delimiter {
        Tab = "tab",
        Semicolon = "semicolon",
        Pipe = "pipe",
        Comma = "comma",
        Space = "space",
    }
}

flag_values! {
    /// The mark before a number's fraction.
    Decimal {
        Point = "point",
        Comma = "comma",
    }
}

flag_values! {
    /// The order of day, month and year in an all-numeric date.
    DateOrder {
        DayMonthYear = "dmy",
        MonthDayYear = "mdy",
        YearMonthDay = "ymd",
    }
}

impl Period {
    pub const ALL: [Self; 3] = [Self::Year, Self::Quarter, Self::Month];
}

impl Transform {
    pub const ALL: [Self; 4] = [Self::LogReturns, Self::LogEntropy, Self::Nonparanormal, Self::Standardize];
}

impl Missing {
    pub const ALL: [Self; 3] = [Self::DropRows, Self::Pairwise, Self::Error];
}

/// Where the column names are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Header {
    #[default]
    Auto,
    None,
    /// On this line of the file, counted from 1.
    Line(usize),
}

impl fmt::Display for Header {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => formatter.write_str("auto"),
            Self::None => formatter.write_str("none"),
            Self::Line(line) => write!(formatter, "{line}"),
        }
    }
}

impl FromStr for Header {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        match (word, word.parse()) {
            ("auto", _) => Ok(Self::Auto),
            ("none", _) => Ok(Self::None),
            (_, Ok(line @ 1..)) => Ok(Self::Line(line)),
            _ => Err("expected auto, none or a line number from 1".into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// The stock prices built into the program.
    Demo,
    /// `-` is standard input.
    Files(Vec<PathBuf>),
}

impl Default for Source {
    fn default() -> Self {
        Self::Files(Vec::new())
    }
}

/// Settings for files that could be read in two ways. Whatever is unset is detected.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dialect {
    pub delimiter: Option<Delimiter>,
    pub decimal: Option<Decimal>,
    /// Of text that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    pub header: Header,
    pub date_column: Option<String>,
    pub date_order: Option<DateOrder>,
    /// The sheets of a workbook or arrays of an npz file to read; all of them when empty.
    pub sheets: Vec<String>,
}

/// One field per data flag.
#[derive(Clone, Debug, PartialEq)]
pub struct DataSpec {
    pub source: Source,
    pub group: Option<String>,
    pub period: Option<Period>,
    pub transforms: Vec<Transform>,
    /// Names, positions or `FIRST:LAST` ranges of the variables to keep; all of them when empty.
    pub columns: Vec<String>,
    pub exclude: Vec<String>,
    pub top: Option<usize>,
    pub min_documents: Option<usize>,
    pub drop: Vec<Flaw>,
    pub transpose: bool,
    pub sample_sheet: Option<PathBuf>,
    pub missing: Missing,
    /// The files hold covariance matrices, computed from `samples` rows each.
    pub covariance: bool,
    pub samples: Vec<usize>,
    pub ddof: Ddof,
    pub annotate: Option<PathBuf>,
    pub annotate_column: Option<String>,
    pub truth: Option<PathBuf>,
    pub dialect: Dialect,
}

impl Default for DataSpec {
    fn default() -> Self {
        Self {
            source: Source::default(),
            group: None,
            period: None,
            transforms: Vec::new(),
            columns: Vec::new(),
            exclude: Vec::new(),
            top: None,
            min_documents: None,
            drop: Vec::new(),
            transpose: false,
            sample_sheet: None,
            missing: Missing::default(),
            covariance: false,
            samples: Vec::new(),
            ddof: Ddof::One,
            annotate: None,
            annotate_column: None,
            truth: None,
            dialect: Dialect::default(),
        }
    }
}

impl DataSpec {
    /// The built-in stocks, as log returns by year.
    pub fn demo() -> Self {
        Self {
            source: Source::Demo,
            period: Some(Period::Year),
            transforms: vec![Transform::LogReturns],
            ..Self::default()
        }
    }

    /// These files, with every flag at its default.
    pub fn files(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { source: Source::Files(paths.into_iter().map(Into::into).collect()), ..Self::default() }
    }

    /// Whether some of the input comes from standard input, and so cannot be read again.
    pub fn reads_standard_input(&self) -> bool {
        self.standard_input_uses() > 0
    }

    /// Every file that is read: the data first, then the sample sheet, annotation and truth.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.named_paths().filter(|path| !is_standard_input(path)).cloned().collect()
    }

    /// The same spec with each of [`paths`](Self::paths) replaced, in that order.
    pub fn map_paths(&self, mut replace: impl FnMut(&Path) -> PathBuf) -> Self {
        let mut spec = self.clone();
        let data = match &mut spec.source {
            Source::Demo => &mut [][..],
            Source::Files(paths) => paths,
        };
        let others = [&mut spec.sample_sheet, &mut spec.annotate, &mut spec.truth];
        for path in data.iter_mut().chain(others.into_iter().flatten()) {
            if !is_standard_input(path) {
                *path = replace(path);
            }
        }
        spec
    }

    /// Why no data could satisfy these flags, if that is so.
    pub fn conflict(&self) -> Option<&'static str> {
        let needs_rows = self.period.is_some()
            || self.sample_sheet.is_some()
            || self.transforms.iter().any(|&transform| transform != Transform::Standardize);
        let conflicts = [
            (
                self.source == Source::default(),
                "no data was named; give one or more files, - for standard input, or --demo",
            ),
            (self.standard_input_uses() > 1, "standard input can be read only once; name files for the rest"),
            (
                self.covariance && self.samples.is_empty(),
                "--covariance needs --samples, the number of rows behind each matrix",
            ),
            (
                self.covariance && needs_rows,
                "--period, --sample-sheet and all transforms but standardize need rows of data, not --covariance",
            ),
            (
                self.period.is_some() && self.sample_sheet.is_some(),
                "--period and --sample-sheet both set the classes; give one of them",
            ),
            (
                self.applies(Transform::LogReturns) && self.applies(Transform::LogEntropy),
                "log-returns is for prices and log-entropy for word counts; give one of them",
            ),
            (
                self.min_documents.is_some() && !self.applies(Transform::LogEntropy),
                "--min-documents needs --transform log-entropy",
            ),
            (
                self.annotate_column.is_some() && self.annotate.is_none() && self.source != Source::Demo,
                "--annotate-column needs --annotate",
            ),
            (self.top == Some(0), "--top must be at least 1"),
        ];
        conflicts.into_iter().find_map(|(applies, problem)| applies.then_some(problem))
    }

    fn standard_input_uses(&self) -> usize {
        self.named_paths().filter(|path| is_standard_input(path)).count()
    }

    pub(super) fn applies(&self, transform: Transform) -> bool {
        self.transforms.contains(&transform)
    }

    pub(super) fn drops(&self, flaw: Flaw) -> bool {
        self.drop.contains(&flaw)
    }

    fn named_paths(&self) -> impl Iterator<Item = &PathBuf> {
        let data = match &self.source {
            Source::Demo => &[][..],
            Source::Files(paths) => paths,
        };
        data.iter().chain([&self.sample_sheet, &self.annotate, &self.truth].into_iter().flatten())
    }
}
