//! A problem without the rules that the kernel cannot take.

use std::borrow::Cow;

use fl_core::quantity::{fits, total};
use fl_core::{Error, Feature, Problem, SiteStatus};

pub(super) struct Relaxation<'a> {
    /// It has no service level and no backup, and each site buys from its cheapest supplier.
    pub(super) problem: Cow<'a, Problem>,
    /// What the required suppliers cost, which `problem` leaves out.
    pub(super) constant: f64,
    /// Whether nothing that was left out could matter.
    pub(super) is_exact: bool,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(problem: &'a Problem) -> Result<Self, Error> {
        let is_exact = !problem.has(Feature::ServiceLevel) && !problem.has(Feature::SitesInReach);
        if is_exact && !problem.has(Feature::Suppliers) {
            return Ok(Self { problem: Cow::Borrowed(problem), constant: 0.0, is_exact });
        }
        let status = |supplier: usize| problem.suppliers()[supplier].status();
        let suppliers =
            || (0..problem.suppliers().len()).filter(|&k| status(k) != SiteStatus::Forbidden);
        let is_required = |&supplier: &usize| status(supplier) == SiteStatus::Required;
        let is_unlimited = |supplier: usize| {
            fits(problem.total_demand(), problem.supplier_capacity(supplier))
                && (is_required(&supplier) || problem.supplier_fixed_cost(supplier) == 0.0)
        };
        let draft = problem.to_builder().service_level(None).sites_in_reach(1).clear_suppliers();
        let draft = draft.map_sites(|site, terms| {
            match suppliers().filter_map(|k| problem.inbound_cost(k, site)).reduce(f64::min) {
                Some(cost) => terms.with_unit_cost(terms.unit_cost() + cost),
                None if problem.has(Feature::Suppliers) => terms.with_capacity(0.0),
                None => terms,
            }
        });
        Ok(Self {
            problem: Cow::Owned(draft.build()?),
            constant: total(
                suppliers().filter(is_required).map(|k| problem.supplier_fixed_cost(k)),
            ),
            is_exact: is_exact && suppliers().all(is_unlimited),
        })
    }
}
