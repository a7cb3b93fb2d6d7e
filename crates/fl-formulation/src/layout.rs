//! Which model a problem gets, which columns that has, and where each is.

use std::collections::HashMap;
use std::ops::Range;

use fl_core::quantity::{fits, total};
use fl_model::{Model, Name, State};

use crate::pairs::Pairs;
use crate::parts::{Column, Domain};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Open(usize),
    /// Of a pair.
    Share(usize),
    /// Whether a pair has any share: a sliver of demand counts in full towards the worst distance.
    Used(usize),
    Unserved(usize),
    /// Stands for 1 − unserved in maximal covering, whose objective then needs no constant.
    Served(usize),
    /// Whether a waivable row is kept, so that its clients may be served.
    Kept(usize),
    /// Whether a client counts in the flow row, in the compact model.
    Near(usize),
    Supplier(usize),
    /// From a supplier to a site.
    Ship(usize, usize),
    Worst,
}

/// Columns are `open` for each site, `share` and then `used` for each pair, and then the others.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) model: Model,
    pub(crate) pairs: Pairs,
    pub(crate) is_compact: bool,
    /// Whether the offset cancels the penalties, so that serving a client earns its own instead.
    pub(crate) earns_penalties: bool,
    /// By site, the demand that it could serve.
    pub(crate) demand_in_reach: Vec<f64>,
    /// By client, the row that it waives.
    pub(crate) waived_rows: HashMap<usize, usize>,
    pub(crate) shares: Range<usize>,
    pub(crate) used: Range<usize>,
    others: Vec<Variable>,
    columns_of_others: HashMap<Variable, usize>,
}

