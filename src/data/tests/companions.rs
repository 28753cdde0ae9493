//! Annotations, sample sheets, pair factors and truths.

use super::binary::workbook;
use super::*;
use crate::data::{Annotation, read_pair_factors};

const PATHWAYS: &str = "gene,pathway\ndelta,repair\ngamma,growth\ngröße,growth\nbeta,repair\n";
const TRUTH: &str = "\
class,row,col,value
ill,größe,größe,1
ill,beta,beta,2
ill,gamma,gamma,3
ill,gamma,beta,-0.5
well,größe,größe,4
well,beta,beta,5
well,gamma,gamma,6
";

fn beside_data(content: impl AsRef<[u8]>) -> Files {
    Files::new().with("data.csv", CLEAN).with("other.csv", content)
}

#[test]
fn an_annotation_in_any_layout() {
    let from_r = rewrite(PATHWAYS, |row, cells| {
        format!(
            "{}\"{}\" \"{}\"",
            if row == 0 { String::new() } else { format!("\"{row}\" ") },
            cells[0],
            cells[1]
        )
    });
    let forms = [
        PATHWAYS.into(),
        format!("\u{feff}Our genes\r\n\r\n{}", PATHWAYS.replace(',', " ; ").replace('\n', "\r\n"))
            .into_bytes(),
        rewrite(PATHWAYS, |row, cells| {
            format!("note {row},{},{}", cells[1], cells[0].replace("beta", "BETA"))
        })
        .into_bytes(),
        PATHWAYS.replace("gene,", ",").into_bytes(),
        PATHWAYS.replace('ö', "o\u{308}").into_bytes(),
        PATHWAYS.replace("gene,", "").into_bytes(),
        from_r.into_bytes(),
        workbook(&[("Genes", PATHWAYS)]),
    ];
    let labels = vec!["growth".into(), "repair".into()];
    let expected =
        Annotation { title: "pathway".into(), labels, of_variable: vec![Some(0), Some(1), Some(0)] };
    for form in forms {
        let data = beside_data(&form).load("data.csv --group group --annotate other.csv");
        assert_eq!(data.annotation.as_ref(), Some(&expected), "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn gaps_and_faults_in_an_annotation() {
    let line = "data.csv --group group --annotate other.csv";
    let partial = beside_data("beta,x\ngamma,NA\n").load(line);
    assert_noted(&partial, "no label for 2 variables");
    assert_eq!(partial.annotation.unwrap().of_variable, [None, Some(0), None]);
    beside_data("a,x\nb,y\n").assert_refused(line, &["other.csv", "no column holds", "\"größe\""]);
    beside_data(format!("{PATHWAYS}beta,growth\n")).assert_refused(line, &["line 6", "\"beta\" is labelled"]);
    let chosen =
        beside_data("gene,kind,arm\nbeta,x,p\ngamma,x,q\n").load(&format!("{line} --annotate-column ARM"));
    assert_eq!(chosen.annotation.unwrap().labels, ["p", "q"]);
}

#[test]
fn a_sample_sheet_gives_the_classes() {
    let rows = cells(CLEAN);
    let turned = (1..4).map(|column| rows.iter().map(|row| row[column]).join(",")).join("\n");
    let sheet = (1..8).rev().map(|row| format!("s{row},b{},{}\n", row % 2, rows[row][0])).join("");
    let files = Files::new()
        .with("genes.csv", format!(",s1,s2,s3,s4,s5,s6,s7\n{turned}"))
        .with("rows.csv", rewrite(CLEAN, |row, cells| format!("s{row},{}", cells[1..].join(","))))
        .with("sheet.csv", format!("sample,batch,state\n{sheet}"))
        .with("bare.tsv", rewrite(&sheet, |_, cells| format!("{}\tok\t{}", cells[0], cells[2])))
        .with("short.csv", format!("sample,batch,state\n{}", sheet.split_once('\n').unwrap().1));
    assert_same(&files.load("genes.csv --transpose --sample-sheet sheet.csv --group state"), &clean());
    assert_same(&files.load("genes.csv --transpose --sample-sheet bare.tsv"), &clean());
    files.assert_refused("genes.csv --sample-sheet bare.tsv", &["give --transpose"]);
    assert_same(&files.load("rows.csv --sample-sheet bare.tsv"), &clean());
    files.assert_refused(
        "genes.csv --transpose --sample-sheet sheet.csv",
        &["\"batch\", \"state\"", "--group"],
    );
    assert_noted(
        &files.load("genes.csv --transpose --sample-sheet short.csv --group state"),
        "no class for \"s7\"",
    );
}

#[test]
fn samples_are_found_beside_row_numbers_and_under_respelled_names() {
    let rows = cells(CLEAN);
    let turned = (1..4).map(|column| rows.iter().map(|row| row[column]).join(",")).join("\n");
    for (in_header, in_sheet) in [("N", "N"), ("XN.A", "N-A"), ("0100N", "100N")] {
        let name = |pattern: &str, row: usize| pattern.replace('N', &row.to_string());
        let header = (1..8).map(|row| name(in_header, row)).join(",");
        let sheet = (1..8).rev().map(|row| format!("{},{},{}\n", 8 - row, name(in_sheet, row), rows[row][0]));
        let files = Files::new()
            .with("genes.csv", format!(",{header}\n{turned}"))
            .with("sheet.csv", format!(",sample,state\n{}", sheet.format("")));
        assert_same(&files.load("genes.csv --transpose --sample-sheet sheet.csv"), &clean());
    }
}

#[test]
fn pair_factors_by_name() {
    let variables = ["a", "b", "=c"].map(String::from);
    let factors = |text: &str| {
        read_pair_factors(&beside_data(text).path("other.csv"), &variables).map_err(|error| error.to_string())
    };
    let forms = [
        "row,col,factor\nb,a,0\na,=c,2.5\n",
        "a;B;0\n'=c;a;2,5\na;b;0\n",
        "factor,why,col,row\n0,known,a,b\n2.5,odd,a,=c\n",
    ];
    for text in forms {
        let found = factors(text).unwrap();
        assert_eq!([found.get(0, 1), found.get(0, 2), found.get(1, 2)], [0.0, 2.5, 1.0], "{text}");
    }
    let faults = [
        ("a,d,1", "no variable \"d\""),
        ("a,a,1", "different"),
        ("a,b,-1", "negative"),
        ("a,b,NA", "finite"),
        ("=c,a,3", "given 2"),
        ("=c,a,inf", "given 2"),
        ("a,b,-inf", "negative"),
    ];
    for (row, phrase) in faults {
        let message = factors(&format!("row,col,factor\na,=c,2\n{row}\n")).unwrap_err();
        assert!(message.contains("line 3") && message.contains(phrase), "{message}");
    }

    assert!(factors("row,col,factor\na,b,Inf\nb,a,inf\n").unwrap().listed(0, 1).unwrap().forbids());
    let separate = factors("mu2,row,col,mu1\n3,a,b,0\n0.5,b,b,2\n1,a,=c,inf\n1,=c,a,inf\n").unwrap();
    let listed: Vec<_> = separate.entries().map(|(row, col, both)| (row, col, both.mu1, both.mu2)).collect();
    assert_eq!(listed, [(0, 1, 0.0, 3.0), (0, 2, f64::INFINITY, f64::INFINITY), (1, 1, 2.0, 0.5)]);
    for (text, phrase) in [
        ("row,col,mu1\na,b,2\n", "four columns"),
        ("row,col,mu1,mu2\na,b,1,inf\n", "finite factor"),
        ("row,col,mu1,mu2\na,a,inf,1\n", "finite factor"),
    ] {
        assert!(factors(text).unwrap_err().contains(phrase), "{text}");
    }
}

#[test]
fn a_truth_is_read_with_its_components_as_blocks() {
    let line = "data.csv --group group --truth other.csv";
    let truth =
        beside_data(format!("{TRUTH}ill,beta,gamma,-0.5\nwell,beta,größe,0\n")).load(line).truth.unwrap();
    assert_eq!(truth.to_dense(0), ndarray::array![[1.0, 0.0, 0.0], [0.0, 2.0, -0.5], [0.0, -0.5, 3.0]]);
    assert_eq!(truth.to_dense(1), Array2::from_diag(&ndarray::array![4.0, 5.0, 6.0]));
    assert_eq!(truth.partition().blocks(), [vec![1, 2], vec![0]]);
    assert_noted(&beside_data(TRUTH).load(&format!("{line} --transform standardize")), "those units");
    beside_data(TRUTH.replace("well,beta,beta,5\n", ""))
        .assert_refused(line, &["\"beta\" has no positive diagonal", "\"well\""]);
    beside_data(TRUTH.replace("well", "fine")).assert_refused(line, &["line 6", "no class \"fine\""]);
}
