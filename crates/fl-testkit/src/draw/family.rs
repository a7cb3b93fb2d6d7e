//! Problems in which each feature is present or not by chance.

use std::ops::RangeInclusive;

use fl_core::{
    Client, CostBasis, Distances, Feature, Objective, Problem, ProblemBuilder, Site, SiteStatus,
    Sourcing,
};

use super::dice::Dice;
use super::places::{Space, ranked};
use super::rules::Market;
use super::{fairness, loads, network, rules};

/// The features that a [`Family`] draws only if asked to.
pub const RULES: [Feature; 7] = [
    Feature::UnitCosts,
    Feature::Sizes,
    Feature::Groups,
    Feature::Budget,
    Feature::ServiceLevel,
    Feature::SitesInReach,
    Feature::Suppliers,
];

/// A kind of problem, of which each seed gives one.
#[derive(Debug, Clone)]
pub struct Family {
    sites: RangeInclusive<usize>,
    clients: RangeInclusive<usize>,
    rules: Vec<Feature>,
    network: Vec<Feature>,
    fairness: Vec<Feature>,
    may_be_single: bool,
}

/// A problem of a [`Family`].
#[derive(Debug, Clone)]
pub struct Drawn {
    /// The problem.
    pub problem: Problem,
    /// Every demand and every limit on a load is a whole multiple of this.
    pub quantum: f64,
    /// What is awkward about its numbers and places.
    pub traits: Vec<&'static str>,
}

impl Family {
    /// Problems of these sizes, each size of a site counted as one, with none of the [`RULES`].
    pub fn new(sites: RangeInclusive<usize>, clients: RangeInclusive<usize>) -> Self {
        Self {
            sites,
            clients,
            rules: Vec::new(),
            network: Vec::new(),
            fairness: Vec::new(),
            may_be_single: true,
        }
    }

    /// Also draws these of the [`RULES`]: a lone one always, and several in any mix.
    #[must_use]
    pub fn with_rules(self, rules: &[Feature]) -> Self {
        Self { rules: rules.to_vec(), ..self }
    }

    /// Also draws these of the [`NETWORK`](crate::NETWORK) features: a lone one always, and at least
    /// one of several. Up to 5 sites and 5 clients are quick to enumerate.
    #[must_use]
    pub fn with_network(self, features: &[Feature]) -> Self {
        Self { network: features.to_vec(), ..self }
    }

    /// Also draws at least one of these of the [`FAIRNESS`](crate::FAIRNESS) features, where it
    /// combines with the rest of the problem.
    #[must_use]
    pub fn with_fairness(self, features: &[Feature]) -> Self {
        Self { fairness: features.to_vec(), ..self }
    }

    /// Never draws single sourcing.
    #[must_use]
    pub fn split_only(self) -> Self {
        Self { may_be_single: false, ..self }
    }

    /// The problem of this seed.
    pub fn draw(&self, seed: u64) -> Drawn {
        let mut dice = Dice::new(seed);
        dice.is_whole = dice.has("ties", 0.5);
        dice.is_signed = dice.has("negative figures", 0.15);
        let rate = (1.0 / self.rules.len() as f64).clamp(0.3, 1.0);
        let mut rules: Vec<_> = self.rules.iter().copied().filter(|_| dice.chance(rate)).collect();
        let network = network::choose(&self.network, &mut dice);
        let has_any = |features: &[Feature]| features.iter().any(|it| network.contains(it));
        let fairness = fairness::choose(&self.fairness, &mut dice);
        dice.is_mild = !network.is_empty() || fairness.contains(&Feature::Floors);
        dice.has_demands =
            has_any(&[Feature::Periods, Feature::Futures, Feature::Products]) && dice.chance(0.9);
        if has_any(&[Feature::Products, Feature::Lanes]) && dice.chance(0.5) {
            rules.push(Feature::Suppliers);
        }
        rules.extend(network);
        let mut larger = |range: &RangeInclusive<usize>| {
            dice.count(range.clone()).max(dice.count(range.clone()))
        };
        let shape = (larger(&self.sites), larger(&self.clients));
        let (builder, quantum) = figures(shape, &rules, &mut dice);
        let is_single = self.may_be_single && dice.chance(0.45);
        let builder = builder.sourcing(if is_single { Sourcing::Single } else { Sourcing::Split });
        let problem = with_totals(builder, &rules, &mut dice);
        let problem = fairness::extend(problem, &fairness, &mut dice);
        dice.traits.sort_unstable();
        dice.traits.dedup();
        Drawn { problem, quantum, traits: dice.traits }
    }
}

