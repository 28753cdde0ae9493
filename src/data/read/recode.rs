//! Turns codes and words into numbers or gaps: missing codes, readings below detection, and answers on a scale.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;

use super::absent::{MissingCodes, is_below_detection};
use super::columns::{Role, Survey};
use super::frame::Frame;
use super::number::is_missing;
use super::reading::Reading;
use super::scales::{Scale, is_non_answer, plain};
use crate::advice::{Setting, message};
use crate::data::error::{DataError, Result};
use crate::data::names::{folded, join_list};
use crate::data::note::{counted, first_few, quoted, quoted_few};
use crate::data::spec::BelowDetection;

/// A column with more different words than this holds names or free text.
const MOST_WORDS: usize = 40;

/// Changes the survey's values in the candidates for variables, and returns the role that each column then has.
pub fn apply(
    frame: &Frame,
    candidates: &[usize],
    named: &HashSet<usize>,
    codes: &MissingCodes,
    survey: &mut Survey,
    reading: &mut Reading,
) -> Result<Vec<Role>> {
    let mut roles = (0..frame.names.len()).map(|column| survey.role(frame, column)).collect_vec();
    // Sample 99 is no missing value.
    let may_vary = |column: &usize| {
        named.contains(column)
            || (matches!(roles[*column], Role::Numbers | Role::Flawed { .. } | Role::Text)
                && !frame.describes(*column))
    };
    let columns = &candidates.iter().copied().filter(may_vary).collect_vec();
    let mut meanings = Meanings::new();
    if !codes.is_empty() {
        blank_codes(frame, columns, codes, survey, &mut meanings, reading);
    }
    if let Some(rule) = reading.spec.dialect.below_detection {
        replace_undetected(frame, columns, rule, survey, &mut meanings, reading)?;
    }
    let worded =
        columns.iter().filter_map(|&column| Worded::new(frame, column, survey, &meanings)).collect_vec();
    let worded = apply_levels(frame, worded, &mut meanings, reading);
    let unknown = apply_scales(frame, worded, &mut meanings, reading);
    warn_of_unknown_scales(frame, &unknown, reading);
    for (&column, words) in &meanings {
        survey.reread(frame, column, |cell| words.get(cell).copied());
    }
    for &column in columns.iter().filter(|column| !codes.is_empty() || meanings.contains_key(column)) {
        roles[column] = survey.role(frame, column);
    }
    warn_of_labelled_gaps(frame, columns, survey, reading);
    Ok(roles)
}

/// As a load would find them, but that it may refuse the file.
pub fn roles_for_preview(frame: &Frame, survey: &mut Survey, reading: &mut Reading) -> Vec<Role> {
    let all = (0..frame.names.len()).collect_vec();
    let is_group = |name: &String| reading.spec.group.as_ref() == Some(name);
    let candidates = frame.names.iter().positions(|name| !is_group(name)).collect_vec();
    let roles =
        apply(frame, &candidates, &HashSet::new(), &MissingCodes::new(frame, reading.spec), survey, reading);
    roles.unwrap_or_else(|_| all.into_iter().map(|column| survey.role(frame, column)).collect())
}

/// By column, the number that each word stands for, or NaN.
type Meanings<'a> = HashMap<usize, HashMap<&'a str, f64>>;

fn blank_codes<'a>(
    frame: &'a Frame,
    columns: &[usize],
    codes: &MissingCodes,
    survey: &mut Survey,
    meanings: &mut Meanings<'a>,
    reading: &mut Reading,
) {
    let mut count = 0;
    for &column in columns.iter().filter(|&&column| survey.first_word(column).is_some()) {
        for word in survey.words(frame, column).filter(|word| codes.has_cell(column, word)) {
            meanings.entry(column).or_default().insert(word, f64::NAN);
            count += 1;
        }
    }
    count += survey.blank(columns, |column, value| codes.has_number(column, value));
    let (given, declared) = (&reading.spec.dialect.na, &frame.sheet.declared.missing_codes);
    if count > 0 || !given.is_empty() {
        let all = quoted_few(given.iter().cloned().chain(declared.iter().map(f64::to_string)).unique());
        reading.inform(format!(
            "{}: took {} with {all} as missing",
            frame.sheet.origin,
            counted(count, "cell")
        ));
    }
}

