//! Step 1 of Phase 2: what each drop, add and interchange is sure to save.

use fl_core::Problem;

use crate::settings::{Method, Operation, Reading, Settings, SharedReading};
use crate::solution::{Flow, Solution};

/// A share this small is what rounding leaves of a flow that fits exactly.
const NEGLIGIBLE_SHARE: f64 = 1e-12;

/// A drop, an add, or both: an interchange.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Move {
    pub(crate) drop: Option<usize>,
    pub(crate) add: Option<usize>,
    pub(crate) saving: f64,
}

impl Move {
    pub(crate) fn operation(self) -> Operation {
        match (self.drop, self.add) {
            (Some(_), Some(_)) => Operation::Interchange,
            (Some(_), None) => Operation::Drop,
            (None, _) => Operation::Add,
        }
    }
}

/// A site that could take a client, at a cost for the whole client.
#[derive(Clone, Copy)]
struct Outlet {
    site: usize,
    cost: f64,
}

/// An unused site, the paper's `l`.
struct Newcomer {
    site: usize,
    /// The flows that it would take, in order, each with the saving on the whole client.
    takeovers: Vec<(Flow, f64)>,
}

pub(crate) struct Neighbourhood<'a> {
    problem: &'a Problem,
    solution: &'a Solution,
    settings: &'a Settings,
    /// For each client, the used sites that have room for some of it, cheapest first.
    outlets: Vec<Vec<Outlet>>,
    /// The paper's `r[i]`; for an unused site, its capacity.
    room: Vec<f64>,
    /// What `room` held before the estimate under way changed it.
    undo: Vec<(usize, f64)>,
}

impl<'a> Neighbourhood<'a> {
    /// `None` if the stop rule comes first.
    pub(crate) fn new(
        problem: &'a Problem,
        solution: &'a Solution,
        settings: &'a Settings,
    ) -> Option<Self> {
        let stop = &settings.stop;
        let spare = |site| (problem.capacity(site) - solution.load(site)).max(0.0);
        let room: Vec<f64> = (0..problem.site_count()).map(spare).collect();
        let outlets_of = |client| {
            let fits = |&site: &usize| has_room(room[site], problem.demand(client));
            let outlet = |site| Some(Outlet { site, cost: problem.cost(site, client)? });
            let mut outlets: Vec<Outlet> =
                solution.used.iter().copied().filter(fits).filter_map(outlet).collect();
            outlets.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            outlets
        };
        let outlets = (0..problem.client_count())
            .map(|client| (client % 64 > 0 || !stop.is_due()).then(|| outlets_of(client)))
            .collect::<Option<_>>()?;
        Some(Self { problem, solution, settings, outlets, room, undo: Vec::new() })
    }

    /// The move that saves most, if that is more than `least` and the stop rule does not come
    /// first. It adds the number of its estimates to `work`.
    pub(crate) fn best(mut self, least: f64, work: &mut u64) -> Option<Move> {
        let Solution { used, unused, .. } = self.solution;
        let Settings { operations, stop, .. } = self.settings;
        let dropped_in = |operation| if operations.contains(&operation) { &used[..] } else { &[] };
        let takes_ties = self.reading() == Reading::LastOfTies;
        let mut best = Move { drop: None, add: None, saving: least };
        let mut consider = |other: Move| {
            *work += 1;
            if other.saving > best.saving || (takes_ties && other.saving == best.saving) {
                best = other;
            }
        };
        for &drop in dropped_in(Operation::Drop) {
            consider(self.estimate(Some(drop), None));
        }
        for &site in unused {
            if stop.is_due() {
                return None;
            }
            let newcomer = self.newcomer(site);
            if operations.contains(&Operation::Add) {
                consider(self.estimate(None, Some(&newcomer)));
            }
            for &drop in dropped_in(Operation::Interchange) {
                consider(self.estimate(Some(drop), Some(&newcomer)));
            }
        }
        (best.saving > least).then_some(best)
    }

    fn reading(&self) -> Reading {
        match self.settings.method {
            Method::One => self.settings.reading,
            Method::Two => Reading::SkipLosses,
        }
    }

