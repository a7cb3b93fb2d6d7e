//! Tries ways to open a closed site, each once, and keeps the best.

use std::collections::{BTreeMap, BTreeSet};

use fl_core::Stop;

use super::pricer::Pricer;
use super::shortlist::Partners;
use super::stand_ins::{STAND_INS, StandIns};
use super::{Effect, Opening, WhatIfs, share_of};

/// Beside the stand-ins, this many closed sites are tried, the most promising first.
const MOST_CANDIDATES: usize = 200;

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
        let effect = self.pricer.effect(Some(site), replaces, stop);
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

    pub(super) fn sum_up(self, found: &mut WhatIfs) {
        let mut ways: Vec<(f64, Opening)> = Vec::new();
        for ((site, replaces), effect) in self.effects {
            ways.extend(effect.loss().map(|loss| (loss, Opening { site, replaces, effect })));
        }
        ways.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut listed = BTreeSet::new();
        for (_, way) in ways {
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
