use crossterm::event::Event;

use super::{CONVERGED, Harness, current, residuals, tiny};
use crate::solver::SolverKind;
use crate::tui::runs::{LiveRun, RunState};

fn sides(harness: &Harness) -> [&LiveRun; 2] {
    harness.workspace().runs.sides().unwrap()
}

fn steps(harness: &Harness) -> [usize; 2] {
    sides(harness).map(|run| run.saved.log.len())
}

#[test]
fn ssnpal_and_admm_step_together_or_singly_and_agree_at_the_end() {
    let mut harness = tiny(80, 24);
    assert_eq!(
        sides(harness.press("3")).map(|run| run.saved.settings.solver),
        [SolverKind::Ssnpal, SolverKind::Admm]
    );
    assert_eq!(steps(harness.press("nn")), [2, 2]);
    assert_eq!(super::names(&harness), ["SSNPAL", "ADMM"]);
    assert_eq!(steps(harness.press("hn")), [3, 2]);
    assert_eq!(steps(harness.press("llnnn")), [3, 5]);
    let [left, right] = sides(harness.press("<Esc> "));
    assert_eq!([left.state(), right.state()], [CONVERGED; 2]);

    let distance = left.estimate().unwrap().distance(right.estimate().unwrap());
    assert!(distance < 1e-4);
    assert_eq!(harness.app().screens.compare.distance(), Some(distance));
    assert_eq!(current(&harness).saved.settings.solver, SolverKind::Ssnpal);
    assert_eq!(current(&harness).state(), CONVERGED, "Graphs has a result to show");
    assert_eq!(harness.press("r").app().screens.compare.distance(), None);
}

#[test]
fn sharing_the_threads_does_not_change_a_sides_iterates() {
    let mut harness = tiny(80, 24);
    let alone = residuals(current(harness.press(" ")));
    assert_eq!(residuals(sides(harness.press("3 "))[0]), alone);
}

#[test]
fn each_side_has_its_own_variant_but_both_share_the_problem() {
    let mut harness = tiny(80, 24);
    let [left, right] = sides(harness.press("3nhPB<Esc>s"));
    assert_eq!([left.saved.name.as_str(), &right.saved.name], ["SSNPAL paper unscreened", "MGL"]);

    for run in sides(harness.press("nhe0.3<Down><Down>1e-4<Enter>")) {
        assert_eq!(
            (run.saved.model.mu1, run.saved.settings.tolerance, run.state()),
            (0.3, 1e-4, RunState::Ready)
        );
    }
    assert_eq!(sides(&harness).map(|run| run.saved.settings.paper), [true, false]);
}

#[test]
fn the_chart_offers_three_measures_of_work() {
    let mut harness = tiny(80, 24);
    harness.press("3nnn").assert_shows("by solver seconds");
    harness.press("a").assert_shows("by iterations");
    harness.press("a").assert_shows("by eigendecompositions");
}

#[test]
fn the_warm_start_is_explained_and_its_residuals_leave_with_it() {
    let mut harness = tiny(120, 40);
    let left_side = |harness: &Harness| -> String {
        harness.text().lines().skip(3).take(2).flat_map(|line| line.chars().take(20)).collect()
    };
    assert!(left_side(harness.press("3hnn")).contains("primal"));
    let after = left_side(harness.press("p"));
    assert!(after.contains("‖∇Γ‖") && !after.contains("primal") && !after.contains("dual"), "{after}");

    let log = &sides(&harness)[0].saved.log;
    let (steps, share) = (log.len() - 1, log[log.len() - 2].seconds / log[log.len() - 1].seconds);
    let (counted, measured) = sides(&harness)[0].outline.warm_start().unwrap();
    assert!(counted == steps as u64 && (measured - share).abs() < 1e-9);
    harness.assert_shows("Newton steps need a good start");
    harness.send(Event::Resize(80, 24)).assert_shows(&format!("warm start: {steps} × ADMM"));
}
