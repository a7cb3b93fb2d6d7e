//! What appears on the terminal. Standard output holds the answer and nothing more.

mod access;
mod check;
mod comparison;
mod fairness;
mod horizon;
mod placing;
mod progress;
mod rules;
mod summary;
mod sweep;
mod text;

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use anyhow::{Context, Result};
pub(crate) use check::checked;
pub(crate) use comparison::comparison;
pub(crate) use progress::ProgressLine;
pub(crate) use summary::summary;
pub(crate) use sweep::sweep_table;

/// Prints to standard output. A reader that has seen enough, like `head`, is no error.
pub(crate) fn answer(text: &str) -> Result<()> {
    stream(|out| out.write_all(text.as_bytes()))
}

pub(crate) fn json(value: &serde_json::Value) -> Result<()> {
    json_stream(|out| out.write_all(format!("{value:#}\n").as_bytes()))
}

/// As [`stream`], for JSON that is written a whole character at a time.
pub(crate) fn json_stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    stream(|out| write(&mut SafeJson(out)))
}

/// Escapes the unsafe characters that JSON lets stand in a string. It means the same afterwards.
struct SafeJson<'a>(&'a mut dyn Write);

impl Write for SafeJson<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().fold(0, |most, &byte| byte.max(most)) < 0x7f {
            return self.0.write(bytes);
        }
        for character in String::from_utf8_lossy(bytes).chars() {
            match character > '~' && text::is_unsafe(character) {
                true => write!(self.0, "\\u{:04x}", u32::from(character))?,
                false => write!(self.0, "{character}")?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// As [`answer`], for one that may be long.
pub(crate) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut stdout = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut stdout).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Says on standard error how a file was understood.
pub(crate) fn notes(notes: &[fl_io::Note]) {
    for note in notes {
        remark(format_args!("{}{note}", if note.is_warning() { "warning: " } else { "" }));
    }
}

/// Prints a line to standard error, if anyone is listening.
pub(crate) fn remark(line: impl Display) {
    let _ = writeln!(io::stderr(), "{}", text::printable(&line.to_string()));
}
