//! How every report begins and ends.

use super::page::{Section, figure};
use crate::advice::{Explain, Wording};
use crate::data::Note;
use crate::report::markup::escaped;
use crate::report::overview::Fact;
use crate::session::Session;

pub fn title(session: &Session) -> String {
    escaped(session.figures.title().unwrap_or(&session.title))
}

/// What the load read, dropped and warned of.
pub fn notes<'a>(notes: impl IntoIterator<Item = &'a Note>, wording: &dyn Wording) -> String {
    let item = |note: &Note| {
        let class = if note.is_warning() { r#" class="warning""# } else { "" };
        format!("<li{class}>{}</li>", escaped(&note.message().worded(wording)))
    };
    format!(r#"<ul class="notes">{}</ul>"#, String::from_iter(notes.into_iter().map(item)))
}

pub fn fact_list(facts: &[Fact]) -> String {
    let entry = |fact: &Fact| format!("<dt>{}</dt><dd>{}</dd>", fact.label, escaped(&fact.text));
    format!("<dl>{}</dl>", String::from_iter(facts.iter().map(entry)))
}

/// Takes each kind of work with its command, if it was done.
pub fn repeat<'a>(commands: impl IntoIterator<Item = (&'a str, Option<String>)>) -> Section {
    let shown = |(work, command): (&str, Option<String>)| {
        Some(figure(work, &format!("<pre>{}</pre>", escaped(&command?))))
    };
    Section {
        title: "Repeat".into(),
        lead: format!("How to get these results again, with cmggm {}.", env!("CARGO_PKG_VERSION")),
        body: commands.into_iter().filter_map(shown).collect(),
    }
}
