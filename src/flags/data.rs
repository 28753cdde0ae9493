//! The flags that say which data to read and how, shared by every command and the workbench.

use std::path::PathBuf;

use clap::Args;
use clap::builder::{RangedU64ValueParser, TypedValueParser};
use encoding_rs::Encoding;
use strum::VariantArray;

use super::choice;
use crate::data::{
    BelowDetection, Correlation, DataSpec, DateOrder, Decimal, Delimiter, Dialect, Flaw, Header, Missing,
    Period, Pivot, Source, Transform, Variables, parse_encoding, parse_share, split_list,
};
use crate::model::Ddof;

const DATA: &str = "Data";
const DIALECT: &str = "Reading a file that is ambiguous (detected otherwise)";

#[derive(Args, Clone, Debug, Default, PartialEq)]
pub struct DataFlags {
    /// CSV, TSV or space-separated text, a workbook, SPSS, Stata, Parquet, Matrix Market or NumPy; - is standard input
    #[arg(value_name = "DATA")]
    pub files: Vec<PathBuf>,

    /// Use the built-in data: 100 S&P 500 stocks, as log returns by year
    #[arg(long, conflicts_with = "files", help_heading = DATA)]
    pub demo: bool,

    /// The column that holds each row's class [default: a class per file or sheet]
    #[arg(long, value_name = "COLUMN", help_heading = DATA)]
    group: Option<String>,

    /// Make a class of each calendar period of the date column
    #[arg(long, value_parser = named::<Period>(), ignore_case = true, help_heading = DATA)]
    period: Option<Period>,

    /// Transform the values; several apply in the order of this list
    #[arg(long, value_name = "NAME,…", value_delimiter = ',', value_parser = named::<Transform>(), ignore_case = true, help_heading = DATA)]
    transform: Vec<Transform>,

    /// How association is measured; ranks and ratings are mapped to the Gaussian scale [default: pearson]
    #[arg(long, value_name = "KIND", value_parser = named::<Correlation>(), ignore_case = true, help_heading = DATA)]
    correlation: Option<Correlation>,

    /// Regress these columns out within each class; factor(COLUMN) takes numbers as categories
    #[arg(long, value_name = "COLUMN,…", help_heading = DATA)]
    adjust: Vec<String>,

    /// The column that says which rows belong together, such as the visits of one subject
    #[arg(long, value_name = "COLUMN", help_heading = DATA)]
    unit: Option<String>,

    /// Keep only these variables: names, positions from 1, or ranges FIRST:LAST
    #[arg(long, value_name = "COLUMN,…", help_heading = DATA)]
    columns: Vec<String>,

    /// Leave out these columns, written as for --columns
    #[arg(long, value_name = "COLUMN,…", help_heading = DATA)]
    exclude: Vec<String>,

    /// Keep the N variables of largest variance, or with log-entropy the N heaviest terms
    #[arg(long, value_name = "N", value_parser = at_least(1), help_heading = DATA)]
    top: Option<usize>,

    /// With log-entropy, keep only terms that occur in N documents or more [default: 20]
    #[arg(long, value_name = "N", help_heading = DATA)]
    min_documents: Option<usize>,

    /// Keep the variables that are neither zero nor missing in at least this share of the rows, such as 0.2
    #[arg(long, value_name = "SHARE", value_parser = parse_share, help_heading = DATA)]
    min_prevalence: Option<f64>,

    /// Drop constant variables, repeats of a name, infinite values or one-row classes instead of stopping
    #[arg(long, value_name = "FLAW,…", value_delimiter = ',', value_parser = named::<Flaw>(), ignore_case = true, help_heading = DATA)]
    drop: Vec<Flaw>,

    /// What to do about missing values [default: drop-rows]
    #[arg(long, value_name = "RULE", value_parser = named::<Missing>(), ignore_case = true, help_heading = DATA)]
    missing: Option<Missing>,

    /// With union, each class keeps the variables that it has, and a pair is penalised across the classes that
    /// have both [default: same]
    #[arg(long, value_name = "RULE", value_parser = named::<Variables>(), ignore_case = true, help_heading = DATA)]
    variables: Option<Variables>,

    /// The file has a row per variable and a column per sample
    #[arg(long, help_heading = DATA)]
    transpose: bool,

