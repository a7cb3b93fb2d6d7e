//! What appears on the terminal. Standard output holds the answer and nothing more.

mod progress;
mod summary;
mod text;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anyhow::{Context, Result};
pub(crate) use progress::ProgressLine;
pub(crate) use summary::summary;

/// Prints to standard output. A reader that has seen enough, like `head`, is no error.
pub(crate) fn answer(text: &str) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Prints a line to standard error, if anyone is listening.
pub(crate) fn remark(line: impl Display) {
    let _ = writeln!(io::stderr(), "{}", text::printable(&line.to_string()));
}
