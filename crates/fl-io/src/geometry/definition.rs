//! The definition of a coordinate system, from any of the ways in which files spell one.

use proj_core::{CrsDef, LinearUnit, ProjectedCrsDef, ProjectionMethod};
use serde_json::Value;

/// Real definitions are a tenth as long. The bound keeps their parsers' recursion shallow.
const LONGEST: usize = 40_000;
const MOST_BRACKETS: usize = 400;

/// The codes that the EPSG gives to systems.
const CODES: std::ops::Range<u32> = 2000..32_768;

/// Systems that the registry has, but converts to other places than PROJ does.
const MISPLACED: [u32; 3] = [4818, 8044, 8045];

/// The names that Esri, GDAL and the EPSG have for projections and their parameters, and those that the parser knows.
const SYNONYMS: [(&str, &str); 15] = [
    // The parser takes these for 0.
    ("Easting at false origin", "False easting"),
    ("Northing at false origin", "False northing"),
    ("Gauss_Kruger", "Transverse_Mercator"),
    ("Albers", "Albers_Equal_Area"),
    ("Albers_Conic_Equal_Area", "Albers_Equal_Area"),
    ("Hotine_Oblique_Mercator_Azimuth_Center", "Hotine_Oblique_Mercator_Variant_B"),
    ("Hotine_Oblique_Mercator_Azimuth_Natural_Origin", "Hotine_Oblique_Mercator_Variant_A"),
    ("Rectified_Skew_Orthomorphic_Natural_Origin", "Hotine_Oblique_Mercator_Variant_A"),
    ("Rectified_Skew_Orthomorphic_Center", "Hotine_Oblique_Mercator_Variant_B"),
    ("XY_Plane_Rotation", "Rectified_Grid_Angle"),
    ("Stereographic_North_Pole", "Polar_Stereographic_Variant_B"),
    ("Stereographic_South_Pole", "Polar_Stereographic_Variant_B"),
    ("Lambert Conic Conformal (1SP)", "Lambert_Conformal_Conic_1SP"),
    ("Lambert Conic Conformal (2SP Michigan)", "Lambert_Conformal_Conic_2SP_Michigan"),
    ("Lambert Conic Conformal (2SP)", "Lambert_Conformal_Conic_2SP"),
];

/// Parts of the names of systems whose WKT leaves something out: a sphere, or a shift.
const UNDERSTATED: [&str; 5] = [
    "NAD27_US_National_Atlas",
    "EASE_Grid_North",
    "EASE_Grid_South",
    "Xrail84",
    "Nuku_Hiva_UTM_Sud",
];

const SOUTH_ORIENTATED: &str = "Transverse_Mercator_South_Orientated";

#[derive(Debug)]
pub(super) struct Definition {
    pub(super) system: CrsDef,
    pub(super) quirk: Option<Quirk>,
}

/// What a `CrsDef` cannot say.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Quirk {
    /// The axes point west and south.
    Mirrored,
    /// The projection is Mollweide's, whatever it says.
    Mollweide,
}

/// `text` is a code, WKT, PROJJSON or a PROJ string. A code that it carries goes before its
/// parameters, and its name is the last resort.
pub(super) fn parse(text: &str) -> Option<Definition> {
    if text.len() > LONGEST || text.matches(['[', '(', '{']).count() > MOST_BRACKETS {
        return None;
    }
    if is_world_mollweide(text) {
        let plane = ProjectedCrsDef::new(
            0,
            proj_core::datum::WGS84,
            ProjectionMethod::WebMercator,
            LinearUnit::metre(),
            "",
        );
        return Some(Definition {
            system: CrsDef::Projected(plane),
            quirk: Some(Quirk::Mollweide),
        });
    }
    let turned = || by_parameters(&text.replace(SOUTH_ORIENTATED, "Transverse_Mercator"));
    let mirrored = || text.contains(SOUTH_ORIENTATED).then(turned).flatten();
    if let Some(system) = code(text).and_then(south_african).or_else(mirrored) {
        return Some(Definition { system, quirk: Some(Quirk::Mirrored) });
    }
    let is_told_by_name = name(text)
        .is_some_and(|name| UNDERSTATED.iter().any(|part| name.replace(' ', "_").contains(part)));
    let found = code(text).and_then(proj_core::lookup_epsg);
    let found = found.or_else(|| by_parameters(text).filter(|_| !is_told_by_name));
    let system = found.or_else(|| by_name(&name(text)?))?.horizontal_crs()?;
    is_sound(&system).then_some(Definition { system, quirk: None })
}

