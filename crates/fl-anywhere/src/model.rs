//! A [`Problem`] read as the placing of identical new sites, in least-cost terms.

use fl_core::quantity::{total, widest_limit, widest_minimum};
use fl_core::{
    Distances, Error, Feature, Geometry, Metric, Objective, Point, Problem, ProblemBuilder, Site,
    SiteStatus, Sourcing,
};
use limited_distance::Rectangle;

use crate::packing;
use crate::supply::Supply;

/// Every client is measured against every new site, many times over.
pub(crate) const MOST_NEW_SITES: usize = 10_000;

/// A client, as a new site sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Target {
    /// Its embedded point.
    pub(crate) at: [f64; 3],
    pub(crate) cost_per_distance: f64,
    pub(crate) demand: f64,
    pub(crate) reach: f64,
    /// The least of its penalty and its costs at the required sites whose loads are free. It is
    /// infinite if there is none of these.
    pub(crate) fallback: f64,
    /// The site of the fallback, as a position among the required ones.
    pub(crate) fallback_site: Option<usize>,
}

/// What a site costs, and what it may serve.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Terms {
    pub(crate) fixed_cost: f64,
    pub(crate) unit_cost: f64,
    pub(crate) min_load: f64,
    pub(crate) capacity: f64,
}

impl Terms {
    fn of(problem: &Problem, site: usize) -> Self {
        let (mut min_load, mut capacity) = (problem.min_load(site), problem.capacity(site));
        if capacity >= problem.total_demand() {
            capacity = f64::INFINITY;
        }
        let unit = problem.demand(0);
        let is_counted = || unit > 0.0 && problem.clients().iter().all(|c| c.demand() == unit);
        if problem.sourcing() == Sourcing::Single && is_counted() {
            min_load = unit * (widest_minimum(min_load) / unit).ceil();
            capacity = unit * (widest_limit(capacity) / unit).floor();
        }
        let (fixed_cost, unit_cost) = (problem.fixed_cost(site), problem.unit_cost(site));
        Self { fixed_cost, unit_cost, min_load, capacity }
    }

    pub(crate) fn limits_load(&self) -> bool {
        self.min_load > 0.0 || self.capacity < f64::INFINITY
    }

    /// Where each unit of load costs `supplied` more.
    #[inline]
    pub(crate) fn with_supply_at(self, supplied: f64) -> Self {
        Self { unit_cost: self.unit_cost + supplied, ..self }
    }

    /// The cost of serving all of `client` from this far away.
    #[inline]
    pub(crate) fn cost(&self, client: &Target, distance: f64) -> f64 {
        client.cost_per_distance * distance + self.unit_cost * client.demand
    }
}

/// A range of numbers of new sites. It is empty if `least` exceeds `most`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) least: usize,
    pub(crate) most: usize,
}

impl Count {
    pub(crate) fn exactly(count: usize) -> Self {
        Self { least: count, most: count }
    }

    /// The least that the sites come to, at `each` apiece.
    pub(crate) fn least_total(self, each: f64) -> f64 {
        match if each < 0.0 { self.most } else { self.least } {
            0 => 0.0,
            count => count as f64 * each,
        }
    }
}

pub(crate) struct Model<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) metric: Metric,
    /// Where the clients are.
    pub(crate) places: &'a [Point],
    pub(crate) clients: Vec<Target>,
    pub(crate) required: Vec<usize>,
    /// The required sites whose loads are limited. The others are in the clients' fallbacks.
    pub(crate) limited: Vec<(Point, Terms)>,
    /// The fixed costs of all the required sites.
    pub(crate) required_cost: f64,
    pub(crate) new_site: Site,
    pub(crate) terms: Terms,
    pub(crate) count: Count,
    /// Clients that each need a new site of their own.
    pub(crate) apart: Vec<usize>,
    /// In place of any suppliers of the problem's own. No `Terms` include what it costs.
    pub(crate) supply: Supply,
}

