//! Free MPS format, which runs column by column.

use std::io::{self, Write};
use std::ops::Range;

use fl_core::Problem;
use fl_formulation::{Domain, Formulation, Name, Sense};

use super::legend;
use crate::number::Exact;

/// The rows are turned into columns a part at a time, in about this many passes. Together with
/// [`FEWEST_ENTRIES`], it keeps both the time and the memory in proportion to the file.
const PASSES: usize = 16;

/// A part holds at least this many entries, of 56 bytes each.
const FEWEST_ENTRIES: usize = 1 << 20;

pub(super) fn write(problem: &Problem, out: &mut dyn Write) -> io::Result<()> {
    let model = Formulation::new(problem);
    legend::write(problem, '*', out)?;
    if problem.objective().is_maximised() {
        writeln!(out, "* The objective is negated, so that it is minimised.")?;
    }
    // The word FREE keeps CBC from reading short lines by fixed columns.
    writeln!(out, "NAME facloc FREE\nROWS\n N objective")?;
    let mut lengths = vec![0; model.columns().len()];
    model.try_for_each_row(|row| {
        row.terms.iter().for_each(|&(column, _)| lengths[column] += 1);
        let letter = match row.sense {
            Sense::Equal => 'E',
            Sense::AtMost => 'L',
            Sense::AtLeast => 'G',
        };
        writeln!(out, " {letter} {}", row.name)
    })?;
    writeln!(out, "COLUMNS")?;
    parts(&lengths).into_iter().try_for_each(|part| write_columns(&model, part, out))?;
    writeln!(out, "RHS")?;
    model.try_for_each_row(|row| match row.side {
        0.0 => Ok(()),
        side => writeln!(out, " rhs {} {}", row.name, Exact(side)),
    })?;
    write_bounds(&model, out)?;
    writeln!(out, "ENDATA")
}

/// Divides the columns, given the number of entries in each.
fn parts(lengths: &[u32]) -> Vec<Range<usize>> {
    let entries: usize = lengths.iter().map(|&length| length as usize).sum();
    let (mut parts, mut start, mut held) = (Vec::new(), 0, 0);
    for (column, &length) in lengths.iter().enumerate() {
        held += length as usize;
        if held >= FEWEST_ENTRIES.max(entries / PASSES) || column + 1 == lengths.len() {
            parts.push(start..column + 1);
            (start, held) = (column + 1, 0);
        }
    }
    parts
}

fn write_columns(model: &Formulation, part: Range<usize>, out: &mut dyn Write) -> io::Result<()> {
    let mut entries: Vec<(usize, Name, f64)> = Vec::new();
    model.try_for_each_row(|row| {
        let terms = row.terms.iter().filter(|(column, _)| part.contains(column));
        entries.extend(terms.map(|&(column, value)| (column, row.name, value)));
        io::Result::Ok(())
    })?;
    entries.sort_by_key(|entry| entry.0);
    let (mut entries, mut is_in_integers) = (entries.into_iter().peekable(), false);
    let mut mark = |is_integer: bool, out: &mut dyn Write| {
        if std::mem::replace(&mut is_in_integers, is_integer) == is_integer {
            return Ok(());
        }
        writeln!(out, " marker 'MARKER' '{}'", if is_integer { "INTORG" } else { "INTEND" })
    };
    for position in part {
        let column = model.column(position);
        mark(column.domain == Domain::Binary, out)?;
        // Written even if zero, which declares a column that is in no row.
        writeln!(out, " {} objective {}", column.name, Exact(column.cost + 0.0))?;
        while let Some((_, row, value)) = entries.next_if(|entry| entry.0 == position) {
            writeln!(out, " {} {row} {}", column.name, Exact(value))?;
        }
    }
    mark(false, out)
}

fn write_bounds(model: &Formulation, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "BOUNDS")?;
    model.columns().try_for_each(|column| match column.domain {
        Domain::Binary => writeln!(out, " UP bound {} 1", column.name),
        Domain::UpTo(most) => writeln!(out, " UP bound {} {}", column.name, Exact(most)),
        Domain::Fixed(value) => writeln!(out, " FX bound {} {value}", column.name),
        Domain::Free => writeln!(out, " FR bound {}", column.name),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_take_each_column_once() {
        let half = FEWEST_ENTRIES as u32 / 2;
        assert_eq!(parts(&[half, 0, half, 3 * half, 1, 0]), [0..3, 3..4, 4..6]);
    }
}
