//! The Graphs screen, checked against the dense matrices of the estimate.

use std::collections::BTreeSet;

use crossterm::event::{Event, MouseEventKind};
use itertools::Itertools;

use super::{Harness, current, sectors, tiny, write_table};
use crate::analysis::Analysis;
use crate::model::{Estimate, Pair};
use crate::tui::app::Exit;
use crate::tui::screens::graphs::{GraphsScreen, Network, Tab};

fn solved() -> Harness {
    let mut harness = sectors(80, 24);
    harness.press("5 ");
    harness
}

/// A chain of ten variables in three classes, with few enough rows for mistakes.
fn simulated() -> Harness {
    let mut harness =
        Harness::with_arguments(&["--demo", "--top", "4", "--tol", "1e-10", "--threads", "1"], 80, 24);
    harness.press("1s<Down>10<Down><Down><Down>25<Enter>e0.3<Down>0.05<Enter>");
    harness
}

fn screen(harness: &Harness) -> &GraphsScreen {
    &harness.app().screens.graphs
}

fn network(harness: &Harness) -> &Network {
    screen(harness).network().unwrap()
}

fn listed(harness: &Harness) -> BTreeSet<Pair> {
    network(harness).rows.iter().map(|row| row.pair).collect()
}

/// The pairs whose entries, one a class, pass the test.
fn pairs_where(estimate: &Estimate, test: impl Fn(&[f64]) -> bool) -> BTreeSet<Pair> {
    let dense = (0..estimate.classes()).map(|class| estimate.to_dense(class)).collect_vec();
    let passes =
        |&(row, col): &(usize, usize)| test(&dense.iter().map(|matrix| matrix[[row, col]]).collect_vec());
    (0..estimate.variables())
        .tuple_combinations()
        .filter(passes)
        .map(|(row, col)| Pair::new(row, col))
        .collect()
}

#[test]
fn looks() {
    let mut harness = solved();
    for view in ["edges", "pattern", "hubs", "sectors", "network"] {
        harness.snapshot(&format!("graphs_{view}"));
        harness.press("v");
    }
    harness.press("vcO").snapshot("graphs_one_class");
    simulated().press("VV").snapshot("graphs_recovery");
}

#[test]
fn each_mode_lists_exactly_its_edges() {
    let mut harness = tiny(80, 24);
    let estimate = current(harness.press("5 ")).estimate().unwrap().clone();
    fn present(values: &[f64]) -> usize {
        values.iter().filter(|&&value| value != 0.0).count()
    }
    type Test = fn(&[f64]) -> bool;
    let modes: [(&str, Test); 9] = [
        ("", |values| present(values) > 0),
        ("m", |values| !values.iter().all_equal()),
        ("m", |values| present(values) == 5),
        ("m", |values| values[0] != 0.0 && values.iter().all_equal()),
        ("m", |values| present(values) == 1),
        ("m", |values| values[0] != values[1]),
        ("bb", |values| values[0] != values[3]),
        ("a", |values| values[1] != values[3]),
        ("cc", |values| values[1] != 0.0),
    ];
    let mut seen = BTreeSet::new();
    for (keys, test) in modes {
        assert_eq!(listed(harness.press(keys)), pairs_where(&estimate, test), "after {keys}");
        seen.insert(listed(&harness));
    }
    assert!(seen.len() >= 6, "the example must tell the modes apart");
}

#[test]
fn the_table_starts_with_the_most_different_edge_and_sorts_by_key_and_click() {
    let mut harness = solved();
    let first = network(&harness).rows[0];
    let estimate = &network(&harness).sources.estimate;
    let correlation = |class| {
        let (matrix, Pair { row, col }) = (estimate.to_dense(class), first.pair);
        -matrix[[row, col]] / (matrix[[row, row]] * matrix[[col, col]]).sqrt()
    };
    let (lowest, highest) = (0..5).map(correlation).minmax().into_option().unwrap();
    assert!((first.difference - (highest - lowest)).abs() < 1e-12);
    assert!(network(&harness).rows.is_sorted_by_key(|row| -row.difference));
    assert!(network(harness.press("O")).rows.is_sorted_by_key(|row| -row.strongest.abs()));
    assert!(network(harness.press("^")).rows.is_sorted_by_key(|row| row.strongest.abs()));
    harness.click_on("From");
    let network = network(&harness);
    assert!(network.rows.is_sorted_by_key(|row| &network.names().variables[row.pair.row]));
}

