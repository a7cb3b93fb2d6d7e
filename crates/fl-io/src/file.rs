//! The one place where bytes come in from disk and become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use crate::{Error, limits};

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let failed = |cause| Error::at(path.display(), format_args!("cannot be read: {cause}"));
    let too_large = || {
        let cause = format!("is larger than the limit of {} MiB", limits::FILE_BYTES >> 20);
        Error::at(path.display(), cause)
    };
    let file = File::open(path).map_err(failed)?;
    let length = file.metadata().map_err(failed)?.len();
    if length > limits::FILE_BYTES {
        return Err(too_large());
    }
    // A pipe has no length, so the limit is applied again while reading.
    let mut bytes = Vec::with_capacity(length as usize + 1);
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > limits::FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

/// Decodes by the byte-order mark; else as UTF-16 or UTF-8 where the bytes are that; else by the
/// code page. Without one, Windows-1252 is a guess, and the first line in doubt comes back too.
pub(crate) fn decode(
    bytes: Vec<u8>,
    code_page: Option<&'static Encoding>,
) -> (String, Option<usize>) {
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let (mut text, doubt) = match marked {
        Some((encoding, mark)) if encoding != UTF_8 => {
            (encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(), None)
        }
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let rest = &error.as_bytes()[marked.map_or(0, |(_, mark)| mark)..];
                let encoding = code_page.unwrap_or(WINDOWS_1252);
                let sound = rest.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                (
                    in_code_page(rest, encoding),
                    code_page.is_none().then(|| line_at(sound, sound.len())),
                )
            }
        },
    };
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    (text, doubt)
}

/// A file that is UTF-8 but for a few pasted bytes keeps its other letters.
fn in_code_page(bytes: &[u8], encoding: &'static Encoding) -> String {
    let decode = |bytes| encoding.decode_without_bom_handling(bytes).0;
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|letter| !letter.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if sound <= 2 * stray || encoding != WINDOWS_1252 {
        return decode(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())]).collect()
}

/// A name without the differences that its reader overlooks: case, spacing, and whether an accent
/// is stored with its letter or after it.
pub(crate) fn folded(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

/// Mostly-Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(256)].as_chunks::<2>().0;
    let is_most = |zero: usize| {
        2 * units.iter().filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count() > units.len()
    };
    is_most(1).then_some(UTF_16LE).or_else(|| is_most(0).then_some(UTF_16BE))
}

/// The line, counted from 1, that holds the byte at `offset`. Lines end in LF, CRLF or CR.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| {
        bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    1 + (0..offset.min(bytes.len())).filter(ends_line).count()
}