/// Returns all but the rules that are drawn from the problem's totals, and the quantum.
fn figures(shape: (usize, usize), rules: &[Feature], dice: &mut Dice) -> (ProblemBuilder, f64) {
    use Objective::{Center, Cost, Coverage, FewestSites, Profit};
    let objective = dice.pick(&[Cost, Cost, Cost, Cost, Profit, Coverage, FewestSites, Center]);
    let basis = dice.pick(&[CostBasis::Unit, CostBasis::Total]);
    let basis = if dice.has_demands { CostBasis::Unit } else { basis };
    let owners = owners(shape.0, rules.contains(&Feature::Sizes), dice);
    let site_count = owners.iter().max().map_or(0, |last| last + 1);

    let space = Space::draw(dice);
    let (points, is_free) = (space.points(site_count, dice), dice.chance(0.1));
    let client_points = match is_free {
        true => (0..shape.1).map(|_| dice.pick(&points)).collect(),
        false => space.points(shape.1, dice),
    };
    let distances = space.distances(&points, &client_points, dice);
    let distances = distances.select(&owners, &(0..shape.1).collect::<Vec<_>>());
    let (quantum, demands) = loads::demands(shape.1, dice);
    let far = ranked(&distances, 0).last().map_or(0.0, |far| far.abs()).max(4.0).ceil();
    let clients = clients(&demands, quantum, &distances, (objective, far), dice);

    let multiple = |client: &Client| if basis == CostBasis::Unit { client.weight() } else { 1.0 };
    let haulage = far * clients.iter().map(multiple).sum::<f64>();
    let dearest_site = if is_free { 0.0 } else { haulage * dice.pick(&[0.0, 0.05, 0.2, 0.2, 1.0]) };
    let dearest_unit = 0.5 * haulage / (quantum * demands.iter().sum::<f64>().max(1.0));
    let (points, owners, demands) = (&points, &owners, &demands);
    let market =
        Market { space, points, owners, quantum, demands, far, dearest_site, dearest_unit };
    let sites = sites(&market, rules.contains(&Feature::UnitCosts), dice);

    let mut builder = Problem::builder(sites, clients, distances).objective(objective);
    builder = rules::counts(builder.cost_basis(basis), site_count, dice);
    builder = builder.rate(dice.pick(&[1.0, 1.0, 1.0, 1.0, 0.12, 0.12, 3.0, 0.0]));
    if site_count < owners.len() {
        builder = builder.site_ids(owners.iter().map(|owner| format!("s{owner}")));
        builder = builder.sizes((0..owners.len()).map(|position| position.to_string()));
    }
    if rules.contains(&Feature::Groups) {
        builder = builder.groups(rules::groups(owners, dice));
    }
    if rules.contains(&Feature::Suppliers) {
        builder = rules::suppliers(builder, &market, dice);
    }
    if dice.is_mild {
        let plain = builder.build().expect("the figures are valid");
        builder = network::extend(&plain, rules, &market, dice);
    }
    (builder, quantum)
}

fn with_totals(builder: ProblemBuilder, rules: &[Feature], dice: &mut Dice) -> Problem {
    let problem = builder.build().expect("the figures are valid");
    let mut builder = problem.to_builder();
    if rules.contains(&Feature::Budget) {
        builder = builder.budget(rules::budget(&problem, dice));
    }
    if rules.contains(&Feature::ServiceLevel) {
        builder = builder.service_level(rules::service_level(&problem, dice));
    }
    if rules.contains(&Feature::SitesInReach) {
        builder = builder.sites_in_reach(dice.pick(&[2, 2, 2, 3]));
    }
    builder.build().expect("the rules are valid")
}

/// The site that each of `count` positions is a size of.
fn owners(count: usize, has_sizes: bool, dice: &mut Dice) -> Vec<usize> {
    let sites =
        if has_sizes && count > 1 { dice.count(count.div_ceil(3)..=count - 1) } else { count };
    let owner = |position| if position < sites { position } else { dice.count(0..=sites - 1) };
    let mut owners: Vec<usize> = (0..count).map(owner).collect();
    dice.shuffle(&mut owners);
    owners
}

fn clients(
    demands: &[f64],
    quantum: f64,
    distances: &Distances,
    (objective, far): (Objective, f64),
    dice: &mut Dice,
) -> Vec<Client> {
    let (optional, is_weighted) = (dice.frequency(), dice.chance(0.4) && !dice.has_demands);
    let limited = match objective {
        Objective::Profit => 0.0,
        Objective::Coverage | Objective::FewestSites => dice.pick(&[0.0, 1.0, 1.0]),
        _ => dice.frequency(),
    };
    let client = |(client, &quanta): (usize, &f64)| {
        // A limit that is exactly a pair's distance tests which side of it that pair is on.
        let limit = dice.pick(&ranked(distances, client)) + dice.pick(&[0.0, 0.0, 0.25 * far]);
        Client::new(quanta * quantum)
            .with_weight(if is_weighted { dice.figure(4.0) } else { quanta * quantum })
            .with_penalty(dice.chance(optional).then(|| dice.signed(1.5 * far)))
            .with_max_distance(dice.chance(limited).then_some(limit))
    };
    demands.iter().enumerate().map(client).collect()
}

fn sites(market: &Market, has_unit_costs: bool, dice: &mut Dice) -> Vec<Site> {
    let rate = 0.3 * dice.frequency();
    let statuses: Vec<_> = market.points.iter().map(|_| rules::status(rate, dice)).collect();
    let forbidden = if market.owners.len() > market.points.len() { rate } else { 0.0 };
    let limits = loads::limits(market.owners.len(), market.demands, dice);
    let site = |(&owner, (least, most)): (&usize, (f64, f64))| {
        Site::new(dice.signed(market.dearest_site))
            .with_capacity(most * market.quantum)
            .with_min_load(least * market.quantum)
            .with_unit_cost(if has_unit_costs { dice.signed(market.dearest_unit) } else { 0.0 })
            .with_status(if dice.chance(forbidden) {
                SiteStatus::Forbidden
            } else {
                statuses[owner]
            })
    };
    market.owners.iter().zip(limits).map(site).collect()
}
