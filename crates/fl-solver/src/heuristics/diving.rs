//! Diving: open the facilities that the relaxation favours, a few at a time, and let it adjust.

use fl_model::State;
use rand::RngExt;

use super::guide::Guide;
use super::planner::Planner;
use super::repair::{Preferences, try_with_repairs};
use super::rounding::round;
use crate::bound::{Prices, Proof, Relaxation, Smoother, Stage, Volume};
use crate::lanes::LANES;
use crate::layout::Layout;
use crate::pace::Ascent;
use crate::rules::Decisions;

/// The share of the undecided opening that one step of a dive decides.
const SHARE_PER_STEP: f32 = 0.2;

/// Where thousands of sites open, regions mend a dive's faults for less than it takes to avoid
/// them. So its steps are longer, and it ends with this share of the opening undecided.
const HASTY_SHARE_PER_STEP: f32 = 0.6;
const HASTY_REMAINDER: f32 = 0.03;

/// Two sites compete if the second shares more than this part of its clients with the first.
const MOST_CONTESTED: f64 = 0.1;

/// How the relaxation adjusts after each step, on a large problem and on a small one.
const SMOOTH_STEP: Stage = Stage { temperature: 0.01, iterations: 15 };
const VOLUME_STEP: Ascent = Ascent {
    iterations: 20,
    step_factor: 0.8,
    shrinkage: 0.9,
    max_weight: 0.1,
    is_impatient: false,
};

/// It has a relaxation of its own, so that no dive disturbs the one that proves.
pub(super) struct Diver<'a> {
    relaxation: Relaxation<'a>,
    volume: Volume,
    counted_work: u64,
}

impl<'a> Diver<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        Self { relaxation: Relaxation::new(layout), volume: Volume::new(layout), counted_work: 0 }
    }

    /// `noise` blurs the relaxation's preferences, so that dives differ. Returns the split cost of
    /// the set that the allocator is left with, if it works.
    pub(super) fn dive(&mut self, planner: &mut Planner, guide: &Guide, noise: f32) -> Option<f64> {
        let (layout, mut decisions) = (planner.layout, guide.decisions.clone());
        let mut point = Smoother::new(layout, (*guide.prices).clone());
        point.opening.clone_from(&guide.opening);
        self.relaxation.restrict(&mut decisions).then_some(())?;
        self.relaxation.reprice(&point.prices, 0.0, &point.prices.multipliers);
        self.volume.set_step_scale(&guide.step_scale);
        loop {
            let mut next = decisions.clone();
            let is_undecided = self.open_favourites(planner, &mut next, &point, noise);
            planner.own_work += self.relaxation.work() - self.counted_work;
            self.counted_work = self.relaxation.work();
            if !is_undecided || planner.must_stop() {
                break;
            }
            if !self.relaxation.restrict(&mut next) {
                self.relaxation.restrict(&mut decisions);
                break;
            }
            decisions = next;
            self.adjust(planner, guide, &mut point);
        }
        if layout.is_finely_divided(point.opening.iter().sum::<f32>() as usize) {
            point.opening = spread_out(&self.relaxation, &point);
        }
        if layout.is_large {
            self.relaxation.release_tiles();
        }
        let (states, opening) = (&guide.decisions.states, &point.opening);
        let open = round(planner, self.relaxation.scope(), states, opening)?;
        planner.allocator.suggest(&point.prices);
        try_with_repairs(
            planner,
            open,
            Preferences { states, opening, values: guide.proof.values() },
            f64::INFINITY,
        )
    }

    fn adjust(&mut self, planner: &Planner, guide: &Guide, point: &mut Smoother) {
        if planner.layout.is_large {
            point.prepare(&mut self.relaxation, SMOOTH_STEP);
            point.run(&mut self.relaxation, SMOOTH_STEP, planner.context.stop());
            return;
        }
        self.volume.start(&mut self.relaxation, &point.prices, VOLUME_STEP);
        // Aiming at a plan that the dive has left behind would stall it.
        let mut aim = planner.context.aim();
        aim.target =
            aim.target.map(|cost| cost.max(self.volume.value + 0.5 * (cost - guide.bound)));
        aim.cutoff = aim.target.map_or(aim.cutoff, |_| f64::INFINITY);
        self.volume.climb(&mut self.relaxation, VOLUME_STEP, aim, planner.context.stop());
        point.prices.copy_from(&self.volume.prices);
        point.opening.clone_from(&self.volume.opening);
    }

    /// Opens the best few of the undecided facilities, no two of which compete. Returns `false` if
    /// the relaxation is undecided about none.
    fn open_favourites(
        &self,
        planner: &mut Planner,
        decisions: &mut Decisions,
        point: &Smoother,
        noise: f32,
    ) -> bool {
        let (layout, opening) = (planner.layout, &point.opening);
        let least = if layout.is_large { 1e-3 } else { 0.05 };
        let undecided =
            self.relaxation.scope().free().filter(|&i| (least..0.95).contains(&opening[i]));
        let blurred = |i: usize| (opening[i] * (1.0 + noise * planner.rng.random::<f32>()), i);
        let mut ranked: Vec<(f32, usize)> = undecided.map(blurred).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let undecided_total: f32 = ranked.iter().map(|&(_, facility)| opening[facility]).sum();
        let open_total: f32 = opening.iter().sum();
        let (share, remainder) = match layout.is_finely_divided(open_total as usize) {
            true => (HASTY_SHARE_PER_STEP, HASTY_REMAINDER * open_total),
            false => (SHARE_PER_STEP, 0.5),
        };
        if layout.is_large && undecided_total < remainder {
            return false;
        }
        let wanted = (share * undecided_total).ceil() as usize;
        let mut claims = Claims::new(&self.relaxation, &point.prices);
        let facilities = ranked.iter().map(|&(_, facility)| facility);
        for facility in facilities.filter(|&i| claims.stake(i, MOST_CONTESTED)).take(wanted) {
            decisions.states[facility] = State::Open;
        }
        !ranked.is_empty()
    }
}

