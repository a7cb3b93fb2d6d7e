//! KML, as Google Earth, My Maps and GDAL write it.

use fl_io::Tables;

use crate::support::{Files, client_ids, clients, demands, zipped};

pub(crate) const TOWNS: &str = r#"<?xml version="1.0"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Study</name>
<Schema name="s"><SimpleField name="demand" type="double"/></Schema>
<Folder><name>Towns</name>
<Placemark><name>Ash &amp; Elm</name><description><![CDATA[<b>old</b>]]></description>
  <ExtendedData><Data name="demand"><displayName>People</displayName><value><![CDATA[4]]></value></Data></ExtendedData>
  <Point><coordinates> -1.5, 51,0 </coordinates></Point></Placemark>
<Placemark><name>Birch</name>
  <ExtendedData><SchemaData><SimpleData name="demand">1.250</SimpleData></SchemaData></ExtendedData>
  <Polygon><outerBoundaryIs><LinearRing><coordinates>0,0 0.5,0 0.5,0.5 0,0.5 0,0</coordinates></LinearRing></outerBoundaryIs>
  <innerBoundaryIs><LinearRing><coordinates>0,0 0.25,0 0.25,0.5 0,0.5 0,0</coordinates></LinearRing></innerBoundaryIs></Polygon>
</Placemark></Folder></Document></kml>"#;

#[test]
fn placemarks_are_rows() {
    for file in [TOWNS.into(), zipped(&[("doc.kml", TOWNS.as_bytes()), ("files/pin.png", b"")])] {
        let problem = clients(file).problem();
        assert_eq!(client_ids(&problem), ["Ash & Elm", "Birch"]);
        assert_eq!(demands(&problem), [4.0, 1.25]);
        let places = problem.locations().unwrap().clients;
        assert_eq!((places[0].x, places[0].y), (-1.5, 51.0));
        assert!((places[1].x - 0.375).abs() < 1e-4 && (places[1].y - 0.25).abs() < 1e-4);
    }
}

#[test]
fn one_of_several_folders_must_be_named() {
    let text = TOWNS.replace(
        "<Placemark><name>Birch",
        "</Folder><Folder><name>Farms</name><Placemark><name>Birch",
    );
    for file in [text.clone().into(), zipped(&[("doc.kml", text.as_bytes())])] {
        clients(&file).refuses(&["\"Farms\", \"Towns\"", "#Farms", "#*"]);
        let ids = |folder| {
            let files = Files::new();
            let path = format!("{}#{folder}", files.put("map", &file).display());
            client_ids(&files.with(|_| Tables::default().with_clients(path)).problem())
        };
        assert_eq!((ids("Farms"), ids("*").len()), (vec!["Birch".to_owned()], 2));
    }
}

#[test]
fn a_damaged_file_is_refused() {
    clients(&TOWNS[..TOWNS.len() - 30]).refuses(&["line 12"]);
    clients(TOWNS.replace("-1.5, 51,0", "51 -1.5"))
        .refuses(&["feature 1", "\"51\" is not a longitude"]);
    clients(format!("<kml>{}", "<Folder>".repeat(100_000))).refuses(&["limit of 64 levels"]);
}
