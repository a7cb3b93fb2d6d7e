//! Files that are not whole road files, and stopping.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use fl_core::Stop;
use fl_roads::{Error, ExtractWriter, Measure, Monitor, Network, Profile, Query, Stage, Travel};

use crate::support::{Sketch, at, saved};

fn street() -> Sketch {
    Sketch::default().street(&[(0, 0), (100, 0)])
}

fn read(bytes: &[u8], monitor: &Monitor) -> Result<Network, Error> {
    Network::read(&saved(bytes).1, &Profile::new(Travel::Car), monitor)
}

fn refusal(bytes: &[u8]) -> String {
    read(bytes, &Monitor::default()).unwrap_err().to_string()
}

#[test]
fn a_file_cut_anywhere_is_refused_by_name() {
    let whole = street().bytes();
    for length in 0..whole.len() {
        assert!(refusal(&whole[..length]).contains("roads.osm.pbf: "), "{length} bytes");
    }
    assert!(refusal(&whole[..whole.len() - 1]).contains("cut short"));
    assert!(refusal(&[&whole[..], &[0, 0]].concat()).contains("cut short"));
}

#[test]
fn a_file_cut_between_two_blocks_of_ways_is_refused() {
    let written = |way_count: i64| {
        let mut file = ExtractWriter::new(Vec::new(), None).unwrap();
        (0..=8200).for_each(|node| file.node(node, at((10 * node as i32, 0)), &[]).unwrap());
        let tags = [("highway", "residential")];
        (0..way_count).for_each(|way| file.way(way, &[way, way + 1], &tags).unwrap());
        file.finish().unwrap()
    };
    let (whole, cut) = (written(8200), written(8000));
    assert!(whole.starts_with(&cut) && read(&whole, &Monitor::default()).is_ok());
    assert!(refusal(&cut).contains("200 of its nodes are on none; the file is cut short"));
    assert!(refusal(&written(0)).contains("cut short"));
}

#[test]
fn a_foreign_file_is_told_for_what_it_is() {
    assert!(refusal(b"<?xml version='1.0'?><osm>").contains("osmium cat"));
    assert!(refusal(b"<!doctype html>").contains("web page"));
    assert!(refusal(b"id,lat,lon\n").contains("not an OpenStreetMap PBF file"));
    let paths = Sketch::default().way("highway=footway", &[(0, 0), (9, 9)]);
    assert!(refusal(&paths.bytes()).contains("no roads to travel by car"));
}

#[test]
fn a_damaged_byte_is_no_panic() {
    let whole = street().turn("restriction=no_u_turn", &[1], (0, 0), &[1]).bytes();
    let is_refused = |&position: &usize| {
        let mut bytes = whole.clone();
        bytes[position] ^= 0xa5;
        read(&bytes, &Monitor::default()).is_err()
    };
    assert!((0..whole.len()).filter(is_refused).count() > whole.len() / 2);
}

#[test]
fn a_monitor_hears_of_progress_and_can_stop_the_work() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let monitor = Monitor::default().with_listener(move |step| {
        log.lock().unwrap().extend((step.done == step.total).then_some(step.stage));
    });
    let network = read(&street().bytes(), &monitor).unwrap();
    let (places, query) = (network.snap(&[at((0, 0))], 1.0), Query::new(Measure::Km));
    network.trips(&places, &places, &query, &monitor).unwrap();
    assert_eq!(*heard.lock().unwrap(), [Stage::Ways, Stage::Nodes, Stage::Searches]);

    let due = Monitor::default().with_stop(Stop::after(Duration::ZERO));
    assert_eq!(read(&street().bytes(), &due).unwrap_err(), Error::Stopped);
    assert_eq!(network.trips(&places, &places, &query, &due).unwrap_err(), Error::Stopped);
}
