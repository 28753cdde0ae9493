//! Sessions that the first release wrote. Never edit or remake them.

use std::path::Path;

use cmggm::study::{Analysis, Controls, LoadProgress, Study, Sweep};
use cmggm::{Status, fit};

use crate::support::{SMALL, Scratch, assert_same_scores, fixture};

const SESSIONS: [&str; 6] = ["fit", "paused", "half-sweep", "shard-1", "shard-2", "stability"];
const STABILITY: &str = "stability classes.csv --group class --mu1 0.3 --mu2 0.05 --seed 5";

/// A scratch folder with the sessions in `old/`, where they find their data.
fn released() -> Scratch {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("old")).unwrap();
    for name in SESSIONS {
        std::fs::copy(fixture(&format!("released/{name}.ron")), scratch.path(&format!("old/{name}.ron")))
            .unwrap();
    }
    scratch
}

fn attached(path: &Path) -> Study {
    let mut study = Study::open(path).unwrap();
    study.attach(&[], &LoadProgress::default()).unwrap();
    study
}

#[test]
fn each_opens_whole_and_is_saved_unchanged() {
    let scratch = released();
    let unsigned = |name: &str| {
        scratch
            .read(name)
            .lines()
            .filter(|line| !line.contains("written_by") && !line.contains("seal:"))
            .collect::<String>()
    };
    for name in SESSIONS {
        let original = format!("old/{name}.ron");
        let copy = format!("old/copy-of-{name}.ron");
        attached(&scratch.path(&original)).save(&scratch.path(&copy)).unwrap();
        assert_eq!(unsigned(&copy), unsigned(&original));
    }
}

#[test]
fn the_fit_exports_the_optimum_of_its_problem() {
    let study = attached(&fixture("released/fit.ron"));
    let run = study.foremost_run().unwrap();
    let fresh = fit(&study.problem(&run.model).unwrap(), &run.settings).unwrap();
    let saved = run.summary.unwrap();
    assert_eq!(saved.status, Status::Converged);
    assert!((saved.certificate.objective - fresh.summary.certificate.objective).abs() < 1e-6);
    assert!(released().run("export old/fit.ron --json").json()["objective"] == saved.certificate.objective);
}

#[test]
fn the_half_finished_sweep_resumes_and_the_shards_merge() {
    let scratch = released();
    scratch.run(&format!("{SMALL} --out whole"));
    scratch.run("sweep --resume old/half-sweep.ron --out resumed").says("3 of 6 done");
    scratch.run("merge old/shard-2.ron old/shard-1.ron --session all.ron --out merged");
    for folder in ["resumed", "merged"] {
        assert_same_scores(&scratch.table(&format!("{folder}/sweep.csv")), &scratch.table("whole/sweep.csv"));
    }
}

#[test]
fn a_shard_merges_with_one_of_today() {
    let scratch = released();
    scratch.run(&format!("{SMALL} --shard 2/2 --session new.ron"));
    let summary = scratch.run("merge old/shard-1.ron new.ron --session all.ron --json").json();
    assert_eq!(summary["sweep"]["finished"], 6);
}

#[test]
fn the_library_resumes_the_sweep_too() {
    let mut study = attached(&fixture("released/half-sweep.ron"));
    study.run::<Sweep>(&Controls::new(1, &|| false), |_| {}).unwrap();
    assert!(study.analysis::<Sweep>().unwrap().is_finished() && study.session.sweep_winner().is_some());
}

#[test]
fn the_stability_analysis_takes_more_subsamples() {
    let scratch = released();
    scratch.run(&format!("{STABILITY} --subsamples 12 --out whole"));
    scratch
        .run(&format!("{STABILITY} --subsamples 12 --session old/stability.ron --out grown"))
        .says("8 of 12");
    assert_eq!(scratch.read("grown/stability.csv"), scratch.read("whole/stability.csv"));
}
