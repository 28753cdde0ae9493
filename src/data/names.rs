//! Finding what a user named: exactly, or regardless of case when that leaves one choice.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::note::{quoted, quoted_few};
use crate::text::unguard_formula;

/// Splits a flag's comma-separated list. A name with a comma in it goes in double quotes.
pub fn split_list(list: &str) -> Vec<String> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(list.as_bytes());
    let records: Vec<_> = reader.records().flatten().collect();
    records.iter().flatten().map(str::trim).filter(|name| !name.is_empty()).map(String::from).collect()
}

/// The inverse of [`split_list`]; `None` for an empty list.
pub fn join_list(names: &[String]) -> Option<String> {
    let protect = |name: &String| {
        if name.contains([',', '"', '\n', '\r']) {
            format!("\"{}\"", name.replace('"', "\"\""))
        } else {
            name.clone()
        }
    };
    (!names.is_empty()).then(|| names.iter().map(protect).join(","))
}

/// An accent may be stored with its letter or after it, and the name is the same.
pub fn composed(text: &str) -> Cow<'_, str> {
    if is_nfc(text) { text.into() } else { Cow::Owned(text.nfc().collect()) }
}

/// A name without its case and white space, and with one spelling of each accented or full-width letter.
pub(super) fn folded(name: &str) -> String {
    name.nfkc().filter(|letter| !letter.is_whitespace()).flat_map(char::to_lowercase).collect()
}

/// Why a name picked nothing.
#[derive(Debug, PartialEq)]
pub(super) enum Unmatched {
    Unknown,
    /// It differs only in case from each of these.
    Ambiguous(Vec<usize>),
}

pub(super) struct NameIndex<'a> {
    names: &'a [String],
    exact: HashMap<&'a str, Vec<usize>>,
    loose: HashMap<String, Vec<usize>>,
}

impl<'a> NameIndex<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self {
            names,
            exact: names.iter().map(String::as_str).zip(0..).into_group_map(),
            loose: names.iter().map(|name| folded(name)).zip(0..).into_group_map(),
        }
    }

    /// The first position that has this name.
    pub fn find(&self, name: &str) -> Result<usize, Unmatched> {
        self.find_all(name).map(|positions| positions[0])
    }

    /// Also finds a name that our own exports protected from spreadsheets with an apostrophe.
    pub fn find_exported(&self, cell: &str) -> Result<usize, Unmatched> {
        self.find(unguard_formula(cell)).or_else(|_| self.find(cell))
    }

    /// The positions meant by a name, a position from 1, or a range `FIRST:LAST` of either.
    pub fn select(&self, selector: &str) -> Result<Vec<usize>, Unmatched> {
        match self.find_all(selector) {
            Err(Unmatched::Unknown) => {}
            found => return found.map(<[usize]>::to_vec),
        }
        let (first, last) = selector.split_once(':').unwrap_or((selector, selector));
        let (first, last) = (self.name_or_position(first)?, self.name_or_position(last)?);
        Ok((first.min(last)..=first.max(last)).collect())
    }

    pub fn name_or_position(&self, word: &str) -> Result<usize, Unmatched> {
        match (self.find(word), word.trim().parse::<usize>()) {
            (Err(Unmatched::Unknown), Ok(position)) if (1..=self.names.len()).contains(&position) => {
                Ok(position - 1)
            }
            (found, _) => found,
        }
    }

    /// Says why `name` is no `noun`, and what the choices are.
    pub fn explain(&self, noun: &str, name: &str, why: &Unmatched) -> String {
        match why {
            Unmatched::Unknown => {
                format!("there is no {noun} {}; the names are {}", quoted(name), quoted_few(self.names))
            }
            Unmatched::Ambiguous(positions) => {
                let choices = quoted_few(positions.iter().map(|&position| &self.names[position]));
                format!("{noun} {} could be any of {choices}; spell it exactly", quoted(name))
            }
        }
    }

    fn find_all(&self, name: &str) -> Result<&[usize], Unmatched> {
        if let Some(positions) = self.exact.get(name) {
            return Ok(positions);
        }
        match self.loose.get(&folded(name)) {
            None => Err(Unmatched::Unknown),
            Some(positions) if positions.iter().map(|&position| &self.names[position]).all_equal() => {
                Ok(positions)
            }
            Some(positions) => Err(Unmatched::Ambiguous(positions.clone())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_is_ignored_only_when_one_name_is_left() {
        let names = ["Gene", "GENE", "Price", "2", "a:b"].map(String::from);
        let index = NameIndex::new(&names);
        assert_eq!(index.find("GENE"), Ok(1));
        assert_eq!(index.find("price"), Ok(2));
        assert_eq!(index.find("gene"), Err(Unmatched::Ambiguous(vec![0, 1])));
        assert_eq!(index.find("cost"), Err(Unmatched::Unknown));
    }

    #[test]
    fn a_name_wins_over_a_position_or_a_range() {
        let names = ["x", "y", "z", "2", "x:y"].map(String::from);
        let index = NameIndex::new(&names);
        assert_eq!(index.select("2"), Ok(vec![3]));
        assert_eq!(index.select("x:y"), Ok(vec![4]));
        assert_eq!(index.select("1:Z"), Ok(vec![0, 1, 2]));
        assert_eq!(index.select("6"), Err(Unmatched::Unknown));
    }
}
