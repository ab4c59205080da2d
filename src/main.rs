//! The `loftsman` command.

fn main() -> std::process::ExitCode {
    loftsman::cli::main()
}
