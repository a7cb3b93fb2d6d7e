//! A bound that adds up the proofs of separate provinces, whose branches one tree would multiply.
//!
//! The sites are cut into provinces. Only what links them is priced: the clients that several attract,
//! the rows that cross a border, the suppliers and the flow row. Each province is then searched as a
//! small problem, with its sites whole:
//!
//! ```text
//! bound = Σ price[j] + Σ_provinces min { Σ cost·open + Σ (cost[i,j] − price[j])·share : Σ_i share[i,j] ≤ 1 }
//! ```
//!
//! At the root's prices that is no worse than the root's bound. A [`bundle`] improves them, and the
//! provinces that still contest the most become one. A priced rule may leave a gap however large they
//! grow, and that is closed by branching.

mod bundle;
mod links;
mod province;

use std::collections::{BTreeMap, BTreeSet};

use fl_core::Stop;
use fl_core::quantity::total;
use fl_model::State;
use rand::{Rng, RngExt};
use rayon::prelude::*;

use super::prices::SUM_ROUNDING;
use super::{Bound, Prices, Proof};
use crate::layout::Layout;
use crate::linkage::link;
use crate::rules::Scope;
use bundle::best_step;
use links::Links;
use province::Search;
pub(crate) use province::Terms;
use province::{Province, Solved};

/// For each contested multiplier, as a multiple of the gap.
const FIRST_STRIDE: f64 = 12.0;

/// Some sites that are decided, and the bound of the plans that this rules out.
pub(crate) struct Fixings {
    pub(crate) sites: Vec<(usize, State)>,
    pub(crate) dropped: Bound,
}

/// What one step has shown.
pub(crate) struct Step {
    /// The sites that the provinces opened.
    pub(crate) open: Vec<usize>,
    pub(crate) expected_rise: f64,
}

/// Multipliers, and what they prove.
#[derive(Clone)]
struct Point {
    prices: Vec<f64>,
    /// By province.
    solved: Vec<Solved>,
    bound: f64,
    /// What the bound would be if each province's plan were its best.
    estimate: f64,
}

#[derive(Clone)]
pub(crate) struct Provinces<'a> {
    links: Links<'a>,
    /// Only plans that keep these are bounded.
    states: Vec<State>,
    provinces: Vec<Province>,
    /// With no provinces solved, until they have been since they last changed.
    centre: Point,
    /// The best so far, which is not always the centre's.
    bound: f64,
    /// Zero until the first step.
    stride: f64,
}

impl<'a> Provinces<'a> {
    /// Each site that is not closed must be in one of the `groups`. `proof` is at the root's `prices`.
    /// Returns `None` for rules that provinces can neither keep nor price, or too many pairs.
    pub(crate) fn new(
        layout: &'a Layout<'a>,
        states: &[State],
        (prices, proof): (&Prices, &Proof),
        groups: impl FnOnce() -> Vec<Vec<usize>>,
        stop: &Stop,
    ) -> Option<Self> {
        let has_free_supplier = states[layout.site_count()..].contains(&State::Free);
        (!(layout.has_min_loads || layout.rules.has_waivable_rows() || has_free_supplier))
            .then_some(())?;
        let mut states = states.to_vec();
        let links =
            Links::new(layout, &Scope::new(&layout.rules, &mut states)?, (prices, proof), stop)?;
        let centre = Point {
            prices: links.start.clone(),
            solved: Vec::new(),
            bound: f64::NEG_INFINITY,
            estimate: 0.0,
        };
        let mut provinces = Self {
            links,
            states,
            provinces: Vec::new(),
            centre,
            bound: f64::NEG_INFINITY,
            stride: 0.0,
        };
        provinces.divide(groups());
        Some(provinces)
    }

    /// About the work of a step, beside that of the searches.
    pub(crate) fn own_work(&self) -> u64 {
        self.provinces.iter().map(|it| it.planes.work()).sum()
    }

    pub(crate) fn count(&self) -> usize {
        self.provinces.len()
    }

    pub(crate) fn states(&self) -> &[State] {
        &self.states
    }

    pub(crate) fn bound(&self) -> Bound {
        Bound(self.bound)
    }

    /// By how much the searches of the provinces left their bounds short of their plans.
    pub(crate) fn doubt(&self) -> f64 {
        self.centre.estimate - self.centre.bound
    }

    /// The sites of one of each province's plans, drawn by its weight in the last step.
    pub(crate) fn draw(&self, rng: &mut impl Rng) -> Vec<usize> {
        self.provinces.iter().flat_map(|it| it.planes.open_at(rng.random())).copied().collect()
    }

