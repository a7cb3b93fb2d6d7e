//! Opens a path as whatever its bytes show it to be.

use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::contents::{Beside, Contents};
use super::frame::Frame;
use super::grid::Grid;
use super::packed::{self, Zip};
use super::raster::Watcher;
use super::signature::{self, CONVERT, SAVE_SHEET, Signature};
use super::workbook::HiddenRows;
use super::{choice, dbase, delimited, geojson, kml, raster, text, workbook};
use crate::geometry::Zones;
use crate::{Error, Note, Span, file, panics};

/// The files that are looked for in a zip. A `.dbf` counts only if it has no `.shp`.
const TABLES: [&str; 15] = [
    "shp", "dbf", "gpkg", "geojson", "json", "csv", "tsv", "txt", "parquet", "xlsx", "xls", "ods",
    "kml", "tif", "tiff",
];

/// Where tables come from: frames by their names, and files for any other path.
#[derive(Debug, Clone, Default)]
pub(crate) struct Sources {
    pub(crate) frames: Vec<(PathBuf, Frame)>,
    /// That of files which are not Unicode, where the user has said.
    pub(crate) code_page: Option<&'static Encoding>,
    pub(crate) hidden_rows: Option<HiddenRows>,
    /// Whether a plan's rows for one pair add up.
    pub(crate) sums_repeats: bool,
    /// That of the squares into which a raster's cells are summed.
    pub(crate) cell_size: Option<Span>,
    /// No such square has cells of two of these.
    pub(crate) zones: Option<Arc<Zones>>,
    pub(crate) watcher: Option<Watcher>,
}

impl Sources {
    /// What `path` holds, and the files that were read for it.
    pub(crate) fn load(
        &self,
        path: &Path,
        notes: &mut Vec<Note>,
    ) -> Result<(Contents, Vec<PathBuf>), Error> {
        if let Some((_, frame)) = self.frames.iter().rfind(|(name, _)| name == path) {
            return Ok((frame.contents(&path.display().to_string())?, Vec::new()));
        }
        let (path, part) = split_part(path);
        let (name, extension) = (path.display().to_string(), extension(path));
        if path.is_dir() && extension == "gdb" {
            return Err(not_read(&name, "a file geodatabase", CONVERT));
        }
        if part.is_none() && is_raster(path) {
            let open = || std::fs::File::open(path).map(BufReader::new);
            let aside =
                std::fs::read_to_string(path.with_added_extension("aux.xml")).unwrap_or_default();
            let grid = panics::caught(|| raster::read(&name, open, &aside, self, notes));
            return Ok((grid.ok_or_else(|| damaged(&name))??.into(), vec![path.to_owned()]));
        }
        let (mut files, mut bytes) = (vec![path.to_owned()], file::read_bytes(path)?);
        let mut beside = |extension: &str| {
            let spellings = [extension.to_owned(), extension.to_uppercase()];
            let found =
                spellings.iter().map(|end| path.with_extension(end)).find(|path| path.is_file());
            files.extend(found.clone());
            found.map(|path| file::read_bytes(&path)).transpose()
        };
        let mut file =
            File { name: &name, extension, part, beside: &mut beside, is_unzipped: false };
        if packed::is_gzip(&bytes) {
            bytes = packed::gunzip(&name, &bytes)?;
            file.extension = self::extension(Path::new(path.file_stem().unwrap_or_default()));
        }
        // Some crates trust a file's own offsets, and panic where it is damaged.
        let contents = panics::caught(|| self.read(file, bytes, notes));
        Ok((contents.ok_or_else(|| damaged(&name))??, files))
    }

