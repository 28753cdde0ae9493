//! Stopping a sweep by force, and carrying on.

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{SMALL, Scratch, assert_same_scores, finish, signal};

/// Slow enough to be caught in the middle.
const LONG: &str = "sweep --demo --top 10 --mu1 3e-4:1e-5:20 --mu2 1e-4:1e-6:4 --threads 2";
const LONG_CELLS: usize = 80;

#[test]
fn a_sweep_killed_at_random_moments_ends_as_an_undisturbed_one_does() {
    let scratch = Scratch::new();
    scratch.run(&format!("{LONG} --out whole"));

    let mut random = ChaCha8Rng::seed_from_u64(4);
    let mut command = format!("{LONG} --session s.ron");
    let mut kept = Vec::new();
    let mut caught_part_way = 0;
    for _ in 0..6 {
        let wanted = (kept.len() + random.random_range(1..8)).min(LONG_CELLS);
        let mut child = scratch.start_until(&command, "s.ron", wanted);
        std::thread::sleep(Duration::from_micros(random.random_range(0..20_000)));
        child.kill().unwrap();
        child.wait().unwrap();
        // A cell's line holds its time, so a cell that was computed again would differ.
        let saved = scratch.saved("s.ron");
        assert!(saved.starts_with(&kept));
        caught_part_way += usize::from(saved.len() < LONG_CELLS);
        kept = saved;
        command = "sweep --resume s.ron --threads 2".into();
    }
    assert!(caught_part_way > 0);

    scratch.run("sweep --resume s.ron --out resumed");
    assert!(scratch.saved("s.ron").starts_with(&kept));
    assert_same_scores(&scratch.table("resumed/sweep.csv"), &scratch.table("whole/sweep.csv"));
    let names = std::fs::read_dir(scratch.path(".")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(
        names.filter(|name| name.to_string_lossy().starts_with('.')).count(),
        0,
        "a lock or draft is left"
    );
}

#[test]
fn a_running_sweep_holds_its_session_and_saves_it_on_ctrl_c() {
    // SAFETY: no handler is installed. A test run in the background would pass on an ignored SIGINT.
    unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
    let scratch = Scratch::new();
    let endless =
        "sweep --demo --top 10 --mu1 3e-4:1e-5:200 --mu2 1e-4:1e-6:100 --threads 1 --json --session s.ron";
    let child = scratch.start_until(endless, "s.ron", 1);
    let second = scratch.command("sweep --resume s.ron").spawn().unwrap().wait_with_output().unwrap();
    signal(&child, "INT");
    let first = finish(child, 3);

    assert!(String::from_utf8_lossy(&second.stderr).contains("in use by another program"));
    let summary = first.says("cmggm sweep --resume s.ron").json();
    assert_eq!(summary["status"], "cancelled");
    assert_eq!(summary["sweep"]["finished"], scratch.saved("s.ron").len());
}

#[test]
fn the_same_command_carries_on_and_another_never_replaces_the_session() {
    let scratch = Scratch::new();
    scratch.run(&format!("{SMALL} --session s.ron"));
    let before = scratch.read("s.ron");
    scratch.run(&format!("{SMALL} --session s.ron")).says("6 of 6 done");
    scratch.exit(1, &format!("{SMALL} --session s.ron --seed 1")).says("holds other work").says("seed 1");
    assert_eq!(scratch.read("s.ron"), before);
}

#[test]
fn a_disk_that_fills_leaves_a_whole_session_and_the_results() {
    let scratch = Scratch::new();
    // Room for the plan and a few cells, not for the finished sweep.
    let script = format!("trap '' XFSZ; ulimit -f 6; exec \"$0\" {SMALL} --session s.ron --json");
    let child = scratch.program("sh").args(["-c", &script, env!("CARGO_BIN_EXE_cmggm")]).spawn().unwrap();
    let cramped = finish(child, 1);
    assert_eq!(cramped.says("cannot save the session").json()["status"], "converged");
    assert_eq!(scratch.run("sweep --resume s.ron --json").json()["mu1"], cramped.json()["mu1"]);
}

#[test]
fn a_command_that_grew_its_grid_carries_on_when_repeated() {
    let scratch = Scratch::new();
    let command = "sweep classes.csv --group class --mu1 0.8,0.4 --mu2 0.05 --extend --session s.ron";
    scratch.run(command);
    let grown = scratch.saved("s.ron");
    assert!(grown.len() > 2);
    scratch.run(command).says(&format!("{0} of {0} done", grown.len()));
    assert_eq!(scratch.saved("s.ron"), grown);
}

#[test]
fn resuming_into_another_part_of_the_sweep_keeps_the_cells_of_both() {
    let scratch = Scratch::new();
    for shard in 1..=2 {
        scratch.run(&format!("{SMALL} --shard {shard}/3 --session part-{shard}.ron"));
        scratch.run(&format!("merge part-{shard}.ron --session {shard}.ron"));
    }
    let kept = [scratch.saved("2.ron"), scratch.saved("1.ron")].concat();
    scratch.run("sweep --resume 1.ron --session 2.ron").says("4 of 6 done");
    assert!(scratch.saved("2.ron").starts_with(&kept));
}

#[test]
fn results_that_cannot_be_delivered_go_to_an_autosave() {
    let scratch = Scratch::new();
    // With standard output on a file that may not grow, only the delivery fails.
    std::fs::write(scratch.path("full.txt"), vec![b' '; 1 << 20]).unwrap();
    let script = format!("trap '' XFSZ; ulimit -f 1000; exec \"$0\" {SMALL} >>full.txt");
    let child = scratch.program("sh").args(["-c", &script, env!("CARGO_BIN_EXE_cmggm")]).spawn().unwrap();
    let failed = finish(child, 1);
    let command = failed.stderr.lines().find_map(|line| Some(line.split_once("with: cmggm ")?.1)).unwrap();
    scratch.run(command).says("6 of 6 done");
}
