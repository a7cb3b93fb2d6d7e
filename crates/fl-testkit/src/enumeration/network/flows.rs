//! The best flows of all products in one period and future, between given sites and suppliers.

use std::collections::BTreeMap;

use fl_core::{
    Assignment, Client, CostBasis, Direct, Floor, Leg, Objective, Plan, Shipment, Sourcing,
    Transfer,
};
use microlp::ComparisonOp::{self, Eq, Ge, Le};
use microlp::{OptimizationDirection, SolveOptions};

use super::figures::{Figures, Source, Way};
use crate::enumeration::fairness;

/// Figures of about 1 are right to this.
const TOLERANCE: f64 = 1e-10;

/// One period and future, with its choices made.
pub(super) struct Case<'a> {
    pub(super) figures: &'a Figures<'a>,
    /// Its position, by period and then by future.
    pub(super) number: usize,
    pub(super) sites: &'a [usize],
    pub(super) suppliers: &'a [usize],
    /// No client is served from farther.
    pub(super) radius: f64,
}

/// What a column sends of one product. Under single sourcing a column has one for each product.
struct Flow {
    column: usize,
    product: usize,
    leg: Leg,
    from: Source,
    to: usize,
    /// What 1 in the column stands for.
    units: f64,
    /// What it adds to a service level that it is near enough for.
    weight: f64,
    way: Way,
}

#[derive(Default)]
struct Program {
    /// Each is from 0 to 1: its cost, and whether it is whole.
    columns: Vec<(f64, bool)>,
    rows: Vec<(BTreeMap<usize, f64>, ComparisonOp, f64)>,
    flows: Vec<Flow>,
}

