//! Branching on who serves whom, under single sourcing.

use fl_core::{Assignment, Plan};

use super::Node;
use crate::incumbent::lock;
use crate::scope::{PairRule, State};
use crate::worker::Worker;

impl Worker<'_> {
    /// Branches on the pair that the relaxation is least sure of, weighted by demand. If it is sure
    /// of all, takes any undecided pair when `is_last_resort`.
    pub(super) fn branch_on_pair(&self, node: &Node, is_last_resort: bool) -> Option<[Node; 2]> {
        let rule = self.most_doubtful_pair(node);
        let rule = rule.or_else(|| is_last_resort.then(|| self.any_undecided_pair(node))?)?;
        Some([rule.serves, !rule.serves].map(|serves| Node {
            decisions: node.decisions.with_pair(PairRule { serves, ..rule }),
            prices: node.prices.clone(),
            bound: node.bound,
            origin: None,
        }))
    }

    fn most_doubtful_pair(&self, node: &Node) -> Option<PairRule> {
        let history = &self.volume.assignments;
        let mut pairs: Vec<(u32, u32)> = history.iter().flatten().copied().collect();
        pairs.sort_unstable();
        let doubts = pairs.chunk_by(|a, b| a == b).filter_map(|same| {
            let ((slot, site), share) = (same[0], same.len() as f64 / history.len() as f64);
            let size = self.model.columns.exact_demand_at(slot as usize);
            let doubt = share.min(1.0 - share) * size;
            let is_live = node.decisions.states[site as usize] != State::Closed;
            (doubt > 0.0 && is_live)
                .then_some((doubt, PairRule { site, slot, serves: share >= 0.5 }))
        });
        doubts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, rule)| rule)
    }

    /// The cheapest open pair of the largest client that has one.
    fn any_undecided_pair(&self, node: &Node) -> Option<PairRule> {
        let columns = &self.model.columns;
        let mut slots: Vec<usize> =
            (0..columns.len()).filter(|&slot| self.relaxation.is_pending(slot)).collect();
        slots.sort_by(|&a, &b| columns.exact_demand_at(b).total_cmp(&columns.exact_demand_at(a)));
        slots.into_iter().find_map(|slot| {
            let sites = self.model.problem.cheapest_sites(columns.client_at(slot), usize::MAX);
            let mut bans = sites
                .into_iter()
                .filter(|&(site, _)| node.decisions.states[site] == State::Open)
                .map(|(site, _)| PairRule { site: site as u32, slot: slot as u32, serves: false });
            let undecided = bans.find(|ban| !node.decisions.pairs.contains(ban))?;
            Some(PairRule { serves: true, ..undecided })
        })
    }

    /// With every site and pair decided, one plan is left, and the checker settles it.
    pub(super) fn closes_if_all_assigned(&self, node: &Node) -> bool {
        if self.any_undecided_pair(node).is_some() {
            return false;
        }
        let served = node.decisions.pairs.iter().filter(|rule| rule.serves).map(|rule| {
            Assignment::whole(rule.site as usize, self.model.columns.client_at(rule.slot as usize))
        });
        let plan = Plan::new(self.relaxation.scope.open.iter().copied(), served);
        if let Some(cost) = self.search.incumbent.offer(plan) {
            lock(&self.search.frontier).close(cost);
        }
        true
    }
}
