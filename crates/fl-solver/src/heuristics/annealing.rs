//! Whole assignments for fixed sites, by simulated annealing from the split flows.
//!
//! A move shifts a client and may eject another, which covers shifts, swaps and ejection chains of
//! length two. Loads may break their limits at a price per site, which rises while they do. A
//! flow row is one more such limit.

use fl_core::quantity::{safe_limit, safe_minimum};
use fl_core::{Assignment, Plan, Stop};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

use super::options::{Choice, Options};
use crate::layout::Layout;

const FEWEST_SWEEPS: usize = 100;

/// The last temperature of a run, as a share of the first.
const COOLING: f64 = 0.05;

/// A site's fine grows by this factor after each sweep that leaves it outside its limits.
const HARDENING: f64 = 1.2;

#[derive(Debug, Clone)]
struct Bin {
    load: f64,
    min_load: f64,
    capacity: f64,
    /// The price of a unit of load outside the limits.
    fine: f64,
    /// The clients here that have somewhere else to go.
    members: Vec<u32>,
}

impl Bin {
    #[inline]
    fn breach(&self, load: f64) -> f64 {
        (load - self.capacity).max(self.min_load - load).max(0.0)
    }

    /// Changes the load, and the count of the bins that are outside their limits.
    #[inline]
    fn add(&mut self, change: f64, breaches: &mut usize) {
        *breaches -= usize::from(self.breach(self.load) > 0.0);
        self.load += change;
        *breaches += usize::from(self.breach(self.load) > 0.0);
    }

    #[inline]
    fn fine_for(&self, change: f64) -> f64 {
        self.fine * (self.breach(self.load + change) - self.breach(self.load))
    }
}

pub(super) struct Annealer<'a> {
    open: &'a [usize],
    demands: Vec<f64>,
    options: Vec<Vec<Choice>>,
    current: Vec<Choice>,
    bins: Vec<Bin>,
    /// Its load is the weight that is served from nearby.
    flow_row: Option<Bin>,
    /// The clients with more than one option.
    movable: Vec<u32>,
    /// A typical reduced cost, which sets the temperature.
    typical_loss: f64,
    cost: f64,
    breaches: usize,
    steps: u64,
}

impl<'a> Annealer<'a> {
    pub(super) fn new(layout: &Layout, open: &'a [usize], options: Options) -> Self {
        let Options { choices: options, rounded: current, typical_loss } = options;
        let demands: Vec<f64> = layout.layer.demands().iter().map(|demand| demand.amount).collect();
        let mut bins: Vec<Bin> = open
            .iter()
            .map(|&site| (layout.limits[site].min_load, layout.limits[site].capacity))
            .chain([(0.0, f64::INFINITY)])
            .map(|(min_load, capacity)| Bin {
                load: 0.0,
                min_load: safe_minimum(min_load),
                capacity: safe_limit(capacity),
                fine: typical_loss / layout.clients.demand_unit,
                members: Vec::new(),
            })
            .collect();
        let movable: Vec<u32> =
            (0..current.len() as u32).filter(|&j| options[j as usize].len() > 1).collect();
        for (client, choice) in current.iter().enumerate() {
            bins[choice.bin as usize].load += demands[client];
        }
        movable
            .iter()
            .for_each(|&client| bins[current[client as usize].bin as usize].members.push(client));
        let row = layout.model.flow_row.as_ref().zip(layout.clients.flow_row.as_ref());
        let flow_row = row.map(|(row, slopes)| Bin {
            load: current.iter().map(|choice| choice.near).sum(),
            min_load: safe_minimum(row.side),
            capacity: f64::INFINITY,
            fine: typical_loss / slopes.weight_unit,
            members: Vec::new(),
        });
        Self {
            open,
            cost: current.iter().map(|choice| choice.cost).sum(),
            breaches: bins.iter().chain(&flow_row).filter(|bin| bin.breach(bin.load) > 0.0).count(),
            demands,
            options,
            current,
            bins,
            flow_row,
            movable,
            typical_loss,
            steps: 0,
        }
    }

    pub(super) fn work(&self) -> u64 {
        25 * self.steps + 10 * (self.demands.len() * self.bins.len()) as u64
    }

