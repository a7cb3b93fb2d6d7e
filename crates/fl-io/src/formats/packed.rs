//! Zip and gzip, unpacked no further than the limits allow.

use std::io::{self, Cursor, Read};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use crate::error::quoted;
use crate::{Error, limits};

/// Reads to the end, unless that is past the `allowance`.
fn unpacked(name: &str, source: impl Read, allowance: u64) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    source.take(allowance + 1).read_to_end(&mut bytes).map_err(|error| damaged(name, error))?;
    if bytes.len() as u64 > allowance { Err(limits::inflated(name, allowance)) } else { Ok(bytes) }
}

fn damaged(name: &str, cause: impl ToString) -> Error {
    Error::at(name, format_args!("the file is damaged or cut off ({})", quoted(&cause.to_string())))
}

pub(crate) fn is_gzip(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1f\x8b")
}

pub(crate) fn gunzip(name: &str, bytes: &[u8]) -> Result<Vec<u8>, Error> {
    unpacked(name, MultiGzDecoder::new(bytes), limits::unpacked_bytes(bytes.len()))
}

pub(super) struct Zip<'a> {
    name: &'a str,
    archive: ZipArchive<Cursor<&'a [u8]>>,
    allowance: u64,
    /// What is left of the allowance after the parts read so far.
    left: u64,
}

impl<'a> Zip<'a> {
    pub(super) fn open(name: &'a str, bytes: &'a [u8]) -> Result<Self, Error> {
        let archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            let cause = quoted(&error.to_string());
            Error::at(
                name,
                format_args!("this is not a readable .xlsx workbook or zip file ({cause})"),
            )
        })?;
        let allowance = limits::unpacked_bytes(bytes.len());
        Ok(Self { name, archive, allowance, left: allowance })
    }

    /// The files in it, but for those that macOS adds.
    pub(super) fn parts(&self) -> Vec<String> {
        let is_own = |part: &String| !part.ends_with('/') && !part.starts_with("__MACOSX/");
        self.archive.file_names().flatten().map(String::from).filter(is_own).collect()
    }

    pub(super) fn read(&mut self, part: &str) -> Result<Vec<u8>, Error> {
        let (name, mut bytes) = (self.name, Vec::new());
        let source = self.archive.by_name(part).map_err(|error| damaged(name, error))?;
        source.take(self.left + 1).read_to_end(&mut bytes).map_err(|error| damaged(name, error))?;
        let left = self.left.checked_sub(bytes.len() as u64);
        self.left = left.ok_or_else(|| limits::inflated(name, self.allowance))?;
        Ok(bytes)
    }

    /// For a workbook, which another crate unpacks. Declared sizes may lie, so each part is
    /// unpacked here too, into nothing.
    pub(super) fn refuse_inflation(&mut self) -> Result<(), Error> {
        let (name, mut left) = (self.name, self.allowance);
        let damaged = |cause: String| {
            Error::at(name, format_args!("the workbook is damaged ({})", quoted(&cause)))
        };
        for index in 0..self.archive.len() {
            let part = self.archive.by_index(index).map_err(|error| damaged(error.to_string()))?;
            let size = match part.size() {
                declared if declared > left => declared,
                _ => io::copy(&mut part.take(left + 1), &mut io::sink())
                    .map_err(|error| damaged(error.to_string()))?,
            };
            left = left.checked_sub(size).ok_or_else(|| limits::inflated(name, self.allowance))?;
        }
        Ok(())
    }
}
