//! Keys as data. Dispatch, the footer, the help page and `docs/keys.md` all read these rows.

use std::fmt;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use itertools::Itertools;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Code(KeyCode),
}

pub const UP: &[Key] = &[Key::Code(KeyCode::Up), Key::Char('k')];
pub const DOWN: &[Key] = &[Key::Code(KeyCode::Down), Key::Char('j')];
pub const LEFT: &[Key] = &[Key::Code(KeyCode::Left), Key::Char('h')];
pub const RIGHT: &[Key] = &[Key::Code(KeyCode::Right), Key::Char('l')];
pub const PAGE_UP: &[Key] = &[Key::Code(KeyCode::PageUp)];
pub const PAGE_DOWN: &[Key] = &[Key::Code(KeyCode::PageDown)];
pub const FIRST: &[Key] = &[Key::Code(KeyCode::Home), Key::Char('g')];
pub const LAST: &[Key] = &[Key::Code(KeyCode::End), Key::Char('G')];
pub const ENTER: &[Key] = &[Key::Code(KeyCode::Enter)];
pub const ESCAPE: &[Key] = &[Key::Code(KeyCode::Esc)];
pub const SPACE: &[Key] = &[Key::Char(' ')];

impl From<KeyEvent> for Key {
    fn from(event: KeyEvent) -> Self {
        // AltGr, which some layouts need for brackets, can arrive as Ctrl with Alt.
        let control =
            event.modifiers.contains(KeyModifiers::CONTROL) && !event.modifiers.contains(KeyModifiers::ALT);
        match event.code {
            KeyCode::Char(letter) if control => Self::Ctrl(letter.to_ascii_lowercase()),
            KeyCode::Char(letter) => Self::Char(letter),
            code => Self::Code(code),
        }
    }
}

impl From<Key> for KeyEvent {
    fn from(key: Key) -> Self {
        match key {
            Key::Char(letter) => KeyCode::Char(letter).into(),
            Key::Ctrl(letter) => Self::new(KeyCode::Char(letter), KeyModifiers::CONTROL),
            Key::Code(code) => code.into(),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Char(' ') => out.write_str("space"),
            Self::Char(letter) => write!(out, "{letter}"),
            Self::Ctrl(letter) => write!(out, "^{}", letter.to_ascii_uppercase()),
            Self::Code(KeyCode::Up) => out.write_str("↑"),
            Self::Code(KeyCode::Down) => out.write_str("↓"),
            Self::Code(KeyCode::Left) => out.write_str("←"),
            Self::Code(KeyCode::Right) => out.write_str("→"),
            Self::Code(KeyCode::PageUp) => out.write_str("PgUp"),
            Self::Code(KeyCode::PageDown) => out.write_str("PgDn"),
            Self::Code(KeyCode::BackTab) => out.write_str("Shift-Tab"),
            // crossterm's names for these three depend on the platform.
            Self::Code(KeyCode::Enter) => out.write_str("Enter"),
            Self::Code(KeyCode::Backspace) => out.write_str("Backspace"),
            Self::Code(KeyCode::Delete) => out.write_str("Del"),
            Self::Code(code) => write!(out, "{code}"),
        }
    }
}

/// One row of the key table.
#[derive(Clone, Copy)]
pub struct Binding<A> {
    pub keys: &'static [Key],
    pub action: A,
    /// A word or two for the footer, which shows as many rows as fit, in order.
    /// Empty for a key that only the help page lists.
    pub label: &'static str,
    /// One line for the help page.
    pub help: &'static str,
}

pub const fn bind<A>(keys: &'static [Key], action: A, label: &'static str, help: &'static str) -> Binding<A> {
    Binding { keys, action, label, help }
}

impl<A: Copy> Binding<A> {
    /// The row without its action, so that the rows of all screens fit in one list.
    pub fn hint(&self) -> Hint {
        bind(self.keys, (), self.label, self.help)
    }

    pub fn key_names(&self) -> String {
        self.keys.iter().join(" ")
    }
}

pub type Hint = Binding<()>;

/// The first action bound to `key` that applies.
pub fn lookup<A: Copy>(table: &[Binding<A>], key: Key, applies: impl Fn(A) -> bool) -> Option<A> {
    let bound = table.iter().filter(|row| row.keys.contains(&key));
    bound.map(|row| row.action).find(|&action| applies(action))
}
