use std::collections::HashMap;

use fl_core::{
    Client, CostBasis, Measure, Metric, Objective, Problem, ProblemBuilder, Site, SiteStatus,
    Sourcing,
};

use crate::input::Draft;
use crate::unit::Dimension;
use crate::{Error, Note, Unit};

/// Changes to a problem as its files give it, alike for benchmark files and tables.
///
/// Each method takes a value, or `None` to leave the files' own figures and the defaults.
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Options {
    open: Option<usize>,
    min_open: Option<usize>,
    max_open: Option<usize>,
    sourcing: Option<Sourcing>,
    pub(crate) capacity: Option<f64>,
    min_load: Option<f64>,
    pub(crate) fixed_cost: Option<f64>,
    unit_demand: bool,
    pub(crate) rate: Option<f64>,
    cost_basis: Option<CostBasis>,
    pub(crate) max_distance: Option<f64>,
    penalty: Option<f64>,
    budget: Option<f64>,
    pub(crate) objective: Option<Objective>,
    pub(crate) metric: Option<Metric>,
    pub(crate) later: Later,
    max_openings: Option<usize>,
    max_closings: Option<usize>,
    min_charge: Option<f64>,
    pub(crate) limits: Vec<Limit>,
}

/// The most that a second measure comes to.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Limit {
    pub(crate) name: String,
    most: f64,
    pub(crate) unit: Option<Unit>,
}

/// What the caller will do to the problem once it is read, as far as the readers must know.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Later {
    /// The unit of the distances by road that will replace the straight lines.
    pub road_unit: Option<Unit>,
    /// Whether a speed will turn the straight lines into minutes.
    pub has_speed: bool,
    /// The unit, if it has one, of each limit that distances will be tested against.
    pub limits: Vec<Option<Unit>>,
    /// Whether inbound distances will have a rate of their own.
    pub has_inbound_rate: bool,
    /// The clients' columns that the problem is to carry, each after the flag that names it.
    pub client_columns: Vec<(&'static str, String)>,
    /// Whether there will be several periods, even if the tables have none.
    pub has_periods: bool,
    /// Whether the sites may stand in for clients that are not given.
    pub needs_no_clients: bool,
}

/// Which of a site's figures `--existing` gives. No flag replaces those.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct OwnFigures {
    pub(crate) capacity: bool,
    pub(crate) min_load: bool,
    pub(crate) fixed_cost: bool,
}

/// Those of each existing site, by its id, and its size if it has several.
pub(crate) type Filled = HashMap<(String, Option<String>), OwnFigures>;

impl Options {
    /// `--open`: exactly this many sites, required ones included.
    pub fn with_open(self, count: impl Into<Option<usize>>) -> Self {
        Self { open: count.into(), ..self }
    }

    /// `--min-open`: at least this many sites.
    pub fn with_min_open(self, count: impl Into<Option<usize>>) -> Self {
        Self { min_open: count.into(), ..self }
    }

    /// `--max-open`: at most this many sites.
    pub fn with_max_open(self, count: impl Into<Option<usize>>) -> Self {
        Self { max_open: count.into(), ..self }
    }

    /// `--single-source` or `--split`. The default is split, but for the `holmberg` format.
    pub fn with_sourcing(self, sourcing: impl Into<Option<Sourcing>>) -> Self {
        Self { sourcing: sourcing.into(), ..self }
    }

    /// `--capacity`: every site's capacity, but for an existing one's own. Infinity is `--uncapacitated`.
    pub fn with_capacity(self, capacity: impl Into<Option<f64>>) -> Self {
        Self { capacity: capacity.into(), ..self }
    }

    /// `--min-load`: every site's minimum load, but for an existing one's own.
    pub fn with_min_load(self, load: impl Into<Option<f64>>) -> Self {
        Self { min_load: load.into(), ..self }
    }

    /// `--fixed-cost`: every site's fixed cost, but for an existing one's own.
    pub fn with_fixed_cost(self, cost: impl Into<Option<f64>>) -> Self {
        Self { fixed_cost: cost.into(), ..self }
    }

    /// `--unit-demand`: every demand becomes 1 and every pair keeps its cost.
    pub fn with_unit_demand(self, unit_demand: bool) -> Self {
        Self { unit_demand, ..self }
    }

    /// `--rate`: the cost of one unit of distance. The default is 1.
    pub fn with_rate(self, rate: impl Into<Option<f64>>) -> Self {
        Self { rate: rate.into(), ..self }
    }

    /// `--cost-basis`. The default is per unit, but for formats of whole-client costs.
    pub fn with_cost_basis(self, basis: impl Into<Option<CostBasis>>) -> Self {
        Self { cost_basis: basis.into(), ..self }
    }

    /// `--max-distance`: a limit for every client. A client's own smaller limit stands.
    pub fn with_max_distance(self, limit: impl Into<Option<f64>>) -> Self {
        Self { max_distance: limit.into(), ..self }
    }

