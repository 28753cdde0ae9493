//! Every format, read back, holds the numbers of `precision.csv`.

use std::fs::File;
use std::io::Read;

use itertools::Itertools;
use ndarray::{Array3, s};

use crate::support::{Desk, VARIABLES, elements, number};

fn exported() -> (Desk, Array3<f64>) {
    let desk = Desk::new();
    desk.fit("--out out --format edges,dense,mtx,npz,graphml");
    let precision = desk.precision("out");
    (desk, precision)
}

fn partial_correlation(precision: &Array3<f64>, [class, row, col]: [usize; 3]) -> f64 {
    -precision[[class, row, col]] / (precision[[class, row, row]] * precision[[class, col, col]]).sqrt()
}

#[test]
fn formats_choose_the_files() {
    let desk = Desk::new();
    desk.fit("--out usual");
    assert_eq!(
        desk.files_in("usual"),
        ["edges.csv", "log.csv", "precision.csv", "report.html", "summary.json"]
    );
    desk.fit("--out deep/few --format npz,graphml");
    assert_eq!(
        desk.files_in("deep/few"),
        ["network.graphml", "precision.csv", "precision.npz", "summary.json"]
    );
}

#[test]
fn the_edge_list_has_partial_correlations_and_ties() {
    let (desk, precision) = exported();
    let lines = desk.table("out/edges.csv");
    assert_eq!(lines.len(), (precision.iter().filter(|&&value| value != 0.0).count() - 18) / 2);
    for line in &lines {
        let place = desk.place(line);
        assert_eq!(number(line, "value"), precision[place]);
        assert!((number(line, "partial_correlation") - partial_correlation(&precision, place)).abs() < 1e-15);
    }
    let same_pair =
        lines.iter().tuple_combinations().filter(|(a, b)| desk.place(a)[1..] == desk.place(b)[1..]);
    let ties = same_pair
        .map(|(a, b)| (a["tie_group"] == b["tie_group"], a["value"] == b["value"]))
        .unique()
        .sorted();
    assert_eq!(ties.collect_vec(), [(false, false), (true, true)]);
}

#[test]
fn dense_and_matrix_market_files_hold_the_same_matrices() {
    let (desk, precision) = exported();
    for (class, stem) in ["1-2003", "2-ill", "3--1"].into_iter().enumerate() {
        let dense = desk.table(&format!("out/precision-{stem}.csv"));
        assert_eq!(dense.iter().map(|line| line[""].as_str()).collect_vec(), VARIABLES);
        let values = dense.iter().flat_map(|line| VARIABLES.map(|name| number(line, name)));
        assert!(values.eq(precision.slice(s![class, .., ..]).iter().copied()));

        let text = desk.read(&format!("out/precision-{stem}.mtx"));
        let lines = text.lines().collect_vec();
        assert_eq!(
            lines[..2],
            ["%%MatrixMarket matrix coordinate real symmetric", &format!("6 6 {}", lines.len() - 2)]
        );
        let mut unseen = precision.slice(s![class, .., ..]).to_owned();
        for line in &lines[2..] {
            let (row, col, value) = line.split(' ').collect_tuple().unwrap();
            let [row, col] = [row, col].map(|index| index.parse::<usize>().unwrap() - 1);
            assert!(row >= col && unseen[[row, col]] == value.parse::<f64>().unwrap());
            (unseen[[row, col]], unseen[[col, row]]) = (0.0, 0.0);
        }
        assert!(unseen.iter().all(|&value| value == 0.0));
    }
    assert_eq!(
        desk.table("out/variables.csv").iter().map(|line| line["variable"].as_str()).collect_vec(),
        VARIABLES
    );
}

