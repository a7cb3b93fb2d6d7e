//! The help, and that the manual has every flag and every field of the JSON.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::desk::{Desk, TABLES, workspace};

/// A line for each command and subcommand, with the flags that its help lists.
pub(crate) fn flags(desk: &Desk, command: &str) -> String {
    let help = desk.run(0, &format!("{command} --help")).out;
    let entries =
        help.lines().filter(|line| line.starts_with("      --") || line.starts_with("  -"));
    let names: BTreeSet<_> =
        entries.filter_map(|line| line.split(' ').find(|word| word.starts_with("--"))).collect();
    let own = format!("facloc{command}: {}\n", Vec::from_iter(names).join(" "));
    let below = help
        .lines()
        .skip_while(|line| !["Commands:", "Families:"].contains(line))
        .take_while(|line| !line.is_empty());
    let below = below.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let below = below.filter(|name| !["", "help"].contains(name));
    own + &below.map(|name| flags(desk, &format!("{command} {name}"))).collect::<String>()
}

fn collect_fields(value: &Value, fields: &mut BTreeSet<String>) {
    for (name, value) in value.as_object().into_iter().flatten() {
        fields.insert(name.clone());
        collect_fields(value, fields);
    }
    value.as_array().into_iter().flatten().for_each(|item| collect_fields(item, fields));
}

#[test]
fn help_begins_with_the_common_flags() {
    let help = Desk::with(&[]).run(0, "solve --help").out;
    let places =
        ["Common:", " --sites <", "--open <", "--out <", "Model:", "--encoding <", "--seed <"];
    assert!(places.map(|text| help.find(text).unwrap()).is_sorted(), "{help}");
}

#[test]
fn short_help_fits_on_a_screen() {
    for command in ["solve", "check", "sweep", "explore", "export", "matrix"] {
        let help = Desk::with(&[]).run(0, &format!("{command} -h")).out;
        assert!(help.lines().count() < 24 && help.lines().all(|line| line.len() <= 80), "{help}");
    }
}

#[test]
fn a_command_shows_only_the_flags_that_mean_something_to_it() {
    let desk = Desk::depots();
    let shown = flags(&desk, " matrix");
    let has = |flag: &str| shown.split_whitespace().any(|shown| shown == flag);
    assert!(["--to", "--roads", "--max-distance", "--threads", "--quiet"].into_iter().all(has));
    assert!(!["--alpha", "--open", "--budget", "--seed", "--suppliers"].into_iter().any(has));
    desk.run(0, &format!("matrix {TABLES} --open 1 --seed 3 --to pairs.csv"));
}

#[test]
fn the_manual_has_every_flag() {
    let page = std::fs::read_to_string(workspace().join("docs/command.md")).unwrap();
    let documented: BTreeSet<_> = page.split(|c: char| !c.is_alphanumeric() && c != '-').collect();
    let all = flags(&Desk::with(&[]), "");
    let missing = all
        .split([' ', '\n', '.'])
        .filter(|flag| flag.starts_with("--") && !documented.contains(flag));
    assert_eq!(missing.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn the_manual_has_every_field() {
    let desk = Desk::depots();
    desk.write("today", "site Hub");
    desk.write("edited", "site,client North,a North,b North,c");
    desk.write("plane", "x,y 0,0 1,1");
    desk.write("globe", "lat,lon 0,0 1,1");
    let study = "sites = 'sites.csv'\nclients = 'clients.csv'\ncosts = 'costs.csv'\nrequire = 'Hub'\n\
                 [scenarios.a]\nopen = 2\n[scenarios.b]\nforbid = 'North'\nopen = 2";
    std::fs::write(desk.path("study.toml"), study).unwrap();
    let mut fields = BTreeSet::new();
    for (status, command, flags) in [
        (0, "solve", format!("{TABLES} --penalty 4.9 --open 1")),
        (3, "solve", format!("{TABLES} --capacity 1")),
        (0, "solve", "--clients plane.csv --grid 2".into()),
        (0, "solve", "--clients globe.csv --grid 2".into()),
        (0, "check", format!("{TABLES} --plan today.csv")),
        (3, "check", format!("{TABLES} --plan edited.csv")),
        (0, "sweep", format!("{TABLES} --open 0..1")),
        (0, "run", "study.toml".into()),
    ] {
        collect_fields(&desk.json(status, &format!("{command} {flags}")), &mut fields);
    }
    let pages = ["answers", "command", "model", "studies"]
        .map(|page| std::fs::read_to_string(workspace().join(format!("docs/{page}.md"))).unwrap())
        .concat();
    let is_named = |field: &&String| {
        pages.contains(&format!("`{field}`")) || pages.contains(&format!("\"{field}\""))
    };
    assert_eq!(Vec::from_iter(fields.iter().filter(|field| !is_named(field))), [""; 0]);
    assert!(fields.len() > 40);
}
