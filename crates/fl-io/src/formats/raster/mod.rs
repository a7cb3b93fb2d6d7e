//! A GeoTIFF of counts as a table: a row for each cell that holds something, or for each square of
//! cells. The file is read a strip or a tile at a time, and never held whole.

mod georeference;

use std::io::{Read, Seek};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use foldhash::HashMap;
use rayon::prelude::*;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;
use tiff::{TiffError, TiffResult};

use super::grid::{Geometry, Grid, Lattice, Origin};
use super::source::Sources;
use super::typed::{Typed, Values};
use crate::error::quoted;
use crate::geometry::{Lying, ZoneIndex};
use crate::{Error, Note, Span, panics};
use georeference::Georeference;

/// Cells in a raster. A country at 100 m has a few billion at most.
const MOST_CELLS: u64 = 10_000_000_000;
/// Clients that a raster may give.
const MOST_CLIENTS: usize = 10_000_000;
/// The strips or tiles are read in this many runs, whatever the threads, so that sums are the same.
const RUNS: u32 = 32;
/// The zones along a row are looked up for this many cells at a time.
const CELLS_IN_A_TRANSECT: usize = 256;
/// Tags that list where each strip or tile lies may be this long.
const MOST_TAG_BYTES: usize = 128 << 20;

/// A square's count, and the moments of its cells' columns and rows.
type Sums = [f64; 3];
/// A square's row and column, and the zone of its cells.
type Key = ([u32; 2], Lying);

/// Hears how many of a raster's strips or tiles have been read, and how many it has.
#[derive(Clone)]
pub struct Watcher(pub Arc<dyn Fn(usize, usize) + Send + Sync>);

impl std::fmt::Debug for Watcher {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("Watcher")
    }
}

/// Who watches makes no difference to what is read.
impl PartialEq for Watcher {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// `open` gives each thread a reader of its own. `aside` is the text of GDAL's `.aux.xml`, if any.
pub(super) fn read<R: Read + Seek>(
    name: &str,
    open: impl Fn() -> std::io::Result<R> + Sync,
    aside: &str,
    sources: &Sources,
    notes: &mut Vec<Note>,
) -> Result<Grid, Error> {
    let (side, mut limits) = (sources.cell_size, Limits::default());
    limits.ifd_value_size = MOST_TAG_BYTES;
    let decoder = || Ok::<_, TiffError>(Decoder::new(open()?)?.with_limits(limits.clone()));
    let raster = decoder().and_then(|mut decoder| Raster::new(&mut decoder, aside, side));
    let mut raster =
        raster.map_err(|error| fault(name, error))?.map_err(|cause| Error::at(name, cause))?;
    if let Some(zones) = sources.zones.as_ref().filter(|_| raster.side.is_some()) {
        let index = zones.index(raster.place.crs.as_ref());
        raster.zones = Some(index.map_err(|cause| Error::at(&zones.layer, cause))?);
    }
    let (found, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let stored = raster.is_stored.iter().filter(|&&is_stored| is_stored).count();
    let tell = || {
        let done = 1 + done.fetch_add(1, Ordering::Relaxed);
        sources.watcher.iter().for_each(|watcher| watcher.0(done, stored));
    };
    let run = |run: u32| {
        let bound = |run| (raster.is_stored.len() as u64 * u64::from(run) / u64::from(RUNS)) as u32;
        let sums = panics::caught(|| raster.sum(decoder, bound(run)..bound(run + 1), &found, tell));
        sums.unwrap_or(Err(TiffError::IntSizeError)).map_err(|error| fault(name, error))
    };
    let runs: Vec<Vec<(Key, Sums)>> =
        (0..RUNS).into_par_iter().map(run).collect::<Result<_, _>>()?;
    if found.into_inner() > MOST_CLIENTS {
        let remedy = match (side, raster.side) {
            (None, _) => "--cell-size, as in 1km",
            (_, None) => "the file a coordinate system, so that it can be summed as it is read",
            _ => "a larger --cell-size",
        };
        return Err(Error::at(
            name,
            format_args!("it is past the limit of {MOST_CLIENTS} clients; give {remedy}"),
        ));
    }
    let mut squares = Vec::from_iter(runs.into_iter().flatten());
    // The sort is stable, so the parts of a square are added in the order of the runs.
    squares.par_sort_by_key(|square| square.0);
    squares.dedup_by(|later, first| {
        (later.0 == first.0).then(|| add(&mut first.1, later.1)).is_some()
    });
    if squares.is_empty() {
        return Err(Error::at(name, "no cell holds more than 0"));
    }
    notes.push(raster.describe(name, squares.iter().map(|(_, sums)| sums[0]).sum()));
    Ok(raster.grid(name, &squares))
}

fn add(sums: &mut Sums, more: Sums) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
}

/// The text of the first element whose opening tag holds `mark`.
fn content<'a>(xml: &'a str, mark: &str) -> Option<&'a str> {
    xml.split_once(mark)?.1.split_once('>')?.1.split('<').next()
}

