//! What the given figures mean for one unit of a product, stated afresh.

use std::collections::BTreeMap;

use fl_core::{Client, CostBasis, Distances, Lanes, Leg, Objective, Problem};

/// A site or a supplier.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Source {
    pub(super) is_supplier: bool,
    pub(super) at: usize,
}

impl Source {
    pub(super) fn site(at: usize) -> Self {
        Self { is_supplier: false, at }
    }

    pub(super) fn supplier(at: usize) -> Self {
        Self { is_supplier: true, at }
    }

    /// The leg to a client.
    pub(super) fn last_leg(self) -> Leg {
        if self.is_supplier { Leg::Direct } else { Leg::Outbound }
    }
}

/// A lane whose start has the product. Its figures are for one unit.
pub(super) struct Way {
    pub(super) distance: f64,
    pub(super) haulage: f64,
    /// What the start charges.
    pub(super) handling: f64,
    /// On the lane, and at its start.
    pub(super) measures: Vec<f64>,
}

pub(super) struct Figures<'a> {
    pub(super) problem: &'a Problem,
    pub(super) slack: f64,
    tables: BTreeMap<(Leg, Option<usize>), Lanes>,
}

impl<'a> Figures<'a> {
    pub(super) fn new(problem: &'a Problem, slack: f64) -> Self {
        let plain = [(Leg::Outbound, Some(problem.distances())), (Leg::Inbound, problem.inbound())];
        let plain = plain.into_iter().filter_map(|(leg, it)| Some((leg, None, it?.clone().into())));
        let tables = plain.chain(problem.lanes()).map(|(leg, product, it)| ((leg, product), it));
        Self { problem, slack, tables: tables.collect() }
    }

    pub(super) fn if_costs_count(&self, cost: f64) -> f64 {
        let counts = matches!(self.problem.objective(), Objective::Cost | Objective::Profit);
        if counts { cost } else { 0.0 }
    }

    pub(super) fn load(&self, product: usize) -> f64 {
        self.problem.products().get(product).map_or(1.0, |it| it.load())
    }

    /// `case` numbers a period and future. It is `None` where nobody wants the product.
    pub(super) fn client(&self, case: usize, product: usize, client: usize) -> Option<Client> {
        let (problem, mut terms) = (self.problem, self.problem.clients()[client]);
        if let Some(demands) = problem.demands() {
            let amount = demands[case * problem.product_count() + product][client];
            terms = terms.with_demand(amount).with_weight(amount);
        }
        (problem.cost_basis() == CostBasis::Total || terms.demand() + terms.weight() > 0.0)
            .then_some(terms)
    }

    /// The capacity for a product and the cost of a unit of it, if `source` has it.
    pub(super) fn terms(&self, source: Source, product: usize) -> Option<(Option<f64>, f64)> {
        let problem = self.problem;
        let (rows, for_all) = match source.is_supplier {
            true => (problem.supplier_products(), problem.suppliers()[source.at].unit_cost()),
            false => (problem.site_products(), problem.sites()[source.at].unit_cost()),
        };
        let rows = Vec::from_iter(rows.iter().filter(|row| row.owner == source.at));
        let (capacity, own) = match rows.iter().find(|row| row.product == product) {
            Some(row) => (row.capacity, row.unit_cost),
            None => rows.is_empty().then_some((None, 0.0))?,
        };
        Some((capacity, own + for_all * self.load(product)))
    }

    /// The table that has a lane, its distance there, and what makes that table's figures a unit's.
    fn row(&self, leg: Leg, product: usize, from: usize, to: usize) -> Option<(&Lanes, f64, f64)> {
        let (problem, tier) = (self.problem, |site: usize| self.problem.sites()[site].tier());
        let top = (0..problem.site_count()).map(tier).max()?;
        let is_allowed = match leg {
            Leg::Outbound => tier(from) == 1,
            Leg::Inbound => tier(to) == top,
            Leg::Transfer if top > 1 => tier(from) - 1 == tier(to),
            Leg::Transfer => !problem.size_set_of(from).unwrap_or(&[from]).contains(&to),
            Leg::Direct => true,
        };
        let row = |(named, scale)| {
            let lanes = self.tables.get(&(leg, named))?;
            Some((lanes, lanes.distances.get(from, to)?, scale))
        };
        [(Some(product), 1.0), (None, self.load(product))]
            .into_iter()
            .find_map(row)
            .filter(|_| is_allowed)
    }

    pub(super) fn way(&self, leg: Leg, product: usize, from: usize, to: usize) -> Option<Way> {
        let (problem, load) = (self.problem, self.load(product));
        let is_supplier = matches!(leg, Leg::Inbound | Leg::Direct);
        let (_, handling) = self.terms(Source { is_supplier, at: from }, product)?;
        let (lanes, distance, scale) = self.row(leg, product, from, to)?;
        let limit = (leg == Leg::Outbound).then(|| problem.sites()[from].max_distance()).flatten();
        limit.is_none_or(|limit| distance <= limit).then_some(())?;
        let power = if leg.is_to_client() { problem.distance_power() } else { 1.0 };
        let cell = |table: &Option<Distances>| Some(table.as_ref()?.get(from, to)? * scale);
        let own_rate = if is_supplier {
            problem.suppliers()[from].rate()
        } else {
            problem.sites()[from].rate()
        };
        let rate = own_rate.unwrap_or(match leg {
            Leg::Outbound | Leg::Direct => problem.rate(),
            Leg::Inbound | Leg::Transfer => problem.inbound_rate(),
        });
        let by_rate =
            (rate * distance.powf(power)).max(problem.min_charge().unwrap_or(f64::NEG_INFINITY));
        let measures = problem.measures().iter().enumerate().map(|(at, measure)| {
            let footprints = if is_supplier { &measure.suppliers } else { &measure.sites };
            let at_start = footprints.get(from).map_or(0.0, |it| it.amount + it.rate * distance);
            lanes.measures.get(at).and_then(cell).unwrap_or(0.0) + load * at_start
        });
        let haulage = cell(&lanes.costs).unwrap_or(load * by_rate);
        Some(Way { distance, haulage, handling, measures: measures.collect() })
    }

    /// Whether there are no suppliers, and no lane enters `site`.
    pub(super) fn makes_goods(&self, site: usize) -> bool {
        let (sites, products) = (0..self.problem.site_count(), 0..self.problem.product_count());
        let enters =
            |from| products.clone().any(|p| self.row(Leg::Transfer, p, from, site).is_some());
        self.problem.suppliers().is_empty() && !sites.into_iter().any(enters)
    }

    /// The length of each lane to a client that wants its product at some time, in ascending order.
    pub(super) fn distances_to_clients(&self) -> Vec<f64> {
        let (problem, mut distances) = (self.problem, Vec::new());
        let sites = (0..problem.site_count()).map(Source::site);
        for source in sites.chain((0..problem.suppliers().len()).map(Source::supplier)) {
            for product in 0..problem.product_count() {
                let cases = 0..problem.period_count() * problem.future_count();
                let wants =
                    |&j: &usize| cases.clone().any(|it| self.client(it, product, j).is_some());
                let way = |client| self.way(source.last_leg(), product, source.at, client);
                let ways = (0..problem.client_count()).filter(wants).filter_map(way);
                distances.extend(ways.map(|way| way.distance));
            }
        }
        distances.sort_by(f64::total_cmp);
        distances.dedup();
        distances
    }
}
