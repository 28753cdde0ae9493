//! Keys, pasted text and the mouse: to the top dialog, else the screen, else the global keys.

use clap::ValueEnum;
use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::arrival::Departure;
use super::commands::{Command, Commands};
use super::dialog::Dialog;
use super::key_table::{GLOBAL_KEYS, Global};
use super::recovery::Search;
use super::state::{App, Exit};
use super::view;
use super::view::regions::Regions;
use crate::model::Penalties;
use crate::tui::context::Request;
use crate::tui::control::{self, Control};
use crate::tui::keys::{Key, lookup};
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::notice::Notice;
use crate::tui::nudge::next_notch;
use crate::tui::pasted::spellings;
use crate::tui::screen_id::ScreenId;
use crate::tui::screens::data::Purpose;
use crate::tui::theme::{Palette, Theme};
use crate::tui::widgets::cursor::Turn;

/// A nudge takes a zero penalty to this share of the first variable's variance.
const FIRST_NOTCH: f64 = 0.01;

impl App {
    pub(super) fn input(&mut self, event: Event) {
        match event {
            // Windows, and terminals left in the kitty protocol, report releases as well.
            Event::Key(key) if key.kind != KeyEventKind::Release => self.key(key),
            Event::Mouse(mouse) => self.mouse(mouse),
            Event::Paste(text) => self.paste(&text),
            Event::Resize(width, height) => self.size = Rect::new(0, 0, width, height),
            _ => {}
        }
    }

    pub fn takes_text(&self) -> bool {
        self.dialogs.last().map_or_else(|| self.screens.get(self.visible).takes_text(), Dialog::takes_text)
    }

    fn key(&mut self, key: KeyEvent) {
        (self.notice, self.awaited) = (None, None);
        match Key::from(key) {
            Key::Ctrl('c') => return self.act(Global::Quit),
            Key::Ctrl('z') => return self.act(Global::Suspend),
            _ => {}
        }
        if !self.dialogs.is_empty() && Regions::fit(self.size) {
            return self.dialog_key(key);
        }
        let (usable, visible) = (Regions::fit(self.size), self.visible);
        let (screens, mut context) = self.split();
        if usable && screens.get_mut(visible).offer_key(key, &mut context) {
            return;
        }
        if let Some(action) = lookup(GLOBAL_KEYS, key.into(), |action| usable || action == Global::Quit) {
            self.act(action);
        }
    }

    /// Pasted text goes into a text field, or else names files to open. It cannot set off commands.
    fn paste(&mut self, text: &str) {
        let picks = self.dialogs.is_empty() && self.screens.data.is_picking();
        let whole_path = spellings(text).iter().any(|paths| paths.iter().all(|path| path.is_absolute()));
        if (picks && whole_path) || (self.dialogs.is_empty() && !self.takes_text()) {
            let (screens, mut context) = self.split();
            return screens.data.open_pasted(text.to_owned(), &mut context);
        }
        for letter in text.chars().filter(|letter| !letter.is_control()) {
            if !self.takes_text() {
                break;
            }
            self.key(KeyCode::Char(letter).into());
        }
    }

    fn mouse(&mut self, event: MouseEvent) {
        let kind = match event.kind {
            _ if !Regions::fit(self.size) => return,
            MouseEventKind::Down(MouseButton::Left) => MouseKind::Click,
            MouseEventKind::Drag(MouseButton::Left) => MouseKind::Drag,
            MouseEventKind::ScrollUp => MouseKind::WheelUp,
            MouseEventKind::ScrollDown => MouseKind::WheelDown,
            _ => return,
        };
        let mouse = Mouse { kind, position: Position::new(event.column, event.row) };
        self.notice = None;
        if let Some(key) = view::key_at(self, self.size, mouse.position).filter(|_| kind == MouseKind::Click)
        {
            self.key(key.into());
        } else if !self.dialogs.is_empty() {
            self.dialog_mouse(mouse);
        } else if Regions::usable(self.size).body.contains(mouse.position) {
            let visible = self.visible;
            let (screens, mut context) = self.split();
            screens.get_mut(visible).offer_mouse(mouse, &mut context);
        }
    }

    pub(super) fn command(&mut self, command: Command) {
        match command.screen {
            None => self.act(GLOBAL_KEYS[command.row].action),
            Some(screen) => (self.visible, self.awaited) = (screen, Some(command)),
        }
    }

