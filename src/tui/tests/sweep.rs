//! The Sweep screen.

use std::sync::Arc;

use itertools::Itertools;

use super::{CONVERGED, Harness, current, names, tiny};
use crate::analysis::{Analysis, Cell, CellStatus, Controls, Grid, Plan, Sweep};
use crate::fit::{Settings, Status};
use crate::session;
use crate::solver::SolverKind;
use crate::tui::app::Exit;
use crate::tui::screen_id::ScreenId;

/// Fills in the form for a grid whose μ₁ are all too large, up to the last Enter.
pub const SET_UP: &str = "6<Enter><Down>0.5,0.4,0.3<Down>0.02,0";

fn sweep(harness: &Harness) -> &Sweep {
    harness.workspace().sweep().unwrap()
}

fn grid(mu1: &str, mu2: &str) -> Grid {
    Grid { mu1: mu1.parse().unwrap(), mu2: mu2.parse().unwrap() }
}

fn empty_sweep(harness: &Harness, grid: Grid) -> Sweep {
    let (session, dataset) = (harness.workspace().session().unwrap(), harness.workspace().dataset().unwrap());
    Sweep::new(Plan::new(grid, dataset), &session.model, &Settings::default(), dataset).unwrap()
}

/// A sweep with invented scores in its first cells, one of them failed and one unconverged.
fn with_example(grid: Grid, finished: usize) -> Harness {
    let mut harness = tiny(80, 24);
    let mut example = empty_sweep(&harness, grid);
    for (index, penalties) in example.plan.grid.path().take(finished).enumerate() {
        let score = 100.0 + (penalties.mu1 / 0.1).ln().powi(2) + (penalties.mu2 / 0.01).ln().powi(2) / 20.0;
        example.cells.push(Cell {
            mu1: penalties.mu1,
            mu2: penalties.mu2,
            status: match index {
                3 => CellStatus::Failed("an example".into()),
                8 => CellStatus::Solved(Status::Stalled),
                _ => CellStatus::Solved(Status::Converged),
            },
            score: (index != 3).then_some(score),
            fold_scores: vec![score / 3.0; 3],
            density: index as f64 / finished as f64,
            parameters: 4.0 * index as f64,
            fused: false,
            latent: None,
            rank: 0.0,
            blocks: 2.0,
            largest_block: 6.0,
            residual: 5e-7,
            iterations: 60,
            seconds: 0.25,
            recovery: None,
        });
    }
    harness.arrange(|app| app.workspace.session_mut().unwrap().sweep = Some(example)).press("6");
    harness
}

#[test]
fn looks() {
    with_example(grid("1:0.01:9", "0.1:0.001:5"), 32).snapshot("sweep");
}

#[test]
fn the_form_chooses_the_solver() {
    let mut harness = tiny(80, 24);
    harness
        .press(SET_UP)
        .press(&"<Down>".repeat(5))
        .press("<Right><Right><Right><Enter>")
        .assert_shows("6 of 6 cells");
    assert_eq!(sweep(&harness).settings.solver, SolverKind::Admm);
}

#[test]
fn a_sweep_gives_the_engines_scores_and_enter_opens_the_best_cell() {
    let mut harness = tiny(80, 24);
    harness.press(SET_UP).press("<Enter>").assert_shows("6 of 6 cells");
    let mut expected = empty_sweep(&harness, grid("0.5,0.4,0.3", "0.02,0"));
    expected.run(harness.workspace().dataset().unwrap(), &Controls::new(1, &|| false), |_, _| {}).unwrap();
    let scores = |sweep: &Sweep| sweep.cells.iter().map(|cell| cell.score).collect_vec();
    assert_eq!(scores(sweep(&harness)), scores(&expected));

    harness.press("<Enter>");
    assert_eq!(current(&harness).saved.model, expected.refit.unwrap().model);
    assert_eq!((harness.app().visible, current(&harness).state()), (ScreenId::Graphs, CONVERGED));
    harness.press("6ghw");
    assert_eq!((harness.app().visible, current(&harness).saved.model.mu1), (ScreenId::Solve, 0.5));
}

#[test]
fn a_best_cell_on_the_border_draws_a_warning_and_growing_keeps_the_cells() {
    let mut harness = tiny(80, 24);
    harness.press(SET_UP).press("<Enter>").assert_shows("the smallest μ₁");
    let times = |harness: &Harness| sweep(harness).cells[..6].iter().map(|cell| cell.seconds).collect_vec();
    let before = times(&harness);
    let extended = sweep(harness.press("E")).cells.len();
    assert!(extended > 6 && sweep(&harness).best().unwrap().mu1 < 0.3);
    assert!(sweep(harness.press("F")).cells.len() > extended && sweep(&harness).is_finished());
    assert_eq!(times(&harness), before, "a cell that was fitted again would have another time");
}

