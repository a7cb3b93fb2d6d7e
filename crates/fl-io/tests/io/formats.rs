//! Files written by GDAL, Arrow, pandas and XlsxWriter: see `fixtures/write_formats.py`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use fl_core::{Metric, Point, Problem};
use fl_io::Tables;
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

use crate::support::{Files, client_ids, clients, demands, warnings, zipped};

const PLACES: [(f64, f64); 3] = [(52.25, 21.0), (51.75, 19.5), (50.0625, 19.9375)];

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/formats").join(name)
}

/// A fixture's bytes, unpacked if it is kept as gzip.
pub(crate) fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap_or_else(|_| {
        let (packed, mut bytes) =
            (std::fs::read(fixture(&format!("{name}.gz"))).unwrap(), Vec::new());
        GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
        bytes
    })
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn at(path: impl AsRef<Path>) -> Files {
    Files::new().with(|_| Tables::default().with_clients(path))
}

#[track_caller]
fn assert_towns(files: &Files, name: &str) -> Problem {
    let input = files.read().expect(name);
    assert!(
        warnings(&input).lines().all(|line| line.contains("no coordinate system")),
        "{}",
        warnings(&input)
    );
    let problem = input.into_problem();
    assert_eq!(client_ids(&problem), ["08302", "Łódź", "Kraków"], "{name}");
    assert_eq!(demands(&problem), [1200.5, 30.0, 7.0], "{name}");
    let locations = problem.locations().unwrap();
    assert!(locations.is_geographic, "{name}");
    for (&found, (lat, lon)) in locations.clients.iter().zip(PLACES) {
        assert!(
            Metric::GreatCircle.distance(found, Point::from_lat_lon(lat, lon)) < 1e-3,
            "{name}: {found:?}"
        );
    }
    problem
}

#[test]
fn sheets_and_text_hold_the_same_towns() {
    for name in ["towns.csv.gz", "towns.xlsx", "towns.xls", "towns.ods", "wkt.csv", "postgis.csv"] {
        assert_towns(&at(fixture(name)), name);
    }
    assert_towns(
        &clients(zipped(&[("data/towns.csv", &bytes("towns.csv")), ("readme.txt", b"Hello")])),
        "a zip",
    );
}

#[cfg(feature = "gis")]
#[test]
fn layers_hold_the_same_towns() {
    for name in ["areas.shp", "lines.zip", "study.gpkg.gz#towns", "study.gpkg.gz#areas"] {
        let is_projected = assert_towns(&at(fixture(name)), name).distance_unit()
            == Some(fl_core::DistanceUnit::Metres(1.0));
        assert_eq!(is_projected, !name.ends_with("towns"), "{name}");
    }
    assert_eq!(at(fixture("areas.shp")).read().unwrap().files().len(), 5);
    at(fixture("study.gpkg.gz")).refuses(&["\"towns\", \"areas\"", "study.gpkg.gz#towns"]);
    at(fixture("study.gpkg.gz#roads")).refuses(&["no layer \"roads\""]);
    at(fixture("areas.shx")).refuses(&["give its .shp"]);
}

#[cfg(feature = "gis")]
#[test]
fn a_shapefile_says_what_it_lacks() {
    let without = |lost: &str| {
        let parts = ["shp", "shx", "dbf", "prj", "cpg"].into_iter().filter(|&end| end != lost);
        let parts: Vec<_> =
            parts.map(|end| (format!("a.{end}"), bytes(&format!("areas.{end}")))).collect();
        clients(zipped(&Vec::from_iter(parts.iter().map(|(name, bytes)| (&**name, &**bytes)))))
    };
    assert_towns(&without("shx"), "no index");
    without("dbf").refuses(&["its .dbf"]);
    let notes = without("cpg").read().unwrap().notes().to_vec();
    assert!(notes.iter().any(|note| note.to_string().contains("--encoding")));
    assert_towns(
        &without("cpg").with(|tables| tables.with_encoding("cp1250")),
        "a named code page",
    );
    assert!(!without("prj").problem().locations().unwrap().is_geographic);
    assert_towns(
        &without("prj").with(|tables| tables.with_client_crs("EPSG:2180")),
        "a named system",
    );
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_holds_the_same_towns() {
    for name in ["none", "snappy", "gzip", "lz4", "areas", "geoarrow"] {
        assert_towns(&at(fixture(&format!("{name}.parquet"))), name);
    }
    let typed = assert_towns(&at(fixture("typed.parquet")), "typed");
    assert_eq!(
        Vec::from_iter(typed.clients().iter().map(|client| client.penalty())),
        [None, Some(5.0), None]
    );
}

#[cfg(feature = "parquet")]
#[test]
fn parquet_holds_costs_long_or_wide() {
    let [long, wide] = ["durations.parquet", "wide.parquet"]
        .map(|name| Files::new().costs(bytes(name)).down().problem());
    for problem in [&long, &wide] {
        assert_eq!(crate::support::costs(problem), [90.0, 2.5, f64::INFINITY, 4.0]);
        assert_eq!((&*problem.site_id(1), &*problem.client_id(1)), ("2", "q"));
    }
    assert_eq!(long.distance_unit(), Some(fl_core::DistanceUnit::MINUTE));
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let cases: [(&[u8], &str); 6] = [
        (b"<?xml version=\"1.0\"?><gpx></gpx>", "GPX, which is not read as a table; convert it"),
        (b"ARROW1\0\0", "Feather"),
        (b"7z\xbc\xaf\x27\x1c", "unpack it"),
        (b"<!DOCTYPE html><html>", "a web page"),
        (&zipped(&[("doc.kml", b"<kml/>")]), "no placemark"),
        (&zipped(&[("a.csv", b"x,y"), ("b.csv", b"x,y")]), "clients#a.csv"),
    ];
    for (bytes, message) in cases {
        clients(bytes).refuses(&[message]);
    }
}

#[test]
fn the_limits_hold_unpacked() {
    let spaces = vec![b' '; 17 << 20];
    for packed in
        [gzip(&spaces), zipped(&[("towns.csv", &spaces)]), zipped(&[("content.xml", &spaces)])]
    {
        clients(packed).refuses(&["unpacks past the limit of 16 MiB"]);
    }
    let whole = gzip(&bytes("towns.csv"));
    clients(&whole[..whole.len() - 9]).refuses(&["damaged or cut off"]);
    clients(format!("wkt\n{}", "GEOMETRYCOLLECTION(".repeat(5000)))
        .refuses(&["line 2", "limit of 64 levels"]);
}

/// A few hundred bytes of an .ods can say that a cell is repeated billions of times.
#[test]
fn an_ods_cannot_repeat_itself_past_the_limits() {
    let cell = r#"<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>"#;
    let rows = format!(
        r#"<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>"#
    );
    let content = format!(
        r#"<office:document-content><table:table table:name="A">{rows}</table:table></office:document-content>"#
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    let parts = [
        ("mimetype", &kind[..]),
        ("META-INF/manifest.xml", b"<manifest/>"),
        ("content.xml", content.as_bytes()),
    ];
    clients(zipped(&parts)).refuses(&["clients"]);
}
