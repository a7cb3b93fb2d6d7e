//! From the values of the columns to a plan, and back.

use fl_core::quantity::{Sum, total};
use fl_core::{Assignment, Plan, Shipment};
use fl_model::Row;

use crate::layout::{Layout, Variable};

/// A share this small is a solver's rounding.
pub(crate) const NOISE: f64 = 1e-11;

pub(crate) fn cleaned_share(share: f64, is_whole: bool) -> f64 {
    match share {
        _ if share < NOISE => 0.0,
        _ if is_whole => share.round(),
        _ => share,
    }
}

pub(crate) fn plan(layout: &Layout, values: &[f64]) -> Plan {
    let (model, solution) = (&layout.model, Solution { layout, values });
    let clients = 0..model.layer.client_count();
    let assignments: Vec<Assignment> = match layout.is_compact {
        true => clients.filter_map(|client| solution.nearest_site(client)).collect(),
        false => clients.flat_map(|client| solution.shares(client)).collect(),
    };
    let shipments = solution.shipments(&assignments);
    let open = (0..model.site_count()).filter(|&site| solution.is_open(site));
    let (_, required) = model.by_tier(&Vec::from_iter(model.required()));
    Plan::new(open, assignments).with_shipments(required, shipments)
}

pub(crate) fn values(layout: &Layout, plan: &Plan) -> Vec<f64> {
    let (model, flag) = (&layout.model, |is_so: bool| f64::from(u8::from(is_so)));
    let served = |client| total(plan.assignments_of(client).iter().map(|it| it.share)).min(1.0);
    let distance = |it: &Assignment| model.layer.distances().get(it.site, it.client);
    let is_near =
        |it: &Assignment| model.flow_row.iter().any(|row| distance(it) <= Some(row.radius));
    let value = |column| match layout.variable(column) {
        Variable::Open(site) => flag(plan.is_open(site)),
        Variable::Unserved(client) => 1.0 - served(client),
        Variable::Served(client) => served(client),
        Variable::Kept(row) => flag(is_kept(&model.rows[row], |site| plan.is_open(site))),
        Variable::Near(client) => flag(plan.assignments_of(client).iter().any(is_near)),
        Variable::Supplier(k) => flag(!layout.is_a_choice(k) || plan.open_suppliers().contains(&k)),
        Variable::Worst => plan.assignments().iter().filter_map(distance).fold(f64::MIN, f64::max),
        Variable::Share(_) | Variable::Used(_) | Variable::Ship(..) => 0.0,
    };
    let mut values: Vec<f64> = (0..layout.len()).map(value).collect();
    let shares = plan.assignments().iter().flat_map(|it| {
        let pair = layout.pairs.find(it.site, it.client).into_iter();
        pair.flat_map(|pair| [(Variable::Share(pair), it.share), (Variable::Used(pair), 1.0)])
    });
    let ships = plan.shipments().iter().map(|it| (Variable::Ship(it.supplier, it.site), it.amount));
    for (variable, value) in shares.chain(ships) {
        layout.find(variable).into_iter().for_each(|column| values[column] = value);
    }
    values
}

fn is_kept(row: &Row, is_open: impl Fn(usize) -> bool) -> bool {
    row.sum(is_open) >= row.side
}

struct Solution<'a> {
    layout: &'a Layout,
    values: &'a [f64],
}

impl Solution<'_> {
    fn value(&self, variable: Variable) -> f64 {
        self.layout.find(variable).map_or(0.0, |column| self.values[column].max(0.0))
    }

    fn is_open(&self, site: usize) -> bool {
        self.values[site] > 0.5
    }

    fn open_pairs(&self, client: usize) -> impl Iterator<Item = usize> {
        let pairs = &self.layout.pairs;
        pairs.of_client(client).filter(|&pair| self.is_open(pairs.site(pair)))
    }

    fn may_be_served(&self, client: usize) -> bool {
        let waived = self.layout.waived_rows.get(&client);
        waived.is_none_or(|&row| is_kept(&self.layout.model.rows[row], |site| self.is_open(site)))
    }

    fn nearest_site(&self, client: usize) -> Option<Assignment> {
        let distance = |&pair: &usize| self.layout.distance(pair);
        let pair = self.open_pairs(client).min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        self.may_be_served(client).then(|| Assignment::whole(self.layout.pairs.site(pair), client))
    }

    /// A client's shares, stretched to add up to exactly what is not unserved.
    fn shares(&self, client: usize) -> Vec<Assignment> {
        let cleaned =
            |pair| cleaned_share(self.value(Variable::Share(pair)), self.layout.model.is_single);
        let assign = |pair| Assignment::new(self.layout.pairs.site(pair), client, cleaned(pair));
        let mut shares: Vec<_> = self.open_pairs(client).map(assign).collect();
        shares.retain(|assignment| assignment.share > 0.0);
        let served = total(shares.iter().map(|assignment| assignment.share));
        if served > 1.0 || self.value(Variable::Unserved(client)) < NOISE {
            shares.iter_mut().for_each(|assignment| assignment.share /= served);
        }
        if self.may_be_served(client) { shares } else { Vec::new() }
    }

    /// Each site's shipments, stretched to add up to exactly its load.
    fn shipments(&self, assignments: &[Assignment]) -> Vec<Shipment> {
        let model = &self.layout.model;
        let mut loads = vec![Sum::default(); model.site_count()];
        assignments
            .iter()
            .for_each(|it| loads[it.site] += it.share * model.layer.demand(it.client));
        let is_open = |&supplier: &usize| self.value(Variable::Supplier(supplier)) > 0.5;
        let open: Vec<usize> = (0..model.suppliers().len()).filter(is_open).collect();
        let mut shipments = Vec::new();
        for (site, load) in loads.into_iter().map(Sum::value).enumerate() {
            let amount = |&k: &usize| {
                self.value(Variable::Ship(k, site)).min(self.layout.most_shipped(k, site))
            };
            let shipping = || open.iter().filter(|supplier| amount(supplier) > NOISE * load);
            let stretch = load / total(shipping().map(amount));
            shipments.extend(shipping().map(|k| Shipment::new(*k, site, stretch * amount(k))));
        }
        shipments
    }
}
