//! The real workbench, driven through a pseudo-terminal.

mod hang_up;
mod screenshot;
mod sweeps;
mod terminal;

use std::path::Path;
use std::process::{Command, Output};
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize};
use serde_json::Value;
use tempfile::TempDir;
use terminal::Terminal;

const WORKBENCH: &str = env!("CARGO_BIN_EXE_cmggm-tui");
const DATA: [&str; 5] = ["--demo", "--columns", "2:9", "--transform", "log-returns,standardize"];
const SAVE: &str = "\x13";

fn start(folder: &TempDir) -> Terminal {
    let mut terminal =
        Terminal::start(&[&DATA[..], &["--mu1", "0.1", "--mu2", "0.02"]].concat(), folder.path(), 120, 40);
    terminal.wait_for("SSNPAL  ○ ready");
    terminal
}

fn run(program: &str, arguments: &[&str], folder: &Path) -> Output {
    Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .env("CMGGM_STATE_DIR", folder.join("state"))
        .output()
        .unwrap()
}

fn cmggm_json(arguments: &[&str], folder: &Path) -> Value {
    let output = run(env!("CARGO_BIN_EXE_cmggm"), &[arguments, &["--json"]].concat(), folder);
    serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
}

#[track_caller]
fn assert_restored(terminal: &Terminal) {
    let screen = terminal.parser.screen();
    assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    let flags = format!("{:?}", terminal.master.get_termios().unwrap().local_flags);
    assert!(flags.contains("ICANON") && flags.contains("ECHO "), "{flags}");
}

/// The text after `label` in the results table, up to its border.
fn result(screen: &str, label: &str) -> String {
    let (_, rest) = screen.split_once(&format!("│ {label} ")).unwrap();
    rest.split('│').next().unwrap().trim().to_owned()
}

#[test]
fn step_compare_save_quit_and_reload() {
    let folder = TempDir::new().unwrap();
    let mut terminal = start(&folder);
    assert!(terminal.parser.screen().alternate_screen());
    terminal.send("nnn").wait_for("warm start: 3 iterations");
    terminal.send("3").wait_for("ADMM  ○ ready").send("nn").wait_for("iteration 2");
    terminal
        .wait_until(|screen| !screen.contains("running"))
        .send(" ")
        .wait_for("Both are certified")
        .wait_for("(relative)");
    terminal.send(SAVE).wait_for("Save the session").send("work\r").wait_for("Saved work.ron");
    let objectives = result(&terminal.text(), "objective");
    assert_eq!(terminal.send("q").finish(), 0);
    assert_restored(&terminal);

    let fitted =
        cmggm_json(&[&["fit"], &DATA[..], &["--mu1", "0.1", "--mu2", "0.02"]].concat(), folder.path());
    for shown in objectives.split_whitespace() {
        assert!(
            (shown.parse::<f64>().unwrap() - fitted["objective"].as_f64().unwrap()).abs() < 1e-3,
            "{objectives}"
        );
    }

    let mut terminal = Terminal::start(&["work.ron"], folder.path(), 120, 40);
    terminal
        .wait_for("Both are certified")
        .wait_for("(relative)")
        .wait_for("q quit")
        .wait_until(|screen| !screen.contains("reading"));
    assert_eq!(result(&terminal.text(), "objective"), objectives);
    terminal.send("7g\r").wait_for("warm start: 3 iterations").send("n").wait_for("warm start: 4 iterations");
    terminal.send(" ").wait_for("converged").send("q").wait_for("before quitting?");
    assert_eq!(terminal.send("n").finish(), 0);
}

#[test]
fn signals_restore_the_terminal_and_keep_the_work() {
    for (signal, code) in [("TERM", 143), ("HUP", 129), ("INT", 130)] {
        let folder = TempDir::new().unwrap();
        let mut terminal = start(&folder);
        terminal.send("nn").wait_for("2 iterations").signal(signal);
        assert_eq!(terminal.finish(), code);
        assert_restored(&terminal);
        assert!(terminal.text().contains("unsaved work is kept"));

        let mut terminal = start(&folder);
        terminal.send("\x12").wait_for("was left unsaved").send("y").wait_for("2 iterations");
    }
}

