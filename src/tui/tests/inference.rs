//! The tests on the Graphs screen.

use std::fmt::Write;

use super::Harness;
use crate::model::Pair;
use crate::study::Inference;

/// Two classes in which b follows a, and d follows c in the second alone.
fn opened(width: u16, height: u16) -> (Harness, tempfile::TempDir) {
    let mut table = String::from("kind,a,b,c,d\n");
    for row in 0..120 {
        let [a, b, c, d] = [1.3, 2.9, 4.7, 0.77].map(|rate| (f64::from(row * row) * rate).sin());
        let (class, lean) = [("well", 0.0), ("ill", 1.5)][row as usize % 2];
        writeln!(table, "{class},{a},{},{c},{}", a + b, lean * c + d).unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("patients.csv");
    std::fs::write(&path, table).unwrap();
    let arguments =
        [path.to_str().unwrap(), "--group", "kind", "--mu1", "0.05", "--mu2", "0.01", "--threads", "1"];
    (Harness::with_arguments(&arguments, width, height), folder)
}

fn inference(harness: &Harness) -> &Inference {
    harness.workspace().analysis().unwrap()
}

fn listed(harness: &Harness) -> Vec<Pair> {
    harness.app().screens.graphs.network().unwrap().rows.iter().map(|row| row.pair).collect()
}

#[test]
fn one_key_tests_without_a_fit_and_shows_the_difference_with_its_intervals() {
    let (mut harness, _folder) = opened(80, 24);
    harness.press("5i");
    assert_eq!(listed(&harness), [Pair::new(2, 3)]);
    for text in ["The networks differ", "Tested differences: 1", "c – d: 95% intervals", "ill > well"] {
        harness.assert_shows(text);
    }
    assert_eq!(listed(harness.press("<Esc>")), [Pair::new(2, 3), Pair::new(0, 1)]);
    harness.press("vvOOO").assert_shows("strength differs");
    harness.press("v").assert_shows("999 permutations of single rows");

    let out = harness.path("out");
    harness.press(&format!("x<C-u>{}<Enter>", out.display()));
    assert!(std::fs::read_to_string(out.join("differences.csv")).unwrap().contains("\nc,d,"));
    for (width, height) in [(200, 60), (130, 20), (40, 12)] {
        harness.send(crossterm::event::Event::Resize(width, height));
        assert!((0..5).all(|_| !harness.press("v").text().is_empty()));
    }
}

#[test]
fn sectors_count_the_tested_edges_while_the_differences_are_listed() {
    let (_, folder) = opened(80, 24);
    let [data, labels] =
        ["patients.csv", "labels.csv"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(&labels, "name,system\na,first\nb,first\nc,second\nd,second\n").unwrap();
    let mut harness = Harness::with_arguments(&[&data, "--group", "kind", "--annotate", &labels], 80, 24);
    assert_eq!(listed(harness.press("5i")), [Pair::new(2, 3)]);
    let sectors = &harness.app().screens.graphs.network().unwrap().sectors;
    assert_eq!([sectors[0].edges, sectors[1].edges], [1, 2]);
}

#[test]
fn the_tested_difference_is_drawn_and_written_as_a_figure() {
    let (mut harness, _folder) = opened(80, 24);
    harness.press("5iV").assert_shows("1 tested difference");
    harness.assert_shows("↑ill");
    let out = harness.path("out");
    harness.press(&format!("f{}<Down><Right><Down><Down><Right><Enter>", out.display()));
    assert!(std::fs::read_to_string(out.join("differences.svg")).unwrap().contains("<title>c – d: "));
}

#[test]
fn a_fit_is_called_untested_and_gains_q_once_the_tests_have_run() {
    let (mut harness, _folder) = opened(100, 30);
    harness.press("5 ").assert_shows("untested; i tests");
    let fitted = listed(&harness);
    harness.press("I<Down><Down><Down>39<Enter>").assert_shows("Tested differences");
    harness.press("]").assert_shows("the fit is untested");
    harness.assert_shows("n.s.");
    assert!(fitted.len() > 2 && listed(harness.press("i")).len() == 1);

    let null = inference(&harness).null.clone();
    harness.press("I<C-u>0.001<Enter>").assert_shows("too few permutations");
    assert_eq!(inference(&harness).null, null, "the permutations, with their times, are kept");
    harness.assert_shows("Tested edges: 2");
    harness.press("u").assert_shows("Tested differences: 1");
}

#[test]
fn paused_tests_go_on_to_the_same_findings() {
    let (mut harness, _folder) = opened(80, 24);
    harness.press("5I<Down><Down><Down>200<Enter>");
    let whole = inference(&harness).findings().cloned();
    harness.press("I<Down><Down><Down><C-u>1<Enter>");
    harness.press("I<Down><Down><Down><C-u>200").rush("<Enter>i").settle().assert_shows("tests paused");
    assert_eq!(inference(harness.press("i")).findings(), whole.as_ref());
}
