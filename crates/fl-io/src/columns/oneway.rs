//! A column that says which roads or links are one-way.

use super::role::ONEWAY;
use super::{Columns, has, yes_or_no};
use crate::Error;
use crate::error::quoted;

/// Headings under which yes means both ways.
const TWO_WAY: &str = "twoway istwoway bothways bothdirections bidirectional isbidirectional";

/// Headings that may as well hold a compass point, and the cells that show that they do not.
const DIRECTION: &str = "direction directions dir traveldirection dirtravel";
const WAYS: &str = "ft tf forward backward reverse both";

/// For each row, whether one may go from its start to its end, and back; `None` if no column says.
pub(crate) fn directions(columns: &mut Columns) -> Result<Option<Vec<[bool; 2]>>, Error> {
    let table = columns.table;
    let holds = |column, words: &str| table.texts(column).any(|it| has(words, &it.to_lowercase()));
    if columns.get(&ONEWAY).is_none() {
        columns.claim(&ONEWAY, |words, column| {
            let is_direction = words.is_just(DIRECTION) && holds(column, WAYS);
            (is_direction || words.is_just(TWO_WAY)).then_some(())
        })?;
    }
    let Some(column) = columns.get(&ONEWAY) else { return Ok(None) };
    let is_two_way = columns.words[column].is_just(TWO_WAY);
    // Geofabrik's layers have B for both ways, and F and T for along the line and against it. With
    // no B, those are false and true. Esri's have FT and TF, and N for a closed road.
    let (has_both, is_esri) = (holds(column, "b both"), holds(column, "ft tf"));
    let read = |(row, text): (usize, &str)| {
        let found = match text.to_lowercase().as_str() {
            "" => Some([true; 2]),
            word if is_two_way => yes_or_no(word).map(|is_two_way| [true, is_two_way]),
            "f" if has_both => Some([true, false]),
            "t" if has_both => Some([false, true]),
            "n" if is_esri => Some([false; 2]),
            "ft" | "forward" => Some([true, false]),
            "tf" | "backward" | "reverse" | "-1" => Some([false, true]),
            "b" | "both" | "alternating" => Some([true; 2]),
            "reversible" => Some([false; 2]),
            word => yes_or_no(word).map(|is_oneway| [true, !is_oneway]),
        };
        found.ok_or_else(|| {
            let (text, title) = (quoted(text), table.title(column));
            table.error(
                row,
                format_args!("{text} under {title} is not yes, no, or -1 for the way back only"),
            )
        })
    };
    table.texts(column).enumerate().map(read).collect::<Result<_, _>>().map(Some)
}
