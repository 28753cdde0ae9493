//! What a column's name says about its content.

/// What a row is called. Alone, or before one of [`NUMBERINGS`], such a word titles the rows' numbers.
const ROW_WORDS: &str = "index idx row rowname rownames obs observation record sample subject subj \
                         patient pat participant respondent case specimen animal mouse lfd";
const NUMBERINGS: &str = "id no nr num number code name names";
const ABBREVIATIONS: &str = "no nr pid uid eid mrn seqn usubjid";
const CLASS_WORDS: &str = "class group label category condition treatment arm cohort batch cluster type subtype diagnosis \
    sex gender tissue genotype";
const DATE_WORDS: &str = "date dates datetime timestamp datum fecha yyyymmdd";

/// "id", "patient_id", "SampleID", "Patient No.", "#", "date" and their like; not "acid" or "COVID".
pub fn names_an_identifier(name: &str) -> bool {
    let camel_case = ["ID", "Id"]
        .iter()
        .any(|id| name.strip_suffix(id).is_some_and(|rest| rest.ends_with(char::is_lowercase)));
    let joined = squeezed(name);
    let numbers_rows = ROW_WORDS
        .split(' ')
        .filter_map(|word| joined.strip_prefix(word))
        .any(|rest| rest.is_empty() || is_among(rest, NUMBERINGS));
    camel_case
        || numbers_rows
        || name == "#"
        || is_among(&joined, ABBREVIATIONS)
        || words(name).any(|word| word.eq_ignore_ascii_case("id"))
        || names_a_date(name)
}

pub fn names_a_class(name: &str) -> bool {
    words(name).any(|word| is_among(word, CLASS_WORDS))
}

pub fn names_a_date(name: &str) -> bool {
    // "Sales to date" is a measurement.
    words(name).any(|word| is_among(word, DATE_WORDS)) && name.split([' ', '_', '.']).count() <= 2
}

/// Whether the word is in a list of words separated by spaces, regardless of case.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| word.eq_ignore_ascii_case(listed))
}

/// The letters and digits alone, in lower case: what is left of a title whichever program has respelled it.
pub fn squeezed(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_are_told_from_measurements() {
        for name in
            ["ID_REF", "Patient No.", "Sample #", "SUBJID", "row.names", "Lfd. Nr.", "#", "visit_date"]
        {
            assert!(names_an_identifier(name), "{name}");
        }
        for name in ["acid", "COVID", "cases", "Sample weight", "Number of visits", "Sales to date", "%", ""]
        {
            assert!(!names_an_identifier(name), "{name}");
        }
    }
}
