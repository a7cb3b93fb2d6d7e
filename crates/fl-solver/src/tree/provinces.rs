//! The turns that [`Provinces`] take beside a tree. They raise its bound, fix sites in all of its
//! nodes, and suggest plans.

use std::sync::Arc;

use fl_model::{State, Store};

use super::likeness::Likeness;
use super::shared::Tree;
use super::worker::Worker;
use crate::bound::{Bound, Provinces, Terms};
use crate::heuristics::Guide;
use crate::rules::{Scope, Selection};

/// Where the total capacity binds, a tree sees much that provinces do not, so they start later.
const DELAY_IF_TIGHT: u64 = 12;

/// A round of steps ends after so many, or once one promises less than this share of the gap.
const MOST_STEPS: usize = 15;
const STALL: f64 = 0.02;

/// Their searches together may leave open this share of the gap, or of the gap that is allowed.
const SLACK: f64 = 0.05;
const LAST_SLACK: f64 = 0.3;

/// The work that the search of one province gets at first.
const FIRST_WORK: u64 = 100_000_000;

/// Under a priced rule, provinces that have grown to this many times their first size branch instead.
const MOST_GROWTH: f64 = 2.0;
/// Branches times clients: about 200 MB.
const MOST_BRANCH_CLIENTS: usize = 500_000;

/// Their share of the work while their bound is the better one, at most while it is not, and at least.
const LEADING_SHARE: f64 = 0.75;
const TRAILING_SHARE: f64 = 0.4;
const LEAST_SHARE: f64 = 0.02;

pub(super) struct Turns<'t, 'a> {
    tree: &'a Tree<'a>,
    guide: &'t Guide,
    /// From their first turn on. Between them they bound every plan that is not ruled out, and the
    /// last is the one in hand.
    branches: Vec<Provinces<'a>>,
    /// The most undecided places in a province, and the most work on its search.
    most_places: usize,
    most_work: u64,
    /// All the steps so far; those before this round, and the gap then.
    steps: usize,
    round_start: (usize, f64),
    /// A factor on their share, which falls with each round that gains little.
    credit: f64,
}

impl<'t, 'a> Turns<'t, 'a> {
    /// Begins the tree's first turn.
    pub(super) fn new(tree: &'a Tree<'a>, guide: &'t Guide) -> Self {
        let (job, rules) = (tree.context.job, &tree.context.layout.rules);
        let is_tight =
            |scope| Selection::worths(rules, &scope, guide.proof.values()).capacity > 0.0;
        if !job.is_nested
            && let Some(scope) = Scope::new(rules, &mut guide.decisions.states.clone())
        {
            let delay = if is_tight(scope) { DELAY_IF_TIGHT } else { 1 };
            tree.begin_turn(delay * job.options.thresholds.head_start);
        }
        Self {
            tree,
            guide,
            branches: Vec::new(),
            most_places: job.options.thresholds.province_places,
            most_work: FIRST_WORK,
            steps: 0,
            round_start: (0, f64::INFINITY),
            credit: 1.0,
        }
    }

    /// Takes one step, and begins the tree's next turn. That has no end once they have nothing to give.
    pub(super) fn take(&mut self, worker: &mut Worker) {
        let (context, clock) = (self.tree.context, &self.tree.context.job.clock);
        let before = clock.work();
        if !context.store.has_plan() {
            return self.tree.begin_turn(before);
        }
        if self.branches.is_empty() {
            self.branches.extend(self.start());
        }
        let owed = match self.step(worker) {
            None => {
                self.branches.clear();
                u64::MAX
            }
            Some(_) if self.steps < context.job.options.thresholds.unshared_province_steps => 0,
            Some(bound) => {
                ((clock.work() - before) as f64 * (1.0 / self.share(bound) - 1.0)) as u64
            }
        };
        self.tree.begin_turn(owed);
    }

