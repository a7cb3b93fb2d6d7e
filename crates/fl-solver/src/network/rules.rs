//! The rules on the choice of facilities in every period, and what a node's decisions imply.
//!
//! A *decision* is one facility in one period, numbered by period and then by facility.

use std::sync::Arc;

use fl_core::quantity::{TOLERANCE, widest_limit};
use fl_model::{Name, Row, State};

use super::layout::{Commodity, Layout, Route};
use crate::rules::{Scope, SiteRules};

/// The facilities of one period that are equally far from the clients. They choose together, as
/// they must hold the demand between them.
pub(super) struct Echelon {
    /// In ascending order.
    pub(super) decisions: Vec<usize>,
    pub(super) rules: SiteRules,
}

pub(super) struct Rules<'a> {
    layout: &'a Layout<'a>,
    pub(super) echelons: Vec<Echelon>,
    /// The rows on decisions that get a multiplier.
    pub(super) priced: Vec<Row>,
    /// Rows that the flows imply, which are only propagated.
    implied: Vec<Row>,
    /// By place and by its states in two periods: whether no plan makes that change.
    is_barred: Vec<Vec<Vec<bool>>>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let (network, levels) = (layout.network, levels(layout));
        let mut rules = Self {
            layout,
            echelons: Vec::new(),
            priced: Vec::new(),
            implied: Vec::new(),
            is_barred: barred_changes(layout),
        };
        for (period, stage) in network.stages.iter().enumerate() {
            let (first, sites) = (period * network.facility_count(), 0..network.site_count());
            let mut rows = Vec::from_iter(stage.rows.iter().map(|row| Row::clone(row)));
            let has_one_level = levels.iter().any(|level| level.iter().copied().eq(sites.clone()));
            if !has_one_level {
                rows.push(Row::count_at_least(
                    Name::new("min_open", &[]),
                    sites.clone(),
                    stage.min_open,
                ));
                rows.push(Row::count_at_most(
                    Name::new("max_open", &[]),
                    sites.clone(),
                    stage.max_open.min(sites.len()),
                ));
            }
            rows.retain(|row| !row.is_redundant());
            for members in &levels {
                let is_all = has_one_level && members[0] == 0;
                let counts =
                    if is_all { (stage.min_open, stage.max_open) } else { (0, usize::MAX) };
                rules.add_echelon(period, members, counts, &rows);
            }
            rules.priced.extend(rows.iter().map(|row| row.renumbered(|it| Some(first + it), Some)));
        }
        rules
    }

    pub(super) fn network(&self) -> &'a fl_model::Network {
        self.layout.network
    }

    fn add_echelon(
        &mut self,
        period: usize,
        members: &[usize],
        counts: (usize, usize),
        rows: &[Row],
    ) {
        let first = period * self.layout.facility_count();
        let decisions = Vec::from_iter(members.iter().map(|facility| first + facility));
        let mut covers = covers(self.layout, period, members);
        let tightness = |(demand, capacities): &(f64, Vec<f64>)| {
            demand / capacities.iter().sum::<f64>().max(f64::MIN_POSITIVE)
        };
        covers.sort_by(|a, b| tightness(a).total_cmp(&tightness(b)));
        let (demand, capacities) = covers.pop().unwrap_or_else(|| (0.0, vec![0.0; members.len()]));
        let row = |(demand, capacities): (f64, Vec<f64>)| {
            Row::at_least(
                Name::new("cover", &[]),
                decisions.iter().copied().zip(capacities),
                demand,
            )
        };
        self.implied.extend(covers.into_iter().map(row));
        // The choice keeps one packing row outright, if it has all of that row's facilities.
        let place = |facility: usize| members.binary_search(&facility).ok();
        let is_packing = |row: &&Row| {
            row.terms.iter().all(|it| it.1 < 0.0) && row.terms.iter().any(|it| it.1 != -1.0)
        };
        let packing =
            rows.iter().filter(is_packing).map(|row| Arc::new(row.renumbered(place, Some)));
        let states = decisions.iter().map(|&it| self.layout.states[it]).collect();
        let rules = SiteRules::of_one_tier(
            (capacities, states),
            demand,
            counts,
            &Vec::from_iter(packing.take(1)),
        );
        self.echelons.push(Echelon { decisions, rules });
    }

    /// Fixes what `states` imply, and returns each echelon's choice; `None` if they allow no plan.
    pub(super) fn propagate(&self, states: &mut [State]) -> Option<Vec<Scope>> {
        let free = |states: &[State]| states.iter().filter(|&&state| state == State::Free).count();
        loop {
            self.priced
                .iter()
                .chain(&self.implied)
                .try_for_each(|row| row.propagate(states).map(drop))?;
            let before = free(states);
            if self.layout.network.has_changes() {
                self.propagate_changes(states)?;
            }
            let scope = |echelon: &Echelon| {
                let mut own = Vec::from_iter(echelon.decisions.iter().map(|&it| states[it]));
                let scope = Scope::new(&echelon.rules, &mut own)?;
                echelon.decisions.iter().zip(own).for_each(|(&it, state)| states[it] = state);
                Some(scope)
            };
            let scopes = self.echelons.iter().map(scope).collect::<Option<_>>()?;
            if free(states) == before {
                return Some(scopes);
            }
        }
    }

    /// Whether `place` may be in `state` in `period`, or else before the first.
    #[inline]
    pub(super) fn may_be(
        &self,
        states: &[State],
        period: Option<usize>,
        place: usize,
        state: usize,
    ) -> bool {
        let place = &self.layout.network.places[place];
        let Some(period) = period else { return state == place.before };
        let states = &states[period * self.layout.facility_count()..];
        (1..)
            .zip(&place.sizes)
            .all(|(size, &facility)| states[facility] != State::fixed(size != state))
    }

    /// The states that `place` may go from and to at the start of `period`, in ascending order.
    pub(super) fn allowed_changes(
        &self,
        states: &[State],
        period: usize,
        place: usize,
    ) -> impl Iterator<Item = (usize, usize)> {
        let is_barred = &self.is_barred[place];
        let before = (0..is_barred.len())
            .filter(move |&it| self.may_be(states, period.checked_sub(1), place, it));
        before.flat_map(move |from| {
            let is_allowed = move |&to: &usize| {
                !is_barred[from][to] && self.may_be(states, Some(period), place, to)
            };
            (0..is_barred.len()).filter(is_allowed).map(move |to| (from, to))
        })
    }

    /// Rules out each state that no allowed change leads to, or from.
    fn propagate_changes(&self, states: &mut [State]) -> Option<()> {
        let (network, mut changes) = (self.layout.network, Vec::new());
        for period in 0..network.stages.len() {
            changes.clear();
            for place in 0..network.places.len() {
                changes.extend(
                    self.allowed_changes(states, period, place).map(|(from, to)| (place, from, to)),
                );
            }
            for row in &network.change_rows {
                let term = |&(place, from, to): &(usize, usize, usize)| row.terms[place][from][to];
                let mut least = vec![f64::INFINITY; network.places.len()];
                changes.iter().for_each(|it| least[it.0] = least[it.0].min(term(it)));
                let room = room_in(row.side, least.iter().copied());
                changes.retain(|it| term(it) - least[it.0] <= room);
            }
            let by_place = changes.chunk_by(|a, b| a.0 == b.0);
            (by_place.clone().count() == network.places.len()).then_some(())?;
            for own in by_place {
                self.keep_states(states, period, own[0].0, |state| {
                    own.iter().any(|it| it.2 == state)
                });
                if let Some(before) = period.checked_sub(1) {
                    self.keep_states(states, before, own[0].0, |state| {
                        own.iter().any(|it| it.1 == state)
                    });
                }
            }
        }
        Some(())
    }

    /// Fixes what follows if `place` is in a state that passes `is_kept`. Some allowed one must.
    pub(super) fn keep_states(
        &self,
        states: &mut [State],
        period: usize,
        place: usize,
        is_kept: impl Fn(usize) -> bool,
    ) {
        let sizes = &self.layout.network.places[place].sizes;
        let states = &mut states[period * self.layout.facility_count()..];
        let is_alone = (0..=sizes.len()).filter(|&state| is_kept(state)).count() == 1;
        for (state, &facility) in (1..).zip(sizes) {
            if states[facility] == State::Free && (is_alone || !is_kept(state)) {
                states[facility] = State::fixed(is_kept(state));
            }
        }
    }
}

