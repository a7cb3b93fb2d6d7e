//! The problem that is left once the suppliers' limits and the service level have prices.
//!
//! ```text
//! shipped[k] ≤ capacity[k]·open[k]       μ[k] is added to supplier k's unit cost
//! Σ_j weight[j]·near[j] ≥ share·weight   each client gains a twin, which has no demand, and pays
//!                                        ν·weight[j] unless some site is within the distance
//! bound = relaxed bound − ν·(1 − share)·weight + Σ_k least of (fixed_cost[k] − μ[k]·capacity[k])·open[k]
//! ```

use fl_core::quantity::total;
use fl_core::{
    Client, CostBasis, Distances, Error, Objective, Problem, ServiceLevel, Site, SiteStatus,
};

use crate::model::{Model, affordable_counts};
use crate::plans::Layout;
use crate::supply::{Source, Supply};

/// A penalty is for a unit of weight, so a twin needs some. It has this share of its client's, and
/// the bound gives up what so much can pay for haulage.
const TWIN: f64 = 1e-9;

/// A supplier that may open.
struct Offer {
    source: Source,
    /// No more than all the demand.
    capacity: f64,
    fixed_cost: f64,
    is_required: bool,
    /// `μ`.
    price: f64,
}

impl Offer {
    /// What being open adds to the bound.
    fn gain(&self) -> f64 {
        let open = self.fixed_cost - self.price * self.capacity;
        if self.is_required { open } else { open.min(0.0) }
    }
}

pub(super) struct Multipliers<'a> {
    given: &'a Problem,
    /// Of the given problem without those rules.
    model: &'a Model<'a>,
    offers: Vec<Offer>,
    level: Option<ServiceLevel>,
    /// `ν`.
    reward: f64,
}

impl<'a> Multipliers<'a> {
    /// An optional supplier's fixed cost starts spread over its capacity.
    pub(super) fn new(given: &'a Problem, model: &'a Model) -> Self {
        let places = given.inbound().and_then(Distances::geometry).map_or(&[][..], |it| it.sites());
        let offer = |(supplier, &place): (usize, &_)| {
            let terms = given.suppliers()[supplier];
            let capacity = terms.capacity().unwrap_or(f64::INFINITY).min(given.total_demand());
            let (fixed_cost, is_required) =
                (given.supplier_fixed_cost(supplier), terms.status() == SiteStatus::Required);
            let price =
                if is_required || capacity == 0.0 { 0.0 } else { fixed_cost.max(0.0) / capacity };
            let unit_cost = given.if_costs_count(terms.unit_cost());
            let source = Source { supplier, place, at: model.metric.embed(place), unit_cost };
            (terms.status() != SiteStatus::Forbidden).then_some(Offer {
                source,
                capacity,
                fixed_cost,
                is_required,
                price,
            })
        };
        let level =
            given.service_level().filter(|level| level.share() > 0.0 && given.total_weight() > 0.0);
        Self {
            given,
            model,
            offers: places.iter().enumerate().filter_map(offer).collect(),
            level,
            reward: 0.0,
        }
    }

    pub(super) fn are_needed(&self) -> bool {
        let binds = |offer: &Offer| offer.price > 0.0 || offer.capacity < self.given.total_demand();
        self.level.is_some() || self.offers.iter().any(binds)
    }

    /// The optional supplier with the greatest fixed cost.
    pub(super) fn undecided(&self) -> Option<usize> {
        let optional = self.offers.iter().filter(|it| !it.is_required && it.fixed_cost > 0.0);
        optional.max_by(|a, b| a.fixed_cost.total_cmp(&b.fixed_cost)).map(|it| it.source.supplier)
    }

