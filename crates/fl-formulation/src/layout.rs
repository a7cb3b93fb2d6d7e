//! Which model a problem gets, which columns that has, and where each is.

use std::collections::HashMap;
use std::ops::Range;

use fl_core::quantity::{fits, total};
use fl_core::{Feature, Objective, Problem, SiteStatus, Sourcing};

use crate::pairs::Pairs;
use crate::parts::{Column, Domain, Name};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Open(usize),
    /// Of a pair.
    Share(usize),
    /// Whether a pair has any share: a sliver of demand counts in full towards the worst distance.
    Used(usize),
    Unserved(usize),
    /// Stands for 1 − unserved in maximal covering, whose objective then needs no constant.
    Served(usize),
    /// Whether a client has enough open sites in reach to be served.
    Backed(usize),
    /// Whether a client is served from nearby, in the compact model.
    Near(usize),
    Supplier(usize),
    /// From a supplier to a site.
    Ship(usize, usize),
    Worst,
}

/// Columns are `open` for each site, `share` and then `used` for each pair, and then the others.
#[derive(Debug)]
pub(crate) struct Layout<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) pairs: Pairs,
    pub(crate) is_compact: bool,
    /// Any plan within this radius will do, so nothing is minimised.
    pub(crate) radius: Option<f64>,
    /// By site, the demand that it could serve.
    pub(crate) demand_in_reach: Vec<f64>,
    pub(crate) shares: Range<usize>,
    pub(crate) used: Range<usize>,
    others: Vec<Variable>,
    columns_of_others: HashMap<Variable, usize>,
}