    /// `--penalty`: the penalty of each client that has none.
    pub fn with_penalty(self, penalty: impl Into<Option<f64>>) -> Self {
        Self { penalty: penalty.into(), ..self }
    }

    /// `--budget`: the most that the open sites' fixed costs come to.
    pub fn with_budget(self, budget: impl Into<Option<f64>>) -> Self {
        Self { budget: budget.into(), ..self }
    }

    /// `--objective`. The default is cost, or profit where prizes are given.
    pub fn with_objective(self, objective: impl Into<Option<Objective>>) -> Self {
        Self { objective: objective.into(), ..self }
    }

    /// `--metric`: how coordinates become distances.
    pub fn with_metric(self, metric: impl Into<Option<Metric>>) -> Self {
        Self { metric: metric.into(), ..self }
    }

    /// `--max-openings`: the most sites that open in any period.
    pub fn with_max_openings(self, count: impl Into<Option<usize>>) -> Self {
        Self { max_openings: count.into(), ..self }
    }

    /// `--max-closings`: the most sites that close in any period.
    pub fn with_max_closings(self, count: impl Into<Option<usize>>) -> Self {
        Self { max_closings: count.into(), ..self }
    }

    /// `--min-charge`: the least that a unit costs on a lane whose cost comes from a rate.
    pub fn with_min_charge(self, charge: impl Into<Option<f64>>) -> Self {
        Self { min_charge: charge.into(), ..self }
    }

    /// One more `--limit`: the `most` of the measure in the columns called `name`. It is in `unit`,
    /// or else in theirs.
    pub fn with_limit(mut self, name: impl Into<String>, most: f64, unit: Option<Unit>) -> Self {
        self.limits.push(Limit { name: name.into(), most, unit });
        self
    }

    #[doc(hidden)]
    pub fn with_later(self, later: Later) -> Self {
        Self { later, ..self }
    }