    /// Cools once, over `length` times the shortest run, and returns the best plan seen.
    pub(super) fn run(&mut self, length: usize, rng: &mut ChaCha8Rng, stop: &Stop) -> Option<Plan> {
        let mut best = (self.breaches == 0).then(|| (self.cost, self.snapshot()));
        let sweeps = if self.movable.is_empty() { 0 } else { FEWEST_SWEEPS * length };
        for sweep in 0..sweeps {
            let temperature = self.typical_loss * COOLING.powf(sweep as f64 / sweeps as f64);
            for _ in 0..4 * self.movable.len() {
                if self.step(rng.next_u64(), temperature)
                    && self.breaches == 0
                    && best
                        .as_ref()
                        .is_none_or(|(cost, _)| self.cost < cost - 1e-9 * self.typical_loss)
                {
                    best = Some((self.cost, self.snapshot()));
                }
            }
            self.steps += 4 * self.movable.len() as u64;
            self.adjust_fines();
            if stop.is_due() {
                break;
            }
        }
        for (&client, choice) in self.movable.iter().zip(best?.1) {
            self.current[client as usize] = choice;
        }
        let assignments = self.current.iter().enumerate().filter_map(|(client, choice)| {
            Some(Assignment::whole(*self.open.get(choice.bin as usize)?, client))
        });
        Some(Plan::new(self.open.iter().copied(), assignments))
    }

    fn snapshot(&self) -> Vec<Choice> {
        self.movable.iter().map(|&client| self.current[client as usize]).collect()
    }

    fn adjust_fines(&mut self) {
        let easing = if self.breaches == 0 { 0.9 } else { 0.995 };
        for bin in self.bins.iter_mut().chain(&mut self.flow_row) {
            bin.fine = (bin.fine * if bin.breach(bin.load) > 0.0 { HARDENING } else { easing })
                .clamp(1e-200, 1e200);
        }
    }

    /// Tries one move, drawn from the bits of `random`. Returns whether it was made.
    #[inline]
    fn step(&mut self, mut random: u64, temperature: f64) -> bool {
        // Multiplying by a range peels a uniform draw off the top of the bits.
        let mut draw = |range: usize| {
            let product = u128::from(random) * range as u128;
            random = product as u64;
            (product >> 64) as usize
        };
        let client = self.movable[draw(self.movable.len())] as usize;
        let (from, options) = (self.current[client], &self.options[client]);
        // Cheaper options are drawn more often.
        let mut rank = draw(options.len() - 1).min(draw(options.len() - 1));
        if options[rank].bin == from.bin {
            rank = options.len().min(rank + 2) - 1;
        }
        let to = options[rank];
        let (source, target) = (&self.bins[from.bin as usize], &self.bins[to.bin as usize]);
        let allowance = -temperature * ((draw(4096) as f32 + 0.5) / 4096.0).ln() as f64;
        let (demand, change) = (self.demands[client], to.cost - from.cost);
        let nearer = to.near - from.near;
        let flow_fine =
            |more: f64| self.flow_row.as_ref().map_or(0.0, |bin| bin.fine_for(nearer + more));
        if change + source.fine_for(-demand) + target.fine_for(demand) + flow_fine(0.0) <= allowance
        {
            self.shift(client, to);
            return true;
        }
        if target.members.is_empty() {
            return false;
        }
        let other = target.members[draw(target.members.len())] as usize;
        let (other_demand, change) = (self.demands[other], change - self.current[other].cost);
        let change = change + target.fine_for(demand - other_demand);
        let vacated = source.fine_for(-demand);
        let mut best: Option<(f64, Choice)> = None;
        for &choice in self.options[other].iter().filter(|choice| choice.bin != to.bin) {
            let fines = if choice.bin == from.bin {
                source.fine_for(other_demand - demand)
            } else {
                vacated + self.bins[choice.bin as usize].fine_for(other_demand)
            };
            let fines = fines + flow_fine(choice.near - self.current[other].near);
            if change + choice.cost + fines <= best.map_or(allowance, |best| best.0) {
                best = Some((change + choice.cost + fines, choice));
            }
        }
        let Some((_, onward)) = best else { return false };
        self.shift(client, to);
        self.shift(other, onward);
        true
    }

    fn shift(&mut self, client: usize, to: Choice) {
        let from = std::mem::replace(&mut self.current[client], to);
        self.cost += to.cost - from.cost;
        self.bins[from.bin as usize].add(-self.demands[client], &mut self.breaches);
        self.bins[to.bin as usize].add(self.demands[client], &mut self.breaches);
        if let Some(flow_row) = &mut self.flow_row {
            flow_row.add(to.near - from.near, &mut self.breaches);
        }
        let members = &mut self.bins[from.bin as usize].members;
        if let Some(position) = members.iter().position(|&member| member as usize == client) {
            members.swap_remove(position);
        }
        self.bins[to.bin as usize].members.push(client as u32);
    }
}
