//! The form for figures, and the drawing of the network on Graphs.

use itertools::Itertools;

use super::{Harness, current, sectors, tiny};
use crate::tui::screens::graphs::{Diagram, Focus};

fn diagram(harness: &Harness) -> &Diagram {
    harness.app().screens.graphs.derived.diagram.as_ref().unwrap()
}

#[test]
fn the_form_writes_a_figure_and_the_session_keeps_its_answers() {
    let mut harness = tiny(80, 24);
    harness.press("f").assert_shows("nothing to draw");
    let folder = harness.path("out");
    let fill = format!("f{}<Down><Down><Down><Right><Down><Right><Down>Stocks<Down><Down>", folder.display());
    harness.press(" ").press(&fill).press("2008=Late<Enter>").assert_shows("CLASS=NAME");
    assert!(!folder.exists());

    harness.press("<Esc>").press(&fill).press("2007=Late<Enter>").assert_shows("Exported 2 files");
    let svg = std::fs::read_to_string(folder.join("networks.svg")).unwrap();
    assert!(svg.contains(">Stocks</text>") && svg.contains(">Late</text>") && !svg.contains(">2007<"));
    assert!(std::fs::read(folder.join("networks.pdf")).unwrap().starts_with(b"%PDF"));
    harness.press("f").assert_shows("2007=Late");
}

#[test]
fn the_drawing_has_the_strongest_neighbours_and_no_name_over_another() {
    let mut harness = sectors(80, 24);
    let estimate = current(harness.press("5 V")).estimate().unwrap().clone();
    for keys in ["", "<Down>", "<Down><Down>"] {
        let diagram = diagram(harness.press(keys));
        let Focus::Around(centre) = diagram.focus else { panic!("all edges are asked for") };
        let size = |edge: &crate::model::Edge| {
            (0..estimate.classes())
                .map(|class| estimate.partial_correlation(edge, class).abs())
                .fold(0.0, f64::max)
        };
        let own = estimate.edges().filter(|edge| edge.row == centre || edge.col == centre);
        let own = own
            .sorted_by(|a, b| size(b).total_cmp(&size(a)))
            .map(|edge| edge.row + edge.col - centre)
            .collect_vec();
        let others = diagram.names.iter().map(|name| name.variable).filter(|&variable| variable != centre);
        assert_eq!(others.collect_vec(), own[..diagram.shown]);
        assert!(diagram.total == own.len() && diagram.shown >= own.len().min(8));
        assert!(diagram.names.iter().tuple_combinations().all(|(a, b)| !a.place.intersects(b.place)));
    }
}

#[test]
fn the_drawing_of_two_classes_names_the_higher_and_says_that_it_is_untested() {
    let mut harness = sectors(80, 24);
    let estimate = current(harness.press("5 Va")).estimate().unwrap().clone();
    harness.assert_shows("differences, untested");
    assert!(diagram(&harness).links.len() >= 4);
    for link in &diagram(&harness).links {
        let edge = estimate.edge(link.pair.row, link.pair.col).unwrap();
        let [first, second] = [0, 1].map(|class| estimate.partial_correlation(&edge, class));
        assert_eq!(link.label.as_deref(), Some(if first > second { "↑2003" } else { "↑2004" }));
    }
}