    fn start(&self) -> Option<Provinces<'a>> {
        let (context, Guide { decisions, prices, proof, .. }) = (self.tree.context, self.guide);
        let groups = || self.partition(&decisions.states, |it| it == State::Free);
        Provinces::new(context.layout, &decisions.states, (prices, proof), groups, context.stop())
    }

    fn partition(&self, states: &[State], counts: fn(State) -> bool) -> Vec<Vec<usize>> {
        Likeness::new(self.tree.context.layout, self.guide).partition(
            states,
            counts,
            self.most_places,
        )
    }

    /// The least of the branches' bounds, and of `other`.
    fn floor(&self, other: Bound) -> Bound {
        self.branches.iter().map(Provinces::bound).fold(other, Bound::min)
    }

    /// Returns their bound.
    fn step(&mut self, worker: &mut Worker) -> Option<Bound> {
        let is_divided = |it: &Provinces| it.count() > 1 || it.have_priced_rule();
        let mut provinces = self.branches.pop().filter(is_divided)?;
        let (tree, context, most_work) = (self.tree, self.tree.context, self.most_work);
        let (best, clock) = (context.store.best()?, &context.job.clock);
        let search = |own: &Arc<Store>| {
            let spent = context.search_nested(own, most_work, context.job.options.seed);
            clock.charge(spent + 100_000 + 1000 * own.model.layer.client_count() as u64);
        };
        let gap = best.cost - provinces.bound().value().max(self.guide.bound);
        let slack = (SLACK * gap).max(LAST_SLACK * (best.cost - context.cutoff()));
        let step =
            provinces.step(gap, Terms { slack, start: best.plan.open(), search: &search })?;
        clock.charge(provinces.own_work());
        let floor = self.floor(provinces.bound());
        tree.raise_floor(floor);
        worker.try_sites(step.open, |rng| provinces.draw(rng), self.guide);
        self.steps += 1;
        let is_last =
            step.expected_rise < STALL * gap || self.steps - self.round_start.0 >= MOST_STEPS;
        if !self.branches.is_empty() && tree.closes(provinces.bound()) {
            self.next_branch();
        } else if is_last && !worker.must_stop() {
            for fixings in provinces.fix(context.cutoff(), &search) {
                match self.branches.is_empty() {
                    true => tree.fix_everywhere(fixings),
                    false => tree.update(|frontier| frontier.close(fixings.dropped)),
                }
            }
            self.end_round(provinces, slack);
        } else {
            self.branches.push(provinces);
        }
        Some(floor)
    }

    fn next_branch(&mut self) {
        self.branches.sort_by(|a, b| b.bound().value().total_cmp(&a.bound().value()));
        self.round_start.0 = self.steps;
    }

    /// Provinces whose searches did not finish get more work. Others grow, or else branch. Once split
    /// clients have no more to show, they start small again with whole ones.
    fn end_round(&mut self, mut provinces: Provinces<'a>, slack: f64) {
        let (context, first_places) =
            (self.tree.context, self.tree.context.job.options.thresholds.province_places);
        let gap = context.store.cost() - self.floor(provinces.bound()).value();
        let is_gain = gap < 0.9 * self.round_start.1.min(context.store.cost() - self.guide.bound);
        self.credit = if is_gain { 1.0 } else { 0.7 * self.credit };
        self.round_start.1 = if is_gain { gap } else { self.round_start.1 };
        let is_grown =
            self.most_places as f64 >= MOST_GROWTH * first_places as f64 || provinces.count() == 1;
        let has_room = self.branches.len() * context.layout.clients.len() < MOST_BRANCH_CLIENTS;
        if provinces.doubt() > 2.0 * slack {
            self.most_work = self.most_work.saturating_mul(2);
        } else if is_grown
            && provinces.have_priced_rule()
            && !provinces.are_relaxed()
            && has_room
            && let Some(other) = provinces.split()
        {
            self.branches.extend([provinces, other]);
            self.credit = 1.0;
            return self.next_branch();
        } else if !(is_grown && provinces.have_priced_rule()) {
            self.most_places = self.most_places.saturating_add(self.most_places.div_ceil(2));
        }
        provinces.merge(self.most_places);
        if provinces.are_relaxed() && (!is_gain || provinces.count() == 1) {
            self.most_places = first_places.div_ceil(2);
            provinces
                .keep_clients_whole(self.partition(provinces.states(), |it| it != State::Closed));
        }
        let undecided = provinces.states().iter().filter(|&&it| it == State::Free).count();
        context.store.note(format_args!(
            "method: {} provinces, with {undecided} sites undecided",
            provinces.count()
        ));
        self.branches.push(provinces);
        self.next_branch();
    }

    /// A tree that has closed most of its gap will soon end by itself.
    fn share(&self, bound: Bound) -> f64 {
        let (cost, own) =
            (self.tree.context.store.cost(), self.tree.own_bound().max(self.guide.bound));
        let share = match bound.value() > own {
            true => LEADING_SHARE,
            false => TRAILING_SHARE * ((cost - own) / (cost - self.guide.bound)).powi(2),
        };
        (self.credit * share).max(LEAST_SHARE)
    }
}
