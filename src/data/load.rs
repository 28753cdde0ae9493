//! The one path from a spec to a dataset.

use std::sync::Arc;

use itertools::Itertools;

use super::companion::{self, Annotation, Companion};
use super::dataset::Dataset;
use super::demo;
use super::error::{DataError, Result};
use super::fingerprint::Hasher;
use super::limits;
use super::note::{quoted, quoted_few};
use super::prepare::{self, Pool};
use super::progress::{LoadProgress, Stage};
use super::read::{Content, Corpus, Document, Reading, Sheet, Table};
use super::spec::{Correlation, DataSpec, Source, Variables};
use crate::advice::{Setting, message};

/// Reads, checks and prepares the data that `spec` describes.
pub fn load(spec: &DataSpec, progress: &LoadProgress) -> Result<Dataset> {
    spec.check()?;
    let mut reading = Reading::new(spec, progress);
    let (title, mut tables) = read_tables(&mut reading)?;
    if let Some(path) = &spec.sample_sheet {
        companion::assign_classes(path, &mut tables, &mut reading)?;
    }
    progress.report(Stage::Covariances, 0, 2)?;

    let mut hasher = Hasher::default();
    let (covariances, observations, dated) = if spec.covariance {
        let covariances = prepare::given_covariances(tables, &mut hasher, &mut reading)?;
        check_names(&reading)?;
        (covariances, None, false)
    } else {
        check_names(&reading)?;
        // Each file was priced alone, and all are now copied twice.
        let cells: usize = tables.iter().map(|table| table.values.len()).sum();
        limits::check_memory(2 * cells * size_of::<f64>(), "the data")?;
        let pool = Pool::new(tables, &mut reading)?;
        let dated = pool.is_dated();
        let observations = prepare::observations(pool, &mut hasher, &mut reading)?;
        progress.report(Stage::Covariances, 1, 2)?;
        (observations.covariances(&mut reading.notes)?, Some(Arc::new(observations)), dated)
    };
    check_several_variables(covariances.variables(), &reading)?;
    covariances.variables().iter().for_each(|name| hasher.text(name));
    spec.ordered_transforms().for_each(|transform| hasher.text(transform.into()));
    hasher.text(&spec.ddof.to_string());
    if spec.variables != Variables::default() {
        hasher.text(spec.variables.into());
    }
    if spec.correlation != Correlation::default() {
        hasher.text(spec.correlation.into());
    }
    // It decides which variables a row's log-ratios are taken over, whichever are kept in the end.
    hasher.numbers(&spec.min_prevalence);

    let labels = match &spec.annotate {
        Some(path) => Some(Companion::open(path, spec)?),
        None => (spec.source == Source::Demo).then(demo::sectors).map(Companion::File),
    };
    let annotation =
        labels.map(|content| Annotation::read(content, covariances.variables(), &mut reading)).transpose()?;
    let truth =
        spec.truth.as_ref().map(|path| companion::read_truth(path, &covariances, spec)).transpose()?;
    if truth.is_some() && (!spec.transforms.is_empty() || spec.correlation != Correlation::default()) {
        reading.warn(message!(
            Setting::Truth,
            " is compared with the estimate for the transformed data; \
             the edge rates hold, but the other figures of recovery need a truth in those units"
        ));
    }
    progress.report(Stage::Covariances, 2, 2)?;
    Ok(Dataset {
        title,
        covariances: Arc::new(covariances),
        notes: reading.notes,
        annotation,
        truth: truth.map(Arc::new),
        dated,
        fingerprint: hasher.finish(),
        observations,
    })
}

fn check_several_variables(variables: &[String], reading: &Reading) -> Result<()> {
    let [only] = variables else { return Ok(()) };
    let pivot = reading.likely_pivot.clone().unwrap_or_else(|| Setting::Pivot.to("NAME,VALUE"));
    Err(DataError::settings(message!(
        "the data has only one variable, ",
        quoted(only),
        ", and a network needs two; for a long table, with a line per sample and variable, give ",
        pivot
    )))
}

fn check_names(reading: &Reading) -> Result<()> {
    let unmatched =
        [(Setting::Exclude, &reading.unmatched_exclusions), (Setting::Columns, &reading.unmatched_columns)];
    unmatched.into_iter().find(|(_, names)| !names.is_empty()).map_or(Ok(()), |(setting, names)| {
        Err(DataError::settings(message!(
            setting,
            ": the data has no column ",
            quoted_few(names),
            "; check the spelling"
        )))
    })
}

/// The data's title, and a table for each file or sheet. One file's text is in memory at a time.
fn read_tables(reading: &mut Reading) -> Result<(String, Vec<Table>)> {
    let (spec, progress) = (reading.spec, reading.progress);
    let paths = match &spec.source {
        Source::Demo => vec![None],
        Source::Files(paths) => paths.iter().map(Some).collect(),
    };
    let (mut stems, mut tables, mut corpora) = (Vec::new(), Vec::new(), Vec::new());
    for (file, &path) in paths.iter().enumerate() {
        progress.begin_file(file, paths.len());
        if let Some(table) = path.and_then(|path| spec.table_for(path)) {
            stems.push(table.class.clone());
            tables.push(Table::read(&Sheet::of_table(table)?, reading)?);
            continue;
        }
        let content = path.map_or_else(|| Ok(demo::prices()), |path| Content::read(path, progress))?;
        stems.push(content.stem.clone());
        match Document::parse(content, reading)? {
            Document::Sheets(sheets) => {
                for sheet in sheets {
                    tables
                        .push(Table::read(&sheet, reading).map_err(|error| reading.with_sheets_hint(error))?);
                }
            }
            Document::Corpus(corpus) => corpora.push(corpus),
        }
    }
    if let Some(corpus) = corpora.into_iter().reduce(Corpus::append) {
        if !tables.is_empty() || spec.period.is_some() || spec.transpose {
            return Err(DataError::settings(message!(
                "documents (label, tab, words) cannot be combined with tables, ",
                Setting::Period,
                " or ",
                Setting::Transpose
            )));
        }
        if let Some((setting, _)) = spec.carried_columns().next() {
            return Err(DataError::settings(message!(
                "documents have no columns for ",
                setting,
                "; give a table of counts"
            )));
        }
        tables.push(corpus.into_table(reading)?);
    }
    let title = match &stems[..] {
        [first, _, _, ..] => format!("{first} and {} more", stems.len() - 1),
        few => few.iter().join(", "),
    };
    Ok((title, tables))
}
