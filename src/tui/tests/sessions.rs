use std::fs;
use std::path::Path;

use super::sweep::SET_UP;
use super::{CONVERGED, Harness, TINY, current, names, residuals, tiny, write_table};
use crate::session::{self, StateFolder};
use crate::tui::app::Exit;
use crate::tui::context::Request;
use crate::tui::event::Event;
use crate::tui::runs::RunState;
use crate::tui::screen_id::ScreenId;

pub fn save_as(harness: &mut Harness, name: &str) -> String {
    let path = harness.path(name).to_str().unwrap().to_owned();
    harness.press(&format!("S{path}<Enter>"));
    path
}

fn autosaves(harness: &Harness) -> usize {
    let files = fs::read_dir(harness.path("state/autosave")).into_iter().flatten().flatten();
    files.filter(|file| file.path().extension().is_some_and(|extension| extension == "ron")).count()
}

fn autosave(harness: &mut Harness) {
    assert!(harness.app().wants_autosave());
    harness.headless.runtime.handle(Event::AutosaveDue);
    harness.headless.settle();
    assert!(!harness.app().wants_autosave());
}

fn saved_steps(path: &str) -> usize {
    session::read(Path::new(path)).unwrap().runs[0].log.len()
}

#[test]
fn a_saved_comparison_comes_back_as_it_was() {
    let mut harness = tiny(120, 40);
    harness.press("3 ").assert_shows("unsaved ●");
    let path = save_as(&mut harness, "work.ron");
    let before = harness.press("<Esc>").text();
    assert!(before.contains("work.ron\n"), "{before}");
    assert_eq!(harness.relaunch(Exit::Chosen, &[&path]).text(), before);
    assert!(!harness.app().is_unsaved());
    assert_eq!(harness.workspace().recent(), [Path::new(&path).canonicalize().unwrap()]);
}

#[test]
fn a_paused_run_reloads_at_its_iteration_and_goes_on_to_the_same_estimate() {
    let mut harness = tiny(80, 24);
    let whole = current(harness.press(" ")).estimate().unwrap().clone();
    let before = residuals(current(harness.press("rnnnnn")));
    let path = save_as(&mut harness, "paused.ron");
    let run = current(harness.relaunch(Exit::Chosen, &[&path]));
    assert_eq!((run.state(), residuals(run)), (RunState::Paused, before));
    assert_eq!(current(harness.press("n")).saved.log[5].iteration, 6);
    assert_eq!(current(harness.press(" ")).state(), CONVERGED);
    assert!(current(&harness).estimate().unwrap().distance(&whole) < 1e-4);
}

#[test]
fn quitting_asks_only_about_unsaved_work() {
    assert_eq!(tiny(80, 24).press("34567q").app().exit, Some(Exit::Chosen));

    let mut harness = tiny(80, 24);
    harness.press("nq").assert_shows("before quitting?");
    assert_eq!(harness.press("<Esc>").app().exit, None);
    let path = harness.path("on-quit");
    assert_eq!(harness.press(&format!("qy{}<Enter>", path.display())).app().exit, Some(Exit::Chosen));
    assert_eq!(saved_steps(&format!("{}.ron", path.display())), 1);

    assert_eq!(tiny(80, 24).press("nqn").app().exit, Some(Exit::Chosen));
    assert_eq!(tiny(80, 24).press("n<C-c><C-c>").app().exit, Some(Exit::Forced));
}

#[test]
fn a_failed_save_keeps_the_work_and_does_not_quit() {
    let mut harness = tiny(80, 24);
    fs::write(harness.path("file"), "").unwrap();
    let path = harness.path("file/work.ron");
    harness.press(&format!("nqy{}<Enter>", path.display())).assert_shows("The work is still here");
    assert!(harness.app().exit.is_none() && harness.app().is_unsaved());
    assert_eq!(saved_steps(&save_as(harness.press("<Esc>"), "elsewhere.ron")), 1);
}

#[test]
fn another_file_is_replaced_only_after_a_question() {
    let mut harness = tiny(80, 24);
    fs::write(harness.path("taken.ron"), "precious").unwrap();
    let path = save_as(harness.press("n"), "taken.ron");
    harness.assert_shows("Replace it?");
    assert_eq!(fs::read_to_string(&path).unwrap(), "precious");
    harness.press("yn<C-s>");
    assert_eq!(saved_steps(&path), 2);
}

