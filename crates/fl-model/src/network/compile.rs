//! From a problem's named rules to stages, cases and meters.

use std::collections::BTreeMap;
use std::sync::Arc;

use fl_core::quantity::{Sum, TOLERANCE, total, widest_limit};
use fl_core::{Handling, Objective, Problem, Sourcing, Stop};

use super::{Case, ChangeRow, Changes, Gauge, Limit, Meter, Network, Node, Place, Stage};
use crate::compile::{backup_rows, facility_costs, facility_states, is_on_time, rows_on_sites};
use crate::model::State;
use crate::rows::{Name, Row};
use crate::spacing::spacing;

impl Network {
    /// The network whose plans are those of `problem`, which may be any.
    pub fn compile(problem: &Problem) -> Self {
        Self::compile_within(problem, &Stop::never()).expect("nothing stops it")
    }

    /// As [`compile`](Self::compile), but `None` if it takes long and `stop` comes first.
    pub fn compile_within(problem: &Problem, stop: &Stop) -> Option<Self> {
        let places = places(problem);
        let change_costs =
            changes(&places, |from, to| problem.if_costs_count(problem.change_cost(from, to)));
        let mut rows =
            Vec::from_iter(rows_on_sites(problem).chain(spacing(problem, stop)?).map(Arc::new));
        let mut change_rows = caps_on_change(problem, &places);
        add_budget(problem, &places, &mut rows, &mut change_rows);
        let case = |at: usize| {
            let (period, future) = (at / problem.future_count(), at % problem.future_count());
            let weight = problem.period_weight(period) * problem.probability(future);
            Case { period, future, weight, limits: Vec::new() }
        };
        let mut network = Self {
            problem: problem.clone(),
            stages: (0..problem.period_count())
                .map(|it| stage(problem, it, rows.clone()))
                .collect(),
            cases: (0..problem.period_count() * problem.future_count()).map(case).collect(),
            nodes: nodes(problem),
            places,
            change_costs,
            change_rows,
            gauge: Gauge::Cost,
            meters: Vec::new(),
            radius: f64::INFINITY,
            sites_in_reach: problem.sites_in_reach(),
            is_single: problem.sourcing() == Sourcing::Single,
            is_minimax: problem.objective() == Objective::Center
                && (0..problem.client_count()).any(|client| !problem.is_empty_client(client)),
            offset: 0.0,
        };
        if problem.objective() == Objective::Coverage {
            let weight =
                |case: &Case| case.weight * total(network.clients_in(case).map(|it| it.1.weight()));
            network.offset = 0.0 - total(network.cases.iter().map(weight));
        }
        network.add_service_levels();
        network.add_measures();
        network.add_backup(stop)?;
        Some(network)
    }

    /// Each client that wants each product in `case`, with its terms.
    fn clients_in(&self, case: &Case) -> impl Iterator<Item = (usize, fl_core::Client)> {
        (0..self.problem.product_count()).flat_map(move |product| {
            (0..self.problem.client_count())
                .filter_map(move |j| Some((j, self.client(case, product, j)?)))
        })
    }

