//! What a soak's problems had in them.

use std::collections::BTreeMap;
use std::fmt;

use fl_core::{Feature, Status};

use super::trial::Trial;

const FEATURES: [(Feature, &str); 26] = [
    (Feature::Capacities, "capacities"),
    (Feature::MinimumLoads, "minimum loads"),
    (Feature::SiteCounts, "counts"),
    (Feature::SiteStatuses, "statuses"),
    (Feature::Penalties, "penalties"),
    (Feature::AbsentPairs, "absent pairs"),
    (Feature::SingleSourcing, "single sourcing"),
    (Feature::UnitCosts, "unit costs"),
    (Feature::Sizes, "sizes"),
    (Feature::Groups, "groups"),
    (Feature::Budget, "a budget"),
    (Feature::ServiceLevel, "a service level"),
    (Feature::SitesInReach, "sites in reach"),
    (Feature::Suppliers, "suppliers"),
    (Feature::Floors, "floors"),
    (Feature::Decay, "a decay"),
    (Feature::DistancePower, "a power of distance"),
    (Feature::SiteReach, "a site's own reach"),
    (Feature::NearestOnly, "the nearest site"),
    (Feature::Spacing, "spacing"),
    (Feature::Periods, "periods"),
    (Feature::Changes, "changes"),
    (Feature::Futures, "futures"),
    (Feature::Products, "products"),
    (Feature::Lanes, "lanes"),
    (Feature::Limits, "limits on measures"),
];

/// How many problems were tried, how many failed, and how many had each trait.
#[derive(Debug, Clone, Default)]
pub struct Coverage {
    problems: u64,
    failures: u64,
    /// By topic and then by trait.
    counts: BTreeMap<&'static str, BTreeMap<&'static str, u64>>,
}

impl Coverage {
    /// The number of problems.
    pub fn problems(&self) -> u64 {
        self.problems
    }

    /// The number that failed.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// `proved` is `None` for a failure.
    pub(super) fn add(&mut self, trial: &Trial, proved: Option<Status>) {
        self.problems += 1;
        self.failures += u64::from(proved.is_none());
        let problem = &trial.drawn.problem;
        let mut count = |topic, name| {
            *self.counts.entry(topic).or_default().entry(name).or_default() += 1;
        };
        count("Answers", proved.map_or("failed", Status::name));
        count("Against", if trial.needs_peer { "the peer" } else { "enumeration" });
        count("Objectives", problem.objective().name());
        FEATURES.iter().filter(|it| problem.has(it.0)).for_each(|it| count("Rules", it.1));
        trial.drawn.traits.iter().for_each(|name| count("Figures and places", name));
        let settings = [
            (trial.has_low_thresholds, "low thresholds"),
            (trial.has_two_threads, "two threads"),
            (trial.start.is_some(), "a start"),
        ];
        settings.iter().filter(|it| it.0).for_each(|it| count("Settings", it.1));
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.counts.iter().try_for_each(|(topic, counts)| {
            let counts: Vec<_> = counts.iter().map(|(name, n)| format!("{name} {n}")).collect();
            writeln!(formatter, "{topic}: {}", counts.join(", "))
        })
    }
}
