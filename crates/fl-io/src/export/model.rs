//! The strong formulation, which can be walked by row or by column and is never stored.

use std::{fmt, io};

use fl_core::{Objective, Problem, SiteStatus, Sourcing};

use crate::error::quoted;

/// Positions are of a site, a client, or a site and a client.
#[derive(Clone, Copy)]
pub(super) enum Variable {
    Open(usize),
    Share(usize, usize),
    /// Whether a pair has any share: a sliver of demand counts in full towards the worst distance.
    Used(usize, usize),
    Unserved(usize),
    Worst,
}

#[derive(Clone, Copy)]
pub(super) enum Row {
    Serve(usize),
    Link(usize, usize),
    Capacity(usize),
    MinLoad(usize),
    TotalCapacity,
    MinOpen,
    MaxOpen,
    /// The worst distance is at least a client's average distance.
    Reach(usize),
    Use(usize, usize),
    PairReach(usize, usize),
}

#[derive(Clone, Copy)]
pub(super) enum Sense {
    Equal,
    AtMost,
    AtLeast,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Domain {
    Binary,
    Fraction,
    Fixed(f64),
    Free,
}

pub(super) struct Model<'a> {
    problem: &'a Problem,
    total_demand: f64,
    has_capacities: bool,
    is_center: bool,
    /// Only limits on loads make a client worth splitting, and its average distance too weak.
    needs_used: bool,
    /// At most every distance, and at most zero.
    least_distance: f64,
}