    /// Adds a meter, whose rows have the `limits` that this function gives for each case.
    fn add_meter(
        &mut self,
        (name, gauge): (&'static str, Gauge),
        parts: Option<Arc<[u32]>>,
        limits: impl Fn(&Self, &Case) -> Vec<Limit>,
    ) {
        let first = self.cases[0].limits.len();
        for at in 0..self.cases.len() {
            let limits = limits(self, &self.cases[at]);
            self.cases[at].limits.extend(limits);
        }
        self.meters.push(Meter { name, gauge, rows: first..self.cases[0].limits.len(), parts });
    }

    /// The clients in no district share a last row, which asks nothing.
    fn add_service_levels(&mut self) {
        let problem = self.problem.clone();
        let column = problem.district_column().and_then(|name| problem.client_column(name));
        let parts = column
            .map(|it| Arc::from_iter((0..problem.client_count()).map(|j| it.position(j) as u32)));
        let are_named =
            column.map_or(vec![true], |it| it.values().map(|name| !name.is_empty()).collect());
        for level in problem.service_levels().iter().filter(|it| it.share() > 0.0) {
            self.add_meter(
                ("service_level", Gauge::Far(level.distance())),
                parts.clone(),
                |network, case| {
                    let mut weights = vec![[Sum::default(); 2]; are_named.len()];
                    for (client, terms) in network.clients_in(case) {
                        let [all, mandatory] =
                            &mut weights[column.map_or(0, |it| it.position(client))];
                        *all += terms.weight();
                        *mandatory +=
                            if problem.penalty_of(terms).is_none() { terms.weight() } else { 0.0 };
                    }
                    let limit = |([all, mandatory], &is_named): ([Sum; 2], &bool)| {
                        let needed = if is_named { level.share() * all.value() } else { 0.0 };
                        let side = mandatory.value() - needed;
                        Limit { side, widest: side + TOLERANCE * needed + 1e-14 * all.value() }
                    };
                    weights.into_iter().zip(&are_named).map(limit).collect()
                },
            );
        }
    }

    fn add_measures(&mut self) {
        for at in 0..self.problem.measures().len() {
            let side = self.problem.measures()[at].limit;
            if side.is_finite() {
                let limit = Limit { side, widest: widest_limit(side) };
                self.add_meter(("limit", Gauge::Measure(at)), None, |_, _| vec![limit]);
            }
        }
    }

    fn add_backup(&mut self, stop: &Stop) -> Option<()> {
        for period in (0..self.stages.len()).filter(|_| self.sites_in_reach > 1) {
            let mut by_reach = BTreeMap::<_, Vec<_>>::new();
            for product in 0..self.problem.product_count() {
                let (arcs, cases) = (self.arcs(product), &self.cases[self.cases_of(period)]);
                for client in 0..self.problem.client_count() {
                    is_on_time(client, stop).then_some(())?;
                    let mut demands =
                        cases.iter().filter_map(|case| self.client(case, product, client));
                    if demands.any(|terms| self.problem.penalty_of(terms).is_none()) {
                        let mut sites = Vec::new();
                        arcs.for_each_lane_to(client, |site, _| {
                            sites.extend(
                                (site < self.site_count() && arcs.is_handled_by(site))
                                    .then_some(site as u32),
                            );
                        });
                        sites.sort_unstable();
                        by_reach.entry(sites).or_default().push(client);
                    }
                }
            }
            let mut rows =
                backup_rows(by_reach, (self.site_count(), self.sites_in_reach), |_| false, stop)?;
            // A client may have several reaches, one for each product.
            rows.iter_mut().enumerate().for_each(|(at, row)| row.name = Name::new("backup", &[at]));
            self.stages[period].rows.extend(rows.into_iter().map(Arc::new));
        }
        Some(())
    }
}

fn stage(problem: &Problem, period: usize, mut rows: Vec<Arc<Row>>) -> Stage {
    let (weight, mut states) = (problem.period_weight(period), facility_states(problem));
    let tiers = [
        (problem.fixed_sites(period), 0..problem.site_count()),
        (problem.fixed_suppliers(period), problem.site_count()..states.len()),
    ];
    for (open, tier) in tiers.into_iter().filter_map(|(open, tier)| Some((open?, tier))) {
        for (at, facility) in tier.enumerate() {
            let is_open = open.binary_search(&at).is_ok();
            if std::mem::replace(&mut states[facility], State::fixed(is_open))
                == State::fixed(!is_open)
            {
                rows.push(Arc::new(Row::count_at_least(Name::new("status", &[facility]), [], 1)));
            }
        }
    }
    Stage {
        weight,
        costs: facility_costs(problem).map(|cost| weight * cost).collect(),
        states,
        min_open: problem.min_open_in(period),
        max_open: problem.max_open_in(period).unwrap_or(usize::MAX),
        rows,
    }
}

fn nodes(problem: &Problem) -> Arc<[Node]> {
    let limits = |handling: &dyn Fn(usize) -> Option<Handling>| {
        let limit = |product| Some(handling(product)?.capacity.unwrap_or(f64::INFINITY));
        (0..problem.product_count()).map(limit).collect()
    };
    let sites = (0..problem.site_count()).map(|site| Node {
        min_load: problem.min_load(site),
        capacity: problem.capacity(site),
        products: limits(&|product| problem.site_handling(site, product)),
        is_source: problem.makes_goods(site),
    });
    let suppliers = (0..problem.suppliers().len()).map(|supplier| Node {
        min_load: 0.0,
        capacity: problem.supplier_capacity(supplier),
        products: limits(&|product| problem.supplier_handling(supplier, product)),
        is_source: true,
    });
    sites.chain(suppliers).collect()
}

fn places(problem: &Problem) -> Arc<[Place]> {
    let place = |site: usize| {
        let sizes = problem.size_set_of(site).map_or(vec![site], <[_]>::to_vec);
        let before = sizes.iter().position(|&size| problem.sites()[size].is_open_before());
        Place { sizes, before: before.map_or(0, |at| at + 1) }
    };
    (0..problem.site_count()).filter(|&site| problem.first_size(site) == site).map(place).collect()
}

/// The `figure` of each change between sizes, where `None` is closed, unless all are zero.
fn changes(
    places: &[Place],
    figure: impl Fn(Option<usize>, Option<usize>) -> f64,
) -> Option<Changes> {
    let table = |place: &Place| {
        let states = || [None].into_iter().chain(place.sizes.iter().copied().map(Some));
        Vec::from_iter(states().map(|from| Vec::from_iter(states().map(|to| figure(from, to)))))
    };
    let all: Changes = places.iter().map(table).collect();
    all.iter().flatten().flatten().any(|&figure| figure != 0.0).then_some(all)
}

fn caps_on_change(problem: &Problem, places: &[Place]) -> Vec<ChangeRow> {
    let cap = |name, most: Option<usize>, opens: bool| {
        let side = most? as f64;
        let terms = changes(places, |from, to| {
            f64::from(from.is_some() != opens && to.is_some() == opens)
        })?;
        Some(ChangeRow { name: Name::new(name, &[]), terms, side })
    };
    let openings = cap("max_openings", problem.max_openings(), true);
    openings.into_iter().chain(cap("max_closings", problem.max_closings(), false)).collect()
}

/// Where changes are free it is a row on the period's own sites, which bounds make more of.
fn add_budget(
    problem: &Problem,
    places: &[Place],
    rows: &mut Vec<Arc<Row>>,
    change_rows: &mut Vec<ChangeRow>,
) {
    let (Some(side), name) = (problem.budget(), Name::new("budget", &[])) else { return };
    let fixed = |site: usize| problem.sites()[site].fixed_cost();
    let spent = changes(places, |from, to| to.map_or(0.0, fixed) + problem.change_cost(from, to));
    match spent.filter(|_| changes(places, |from, to| problem.change_cost(from, to)).is_some()) {
        Some(terms) => change_rows.push(ChangeRow { name, terms, side }),
        None => rows.push(Arc::new(Row::at_most(
            name,
            (0..problem.site_count()).map(|i| (i, fixed(i))),
            side,
        ))),
    }
}
