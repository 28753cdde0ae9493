//! The figures as a renderer sees them.

use itertools::Itertools;
use ndarray::Array2;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use resvg::usvg::{Group, Node, Rect};

use super::{Figure, FigureKind, Figures, Picture};
use crate::advice::Plain;
use crate::data::{Annotation, DataSpec, LoadProgress};
use crate::fit::Settings;
use crate::model::{Estimate, Model};
use crate::report::{Report, example};
use crate::session::{FigureOptions, Run, Session};

/// A session that has only a run with this estimate.
fn session(estimate: Estimate, name: impl Fn(usize) -> String) -> Session {
    let mut spec = DataSpec::demo();
    spec.columns = vec!["2:3".into()];
    static DATA: std::sync::OnceLock<crate::data::Dataset> = std::sync::OnceLock::new();
    let data = DATA.get_or_init(|| crate::data::load(&spec, &LoadProgress::default()).unwrap());
    let mut session = Session::new(spec, data, Model::new(0.1, 0.1), Settings::default());
    session.classes = (0..estimate.classes()).map(|class| format!("c{class}")).collect();
    session.variables = (0..estimate.variables()).map(name).collect();
    session.annotation = Some(Annotation {
        title: "part".into(),
        labels: vec!["even".into(), "odd".into()],
        of_variable: (0..estimate.variables()).map(|variable| Some(variable % 2)).collect(),
    });
    let mut run = Run::new("run", session.model.clone(), Settings::default());
    run.estimate = Some(estimate.into());
    session.runs.push(run);
    session
}

/// Each variable is linked to two of the next few, by a value that differs from class to class.
fn random_estimate(classes: usize, variables: usize) -> Estimate {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    let mut matrices = vec![Array2::eye(variables); classes];
    for (row, _) in (0..variables).cartesian_product(0..2) {
        let col = row + random.random_range(1..6);
        for matrix in matrices.iter_mut().filter(|_| col < variables) {
            matrix[[row, col]] = random.random_range(-0.3..0.1);
        }
    }
    Estimate::from_dense(&matrices).unwrap()
}

fn draw(session: &Session, kind: FigureKind, given: &[(&str, &str)]) -> Figure {
    let mut options = FigureOptions::default();
    for (name, text) in given {
        options.set(name, text, &session.classes).unwrap();
    }
    let report = Report::of_run(session, &session.runs[0], &Plain);
    Figures::new(session, report.as_ref(), &options).draw(kind).unwrap()
}

/// Each text with the box that the renderer's own shaping gives its letters.
fn texts(figure: &Figure) -> Vec<(String, Rect)> {
    fn collect(group: &Group, found: &mut Vec<(String, Rect)>) {
        for node in group.children() {
            match node {
                Node::Group(inner) => collect(inner, found),
                Node::Text(text) => {
                    let ink = text.flattened().bounding_box().transform(text.abs_transform()).unwrap();
                    found.push((text.chunks()[0].text().to_owned(), ink));
                }
                Node::Path(_) | Node::Image(_) => {}
            }
        }
    }
    let mut found = Vec::new();
    collect(figure.tree().unwrap().root(), &mut found);
    found
}

fn assert_legible(figure: &Figure) {
    let (texts, size) = (texts(figure), figure.tree().unwrap().size());
    for (text, ink) in &texts {
        let is_inside = ink.left() >= 0.0
            && ink.top() >= 0.0
            && ink.right() <= size.width()
            && ink.bottom() <= size.height();
        assert!(is_inside, "{text:?} leaves the page");
    }
    for ((a, of_a), (b, of_b)) in texts.iter().tuple_combinations() {
        assert!(
            of_a.intersect(of_b).is_none_or(|both| both.width().min(both.height()) < 0.3),
            "{a:?} covers {b:?}"
        );
    }
}

/// The names of the pairs that have a line, as their hints give them.
fn pairs(figure: &Figure) -> Vec<&str> {
    let hints = figure.svg().split("<title>").skip(1).filter_map(|rest| rest.split_once("</title>"));
    hints.filter_map(|(hint, _)| hint.split_once(':')).map(|(pair, _)| pair).sorted().collect()
}

fn lettered() -> Session {
    session(example::estimate(), |variable| ["A", "B", "C", "D", "E"][variable].into())
}

#[test]
fn sixty_names_are_all_there_and_none_covers_another() {
    let session = session(random_estimate(1, 60), |variable| {
        format!("{}{variable}", ["MW", "il", "Gene_"][variable % 3])
    });
    let figure = draw(&session, FigureKind::Networks, &[("figure-size", "single")]);
    assert!(session.variables.iter().all(|name| figure.svg().contains(&format!(">{name}</text>"))));
    assert_legible(&figure);
}

#[test]
fn long_names_fit_every_figure_in_one_column() {
    let session = session(random_estimate(2, 8), |variable| {
        format!("How often did you feel tired in week {variable}?")
    });
    use FigureKind::*;
    for kind in [Networks, Differences, Forest, HeatMaps, Centralities, Annotation] {
        assert_legible(&draw(&session, kind, &[("figure-size", "single"), ("title", "Tiredness")]));
    }
}

