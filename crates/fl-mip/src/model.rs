//! The strong formulation of a [`Problem`], and the way back from its columns to a plan.

use std::ops::Range;

use fl_core::{Assignment, Error, Plan, Problem, SiteStatus, Sourcing, Stop};

use crate::program::Program;

/// CBC needs over a kilobyte a pair, and would not solve even the first LP of a larger model.
const MOST_PAIRS: usize = 5_000_000;

const INFINITY: f64 = f64::INFINITY;

/// Columns are `open` for each site, then `share` for each pair, then `unserved`.
pub(crate) struct Model<'a> {
    problem: &'a Problem,
    pub(crate) program: Program,
    /// The client of each `share` column, in the columns' order.
    clients: Vec<usize>,
    /// The `share` columns of each site.
    shares: Vec<Range<usize>>,
    /// What loads are multiplied by, so that CBC's absolute tolerance suits them.
    load_scale: f64,
}

impl<'a> Model<'a> {
    /// States `problem`; `None` if `stop` comes first.
    pub(crate) fn new(problem: &'a Problem, stop: &Stop) -> Result<Option<Self>, Error> {
        let (clients, shares) = (Vec::new(), Vec::new());
        let load_scale = load_scale(problem);
        let mut model = Self { problem, program: Program::default(), clients, shares, load_scale };
        model.add_sites();
        let mut capacities = Vec::new();
        for site in 0..problem.site_count() {
            if stop.is_due() {
                return Ok(None);
            }
            model.add_shares(site)?;
            capacities.push(model.add_loads(site));
        }
        let unserved = model.add_unserved();
        model.add_total_capacity(&capacities, unserved);
        Ok(Some(model))
    }

    /// How many of the first columns are integers.
    pub(crate) fn integers(&self) -> usize {
        match self.problem.sourcing() {
            Sourcing::Single => self.program.columns.len(),
            _ => self.problem.site_count(),
        }
    }

    /// Adds the `open` columns, the clients' rows, which get their positions, and the count.
    fn add_sites(&mut self) {
        let problem = self.problem;
        for (site, terms) in problem.sites().iter().enumerate() {
            let range = match terms.status() {
                SiteStatus::Required => 1.0..=1.0,
                SiteStatus::Forbidden => 0.0..=0.0,
                _ => 0.0..=1.0,
            };
            self.program.add_column(problem.fixed_cost(site), range);
        }
        for _ in 0..problem.client_count() {
            self.program.add_row(1.0..=1.0, []);
        }
        let most = problem.max_open().unwrap_or(usize::MAX).min(problem.site_count());
        let sites = (0..problem.site_count()).map(|site| (site, 1.0));
        self.program.add_row(problem.min_open() as f64..=most as f64, sites);
    }

    fn add_shares(&mut self, site: usize) -> Result<(), Error> {
        let (problem, first) = (self.problem, self.program.columns.len());
        let is_single = problem.sourcing() == Sourcing::Single;
        if problem.sites()[site].status() != SiteStatus::Forbidden {
            problem.for_each_client(site, |client, cost| {
                if is_single && problem.demand(client) > problem.capacity(site) * (1.0 + 1e-12) {
                    return;
                }
                let share = self.program.add_column(cost, 0.0..=1.0);
                self.program.add_entry(client, share, 1.0);
                if problem.sites()[site].status() != SiteStatus::Required {
                    self.program.add_row(-INFINITY..=0.0, [(share, 1.0), (site, -1.0)]);
                }
                self.clients.push(client);
            });
        }
        self.shares.push(first..self.program.columns.len());
        if self.clients.len() > MOST_PAIRS {
            let part = format!("more than {MOST_PAIRS} pairs; the method auto can");
            return Err(Error::Unsupported { method: "mip", part });
        }
        Ok(())
    }

    fn client_of(&self, share: usize) -> usize {
        self.clients[share - self.problem.site_count()]
    }

