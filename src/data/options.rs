//! A spec as text: one table of options, through which sessions store a spec and front ends set one by name.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use itertools::Itertools;
use strum::VariantArray;

use super::error::{DataError, Result};
use super::names::{join_list, split_list};
use super::note::quoted;
use super::spec::{DataSpec, Flaw, Source, Transform};
use crate::advice::{Setting, message};
use crate::files::is_standard_input;
use crate::model::Ddof;

/// A value, or why the text is none.
type Parsed<T> = Result<T, String>;

struct DataOption {
    setting: Setting,
    /// A switch is on when it is named, and takes no word after it.
    is_switch: bool,
    /// `None` at the default.
    get: fn(&DataSpec) -> Option<String>,
    set: fn(&mut DataSpec, &str) -> Parsed<()>,
}

/// A row of the table: the setting, the spec's field, and how that is written and parsed. With `+=` a list grows.
macro_rules! option {
    ($setting:ident, $($field:ident).+) => {
        DataOption { is_switch: true, ..option!($setting, $($field).+ = switch, |&on: &bool| listed(on.then_some(on))) }
    };
    ($setting:ident, $($field:ident).+ = $parse:expr, $write:expr) => {
        option!(@ $setting, |spec| $write(&spec.$($field).+), |spec, text| $parse(text).map(|value| spec.$($field).+ = value))
    };
    ($setting:ident, $($field:ident).+ += $parse:expr, $write:expr) => {
        option!(@ $setting, |spec| $write(&spec.$($field).+), |spec, text| $parse(text).map(|more| spec.$($field).+.extend(more)))
    };
    (@ $setting:ident, $get:expr, $set:expr) => {
        DataOption { setting: Setting::$setting, is_switch: false, get: $get, set: $set }
    };
}

/// In the order in which sessions list them.
const OPTIONS: &[DataOption] = &[
    option!(Transpose, transpose),
    option!(Covariance, covariance),
    option!(Group, group = some(verbatim), listed),
    option!(Period, period = some(choice), listed),
    option!(Transform, transforms += each(choice::<Transform>), listed),
    option!(Correlation, correlation = choice, unless_default),
    option!(Adjust, adjust += names, join_list),
    option!(Unit, unit = some(verbatim), listed),
    option!(Columns, columns += names, join_list),
    option!(Exclude, exclude += names, join_list),
    option!(Top, top = some(at_least::<1>), listed),
    option!(MinDocuments, min_documents = some(at_least::<0>), listed),
    option!(MinPrevalence, min_prevalence = some(parse_share), listed),
    option!(Drop, drop += each(choice::<Flaw>), listed),
    option!(SampleSheet, sample_sheet = some(verbatim), path),
    option!(Missing, missing = choice, unless_default),
    option!(Variables, variables = choice, unless_default),
    option!(Samples, samples += each(at_least::<2>), listed),
    option!(Ddof, ddof = ddof, unless_default),
    option!(Annotate, annotate = some(verbatim), path),
    option!(AnnotateColumn, annotate_column = some(verbatim), listed),
    option!(Truth, truth = some(verbatim), path),
    option!(Delimiter, dialect.delimiter = some(choice), listed),
    option!(Decimal, dialect.decimal = some(choice), listed),
    option!(Encoding, dialect.encoding = some(parse_encoding), encoding_name),
    option!(Header, dialect.header = str::parse, unless_default),
    option!(DateColumn, dialect.date_column = some(verbatim), listed),
    option!(DateOrder, dialect.date_order = some(choice), listed),
    option!(Sheets, dialect.sheets += names, join_list),
    option!(Table, dialect.tables += names, join_list),
    option!(Field, dialect.field = some(verbatim), listed),
    option!(Pivot, dialect.pivot = some(str::parse), listed),
    option!(Na, dialect.na += names, join_list),
    option!(Levels, dialect.levels += names, join_list),
    option!(BelowDetection, dialect.below_detection = some(choice), listed),
];

impl DataSpec {
    /// The options that [`set`](Self::set) knows.
    pub fn settings() -> impl Iterator<Item = Setting> {
        OPTIONS.iter().map(|option| option.setting)
    }

