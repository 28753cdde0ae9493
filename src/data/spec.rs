//! What to read and how: plain data, enough to read the same files again.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use encoding_rs::Encoding;
use strum::VariantArray;

use super::error::DataError;
use super::memory::MemoryTable;
use super::names::{join_list, split_list};
use crate::advice::{Setting, message};
use crate::files::is_standard_input;
use crate::model::Ddof;

/// Gives each enum its variants' names in kebab case, to list, print and parse.
macro_rules! choices {
    ($($choice:item)+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[derive(strum::Display, strum::EnumString, strum::IntoStaticStr, VariantArray)]
        #[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "a variant has a comment where its name leaves something to say")]
        $choice
    )+};
}

choices! {
    /// The stretch of the calendar that makes one class.
    pub enum Period { Year, Quarter, Month }

    /// A change made to the values. Several apply in the order declared here.
    pub enum Transform {
        /// log(price / previous price).
        LogReturns,
        /// log(1 + count), weighted by how unevenly the term is spread over the documents.
        LogEntropy,
        /// log(1 + x).
        Log,
        /// The centred log-ratio of counts plus 1.
        Clr,
        /// Pulls in the values beyond 4 standard deviations, within each class.
        Clip,
        /// The normal scores of the ranks within each class, standardized.
        Nonparanormal,
        /// Variance 1 within each class.
        Standardize,
    }

    /// How the association of two variables is measured. All but Pearson's give a correlation matrix.
    #[derive(Default)]
    pub enum Correlation {
        /// The sample covariance.
        #[default]
        Pearson,
        /// 2 sin(πρ / 6) of Spearman's ρ.
        Spearman,
        /// sin(πτ / 2) of Kendall's τ-b.
        Kendall,
        /// Polychoric between ratings, and polyserial between a rating and a measurement.
        Polychoric,
    }

    /// What happens to a row with a missing value.
    #[derive(Default)]
    pub enum Missing {
        #[default]
        DropRows,
        /// Each covariance uses the rows that have both of its variables.
        Pairwise,
        Error,
    }

    /// Whether the classes may have different variables.
    #[derive(Default)]
    pub enum Variables {
        /// Every class must have them all.
        #[default]
        Same,
        /// Each class keeps those that it has and that vary in it.
        Union,
    }

    /// A flaw that stops the reading unless the user asks to drop what has it.
    pub enum Flaw {
        /// A variable that does not vary within some class.
        Constant,
        /// A variable with the name of an earlier one.
        Duplicates,
        /// An infinite value.
        Infinite,
        /// A class of one row.
        SmallClasses,
    }

    /// What stands for a reading such as `< LOD`.
    pub enum BelowDetection {
        Missing,
        /// Half the smallest positive value of its variable.
        Half,
    }

    /// What separates the cells of a text file.
    pub enum Delimiter { Tab, Semicolon, Pipe, Comma, Space }

    /// The mark before a number's fraction.
    pub enum Decimal { Point, Comma }

    /// The order of day, month and year in an all-numeric date.
    pub enum DateOrder {
        #[strum(serialize = "dmy")]
        DayMonthYear,
        #[strum(serialize = "mdy")]
        MonthDayYear,
        #[strum(serialize = "ymd")]
        YearMonthDay,
    }
}

impl Period {
    pub(crate) const ALL: &[Self] = Self::VARIANTS;
}

impl Missing {
    pub(crate) const ALL: &[Self] = Self::VARIANTS;
}

impl Variables {
    /// Whether a variable cannot be used, given whether it is constant in each class.
    pub(super) fn is_unusable(self, mut constant: impl Iterator<Item = bool>) -> bool {
        match self {
            Self::Same => constant.any(|constant| constant),
            Self::Union => constant.all(|constant| constant),
        }
    }
}

impl Transform {
    /// What the values must be, for a transform that suits one kind of data. Two such cannot be combined.
    fn input(self) -> Option<&'static str> {
        match self {
            Self::LogReturns => Some("prices"),
            Self::LogEntropy => Some("word counts"),
            Self::Log => Some("skewed amounts"),
            Self::Clr => Some("parts of a whole"),
            Self::Clip | Self::Nonparanormal | Self::Standardize => None,
        }
    }

    fn needs_rows(self) -> bool {
        match self {
            Self::LogReturns
            | Self::LogEntropy
            | Self::Log
            | Self::Clr
            | Self::Clip
            | Self::Nonparanormal => true,
            Self::Standardize => false,
        }
    }

    /// Whether it leaves every variance at 1.
    pub(super) fn standardizes(self) -> bool {
        match self {
            Self::Nonparanormal | Self::Standardize => true,
            Self::LogReturns | Self::LogEntropy | Self::Log | Self::Clr | Self::Clip => false,
        }
    }
}

