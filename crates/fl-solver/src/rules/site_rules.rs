//! All of a problem's rules on the set of open facilities.

use fl_core::Problem;
use fl_core::quantity::total;

use super::decisions::{Decisions, State};
use super::rows::{SiteRow, rows_of};
use super::tier::{Facilities, Tier};

pub(crate) struct SiteRules {
    /// By facility: what its status and its own limits decide.
    pub(crate) initial_states: Vec<State>,
    /// By facility: the most of the mandatory demand that it can hold.
    pub(crate) capacities: Vec<f64>,
    /// By facility: the first of its site's sizes, or else itself.
    pub(crate) first_sizes: Vec<usize>,
    pub(crate) sites: Tier,
    pub(crate) suppliers: Tier,
    /// The [priced rows](Self::priced_rows), and then the tiers' own rules.
    pub(super) rows: Vec<SiteRow>,
    priced_count: usize,
    /// By facility: its rows in ascending order, with its coefficient in each.
    columns: Vec<Vec<(usize, f64)>>,
    pub(crate) budget: Option<Budget>,
}

/// A priced row that is also a knapsack worth solving as one.
pub(crate) struct Budget {
    pub(crate) row: usize,
    /// By facility.
    pub(crate) spending: Vec<f64>,
    pub(crate) limit: f64,
}

impl Budget {
    fn from_row((row, terms): (usize, &SiteRow), facility_count: usize) -> Option<Self> {
        let is_packing = terms.terms.iter().all(|&(_, coefficient)| coefficient < 0.0);
        let is_count = terms.terms.iter().all(|&(_, coefficient)| coefficient == -1.0);
        (is_packing && !is_count).then(|| {
            let mut spending = vec![0.0; facility_count];
            terms.terms.iter().for_each(|&(site, coefficient)| spending[site] = -coefficient);
            Self { row, spending, limit: -terms.least }
        })
    }

    /// What these sites spend beyond the limit.
    pub(crate) fn excess(&self, sites: &[usize]) -> f64 {
        total(sites.iter().map(|&site| self.spending[site])) - self.limit
    }
}

impl SiteRules {
    /// `side_rows` are rules that `problem` itself cannot state.
    pub(crate) fn new(problem: &Problem, side_rows: &[SiteRow]) -> Self {
        let facilities = Facilities::new(problem);
        let (sites, suppliers) = (facilities.site_tier(problem), facilities.supplier_tier(problem));
        let Facilities { states, capacities, .. } = facilities;
        let mut rows = rows_of(problem);
        rows.extend_from_slice(side_rows);
        rows.retain(|row| !row.is_redundant());
        let budget = rows.iter().enumerate().find_map(|row| Budget::from_row(row, states.len()));
        let priced_count = rows.len();
        let of_tiers = [&sites, &suppliers].into_iter().flat_map(|tier| tier.as_rows(&capacities));
        rows.extend(of_tiers.filter(|row| !row.is_redundant()));
        let mut columns = vec![Vec::new(); states.len()];
        for (position, row) in rows.iter().enumerate() {
            row.terms.iter().for_each(|&(i, coefficient)| columns[i].push((position, coefficient)));
        }
        let mut first_sizes = Vec::from_iter(0..states.len());
        for sizes in problem.size_sets() {
            sizes.iter().for_each(|&size| first_sizes[size] = sizes[0]);
        }
        Self {
            first_sizes,
            initial_states: states,
            capacities,
            sites,
            suppliers,
            rows,
            priced_count,
            columns,
            budget,
        }
    }

    /// No plan opens fewer sites.
    pub(crate) fn fewest_sites(problem: &Problem) -> usize {
        Facilities::new(problem).site_tier(problem).min_open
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
    pub(crate) fn priced_rows(&self) -> &[SiteRow] {
        &self.rows[..self.priced_count]
    }

    pub(crate) fn has_waivable_rows(&self) -> bool {
        self.priced_rows().iter().any(SiteRow::is_waivable)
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
        with_budget: bool,
    ) -> Vec<SiteRow> {
        let mut entries: Vec<(usize, usize, f64)> = Vec::new();
        for (place, &site) in inside.iter().enumerate() {
            entries.extend(self.priced_column(site).iter().map(|&(row, term)| (row, place, term)));
        }
        let left_out = self.budget.as_ref().filter(|_| !with_budget).map(|budget| budget.row);
        entries.retain(|&(row, ..)| Some(row) != left_out);
        entries.sort_by_key(|&(row, ..)| row);
        let left = entries.chunk_by(|a, b| a.0 == b.0).map(|entries| {
            let row = &self.rows[entries[0].0];
            let whole = total(row.terms.iter().filter(|(i, _)| is_open(*i)).map(|term| term.1));
            let own = total(entries.iter().filter(|e| is_open(inside[e.1])).map(|entry| entry.2));
            let terms = entries.iter().map(|&(_, place, coefficient)| (place, coefficient));
            let clients = row.waiving_clients.iter().map(|&client| place_of(client));
            let waiving_clients = clients.collect::<Option<_>>().unwrap_or_default();
            SiteRow { waiving_clients, ..SiteRow::at_least(terms, row.least - (whole - own)) }
        });
        left.collect()
    }
}
