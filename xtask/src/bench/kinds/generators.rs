//! One generator for each kind of problem. A scale of 2 is the middle size.

use fl_core::{Point, Site};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::draft::{Draft, SIDE, reach_for};

pub(super) type Generator = fn(usize, &mut ChaCha8Rng) -> Draft;

pub(super) const KINDS: [(&str, Generator); 12] = [
    ("set-cover", set_cover),
    ("weighted-cover", weighted_cover),
    ("backup-cover", backup_cover),
    ("share-cover", share_cover),
    ("max-cover", max_cover),
    ("budgeted-cover", budgeted_cover),
    ("center", center),
    ("single-min-loads", single_min_loads),
    ("single-coverage", single_coverage),
    ("rural-capacities", rural_capacities),
    ("rural-min-loads", rural_min_loads),
    ("regions", regions),
];

fn whole(least: u32, most: u32, rng: &mut ChaCha8Rng) -> f64 {
    rng.random_range(least..=most).into()
}

/// So many sites, each client with about `neighbours` of them in reach; and that reach.
fn area(sites: usize, clients: usize, neighbours: f64, rng: &mut ChaCha8Rng) -> (Draft, f64) {
    let reach = reach_for(neighbours, sites);
    (Draft::scattered(sites, clients, (reach, 1), rng), reach)
}

fn set_cover(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(500 * scale, 500 * scale, rng.random_range(5.0..12.0), rng);
    draft.with_flags(format!("--objective fewest-sites --max-distance {reach}"))
}

fn weighted_cover(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(500 * scale, 1000 * scale, 7.5, rng);
    draft
        .with_sites(|| Site::new(whole(80, 160, rng)))
        .with_flags(format!("--rate 0 --max-distance {reach}"))
}

fn backup_cover(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let reach = reach_for(10.0, 250 * scale);
    let flags = format!("--objective fewest-sites --sites-in-reach 2 --max-distance {reach}");
    Draft::scattered(250 * scale, 400 * scale, (reach, 2), rng).with_flags(flags)
}

fn share_cover(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(200 * scale, 400 * scale, 8.0, rng);
    draft
        .with_demands(1, 100, rng)
        .with_flags(format!("--objective fewest-sites --service-level 90%@{reach}"))
}

fn max_cover(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(350 * scale, 200 * scale, 30.0, rng);
    let flags = format!("--objective coverage --max-distance {reach} --open {}", 10 * scale);
    draft.with_demands(1, 100, rng).with_flags(flags)
}

fn budgeted_cover(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(250 * scale, 500 * scale, 8.0, rng);
    let flags = format!("--objective coverage --max-distance {reach} --budget {}", 2500 * scale);
    draft.with_sites(|| Site::new(whole(60, 160, rng))).with_demands(1, 100, rng).with_flags(flags)
}

fn center(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let count = 15 * scale;
    let draft = Draft::scattered(250 * scale, 250 * scale, (f64::INFINITY, 1), rng);
    Draft { centers: Some(count), ..draft.with_flags(format!("--objective center --open {count}")) }
}

fn single_min_loads(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(20 * scale, 75 * scale, 15.0, rng);
    let site = || {
        Site::new(whole(600, 1200, rng)).with_capacity(whole(400, 750, rng)).with_min_load(240.0)
    };
    draft
        .with_sites(site)
        .with_demands(5, 70, rng)
        .with_flags(format!("--single-source --max-distance {reach}"))
}

fn single_coverage(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(15 * scale, 50 * scale, 6.0, rng);
    let flags =
        format!("--objective coverage --single-source --max-distance {reach} --open {}", 4 * scale);
    let site = || Site::new(0.0).with_capacity(whole(7000, 14_000, rng));
    draft.with_sites(site).with_demands(100, 1700, rng).with_flags(flags)
}

fn rural_capacities(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(300 * scale, 400 * scale, 3.0, rng);
    let site = || Site::new(whole(5000, 10_000, rng)).with_capacity(whole(200, 400, rng));
    draft.with_sites(site).with_demands(5, 75, rng).with_flags(format!("--max-distance {reach}"))
}

fn rural_min_loads(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let (draft, reach) = area(200 * scale, 400 * scale, 6.0, rng);
    let site = || Site::new(whole(2000, 4000, rng)).with_min_load(200.0);
    draft
        .with_sites(site)
        .with_demands(5, 60, rng)
        .with_flags(format!("--penalty 100 --max-distance {reach}"))
}

/// Capacitated regions that are too far apart to share a site.
fn regions(scale: usize, rng: &mut ChaCha8Rng) -> Draft {
    let mut all = Draft::default().with_flags(format!("--max-distance {}", 2.0 * SIDE));
    for region in 0..6 * scale {
        let site =
            |rng: &mut _| Site::new(whole(4000, 9000, rng)).with_capacity(whole(150, 450, rng));
        let draft = Draft::scattered(12, 40, (f64::INFINITY, 1), rng)
            .with_demands(5, 60, rng)
            .with_sites(|| site(rng));
        let moved = |point: Point| Point::new(point.x + 10.0 * SIDE * region as f64, point.y);
        all.sites.extend(draft.sites.into_iter().map(|(point, site)| (moved(point), site)));
        all.clients.extend(draft.clients.into_iter().map(|(point, client)| (moved(point), client)));
    }
    all
}

/// Each feature is present or not by chance. Some such problems have no plan.
pub(super) fn mix(most_sites: usize, most_clients: usize, rng: &mut ChaCha8Rng) -> Draft {
    let sites = rng.random_range(most_sites / 2..=most_sites);
    let clients = rng.random_range(most_clients / 2..=most_clients);
    let (draft, reach) = area(sites, clients, rng.random_range(3.0..12.0), rng);
    let draft = draft.with_demands(1, [10, 100, 100_000][rng.random_range(0..3)], rng);
    let count = rng.random_range(2..=sites / 2);
    let load = draft.total_demand() / count as f64;
    let (has_capacities, has_minimums) = (rng.random_bool(0.6), rng.random_bool(0.4));
    let draft = draft.with_sites(|| {
        let site = Site::new((load * reach * rng.random_range(0.2..0.6)).round());
        let site =
            site.with_capacity(has_capacities.then(|| (load * rng.random_range(0.9..1.8)).ceil()));
        site.with_min_load(if has_minimums {
            (load * rng.random_range(0.3..0.9)).floor()
        } else {
            0.0
        })
    });
    let objective =
        ["cost", "cost", "cost", "coverage", "fewest-sites", "center"][rng.random_range(0..6)];
    let mut flags = vec![format!("--objective {objective}")];
    let mut add = |is_needed: bool, chance: f64, flag: String| {
        flags.extend((is_needed || rng.random_bool(chance)).then_some(flag));
    };
    let only_for = |wanted: &str, chance: f64| if objective == wanted { chance } else { 0.0 };
    add(
        matches!(objective, "coverage" | "fewest-sites"),
        only_for("cost", 0.6),
        format!("--max-distance {reach}"),
    );
    add(
        matches!(objective, "coverage" | "center"),
        only_for("cost", 0.4),
        format!("--max-open {count}"),
    );
    add(false, only_for("cost", 0.4), format!("--penalty {}", 2.0 * reach));
    add(false, 0.5, "--single-source".into());
    draft.with_flags(flags.join(" "))
}