fn replace_undetected<'a>(
    frame: &'a Frame,
    columns: &[usize],
    rule: BelowDetection,
    survey: &Survey,
    meanings: &mut Meanings<'a>,
    reading: &mut Reading,
) -> Result<()> {
    let mut replaced = Vec::new();
    for &column in columns {
        let Some(row) =
            survey.first_word(column).and_then(|_| frame.column(column).position(is_below_detection))
        else {
            continue;
        };
        let values = survey.values.column(column);
        let smallest = values.iter().copied().filter(|&value| value != 0.0).fold(f64::NAN, f64::min);
        let substitute = match rule {
            BelowDetection::Missing => f64::NAN,
            BelowDetection::Half if smallest < 0.0 => {
                let problem = message!(
                    "the column has negative values, so half its smallest is not below the others; give ",
                    Setting::BelowDetection.to(BelowDetection::Missing)
                );
                return Err(DataError::at(frame.place(row, column), problem));
            }
            BelowDetection::Half => smallest / 2.0,
        };
        let readings = survey.words(frame, column).filter(|word| is_below_detection(word)).counts();
        let count: usize = readings.values().sum();
        // What is listed as a missing code stays missing.
        for word in readings.into_keys() {
            meanings.entry(column).or_default().entry(word).or_insert(substitute);
        }
        replaced.push(format!("{count} in {}", quoted(&frame.names[column])));
    }
    if !replaced.is_empty() {
        let substitute = match rule {
            BelowDetection::Missing => "missing",
            BelowDetection::Half => "half their variable's smallest value",
        };
        reading.inform(format!(
            "{}: took the readings below detection as {substitute} ({})",
            frame.sheet.origin,
            first_few(replaced)
        ));
    }
    Ok(())
}

/// A column with a few different words.
struct Worded<'a> {
    column: usize,
    /// With their counts, in order of first use.
    words: Vec<(&'a str, usize)>,
    has_numbers: bool,
}

impl<'a> Worded<'a> {
    fn new(frame: &'a Frame, column: usize, survey: &Survey, meanings: &Meanings) -> Option<Self> {
        survey.first_word(column)?;
        let mut words: Vec<(&str, usize)> = Vec::new();
        for word in survey.words(frame, column) {
            match words.iter().position(|&(known, _)| known == word) {
                Some(position) => words[position].1 += 1,
                None if words.len() == MOST_WORDS => return None,
                None => words.push((word, 1)),
            }
        }
        words.retain(|&(word, _)| !meanings.get(&column).is_some_and(|known| known.contains_key(word)));
        let has_numbers = survey.values.column(column).iter().any(|value| !value.is_nan());
        Some(Self { column, words, has_numbers })
    }

    /// The words but for "Don't know" and its like.
    fn answers(&self) -> impl Iterator<Item = (&'a str, usize)> {
        self.words.iter().copied().filter(|&(word, _)| Scale::knows(&plain(word)) || !is_non_answer(word))
    }

    /// The share of the answers that pass.
    fn share(&self, test: impl Fn(&str) -> bool) -> f64 {
        let count = |test: &dyn Fn(&str) -> bool| {
            self.answers().filter(|(word, _)| test(word)).map(|(_, count)| count).sum::<usize>()
        };
        count(&test) as f64 / count(&|_| true).max(1) as f64
    }

