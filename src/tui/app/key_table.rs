//! The keys that work on every screen, and the whole table as the help page lists it.

use crossterm::event::KeyCode;

use crate::tui::keys::Key::{Char, Code, Ctrl};
use crate::tui::keys::{self, Binding, Hint, bind};
use crate::tui::screen_id::ScreenId;
use crate::tui::screens::Screens;
use crate::tui::widgets::cursor::Turn::{self, Next, Previous};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Global {
    Go(ScreenId),
    Screen(Turn),
    RunOrPause,
    Edit,
    NudgeMu1(Turn),
    NudgeMu2(Turn),
    Export,
    Figures,
    /// Undo or redo.
    Travel(Turn),
    Open,
    Save,
    SaveAs,
    LocateData,
    Recover,
    NextPalette,
    Commands,
    Help,
    Suspend,
    Quit,
}

#[rustfmt::skip]
pub const GLOBAL_KEYS: &[Binding<Global>] = &[
    bind(&[Char('1')], Global::Go(ScreenId::Data), "", "Data: choose a file and how to read it"),
    bind(&[Char('2')], Global::Go(ScreenId::Solve), "", "Solve: run one solver, step by step"),
    bind(&[Char('3')], Global::Go(ScreenId::Compare), "", "Compare: two solvers side by side"),
    bind(&[Char('4')], Global::Go(ScreenId::Blocks), "", "Blocks: how screening splits the problem"),
    bind(&[Char('5')], Global::Go(ScreenId::Graphs), "", "Graphs: the edges, and how the classes differ"),
    bind(&[Char('6')], Global::Go(ScreenId::Sweep), "", "Sweep: choose μ₁ and μ₂ from a grid"),
    bind(&[Char('7')], Global::Go(ScreenId::Runs), "", "Runs: every run of the session"),
    bind(&[Code(KeyCode::Tab)], Global::Screen(Next), "", "Go to the next screen"),
    bind(&[Code(KeyCode::BackTab)], Global::Screen(Previous), "", "Go to the previous screen"),
    bind(keys::SPACE, Global::RunOrPause, "", "Run or pause the current run"),
    bind(&[Char('e')], Global::Edit, "edit", "Edit the model and the solver's settings"),
    bind(&[Char('[')], Global::NudgeMu1(Previous), "", "Lower μ₁, for more edges, and solve again"),
    bind(&[Char(']')], Global::NudgeMu1(Next), "", "Raise μ₁, for fewer edges, and solve again"),
    bind(&[Char('{')], Global::NudgeMu2(Previous), "", "Lower μ₂, letting the classes differ more"),
    bind(&[Char('}')], Global::NudgeMu2(Next), "", "Raise μ₂, drawing the classes together"),
    bind(&[Char('x')], Global::Export, "export", "Export the current run to a folder"),
    bind(&[Char('f')], Global::Figures, "figure", "Write the figures as PDF, PNG or SVG"),
    bind(&[Char('u')], Global::Travel(Previous), "undo", "Undo the last change to a run, the model or an analysis"),
    bind(&[Char('U'), Ctrl('y')], Global::Travel(Next), "", "Redo what was undone"),
    bind(&[Char('o')], Global::Open, "open", "Open a data file or a session"),
    bind(&[Ctrl('s')], Global::Save, "save", "Save the session"),
    bind(&[Char('S')], Global::SaveAs, "", "Save the session under another name"),
    bind(&[Ctrl('f')], Global::LocateData, "", "Point to the session's data, if it has moved"),
    bind(&[Ctrl('r')], Global::Recover, "", "Recover work that was never saved"),
    bind(&[Ctrl('t')], Global::NextPalette, "", "Switch between dark, light and no colour"),
    bind(&[Char(':'), Ctrl('p')], Global::Commands, "command", "Find any action by name"),
    bind(&[Char('?'), Code(KeyCode::F(1))], Global::Help, "help", "Show every key"),
    bind(&[Ctrl('z')], Global::Suspend, "", "Suspend to the shell; fg comes back"),
    bind(&[Char('q'), Ctrl('c')], Global::Quit, "quit", "Quit, asking first if work is unsaved"),
];

pub struct Section {
    /// `None` for the global keys.
    pub screen: Option<ScreenId>,
    pub rows: Vec<Hint>,
}

impl Section {
    pub fn title(&self) -> &'static str {
        self.screen.map_or("Everywhere", ScreenId::title)
    }
}

pub fn global_hints() -> Vec<Hint> {
    GLOBAL_KEYS.iter().map(Binding::hint).collect()
}

/// The global keys, then each screen's.
pub fn sections(screens: &Screens) -> Vec<Section> {
    let own = ScreenId::ALL.map(|id| Section { screen: Some(id), rows: screens.get(id).hints(None) });
    [Section { screen: None, rows: global_hints() }].into_iter().chain(own).collect()
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use itertools::Itertools;

    use super::*;

    const FIRST_TABLE: &str = "## Everywhere\n";

    fn markdown(section: &Section) -> String {
        let row = |hint: &Hint| {
            let keys = hint.keys.iter().map(|key| format!("`{key}`")).join(" ").replace('|', "\\|");
            format!("| {keys} | {} |\n", hint.help)
        };
        let rows: String = section.rows.iter().map(row).collect();
        format!("## {}\n\n| Key | Action |\n| --- | --- |\n{rows}", section.title())
    }

    #[test]
    fn the_manual_lists_exactly_the_key_table() {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/keys.md");
        let manual = std::fs::read_to_string(&path).unwrap();
        let (introduction, _) = manual.split_once(FIRST_TABLE).unwrap();
        let expected =
            introduction.to_owned() + &sections(&Screens::default()).iter().map(markdown).join("\n");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            return std::fs::write(path, expected).unwrap();
        }
        assert!(
            manual == expected,
            "docs/keys.md is out of date: run UPDATE_DOCS=1 cargo test --lib key_table"
        );
    }

    /// The letters of the Data screen stand beside the options that they change.
    #[test]
    fn a_key_that_replaces_work_does_nothing_else_on_another_screen() {
        let sections = sections(&Screens::default());
        let rows = sections.iter().filter(|section| section.screen != Some(ScreenId::Data));
        let rows = rows.flat_map(|section| &section.rows).collect_vec();
        for key in "rsPBEFDuU".chars().map(Char) {
            let labels = rows.iter().filter(|row| row.keys.contains(&key)).map(|row| row.label).collect_vec();
            assert!(labels.iter().all_equal_value().is_ok(), "{key}: {labels:?}");
        }
    }

    #[test]
    fn no_screen_hides_a_key_that_must_work_everywhere() {
        let may_be_hidden = [
            Global::RunOrPause,
            Global::Edit,
            Global::Export,
            Global::Open,
            Global::Screen(Next),
            Global::Screen(Previous),
        ];
        let reserved = GLOBAL_KEYS.iter().filter(|row| !may_be_hidden.contains(&row.action));
        let reserved = reserved.flat_map(|row| row.keys).collect_vec();
        for section in &sections(&Screens::default())[1..] {
            for key in section.rows.iter().flat_map(|row| row.keys) {
                assert!(!reserved.contains(&key), "{} binds {key}", section.title());
            }
        }
    }
}
