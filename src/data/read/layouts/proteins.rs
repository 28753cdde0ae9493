//! MaxQuant's tables, which give each sample several quantities among dozens of scores and counts.

use itertools::Itertools;

use super::Layout;
use crate::advice::{Setting, message};
use crate::data::error::Result;
use crate::data::note::counted;
use crate::data::read::reading::Reading;
use crate::data::read::sheet::Sheet;
use crate::data::read::titles::{is_among, squeezed, words};

/// In order of preference. A sample's column is titled with one of these, then the sample.
const QUANTITIES: [&str; 9] = [
    "LFQ intensity",
    "Reporter intensity corrected",
    "Reporter intensity",
    "Ratio H/L normalized",
    "Ratio M/L normalized",
    "Ratio H/M normalized",
    "Intensity",
    "iBAQ",
    "MS/MS count",
];
/// After a quantity, these start a column that is no sample's.
const OTHER_COLUMNS: &str = "corrected count peptides not";
const KEYS: [&str; 3] = ["proteinids", "majorityproteinids", "sequence"];
/// Columns in which a plus marks a row that is no protein of the sample.
const MARKS: &str = "reverse decoy contaminant potentialcontaminant onlyidentifiedbysite";

pub fn choose_quantity(sheet: &Sheet, layout: &mut Layout, reading: &mut Reading) -> Result<()> {
    let (grid, origin, titles) = (&sheet.grid, &sheet.origin, layout.titles(sheet));
    let Some(key) = KEYS.iter().find_map(|&key| titles.iter().position(|title| squeezed(title) == key))
    else {
        return Ok(());
    };
    let quantities = QUANTITIES.iter().map(|&quantity| (quantity, columns_of(quantity, &titles)));
    let (names, columns): (Vec<&str>, Vec<Vec<usize>>) =
        quantities.filter(|(_, columns)| columns.len() > 1).unzip();
    if names.is_empty() {
        return Ok(());
    }
    let samples = &columns[layout.choose_field(&names, origin, reading)?];
    layout.describing.extend((0..titles.len()).filter(|column| samples.binary_search(column).is_err()));
    layout.variable_names = vec![key];
    layout.turned_kind = Some("a MaxQuant table");

    let marks = titles.iter().positions(|title| is_among(&squeezed(title), MARKS)).collect_vec();
    let marked =
        layout.body.extract_if(.., |row| marks.iter().any(|&column| grid.cell(*row, column) == "+")).count();
    if marked > 0 {
        let rows = counted(marked, "row");
        reading.inform(format!(
            "{origin}: set aside {rows} marked as reverse, contaminant or only identified by site"
        ));
    }
    let mut cells = layout.body.iter().cartesian_product(samples);
    if reading.spec.dialect.na.is_empty() && cells.any(|(&row, &column)| grid.cell(row, column) == "0") {
        reading.warn(message!(
            "{origin}: MaxQuant writes 0 for what it did not quantify; to take that as missing, give ",
            Setting::Na.to(0),
            ", or keep the proteins found in most samples with ",
            Setting::MinPrevalence
        ));
    }
    Ok(())
}

/// Titles are compared word by word, as R turns their spaces and signs into dots.
fn columns_of(quantity: &str, titles: &[&str]) -> Vec<usize> {
    let sample_in = |title| {
        let mut rest = words(title);
        let starts =
            words(quantity).all(|word| rest.next().is_some_and(|other| other.eq_ignore_ascii_case(word)));
        Some(rest.collect_vec())
            .filter(|rest| starts && rest.first().is_some_and(|word| !is_among(word, OTHER_COLUMNS)))
    };
    let samples = titles
        .iter()
        .enumerate()
        .filter_map(|(column, title)| Some((column, sample_in(title)?)))
        .collect_vec();
    // "Intensity L" and "Reporter intensity 1" are sums if the same label comes again before an experiment's name.
    let is_label = |word: &str| is_among(word, "L M H") || quantity.starts_with("Reporter");
    let labels = samples
        .iter()
        .filter(|(_, sample)| sample.len() > 1 && is_label(sample[0]))
        .map(|(_, sample)| sample[0])
        .unique()
        .collect_vec();
    let is_sum = |sample: &[&str]| !labels.is_empty() && (sample.len() == 1 || !labels.contains(&sample[0]));
    let has_sums = samples.iter().any(|(_, sample)| sample.len() == 1 && labels.contains(&sample[0]));
    samples.iter().filter(|(_, sample)| !(has_sums && is_sum(sample))).map(|&(column, _)| column).collect()
}