pub(crate) fn unsupported(part: impl Into<String>) -> Error {
    Error::Unsupported { method: "placing sites anywhere", part: part.into() }
}

pub(crate) fn sites_with(problem: &Problem, status: SiteStatus) -> Vec<usize> {
    (0..problem.site_count()).filter(|&site| problem.sites()[site].status() == status).collect()
}

fn geometry(problem: &Problem) -> Result<&Geometry, Error> {
    use Metric::{Chebyshev, Euclidean, GreatCircle, GreatCircleIn, Manhattan};
    let geometry = problem.distances().geometry().ok_or_else(|| {
        unsupported("a table of distances, which has none to a new point: it needs coordinates")
    })?;
    match geometry.metric() {
        Euclidean | Manhattan | Chebyshev | GreatCircle | GreatCircleIn { .. } => Ok(geometry),
        _ => Err(unsupported("rounded distances")),
    }
}

/// Turns down the parts of the model that neither the bound nor the plans know of.
pub(crate) fn refuse(problem: &Problem) -> Result<(), Error> {
    let objectives = [Objective::Profit, Objective::Center].map(Feature::Objective);
    let taken = [Feature::UnitCosts, Feature::Budget, Feature::Suppliers, Feature::ServiceLevel];
    problem.refuse_but("placing sites anywhere", &objectives, &taken)?;
    let metric = geometry(problem)?.metric();
    match problem.inbound().map(|inbound| inbound.geometry().map(Geometry::metric)) {
        Some(own) if own != Some(metric) => Err(unsupported(
            "a table of inbound distances, which has none to a new point: suppliers need coordinates",
        )),
        _ => Ok(()),
    }
}

/// The numbers of new sites that the problem's counts and its budget allow.
pub(crate) fn affordable_counts(problem: &Problem, required: &[usize], new_site: Site) -> Count {
    let mut least = problem.min_open().saturating_sub(required.len());
    let mut most =
        problem.max_open().map_or(usize::MAX, |most| most.saturating_sub(required.len()));
    if let Some(budget) = problem.budget() {
        let spent = total(required.iter().map(|&site| problem.sites()[site].fixed_cost()));
        let (left, each) = (budget - spent, new_site.fixed_cost());
        let slack = 1e-12 * budget.abs().max(spent.abs());
        if each > 0.0 {
            most = most.min(((left + slack) / each) as usize);
        } else if left + slack < 0.0 {
            least = least.max(((left + slack).abs() / each.abs()).ceil() as usize);
        }
    }
    Count { least, most }
}

/// Starts a problem with no counts, of the `required` sites and then one at each of `points`.
pub(crate) fn draft(
    given: &Problem,
    required: &[usize],
    new_site: Site,
    points: &[Point],
) -> Result<ProblemBuilder, Error> {
    let geometry = geometry(given)?;
    let new_sites =
        points.iter().map(|&point| (new_site.with_status(SiteStatus::Candidate), point));
    let existing = required.iter().map(|&site| (given.sites()[site], geometry.sites()[site]));
    let (sites, points) = existing.chain(new_sites).unzip();
    let distances = Distances::from_points(points, geometry.clients().to_vec(), geometry.metric());
    Ok(Problem::builder(sites, given.clients().to_vec(), distances)
        .sourcing(given.sourcing())
        .objective(given.objective())
        .rate(given.rate())
        .cost_basis(given.cost_basis()))
}

