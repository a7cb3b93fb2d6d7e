//! A problem on some of the periods, or in one of the futures, of another.

use std::ops::Range;
use std::sync::Arc;

use super::builder::ProblemBuilder;
use super::definition::Problem;
use super::horizon::Slice;
use super::parts::SiteStatus;

impl Problem {
    /// Starts the problem of these periods alone, in one `future` if that is given. Each plan of this
    /// problem keeps its rules there. What came before a later period is not known, so changes are
    /// then free. A lone period or future loses its name and its weight.
    ///
    /// # Panics
    /// If a position is out of range.
    pub fn narrowed(&self, periods: Range<usize>, future: Option<usize>) -> ProblemBuilder {
        let (mut builder, first) = (self.to_builder(), periods.start);
        let is_kept =
            |it: &Slice| periods.contains(&it.period) && future.is_none_or(|own| own == it.future);
        if let Some(demands) = self.demands() {
            let kept = self.slices().zip(demands).filter(|it| is_kept(&it.0));
            builder = builder.demands(kept.map(|it| it.1.clone()));
        }
        if future.is_some() || self.future_count() == 1 {
            builder = builder.futures([]);
        }
        if first > 0 {
            let has_grants =
                self.sites.iter().any(|it| it.opening_cost().min(it.closing_cost()) < 0.0);
            builder = builder
                .max_openings(None)
                .max_closings(None)
                .budget(self.budget.filter(|_| !has_grants));
            builder =
                builder.map_sites(|_, site| site.with_opening_cost(0.0).with_closing_cost(0.0));
        }
        let horizon = &mut builder.draft.horizon;
        for lists in [&mut horizon.fixed_sites, &mut horizon.fixed_suppliers].into_iter().flatten()
        {
            *lists = Arc::from(&lists[periods.clone()]);
        }
        if periods.len() > 1 {
            return builder.periods(self.periods()[periods].iter().cloned());
        }
        let builder =
            builder.periods([]).min_open(self.min_open_in(first)).max_open(self.max_open_in(first));
        self.with_fixed_statuses(builder, first)
    }

    /// States the fixed sites and suppliers of `period` as statuses, unless they contradict those.
    fn with_fixed_statuses(&self, mut builder: ProblemBuilder, period: usize) -> ProblemBuilder {
        let is_in = |open: &[usize], at: usize| open.binary_search(&at).is_ok();
        let fixed = |is_open| if is_open { SiteStatus::Required } else { SiteStatus::Forbidden };
        let agrees = |open: &&[usize]| {
            (0..self.site_count()).all(|site| {
                let (alone, status) = ([site], self.sites[site].status());
                let sizes = self
                    .size_set_of(site)
                    .unwrap_or(&alone)
                    .iter()
                    .filter(|&&it| is_in(open, it))
                    .count();
                sizes <= 1
                    && (status != SiteStatus::Required || sizes == 1)
                    && (status != SiteStatus::Forbidden || !is_in(open, site))
            })
        };
        if let Some(open) = self.fixed_sites(period).filter(agrees) {
            builder = builder.map_sites(|at, site| site.with_status(fixed(is_in(open, at))));
            builder.draft.horizon.fixed_sites = None;
        }
        let agrees = |open: &&[usize]| {
            self.suppliers()
                .iter()
                .enumerate()
                .all(|(at, it)| it.status() != fixed(!is_in(open, at)))
        };
        if let Some(open) = self.fixed_suppliers(period).filter(agrees) {
            builder =
                builder.map_suppliers(|at, supplier| supplier.with_status(fixed(is_in(open, at))));
            builder.draft.horizon.fixed_suppliers = None;
        }
        builder
    }
}

impl ProblemBuilder {
    /// Leaves the sites and suppliers of each period to choice again.
    pub fn clear_fixed(mut self) -> Self {
        (self.draft.horizon.fixed_sites, self.draft.horizon.fixed_suppliers) = (None, None);
        self
    }
}