fn fault(name: &str, error: TiffError) -> Error {
    let remedy = "`gdal_translate -co COMPRESS=DEFLATE -co TILED=YES` writes a copy that is read";
    Error::at(
        name,
        match error {
            TiffError::UnsupportedError(cause) => {
                format!("this kind of TIFF is not read ({}); {remedy}", quoted(&cause.to_string()))
            }
            TiffError::LimitsExceeded => {
                format!("a strip or a tile is past the limit on size; {remedy}")
            }
            _ => "the raster is damaged or cut short; download it again".into(),
        },
    )
}

struct Raster {
    place: Georeference,
    /// Columns and rows: of the raster, and of each strip or tile.
    size: [u32; 2],
    chunk: [u32; 2],
    cell_bytes: usize,
    /// For each strip or tile. GDAL may leave out the empty ones.
    is_stored: Vec<bool>,
    no_data: f64,
    /// That of the squares, in the raster's own unit.
    side: Option<f64>,
    zones: Option<ZoneIndex>,
}

impl Raster {
    /// The inner error says why a sound file is refused.
    fn new(
        decoder: &mut Decoder<impl Read + Seek>,
        aside: &str,
        side: Option<Span>,
    ) -> TiffResult<Result<Self, String>> {
        let (size, chunk): ([u32; 2], [u32; 2]) =
            (decoder.dimensions()?.into(), decoder.chunk_dimensions().into());
        let bands = decoder.find_tag_unsigned::<u32>(Tag::SamplesPerPixel)?.unwrap_or(1);
        let bits = decoder.find_tag_unsigned_vec::<u32>(Tag::BitsPerSample)?.unwrap_or_default();
        let metadata = georeference::text(decoder, Tag::Unknown(42112))?;
        let is_scaled = |role: &str, tag: &str, plain: f64| {
            let value =
                content(aside, tag).or_else(|| content(&metadata, &format!("role=\"{role}\"")));
            value.is_some_and(|value| value.trim().parse() != Ok(plain))
        };
        let refusal = match () {
            () if bands > 1 => Some(format!("it has {bands} bands, and nothing says which holds the counts; `gdal_translate -b 1` saves the first alone")),
            () if u64::from(size[0]) * u64::from(size[1]) > MOST_CELLS => Some(format!("its {} × {} cells are past the limit of {MOST_CELLS}; cut out a smaller area", size[0], size[1])),
            () if bits.first().is_none_or(|&bits| bits < 8) => Some("its cells have under 8 bits, and so hold no counts".into()),
            () if is_scaled("scale", "<Scale", 1.0) || is_scaled("offset", "<Offset", 0.0) => Some("its cells have a scale or an offset; `gdal_translate -unscale -ot Float32` applies them".into()),
            () if decoder.find_tag_unsigned(Tag::PhotometricInterpretation)? == Some(0_u32) => {
                Some("it is an image whose white is 0; `gdal_translate -co PHOTOMETRIC=MINISBLACK` writes its counts".into())
            }
            () => None,
        };
        let place = match refusal.map_or(Georeference::read(decoder)?, Err) {
            Ok(place) => place,
            Err(cause) => return Ok(Err(cause)),
        };
        let is_tiled = decoder.get_chunk_type() == ChunkType::Tile;
        let lengths = decoder.get_tag_u64_vec(if is_tiled {
            Tag::TileByteCounts
        } else {
            Tag::StripByteCounts
        })?;
        let own = georeference::text(decoder, Tag::GdalNodata)?;
        let no_data =
            content(aside, "<NoDataValue").unwrap_or(&own).trim().parse().unwrap_or(f64::NAN);
        let (is_stored, side) = (
            lengths.iter().map(|&bytes| bytes > 0).collect(),
            side.and_then(|side| place.length(side)),
        );
        Ok(Ok(Self {
            place,
            size,
            chunk,
            cell_bytes: bits[0] as usize / 8,
            is_stored,
            no_data,
            side,
            zones: None,
        }))
    }

