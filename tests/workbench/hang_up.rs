//! A terminal that closes without a signal reaching the workbench.

use std::io::Read;
use std::time::{Duration, Instant};

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

#[test]
fn the_workbench_ends_when_its_parent_keeps_the_signal() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", r#"trap : HUP; "$0" --demo --top 5; exit"#, env!("CARGO_BIN_EXE_cmggm-tui")]);
    command.env("CMGGM_STATE_DIR", folder.path());
    command.env("TERM", "xterm-256color");
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut shell = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);

    let (mut reader, mut output, mut bytes) =
        (pair.master.try_clone_reader().unwrap(), Vec::new(), [0; 4096]);
    while !String::from_utf8_lossy(&output).contains("ready") {
        let count = reader.read(&mut bytes).unwrap();
        assert!(count > 0, "it ended early: {}", String::from_utf8_lossy(&output));
        output.extend(&bytes[..count]);
    }
    // A last frame, drawn on the closed terminal, would end the program by its error.
    std::thread::sleep(Duration::from_secs(1));
    drop((reader, pair.master));

    let deadline = Instant::now() + Duration::from_secs(60);
    while shell.try_wait().unwrap().is_none() {
        if Instant::now() > deadline {
            let group = format!("kill -s KILL -- -{}", shell.process_id().unwrap());
            std::process::Command::new("sh").args(["-c", &group]).status().unwrap();
            panic!("the workbench outlived its terminal");
        }
        std::thread::sleep(Duration::from_millis(50));
    }
}
