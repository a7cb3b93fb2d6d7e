//! The rules that a planner could drop, one by one.

use fl_core::{Feature, Group, Handling, Measure, Problem, ProblemBuilder, SiteStatus, Sourcing};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    Capacities,
    MinimumLoads,
    DistanceLimits,
    SingleSourcing,
    RequiredSites,
    Sizes,
    SupplierCapacities,
    MinOpen,
    MaxOpen,
    Group(usize),
    SitesInReach,
    NearestOnly,
    Spacing,
    ServiceLevel,
    Budget,
    FixedSites,
    ProductCapacities,
    MaxOpenings,
    MaxClosings,
    Limit(usize),
}

impl Rule {
    /// The rules that are hardest to change come first.
    pub(super) fn all_of(problem: &Problem) -> Vec<Self> {
        let groups = problem.groups().iter().enumerate().map(|(position, group)| {
            (Self::Group(position), group.min_open() > 0 || group.max_open().is_some())
        });
        let mut handling = problem.site_products().iter().chain(problem.supplier_products());
        let limits = problem
            .measures()
            .iter()
            .enumerate()
            .map(|(at, it)| (Self::Limit(at), it.limit.is_finite()));
        let periods = || 0..problem.period_count();
        let first = [
            (
                Self::Capacities,
                problem.has(Feature::Capacities)
                    || problem.is_network()
                        && problem.sites().iter().any(|it| it.capacity().is_some()),
            ),
            (Self::ProductCapacities, handling.any(|it| it.capacity.is_some())),
            (Self::FixedSites, problem.fixed_sites(0).or(problem.fixed_suppliers(0)).is_some()),
            (Self::MinimumLoads, problem.has(Feature::MinimumLoads)),
            (
                Self::DistanceLimits,
                problem.clients().iter().any(|client| client.max_distance().is_some())
                    || problem.has(Feature::SiteReach),
            ),
            (Self::SingleSourcing, problem.has(Feature::SingleSourcing)),
            (
                Self::RequiredSites,
                problem.sites().iter().any(|site| site.status() == SiteStatus::Required),
            ),
            // A change of size is no change of site, so the sizes cannot then be parted.
            (
                Self::Sizes,
                problem.has(Feature::Sizes)
                    && !problem.has(Feature::Changes)
                    && !problem.is_network(),
            ),
            (
                Self::SupplierCapacities,
                problem.suppliers().iter().any(|it| it.capacity().is_some()),
            ),
            (Self::MinOpen, periods().any(|it| problem.min_open_in(it) > 0)),
            (Self::MaxOpen, periods().any(|it| problem.max_open_in(it).is_some())),
        ];
        let last = [
            (Self::SitesInReach, problem.has(Feature::SitesInReach)),
            (Self::NearestOnly, problem.has(Feature::NearestOnly)),
            (Self::Spacing, problem.has(Feature::Spacing)),
            (
                Self::ServiceLevel,
                problem.has(Feature::ServiceLevel) || problem.has(Feature::Floors),
            ),
            (Self::MaxClosings, problem.max_closings().is_some()),
            (Self::MaxOpenings, problem.max_openings().is_some()),
            (Self::Budget, problem.has(Feature::Budget)),
        ];
        first
            .into_iter()
            .chain(groups)
            .chain(last)
            .chain(limits)
            .filter_map(|(rule, is_there)| is_there.then_some(rule))
            .collect()
    }