    fn load(&self, client: usize) -> f64 {
        self.problem.demand(client) * self.load_scale
    }

    /// Bounds a site's load, and returns the most that it can carry.
    fn add_loads(&mut self, site: usize) -> f64 {
        let shares = self.shares[site].clone();
        let loads: Vec<_> = shares.map(|share| (share, self.load(self.client_of(share)))).collect();
        let in_reach: f64 = loads.iter().map(|(_, load)| load).sum();
        let capacity = self.problem.capacity(site) * self.load_scale;
        // Any minimum beyond reach closes the site, so a huge one need not enter the matrix.
        let least = (self.problem.min_load(site) * self.load_scale).min(2.0 * in_reach + 1.0);
        let less = |limit: f64| loads.iter().copied().chain([(site, -limit)]);
        if capacity < in_reach {
            self.program.add_row(-INFINITY..=0.0, less(capacity));
        }
        if least > 0.0 {
            self.program.add_row(0.0..=INFINITY, less(least));
        }
        capacity.min(in_reach)
    }

    /// Returns each new column with the load that it stands for.
    fn add_unserved(&mut self) -> Vec<(usize, f64)> {
        let mut columns = Vec::new();
        for client in 0..self.problem.client_count() {
            if let Some(penalty) = self.problem.penalty(client) {
                let unserved = self.program.add_column(penalty, 0.0..=1.0);
                self.program.add_entry(client, unserved, 1.0);
                columns.push((unserved, self.load(client)));
            }
        }
        columns
    }

    /// The other rows imply this one, but CBC derives its best cuts from it.
    fn add_total_capacity(&mut self, capacities: &[f64], unserved: Vec<(usize, f64)>) {
        if self.problem.has(fl_core::Feature::Capacities) {
            let demand = self.problem.total_demand() * self.load_scale;
            let terms = capacities.iter().copied().enumerate().chain(unserved);
            self.program.add_row(demand..=INFINITY, terms);
        }
    }

    /// The sites that a solution opens.
    pub(crate) fn open_sites(&self, values: &[f64]) -> Vec<usize> {
        (0..self.problem.site_count()).filter(|&site| values[site] > 0.5).collect()
    }

    /// A single-sourced solution, rounded.
    pub(crate) fn whole_plan(&self, values: &[f64]) -> Plan {
        let assignments = self.shares.iter().enumerate().flat_map(|(site, shares)| {
            let taken = shares.clone().filter(|&share| values[share] > 0.5);
            taken.map(move |share| Assignment::whole(site, self.client_of(share)))
        });
        Plan::new(self.open_sites(values), assignments)
    }

    /// Cuts off the choice of sites in `values`.
    pub(crate) fn exclude_sites(&mut self, values: &[f64]) {
        self.exclude(0..self.problem.site_count(), values);
    }

    /// Cuts off the set of clients that `values` gives to `site`.
    pub(crate) fn exclude_clients(&mut self, site: usize, values: &[f64]) {
        self.exclude(self.shares[site].clone().chain([site]), values);
    }

    /// Requires one of the binary `columns` to differ from `values`.
    fn exclude(&mut self, columns: impl Iterator<Item = usize>, values: &[f64]) {
        let signed = |column: usize| (column, if values[column] > 0.5 { 1.0 } else { -1.0 });
        let terms: Vec<_> = columns.map(signed).collect();
        let ones = terms.iter().filter(|(_, sign)| *sign > 0.0).count();
        self.program.add_row(-INFINITY..=ones as f64 - 1.0, terms);
    }
}

/// Demands of an ordinary size are left alone, because whole numbers give CBC better cuts.
fn load_scale(problem: &Problem) -> f64 {
    let largest = problem.clients().iter().map(|client| client.demand()).fold(0.0, f64::max);
    if largest == 0.0 || (1.0..=1e5).contains(&largest) {
        return 1.0;
    }
    crate::scale::power_of_two_below(1024.0 / largest)
}