    /// Sets an option by its name, with hyphens or underscores: `spec.set("date_order", "dmy")`.
    ///
    /// A switch takes `true` or `false`. A list is separated by commas, and adds to the list so far.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let option = find(name).ok_or_else(|| {
            let known = Self::settings().map(Setting::name).join(", ");
            DataError::settings(format!("there is no data option {}; the options are {known}", quoted(name)))
        })?;
        (option.set)(self, text).map_err(|why| {
            let given = quoted(text);
            DataError::settings(message!("invalid value {given} for ", option.setting, ": {why}"))
        })
    }

    /// The words that give this spec, in a session and on the command line.
    pub fn to_arguments(&self) -> Vec<String> {
        let mut words: Vec<String> = match &self.source {
            Source::Demo => vec![DEMO.into()],
            Source::Files(paths) => paths.iter().map(|path| positional(path)).collect(),
        };
        for option in OPTIONS {
            let word = format!("--{}", option.setting.name());
            match (option.get)(self) {
                Some(_) if option.is_switch => words.push(word),
                Some(value) if value.starts_with('-') => words.push(format!("{word}={value}")),
                Some(value) => words.extend([word, value]),
                None => {}
            }
        }
        words
    }

    /// The inverse of [`to_arguments`](Self::to_arguments).
    pub fn from_arguments(words: &[String]) -> Result<Self> {
        let (mut spec, mut files, mut demo) = (Self::default(), Vec::new(), false);
        let mut words = words.iter().map(String::as_str);
        while let Some(word) = words.next() {
            let unexpected = || DataError::settings(format!("unexpected argument '{}'", word.escape_debug()));
            if word == DEMO {
                demo = true;
            } else if let Some(name) = word.strip_prefix("--") {
                let (name, attached) =
                    name.split_once('=').map_or((name, None), |(name, text)| (name, Some(text)));
                let option = find(name).ok_or_else(unexpected)?;
                let text = attached.or_else(|| if option.is_switch { Some("true") } else { words.next() });
                spec.set(
                    name,
                    text.ok_or_else(|| DataError::settings(message!(option.setting, " needs a value")))?,
                )?;
            } else if word.starts_with('-') && !is_standard_input(Path::new(word)) {
                return Err(unexpected());
            } else {
                files.push(PathBuf::from(word));
            }
        }
        if demo && !files.is_empty() {
            return Err(DataError::settings(message!(Setting::Demo, " cannot be used with files")));
        }
        spec.source = if demo { Source::Demo } else { Source::Files(files) };
        Ok(spec.with_demo_defaults())
    }
}

const DEMO: &str = "--demo";

fn find(name: &str) -> Option<&'static DataOption> {
    let name = if name == "sheet" { "sheets".into() } else { name.replace('_', "-") };
    OPTIONS.iter().find(|option| option.setting.name() == name)
}

/// A path that cannot be mistaken for an option.
fn positional(path: &Path) -> String {
    let word = path.display().to_string();
    if word.starts_with('-') && !is_standard_input(path) { format!("./{word}") } else { word }
}

fn listed(values: impl IntoIterator<Item = impl Display>) -> Option<String> {
    Some(values.into_iter().join(",")).filter(|list| !list.is_empty())
}

fn path(path: &Option<PathBuf>) -> Option<String> {
    listed(path.as_deref().map(Path::display))
}

fn encoding_name(encoding: &Option<&'static Encoding>) -> Option<String> {
    listed(encoding.map(Encoding::name))
}

fn unless_default<T: Default + PartialEq + Display>(value: &T) -> Option<String> {
    (*value != T::default()).then(|| value.to_string())
}

fn switch(text: &str) -> Parsed<bool> {
    text.to_lowercase().parse().map_err(|_| "expected true or false".into())
}

fn verbatim<T: for<'a> From<&'a str>>(text: &str) -> Parsed<T> {
    Ok(text.into())
}

fn names(text: &str) -> Parsed<Vec<String>> {
    Ok(split_list(text))
}

fn choice<T: VariantArray + Copy + Display>(text: &str) -> Parsed<T> {
    let found = T::VARIANTS.iter().find(|variant| variant.to_string().eq_ignore_ascii_case(text.trim()));
    found.copied().ok_or_else(|| format!("expected one of {}", T::VARIANTS.iter().join(", ")))
}

fn some<T>(parse: fn(&str) -> Parsed<T>) -> impl Fn(&str) -> Parsed<Option<T>> {
    move |text| parse(text).map(Some)
}

fn each<T>(parse: fn(&str) -> Parsed<T>) -> impl Fn(&str) -> Parsed<Vec<T>> {
    move |text| text.split(',').map(parse).collect()
}

fn at_least<const SMALLEST: usize>(text: &str) -> Parsed<usize> {
    let count = text.trim().parse().ok().filter(|&count| count >= SMALLEST);
    count.ok_or_else(|| format!("expected a whole number, {SMALLEST} or more"))
}

/// A share from 0 to 1, or a percentage.
pub fn parse_share(text: &str) -> Parsed<f64> {
    let text = text.trim();
    let share =
        text.strip_suffix('%').map_or(text.parse(), |percent| format!("{}e-2", percent.trim()).parse());
    share
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| "expected a share from 0 to 1, such as 0.2 or 20%".into())
}

fn ddof(text: &str) -> Parsed<Ddof> {
    text.parse().map_err(|_| "expected 0 or 1".into())
}

/// The encoding that goes by this label.
pub fn parse_encoding(label: &str) -> Parsed<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "this encoding is unknown; try windows-1250, macintosh or shift_jis".into())
}