impl<'a> Model<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let has_capacities = problem.sites().iter().any(|site| site.capacity().is_some());
        let has_loads = has_capacities || problem.sites().iter().any(|site| site.min_load() > 0.0);
        let is_center = problem.objective() == Objective::Center;
        let needs_used = is_center && has_loads && problem.sourcing() == Sourcing::Split;
        let mut least_distance = 0f64;
        for site in (0..problem.site_count()).filter(|_| needs_used) {
            let lower = |_, distance| least_distance = least_distance.min(distance);
            problem.distances().for_each_client(site, lower);
        }
        let total_demand = problem.total_demand();
        Self { problem, total_demand, has_capacities, is_center, needs_used, least_distance }
    }

    pub(super) fn is_maximised(&self) -> bool {
        self.problem.objective().is_maximised()
    }

    /// Comments that say what the objective is and which id each position stands for.
    pub(super) fn write_legend(&self, mark: char, out: &mut dyn io::Write) -> io::Result<()> {
        let problem = self.problem;
        writeln!(out, "{mark} Facility location; objective: {}", problem.objective().name())?;
        let sites = (0..problem.site_count()).map(|site| ("site", site, problem.site_id(site)));
        let clients =
            (0..problem.client_count()).map(|client| ("client", client, problem.client_id(client)));
        for (noun, position, id) in sites.chain(clients) {
            if id != (position + 1).to_string() {
                writeln!(out, "{mark} {noun} {} is {}", position + 1, quoted(&id))?;
            }
        }
        Ok(())
    }

    fn clients_of(&self, site: usize) -> Vec<usize> {
        let mut clients = Vec::new();
        self.problem.for_each_client(site, |client, _| clients.push(client));
        clients
    }

    fn sites_of(&self, client: usize) -> Vec<usize> {
        let mut sites = Vec::new();
        self.problem.for_each_site(client, |site, _| sites.push(site));
        sites.sort_unstable();
        sites
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let pairs_of = |site| self.clients_of(site).into_iter().map(move |client| (site, client));
        (0..self.problem.site_count()).flat_map(pairs_of)
    }

    fn used_pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.needs_used.then(|| self.pairs()).into_iter().flatten()
    }

    fn opens(&self) -> impl Iterator<Item = Variable> {
        (0..self.problem.site_count()).map(Variable::Open)
    }

    fn unserved(&self, clients: std::ops::Range<usize>) -> impl Iterator<Item = Variable> {
        clients.filter(|&client| self.problem.penalty(client).is_some()).map(Variable::Unserved)
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Variable> {
        self.opens()
            .chain(self.pairs().map(|(site, client)| Variable::Share(site, client)))
            .chain(self.used_pairs().map(|(site, client)| Variable::Used(site, client)))
            .chain(self.unserved(0..self.problem.client_count()))
            .chain(self.is_center.then_some(Variable::Worst))
    }

    pub(super) fn domain(&self, variable: Variable) -> Domain {
        match variable {
            Variable::Open(site) => match self.problem.sites()[site].status() {
                SiteStatus::Required => Domain::Fixed(1.0),
                SiteStatus::Forbidden => Domain::Fixed(0.0),
                _ => Domain::Binary,
            },
            Variable::Share(..) if self.problem.sourcing() == Sourcing::Single => Domain::Binary,
            Variable::Used(..) => Domain::Binary,
            Variable::Share(..) | Variable::Unserved(_) => Domain::Fraction,
            Variable::Worst => Domain::Free,
        }
    }

    /// A row's sense and right-hand side; `None` if it does not apply.
    fn limit(&self, row: Row) -> Option<(Sense, f64)> {
        let problem = self.problem;
        let (applies, sense, side) = match row {
            Row::Serve(_) => (true, Sense::Equal, 1.0),
            Row::Link(..) => (true, Sense::AtMost, 0.0),
            Row::Capacity(site) => (problem.capacity(site).is_finite(), Sense::AtMost, 0.0),
            Row::MinLoad(site) => (problem.min_load(site) > 0.0, Sense::AtLeast, 0.0),
            Row::TotalCapacity => (self.has_capacities, Sense::AtLeast, self.total_demand),
            Row::MinOpen => (problem.min_open() > 0, Sense::AtLeast, problem.min_open() as f64),
            Row::MaxOpen => (true, Sense::AtMost, problem.max_open()? as f64),
            Row::Reach(_) => (self.is_center, Sense::AtLeast, 0.0),
            Row::Use(..) => (self.needs_used, Sense::AtMost, 0.0),
            Row::PairReach(..) => (self.needs_used, Sense::AtLeast, self.least_distance),
        };
        applies.then_some((sense, side))
    }

    pub(super) fn constraints(&self) -> impl Iterator<Item = (Row, Sense, f64)> {
        let (sites, clients) = (0..self.problem.site_count(), 0..self.problem.client_count());
        (clients.clone().map(Row::Serve))
            .chain(sites.flat_map(|site| [Row::Capacity(site), Row::MinLoad(site)]))
            .chain([Row::TotalCapacity, Row::MinOpen, Row::MaxOpen])
            .chain(clients.map(Row::Reach))
            .chain(self.pairs().flat_map(|(site, client)| {
                [Row::Link(site, client), Row::Use(site, client), Row::PairReach(site, client)]
            }))
            .filter_map(|row| self.limit(row).map(|(sense, side)| (row, sense, side)))
    }

    /// The nonzero terms of a row.
    pub(super) fn terms(&self, row: Row) -> impl Iterator<Item = (Variable, f64)> {
        use Variable::{Open, Share, Used, Worst};
        let shares_of = |client| self.sites_of(client).into_iter().map(move |s| Share(s, client));
        let variables: Box<dyn Iterator<Item = Variable>> = match row {
            Row::Serve(client) => {
                Box::new(shares_of(client).chain(self.unserved(client..client + 1)))
            }
            Row::Link(site, client) => Box::new([Share(site, client), Open(site)].into_iter()),
            Row::Capacity(site) | Row::MinLoad(site) => {
                let shares = self.clients_of(site).into_iter().map(move |c| Share(site, c));
                Box::new(shares.chain([Open(site)]))
            }
            Row::TotalCapacity => {
                Box::new(self.opens().chain(self.unserved(0..self.problem.client_count())))
            }
            Row::MinOpen | Row::MaxOpen => Box::new(self.opens()),
            Row::Reach(client) => Box::new(shares_of(client).chain([Worst])),
            Row::Use(site, client) => {
                Box::new([Share(site, client), Used(site, client)].into_iter())
            }
            Row::PairReach(site, client) => Box::new([Used(site, client), Worst].into_iter()),
        };
        variables
            .map(move |variable| (variable, self.coefficient(row, variable)))
            .filter(|&(_, coefficient)| coefficient != 0.0)
    }

    /// The nonzero entries of a column in the constraints.
    pub(super) fn entries(&self, variable: Variable) -> impl Iterator<Item = (Row, f64)> {
        use Row::*;
        let rows: Box<dyn Iterator<Item = Row>> = match variable {
            Variable::Open(site) => {
                let links = self.clients_of(site).into_iter().map(move |client| Link(site, client));
                let rows = [Capacity(site), MinLoad(site), TotalCapacity, MinOpen, MaxOpen];
                Box::new(links.chain(rows))
            }
            Variable::Share(site, client) => {
                let rows = [Serve(client), Link(site, client), Capacity(site), MinLoad(site)];
                Box::new(rows.into_iter().chain([Reach(client), Use(site, client)]))
            }
            Variable::Used(site, client) => {
                Box::new([Use(site, client), PairReach(site, client)].into_iter())
            }
            Variable::Unserved(client) => Box::new([Serve(client), TotalCapacity].into_iter()),
            Variable::Worst => {
                let pairs = self.used_pairs().map(|(site, client)| PairReach(site, client));
                Box::new((0..self.problem.client_count()).map(Reach).chain(pairs))
            }
        };
        rows.filter(|&row| self.limit(row).is_some())
            .map(move |row| (row, self.coefficient(row, variable)))
            .filter(|&(_, coefficient)| coefficient != 0.0)
    }

    /// The coefficient of a variable that is in the row.
    fn coefficient(&self, row: Row, variable: Variable) -> f64 {
        use Variable::{Open, Share, Unserved, Used};
        let problem = self.problem;
        let distance = |site, client| problem.distances().get(site, client).unwrap_or(0.0);
        // A capacity above all demand would only weaken the row and strain a solver's tolerances.
        let capacity = |site| problem.capacity(site).min(self.total_demand);
        match (row, variable) {
            (Row::Link(..), Open(_)) | (Row::Use(..), Used(..)) => -1.0,
            (Row::Capacity(_), Open(site)) => -capacity(site),
            (Row::MinLoad(_), Open(site)) => -problem.min_load(site),
            (Row::Capacity(_) | Row::MinLoad(_), Share(_, client)) => problem.demand(client),
            (Row::TotalCapacity, Open(site)) => capacity(site),
            (Row::TotalCapacity, Unserved(client)) => problem.demand(client),
            (Row::Reach(_), Share(site, client)) => -distance(site, client),
            (Row::PairReach(..), Used(site, client)) => {
                self.least_distance - distance(site, client)
            }
            _ => 1.0,
        }
    }

    /// A variable's coefficient in the objective's own terms, with no constant left over.
    pub(super) fn objective(&self, variable: Variable) -> f64 {
        let problem = self.problem;
        let cost = match (problem.objective(), variable) {
            (Objective::Coverage, Variable::Share(_, client)) => {
                -problem.clients()[client].weight()
            }
            (Objective::Coverage, _) | (_, Variable::Used(..)) => 0.0,
            (_, Variable::Open(site)) => problem.fixed_cost(site),
            (_, Variable::Share(site, client)) => problem.cost(site, client).unwrap_or(0.0),
            (_, Variable::Unserved(client)) => problem.penalty(client).unwrap_or(0.0),
            (_, Variable::Worst) => 1.0,
        };
        if self.is_maximised() { -cost } else { cost }
    }
}