    /// Whether a rule on them all has a price. No merging closes the gap that this may leave.
    pub(crate) fn have_priced_rule(&self) -> bool {
        self.centre.prices[self.links.pairs.len()..].iter().any(|&price| price > 0.0)
    }

    /// Branches on the site that the last step's plans are most divided about, if there is one. It is
    /// closed here, and open in what is returned.
    pub(crate) fn split(&mut self) -> Option<Self> {
        let doubts = self.provinces.iter().enumerate().flat_map(|(at, province)| {
            let free = province.sites.iter().filter(|&&site| self.states[site] == State::Free);
            free.map(move |&site| (province.planes.doubt_about(site), at, site))
        });
        let (_, at, site) = doubts.filter(|it| it.0 > 1e-3).max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.centre.solved.clear();
        let mut other = self.clone();
        for (half, is_open) in [(self, false), (&mut other, true)] {
            half.states[site] = State::fixed(is_open);
            half.provinces[at].planes.keep_with(site, is_open);
            half.provinces[at].last = None;
        }
        Some(other)
    }

    /// Whether clients must be whole, and the provinces still split them.
    pub(crate) fn are_relaxed(&self) -> bool {
        self.links.layout.is_single && !self.links.is_single
    }

    /// Starts again from the best multipliers, with whole clients and these `groups`.
    pub(crate) fn keep_clients_whole(&mut self, mut groups: Vec<Vec<usize>>) {
        groups.iter_mut().for_each(|sites| sites.retain(|&it| self.states[it] != State::Closed));
        groups.retain(|sites| !sites.is_empty());
        (self.links.is_single, self.stride) = (true, 0.0);
        self.provinces.clear();
        self.divide(groups);
    }

    fn divide(&mut self, mut groups: Vec<Vec<usize>>) {
        let Self { links, states, centre, .. } = self;
        let mut homes = vec![None; states.len()];
        for (home, sites) in groups.iter_mut().enumerate() {
            sites.sort_unstable();
            sites.iter().for_each(|&site| homes[site] = Some(home));
        }
        let (mut clients, mut is_shared) =
            (vec![Vec::new(); groups.len()], vec![true; links.axes.len()]);
        for (client, pairs) in links.pairs.iter().enumerate() {
            let (axis, mut offers) = (&mut links.axes[client], Vec::new());
            for (home, cost) in pairs.iter().filter_map(|it| Some((homes[it.site]?, it.cost))) {
                if clients[home].last() != Some(&client) {
                    clients[home].push(client);
                    offers.push(cost);
                }
            }
            // A price loses nothing by rising until a second province is attracted.
            let was_own = axis.least == axis.most;
            is_shared[client] = offers.len() > 1;
            axis.least = offers.get(1).map_or(axis.most, |second| second.min(axis.most));

            // One that an earlier province had to itself starts again from the root's.
            let before = if was_own { links.start[client] } else { centre.prices[client] };
            centre.prices[client] = before.max(axis.least);
        }
        let mut rows = vec![Vec::new(); groups.len()];
        for (at, row) in links.rows.iter().enumerate() {
            let homes = BTreeSet::from_iter(row.terms.iter().filter_map(|term| homes[term.0]));
            let axis = links.pairs.len() + at;
            homes.iter().for_each(|&home| rows[home].push(at));
            is_shared[axis] = homes.len() > 1;
            links.axes[axis].most = if is_shared[axis] { f64::INFINITY } else { 0.0 };
            centre.prices[axis] = centre.prices[axis].min(links.axes[axis].most);
        }
        let mut old =
            BTreeMap::from_iter(self.provinces.drain(..).map(|it| (it.sites.clone(), it)));
        let province = |(at, sites): (usize, Vec<usize>)| {
            let new = Province::new(links, sites, (&clients[at], &rows[at]), &is_shared);
            old.remove(&new.sites).filter(|old| old.planes.axes == new.planes.axes).unwrap_or(new)
        };
        self.provinces = groups.into_iter().enumerate().map(province).collect();
        self.centre.solved.clear();
    }

