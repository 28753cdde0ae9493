//! What the picker shows, and what keys and clicks do to it.

use std::path::{Component, Path, PathBuf, is_separator};

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Rect;

use super::layout::rows;
use super::listing::{Entry, Kind, Listing};
use crate::tui::keys::Key;
use crate::tui::mouse::Mouse;
use crate::tui::paths::completion;
use crate::tui::widgets::cursor::{Cursor, Motion};

/// What the picker needs from its owner.
#[derive(Debug, PartialEq)]
pub enum Outcome {
    /// Run [`list`] on this folder in the background, and hand the result to [`Picker::listed`].
    List(PathBuf),
    /// One file, or all the marked ones.
    Chosen(Vec<PathBuf>),
    Cancelled,
}

pub(super) enum Contents {
    /// Enter can come before the listing does, when a whole path is pasted.
    Awaited {
        enter_pressed: bool,
    },
    Listed(Vec<Entry>),
    Unreadable(String),
}

pub struct Picker {
    pub(super) title: &'static str,
    pub(super) folder: PathBuf,
    pub(super) contents: Contents,
    pub(super) filter: String,
    /// Indices of the entries that pass the filter, best match first.
    pub(super) shown: Vec<usize>,
    pub(super) cursor: Cursor,
    /// `None` when only one file may be chosen.
    pub(super) marked: Option<Vec<PathBuf>>,
    /// The folder that was just left for its parent, which the cursor starts on.
    came_from: Option<PathBuf>,
}

