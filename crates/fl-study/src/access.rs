//! A plan's access. Distances by road or with a detour stop at the distance limit, so those of the
//! clients beyond it are measured here.

use fl_core::{Access, Breakdown, Feature, Nearest, Objective, Plan};
use fl_io::{FarPairs, Note};
use fl_roads::Monitor;

use crate::job::Job;
use crate::routing::Routed;
use crate::tasks::Solved;

impl Job {
    pub(crate) fn access(&self, plan: &Plan) -> Access {
        // The column of `--zones` is `zone`, however it was typed.
        let known = |name: &String| match self.problem.client_column(name) {
            Some(_) => name.clone(),
            None => name.trim().to_lowercase(),
        };
        let columns = &Vec::from_iter(self.settings.access.by.iter().map(known));
        let breakdown = Breakdown { bands: &self.bands, columns };
        let measure = |open: &[usize], rest: &[usize]| self.nearest(open, rest);
        let access = || Ok(Access::measured(&self.problem, plan, breakdown, measure));
        let access = self.session.on_threads(self.settings.search.threads, access);
        access.expect("the threads that read the problem are still there")
    }

    /// As [`Nearest::among`], with the pairs that the problem lacks.
    pub(crate) fn nearest(&self, sites: &[usize], clients: &[usize]) -> Vec<Nearest> {
        let mut found = match (&self.routed, &self.stretched) {
            (Some(routed), _) if self.lacks_far_pairs => self.by_road(routed, sites, clients),
            (_, Some((lines, factor))) if self.lacks_far_pairs => {
                let straight = Nearest::among(lines, sites, clients).into_iter();
                straight.map(|it| Nearest { distance: factor * it.distance, ..it }).collect()
            }
            _ => return Nearest::among(self.problem.distances(), sites, clients),
        };
        found.iter_mut().for_each(|it| it.distance = self.settings.rounding.of(it.distance));
        found
    }

    /// One search, from all the open sites at once.
    fn by_road(&self, routed: &Routed, open: &[usize], clients: &[usize]) -> Vec<Nearest> {
        let matrix = &routed.matrix;
        let sites = Vec::from_iter(open.iter().map(|&site| matrix.origins[site]));
        let wanted = Vec::from_iter(clients.iter().map(|&at| (None, matrix.destinations[at])));
        let routes = routed.network.routes(&sites, &wanted, &routed.query, &Monitor::default());
        let routes = routes.expect("only a monitor stops a search for routes");
        let nearest = |(route, &client): (usize, &usize)| {
            let (site, trip, _) = routes.get(route)?;
            let distance = trip.measured(self.settings.travel.measure());
            Some(Nearest { client, site: open[site], distance })
        };
        clients.iter().enumerate().filter_map(nearest).collect()
    }
}

impl FarPairs for Job {
    fn nearest(&self, sites: &[usize], clients: &[usize]) -> Vec<Nearest> {
        self.nearest(sites, clients)
    }
}

impl Solved {
    /// Goods go where they are sent, but people walk into the nearest clinic. A plan that weighs
    /// the sites' costs is taken to be for goods, and only its summary counts these trips.
    pub(crate) fn with_warning_of_detours(mut self) -> Self {
        let problem = self.problem();
        let has_costs =
            problem.sites().iter().any(|it| it.fixed_cost() != 0.0 || it.unit_cost() != 0.0);
        let is_for_goods = problem.objective() == Objective::Cost && has_costs;
        let of_goods = [Feature::Suppliers, Feature::Products, Feature::Lanes, Feature::Limits];
        if is_for_goods || problem.is_nearest_only() || of_goods.iter().any(|&it| problem.has(it)) {
            return self;
        }
        if let Some(access) = self.access().filter(|access| access.past_nearest > 0.0) {
            let [past, all] = [access.past_nearest, access.weight]
                .map(|weight| format!("{weight:.5e}").parse().unwrap_or(weight));
            self.job.add_notes([Note::warning(format!(
                "the plan sends {past} of the weight of {all} past a nearer open site; if people \
                 choose for themselves, give --nearest"
            ))]);
        }
        self
    }
}