impl Layout {
    pub(crate) fn new(model: Model) -> Self {
        let layer = &model.layer;
        let pairs = Pairs::new(layer, |site, client| {
            model.states[site] != State::Closed
                && (!model.is_single || fits(layer.demand(client), layer.capacity(site)))
        });
        let in_reach = |site| total(pairs.of_site(site).map(|p| layer.demand(pairs.client(p))));
        let is_compact = !model.has_loads() && !model.is_minimax && model.is_serving_free();
        // Only loads make a client worth splitting, and its average distance too weak.
        let has_used = model.is_minimax && model.has_loads() && !model.is_single;
        let after = |start: usize, is_there| start..start + if is_there { pairs.len() } else { 0 };
        let shares = after(model.site_count(), !is_compact);
        let used = after(shares.end, has_used);
        let penalties = total((0..layer.client_count()).filter_map(|client| layer.penalty(client)));
        let earns_penalties = model.offset != 0.0 && model.offset == -penalties;
        let mut others = client_variables(&model, is_compact, earns_penalties);
        others
            .extend(supplier_variables(&model).chain(model.is_minimax.then_some(Variable::Worst)));
        let rows = model.rows.iter().enumerate();
        let waivers = rows.flat_map(|(at, row)| row.waiving_clients.iter().map(move |&j| (j, at)));
        Self {
            demand_in_reach: (0..model.site_count()).map(in_reach).collect(),
            waived_rows: waivers.collect(),
            columns_of_others: others.iter().copied().zip(used.end..).collect(),
            model,
            pairs,
            is_compact,
            earns_penalties,
            shares,
            used,
            others,
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.used.end + self.others.len()
    }

    /// The column of a variable, if the model has it.
    pub(crate) fn find(&self, variable: Variable) -> Option<usize> {
        match variable {
            Variable::Open(site) => Some(site),
            Variable::Share(pair) => self.shares.clone().nth(pair),
            Variable::Used(pair) => self.used.clone().nth(pair),
            _ => self.columns_of_others.get(&variable).copied(),
        }
    }

    pub(crate) fn variable(&self, column: usize) -> Variable {
        match column {
            _ if column < self.shares.start => Variable::Open(column),
            _ if column < self.shares.end => Variable::Share(column - self.shares.start),
            _ if column < self.used.end => Variable::Used(column - self.used.start),
            _ => self.others[column - self.used.end],
        }
    }

    pub(crate) fn column(&self, column: usize) -> Column {
        let variable = self.variable(column);
        Column {
            name: self.name(variable),
            cost: self.cost(variable),
            domain: self.domain(variable),
        }
    }

    fn name(&self, variable: Variable) -> Name {
        match variable {
            Variable::Open(site) => Name::new("open", &[site]),
            Variable::Share(pair) => self.pair_name("share", pair),
            Variable::Used(pair) => self.pair_name("used", pair),
            Variable::Unserved(client) => Name::new("unserved", &[client]),
            Variable::Served(client) => Name::new("served", &[client]),
            Variable::Kept(row) => Name::new("kept", &[row]),
            Variable::Near(client) => Name::new("near", &[client]),
            Variable::Supplier(supplier) => Name::new("supplier", &[supplier]),
            Variable::Ship(supplier, site) => Name::new("ship", &[supplier, site]),
            Variable::Worst => Name::new("worst_distance", &[]),
        }
    }

    pub(crate) fn pair_name(&self, stem: &'static str, pair: usize) -> Name {
        Name::new(stem, &[self.pairs.site(pair), self.pairs.client(pair)])
    }

    fn cost(&self, variable: Variable) -> f64 {
        let (model, layer) = (&self.model, &self.model.layer);
        let earned = |j: usize| layer.penalty(j).filter(|_| self.earns_penalties).unwrap_or(0.0);
        match variable {
            Variable::Open(site) => model.costs[site],
            Variable::Share(pair) => {
                let (site, client) = (self.pairs.site(pair), self.pairs.client(pair));
                layer.cost(site, client).unwrap_or(0.0) - earned(client)
            }
            Variable::Served(client) => 0.0 - earned(client),
            Variable::Unserved(client) => layer.demands()[client].penalty - earned(client),
            Variable::Supplier(supplier) => model.costs[model.site_count() + supplier],
            Variable::Ship(k, site) => model.supply.as_ref().map_or(0.0, |it| it.costs[k][site]),
            Variable::Worst => 1.0,
            Variable::Used(_) | Variable::Kept(_) | Variable::Near(_) => 0.0,
        }
    }

    fn domain(&self, variable: Variable) -> Domain {
        match variable {
            Variable::Open(site) => match self.model.states[site] {
                State::Free => Domain::Binary,
                state => Domain::Fixed(f64::from(u8::from(state == State::Open))),
            },
            Variable::Supplier(supplier) if !self.is_a_choice(supplier) => Domain::Fixed(1.0),
            Variable::Share(_) if self.model.is_single => Domain::Binary,
            Variable::Supplier(_) | Variable::Used(_) | Variable::Kept(_) => Domain::Binary,
            Variable::Share(_) | Variable::Unserved(_) => Domain::UpTo(1.0),
            Variable::Served(_) | Variable::Near(_) => Domain::UpTo(1.0),
            Variable::Ship(supplier, site) => Domain::UpTo(self.most_shipped(supplier, site)),
            Variable::Worst => Domain::Free,
        }
    }

    /// Whether anything is saved by leaving `supplier` closed.
    pub(crate) fn is_a_choice(&self, supplier: usize) -> bool {
        let facility = self.model.site_count() + supplier;
        self.model.states[facility] == State::Free && self.model.costs[facility] > 0.0
    }

    /// A capacity above the demand in reach would only weaken rows and strain a solver.
    pub(crate) fn most_load(&self, site: usize) -> f64 {
        self.model.layer.capacity(site).min(self.demand_in_reach[site])
    }

    pub(crate) fn most_supplied(&self, supplier: usize) -> f64 {
        let capacity = self.model.supply.as_ref().map_or(0.0, |it| it.capacities[supplier]);
        capacity.min(self.model.layer.total_demand())
    }

    pub(crate) fn most_shipped(&self, supplier: usize, site: usize) -> f64 {
        self.most_supplied(supplier).min(self.most_load(site))
    }

    pub(crate) fn distance(&self, pair: usize) -> f64 {
        let (site, client) = (self.pairs.site(pair), self.pairs.client(pair));
        self.model.layer.distances().get(site, client).expect("a listed pair has a distance")
    }
}

fn client_variables(model: &Model, is_compact: bool, earns_penalties: bool) -> Vec<Variable> {
    let clients = || 0..model.layer.client_count();
    let optional = clients().filter(|&client| model.layer.penalty(client).is_some());
    let kind = if is_compact && earns_penalties { Variable::Served } else { Variable::Unserved };
    let waivable = (0..model.rows.len()).filter(|&row| model.rows[row].is_waivable());
    let near = clients().filter(|_| is_compact && model.flow_row.is_some());
    optional.map(kind).chain(waivable.map(Variable::Kept)).chain(near.map(Variable::Near)).collect()
}

/// A closed supplier has none.
fn supplier_variables(model: &Model) -> impl Iterator<Item = Variable> {
    let suppliers = model.supply.iter().flat_map(|supply| supply.costs.iter().enumerate());
    let usable = suppliers.filter(|(k, _)| model.states[model.site_count() + k] != State::Closed);
    usable.flat_map(|(supplier, costs)| {
        let sites = (0..costs.len()).filter(|&site| costs[site].is_finite());
        let ships = sites.map(move |site| Variable::Ship(supplier, site));
        std::iter::once(Variable::Supplier(supplier)).chain(ships)
    })
}
