//! The covering knapsack of `mclose`: the cheapest way to place a closing site's load.
//!
//! Receivers fill in order of their cost a step, so only the dearest one chosen can be partly
//! filled. Taking them dearest first, that is the first one chosen, and the rest are 0-1 items.

/// A site that could take some steps of the load.
#[derive(Clone, Copy)]
pub(crate) struct Receiver {
    pub(crate) site: usize,
    /// At least 1, and at most the load.
    pub(crate) steps: usize,
    /// Zero for a site that is open already.
    pub(crate) opening_cost: f64,
    pub(crate) step_cost: f64,
}

pub(crate) struct Cover {
    receivers: Vec<Receiver>,
    /// The least cost of placing each number of steps; infinite if there is no room for them.
    pub(crate) costs: Vec<f64>,
}

impl Cover {
    pub(crate) fn new(mut receivers: Vec<Receiver>, steps: usize) -> Self {
        receivers.sort_by(|a, b| b.step_cost.total_cmp(&a.step_cost));
        let costs = tabulate(&receivers, steps, |_| ());
        Self { receivers, costs }
    }

    /// The sites that receive something in the cheapest way to place `load` steps.
    pub(crate) fn receiving(&self, mut load: usize) -> Vec<usize> {
        let mut rows = Vec::new();
        let steps = self.costs.len() - 1;
        let mut cost = tabulate(&self.receivers, steps, |row| rows.push(row.to_vec()))[load];
        let mut sites = Vec::new();
        for (receiver, before) in self.receivers.iter().zip(&rows).rev() {
            if cost < before[load] {
                sites.push(receiver.site);
                load = load.saturating_sub(receiver.steps);
            }
            cost = before[load];
        }
        sites
    }
}

/// Shows `watch` the table before each receiver is added to it.
fn tabulate(receivers: &[Receiver], steps: usize, mut watch: impl FnMut(&[f64])) -> Vec<f64> {
    let mut costs = vec![f64::INFINITY; steps + 1];
    costs[0] = 0.0;
    let mut before = costs.clone();
    let counts: Vec<f64> = (1..=steps).map(|count| count as f64).collect();
    // Unlike `f64::min`, this is one vector instruction.
    let lower = |best: &mut f64, cost: f64| *best = if cost < *best { cost } else { *best };
    for &Receiver { steps: room, opening_cost, step_cost, .. } in receivers {
        before.copy_from_slice(&costs);
        watch(&before);
        let (alone, with_others) = costs[1..].split_at_mut(room);
        for (best, count) in alone.iter_mut().zip(&counts) {
            lower(best, opening_cost + step_cost * count);
        }
        let when_full = opening_cost + step_cost * room as f64;
        for (best, rest) in with_others.iter_mut().zip(&before[1..]) {
            lower(best, rest + when_full);
        }
    }
    costs
}
