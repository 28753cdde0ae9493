//! Documents as lines of `label<TAB>words`, counted sparsely so that only the chosen terms become columns.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use ndarray::Array2;

use super::grid::trim;
use super::number::{is_missing_label, is_numeric};
use super::reading::Reading;
use super::selection::choose_columns;
use super::table::{Row, Table};
use crate::data::error::{DataError, Result};
use crate::data::limits;
use crate::data::names::composed;
use crate::data::note::counted;
use crate::data::progress::Stage;
use crate::data::terms::{self, Occurrence};

#[derive(Default)]
pub struct Corpus {
    origin: String,
    documents: Vec<Row>,
    /// The document of each use of a word, ascending. Alphabetical order breaks ties between terms.
    uses: BTreeMap<String, Vec<u32>>,
}

struct Line<'a> {
    number: usize,
    label: &'a str,
    words: &'a str,
    has_tab: bool,
}

impl Corpus {
    /// Most lines have one tab, and what follows it is not a number.
    pub fn recognizes(text: &str) -> bool {
        let lines = text
            .lines()
            .map(trim)
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
            .take(100)
            .collect_vec();
        let is_document = |line: &&&str| {
            line.split_once('\t')
                .is_some_and(|(_, words)| words.split('\t').map(trim).all(|cell| !is_numeric(cell)))
        };
        2 * lines.iter().filter(is_document).count() > lines.len()
    }

    pub fn parse(text: &str, origin: String, reading: &mut Reading) -> Result<Self> {
        let text = &*composed(text);
        let lines = (1..).zip(text.lines()).filter(|(_, line)| !trim(line).is_empty());
        let lines = lines.map(|(number, line)| {
            let (label, words) = line.split_once('\t').unwrap_or((line, ""));
            Line { number, label: unquote(label), words: unquote(words), has_tab: line.contains('\t') }
        });
        let lines = lines.collect_vec();
        let label_counts = lines.iter().map(|line| line.label).counts();
        // A title or header comes before the first label that is used twice. A longer line there is a document.
        let is_heading = |line: &&Line| label_counts[line.label] == 1 && !line.words.contains(' ');
        let headings = lines.iter().take_while(is_heading).count();
        if headings > 0 {
            reading.inform(format!(
                "{origin}: set aside the first {} (title or header)",
                counted(headings, "line")
            ));
        }

        let mut corpus = Self { origin, ..Self::default() };
        let mut uses: HashMap<&str, Vec<u32>> = HashMap::new();
        for &Line { number, label, words, has_tab } in &lines[headings..] {
            // An editor may have trimmed the tab off an empty document.
            if !has_tab && label_counts[label] == 1 {
                let problem =
                    "there is no tab after the label; write each document on one line as label, tab, words";
                return Err(DataError::at(format!("{}, line {number}", corpus.origin), problem));
            }
            for word in words.split_whitespace() {
                uses.entry(word).or_default().push(corpus.documents.len() as u32);
            }
            let class = (!is_missing_label(label)).then(|| label.to_owned());
            corpus.documents.push(Row { number, class, ..Row::default() });
            limits::ROWS.check(corpus.documents.len(), &corpus.origin)?;
            reading.progress.report(Stage::Splitting, corpus.documents.len(), lines.len())?;
        }
        corpus.uses = uses.into_iter().map(|(word, documents)| (word.to_owned(), documents)).collect();
        Ok(corpus)
    }

    pub fn append(mut self, other: Self) -> Self {
        let offset = self.documents.len() as u32;
        for (word, documents) in other.uses {
            self.uses.entry(word).or_default().extend(documents.iter().map(|document| document + offset));
        }
        self.documents.extend(other.documents);
        self.origin = format!("{} and {}", self.origin, other.origin);
        self
    }

    /// The counts of the terms that the flags choose.
    pub fn into_table(self, reading: &mut Reading) -> Result<Table> {
        let (words, uses): (Vec<String>, Vec<Vec<u32>>) = self.uses.into_iter().unzip();
        let candidates = choose_columns(&words, &self.origin, reading)?;

        let labels = || self.documents.iter().filter_map(|document| document.class.as_deref());
        let classes: HashMap<&str, usize> = labels().unique().zip(0..).collect();
        if classes.len() == labels().count() {
            let problem = "no label is used twice; write each document on one line as label, tab, words";
            return Err(DataError::at(self.origin, problem));
        }
        limits::CLASSES.check(classes.len(), &self.origin)?;
        let mut class_sizes = vec![0; classes.len()];
        labels().for_each(|label| class_sizes[classes[label]] += 1);
        let class_of =
            self.documents.iter().map(|document| Some(classes[document.class.as_deref()?])).collect_vec();
        let counts = |term: usize| uses[term].iter().map(|&document| document as usize).dedup_with_count();
        let occurrences = candidates.iter().map(|&term| {
            counts(term)
                .filter_map(|(count, document)| {
                    Some(Occurrence { class: class_of[document]?, count: count as f64 })
                })
                .collect()
        });
        let kept = terms::heaviest(occurrences, &class_sizes, reading.spec)?;

        limits::CELLS.check(kept.len().saturating_mul(self.documents.len()), &self.origin)?;
        let mut values = Array2::zeros((self.documents.len(), kept.len()));
        for (column, &position) in kept.iter().enumerate() {
            counts(candidates[position])
                .for_each(|(count, document)| values[[document, column]] = count as f64);
        }
        let (documents, vocabulary) =
            (counted(self.documents.len(), "document"), counted(words.len(), "distinct word"));
        reading.inform(format!("{}: read {documents} with {vocabulary}", self.origin));
        Ok(Table {
            class: String::new(),
            origin: self.origin,
            variables: kept.iter().map(|&position| words[candidates[position]].clone()).collect(),
            named: true,
            values,
            rows: self.documents,
            row_noun: "line",
        })
    }
}

fn unquote(cell: &str) -> &str {
    let cell = trim(cell);
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, trim)
}
