//! Flows for one set of facilities after another.

use std::sync::Arc;

use fl_core::transport::{ShortfallKind, Solved, Transport};
use fl_core::{Assignment, Plan, Stop};

use super::flow_row::{PriceSearch, near_weight};
use super::restated::{Failure, Flow, Restatement};
use super::shipments::with_shipments;
use super::unlimited::{WORK_PER_CLIENT, cheapest_flows};
use super::verdict::Verdict;
use crate::bound::{Bound, Duals, Prices};
use crate::layout::Layout;
use crate::rules::Tally;

/// What the last solve was of.
#[derive(Clone, Default)]
struct Held {
    open: Vec<usize>,
    /// The flows, if they are not the kernel's own.
    restated: Option<Arc<Flow>>,
}

pub(crate) struct Allocator<'a> {
    layout: &'a Layout<'a>,
    stop: &'a Stop,
    kernel: Transport,
    price_search: PriceSearch,
    held: Held,
    saved: Held,
    /// Whether the last solve looked at every pair.
    is_exact: bool,
    work: u64,
}

impl<'a> Allocator<'a> {
    /// Under a flow row, costs may be a relative `precision` above the least.
    pub(crate) fn new(
        layout: &'a Layout<'a>,
        kernel: Transport,
        precision: f64,
        stop: &'a Stop,
    ) -> Self {
        let (held, saved) = Default::default();
        Self {
            layout,
            stop,
            kernel,
            price_search: PriceSearch::new(precision),
            held,
            saved,
            is_exact: true,
            work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    /// The facilities of the last solve.
    pub(crate) fn open(&self) -> &[usize] {
        &self.held.open
    }

    /// Where the kernel is slow, starts its next solve from the relaxation's load prices.
    pub(crate) fn suggest(&mut self, prices: &Prices) {
        if self.layout.is_large && self.layout.has_loads() {
            let unit = self.layout.clients.load_price_unit();
            let loads: Vec<f64> =
                prices.loads.iter().map(|&price| f64::from(price) * unit).collect();
            self.kernel.suggest_site_prices(&loads);
        }
    }

    pub(crate) fn checkpoint(&mut self) {
        self.kernel.checkpoint();
        self.saved.clone_from(&self.held);
    }

    pub(crate) fn rollback(&mut self) {
        self.kernel.rollback();
        self.held.clone_from(&self.saved);
    }

    /// Finds the flows from `open`, or that they cost at least `limit`. Rows on sites play no part,
    /// but for the clients that they waive.
    pub(crate) fn solve(&mut self, open: &[usize], limit: f64) -> Verdict {
        let layout = self.layout;
        (self.held, self.is_exact) = (Held { open: open.to_vec(), restated: None }, true);
        let fixed = layout.fixed_cost_of(open);
        let uncoupled = if layout.is_finely_divided(open.len()) {
            self.look_up()
        } else {
            self.solve_in_kernel()
        };
        let relaxed = match uncoupled {
            Ok(cost) => fixed + cost,
            Err(verdict) => return verdict,
        };
        let waived = self.waived_clients();
        if layout.supply.is_none() && layout.clients.flow_row.is_none() && waived.is_empty() {
            return Verdict::Costs(relaxed);
        }
        if relaxed >= limit {
            return Verdict::TooCostly;
        }
        match self.solve_coupled(waived, relaxed - fixed, limit - fixed) {
            Ok(flow) => {
                let is_whole = flow.cost.is_finite();
                let verdict =
                    if is_whole { Verdict::Costs(fixed + flow.cost) } else { Verdict::TooCostly };
                self.held.restated = Some(Arc::new(flow));
                verdict
            }
            Err(Failure::Infeasible) if layout.supply.is_some() => Verdict::Undersupplied,
            Err(Failure::Infeasible) => Verdict::Underused(open.to_vec()),
            Err(Failure::Remote { clients, missing }) => Verdict::Remote { clients, missing },
            Err(Failure::Undecided) => Verdict::Undecided,
        }
    }

    /// The kernel would measure every open site against every tile of clients.
    fn look_up(&mut self) -> Result<f64, Verdict> {
        self.work += WORK_PER_CLIENT * self.layout.clients.len() as u64;
        let flow = cheapest_flows(self.layout, &self.held.open, self.stop)?;
        Ok(self.held.restated.insert(Arc::new(flow)).cost)
    }

    fn solve_in_kernel(&mut self) -> Result<f64, Verdict> {
        let (layout, open) = (self.layout, &self.held.open);
        let mut is_open = vec![false; layout.facility_count()];
        open.iter().for_each(|&facility| is_open[facility] = true);
        (0..layout.site_count()).for_each(|site| self.kernel.set_open(site, is_open[site]));
        let pivots = self.kernel.pivots();
        let cost = match self.kernel.solve(self.stop) {
            Solved::Optimal(flows) => Ok(flows.cost()),
            Solved::Infeasible(shortfall) if shortfall.kind() == ShortfallKind::Capacity => {
                Err(Verdict::Short(shortfall.clients().to_vec()))
            }
            Solved::Infeasible(shortfall) => Err(Verdict::Underused(shortfall.sites().to_vec())),
            _ => Err(Verdict::Undecided),
        };
        let pivot_work = 150 + 2 * open.len() as u64;
        self.work +=
            40 * layout.clients.len() as u64 + pivot_work * (self.kernel.pivots() - pivots);
        cost
    }

    fn waived_clients(&self) -> Vec<usize> {
        let rules = &self.layout.rules;
        if !rules.has_waivable_rows() {
            return Vec::new();
        }
        let mut waived: Vec<usize> = Tally::new(rules, &self.held.open).waiving_clients().collect();
        waived.sort_unstable();
        waived
    }

    /// The kernel's own flows cost `relaxed`.
    fn solve_coupled(
        &mut self,
        waived: Vec<usize>,
        relaxed: f64,
        limit: f64,
    ) -> Result<Flow, Failure> {
        let layout = self.layout;
        let assignments = self.assignments().ok_or(Failure::Undecided)?;
        let serves_waived = assignments.iter().any(|it| waived.binary_search(&it.client).is_ok());
        let duals = Duals { waived, ..self.duals().ok_or(Failure::Undecided)? };
        let mut restatement = Restatement::new(layout, &duals, self.stop);
        self.work += 60 * assignments.len() as u64;
        let cheapest = match layout.supply.is_some() || serves_waived {
            true => restatement.solve_at(0.0),
            false => Ok(Flow {
                near: near_weight(layout, &assignments),
                cost: relaxed,
                assignments,
                duals,
            }),
        };
        let flow =
            cheapest.and_then(|flow| self.price_search.meet(layout, &mut restatement, flow, limit));
        self.work += restatement.work;
        self.is_exact = restatement.is_exact();
        flow
    }

    /// Who serves whom after a verdict of [`Verdict::Costs`].
    pub(crate) fn assignments(&mut self) -> Option<Vec<Assignment>> {
        match &self.held.restated {
            Some(flow) => Some(flow.assignments.clone()),
            None => Some(self.kernel.solve(self.stop).flows()?.shipments().collect()),
        }
    }

    /// The plan after a verdict of [`Verdict::Costs`].
    pub(crate) fn plan(&mut self) -> Option<Plan> {
        let (sites, suppliers) = self.layout.model.by_tier(&self.held.open);
        with_shipments(self.layout.model, &suppliers, Plan::new(sites, self.assignments()?)).ok()?
    }

    /// The prices that prove a verdict on cost.
    pub(crate) fn duals(&mut self) -> Option<Duals> {
        if let Some(flow) = &self.held.restated {
            return Some(flow.duals.clone());
        }
        let flows = self.kernel.solve(self.stop).flows()?;
        let (sites, suppliers) = self.layout.model.by_tier(&self.held.open);
        Some(Duals {
            sites: sites.into_iter().map(|site| (site, flows.site_price(site))).collect(),
            suppliers: suppliers.into_iter().map(|supplier| (supplier, 0.0)).collect(),
            ..Duals::default()
        })
    }

    /// What the last solve, which ended in `verdict`, proves of every plan with those facilities.
    /// Returns `None` if it proves that there is none.
    pub(crate) fn bound(&mut self, verdict: &Verdict) -> Option<Bound> {
        match verdict {
            Verdict::Costs(_) | Verdict::TooCostly => {
                Some(self.duals().map_or(Bound::NONE, |duals| duals.bound(self.layout)))
            }
            Verdict::Undecided => Some(Bound::NONE),
            _ => (!self.is_exact).then_some(Bound::NONE),
        }
    }
}
