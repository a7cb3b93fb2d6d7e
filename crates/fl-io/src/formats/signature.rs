//! Tells a file's format by its first bytes.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signature {
    Zip,
    Xls,
    Shapefile,
    GeoPackage,
    Parquet,
    Tiff,
    Kml,
    /// A format that is not read: what it is, and what to do.
    Other(&'static str, &'static str),
    /// None of these, so perhaps text.
    Unmarked,
}

const UNPACK: &str = "unpack it first, or pack it with gzip or zip";
const SAVE: &str = "save its table as CSV or Parquet";
pub(super) const CONVERT: &str = "convert it to GeoPackage or GeoJSON, with QGIS or ogr2ogr";
pub(super) const SAVE_SHEET: &str = "save it as .xlsx or CSV";

/// The offset of each mark, the mark, and the format that it shows.
const MARKS: [(usize, &[u8], Signature); 29] = [
    (0, b"PK\x03\x04", Signature::Zip),
    (0, b"PK\x05\x06", Signature::Zip),
    (0, b"\xd0\xcf\x11\xe0", Signature::Xls),
    (0, b"\0\0\x27\x0a", Signature::Shapefile),
    (0, b"SQLite format 3\0", Signature::GeoPackage),
    (0, b"PAR1\x15", Signature::Parquet),
    (0, b"7z\xbc\xaf", Signature::Other("a 7-Zip archive", UNPACK)),
    (0, b"Rar!\x1a", Signature::Other("a RAR archive", UNPACK)),
    (4, b"1AY&SY", Signature::Other("packed with bzip2", UNPACK)),
    (0, b"\xfd7zXZ", Signature::Other("packed with xz", UNPACK)),
    (0, b"\x28\xb5\x2f\xfd", Signature::Other("packed with Zstandard", UNPACK)),
    (257, b"ustar\0", Signature::Other("a tar archive", UNPACK)),
    (257, b"ustar  \0", Signature::Other("a tar archive", UNPACK)),
    (0, b"ARROW1\0", Signature::Other("an Arrow or Feather file", SAVE)),
    (0, b"\x93NUMPY", Signature::Other("a NumPy array", "save it as CSV, with numpy.savetxt")),
    (0, b"\x89HDF", Signature::Other("an HDF5 or OMX file", SAVE)),
    (0, b"MATLAB 5", Signature::Other("a MATLAB file", SAVE)),
    (0, b"X\n\0\0\0", Signature::Other("an R data file", SAVE)),
    (0, b"RDX3\n", Signature::Other("an R data file", SAVE)),
    (0, b"<stata_dta>", Signature::Other("a Stata file", SAVE)),
    (0, b"$FL2", Signature::Other("an SPSS file", SAVE)),
    (0, b"\0\x01\0\0Standard ", Signature::Other("an Access database", SAVE)),
    (0, b"%PDF-", Signature::Other("a PDF document", SAVE)),
    (0, b"fgb\x03", Signature::Other("a FlatGeobuf layer", CONVERT)),
    (0, b"II*\0", Signature::Tiff),
    (0, b"MM\0*", Signature::Tiff),
    (0, b"II+\0", Signature::Tiff),
    (0, b"MM\0+", Signature::Tiff),
    (4, b"\n\tOSMHeader", Signature::Other("an OpenStreetMap extract", "it belongs after --roads")),
];

pub(super) fn of(bytes: &[u8]) -> Signature {
    let has = |offset: usize, mark| bytes.get(offset..).is_some_and(|rest| rest.starts_with(mark));
    let marked = MARKS.iter().find(|&&(offset, mark, _)| has(offset, mark));
    marked
        .map(|&(.., signature)| signature)
        .or_else(|| markup(bytes))
        .unwrap_or(Signature::Unmarked)
}

fn markup(bytes: &[u8]) -> Option<Signature> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(2000)]).to_ascii_lowercase();
    let start = start.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']);
    if start.starts_with("version https://git-lfs") {
        return Some(Signature::Other("a Git LFS pointer, and not the data", "run git lfs pull"));
    }
    if start.starts_with('<') && start.contains("<kml") {
        return Some(Signature::Kml);
    }
    let kinds = [
        ("<gpx", "GPX", CONVERT),
        ("opengis.net/gml", "GML", CONVERT),
        ("<osm", "OpenStreetMap XML", CONVERT),
        ("office:spreadsheet", "a workbook in XML", SAVE_SHEET),
        ("<html", "a web page", "download the file itself, or save the page's table as CSV"),
        ("<?xml", "XML", SAVE),
    ];
    let found = kinds.iter().find(|(mark, ..)| start.starts_with('<') && start.contains(mark))?;
    Some(Signature::Other(found.1, found.2))
}