#[test]
fn two_workbenches_cannot_overwrite_each_other() {
    let mut first = tiny(80, 24);
    let path = save_as(first.press("n"), "shared.ron");
    let mut second = Harness::with_arguments(&[&path], 200, 40);
    second.assert_shows("in use by another program");
    second.press("nn<C-s>").assert_shows("The work is still here");
    assert_eq!(saved_steps(&path), 1);
}

#[test]
fn opening_the_open_file_again_goes_back_to_what_was_saved() {
    let mut harness = tiny(80, 24);
    let path = save_as(harness.press("n"), "work.ron");
    harness.press("nn").arrange(|app| app.requests.push(Request::OpenSession(path.clone().into())));
    assert_eq!(current(harness.press("n")).saved.log.len(), 1);
    harness.press("n<C-s>");
    assert_eq!(saved_steps(&path), 2);
}

#[test]
fn a_broken_session_is_an_error_that_leaves_the_open_one_alone() {
    let mut harness = tiny(80, 24);
    let text = fs::read(save_as(harness.press("n"), "whole.ron")).unwrap();
    let broken = harness.path("broken.ron");
    fs::write(&broken, &text[..text.len() / 2]).unwrap();
    harness
        .arrange(|app| app.requests.push(Request::OpenSession(broken)))
        .assert_shows("Cannot open the session");
    assert_eq!(current(&harness).saved.log.len(), 1);
}

#[test]
fn an_autosave_lasts_until_the_work_is_saved_or_given_up() {
    let mut harness = tiny(80, 24);
    autosave(harness.press("n"));
    assert!(autosaves(&harness) == 1 && harness.app().is_unsaved());
    assert!(StateFolder::at(harness.path("state")).recoverable().is_empty(), "its program is still running");
    save_as(&mut harness, "work.ron");
    assert_eq!(autosaves(&harness), 0);
    autosave(harness.press("n"));
    assert_eq!(autosaves(harness.relaunch(Exit::Chosen, &TINY)), 0);
}

#[test]
fn work_cut_off_by_a_signal_is_recovered_into_its_file() {
    let mut harness = tiny(80, 24);
    let path = save_as(harness.press("n"), "work.ron");
    harness.press("nn").relaunch(Exit::Forced, &TINY).assert_shows("Ctrl-R recovers it");
    harness.relaunch(Exit::Chosen, &[&path]).assert_shows("was left unsaved");
    assert_eq!(current(harness.press("y")).saved.log.len(), 3);
    assert!(harness.app().is_unsaved());
    harness.press("<C-s>");
    assert_eq!((saved_steps(&path), autosaves(&harness)), (3, 0));
}

#[test]
fn an_unwanted_autosave_can_be_deleted() {
    let mut harness = tiny(80, 24);
    harness.press("n").relaunch(Exit::Forced, &TINY).press("<C-r>D");
    assert_eq!(autosaves(&harness), 0);
}

#[test]
fn without_its_data_a_session_shows_results_but_resumes_only_on_the_same_data() {
    let mut harness = tiny(80, 24);
    let [data, moved, other] = ["data.csv", "moved.csv", "other.csv"].map(|name| harness.path(name));
    write_table(&data, ["a", "b", "c"], 0.0);
    write_table(&other, ["a", "b", "c"], 0.5);
    harness.relaunch(Exit::Chosen, &[data.to_str().unwrap(), "--group", "kind", "--mu1", "0.05"]);
    let path = save_as(harness.press("nn"), "work.ron");
    fs::rename(&data, &moved).unwrap();

    harness.relaunch(Exit::Chosen, &[&path]).assert_shows("is missing");
    harness.press("<Esc>n").assert_shows("Nothing can run");
    harness.assert_shows("2 iterations");
    harness
        .arrange(|app| app.requests.push(Request::LocateData(other)))
        .assert_shows("Data missing or changed");
    assert_eq!(current(harness.press("<Esc> ")).saved.log.len(), 2);

    harness.press(&format!("<C-f>{}<Enter>", moved.display()));
    assert_eq!(current(harness.press("2 ")).state(), CONVERGED);
    harness.press("<C-s>").relaunch(Exit::Chosen, &[&path]);
    assert!(harness.workspace().dataset().is_some());
    assert_eq!((harness.app().visible, names(&harness).len()), (ScreenId::Solve, 1));
}

