//! The ids and names that a plan may use.

use std::borrow::Cow;

use fl_core::{Problem, Slice};

use crate::answer::unguarded;
use crate::columns::{Index, Side};
use crate::error::{listed, quoted};
use crate::{DecimalMark, Error};

/// A period, a future and a product, where `None` stands for each.
pub(super) type When = [Option<usize>; 3];

pub(super) const ALWAYS: When = [None; 3];
const DIMENSIONS: [&str; 3] = ["period", "future", "product"];

/// The texts that the indexes borrow: of the sites, clients and suppliers, and of each dimension.
pub(super) struct Ids<'a>([Vec<Cow<'a, str>>; 3], [Vec<&'a str>; 3]);

impl<'a> Ids<'a> {
    pub(super) fn of(problem: &'a Problem) -> Self {
        let ids = [
            (0..problem.site_count()).map(|site| problem.site_id(site)).collect(),
            (0..problem.client_count()).map(|client| problem.client_id(client)).collect(),
            (0..problem.suppliers().len()).map(|at| problem.supplier_id(at)).collect(),
        ];
        let names = [
            problem.periods().iter().map(|period| period.name()).collect(),
            problem.futures().iter().map(|future| future.name()).collect(),
            problem.products().iter().map(|product| product.name()).collect(),
        ];
        Self(ids, names)
    }
}

/// The problem that a plan's ids must belong to, and the decimal mark given for its tables.
pub(super) struct Known<'a> {
    pub(super) problem: &'a Problem,
    sites: Index<'a>,
    clients: Index<'a>,
    suppliers: Index<'a>,
    names: &'a [Vec<&'a str>; 3],
    members: [Index<'a>; 3],
    pub(super) mark: Option<DecimalMark>,
    pub(super) sums_repeats: bool,
}

impl<'a> Known<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        Ids([sites, clients, suppliers], names): &'a Ids,
        mark: Option<DecimalMark>,
        sums_repeats: bool,
    ) -> Result<Self, Error> {
        let sites = match problem.size_sets() {
            [] => index(sites)?,
            _ => Index::of_first(sites.iter().map(|id| &**id)),
        };
        let (clients, suppliers) = (index(clients)?, index(suppliers)?);
        let members = names.each_ref().map(|names| Index::of_first(names.iter().copied()));
        Ok(Self { problem, sites, clients, suppliers, names, members, mark, sums_repeats })
    }

    pub(super) fn position(&self, side: Side, id: &str) -> Result<usize, String> {
        let index = match side {
            Side::Site => &self.sites,
            Side::Client => &self.clients,
            Side::Supplier => &self.suppliers,
        };
        index.get(id).ok_or_else(|| {
            format!("the problem has no {} {}{}", side.noun(), quoted(id), index.hint(id))
        })
    }

    /// As [`position`](Self::position), for a cell that may have been guarded against spreadsheets.
    pub(super) fn position_in_cell(&self, side: Side, cell: &str) -> Result<usize, String> {
        let unguarded = unguarded(cell).and_then(|id| self.position(side, id).ok());
        unguarded.map_or_else(|| self.position(side, cell), Ok)
    }

    /// Whether the problem has periods, futures or products, by their place in a [`When`].
    pub(super) fn has_dimension(&self, at: usize) -> bool {
        !self.names[at].is_empty()
    }

    /// An empty name stands for each.
    pub(super) fn when(&self, names: [&str; 3]) -> Result<When, String> {
        let mut when = ALWAYS;
        for (at, name) in names.into_iter().enumerate().filter(|(_, name)| !name.is_empty()) {
            when[at] = Some(self.members[at].get(name).ok_or_else(|| {
                let (noun, name) = (DIMENSIONS[at], quoted(name));
                match &self.names[at][..] {
                    [] => {
                        format!("the plan is for the {noun} {name}, but the problem has no {noun}s")
                    }
                    own => format!(
                        "the problem has no {noun} {name}, but {}",
                        listed(own.iter().copied(), 10)
                    ),
                }
            })?);
        }
        Ok(when)
    }

    /// The first dimension that is not named, though the problem has several of it.
    pub(super) fn left_open(&self, is_named: [bool; 3]) -> Option<&'static str> {
        (0..3).find(|&at| !is_named[at] && self.names[at].len() > 1).map(|at| DIMENSIONS[at])
    }

    /// Refuses a list of sites that passes over a period: it may mean none, or those of before.
    pub(super) fn has_every_period(&self, named: &[Option<usize>]) -> Result<(), String> {
        let is_missing = |&at: &usize| !named.iter().any(|it| it.is_none_or(|period| period == at));
        match (0..self.names[0].len()).find(is_missing).filter(|_| !named.is_empty()) {
            Some(at) => Err(format!(
                "the plan does not say which sites are open in the period {}",
                quoted(self.names[0][at])
            )),
            None => Ok(()),
        }
    }

    /// The share that a row gives outright or as an amount; all of the client if it does neither.
    pub(super) fn share(
        &self,
        when: When,
        client: usize,
        share: Option<f64>,
        amount: Option<f64>,
    ) -> Result<f64, String> {
        let Some(amount) = amount.filter(|_| share.is_none()) else {
            return Ok(share.unwrap_or(1.0));
        };
        if let Some(noun) = self.left_open(when.map(|it| it.is_some())) {
            return Err(format!("an amount needs its {noun}; give that, or a share in its place"));
        }
        let [period, future, product] = when.map(Option::unwrap_or_default);
        let demand = self.problem.client_in(Slice { period, future, product }, client).demand();
        Ok(if demand > 0.0 { amount / demand } else { 1.0 })
    }
}

fn index<'a>(ids: &'a [Cow<str>]) -> Result<Index<'a>, Error> {
    Index::new(ids.iter().map(|id| &**id)).map_err(|(first, _)| {
        Error::Usage(format!(
            "no plan can be read: the problem has the id {} twice",
            quoted(&ids[first])
        ))
    })
}
