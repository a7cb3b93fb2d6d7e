//! The `facloc` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(fl_cli::run(std::env::args_os()))
}
