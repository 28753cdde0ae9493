use crate::{Folder, number};

const SIMULATED: &str = "data.csv --group class --truth truth.csv";

#[test]
fn plenty_of_samples_recover_the_written_truth() {
    let folder = Folder::new();
    let design = folder.json("simulate --network scale-free -p 8 -K 2 -N 4000 --out .");
    assert_eq!(design["edges"], serde_json::json!([9, 9]));
    let fit = folder.json(&format!("fit {SIMULATED} --mu1 0.002 --mu2 0"));
    assert_eq!(fit["classes"], design["classes"]);
    assert_eq!(fit["samples"], design["samples"]);
    assert_eq!(fit["recovery"]["edges"]["true_positives"], 18);
    assert!(number(&fit["recovery"]["frobenius"]) < 0.06, "{fit}");
}

#[test]
fn samples_default_to_ten_times_the_variables() {
    let folder = Folder::new();
    folder.text("simulate -p 7 -K 2 --out sim");
    assert_eq!(folder.read("sim/data.csv").lines().count(), 1 + 2 * 70);
}

#[test]
fn existing_files_are_kept_unless_forced() {
    let folder = Folder::new();
    folder.write("data.csv", "mine");
    folder.refuses("simulate -p 4 --out .", 1, "--force");
    assert_eq!(folder.read("data.csv"), "mine");
    folder.text("simulate -p 4 --out . --force");
    assert!(folder.read("data.csv").starts_with("class,x1,x2,x3,x4\n"));
}

#[test]
fn impossible_designs_are_usage_errors() {
    let folder = Folder::new();
    folder.refuses("simulate --ratio -1 --out sim", 2, "ratio");
    folder.refuses("simulate -p 20000 -T 40 --out sim", 2, "at most 8333 samples");
}