    /// Stops early once the runs together have `found` too many squares.
    fn sum<R: Read + Seek>(
        &self,
        decoder: impl Fn() -> TiffResult<Decoder<R>>,
        chunks: Range<u32>,
        found: &AtomicUsize,
        tell_of_one: impl Fn(),
    ) -> TiffResult<Vec<(Key, Sums)>> {
        if chunks.is_empty() {
            return Ok(Vec::new());
        }
        let (mut decoder, mut squares) = (decoder()?, HashMap::default());
        let mut buffer = DecodingResult::U8(Vec::new());
        let across = self.size[0].div_ceil(self.chunk[0].max(1)).max(1);
        for chunk in chunks.filter(|&chunk| self.is_stored[chunk as usize]) {
            let corner = [chunk % across * self.chunk[0], chunk / across * self.chunk[1]];
            let width = decoder.chunk_data_dimensions(chunk).0.max(1) as usize;
            let mut cells = Cells { raster: self, corner, width, squares: &mut squares, found };
            // A float's no-data is written in decimals, and is the float that is nearest to those.
            let no_float = f64::from(self.no_data as f32);
            // The decoder fails on some LZW tiles if it is to skip their padding itself.
            decoder.read_chunk_to_buffer(
                &mut buffer,
                chunk,
                self.chunk[0] as usize * self.cell_bytes,
            )?;
            match &buffer {
                DecodingResult::U8(values) => cells.take(values, f64::from, self.no_data),
                DecodingResult::U16(values) => cells.take(values, f64::from, self.no_data),
                DecodingResult::U32(values) => cells.take(values, f64::from, self.no_data),
                DecodingResult::U64(values) => {
                    cells.take(values, |value| value as f64, self.no_data)
                }
                DecodingResult::I8(values) => cells.take(values, f64::from, self.no_data),
                DecodingResult::I16(values) => cells.take(values, f64::from, self.no_data),
                DecodingResult::I32(values) => cells.take(values, f64::from, self.no_data),
                DecodingResult::I64(values) => {
                    cells.take(values, |value| value as f64, self.no_data)
                }
                DecodingResult::F16(values) => cells.take(values, f64::from, no_float),
                DecodingResult::F32(values) => cells.take(values, f64::from, no_float),
                DecodingResult::F64(values) => cells.take(values, f64::from, self.no_data),
            }
            tell_of_one();
            if found.load(Ordering::Relaxed) > MOST_CLIENTS {
                break;
            }
        }
        Ok(squares.into_iter().collect())
    }

    /// The row of squares that a row of cells is in, and how many cells each has across and down.
    fn squares_of(&self, row: u32) -> (u32, [u32; 2]) {
        let Some(side) = self.side else { return (row, [1, 1]) };
        let cells = |length: f64| (side / length).round().clamp(1.0, 1e9) as u32;
        let down = cells(self.place.cell_size(0.0)[1]);
        let middle = f64::from(row / down * down) + f64::from(down.min(self.size[1])) / 2.0;
        (row / down, [cells(self.place.cell_size(middle)[0]), down])
    }

