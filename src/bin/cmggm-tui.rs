//! The terminal workbench.

fn main() -> std::process::ExitCode {
    cmggm::use_best_kernels();
    cmggm::tui::main()
}
