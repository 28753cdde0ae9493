use serde_json::Value;

use crate::{Folder, number};

fn with_suite() -> Folder {
    let folder = Folder::new();
    let suite = r#"(
        title: "Two blocks",
        time_limit: 600,
        problems: [(
            name: "=a|b",
            data: Simulated(variables: 8, classes: 2, blocks: 2, samples: 500),
            penalties: [(0.2, 0.02)],
        )],
    )"#;
    folder.write("suite.ron", suite);
    folder
}

fn runs(row: &Value) -> &[Value] {
    row["runs"].as_array().unwrap()
}

#[test]
fn every_solver_reaches_the_same_objective_with_and_without_screening() {
    let results = with_suite().json("bench suite.ron --screening both");
    let rows = results["rows"].as_array().unwrap();
    assert_eq!(rows.len(), 2);
    let best = number(&runs(&rows[1])[6]["objective"]);
    for (row, blocks) in rows.iter().zip([1, 2]) {
        assert_eq!(runs(row).len(), 9);
        for run in runs(row) {
            let solver = run["solver"].as_str().unwrap();
            assert_eq!(run["blocks"], blocks);
            assert!((number(&run["objective"]) - best).abs() < 1e-5 * best.abs(), "{run}");
            if solver.ends_with("-paper") {
                assert!(number(&run["eta"]) < 1e-6, "{run}");
            } else {
                assert_eq!(run["status"], "converged");
            }
        }
    }
}

#[test]
fn eta_m_compares_with_ssnpal_and_stops_the_papers_mgl_sooner() {
    let results = with_suite().json("bench suite.ron --solvers ssnpal,mgl-paper,mgl");
    let [ssnpal, paper, certified] = runs(&results["rows"][0]) else {
        panic!("expected three runs: {results}");
    };
    let (ours, reference) = (number(&paper["objective"]), number(&ssnpal["objective"]));
    let eta = (ours - reference) / (1.0 + ours.abs() + reference.abs());
    assert!((number(&paper["eta"]) - eta).abs() < 1e-12);
    assert!(number(&paper["iterations"]) < number(&certified["iterations"]));
}

#[test]
fn a_run_past_the_limit_is_a_dash() {
    let text = with_suite().text("bench suite.ron --solvers admm --time-limit 1e-9");
    let row = text.lines().find(|line| line.starts_with(r"| =a\|b")).unwrap();
    assert_eq!(row.rsplit('|').nth(1).unwrap().trim(), "–");
}

#[test]
fn csv_has_a_line_for_each_run() {
    let text = with_suite().text("bench suite.ron --solvers accel,admm --mu1 0.2,0.3 --format csv");
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!(lines.len(), 5);
    assert!(lines[0].starts_with("problem,variables,classes,mu1,mu2,screening,solver,status,seconds,"));
    assert!(lines[4].starts_with("'=a|b,8,2,0.3,0.02,true,admm,converged,"), "{text}");
}

#[test]
fn named_data_is_solved_as_fit_solves_it() {
    let folder = Folder::new();
    folder.text("simulate -p 6 --out .");
    let problem = "data.csv --group class --penalty group";
    let fit = folder.json(&format!("fit {problem}"));
    let row = &folder.json(&format!("bench {problem} --solvers accel --repeats 2"))["rows"][0];
    assert_eq!(row["mu1"], fit["mu1"]);
    assert!((number(&runs(row)[0]["objective"]) - number(&fit["objective"])).abs() < 1e-9);
}

#[test]
fn a_late_failure_keeps_the_earlier_rows() {
    let folder = Folder::new();
    folder.write("late.ron", r#"(problems: [(data: Simulated(variables: 4)), (data: Read("gone.csv"))])"#);
    let output = folder.run("bench late.ron --solvers accel");
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stdout).contains("| chain"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("gone.csv"));
}

#[test]
fn unclear_requests_are_explained() {
    let folder = Folder::new();
    folder.refuses("bench netwroks", 1, "quick, networks, blocks, stocks");
    folder.refuses("bench missing.ron", 1, "missing.ron");
    folder.refuses("bench stocks --top 10", 2, "its own data");
    folder.refuses("bench --demo --show", 2, "name one");
    assert_eq!(folder.text("bench --show"), include_str!("../../assets/suites/quick.ron"));
}

#[test]
fn a_suite_in_utf_16_is_read_and_one_in_a_code_page_is_refused() {
    let folder = Folder::new();
    let suite = "\u{feff}(title: \"μ\",\r\n problems: [(data: Simulated(variables: 4))])";
    folder.write("suite.ron", suite.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(folder.json("bench suite.ron --solvers accel")["title"], "μ");
    folder.write("suite.ron", b"(\ntitle: \"caf\xe9\")");
    folder.refuses("bench suite.ron", 1, "line 2: this is not UTF-8");
}