#[test]
fn the_numpy_archive_holds_matrices_and_names() {
    let (desk, precision) = exported();
    let open = || File::open(desk.path("out/precision.npz")).unwrap();
    let matrices: Array3<f64> = ndarray_npy::NpzReader::new(open()).unwrap().by_name("precision").unwrap();
    assert_eq!(matrices, precision);

    let mut bytes = Vec::new();
    zip::ZipArchive::new(open()).unwrap().by_name("variables.npy").unwrap().read_to_end(&mut bytes).unwrap();
    let (header, body) = bytes.split_at(10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]])));
    assert!(header.len() % 64 == 0 && String::from_utf8_lossy(header).contains("'<U7'"));
    let text: String =
        body.as_chunks().0.iter().map(|&unit| char::from_u32(u32::from_le_bytes(unit)).unwrap()).collect();
    assert_eq!(text, VARIABLES.map(|name| format!("{name:\0<7}")).concat());
}

#[test]
fn the_graph_has_every_edge_with_a_value_per_class() {
    let (desk, precision) = exported();
    let elements = elements(&desk.read("out/network.graphml"));
    let (mut ends, mut found) = ([0; 2], Array3::zeros((3, 6, 6)));
    for element in &elements {
        if element.name == "edge" {
            ends = ["source", "target"].map(|end| element.attributes[end][1..].parse().unwrap());
        } else if let Some(class) = element.attributes.get("key").and_then(|key| key.strip_prefix("partial"))
        {
            found[[class.parse().unwrap(), ends[0], ends[1]]] = element.text.parse::<f64>().unwrap();
        }
    }
    for ((class, row, col), value) in found.indexed_iter().filter(|((_, row, col), _)| row < col) {
        assert!((value - partial_correlation(&precision, [class, row, col])).abs() < 1e-15);
    }
}

#[test]
fn the_report_stands_alone_and_has_its_figures() {
    let desk = Desk::new();
    desk.write("kinds.csv", "variable,kind\n1005_at,chain\n2003,chain\nNA,chain\nBRK-B,other\nx y,other\n");
    desk.fit("--out truth");
    let summary = desk.fit("--annotate kinds.csv --truth truth/precision.csv --out out --json").json();
    assert_eq!(summary["recovery"]["edges"]["f1"], 1.0);
    assert!(
        desk.table("out/edges.csv")
            .iter()
            .all(|line| (number(line, "true_value") - number(line, "value")).abs() < 1e-9)
    );

    let elements = elements(&desk.read("out/report.html"));
    let texts = |name: &str| {
        elements
            .iter()
            .filter(|element| element.name == name)
            .map(|element| element.text.as_str())
            .collect_vec()
    };
    assert_eq!(
        texts("h2"),
        [
            "Network",
            "Patterns",
            "Differences",
            "Pair by pair",
            "Centralities",
            "Edges",
            "Hubs",
            "By kind",
            "Recovery",
            "Convergence",
            "Repeat"
        ]
    );
    // Once in each network, twice in each heat map, and in the differences and the centralities.
    assert_eq!(texts("text").iter().filter(|&&text| text == "1005_at").count(), 3 * desk.classes.len() + 2);
    assert_eq!(texts("pre"), [summary["command"].as_str().unwrap()]);
    for (name, value) in elements.iter().flat_map(|element| &element.attributes) {
        assert!(name != "src" && (name != "href" || value.starts_with('#')), "{name}={value}");
        assert!(!value.contains("NaN") && !value.contains("inf"), "{name}={value}");
    }
}

#[test]
fn a_fit_without_edges_or_iterations_exports_too() {
    let desk = Desk::new();
    desk.run("fit data.csv --group group --mu1 100 --mu2 0 --out out --format all --dpi 30", 0);
    assert_eq!(desk.table("out/precision.csv").len(), 18);
    assert!(desk.table("out/edges.csv").is_empty() && desk.table("out/log.csv").is_empty());
    assert!(desk.read("out/log.csv").starts_with("block,iteration,seconds,"));
    assert!(elements(&desk.read("out/report.html")).iter().any(|element| element.text == "Patterns"));
}
