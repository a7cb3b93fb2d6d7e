//! Who is left far away: the bands for everyone, and the districts ranked beside a shaded map.

use std::collections::HashMap;

use fl_core::{Access, Account, Assessment, District, Locations, Point, Problem};
use serde::Serialize;

use super::Terms;
use super::sketch::{Sketch, dot_size};
use crate::text::{Column, number, percent, whole};

/// From the best off to the worst. Each is darker than the last, so the order survives grey print.
const RAMP: [&str; 5] = ["#e4f0e6", "#f3dc9b", "#eda35f", "#c9566f", "#63277f"];
const NO_FIGURE: &str = "#d5d9de";
const MOST_ROWS: usize = 2000;
/// Only the worst off have their ranks on the map.
const MOST_RANKS: usize = 40;
const MOST_SITES: usize = 300;

#[derive(Serialize)]
pub(super) struct Fairness {
    bands: Vec<Band>,
    columns: Vec<Ranking>,
}

#[derive(Serialize)]
struct Band {
    name: String,
    share: String,
    width: String,
}

/// The districts of one column, with the worst off first.
#[derive(Serialize)]
struct Ranking {
    column: String,
    note: String,
    headings: Vec<String>,
    rows: Vec<Row>,
    everyone: Vec<String>,
    map: Option<Shading>,
}

#[derive(Serialize)]
struct Row {
    rank: usize,
    name: String,
    colour: &'static str,
    cells: Vec<String>,
}

#[derive(Serialize)]
struct Shading {
    sketch: Sketch,
    /// 0 where the areas are outlines.
    dot_size: f64,
    areas: Vec<Area>,
    sites: Vec<[i32; 2]>,
    keys: Vec<(&'static str, String)>,
}

#[derive(Serialize)]
struct Area {
    title: String,
    colour: &'static str,
    path: String,
    rank: Option<(usize, [i32; 2])>,
}

/// What the districts are shaded by: the share served if anyone is not, and else the mean distance.
struct Scale {
    is_share: bool,
    step: f64,
}

impl Fairness {
    /// `zones` are the outlines of the values of the column `zone`.
    pub(super) fn new(
        Account { problem, plan, assessment }: Account,
        access: &Access,
        zones: &[(String, Vec<Vec<Point>>)],
    ) -> Self {
        let terms = Terms::of(problem);
        let bands = access.bands.iter().filter_map(|band| {
            let (name, share) = (format!("Within {}", terms.length(band.within)), band.share?);
            Some(Band { name, share: percent(share), width: format!("{:.2}", 100.0 * share) })
        });
        let columns = access.ranked().map(|ranked| {
            let zones = if ranked[0].column == "zone" { zones } else { &[] };
            let scale = Scale::new(access, &ranked);
            let map = Shading::new(problem, plan.open(), zones, &scale, &ranked);
            let ranking = Ranking::new(&terms, access, &ranked, &scale, map);
            ranking.with_floors(problem, assessment, &ranked)
        });
        Self { bands: bands.collect(), columns: columns.collect() }
    }
}

impl Ranking {
    /// Adds a column for each service level, if they hold for each of these districts.
    fn with_floors(mut self, problem: &Problem, found: &Assessment, ranked: &[&District]) -> Self {
        if problem.district_column() != Some(&self.column) {
            return self;
        }
        let (floors, terms) = (problem.floors(), Terms::of(problem));
        for &level in problem.service_levels() {
            let own = floors.iter().zip(found.floor_shares()).filter(|it| it.0.level == level);
            let shares: HashMap<_, _> =
                own.map(|(floor, &share)| (floor.district, share)).collect();
            let (distance, least) = (terms.length(level.distance()), percent(level.share()));
            self.headings.push(format!("Served within {distance} ({least} promised)"));
            self.everyone.push(String::new());
            for (row, district) in self.rows.iter_mut().zip(ranked) {
                let share = shares.get(&Some(&*district.value));
                row.cells.push(share.map_or("–".into(), |&share| percent(share)));
            }
        }
        self
    }