    /// Tries other multipliers. `gap` sets the first step's length. Returns `None` if a search failed.
    pub(crate) fn step(&mut self, gap: f64, terms: Terms) -> Option<Step> {
        let open = |point: &Point| point.solved.iter().flat_map(|it| &it.open).copied().collect();
        if self.centre.solved.is_empty() {
            self.centre = self.evaluate(self.centre.prices.clone(), terms)?;
            return Some(Step { open: open(&self.centre), expected_rise: f64::INFINITY });
        }
        if self.stride == 0.0 {
            let axes = self.links.axes.iter().filter(|it| it.least < it.most).count();
            self.stride = FIRST_STRIDE * gap / axes.max(1) as f64;
        }
        let mut parts = Vec::from_iter(self.provinces.iter_mut().map(|it| &mut it.planes));
        let (prices, expected) =
            best_step(&self.links.axes, &mut parts, &self.centre.prices, self.stride);
        let trial = self.evaluate(prices, terms)?;
        let step = Step { open: open(&trial), expected_rise: expected };
        let share = (trial.estimate - self.centre.estimate) / expected;
        self.stride *= match share {
            0.5.. => 1.6,
            -0.5.. => 1.0,
            _ => 0.7,
        };
        if share > 0.0 {
            self.centre = trial;
        }
        Some(step)
    }

    fn evaluate(&mut self, prices: Vec<f64>, terms: Terms) -> Option<Point> {
        let sites: usize = self.provinces.iter().map(|it| it.sites.len()).sum();
        let solve = |it: &mut Province| {
            let slack = terms.slack * it.sites.len() as f64 / sites as f64;
            it.solve(&self.links, (&prices, &self.states), Terms { slack, ..terms })
        };
        let solved: Vec<Solved> =
            self.provinces.par_iter_mut().with_max_len(1).map(solve).collect::<Option<_>>()?;
        let terms =
            Vec::from_iter(self.links.terms(&prices).chain(solved.iter().map(|it| it.bound)));
        let size: f64 = terms.iter().map(|term| term.abs()).sum();
        let bound = total(terms) - SUM_ROUNDING * size;
        self.bound = self.bound.max(bound);
        let estimate = bound + solved.iter().map(|it| it.cost - it.bound).sum::<f64>();
        Some(Point { prices, solved, bound, estimate })
    }

    /// Fixes each site whose other state would lift the bound to `cutoff`.
    pub(crate) fn fix(&mut self, cutoff: f64, search: Search) -> Vec<Fixings> {
        let Point { prices, solved, bound, .. } = &self.centre;
        let settle = |(province, solved): (&Province, &Solved)| {
            let (rest, at) = (bound - solved.bound, (&prices[..], &self.states[..]));
            let ceiling = cutoff - rest + 4.0 * SUM_ROUNDING * (cutoff.abs() + rest.abs());
            let (sites, own) = province.settled_sites(&self.links, at, solved, ceiling, search)?;
            let fixed =
                sites.into_iter().map(|site| (site, State::fixed(solved.open.contains(&site))));
            Some(Fixings { sites: fixed.collect(), dropped: Bound(rest + own) })
        };
        let found: Vec<_> =
            self.provinces.par_iter().zip(solved).with_max_len(1).filter_map(settle).collect();
        found.iter().flat_map(|it| &it.sites).for_each(|&(site, state)| self.states[site] = state);
        found
    }

    /// Joins the provinces that contest the most, up to `most` undecided places in one.
    pub(crate) fn merge(&mut self, most: usize) {
        /// A client that two provinces could both serve counts as this much of one that they do.
        const LATENT: f64 = 0.01;
        let mut served = vec![Vec::new(); self.links.pairs.len()];
        for (at, province) in self.provinces.iter().enumerate() {
            for (axis, slope) in province.planes.mean_slopes() {
                served.get_mut(axis).into_iter().for_each(|by| by.push((at, LATENT - slope)));
            }
        }
        let mut contests = BTreeMap::<_, f64>::new();
        for (by, axis) in served.iter_mut().zip(&self.links.axes) {
            by.sort_by(|a, b| b.1.total_cmp(&a.1));
            for &(other, share) in by.iter().skip(1) {
                let pair = [by[0].0.min(other), by[0].0.max(other)];
                *contests.entry(pair).or_default() += share * axis.scale;
            }
        }
        let with = |at: usize, is_wanted: fn(State) -> bool| {
            let states = &self.states;
            self.provinces[at].sites.iter().copied().filter(move |&site| is_wanted(states[site]))
        };
        let undecided = |at: usize| {
            let counts = if self.links.is_single {
                |it| it != State::Closed
            } else {
                |it| it == State::Free
            };
            let places = with(at, counts).map(|site| self.links.layout.rules.places[site]);
            BTreeSet::from_iter(places).len()
        };
        let groups = link((0..self.count()).map(undecided).collect(), contests, most);
        let live = |group: Vec<usize>| {
            Vec::from_iter(group.iter().flat_map(|&at| with(at, |it| it != State::Closed)))
        };
        self.divide(groups.into_iter().map(live).filter(|sites| !sites.is_empty()).collect());
    }
}
