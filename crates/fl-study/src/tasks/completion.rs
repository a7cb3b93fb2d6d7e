//! Finds what a given plan leaves unsaid: its sizes, its assignments or its shipments.

use fl_core::{
    Client, Distances, Feature, Lanes, Leg, Outcome, Plan, Problem, Shipment, Site, SiteStatus,
    Status, Stop, Supplier,
};

use crate::error::Error;
use crate::holding::{held, is_constant, schedule};
use crate::job::Job;
use crate::method::Method;

impl Job {
    /// The best assignments for exactly the listed sites, with the best size for each of
    /// `without_size`. Whether those sites keep the rules on the set of sites is left for the checker to say.
    pub(crate) fn assign(
        &self,
        plan: &Plan,
        without_size: &[usize],
        stop: Stop,
    ) -> Result<Outcome, Error> {
        let problem = &self.problem;
        let mut sites = schedule(problem, plan);
        if let Some(&site) = without_size.first().filter(|_| !is_constant(&sites)) {
            return Err(Error::Usage(format!(
                "the plan's sites change from period to period, so it must give the size of {}",
                problem.site_id(site)
            )));
        }
        let sizes = without_size.iter().filter_map(|&site| problem.size_set_of(site)).flatten();
        let sizes = sizes.filter(|&&size| problem.sites()[size].status() != SiteStatus::Forbidden);
        sites.iter_mut().for_each(|open| open.extend(sizes.clone()));
        let draft = held(problem, &sites);
        if problem.budget().is_some() && !without_size.is_empty() {
            let affordable = self.run(Method::Auto, &draft.clone().build()?, None, stop.clone())?;
            if affordable.status() != Status::Infeasible {
                return Ok(affordable);
            }
        }
        self.run(Method::Auto, &draft.budget(None).build()?, None, stop)
    }

    /// `plan` with the cheapest shipments that bring its sites their loads, and how the search
    /// for them ended. That is a location problem of its own, in which the suppliers serve the sites.
    pub(crate) fn supply(&self, plan: &Plan, stop: Stop) -> Result<(Plan, Status), Error> {
        let (problem, found) = (&self.problem, fl_core::check(&self.problem, plan));
        let is_required = |&at: &usize| problem.suppliers()[at].status() == SiteStatus::Required;
        let required = (0..problem.suppliers().len()).filter(is_required);
        let loaded = Vec::from_iter(
            (0..problem.site_count())
                .filter(|&at| found.slices().iter().any(|slice| slice.loads()[at] > 0.0)),
        );
        let loads =
            found.slices().iter().map(|it| loaded.iter().map(|&at| it.loads()[at]).collect());
        let loads: Vec<Vec<f64>> = loads.collect();
        let solve = || self.run(Method::Auto, &upper_tier(problem, &loaded, &loads)?, None, stop);
        let outcome = (!loaded.is_empty()).then(solve).transpose()?;
        let upper = outcome.as_ref().and_then(Outcome::plan).map_or(&[][..], Plan::slices);
        let supplied = plan.slices().iter().enumerate().map(|(slice, plan)| {
            let shipments = upper.get(slice).into_iter().flat_map(Plan::assignments).map(|it| {
                Shipment::new(it.site, loaded[it.client], it.share * loads[slice][it.client])
            });
            plan.clone().with_shipments(required.clone(), shipments)
        });
        let supplied = Plan::of_slices(supplied.collect());
        Ok((supplied, outcome.map_or(Status::Optimal, |outcome| outcome.status())))
    }
}

/// What keeps [`Job::supply`] from finding the rest of a plan that has only its assignments.
pub(crate) fn beyond_supply(problem: &Problem) -> Option<&'static str> {
    let parts = [
        (problem.has_leg(Leg::Transfer), "lanes between sites"),
        (problem.has_leg(Leg::Direct), "direct lanes"),
        (
            problem.has_leg(Leg::Inbound) && problem.has(Feature::Limits),
            "a limit on a second measure",
        ),
    ];
    parts.into_iter().find_map(|(is_there, name)| is_there.then_some(name))
}

/// `loads` are those of the sites `loaded`, in each slice.
fn upper_tier(
    problem: &Problem,
    loaded: &[usize],
    loads: &[Vec<f64>],
) -> Result<Problem, fl_core::Error> {
    let as_site = |supplier: &Supplier| {
        Site::new(supplier.fixed_cost())
            .with_capacity(supplier.capacity())
            .with_unit_cost(supplier.unit_cost())
            .with_status(supplier.status())
            .with_rate(supplier.rate())
    };
    let sites = Vec::from_iter(problem.suppliers().iter().map(as_site));
    let suppliers = Vec::from_iter(0..sites.len());
    let select = |table: &Distances| table.select(&suppliers, loaded);
    let inbound = select(problem.inbound().expect("suppliers come with their distances"));
    let periods =
        problem.periods().iter().map(|it| it.clone().with_min_open(None).with_max_open(None));
    let mut draft = Problem::builder(sites, vec![Client::new(0.0); loaded.len()], inbound)
        .rate(problem.inbound_rate())
        .min_charge(problem.min_charge())
        .periods(periods)
        .futures(problem.futures().iter().cloned())
        .products(problem.products().iter().cloned())
        .demands(loads.iter().cloned())
        .site_products(problem.supplier_products().iter().copied());
    for (_, product, lanes) in problem.lanes().filter(|lanes| lanes.0 == Leg::Inbound) {
        let costs = lanes.costs.as_ref().map(select);
        draft =
            draft.lanes(Leg::Outbound, product, Lanes { costs, ..select(&lanes.distances).into() });
    }
    draft.build()
}
