//! The command-line program, for scripts.

fn main() -> std::process::ExitCode {
    cmggm::cli::main()
}