#[test]
fn quitting_straight_after_a_save_waits_for_it_and_asks_only_if_it_failed() {
    let mut harness = tiny(80, 24);
    fs::create_dir(harness.path("folder")).unwrap();
    let path = save_as(harness.press("n"), "folder/work.ron");
    harness.press("n").rush("<C-s>q");
    assert!(harness.app().dialogs.is_empty() && harness.app().exit.is_none());
    assert_eq!((harness.settle().app().exit, saved_steps(&path)), (Some(Exit::Chosen), 2));

    harness.relaunch(Exit::Chosen, &[&path]);
    fs::write(&path, "changed by someone else").unwrap();
    harness.press("n").rush("<C-s>q").settle().assert_shows("before quitting?");
    assert_eq!(harness.app().exit, None);
}
/// A session with one run, and a sweep of which four cells are missing.
fn with_unfinished_sweep() -> (Harness, String) {
    let mut harness = tiny(80, 24);
    harness.press(" ").press(SET_UP).press("<Enter>7GDy").arrange(|app| {
        let sweep = app.workspace.session_mut().unwrap().sweep.as_mut().unwrap();
        sweep.cells.truncate(2);
        sweep.refit = None;
    });
    let path = save_as(&mut harness, "work.ron");
    harness.relaunch(Exit::Chosen, &[&path]);
    (harness, path)
}

#[test]
fn a_running_sweep_adds_its_cells_to_the_file_and_no_unsaved_edit() {
    let (mut harness, path) = with_unfinished_sweep();
    harness.press("7gDy]6 ").assert_shows("6 of 6 cells");
    harness.press("q").assert_shows("before quitting?");
    let saved = session::read(Path::new(&path)).unwrap();
    assert_eq!((saved.runs.len(), saved.runs[0].name.as_str(), saved.model.mu1), (1, "SSNPAL", 0.1));
    assert!(saved.runs[0].estimate.is_some() && saved.sweep.unwrap().refit.is_some());

    harness.relaunch(Exit::Forced, &[&path]).press("y");
    assert!(!names(&harness).contains(&"SSNPAL"), "the autosave has the edits");
    assert!(harness.app().storage.path.is_some());
}

#[test]
fn a_grown_sweep_goes_to_the_file_but_another_waits_for_a_save() {
    let (mut harness, path) = with_unfinished_sweep();
    let saved_cells = || session::read(Path::new(&path)).unwrap().sweep.unwrap().cells.len();
    let grown = harness.press("6 E").workspace().sweep().unwrap().cells.len();
    assert!(grown > 6 && saved_cells() == grown);
    harness.press("<C-n><Down>0.7<Down>0<Enter>").assert_shows("1 of 1 cells");
    assert!(saved_cells() == grown && harness.app().is_unsaved());
    harness.press("<C-s>");
    assert_eq!(saved_cells(), 1);
}

#[test]
fn a_stability_analysis_alone_leaves_nothing_unsaved() {
    let mut harness = tiny(80, 24);
    let path = save_as(harness.press(" 5"), "work.ron");
    assert!(!harness.press("t3<Enter>").app().is_unsaved());
    assert_eq!(
        (session::read(Path::new(&path)).unwrap().stability.unwrap().counted(), autosaves(&harness)),
        (3, 0)
    );
}

#[test]
fn every_example_opens_as_a_copy() {
    let mut harness = tiny(80, 24);
    fs::create_dir(harness.path("sessions")).unwrap();
    for example in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/sessions")).unwrap().flatten() {
        let copy = harness.path("sessions").join(example.file_name());
        fs::copy(example.path(), &copy).unwrap();
        harness.relaunch(Exit::Chosen, &[copy.to_str().unwrap()]).assert_shows("a copy of the example");
        if copy.ends_with("sweep-half-finished.ron") {
            harness.press("6").rush(" ");
            while !harness.app().is_unsaved() {
                harness.take_report();
            }
            harness.press(" ");
        }
        harness.press("<C-s>").assert_shows("Save the session");
        assert!(fs::read(copy).unwrap() == fs::read(example.path()).unwrap());
    }
}

#[test]
fn tab_completes_the_path_in_a_form() {
    let mut harness = tiny(80, 24);
    fs::create_dir(harness.path("results-of-may")).unwrap();
    harness.press(&format!("nS{}<Tab>work<Enter>", harness.path("res").display()));
    assert!(harness.path("results-of-may/work.ron").exists());
}