fn write_name(formatter: &mut fmt::Formatter<'_>, stem: &str, positions: &[usize]) -> fmt::Result {
    formatter.write_str(stem)?;
    positions.iter().try_for_each(|position| write!(formatter, "_{}", position + 1))
}

impl fmt::Display for Variable {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Open(site) => write_name(formatter, "open", &[site]),
            Self::Share(site, client) => write_name(formatter, "share", &[site, client]),
            Self::Used(site, client) => write_name(formatter, "used", &[site, client]),
            Self::Unserved(client) => write_name(formatter, "unserved", &[client]),
            Self::Worst => write_name(formatter, "worst_distance", &[]),
        }
    }
}

impl fmt::Display for Row {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Serve(client) => write_name(formatter, "serve", &[client]),
            Self::Link(site, client) => write_name(formatter, "link", &[site, client]),
            Self::Capacity(site) => write_name(formatter, "capacity", &[site]),
            Self::MinLoad(site) => write_name(formatter, "min_load", &[site]),
            Self::TotalCapacity => write_name(formatter, "total_capacity", &[]),
            Self::MinOpen => write_name(formatter, "min_open", &[]),
            Self::MaxOpen => write_name(formatter, "max_open", &[]),
            Self::Reach(client) => write_name(formatter, "reach", &[client]),
            Self::Use(site, client) => write_name(formatter, "use", &[site, client]),
            Self::PairReach(site, client) => write_name(formatter, "reach", &[site, client]),
        }
    }
}