    /// Read a long table: the column that names the variable, and the one with its value
    #[arg(long, value_name = "NAME,VALUE", help_heading = DATA)]
    pivot: Option<Pivot>,

    /// More spellings of a missing value; COLUMN=VALUE holds for that column or range only
    #[arg(long, value_name = "VALUE,…", allow_hyphen_values = true, help_heading = DATA)]
    na: Vec<String>,

    /// Number answers in words in this order, or as WORD=NUMBER says
    #[arg(long, value_name = "WORD,…", allow_hyphen_values = true, help_heading = DATA)]
    levels: Vec<String>,

    /// Take a reading such as "< LOD" as missing, or as half its variable's smallest value
    #[arg(long, value_name = "RULE", value_parser = named::<BelowDetection>(), ignore_case = true, help_heading = DATA)]
    below_detection: Option<BelowDetection>,

    /// A table of sample names and their classes; --group picks its column
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    sample_sheet: Option<PathBuf>,

    /// The files hold covariance matrices, not rows of data
    #[arg(long, requires = "samples", help_heading = DATA)]
    covariance: bool,

    /// The number of rows behind each covariance matrix, or one number for all
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = at_least(2), requires = "covariance", help_heading = DATA)]
    samples: Vec<usize>,

    /// Divide covariances by n minus this [default: 1]
    #[arg(long, value_parser = ddof(), help_heading = DATA)]
    ddof: Option<Ddof>,

    /// A table of variable names and their labels, such as sectors or pathways
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    annotate: Option<PathBuf>,

    /// The column of the annotation file that holds the labels [default: the first with repeats]
    #[arg(long, value_name = "COLUMN", help_heading = DATA)]
    annotate_column: Option<String>,

    /// The true precision matrices, laid out like precision.csv, to score estimates against
    #[arg(long, value_name = "FILE", help_heading = DATA)]
    truth: Option<PathBuf>,

    /// What separates the cells
    #[arg(long, value_parser = named::<Delimiter>(), ignore_case = true, help_heading = DIALECT)]
    delimiter: Option<Delimiter>,

    /// The decimal mark; the other one then separates thousands
    #[arg(long, value_name = "MARK", value_parser = named::<Decimal>(), ignore_case = true, help_heading = DIALECT)]
    decimal: Option<Decimal>,

    /// The encoding of text that is not Unicode, such as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", value_parser = parse_encoding, help_heading = DIALECT)]
    encoding: Option<&'static Encoding>,

    /// The number of the line with the column names, or none
    #[arg(long, value_name = "LINE", help_heading = DIALECT)]
    header: Option<Header>,

    /// The column that dates the rows
    #[arg(long, value_name = "COLUMN", help_heading = DIALECT)]
    date_column: Option<String>,

    /// How to read a date such as 01/02/2003
    #[arg(long, value_name = "ORDER", value_parser = named::<DateOrder>(), ignore_case = true, help_heading = DIALECT)]
    date_order: Option<DateOrder>,

    /// Read only these sheets of a workbook, or arrays of an npz file
    #[arg(long, alias = "sheet", value_name = "NAME,…", help_heading = DIALECT)]
    sheets: Vec<String>,

    /// Of several tables under each other, read these, by number or title [default: the first]
    #[arg(long, value_name = "TABLE,…", help_heading = DIALECT)]
    table: Vec<String>,

    /// Of several quantities per ticker or sample, read this one, such as Volume or iBAQ
    #[arg(long, value_name = "NAME", help_heading = DIALECT)]
    field: Option<String>,
}

impl DataFlags {
    /// Whether any data was named.
    pub fn has_source(&self) -> bool {
        self.demo || !self.files.is_empty()
    }

