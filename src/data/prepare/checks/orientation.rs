//! A table whose samples are its columns.

use itertools::Itertools;

use super::profile::spaced;
use crate::advice::{Explain, Setting, message};
use crate::data::note::{quoted, quoted_few};
use crate::data::prepare::correlation::Joint;
use crate::data::prepare::pool::Pool;
use crate::data::read::Reading;

/// What comes before the number in the name of a sample.
const SAMPLES: [&str; 23] = [
    "animal",
    "case",
    "cell",
    "control",
    "ctrl",
    "day",
    "donor",
    "drr",
    "err",
    "gsm",
    "gtex",
    "id",
    "mouse",
    "obs",
    "participant",
    "patient",
    "rep",
    "sample",
    "samn",
    "srr",
    "sub",
    "subj",
    "subject",
];
/// And in the name of something that is measured.
const FEATURES: [&str; 17] = [
    "asv",
    "cg",
    "ensg",
    "ensmusg",
    "enst",
    "feature",
    "gene",
    "ilmn",
    "item",
    "metabolite",
    "otu",
    "probe",
    "protein",
    "roi",
    "taxon",
    "var",
    "zotu",
];
const NAMES_SAMPLED: usize = 30;

/// Returns whether it warned.
pub fn warn(pool: &Pool, reading: &mut Reading) -> bool {
    let spec = reading.spec;
    let rows = spaced(pool.order.iter(), NAMES_SAMPLED).filter_map(|&id| pool.name(id)).collect_vec();
    let was_advised = reading
        .notes
        .iter()
        .any(|note| note.message().remedies().any(|remedy| remedy.setting == Setting::Transpose));
    if was_advised {
        return true;
    }
    // Rows with dates or with class labels are samples.
    if rows.len() < 3
        || !rows.iter().all_unique()
        || spec.group.is_some()
        || spec.sample_sheet.is_some()
        || pool.is_dated()
    {
        return false;
    }
    let columns = spaced(pool.variables().iter(), NAMES_SAMPLED).map(String::as_str).collect_vec();
    let most = |names: &[&str], test: fn(&str) -> bool| {
        3 * names.iter().filter(|name| test(name)).count() > 2 * names.len()
    };
    let mere_numbers = most(&rows, |name| stem(name).is_some_and(|stem| stem.len() <= 1));
    let sign = if most(&rows, names_a_sample) || most(&columns, names_a_feature) {
        return false;
    } else if most(&rows, names_a_feature) {
        format!("the rows are named like variables ({}, …)", quoted(rows[0]))
    } else if mere_numbers {
        return false;
    } else if most(&columns, names_a_sample) {
        format!("the variables are named like samples ({}, …)", quoted(columns[0]))
    } else if rows_have_own_levels(pool) {
        format!("each row ({}, …) keeps a level of its own across the variables", quoted_few(&rows[..2]))
    } else {
        return false;
    };
    let verb = if spec.transpose { "leave out" } else { "give" };
    reading.warn(message!(
        pool.origin(),
        ": the table looks transposed, as {sign}; if so, {verb} ",
        Setting::Transpose
    ));
    true
}

/// The letters before a name's first digit, in lower case.
fn stem(name: &str) -> Option<String> {
    let digit = name.find(|letter: char| letter.is_ascii_digit())?;
    Some(name[..digit].trim_end_matches(['_', '-', '.', ' ']).to_lowercase())
}

fn names_a_sample(name: &str) -> bool {
    let is_date = || name.get(..10).is_some_and(|start| start.parse::<chrono::NaiveDate>().is_ok());
    // S1, S2, … are as often the items of a scale, which seldom have two digits.
    let is_listed = |stem: String| SAMPLES.contains(&stem.as_str()) || (stem == "s" && name.len() > 2);
    name.starts_with("TCGA") || name.ends_with(".bam") || stem(name).is_some_and(is_listed) || is_date()
}

fn names_a_feature(name: &str) -> bool {
    name.ends_with("_at")
        || name.contains("k__")
        || name.contains("g__")
        || stem(name).is_some_and(|stem| FEATURES.contains(&stem.as_str()))
}

/// Genes differ in level far more than samples do, so any two samples correlate closely over the genes.
fn rows_have_own_levels(pool: &Pool) -> bool {
    let variables = pool.variables().len();
    if variables < 4 || pool.order.len() < 20.max(variables) {
        return false;
    }
    let rows = spaced(pool.order.iter(), 100).map(|&id| pool.row(id)).collect_vec();
    spaced(0..variables / 2, 5).all(|left| {
        let pairs = rows.iter().map(|row| (row[left].asinh(), row[left + variables / 2].asinh()));
        Joint::of(pairs.filter(|(x, y)| !(x + y).is_nan()).collect_vec().into_iter()).correlation() > 0.85
    })
}
