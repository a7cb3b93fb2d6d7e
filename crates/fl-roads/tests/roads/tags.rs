//! The speed and the access that a way's tags give.

use fl_roads::Profile;
use fl_roads::Travel::{self, Bike, Car, Foot, Truck};

use crate::support::{Sketch, trip};

/// The speed along a way with these tags, to a tenth; `None` if it is not used.
fn kmh_with(profile: &Profile, tags: &str) -> Option<f64> {
    let (start, end) = ((0, 0), (5000, 0));
    // Not every way has frontage.
    let doors = Sketch::default().street(&[(-9, 0), start]).street(&[end, (5009, 0)]);
    let trip = trip(&doors.way(tags, &[start, end]).read(profile).ok()?, start, end)?;
    Some((600.0 * trip.km() / trip.minutes()).round() / 10.0)
}

fn kmh(travel: Travel, tags: &str) -> Option<f64> {
    kmh_with(&Profile::new(travel), tags)
}

#[test]
fn a_posted_limit_replaces_the_speed_of_the_class() {
    for (tag, expected) in [
        ("name=none", 65.0),
        ("maxspeed=100", 80.0),
        ("maxspeed=30 mph", 38.6),
        ("maxspeed=walk", 5.6),
        ("maxspeed=none", 112.0),
        ("maxspeed=DE:rural", 80.0),
        ("maxspeed=FR:zone30", 24.0),
        ("maxspeed=BE-VLG:rural", 56.0),
        ("maxspeed=BE-WAL:rural", 72.0),
        ("maxspeed=BE-BRU:urban", 24.0),
        ("maxspeed=RU:living_street", 16.0),
        ("source:maxspeed=IT:motorway", 104.0),
        ("zone:maxspeed=DE:30", 24.0),
        ("maxspeed=100, maxspeed:advisory=50", 40.0),
        ("maxspeed=100, maxspeed:hgv=60", 80.0),
        ("maxspeed=100, maxspeed:conditional=50 @ (22:00-06:00)", 80.0),
        ("tracktype=grade3", 30.0),
        ("surface=laterite", 15.0),
        ("smoothness=very_horrible", 5.0),
        ("maxspeed=50;70", 40.0),
        ("maxspeed=100, maxspeed:forward=50, maxspeed:backward=30", 40.0),
        ("maxspeed=signals", 65.0),
        ("maxspeed=0", 65.0),
        ("maxspeed=100, surface=gravel", 40.0),
    ] {
        assert_eq!(kmh(Car, &format!("highway=primary, {tag}")), Some(expected), "{tag}");
    }
}

#[test]
fn each_way_of_travel_has_its_own_roads() {
    let no = f64::NAN;
    for (tags, expected) in [
        ("highway=residential", [25.0, 22.5, 15.0, 5.0]),
        ("highway=footway", [no, no, 4.0, 5.0]),
        ("highway=footway, bicycle=yes", [no, no, 15.0, 5.0]),
        ("highway=track", [no, no, 12.0, 5.0]),
        ("highway=trunk, motorroad=yes", [85.0, 76.5, no, no]),
        ("highway=residential, access=no, foot=yes", [no, no, no, 5.0]),
        ("highway=residential, vehicle=no, motorcar=yes", [25.0, 22.5, no, 5.0]),
        ("highway=residential, motor_vehicle=agricultural;forestry", [no, no, 15.0, 5.0]),
        ("highway=residential, hgv=no", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxweight=7,5", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxheight=11'6\"", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxheight=default", [25.0, 22.5, 15.0, 5.0]),
        ("highway=residential, maxweightrating:hgv=7.5", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxweight:hgv=1", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxweight=3.5, maxweight:hgv=none", [25.0, 22.5, 15.0, 5.0]),
        ("highway=residential, maxweight=3.5, maxweight:bus=none", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxweight:forward=7.5", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxweight:backward=7.5", [25.0, 22.5, 15.0, 5.0]),
        ("highway=residential, maxaxleload=5", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxheight=4, maxheight:physical=3.5", [25.0, no, 15.0, 5.0]),
        ("highway=residential, maxwidth:physical=2.2", [25.0, no, 15.0, 5.0]),
        ("highway=residential, width=1.5", [no, no, 15.0, 5.0]),
        ("highway=residential, hgv:conditional=no @ (weight>7.5)", [25.0, no, 15.0, 5.0]),
        (
            "highway=residential, hgv:conditional=no @ (length > 15 AND weight>7.5)",
            [25.0, 22.5, 15.0, 5.0],
        ),
        ("highway=residential, maxspeed=50, maxspeed:hgv=10", [40.0, 7.2, 15.0, 5.0]),
        ("highway=residential, maxspeed=10", [8.0, 7.2, 10.0, 5.0]),
        ("highway=residential, status=impassable", [no; 4]),
        ("highway=trunk, oneway=yes", [85.0, 76.5, no, no]),
        ("highway=trunk, oneway=yes, sidewalk:right=yes", [85.0, 76.5, 15.0, 5.0]),
        ("highway=trunk, oneway=yes, sidewalk=separate", [85.0, 76.5, no, no]),
        ("highway=trunk, oneway=yes, cycleway=track", [85.0, 76.5, 15.0, no]),
        ("highway=track, access=yes", [10.0, 10.0, 12.0, 5.0]),
        ("highway=busway, bicycle=yes", [no, no, 15.0, no]),
        ("highway=primary, bridge=movable", [5.0; 4]),
        ("highway=winter_road", [20.0, 18.0, no, no]),
        ("highway=service, area=yes", [no, no, 15.0, 5.0]),
        ("highway=service, service=emergency_access", [no, no, 15.0, 5.0]),
        ("highway=construction", [no; 4]),
        ("highway=proposed, access=yes", [no; 4]),
        ("waterway=river", [no; 4]),
    ] {
        let expected = expected.map(|kmh| Some(kmh).filter(|kmh| !kmh.is_nan()));
        assert_eq!([Car, Truck, Bike, Foot].map(|travel| kmh(travel, tags)), expected, "{tags}");
    }
}

#[test]
fn given_speeds_replace_open_and_close_classes() {
    let given = [("primary", 50.0), ("track", 20.0), ("service", 0.0)];
    let set = |profile: Profile, (class, kmh)| profile.with_speed(class, kmh).unwrap();
    let profile = given.into_iter().fold(Profile::new(Car), set);
    assert_eq!(kmh_with(&profile, "highway=primary, maxspeed=100"), Some(50.0));
    assert_eq!(kmh_with(&profile, "highway=primary, maxspeed=30"), Some(30.0));
    assert_eq!(kmh_with(&profile, "highway=track"), Some(20.0));
    assert_eq!(kmh_with(&profile, "highway=service"), None);

    let refusal = |class, kmh| Profile::new(Car).with_speed(class, kmh).unwrap_err().to_string();
    assert!(refusal("freeway", 100.0).contains("motorway"));
    assert!(refusal("primary", -5.0).contains("-5 km/h"));
    assert!(refusal("primary", f64::NAN).contains("no speed"));
}
