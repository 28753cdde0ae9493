//! The command palette: every row of the key table, found by its words.

use crossterm::event::{KeyCode, KeyEvent};
use itertools::Itertools;

use super::key_table::sections;
use crate::tui::keys::Hint;
use crate::tui::screen_id::ScreenId;
use crate::tui::screens::Screens;
use crate::tui::widgets::cursor::{Cursor, Motion};
use crate::tui::widgets::form::Outcome;
use crate::tui::widgets::text_box::TextBox;

/// A row of a screen's keys, or without a screen of the global ones.
#[derive(Clone, Copy)]
pub struct Command {
    pub screen: Option<ScreenId>,
    pub row: usize,
    pub hint: Hint,
}

impl Command {
    /// Lower is better. `None` unless each word begins a word of its label, its help or its screen's name.
    fn rank(&self, wanted: &[String], visible: ScreenId) -> Option<impl Ord + use<>> {
        let has = |text: &str, word: &String| words(text).iter().any(|own| own.starts_with(word));
        let Hint { label, help, .. } = self.hint;
        let texts = [label, help, self.screen.map_or("", ScreenId::title)];
        let places: Option<Vec<usize>> =
            wanted.iter().map(|word| texts.iter().position(|text| has(text, word))).collect();
        let elsewhere = self.screen.is_some_and(|screen| screen != visible);
        Some((places?.iter().sum::<usize>(), elsewhere, label.is_empty(), self.screen.is_none()))
    }
}

pub struct Commands {
    pub search: TextBox,
    pub cursor: Cursor,
    all: Vec<Command>,
    visible: ScreenId,
}

impl Commands {
    pub fn new(screens: &Screens, visible: ScreenId) -> Self {
        let all = sections(screens).into_iter().flat_map(|section| {
            let screen = section.screen;
            section.rows.into_iter().enumerate().map(move |(row, hint)| Command { screen, row, hint })
        });
        Self { search: TextBox::default(), cursor: Cursor::default(), all: all.collect(), visible }
    }

    /// The best match first.
    pub fn found(&self) -> Vec<Command> {
        let words = words(self.search.text());
        let ranked =
            self.all.iter().filter_map(|command| Some((command.rank(&words, self.visible)?, *command)));
        ranked.sorted_by(|a, b| a.0.cmp(&b.0)).map(|(_, command)| command).collect()
    }

    pub fn selected(&self) -> Option<Command> {
        let found = self.found();
        self.cursor.selected(found.len()).map(|row| found[row])
    }

    pub fn key(&mut self, key: KeyEvent, height: usize) -> Outcome {
        match (key.code, Motion::of_key(key.code)) {
            (KeyCode::Enter, _) if self.selected().is_some() => return Outcome::Submitted,
            (_, Some(motion)) => self.cursor.go(motion, self.found().len(), height),
            _ if self.search.key(key) => self.cursor = Cursor::default(),
            _ => {}
        }
        Outcome::Editing
    }
}

/// In lower case, and with μ₁ as it is typed: `mu1`.
fn words(text: &str) -> Vec<String> {
    let text = text.to_lowercase().replace('μ', "mu").replace('₁', "1").replace('₂', "2");
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}
