//! Branch and cut on a network in which only reach matters: one case and product, no loads, nothing to pay
//! for a trip, and no meters but those on far trips. Each client then goes to its nearest open site.
//!
//! There is one column for each distinct set of sites that some client has in reach, or nearby. It is 1
//! only if one of those sites opens.

use std::collections::BTreeMap;

use fl_core::{Assignment, Feature, Plan, Stop};
use fl_model::network::Gauge;
use fl_model::{Claim, Network, State, Store};
use fl_search::Clock;
use fl_simplex::{Incumbent, Kind, Program, Request};

const SOURCE: &str = "branch and cut";

/// With more entries than this in its rows, the simplex is slower to a bound than prices are.
const MOST_ENTRIES: usize = 2_000_000;

/// What the clients that share a set of sites gain if one of those opens.
#[derive(Default)]
struct Stake {
    is_needed: bool,
    saving: f64,
    /// By row of the case's limits.
    weights: BTreeMap<usize, f64>,
}

pub(super) struct Covering<'a> {
    store: &'a Store<Network>,
    program: Program,
    /// The sites of each column after the sites' own.
    sets: Vec<Vec<usize>>,
}

impl<'a> Covering<'a> {
    /// `None` unless the store's network is of this kind, and small enough.
    pub(super) fn new(store: &'a Store<Network>, stop: &Stop) -> Option<Self> {
        let network = &store.model;
        let Network {
            problem,
            stages,
            cases,
            nodes,
            change_costs,
            change_rows,
            gauge,
            meters,
            sites_in_reach,
            is_minimax,
            offset,
            // The stage's rows and the arcs see to these, and no client is worth splitting.
            places: _,
            radius: _,
            is_single: _,
        } = network;
        let ([stage], [case]) = (&stages[..], &cases[..]) else { return None };
        let is_plain = ![Feature::Products, Feature::Lanes, Feature::Suppliers]
            .into_iter()
            .any(|it| problem.has(it))
            && nodes.iter().all(|it| {
                it.min_load == 0.0
                    && it.capacity >= problem.total_demand()
                    && it.products == [Some(f64::INFINITY)]
            })
            && (change_costs.is_none()
                && change_rows.is_empty()
                && *sites_in_reach == 1
                && !is_minimax);
        let radius = |gauge| if let Gauge::Far(radius) = gauge { Some(radius) } else { None };
        let radii: Vec<f64> = meters.iter().map(|it| radius(it.gauge)).collect::<Option<_>>()?;
        (is_plain && !meters.is_empty()).then_some(())?;

        let (arcs, mut stakes) = (network.arcs(0), BTreeMap::<Vec<usize>, Stake>::new());
        let (mut constant, mut entries) = (*offset, 0);
        let mut needs = Vec::from_iter(case.limits.iter().map(|limit| -limit.side));
        for client in 0..problem.client_count() {
            let Some(terms) = network.client(case, 0, client) else { continue };
            let (mut lanes, mut is_free) = (Vec::new(), true);
            arcs.for_each_lane_to(client, |site, lane| {
                is_free &= arcs.haulage(*gauge, (site, client), lane, terms) == 0.0
                    && arcs.origin(*gauge, site) == 0.0;
                lanes
                    .extend((stage.states[site] != State::Closed).then_some((site, lane.distance)));
            });
            lanes.sort_unstable_by_key(|it| it.0);
            let penalty = network.unserved(*gauge, terms).map(|it| case.weight * it);
            (is_free && penalty.is_none_or(|it| it >= 0.0) && entries <= MOST_ENTRIES)
                .then_some(())?;
            (client % 1024 < 1023 || !stop.is_due()).then_some(())?;
            let mut add = |radius: f64, change: &dyn Fn(&mut Stake)| {
                let sites = Vec::from_iter(lanes.iter().filter(|it| it.1 <= radius).map(|it| it.0));
                let count = sites.len();
                change(stakes.entry(sites).or_insert_with(|| {
                    entries += count;
                    Stake::default()
                }));
            };
            constant += penalty.unwrap_or(0.0);
            add(f64::INFINITY, &|stake| {
                stake.is_needed |= penalty.is_none();
                stake.saving += penalty.unwrap_or(0.0);
            });
            for (meter, &radius) in meters.iter().zip(&radii) {
                let row = meter.row_of(client);
                needs[row] += if penalty.is_none() { terms.weight() } else { 0.0 };
                add(radius, &|stake| *stake.weights.entry(row).or_default() += terms.weight());
            }
        }

        let mut program = Program::new(constant);
        for (&cost, &state) in stage.costs.iter().zip(&stage.states) {
            program.add_column(
                cost,
                f64::from(state == State::Open)..=f64::from(state != State::Closed),
                Kind::Decision,
            );
        }
        let counts =
            stage.min_open as f64..=stage.max_open.min(stage.min_open.max(nodes.len())) as f64;
        program.add_row(counts, (0..nodes.len()).map(|site| (site, 1.0)));
        stage
            .rows
            .iter()
            .for_each(|row| program.add_row(row.side..=f64::INFINITY, row.terms.iter().copied()));
        let mut rows = vec![Vec::new(); needs.len()];
        for (sites, stake) in &stakes {
            let column = program.add_column(
                -stake.saving,
                f64::from(stake.is_needed)..=1.0,
                Kind::Consequence,
            );
            program.add_row(
                0.0..=f64::INFINITY,
                sites.iter().map(|&site| (site, 1.0)).chain([(column, -1.0)]),
            );
            stake.weights.iter().for_each(|(&row, &weight)| rows[row].push((column, weight)));
        }
        for ((terms, need), limit) in rows.into_iter().zip(needs).zip(&case.limits) {
            program.add_row(need - (limit.widest - limit.side)..=f64::INFINITY, terms);
        }
        Some(Self { store, program, sets: stakes.into_keys().collect() })
    }

