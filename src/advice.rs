//! Messages whose way out is data, so that each front end can word it as a flag, a key or an argument.

use std::fmt::{self, Display};

/// A choice that users can make, whatever a front end calls it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each is named after the option that it stands for")]
pub enum Setting {
    // Reading files.
    BelowDetection,
    Columns,
    Covariance,
    DateColumn,
    DateOrder,
    Decimal,
    Delimiter,
    Demo,
    Encoding,
    Exclude,
    Field,
    Group,
    Header,
    Levels,
    Na,
    Period,
    Pivot,
    Samples,
    Sheets,
    Table,
    Transpose,

    // The files beside the data.
    Annotate,
    AnnotateColumn,
    PairFactors,
    SampleSheet,
    Truth,

    // Preparing the rows.
    Adjust,
    Correlation,
    Ddof,
    Drop,
    MinDocuments,
    MinPrevalence,
    Missing,
    Top,
    Transform,
    Variables,
    Unit,

    // The model and its solver.
    Largest,
    Latent,
    MaxIter,
    Mu1,
    Mu2,
    Paper,
    Refit,
    Solver,
    TimeLimit,
    Tol,

    // Analyses and sessions.
    Block,
    Count,
    Criterion,
    EdgeFdr,
    Extend,
    Fdr,
    FoldOrder,
    Folds,
    Fraction,
    Gamma,
    /// Not an option, but the inference itself.
    Infer,
    Permutations,
    Resume,
    Seed,
    Session,
    Shard,

    // Figures.
    ClassNames,
    ClassOrder,
    Compare,
    Dpi,
    FigureSeed,
    FigureSize,
    FigureVariables,
    Title,
}

impl Setting {
    /// In lower case, with hyphens between the words.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The advice to give this setting a value.
    pub fn to(self, value: impl Display) -> Remedy {
        Remedy { setting: self, value: Some(value.to_string()) }
    }
}

/// A setting to look at, and perhaps the value that it should have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remedy {
    /// What to change.
    pub setting: Setting,
    /// What to change it to.
    pub value: Option<String>,
}

/// How a front end names its settings.
pub trait Wording: Sync {
    /// The words that stand for `remedy` inside a sentence, as after "give" or "check".
    fn remedy(&self, remedy: &Remedy) -> String;
}

/// The library's own wording, which `Display` uses: `` `missing = pairwise` ``.
#[derive(Clone, Copy, Debug)]
pub struct Plain;

impl Wording for Plain {
    fn remedy(&self, Remedy { setting, value }: &Remedy) -> String {
        let name = setting.name().replace('-', "_");
        value.as_ref().map_or(format!("`{name}`"), |value| format!("`{name} = {value}`"))
    }
}

/// Text for a user, with its remedies left to be worded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(pub(crate) Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Text(String),
    Remedy(Remedy),
}

impl Message {
    /// The text in a front end's words.
    pub fn worded(&self, wording: &dyn Wording) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Remedy(remedy) => wording.remedy(remedy),
        };
        self.0.iter().map(word).collect()
    }

    /// The settings that the text mentions, in order.
    pub fn remedies(&self) -> impl Iterator<Item = &Remedy> {
        self.0.iter().filter_map(|part| match part {
            Part::Text(_) => None,
            Part::Remedy(remedy) => Some(remedy),
        })
    }

    /// This message, followed by `more`.
    pub fn and(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }
}

impl Display for Message {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.worded(&Plain))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Self(vec![Part::Remedy(remedy)])
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Remedy { setting, value: None }.into()
    }
}

/// An error or a note that a front end can put in its own words.
pub trait Explain: Display {
    /// The cause and the way out.
    fn message(&self) -> Message {
        self.to_string().into()
    }
}

impl Explain for std::io::Error {}

/// Joins format strings and anything that converts to a [`Message`]:
/// `message!("{name} is constant; leave it out with ", Setting::Exclude.to(name))`.
macro_rules! message {
    (@after $start:expr;) => { $start };
    (@after $start:expr; $text:literal $(, $($rest:tt)*)?) => {
        $crate::advice::message!(@after $start.and(std::fmt::format(format_args!($text))); $($($rest)*)?)
    };
    (@after $start:expr; $part:expr $(, $($rest:tt)*)?) => {
        $crate::advice::message!(@after $start.and($part); $($($rest)*)?)
    };
    ($($parts:tt)+) => { $crate::advice::message!(@after $crate::advice::Message::default(); $($parts)+) };
}

pub(crate) use message;