    fn lattice(&self, squares: &[(Key, Sums)]) -> Lattice {
        if self.side.is_none() {
            return Lattice {
                size: self.place.step.map(f64::abs),
                centres: Vec::new(),
                zones: Vec::new(),
            };
        }
        let middle = self.size[1] / 2;
        let (cell, (_, cells)) = (self.place.cell_size(middle.into()), self.squares_of(middle));
        let centre = |&(([band, square], _), _): &(Key, Sums)| {
            let [across, down] = self.squares_of(band * cells[1]).1.map(f64::from);
            let at = |count: u32, side: f64| (f64::from(count) + 0.5) * side - 0.5;
            self.place.centre(at(square, across), at(band, down))
        };
        let zones = squares.iter().filter(|_| self.zones.is_some()).map(|((_, lying), _)| *lying);
        Lattice {
            size: [0, 1].map(|axis| cell[axis] * f64::from(cells[axis])),
            centres: squares.iter().map(centre).collect(),
            zones: zones.collect(),
        }
    }

    fn describe(&self, name: &str, total: f64) -> Note {
        let ([columns, rows], total) = (self.size, (100.0 * total).round() / 100.0);
        let squares = if self.side.is_some() { ", summed into squares" } else { "" };
        Note::remark(format!("{name}: {columns} × {rows} cells hold {total} in all{squares}"))
    }

    fn grid(self, name: &str, squares: &[(Key, Sums)]) -> Grid {
        let centre = |&(([row, column], _), [count, across, down]): &(Key, Sums)| match self.side {
            Some(_) => self.place.centre(across / count, down / count),
            None => self.place.centre(column.into(), row.into()),
        };
        let columns = [
            squares.iter().map(|square| centre(square).x).collect(),
            squares.iter().map(|square| centre(square).y).collect(),
            squares.iter().map(|(_, sums)| sums[0]).collect(),
        ];
        let columns = columns.map(|values| Arc::new(Typed::new(Values::Numbers(values))));
        let headings = ["geometry", "geometry", "demand"].map(String::from);
        let mut grid = Grid::of_columns(name, headings.into(), columns.into());
        grid.origin = Origin::Raster { is_summed: self.side.is_some() };
        grid.lattice = Some(self.lattice(squares));
        let (crs, shapes) = (self.place.crs, Default::default());
        grid.geometry = Some(Geometry {
            columns: [0, 1],
            crs,
            implies_degrees: false,
            has_shapes: false,
            shapes,
        });
        grid
    }
}

/// One strip or tile, on its way into the squares.
struct Cells<'a> {
    raster: &'a Raster,
    corner: [u32; 2],
    /// Without the padding of a tile at the edge.
    width: usize,
    squares: &'a mut HashMap<Key, Sums>,
    found: &'a AtomicUsize,
}

impl Cells<'_> {
    fn take<T: Copy>(&mut self, values: &[T], count_of: impl Fn(T) -> f64, no_data: f64) {
        for (row, values) in (self.corner[1]..).zip(values.chunks(self.raster.chunk[0] as usize)) {
            let ((band, [across, _]), known) = (self.raster.squares_of(row), self.squares.len());
            let pieces = values[..self.width.min(values.len())].chunks(CELLS_IN_A_TRANSECT);
            for (first, values) in (self.corner[0]..).step_by(CELLS_IN_A_TRANSECT).zip(pieces) {
                let centre = |column: u32| self.raster.place.centre(column.into(), row.into());
                let ends = [first, first + values.len() as u32 - 1].map(centre);
                let mut transect = None;
                for (column, count) in (first..).zip(values.iter().map(|&value| count_of(value))) {
                    if count > 0.0 && count != no_data {
                        let lying = self.raster.zones.as_ref().map_or(Lying::default(), |zones| {
                            let find = || zones.transect(ends[0].y, ends.map(|end| end.x));
                            transect.get_or_insert_with(find).at(centre(column).x)
                        });
                        let sums = [count, count * f64::from(column), count * f64::from(row)];
                        add(
                            self.squares.entry(([band, column / across], lying)).or_default(),
                            sums,
                        );
                    }
                }
            }
            if self.found.fetch_add(self.squares.len() - known, Ordering::Relaxed) > MOST_CLIENTS {
                return;
            }
        }
    }
}