impl<'a> Model<'a> {
    pub(crate) fn new(problem: &'a Problem, new_site: Site, supply: Supply) -> Result<Self, Error> {
        refuse(problem)?;
        let geometry = geometry(problem)?;
        let (metric, places) = (geometry.metric(), geometry.clients());
        let alone = draft(problem, &[], new_site, &places[..1])?.site_ids(["new"]).build()?;
        let required = sites_with(problem, SiteStatus::Required);
        let terms: Vec<Terms> = required.iter().map(|&site| Terms::of(problem, site)).collect();
        let (limited, free): (Vec<usize>, Vec<usize>) =
            (0..required.len()).partition(|&position| terms[position].limits_load());
        let inbound =
            required.iter().map(|&site| supply.cost(metric, metric.embed(geometry.sites()[site])));
        let inbound = Vec::from_iter(inbound);
        let target = |client: usize| {
            let unserved = (problem.penalty(client).unwrap_or(f64::INFINITY), None);
            let supplied = |at: usize| inbound[at] * problem.demand(client);
            let served =
                |&at: &usize| Some((problem.cost(required[at], client)? + supplied(at), Some(at)));
            let cheaper =
                |best: (f64, _), next: (f64, _)| if next.0 <= best.0 { next } else { best };
            let (fallback, fallback_site) = free.iter().filter_map(served).fold(unserved, cheaper);
            Target {
                at: metric.embed(places[client]),
                cost_per_distance: problem.cost_per_distance(client),
                demand: problem.demand(client),
                reach: problem.clients()[client].max_distance().unwrap_or(f64::INFINITY),
                fallback,
                fallback_site,
            }
        };
        let mut model = Self {
            problem,
            metric,
            places,
            clients: (0..places.len()).map(target).collect(),
            limited: limited
                .iter()
                .map(|&at| (geometry.sites()[required[at]], terms[at]))
                .collect(),
            required_cost: total(terms.iter().map(|terms| terms.fixed_cost)),
            apart: packing::apart(problem, geometry, &required, MOST_NEW_SITES),
            required,
            new_site,
            terms: Terms::of(&alone, 0),
            count: Count::exactly(0),
            supply,
        };
        model.count = model.possible_counts();
        if model.apart.len() <= model.count.most {
            model.count.least = model.count.least.max(model.apart.len());
        }
        let fewest = match model.terms.fixed_cost < 0.0 {
            true => model.count.most,
            false => model.count.least.min(model.count.most),
        };
        if fewest > MOST_NEW_SITES {
            return Err(unsupported(format!("more than {MOST_NEW_SITES} new sites")));
        }
        Ok(model)
    }

    /// The counts that the problem allows, less those that the loads or the budget rule out and
    /// those at which some site would be idle.
    fn possible_counts(&self) -> Count {
        let (problem, terms) = (self.problem, self.terms);
        let Count { mut least, mut most } =
            affordable_counts(problem, &self.required, self.new_site);

        let unplaced = self.clients.iter().filter(|client| client.fallback == f64::INFINITY);
        let room = total(self.limited.iter().map(|(_, terms)| widest_limit(terms.capacity)));
        let needed = widest_minimum(total(unplaced.map(|client| client.demand))) - room;
        if needed > 0.0 {
            least = least.max(((needed / widest_limit(terms.capacity)).ceil() as usize).max(1));
        }
        let demand = widest_limit(problem.total_demand());
        if terms.min_load > 0.0 {
            most = most.min((demand / widest_minimum(terms.min_load)) as usize);
        }
        if terms.fixed_cost >= 0.0 && terms.min_load == 0.0 {
            // In a basic solution, no two sites with room to spare share a client.
            let full = if terms.capacity > 0.0 { (demand / terms.capacity) as usize } else { 0 };
            most = most.min(self.clients.len().saturating_add(full).max(least));
        }
        Count { least, most }
    }

    /// A problem of the required sites, and then a candidate at each of `points`. Their unit costs
    /// include the supply's.
    pub(crate) fn with_candidates(&self, points: &[Point]) -> Result<ProblemBuilder, Error> {
        let all = self.points_with(points)?;
        let supplied = |at: usize, site: Site| {
            site.with_unit_cost(site.unit_cost() + self.supply_cost(all[at]))
        };
        Ok(draft(self.problem, &self.required, self.new_site, points)?.map_sites(supplied))
    }