/// Esri's 54009, by its code or as its WKT.
fn is_world_mollweide(text: &str) -> bool {
    let is_as_published = text.contains("54009") || text.to_lowercase().contains("meridian\",0");
    text.rsplit(':').next() == Some("54009")
        || (name(text).as_deref() == Some("World_Mollweide") && is_as_published)
}

/// Programs differ by up to 25 km on whether an equidistant cylinder stands on the ellipsoid.
fn is_sound(system: &CrsDef) -> bool {
    let method = system.as_projected().map(ProjectedCrsDef::method);
    let is_disputed = matches!(method, Some(ProjectionMethod::EquidistantCylindrical { .. }))
        && system.datum().ellipsoid().flattening() > 0.0;
    !is_disputed && !system.is_geocentric() && !MISPLACED.contains(&system.epsg())
}

/// The Lo zones, which the registry lacks, as if their axes pointed east and north.
fn south_african(code: u32) -> Option<CrsDef> {
    let (base, meridian) = match code {
        2046..=2055 => (4148, 15 + 2 * (code - 2046)),
        22275..=22293 if code % 2 == 1 => (4222, code - 22260),
        _ => return None,
    };
    let (lon0, datum) = (meridian.into(), proj_core::lookup_epsg(base)?.datum().clone());
    let method = ProjectionMethod::TransverseMercator {
        lon0,
        lat0: 0.0,
        k0: 1.0,
        false_easting: 0.0,
        false_northing: 0.0,
    };
    let metre = LinearUnit::metre();
    Some(CrsDef::Projected(ProjectedCrsDef::new_with_base_geographic_crs(
        code, base, datum, method, metre, "",
    )))
}

/// The name that WKT or PROJJSON gives the system.
pub(super) fn name(text: &str) -> Option<String> {
    match text.starts_with('{') {
        true => Some(serde_json::from_str::<Value>(text).ok()?["name"].as_str()?.into()),
        false => Some(text.split('"').nth(1)?.into()),
    }
}

/// The EPSG code that the text is, or that it gives for the system as a whole.
fn code(text: &str) -> Option<u32> {
    if text.starts_with('{') {
        let id = serde_json::from_str::<Value>(text).ok()?["id"].take();
        return id["code"].as_u64().filter(|_| id["authority"] == "EPSG")?.try_into().ok();
    }
    if text.contains('[') {
        // The system's own tag is the last thing within the outermost brackets.
        let tag = text.strip_suffix(']')?.trim_end().strip_suffix(']')?.rsplit_once('[')?.1;
        return tag.strip_prefix("\"EPSG\",")?.trim_matches([' ', '"']).parse().ok();
    }
    let last = text.rsplit([':', '/', '#']).next()?;
    let is_code =
        !text.contains(['+', ',']) && (last == text || text.to_ascii_uppercase().contains("EPSG"));
    match last {
        "CRS84" => Some(4326),
        "CRS83" => Some(4269),
        // Web Mercator's names from before it had a code.
        "900913" | "102100" | "102113" => Some(3857),
        _ => last.parse().ok().filter(|_| is_code),
    }
}

fn by_parameters(text: &str) -> Option<CrsDef> {
    // The parser takes any Krovak for the one whose axes point east and north, and any
    // stereographic projection for the double one.
    let is_turned = text.contains("\"Krovak\"") && text.contains("\"X_Scale\",1");
    if is_turned || text.contains("\"Stereographic\"") {
        return None;
    }
    let rename = |text: String, (other, known): &(&str, &str)| {
        text.replace(&format!("\"{other}\""), &format!("\"{known}\""))
    };
    let mut text = SYNONYMS.iter().fold(text.to_owned(), rename);
    if text.contains("Polar_Stereographic_Variant_B") {
        text = rename(text, &("Standard_Parallel_1", "Standard_Parallel"));
    }
    proj_wkt::parse_crs(&text).ok()
}

/// Esri's name for a system is often the EPSG's, with underscores for its spaces and brackets.
fn by_name(name: &str) -> Option<CrsDef> {
    let letters = |name: &str| {
        name.to_lowercase().replace(|letter: char| !letter.is_alphanumeric() && letter != '+', "")
    };
    let wanted = letters(name.trim_start_matches("GCS_"));
    CODES.filter_map(proj_core::lookup_epsg).find(|known| letters(known.name()) == wanted)
}