    /// The problem of least cost at these prices, its new site, and its suppliers.
    pub(super) fn relaxed(&self) -> Result<(Problem, Site, Supply), Error> {
        let (given, model) = (self.given, self.model);
        let is_cost = given.objective() == Objective::Cost;
        let client = |&client: &Client| match given.objective() {
            Objective::Cost if given.cost_basis() == CostBasis::Total => client.with_weight(1.0),
            Objective::Cost => client,
            Objective::Coverage => client.with_penalty(1.0),
            _ => client.with_penalty(None),
        };
        let (mut clients, mut places) =
            (Vec::from_iter(given.clients().iter().map(client)), model.places.to_vec());
        if let Some(level) = self.level.filter(|_| self.reward > 0.0) {
            clients.extend(given.clients().iter().zip(&model.clients).map(|(client, target)| {
                let twin = Client::new(0.0).with_weight(self.twin() * client.weight());
                twin.with_penalty(self.reward / self.twin())
                    .with_max_distance(target.reach.min(level.distance()))
            }));
            places.extend_from_slice(model.places);
        }
        let priced = |site: Site| match given.objective() {
            Objective::Cost => site,
            objective => site
                .with_unit_cost(0.0)
                .with_fixed_cost(f64::from(u8::from(objective == Objective::FewestSites))),
        };
        let sites = model.with_candidates(&model.places[..1])?.build()?;
        let points = sites.locations().map_or(Vec::new(), |drawn| drawn.sites.to_vec());
        // The budget is on the sites' own costs, so it is restated as a count.
        let (counts, required) = (
            affordable_counts(model.problem, &model.required, model.new_site),
            model.required.len(),
        );
        let problem = sites
            .to_builder()
            .replace_clients(clients, Distances::from_points(points, places, model.metric))
            .map_sites(|_, site| priced(site))
            .objective(Objective::Cost)
            .cost_basis(CostBasis::Unit)
            .rate(if is_cost { given.rate() } else { 0.0 })
            .min_open(required.saturating_add(counts.least))
            .max_open(required.checked_add(counts.most).filter(|&most| most < usize::MAX));
        let source = |it: &Offer| Source { unit_cost: it.source.unit_cost + it.price, ..it.source };
        let supply = Supply {
            sources: self.offers.iter().map(source).collect(),
            rate: given.if_costs_count(given.inbound_rate()),
        };
        Ok((problem.build()?, priced(model.new_site), supply))
    }

    fn twin(&self) -> f64 {
        if self.given.if_costs_count(self.given.rate()) > 0.0 { TWIN } else { 1.0 }
    }

    /// What is added to a bound on the relaxed problem.
    pub(super) fn constant(&self) -> f64 {
        let of_level = self.level.filter(|_| self.reward > 0.0).map_or(0.0, |level| {
            let haulage = self.twin()
                * self.given.if_costs_count(self.given.rate())
                * level.distance().max(0.0);
            self.given.total_weight() * (self.reward * (1.0 - level.share()) + haulage)
        });
        total(self.offers.iter().map(Offer::gain)) - of_level
    }

    /// Moves along the subgradient at `layout`, as far as would raise a linear bound by `rise`.
    /// Says whether any price has reason to move.
    pub(super) fn step(
        &mut self,
        layout: &Layout,
        relaxed: &Model,
        rise: f64,
    ) -> Result<bool, Error> {
        let (given, metric) = (self.given, self.model.metric);
        let sites =
            Vec::from_iter(relaxed.points_with(&layout.points)?.iter().map(|&it| metric.embed(it)));
        let mut shipped = vec![0.0; given.suppliers().len()];
        let sources = Vec::from_iter(sites.iter().map(|&at| relaxed.supply.best(metric, at)));
        for served in layout.plan.assignments() {
            if let Some((source, _)) = sources[served.site] {
                shipped[source.supplier] += served.share * relaxed.clients[served.client].demand;
            }
        }
        // Each rule's excess is a share of all the demand or all the weight, so that they compare.
        let (demand, weight) = (given.total_demand().max(f64::MIN_POSITIVE), given.total_weight());
        let excess = |offer: &Offer| {
            let shipped = shipped[offer.source.supplier];
            let is_open = offer.is_required
                || offer.gain() < 0.0
                || (offer.price * offer.capacity >= offer.fixed_cost * (1.0 - 1e-9)
                    && shipped > 0.0);
            (shipped - if is_open { offer.capacity } else { 0.0 }) / demand
        };
        let shortfall = self.level.map_or(0.0, |level| {
            let is_near = |&client: &usize| {
                let target = &self.model.clients[client];
                sites
                    .iter()
                    .any(|&at| metric.between(at, target.at) <= target.reach.min(level.distance()))
            };
            level.share()
                - total(
                    (0..given.client_count())
                        .filter(is_near)
                        .map(|at| given.clients()[at].weight()),
                ) / weight
        });
        let free = |price: f64, slope: f64| if price > 0.0 { slope } else { slope.max(0.0) };
        let slopes =
            Vec::from_iter(self.offers.iter().map(|offer| free(offer.price, excess(offer))));
        let shortfall = free(self.reward, shortfall);
        let square = shortfall * shortfall + total(slopes.iter().map(|slope| slope * slope));
        if square < 1e-18 {
            return Ok(false);
        }
        for (offer, slope) in self.offers.iter_mut().zip(slopes) {
            offer.price = (offer.price + rise * slope / square / demand).max(0.0);
        }
        if self.level.is_some() {
            self.reward = (self.reward + rise * shortfall / square / weight).max(0.0);
        }
        Ok(true)
    }
}
