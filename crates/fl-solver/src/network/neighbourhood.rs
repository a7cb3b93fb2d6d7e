//! A short search of the schedules that differ from the incumbent's in a few places only.
//!
//! The prices of far clients stay at those of the incumbent's flows. The bound then falls short by about
//! as much as it does on the incumbent itself, and the search allows for that.

use std::sync::Arc;

use fl_model::State;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::bounder::Bounder;
use super::layout::Layout;
use super::tree::{Node, Tree};
use crate::lanes::{LANES, Lanes};
use crate::pace::{Ascent, NODE_ASCENT};

const ANCHOR_ASCENT: Ascent =
    Ascent { iterations: 200, shrinkage: 0.98, is_impatient: false, ..NODE_ASCENT };

/// The search of one neighbourhood ends after this many nodes.
const NODES: u64 = 40;

/// The share of neighbourhoods that are regions.
const REGIONS: f64 = 0.8;

/// A client's price moves if a freed facility is as near as one of this many that are in use.
const RIVALS: usize = 3;

pub(super) struct Neighbourhoods {
    /// How many facilities in use one frees. It grows while searches end early.
    size: f64,
    anchor: Option<Anchor>,
}

/// Prices that suit the flows of an incumbent.
struct Anchor {
    cost: f64,
    prices: Arc<Vec<Lanes>>,
    shortfall: f64,
}

impl Neighbourhoods {
    pub(super) fn new() -> Self {
        Self { size: 4.0, anchor: None }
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
        let Some((prices, shortfall)) = self.anchor_at(bounder, (best.cost, &states), &root.prices)
        else {
            return;
        };
        let (count, periods) = (network.facility_count(), 0..network.stages.len());
        let decisions =
            |facility: usize| periods.clone().map(move |period| period * count + facility);
        let is_used =
            Vec::from_iter((0..count).map(|it| decisions(it).any(|at| states[at] == State::Open)));
        let is_a_choice =
            |facility: usize| decisions(facility).any(|at| root.states[at] == State::Free);

        let mut facilities = Vec::from_iter((0..count).filter(|&it| is_a_choice(it)));
        facilities.shuffle(random);
        if !layout.commodities.is_empty() && random.random_bool(REGIONS) {
            sort_by_region(layout, &mut facilities, random);
        } else {
            // Where the root and the incumbent differ, as in RINS.
            let differs =
                |at: usize| (opening[at] - f32::from(states[at] == State::Open)).abs() > 0.1;
            facilities.sort_by_key(|&it| !decisions(it).any(differs));
        }
        let mut used = 0.0;
        let freed = Vec::from_iter(facilities.into_iter().take_while(|&it| {
            used += f64::from(is_used[it]);
            used <= self.size
        }));
        for &facility in &freed {
            let alone = [facility];
            let sizes = network.problem.size_set_of(facility).unwrap_or(&alone);
            sizes.iter().flat_map(|&size| decisions(size)).for_each(|at| states[at] = State::Free);
        }
        states
            .iter_mut()
            .zip(&root.states)
            .filter(|it| *it.1 != State::Free)
            .for_each(|(state, &fixed)| *state = fixed);

        let speeds = Arc::new(speeds_near(bounder, &freed, &is_used));
        let usual = std::mem::replace(&mut bounder.volume.speeds, speeds);
        bounder.handicap = shortfall;
        let tree = Tree::part(context, Node { states, prices, ..root.clone() }, "a neighbourhood");
        let mut nodes = 0;
        while let Some(explored) =
            (nodes < NODES && !bounder.must_stop()).then(|| tree.plunge(bounder)).flatten()
        {
            nodes += explored;
        }
        (bounder.volume.speeds, bounder.handicap) = (usual, 0.0);
        self.size = if tree.is_done() { 1.1 * self.size } else { self.size / 1.2 }
            .clamp(2.0, count as f64 + 2.0);
    }

    fn anchor_at(
        &mut self,
        bounder: &mut Bounder,
        (cost, states): (f64, &[State]),
        root: &Arc<Vec<Lanes>>,
    ) -> Option<(Arc<Vec<Lanes>>, f64)> {
        if self.anchor.as_ref().is_none_or(|it| it.cost != cost) {
            bounder.restrict(&mut states.to_vec()).then_some(())?;
            let proof =
                bounder.bound(self.anchor.as_ref().map_or(root, |it| &it.prices), ANCHOR_ASCENT);
            let (prices, shortfall) =
                (Arc::new(bounder.volume.prices.clone()), (cost - proof.bound()).max(0.0));
            self.anchor = shortfall.is_finite().then_some(Anchor { cost, prices, shortfall });
        }
        self.anchor.as_ref().map(|it| (Arc::clone(&it.prices), it.shortfall))
    }
}

/// About the least cost from `facility` to a client of `block`.
fn remoteness(layout: &Layout, commodity: usize, facility: usize, block: usize) -> f32 {
    let table = &layout.commodities[commodity].table;
    match layout.blocks > LANES * LANES {
        true => table.least_in_sheet(facility, block / LANES),
        false => table.tiles(facility, block).0,
    }
}

/// Nearest first to some block of clients. Those that serve no client take their turn by lot.
fn sort_by_region(layout: &Layout, facilities: &mut Vec<usize>, random: &mut ChaCha8Rng) {
    let (commodity, block) =
        (random.random_range(0..layout.commodities.len()), random.random_range(0..layout.blocks));
    let (mut serving, upstream): (Vec<usize>, Vec<usize>) =
        facilities.iter().partition(|&&it| layout.commodities[commodity].table.serves(it));
    serving.sort_by(|&a, &b| {
        remoteness(layout, commodity, a, block).total_cmp(&remoteness(layout, commodity, b, block))
    });
    upstream.into_iter().for_each(|it| serving.insert(random.random_range(0..=serving.len()), it));
    *facilities = serving;
}

/// The speeds, but none for the clients that are far from every freed facility.
fn speeds_near(bounder: &Bounder, freed: &[usize], is_used: &[bool]) -> Vec<Lanes> {
    let (dual, mut speeds) = (bounder.context.dual, bounder.volume.speeds.to_vec());
    let (layout, used) =
        (dual.layout, Vec::from_iter((0..is_used.len()).filter(|&it| is_used[it])));
    if freed.iter().any(|&it| layout.supplies.iter().any(|supply| supply.sends[it])) {
        return speeds;
    }
    for (commodity, block) in (0..layout.commodities.len())
        .flat_map(|it| (0..layout.blocks).map(move |block| (it, block)))
    {
        let cost = |&facility: &usize| remoteness(layout, commodity, facility, block);
        let nearest = freed.iter().map(cost).fold(f32::INFINITY, f32::min);
        if nearest == f32::INFINITY
            || used.iter().filter(|it| cost(it) < nearest).nth(RIVALS - 1).is_some()
        {
            let cases = speeds.chunks_mut(dual.multipliers.stride).take(layout.needs.len());
            cases.for_each(|speeds| speeds[commodity * layout.blocks + block] = Lanes::ZERO);
        }
    }
    speeds
}
