//! Numbers and tables as people read them.

use unicode_width::UnicodeWidthStr;

/// Thousands separators, and three decimals or as many as five significant digits need.
pub(super) fn number(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 {
        return "0".into();
    } else if !(1e-6..1e15).contains(&size) {
        return format!("{value:.6e}");
    }
    let decimals = (4.0 - size.log10().floor()).max(3.0) as usize;
    let digits = format!("{size:.decimals$}");
    let (whole, fraction) = digits.split_at(digits.len() - decimals - 1);
    let mut text = String::from(if value < 0.0 { "-" } else { "" });
    for (position, digit) in whole.chars().enumerate() {
        if position > 0 && (whole.len() - position) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction.trim_end_matches('0').trim_end_matches('.')
}

/// A share in percent. It is rounded up, so that "at most" stays true.
pub(super) fn percent(share: f64) -> String {
    let steps = if share < 1e-3 { 1e4 } else { 1e2 };
    format!("{}%", number((share * 100.0 * steps - 1e-6).ceil() / steps))
}

/// A share in percent, to a tenth. It is rounded down, so that only all is 100%.
pub(super) fn share(share: f64) -> String {
    format!("{}%", number((share * 1e3 + 1e-9).floor() / 10.0))
}

/// Whether `character` could drive the terminal, or reorder or break the line that it is in.
pub(super) fn is_unsafe(character: char) -> bool {
    let is_direction = matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}');
    character.is_control()
        || is_direction
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{206f}')
}

/// Escapes the [unsafe](is_unsafe) characters in a user's text.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match is_unsafe(character) {
            true => shown.extend(character.escape_default()),
            false => shown.push(character),
        }
    }
    shown
}

/// The first few ids, and a count of the rest.
pub(super) fn listed(ids: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 8;
    let rest = ids.len().saturating_sub(SHOWN);
    let text = ids.take(SHOWN).map(|id| printable(id.as_ref())).collect::<Vec<_>>().join(", ");
    if rest == 0 { text } else { format!("{text} and {rest} more") }
}

/// Lines of columns: the first aligned left, the others right.
pub(super) fn table(rows: &[Vec<String>]) -> String {
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.width()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if column == 0 { format!("{cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_the_digits_that_matter() {
        let shown = [1040444.375, -1000.0, 0.1 + 0.2, 0.0002, -0.0, 999.9999, 2e-9].map(number);
        assert_eq!(
            shown,
            ["1,040,444.375", "-1,000", "0.3", "0.0002", "0", "1,000", "2.000000e-9"]
        );
    }

    #[test]
    fn a_gap_is_never_understated() {
        assert_eq!([0.0, 1.1e-6, 0.03, 0.03001].map(percent), ["0%", "0.0002%", "3%", "3.01%"]);
    }

    #[test]
    fn columns_line_up_whatever_the_ids_hold() {
        let rows = [["東京", "1"], ["a\x1b", "20"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(table(&rows), "東京      1\na\\u{1b}  20\n");
    }
}
