//! Text files: their code pages, and bytes that are no text at all.

use encoding_rs::Encoding;

use crate::{Error, Note, file};

/// The code page that the web, Windows or Python knows by this name.
pub(crate) fn code_page(label: &str) -> Option<&'static Encoding> {
    let label = label.trim().to_ascii_lowercase();
    let bare: String = label.chars().filter(char::is_ascii_alphanumeric).collect();
    let by_label = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    let by_number = || {
        let prefixes = ["windows", "ansi", "oem", "cp", "ms", "ibm", ""];
        let number = prefixes.iter().find_map(|prefix| bare.strip_prefix(prefix)?.parse().ok())?;
        codepage::to_encoding_no_replacement(number)
    };
    let by_alias = || match bare.as_str() {
        "utf8sig" => by_label("utf-8"),
        "ansi" => by_label("windows-1252"),
        "macroman" => by_label("macintosh"),
        "maccyrillic" => by_label("x-mac-cyrillic"),
        "uhc" => by_label("euc-kr"),
        "big5hkscs" => by_label("big5"),
        "shiftjis" | "mskanji" => by_label("shift_jis"),
        "utf16le" => by_label("utf-16le"),
        "utf16be" => by_label("utf-16be"),
        // A shapefile's .cpg has 88591 for ISO 8859-1.
        _ => {
            by_label(&format!("iso-8859-{}", bare.trim_start_matches("iso").strip_prefix("8859")?))
        }
    };
    let spellings = [label.clone(), label.replace('_', "-"), bare.clone()];
    spellings.iter().find_map(|label| by_label(label)).or_else(by_number).or_else(by_alias)
}

/// The warning for text whose code page had to be guessed.
pub(super) fn guessed(place: impl std::fmt::Display) -> Note {
    Note::warning(format!(
        "{place}: this is not UTF-8, and was read as Windows-1252; \
         if names look wrong, give the code page with --encoding"
    ))
}

pub(super) fn decoded(
    name: &str,
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<Note>,
) -> Result<String, Error> {
    let (mut text, guessed_from) = file::decode(bytes, code_page);
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if let Some(offset) = text.find('\0') {
        let cause = "this is not text (it holds a NUL byte); save it as CSV in UTF-8";
        return Err(Error::at(
            format_args!("{name}, line {}", file::line_at(&text, offset)),
            cause,
        ));
    }
    notes.extend(guessed_from.map(|line| guessed(format_args!("{name}, line {line}"))));
    Ok(text)
}
