//! The Blocks screen: how screening splits the problem, at the penalties of the next solve.

mod keys;
mod screening;
mod state;
mod view;

pub use state::BlocksScreen;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::keys::Action;
use self::screening::Event;
use self::view::Panels;
use crate::model::Penalties;
use crate::text::significant;
use crate::tui::context::{Context, Request};
use crate::tui::control::{self, Control};
use crate::tui::keys::Binding;
use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::runs::Slot;
use crate::tui::screen::{Screen, View};
use crate::tui::screen_id::ScreenId;
use crate::tui::widgets::cursor::{Motion, Turn, scrolled};
use crate::tui::workspace::Workspace;

/// Blocks can merge within a few per cent of μ₁, so this step is finer than the global nudge.
const FINE_STEP: f64 = 1.05;

impl BlocksScreen {
    fn scroll_members(&mut self, motion: Motion, context: &Context) {
        let area = Panels::of(context.area).members;
        let last = view::members_overflow(self, context.workspace, area);
        self.members_top = scrolled(self.members_top, motion, last, area.height.saturating_sub(2).into());
    }

    /// Takes μ₁ to three digits of what `wanted` makes of it. A step that turns back retraces the last.
    fn set_mu1(&mut self, wanted: impl FnOnce(f64) -> f64, step: Option<Turn>, context: &mut Context) {
        let Some(model) = context.workspace.model().filter(|_| context.workspace.dataset().is_some()) else {
            return;
        };
        let wanted = wanted(model.mu1);
        let rounded = significant(wanted, 3).parse().unwrap_or(wanted);
        let mu1 = step.map_or(rounded, |turn| self.trail.step(model.mu1, turn, rounded));
        if mu1.is_finite() && mu1 != model.mu1 {
            context.request(Request::SetPenalties(Penalties { mu1, mu2: model.mu2 }));
        }
    }
}

impl Screen for BlocksScreen {
    type Action = Action;
    type Event = Event;
    const KEYS: &'static [Binding<Action>] = keys::KEYS;

    fn applies(&self, action: Action, workspace: &Workspace) -> bool {
        match action {
            Action::RunOrPause | Action::LowerMu1 | Action::RaiseMu1 => workspace.dataset().is_some(),
            Action::Move(_) | Action::ScrollMembers(_) => workspace.session().is_some(),
        }
    }

    fn receive(&mut self, event: Event, _: &mut Context) {
        self.screening.receive(event);
    }

    fn act(&mut self, action: Action, context: &mut Context) {
        match action {
            Action::RunOrPause => control::apply(Control::RunOrPause, &[Slot::Current], context),
            Action::LowerMu1 => self.set_mu1(|mu1| mu1 / FINE_STEP, Some(Turn::Previous), context),
            Action::RaiseMu1 => {
                // No factor raises zero, so that step goes to where the first block splits.
                let first_split = self.screening.curve().last().map_or(0.0, |point| point.mu1);
                let raised = |mu1| FINE_STEP * if mu1 > 0.0 { mu1 } else { first_split };
                self.set_mu1(raised, Some(Turn::Next), context);
            }
            Action::Move(motion) => {
                let rows = self.listing(context.workspace).map_or(0, |listing| listing.rows());
                self.cursor.go(motion, rows, Panels::of(context.area).table_rows().height.into());
                self.members_top = 0;
            }
            Action::ScrollMembers(motion) => self.scroll_members(motion, context),
        }
    }

    fn mouse(&mut self, mouse: Mouse, context: &mut Context) {
        let panels = Panels::of(context.area);
        let Some(listing) = self.listing(context.workspace) else {
            return;
        };
        let (rows, table) = (listing.rows(), panels.table_rows());
        let clicked_block = panels.block_at(listing.partition, mouse.position);
        let over = |panel: Rect| panel.contains(mouse.position);
        match mouse.kind {
            MouseKind::WheelUp if over(panels.members) => self.scroll_members(Motion::Up, context),
            MouseKind::WheelDown if over(panels.members) => self.scroll_members(Motion::Down, context),
            MouseKind::WheelUp if over(panels.curve) || over(panels.picture) => {
                self.act(Action::RaiseMu1, context)
            }
            MouseKind::WheelDown if over(panels.curve) || over(panels.picture) => {
                self.act(Action::LowerMu1, context)
            }
            MouseKind::Click if over(panels.curve) => {
                let now = context.workspace.model().map_or(0.0, |model| model.mu1);
                if let Some(mu1) = view::mu1_at(self.screening.curve(), now, panels.curve, mouse.position) {
                    self.set_mu1(|_| mu1, None, context);
                }
            }
            _ if over(table) || clicked_block.is_some() => {
                self.cursor.mouse(mouse, table, rows);
                if let Some(block) = clicked_block {
                    self.cursor.select(block, rows, table.height.into());
                }
                self.members_top = 0;
            }
            _ => {}
        }
    }

    fn sync(&mut self, context: &mut Context) {
        if context.visible == ScreenId::Blocks {
            self.screening.follow(context);
        }
    }

    fn draw(&self, view: View, area: Rect, buffer: &mut Buffer) {
        view::draw(self, view, area, buffer);
    }
}
