//! A model as a covering problem.

use fl_core::quantity::{total, widest_minimum};
use fl_core::{Layer, Stop};
use fl_model::{Model, Name, Row, State};
use rayon::prelude::*;

use super::lists::Lists;
use super::model::{Cover, Need};
use super::reduction::{Fate, Reduced};

/// The clients between two looks at the stop, and those of them that one thread takes at a time.
const BATCH: usize = 1024;
const SHARE: usize = 256;

/// Its sites are the model's, and its costs include the model's offset. It leaves rows out if the
/// stop comes first.
#[derive(Debug, Clone)]
pub(crate) struct Statement<'a> {
    model: &'a Model,
    pub(crate) cover: Cover,
}

impl<'a> Statement<'a> {
    /// The sites and every row, without the clients' own reach. The first limit is the count.
    pub(crate) fn of_rows(model: &'a Model, stop: &Stop) -> Self {
        let (sites, name) = (0..model.site_count(), Name::new("count", &[]));
        let (costs, uses) = (model.costs.clone(), vec![Vec::new(); sites.len()]);
        let cover = Cover { offset: model.offset, costs, uses, ..Cover::default() };
        let mut statement = Self { model, cover };
        if model.max_open < usize::MAX {
            statement.add_row(&Row::count_at_most(name, sites.clone(), model.max_open));
        }
        if !can_be_padded(model) {
            statement.add_row(&Row::count_at_least(name, sites, model.min_open));
        }
        model.rows.iter().for_each(|row| statement.add_row(row));
        if let Some(row) = &model.flow_row {
            statement.cover.spare_weight = row.total_weight() - widest_minimum(row.side);
            let need = |client: usize| Need { count: 1, penalty: 0.0, weight: row.weights[client] };
            statement.add_clients(row.radius, need, stop);
        }
        statement
    }

    /// A row that asks for so many of some sites is a covering row, and any other is a limit.
    fn add_row(&mut self, row: &Row) {
        let (cover, demands) = (&mut self.cover, self.model.layer.demands());
        if row.terms.iter().all(|term| term.1 == 1.0) {
            let sites: Vec<u32> = row.terms.iter().map(|term| term.0 as u32).collect();
            let mut need = Need::hard(row.least.ceil() as u32);
            if row.is_waivable() {
                need.penalty = total(row.waiving_clients.iter().map(|&j| demands[j].penalty));
            }
            cover.add_row(&sites, need);
        } else {
            let limit = cover.limits.len();
            row.terms.iter().for_each(|&(site, value)| cover.uses[site].push((limit, -value)));
            cover.limits.push(-row.least);
        }
    }

    /// Adds a row for each client's reach, unless a row that it waives has its penalty already.
    pub(crate) fn add_reach(&mut self, stop: &Stop) {
        let mut penalties = Vec::from_iter(self.model.layer.demands().iter().map(|it| it.penalty));
        let waiving = self.model.rows.iter().flat_map(|row| &row.waiving_clients);
        waiving.for_each(|&client| penalties[client] = 0.0);
        let need = |client: usize| Need { count: 1, penalty: penalties[client], weight: 0.0 };
        self.add_clients(f64::INFINITY, need, stop);
    }

    fn add_clients(&mut self, radius: f64, need: impl Fn(usize) -> Need, stop: &Stop) {
        let layer = &self.model.layer;
        let clients = (0..layer.client_count()).filter(|&j| need(j).penalty + need(j).weight > 0.0);
        // Clients that every site reaches would each take time for every site.
        let has_all = |&client: &usize| {
            radius.min(layer.reach(client)) == f64::INFINITY && layer.distances().is_complete()
        };
        let (unlimited, limited): (Vec<_>, Vec<_>) = clients.partition(has_all);
        let joined = |a: Need, b: Need| Need {
            penalty: a.penalty + b.penalty,
            weight: a.weight + b.weight,
            ..a
        };
        if let Some(need) = unlimited.into_iter().map(&need).reduce(joined) {
            self.cover.add_row(&(0..layer.site_count() as u32).collect::<Vec<_>>(), need);
        }
        for batch in limited.chunks(BATCH).take_while(|_| !stop.is_due()) {
            let rows = |clients: &[usize]| sites_within(layer, clients, radius);
            let shares: Vec<Lists> = batch.par_chunks(SHARE).map(rows).collect();
            for (sites, &client) in shares.iter().flat_map(Lists::iter).zip(batch) {
                self.cover.add_row(sites, need(client));
            }
        }
    }

    /// Makes each site cost 1, and drops the limit on their count. The caller sets a ceiling in its
    /// place, which leaves independent parts apart.
    pub(crate) fn minimise_count(&mut self) {
        self.cover.costs.fill(1.0);
        if self.model.max_open < usize::MAX {
            self.cover.uses.iter_mut().for_each(|uses| uses.retain(|it| it.0 > 0));
        }
    }

    /// `None` if there is no solution.
    pub(crate) fn reduce(self, stop: &Stop) -> Option<Reduced> {
        let fate = |state: &State| match state {
            State::Free => Fate::Free,
            State::Open => Fate::Open,
            State::Closed => Fate::Closed,
        };
        Reduced::new(self.cover, &Vec::from_iter(self.model.states.iter().map(fate)), stop)
    }

    /// Opens more sites, if the least count was left out of the rows.
    pub(crate) fn padded(model: &Model, mut open: Vec<usize>) -> Vec<usize> {
        open.sort_unstable();
        let spare = model.usable_sites().filter(|site| open.binary_search(site).is_err());
        let more: Vec<usize> = spare.take(model.min_open.saturating_sub(open.len())).collect();
        open.extend(more);
        open
    }
}

/// Whether any set of too few sites can be filled up for nothing. As a row, the least count would
/// keep every site from being dominated.
fn can_be_padded(model: &Model) -> bool {
    model.rows.iter().all(|row| row.terms.iter().all(|term| term.1 > 0.0))
        && model.costs.iter().all(|&cost| cost == 0.0)
        && model.min_open <= model.usable_sites().count().min(model.max_open)
}

fn sites_within(layer: &Layer, clients: &[usize], radius: f64) -> Lists {
    let (mut rows, mut sites) = (Lists::default(), Vec::new());
    for &client in clients {
        sites.clear();
        let radius = radius.min(layer.reach(client));
        layer.distances().for_each_site_within(client, radius, |site, _| sites.push(site as u32));
        sites.sort_unstable();
        rows.push(&sites);
    }
    rows
}