    /// The places of the required sites, and then `points`.
    pub(crate) fn points_with(&self, points: &[Point]) -> Result<Vec<Point>, Error> {
        let sites = geometry(self.problem)?.sites();
        Ok(self.required.iter().map(|&site| sites[site]).chain(points.iter().copied()).collect())
    }

    /// What a unit costs to bring to a site at `point`.
    pub(crate) fn supply_cost(&self, point: Point) -> f64 {
        self.supply.cost(self.metric, self.metric.embed(point))
    }

    pub(crate) fn limits_loads(&self) -> bool {
        self.terms.limits_load() || !self.limited.is_empty()
    }

    /// A rectangle that holds the sites of some best plan. In the plane, moving a point into the
    /// clients' and suppliers' bounding box brings it no farther from any of them. The globe has no such box.
    pub(crate) fn region(&self) -> Rectangle {
        match self.metric {
            metric if metric.is_on_globe() => {
                Rectangle { low: Point::new(-180.0, -90.0), high: Point::new(180.0, 90.0) }
            }
            _ => Rectangle::around(
                self.places.iter().copied().chain(self.supply.sources.iter().map(|it| it.place)),
            ),
        }
    }

    /// `point` as [`region`](Self::region) names it: longitudes also come from 0 to 360.
    pub(crate) fn normalised(&self, point: Point) -> Point {
        if self.metric.is_on_globe() && point.x.abs() > 180.0 {
            return Point::new((point.x + 180.0).rem_euclid(360.0) - 180.0, point.y);
        }
        point
    }

    /// The least and the most that any plan costs, if its new sites are in the region.
    pub(crate) fn cost_range(&self) -> (f64, f64) {
        let (problem, diameter) = (self.problem, 2.0 * self.region().radius(self.metric));
        let [cheapest, dearest] =
            [0.0, diameter].map(|far| self.terms.with_supply_at(self.supply.cost_from(far)));
        let sites = self.points_with(&[]).unwrap_or_default();
        let inbound = Vec::from_iter(sites.into_iter().map(|point| self.supply_cost(point)));
        let options = |(index, client): (usize, &Target)| {
            let near = (self.count.most > 0).then(|| cheapest.cost(client, 0.0));
            let far = dearest.cost(client, diameter.min(client.reach.max(0.0)));
            let others = self.required.iter().zip(&inbound);
            let others = others.filter_map(|(&site, unit)| {
                Some(problem.cost(site, index)? + unit * client.demand)
            });
            let costs = others.chain(problem.penalty(index)).chain(near);
            costs.fold((f64::INFINITY, far), |(low, high), cost| (low.min(cost), high.max(cost)))
        };
        let (lows, highs): (Vec<f64>, Vec<f64>) =
            self.clients.iter().enumerate().map(options).unzip();
        let fixed = |sign: f64| sign * self.count.least_total(sign * self.terms.fixed_cost);
        (
            self.required_cost + fixed(1.0) + total(lows),
            self.required_cost + fixed(-1.0) + total(highs),
        )
    }

    /// Whether some best plan costs a whole number, so that a bound may be rounded up.
    pub(crate) fn has_whole_costs(&self) -> bool {
        let is_shared = self.limits_loads() && self.problem.sourcing() == Sourcing::Split;
        match self.problem.objective() {
            Objective::FewestSites => true,
            Objective::Coverage if !is_shared => {
                self.problem.clients().iter().all(|client| client.weight().fract() == 0.0)
            }
            _ => false,
        }
    }

    /// How hard a client draws its site toward it. Where the objective ignores distance, this
    /// picks the plan of least travel among those that tie.
    pub(crate) fn pull(&self, client: usize) -> f64 {
        match self.problem.objective() {
            Objective::Cost => self.clients[client].cost_per_distance,
            _ => self.problem.clients()[client].weight(),
        }
    }
}

/// The square of the straight line between two embedded points, which is quick to compare.
#[inline]
pub(crate) fn square_chord(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}