impl<'a> Layout<'a> {
    pub(crate) fn new(problem: &'a Problem, radius: Option<f64>) -> Self {
        let is_single = problem.sourcing() == Sourcing::Single;
        let pairs = Pairs::new(problem, radius.unwrap_or(f64::INFINITY), |site, client| {
            problem.sites()[site].status() != SiteStatus::Forbidden
                && (!is_single || fits(problem.demand(client), problem.capacity(site)))
        });
        let in_reach = |site| total(pairs.of_site(site).map(|p| problem.demand(pairs.client(p))));
        let demand_in_reach = (0..problem.site_count()).map(in_reach).collect();
        let has_worst = problem.objective() == Objective::Center && radius.is_none();
        let loads = [Feature::Capacities, Feature::MinimumLoads, Feature::Suppliers];
        let loads_matter = loads.into_iter().any(|feature| problem.has(feature));
        let is_compact = !loads_matter && !has_worst && serving_is_free(problem);
        // Only loads make a client worth splitting, and its average distance too weak.
        let has_used = has_worst && loads_matter && !is_single;
        let after = |start: usize, is_there| start..start + if is_there { pairs.len() } else { 0 };
        let shares = after(problem.site_count(), !is_compact);
        let used = after(shares.end, has_used);
        let mut others = client_variables(problem, is_compact);
        others.extend(supplier_variables(problem).chain(has_worst.then_some(Variable::Worst)));
        let columns_of_others = others.iter().copied().zip(used.end..).collect();
        Self {
            problem,
            pairs,
            is_compact,
            radius,
            demand_in_reach,
            shares,
            used,
            others,
            columns_of_others,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.used.end + self.others.len()
    }

    /// The column of a variable, if the model has it.
    pub(crate) fn find(&self, variable: Variable) -> Option<usize> {
        match variable {
            Variable::Open(site) => Some(site),
            Variable::Share(pair) => self.shares.clone().nth(pair),
            Variable::Used(pair) => self.used.clone().nth(pair),
            _ => self.columns_of_others.get(&variable).copied(),
        }
    }

    fn variable(&self, column: usize) -> Variable {
        match column {
            _ if column < self.shares.start => Variable::Open(column),
            _ if column < self.shares.end => Variable::Share(column - self.shares.start),
            _ if column < self.used.end => Variable::Used(column - self.used.start),
            _ => self.others[column - self.used.end],
        }
    }

    pub(crate) fn column(&self, column: usize) -> Column {
        let variable = self.variable(column);
        let cost = if self.radius.is_some() { 0.0 } else { self.cost(variable) };
        Column { name: self.name(variable), cost, domain: self.domain(variable) }
    }

    fn name(&self, variable: Variable) -> Name {
        match variable {
            Variable::Open(site) => Name::new("open", &[site]),
            Variable::Share(pair) => self.pair_name("share", pair),
            Variable::Used(pair) => self.pair_name("used", pair),
            Variable::Unserved(client) => Name::new("unserved", &[client]),
            Variable::Served(client) => Name::new("served", &[client]),
            Variable::Backed(client) => Name::new("backed", &[client]),
            Variable::Near(client) => Name::new("near", &[client]),
            Variable::Supplier(supplier) => Name::new("supplier", &[supplier]),
            Variable::Ship(supplier, site) => Name::new("ship", &[supplier, site]),
            Variable::Worst => Name::new("worst_distance", &[]),
        }
    }

    pub(crate) fn pair_name(&self, stem: &'static str, pair: usize) -> Name {
        Name::new(stem, &[self.pairs.site(pair), self.pairs.client(pair)])
    }

    fn cost(&self, variable: Variable) -> f64 {
        let (problem, pairs) = (self.problem, &self.pairs);
        let is_coverage = problem.objective() == Objective::Coverage;
        let cost = match variable {
            Variable::Open(site) => Some(problem.fixed_cost(site)),
            Variable::Share(pair) if is_coverage => Some(-self.weight(pairs.client(pair))),
            Variable::Served(client) => Some(-self.weight(client)),
            Variable::Share(pair) => problem.cost(pairs.site(pair), pairs.client(pair)),
            Variable::Unserved(client) => problem.penalty(client).filter(|_| !is_coverage),
            Variable::Supplier(supplier) => Some(problem.supplier_fixed_cost(supplier)),
            Variable::Ship(supplier, site) => problem.inbound_cost(supplier, site),
            Variable::Worst => Some(1.0),
            Variable::Used(_) | Variable::Backed(_) | Variable::Near(_) => None,
        };
        cost.unwrap_or(0.0)
    }

    fn domain(&self, variable: Variable) -> Domain {
        let problem = self.problem;
        match variable {
            Variable::Open(site) if problem.must_open(site) => Domain::Fixed(1.0),
            Variable::Open(site) if problem.sites()[site].status() == SiteStatus::Forbidden => {
                Domain::Fixed(0.0)
            }
            Variable::Supplier(supplier) if !self.is_a_choice(supplier) => Domain::Fixed(1.0),
            Variable::Share(_) if problem.sourcing() == Sourcing::Single => Domain::Binary,
            Variable::Open(_) | Variable::Supplier(_) => Domain::Binary,
            Variable::Used(_) | Variable::Backed(_) => Domain::Binary,
            Variable::Share(_) | Variable::Unserved(_) => Domain::UpTo(1.0),
            Variable::Served(_) | Variable::Near(_) => Domain::UpTo(1.0),
            Variable::Ship(supplier, site) => Domain::UpTo(self.most_shipped(supplier, site)),
            Variable::Worst => Domain::Free,
        }
    }

    /// Whether anything is saved by leaving `supplier` closed.
    pub(crate) fn is_a_choice(&self, supplier: usize) -> bool {
        self.problem.suppliers()[supplier].status() == SiteStatus::Candidate
            && self.problem.supplier_fixed_cost(supplier) > 0.0
    }

    /// A capacity above the demand in reach would only weaken rows and strain a solver.
    pub(crate) fn most_load(&self, site: usize) -> f64 {
        self.problem.capacity(site).min(self.demand_in_reach[site])
    }

    pub(crate) fn most_shipped(&self, supplier: usize, site: usize) -> f64 {
        self.problem.supplier_capacity(supplier).min(self.most_load(site))
    }

    pub(crate) fn weight(&self, client: usize) -> f64 {
        self.problem.clients()[client].weight()
    }

    pub(crate) fn distance(&self, pair: usize) -> f64 {
        let (site, client) = (self.pairs.site(pair), self.pairs.client(pair));
        self.problem.distances().get(site, client).expect("a listed pair has a distance")
    }
}

/// Whether serving a client costs nothing, and is never worse than leaving it unserved.
fn serving_is_free(problem: &Problem) -> bool {
    !problem.has(Feature::UnitCosts)
        && (0..problem.client_count()).all(|client| {
            problem.cost_per_distance(client) == 0.0
                && problem.penalty(client).is_none_or(|penalty| penalty >= 0.0)
        })
}

fn client_variables(problem: &Problem, is_compact: bool) -> Vec<Variable> {
    let clients = || 0..problem.client_count();
    let optional = || clients().filter(|&client| problem.penalty(client).is_some());
    let is_covering = is_compact && problem.objective() == Objective::Coverage;
    let mut variables: Vec<_> =
        optional().map(if is_covering { Variable::Served } else { Variable::Unserved }).collect();
    if problem.has(Feature::SitesInReach) {
        variables.extend(optional().map(Variable::Backed));
    }
    if is_compact && problem.has(Feature::ServiceLevel) {
        variables.extend(clients().map(Variable::Near));
    }
    variables
}

/// A forbidden supplier has none.
fn supplier_variables(problem: &Problem) -> impl Iterator<Item = Variable> {
    let is_allowed = move |&k: &usize| problem.suppliers()[k].status() != SiteStatus::Forbidden;
    (0..problem.suppliers().len()).filter(is_allowed).flat_map(move |supplier| {
        let is_linked = move |&site: &usize| problem.inbound_cost(supplier, site).is_some();
        let sites = (0..problem.site_count()).filter(is_linked);
        let ships = sites.map(move |site| Variable::Ship(supplier, site));
        std::iter::once(Variable::Supplier(supplier)).chain(ships)
    })
}
