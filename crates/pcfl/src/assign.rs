//! Heur-, Mix- and Opt-Assign. They differ only in how many clients the greedy pass places before
//! the integer program takes over: all, a share, or none.

use fl_core::quantity::{Sum, safe_limit};
use fl_core::transport::Transport;
use fl_core::{
    Assignment, Client, CostBasis, Distances, Error, Objective, Plan, Problem, Site, SiteStatus,
    Sourcing, Stop,
};

use crate::market::Pair;
use crate::settings::{Assign, Reading, Settings};

/// Clients placed at sites.
#[derive(Debug, Clone)]
pub(crate) struct Allocation {
    pub(crate) pairs: Vec<Pair>,
    pub(crate) prize: f64,
    is_served: Vec<bool>,
    loads: Vec<Sum>,
}

impl Allocation {
    fn empty(problem: &Problem) -> Self {
        let is_served = vec![false; problem.client_count()];
        Self {
            pairs: Vec::new(),
            prize: 0.0,
            is_served,
            loads: vec![Sum::default(); problem.site_count()],
        }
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
    pub(crate) settings: &'a Settings,
}

impl Assigner<'_> {
    /// Heur-Assign, whatever the settings.
    pub(crate) fn greedy(&self, is_open: &[bool]) -> Allocation {
        self.fill(Allocation::empty(self.problem), is_open, &self.pairs, usize::MAX)
    }

    /// Does the greedy part of the assignment, and bounds the part that is left to the program.
    pub(crate) fn estimate(&self, is_open: &[bool]) -> Result<Estimate, Error> {
        let stop = &self.settings.stop;
        let begun = match self.settings.assign {
            Assign::Mix if !stop.is_due() => self.greedy_part(is_open),
            Assign::Opt if !stop.is_due() => Allocation::empty(self.problem),
            _ => return Ok(Estimate::exact(self.greedy(is_open))),
        };
        let fitting = self.pairs.iter().filter(|pair| self.fits(&begun, is_open, pair));
        let fitting: Vec<Pair> = fitting.copied().collect();
        let best = self.fill(begun.clone(), is_open, &fitting, usize::MAX);
        let Some(remainder) = Remainder::new(self.problem, &begun, fitting)? else {
            return Ok(Estimate::exact(best));
        };
        let ceiling = best.prize.max(begun.prize + remainder.relaxed_prize(stop));
        let unsolved = (ceiling > best.prize).then_some((begun, remainder));
        Ok(Estimate { best, ceiling, unsolved })
    }

    /// What Mix-Assign places before the program takes over.
    fn greedy_part(&self, is_open: &[bool]) -> Allocation {
        let share_of = |count: usize| (self.settings.greedy_share * count as f64).round() as usize;
        let (empty, quota) =
            (Allocation::empty(self.problem), share_of(self.problem.client_count()));
        match self.settings.reading {
            Reading::OfServed => {
                let served = self.greedy(is_open).pairs;
                self.fill(empty, is_open, &served, share_of(served.len()))
            }
            Reading::OfRanked => {
                self.fill(empty, is_open, &self.pairs_of_best_clients(is_open, quota), quota)
            }
            Reading::OfPlaced => self.fill(empty, is_open, &self.pairs, quota),
        }
    }

    /// The pairs of the `count` clients whose best `p/d` at an open site is highest.
    fn pairs_of_best_clients(&self, is_open: &[bool], mut count: usize) -> Vec<Pair> {
        let mut is_chosen = vec![false; self.problem.client_count()];
        let is_kept = |pair: &&Pair| {
            if count > 0 && !is_chosen[pair.client] {
                (is_chosen[pair.client], count) = (true, count - 1);
            }
            is_chosen[pair.client]
        };
        self.pairs.iter().filter(|pair| is_open[pair.site]).filter(is_kept).copied().collect()
    }

    fn fits(&self, allocation: &Allocation, is_open: &[bool], pair: &Pair) -> bool {
        // One branch, which is seldom taken, in place of two that cannot be predicted.
        (is_open[pair.site] & !allocation.is_served[pair.client])
            && allocation.loads[pair.site].value() + pair.demand
                <= safe_limit(self.problem.capacity(pair.site))
    }

    /// Takes each of `pairs` that fits, until `quota` clients are placed.
    fn fill(
        &self,
        mut allocation: Allocation,
        is_open: &[bool],
        pairs: &[Pair],
        quota: usize,
    ) -> Allocation {
        for pair in pairs {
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
    fn exact(best: Allocation) -> Self {
        Self { ceiling: best.prize, best, unsolved: None }
    }

    /// Solves the program, which makes the estimate exact. Returns whether there was one to solve.
    pub(crate) fn refine(&mut self, stop: &Stop) -> Result<bool, Error> {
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
            let room = (whole.capacity(site) - begun.loads[site].value()).max(0.0);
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
