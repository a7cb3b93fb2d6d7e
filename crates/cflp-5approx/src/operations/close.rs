//! `mclose(s, T)` and `mmulti(r, R, t, T)`: close one site and open a set.
//!
//! Both send some of the closing site's load to one opening site `t`, cover the rest, and use
//! what is left of `t`'s room. A table for each closing site and one for each `t` bound every
//! pair: they overstate only by using a site on both sides. The few pairs whose bound beats the
//! best move get tables of their own.

use super::{Move, Neighbourhood};
use crate::cover::{Cover, Receiver};
use crate::grid::Grid;

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    /// The open sites' spare capacity may take load, so none of them closes.
    Mclose,
    /// Other sites may close into `t`, so none of them takes load.
    Mmulti,
}

/// How a pair shares the work, in the steps of each one's own grid.
struct Split {
    gain: f64,
    load_to_cover: usize,
    room_left: usize,
}

impl Neighbourhood<'_> {
    pub(crate) fn mclose(&self, has_filter: bool, floor: f64) -> Option<Move> {
        let open = &self.solution.open;
        // Even where there is no demand, the clients need a site.
        let is_last_idle = open.len() == 1 && open[0].load == 0.0;
        let is_tried = |&member: &usize| {
            let capacity = self.instance.problem.capacity(open[member].site);
            !is_last_idle && (!has_filter || 2.0 * open[member].load <= capacity)
        };
        self.best_closing(Operation::Mclose, (0..open.len()).filter(is_tried), floor)
    }

    pub(crate) fn mmulti(&self, floor: f64) -> Option<Move> {
        self.best_closing(Operation::Mmulti, 0..self.solution.open.len(), floor)
    }

    fn best_closing(
        &self,
        operation: Operation,
        members: impl Iterator<Item = usize>,
        floor: f64,
    ) -> Option<Move> {
        let gains_of = |site| match operation {
            Operation::Mclose => (site, self.gains_without_closing(site, None)),
            Operation::Mmulti => (site, self.packing(site, None).gains),
        };
        let partners: Vec<(usize, Vec<f64>)> = self.closed_sites().map(gains_of).collect();
        let mut candidates = Vec::new();
        for member in members.take_while(|_| !self.stop.is_due()) {
            let costs = self.cover(operation, member, None).costs;
            if operation == Operation::Mclose {
                let gain = self.solution.open[member].fixed_cost - costs[costs.len() - 1];
                candidates.push((gain, (member, None)));
            }
            let least_cost = least_cost_at_any_rate(&costs);
            for (site, gains) in &partners {
                let placing = least_cost.min(self.offers[*site].moving_costs[member]);
                if self.fixed_gain(member, *site) + gains[gains.len() - 1] - placing > floor {
                    let bound = self.best_split(member, &costs, *site, gains).gain;
                    candidates.extend((bound > floor).then_some((bound, (member, Some(*site)))));
                }
            }
        }
        self.best_first(candidates, floor, |(member, partner), floor| match partner {
            Some(site) => self.close_with(operation, member, site, floor),
            None => Some(self.close_alone(member)),
        })
    }

    /// `mclose` when no site keeps room for gainers.
    fn close_alone(&self, member: usize) -> Move {
        let (cover, load) =
            (self.cover(Operation::Mclose, member, None), self.load_grid(member).steps);
        let gain = self.solution.open[member].fixed_cost - cover.costs[load];
        Move { open: cover.receiving(load), close: self.sites_of([member]), gain }
    }

    fn close_with(
        &self,
        operation: Operation,
        member: usize,
        site: usize,
        floor: f64,
    ) -> Option<Move> {
        let cover = self.cover(operation, member, Some(site));
        let packing = (operation == Operation::Mmulti).then(|| self.packing(site, Some(member)));
        let gains = match &packing {
            Some(packing) => &packing.gains,
            None => &self.gains_without_closing(site, Some(member)),
        };
        let split = self.best_split(member, &cover.costs, site, gains);
        (split.gain > floor).then(|| {
            let others = packing.iter().flat_map(|packing| packing.closing(split.room_left));
            let open = [vec![site], cover.receiving(split.load_to_cover)].concat();
            Move { open, close: self.sites_of(others.chain([member])), gain: split.gain }
        })
    }

    /// Tries each amount that `member` could send to `site`.
    fn best_split(&self, member: usize, costs: &[f64], site: usize, gains: &[f64]) -> Split {
        let (load, room) = (self.load_grid(member), self.room_grid(site));
        let (step, step_cost) = (load.step(), self.step_cost(member, load, site));
        let fixed_gain = self.fixed_gain(member, site);
        let mut best = Split { gain: f64::NEG_INFINITY, load_to_cover: 0, room_left: 0 };
        for sent in 0..load.steps_within(room.total) + 1 {
            let load_to_cover = load.steps - sent;
            let sent = f64::from(sent as u32);
            let room_left = room.steps_within(room.total - sent * step);
            let gain = fixed_gain - sent * step_cost - costs[load_to_cover] + gains[room_left];
            if gain > best.gain {
                best = Split { gain, load_to_cover, room_left };
            }
        }
        best
    }

    /// The ways to place `member`'s load that leave the site `without` alone.
    fn cover(&self, operation: Operation, member: usize, without: Option<usize>) -> Cover {
        let grid = self.load_grid(member);
        let receiver = |site: usize, room: f64, opening_cost: f64| Receiver {
            site,
            steps: grid.steps_within(room),
            opening_cost,
            step_cost: self.step_cost(member, grid, site),
        };
        let closed = self.solution.closed.iter().filter(|&&site| without != Some(site));
        let mut receivers: Vec<Receiver> = closed
            .map(|&site| receiver(site, self.instance.capacity(site), self.fixed_cost(site)))
            .collect();
        if operation == Operation::Mclose {
            let others = self.solution.open.iter().enumerate().filter(|other| other.0 != member);
            receivers.extend(others.map(|(_, open)| {
                receiver(open.site, self.instance.capacity(open.site) - open.load, 0.0)
            }));
        }
        receivers.retain(|receiver| receiver.steps > 0);
        self.instance.count_solve();
        Cover::new(receivers, grid.steps)
    }

    fn load_grid(&self, member: usize) -> Grid {
        self.instance.grid(self.solution.open[member].load)
    }

    fn step_cost(&self, member: usize, load: Grid, site: usize) -> f64 {
        self.offers[site].moving_costs[member] / load.steps.max(1) as f64
    }

    fn fixed_gain(&self, member: usize, site: usize) -> f64 {
        self.solution.open[member].fixed_cost - self.fixed_cost(site)
    }
}

/// What the whole load would cost at the lowest cost a step that any part of it can have.
fn least_cost_at_any_rate(costs: &[f64]) -> f64 {
    let steps = (costs.len() - 1) as f64;
    let scaled = costs.iter().enumerate().skip(1).map(|(part, cost)| cost * steps / part as f64);
    scaled.fold(f64::INFINITY, f64::min)
}
