//! Where the user is in a run's log, and which of its groups are folded.

use std::collections::HashMap;

use ratatui::layout::Rect;

use crate::tui::mouse::{Mouse, MouseKind};
use crate::tui::runs::outline::{Group, GroupKind, Outline, Place};
use crate::tui::runs::{LiveRun, RunId};
use crate::tui::widgets::cursor::{Cursor, Motion};

#[derive(Clone, Copy, Debug)]
pub enum LogAction {
    Move(Motion),
    Fold,
    Unfold,
    FoldAll,
}

#[derive(Default)]
pub struct LogPosition {
    /// With the number of records that were thinned out of its log.
    run: Option<(RunId, usize)>,
    /// `None` follows the tail.
    pinned: Option<Place>,
    cursor: Cursor,
    all_open: Option<bool>,
    open: HashMap<usize, bool>,
}

/// The visible rows of a log, numbered without listing them.
pub struct Rows {
    /// The row of each group's heading.
    starts: Vec<usize>,
    pub len: usize,
}

impl Rows {
    pub fn place(&self, row: usize) -> Place {
        let group = self.starts.partition_point(|&start| start <= row) - 1;
        Place { group, member: (row - self.starts[group]).checked_sub(1) }
    }

    /// A member of a folded group is represented by its heading.
    fn row(&self, place: Place) -> usize {
        let start = self.starts.get(place.group).copied().unwrap_or(0);
        let end = self.starts.get(place.group + 1).copied().unwrap_or(self.len);
        place.member.map(|member| start + 1 + member).filter(|&row| row < end).unwrap_or(start)
    }
}

impl LogPosition {
    /// Starts afresh when another run takes the place of the one it was in, or thinning moves its rows.
    pub fn track(&mut self, run: Option<&LiveRun>) {
        let run = run.map(|run| (run.id, run.spool.thinned()));
        if self.run != run {
            *self = Self { run, ..Self::default() };
        }
    }

    pub fn is_following(&self) -> bool {
        self.pinned.is_none()
    }

    pub fn is_open(&self, index: usize, group: &Group) -> bool {
        let chosen = self.open.get(&index).copied().or(self.all_open);
        chosen.unwrap_or(!(group.kind == GroupKind::WarmStart && group.superseded))
    }

    /// The rows, and a cursor on the selected one.
    pub fn lay_out(&self, outline: &Outline, height: usize) -> (Rows, Cursor) {
        let mut rows = Rows { starts: Vec::with_capacity(outline.groups.len()), len: 0 };
        for (index, group) in outline.groups.iter().enumerate() {
            rows.starts.push(rows.len);
            rows.len += 1 + if self.is_open(index, group) { group.members.len() } else { 0 };
        }
        let mut cursor = self.cursor;
        if self.is_following() {
            // An outer iteration's record heads its group; its inner steps should show too.
            let group = outline.tail.group;
            let end = rows.starts.get(group + 1).copied().unwrap_or(rows.len);
            cursor.select(end.saturating_sub(1), rows.len, height);
        }
        cursor.select(rows.row(self.pinned.unwrap_or(outline.tail)), rows.len, height);
        (rows, cursor)
    }

    pub fn selected(&self, outline: &Outline) -> Option<Place> {
        let place = self.pinned.unwrap_or(outline.tail);
        let open = self.is_open(place.group, outline.groups.get(place.group)?);
        Some(Place { member: place.member.filter(|_| open), ..place })
    }

    /// Going past the last row takes up following again.
    pub fn act(&mut self, action: LogAction, outline: &Outline, height: usize) {
        let Some(place) = self.selected(outline) else {
            return;
        };
        match action {
            LogAction::Move(motion) => {
                let (rows, before) = self.lay_out(outline, height);
                let mut cursor = before;
                cursor.go(motion, rows.len, height);
                self.settle(&rows, cursor);
                let stuck = cursor.selected(rows.len) == before.selected(rows.len);
                if motion == Motion::Last || (stuck && matches!(motion, Motion::Down | Motion::PageDown)) {
                    self.pinned = None;
                }
            }
            LogAction::Fold | LogAction::Unfold => {
                self.open.insert(place.group, matches!(action, LogAction::Unfold));
            }
            LogAction::FoldAll => {
                self.open.clear();
                self.all_open = Some(self.all_open == Some(false));
            }
        }
    }

    /// A click on a selected heading folds or unfolds it.
    pub fn mouse(&mut self, mouse: Mouse, outline: &Outline, area: Rect) {
        if !area.contains(mouse.position) {
            return;
        }
        let (rows, mut cursor) = self.lay_out(outline, area.height.into());
        let again = cursor.mouse(mouse, area, rows.len);
        self.settle(&rows, cursor);
        if let Some(Place { group, member: None }) = self.pinned.filter(|_| again) {
            self.open.insert(group, !self.is_open(group, &outline.groups[group]));
        }
        if mouse.kind == MouseKind::WheelDown && cursor.selected(rows.len) == rows.len.checked_sub(1) {
            self.pinned = None;
        }
    }

    fn settle(&mut self, rows: &Rows, cursor: Cursor) {
        self.cursor = cursor;
        self.pinned = cursor.selected(rows.len).map(|row| rows.place(row));
    }
}