    pub(super) async fn search(&self, clock: Clock, seed: u64) {
        let mut request = Request::new(self, clock);
        (request.gap, request.seed) = (self.store.goal.gap, seed);
        request.known = self.store.known().map(|known| self.values_of(&known.plan));
        fl_simplex::solve(&self.program, request).await;
    }

    fn values_of(&self, plan: &Plan) -> Vec<f64> {
        let sites = (0..self.store.model.site_count()).map(|site| plan.is_open(site));
        sites
            .chain(self.sets.iter().map(|sites| sites.iter().any(|&site| plan.is_open(site))))
            .map(f64::from)
            .collect()
    }
}

impl Incumbent for Covering<'_> {
    fn cost(&self) -> f64 {
        self.store.objective_to_beat()
    }

    fn values(&self) -> Option<Vec<f64>> {
        self.store.best().map(|best| self.values_of(&best.plan))
    }

    fn offer(&self, values: &[f64]) {
        let network = &self.store.model;
        let (open, arcs) = (
            Vec::from_iter((0..network.site_count()).filter(|&it| values[it] > 0.5)),
            network.arcs(0),
        );
        let nearest = |client: usize| {
            network.client(&network.cases[0], 0, client)?;
            let trips =
                open.iter().filter_map(|&site| Some((arcs.lane_to(site, client)?.distance, site)));
            trips
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .map(|(_, site)| Assignment::whole(site, client))
        };
        if self.program.cost_of(values) < self.cost() {
            let assignments = (0..network.problem.client_count()).filter_map(nearest);
            self.store.offer(Plan::new(open.iter().copied(), assignments), SOURCE);
        }
    }

    fn report(&self, bound: f64, nodes: u64) {
        self.store.count_nodes(nodes);
        self.store.raise(Claim::OnBetter(bound - self.store.model.offset), SOURCE);
    }
}