#[test]
fn cells_are_saved_as_they_come_and_a_paused_sweep_resumes_after_a_restart() {
    let mut harness = tiny(80, 24);
    let path = harness.path("work.ron");
    harness.press(&format!("S{}<Enter>", path.display()));
    // The grid is far too long to finish before the pause arrives.
    harness.press("6<Enter><Down>0.9:0.5:40<Down>0.1:0.01:50");
    harness.rush("<Enter>");
    let run_until = |harness: &mut Harness, cells: usize| {
        while harness.workspace().sweep().is_none_or(|sweep| sweep.cells.len() < cells) {
            harness.take_report();
        }
        harness.press(" ").assert_shows("paused");
        sweep(harness).cells.iter().map(|cell| cell.seconds).collect_vec()
    };
    let first = run_until(&mut harness, 2);
    assert_eq!(session::read(&path).unwrap().sweep.unwrap().cells.len(), first.len());

    harness.relaunch(Exit::Chosen, &[path.to_str().unwrap()]).press("6");
    harness.rush(" ");
    assert!(run_until(&mut harness, first.len() + 2).starts_with(&first));
}

#[test]
fn the_form_names_what_is_wrong_and_starts_nothing() {
    let mut harness = tiny(80, 24);
    harness.press("6<Enter><Down>0.1;0.2<Enter>").assert_shows("neither a number nor a range");
    harness.press("<C-u><Down><Down>200<Enter>").assert_shows("too few for 200 folds");
    assert!(harness.press("<Esc>").workspace().sweep().is_none());
}

#[test]
fn unusable_cells_say_why_and_a_large_grid_scrolls_to_its_best_cell() {
    let mut harness = with_example(grid("1:0.01:9", "0.1:0.001:5"), 32);
    harness.click_on("✗ fail");
    harness.assert_shows("Failed: an example");
    harness.click_on("! stop");
    harness.assert_shows("Never chosen");
    harness.press("m").assert_shows("Density of the graphs");

    let mut harness = with_example(grid("100:0.01:41", "10:0.001:21"), 41 * 21);
    harness.assert_shows("★best");
    assert!(!harness.press("g").text().contains("★best"));
    harness.press("*").assert_shows("★best");
}

#[test]
fn a_sweep_takes_the_fastest_solver_and_its_winner_becomes_a_run() {
    let mut harness = tiny(80, 24);
    harness.press(SET_UP).press("<Enter>");
    assert_eq!(sweep(&harness).settings.solver, SolverKind::Auto);
    let refit = sweep(&harness).refit.clone().unwrap();
    assert!(Arc::ptr_eq(current(&harness).estimate().unwrap(), &refit.estimate));
    assert_eq!(names(harness.press("<Enter>")), ["sweep winner"], "opening it solves nothing again");

    harness.press("6E");
    assert_eq!(names(&harness), ["sweep winner", "sweep winner 2"]);
    assert_eq!(current(&harness).saved.model, refit.model, "a run on show is not displaced");
}

#[test]
fn a_sweep_finished_elsewhere_opens_with_its_winner() {
    let mut harness = tiny(80, 24);
    let mut finished = empty_sweep(&harness, grid("0.5,0.4", "0.02"));
    finished.run(harness.workspace().dataset().unwrap(), &Controls::new(1, &|| false), |_, _| {}).unwrap();
    let path = harness.path("work.ron");
    harness.arrange(|app| app.workspace.session_mut().unwrap().sweep = Some(finished));
    harness.press(&format!("S{}<Enter>", path.display())).relaunch(Exit::Chosen, &[path.to_str().unwrap()]);
    assert_eq!((current(&harness).state(), harness.workspace().model().unwrap().mu1), (CONVERGED, 0.4));
}

#[test]
fn the_form_asks_for_every_cell_and_for_growth() {
    let mut harness = tiny(80, 24);
    harness.press("6<Enter><Right>").click_on("Full grid").press("<Right><Enter>");
    assert_eq!(sweep(&harness).cells.len(), sweep(&harness).plan.grid.cell_count());
    harness.press("<C-n><Down>0.5,0.4,0.3<Down>0.02").click_on("Extend").press("<Right><Enter>");
    assert!(sweep(&harness).is_finished() && sweep(&harness).best().unwrap().mu1 < 0.3);
}
