//! No input makes the interface panic, so this test's own program does it in a pseudo-terminal.

use std::io::Read;
use std::num::NonZeroU16;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::tui::terminal::Console;

const IN_TERMINAL: &str = "CMGGM_TEST_IN_TERMINAL";

#[test]
fn a_panic_is_shown_on_the_restored_terminal() {
    if std::env::var_os(IN_TERMINAL).is_some() {
        let _console = Console::open(true).unwrap();
        panic!("on purpose");
    }
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_is_shown_on_the_restored_terminal", "--nocapture"]);
    command.env(IN_TERMINAL, "1");
    command.env("RUST_BACKTRACE", "0");
    let pair = native_pty_system().openpty(PtySize { rows: 50, cols: 120, ..PtySize::default() }).unwrap();
    let before = pair.master.get_termios().unwrap();
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut output = Vec::new();
    pair.master.try_clone_reader().unwrap().read_to_end(&mut output).unwrap();
    assert!(!child.wait().unwrap().success());

    let [rows, cols] = [50, 120].map(|length| NonZeroU16::new(length).unwrap());
    let mut terminal = vt100::Parser::new(rows, cols, 0);
    terminal.process(&output);
    let screen = terminal.screen();
    assert!(
        String::from_utf8_lossy(&output).contains("\x1b[?1049h"),
        "the alternate screen was never entered"
    );
    assert!(!screen.alternate_screen() && screen.contents().contains("on purpose"), "{}", screen.contents());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert_eq!(pair.master.get_termios().unwrap().local_flags, before.local_flags);
}
