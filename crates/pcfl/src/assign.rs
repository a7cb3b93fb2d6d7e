//! Heur-, Mix- and Opt-Assign. They differ only in how many clients the greedy pass places before
//! the integer program takes over: all, a share, or none.

use fl_core::transport::Transport;
use fl_core::{
    Assignment, Client, CostBasis, Distances, Error, Objective, Plan, Problem, Site, SiteStatus,
    Sourcing, Stop,
};

use crate::market::Pair;

/// Loads are sums of rounded numbers: 0.1 and 0.2 must fit in 0.3.
const ROUNDING: f64 = 1e-12;

/// Clients placed at sites.
#[derive(Debug, Clone)]
pub(crate) struct Allocation {
    pub(crate) pairs: Vec<Pair>,
    pub(crate) prize: f64,
    is_served: Vec<bool>,
    loads: Vec<f64>,
}

impl Allocation {
    fn empty(problem: &Problem) -> Self {
        let is_served = vec![false; problem.client_count()];
        Self { pairs: Vec::new(), prize: 0.0, is_served, loads: vec![0.0; problem.site_count()] }
    }

    fn add(&mut self, pair: Pair) {
        self.pairs.push(pair);
        self.prize += pair.prize;
        self.is_served[pair.client] = true;
        self.loads[pair.site] += pair.demand;
    }

    pub(crate) fn plan(&self, open: impl IntoIterator<Item = usize>) -> Plan {
        Plan::new(open, self.pairs.iter().map(|pair| Assignment::whole(pair.site, pair.client)))
    }
}

pub(crate) struct Assigner<'a> {
    pub(crate) problem: &'a Problem,
    /// By falling `p/d`.
    pub(crate) pairs: Vec<Pair>,
    /// How many clients the greedy pass places.
    pub(crate) quota: usize,
    pub(crate) stop: &'a Stop,
}

impl Assigner<'_> {
    /// Heur-Assign, whatever the quota.
    pub(crate) fn greedy(&self, is_open: &[bool]) -> Allocation {
        self.fill(Allocation::empty(self.problem), is_open, self.problem.client_count())
    }

    /// Does the greedy part of the assignment, and bounds the part that is left to the program.
    pub(crate) fn estimate(&self, is_open: &[bool]) -> Result<Estimate, Error> {
        let everyone = self.problem.client_count();
        let quota = if self.stop.is_due() { everyone } else { self.quota };
        let begun = self.fill(Allocation::empty(self.problem), is_open, quota);
        let remainder = if begun.pairs.len() == quota && quota < everyone {
            let fitting = self.pairs.iter().filter(|pair| self.fits(&begun, is_open, pair));
            Remainder::new(self.problem, &begun, fitting.copied().collect())?
        } else {
            None
        };
        let Some(remainder) = remainder else {
            return Ok(Estimate { ceiling: begun.prize, best: begun, unsolved: None });
        };
        let best = self.fill(begun.clone(), is_open, everyone);
        let ceiling = best.prize.max(begun.prize + remainder.relaxed_prize(self.stop));
        let unsolved = (ceiling > best.prize).then_some((begun, remainder));
        Ok(Estimate { best, ceiling, unsolved })
    }

    fn fits(&self, allocation: &Allocation, is_open: &[bool], pair: &Pair) -> bool {
        // One branch, which is seldom taken, in place of two that cannot be predicted.
        (is_open[pair.site] & !allocation.is_served[pair.client])
            && allocation.loads[pair.site] + pair.demand
                <= self.problem.capacity(pair.site) * (1.0 + ROUNDING)
    }

    /// Takes each pair that fits, until `quota` clients are placed.
    fn fill(&self, mut allocation: Allocation, is_open: &[bool], quota: usize) -> Allocation {
        for pair in &self.pairs {
            if allocation.pairs.len() >= quota {
                break;
            }
            if self.fits(&allocation, is_open, pair) {
                allocation.add(*pair);
            }
        }
        allocation
    }
}

