//! Awkward names stay text wherever they are written.

use itertools::Itertools;

use crate::support::{Desk, elements};

const CLASSES: [&str; 3] = ["../../up", "=A1", "</svg><script>"];
const VARIABLES: [&str; 6] = ["=1+1", "a,\"b\";c", "<i>&amp;</i>", "\x1b[31mred", "@home", "'=1+1"];

fn exported() -> Desk {
    let desk = Desk::with_names(CLASSES, VARIABLES);
    let printed = desk.fit("--out a/b/out --format all --figures forest --dpi 30");
    assert!(!printed.out.contains('\x1b') && !printed.err.contains('\x1b'));
    desk
}

#[test]
fn class_names_cannot_leave_the_folder() {
    let desk = exported();
    assert_eq!((desk.files_in("a"), desk.files_in("a/b")), (vec!["b".to_owned()], vec!["out".to_owned()]));
    assert!(desk.files_in("a/b/out").contains(&"precision-1-______up.mtx".to_owned()));
}

#[test]
fn no_cell_is_a_formula_and_the_names_read_back() {
    let desk = exported();
    for file in desk.files_in("a/b/out").iter().filter(|name| name.ends_with(".csv")) {
        let lines = desk.table(&format!("a/b/out/{file}"));
        for cell in lines.iter().flatten().flat_map(|(title, cell)| [title, cell]) {
            assert!(
                !cell.starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok(),
                "{cell} in {file}"
            );
        }
    }
    let written =
        desk.table("a/b/out/variables.csv").into_iter().map(|line| line["variable"].clone()).collect_vec();
    assert_eq!(written, ["'=1+1", VARIABLES[1], VARIABLES[2], VARIABLES[3], "'@home", "''=1+1"]);
    let recovery = &desk.fit("--truth a/b/out/precision.csv --json").json()["recovery"];
    assert!(recovery["frobenius"].as_f64().unwrap() < 1e-9);
}

#[test]
fn markup_in_names_is_escaped() {
    let desk = exported();
    for file in ["network.graphml", "report.html"] {
        let document = desk.read(&format!("a/b/out/{file}"));
        let elements = elements(&document);
        assert!(!document.contains('\x1b'));
        assert!(elements.iter().all(|element| element.name != "script" && element.name != "i"), "{file}");
        assert!(elements.iter().any(|element| element.text == VARIABLES[2]), "{file}");
    }
}
