//! The view of the Data screen.
//!
//! ```text
//! ╭ Options ─────╮╭ columns of the file, each with its use and first values ╮
//! ╰──────────────╯│                                                         │
//! ╭ Classes ─────╮╰─────────────────────────────────────────────────────────╯
//! │              │╭ Notes, warnings or the error ───────────────────────────╮
//! ╰──────────────╯╰─────────────────────────────────────────────────────────╯
//!  progress, or what to press next
//! ```

mod choices;
mod classes;
mod columns;
mod notes;
mod options;
mod status;
mod welcome;

pub use choices::rows as choice_rows;
pub use notes::overflow as notes_overflow;
pub use welcome::action_at as welcome_action_at;

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};

use super::draft::Draft;
use super::keys::Action;
use super::state::{DataScreen, Dialog};
use crate::tui::screen::View;
use crate::tui::widgets::format::spinner;
use crate::tui::widgets::layout::{centered, inside, placeholder, popup};
use crate::tui::widgets::table::body;

pub struct Panels {
    options: Rect,
    classes: Rect,
    columns: Rect,
    notes: Rect,
    status: Rect,
}

impl Panels {
    pub fn of(area: Rect) -> Self {
        let [main, status] = Layout::vertical([Fill(1), Length(status::LINES)]).areas(area);
        let [left, right] = Layout::horizontal([Length((area.width * 2 / 5).min(52)), Fill(1)]).areas(main);
        let [options, classes] = Layout::vertical([Length(options::LINES + 2), Fill(1)]).areas(left);
        let [columns, notes] =
            Layout::vertical([Fill(1), Length((main.height * 2 / 5).min(12))]).areas(right);
        Self { options, classes, columns, notes, status }
    }

    /// The area with one column of the file a line.
    pub fn column_rows(&self) -> Rect {
        body(inside(self.columns))
    }

    /// What a click outside the table of columns stands for.
    pub fn action_at(&self, position: Position) -> Option<Action> {
        if self.notes.contains(position) || self.classes.contains(position) {
            Some(Action::Notes)
        } else if self.status.contains(position) {
            Some(Action::Analyse)
        } else {
            options::action_at(self.options, position)
        }
    }
}

pub fn draw(screen: &DataScreen, view: View, area: Rect, buffer: &mut Buffer) {
    let theme = view.theme;
    if let Some(draft) = &screen.draft {
        let panels = Panels::of(area);
        options::draw(draft, view, panels.options, buffer);
        classes::draw(draft, view, panels.classes, buffer);
        columns::draw(draft, theme, panels.columns, buffer);
        notes::draw(draft, view, panels.notes, buffer);
        status::draw(draft, view, panels.status, buffer);
    } else {
        welcome::draw(theme, area, buffer);
    }
    match (&screen.dialog, &screen.draft) {
        (Some(Dialog::Picker { picker, .. }), _) => picker.draw(theme, area, buffer),
        (Some(Dialog::Options(form)), _) => form.draw(theme, area, buffer),
        (Some(Dialog::Simulation(form)), _) => form.draw(theme, area, buffer),
        (Some(Dialog::Simulating(job)), _) => {
            let inner =
                popup("Simulate a network", &[("Esc", "cancel")], theme, centered(area, 44, 5), buffer);
            let text = if job.is_running() {
                format!("{} Drawing the samples…", spinner(view.tick))
            } else {
                "Stopped.".into()
            };
            placeholder(&text, theme, inner, buffer);
        }
        (Some(Dialog::Recent(cursor)), _) => choices::draw_recent(cursor, view, area, buffer),
        (Some(Dialog::Notes(top)), Some(draft)) => notes::draw_all(draft, *top, view, area, buffer),
        (Some(Dialog::Classes(columns, cursor)), Some(Draft { preview: Some(Ok(preview)), .. })) => {
            choices::draw_classes(preview, columns, cursor, theme, area, buffer);
        }
        (Some(Dialog::Notes(_) | Dialog::Classes(..)), _) | (None, _) => {}
    }
}