/// What is known of the prize of a set of sites: it is from that of `best` to `ceiling`.
pub(crate) struct Estimate {
    pub(crate) best: Allocation,
    pub(crate) ceiling: f64,
    /// The greedy part, and the program that would complete it.
    unsolved: Option<(Allocation, Remainder)>,
}

impl Estimate {
    /// Solves the program, which makes the estimate exact. Returns whether there was one to solve.
    pub(crate) fn settle(&mut self, stop: &Stop) -> Result<bool, Error> {
        let Some((mut begun, remainder)) = self.unsolved.take() else { return Ok(false) };
        let chosen = remainder.solve(&self.best.pairs[begun.pairs.len()..], stop)?;
        chosen.into_iter().for_each(|pair| begun.add(pair));
        if begun.prize > self.best.prize {
            self.best = begun;
        }
        self.ceiling = self.best.prize;
        Ok(true)
    }
}

/// The program (3) to (7) for the clients not yet placed, with its sites open and paid for.
struct Remainder {
    problem: Problem,
    /// The whole problem's position of each site and client of this one, ascending.
    sites: Vec<usize>,
    clients: Vec<usize>,
}

fn distinct(positions: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut positions: Vec<usize> = positions.collect();
    positions.sort_unstable();
    positions.dedup();
    positions
}

fn rank(positions: &[usize], position: usize) -> usize {
    positions.partition_point(|&other| other < position)
}

impl Remainder {
    /// `None` if no pair is left to choose.
    fn new(whole: &Problem, begun: &Allocation, pairs: Vec<Pair>) -> Result<Option<Self>, Error> {
        if pairs.is_empty() {
            return Ok(None);
        }
        let sites = distinct(pairs.iter().map(|pair| pair.site));
        let clients = distinct(pairs.iter().map(|pair| pair.client));
        let prizes =
            pairs.iter().map(|p| (rank(&sites, p.site), rank(&clients, p.client), p.prize));
        let what_is_left = |&site: &usize| {
            let room = (whole.capacity(site) - begun.loads[site]).max(0.0);
            Site::default().with_capacity(room).with_status(SiteStatus::Required)
        };
        let problem = Problem::builder(
            sites.iter().map(what_is_left).collect(),
            clients.iter().map(|&client| Client::new(whole.demand(client))).collect(),
            Distances::sparse(sites.len(), clients.len(), prizes),
        );
        let problem = problem.objective(Objective::Profit).cost_basis(CostBasis::Total);
        Ok(Some(Self { problem: problem.sourcing(Sourcing::Single).build()?, sites, clients }))
    }

    /// The prize if clients could be split; infinite if the kernel cannot tell.
    fn relaxed_prize(&self, stop: &Stop) -> f64 {
        let Ok(mut transport) = Transport::new(&self.problem) else { return f64::INFINITY };
        (0..self.sites.len()).for_each(|site| transport.open(site));
        transport.solve(stop).flows().map_or(f64::INFINITY, |flows| -flows.cost())
    }

    /// The best pairs that CBC finds, given some to beat.
    fn solve(&self, start: &[Pair], stop: &Stop) -> Result<Vec<Pair>, Error> {
        let within =
            |p: &Pair| Assignment::whole(rank(&self.sites, p.site), rank(&self.clients, p.client));
        let start = Plan::new(0..self.sites.len(), start.iter().map(within));
        let settings = fl_mip::Settings::default().with_stop(stop.clone()).with_start(start);
        let outcome = fl_mip::solve(&self.problem, &settings)?;
        let pair = |&Assignment { site, client, .. }: &Assignment| {
            let (prize, demand) = (-self.problem.cost(site, client)?, self.problem.demand(client));
            Some(Pair { site: self.sites[site], client: self.clients[client], prize, demand })
        };
        Ok(outcome.plan().into_iter().flat_map(Plan::assignments).filter_map(pair).collect())
    }
}
