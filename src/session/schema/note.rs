//! Notes on the data in the file. Their remedies stay data, for whichever front end opens it.

use serde::{Deserialize, Serialize};

use super::Checked;
use crate::advice::{self, Explain, Message, Remedy};
use crate::data;

#[derive(Serialize, Deserialize)]
pub(super) enum Note {
    Info(Vec<Part>),
    Warning(Vec<Part>),
}

#[derive(Serialize, Deserialize)]
pub(super) enum Part {
    Text(String),
    Setting(String, Option<String>),
}

impl Note {
    pub fn store(note: &data::Note) -> Self {
        let parts = note.message().0.into_iter().map(|part| match part {
            advice::Part::Text(text) => Part::Text(text),
            advice::Part::Remedy(Remedy { setting, value }) => Part::Setting(setting.name().into(), value),
        });
        if note.is_warning() { Self::Warning(parts.collect()) } else { Self::Info(parts.collect()) }
    }

    pub fn restore(self) -> Checked<data::Note> {
        let add = |message: Message, part| match part {
            Part::Text(text) => Ok(message.and(text)),
            Part::Setting(name, value) => match name.parse() {
                Ok(setting) => Ok(message.and(Remedy { setting, value })),
                Err(_) => Err(format!("{name:?} is not a setting")),
            },
        };
        let message = |parts: Vec<Part>| parts.into_iter().try_fold(Message::default(), add);
        match self {
            Self::Info(parts) => message(parts).map(data::Note::info),
            Self::Warning(parts) => message(parts).map(data::Note::warning),
        }
    }
}
