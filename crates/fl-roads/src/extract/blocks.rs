//! The blocks of a `.osm.pbf` file, and what can be wrong with it.

use std::fs::File;
use std::io::{BufReader, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use fl_core::Point;
use osmpbf::{BlobError, BlobReader, BlobType, ByteOffset, ErrorKind, PrimitiveBlock};
use rayon::prelude::*;

use crate::coordinate::Bounds;
use crate::{Error, Monitor, Stage};

pub(super) const CUT_SHORT: &str = "the file is cut short or damaged; download it again";

type Reader = BlobReader<BufReader<File>>;

pub(super) struct Blocks<'a> {
    path: &'a Path,
    offsets: Vec<ByteOffset>,
    bounds: Option<Bounds>,
}

impl<'a> Blocks<'a> {
    /// Checks that the file is of the right kind, and whole.
    pub(super) fn open(path: &'a Path) -> Result<Self, Error> {
        let mut blocks = Self { path, offsets: Vec::new(), bounds: None };
        let length = blocks.check_signature()?;
        blocks.offsets = blocks.list(length)?;
        blocks.bounds = blocks.read_header()?;
        Ok(blocks)
    }

    pub(super) fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    pub(super) fn error(&self, cause: impl ToString) -> Error {
        Error::File { path: self.path.into(), cause: cause.to_string() }
    }

    /// Keeps the blocks whose turn in `is_kept` is true.
    pub(super) fn retain(&mut self, mut is_kept: impl Iterator<Item = bool>) {
        self.offsets.retain(|_| is_kept.next() == Some(true));
    }

    /// Decodes the blocks on every thread. The results are in the file's order.
    pub(super) fn map<T: Send>(
        &self,
        monitor: &Monitor,
        stage: Stage,
        take: impl Fn(&PrimitiveBlock) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let count_step = monitor.counter(stage, self.offsets.len());
        let decode = |&offset: &ByteOffset| {
            let blob = self.reader()?.blob_from_offset(offset);
            let block = blob.and_then(|blob| blob.to_primitiveblock());
            let block = block.map_err(|error| self.damage(offset, Some(&error)))?;
            // The decoder panics on some values that no writer gives.
            let taken = catch_unwind(AssertUnwindSafe(|| take(&block)));
            let taken = taken.map_err(|_| self.damage(offset, None))?;
            count_step().map(|()| taken)
        };
        self.offsets.par_iter().map(decode).collect()
    }

    fn reader(&self) -> Result<Reader, Error> {
        Reader::seekable_from_path(self.path).map_err(|error| self.error(error))
    }

    /// Returns the file's length.
    fn check_signature(&self) -> Result<u64, Error> {
        let metadata = self.path.metadata().map_err(|error| self.error(error))?;
        if !metadata.is_file() {
            return Err(self.error("it is not a file; roads are read from a .osm.pbf file"));
        }
        let mut start = Vec::new();
        let read = File::open(self.path).and_then(|file| file.take(64).read_to_end(&mut start));
        read.map_err(|error| self.error(error))?;
        if has_signature(&start) {
            return Ok(metadata.len());
        }
        Err(self.error(foreign_kind(&start)))
    }

    /// The decoder takes a file that ends within a block's first bytes as whole, so the blocks'
    /// lengths are added up here.
    fn list(&self, length: u64) -> Result<Vec<ByteOffset>, Error> {
        let (mut reader, mut offsets, mut end) = (self.reader()?, Vec::new(), 0);
        while let Some(next) = reader.next_header_skip_blob() {
            let (header, _) = next.map_err(|_| self.error(CUT_SHORT))?;
            if header.get_blob_size() <= 0 {
                return Err(self.error(CUT_SHORT));
            }
            if header.blob_type() == BlobType::OsmData {
                offsets.push(ByteOffset(end));
            }
            let position = reader.seek_raw(std::io::SeekFrom::Current(0));
            end = position.map_err(|error| self.error(error))?;
        }
        if end == length { Ok(offsets) } else { Err(self.error(CUT_SHORT)) }
    }

    fn read_header(&self) -> Result<Option<Bounds>, Error> {
        let start = ByteOffset(0);
        let header = self.reader()?.blob_from_offset(start).and_then(|blob| blob.to_headerblock());
        let header = header.map_err(|error| self.damage(start, Some(&error)))?;
        let is_known =
            |feature: &str| matches!(feature, "OsmSchema-V0.6" | "DenseNodes" | "LocationsOnWays");
        if let Some(feature) = header.required_features().iter().find(|name| !is_known(name)) {
            return Err(self.error(format!(
                "it needs the feature {feature:?}; use a plain extract of the current map"
            )));
        }
        Ok(header.bbox().map(|edges| Bounds {
            south_west: Point::new(edges.left, edges.bottom.min(edges.top)),
            north_east: Point::new(edges.right, edges.top.max(edges.bottom)),
        }))
    }

    fn damage(&self, ByteOffset(offset): ByteOffset, error: Option<&osmpbf::Error>) -> Error {
        match error.map(osmpbf::Error::kind) {
            Some(ErrorKind::Blob(BlobError::Empty)) => self.error(
                "its blocks are not compressed with zlib; `osmium cat` writes a copy that is",
            ),
            _ => self.error(format!("the block at byte {offset} is damaged; download it again")),
        }
    }
}

/// Whether a file is OpenStreetMap's by its first bytes, or is meant to be by its name.
pub fn is_extract(path: &Path) -> bool {
    let mut start = [0; 32];
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    [".pbf", ".osm", ".osm.gz", ".osm.bz2"].iter().any(|ending| name.ends_with(ending))
        || (path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && has_signature(&start))
}

fn has_signature(start: &[u8]) -> bool {
    start.windows(9).any(|bytes| bytes == b"OSMHeader") && start[0] == 0
}

fn foreign_kind(start: &[u8]) -> &'static str {
    let text = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(start).trim_ascii_start();
    match text {
        [] => "the file is empty",
        [0, 0, ..] if start.len() < 16 => CUT_SHORT,
        [b'<', b'?', ..]
        | [b'<', b'o', b's', b'm', ..]
        | [0x1f, 0x8b, ..]
        | [b'B', b'Z', b'h', ..] => {
            "this is XML or an archive, not an OpenStreetMap PBF file; \
             `osmium cat FILE -o roads.osm.pbf` converts OpenStreetMap XML"
        }
        [b'<', ..] => {
            "this is a web page, not an OpenStreetMap PBF file; the download may have failed"
        }
        _ => "this is not an OpenStreetMap PBF file (.osm.pbf)",
    }
}
