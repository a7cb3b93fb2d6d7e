//! The definition of a coordinate system, from any of the ways in which files spell one.

use proj_core::CrsDef;
use serde_json::Value;

/// Real definitions are a tenth as long. The bound keeps their parsers' recursion shallow.
const LONGEST: usize = 40_000;
const MOST_BRACKETS: usize = 400;

/// The codes that the EPSG gives to systems.
const CODES: std::ops::Range<u32> = 2000..32_768;

/// Systems that the registry has, but converts to other places than PROJ does.
const MISPLACED: [u32; 3] = [4087, 8044, 8045];

/// The names that Esri, GDAL and the EPSG have for projections, and those that the parser knows.
const SYNONYMS: [(&str, &str); 12] = [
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
    ("Lambert Conic Conformal (2SP)", "Lambert_Conformal_Conic_2SP"),
];

/// `text` is a code, WKT, PROJJSON or a PROJ string. A code that it carries goes before its
/// parameters, and its name is the last resort.
pub(super) fn parse(text: &str) -> Option<CrsDef> {
    if text.len() > LONGEST || text.matches(['[', '(', '{']).count() > MOST_BRACKETS {
        return None;
    }
    let found = code(text).and_then(proj_core::lookup_epsg).or_else(|| by_parameters(text));
    let system = found.or_else(|| by_name(&name(text)?))?.horizontal_crs()?;
    (!MISPLACED.contains(&system.epsg())).then_some(system)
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
    // The parser takes any Krovak for the one whose axes point east and north.
    if text.contains("\"Krovak\"") && text.contains("\"X_Scale\",1") {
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
    let wanted = letters(name);
    CODES.filter_map(proj_core::lookup_epsg).find(|known| letters(known.name()) == wanted)
}
