//! The Blocks screen.

use super::{Harness, current, sectors};
use crate::model::{Partition, Problem, screen};

fn shown(harness: &Harness) -> &Partition {
    harness.app().screens.blocks.listing(harness.workspace()).unwrap().partition
}

#[test]
fn looks() {
    sectors(80, 24).press("4llll").snapshot("blocks");
}

#[test]
fn the_picture_follows_both_penalties_without_a_solve() {
    let mut harness = sectors(80, 24);
    let mut sizes = Vec::new();
    for keys in ["4", "lll", "}}}}", "[[", "{{{{{{", "hhhh"] {
        let workspace = harness.press(keys).workspace();
        let problem = Problem::new(
            workspace.dataset().unwrap().covariances.clone(),
            workspace.model().unwrap().clone(),
        );
        assert_eq!(shown(&harness), &screen(&problem.unwrap()), "after {keys}");
        sizes.push(shown(&harness).largest());
    }
    assert!(sizes[1] < sizes[5] && !current(&harness).has_begun(), "{sizes:?}");
}

#[test]
fn blocks_show_their_state_once_they_are_solved() {
    let mut harness = sectors(80, 24);
    harness.press("4").assert_shows("not solved");
    harness.press(" ").assert_shows("converged");
    assert!(!harness.text().contains("not solved"));
}

#[test]
fn clicks_select_a_row_and_set_the_penalty() {
    let mut harness = sectors(80, 24);
    harness.press("4").click_on("closed form");
    harness.assert_shows("Single variables");
    let (_, axis) = harness.place_of("▲");
    harness.click(77, axis).assert_shows("0 blocks and 12 single variables");
    harness.click(46, axis).assert_shows("1 block: no work saved");
}
