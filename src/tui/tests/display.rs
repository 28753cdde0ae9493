use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind};
use ratatui::style::Color;
use unicode_width::UnicodeWidthStr;

use super::example::with_example_runs;
use super::{Harness, TINY, current, tiny, write_table};
use crate::tui::app::Exit;
use crate::tui::app::dialog::Dialog;
use crate::tui::app::key_table::sections;
use crate::tui::screen_id::ScreenId;
use crate::tui::screens::Screens;

const EVERY_PAGE: [&str; 10] = ["1", "2", "3", "4", "5", "6", "7", "2e", "<Esc>?", "<Esc>x"];

fn solved_with(flags: &[&str]) -> Harness {
    let mut harness = Harness::with_arguments(&[&TINY[..], flags].concat(), 160, 48);
    harness.press("3 ");
    harness
}

#[test]
fn the_ascii_fallback_has_a_stand_in_for_every_symbol() {
    let (mut ascii, mut unicode) = (solved_with(&["--ascii"]), solved_with(&[]));
    for page in EVERY_PAGE {
        let (plain, rich) = (ascii.press(page).text(), unicode.press(page).text());
        assert!(plain.is_ascii() && !rich.is_ascii());
        assert_eq!(plain.matches('?').count(), rich.matches('?').count(), "\n{plain}\n{rich}");
    }
}

#[test]
fn without_colour_no_cell_has_one() {
    let mut harness = solved_with(&["--theme", "mono"]);
    for page in EVERY_PAGE {
        let buffer = harness.press(page).headless.draw();
        assert!(
            buffer.content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset)),
            "{page}"
        );
    }
}

#[test]
fn names_cannot_send_control_characters_or_break_the_alignment() {
    let mut harness = tiny(100, 30);
    let data = harness.path("東京\u{1b}[2J.csv");
    write_table(&data, ["東京電力", "a\u{1b}]0;title\u{7}", "b\u{202e}c"], 0.0);
    harness.relaunch(Exit::Chosen, &[data.to_str().unwrap(), "--group", "kind", "--mu1", "0.05"]);
    harness.press("3 7n株式\u{9b}会社<Enter>");
    for page in EVERY_PAGE {
        for line in harness.press(page).text().lines() {
            assert!(!line.contains(|letter: char| letter.is_control() || letter == '\u{202e}'), "{line:?}");
            assert!(!line.starts_with('│') || line.width() == 100, "{line}");
        }
    }
}

#[test]
fn a_terminal_that_is_too_small_gets_a_message_and_loses_nothing() {
    let mut harness = tiny(80, 24);
    let before = harness.press("nn").text();
    for (width, height) in [(0, 0), (1, 1), (200, 3), (59, 16)] {
        harness.send(Event::Resize(width, height)).press("r").text();
    }
    harness.assert_shows("Too small: 59×16");
    assert_eq!(harness.send(Event::Resize(80, 24)).text(), before);
    assert_eq!(harness.send(Event::Resize(20, 5)).press("q").app().exit, Some(Exit::Forced));
}

#[test]
fn tabs_footer_and_log_answer_the_mouse() {
    let mut harness = tiny(80, 24);
    assert_eq!(current(harness.click(19, 22)).saved.log.len(), 1);
    assert_eq!(harness.click(20, 1).app().visible, ScreenId::Compare);

    let mut harness = with_example_runs(80, 24);
    harness.mouse(MouseEventKind::ScrollUp, 10, 10).assert_shows("G follows");
    harness.press("g").click(10, 7).assert_shows("▾ warm start");
}

#[test]
fn key_releases_and_pasted_text_are_not_commands() {
    let mut harness = tiny(80, 24);
    let release = KeyEvent::new_with_kind(KeyCode::Char('n'), KeyModifiers::NONE, KeyEventKind::Release);
    harness.send(Event::Key(release)).send(Event::Paste("nnq".into()));
    assert!(current(&harness).saved.log.is_empty() && harness.app().exit.is_none());
    harness.press("e").send(Event::Paste("0.25\n".into())).press("<Enter>");
    assert_eq!(current(&harness).saved.model.mu1, 0.25);
}

#[test]
fn a_paste_that_closes_its_dialog_goes_no_further() {
    let mut harness = tiny(80, 24);
    harness.press("1n").send(Event::Paste("n2nq".into()));
    assert_eq!((harness.app().visible, harness.app().exit), (ScreenId::Data, None));
}

#[test]
fn every_figure_of_an_outer_iteration_fits_a_small_terminal_and_a_middling_one_has_the_chart() {
    let mut harness = tiny(80, 24);
    harness.press(" <Enter>");
    ["η feas", "dual obj", "products"].into_iter().for_each(|figure| harness.assert_shows(figure));
    harness.press("<Enter>").send(Event::Resize(120, 36)).assert_shows("Residual by solver seconds");
}

#[test]
fn a_small_terminals_footer_has_the_main_keys() {
    let mut harness = tiny(80, 24);
    harness.press(" 5");
    for key in
        ["v view", "x export", "o open", "e edit", "f figure", "^S save", ": command", "? help", "q quit"]
    {
        harness.assert_shows(key);
    }
}

#[test]
fn every_action_is_found_by_its_name() {
    let screens = Screens::default();
    let mut harness = tiny(200, 60);
    for section in sections(&screens) {
        for row in &section.rows {
            harness.rush(&format!(":{} {}", section.screen.map_or("", ScreenId::title), row.help));
            let Some(Dialog::Commands(list)) = harness.app().dialogs.last() else { panic!("no palette") };
            assert!(list.found().iter().any(|found| found.hint.help == row.help), "{}", row.help);
            harness.rush("<Esc>");
        }
    }
}

#[test]
fn a_command_goes_to_its_screen_and_acts_once_that_is_ready() {
    let mut harness = tiny(80, 24);
    harness.press(":stability subsamples<Enter>").assert_shows("does not apply");
    harness.press("2 :stability subsamples<Enter>").assert_shows("Share of rows");
    assert_eq!(harness.app().visible, ScreenId::Graphs);
    harness.press("<Esc>:save<Enter>").assert_shows("Save the session");
}
