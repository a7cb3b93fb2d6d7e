//! CPLEX LP format, which runs row by row.

use std::fmt::Display;
use std::io::{self, Write};

use super::model::{Domain, Model, Sense, Variable};
use crate::number::Exact;

/// Keeps lines under the 255 characters that some readers allow.
const TERMS_PER_LINE: usize = 4;

pub(super) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    model.write_legend('\\', out)?;
    writeln!(out, "{}", if model.is_maximised() { "Maximize" } else { "Minimize" })?;
    // A site that is in no row must still be declared.
    let declared = model.variables().map(|variable| (variable, model.objective(variable)));
    let terms =
        declared.filter(|&(variable, cost)| cost != 0.0 || matches!(variable, Variable::Open(_)));
    write_row("objective", terms, out)?;
    writeln!(out, "\nSubject To")?;
    for (row, sense, side) in model.constraints() {
        write_row(row, model.terms(row), out)?;
        let sign = match sense {
            Sense::Equal => "=",
            Sense::AtMost => "<=",
            Sense::AtLeast => ">=",
        };
        writeln!(out, " {sign} {}", Exact(side))?;
    }
    writeln!(out, "Bounds")?;
    for variable in model.variables() {
        match model.domain(variable) {
            Domain::Binary => {}
            Domain::Fraction => writeln!(out, " 0 <= {variable} <= 1")?,
            Domain::Fixed(value) => writeln!(out, " {variable} = {value}")?,
            Domain::Free => writeln!(out, " {variable} free")?,
        }
    }
    let binaries = model.variables().filter(|&variable| model.domain(variable) == Domain::Binary);
    for (position, variable) in binaries.enumerate() {
        writeln!(out, "{} {variable}", if position == 0 { "Binaries\n" } else { "" })?;
    }
    writeln!(out, "End")
}

fn write_row(
    row: impl Display,
    terms: impl Iterator<Item = (Variable, f64)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, " {row}:")?;
    let mut terms = terms.peekable();
    if terms.peek().is_none() {
        return write!(out, " 0 {}", Variable::Open(0));
    }
    for (position, (variable, coefficient)) in terms.enumerate() {
        let wrap = if position > 0 && position % TERMS_PER_LINE == 0 { "\n  " } else { "" };
        let sign = if coefficient < 0.0 { '-' } else { '+' };
        match coefficient.abs() {
            1.0 => write!(out, "{wrap} {sign} {variable}")?,
            size => write!(out, "{wrap} {sign} {} {variable}", Exact(size))?,
        }
    }
    Ok(())
}