    fn new(
        terms: &Terms,
        all: &Access,
        ranked: &[&District],
        scale: &Scale,
        map: Option<Shading>,
    ) -> Self {
        let accesses = || ranked.iter().map(|it| &it.access).chain([all]);
        let weights = Column::of(accesses().map(|it| it.weight));
        let lengths = Column::of(accesses().flat_map(|it| [it.mean, it.worst]).flatten());
        let cells = |of: &Access| {
            let share = |share: Option<f64>| share.map_or("–".into(), percent);
            let length = |value: Option<f64>| value.map_or("–".into(), |it| lengths.show(it));
            let mut cells = vec![weights.show(of.weight)];
            cells.extend(scale.is_share.then(|| share(of.served)));
            cells.extend(all.mean.iter().flat_map(|_| [of.mean, of.worst].map(length)));
            cells.extend(of.bands.iter().map(|band| share(band.share)));
            cells
        };
        let mut headings = vec!["Weight".to_owned()];
        headings.extend(scale.is_share.then(|| terms.served.into()));
        let in_unit = |name| {
            if terms.unit.is_empty() {
                format!("{name} {}", terms.distance)
            } else {
                format!("{name}, {}", terms.unit)
            }
        };
        headings.extend(all.mean.iter().flat_map(|_| ["Average", "Greatest"].map(in_unit)));
        headings
            .extend(all.bands.iter().map(|band| format!("Within {}", terms.length(band.within))));
        let row = |(rank, district): (usize, &&District)| Row {
            rank,
            name: name_of(district),
            colour: scale.colour(&district.access),
            cells: cells(&district.access),
        };
        let by = if scale.is_share {
            format!("the share {}", terms.served.to_lowercase())
        } else {
            format!("the average {}", terms.distance)
        };
        let mut note =
            format!("{} in all, with the worst off first, by {by}.", whole(ranked.len()));
        if scale.is_share && all.mean.is_some() {
            note += " Those who are not served count at their nearest open site.";
        }
        if ranked.len() > MOST_ROWS {
            note += &format!(
                " These are the first {}, and access.csv has all {}.",
                whole(MOST_ROWS),
                whole(ranked.len())
            );
        }
        Self {
            column: ranked[0].column.clone(),
            note,
            headings,
            rows: (1..).zip(ranked).take(MOST_ROWS).map(row).collect(),
            everyone: cells(all),
            map,
        }
    }
}

pub(super) fn name_of(district: &District) -> String {
    if district.value.is_empty() {
        format!("No {}", district.column)
    } else {
        district.value.clone()
    }
}

impl Shading {
    /// Without outlines, each client is a dot in its district's shade.
    fn new(
        problem: &Problem,
        open: &[usize],
        zones: &[(String, Vec<Vec<Point>>)],
        scale: &Scale,
        ranked: &[&District],
    ) -> Option<Self> {
        let (map, terms) = (problem.locations()?, Terms::of(problem));
        let column = problem.client_column(&ranked[0].column)?;
        let members: HashMap<&str, Vec<usize>> = column.values().zip(column.members()).collect();
        let rings: HashMap<&str, &[Vec<Point>]> = zones.iter().map(|it| (&*it.0, &*it.1)).collect();
        let corners =
            ranked.iter().filter_map(|it| rings.get(&*it.value)).copied().flatten().flatten();
        let sites = open.iter().map(|&site| map.sites[site]);
        let sketch = Sketch::around(map, corners.chain(map.clients).copied().chain(sites.clone()));
        let marks = sites.filter(|_| open.len() <= MOST_SITES).map(|site| sketch.place(site));
        let marks = Vec::from_iter(marks);
        let area = |(rank, district): (usize, &&District)| {
            let (clients, value) = (&members[&*district.value], scale.figure(&district.access));
            let figure =
                value.map(|it| if scale.is_share { percent(it) } else { terms.length(it) });
            let path = match rings.get(&*district.value) {
                Some(rings) => sketch.outline(rings),
                None if zones.is_empty() => sketch.dots(map, clients.iter().copied()),
                None => return None,
            };
            let has_rank = rank <= MOST_RANKS && !zones.is_empty();
            Some(Area {
                title: format!("{}: {}", name_of(district), figure.as_deref().unwrap_or("nobody")),
                colour: scale.colour(&district.access),
                path,
                rank: has_rank.then(|| (rank, middle(&sketch, map, clients, &marks))),
            })
        };
        Some(Self {
            dot_size: if zones.is_empty() { dot_size(map) } else { 0.0 },
            areas: (1..).zip(ranked).filter_map(area).collect(),
            sites: marks,
            keys: scale.keys(&terms),
            sketch,
        })
    }
}

/// The client nearest to the middle of their extent, which is in the district whatever its shape.
/// A label there must not hide one of the `sites`.
fn middle(sketch: &Sketch, map: Locations, clients: &[usize], sites: &[[i32; 2]]) -> [i32; 2] {
    let places = || clients.iter().map(|&client| sketch.place(map.clients[client]));
    let [x, y] = [0, 1].map(|axis| {
        let all = || places().map(|place| place[axis]);
        all().min().unwrap_or(0).midpoint(all().max().unwrap_or(0))
    });
    let apart =
        |one: &[i32; 2], other: &[i32; 2]| (one[0] - other[0]).abs().max((one[1] - other[1]).abs());
    let some = places().step_by(1 + clients.len() / 500);
    let hides = |place: &[i32; 2]| sites.iter().any(|site| apart(site, place) < 26);
    some.min_by_key(|place| (hides(place), apart(place, &[x, y]))).unwrap_or([x, y])
}

impl Scale {
    fn new(all: &Access, districts: &[&District]) -> Self {
        let is_share = all.leaves_some_out();
        let farthest = districts.iter().filter_map(|it| it.access.mean).fold(0.0, f64::max);
        let rough = Some(farthest).filter(|&it| it > 0.0).unwrap_or(1.0) / RAMP.len() as f64;
        let power = 10f64.powf((rough / 2.0).log10().floor());
        let step = if is_share { 1.0 / RAMP.len() as f64 } else { power * (rough / power).ceil() };
        Self { is_share, step }
    }

    fn figure(&self, access: &Access) -> Option<f64> {
        if self.is_share { access.served } else { access.mean }
    }

    fn colour(&self, access: &Access) -> &'static str {
        let Some(figure) = self.figure(access) else { return NO_FIGURE };
        let harm = if self.is_share { 1.0 - figure } else { figure };
        RAMP[(((harm / self.step - 1e-9).ceil() - 1.0) as usize).min(RAMP.len() - 1)]
    }

    fn keys(&self, terms: &Terms) -> Vec<(&'static str, String)> {
        let name = |at: usize| {
            let [from, to] = [at, at + 1].map(|at| at as f64 * self.step);
            match self.is_share {
                true => format!("{:.0}–{:.0}%", 100.0 * (1.0 - to), 100.0 * (1.0 - from)),
                false => terms.with_unit(&format!("{}–{}", number(from), number(to))),
            }
        };
        RAMP.into_iter().enumerate().map(|(at, colour)| (colour, name(at))).collect()
    }
}
