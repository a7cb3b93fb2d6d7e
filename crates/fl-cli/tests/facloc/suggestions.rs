//! What messages suggest must exist, and must work. tables.rs does the same for columns.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::desk::{Desk, assert_close, workspace};
use crate::surface::flags;

/// The flags that the source under `folder` speaks of, but for those in comments.
fn spoken_of(folder: &Path, found: &mut BTreeSet<String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            spoken_of(&path, found);
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        let is_spoken =
            |line: &&str| !line.trim_start().starts_with("//") && !line.contains("cargo ");
        let words = source.lines().filter(is_spoken).flat_map(|line| line.split([' ', '"', '(']));
        let names = words.filter_map(|word| word.strip_prefix("--"));
        let names = names.filter(|name| !name.contains('{'));
        let names =
            names.filter_map(|name| name.split(|c: char| !c.is_alphanumeric() && c != '-').next());
        found.extend(names.filter(|name| !name.is_empty()).map(|name| format!("--{name}")));
    }
}

#[test]
fn every_flag_that_a_message_names_exists() {
    let mut named = BTreeSet::new();
    for name in ["fl-cli", "fl-io", "fl-roads", "fl-study"] {
        let folder = workspace().join("crates").join(name).join("src");
        spoken_of(&folder, &mut named);
    }
    let known = flags(&Desk::with(&[]), "");
    let unknown = named.iter().filter(|flag| !known.split_whitespace().any(|known| known == *flag));
    assert_eq!(unknown.collect::<Vec<_>>(), [""; 0]);
    assert!(named.len() > 30);
}

#[test]
fn what_a_message_suggests_for_an_option_works() {
    let desk = Desk::with(&[
        ("globe", "lat,lon 0,20 0,20.05 0,20.15"),
        ("marks", "x;y;demand 0;0;1.250 2;0;1.500"),
    ]);
    fs::write(desk.path("open.txt"), "1 1\ncapacity 5\n2\n3\n").unwrap();
    // The arguments, the flag that a suggestion replaces, the words before it, and the optimum.
    for (arguments, replaced, cue, optimum) in [
        (
            "--clients globe.csv --open 1 --objective coverage",
            "--max-distance 6000",
            "metres, give ",
            2.0,
        ),
        ("--clients marks.csv --open 1", "", "--decimal point or ", 2500.0),
        ("open.txt --format orlib", "", "--capacity or ", 8.0),
    ] {
        let output = desk.command(&format!("solve {arguments} {replaced}")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        let (_, rest) =
            message.split_once(cue).unwrap_or_else(|| panic!("no {cue:?} in {message}"));
        let line = format!("solve {arguments} {}", rest.lines().next().unwrap());
        assert_close(&desk.json(0, &line)["objective"], optimum);
        assert!(!desk.run(0, &line).err.contains(cue), "{line}");
    }
}

#[test]
fn the_distance_limit_that_a_reason_suggests_is_enough() {
    let desk = Desk::with(&[("sites", "lat,lon 10,20"), ("clients", "lat,lon 10.3,20.7 10,20.1")]);
    let line = "solve --sites sites.csv --clients clients.csv --max-distance";
    let answer = desk.json(3, &format!("{line} 1"));
    let (_, rest) = answer["reason"].as_str().unwrap().split_once("a distance limit of ").unwrap();
    let [limit, "km", ..] = Vec::from_iter(rest.split(' '))[..] else { panic!("{rest}") };
    assert!(limit.len() <= 6, "{limit}");
    desk.run(0, &format!("{line} {limit}km"));
}
