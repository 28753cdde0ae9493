use std::fs;
use std::path::Path;
use std::time::Duration;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::analysis::{Analysis, Controls, Criterion, FoldOrder, StabilityPlan};
use crate::data::LoadProgress;
use crate::fit::{Fit, Status, Until};
use crate::model::{ClassWeights, PenaltyKind, Problem};
use crate::solver::SolverKind;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Written by the first release, with every part of the format in use. Never edit or remake it.
fn frozen_path() -> PathBuf {
    in_project("tests/sweeps/fixtures/version-1.ron")
}

fn frozen_text() -> String {
    fs::read_to_string(frozen_path()).unwrap()
}

fn frozen() -> Session {
    read(&frozen_path()).unwrap()
}

fn decode(text: &str) -> Result<Session, String> {
    schema::decode(text.as_bytes(), Path::new("/folder"))
}

fn dataset_of(session: &Session) -> Dataset {
    session.reattach(&[], &LoadProgress::default()).unwrap().1
}

fn finish(mut fit: Fit) -> (Estimate, Vec<Record>) {
    let mut log = Vec::new();
    fit.advance(Until::End, &|| false, &mut log).unwrap();
    let solution = fit.solution().unwrap();
    assert!(matches!(solution.summary.status, Status::Converged | Status::Uncertified));
    (solution.estimate, log)
}

#[test]
fn the_frozen_version_1_file_means_what_it_always_did() {
    let session = frozen();
    assert_eq!(session.classes, ["north", "south", "west"]);
    assert_eq!(session.samples, [31, 35, 39]);
    assert_eq!(session.annotation.as_ref().unwrap().of_variable[..2], [Some(0), None]);
    assert_eq!(session.model.penalty, PenaltyKind::Sequential);
    assert_eq!(session.model.weights, ClassWeights::Given(vec![1.0, 2.0, 0.5]));
    assert_eq!(session.model.pair_factors.get(5, 0), 0.25);
    assert_eq!(session.settings.time_limit, Some(Duration::from_millis(90_500)));
    assert_eq!(session.view.compared, [Some(1), Some(2)]);

    // Its estimates are still the solutions of its models, and its paused runs still lead there.
    let dataset = dataset_of(&session);
    for run in session.runs.iter().filter(|run| run.failure.is_none()) {
        let problem = Problem::new(dataset.covariances.clone(), run.model.clone()).unwrap();
        let (expected, _) = finish(Fit::new(&problem, &Settings::default()).unwrap());
        let found = match &run.checkpoint {
            Some(checkpoint) => finish(Fit::resume(&problem, &run.settings, checkpoint).unwrap()).0,
            None => run.estimate.as_deref().unwrap().clone(),
        };
        assert!(found.distance(&expected) < 1e-4, "{}", run.name);
    }

    // Its seed still gives the same folds.
    let saved = session.sweep.unwrap();
    let mut again = Sweep { cells: Vec::new(), refit: None, ..saved.clone() };
    again.run(&dataset, &Controls::new(1, &|| false), |_, _| {}).unwrap();
    for cell in saved.cells.iter().filter(|cell| cell.status.is_converged()) {
        let score = again.cell(cell.mu1, cell.mu2).unwrap().score.unwrap();
        assert!((score - cell.score.unwrap()).abs() < 1e-3);
    }
    assert_eq!(again.refit.unwrap().model, saved.refit.unwrap().model);

    // And the same subsamples.
    let saved = session.stability.unwrap();
    let plan = StabilityPlan { subsamples: saved.counted(), ..saved.plan };
    let mut again = Stability::new(plan, &saved.model, &saved.settings, &dataset).unwrap();
    again.run(&dataset, &Controls::new(1, &|| false), |_, _| {}).unwrap();
    assert_eq!((again.counted(), again.selections), (3, saved.selections));
}

