//! A checked plan as its readers want it: flow by flow, period by period, and client by client.

mod cost_to_serve;
mod mean_plan;
mod snapshot;

pub use cost_to_serve::CostToServe;
pub use mean_plan::MeanPlan;
pub use snapshot::{Snapshot, Source, Trip};

use crate::checker::Assessment;
use crate::outcome::Outcome;
use crate::plan::Plan;
use crate::problem::{Leg, Problem, Slice};
use crate::quantity::total;

/// A plan with what the checker made of it. It may break rules, but it has the problem's slices.
#[derive(Debug, Clone, Copy)]
pub struct Account<'a> {
    /// What the plan is for.
    pub problem: &'a Problem,
    /// The plan.
    pub plan: &'a Plan,
    /// Its costs and loads.
    pub assessment: &'a Assessment,
}

/// One slice of an [`Account`].
#[derive(Debug, Clone, Copy)]
pub struct SliceAccount<'a> {
    /// The whole problem.
    pub problem: &'a Problem,
    /// Which slice this is.
    pub slice: Slice,
    /// Its plain plan.
    pub plan: &'a Plan,
    /// Its costs and loads, in units of its product.
    pub assessment: &'a Assessment,
}

/// What goes along one lane in one slice.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flow {
    /// The position of the supplier or site that it leaves.
    pub from: usize,
    /// The position of the site or client that it reaches.
    pub to: usize,
    /// The part of the client's demand, if it reaches a client.
    pub share: Option<f64>,
    /// In units of the slice's product.
    pub amount: f64,
    /// Before any weight or probability.
    pub cost: f64,
}

/// Totals in units of load, expected over the futures.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Usage {
    /// What the clients ask for.
    pub demand: f64,
    /// What they get.
    pub served: f64,
    /// What leaves the sites.
    pub load: f64,
    /// What the open sites hold; infinite if one has no limit.
    pub capacity: f64,
}

impl<'a> Account<'a> {
    /// That of the plan of `outcome`, if it has one.
    pub fn of(problem: &'a Problem, outcome: &'a Outcome) -> Option<Self> {
        Some(Self { problem, plan: outcome.plan()?, assessment: outcome.assessment()? })
    }

    /// Every slice, in order.
    pub fn slices(self) -> impl Iterator<Item = SliceAccount<'a>> + Clone {
        (0..self.problem.period_count()).flat_map(move |period| self.slices_in(period))
    }

    /// Those of one period.
    pub fn slices_in(self, period: usize) -> impl Iterator<Item = SliceAccount<'a>> + Clone {
        let problem = self.problem;
        let slices = (0..problem.future_count()).flat_map(move |future| {
            (0..problem.product_count()).map(move |product| Slice { period, future, product })
        });
        slices.map(move |slice| {
            let at = problem.slice_position(slice);
            let (plan, assessment) = (&self.plan.slices()[at], &self.assessment.slices()[at]);
            SliceAccount { problem, slice, plan, assessment }
        })
    }

    /// Each site's load in `period`, over all products and expected over the futures.
    pub fn loads(self, period: usize) -> Vec<f64> {
        self.expected(period, Assessment::loads)
    }

    /// The same for the suppliers.
    pub fn supplier_loads(self, period: usize) -> Vec<f64> {
        self.expected(period, Assessment::supplier_loads)
    }

    fn expected(self, period: usize, loads: fn(&Assessment) -> &[f64]) -> Vec<f64> {
        let parts = self.slices_in(period).map(|part| (part.expected_load(), part.assessment));
        weighted_sum(parts.map(|(factor, found)| (factor, loads(found))))
    }

    /// The sites that are open in `period` in another size than before it.
    pub fn resized(self, period: usize) -> Vec<usize> {
        let chosen = &self.assessment.periods()[period];
        let is_resized = |&site: &usize| {
            !chosen.opened.contains(&site) && self.size_before(period, site) != Some(site)
        };
        chosen.open.iter().copied().filter(is_resized).collect()
    }

    /// The size in which `site` is open just before `period`, if it is.
    pub fn size_before(self, period: usize, site: usize) -> Option<usize> {
        let Some(last) = period.checked_sub(1) else { return self.problem.size_before(site) };
        let (alone, open) = ([site], &self.assessment.periods()[last].open);
        let mut sizes = self.problem.size_set_of(site).unwrap_or(&alone).iter().copied();
        sizes.find(|size| open.binary_search(size).is_ok())
    }

    /// The greatest total of the second measure called `name`, if the problem has one.
    pub fn measure(self, name: &str) -> Option<f64> {
        let at = self.problem.measures().iter().position(|measure| measure.name == name)?;
        Some(self.assessment.measures()[at])
    }

    /// The totals of `period`.
    pub fn usage_in(self, period: usize) -> Usage {
        let sum = |of: &dyn Fn(SliceAccount) -> f64| {
            total(self.slices_in(period).map(|part| part.expected_load() * of(part)))
        };
        let delivered = |part: SliceAccount| {
            total(part.flows(Leg::Outbound).chain(part.flows(Leg::Direct)).map(|it| it.amount))
        };
        let open = self.plan.open_in(self.problem, period).iter();
        Usage {
            demand: sum(&|part| total((0..part.problem.client_count()).map(|at| part.demand(at)))),
            served: sum(&delivered),
            load: sum(&|part| total(part.assessment.loads().iter().copied())),
            capacity: total(open.map(|&site| self.problem.capacity(site))),
        }
    }

    /// The totals of all the periods, each by its weight.
    pub fn usage(self) -> Usage {
        (0..self.problem.period_count()).fold(Usage::default(), |sum, period| {
            let (weight, own) = (self.problem.period_weight(period), self.usage_in(period));
            Usage {
                demand: sum.demand + weight * own.demand,
                served: sum.served + weight * own.served,
                load: sum.load + weight * own.load,
                capacity: sum.capacity + weight * own.capacity,
            }
        })
    }
}

