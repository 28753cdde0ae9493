//! What Solve, Compare, Runs and the dialogs look like, in a small and a large terminal.

use super::{example, tiny};
use crate::tui::runs::Slot;
use crate::tui::testing::Harness;

pub fn with_example_runs(width: u16, height: u16) -> Harness {
    let mut harness = tiny(width, height);
    harness.arrange(|app| {
        let runs = &mut app.workspace.runs;
        let pair = [example::ssnpal_run(), example::admm_run()].map(|run| runs.add(run.into()));
        runs.show_pair(pair);
        runs.show(Slot::Current, pair[0]);
    });
    harness
}

fn snapshot(name: &str, keys: &str) {
    for (width, height) in [(80, 24), (200, 60)] {
        let text = with_example_runs(width, height).press(keys).raw_text();
        insta::assert_snapshot!(format!("{name}_{width}x{height}"), text);
    }
}

#[test]
fn solve() {
    snapshot("solve", "");
}

#[test]
fn compare() {
    snapshot("compare", "3");
}

#[test]
fn runs() {
    snapshot("runs", "7mja");
}

#[test]
fn explanation() {
    insta::assert_snapshot!(with_example_runs(80, 24).press("gj<Enter>").raw_text());
}

#[test]
fn settings() {
    insta::assert_snapshot!(with_example_runs(80, 24).press("e-1<Enter>").raw_text());
}

#[test]
fn help() {
    insta::assert_snapshot!(with_example_runs(80, 24).press("?").raw_text());
}