/// Where the column names are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Header {
    /// Wherever they are detected.
    #[default]
    Auto,
    /// There are none.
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

/// The columns of a long table, which has a line per sample and variable. It is written as `NAMES,VALUES`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pivot {
    /// The column that names the variable.
    pub names: String,
    /// The column that holds its value.
    pub values: String,
}

impl fmt::Display for Pivot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&join_list(&[self.names.clone(), self.values.clone()]).unwrap_or_default())
    }
}

impl FromStr for Pivot {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let [names, values] =
            split_list(list).try_into().map_err(|_| "expected two columns, as NAME,VALUE")?;
        Ok(Self { names, values })
    }
}

/// Where the data comes from.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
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
#[non_exhaustive]
pub struct Dialect {
    /// What separates the cells.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark; the other one then separates thousands.
    pub decimal: Option<Decimal>,
    /// Of text that is not Unicode.
    pub encoding: Option<&'static Encoding>,
    /// Where the column names are.
    pub header: Header,
    /// The column that dates the rows.
    pub date_column: Option<String>,
    /// How to read a date such as 01/02/2003.
    pub date_order: Option<DateOrder>,
    /// The sheets of a workbook or arrays of an npz file to read; all of them when empty.
    pub sheets: Vec<String>,
    /// Where a file has tables under each other, the numbers or titles of those to read; the first when empty.
    pub tables: Vec<String>,
    /// Where a file has several quantities for each ticker or sample, the one to read.
    pub field: Option<String>,
    /// Reads a long table.
    pub pivot: Option<Pivot>,
    /// More spellings of a missing value. `COLUMNS=VALUE` holds for those columns only.
    pub na: Vec<String>,
    /// Answers in words, from the lowest up. Each counts one more than the last, unless written `WORD=NUMBER`.
    pub levels: Vec<String>,
    /// Without it, a reading below a detection limit is an error.
    pub below_detection: Option<BelowDetection>,
}

/// What to read and how to prepare it. Start from [`files`](Self::files) or [`demo`](Self::demo),
/// then assign fields or call [`set`](Self::set).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DataSpec {
    /// Where the data comes from.
    pub source: Source,
    /// The column that holds each row's class. Without it, each file or sheet is a class.
    pub group: Option<String>,
    /// Makes a class of each calendar period of the date column.
    pub period: Option<Period>,
    /// They apply in the order of [`Transform`], not of this list.
    pub transforms: Vec<Transform>,
    /// How the association of two variables is measured.
    pub correlation: Correlation,
    /// Columns to regress out within each class. `factor(NAME)` takes a column of numbers as categories.
    pub adjust: Vec<String>,
    /// The column that says which rows belong together, as the visits of one subject do.
    pub unit: Option<String>,
    /// Names, positions or `FIRST:LAST` ranges of the variables to keep; all of them when empty.
    pub columns: Vec<String>,
    /// Columns to leave out, written as for `columns`.
    pub exclude: Vec<String>,
    /// Keeps this many variables: those of largest variance, or the heaviest terms.
    pub top: Option<usize>,
    /// With log-entropy, the fewest documents that a term must occur in; 20 by default.
    pub min_documents: Option<usize>,
    /// Keeps the variables that are neither zero nor missing in at least this share of all rows.
    pub min_prevalence: Option<f64>,
    /// The flaws to drop instead of stopping at.
    pub drop: Vec<Flaw>,
    /// The files have a row per variable and a column per sample.
    pub transpose: bool,
    /// A table of sample names and their classes; `group` picks its column.
    pub sample_sheet: Option<PathBuf>,
    /// What happens to a row with a missing value.
    pub missing: Missing,
    /// Whether the classes may have different variables.
    pub variables: Variables,
    /// The files hold covariance matrices, not rows.
    pub covariance: bool,
    /// The number of rows behind each covariance matrix, or one number for all.
    pub samples: Vec<usize>,
    /// What the covariances' divisor falls short of the number of rows.
    pub ddof: Ddof,
    /// A table of variable names and their labels, such as sectors.
    pub annotate: Option<PathBuf>,
    /// The column of that table that holds the labels.
    pub annotate_column: Option<String>,
    /// The true precision matrices, laid out like `precision.csv`.
    pub truth: Option<PathBuf>,
    /// Overrides what is detected of the files' layout.
    pub dialect: Dialect,
    /// Tables that are read in place of the files of their names.
    pub(crate) stand_ins: Vec<MemoryTable>,
}

