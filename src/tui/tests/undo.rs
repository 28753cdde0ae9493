//! Undo and redo.

use super::sweep::SET_UP;
use super::{CONVERGED, Harness, current, names, residuals, tiny};
use crate::tui::runs::Slot;

/// All that undo promises to bring back.
fn work(harness: &Harness) -> String {
    let (workspace, session) = (harness.workspace(), harness.workspace().session().unwrap());
    let begun = workspace.runs.all().iter().filter(|run| run.has_begun());
    let runs: Vec<_> = begun.map(|run| (&run.saved.name, run.state(), run.seconds())).collect();
    let shown =
        Slot::ALL.map(|slot| workspace.runs.shown(slot).map(|run| (&run.saved.model, &run.saved.settings)));
    let cells = session.sweep.as_ref().map(|sweep| &sweep.cells);
    let subsamples = session.stability.as_ref().map(|stability| &stability.finished);
    format!("{:?}", (runs, shown, &session.model, &session.settings, cells, subsamples))
}

#[test]
fn every_change_is_undone_and_redone() {
    let mut harness = tiny(80, 24);
    harness.press("u").assert_shows("nothing to undo");
    harness.press("e<Down><Down>1e-3<Enter> 3 ");
    let changes =
        ["2]", "]", "3}", "2s", "e0.3<Enter>", "7g<Enter>", "7\"mine<Enter>", "3r", "P", "2r", "7gjDy"];
    let mut states = vec![work(&harness)];
    for keys in changes {
        states.push(work(harness.press(keys)));
        assert_ne!(states[states.len() - 2], states[states.len() - 1], "{keys} changed nothing");
    }
    for (keys, before) in changes.iter().zip(&states).rev() {
        assert_eq!(&work(harness.press("u")), before, "undoing {keys}");
    }
    for (keys, after) in changes.iter().zip(&states[1..]) {
        assert_eq!(&work(harness.press("U")), after, "redoing {keys}");
    }
    harness.press("U").assert_shows("nothing to redo");
}

#[test]
fn a_restart_says_how_to_get_the_result_back_and_a_paused_run_goes_on_after_undo() {
    let mut harness = tiny(80, 24);
    let before = residuals(current(harness.press("nnn")));
    harness.press("r").assert_shows("u brings the result back");
    assert_eq!(residuals(current(harness.press("u"))), before);
    assert_eq!(current(harness.press(" ")).state(), CONVERGED);
    harness.rush("]]").settle().press("u");
    assert_eq!((current(&harness).saved.model.mu1, current(&harness).state()), (0.12, CONVERGED));
}

#[test]
fn undo_keeps_what_was_solved_since() {
    let mut harness = tiny(80, 24);
    harness.press(" s u");
    assert_eq!((names(&harness), current(&harness).saved.name.as_str()), (vec!["SSNPAL", "ADMM"], "SSNPAL"));
}

#[test]
fn a_replaced_analysis_comes_back() {
    let mut harness = tiny(80, 24);
    let cells = |harness: &Harness| format!("{:?}", harness.workspace().sweep().unwrap().cells);
    let first = cells(harness.press(SET_UP).press("<Enter>"));
    for keys in ["<C-n><Down>0.7<Down>0<Enter>", "F"] {
        let second = cells(harness.press(keys));
        assert_ne!(second, first);
        assert_eq!(cells(harness.press("u")), first);
        assert_eq!(cells(harness.press("U")), second);
        harness.press("u");
    }
    let before = work(harness.press("5t2<Enter>"));
    assert_eq!(work(harness.press("t3<Enter>u")), before);

    harness.press("6<C-n><Down>0.9:0.5:40<Down>0.1:0.01:50").rush("<Enter>");
    while cells(&harness) == first {
        harness.take_report();
    }
    assert_eq!(cells(harness.press("u")), first, "undo stops the sweep that it takes away");
}

#[test]
fn a_discarded_session_comes_back() {
    let mut harness = tiny(80, 24);
    let before = work(harness.press(" "));
    assert_ne!(work(harness.press("1t<Enter>n")), before);
    harness.press("u").assert_shows("going back to the discarded one");
    assert_eq!(work(harness.press("n")), before);
    assert!(harness.app().is_unsaved() && harness.workspace().dataset().is_some());
}

#[test]
fn on_the_data_screen_undo_first_drops_the_options_that_are_not_applied() {
    let mut harness = tiny(80, 24);
    harness.press("]1t").assert_shows("not applied");
    assert!(!harness.press("u").text().contains("not applied"));
    assert_eq!(harness.workspace().model().unwrap().mu1, 0.12);
    assert_eq!(harness.press("u").workspace().model().unwrap().mu1, 0.1);
}
