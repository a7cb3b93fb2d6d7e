//! Seeded studies in towns, with rules that bind.

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use fl_core::{Client, Distances, Metric, Point, Problem, Site};
use fl_testkit::Towns;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::land::Land;
use crate::files::write_whole;

/// The sites hold this many times the demand.
const CAPACITY_RATIO: f64 = 5.0;
const SUPPLIERS: usize = 5;
/// The least and the most of each group's sites that open. The groups are strips from west to east.
const GROUPS: [(f64, f64); 5] = [(0.5, 1.0), (0.0, 0.1), (0.0, 1.0), (0.0, 0.2), (0.4, 1.0)];
const SIZES: [(&str, f64); 3] = [("small", 0.5), ("medium", 1.0), ("large", 2.0)];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Rule {
    /// A tenth of the sites, with no capacities or fixed costs; and the same for the farthest client.
    Median,
    Center,
    /// The most weight in reach of a tenth of the sites: with no capacities, and with them.
    Covering,
    LoadedCovering,
    Single,
    /// A client that is left without a site in reach pays a penalty.
    Reach,
    /// The fewest that hold the demand, with each client in reach of one.
    FewestSites,
    Handling,
    Sizes,
    Groups,
    /// A tenth more than the cheapest sites that hold the demand.
    Budget,
    /// The most weight in reach for a budget, with no capacities.
    BudgetedCovering,
    /// Nine tenths of what opening every site would bring near.
    ServiceLevel,
    /// Two thirds or so, which the limits on groups leave room for.
    LowServiceLevel,
    /// Two sites in reach, or else a penalty.
    Backup,
    /// Suppliers with no limits.
    Suppliers,
    /// They hold one and a half times the demand.
    SupplierCapacities,
    /// They hold three times the demand, and cost something to use.
    SupplierFixedCosts,
    /// The most weight in reach of a sixth of the sites, with 30% in each of 20 districts.
    Floors,
    Nearest,
    Spacing,
    /// The most attendance at a tenth of the sites.
    Decay,
    /// Every thirtieth site is a competitor's, and a twentieth of the sites open.
    MarketShare,
}

