//! Free MPS format, which runs column by column.

use std::io::{self, Write};

use super::model::{Domain, Model, Sense};
use crate::number::Exact;

pub(super) fn write(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    model.write_legend('*', out)?;
    if model.is_maximised() {
        writeln!(out, "* The objective is negated, so that it is minimised.")?;
    }
    // The word FREE keeps CBC from reading short lines by fixed columns.
    writeln!(out, "NAME facloc FREE\nROWS\n N objective")?;
    for (row, sense, _) in model.constraints() {
        let letter = match sense {
            Sense::Equal => 'E',
            Sense::AtMost => 'L',
            Sense::AtLeast => 'G',
        };
        writeln!(out, " {letter} {row}")?;
    }
    columns(model, out)?;
    writeln!(out, "RHS")?;
    for (row, _, side) in model.constraints().filter(|&(.., side)| side != 0.0) {
        writeln!(out, " rhs {row} {}", Exact(side))?;
    }
    writeln!(out, "BOUNDS")?;
    for variable in model.variables() {
        match model.domain(variable) {
            Domain::Binary | Domain::Fraction => writeln!(out, " UP bound {variable} 1")?,
            Domain::Fixed(value) => writeln!(out, " FX bound {variable} {value}")?,
            Domain::Free => writeln!(out, " FR bound {variable}")?,
        }
    }
    writeln!(out, "ENDATA")
}

fn columns(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "COLUMNS")?;
    let sign = if model.is_maximised() { -1.0 } else { 1.0 };
    let mut is_in_integers = false;
    let mut mark = |is_integer: bool, out: &mut dyn Write| {
        if std::mem::replace(&mut is_in_integers, is_integer) == is_integer {
            return Ok(());
        }
        writeln!(out, " marker 'MARKER' '{}'", if is_integer { "INTORG" } else { "INTEND" })
    };
    for variable in model.variables() {
        mark(model.domain(variable) == Domain::Binary, out)?;
        // Written even if zero, which declares a column that is in no row.
        writeln!(out, " {variable} objective {}", Exact(sign * model.objective(variable)))?;
        for (row, coefficient) in model.entries(variable) {
            writeln!(out, " {variable} {row} {}", Exact(coefficient))?;
        }
    }
    mark(false, out)
}
