//! A short search of the schedules that differ from the incumbent's in a few places only.

use fl_model::State;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::bound::knob;
use super::bounder::Bounder;
use super::tree::{Node, Tree};

/// The search of one neighbourhood ends after this many plunges.
const PLUNGES: usize = 8;

pub(super) struct Neighbourhoods {
    /// How many open places one frees. It grows while searches end early.
    size: f64,
}

impl Neighbourhoods {
    pub(super) fn new() -> Self {
        Self { size: 4.0 }
    }

    /// `opening` is the root's.
    pub(super) fn search(
        &mut self,
        bounder: &mut Bounder,
        (root, opening): (&Node, &[f32]),
        random: &mut ChaCha8Rng,
    ) {
        let context = bounder.context;
        let (layout, network) = (context.dual.layout, &context.store.model);
        let Some(best) = context.store.best() else { return };
        let mut states = context.states_of(&network.schedule_of(&best.plan));
        let (count, periods) = (network.facility_count(), 0..network.stages.len());
        let decisions =
            |facility: usize| periods.clone().map(move |period| period * count + facility);
        let is_used = Vec::from_iter((0..count).map(|it| {
            decisions(it).any(|at| states[at] == State::Open && root.states[at] == State::Free)
        }));

        let mut facilities = Vec::from_iter(0..count);
        facilities.shuffle(random);
        let commodity =
            layout.commodities.get(random.random_range(0..layout.commodities.len().max(1)));
        match commodity.filter(|_| random.random_bool(knob("NEAR", 0.7))) {
            Some(commodity) => {
                let block = random.random_range(0..layout.blocks);
                let sheet = |facility: usize| {
                    commodity.table.least_in_sheet(facility, block / crate::lanes::LANES)
                };
                let mut costs = Vec::from_iter((0..count).map(|it| {
                    if layout.is_large() { sheet(it) } else { commodity.table.tiles(it, block).0 }
                }));
                // Those that serve no client take their turn among the others by lot.
                let drawn = Vec::from_iter(
                    facilities.iter().map(|&it| costs[it]).filter(|it| it.is_finite()),
                );
                let upstream = (0..count).filter(|&it| !commodity.table.serves(it));
                upstream.zip(drawn.iter().cycle()).for_each(|(it, &cost)| costs[it] = cost);
                facilities.sort_by(|&a, &b| costs[a].total_cmp(&costs[b]));
            }
            // Where the root and the incumbent differ, as in RINS.
            None => {
                let differs =
                    |at: usize| (opening[at] - f32::from(states[at] == State::Open)).abs() > 0.1;
                facilities.sort_by_key(|&it| !decisions(it).any(differs));
            }
        }
        let mut used = 0.0;
        let freed = facilities.into_iter().take_while(|&it| {
            used += f64::from(is_used[it]);
            used <= self.size
        });
        for facility in Vec::from_iter(freed) {
            let alone = [facility];
            let sizes = network.problem.size_set_of(facility).unwrap_or(&alone);
            sizes.iter().flat_map(|&size| decisions(size)).for_each(|at| states[at] = State::Free);
        }
        states
            .iter_mut()
            .zip(&root.states)
            .filter(|it| *it.1 != State::Free)
            .for_each(|(state, &fixed)| *state = fixed);

        let tree = Tree::part(context, Node { states, ..root.clone() }, "a neighbourhood");
        let plunges = (0..knob("PLUNGES", PLUNGES as f64) as usize)
            .take_while(|_| !bounder.must_stop() && tree.plunge(bounder))
            .count();
        let _ = plunges;
        self.size = if tree.is_done() { 1.1 * self.size } else { self.size / 1.2 }
            .clamp(2.0, count as f64 + 2.0);
    }
}