impl Case<'_> {
    /// The least cost of the flows, and a plan for each product; `None` if there is none.
    pub(super) fn least_cost(&self) -> Option<(f64, Vec<Plan>)> {
        let (problem, mut program) = (self.figures.problem, Program::default());
        let products = Vec::from_iter(0..problem.product_count());
        let together = if problem.sourcing() == Sourcing::Single { products.len() } else { 1 };
        for client in 0..problem.client_count() {
            products.chunks(together).for_each(|some| self.serve(client, some, &mut program));
        }
        products.iter().for_each(|&product| self.bring(product, &mut program));
        self.sources().for_each(|source| self.limit(source, &mut program));
        self.limit_totals(&mut program);
        let values = program.solve()?;
        let cost =
            program.columns.iter().zip(&values).map(|(column, value)| column.0 * value).sum();
        Some((cost, products.iter().map(|&it| self.plan(it, &program.flows, &values)).collect()))
    }

    fn sources(&self) -> impl Iterator<Item = Source> {
        let sites = self.sites.iter().map(|&site| Source::site(site));
        sites.chain(self.suppliers.iter().map(|&supplier| Source::supplier(supplier)))
    }

    fn clients(&self, product: usize) -> impl Iterator<Item = Client> {
        let terms = move |client| self.figures.client(self.number, product, client);
        (0..self.figures.problem.client_count()).filter_map(terms)
    }

    /// Lets `client` get these products in the same shares, or go without them.
    fn serve(&self, client: usize, products: &[usize], program: &mut Program) {
        let (figures, problem) = (self.figures, self.figures.problem);
        let wanted =
            |&product: &usize| Some((product, figures.client(self.number, product, client)?));
        let wanted: Vec<(usize, Client)> = products.iter().filter_map(wanted).collect();
        if wanted.is_empty() {
            return;
        }
        let first = program.columns.len();
        for source in self.sources() {
            let column = program.columns.len();
            let deliver = |&it: &(usize, Client)| self.deliver(column, source, client, it);
            let Some(flows) = wanted.iter().map(deliver).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let cost = flows.iter().map(|(cost, _)| cost).sum();
            program.columns.push((cost, problem.sourcing() == Sourcing::Single));
            program.flows.extend(flows.into_iter().map(|(_, flow)| flow));
        }
        let penalty = |(_, terms): &(usize, Client)| match problem.objective() {
            Objective::Cost => Some(terms.penalty()? * self.multiple(terms)),
            Objective::Profit => Some(terms.penalty().unwrap_or(0.0) * self.multiple(terms)),
            Objective::Coverage => Some(0.0),
            _ => None,
        };
        program
            .columns
            .extend(wanted.iter().map(penalty).sum::<Option<f64>>().map(|it| (it, false)));
        program.rows.push(((first..program.columns.len()).map(|it| (it, 1.0)).collect(), Eq, 1.0));
    }

    fn multiple(&self, terms: &Client) -> f64 {
        if self.figures.problem.cost_basis() == CostBasis::Unit { terms.weight() } else { 1.0 }
    }

    /// All of a product from one source, with its cost, if the rules allow that.
    fn deliver(
        &self,
        column: usize,
        from: Source,
        to: usize,
        (product, terms): (usize, Client),
    ) -> Option<(f64, Flow)> {
        let (figures, problem) = (self.figures, self.figures.problem);
        let in_reach = |from: Source| {
            let way = figures.way(from.last_leg(), product, from.at, to)?;
            terms.max_distance().is_none_or(|limit| way.distance <= limit).then_some(way)
        };
        let way = in_reach(from).filter(|way| way.distance <= self.radius)?;
        let backup = self.sites.iter().filter_map(|&site| in_reach(Source::site(site)));
        if problem.sites_in_reach() > 1 && backup.count() < problem.sites_in_reach() {
            return None;
        }
        let (haulage, handling) =
            (way.haulage * self.multiple(&terms), way.handling * terms.demand());
        let cost = match problem.objective() {
            Objective::Cost => handling + haulage,
            Objective::Profit => handling - haulage,
            Objective::Coverage => -terms.weight() * fairness::attendance(problem, way.distance),
            _ => 0.0,
        };
        fairness::is_near_enough(problem, self.sites, to, way.distance).then_some(())?;
        let (weight, units) = (terms.weight(), terms.demand());
        Some((cost, Flow { column, product, leg: from.last_leg(), from, to, units, weight, way }))
    }

    /// Adds the lanes into each site, which bring it all that leaves it.
    fn bring(&self, product: usize, program: &mut Program) {
        // Nothing is gained by going round a circle, so no lane carries more than the demand.
        let (figures, units) =
            (self.figures, self.clients(product).map(|it| it.demand()).sum::<f64>());
        for (from, &to) in
            self.sources().flat_map(|from| self.sites.iter().map(move |to| (from, to)))
        {
            let leg = if from.is_supplier { Leg::Inbound } else { Leg::Transfer };
            let Some(way) = figures.way(leg, product, from.at, to) else { continue };
            let column = program.columns.len();
            program
                .columns
                .push((figures.if_costs_count(way.haulage + way.handling) * units, false));
            program.flows.push(Flow { column, product, leg, from, to, units, weight: 0.0, way });
        }
        for &site in self.sites.iter().filter(|&&site| !figures.makes_goods(site)) {
            program.add_row(Eq, 0.0, |flow| match flow.leg {
                _ if flow.product != product => 0.0,
                _ if flow.from == Source::site(site) => -flow.units,
                Leg::Inbound | Leg::Transfer if flow.to == site => flow.units,
                _ => 0.0,
            });
        }
    }

    fn eased(&self, limit: f64) -> f64 {
        limit + self.figures.slack * limit.abs()
    }

    fn limit(&self, source: Source, program: &mut Program) {
        let (figures, problem) = (self.figures, self.figures.problem);
        let (least, most) = match source.is_supplier {
            true => (0.0, problem.suppliers()[source.at].capacity()),
            false => (problem.sites()[source.at].min_load(), problem.sites()[source.at].capacity()),
        };
        let units = |flow: &Flow| if flow.from == source { flow.units } else { 0.0 };
        let load = |flow: &Flow| units(flow) * figures.load(flow.product);
        program.add_row(Ge, -self.eased(-least), load);
        most.into_iter().for_each(|most| program.add_row(Le, self.eased(most), load));
        for product in 0..problem.product_count() {
            if let Some((Some(most), _)) = figures.terms(source, product) {
                let own = |flow: &Flow| if flow.product == product { units(flow) } else { 0.0 };
                program.add_row(Le, self.eased(most), own);
            }
        }
    }

    fn limit_totals(&self, program: &mut Program) {
        let problem = self.figures.problem;
        for Floor { level, clients, .. } in problem.floors() {
            let wanted = |product| {
                clients.iter().filter_map(move |&it| self.figures.client(self.number, product, it))
            };
            let all: f64 =
                (0..problem.product_count()).flat_map(wanted).map(|it| it.weight()).sum();
            let counts =
                |flow: &Flow| clients.contains(&flow.to) && flow.way.distance <= level.distance();
            program.add_row(Ge, -self.eased(-level.share() * all), |it| {
                if counts(it) { it.weight } else { 0.0 }
            });
        }
        for (at, measure) in problem.measures().iter().enumerate() {
            if measure.limit.is_finite() {
                program.add_row(Le, self.eased(measure.limit), |it| it.units * it.way.measures[at]);
            }
        }
    }

    fn plan(&self, product: usize, flows: &[Flow], values: &[f64]) -> Plan {
        let on = |leg: Leg| {
            let scale = move |flow: &Flow| if leg.is_to_client() { 1.0 } else { flow.units };
            let flows = flows.iter().filter(move |it| it.product == product && it.leg == leg);
            flows.map(move |it| (it.from.at, it.to, values[it.column] * scale(it)))
        };
        let shipments = on(Leg::Inbound).map(|(from, to, it)| Shipment::new(from, to, it));
        let assignments = on(Leg::Outbound).map(|(from, to, it)| Assignment::new(from, to, it));
        Plan::new(self.sites.iter().copied(), assignments)
            .with_shipments(self.suppliers.iter().copied(), shipments)
            .with_transfers(on(Leg::Transfer).map(|(from, to, it)| Transfer::new(from, to, it)))
            .with_direct(on(Leg::Direct).map(|(from, to, share)| Direct::new(from, to, share)))
    }
}