#[test]
fn the_layout_follows_the_seed_and_not_the_order_of_the_classes() {
    let session = session(random_estimate(2, 8), |variable| format!("v{variable}"));
    let nodes = |given: &[(&str, &str)]| {
        let figure = draw(&session, FigureKind::Networks, given);
        figure
            .svg()
            .lines()
            .filter(|line| line.contains(">v7</text>"))
            .map(|line| line.split_once('>').unwrap().1.to_owned())
            .collect_vec()
    };
    let usual = nodes(&[]);
    assert_eq!((usual.len(), &usual[0]), (2, &usual[1]), "the panels share one layout");
    assert_eq!(usual, nodes(&[("class-order", "c1")]));
    assert_ne!(usual, nodes(&[("figure-seed", "2")]));
}

#[test]
fn each_panel_has_its_classs_edges_and_negative_ones_are_dashed() {
    let figure =
        draw(&lettered(), FigureKind::Networks, &[("class-order", "c2"), ("class-names", "c2=Last")]);
    let panels = figure.svg().lines().filter(|line| line.contains(" – ")).collect_vec();
    let dashed = |panel: &str| {
        panel
            .split("<title>")
            .filter(|edge| edge.contains("dasharray"))
            .map(|edge| edge[..7].to_owned())
            .sorted()
            .collect_vec()
    };
    assert!(panels[0].contains(">Last</text>") && panels[0].contains("C – D: +0.250"));
    assert_eq!(
        panels.iter().map(|panel| dashed(panel)).collect_vec(),
        [vec!["B – C"], vec!["A – C", "B – C"], vec!["A – C"]]
    );
}

#[test]
fn a_fits_differences_leave_out_ties_and_say_that_they_are_untested() {
    let all = draw(&lettered(), FigureKind::Differences, &[]);
    assert_eq!(pairs(&all), ["A – C", "B – C", "C – D"]);
    let two = draw(&lettered(), FigureKind::Differences, &[("compare", "c1,c0")]);
    assert_eq!(pairs(&two), ["B – C"]);
    assert!(two.svg().contains("Untested: the fit&apos;s 1 difference between c1 and c0"));
    assert!(draw(&lettered(), FigureKind::Forest, &[]).svg().contains("Untested"));
}

#[test]
fn a_large_network_shows_its_core_and_says_so() {
    let mut matrix = Array2::eye(300);
    (0..299).for_each(|row| matrix[[row, row + 1]] = -0.05);
    (200..206).tuple_combinations().for_each(|(row, col)| matrix[[row, col]] = -0.15);
    let session = session(Estimate::from_dense(&[matrix]).unwrap(), |variable| format!("v{variable}"));
    let figure = draw(&session, FigureKind::Networks, &[("figure-variables", "6")]);
    let clique = (200..206).tuple_combinations().map(|(row, col)| format!("v{row} – v{col}"));
    assert_eq!(pairs(&figure), clique.collect_vec());
    assert!(figure.svg().contains("the 6 most strongly connected of 300 variables"));
}

#[test]
fn files_have_the_size_that_was_asked_for() {
    let given = [("figure-size", "127x76.2"), ("dpi", "40")];
    let figure = draw(&lettered(), FigureKind::Forest, &given);
    assert!(figure.warnings().is_empty());
    let png = figure.file(Picture::Png).unwrap();
    let mut reader = png::Decoder::new(&png[..]).read_info().unwrap();
    assert_eq!((reader.info().size(), reader.info().pixel_dims.unwrap().xppu), ((200, 120), 1575));
    let mut pixels = vec![0; reader.output_buffer_size()];
    reader.next_frame(&mut pixels).unwrap();
    assert!(pixels[..3] == [255; 3] && pixels.iter().any(|&channel| channel < 150));
    let pdf = String::from_utf8_lossy(&figure.file(Picture::Pdf).unwrap()).into_owned();
    assert!(pdf.contains("/MediaBox [0 0 360 216]") && pdf.contains("Arimo"), "{pdf}");
}

#[test]
fn what_cannot_be_drawn_is_said() {
    // No font has a character that Unicode leaves unassigned.
    let session = session(example::estimate(), |variable| format!("\u{378}{variable}"));
    let warnings = draw(&session, FigureKind::Centralities, &[]).warnings();
    assert!(warnings[0].to_string().contains("(U+0378), so PNG and PDF show boxes"));

    let title = "word ".repeat(150);
    let cramped = draw(&lettered(), FigureKind::Forest, &[("figure-size", "60x60"), ("title", &title)]);
    assert!(cramped.warnings()[0].to_string().contains("does not fit the 60 mm"));
    let huge = draw(&lettered(), FigureKind::Forest, &[("figure-size", "1000x1000"), ("dpi", "1200")]);
    assert!(huge.file(Picture::Png).unwrap_err().to_string().contains("47244 × 47244 pixels is too large"));
}
