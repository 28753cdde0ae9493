use super::example::with_example_runs;
use super::{CONVERGED, Harness, current, names, residuals, tiny};
use crate::fit::{Status, fit};
use crate::model::{ClassWeights, PenaltyKind, Problem};
use crate::solver::{Phase, SolverKind};
use crate::tui::runs::RunState;
use crate::tui::screen_id::ScreenId;

#[test]
fn with_no_arguments_the_demo_is_ready_to_run() {
    let harness = Harness::with_arguments(&[], 80, 24);
    assert_eq!((harness.app().visible, current(&harness).state()), (ScreenId::Solve, RunState::Ready));
    assert!(!harness.app().is_unsaved());
    harness.assert_shows("p=100 K=5");
}

#[test]
fn stepping_gives_the_iterates_of_running_and_the_librarys_answer() {
    let mut harness = tiny(80, 24);
    for _ in SolverKind::ALL {
        let whole = residuals(current(harness.press(" ")));
        let run = current(harness.press("rnnnNnp "));
        assert_eq!((run.state(), residuals(run)), (CONVERGED, whole));

        let (model, settings) = (run.saved.model.clone(), run.saved.settings.clone());
        let estimate = run.estimate().unwrap().clone();
        let problem =
            Problem::new(harness.workspace().dataset().unwrap().covariances.clone(), model).unwrap();
        assert!(fit(&problem, &settings).unwrap().estimate.distance(&estimate) < 1e-10);
        harness.press("s");
    }
}

#[test]
fn each_run_key_stops_at_its_target() {
    let mut harness = tiny(80, 24);
    assert_eq!(current(harness.press("nn")).saved.log.len(), 2);
    let phases: Vec<Phase> =
        current(harness.press("p")).saved.log.iter().map(|record| record.step.phase).collect();
    assert_eq!(phases.iter().position(|&phase| phase == Phase::Main), Some(phases.len() - 1));
    assert!(current(harness.press("N")).saved.log.last().unwrap().step.is_outer());

    let run = current(harness.press("ssrR1e-3<Enter>"));
    let reached = residuals(run).iter().position(|&residual| residual <= 1e-3);
    assert_eq!((run.state(), reached), (RunState::Paused, Some(run.saved.log.len() - 1)));
}

#[test]
fn steps_typed_faster_than_the_solver_all_count() {
    let mut harness = tiny(80, 24);
    harness.rush("nnnnn").settle();
    assert_eq!(current(&harness).saved.log.len(), 5);
}

#[test]
fn a_nudge_solves_again_from_the_last_estimate_and_cancels_the_outdated_solve() {
    let mut harness = tiny(80, 24);
    assert_eq!(current(harness.press("][")).state(), RunState::Ready);
    let cold_start = residuals(current(harness.press(" ")))[0];
    harness.rush("]]]").settle();
    let run = current(&harness);
    assert_eq!((run.saved.model.mu1, run.state()), (0.16, CONVERGED));
    assert!(run.is_warm() && residuals(run)[0] < cold_start);
    assert_eq!(names(&harness), ["SSNPAL", "SSNPAL 2"]);
}

#[test]
fn the_form_sets_every_model_option_and_setting() {
    let mut harness = tiny(80, 24);
    let factors = harness.path("factors.csv");
    let variables = &harness.workspace().session().unwrap().variables;
    std::fs::write(&factors, format!("row,col,factor\n{},{},0\n", variables[0], variables[1])).unwrap();
    let typed = [
        "0.2",
        "0.05",
        "1e-5",
        "l",
        "",
        "l",
        "5000",
        "600",
        "l",
        "1,2,1,2,1",
        "l",
        "l",
        factors.to_str().unwrap(),
    ];
    harness.press(&format!("e{}<Enter> ", typed.join("<Down>")));

    let run = current(&harness);
    let (model, settings) = (&run.saved.model, &run.saved.settings);
    assert_eq!((model.mu1, model.mu2, model.penalty), (0.2, 0.05, PenaltyKind::Group));
    assert_eq!(model.weights, ClassWeights::Given(vec![1.0, 2.0, 1.0, 2.0, 1.0]));
    assert!(model.fuse_diagonal && model.penalize_diagonal && model.pair_factors.get(0, 1) == 0.0);
    assert_eq!((settings.tolerance, settings.solver, settings.screening), (1e-5, SolverKind::Admm, false));
    assert_eq!((settings.max_iterations, settings.time_limit.unwrap().as_secs()), (5000, 600));
    assert_eq!(run.state(), CONVERGED);

    let id = run.id;
    assert_eq!(current(harness.press("e<Enter>")).id, id, "an unchanged form keeps the run and its factors");
}

#[test]
fn the_form_stays_open_on_the_field_at_fault() {
    let mut harness = tiny(80, 24);
    for (start, keys, field, complaint) in [
        ("μ₁", "nan", "▸ μ₁", "finite number"),
        ("Tolerance", "0", "▸ Tolerance", "above 0"),
        ("Class weights", "1,2<Down>", "▸ Class weights", "5 weights"),
        ("Solver", "h<Down>l<Down>", "▸ As in the paper", "no form"),
        ("Pair factors", "nowhere.csv<Down>", "▸ Pair factors", "nowhere.csv"),
    ] {
        harness.press("e").go_to_field(start).press(keys).press("<Enter>");
        harness.assert_shows(field);
        harness.assert_shows(complaint);
        assert!(!harness.press("<Esc>").app().is_unsaved());
    }
}

#[test]
fn a_limit_ends_the_run_and_says_so() {
    let mut harness = tiny(80, 24);
    harness.press(&format!("e{}3<Enter> ", "<Down>".repeat(6)));
    assert_eq!(current(&harness).state(), RunState::Finished(Status::IterationLimit));
    harness.assert_shows("iteration-limit");
}

#[test]
fn the_log_follows_its_tail_until_the_user_scrolls() {
    let mut harness = tiny(80, 24);
    harness.press("nnn<Enter>").assert_shows("variables, warm start 3");
    harness.press("knn").assert_shows("variables, warm start 2");
    harness.press("Gn").assert_shows("variables, warm start 6");
}

#[test]
fn groups_fold_and_rows_name_their_block() {
    let mut harness = with_example_runs(120, 40);
    harness.assert_shows("#2 ▾ outer 3");
    harness.press("g").assert_shows("#1 ▸ warm start: 6 iterations");
    harness.press("l").assert_shows("#1     6  primal");
    assert!(!harness.press("z").text().contains("‖∇Γ‖ 3"));
    harness.assert_shows("#2 ▸ outer 3");
}

#[test]
fn a_nudge_back_returns_to_the_same_penalty_even_if_that_is_not_round() {
    let mut harness = tiny(80, 24);
    harness.press("e0.12345<Down>0<Enter>");
    for keys in ["][", "[]", "]]][[[", "}{", "]}[{", "4lh", "hhll"] {
        let model = harness.press(keys).workspace().model().unwrap();
        assert_eq!((model.mu1, model.mu2), (0.12345, 0.0), "after {keys}");
    }
}