    /// A screen that has just come up may need a job's answer before its actions apply.
    pub(super) fn attempt_command(&mut self) {
        let Some(command) = self.awaited.take() else { return };
        let (screens, mut context) = self.split();
        if screens.get_mut(context.visible).perform(command.row, &mut context) {
            screens.get_mut(context.visible).catch_up(&mut context);
        } else if self.jobs.is_latest_over() {
            self.show(Notice::warning(format!("“{}” does not apply at the moment.", command.hint.help)));
        } else {
            self.awaited = Some(command);
        }
    }

    fn act(&mut self, action: Global) {
        let slots = self.slots();
        match action {
            Global::Go(screen) => self.visible = screen,
            Global::Screen(turn) => self.visible = turn.from(self.visible, &ScreenId::ALL),
            Global::RunOrPause => control::apply(Control::RunOrPause, slots, &mut self.split().1),
            Global::Edit => self.edit_settings(slots),
            Global::NudgeMu1(direction) => self.nudge(0, direction),
            Global::NudgeMu2(direction) => self.nudge(1, direction),
            Global::Export => match self.workspace.current() {
                Some(run) => self.ask_export(run.id),
                None => self.show(Notice::warning(self.workspace.why_no_data())),
            },
            Global::Figures => self.ask_figures(),
            Global::Travel(turn) => self.travel(turn),
            Global::Open => self.browse(Purpose::Open),
            Global::Save => self.save(None),
            Global::SaveAs => self.ask_file_name(None),
            Global::LocateData
                if self.workspace.session().is_none() || self.workspace.dataset().is_some() =>
            {
                self.show(Notice::info("No data is missing. o opens other data."));
            }
            Global::LocateData => self.browse(Purpose::LocateData),
            Global::Recover => self.look_for_autosaves(Search::Asked),
            Global::NextPalette => {
                self.theme = Theme::new(
                    Turn::Next.from(self.theme.palette, Palette::value_variants()),
                    self.theme.ascii,
                )
            }
            Global::Commands => {
                self.dialogs.push(Dialog::Commands(Commands::new(&self.screens, self.visible)))
            }
            Global::Suspend => self.wants_suspension = true,
            Global::Help => self.dialogs.push(Dialog::Help { top: 0 }),
            // A question that cannot be seen, or a second Ctrl-C at a question or a slow disk.
            Global::Quit
                if !Regions::fit(self.size)
                    || self.is_waiting_to_quit()
                    || self.dialogs.iter().any(Dialog::asks_about_quitting) =>
            {
                self.exit = Some(Exit::Forced);
            }
            Global::Quit => self.leave_for(Departure::Quit),
        }
    }

    fn travel(&mut self, turn: Turn) {
        if (self.visible, turn) == (ScreenId::Data, Turn::Previous)
            && self.screens.data.has_unapplied(&self.workspace)
        {
            let (screens, mut context) = self.split();
            return screens.data.back_out(&mut context);
        }
        let notice = match (self.workspace.travel(turn), turn) {
            (Some(what), Turn::Previous) => format!("Undid {what}. U redoes it."),
            (Some(what), Turn::Next) => format!("Redid {what}."),
            (None, Turn::Previous) if self.sessions.discarded.is_some() => {
                return self.leave_for(Departure::Back);
            }
            (None, Turn::Previous) => "There is nothing to undo.".to_owned(),
            (None, Turn::Next) => "There is nothing to redo.".to_owned(),
        };
        self.show(Notice::info(notice));
    }

    pub(super) fn browse(&mut self, purpose: Purpose) {
        let (screens, mut context) = self.split();
        screens.data.browse(purpose, &mut context);
    }

    /// Moves μ₁, which is penalty 0, or μ₂.
    fn nudge(&mut self, penalty: usize, turn: Turn) {
        let (Some(model), Some(dataset)) = (self.workspace.model(), self.workspace.dataset()) else {
            return self.show(Notice::warning(self.workspace.why_no_data()));
        };
        let mut values = [model.mu1, model.mu2];
        let ahead = match (values[penalty], turn) {
            (0.0, Turn::Previous) => return,
            (0.0, Turn::Next) => next_notch(FIRST_NOTCH * dataset.covariances.variance(0, 0), true),
            (value, _) => next_notch(value, turn == Turn::Next),
        };
        values[penalty] = self.trails[penalty].step(values[penalty], turn, ahead);
        self.requests.push(Request::SetPenalties(Penalties { mu1: values[0], mu2: values[1] }));
    }
}