/// What is left of `side` after the `least` terms, allowing for the checker's tolerance and rounding.
fn room_in(side: f64, least: impl Iterator<Item = f64>) -> f64 {
    let (sum, size) = least.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    widest_limit(side) - sum + 1e-12 * size
}

fn barred_changes(layout: &Layout) -> Vec<Vec<Vec<bool>>> {
    let network = layout.network;
    let mut is_barred = Vec::from_iter(
        network.places.iter().map(|it| vec![vec![false; it.sizes.len() + 1]; it.sizes.len() + 1]),
    );
    for row in &network.change_rows {
        let least = Vec::from_iter(
            row.terms.iter().map(|it| it.iter().flatten().copied().fold(0.0, f64::min)),
        );
        let room = room_in(row.side, least.iter().copied());
        for ((is_barred, terms), least) in is_barred.iter_mut().zip(row.terms.iter()).zip(least) {
            is_barred
                .iter_mut()
                .flatten()
                .zip(terms.iter().flatten())
                .for_each(|(it, term)| *it |= term - least > room);
        }
    }
    is_barred
}

/// The sites that serve clients, or reach none; those one lane farther, and so on; then the
/// suppliers. Goods pass through each level below the one that they start from.
fn levels(layout: &Layout) -> Vec<Vec<usize>> {
    let sites = layout.network.site_count();
    let mut is_placed = Vec::from_iter(
        (0..sites).map(|site| layout.commodities.iter().any(|it| it.table.serves(site))),
    );
    let (mut levels, mut level) =
        (Vec::new(), Vec::from_iter((0..sites).filter(|&site| is_placed[site])));
    while !level.is_empty() {
        let senders = level
            .iter()
            .flat_map(|&site| layout.supplies.iter().flat_map(move |it| &it.inlets[site]));
        let senders = senders
            .map(|inlet| inlet.from)
            .filter(|&it| it < sites && !std::mem::replace(&mut is_placed[it], true));
        let next = senders.collect();
        levels.push(std::mem::replace(&mut level, next));
    }
    levels.resize(levels.len().max(1), Vec::new());
    levels[0].extend((0..sites).filter(|&site| !is_placed[site]));
    levels.push((sites..layout.facility_count()).collect());
    levels.retain(|level| !level.is_empty());
    levels.iter_mut().for_each(|level| level.sort_unstable());
    levels
}