    fn read(&self, file: File, bytes: Vec<u8>, notes: &mut Vec<Note>) -> Result<Contents, Error> {
        let File { name, part, .. } = file;
        let grid = match signature::of(&bytes) {
            Signature::Zip => return self.read_zip(&file, &bytes, notes),
            Signature::Xls => workbook::read_xls(name, &bytes, (part, self.hidden_rows), notes),
            Signature::Kml => {
                kml::read(name, &text::decoded(name, bytes, self.code_page, notes)?, part)
            }
            #[cfg(feature = "gis")]
            Signature::GeoPackage => {
                let log = (file.beside)(&format!("{}-wal", file.extension))?;
                super::geopackage::read(name, bytes, log, part)
            }
            #[cfg(not(feature = "gis"))]
            Signature::GeoPackage | Signature::Shapefile => Err(not_built(name, "gis")),
            #[cfg(not(feature = "parquet"))]
            Signature::Parquet => Err(not_built(name, "parquet")),
            Signature::Other(what, remedy) => Err(not_read(name, what, remedy)),
            _ if part.is_some() => Err(Error::at(name, "this file has no sheets or layers")),
            #[cfg(feature = "parquet")]
            Signature::Parquet => super::parquet::read(name, bytes),
            #[cfg(feature = "gis")]
            Signature::Shapefile if file.extension == "shx" => {
                Err(Error::at(name, "this is a shapefile's index; give its .shp"))
            }
            #[cfg(feature = "gis")]
            Signature::Shapefile => {
                super::shapefile::read(name, &bytes, file.beside, self.code_page, notes)
            }
            Signature::Tiff => raster::read(name, || Ok(Cursor::new(&bytes)), "", self, notes),
            Signature::Unmarked if file.extension == "dbf" => {
                dbase::read(name, &bytes, (file.beside)("cpg")?, self.code_page, notes)
            }
            Signature::Unmarked => return self.read_text(&file, bytes, notes),
        };
        grid.map(Contents::from)
    }

    fn read_text(
        &self,
        file: &File,
        bytes: Vec<u8>,
        notes: &mut Vec<Note>,
    ) -> Result<Contents, Error> {
        let text = text::decoded(file.name, bytes, self.code_page, notes)?;
        let is_json = match file.extension.as_str() {
            "csv" | "tsv" => false,
            "json" | "geojson" => true,
            _ => text.trim_start().starts_with(['{', '[']),
        };
        match is_json {
            true => Ok(Contents::Json { name: file.name.into(), text }),
            false => delimited::read(file.name, &text).map(Contents::from),
        }
    }

    fn read_zip(
        &self,
        file: &File,
        bytes: &[u8],
        notes: &mut Vec<Note>,
    ) -> Result<Contents, Error> {
        let (name, mut zip) = (file.name, Zip::open(file.name, bytes)?);
        let (parts, wanted) = (zip.parts(), (file.part, self.hidden_rows));
        let has = |end: &str| parts.iter().any(|part| part.to_lowercase().ends_with(end));
        let grid = match () {
            () if has("workbook.bin") => Err(not_read(name, "an .xlsb workbook", SAVE_SHEET)),
            () if has("document.iwa") => Err(not_read(name, "a Numbers document", SAVE_SHEET)),
            () if has("word/document.xml") => {
                Err(not_read(name, "a Word document", "save its table as CSV"))
            }
            () if has(".rels") => workbook::read_xlsx(name, bytes, wanted, notes),
            () if has("content.xml") => workbook::read_ods(name, bytes, wanted, notes),
            () if has(".gdbtable") => Err(not_read(name, "a file geodatabase", CONVERT)),
            () if file.is_unzipped => Err(not_read(name, "a zip within a zip", "unpack it first")),
            () => return self.read_member(file, &mut zip, &parts, notes),
        };
        grid.map(Contents::from)
    }