impl Picker {
    /// A picker that waits for the listing of `folder`, an absolute path.
    pub fn new(title: &'static str, folder: PathBuf, several: bool) -> Self {
        Self {
            title,
            folder,
            contents: Contents::Awaited { enter_pressed: false },
            filter: String::new(),
            shown: Vec::new(),
            cursor: Cursor::default(),
            marked: several.then(Vec::new),
            came_from: None,
        }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn listed(&mut self, listing: Listing, area: Rect) -> Option<Outcome> {
        if listing.folder != self.folder {
            return None;
        }
        let enter_pressed = matches!(self.contents, Contents::Awaited { enter_pressed: true });
        self.contents = match listing.entries {
            Ok(entries) => Contents::Listed(entries),
            Err(error) => Contents::Unreadable(error.to_string()),
        };
        self.apply_filter();
        let came_from = self.came_from.take();
        if let Some(row) =
            (0..self.shown.len()).find(|&row| Some(&self.entry(row).path) == came_from.as_ref())
        {
            self.cursor.select(row, self.shown.len(), rows(area).height.into());
        }
        enter_pressed.then(|| self.open()).flatten()
    }

    /// `area` is the one given to `draw`.
    pub fn key(&mut self, key: KeyEvent, area: Rect) -> Option<Outcome> {
        if let Some(motion) = Motion::of_key(key.code) {
            self.cursor.go(motion, self.shown.len(), rows(area).height.into());
        }
        match Key::from(key) {
            Key::Code(KeyCode::Esc) => return Some(Outcome::Cancelled),
            Key::Code(KeyCode::Enter) => return self.open(),
            Key::Code(KeyCode::Left) => return self.leave(),
            Key::Code(KeyCode::Right) if self.selected()?.kind == Kind::Folder => {
                return self.open();
            }
            Key::Code(KeyCode::Tab) => match completion(
                &self.filter,
                self.entries().iter().map(|entry| (&entry.name, entry.kind == Kind::Folder)),
            ) {
                Some(name) if name.ends_with(is_separator) => {
                    return self.enter(self.folder.join(name).components().collect());
                }
                Some(name) => self.edit_filter(|filter| *filter = name),
                None => self.toggle_mark(area),
            },
            Key::Code(KeyCode::Backspace) if self.filter.is_empty() => return self.leave(),
            Key::Code(KeyCode::Backspace) => self.edit_filter(|filter| _ = filter.pop()),
            Key::Ctrl('u') => self.edit_filter(String::clear),
            Key::Char(letter) if is_separator(letter) => return self.follow_typed_folder(),
            Key::Char(letter) => self.edit_filter(|filter| filter.push(letter)),
            _ => {}
        }
        None
    }

    /// A click selects an entry, and a second one opens it.
    pub fn mouse(&mut self, mouse: Mouse, area: Rect) -> Option<Outcome> {
        let again = self.cursor.mouse(mouse, rows(area), self.shown.len());
        again.then(|| self.open()).flatten()
    }

    fn entries(&self) -> &[Entry] {
        match &self.contents {
            Contents::Listed(entries) => entries,
            _ => &[],
        }
    }

    pub(super) fn entry(&self, row: usize) -> &Entry {
        &self.entries()[self.shown[row]]
    }

    pub(super) fn selected(&self) -> Option<&Entry> {
        self.cursor.selected(self.shown.len()).map(|row| self.entry(row))
    }

    fn edit_filter(&mut self, edit: impl FnOnce(&mut String)) {
        edit(&mut self.filter);
        self.apply_filter();
    }

    /// Hidden files and files of unknown kinds show only when they are asked for by name.
    fn apply_filter(&mut self) {
        let wanted = self.filter.to_lowercase();
        let entries = self.entries();
        let passes = |entry: &Entry| {
            entry.key.contains(&wanted)
                && (wanted.starts_with('.') || !entry.key.starts_with('.'))
                && (entry.kind != Kind::Other || !wanted.is_empty())
        };
        let mut shown: Vec<usize> = (0..entries.len()).filter(|&index| passes(&entries[index])).collect();
        shown.sort_by_key(|&index| {
            (entries[index].name != self.filter, !entries[index].key.starts_with(&wanted))
        });
        self.shown = shown;
        self.cursor = Cursor::default();
    }

    fn toggle_mark(&mut self, area: Rect) {
        let Some(entry) = self.selected().filter(|entry| matches!(entry.kind, Kind::Data | Kind::Other))
        else {
            return;
        };
        let path = entry.path.clone();
        let Some(marked) = &mut self.marked else {
            return;
        };
        match marked.iter().position(|own| *own == path) {
            Some(index) => _ = marked.remove(index),
            None => marked.push(path),
        }
        self.cursor.go(Motion::Down, self.shown.len(), rows(area).height.into());
    }

    fn open(&mut self) -> Option<Outcome> {
        if matches!(self.filter.as_str(), ".." | "~") {
            return self.follow_typed_folder();
        }
        if let Contents::Awaited { enter_pressed } = &mut self.contents {
            *enter_pressed = !self.filter.is_empty();
            return None;
        }
        let marked = self.marked.clone().unwrap_or_default();
        match self.selected() {
            Some(entry) if entry.kind == Kind::Folder => self.enter(entry.path.clone()),
            _ if !marked.is_empty() => Some(Outcome::Chosen(marked)),
            entry => Some(Outcome::Chosen(vec![entry?.path.clone()])),
        }
    }

    fn leave(&mut self) -> Option<Outcome> {
        let left = self.folder.clone();
        let outcome = self.enter(left.parent()?.to_owned());
        self.came_from = Some(left);
        outcome
    }

    /// A separator ends a folder's name, as in a path; on an empty line it means the root.
    fn follow_typed_folder(&mut self) -> Option<Outcome> {
        let folder = match self.filter.as_str() {
            "" => Path::new(&Component::RootDir).to_owned(),
            "~" => dirs::home_dir()?,
            "." => self.folder.clone(),
            ".." => self.folder.parent().unwrap_or(&self.folder).to_owned(),
            name => self.folder.join(name),
        };
        self.enter(folder)
    }

    pub fn enter(&mut self, folder: PathBuf) -> Option<Outcome> {
        let marked = self.marked.take();
        *self = Self { marked, ..Self::new(self.title, folder.clone(), false) };
        Some(Outcome::List(folder))
    }
}
