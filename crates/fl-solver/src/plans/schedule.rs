//! When to look for better plans, and how. Each method gets effort in proportion to its record.

use rand::RngExt;

use super::planner::Trial;
use crate::scope::Decisions;
use crate::tree::Root;
use crate::tune;
use crate::worker::Worker;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Method {
    Descent,
    Dive,
    Kick,
    Region,
    Annealing,
}

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    effort: u64,
    runs: u32,
    successes: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Schedule {
    records: [Record; 5],
    /// The cost of the last plan that a descent started from.
    descended_from: Option<f64>,
    region_growth: f64,
    /// The effort when a method last improved the plan.
    last_success: u64,
    rounding_effort: u64,
}

impl Worker<'_> {
    /// The first search for plans, straight after the root.
    pub(crate) fn look_for_plans(&mut self, root: &Root) {
        self.apply(Method::Dive, root);
    }

    /// Rounds a node's relaxation, unless rounding has had its share of the effort.
    pub(crate) fn try_rounding_if_due(&mut self, decisions: &Decisions) {
        let before = self.effort();
        let is_due = (self.schedule.rounding_effort as f64) < tune!("ROUND", 0.1) * before as f64;
        if is_due || self.search.incumbent.cost().is_infinite() {
            self.try_rounding(decisions);
            self.schedule.rounding_effort += self.effort() - before;
        }
    }

    /// Spends on plans whatever share of the effort they are owed.
    pub(crate) fn improve_plans_if_due(&mut self, root: &Root) {
        if self.search.brief.is_nested {
            return;
        }
        let cost = self.search.incumbent.cost();
        if cost.is_finite() && self.schedule.descended_from != Some(cost) && !self.model.is_single {
            self.apply(Method::Descent, root);
            self.schedule.descended_from = Some(self.search.incumbent.cost());
        }
        while self.are_plans_due(root) && !self.must_stop() {
            let methods: &[Method] = match self.model.is_single {
                _ if self.search.incumbent.cost().is_infinite() => &[Method::Dive],
                true => &[Method::Region, Method::Annealing, Method::Dive],
                false => &[Method::Region, Method::Kick, Method::Dive],
            };
            let price = |method: &&Method| {
                let record = self.schedule.records[**method as usize];
                record.effort / u64::from(1 + record.successes.min(8))
            };
            self.apply(*methods.iter().min_by_key(price).unwrap_or(&Method::Dive), root);
        }
    }

    /// Plans get a small share of the effort, and most of it while they keep improving and the tree
    /// is far from its end.
    pub(crate) fn are_plans_due(&self, root: &Root) -> bool {
        let (search, effort) = (self.search, self.effort() as f64);
        let cost = search.incumbent.cost();
        let remaining =
            if cost.is_finite() { (cost - search.bound()) / (cost - root.bound) } else { 1.0 };
        let recency = self.schedule.last_success as f64 / effort;
        let maturity = effort / (effort + tune!("MATURE", 5e8));
        let least = if self.model.is_single { tune!("SHARE1", 0.3) } else { tune!("SHARE", 0.05) };
        let share = least
            + (tune!("SHAREMAX", 0.9) - least)
                * remaining.powi(2)
                * recency.powf(tune!("RECENCY", 0.5))
                * maturity;
        let spent: u64 = self.schedule.records.iter().map(|record| record.effort).sum();
        !search.brief.is_nested && (spent as f64) < share * effort
    }

    fn apply(&mut self, method: Method, root: &Root) {
        let (effort, cost) = (self.effort(), self.search.incumbent.cost());
        let runs = self.schedule.records[method as usize].runs;
        match method {
            Method::Descent => {
                if let Some(cost) = self.load_best_sites() {
                    self.descend(root, cost);
                }
            }
            Method::Dive => {
                if let Some(cost) = self.dive(root, if runs == 0 { 0.0 } else { 0.5 }) {
                    self.descend(root, cost);
                }
            }
            Method::Kick => {
                let strength = self.rng.random_range(2..=5);
                self.kick(root, strength);
            }
            Method::Region => {
                let size =
                    (tune!("RSIZE", 5.0) * self.schedule.region_growth.exp()).round() as usize;
                let limit = tune!("RLIMIT", 2e7) as u64 + self.effort() / 200;
                let is_solved = self.resolve_region(root, size.max(2), limit);
                let growth = self.schedule.region_growth + if is_solved { 0.05 } else { -0.1 };
                self.schedule.region_growth = growth.clamp(-1.0, 3.0);
            }
            Method::Annealing => {
                if let Some(split_cost) = self.load_best_sites() {
                    let (open, length) = (self.planner.open_sites(), 4 + 2 * runs as usize);
                    self.planner.assign_whole_clients(&open, split_cost, length, &mut self.rng);
                }
            }
        }
        let spent = self.effort() - effort;
        if self.search.incumbent.cost() < cost {
            self.schedule.last_success = self.effort();
        }
        let record = &mut self.schedule.records[method as usize];
        // A run that finds nothing to do must still count, or it would be chosen for ever.
        record.effort += spent.max(10_000);
        record.runs += 1;
        record.successes += u32::from(self.search.incumbent.cost() < cost);
        if tune!("LOG", 0.0) > 0.0
            && !self.search.brief.is_nested
            && (self.search.incumbent.cost() < cost || runs == 0)
        {
            eprintln!(
                "{:.4} {method:?} {record:?} growth {:.2} -> {}",
                crate::clock(),
                self.schedule.region_growth,
                self.search.incumbent.cost()
            );
        }
    }

    /// Puts the best plan's sites in the kernel, and returns their split cost.
    fn load_best_sites(&mut self) -> Option<f64> {
        let best = self.search.incumbent.best()?;
        match self.planner.solve_flows(best.plan.open()) {
            Trial::Costs(cost) => Some(cost),
            _ => None,
        }
    }
}
