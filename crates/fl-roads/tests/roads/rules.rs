//! One-way streets, barriers, ferries, islands, private roads and ways cut at the edge.

use fl_roads::Travel::{Bike, Car, Foot, Truck};
use fl_roads::{Measure, Query};

use crate::support::{Sketch, Spot, at, metres, seconds, trips};

const A: Spot = (0, 0);
const MIDDLE: Spot = (500, 0);
const B: Spot = (1000, 0);

/// A kilometre from A to B with these tags, and a way round of three.
fn shortcut(tags: &str) -> Sketch {
    Sketch::default().way(tags, &[A, MIDDLE, B]).street(&[A, (0, 1000), (1000, 1000), B])
}

#[test]
fn one_way_streets_bind_vehicles_but_not_walkers() {
    for (tags, there, back) in [
        ("highway=residential, oneway=yes", 1000, 3000),
        ("highway=residential, oneway=1", 1000, 3000),
        ("highway=residential, oneway=-1", 3000, 1000),
        ("highway=residential, oneway=reversible", 3000, 3000),
        ("highway=residential, junction=roundabout", 1000, 3000),
        ("highway=residential, motor_vehicle:backward=no", 1000, 3000),
        ("highway=residential, motor_vehicle:backward=destination", 1000, 3000),
        ("highway=residential, oneway:motorcar=yes", 1000, 3000),
        ("highway=residential, oneway:vehicle=-1", 3000, 1000),
        ("highway=residential, oneway=yes, oneway:motorcar=no", 1000, 1000),
        ("highway=residential, oneway:hgv=yes", 1000, 1000),
        ("highway=residential, maxheight:forward=1.5", 3000, 1000),
        ("highway=motorway", 1000, 3000),
        ("highway=motorway, oneway=no", 1000, 1000),
    ] {
        let roads = shortcut(tags).by(Car);
        assert_eq!(
            (metres(&roads, A, B), metres(&roads, B, A)),
            (Some(there), Some(back)),
            "{tags}"
        );
    }
    let one_way = shortcut("highway=residential, oneway=yes");
    assert_eq!(metres(&one_way.by(Foot), B, A), Some(1000));
    assert_eq!(metres(&one_way.by(Bike), B, A), Some(3000));
    assert_eq!(seconds(&one_way.by(Bike), (100, 0), A), Some(90), "pushed at 4 km/h");
    assert_eq!(metres(&one_way.by(Car), (600, 0), (400, 0)), Some(3800));
    for tag in ["oneway:bicycle=no", "cycleway=opposite_lane", "cycleway:left:oneway=-1"] {
        let contraflow = shortcut(&format!("highway=residential, oneway=yes, {tag}"));
        assert_eq!(seconds(&contraflow.by(Bike), B, A), Some(240), "{tag}");
    }
    let escalator = shortcut("highway=steps, conveying=forward").by(Foot);
    assert_eq!((metres(&escalator, A, B), metres(&escalator, B, A)), (Some(1000), Some(3000)));
}

#[test]
fn trips_toward_sites_go_the_other_way() {
    let roads = shortcut("highway=residential, oneway=yes").by(Car);
    let km = |query| trips(&roads, &[A], &[B], query).distances().get(0, 0).unwrap().round();
    assert_eq!(km(Query::new(Measure::Km)), 1.0);
    assert_eq!(km(Query::new(Measure::Km).toward_sites(true)), 3.0);
}

#[test]
fn barriers_stop_those_that_they_are_meant_for() {
    for (tags, by_car, by_truck, on_foot) in [
        ("barrier=bollard", 3000, 3000, 1000),
        ("barrier=bollard, access=yes", 3000, 3000, 1000),
        ("barrier=bollard, motor_vehicle=yes", 1000, 1000, 1000),
        ("barrier=toll_booth", 1000, 1000, 1000),
        ("barrier=border_control", 1000, 1000, 1000),
        ("barrier=cattle_grid", 1000, 1000, 1000),
        ("barrier=gate", 1000, 1000, 1000),
        ("barrier=gate, access=no", 3000, 3000, 3000),
        ("barrier=gate, access=private, foot=yes", 3000, 3000, 1000),
        ("barrier=height_restrictor, maxheight=2.2", 1000, 3000, 1000),
        ("barrier=wall", 3000, 3000, 3000),
        ("barrier=yes", 3000, 3000, 3000),
        ("barrier=fence, sensory=audible", 1000, 1000, 1000),
        ("barrier=gate, locked=yes", 3000, 3000, 3000),
        ("barrier=gate, locked=yes, foot=yes", 3000, 3000, 1000),
        ("barrier=kerb", 3000, 3000, 1000),
        ("barrier=kerb, kerb=lowered", 1000, 1000, 1000),
        ("motor_vehicle=no", 3000, 3000, 1000),
        ("highway=crossing, access=no", 1000, 1000, 1000),
        ("maxheight:physical=3", 1000, 3000, 1000),
    ] {
        let sketch = shortcut("highway=residential").node(MIDDLE, tags);
        let found = [Car, Truck, Foot].map(|travel| metres(&sketch.by(travel), A, B));
        assert_eq!(found, [by_car, by_truck, on_foot].map(Some), "{tags}");
    }
    let blocked = shortcut("highway=residential").node(MIDDLE, "barrier=bollard").by(Car);
    assert_eq!(metres(&blocked, (400, 0), (600, 0)), Some(3800), "each side is still served");
}

