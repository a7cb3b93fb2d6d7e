//! The turns that [`Provinces`] take beside a tree. They raise its bound, fix sites in all of its
//! nodes, and suggest plans.

use std::sync::Arc;

use fl_model::{State, Store};

use super::likeness::Likeness;
use super::shared::Tree;
use super::worker::Worker;
use crate::bound::{Provinces, Terms};
use crate::heuristics::Guide;
use crate::job::Job;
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

/// Their share of the work while their bound is the better one, at most while it is not, and at least.
const LEADING_SHARE: f64 = 0.75;
const TRAILING_SHARE: f64 = 0.4;
const LEAST_SHARE: f64 = 0.02;

pub(super) struct Turns<'t, 'a> {
    tree: &'a Tree<'a>,
    guide: &'t Guide,
    /// From their first turn on.
    provinces: Option<Provinces<'a>>,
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
            provinces: None,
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
        let provinces = self.provinces.take().or_else(|| self.start());
        self.provinces = provinces.filter(|it| it.count() > 1).and_then(|it| self.step(it, worker));
        self.tree.begin_turn(match &self.provinces {
            None => u64::MAX,
            Some(_) if self.steps < context.job.options.thresholds.unshared_province_steps => 0,
            Some(it) => ((clock.work() - before) as f64 * (1.0 / self.share(it) - 1.0)) as u64,
        });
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

    fn step(&mut self, mut provinces: Provinces<'a>, worker: &mut Worker) -> Option<Provinces<'a>> {
        let (tree, context, most_work) = (self.tree, self.tree.context, self.most_work);
        let (best, clock) = (context.store.best()?, &context.job.clock);
        let search = |own: &Arc<Store>| {
            let mut job = Job::new(own.clone(), clock.nested(most_work), &context.job.options);
            job.is_nested = true;
            (context.solve_nested)(&job);
            clock.charge(job.clock.work() + 100_000 + 1000 * own.model.layer.client_count() as u64);
        };
        let gap = best.cost - provinces.bound().value().max(self.guide.bound);
        let slack = (SLACK * gap).max(LAST_SLACK * (best.cost - context.cutoff()));
        let step =
            provinces.step(gap, Terms { slack, start: best.plan.open(), search: &search })?;
        clock.charge(provinces.own_work());
        tree.raise_floor(provinces.bound());
        worker.try_sites(step.open, |rng| provinces.draw(rng), self.guide);
        self.steps += 1;
        let is_last =
            step.expected_rise < STALL * gap || self.steps - self.round_start.0 >= MOST_STEPS;
        if is_last && !worker.must_stop() {
            provinces
                .fix(context.cutoff(), &search)
                .into_iter()
                .for_each(|it| tree.fix_everywhere(it));
            self.end_round(&mut provinces, slack);
        }
        Some(provinces)
    }

    /// Provinces grow while their searches finish, and otherwise get more work. Once split clients
    /// have no more to show, they start small again with whole ones.
    fn end_round(&mut self, provinces: &mut Provinces, slack: f64) {
        let context = self.tree.context;
        let gap = context.store.cost() - provinces.bound().value();
        let is_gain = gap < 0.9 * self.round_start.1.min(context.store.cost() - self.guide.bound);
        self.credit = if is_gain { 1.0 } else { 0.7 * self.credit };
        self.round_start = (self.steps, gap);
        if provinces.doubt() > 2.0 * slack {
            self.most_work = self.most_work.saturating_mul(2);
        } else {
            self.most_places = self.most_places.saturating_add(self.most_places.div_ceil(2));
        }
        provinces.merge(self.most_places);
        if provinces.are_relaxed() && (!is_gain || provinces.count() == 1) {
            self.most_places = context.job.options.thresholds.province_places.div_ceil(2);
            provinces
                .keep_clients_whole(self.partition(provinces.states(), |it| it != State::Closed));
        }
        let undecided = provinces.states().iter().filter(|&&it| it == State::Free).count();
        context.store.note(format_args!(
            "method: {} provinces, with {undecided} sites undecided",
            provinces.count()
        ));
    }

    /// A tree that has closed most of its gap will soon end by itself.
    fn share(&self, provinces: &Provinces) -> f64 {
        let (cost, own) =
            (self.tree.context.store.cost(), self.tree.own_bound().max(self.guide.bound));
        let share = match provinces.bound().value() > own {
            true => LEADING_SHARE,
            false => TRAILING_SHARE * ((cost - own) / (cost - self.guide.bound)).powi(2),
        };
        (self.credit * share).max(LEAST_SHARE).min(LEADING_SHARE)
    }
}
