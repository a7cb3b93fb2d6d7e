//! A [`Problem`] restated as the choice of one site.

use fl_core::quantity::{Sum, fits, reaches, safe_limit, safe_minimum};
use fl_core::{
    Assignment, Error, Feature, Geometry, Metric, Objective, Plan, Point, Problem, Site,
    SiteStatus, Sourcing, Stop, StoppedBy,
};

/// The stop rule is looked at after this many costs. A problem with fewer always gets a plan.
pub(crate) const FEW_COSTS: usize = 1 << 18;

/// A client, as the chosen site sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Target {
    /// Its embedded point, if distances come from coordinates.
    pub(crate) at: [f64; 3],
    /// The cost of a unit of distance: the paper's `w`.
    pub(crate) weight: f64,
    /// The paper's `λ`.
    pub(crate) reach: f64,
    /// Its cost when the site does not serve it: the paper's `w·λ`. Infinite if the site must.
    pub(crate) fallback: f64,
}

impl Target {
    pub(crate) fn is_mandatory(&self) -> bool {
        self.fallback == f64::INFINITY
    }

    pub(crate) fn saving(&self, distance: f64) -> f64 {
        self.fallback - self.weight * distance
    }
}

/// What a site costs, and how many clients it serves: the paper's `LB` and `UB`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Terms {
    pub(crate) fixed_cost: f64,
    pub(crate) least: usize,
    pub(crate) most: usize,
}

impl Terms {
    pub(crate) const FREE: Self = Self { fixed_cost: 0.0, least: 0, most: usize::MAX };
}

/// A place that the site could take. Of two that cost the same, the lower `index` wins.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub(crate) index: usize,
    pub(crate) at: Point,
    pub(crate) terms: Terms,
}

pub(crate) struct Model<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) metric: Option<Metric>,
    pub(crate) targets: Vec<Target>,
    /// How many clients the site must serve, having no fallback.
    pub(crate) mandatory: usize,
    /// The cost of the existing sites and of every finite fallback.
    pub(crate) base: Sum,
    /// Sites that are open whatever is chosen.
    pub(crate) existing: Vec<usize>,
    /// For each client, the existing site that serves it unless the new one does.
    servers: Vec<Option<usize>>,
    /// The demand of each client, if it is the same for all and not zero.
    unit: Option<f64>,
    total_demand: f64,
}

pub(crate) fn unsupported(part: impl Into<String>) -> Error {
    Error::Unsupported { method: "limited-distance", part: part.into() }
}

/// Refuses the objectives and the rules that the paper lacks.
pub(crate) fn admit(problem: &Problem) -> Result<(), Error> {
    let objectives = [Objective::FewestSites, Objective::Center].map(Feature::Objective);
    problem.refuse("limited-distance", &objectives)
}

pub(crate) fn sites_with(problem: &Problem, status: SiteStatus) -> Vec<usize> {
    (0..problem.site_count()).filter(|&site| problem.sites()[site].status() == status).collect()
}

impl<'a> Model<'a> {
    pub(crate) fn new(problem: &'a Problem, existing: Vec<usize>) -> Result<Self, Error> {
        Ok(Self::within(problem, existing, &Stop::never())?.expect("nothing stops it"))
    }

    /// The same, or why there was no time for it.
    pub(crate) fn within(
        problem: &'a Problem,
        existing: Vec<usize>,
        stop: &Stop,
    ) -> Result<Result<Self, StoppedBy>, Error> {
        let first = problem.demand(0);
        let is_uniform = first > 0.0 && problem.clients().iter().all(|c| c.demand() == first);
        let mut model = Self {
            problem,
            metric: problem.distances().geometry().map(Geometry::metric),
            targets: Vec::with_capacity(problem.client_count()),
            servers: Vec::new(),
            mandatory: 0,
            base: Sum::default(),
            existing,
            unit: is_uniform.then_some(first),
            total_demand: problem.total_demand(),
        };
        if let Some(&site) = model.existing.iter().find(|&&i| model.limits(&problem.sites()[i])) {
            let id = problem.site_id(site);
            return Err(unsupported(format!("a limit on the load of required site {id}")));
        }
        let stride = FEW_COSTS.div_ceil(1 + model.existing.len());
        for client in 0..problem.client_count() {
            if (client + 1) % stride == 0
                && let Some(reason) = stop.reason()
            {
                return Ok(Err(reason));
            }
            let (fallback, server) = model.fallback(client);
            model.targets.push(model.target(client, fallback));
            model.servers.push(server);
        }
        model.mandatory = model.targets.iter().filter(|target| target.is_mandatory()).count();
        let fixed_costs = model.existing.iter().map(|&site| problem.fixed_cost(site));
        let fallbacks = model.targets.iter().map(|target| target.fallback);
        fixed_costs.chain(fallbacks).filter(|v| v.is_finite()).for_each(|v| model.base += v);
        Ok(Ok(model))
    }

    /// The same clients under an objective that only counts those in reach that pass `counts`.
    pub(crate) fn counting(&self, counts: impl Fn(&Target) -> bool) -> Self {
        let tally = |target: &Target| Target {
            weight: 0.0,
            fallback: if counts(target) { 1.0 } else { 0.0 },
            ..*target
        };
        let targets = self.targets.iter().map(tally).collect();
        Self { mandatory: 0, base: Sum::default(), ..self.for_pricing(targets) }
    }