#[test]
fn a_search_finds_names_labels_and_pairs_and_escape_clears_it() {
    let mut harness = solved();
    let all = listed(&harness);
    let among = |test: fn(&Pair) -> bool| all.iter().copied().filter(test).collect::<BTreeSet<_>>();
    assert_eq!(listed(harness.press("/adi altr<Enter>")), BTreeSet::from([Pair::new(0, 1)]));
    assert_eq!(listed(harness.press("/financ<Enter>")), among(|pair| pair.col >= 8));
    harness.press("/zzz<Enter>").assert_shows("No edge fits this selection");
    assert_eq!(listed(harness.press("<Esc>")), all);
}

#[test]
fn enter_leads_from_an_edge_to_its_place_and_on_through_the_neighbours() {
    let mut harness = solved();
    harness.press("/adi altr<Enter><Enter>");
    assert_eq!((screen(&harness).tab, screen(&harness).variables(network(&harness))), (Tab::Pattern, [0, 1]));
    harness.press("<Enter>").assert_shows("of ALTR");
    let rows = screen(&harness).neighbour_rows();
    let estimate = &network(&harness).sources.estimate;
    assert_eq!(rows.len(), estimate.edges().filter(|edge| edge.row == 0).count());
    let strongest = network(&harness).names().variables[rows[0].other_end(0)].clone();
    harness.press("<Enter>").assert_shows(&format!("of {strongest} "));
}

#[test]
fn the_cursor_keeps_its_pair_through_zoom_order_and_class() {
    let mut harness = solved();
    harness.press("vjl");
    let variables = screen(&harness).variables(network(&harness));
    for keys in ["+", "O", "O", "c", "-"] {
        let screen = screen(harness.press(keys));
        let network = screen.network().unwrap();
        assert_eq!(screen.variables(network), variables);
        assert!(screen.viewport.rows().contains(&screen.spot(network).row));
    }
    let (column, row) = harness.place_of("2003 ");
    harness.click(column + 2, row + 1);
    assert_eq!(screen(&harness).variables(network(&harness)), [0, 1]);
    harness.mouse(MouseEventKind::ScrollUp, column, row + 1).assert_shows("zoom 6 of 12");
}

#[test]
fn classes_that_do_not_fit_are_scrolled_to() {
    let arguments = ["--demo", "--columns", "2:5", "--period", "quarter", "--threads", "1"];
    let mut harness = Harness::with_arguments(&arguments, 80, 24);
    for keys in ["5 ", "v", "v", "v"] {
        harness.press(keys).press("<<<<<<").assert_shows("< 1–");
        harness.press(">>>>>>").assert_shows("–20 of 20 >");
    }
}

#[test]
fn an_unfinished_estimate_is_marked() {
    let mut harness = tiny(80, 24);
    harness.press("2nnn5").assert_shows("! unfinished");
    harness.press(" ").assert_shows("differ, untested");
}

#[test]
fn the_truth_mode_lists_missed_edges_and_the_figures_count_them() {
    let mut harness = simulated();
    // Backwards, the two tested modes come first.
    harness.press("]]MMM");
    let sources = network(&harness).sources.clone();
    let (estimate, truth) = (sources.estimate, sources.truth.unwrap());
    let in_class = |network: &Estimate, class: usize| pairs_where(network, |values| values[class] != 0.0);
    let missed: usize =
        (0..3).map(|class| (&in_class(&truth, class) - &in_class(&estimate, class)).len()).sum();
    let either = (0..3).flat_map(|class| &in_class(&truth, class) | &in_class(&estimate, class)).collect();
    assert!(missed > 0);
    assert_eq!(listed(&harness), either);
    harness.press("VV").assert_shows(&format!("missed     {missed:>7}"));
}

