//! The rules that a planner could drop, one by one.

use fl_core::{Feature, Group, Problem, ProblemBuilder, SiteStatus, Sourcing};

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
}

impl Rule {
    /// The rules that are hardest to change come first.
    pub(super) fn all_of(problem: &Problem) -> Vec<Self> {
        let groups = problem.groups().iter().enumerate().map(|(position, group)| {
            (Self::Group(position), group.min_open() > 0 || group.max_open().is_some())
        });
        let first = [
            (Self::Capacities, problem.has(Feature::Capacities)),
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
            (Self::Sizes, problem.has(Feature::Sizes)),
            (
                Self::SupplierCapacities,
                problem.suppliers().iter().any(|it| it.capacity().is_some()),
            ),
            (Self::MinOpen, problem.min_open() > 0),
            (Self::MaxOpen, problem.max_open().is_some()),
        ];
        let last = [
            (Self::SitesInReach, problem.has(Feature::SitesInReach)),
            (Self::NearestOnly, problem.has(Feature::NearestOnly)),
            (Self::Spacing, problem.has(Feature::Spacing)),
            (
                Self::ServiceLevel,
                problem.has(Feature::ServiceLevel) || problem.has(Feature::Floors),
            ),
            (Self::Budget, problem.has(Feature::Budget)),
        ];
        first
            .into_iter()
            .chain(groups)
            .chain(last)
            .filter_map(|(rule, is_there)| is_there.then_some(rule))
            .collect()
    }

    pub(super) fn describe(self, problem: &Problem) -> String {
        let sites = |count: usize| format!("{count} site{}", if count == 1 { "" } else { "s" });
        match self {
            Self::Capacities => "the capacities".into(),
            Self::MinimumLoads => "the minimum loads".into(),
            Self::DistanceLimits => "the distance limit".into(),
            Self::SingleSourcing => "single sourcing".into(),
            Self::RequiredSites => "the required sites".into(),
            Self::Sizes => "one size for each site".into(),
            Self::SupplierCapacities => "the suppliers' capacities".into(),
            Self::MinOpen => format!("at least {}", sites(problem.min_open())),
            Self::MaxOpen => format!("at most {}", sites(problem.max_open().unwrap_or(0))),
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
        Rule::Group(_) => builder,
        Rule::SitesInReach => builder.sites_in_reach(1),
        Rule::NearestOnly => builder.nearest_only(false),
        Rule::Spacing => builder.min_spacing(None),
        Rule::ServiceLevel => builder.service_level(None),
        Rule::Budget => builder.budget(None),
    };
    let dropped = Rule::all_of(problem).into_iter().filter(|&rule| is_dropped(rule));
    dropped.fold(problem.to_builder().groups(kept), drop_one)
}
