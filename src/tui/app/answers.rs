//! What keys and clicks do in a dialog.

use crossterm::event::{KeyCode, KeyEvent};

use super::arrival::Departure;
use super::dialog::{Answer, Dialog, Question};
use super::disk::Destination;
use super::state::App;
use super::view::regions::Regions;
use super::view::{commands, help};
use crate::tui::keys::{self, Key};
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::screens::data::Purpose;
use crate::tui::widgets::cursor::{Motion, scrolled};
use crate::tui::widgets::form::Outcome;

impl App {
    pub(super) fn ask(&mut self, question: Question) {
        self.dialogs.push(Dialog::Question(question));
    }

    pub(super) fn dialog_key(&mut self, key: KeyEvent) {
        let Some(mut dialog) = self.dialogs.pop() else {
            return;
        };
        let outcome = match &mut dialog {
            Dialog::Help { top } => self.scroll_help(top, key.into()),
            Dialog::Commands(list) => {
                list.key(key, commands::rows(Regions::usable(self.size).body).height.into())
            }
            Dialog::Error(_) if matches!(key.code, KeyCode::Enter | KeyCode::Char(' ' | 'q')) => {
                Outcome::Cancelled
            }
            Dialog::Question(question) => {
                match question.choices.iter().position(|choice| choice.key == key.into()) {
                    Some(chosen) => return self.answer(question.choices.swap_remove(chosen).answer),
                    None => Outcome::Editing,
                }
            }
            Dialog::Error(_) => Outcome::Editing,
            Dialog::Settings(settings) => settings.key(key),
            Dialog::SaveAs { form, .. } => form.key(key),
            Dialog::Export { form, .. } => form.key(key),
        };
        let stays = match (outcome, &mut dialog) {
            (Outcome::Submitted, Dialog::Commands(list)) => {
                list.selected().into_iter().for_each(|command| self.command(command));
                false
            }
            (Outcome::Submitted, Dialog::Settings(settings)) => {
                self.check_settings(settings);
                true
            }
            (Outcome::Submitted, Dialog::SaveAs { form, then }) => {
                self.save_as(form, then).map_err(|invalid| form.reject(invalid)).is_err()
            }
            (Outcome::Submitted, Dialog::Export { form, run }) => {
                self.export(form, *run).map_err(|invalid| form.reject(invalid)).is_err()
            }
            _ => outcome == Outcome::Editing && key.code != KeyCode::Esc,
        };
        if stays {
            self.dialogs.push(dialog);
        }
    }

    pub(super) fn dialog_mouse(&mut self, mouse: Mouse) {
        let area = Regions::usable(self.size).body;
        match (self.dialogs.last_mut(), mouse.kind) {
            (Some(Dialog::Settings(settings)), _) => settings.form.mouse(mouse, area),
            (Some(Dialog::Commands(list)), _) => {
                let len = list.found().len();
                if list.cursor.mouse(mouse, commands::rows(area), len) {
                    self.dialog_key(KeyCode::Enter.into());
                }
            }
            (Some(Dialog::Export { form, .. }), _) => form.mouse(mouse, area),
            (Some(Dialog::Help { .. }), MouseKind::WheelUp) => self.dialog_key(KeyCode::Up.into()),
            (Some(Dialog::Help { .. }), MouseKind::WheelDown) => self.dialog_key(KeyCode::Down.into()),
            (Some(Dialog::Help { .. } | Dialog::Error(_)), MouseKind::Click) => {
                self.dialog_key(KeyCode::Esc.into())
            }
            _ => {}
        }
    }

    fn scroll_help(&self, top: &mut usize, key: Key) -> Outcome {
        let page = help::Page::new(self, Regions::usable(self.size).body);
        let motion = match key {
            _ if keys::UP.contains(&key) => Motion::Up,
            _ if keys::DOWN.contains(&key) => Motion::Down,
            _ if keys::PAGE_UP.contains(&key) => Motion::PageUp,
            _ if keys::PAGE_DOWN.contains(&key) || keys::SPACE.contains(&key) => Motion::PageDown,
            _ if keys::FIRST.contains(&key) => Motion::First,
            _ if keys::LAST.contains(&key) => Motion::Last,
            Key::Char('?' | 'q') | Key::Code(KeyCode::Enter | KeyCode::F(1)) => return Outcome::Cancelled,
            _ => return Outcome::Editing,
        };
        *top = scrolled(*top, motion, page.last_top(), page.height);
        Outcome::Editing
    }

    fn answer(&mut self, answer: Answer) {
        match answer {
            Answer::SaveThen(departure) => self.save(Some(departure)),
            Answer::Discard(departure) => self.depart(departure),
            Answer::Replace(path, then) => self.storage.save(Destination::Replacing(path), then),
            Answer::Delete(run) => self.workspace.undoable("the deletion", |workspace| {
                workspace.runs.remove(run);
                workspace.touch();
            }),
            Answer::Export(export) => self.start_export(export, true),
            Answer::LocateData => self.browse(Purpose::LocateData),
            Answer::Recover(path) => self.leave_for(Departure::Open(path)),
            Answer::DeleteAutosave(path) => self.delete_autosave(path),
        }
    }
}
