//! Where points join the roads.

use fl_core::Point;
use fl_roads::Miss;
use fl_roads::Travel::Car;

use crate::support::{Sketch, at, metres, seconds};

fn high_street() -> Sketch {
    Sketch::default().street(&[(0, 0), (5000, 0), (5000, 5000)])
}

fn moved(sketch: &Sketch, point: Point, max_km: f64) -> Result<f64, Miss> {
    sketch.by(Car).snap(&[point], max_km)[0].moved_km().map(|km| (1e3 * km).round())
}

#[test]
fn a_point_joins_a_segment_and_the_leg_counts() {
    let roads = high_street().by(Car);
    assert_eq!(metres(&roads, (1000, 300), (2000, -200)), Some(1500));
    assert_eq!(seconds(&roads, (1000, 300), (2000, -200)), Some(72 + 144 + 48));
    assert_eq!(metres(&roads, (1000, 300), (1000, 300)), Some(0));
}

#[test]
fn no_point_joins_a_ferry_a_motor_road_a_bridge_or_a_tunnel() {
    for tags in [
        "route=ferry",
        "highway=motorway",
        "highway=primary, tunnel=yes",
        "highway=trunk, motorroad=yes",
        "highway=primary, bridge=viaduct",
    ] {
        let sketch = high_street().way(tags, &[(0, 0), (0, 400), (3000, 400)]);
        assert_eq!(moved(&sketch, at((2000, 400)), 1.0), Ok(400.0), "{tags}");
    }
}

#[test]
fn a_point_with_no_road_is_in_no_trip() {
    assert_eq!(moved(&high_street(), at((1000, 1200)), 1.0), Err(Miss::TooFar));
    assert_eq!(moved(&high_street(), at((1000, 1200)), 1.5), Ok(1200.0));
    assert_eq!(moved(&high_street(), at((-9000, 0)), 1.0), Err(Miss::Outside));
    assert_eq!(moved(&high_street(), Point::new(f64::NAN, 0.0), 1.0), Err(Miss::Outside));
    assert_eq!(metres(&high_street().by(Car), (-9000, 0), (-9000, 0)), None);
}

#[test]
fn outside_the_stated_area_only_a_point_on_a_road_is_placed() {
    let sketch = high_street().bounded([(-100, -100), (3000, 100)]);
    assert_eq!(moved(&sketch, at((4000, 10)), 1.0), Ok(10.0));
    assert_eq!(moved(&sketch, at((2000, 400)), 1.0), Err(Miss::Outside));
    let nonsense = high_street().bounded([(90_000, 0), (91_000, 100)]);
    assert_eq!(moved(&nonsense, at((2000, 400)), 1.0), Ok(400.0));
}

#[test]
fn a_scrap_of_road_is_passed_over_only_for_a_road_close_by() {
    let scrap = |north| high_street().street(&[(1000, north), (1100, north)]);
    assert_eq!(moved(&scrap(30), at((1050, 30)), 1.0), Ok(30.0));
    assert_eq!(moved(&scrap(200), at((1050, 200)), 1.0), Ok(0.0));
}