    /// A copy for pricing only, in which clients near in space are near in memory.
    pub(crate) fn in_spatial_order(&self, stop: &Stop) -> Self {
        let mut targets = self.targets.clone();
        order_spatially(&mut targets, stop);
        self.for_pricing(targets)
    }

    fn for_pricing(&self, targets: Vec<Target>) -> Self {
        Self { targets, existing: Vec::new(), servers: Vec::new(), ..*self }
    }

    fn target(&self, client: usize, fallback: f64) -> Target {
        let geometry = self.problem.distances().geometry();
        Target {
            at: geometry.map_or([0.0; 3], |g| g.metric().embed(g.clients()[client])),
            weight: self.problem.cost_per_distance(client),
            reach: self.problem.clients()[client].max_distance().unwrap_or(f64::INFINITY),
            fallback,
        }
    }

    /// The least that `client` costs without the new site, and the site that then serves it.
    fn fallback(&self, client: usize) -> (f64, Option<usize>) {
        let unserved = (self.problem.penalty(client).unwrap_or(f64::INFINITY), None);
        let served = |&site| Some((self.problem.cost(site, client)?, Some(site)));
        let options = self.existing.iter().filter_map(served);
        options.fold(unserved, |best, next| if next.0 <= best.0 { next } else { best })
    }

    fn limits(&self, site: &Site) -> bool {
        site.min_load() > 0.0 || site.capacity().is_some_and(|most| !fits(self.total_demand, most))
    }

    /// Restates the loads of `site` as counts of clients.
    pub(crate) fn terms(&self, site: &Site) -> Result<Terms, Error> {
        let is_charged = self.problem.objective() != Objective::Coverage;
        let fixed_cost = if is_charged { site.fixed_cost() } else { 0.0 };
        if !self.limits(site) {
            return Ok(Terms { fixed_cost, ..Terms::FREE });
        }
        let unit = self.unit.ok_or_else(|| {
            unsupported("unequal demands beside a limit on the load, since its loads count clients")
        })?;
        let count = |load: f64, clients: f64| {
            let is_whole = fits(clients * unit, load) && reaches(clients * unit, load);
            if is_whole || self.problem.sourcing() == Sourcing::Single {
                return Ok(clients as usize);
            }
            Err(unsupported(format!("split demand with a load limit of {} clients", load / unit)))
        };
        let most = match site.capacity().filter(|&most| !fits(self.total_demand, most)) {
            Some(most) => count(most, (safe_limit(most) / unit).floor())?,
            None => usize::MAX,
        };
        let least = count(site.min_load(), (safe_minimum(site.min_load()) / unit).ceil())?;
        Ok(Terms { fixed_cost, least, most })
    }

    /// Visits each client that `candidate` may serve, with its distance.
    #[inline]
    pub(crate) fn for_each_in_reach(
        &self,
        candidate: &Candidate,
        mut visit: impl FnMut(usize, f64),
    ) {
        let mut offer = |client: usize, distance: f64| {
            if distance <= self.targets[client].reach {
                visit(client, distance);
            }
        };
        let Some(metric) = self.metric else {
            return self.problem.distances().for_each_client(candidate.index, offer);
        };
        let from = metric.embed(candidate.at);
        for (client, target) in self.targets.iter().enumerate() {
            offer(client, metric.between(from, target.at));
        }
    }

    /// The plan in which the new site, if there is one, serves its clients and the rest fall back.
    /// `position` says where each existing site stands in the problem that the plan is for.
    pub(crate) fn plan(
        &self,
        new: Option<(usize, Vec<usize>)>,
        position: impl Fn(usize) -> usize,
    ) -> Plan {
        let mut open: Vec<usize> = self.existing.iter().map(|&site| position(site)).collect();
        let mut servers: Vec<_> = self.servers.iter().map(|server| server.map(&position)).collect();
        if let Some((site, clients)) = new {
            open.push(site);
            clients.into_iter().for_each(|client| servers[client] = Some(site));
        }
        let served = servers.into_iter().enumerate();
        Plan::new(open, served.filter_map(|(client, site)| Some(Assignment::whole(site?, client))))
    }
}

/// Puts `targets` in the order of a k-d tree's leaves. That only saves time, so `stop` may cut it short.
fn order_spatially(targets: &mut [Target], stop: &Stop) {
    if targets.len() <= 32 || (targets.len() > 4096 && stop.is_due()) {
        return;
    }
    let spread = |axis: usize| {
        let sample = targets.iter().step_by(targets.len() / 16).map(|target| target.at[axis]);
        sample.clone().fold(f64::MIN, f64::max) - sample.fold(f64::MAX, f64::min)
    };
    let axis = (0..3).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    let middle = targets.len() / 2;
    targets.select_nth_unstable_by(middle, |a, b| a.at[axis].total_cmp(&b.at[axis]));
    let (lower, upper) = targets.split_at_mut(middle);
    rayon::join(|| order_spatially(lower, stop), || order_spatially(upper, stop));
}