    pub fn spec(&self) -> DataSpec {
        let flags = self.clone();
        let names = |lists: &[String]| lists.iter().flat_map(|list| split_list(list)).collect();
        DataSpec {
            source: if flags.demo { Source::Demo } else { Source::Files(flags.files) },
            stand_ins: Vec::new(),
            group: flags.group,
            period: flags.period,
            transforms: flags.transform,
            correlation: flags.correlation.unwrap_or_default(),
            adjust: names(&flags.adjust),
            unit: flags.unit,
            min_prevalence: flags.min_prevalence,
            columns: names(&flags.columns),
            exclude: names(&flags.exclude),
            top: flags.top,
            min_documents: flags.min_documents,
            drop: flags.drop,
            transpose: flags.transpose,
            sample_sheet: flags.sample_sheet,
            missing: flags.missing.unwrap_or_default(),
            variables: flags.variables.unwrap_or_default(),
            covariance: flags.covariance,
            samples: flags.samples,
            ddof: flags.ddof.unwrap_or_default(),
            annotate: flags.annotate,
            annotate_column: flags.annotate_column,
            truth: flags.truth,
            dialect: Dialect {
                delimiter: flags.delimiter,
                decimal: flags.decimal,
                encoding: flags.encoding,
                header: flags.header.unwrap_or_default(),
                date_column: flags.date_column,
                date_order: flags.date_order,
                sheets: names(&flags.sheets),
                tables: names(&flags.table),
                field: flags.field,
                pivot: flags.pivot,
                na: names(&flags.na),
                levels: names(&flags.levels),
                below_detection: flags.below_detection,
            },
        }
        .with_demo_defaults()
    }
}

fn named<T: VariantArray + Copy + Send + Sync + Into<&'static str>>() -> impl TypedValueParser<Value = T> {
    choice(T::VARIANTS, Into::into)
}

fn at_least(smallest: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(smallest..)
}

fn ddof() -> impl TypedValueParser<Value = Ddof> {
    choice([Ddof::Zero, Ddof::One], |ddof| if ddof == Ddof::Zero { "0" } else { "1" })
}

#[cfg(test)]
mod tests {
    use clap::{Command, FromArgMatches};
    use itertools::Itertools;

    use super::*;
    use crate::advice::Setting;

    fn command() -> Command {
        DataFlags::augment_args(Command::new("data").no_binary_name(true))
    }

    #[test]
    fn every_flag_is_an_option_of_the_library() {
        let command = command();
        let flags = command.get_arguments().filter_map(|flag| flag.get_long()).sorted().collect_vec();
        assert_eq!(
            flags,
            DataSpec::settings().chain([Setting::Demo]).map(Setting::name).sorted().collect_vec()
        );
    }

    #[test]
    fn a_spec_survives_the_trip_through_its_arguments() {
        let full = DataSpec {
            source: Source::Files(vec!["a b.csv".into(), "-".into()]),
            group: Some("-class".into()),
            period: Some(Period::Quarter),
            transforms: vec![Transform::LogReturns, Transform::Standardize],
            columns: vec!["weight, kg".into(), "say \"a\"".into(), "2:5".into()],
            exclude: vec!["id".into()],
            correlation: Correlation::Kendall,
            adjust: vec!["age".into(), "factor(ward)".into()],
            unit: Some("subject".into()),
            min_prevalence: Some(0.07),
            top: Some(3),
            min_documents: Some(2),
            drop: vec![Flaw::Constant, Flaw::SmallClasses],
            transpose: true,
            sample_sheet: Some("samples.csv".into()),
            missing: Missing::Pairwise,
            variables: Variables::Union,
            covariance: true,
            samples: vec![10, 20],
            ddof: Ddof::Zero,
            annotate: Some("sectors.csv".into()),
            annotate_column: Some("sector".into()),
            truth: Some("truth.csv".into()),
            stand_ins: Vec::new(),
            dialect: Dialect {
                delimiter: Some(Delimiter::Pipe),
                decimal: Some(Decimal::Comma),
                encoding: Some(encoding_rs::KOI8_R),
                header: Header::Line(3),
                date_column: Some("day".into()),
                date_order: Some(DateOrder::DayMonthYear),
                sheets: vec!["One".into(), "Two".into()],
                tables: vec!["2".into()],
                field: Some("Adj Close".into()),
                pivot: Some(Pivot { names: "item, short".into(), values: "score".into() }),
                na: vec!["-99.99".into(), "q1=9".into()],
                levels: vec!["low".into(), "high=5".into()],
                below_detection: Some(BelowDetection::Half),
            },
        };
        for spec in [full, DataSpec::demo(), DataSpec::default()] {
            let words = spec.to_arguments();
            assert_eq!(DataSpec::from_arguments(&words).unwrap(), spec);
            assert_eq!(DataFlags::from_arg_matches(&command().get_matches_from(words)).unwrap().spec(), spec);
        }
    }
}
