//! What the reader tells the user about a file it accepted, and the wording its messages share.

use std::fmt;

use crate::advice::{Explain, Message, Setting};
pub(super) use crate::text::counted;
use crate::text::{listed, printable};

/// A remark on data that was accepted. [`Explain::message`] gives it with its remedies as data.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub(crate) text: String,
    message: Message,
    warning: bool,
}

impl Note {
    /// Whether this may not be what the user meant. Other notes say what was read or set aside.
    pub fn is_warning(&self) -> bool {
        self.warning
    }

    pub(crate) fn mentions(&self, setting: Setting) -> bool {
        self.message.remedies().any(|remedy| remedy.setting == setting)
    }

    /// Whether it is about the default μ₁ or the subsamples, and so was added after the data was read.
    pub(crate) fn concerns_fits(&self) -> bool {
        self.mentions(Setting::Mu1) || self.mentions(Setting::Fraction)
    }

    pub(crate) fn info(message: impl Into<Message>) -> Self {
        let message = message.into();
        Self { text: message.to_string(), message, warning: false }
    }

    pub(crate) fn warning(message: impl Into<Message>) -> Self {
        Self { warning: true, ..Self::info(message) }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(formatter)
    }
}

impl Explain for Note {
    fn message(&self) -> Message {
        self.message.clone()
    }
}

/// A user's text inside a message: quoted, cut short, and with control characters and unusual spaces spelled out.
pub(super) fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let visible = |letter: char| match letter.is_whitespace() {
        true => letter.escape_default().to_string(),
        false => letter.to_string(),
    };
    let start: String = text.chars().take(LONGEST).map(visible).collect();
    format!("\"{}{}\"", printable(&start), if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// The first few items and a count of the rest.
pub(super) fn first_few(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    const SHOWN: usize = 6;
    listed(items.into_iter().map(|item| item.to_string()), SHOWN)
}

pub(super) fn quoted_few(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    first_few(names.into_iter().map(|name| quoted(name.as_ref())))
}
