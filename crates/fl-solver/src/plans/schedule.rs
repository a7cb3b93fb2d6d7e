//! When to look for better plans, and how. Each method gets effort in proportion to its record.

use fl_core::Objective;
use rand::RngExt;

use super::planner::Trial;
use crate::scope::Decisions;
use crate::tree::Root;
use crate::worker::Worker;

/// The least share of the effort that goes to plans, with split demand and with single sourcing.
const LEAST_SPLIT_SHARE: f64 = 0.05;
const LEAST_SINGLE_SHARE: f64 = 0.3;
const MOST_SHARE: f64 = 0.9;

/// The share of the effort that rounding at nodes may take.
const ROUNDING_SHARE: f64 = 0.1;

/// Most trees end within this effort, so until then plans stay near their least share.
const SHORT_SEARCH: f64 = 5e8;

/// The open sites in the first region, and the effort that a region gets at least.
const FIRST_REGION: f64 = 5.0;
const REGION_EFFORT: u64 = 20_000_000;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Method {
    Descent,
    Dive,
    Kick,
    Region,
    Annealing,
    Covering,
}

#[derive(Debug, Clone, Copy, Default)]
struct Record {
    effort: u64,
    runs: u32,
    /// Successes, the old ones counting for less.
    merit: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Schedule {
    records: [Record; 6],
    /// The cost of the last plan that a descent ended at.
    descended_to: Option<f64>,
    /// The logarithm of how much larger regions are than the first.
    region_growth: f64,
    /// The effort when a method last improved the plan.
    last_success: u64,
    rounding_effort: u64,
}

impl Worker<'_> {
    /// The first search for plans.
    pub(crate) fn look_for_plans(&mut self, root: &Root) {
        self.apply(Method::Dive, root);
        if self.reach_limit().is_some() && !self.must_stop() {
            self.apply(Method::Covering, root);
        }
    }

    /// What the root's worker does while the others start on the tree. A large root has dived
    /// already, unless it had a start, but has left the descent: that takes long on one thread.
    pub(crate) fn follow_root(&mut self, root: &Root) {
        if !self.model.is_large() {
            self.look_for_plans(root);
        } else if self.schedule.records[Method::Dive as usize].runs > 0 && self.can_descend() {
            self.apply(Method::Descent, root);
        }
    }

    /// Rounds a node's relaxation, unless rounding has had its share of the effort.
    pub(crate) fn try_rounding_if_due(&mut self, decisions: &Decisions) {
        let before = self.effort();
        let is_due = (self.schedule.rounding_effort as f64) < ROUNDING_SHARE * before as f64;
        if (is_due && !self.model.is_large()) || self.search.incumbent.cost().is_infinite() {
            self.try_rounding(decisions);
            self.schedule.rounding_effort += self.effort() - before;
        }
    }

    /// Spends on plans whatever share of the effort they are owed.
    pub(crate) fn improve_plans_if_due(&mut self, root: &Root) {
        if self.can_descend() && !self.model.is_large() && !self.search.brief.is_nested {
            self.apply(Method::Descent, root);
        }
        while self.are_plans_due(root) && !self.must_stop() {
            self.apply(self.next_method(), root);
        }
    }

    /// Plans get a small share of the effort, and most of it while they keep improving and the tree
    /// is far from its end.
    pub(crate) fn are_plans_due(&self, root: &Root) -> bool {
        let (search, effort) = (self.search, self.effort().max(self.root_effort) as f64);
        let cost = search.incumbent.cost();
        let need = if cost.is_finite() {
            let gap_left = (cost - search.bound()) / (cost - root.bound);
            let recency = self.schedule.last_success as f64 / effort;
            let maturity =
                if self.model.is_large() { 1.0 } else { effort / (effort + SHORT_SEARCH) };
            gap_left.powi(2) * recency.sqrt().max(0.25) * maturity
        } else {
            0.5
        };
        let least = if self.model.is_single { LEAST_SINGLE_SHARE } else { LEAST_SPLIT_SHARE };
        let spent: u64 = self.schedule.records.iter().map(|record| record.effort).sum();
        !search.brief.is_nested && (spent as f64) < (least + (MOST_SHARE - least) * need) * effort
    }