#[test]
fn a_lock_left_by_a_killed_workbench_does_not_block_the_next() {
    let folder = TempDir::new().unwrap();
    let mut terminal = start(&folder);
    terminal.send("n").wait_for("1 iteration").send(SAVE).send("work\r").wait_for("Saved").signal("KILL");
    terminal.finish();
    let mut terminal = Terminal::start(&["work.ron"], folder.path(), 120, 40);
    terminal.wait_for("1 iteration").send(SAVE).wait_for("Saved work.ron");
}

#[test]
fn a_resize_redraws_and_an_idle_workbench_writes_nothing() {
    let folder = TempDir::new().unwrap();
    let mut terminal = start(&folder);
    terminal.wait_for("1 block").master.resize(PtySize { rows: 10, cols: 40, ..PtySize::default() }).unwrap();
    terminal.wait_for("Too small: 40×10");
    let pauses = std::iter::repeat_with(|| terminal.watch(Duration::from_millis(300)));
    assert!(pauses.take(100).any(|bytes| bytes == 0));
}

#[test]
fn data_can_be_piped_in() {
    let folder = TempDir::new().unwrap();
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", r#"printf 'a,b\n1,2\n2,5\n4,3\n0,1\n' | "$0" -"#, WORKBENCH]);
    let mut terminal = Terminal::run(command, folder.path(), 80, 24);
    terminal.wait_for("p=2 K=1").wait_for("ready").send(" ").wait_for("converged");
}

#[test]
fn what_cannot_start_is_explained_in_the_shell() {
    let folder = TempDir::new().unwrap();
    let output = run(WORKBENCH, &[], folder.path());
    assert_eq!(output.status.code(), Some(1));
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("needs a terminal; for scripts and pipes use cmggm")
    );

    std::fs::write(folder.path().join("new.ron"), "(version: 99)").unwrap();
    for (arguments, code, words) in [
        (&["nowhere.csv"][..], 1, "nowhere.csv"),
        (&["new.ron"], 1, "version 99"),
        (&["new.ron", "--mu1", "1"], 2, "its own data"),
        (&["--mu1", "-1"], 2, "zero or more"),
    ] {
        let mut terminal = Terminal::start(arguments, folder.path(), 200, 24);
        assert_eq!(terminal.finish(), code);
        assert!(terminal.text().contains(words), "{}", terminal.text());
        assert_restored(&terminal);
    }
}

#[test]
fn ctrl_z_gives_the_shell_its_terminal_and_fg_brings_the_screen_back() {
    let folder = TempDir::new().unwrap();
    let mut shell = CommandBuilder::new("sh");
    let script =
        r#""$0" --demo --top 5; echo stopped once; read line; fg; echo stopped twice; read line; fg"#;
    shell.args(["-m", "-c", script, WORKBENCH]);
    let mut terminal = Terminal::run(shell, folder.path(), 80, 24);
    terminal.wait_for("ready").send("n").wait_for("1 iteration");
    for words in ["stopped once", "stopped twice"] {
        assert_restored(terminal.send("\x1a").wait_for(words));
        terminal.send("\r").wait_for("1 iteration").wait_for("q quit");
        assert!(terminal.parser.screen().alternate_screen());
    }
    assert_eq!(terminal.send("n").wait_for("2 iterations").send("qn").finish(), 0);
}

#[test]
fn an_error_in_reading_the_terminal_is_reported() {
    let folder = TempDir::new().unwrap();
    let mut shell = CommandBuilder::new("sh");
    shell.args(["-c", r#""$0" --demo --top 5 0>/dev/tty"#, WORKBENCH]);
    let mut terminal = Terminal::run(shell, folder.path(), 120, 24);
    assert_eq!(terminal.wait_for("ready").send("n").finish(), 1);
    assert!(terminal.text().contains("cannot read keys from the terminal"), "{}", terminal.text());
    assert_restored(&terminal);
}