/// Each demand that must pass through `members`, with how much of it each can hold: for each
/// product, and for all of them together. Each is of the period's future that has the most.
fn covers(layout: &Layout, period: usize, members: &[usize]) -> Vec<(f64, Vec<f64>)> {
    let (network, cases) = (layout.network, layout.network.cases_of(period));
    let charge = |facility: usize| {
        if members.binary_search(&facility).is_ok() { f64::INFINITY } else { 0.0 }
    };
    let mut routes = vec![Route::NONE; layout.facility_count()];
    let must_pass = |(_, commodity): &(usize, &Commodity)| {
        layout.supplies[commodity.product].route(&[], charge, &mut routes);
        let is_a_way_round =
            |site: usize| routes[site].price < f64::INFINITY && commodity.table.serves(site);
        commodity.is_carried && !(0..network.site_count()).any(is_a_way_round)
    };
    let passing = Vec::from_iter(layout.commodities.iter().enumerate().filter(must_pass));
    let units = |case: usize, commodity: usize| {
        let needs = &layout.needs[case][commodity];
        // Each facility on the way may take in a little less than it sends.
        let eased = 1.0 - TOLERANCE * network.site_count() as f64;
        eased
            * if members[0] < network.site_count() { needs.through_sites } else { needs.mandatory }
    };
    let cover = |commodities: &[(usize, &Commodity)]| {
        let is_by_load = commodities.len() > 1;
        let counts = |it: &Commodity| if is_by_load { it.load } else { 1.0 };
        let demand = |case: usize| {
            commodities.iter().map(|&(at, it)| counts(it) * units(case, at)).sum::<f64>()
        };
        let case = cases.clone().max_by(|&a, &b| demand(a).total_cmp(&demand(b)))?;
        let capacity = |&facility: &usize| {
            let most = |&(at, it): &(usize, &Commodity)| {
                counts(it) * layout.most_units(case, facility, it.product).min(units(case, at))
            };
            let shared = if is_by_load { network.nodes[facility].capacity } else { f64::INFINITY };
            commodities.iter().map(most).sum::<f64>().min(shared)
        };
        (demand(case) > 0.0).then(|| (demand(case), members.iter().map(capacity).collect()))
    };
    passing.chunks(1).chain((passing.len() > 1).then_some(&passing[..])).filter_map(cover).collect()
}