impl Rule {
    pub(super) fn is_maximised(self) -> bool {
        matches!(
            self,
            Self::Covering
                | Self::LoadedCovering
                | Self::BudgetedCovering
                | Self::Floors
                | Self::Decay
                | Self::MarketShare
        )
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Study {
    pub(super) kind: &'static str,
    pub(super) rules: &'static [Rule],
    pub(super) land: Land,
    pub(super) sites: usize,
    pub(super) clients: usize,
    pub(super) seed: u64,
}

impl Study {
    pub(super) fn name(&self) -> String {
        let Self { kind, land, sites, clients, seed, .. } = self;
        format!("{kind}{}-{sites}x{clients}-{seed}", land.suffix())
    }

    fn has(&self, rule: Rule) -> bool {
        self.rules.contains(&rule)
    }

    /// How far apart the sites would be if they were spread evenly.
    fn spacing(&self) -> f64 {
        (Towns::SIDE / (self.sites as f64).sqrt()).round()
    }

    fn reach(&self) -> f64 {
        1.5 * self.spacing()
    }

    /// Writes the tables into a folder of the study's name, and returns the arguments of `solve`.
    pub(super) fn write(&self, directory: &Path) -> Result<String> {
        let rng = &mut ChaCha8Rng::seed_from_u64(self.seed);
        let (problem, name) = (self.problem(rng)?, self.name());
        let mut tables = vec![
            ("sites", self.site_table(&problem)?),
            ("clients", clients(&problem, self.has(Rule::Floors))?),
        ];
        if self.has(Rule::Groups) {
            tables.push(("groups", self.group_table()?));
        }
        if let Some(table) = self.supplier_table(&problem, rng)? {
            tables.push(("suppliers", table));
        }
        let mut arguments = Vec::new();
        for (flag, text) in tables {
            write_whole(&directory.join(format!("{name}/{flag}.csv")), text.as_bytes())?;
            arguments.push(format!("--{flag} {name}/{flag}.csv"));
        }
        arguments.extend(self.rules.iter().filter_map(|&rule| self.flags(rule, &problem)));
        Ok(arguments.join(" "))
    }

    /// The sites, from west to east, and the clients.
    fn problem(&self, rng: &mut ChaCha8Rng) -> Result<Problem> {
        let (land, towns) = (self.land, Towns::new(rng));
        let mut places = land.points(&towns, self.sites, rng);
        places.sort_by(|a, b| a.x.total_cmp(&b.x));
        let mut homes = land.points(&towns, self.clients, rng);
        // A client that no site reaches would leave no plan.
        if self.has(Rule::FewestSites) {
            let is_reached = |home: &Point| {
                places.iter().any(|site| (site.x - home.x).hypot(site.y - home.y) < self.reach())
            };
            for home in &mut homes {
                while !is_reached(home) {
                    *home = towns.points(1, rng)[0];
                }
            }
        }
        let distances = Distances::from_points(places, homes, Metric::Euclidean);
        let clients: Vec<Client> =
            (0..self.clients).map(|_| Client::new(land.demand(rng))).collect();
        let share = clients.iter().map(Client::demand).sum::<f64>() / self.sites as f64;
        let site = |_| {
            let size = land.factor(0.6, rng);
            let fixed_cost = share * self.spacing() * size.sqrt() * land.factor(0.2, rng);
            let fixed_cost = if self.has(Rule::Median) { 0.0 } else { fixed_cost };
            Site::new(fixed_cost.round())
                .with_capacity((CAPACITY_RATIO * share * size).round())
                .with_unit_cost((self.spacing() * rng.random_range(0.0..30.0)).round() / 100.0)
        };
        Ok(Problem::builder((0..self.sites).map(site).collect(), clients, distances).build()?)
    }

    fn site_table(&self, problem: &Problem) -> Result<String> {
        let places = problem.locations().expect("a study is made from points");
        let sizes = if self.has(Rule::Sizes) { &SIZES[..] } else { &SIZES[1..2] };
        let optional = [
            (Rule::Handling, "unit_cost"),
            (Rule::Sizes, "size"),
            (Rule::Groups, "group"),
            (Rule::MarketShare, "status"),
        ];
        let chosen = |cells: [String; 4]| -> String {
            let cells = cells.iter().zip(optional).filter(|(_, (rule, _))| self.has(*rule));
            cells.map(|(cell, _)| format!(",{cell}")).collect()
        };
        let mut text =
            format!("id,x,y,fixed_cost,capacity{}\n", chosen(optional.map(|it| it.1.into())));
        for (id, (site, Point { x, y })) in problem.sites().iter().zip(places.sites).enumerate() {
            for &(size, multiple) in sizes {
                let fixed_cost = (site.fixed_cost() * multiple.powf(0.7)).round();
                let capacity = (problem.capacity(id) * multiple).round();
                let group = format!("g{}", id * GROUPS.len() / self.sites);
                let status = if id % 30 == 0 { "competitor" } else { "candidate" };
                let rest =
                    chosen([site.unit_cost().to_string(), size.into(), group, status.into()]);
                writeln!(text, "s{id},{x},{y},{fixed_cost},{capacity}{rest}")?;
            }
        }
        Ok(text)
    }

    fn group_table(&self) -> Result<String> {
        let mut text = String::from("group,min_open,max_open\n");
        let of_members = |part: f64| (part * (self.sites / GROUPS.len()) as f64).round();
        for (group, (least, most)) in GROUPS.into_iter().enumerate() {
            writeln!(text, "g{group},{},{}", of_members(least), of_members(most))?;
        }
        Ok(text)
    }

    fn supplier_table(&self, problem: &Problem, rng: &mut ChaCha8Rng) -> Result<Option<String>> {
        let share = problem.total_demand() / SUPPLIERS as f64;
        let (capacity, fixed_cost) = match () {
            () if self.has(Rule::SupplierFixedCosts) => {
                (Some(3.0 * share), 0.1 * Towns::SIDE * share)
            }
            () if self.has(Rule::SupplierCapacities) => (Some(1.5 * share), 0.0),
            () if self.has(Rule::Suppliers) => (None, 0.0),
            () => return Ok(None),
        };
        let mut text = String::from("id,x,y,unit_cost,capacity,fixed_cost\n");
        for id in 0..SUPPLIERS {
            let (Point { x, y }, unit_cost) = (Towns::anywhere(rng), rng.random_range(10..60));
            let mut about = |figure: f64| (figure * rng.random_range(0.7..1.3)).round();
            let capacity = capacity.map(|it| about(it).to_string()).unwrap_or_default();
            writeln!(text, "p{id},{x:.3},{y:.3},{unit_cost},{capacity},{}", about(fixed_cost))?;
        }
        Ok(Some(text))
    }

    fn flags(&self, rule: Rule, problem: &Problem) -> Option<String> {
        let (spacing, near) = (self.spacing(), (0.4 * self.spacing()).round());
        let tenth = self.sites / 10;
        Some(match rule {
            Rule::Handling | Rule::Sizes | Rule::Groups => return None,
            Rule::Median => format!("--uncapacitated --open {tenth}"),
            Rule::Center => format!("--objective center --uncapacitated --open {tenth}"),
            Rule::Covering => format!(
                "--objective coverage --uncapacitated --open {tenth} --max-distance {spacing}"
            ),
            Rule::LoadedCovering => {
                format!("--objective coverage --open {} --max-distance {spacing}", self.sites / 6)
            }
            Rule::Single => "--single-source".into(),
            Rule::Reach => format!("--max-distance {spacing} --penalty {}", 5.0 * spacing),
            Rule::FewestSites => {
                format!("--objective fewest-sites --max-distance {}", self.reach())
            }
            // Other rules need more sites than the demand alone does.
            Rule::Budget if self.rules.len() > 1 => format!("--budget {}", budget(problem, 2.2)),
            Rule::Budget => format!("--budget {}", budget(problem, 1.1)),
            Rule::BudgetedCovering => format!(
                "--objective coverage --uncapacitated --max-distance {near} --budget {}",
                budget(problem, 0.7)
            ),
            Rule::ServiceLevel | Rule::LowServiceLevel => {
                let percent = if rule == Rule::ServiceLevel { 90.0 } else { 65.0 };
                format!(
                    "--service-level {}%@{near}",
                    (percent * share_within(problem, near)).floor()
                )
            }
            Rule::Floors => format!(
                "--objective coverage --uncapacitated --open {} --max-distance {1} \
                 --service-level 30%@{1} --service-level-by district",
                self.sites / 6,
                self.reach()
            ),
            Rule::Nearest => "--nearest".into(),
            Rule::Spacing => format!("--min-spacing {}", 0.3 * spacing),
            Rule::Decay => format!(
                "--objective coverage --uncapacitated --open {tenth} --decay exponential:{}",
                0.5 * spacing
            ),
            Rule::MarketShare => format!(
                "--objective market-share --uncapacitated --open {} --decay exponential:{spacing}",
                self.sites / 20
            ),
            Rule::Backup => {
                format!("--sites-in-reach 2 --max-distance {spacing} --penalty {}", 5.0 * spacing)
            }
            Rule::Suppliers | Rule::SupplierCapacities | Rule::SupplierFixedCosts => {
                "--inbound-rate 0.3".into()
            }
        })
    }
}

/// The districts have equal numbers of clients: five strips from west to east, each cut in four.
fn clients(problem: &Problem, has_districts: bool) -> Result<String> {
    let mut text = format!("x,y,demand{}\n", if has_districts { ",district" } else { "" });
    let places = problem.locations().expect("a study is made from points");
    let (count, at) = (problem.client_count(), places.clients);
    let (mut order, mut districts) = (Vec::from_iter(0..count), vec![String::new(); count]);
    order.sort_by(|&a, &b| at[a].x.total_cmp(&at[b].x));
    for (strip, members) in
        order.chunks_mut(count.div_ceil(5)).enumerate().filter(|_| has_districts)
    {
        members.sort_by(|&a, &b| at[a].y.total_cmp(&at[b].y));
        for (rank, &client) in members.iter().enumerate() {
            districts[client] = format!(",d{}", 4 * strip + 4 * rank / members.len());
        }
    }
    for (client, Point { x, y }) in places.clients.iter().enumerate() {
        writeln!(text, "{x},{y},{}{}", problem.demand(client), districts[client])?;
    }
    Ok(text)
}

/// A multiple of what it costs to hold the demand, taking the cheapest capacity first.
fn budget(problem: &Problem, multiple: f64) -> f64 {
    let mut sites: Vec<usize> = (0..problem.site_count()).collect();
    let price = |&site: &usize| problem.fixed_cost(site) / problem.capacity(site);
    sites.sort_by(|a, b| price(a).total_cmp(&price(b)));
    let (mut held, mut cost) = (0.0, 0.0);
    for site in sites {
        if held < problem.total_demand() {
            held += problem.capacity(site);
            cost += problem.fixed_cost(site);
        }
    }
    (multiple * cost).round()
}

/// The share of the demand that has any site within `distance`.
fn share_within(problem: &Problem, distance: f64) -> f64 {
    let is_near = |&client: &usize| {
        let mut is_near = false;
        problem.distances().for_each_site_within(client, distance, |_, _| is_near = true);
        is_near
    };
    let near = (0..problem.client_count()).filter(is_near);
    near.map(|client| problem.demand(client)).sum::<f64>() / problem.total_demand()
}
