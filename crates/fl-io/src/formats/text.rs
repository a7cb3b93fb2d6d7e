//! Text files: their encodings, and bytes that are no text at all.

use encoding_rs::{Encoding, UTF_8};

use crate::{Error, Note, file};

/// The encoding that has this name on the web, or this number on Windows, as `cp949` does.
pub(crate) fn code_page(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).or_else(|| {
        let number = label.trim().trim_start_matches(|letter: char| !letter.is_ascii_digit());
        codepage::to_encoding_no_replacement(number.parse().ok()?)
    })
}

/// Says which encoding was found, where the file names none.
pub(super) fn detected(name: &str, encoding: &'static Encoding) -> Option<Note> {
    (encoding != UTF_8 && encoding.is_ascii_compatible()).then(|| {
        Note::remark(format!(
            "{name}: read as {}; if names look wrong, give the encoding with --encoding",
            encoding.name()
        ))
    })
}

pub(super) fn decoded(
    name: &str,
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
    notes: &mut Vec<Note>,
) -> Result<String, Error> {
    let (mut text, encoding) = file::decode(bytes, code_page);
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    if let Some(offset) = memchr::memchr(0, text.as_bytes()) {
        let cause = "this is not text (it holds a NUL byte); if it is UTF-16 with no byte-order \
                     mark, give --encoding utf-16le or --encoding utf-16be";
        return Err(Error::at(
            format_args!("{name}, line {}", file::line_at(&text, offset)),
            cause,
        ));
    }
    notes.extend(detected(name, encoding).filter(|_| code_page.is_none()));
    Ok(text)
}
