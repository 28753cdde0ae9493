//! An example with several blocks and sectors, and ways to look at the screen and click on it.

use crossterm::event::Event;

use crate::tui::testing::Harness;

/// Twelve stocks of three sectors, solved so exactly that the digits on show do not depend on the solver.
#[rustfmt::skip]
const SECTORS: [&str; 13] = [
    "--demo", "--columns", "ALTR,ADI,AMAT,IBM,ABT,AMGN,BAX,PFE,ACE,AFL,ALL,AIG", "--transform", "standardize",
    "--mu1", "0.4", "--mu2", "0.02", "--tol", "1e-10", "--threads", "1",
];

pub fn sectors(width: u16, height: u16) -> Harness {
    Harness::with_arguments(&SECTORS, width, height)
}

/// Takes a snapshot in a large terminal and in a small one, and leaves the small size.
pub fn snapshot_at_two_sizes(harness: &mut Harness, name: &str) {
    for (width, height) in [(160, 48), (80, 24)] {
        let text = harness.send(Event::Resize(width, height)).text();
        insta::assert_snapshot!(format!("{name}_{width}x{height}"), text);
    }
}

/// Where a piece of text starts on the screen, which must have only narrow characters before it.
#[track_caller]
pub fn place_of(harness: &Harness, wanted: &str) -> (u16, u16) {
    harness.assert_shows(wanted);
    let text = harness.raw_text();
    let (row, before) =
        text.lines().enumerate().find_map(|(row, line)| Some((row, line.split_once(wanted)?.0))).unwrap();
    (before.chars().count() as u16, row as u16)
}

#[track_caller]
pub fn click_on(harness: &mut Harness, wanted: &str) {
    let (column, row) = place_of(harness, wanted);
    harness.click(column, row);
}