    /// Gives the words their scores, and returns those that it took for no answer.
    fn score(&self, meanings: &mut Meanings<'a>, score: impl Fn(&str) -> Option<f64>) -> Vec<&'a str> {
        let read = |word| score(word).or(is_non_answer(word).then_some(f64::NAN));
        let scores: HashMap<&str, f64> =
            self.words.iter().filter_map(|&(word, _)| Some((word, read(word)?))).collect();
        meanings.entry(self.column).or_default().extend(&scores);
        self.words
            .iter()
            .map(|&(word, _)| word)
            .filter(|word| scores.get(word).is_some_and(|score| score.is_nan()))
            .collect()
    }
}

/// Returns the columns to which the levels do not apply.
fn apply_levels<'a>(
    frame: &'a Frame,
    mut worded: Vec<Worded<'a>>,
    meanings: &mut Meanings<'a>,
    reading: &mut Reading,
) -> Vec<Worded<'a>> {
    let levels = &reading.spec.dialect.levels;
    if levels.is_empty() {
        return worded;
    }
    let scores = levels.iter().scan(0.0, |last, level| {
        let numbered =
            level.rsplit_once('=').and_then(|(word, number)| Some((word, number.trim().parse().ok()?)));
        let (word, score) =
            numbered.filter(|(_, score): &(_, f64)| score.is_finite()).unwrap_or((level, *last + 1.0));
        *last = score;
        Some((folded(word), score))
    });
    let scores: HashMap<String, f64> = scores.collect();
    let score = |word: &str| scores.get(&folded(word)).copied();
    let columns = worded.extract_if(.., |worded| {
        let share = worded.share(|word| score(word).is_some());
        share == 1.0 || (share > 0.5 && known_scale(worded).is_none())
    });
    let (columns, mut gaps) = (columns.collect_vec(), Vec::new());
    for worded in &columns {
        gaps.extend(worded.score(meanings, score));
        // "None" reads as missing among numbers, but may be the lowest level.
        let lowest = frame
            .column(worded.column)
            .filter(|cell| is_missing(cell))
            .unique()
            .filter_map(|cell| Some((cell, score(cell)?)));
        meanings.entry(worded.column).or_default().extend(lowest);
    }
    let origin = &frame.sheet.origin;
    match quoted_few(columns.iter().map(|worded| &frame.names[worded.column])) {
        names if names.is_empty() => reading.warn(message!(
            "{origin}: no column holds the answers of ",
            Setting::Levels,
            "; check their spelling"
        )),
        names => reading.inform(message!(
            "{origin}: numbered the answers in {names} by ",
            Setting::Levels,
            gaps_remark(gaps)
        )),
    }
    worded
}

/// The number in "1 - Never" or "Strongly agree (5)".
fn stated_score(answer: &str) -> Option<f64> {
    let (numbers, words): (Vec<_>, Vec<_>) =
        super::titles::words(answer).partition(|word| word.parse::<u8>().is_ok());
    let is_negative = answer
        .match_indices(['-', '−'])
        .any(|(at, sign)| answer[at + sign.len()..].starts_with(|letter: char| letter.is_ascii_digit()));
    let number: f64 = numbers.into_iter().exactly_one().ok()?.parse().ok()?;
    Scale::knows(&plain(&words.join(" "))).then_some(if is_negative { -number } else { number })
}

fn known_scale(worded: &Worded) -> Option<Scale> {
    let answers = worded.answers().map(|(word, _)| plain(word)).collect_vec();
    Scale::of(&answers).filter(|_| !worded.has_numbers && !answers.is_empty())
}

/// Returns the columns that are on no known scale.
fn apply_scales<'a>(
    frame: &Frame,
    worded: Vec<Worded<'a>>,
    meanings: &mut Meanings<'a>,
    reading: &mut Reading,
) -> Vec<Worded<'a>> {
    let own = worded.iter().map(known_scale).collect_vec();
    let is_telling = |worded: &Worded| worded.answers().nth(1).is_some();
    let mut votes: Vec<(&Scale, usize)> = Vec::new();
    for scale in own
        .iter()
        .zip(&worded)
        .filter(|(_, worded)| is_telling(worded))
        .filter_map(|(scale, _)| scale.as_ref())
    {
        match votes.iter_mut().find(|(other, _)| *other == scale) {
            Some((_, count)) => *count += 1,
            None => votes.push((scale, 1)),
        }
    }

    let (mut unknown, mut scored) = (Vec::new(), Vec::new());
    for (worded, own) in worded.into_iter().zip(&own) {
        let answers = worded.answers().map(|(word, count)| (plain(word), count)).into_grouping_map().sum();
        // An answer that nobody gave may still have been offered, as it was in the other columns.
        let is_whole = |scale: &&Scale| {
            answers.len() == scale.length() && answers.values().sum::<usize>() >= 15 * scale.length()
        };
        let fitting =
            votes.iter().filter(|(scale, _)| answers.keys().all(|answer| scale.score(answer).is_some()));
        let likeliest = fitting.max_by_key(|(scale, count)| (count, scale.length())).map(|&(scale, _)| scale);
        let scale = own.as_ref().and_then(|own| Some(own).filter(is_whole).or(likeliest));
        let score = |word: &str| match scale {
            Some(scale) => scale.score(&plain(word)).map(|score| score as f64),
            None => stated_score(word),
        };
        if worded.share(|word| score(word).is_some()) < 1.0 {
            unknown.push(worded);
            continue;
        }
        let key = worded.answers().filter_map(|(word, _)| Some((score(word)? as i64, word))).collect_vec();
        let gaps = worded.score(meanings, score);
        scored.push((scale, worded.column, key, gaps));
    }
    while let Some(&(scale, ..)) = scored.first() {
        let alike = scored.extract_if(.., |(other, ..)| *other == scale).collect_vec();
        let names = quoted_few(alike.iter().map(|&(_, column, ..)| &frame.names[column]));
        let key = alike.iter().flat_map(|(_, _, key, _)| key).sorted().unique_by(|(score, _)| score);
        let key = key.map(|(score, word)| format!("{score} {}", quoted(word))).join(", ");
        let gaps = gaps_remark(alike.iter().flat_map(|(.., gaps)| gaps.iter().copied()).collect());
        reading.inform(message!(
            frame.sheet.origin.as_str(),
            ": numbered the answers in {names} as {key}{gaps}; ",
            Setting::Levels,
            " gives another order"
        ));
    }
    unknown
}

