//! Boxes that cover the screen and take the keys until they are answered.

use std::path::PathBuf;

use super::arrival::Departure;
use super::commands::Commands;
use super::export_form::{Export, ExportField};
use super::settings_form::SettingsForm;
use crate::tui::keys::Key;
use crate::tui::runs::RunId;
use crate::tui::widgets::form::Form;

pub enum Dialog {
    Help { top: usize },
    Commands(Commands),
    Error(String),
    Question(Question),
    Settings(SettingsForm),
    SaveAs { form: Form<()>, then: Option<Departure> },
    Export { form: Form<ExportField>, run: Option<RunId> },
}

/// Esc always answers it with "do nothing".
pub struct Question {
    pub title: &'static str,
    pub text: String,
    pub choices: Vec<Choice>,
}

pub struct Choice {
    pub key: Key,
    pub label: &'static str,
    pub answer: Answer,
}

pub enum Answer {
    SaveThen(Departure),
    Discard(Departure),
    Replace(PathBuf, Option<Departure>),
    Delete(RunId),
    Export(Export),
    LocateData,
    Recover(PathBuf),
    DeleteAutosave(PathBuf),
}

impl Question {
    pub fn new(title: &'static str, text: String) -> Self {
        Self { title, text, choices: Vec::new() }
    }

    pub fn or(mut self, key: Key, label: &'static str, answer: Answer) -> Self {
        self.choices.push(Choice { key, label, answer });
        self
    }
}

impl Dialog {
    pub fn takes_text(&self) -> bool {
        matches!(self, Self::Commands(_) | Self::Settings(_) | Self::SaveAs { .. } | Self::Export { .. })
    }

    pub fn asks_about_quitting(&self) -> bool {
        let quits = |choice: &Choice| matches!(choice.answer, Answer::Discard(Departure::Quit));
        matches!(self, Self::Question(question) if question.choices.iter().any(quits))
    }
}