    /// `(f[k] − D[k]) + (D[l] − f[l])`, for whichever of `k` and `l` the move has.
    fn estimate(&mut self, drop: Option<usize>, newcomer: Option<&Newcomer>) -> Move {
        let add = newcomer.map(|newcomer| newcomer.site);
        let mut saving = drop.map_or(0.0, |site| self.problem.fixed_cost(site))
            - add.map_or(0.0, |site| self.problem.fixed_cost(site));
        let reading = self.settings.shared_reading;
        let spared = drop.filter(|_| reading != SharedReading::CountsTwice);
        let (first, last) = match reading {
            SharedReading::AddsFirst => (newcomer, None),
            _ => (None, newcomer),
        };
        saving += first.map_or(0.0, |newcomer| self.saving_of_filling(newcomer, spared));
        saving -= drop.map_or(0.0, |site| self.cost_of_emptying(site, add));
        saving += last.map_or(0.0, |newcomer| self.saving_of_filling(newcomer, spared));
        while let Some((site, room)) = self.undo.pop() {
            self.room[site] = room;
        }
        Move { drop, add, saving }
    }

    /// Step 1 (i), `D[k]`: each client in turn goes to the cheapest sites that still have room.
    fn cost_of_emptying(&mut self, site: usize, add: Option<usize>) -> f64 {
        let mut extra = 0.0;
        for flow in &self.solution.flows[site] {
            let mut left = flow.share;
            while left > NEGLIGIBLE_SHARE {
                let Some(outlet) = self.cheapest_outlet(flow, add) else { return f64::INFINITY };
                self.undo.push((outlet.site, self.room[outlet.site]));
                let share = admit(&mut self.room[outlet.site], left, flow.demand);
                extra += share * (outlet.cost - flow.cost);
                left -= share;
            }
        }
        extra
    }

    fn cheapest_outlet(&self, flow: &Flow, add: Option<usize>) -> Option<Outlet> {
        let fits = |site: usize| site != flow.site && has_room(self.room[site], flow.demand);
        let used = self.outlets[flow.client].iter().copied().find(|outlet| fits(outlet.site));
        let added = add
            .filter(|&site| fits(site))
            .and_then(|site| Some(Outlet { site, cost: self.problem.cost(site, flow.client)? }));
        match (used, added) {
            (Some(used), Some(added)) if added.cost < used.cost => Some(added),
            _ => used.or(added),
        }
    }

    /// Step 1 (ii), `D[l]`. It takes no flow from the site `spared`, whose flows a drop moves.
    fn saving_of_filling(&mut self, newcomer: &Newcomer, spared: Option<usize>) -> f64 {
        let (mut room, mut saving) = (self.room[newcomer.site], 0.0);
        for (flow, gain) in newcomer.takeovers.iter().filter(|(flow, _)| spared != Some(flow.site)) {
            if room <= 0.0 {
                break;
            }
            saving += admit(&mut room, flow.share, flow.demand) * gain;
        }
        self.undo.push((newcomer.site, std::mem::replace(&mut self.room[newcomer.site], room)));
        saving
    }

    /// Step 1 (ii) (c), where the two methods differ.
    fn newcomer(&self, site: usize) -> Newcomer {
        let reading = self.reading();
        let meets_losses = matches!(reading, Reading::StopAtLoss | Reading::TakeLosses);
        let takeover = |flow: &Flow| {
            let gain = flow.cost - self.problem.cost(site, flow.client)?;
            (gain > 0.0 || meets_losses).then_some((*flow, gain))
        };
        let priority = |&(flow, gain): &(Flow, f64)| match self.settings.method {
            _ if flow.demand == 0.0 => f64::INFINITY,
            Method::One => flow.cost / flow.demand,
            Method::Two => gain / flow.demand,
        };
        let flows = self.solution.used.iter().flat_map(|&used| &self.solution.flows[used]);
        let mut takeovers: Vec<(Flow, f64)> = flows.filter_map(takeover).collect();
        if reading == Reading::LastOfTies {
            takeovers.reverse();
        }
        takeovers.sort_by(|a, b| priority(b).total_cmp(&priority(a)));
        if reading == Reading::StopAtLoss {
            takeovers.truncate(takeovers.iter().take_while(|(_, gain)| *gain > 0.0).count());
        }
        Newcomer { site, takeovers }
    }
}

fn has_room(room: f64, demand: f64) -> bool {
    room > 0.0 || demand == 0.0
}

/// Puts as much of `share` as fits into `room`, and returns how much that was.
fn admit(room: &mut f64, share: f64, demand: f64) -> f64 {
    if share * demand <= *room {
        *room -= share * demand;
        share
    } else {
        std::mem::take(room) / demand
    }
}

#[cfg(test)]
mod tests;
