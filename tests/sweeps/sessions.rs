//! Sessions whose data has moved or changed.

use std::fs::File;

use crate::support::{SMALL, Scratch, assert_same_scores, finish};

/// Leaves `s.ron` with half of its cells to do.
fn half_finished() -> Scratch {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --shard 1/2 --session part.ron"));
    scratch.run("merge part.ron --session s.ron");
    scratch
}

#[test]
fn a_session_moved_with_its_data_resumes() {
    let scratch = Scratch::new();
    scratch.rename("classes.csv", "old/data/classes.csv");
    scratch.run(&format!("{} --session old/work/s.ron", SMALL.replace("classes", "old/data/classes")));
    scratch.rename("old", "some/new");
    scratch.run("sweep --resume some/new/work/s.ron --refine");
}

#[test]
fn missing_data_can_be_pointed_to_and_is_then_remembered() {
    for (moved, place) in [("there/classes.csv", "there"), ("there/renamed.csv", "there/renamed.csv")] {
        let scratch = half_finished();
        scratch.rename("classes.csv", moved);
        scratch.exit(1, "sweep --resume s.ron").says("classes.csv is missing").says("--data");
        scratch.run(&format!("sweep --resume s.ron --data {place}"));
        scratch.run("sweep --resume s.ron");
    }
}

#[test]
fn a_renamed_class_file_is_still_the_same_data() {
    let scratch = Scratch::new();
    scratch.run("sweep classes.csv --exclude class --mu1 0.1 --session s.ron");
    scratch.rename("classes.csv", "renamed.csv");
    scratch.run("sweep --resume s.ron --data renamed.csv");
}

#[test]
fn nothing_resumes_on_changed_data() {
    let scratch = half_finished();
    let (data, session) = (scratch.read("classes.csv"), scratch.read("s.ron"));
    let mut rows: Vec<_> = data.lines().collect();
    rows.swap(1, 4);
    for changed in [data.trim_end().to_owned() + "1", rows.join("\n")] {
        scratch.write("classes.csv", &changed);
        scratch.exit(1, "sweep --resume s.ron").says("is not the data that the session was made from");
        assert_eq!(scratch.read("s.ron"), session);
    }
    scratch.write("classes.csv", &data.replace('\n', "\r\n"));
    scratch.run("sweep --resume s.ron");
}

#[test]
fn results_are_exported_without_the_data() {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --session s.ron --out before"));
    scratch.rename("classes.csv", "gone.csv");
    scratch.run("export s.ron --out after");
    for file in ["precision.csv", "sweep.csv"] {
        assert_eq!(scratch.read(&format!("after/{file}")), scratch.read(&format!("before/{file}")));
    }
}

#[test]
fn data_from_standard_input_must_be_given_again() {
    let scratch = Scratch::new();
    let piped = |arguments: &str| {
        let data = File::open(scratch.path("classes.csv")).unwrap();
        finish(scratch.command(arguments).stdin(data).spawn().unwrap(), 0)
    };
    piped(&format!("{} --session s.ron", SMALL.replace("classes.csv", "-")));
    scratch.exit(1, "sweep --resume s.ron").says("standard input");
    piped("sweep --resume s.ron --data -");
    scratch.run("sweep --resume s.ron --data classes.csv");
}

#[test]
fn a_fit_a_sweep_and_a_stability_analysis_share_a_session() {
    let scratch = Scratch::new();
    let problem = "classes.csv --group class --mu1 0.3 --mu2 0.05 --session s.ron";
    scratch.write("parts.csv", "variable,part\na,one\nb,one\nc,one\nd,two\ne,two\nf,two\n");
    scratch.run(&format!("fit {problem} --solver admm"));
    scratch.run(&format!("{SMALL} --session s.ron --annotate parts.csv"));
    scratch.run(&format!("stability {problem} --subsamples 3"));
    let text = scratch.read("s.ron");
    assert!(text.contains("solver: Admm") && text.contains(r#"labels: ["one", "two"]"#));
    assert_eq!(scratch.saved("s.ron").len(), 6 + 3);
    scratch.exit(1, &format!("stability {problem} --exclude f")).says("the data differs");
    assert_eq!(scratch.read("s.ron"), text);
}

#[test]
fn the_shipped_half_finished_sweep_ends_as_the_finished_one() {
    let scratch = Scratch::new();
    for name in ["sweep-half-finished.ron", "sweep-finished.ron"] {
        std::fs::copy(format!("{}/sessions/{name}", env!("CARGO_MANIFEST_DIR")), scratch.path(name)).unwrap();
    }
    scratch.run("sweep --resume sweep-half-finished.ron --out resumed").says("18 of 35 done");
    scratch.run("export sweep-finished.ron --out shipped");
    assert_same_scores(&scratch.table("resumed/sweep.csv"), &scratch.table("shipped/sweep.csv"));
}

#[test]
fn no_command_joins_work_that_is_scored_against_another_truth() {
    let scratch = Scratch::new();
    let problem = "classes.csv --group class --mu1 0.3 --mu2 0.05";
    scratch.run(&format!("fit {problem} --out a"));
    scratch.run("fit classes.csv --group class --mu1 0.05 --mu2 0 --out b");
    scratch.run(&format!("{SMALL} --truth a/precision.csv --session s.ron"));
    scratch.run(&format!("{SMALL} --truth b/precision.csv --shard 1/2 --session part.ron"));
    let text = scratch.read("s.ron");
    for command in [format!("fit {problem}"), format!("stability {problem}"), SMALL.to_owned()] {
        scratch
            .exit(1, &format!("{command} --truth b/precision.csv --session s.ron"))
            .says("the truth differs");
    }
    scratch.exit(1, "merge part.ron --session s.ron").says("the truth differs");
    assert_eq!(scratch.read("s.ron"), text);
    scratch.run(&format!("fit {problem} --truth a/precision.csv --session s.ron"));
}

#[test]
fn a_session_keeps_the_warnings_about_its_data() {
    let scratch = Scratch::new();
    let data = scratch.read("classes.csv");
    let (header, rows) = data.split_once('\n').unwrap();
    let wide: String =
        (1..).zip(rows.lines()).map(|(row, line)| format!("{line},{}\n", row * 37 % 101 * 100)).collect();
    scratch.write("wide.csv", &format!("{header},dose\n{wide}"));
    let warnings =
        scratch.run("fit wide.csv --group class --session s.ron --json").json()["warnings"].clone();
    assert!(warnings.to_string().contains("give --transform standardize"), "{warnings}");
    assert_eq!(scratch.run("export s.ron --json").json()["warnings"], warnings);
}

#[test]
fn resuming_an_example_leaves_it_as_it_is() {
    let (scratch, example) = (Scratch::new(), "sessions/sweep-half-finished.ron");
    std::fs::create_dir(scratch.path("sessions")).unwrap();
    std::fs::copy(format!("{}/{example}", env!("CARGO_MANIFEST_DIR")), scratch.path(example)).unwrap();
    let text = scratch.read(example);
    scratch.exit(3, &format!("sweep --resume {example} --max-iter 2")).says("This example stays as it is");
    assert_eq!(scratch.read(example), text);
}
