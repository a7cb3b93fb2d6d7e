use crate::support::{client_ids, clients, demands};

pub(crate) fn layer(geometries: &[(&str, &str)]) -> String {
    let feature = |(at, (kind, coordinates)): (usize, &(&str, &str))| {
        format!(
            r#"{{"type": "Feature", "properties": {{"GEOID": 10.{at}0, "population": 1.25{at}, "tags": [{{}}]}},
                "geometry": {{"type": "{kind}", "coordinates": {coordinates}}}}}"#
        )
    };
    let features: Vec<String> = geometries.iter().enumerate().map(feature).collect();
    format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.join(","))
}

pub(crate) const SHAPES: [(&str, &str); 4] = [
    ("Point", "[-80.5, 35.25, 200]"),
    // A square of area 16 about (2, 2), less one of area 4 about (1, 1) that winds the same way.
    ("Polygon", "[[[0,0],[4,0],[4,4],[0,4],[0,0]], [[0,0],[2,0],[2,2],[0,2],[0,0]]]"),
    ("MultiPolygon", "[[[[0,0],[1,0],[1,1],[0,1],[0,0]]], [[[3,0],[3,1],[6,1],[6,0],[3,0]]]]"),
    (
        "MultiPolygon",
        "[[[[177,0],[180,0],[180,2],[177,2]]], [[[-180,0],[-179,0],[-179,2],[-180,2]]]]",
    ),
];

#[test]
fn shapes_stand_at_their_centroids() {
    let problem = clients(layer(&SHAPES)).problem();
    let locations = problem.locations().unwrap();
    let expected = [(-80.5, 35.25), (7.0 / 3.0, 7.0 / 3.0), (3.5, 0.5), (179.0, 1.0)];
    for (found, (x, y)) in locations.clients.iter().zip(expected) {
        assert!((found.x - x).hypot(found.y - y) < 1e-12, "{found:?}");
    }
    assert!(locations.is_geographic);
    assert_eq!(client_ids(&problem), ["10.00", "10.10", "10.20", "10.30"]);
    assert_eq!(demands(&problem), [1.25, 1.251, 1.252, 1.253]);
}

#[test]
fn projected_coordinates_are_a_plane() {
    let text = layer(&[("Point", "[500000, 0]"), ("Point", "[500003, 4]")]);
    clients(&text).refuses(&["feature 1", "x=#1,y=#2"]);
    let declared = text.replacen(
        '{',
        r#"{"crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32617"}},"#,
        1,
    );
    assert_eq!(clients(declared).problem().distances().get(0, 1), Some(5.0));
}

#[test]
fn faults_name_their_feature_or_line() {
    clients(layer(&[SHAPES[0], ("Arc", "[[0,0],[1,1]]")])).refuses(&["feature 2", "Arc"]);
    clients(layer(&[("Point", "[1]")])).refuses(&["feature 1", "lacks a coordinate"]);
    clients(layer(&[("Point", "[35, -120]")])).refuses(&["longitude first"]);
    clients(layer(&[("Point", "[1, 2")])).refuses(&["line 2"]);
    clients(layer(&[("Point", &"[".repeat(100_000))])).refuses(&["limit of 64 levels"]);
}