#[test]
fn stability_pauses_resumes_and_shows_only_beside_its_own_model() {
    let mut harness = tiny(120, 24);
    harness.press("5 t6");
    harness.rush("<Enter>t").settle();
    let stability = |harness: &Harness| harness.workspace().session().unwrap().stability.clone().unwrap();
    if !stability(&harness).is_finished() {
        harness.assert_shows("stability paused");
        harness.press("t");
    }
    harness.assert_shows("% of 6 subsamples");

    let rows = &network(harness.press("OOOO")).rows;
    assert!(rows.is_sorted_by_key(|row| -row.stability) && rows[rows.len() - 1].stability < 1.0);
    let weakest = network(harness.press("^")).rows[0].pair;
    let shares = stability(&harness).frequencies(weakest).unwrap_or(vec![0.0; 5]);
    let text = harness.text();
    let line = text.lines().find(|line| line.contains('▸')).unwrap();
    let shown =
        line.split_whitespace().filter_map(|word| word.trim_end_matches('│').strip_suffix('%')).collect_vec();
    assert_eq!(shown, shares.iter().map(|share| format!("{:.0}", 100.0 * share)).collect_vec());

    harness.press("]").assert_shows("stability is for another model");
    assert!(network(&harness).sources.stability.is_none());
}

#[test]
fn every_view_keeps_its_frame_in_odd_terminals_with_long_names_and_many_classes() {
    let mut harness = tiny(80, 24);
    let (path, long) = (harness.path("long.csv"), "東".repeat(40));
    let mut table = format!("kind,a{long},b{long},c\n");
    for row in 0..240 {
        let [a, b, c] = [1.3, 2.9, 4.7].map(|rate| (f64::from(row * row) * rate).sin());
        table += &format!("{long}{},{a},{},{c}\n", row % 12, a + b);
    }
    std::fs::write(&path, table).unwrap();
    harness.press(&format!("o{}<Enter><Enter>t2<Enter>v<Esc>", path.display()));
    assert_eq!(network(&harness).names().classes.len(), 12);
    for mut harness in [harness, simulated(), solved()] {
        for keys in ["", "v", "c", "Cv", "v", "va"] {
            harness.press(keys);
            for (width, height) in [(60, 16), (61, 70), (130, 16), (260, 17)] {
                let text = harness.send(Event::Resize(width, height)).text();
                let last_line =
                    text.lines().nth(usize::from(height) - if height < 24 { 2 } else { 3 }).unwrap();
                assert!(text.contains("Pattern") && last_line.ends_with(['╯', '┛']), "{text}");
            }
        }
    }
}

#[test]
fn an_edit_of_the_model_is_solved_at_once_and_named_in_the_header() {
    let mut harness = tiny(120, 24);
    harness.press("5 e0.25").go_to_field("Class weights").press("sample-size<Enter>");
    harness.assert_shows("μ₁ 0.25  μ₂ 0.02  weighted");
    assert!(current(&harness).has_solved(harness.workspace().model().unwrap(), 1e-6));
}

#[test]
fn the_edges_follow_a_comparison_or_say_that_they_are_of_another_model() {
    let mut harness = tiny(80, 24);
    harness.press("3 ]]5").assert_shows("differ, untested");
    assert_eq!(current(&harness).saved.model.mu1, 0.14);
    harness.press("3e0.3<Enter>5").assert_shows("! at μ₁ 0.14");
}

#[test]
fn names_give_way_a_little_so_that_every_class_shows() {
    let mut harness = tiny(72, 24);
    let path = harness.path("study.csv");
    write_table(&path, ["systolic pressure", "diastolic pressure", "c"], 0.0);
    harness.relaunch(Exit::Chosen, &[path.to_str().unwrap(), "--group", "kind"]);
    harness.press("5 t2<Enter>").assert_shows("% of 2 subsamples");
    assert!(!harness.text().contains("of 2 >"), "{}", harness.text());
}
#[test]
fn the_pattern_can_leave_out_isolated_variables() {
    let mut harness = solved();
    harness.press("]]vG");
    let linked: BTreeSet<usize> = listed(&harness).iter().flat_map(|pair| [pair.row, pair.col]).collect();
    assert!((2..12).contains(&linked.len()));
    let shown = |harness: &Harness| {
        let order = &network(harness).order;
        (0..order.size()).map(|position| order.variable_at(position)).collect::<BTreeSet<_>>()
    };
    for keys in ["z", "O", "O"] {
        assert_eq!(shown(harness.press(keys)), linked);
        harness.assert_shows(&format!("{} isolated", 12 - linked.len()));
    }
    assert_eq!(shown(harness.press("z")).len(), 12);
}