#[test]
fn private_roads_start_and_end_trips_but_carry_no_through_traffic() {
    for access in [
        "access=private",
        "motor_vehicle=destination",
        "access=no, motorcar=delivery",
        "motor_vehicle=no, motor_vehicle:conditional=yes @ (delivery; customers)",
        "maxweight=1.5, maxweight:conditional=none @ destination",
        "hov=designated",
        "construction=residential",
    ] {
        let roads = shortcut(&format!("highway=residential, {access}")).by(Car);
        assert_eq!(metres(&roads, A, B), Some(3000), "{access}");
        assert_eq!(metres(&roads, A, (900, 0)), Some(900), "{access}");
        assert_eq!(metres(&roads, (100, 0), B), Some(900), "{access}");
    }
    let estate = shortcut("highway=service, access=private").street(&[MIDDLE, (500, -300)]).by(Car);
    assert_eq!(metres(&estate, A, (500, -300)), Some(800), "a public street behind it");
    assert_eq!(metres(&estate, (500, -300), B), Some(800));
    assert_eq!(metres(&estate, A, B), Some(3000));
}

#[test]
fn a_private_road_is_passed_through_only_where_there_is_no_other_way() {
    let (gate, city) = ((0, 1500), (0, 9000));
    let town = shortcut("highway=primary, access=private")
        .way("highway=service, access=destination", &[(0, 1000), gate])
        .street(&[gate, city]);
    let roads = town.by(Car);
    assert_eq!(metres(&roads, A, B), Some(3000));
    assert_eq!([metres(&roads, city, B), metres(&roads, B, city)], [Some(10_000); 2]);
    // A second gate makes a short cut through the city, which is not for the town's own trips.
    let twice = town.way("highway=motorway, oneway=no, access=private", &[gate, (1500, 1500), B]);
    let near = Query::new(Measure::Km).within(2.5);
    assert_eq!(metres(&twice.by(Car), A, B), Some(3000));
    assert_eq!(trips(&twice.by(Car), &[A], &[B], near).pair_count(), 0);
}

#[test]
fn a_signal_delays_the_direction_that_it_faces() {
    let signal = "highway=traffic_signals, traffic_signals:direction=backward";
    let roads = Sketch::default().street(&[A, MIDDLE, B]).node(MIDDLE, signal).by(Car);
    assert_eq!((seconds(&roads, A, B), seconds(&roads, B, A)), (Some(144), Some(146)));
}

#[test]
fn an_island_is_reached_by_ferry_or_not_at_all() {
    let (pier, village) = ((1600, 0), (1900, 0));
    let coast = Sketch::default().street(&[(-2000, 0), A, B]).street(&[pier, village]);
    let roads = coast.by(Car);
    assert_eq!(metres(&roads, A, village), None);
    assert_eq!(metres(&roads, pier, village), Some(300));
    assert_eq!(roads.cut_off(&roads.snap(&[A, village, B].map(at), 1.0)), [1]);

    let ferry = |tags: &str| coast.clone().way(tags, &[B, (1300, 0), pier]);
    for duration in ["00:20", "0:20:00", "20", "PT20M"] {
        let roads = ferry(&format!("route=ferry, duration={duration}")).by(Car);
        assert_eq!(seconds(&roads, B, pier), Some(1200), "{duration}");
    }
    assert_eq!(seconds(&ferry("route=ferry").by(Car), pier, B), Some(432));
    for (tags, by_car) in [
        ("foot=yes", None),
        ("ferry=footway", None),
        ("ferry=footway, motor_vehicle=yes", Some(600)),
        ("ferry=primary, foot=yes, bicycle=yes", Some(600)),
    ] {
        let boat = ferry(&format!("route=ferry, {tags}"));
        let found = [Car, Foot].map(|travel| metres(&boat.by(travel), B, pier));
        assert_eq!(found, [by_car, Some(600)], "{tags}");
    }
}

#[test]
fn a_one_way_pocket_can_be_left_but_not_entered() {
    let pocket = (0, -900);
    let sketch = shortcut("highway=residential").street(&[pocket, (0, -400)]);
    let roads = sketch.way("highway=residential, oneway=yes", &[(0, -400), A]).by(Car);
    assert_eq!((metres(&roads, pocket, B), metres(&roads, B, pocket)), (Some(1900), None));
    assert_eq!(roads.cut_off(&roads.snap(&[pocket, A, B, (0, -200)].map(at), 1.0)), [0, 3]);
}

#[test]
fn a_way_cut_at_the_edge_is_not_joined_across_the_gap() {
    let cut = Sketch::default().street(&[A, (300, 0), MIDDLE, (700, 0), B]).without_node(MIDDLE);
    let roads = cut.by(Car);
    assert_eq!(metres(&roads, A, B), None);
    assert_eq!(metres(&roads, A, (300, 0)), Some(300));
    assert_eq!(metres(&roads, (700, 0), B), Some(300));
}

#[test]
fn a_limit_on_length_does_not_offer_a_slower_route() {
    // The motorway is quicker but longer, so the pair is 3 km apart, and no pair within 2 km.
    let slow = Sketch::default().way("highway=living_street", &[A, B, (1100, 0)]);
    let roads = slow.way("highway=motorway", &[A, (0, 1000), (1000, 1000), B]).by(Car);
    let within = |km| trips(&roads, &[A], &[(900, 0), (50, 0)], Query::new(Measure::Km).within(km));
    assert_eq!(within(2.0).iter().map(|pair| pair.1).collect::<Vec<_>>(), [1]);
    assert_eq!(within(3.2).pair_count(), 2);
}
