//! The terminal workbench.

fn main() -> std::process::ExitCode {
    cmggm::tui::main()
}