    fn next_method(&self) -> Method {
        let (has_plan, is_single) =
            (self.search.incumbent.cost().is_finite(), self.model.is_single);
        let methods = [
            (Method::Region, has_plan),
            (Method::Descent, self.can_descend()),
            (Method::Annealing, has_plan && is_single),
            (Method::Kick, has_plan && !is_single),
            (Method::Covering, self.reach_limit().is_some()),
            (Method::Dive, true),
        ];
        let price = |method: Method| {
            let record = self.schedule.records[method as usize];
            // A run of any other method works on every client, which takes long on a large problem.
            let entry = if method == Method::Region { 0 } else { self.root_effort };
            (record.effort + entry) as f64 / (1.0 + record.merit)
        };
        let usable =
            methods.into_iter().filter_map(|(method, is_usable)| is_usable.then_some(method));
        usable.min_by(|&a, &b| price(a).total_cmp(&price(b))).unwrap_or(Method::Dive)
    }

    fn can_descend(&self) -> bool {
        let cost = self.search.incumbent.cost();
        cost.is_finite() && self.schedule.descended_to != Some(cost) && !self.model.is_single
    }

    /// The count of sites within which reaching every client would be progress.
    pub(super) fn reach_limit(&self) -> Option<usize> {
        let (model, cost) = (self.model, self.search.incumbent.cost());
        match model.problem.objective() {
            _ if !model.has_absent_pairs => None,
            _ if cost.is_infinite() => Some(model.max_open),
            Objective::FewestSites => {
                (cost as usize).checked_sub(1).filter(|&n| n >= model.min_open)
            }
            _ => None,
        }
    }

    fn apply(&mut self, method: Method, root: &Root) {
        let (effort, cost) = (self.effort(), self.search.incumbent.cost());
        let runs = self.schedule.records[method as usize].runs;
        self.run(method, runs, root);
        let is_success = self.search.incumbent.cost() < cost;
        if is_success {
            self.schedule.last_success = self.effort();
        }
        let spent = self.effort() - effort;
        let record = &mut self.schedule.records[method as usize];
        // A run that finds nothing to do must still count, or it would be chosen for ever.
        record.effort += spent.max(10_000);
        record.runs += 1;
        record.merit = 0.99 * record.merit + f64::from(u8::from(is_success));
    }

    fn run(&mut self, method: Method, runs: u32, root: &Root) {
        match method {
            Method::Descent => {
                if let Some(cost) = self.load_best_sites() {
                    self.descend(root, cost);
                }
                self.schedule.descended_to = Some(self.search.incumbent.cost());
            }
            Method::Dive => {
                let cost = self.dive(root, if runs == 0 { 0.0 } else { 1.0 });
                if let Some(cost) = cost.filter(|_| runs > 0 || !self.model.is_large()) {
                    self.descend(root, cost);
                }
            }
            Method::Kick => {
                let strength = self.rng.random_range(2..=5);
                self.kick(root, strength);
            }
            Method::Region => {
                let size = (FIRST_REGION * self.schedule.region_growth.exp()).round() as usize;
                let limit = REGION_EFFORT + self.effort() / 200;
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
            Method::Covering => {
                let favoured: Vec<usize> =
                    (0..root.opening.len()).filter(|&i| root.opening[i] > 0.5).collect();
                self.try_covering(&favoured);
            }
        }
    }

    /// Puts the best plan's sites in the kernel, and returns their split cost.
    fn load_best_sites(&mut self) -> Option<f64> {
        let best = self.search.incumbent.best()?;
        let open = best.plan.open();
        let Trial::Costs(cost) = self.planner.solve_flows(open) else { return None };
        // A plan pieced together from regions may have better flows.
        if !self.model.is_single {
            self.planner.offer(open, cost, &mut self.rng);
        }
        Some(cost)
    }
}
