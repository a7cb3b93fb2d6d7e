//! Which sheet holds the table.

use std::fmt::Display;

use calamine::{Sheet, SheetType, SheetVisible};

use crate::error::quoted;
use crate::formats::choice;
use crate::{Error, Note};

/// A workbook with more sheets than this is not searched for its only table.
const MOST_OPENED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Empty,
    Column,
    /// A damaged sheet counts as a table too, so that it is not passed over in silence.
    Table,
}

pub(super) fn unreadable(name: &str, extension: &str, cause: impl Display) -> Error {
    let cause = quoted(&cause.to_string());
    Error::at(
        name,
        format_args!(
            "this is not a readable {extension} workbook ({cause}); \
             save it as .xlsx or CSV, without a password"
        ),
    )
}

/// The sheet that is `wanted`. Else the one visible sheet that holds a table, where the others are
/// empty or a column of notes.
pub(super) fn choose(
    name: &str,
    sheets: &[Sheet],
    wanted: Option<&str>,
    mut shape_of: impl FnMut(&str) -> Shape,
    notes: &mut Vec<Note>,
) -> Result<String, Error> {
    let is_shown = |sheet: &&Sheet| {
        wanted.is_some()
            || (sheet.visible == SheetVisible::Visible && sheet.typ == SheetType::WorkSheet)
    };
    let shown: Vec<String> =
        sheets.iter().filter(is_shown).map(|sheet| sheet.name.clone()).collect();
    if wanted.is_some() || shown.len() > MOST_OPENED {
        return choice::choose(name, "sheet", &shown, wanted).cloned();
    }
    let shapes: Vec<Shape> = shown.iter().map(|sheet| shape_of(sheet)).collect();
    let fullest = shapes.iter().copied().max().unwrap_or(Shape::Empty);
    let mut best =
        shown.iter().zip(&shapes).filter(|&(_, &shape)| shape == fullest && shape > Shape::Empty);
    let (sheet, _) = best.next().ok_or_else(|| Error::at(name, "the workbook is empty"))?;
    if best.next().is_some() {
        return Err(choice::several(name, "sheet", &shown, sheet));
    }
    if fullest == Shape::Table && shapes.contains(&Shape::Column) {
        notes.push(Note::warning(format!(
            "{name}: read the sheet {}, the only one with several columns; for another, give {name}#SHEET",
            quoted(sheet)
        )));
    }
    Ok(sheet.clone())
}
