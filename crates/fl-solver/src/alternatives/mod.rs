//! The few best sets of sites.
//!
//! The list is first filled from the neighbours of its own members. Then one search shows that no other
//! set beats its last, or finds one that does. A search that drops sets only for their bounds runs
//! once, on a store that keeps the list. Any other gets a row against each listed set but the last,
//! and runs again after each find.

mod neighbours;
mod network;

use std::collections::HashSet;
use std::sync::Arc;

use fl_core::{OPTIMAL_GAP, Plan, Stop, StoppedBy};
use fl_model::{Claim, Model, Name, Row, Solution, State, Store};
use fl_search::{Clock, Goal};
pub(crate) use network::best_of_network;

use crate::job::Options;
use crate::presolve::{Presolved, Watch};
use crate::search;

const SOURCE: &str = "the list of alternatives";

/// Each member of the list has this many neighbours priced, for each place on the list.
const TRIES_PER_PLACE: usize = 2;

pub(crate) struct Alternatives<'a> {
    model: &'a Model,
    goal: Goal,
    clock: &'a Clock,
    options: &'a Options,
    length: usize,
    /// The cheapest first.
    pub(crate) list: Vec<Solution>,
    /// No set that is not listed costs less, unless the last one on a full list does.
    pub(crate) bound: f64,
    priced: HashSet<Vec<usize>>,
    explored: HashSet<Vec<usize>>,
}

impl<'a> Alternatives<'a> {
    /// `best` is the plan of a search that proved `bound`.
    pub(crate) fn find(
        model: &'a Model,
        (best, bound): (Solution, f64),
        (length, goal): (usize, Goal),
        clock: &'a Clock,
        options: &'a Options,
    ) -> Self {
        let (priced, explored) = Default::default();
        let mut found =
            Self { model, goal, clock, options, length, list: vec![best], bound, priced, explored };
        found.explore();
        while !found.is_proved() && !clock.is_over() && found.search() {
            found.explore();
        }
        found
    }

    fn last_cost(&self) -> f64 {
        self.list.get(self.length - 1).map_or(f64::INFINITY, |last| last.cost)
    }

    pub(crate) fn is_proved(&self) -> bool {
        let (mut goal, last) =
            (self.goal.with_gap(|gap| gap / 0.9), self.list.get(self.length - 1));
        (goal.offset, goal.noise) =
            (self.model.offset, last.map_or(0.0, |last| 2.0 * last.rounding));
        self.bound >= goal.cutoff(self.last_cost())
    }

    /// Returns whether the list has changed.
    fn insert(&mut self, plan: Option<Plan>) -> bool {
        let Some(found) = plan.and_then(|plan| self.model.evaluate(plan)) else { return false };
        let same = self.list.iter().position(|it| it.plan.open() == found.plan.open());
        if found.cost >= same.map_or(self.last_cost(), |at| self.list[at].cost) {
            return false;
        }
        same.map(|at| self.list.remove(at));
        self.list.insert(self.list.partition_point(|it| it.cost <= found.cost), found);
        self.list.truncate(self.length);
        true
    }

    fn explore(&mut self) {
        let is_quick = search::can_list(self.model) && self.model.has_loads();
        while let Some(next) =
            self.list.iter().find(|it| !self.explored.contains(it.plan.open())).cloned()
        {
            // A tree that lists finds the rest sooner than the flows of each neighbour would.
            if is_quick && self.list.len() == self.length {
                return;
            }
            self.explored.insert(next.plan.open().to_vec());
            self.priced.insert(next.plan.open().to_vec());
            let count = TRIES_PER_PLACE * self.length;
            for (estimate, sites) in
                neighbours::most_promising(self.model, &next, count, self.clock)
            {
                if self.is_proved()
                    || self.clock.is_over()
                    || (is_quick && self.list.len() == self.length)
                {
                    return;
                } else if estimate < self.last_cost() && self.priced.insert(sites.clone()) {
                    let plan = self.price(&sites);
                    self.insert(plan);
                }
            }
        }
    }

    /// The best plan that opens just `sites`, unless that is too dear for the list.
    fn price(&self, sites: &[usize]) -> Option<Plan> {
        let (mut model, mut goal) = (self.model.clone(), self.goal);
        if model.set_cost.is_some() {
            return Some(Plan::new(sites.iter().copied(), []));
        } else if !(model.has_loads() || model.is_nearest || model.flow_row.is_some()) {
            self.clock.charge((20 * sites.len() * model.layer.client_count()) as u64);
            return model.serve_from_cheapest(sites, self.clock.stop());
        }
        model.states[..self.model.site_count()].fill(State::Closed);
        sites.iter().for_each(|&site| model.states[site] = State::Open);
        goal.ceiling = self.last_cost();
        let found = Presolved::new(model, goal, Watch::default(), self.clock.stop());
        search::run(&found, self.clock, self.options);
        found.plan().filter(|_| found.store.is_closed())
    }

    /// Returns whether it has found a set that calls for another search.
    fn search(&mut self) -> bool {
        let stop = self.clock.stop();
        let is_listing = search::can_list(self.model);
        let mut model = self.model.clone();
        if !is_listing {
            let others = self.list.iter().take(self.length - 1);
            model.rows.extend(others.map(|it| {
                Arc::new(row_against(it.plan.open(), self.model.site_count(), self.model.max_open))
            }));
        }
        let mut found = Presolved::new(model, self.goal, Watch::default(), stop);
        if is_listing {
            let store = Store::new(found.store.model.clone(), self.goal).listing(self.length);
            store.raise(Claim::OnAll(found.store.bound()), SOURCE);
            found.store = Arc::new(store);
        }
        self.list.iter().rev().for_each(|it| found.start_from(&it.plan));
        found.store.raise(Claim::OnBetter(self.bound - found.postsolve.shift), SOURCE);
        match is_listing {
            true => search::run_listing(&found, self.clock, self.options),
            false => search::run(&found, self.clock, self.options),
        }
        let mut is_changed = false;
        for solution in found.store.listed() {
            is_changed |= self.insert(found.postsolve.restore(&solution.plan));
        }
        self.bound = self.bound.max(found.bound());
        is_changed && !is_listing
    }
}

/// Only the set `open` breaks it. Where that is the `most` that open, no other site need be named.
fn row_against(open: &[usize], site_count: usize, most: usize) -> Row {
    let coefficient = |site| match open.binary_search(&site) {
        Ok(_) => -1.0,
        Err(_) => f64::from(open.len() < most),
    };
    let terms = (0..site_count).map(|site| (site, coefficient(site)));
    Row::at_least(Name::new("another_set", &[]), terms, 1.0 - open.len() as f64)
}

/// What ended a list that `is_proved` or not, under a goal of `gap`.
pub(crate) fn ending(is_proved: bool, gap: f64, stop: &Stop) -> StoppedBy {
    match stop.reason() {
        Some(reason) if !is_proved => reason,
        _ if !is_proved => StoppedBy::LocalOptimum,
        _ if gap > OPTIMAL_GAP => StoppedBy::Gap,
        _ => StoppedBy::Proof,
    }
}