    pub(super) fn describe(self, problem: &Problem) -> String {
        let sites = |count: usize| format!("{count} site{}", if count == 1 { "" } else { "s" });
        let by_period = |count: &dyn Fn(usize) -> Option<usize>| {
            let counts = Vec::from_iter((0..problem.period_count()).map(count));
            let each = counts.iter().map(|it| it.map_or("any".into(), |it| it.to_string()));
            match counts[0].filter(|_| counts.iter().all(|&it| it == counts[0])) {
                Some(count) => sites(count),
                None => format!("{} sites in turn", Vec::from_iter(each).join(", then ")),
            }
        };
        let changes = |noun: &str, most: Option<usize>| match most.unwrap_or(0) {
            0 => format!("the ban on any {noun}"),
            most => {
                format!("at most {most} {noun}{} in a period", if most == 1 { "" } else { "s" })
            }
        };
        match self {
            Self::Capacities => "the capacities".into(),
            Self::MinimumLoads => "the minimum loads".into(),
            Self::DistanceLimits => "the distance limit".into(),
            Self::SingleSourcing => "single sourcing".into(),
            Self::RequiredSites => "the required sites".into(),
            Self::Sizes => "one size for each site".into(),
            Self::SupplierCapacities => "the suppliers' capacities".into(),
            Self::MinOpen => format!("at least {}", by_period(&|it| Some(problem.min_open_in(it)))),
            Self::MaxOpen => format!("at most {}", by_period(&|it| problem.max_open_in(it))),
            Self::FixedSites => "the sites that are given".into(),
            Self::ProductCapacities => "the capacities for each product".into(),
            Self::MaxOpenings => changes("opening", problem.max_openings()),
            Self::MaxClosings => changes("closing", problem.max_closings()),
            Self::Limit(at) => format!("the limit on {}", problem.measures()[at].name),
            Self::Group(group) => {
                format!("the limits on the group {}", problem.groups()[group].name())
            }
            Self::SitesInReach => format!("{} in reach", sites(problem.sites_in_reach())),
            Self::NearestOnly => "each client at its nearest site".into(),
            Self::Spacing => "the least spacing".into(),
            Self::ServiceLevel => "the service level".into(),
            Self::Budget => "the budget".into(),
        }
    }
}

/// `problem` without the rules for which `is_dropped` holds.
pub(super) fn without(problem: &Problem, is_dropped: impl Fn(Rule) -> bool) -> ProblemBuilder {
    let groups =
        problem.groups().iter().enumerate().filter(|&(group, _)| !is_dropped(Rule::Group(group)));
    let kept: Vec<Group> = groups.map(|(_, group)| group.clone()).collect();
    let unlimited =
        |all: &[Handling]| Vec::from_iter(all.iter().map(|&it| Handling { capacity: None, ..it }));
    let measures = problem.measures().iter().enumerate().map(|(at, it)| Measure {
        limit: if is_dropped(Rule::Limit(at)) { f64::INFINITY } else { it.limit },
        ..it.clone()
    });
    let periods = problem.periods().iter().cloned().map(|period| {
        let period = if is_dropped(Rule::MinOpen) { period.with_min_open(None) } else { period };
        if is_dropped(Rule::MaxOpen) { period.with_max_open(None) } else { period }
    });
    let drop_one = |builder: ProblemBuilder, rule: Rule| match rule {
        Rule::Capacities => builder.map_sites(|_, site| site.with_capacity(None)),
        Rule::MinimumLoads => builder.map_sites(|_, site| site.with_min_load(0.0)),
        Rule::DistanceLimits => builder
            .map_clients(|_, client| client.with_max_distance(None))
            .map_sites(|_, site| site.with_max_distance(None)),
        Rule::SingleSourcing => builder.sourcing(Sourcing::Split),
        Rule::RequiredSites => builder.map_sites(|_, site| match site.status() {
            SiteStatus::Required => site.with_status(SiteStatus::Candidate),
            _ => site,
        }),
        // A required site would then have to open in every size.
        Rule::Sizes => builder.clear_sizes().map_sites(|position, site| match site.status() {
            SiteStatus::Required if !problem.must_open(position) => {
                site.with_status(SiteStatus::Candidate)
            }
            _ => site,
        }),
        Rule::SupplierCapacities => {
            builder.map_suppliers(|_, supplier| supplier.with_capacity(None))
        }
        Rule::MinOpen => builder.min_open(0),
        Rule::MaxOpen => builder.max_open(None),
        Rule::FixedSites => builder.clear_fixed(),
        Rule::ProductCapacities => builder
            .site_products(unlimited(problem.site_products()))
            .supplier_products(unlimited(problem.supplier_products())),
        Rule::MaxOpenings => builder.max_openings(None),
        Rule::MaxClosings => builder.max_closings(None),
        Rule::Group(_) | Rule::Limit(_) => builder,
        Rule::SitesInReach => builder.sites_in_reach(1),
        Rule::NearestOnly => builder.nearest_only(false),
        Rule::Spacing => builder.min_spacing(None),
        Rule::ServiceLevel => builder.service_level(None),
        Rule::Budget => builder.budget(None),
    };
    let dropped = Rule::all_of(problem).into_iter().filter(|&rule| is_dropped(rule));
    dropped.fold(problem.to_builder().groups(kept).measures(measures).periods(periods), drop_one)
}
