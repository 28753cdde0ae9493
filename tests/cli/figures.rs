//! Figures as files, their flags, and what the report says beside them.

use itertools::Itertools;

use crate::support::{Desk, elements, number};

fn texts(document: &str, name: &str) -> Vec<String> {
    elements(document)
        .into_iter()
        .filter(|element| element.name == name)
        .map(|element| element.text)
        .collect()
}

#[test]
fn the_files_are_the_reports_own_figures() {
    let desk = Desk::new();
    desk.fit("--out out --format svg,html");
    let figures = desk.files_in("out").into_iter().filter(|name| name.ends_with(".svg")).collect_vec();
    let names = ["centralities", "convergence", "differences", "forest", "heat-maps", "networks"];
    assert_eq!(figures, names.map(|name| format!("{name}.svg")));
    let report = desk.read("out/report.html");
    assert!(figures.iter().all(|name| report.contains(&desk.read(&format!("out/{name}")))));

    let warned = desk.fit("--out out --format png,pdf --figures forest,sweep --dpi 40").err;
    assert!(
        warned.contains(r#"the figure "sweep" needs a sweep"#)
            && warned.contains("earlier export: centralities.svg")
    );
    let start = |name| std::fs::read(desk.path(name)).unwrap()[..4].to_vec();
    assert_eq!([start("out/forest.png"), start("out/forest.pdf")], [b"\x89PNG", b"%PDF"]);
    assert!(!desk.path("out/networks.pdf").exists());
}

#[test]
fn a_session_remembers_how_its_figures_look() {
    let desk = Desk::new();
    desk.fit(
        "--session s.ron --title Trial --class-order -1,ill --class-names ill=Patients --figure-size 150",
    );
    desk.fit("--session s.ron --figure-seed 5");
    desk.run("export s.ron --out out --format svg,html,edges --figures networks --title Later", 0);
    let svg = desk.read("out/networks.svg");
    let headings = elements(&svg)
        .into_iter()
        .filter(|element| element.attributes.iter().any(|(_, value)| value == "bold"));
    assert_eq!(
        headings.map(|element| element.text).take(4).collect_vec(),
        ["Later", "-1", "Patients", "2003"]
    );
    assert!(svg.contains(r#"width="425.20pt""#));
    let report = desk.read("out/report.html");
    assert_eq!(
        (texts(&report, "h1"), &texts(&report, "th")[1..4]),
        (vec!["Later".to_owned()], &["-1", "Patients", "2003"].map(String::from)[..])
    );
    assert!(
        desk.table("out/edges.csv").iter().any(|line| line["class"] == "ill"),
        "tables keep the data's names"
    );

    desk.fit("--out again --format svg --title Later --class-order -1,ill --class-names ill=Patients --figure-size 150 --figure-seed 5");
    assert_eq!(desk.read("again/networks.svg"), svg);
}

#[test]
fn a_bad_figure_flag_is_refused_before_any_work() {
    let desk = Desk::new();
    let said = desk.run("fit data.csv --group group --out out --compare ill,well", 2).err;
    assert!(
        said.contains(r#"for --compare: there is no class "well"; the classes are "2003", "ill", "-1""#),
        "{said}"
    );
    assert!(!desk.path("out").exists());
}

#[test]
fn tested_figures_show_what_the_tables_hold() {
    let desk = Desk::new();
    // With its first variable turned round, one class has a negative edge where the others have a positive one.
    desk.write("data.csv", &desk.read("data.csv").replace("\nill,", "\nill,-").replace(",--", ","));
    desk.run("infer data.csv --group group --permutations 99 --fdr 0.3 --out out --format svg,html", 0);
    let hints = |name: &str| texts(&desk.read(&format!("out/{name}.svg")), "title");
    let differences = desk.table("out/differences.csv");
    let listed =
        differences.iter().map(|line| format!("{} – {}", line["row"], line["col"])).sorted().collect_vec();
    let drawn = hints("differences")
        .iter()
        .filter_map(|hint| Some(hint.split_once(':')?.0.to_owned()))
        .sorted()
        .collect_vec();
    assert!(!listed.is_empty() && listed == drawn, "{listed:?} against {drawn:?}");

    let line = desk
        .table("out/network.csv")
        .into_iter()
        .find(|line| format!("{} – {}", line["row"], line["col"]) == listed[0])
        .unwrap();
    let hint = hints("forest")
        .into_iter()
        .find(|hint| hint.starts_with(&format!("{} in {}:", listed[0], line["class"])))
        .unwrap();
    let shown = hint
        .split_once(':')
        .unwrap()
        .1
        .replace('−', "-")
        .split([' ', ','])
        .filter_map(|word| word.parse::<f64>().ok())
        .collect_vec();
    for (shown, column) in shown.into_iter().zip_eq(["partial_correlation", "low", "high"]) {
        assert!((shown - number(&line, column)).abs() < 1e-3, "{hint}");
    }
    let (svg, report) = (desk.read("out/differences.svg"), desk.read("out/report.html"));
    assert!(
        svg.contains("false discovery rate of 30%") && !svg.contains("Untested") && report.contains(&svg)
    );
}

#[test]
fn the_report_says_what_the_load_dropped_and_warned_of() {
    let desk = Desk::new();
    let data = desk.read("data.csv").replace("\n-1,", "\nIll,");
    desk.write("data.csv", &(data + "ill,1,2,,4,5,6\n"));
    let warning =
        desk.fit("--session s.ron").err.lines().find(|line| line.contains("Ill")).unwrap().to_owned();
    desk.run("export s.ron --out out", 0);
    let notes = texts(&desk.read("out/report.html"), "li");
    assert!(notes.iter().any(|note| note.contains("dropped 1 of 121 rows")), "{notes:?}");
    assert!(
        notes.iter().any(|note| note.contains("Ill") && warning.ends_with(note)),
        "{warning} in {notes:?}"
    );
}

#[test]
fn a_variable_that_a_class_lacks_is_marked_and_makes_no_difference() {
    let desk = Desk::new();
    let data = desk.read("data.csv");
    let of_class = |class: &str, columns: [usize; 2]| {
        let lines = data.lines().filter(|line| line.starts_with("group,") || line.starts_with(class));
        lines.map(|line| line.split(',').collect_vec()[columns[0]..columns[1]].join(",") + "\n").join("")
    };
    desk.write("whole.csv", &of_class("2003,", [1, 7]));
    desk.write("part.csv", &of_class("ill,", [2, 7]));
    for command in ["fit --mu1 0.1 --mu2 0", "infer --permutations 19"] {
        desk.run(&format!("{command} whole.csv part.csv --variables union --out out --format svg"), 0);
        let hints = |name: &str| texts(&desk.read(&format!("out/{name}.svg")), "title");
        let networks = hints("networks");
        assert_eq!(
            networks.iter().filter(|hint| hint.ends_with("not measured")).collect_vec(),
            ["1005_at, not measured"]
        );
        assert!(networks.iter().any(|hint| hint.starts_with("1005_at – 2003")));
        assert!(hints("differences").iter().all(|hint| !hint.starts_with("1005_at –")));
        assert!(hints("forest").iter().all(|hint| !hint.starts_with("1005_at – 2003 in part")));
        for name in ["networks", "differences", "forest", "heat-maps", "centralities"] {
            let svg = desk.read(&format!("out/{name}.svg"));
            assert!(!svg.contains("NaN"), "{name}");
            assert!(["differences", "forest"].contains(&name) || svg.contains("not measured"), "{name}");
        }
    }
}

#[test]
fn the_sweeps_figure_marks_the_cells_that_the_search_skipped() {
    let desk = Desk::new();
    desk.run("sweep data.csv --group group --criterion bic --out out --format svg --figures sweep", 0);
    let skipped = desk.table("out/sweep.csv").iter().filter(|cell| cell["status"] == "skipped").count();
    let svg = desk.read("out/sweep.svg");
    assert_eq!(texts(&svg, "title").iter().filter(|hint| hint.ends_with(": skipped")).count(), skipped);
    assert!(skipped > 0 && svg.contains(&format!("skipped {skipped} of")) && !svg.contains("not solved yet"));
}