fn gaps_remark(gaps: Vec<&str>) -> String {
    if gaps.is_empty() {
        String::new()
    } else {
        format!(", with {} as missing", quoted_few(gaps.into_iter().unique()))
    }
}

/// Such columns are set aside as text, which loses a questionnaire's items.
fn warn_of_unknown_scales(frame: &Frame, unknown: &[Worded], reading: &mut Reading) {
    const FEWEST_ITEMS: usize = 3;
    const LONGEST_SCALE: usize = 11;
    let origin = &frame.sheet.origin;
    let unknown = unknown
        .iter()
        .filter(|worded| !worded.has_numbers && (2..=LONGEST_SCALE).contains(&worded.answers().count()));
    let is_known = |word: &str| Scale::knows(&plain(word));
    let (nearly, others): (Vec<&Worded>, Vec<&Worded>) = unknown.partition(|worded| {
        worded.share(is_known) > 0.7 && worded.answers().filter(|(word, _)| is_known(word)).count() > 1
    });
    if let Some(first) = nearly.first() {
        let names = quoted_few(nearly.iter().map(|worded| &frame.names[worded.column]));
        let strays = first.answers().map(|(word, _)| word).filter(|word| !is_known(word)).collect_vec();
        let cause = if strays.is_empty() {
            "they mix several scales".into()
        } else {
            format!("{} is on no known scale", quoted_few(strays))
        };
        reading.warn(message!(
            "{origin}: the answers in {names} were not numbered, as {cause}; list them in order in ",
            Setting::Levels,
            ", or give ",
            Setting::Na,
            " what is no answer"
        ));
    }
    let by_answers = others
        .iter()
        .into_group_map_by(|worded| worded.answers().map(|(word, _)| word.to_owned()).sorted().collect_vec());
    let largest = by_answers
        .iter()
        .filter(|(_, items)| items.len() >= FEWEST_ITEMS)
        .max_by_key(|&(answers, items)| (items.len(), answers));
    if let Some((answers, items)) = largest {
        let names = quoted_few(items.iter().map(|worded| &frame.names[worded.column]));
        let answers = quoted(&join_list(answers).unwrap_or_default());
        reading.warn(message!("{origin}: {names} share the answers {answers}; to use them as variables, list the answers in order in ", Setting::Levels));
    }
}

/// SPSS and Stata files often label a code "Refused" without declaring it missing.
fn warn_of_labelled_gaps(frame: &Frame, columns: &[usize], survey: &Survey, reading: &mut Reading) {
    let labels = columns
        .iter()
        .flat_map(|&column| frame.value_labels(column).iter().map(move |label| (column, label)));
    let in_use = labels
        .filter(|(column, label)| {
            is_non_answer(&label.text) && survey.values.column(*column).iter().contains(&label.value)
        })
        .collect_vec();
    if let Some((_, first)) = in_use.first() {
        let names = quoted_few(in_use.iter().map(|&(column, _)| &frame.names[column]).unique());
        let codes = in_use.iter().map(|(_, label)| label.value.to_string()).unique().take(10).join(",");
        reading.warn(message!(
            frame.sheet.origin.as_str(),
            format!(": in {names} the value {} is labelled {}, yet counts as a number; to take such codes as missing, give ", first.value, quoted(&first.text)),
            Setting::Na.to(codes)
        ));
    }
}
