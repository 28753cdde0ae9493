//! The pop-ups of the Data screen, which take every key while they are open.

use std::path::{PathBuf, absolute};

use crossterm::event::KeyEvent;

use super::draft::{Draft, WhenRead};
use super::event::Event;
use super::keys::{self, Action};
use super::state::{DataScreen, Dialog, Purpose};
use super::{options_form, simulation, view};
use crate::data::DataSpec;
use crate::files::shortened;
use crate::tui::context::{Context, Request};
use crate::tui::keys::lookup;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::notice::Notice;
use crate::tui::pasted::existing_paths;
use crate::tui::picker::{self, Kind, Listing, Picker};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::{Motion, scrolled};
use crate::tui::widgets::form;
use crate::tui::widgets::text::clipped;

impl DataScreen {
    /// Opens the file picker where it was last, or else in the working folder.
    pub fn browse(&mut self, purpose: Purpose, context: &mut Context) {
        let title = match purpose {
            Purpose::Open => "Open data or a session",
            Purpose::LocateData => "Where is this session's data?",
            Purpose::Annotate => "Choose a table of variables and their labels",
        };
        let folder = self.folder.clone().or_else(|| absolute(".").ok()).unwrap_or_else(|| "/".into());
        let picker = Picker::new(title, folder.clone(), purpose == Purpose::Open);
        self.dialog = Some(Dialog::Picker { picker, purpose, from: context.visible, listing: None });
        context.go(ScreenId::Data);
        self.follow_picker(Some(picker::Outcome::List(folder)), context);
    }

    /// Opens the files that pasted text names, as if they had been picked. Other text opens nothing.
    pub fn open_pasted(&mut self, text: String, context: &mut Context) {
        self.pasted = Some(context.spawn(move |job| match existing_paths(&text) {
            Some(paths) => job.send(Event::Pasted(paths[0].is_dir(), paths)),
            None => job.send(Notice::warning(format!("There is no file “{}”.", clipped(text.trim(), 60)))),
        }));
    }

    pub fn is_picking(&self) -> bool {
        matches!(self.dialog, Some(Dialog::Picker { .. }))
    }

    pub(super) fn use_pasted(&mut self, is_folder: bool, mut paths: Vec<PathBuf>, context: &mut Context) {
        let outcome = match &mut self.dialog {
            Some(Dialog::Picker { picker, .. }) if is_folder => picker.enter(paths.remove(0)),
            Some(Dialog::Picker { .. }) => Some(picker::Outcome::Chosen(paths)),
            _ if is_folder => {
                self.folder = Some(paths.remove(0));
                return self.browse(Purpose::Open, context);
            }
            _ => return self.use_files(paths, Purpose::Open, context),
        };
        self.follow_picker(outcome, context);
    }

    fn choose_classes(&mut self, context: &mut Context) {
        if let (Some(Dialog::Classes(columns, cursor)), Some(draft)) = (self.dialog.take(), &mut self.draft)
            && let Some(&column) = cursor.selected(columns.len() + 1).and_then(|row| columns.get(row))
        {
            draft.take_classes_from(column);
            draft.change(draft.spec.clone(), context);
        }
    }

    pub(super) fn folder_listed(&mut self, listing: Listing, context: &mut Context) {
        if let Some(Dialog::Picker { picker, .. }) = &mut self.dialog {
            let outcome = picker.listed(listing, context.area);
            self.follow_picker(outcome, context);
        }
    }

    fn follow_picker(&mut self, outcome: Option<picker::Outcome>, context: &mut Context) {
        let (Some(outcome), Some(Dialog::Picker { picker, purpose, from, listing })) =
            (outcome, &mut self.dialog)
        else {
            return;
        };
        match outcome {
            picker::Outcome::List(folder) => {
                *listing = Some(context.spawn(move |job| job.send(Event::Listed(picker::list(&folder)))));
            }
            picker::Outcome::Cancelled => {
                context.go(*from);
                self.dialog = None;
            }
            picker::Outcome::Chosen(paths) => {
                let purpose = *purpose;
                context.go(*from);
                self.folder = Some(picker.folder().to_owned());
                self.dialog = None;
                self.use_files(paths, purpose, context);
            }
        }
    }

    fn use_files(&mut self, paths: Vec<PathBuf>, purpose: Purpose, context: &mut Context) {
        // Notes and errors name the file, and have little room.
        let paths: Vec<PathBuf> = paths.iter().map(|path| shortened(path).to_owned()).collect();
        let Some(first) = paths.first().cloned() else {
            return;
        };
        match purpose {
            Purpose::LocateData => context.request(Request::LocateData(first)),
            Purpose::Annotate => self.edit(context, |spec, _| {
                spec.annotate = Some(first);
                Ok(())
            }),
            Purpose::Open if Kind::of_file(&first) == Kind::Session => {
                context.request(Request::OpenSession(first))
            }
            Purpose::Open => {
                self.draft = Some(Draft::guess(DataSpec::files(paths), WhenRead::Wait, context));
                context.go(ScreenId::Data);
            }
        }
    }