    /// Refuses here what the model would blame on the first site or client.
    pub(crate) fn validate(&self, has_prizes: bool) -> Result<(), Error> {
        if has_prizes && !self.is_about_money() {
            return Err(Error::Usage("--prizes go with no other --objective".into()));
        }
        if has_prizes && self.max_distance.is_some() {
            return Err(Error::Usage("--max-distance cannot apply to --prizes".into()));
        }
        if self.open.is_some() && self.min_open.or(self.max_open).is_some() {
            return Err(Error::Usage("give --open, or --min-open and --max-open, not both".into()));
        }
        for (at, Limit { name, .. }) in self.limits.iter().enumerate() {
            if self.limits[..at].iter().any(|other| other.name.eq_ignore_ascii_case(name)) {
                return Err(Error::Usage(format!("--limit names {name} twice")));
            }
        }
        let (lowest, highest) = (f64::MIN, f64::MAX);
        let figures = [
            ("--capacity", self.capacity, 0.0..=f64::INFINITY),
            ("--min-load", self.min_load, 0.0..=highest),
            ("--fixed-cost", self.fixed_cost, lowest..=highest),
            ("--rate", self.rate, 0.0..=highest),
            ("--max-distance", self.max_distance, lowest..=f64::INFINITY),
            ("--penalty", self.penalty, lowest..=highest),
        ];
        for (flag, value, range) in figures {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let fault = if value.is_finite() { "negative" } else { "not a finite number" };
                return Err(Error::Usage(format!("{flag} {value} is {fault}")));
            }
        }
        Ok(())
    }

    /// Whether what was read under these options can serve `other`, by [`Input::with_options`].
    /// It cannot if they spared the reader a complaint about a figure that `other` needs.
    ///
    /// [`Input::with_options`]: crate::Input::with_options
    #[doc(hidden)]
    pub fn reading_serves(&self, other: &Self) -> bool {
        let needs = |of: &Self| {
            [
                of.capacity.is_none(),
                of.needs_fixed_costs(),
                of.is_about_money(),
                of.has_limit(),
                of.counts_costs(),
            ]
        };
        let mut both = needs(self).into_iter().zip(needs(other));
        // The tables' rates, measures and costs of opening are read by these.
        let terms = |of: &Self| {
            let limits = Vec::from_iter(of.limits.iter().map(|it| (it.name.clone(), it.unit)));
            (
                limits,
                of.is_market_share(),
                of.later.road_unit,
                of.later.has_speed,
                of.later.has_periods,
            )
        };
        self.metric == other.metric
            && self.later.client_columns == other.later.client_columns
            && terms(self) == terms(other)
            && self.limited() == other.limited()
            && both.all(|(was_read, is_needed)| was_read || !is_needed)
    }

    /// Whether the tables' fixed costs bear on the plan.
    pub(crate) fn needs_fixed_costs(&self) -> bool {
        self.fixed_cost.is_none() && self.counts_costs()
    }

    /// Whether what sites cost bears on the plan.
    pub(crate) fn counts_costs(&self) -> bool {
        self.is_about_money() || self.budget.is_some()
    }

    pub(crate) fn has_limit(&self) -> bool {
        self.max_distance.is_some() || !self.later.limits.is_empty()
    }

    /// What the limits on distances measure, if their units say.
    pub(crate) fn limited(&self) -> Option<Dimension> {
        self.later.limits.iter().flatten().map(|unit| unit.dimension).next()
    }

    pub(crate) fn is_market_share(&self) -> bool {
        self.objective == Some(Objective::MarketShare)
    }

    pub(crate) fn is_about_money(&self) -> bool {
        matches!(self.objective, None | Some(Objective::Cost | Objective::Profit))
    }

    pub(crate) fn apply(
        &self,
        mut draft: ProblemBuilder,
        has_prizes: bool,
        own: &[OwnFigures],
    ) -> ProblemBuilder {
        let (least, most) = (self.open.or(self.min_open), self.open.or(self.max_open));
        // Any count replaces a file's own, and so does asking for the fewest.
        if least.or(most).is_some() || self.objective == Some(Objective::FewestSites) {
            draft = draft.min_open(least.unwrap_or(0)).max_open(most);
        }
        draft = set(draft, self.sourcing, ProblemBuilder::sourcing);
        draft = set(draft, self.budget, ProblemBuilder::budget);
        draft = set(draft, self.rate, ProblemBuilder::rate);
        draft = set(draft, self.cost_basis, ProblemBuilder::cost_basis);
        let objective = has_prizes.then_some(Objective::Profit).or(self.objective);
        draft = set(draft, objective, ProblemBuilder::objective);
        draft
            .map_sites(|at, site| self.site(site, own.get(at).copied().unwrap_or_default()))
            .map_clients(|_, client| self.client(client))
    }

    /// Sets the limits on change and on the second measures, and the minimum charge.
    pub(crate) fn apply_to_network(
        &self,
        problem: ProblemBuilder,
        read: &Draft,
    ) -> Result<ProblemBuilder, Error> {
        if self.unit_demand && read.is_sliced {
            let cause = "--unit-demand does not go with a demand by period, future or product";
            return Err(Error::Usage(cause.into()));
        }
        let measure = |Limit { name, most, .. }: &Limit| {
            let read = read.measures.iter().find(|measure| measure.name == *name);
            read.map(|read| Measure { limit: *most, ..read.clone() }).ok_or_else(|| {
                Error::Usage(format!("--limit {name}: no table was read for such a column"))
            })
        };
        let mut measures: Vec<Measure> =
            self.limits.iter().map(measure).collect::<Result<_, _>>()?;
        // The lanes know the measures by their positions.
        let lifted =
            read.measures.iter().filter(|it| self.limits.iter().all(|own| own.name != it.name));
        measures.extend(lifted.cloned());
        measures.sort_by_key(|own| read.measures.iter().position(|it| it.name == own.name));
        let problem = problem.max_openings(self.max_openings).max_closings(self.max_closings);
        Ok(problem.min_charge(self.min_charge).measures(measures))
    }

    fn site(&self, mut site: Site, own: OwnFigures) -> Site {
        // `--uncapacitated` lifts every limit.
        let capacity = self.capacity.filter(|most| !own.capacity || most.is_infinite());
        site = set(site, capacity, Site::with_capacity);
        site = set(site, self.min_load.filter(|_| !own.min_load), Site::with_min_load);
        set(site, self.fixed_cost.filter(|_| !own.fixed_cost), Site::with_fixed_cost)
    }

    fn client(&self, client: Client) -> Client {
        let limit = client.max_distance().into_iter().chain(self.max_distance).reduce(f64::min);
        // A demand that the model will refuse is kept, so that the message names it.
        let is_replaced = self.unit_demand && client.demand() >= 0.0;
        client
            .with_demand(if is_replaced { 1.0 } else { client.demand() })
            .with_penalty(client.penalty().or(self.penalty))
            .with_max_distance(limit)
    }
}

fn set<T, V>(target: T, value: Option<V>, setter: impl Fn(T, V) -> T) -> T {
    match value {
        Some(value) => setter(target, value),
        None => target,
    }
}

/// A warning for a valid problem whose answer will be trivial.
pub(crate) fn unlimited_opening(problem: &Problem) -> Option<Note> {
    let candidates = || problem.sites().iter().filter(|s| s.status() == SiteStatus::Candidate);
    let counts_costs = matches!(problem.objective(), Objective::Cost | Objective::Profit);
    let is_free = |site: &Site| {
        site.min_load() == 0.0
            && (site.fixed_cost().max(site.opening_cost()) <= 0.0 || !counts_costs)
    };
    let is_unlimited = problem.max_open().is_none()
        && problem.budget().is_none()
        && problem.max_openings().is_none()
        && problem.groups().iter().all(|group| group.max_open().is_none())
        && problem.objective() != Objective::FewestSites
        && candidates().count() > 1
        && candidates().all(is_free);
    let remedy =
        if counts_costs { "--open, --max-open or fixed costs" } else { "--open or --max-open" };
    is_unlimited.then(|| {
        Note::warning(format!(
            "nothing limits the number of sites, so all that are of any use will open; \
             give {remedy}"
        ))
    })
}