impl DataSpec {
    /// The built-in stocks, as clipped log returns by year.
    pub fn demo() -> Self {
        Self { source: Source::Demo, ..Self::default() }.with_demo_defaults()
    }

    /// The demo is always returns by period; other options refine that rather than replace it.
    ///
    /// Its prices are not adjusted for splits, so the returns are clipped. A list that names the returns is taken
    /// as complete: every saved session has one, and so keeps its data.
    pub(crate) fn with_demo_defaults(mut self) -> Self {
        if self.source == Source::Demo {
            self.period.get_or_insert(Period::Year);
            if !self.applies(Transform::LogReturns) {
                self.transforms.extend([Transform::LogReturns, Transform::Clip]);
                self.transforms = self.ordered_transforms().collect();
            }
        }
        self
    }

    /// These files, with every option at its default.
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

    /// Fails if no data could satisfy these options.
    pub fn check(&self) -> Result<(), DataError> {
        use Setting::*;
        let needs_rows = self.period.is_some()
            || self.sample_sheet.is_some()
            || self.transforms.iter().any(|transform| transform.needs_rows());
        let mut inputs =
            self.ordered_transforms().filter_map(|transform| Some((transform, transform.input()?)));
        let conflict = if self.source == Source::default() {
            message!("no data was named; give one or more files, - for standard input, or ", Demo)
        } else if self.standard_input_uses() > 1 {
            message!("standard input can be read only once; name files for the rest")
        } else if self.covariance && self.samples.is_empty() {
            message!(Covariance, " needs ", Samples, ", the number of rows behind each matrix")
        } else if !self.covariance && !self.samples.is_empty() {
            message!(Samples, " needs ", Covariance)
        } else if self.covariance && needs_rows {
            message!(
                Period,
                ", ",
                SampleSheet,
                " and all transforms but standardize need rows of data, not ",
                Covariance
            )
        } else if let Some(setting) = self.row_settings().next().filter(|_| self.covariance) {
            message!(setting, " needs rows of data, not ", Covariance)
        } else if self.min_prevalence.is_some_and(|share| !(0.0..=1.0).contains(&share)) {
            message!(MinPrevalence, " is a share of the rows, from 0 to 1")
        } else if self.period.is_some() && self.sample_sheet.is_some() {
            message!(Period, " and ", SampleSheet, " both set the classes; give one of them")
        } else if let Some(((first, its_input), (second, other_input))) = inputs.next().zip(inputs.next()) {
            message!("{first} is for {its_input} and {second} for {other_input}; give one of them")
        } else if self.min_documents.is_some() && !self.applies(self::Transform::LogEntropy) {
            message!(MinDocuments, " needs ", Transform.to(self::Transform::LogEntropy))
        } else if self.annotate_column.is_some() && self.annotate.is_none() && self.source != Source::Demo {
            message!(AnnotateColumn, " needs ", Annotate)
        } else if self.dialect.pivot.is_some() && self.transpose {
            message!(Setting::Pivot, " makes a row of each sample already; leave out ", Transpose)
        } else if self.top == Some(0) {
            message!(Top, " must be at least 1")
        } else {
            return Ok(());
        };
        Err(DataError::Settings(conflict))
    }

    /// The options in use that prepare or describe rows, other than the transforms.
    fn row_settings(&self) -> impl Iterator<Item = Setting> {
        let correlation = (self.correlation != Correlation::Pearson).then_some(Setting::Correlation);
        let prevalence = self.min_prevalence.map(|_| Setting::MinPrevalence);
        self.carried_columns().map(|(setting, _)| setting).chain(correlation).chain(prevalence)
    }

    /// The columns that go along with the rows and are no variables: the covariates, then the unit.
    pub(super) fn carried_columns(&self) -> impl Iterator<Item = (Setting, &str)> {
        let covariates = self.adjust.iter().map(|name| (Setting::Adjust, factor_name(name).unwrap_or(name)));
        covariates.chain(self.unit.as_deref().map(|name| (Setting::Unit, name)))
    }

    fn standard_input_uses(&self) -> usize {
        self.named_paths().filter(|path| is_standard_input(path)).count()
    }

    /// The transforms in the order in which they apply, each once.
    pub(super) fn ordered_transforms(&self) -> impl Iterator<Item = Transform> {
        Transform::VARIANTS.iter().copied().filter(|&transform| self.applies(transform))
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

/// The column that `factor(NAME)` names.
pub(super) fn factor_name(covariate: &str) -> Option<&str> {
    covariate.strip_prefix("factor(")?.strip_suffix(')')
}