impl<'a> SliceAccount<'a> {
    /// A client's demand here.
    pub fn demand(self, client: usize) -> f64 {
        self.problem.client_in(self.slice, client).demand()
    }

    /// What a unit here adds to its period's expected load.
    fn expected_load(self) -> f64 {
        self.problem.probability(self.slice.future) * self.problem.product_load(self.slice.product)
    }

    /// The flows on `leg`, in the plan's order.
    pub fn flows(self, leg: Leg) -> impl ExactSizeIterator<Item = Flow> + use<'a> {
        let Self { plan, assessment, .. } = self;
        let costs = match leg {
            Leg::Outbound => assessment.assignment_costs(),
            Leg::Inbound => assessment.shipment_costs(),
            Leg::Transfer => assessment.transfer_costs(),
            Leg::Direct => assessment.direct_costs(),
        };
        costs.iter().enumerate().map(move |(at, cost)| {
            // Adding zero turns −0 into 0.
            let haul = |from, to, amount| Flow { from, to, share: None, amount, cost: cost + 0.0 };
            let delivery = |from, to, share: f64| Flow {
                share: Some(share),
                ..haul(from, to, share * self.demand(to))
            };
            match leg {
                Leg::Outbound => {
                    let it = plan.assignments()[at];
                    delivery(it.site, it.client, it.share)
                }
                Leg::Inbound => {
                    let it = plan.shipments()[at];
                    haul(it.supplier, it.site, it.amount)
                }
                Leg::Transfer => {
                    let it = plan.transfers()[at];
                    haul(it.from, it.to, it.amount)
                }
                Leg::Direct => {
                    let it = plan.direct()[at];
                    delivery(it.supplier, it.client, it.share)
                }
            }
        })
    }
}

impl Plan {
    /// The plan for `problem` that opens these `sites` in each period, and has no flows.
    pub fn of_sites(problem: &Problem, sites: impl Fn(usize) -> Vec<usize>) -> Self {
        Self::of_slices(problem.slices().map(|slice| Self::new(sites(slice.period), [])).collect())
    }

    /// The sites that are open in a period of `problem`, in ascending order.
    ///
    /// # Panics
    /// If the plan lacks that period.
    pub fn open_in(&self, problem: &Problem, period: usize) -> &[usize] {
        self.slices()[problem.slice_position(Slice { period, ..Slice::default() })].open()
    }
}

fn weighted_sum<'a>(lists: impl Iterator<Item = (f64, &'a [f64])>) -> Vec<f64> {
    lists.fold(Vec::new(), |mut sums, (factor, list)| {
        sums.resize(list.len(), 0.0);
        sums.iter_mut().zip(list).for_each(|(sum, term)| *sum += factor * term);
        sums
    })
}