    fn read_member(
        &self,
        file: &File,
        zip: &mut Zip,
        parts: &[String],
        notes: &mut Vec<Note>,
    ) -> Result<Contents, Error> {
        // What follows the # of a KMZ is a folder of its one document.
        let (member, part) = match member(file.name, parts, None) {
            Ok((only, _)) if extension(Path::new(&only)) == "kml" && file.part != Some(&only) => (
                only.clone(),
                file.part.map(|part| part.strip_prefix(&format!("{only}#")).unwrap_or(part)),
            ),
            _ => member(file.name, parts, file.part)?,
        };
        let (name, bytes) = (format!("{}#{member}", file.name), zip.read(&member)?);
        let mut beside = |extension: &str| {
            sibling(parts, &member, extension).map(|part| zip.read(part)).transpose()
        };
        let extension = extension(Path::new(&member));
        self.read(
            File { name: &name, extension, part, beside: &mut beside, is_unzipped: true },
            bytes,
            notes,
        )
    }
}

/// A file on disk or in a zip.
struct File<'a> {
    name: &'a str,
    extension: String,
    /// The sheet or layer that is asked for.
    part: Option<&'a str>,
    beside: Beside<'a>,
    is_unzipped: bool,
}

/// The cells of a table of sites, clients or the like, for which JSON can only be GeoJSON.
pub(crate) fn into_grid(contents: Contents) -> Result<Grid, Error> {
    let grid = match contents {
        Contents::Grid(grid) => *grid,
        Contents::Json { name, text } => geojson::read(&name, &text)?,
        Contents::Matrix(matrix) => {
            return Err(Error::at(matrix.name, "a bare matrix can only be costs or prizes"));
        }
    };
    if grid.len() == 0 { Err(grid.error("the table is empty")) } else { Ok(grid) }
}

pub(super) fn damaged(name: &str) -> Error {
    Error::at(name, "the file is damaged; save it again")
}

/// A raster on disk is streamed. A pipe cannot be looked into, and is read whole.
fn is_raster(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && signature::of(&start) == Signature::Tiff
}

fn not_read(name: &str, what: &str, remedy: &str) -> Error {
    Error::at(name, format_args!("this is {what}, which is not read as a table; {remedy}"))
}

#[cfg(not(all(feature = "gis", feature = "parquet")))]
fn not_built(name: &str, feature: &str) -> Error {
    Error::at(name, format_args!("this format needs a build with fl-io's feature {feature}"))
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A file's own name may hold a `#`, and so may a sheet's.
fn split_part(path: &Path) -> (&Path, Option<&str>) {
    let whole = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
    let mut splits =
        whole.match_indices('#').map(|(at, _)| (Path::new(&whole[..at]), Some(&whole[at + 1..])));
    splits.find(|(file, _)| file.is_file()).unwrap_or((path, None))
}

/// The part of a zip that differs from `part` in its extension alone.
fn sibling<'a>(parts: &'a [String], part: &str, extension: &str) -> Option<&'a String> {
    let wanted = format!("{}.{extension}", part.rsplit_once('.')?.0);
    parts.iter().find(|part| part.eq_ignore_ascii_case(&wanted))
}

/// The table of a zip that is `wanted`, by its path or its bare name, and the sheet or layer in it.
fn member<'a>(
    name: &str,
    parts: &[String],
    wanted: Option<&'a str>,
) -> Result<(String, Option<&'a str>), Error> {
    let is_table = |part: &&String| match extension(Path::new(part)).as_str() {
        "dbf" => sibling(parts, part, "shp").is_none(),
        // Most likely a licence or a read-me.
        "txt" => wanted.is_some() || parts.len() == 1,
        other => TABLES.contains(&other),
    };
    let tables: Vec<String> = parts.iter().take(10_000).filter(is_table).cloned().collect();
    let (wanted, inner) = match wanted.and_then(|wanted| wanted.split_once('#')) {
        Some((outer, inner)) => (Some(outer), Some(inner)),
        None => (wanted, None),
    };
    let is_called = |table: &&String| {
        let names = [Path::new(table).file_name(), Path::new(table).file_stem()];
        names.iter().flatten().any(|name| name.to_str() == wanted)
    };
    match tables.iter().filter(is_called).collect::<Vec<_>>()[..] {
        [only] => Ok((only.clone(), inner)),
        _ => Ok((choice::choose(name, "table", &tables, wanted)?.clone(), inner)),
    }
}