impl Program {
    fn add_row(&mut self, sense: ComparisonOp, side: f64, coefficient: impl Fn(&Flow) -> f64) {
        let mut terms = BTreeMap::new();
        self.flows.iter().for_each(|it| *terms.entry(it.column).or_insert(0.0) += coefficient(it));
        self.rows.push((terms, sense, side));
    }

    /// The tolerances are absolute, so the costs and each row are brought to a size of 1.
    fn solve(&self) -> Option<Vec<f64>> {
        let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
        let dearest = self.columns.iter().map(|it| it.0.abs()).fold(f64::MIN_POSITIVE, f64::max);
        let add = |&(cost, is_binary): &(f64, bool)| match is_binary {
            true => program.add_binary_var(cost / dearest),
            false => program.add_var(cost / dearest, (0.0, 1.0)),
        };
        let columns = Vec::from_iter(self.columns.iter().map(add));
        for (terms, sense, side) in &self.rows {
            let size = terms.values().map(|it| it.abs()).fold(side.abs(), f64::max);
            // What is left out is rounding, such as the distance between two longitudes at a pole.
            let terms = terms.iter().filter(|(_, it)| it.abs() > 1e-13 * size);
            if size > 0.0 {
                program.add_constraint(
                    terms.map(|(&at, it)| (columns[at], it / size)),
                    *sense,
                    side / size,
                );
            }
        }
        let mut options = SolveOptions::default();
        (options.int_tol, options.tolerances.feasibility) = (TOLERANCE, TOLERANCE);
        let solution = match program.solve_with(options) {
            Err(microlp::Error::Infeasible) => return None,
            outcome => {
                outcome.expect("the program is mild").into_solution().expect("nothing stops it")
            }
        };
        let value = |&column| Some(solution.var_value(column)).filter(|&it| it > TOLERANCE);
        Some(columns.iter().map(|column| value(column).unwrap_or(0.0)).collect())
    }
}
