//! A sweep begun in one program is finished in the other.

use serde_json::Value;
use tempfile::TempDir;

use crate::terminal::Terminal;
use crate::{DATA, SAVE, cmggm_json};

const GRID: [&str; 4] = ["--mu1", "0.4,0.2,0.1", "--mu2", "0.05,0.01"];

#[track_caller]
fn assert_same_winner(resumed: &Value, whole: &Value) {
    assert_eq!(
        [&resumed["mu1"], &resumed["mu2"], &resumed["status"]],
        [&whole["mu1"], &whole["mu2"], &whole["status"]]
    );
    let [resumed, whole] = [resumed, whole].map(|result| result["sweep"]["score"].as_f64().unwrap());
    assert!((resumed - whole).abs() < 1e-4 * whole.abs(), "{resumed} against {whole}");
}

#[test]
fn the_workbench_finishes_the_commands_sweep() {
    let folder = TempDir::new().unwrap();
    let sweep = |flags: &[&str]| cmggm_json(&[&["sweep"], &DATA[..], &GRID, flags].concat(), folder.path());
    sweep(&["--shard", "1/2", "--session", "shard.ron"]);
    cmggm_json(&["merge", "shard.ron", "--session", "half.ron"], folder.path());

    let mut terminal = Terminal::start(&["half.ron"], folder.path(), 120, 40);
    terminal.wait_for("space resume").send(" ").wait_for("The sweep is finished");
    assert_eq!(terminal.send(SAVE).wait_for("Saved").send("q").finish(), 0);
    let exported = cmggm_json(&["export", "half.ron", "--out", "results"], folder.path());
    assert_same_winner(&exported, &sweep(&[]));
}

#[test]
fn the_command_finishes_a_killed_workbenchs_sweep() {
    let folder = TempDir::new().unwrap();
    let mut terminal = Terminal::start(&DATA, folder.path(), 120, 40);
    terminal.wait_for("ready").send(SAVE).send("work\r").wait_for("Saved");
    terminal.send("6\r").wait_for("accept").send("\r").wait_for(" cells");
    let has_a_cell = || std::fs::read_to_string(folder.path().join("work.ron")).unwrap().contains("score");
    terminal.wait_until(|_| has_a_cell()).signal("KILL");
    terminal.finish();

    let resumed = cmggm_json(&["sweep", "--resume", "work.ron"], folder.path());
    assert_same_winner(&resumed, &cmggm_json(&[&["sweep"], &DATA[..]].concat(), folder.path()));
}
