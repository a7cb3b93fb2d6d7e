//! All of a model's rules on the set of open facilities.

use std::sync::Arc;

use fl_core::quantity::total;
use fl_model::{Model, Row, State};

use super::decisions::Decisions;
use super::tier::Tier;

pub(crate) struct SiteRules {
    /// By facility.
    pub(crate) initial_states: Vec<State>,
    /// By facility: the most of the mandatory demand that it can hold.
    pub(crate) capacities: Vec<f64>,
    /// By facility: its [place](Model::places).
    pub(crate) places: Vec<usize>,
    pub(crate) sites: Tier,
    pub(crate) suppliers: Tier,
    /// The [priced rows](Self::priced_rows), and then the tiers' own rules.
    pub(super) rows: Vec<Arc<Row>>,
    priced_count: usize,
    /// By facility: its rows in ascending order, with its coefficient in each.
    columns: Vec<Vec<(usize, f64)>>,
    pub(crate) packing: Option<PackingRow>,
}

/// A priced row that is also a knapsack worth solving as one.
pub(crate) struct PackingRow {
    pub(crate) row: usize,
    /// By facility.
    pub(crate) sizes: Vec<f64>,
    pub(crate) limit: f64,
}

impl PackingRow {
    fn from_row((row, terms): (usize, &Arc<Row>), facility_count: usize) -> Option<Self> {
        let is_packing = terms.terms.iter().all(|&(_, coefficient)| coefficient < 0.0);
        let is_count = terms.terms.iter().all(|&(_, coefficient)| coefficient == -1.0);
        (is_packing && !is_count).then(|| {
            let mut sizes = vec![0.0; facility_count];
            terms.terms.iter().for_each(|&(site, coefficient)| sizes[site] = -coefficient);
            Self { row, sizes, limit: -terms.least }
        })
    }

    /// By how much these sites pass the limit.
    pub(crate) fn excess(&self, sites: &[usize]) -> f64 {
        total(sites.iter().map(|&site| self.sizes[site])) - self.limit
    }
}

impl SiteRules {
    pub(crate) fn new(model: &Model) -> Self {
        let (tiers, capacities) = Tier::both_of(model);
        Self::of_tiers(tiers, capacities, (model.states.clone(), model.places.clone()), &model.rows)
    }

    /// The rules on one tier of facilities, which are numbered from 0 and must hold `demand`.
    pub(crate) fn of_one_tier(
        (capacities, states): (Vec<f64>, Vec<State>),
        demand: f64,
        counts: (usize, usize),
        rows: &[Arc<Row>],
    ) -> Self {
        let (count, facilities) = (states.len(), (&capacities[..], &states[..]));
        let tier = Tier::new(0..count, facilities, demand, counts);
        let tiers = [tier, Tier::new(count..count, facilities, 0.0, (0, 0))];
        Self::of_tiers(tiers, capacities, (states, (0..count).collect()), rows)
    }

    fn of_tiers(
        [sites, suppliers]: [Tier; 2],
        capacities: Vec<f64>,
        (initial_states, places): (Vec<State>, Vec<usize>),
        rows: &[Arc<Row>],
    ) -> Self {
        let count = initial_states.len();
        let mut rows = Vec::from_iter(rows.iter().filter(|row| !row.is_redundant()).cloned());
        let packing = rows.iter().enumerate().find_map(|row| PackingRow::from_row(row, count));
        let priced_count = rows.len();
        let of_tiers = [&sites, &suppliers].into_iter().flat_map(|tier| tier.as_rows(&capacities));
        rows.extend(of_tiers.filter(|row| !row.is_redundant()).map(Arc::new));
        let mut columns = vec![Vec::new(); count];
        for (position, row) in rows.iter().enumerate() {
            row.terms.iter().for_each(|&(i, coefficient)| columns[i].push((position, coefficient)));
        }
        Self {
            places,
            initial_states,
            capacities,
            sites,
            suppliers,
            rows,
            priced_count,
            columns,
            packing,
        }
    }

    pub(crate) fn facility_count(&self) -> usize {
        self.initial_states.len()
    }

    pub(crate) fn is_site(&self, facility: usize) -> bool {
        facility < self.sites.members.end
    }

    pub(crate) fn initial_decisions(&self) -> Decisions {
        Decisions { states: self.initial_states.clone(), ..Decisions::default() }
    }

    /// The rows that the bound relaxes with multipliers.
    pub(crate) fn priced_rows(&self) -> &[Arc<Row>] {
        &self.rows[..self.priced_count]
    }

    /// The least and the most number of open sites.
    pub(crate) fn count_rows(&self) -> [Row; 2] {
        let [least, most, _] = self.sites.as_rows(&self.capacities);
        [least, most]
    }

    pub(crate) fn has_waivable_rows(&self) -> bool {
        self.priced_rows().iter().any(|row| row.is_waivable())
    }

    pub(super) fn column(&self, facility: usize) -> &[(usize, f64)] {
        &self.columns[facility]
    }

    /// The priced rows that `facility` is in, with its coefficient in each.
    pub(crate) fn priced_column(&self, facility: usize) -> &[(usize, f64)] {
        let column = self.column(facility);
        &column[..column.partition_point(|&(row, _)| row < self.priced_count)]
    }

    /// What the priced rows ask of the sites `inside`, numbered by their place there, if the others
    /// stay as `is_open` has them. A row stays waivable if `place_of` finds all of its clients.
    pub(crate) fn rows_left_for(
        &self,
        inside: &[usize],
        is_open: impl Fn(usize) -> bool,
        place_of: impl Fn(usize) -> Option<usize>,
        with_packing: bool,
    ) -> Vec<Arc<Row>> {
        let mut entries: Vec<(usize, usize, f64)> = Vec::new();
        for (place, &site) in inside.iter().enumerate() {
            entries.extend(self.priced_column(site).iter().map(|&(row, term)| (row, place, term)));
        }
        let left_out = self.packing.as_ref().filter(|_| !with_packing).map(|packing| packing.row);
        entries.retain(|&(row, ..)| Some(row) != left_out);
        entries.sort_by_key(|&(row, ..)| row);
        let left = entries.chunk_by(|a, b| a.0 == b.0).map(|entries| {
            let row = &self.rows[entries[0].0];
            let whole = row.sum(&is_open);
            let own = total(entries.iter().filter(|e| is_open(inside[e.1])).map(|entry| entry.2));
            let terms = entries.iter().map(|&(_, place, coefficient)| (place, coefficient));
            let clients = row.waiving_clients.iter().map(|&client| place_of(client));
            let waiving_clients = clients.collect::<Option<_>>().unwrap_or_default();
            let side = row.least - (whole - own);
            Arc::new(Row { waiving_clients, ..Row::at_least(row.name, terms, side) })
        });
        left.collect()
    }
}
