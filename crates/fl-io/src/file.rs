//! The one place where bytes come in from disk and become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::string::FromUtf8Error;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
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

/// The text of `bytes`, and its encoding. UTF-8 and a byte-order mark speak for themselves; any
/// other text is in the encoding that is `named`, or else in the one that the detector finds.
pub(crate) fn decode(
    bytes: Vec<u8>,
    named: Option<&'static Encoding>,
) -> (String, &'static Encoding) {
    let is_plain = named.is_none_or(Encoding::is_ascii_compatible);
    let bytes = match String::from_utf8(bytes) {
        // Spares a copy of a large file.
        Ok(text) if is_plain && !text.starts_with('\u{feff}') => return (text, UTF_8),
        text => text.map_or_else(FromUtf8Error::into_bytes, String::into_bytes),
    };
    let (text, encoding, _) = encoding_of(&bytes, named).decode(&bytes);
    (text.into_owned(), encoding)
}

/// As [`String::from_utf8_lossy`], which is several times slower on sound text.
#[cfg(any(feature = "gis", feature = "parquet"))]
pub(crate) fn lossy(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    UTF_8.decode_without_bom_handling(bytes).0
}

pub(crate) fn encoding_of(bytes: &[u8], named: Option<&'static Encoding>) -> &'static Encoding {
    if named.is_none_or(Encoding::is_ascii_compatible) && str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    named.unwrap_or_else(|| {
        // The detector is slow, and a megabyte tells it all that more would.
        let sample = &bytes[..bytes.len().min(Encoding::ascii_valid_up_to(bytes) + (1 << 20))];
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, sample.len() == bytes.len());
        detector.guess(None, Utf8Detection::Allow)
    })
}

/// A name without the differences that its reader overlooks: case, spacing, and whether an accent
/// is stored with its letter or after it.
pub(crate) fn folded(name: &str) -> String {
    name.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect()
}

/// The line, counted from 1, that holds the byte at `offset`. Lines end in LF, CRLF or CR.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    let bytes = text.as_bytes();
    let ends_line = |&at: &usize| {
        bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
    };
    1 + (0..offset.min(bytes.len())).filter(ends_line).count()
}
