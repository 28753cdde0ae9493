use super::example::{long_run, with_example_runs};
use super::sessions::save_as;
use super::{CONVERGED, current, names, tiny};
use crate::model::ClassWeights;
use crate::tui::context::Request;
use crate::tui::runs::RunState;
use crate::tui::screen_id::ScreenId;

#[test]
fn runs_are_named_reopened_and_deleted() {
    let mut harness = with_example_runs(80, 24);
    harness.press("7j\"SSNPAL<Enter>").assert_shows("Another run has this name");
    assert_eq!(names(harness.press("<Esc>\"slow one<Enter>")), ["SSNPAL", "slow one"]);
    harness.press("<Enter>");
    assert_eq!((harness.app().visible, current(&harness).saved.name.as_str()), (ScreenId::Solve, "slow one"));
    assert_eq!(names(harness.press("7kD<Esc>")).len(), 2);
    assert_eq!(names(harness.press("Dy")), ["slow one"]);
    assert_eq!(current(harness.press("Dy")).state(), RunState::Ready);
}

#[test]
fn a_marked_run_is_overlaid_and_can_be_put_beside_another() {
    let mut harness = with_example_runs(80, 24);
    harness.press("7j k").assert_shows("A ADMM");
    harness.assert_shows("B SSNPAL");
    let sides = harness.press("|").workspace().runs.sides().unwrap();
    assert_eq!(sides.map(|run| run.saved.name.as_str()), ["ADMM", "SSNPAL"]);
}

#[test]
fn an_export_writes_the_run_and_asks_before_replacing_another() {
    let mut harness = tiny(80, 24);
    harness.press("x").assert_shows("nothing to export");
    let folder = harness.path("out");
    let export = format!("x{}<Enter>", folder.display());
    let precision = || std::fs::read_to_string(folder.join("precision.csv")).unwrap();
    harness.press(" ").press(&export).assert_shows("Exported");
    let first = precision();
    let edges: usize = current(&harness).digest.as_ref().unwrap().edge_counts.iter().sum();
    assert_eq!(first.lines().count(), 1 + 8 * 5 + edges);

    harness.press("]").press(&export).assert_shows("not empty");
    assert_eq!(precision(), first);
    harness.press("y");
    assert_ne!(precision(), first);
}

#[test]
fn a_solver_error_is_a_message_and_loses_no_other_run() {
    let mut harness = tiny(80, 24);
    harness.press(" ").arrange(|app| {
        let mut model = app.workspace.model().unwrap().clone();
        model.weights = ClassWeights::Given(vec![1.0]);
        app.requests.push(Request::SolveAt(model));
    });
    harness.assert_shows("SSNPAL 2 failed");
    let states: Vec<_> = harness.workspace().runs.all().iter().map(|run| run.state()).collect();
    assert_eq!(states, [CONVERGED, RunState::Failed]);
}

#[test]
fn a_panic_in_a_job_is_a_message_and_the_workbench_goes_on() {
    let mut harness = tiny(80, 24);
    let mut handle = None;
    harness.press("n").arrange(|app| {
        let threads = app.workspace.threads().clone();
        handle = Some(app.jobs.push(move |_| threads.install(|| panic!("index out of range"))));
    });
    harness.assert_shows("index out of range");
    assert!(!handle.unwrap().is_running());
    assert_eq!(current(harness.press("<Esc> ")).state(), CONVERGED);
}
#[test]
fn a_long_log_is_thinned_in_memory_and_whole_when_exported_or_saved() {
    let mut harness = tiny(120, 40);
    harness.arrange(|app| app.requests.push(Request::Offer(Box::new(long_run(5100)))));
    assert!(current(&harness).saved.log.len() < 3600);
    harness.press("z").assert_shows("5070 iterations");
    harness.assert_shows("thinned here");
    let folder = harness.path("out");
    harness.press(&format!("x{}<Enter>", folder.display()));
    assert_eq!(std::fs::read_to_string(folder.join("log.csv")).unwrap().lines().count(), 1 + 5100);
    let saved = crate::session::read(save_as(&mut harness, "long.ron").as_ref()).unwrap();
    assert!(saved.runs[0].log == long_run(5100).log);
}