/// One file holds one sweep and one way to read data, so the other spellings are frozen here.
#[test]
fn the_rest_of_version_1_is_still_read() {
    let text = frozen_text();
    let unscored = text.lines().filter(|line| !line.contains("fold_scores")).join("\n");
    let plan = |old, new| decode(&unscored.replace(old, new)).unwrap().sweep.unwrap().plan;
    for (word, criterion) in [("Ebic", Criterion::Ebic), ("Bic", Criterion::Bic), ("Aic", Criterion::Aic)] {
        assert_eq!(plan("CrossValidation", word).criterion, criterion);
    }
    assert_eq!(plan("Shuffled", "Contiguous").fold_order, FoldOrder::Contiguous);

    for words in [
        "--demo --period quarter --transform log-returns",
        "a.npy b.npz --covariance --samples 5,6 --sheets x,y",
        "- --period month --missing error --delimiter tab --decimal point --header none --date-order dmy",
        "a.csv --transpose --group g --period year --transform log-entropy,nonparanormal,standardize \
         --columns a:c,e --exclude b --top 3 --min-documents 2 --drop constant,duplicates,infinite,small-classes \
         --sample-sheet s.csv --missing pairwise --ddof 0 --annotate n.csv --annotate-column part --truth t.csv \
         --delimiter semicolon --decimal comma --encoding windows-1250 --header 2 --date-column day --date-order mdy",
    ] {
        let arguments = format!("{:?}", words.split(' ').collect_vec());
        let edited = text.replace(r#"["classes.csv", "--group", "class"]"#, &arguments);
        let saved = schema::encode(&decode(&edited).unwrap(), Path::new("/folder")).unwrap();
        assert!(saved.contains(&arguments), "{words}");
    }
}

#[test]
fn saving_what_was_read_loses_nothing() {
    let text = schema::encode(&decode(&frozen_text()).unwrap(), Path::new("/folder")).unwrap();
    let content = |text: &str| {
        let is_stamp = |line: &&str| line.contains("written_by") || line.contains(" seal: ");
        text.lines().filter(|line| !is_stamp(line)).map(str::to_owned).collect_vec()
    };
    assert_eq!(content(&text), content(&frozen_text()));
}

#[test]
fn every_float_and_every_name_survives() {
    let mut session = frozen();
    let floats = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -0.0, 5e-324, f64::MAX, 0.1 + 0.2, 1e21];
    for (record, value) in session.runs[0].log.iter_mut().zip(floats) {
        record.step.residual = value;
    }
    session.variables[0] = "\"a\\b\",\n) /* \u{1b}[2J 遺伝子 \u{202e}".into();
    let back = decode(&schema::encode(&session, Path::new("/folder")).unwrap()).unwrap();
    let residuals = back.runs[0].log.iter().map(|record| record.step.residual.to_bits());
    assert_eq!(residuals.take(floats.len()).collect_vec(), floats.map(f64::to_bits));
    assert_eq!(back.variables, session.variables);
}

#[test]
fn a_paused_run_reloads_at_its_iteration_and_continues() {
    let mut session = Session { runs: Vec::new(), ..frozen() };
    let problem = Problem::new(dataset_of(&session).covariances, Model::new(0.1, 0.02)).unwrap();
    for &solver in SolverKind::ALL {
        let settings = Settings { solver, ..Settings::default() };
        let mut fit = Fit::new(&problem, &settings).unwrap();
        let log = (0..4).map(|_| fit.step().unwrap().unwrap()).collect();
        let checkpoint = Some(Arc::new(fit.checkpoint()));
        session.runs = vec![Run { log, checkpoint, ..Run::new("paused", problem.model().clone(), settings) }];

        let run = decode(&schema::encode(&session, Path::new("/folder")).unwrap()).unwrap().runs.remove(0);
        let (estimate, log) = finish(Fit::resume(&problem, &run.settings, &run.checkpoint.unwrap()).unwrap());
        assert_eq!((run.log[3].iteration, log[0].iteration), (4, 5), "{solver}");
        assert!(estimate.distance(&finish(fit).0) < 1e-4, "{solver}");
    }
}

#[test]
fn wrong_edits_are_reported_with_their_place() {
    let text = frozen_text();
    let line_of = |words: &str| format!("line {},", text[..text.find(words).unwrap()].lines().count());
    let edits = [
        ("version: 1,", "version: 2, novelty: [1],", "format version 2".to_owned()),
        ("tolerance:", "tolerence:", line_of("tolerance:")),
        ("Sequential", "Sequental", line_of("Sequential")),
        ("folds: 3", "folds: -3", line_of("folds: 3")),
        ("count: ", "count: 99999999999", line_of("count: ")),
        ("crc32: ", "crc32: 0, crc32: ", line_of("crc32: ")),
        ("base64: \"A", "base64: \"B", "checksum".into()),
        ("folds: 3", "folds: 2", "sweep: the score of the cell at".into()),
        ("folds: 3", "folds: 99999999999", "sweep: class 'north' has 31 rows".into()),
        ("mu1: [0.4", "mu1: [0.5", "is not on the grid".into()),
        ("    mu1: ", "    mu1: -", "model: mu1 is -".into()),
        ("[31, 35, 39]", "[31, 35]", "data: samples".into()),
        ("\"--group\"", "\"--grope\"", "data: arguments".into()),
        ("(block: 0", "(block: 77", "runs[0]: log[0]".into()),
        ("subsamples: 9", "subsamples: 99999999999", "stability: the number of subsamples".into()),
        ("(index: 2,", "// (index: 2,", "stability: finished: it lists 2".into()),
        ("density: 0.", "density: -0.", "sweep: the density of the cell at".into()),
        ("    mu2: 0.05,", "", "model: mu2 is missing".into()),
        ("[31, 35, 39]", "[31, 35, 18446744073709551615]", "data: samples".into()),
    ];
    for (old, new, expected) in edits {
        assert!(text.contains(old), "{old}");
        let error = decode(&text.replacen(old, new, 1)).map(drop).unwrap_err();
        assert!(error.contains(&expected), "{new}: {error}");
    }
    assert!(decode("a,b\n1,2\n").map(drop).unwrap_err().contains("not a cmggm session"));
}

