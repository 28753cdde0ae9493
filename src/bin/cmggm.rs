//! The command-line program, for scripts.

fn main() -> std::process::ExitCode {
    cmggm::use_best_kernels();
    cmggm::cli::main()
}