    pub(super) fn dialog_key(&mut self, key: KeyEvent, context: &mut Context) {
        let action = lookup(keys::KEYS, key.into(), |_| true);
        match (&mut self.dialog, action) {
            (None, _) => {}
            (Some(Dialog::Picker { picker, .. }), _) => {
                let outcome = picker.key(key, context.area);
                self.follow_picker(outcome, context);
            }
            (Some(_), Some(Action::Stop)) => self.dialog = None,
            (Some(Dialog::Options(form)), _) => {
                if form.key(key) == form::Outcome::Submitted
                    && let Some(draft) = &mut self.draft
                {
                    match options_form::read(form, &draft.spec.source) {
                        Ok(spec) => {
                            self.dialog = None;
                            draft.change(spec, context);
                        }
                        Err(invalid) => form.reject(invalid),
                    }
                }
            }
            (Some(Dialog::Simulation(form)), _) => {
                if form.key(key) == form::Outcome::Submitted {
                    match simulation::read(form) {
                        Ok(design) => {
                            self.dialog = simulation::start(design, context).map(Dialog::Simulating)
                        }
                        Err(invalid) => form.reject(invalid),
                    }
                }
            }
            (Some(Dialog::Recent(cursor)), Some(Action::Move(motion))) => {
                let len = context.workspace.recent().len();
                cursor.go(motion, len, view::choice_rows(context.area, len).height.into());
            }
            (Some(Dialog::Recent(_)), Some(Action::Analyse)) => self.open_recent(context),
            (Some(Dialog::Classes(columns, cursor)), Some(Action::Move(motion))) => {
                let len = columns.len() + 1;
                cursor.go(motion, len, view::choice_rows(context.area, len).height.into());
            }
            (Some(Dialog::Classes(..)), Some(Action::Analyse)) => self.choose_classes(context),
            (Some(Dialog::Notes(_)), Some(Action::Move(motion))) => self.scroll_notes(motion, context),
            (Some(Dialog::Notes(_)), Some(Action::Analyse | Action::Notes)) => self.dialog = None,
            (Some(Dialog::Simulating(_) | Dialog::Recent(_) | Dialog::Classes(..) | Dialog::Notes(_)), _) => {
            }
        }
    }

    pub(super) fn dialog_mouse(&mut self, mouse: Mouse, context: &mut Context) {
        match &mut self.dialog {
            Some(Dialog::Picker { picker, .. }) => {
                let outcome = picker.mouse(mouse, context.area);
                self.follow_picker(outcome, context);
            }
            Some(Dialog::Options(form)) => form.mouse(mouse, context.area),
            Some(Dialog::Simulation(form)) => form.mouse(mouse, context.area),
            Some(Dialog::Recent(cursor)) => {
                let len = context.workspace.recent().len();
                if cursor.mouse(mouse, view::choice_rows(context.area, len), len) {
                    self.open_recent(context);
                }
            }
            Some(Dialog::Classes(columns, cursor)) => {
                let len = columns.len() + 1;
                if cursor.mouse(mouse, view::choice_rows(context.area, len), len) {
                    self.choose_classes(context);
                }
            }
            Some(Dialog::Notes(_)) => match mouse.kind {
                MouseKind::WheelUp => self.scroll_notes(Motion::Up, context),
                MouseKind::WheelDown => self.scroll_notes(Motion::Down, context),
                MouseKind::Click => self.dialog = None,
                MouseKind::Drag => {}
            },
            Some(Dialog::Simulating(_)) | None => {}
        }
    }

    fn open_recent(&mut self, context: &mut Context) {
        let Some(Dialog::Recent(cursor)) = self.dialog.take() else {
            return;
        };
        let recent = context.workspace.recent();
        if let Some(row) = cursor.selected(recent.len()) {
            context.request(Request::OpenSession(recent[row].clone()));
        }
    }

    fn scroll_notes(&mut self, motion: Motion, context: &Context) {
        let (Some(Dialog::Notes(top)), Some(draft)) = (&mut self.dialog, &self.draft) else {
            return;
        };
        let last = view::notes_overflow(draft, context.workspace, context.area);
        *top = scrolled(*top, motion, last, usize::from(context.area.height) / 2);
    }
}