#[test]
fn deep_nesting_is_an_error_and_not_a_stack_overflow() {
    for (before, opening) in
        [("", "("), ("(version: 1, x: ", "["), ("(version: 1, sweep: ", "Some("), ("(", "/*")]
    {
        assert!(decode(&(before.to_owned() + &opening.repeat(200_000))).is_err());
    }
}

#[test]
fn a_file_cut_anywhere_is_refused_and_random_damage_never_panics() {
    let text = frozen_text();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..60 {
        let place = random.random_range(10..text.len() - 2);
        let error = decode(&text[..place]).map(drop).unwrap_err();
        assert!(error.starts_with("line ") && error.contains("cut short"), "{error}");

        let mut bytes = text.clone().into_bytes();
        bytes[place] = b"09-e\"(],A\xff"[random.random_range(0..10)];
        let _ = schema::decode(&bytes, Path::new("/folder"));
    }
}

#[test]
fn what_editors_do_to_text_changes_nothing() {
    let text = frozen_text();
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved_again =
        |bytes: &[u8]| schema::encode(&schema::decode(bytes, Path::new("/")).unwrap(), Path::new("/"));
    for variant in
        [format!("\u{feff}// note\n{text}").into_bytes(), text.replace('\n', "\r\n").into_bytes(), utf16]
    {
        assert!(saved_again(&variant) == saved_again(text.as_bytes()));
    }
}

#[test]
fn an_oversized_file_is_refused_before_it_is_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(3 << 30).unwrap();
    assert!(read(file.path()).map(drop).unwrap_err().to_string().contains("the limit is 2 GiB"));
}

#[test]
fn two_programs_cannot_overwrite_each_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("s.ron");
    let mut first = SessionFile::create(&path).unwrap();
    first.save(&frozen()).unwrap();
    assert!(matches!(SessionFile::create(&path), Err(SessionError::Locked { .. })));
    assert!(matches!(open_or_create(&path), Err(SessionError::Locked { .. })));

    let (mut second, stale) = open(&path).unwrap();
    assert!(matches!(second.save(&stale), Err(SessionError::Locked { .. })));
    first.save(&Session { title: "newer".into(), ..frozen() }).unwrap();
    drop(first);
    assert!(matches!(second.save(&stale), Err(SessionError::ChangedOnDisk { .. })));
    assert_eq!(read(&path).unwrap().title, "newer");
}

#[test]
fn an_autosave_is_recoverable_only_after_its_program_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().join("state"));
    let origin = folder.path().canonicalize().unwrap().join("mine.ron");
    let mut autosave = state.new_autosave().unwrap();
    autosave.save(&Session { autosave_of: Some(origin.clone()), ..frozen() }).unwrap();
    assert_eq!(state.recoverable(), []);

    drop(autosave);
    let (file, session) = open(&state.recoverable()[0].path).unwrap();
    assert_eq!(session.autosave_of, Some(origin));
    dataset_of(&session);
    file.discard();
    assert_eq!(state.recoverable(), []);
}

#[test]
fn recent_sessions_are_listed_newest_first_while_they_exist() {
    let folder = tempfile::tempdir().unwrap();
    let state = StateFolder::at(folder.path().join("state"));
    let [a, b, c] = ["a", "b", "c"].map(|name| folder.path().canonicalize().unwrap().join(name));
    for path in [&a, &b, &c, &a] {
        fs::write(path, "").unwrap();
        state.remember(path);
    }
    fs::remove_file(b).unwrap();
    assert_eq!(state.recent(), [a, c]);
}

#[test]
fn the_shipped_sessions_open_on_the_demo_at_their_stated_stage() {
    let [comparison, half, finished] = ["comparison", "sweep-half-finished", "sweep-finished"]
        .map(|name| read(&in_project(&format!("sessions/{name}.ron"))).unwrap());
    for session in [&comparison, &half, &finished] {
        dataset_of(session);
    }
    let solvers = comparison.view.compared.map(|run| comparison.runs[run.unwrap()].settings.solver);
    assert_eq!(solvers, [SolverKind::Ssnpal, SolverKind::Admm]);
    let half = half.sweep.unwrap();
    assert!(half.best().is_some() && !half.is_finished());
    assert!(finished.sweep_winner().is_some());
}
