//! Tries ways to open a closed site, each once, and keeps the best.

use std::collections::{BTreeMap, BTreeSet};

use fl_core::Stop;

use super::pricer::Pricer;
use super::shortlist::Partners;
use super::solving::Solving;
use super::stand_ins::{STAND_INS, StandIns};
use fl_report::findings::{Effect, LISTED_OPENINGS, Opening, WhatIfs};

/// Beside the stand-ins, this many closed sites are tried, the most promising first.
const MOST_CANDIDATES: usize = 200;
/// A solver prices at most this many ways to open a site.
const MOST_SOLVES: usize = 300;

pub(super) struct Trials<'a> {
    pricer: Pricer<'a>,
    /// By the site opened, and the site that it replaces.
    effects: BTreeMap<(usize, Option<usize>), Effect>,
    tried: BTreeSet<usize>,
    ran_out_of_time: bool,
}

impl<'a> Trials<'a> {
    pub(super) fn new(pricer: Pricer<'a>) -> Self {
        Self { pricer, effects: BTreeMap::new(), tried: BTreeSet::new(), ran_out_of_time: false }
    }

    /// False if time ran out.
    fn attempt(&mut self, site: usize, replaces: Option<usize>, stop: &Stop) -> bool {
        if self.effects.contains_key(&(site, replaces)) {
            return true;
        }
        let effect = self.pricer.estimate(Some(site), replaces, stop);
        if effect == Effect::NotReached {
            self.ran_out_of_time = true;
            return false;
        }
        self.effects.insert((site, replaces), effect);
        self.tried.insert(site);
        true
    }

    /// Every open site gets its first stand-in before any gets a second.
    pub(super) fn replace_open_sites(
        &mut self,
        partners: &Partners,
        stand_ins: &StandIns,
        stop: &Stop,
    ) {
        let mut lists = BTreeMap::new();
        for rank in 0..STAND_INS {
            for open in partners.closable() {
                let list = lists.entry(open).or_insert_with(|| stand_ins.of(open, stop));
                if list.get(rank).is_some_and(|&site| !self.attempt(site, Some(open), stop)) {
                    return;
                }
            }
        }
        // A list that time cut short may be empty.
        self.ran_out_of_time |= stop.is_due();
    }

    pub(super) fn open_closed_sites(
        &mut self,
        partners: &Partners,
        candidates: Vec<usize>,
        stop: &Stop,
    ) {
        let candidates = self.pricer.by_promise(candidates, &share_of(stop, 0.3));
        for site in candidates.into_iter().take(MOST_CANDIDATES) {
            if !partners.of(site).into_iter().all(|replaces| self.attempt(site, replaces, stop)) {
                return;
            }
            self.tried.insert(site);
        }
    }

    /// Has a solver price, the least bound first, each way that might be its site's best
    /// replacement or among the listed openings.
    pub(super) fn settle_the_best(&mut self, solving: &Solving, stop: &Stop) {
        let (mut replacements, mut openings) = (BTreeMap::new(), BTreeMap::new());
        let mut solves = 0;
        for Opening { site, replaces, effect } in self.ways(|way| way.effect) {
            let least = effect.loss().unwrap_or(f64::INFINITY);
            let is_beaten = |best: Option<&f64>| best.is_some_and(|&best| best <= least);
            let may_replace = replaces.is_some_and(|open| !is_beaten(replacements.get(&open)));
            let ahead = openings.values().filter(|&best| is_beaten(Some(best))).count();
            if !may_replace && (ahead >= LISTED_OPENINGS || is_beaten(openings.get(&site))) {
                continue;
            }
            if solves == MOST_SOLVES || stop.is_due() {
                return;
            }
            solves += 1;
            let effect = self.pricer.settle(effect, solving, Some(site), replaces, stop);
            self.effects.insert((site, replaces), effect);
            let Some(loss) = effect.loss() else { continue };
            let keep_least = |best: &mut f64| *best = best.min(loss);
            keep_least(openings.entry(site).or_insert(loss));
            replaces.into_iter().for_each(|it| keep_least(replacements.entry(it).or_insert(loss)));
        }
    }

    /// The ways that may be possible, with what `effect_of` makes of each, the least loss first.
    fn ways(&self, effect_of: impl Fn(Opening) -> Effect) -> Vec<Opening> {
        let mut ways: Vec<(f64, Opening)> = Vec::new();
        for (&(site, replaces), &effect) in &self.effects {
            let effect = effect_of(Opening { site, replaces, effect });
            ways.extend(effect.loss().map(|loss| (loss, Opening { site, replaces, effect })));
        }
        // Among equals, one that is known to be possible comes first.
        let is_bound = |way: &Opening| matches!(way.effect, Effect::AtLeast(_));
        ways.sort_by(|a, b| a.0.total_cmp(&b.0).then(is_bound(&a.1).cmp(&is_bound(&b.1))));
        ways.into_iter().map(|(_, way)| way).collect()
    }

    pub(super) fn sum_up(self, found: &mut WhatIfs) {
        let ways = self.ways(|way| self.pricer.refine(way.effect, Some(way.site), way.replaces));
        let mut listed = BTreeSet::new();
        for way in ways {
            if let Some(open) = way.replaces {
                found.replacements.entry(open).or_insert(way);
            }
            if listed.insert(way.site) {
                found.openings.push(way);
            }
        }
        (found.tried, found.ran_out_of_time) = (self.tried.len(), self.ran_out_of_time);
    }
}

/// `stop`, tightened to `share` of the time that it has left.
pub(super) fn share_of(stop: &Stop, share: f64) -> Stop {
    stop.remaining().map_or_else(|| stop.clone(), |left| stop.within(left.mul_f64(share)))
}
