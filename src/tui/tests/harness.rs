//! A headless workbench on small data, with its own temporary folder.

use std::path::PathBuf;

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use itertools::Itertools;
use ratatui::layout::Rect;
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use crate::tui::Headless;
use crate::tui::app::{App, Exit};
use crate::tui::headless::parse_keys;
use crate::tui::workspace::Workspace;

pub struct Harness {
    pub headless: Headless,
    folder: TempDir,
}

impl Harness {
    pub fn with_arguments(arguments: &[&str], width: u16, height: u16) -> Self {
        let folder = TempDir::new().unwrap();
        let mut headless = Headless::start(arguments, width, height, &folder.path().join("state")).unwrap();
        headless.settle();
        Self { headless, folder }
    }

    /// A path in the temporary folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.headless.press(keys);
        self
    }

    pub fn click(&mut self, column: u16, row: u16) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row)
    }

    #[track_caller]
    pub fn click_on(&mut self, wanted: &str) -> &mut Self {
        let (column, row) = self.place_of(wanted);
        self.click(column, row)
    }

    /// The column and row where a text starts, which must have only narrow characters before it.
    #[track_caller]
    pub fn place_of(&self, wanted: &str) -> (u16, u16) {
        self.assert_shows(wanted);
        let text = self.text();
        let (row, before) =
            text.lines().enumerate().find_map(|(row, line)| Some((row, line.split_once(wanted)?.0))).unwrap();
        (before.chars().count() as u16, row as u16)
    }

    /// Moves down an open form to the field with this label.
    #[track_caller]
    pub fn go_to_field(&mut self, label: &str) -> &mut Self {
        let marked = format!("▸ {label}");
        let found = (0..30).any(|_| self.press("<Down>").text().contains(&marked));
        assert!(found, "no field {label:?} in\n{}", self.text());
        self
    }

    /// Presses keys faster than any job can answer.
    pub fn rush(&mut self, keys: &str) -> &mut Self {
        parse_keys(keys).into_iter().for_each(|key| self.headless.send(Event::Key(key.into())));
        self
    }

    pub fn settle(&mut self) -> &mut Self {
        self.headless.settle();
        self
    }

    /// Waits for one report of a job.
    pub fn take_report(&mut self) {
        let report = self.headless.runtime.reports.recv().unwrap();
        self.headless.runtime.handle(report);
    }

    pub fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }))
    }

    pub fn send(&mut self, event: Event) -> &mut Self {
        self.headless.send(event);
        self.headless.settle();
        self
    }

    pub fn app(&self) -> &App {
        &self.headless.runtime.app
    }

    /// Changes the state directly, then lets the screens catch up.
    pub fn arrange(&mut self, change: impl FnOnce(&mut App)) -> &mut Self {
        change(&mut self.headless.runtime.app);
        self.send(Event::FocusGained)
    }

    /// Ends the program as `ending` says, and starts it again with the same state folder.
    pub fn relaunch(&mut self, ending: Exit, arguments: &[&str]) -> &mut Self {
        let Rect { width, height, .. } = self.headless.draw().area;
        self.headless.runtime.app.exit = Some(ending);
        self.headless.runtime.close();
        self.headless = Headless::start(arguments, width, height, &self.path("state")).unwrap();
        self.headless.settle();
        self
    }

    pub fn workspace(&self) -> &Workspace {
        &self.app().workspace
    }

    /// The screen's characters, exactly.
    pub fn text(&self) -> String {
        let buffer = self.headless.draw();
        let row_text = |row: &[ratatui::buffer::Cell]| {
            let (mut line, mut column) = (String::new(), 0);
            while let Some(cell) = row.get(column) {
                line.push_str(cell.symbol());
                column += cell.symbol().width().max(1);
            }
            line.trim_end().to_owned()
        };
        buffer.content.chunks(usize::from(buffer.area.width).max(1)).map(row_text).join("\n")
    }

    /// Takes a snapshot in a large terminal and in a small one, and leaves the small size.
    pub fn snapshot(&mut self, name: &str) {
        for (width, height) in [(200, 60), (80, 24)] {
            let text = self.send(Event::Resize(width, height)).text().lines().map(mask_durations).join("\n");
            insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!(format!("{name}_{width}x{height}"), text);
            });
        }
    }

    #[track_caller]
    pub fn assert_shows(&self, wanted: &str) {
        let text = self.text();
        assert!(text.contains(wanted), "no {wanted:?} in\n{text}");
    }
}

/// A duration and the spaces around it become a mask of the same width, wherever it was aligned.
fn mask_durations(line: &str) -> String {
    let mut letters = line.chars().collect_vec();
    for unit in [&[' ', 'm', 's'][..], &[' ', 's']] {
        for at in 1..=letters.len().saturating_sub(unit.len()) {
            let end = at + unit.len();
            let ends_word = letters.get(end).is_none_or(|next| !next.is_alphanumeric());
            if letters[at - 1].is_ascii_digit() && letters[at..end] == *unit && ends_word {
                let number = letters[..at]
                    .iter()
                    .rev()
                    .take_while(|letter| letter.is_ascii_digit() || **letter == '.');
                let start = at - number.count();
                let before = letters[..start].iter().rev().take_while(|letter| **letter == ' ').count();
                letters[start..end].fill(' ');
                letters[start - before + usize::from(before > 0)] = '⏱';
            }
        }
    }
    letters.into_iter().collect::<String>().trim_end().to_owned()
}