/// A quick plan from openings that are spread thinly over many neighbours.
pub(super) fn try_spread_out(
    planner: &mut Planner,
    relaxation: &Relaxation,
    point: &Smoother,
    states: &[State],
    proof: &Proof,
) {
    let favour = spread_out(relaxation, point);
    if let Some(open) = round(planner, relaxation.scope(), states, &favour) {
        let preferences = Preferences { states, opening: &favour, values: proof.values() };
        try_with_repairs(planner, open, preferences, f64::INFINITY);
    }
}

/// Openings that favour the most open sites that compete least.
fn spread_out(relaxation: &Relaxation, point: &Smoother) -> Vec<f32> {
    let mut ranked: Vec<usize> = relaxation.scope().sites.live().collect();
    ranked.sort_by(|&a, &b| point.opening[b].total_cmp(&point.opening[a]));
    let mut wanted = ranked.iter().map(|&site| point.opening[site]).sum::<f32>().round() as usize;
    let mut favour = point.opening.clone();
    ranked.iter().for_each(|&site| favour[site] *= 0.4);
    let mut claims = Claims::new(relaxation, &point.prices);
    // Openings are thinnest where sites are densest, so a count would run out just there. Under
    // capacities that sends goods across the map, which is dear and slow to work out.
    let (model, rules) = (relaxation.layout.model, &relaxation.layout.rules);
    let may_exceed =
        model.layer.has_capacities() && model.max_open == usize::MAX && rules.packing.is_none();
    for (tolerance, is_needed) in [(0.2, may_exceed), (0.5, may_exceed), (0.8, false)] {
        ranked.retain(|&site| {
            let is_taken = (wanted > 0 || (is_needed && point.opening[site] > 0.0))
                && claims.stake(site, tolerance);
            if is_taken {
                (favour[site], wanted) = (1.0, wanted.saturating_sub(1));
            }
            !is_taken
        });
    }
    favour
}

/// The clients that the sites picked so far would serve.
struct Claims<'a> {
    relaxation: &'a Relaxation<'a>,
    prices: &'a Prices,
    is_claimed: Vec<bool>,
    has_supplier: bool,
}

impl<'a> Claims<'a> {
    fn new(relaxation: &'a Relaxation<'a>, prices: &'a Prices) -> Self {
        let is_claimed = vec![false; prices.multipliers.len() * LANES];
        Self { relaxation, prices, is_claimed, has_supplier: false }
    }

    /// Claims a site's clients, unless more than the share `tolerance` of them are claimed. All
    /// suppliers compete.
    fn stake(&mut self, facility: usize, tolerance: f64) -> bool {
        if !self.relaxation.layout.rules.is_site(facility) {
            return !std::mem::replace(&mut self.has_supplier, true);
        }
        let clients = self.relaxation.attracted(facility, self.prices);
        let contested = clients.iter().filter(|&&slot| self.is_claimed[slot]).count();
        let is_free = contested as f64 <= tolerance * clients.len() as f64;
        if is_free {
            clients.into_iter().for_each(|slot| self.is_claimed[slot] = true);
        }
        is_free
    }
}
