//! The form for the reading options that have no key of their own.

use std::convert::identity;

use itertools::Itertools;
use strum::VariantArray;

use crate::advice::Setting;
use crate::data::{Correlation, DataSpec, Flaw, Missing, Source, join_list, split_list};
use crate::tui::widgets::form::{Form, Invalid};
use crate::tui::wording::worded;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Columns,
    Exclude,
    Top,
    MinPrevalence,
    Transform,
    Correlation,
    Adjust,
    Missing,
    DropConstant,
    Transpose,
    Flags,
}

pub fn form(spec: &DataSpec) -> Form<Field> {
    let names = |names: &[String]| join_list(names).unwrap_or_default();
    let top = spec.top.map(|top| top.to_string()).unwrap_or_default();
    let prevalence = spec.min_prevalence.map(|share| share.to_string()).unwrap_or_default();
    Form::new("How the data is read")
        .with_text(Field::Columns, "Keep only", names(&spec.columns),
            "Names, positions from 1 or ranges FIRST:LAST, with commas between. Empty keeps every variable.")
        .with_text(Field::Exclude, "Leave out", names(&spec.exclude),
            "Columns that are no variables, written in the same way.")
        .with_text(Field::Top, "Top by variance", top,
            "Keep this many variables, those of largest variance. Empty keeps them all.")
        .with_text(Field::MinPrevalence, "Min. prevalence", prevalence,
            "For sparse counts: keep the variables that are not zero in this share of the rows, such as 0.2 or 20%.")
        .with_text(Field::Transform, "Transform", spec.transforms.iter().join(","),
            "One of log-returns, log-entropy, log and clr, and any of clip, nonparanormal and standardize, with commas between.")
        .with_choice(Field::Correlation, "Correlation", Correlation::VARIANTS, identity, spec.correlation,
            "Spearman and Kendall use ranks, and withstand skew and wild values. Polychoric is for ratings.")
        .with_text(Field::Adjust, "Adjust for", names(&spec.adjust),
            "Columns to regress out within each class, such as age,sex,batch. factor(NAME) takes numbers as categories.")
        .with_choice(Field::Missing, "Missing values", Missing::ALL, identity, spec.missing,
            "Drop each row that has one, use every pair of values that is present, or stop with an error.")
        .with_switch(Field::DropConstant, "Drop constants", spec.drop.contains(&Flaw::Constant),
            "A variable that never changes within a class cannot be fitted. Drop it instead of stopping.")
        .with_switch(Field::Transpose, "Variables in rows", spec.transpose,
            "For a file with a column per sample. Give its classes below, with --sample-sheet FILE.")
        .with_text(Field::Flags, "Other flags", other_flags(spec),
            "Any other data flag of `cmggm fit`, as in a shell: --delimiter tab, --covariance --samples 50,60 and so on.")
}

/// The flags for everything in the spec that the other fields do not cover.
fn other_flags(spec: &DataSpec) -> String {
    let mut rest = DataSpec {
        source: Source::default(),
        columns: Vec::new(),
        exclude: Vec::new(),
        top: None,
        min_prevalence: None,
        transforms: Vec::new(),
        correlation: Correlation::default(),
        adjust: Vec::new(),
        missing: Missing::default(),
        transpose: false,
        ..spec.clone()
    };
    rest.drop.retain(|&flaw| flaw != Flaw::Constant);
    let words = rest.to_arguments();
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_else(|_| words.join(" "))
}

/// The spec that the form describes for `source`. A field and a flag for the same thing add up.
pub fn read(form: &Form<Field>, source: &Source) -> Result<DataSpec, Invalid<Field>> {
    let mut spec =
        read_flags(form.text(Field::Flags)).map_err(|reason| Invalid::new(Field::Flags, reason))?;
    spec.columns.extend(split_list(form.text(Field::Columns)));
    spec.exclude.extend(split_list(form.text(Field::Exclude)));
    if !form.text(Field::Top).is_empty() {
        spec.top = Some(form.number(Field::Top, "a whole number from 1, or nothing", |top| top >= 1)?);
    }
    for (field, setting) in [
        (Field::MinPrevalence, Setting::MinPrevalence),
        (Field::Transform, Setting::Transform),
        (Field::Adjust, Setting::Adjust),
    ] {
        if !form.text(field).is_empty() {
            spec.set(setting.name(), form.text(field)).map_err(|error| Invalid::new(field, worded(error)))?;
        }
    }
    if spec.correlation == Correlation::default() {
        spec.correlation = form.parse(Field::Correlation)?;
    }
    if spec.missing == Missing::default() {
        spec.missing = form.parse(Field::Missing)?;
    }
    if form.is_on(Field::DropConstant) && !spec.drop.contains(&Flaw::Constant) {
        spec.drop.insert(0, Flaw::Constant);
    }
    spec.transpose |= form.is_on(Field::Transpose);
    Ok(DataSpec { source: source.clone(), ..spec }.with_demo_defaults())
}

fn read_flags(text: &str) -> Result<DataSpec, String> {
    let words = shlex::split(text).ok_or("A quotation mark is not closed.")?;
    let spec = DataSpec::from_arguments(&words).map_err(worded)?;
    if spec.source != Source::default() || spec.reads_standard_input() {
        return Err("Only flags go here. Press o on the Data screen to choose files.".to_owned());
    }
    Ok(spec)
}
