//! CPLEX LP format, which runs row by row.

use std::fmt::Display;
use std::io::{self, Write};

use fl_core::Problem;
use fl_formulation::{Domain, Formulation, Name, Sense};

use super::legend;
use crate::number::Exact;

/// Keeps lines under the 255 characters that some readers allow.
const TERMS_PER_LINE: usize = 4;

pub(super) fn write(problem: &Problem, out: &mut dyn Write) -> io::Result<()> {
    let model = Formulation::new(problem);
    legend::write(problem, '\\', out)?;
    let is_maximised = problem.objective().is_maximised();
    let (heading, sign) = if is_maximised { ("Maximize", -1.0) } else { ("Minimize", 1.0) };
    writeln!(out, "{heading}")?;
    // A column that is in no row must still be declared, and only a share is sure to be in one.
    let shares = model.shares_of(0).start..model.shares_of(problem.site_count() - 1).end;
    let declared =
        model.columns().enumerate().filter(|(at, it)| it.cost != 0.0 || !shares.contains(at));
    write_sum("objective", declared.map(|(_, column)| (column.name, sign * column.cost)), out)?;
    writeln!(out, "\nSubject To")?;
    model.try_for_each_row(|row| {
        let terms = if row.terms.is_empty() { &[(0, 0.0)] } else { row.terms };
        write_sum(row.name, terms.iter().map(|&(at, value)| (model.column(at).name, value)), out)?;
        let sign = match row.sense {
            Sense::Equal => "=",
            Sense::AtMost => "<=",
            Sense::AtLeast => ">=",
        };
        writeln!(out, " {sign} {}", Exact(row.side))
    })?;
    write_domains(&model, out)?;
    writeln!(out, "End")
}

fn write_domains(model: &Formulation, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Bounds")?;
    for column in model.columns() {
        match column.domain {
            Domain::Binary => {}
            Domain::UpTo(most) => writeln!(out, " 0 <= {} <= {}", column.name, Exact(most))?,
            Domain::Fixed(value) => writeln!(out, " {} = {value}", column.name)?,
            Domain::Free => writeln!(out, " {} free", column.name)?,
        }
    }
    for (position, column) in model.columns().filter(|it| it.domain == Domain::Binary).enumerate() {
        writeln!(out, "{} {}", if position == 0 { "Binaries\n" } else { "" }, column.name)?;
    }
    Ok(())
}

fn write_sum(
    row: impl Display,
    terms: impl Iterator<Item = (Name, f64)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, " {row}:")?;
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
