//! Branch and cut on the model with a column for each allowed pair.

use std::convert::Infallible;

use fl_core::transport::Transport;
use fl_core::{Plan, Stop};
use fl_formulation::{Domain, Formulation, Name, Sense};
use fl_model::{Claim, Model, Store};
use fl_search::Clock;
use fl_simplex::{Incumbent, Kind, Program, Request};

const SOURCE: &str = "branch and cut";

/// Where fewer than one pair in so many is allowed, the implied row on the total capacity gives no
/// cuts, and would only tie independent parts together.
const SHORT_REACH: usize = 10;

/// The store, in the program's terms.
struct Keeper<'a> {
    store: &'a Store,
    formulation: &'a Formulation,
    program: &'a Program,
    units: &'a [f64],
}

pub(crate) async fn solve(store: &Store, clock: Clock, seed: u64) {
    let formulation = &Formulation::of(store.model.clone());
    let units = &Vec::from_iter(formulation.columns().map(|column| unit_of(column.domain)));
    let program = &program_of(&store.model, formulation, units);
    let keeper = Keeper { store, formulation, program, units };
    let mut request = Request::new(&keeper, clock);
    (request.gap, request.seed) = (store.goal.gap, seed);
    request.known = store.known().map(|known| keeper.values_of(&known.plan));
    fl_simplex::solve(program, request).await;
}

/// What 1 stands for in a column. The simplex's tolerances are absolute, so a shipment is made a
/// fraction, like a share. A power of two adds no rounding.
fn unit_of(domain: Domain) -> f64 {
    match domain {
        Domain::UpTo(most) if most > 0.0 => most.log2().ceil().exp2(),
        _ => 1.0,
    }
}

fn program_of(model: &Model, formulation: &Formulation, units: &[f64]) -> Program {
    let mut program = Program::new(formulation.offset());
    let shares = model.site_count()..formulation.shares_of(model.site_count() - 1).end;
    // Whole shares leave each client wholly served or not at all.
    let is_all_whole = model.is_single && model.supply.is_none();
    for (position, column) in formulation.columns().enumerate() {
        let (bounds, kind) = match column.domain {
            Domain::Fixed(value) => (value..=value, Kind::Decision),
            Domain::Binary if shares.contains(&position) => (0.0..=1.0, Kind::Consequence),
            Domain::Binary => (0.0..=1.0, Kind::Decision),
            Domain::UpTo(most) if is_all_whole => (0.0..=most, Kind::Consequence),
            Domain::UpTo(most) => (0.0..=most / units[position], Kind::Continuous),
            Domain::Free => unreachable!("only the worst distance is free, and it is bisected"),
        };
        program.add_column(column.cost * units[position], bounds, kind);
    }
    let pairs = model.site_count() * model.layer.client_count();
    let is_reach_short = SHORT_REACH * shares.len() < pairs;
    let Ok(()) = formulation.try_for_each_row(|row| {
        if is_reach_short && row.terms.len() > 2 && row.name == Name::new("total_capacity", &[]) {
            return Ok(());
        }
        let limits = match row.sense {
            Sense::Equal => row.side..=row.side,
            Sense::AtMost => f64::NEG_INFINITY..=row.side,
            Sense::AtLeast => row.side..=f64::INFINITY,
        };
        program.add_row(limits, row.terms.iter().map(|&(at, value)| (at, value * units[at])));
        Ok::<(), Infallible>(())
    });
    program
}

impl Keeper<'_> {
    fn values_of(&self, plan: &Plan) -> Vec<f64> {
        self.formulation
            .values(plan)
            .iter()
            .zip(self.units)
            .map(|(value, unit)| value / unit)
            .collect()
    }

    /// Exact shares for some sites, where the simplex bent a row within its tolerance.
    fn exact_flows(&self, sites: &[usize]) -> Option<Plan> {
        let mut transport = Transport::on(&self.store.model.layer).ok()?;
        sites.iter().for_each(|&site| transport.open(site));
        Some(transport.solve(&Stop::never()).flows()?.plan())
    }
}

impl Incumbent for Keeper<'_> {
    fn cost(&self) -> f64 {
        self.store.objective_to_beat()
    }

    fn values(&self) -> Option<Vec<f64>> {
        self.store.best().map(|best| self.values_of(&best.plan))
    }

    fn offer(&self, values: &[f64]) {
        if self.program.cost_of(values) < self.cost() {
            let values = values.iter().zip(self.units).map(|(value, unit)| value * unit);
            let plan = self.formulation.plan(&Vec::from_iter(values));
            let sites = plan.open().to_vec();
            if self.store.offer(plan, SOURCE).is_none() && !self.store.model.needs_packing() {
                self.exact_flows(&sites).and_then(|plan| self.store.offer(plan, SOURCE));
            }
        }
    }

    fn report(&self, bound: f64, nodes: u64) {
        self.store.count_nodes(nodes);
        self.store.raise(Claim::OnBetter(bound - self.store.model.offset), SOURCE);
    }
}
