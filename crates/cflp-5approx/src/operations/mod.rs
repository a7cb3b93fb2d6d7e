//! The four operations. Each finds its best move, if that gains more than a given floor.

mod add;
mod close;
mod open;
#[cfg(test)]
mod tests;

use fl_core::Stop;

use crate::instance::Instance;
use crate::packing::Gainer;
use crate::solution::{OpenSite, Solution};

#[derive(Debug)]
pub(crate) struct Move {
    pub(crate) open: Vec<usize>,
    pub(crate) close: Vec<usize>,
    /// The least by which the cost falls.
    pub(crate) gain: f64,
}

/// What one site offers the open ones.
struct Offer {
    /// For each member, what its service would cost more if all of it came from this site.
    moving_costs: Vec<f64>,
    /// Best first. An open site has room for none, since the flow is optimal.
    gainers: Vec<Gainer>,
}

/// The moves from one solution. Once `stop` is due, a search returns the best that it has seen.
pub(crate) struct Neighbourhood<'a> {
    instance: &'a Instance<'a>,
    solution: &'a Solution,
    stop: &'a Stop,
    /// By site.
    offers: Vec<Offer>,
}

impl<'a> Neighbourhood<'a> {
    /// `None` if `stop` comes first.
    pub(crate) fn new(
        instance: &'a Instance,
        solution: &'a Solution,
        stop: &'a Stop,
    ) -> Option<Self> {
        let offer = |site| (!stop.is_due()).then(|| Offer::new(instance, solution, site));
        let offers = (0..instance.problem.site_count()).map(offer).collect::<Option<_>>()?;
        Some(Self { instance, solution, stop, offers })
    }

    fn closed_sites(&self) -> impl Iterator<Item = usize> {
        self.solution.closed.iter().copied().take_while(|_| !self.stop.is_due())
    }

    fn fixed_cost(&self, site: usize) -> f64 {
        self.instance.problem.fixed_cost(site)
    }

    /// Looks at `candidates` in falling order of their bounds, until none can beat the best move.
    /// `search` is given the gain to beat.
    fn best_first<Candidate>(
        &self,
        mut candidates: Vec<(f64, Candidate)>,
        mut floor: f64,
        mut search: impl FnMut(Candidate, f64) -> Option<Move>,
    ) -> Option<Move> {
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = None;
        for (bound, candidate) in candidates {
            if bound <= floor || self.stop.is_due() {
                break;
            }
            if let Some(found) = search(candidate, floor).filter(|found| found.gain > floor) {
                floor = found.gain;
                best = Some(found);
            }
        }
        best
    }
}

impl Offer {
    fn new(instance: &Instance, solution: &Solution, site: usize) -> Self {
        let (unit_costs, is_closed) = (instance.unit_costs(site), !solution.plan.is_open(site));
        let mut gainers = Vec::new();
        let moving_cost = |(member, open): (usize, &OpenSite)| {
            let mut cost = 0.0;
            for flow in &open.flows {
                let unit_gain = flow.unit_cost - unit_costs[flow.client];
                cost -= flow.amount * unit_gain;
                if is_closed && unit_gain > 0.0 {
                    gainers.push(Gainer { member, amount: flow.amount, unit_gain });
                }
            }
            cost
        };
        let moving_costs = solution.open.iter().enumerate().map(moving_cost).collect();
        gainers.sort_by(|a, b| b.unit_gain.total_cmp(&a.unit_gain));
        Self { moving_costs, gainers }
    }
}
