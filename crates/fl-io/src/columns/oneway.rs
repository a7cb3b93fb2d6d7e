//! A column that says which roads or links are one-way.

use super::{Table, has, yes_or_no};
use crate::Error;
use crate::error::quoted;

/// For each row, whether one may go from its start to its end, and back.
pub(crate) fn directions(table: &Table, column: usize) -> Result<Vec<[bool; 2]>, Error> {
    // Geofabrik's layers have B for both ways, and F and T for along the line and against it. With
    // no B, those are false and true. Esri's have FT and TF, and N for a closed road.
    let holds = |words: &str| table.texts(column).any(|text| has(words, &text.to_lowercase()));
    let (has_both, is_esri) = (holds("b both"), holds("ft tf"));
    let read = |(row, text): (usize, &str)| {
        let found = match text.to_lowercase().as_str() {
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
    table.texts(column).enumerate().map(read).collect()
}
