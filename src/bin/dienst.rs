//! The keeper's program. Its subcommands are in `commands`, beside what they drive.

fn main() -> std::process::ExitCode {
    dienst::run_command()
}
