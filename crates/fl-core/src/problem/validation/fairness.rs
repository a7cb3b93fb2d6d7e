//! The rules of access and fairness, and what their objectives do not combine with.

use super::faults::{LARGEST, fault, pair_error, site_error};
use crate::distances::{Decay, Distances};
use crate::error::Error;
use crate::problem::definition::Problem;
use crate::problem::features::Feature;
use crate::problem::parts::{Objective, SiteStatus};
use crate::text::number;

/// No planner needs more, and it keeps a power of any usual distance in range.
const MOST_POWER: f64 = 20.0;

/// The rows of a least spacing are made from a list of the pairs that are too near.
const MOST_CLOSE_PAIRS: usize = 20_000_000;

pub(super) fn validate(problem: &Problem) -> Result<(), Error> {
    sites(problem)?;
    let cause = (decay(problem).or_else(|| distance_power(problem)))
        .or_else(|| districts(problem))
        .or_else(|| fault("the least spacing", problem.min_spacing()?, false));
    cause.map_or(Ok(()), |cause| Err(Error::Invalid(cause)))?;
    combinations(problem)?;
    site_distances(problem)?;
    close_pairs(problem)?;
    curved_distances(problem)
}

fn sites(problem: &Problem) -> Result<(), Error> {
    for (position, site) in problem.sites.iter().enumerate() {
        let has_prizes = problem.objective == Objective::Profit;
        let cause = fault("attraction", site.attraction(), false)
            .or_else(|| fault("distance limit", site.max_distance()?, true))
            .or_else(|| {
                (has_prizes && site.max_distance().is_some())
                    .then(|| "a distance limit cannot apply to prizes".into())
            })
            .or_else(|| {
                (site.is_competitor() && problem.size_set_of(position).is_some())
                    .then(|| "a competitor has one size, and so one row".into())
            });
        cause.map_or(Ok(()), |cause| Err(site_error(problem, position, cause)))?;
    }
    Ok(())
}

fn power_fault(name: &str, power: f64) -> Option<String> {
    (!(power > 0.0 && power <= MOST_POWER))
        .then(|| format!("{name} must be above 0 and at most {MOST_POWER}, not {power}"))
}

fn decay(problem: &Problem) -> Option<String> {
    let (decay, objective) = (problem.decay()?, problem.objective);
    match decay {
        _ if !matches!(objective, Objective::Coverage | Objective::MarketShare) => Some(format!(
            "a decay applies to coverage and market-share, not to the {} objective",
            objective.name()
        )),
        Decay::Power(_) if objective == Objective::Coverage => Some(
            "a power decay has no limit at a distance of 0, so it is for market-share only".into(),
        ),
        Decay::Power(power) => power_fault("a decay's power", power),
        Decay::Linear(full, none) => (fault("a decay's distance", full, false))
            .or_else(|| fault("a decay's distance", none, false))
            .or_else(|| {
                (full >= none).then(|| {
                    format!("in the decay {decay} the first distance must be below the second")
                })
            }),
        Decay::Exponential(half) => fault("a decay's distance", half, false).or_else(|| {
            (half < LARGEST.recip())
                .then(|| "an exponential decay's distance must be above 0".into())
        }),
    }
}

fn distance_power(problem: &Problem) -> Option<String> {
    let power = problem.fairness.distance_power?;
    match problem.objective {
        Objective::Cost => power_fault("the power of distance", power),
        other => Some(format!(
            "a power of distance applies to cost, not to the {} objective",
            other.name()
        )),
    }
}

fn districts(problem: &Problem) -> Option<String> {
    let name = problem.district_column().filter(|_| !problem.service_levels().is_empty())?;
    match problem.client_column(name) {
        None => {
            Some(format!("the service level is by {name}, but the clients have no such column"))
        }
        Some(column) => column
            .values()
            .all(str::is_empty)
            .then(|| format!("the service level is by {name}, but no client has a value there")),
    }
}

fn combinations(problem: &Problem) -> Result<(), Error> {
    use Feature::*;
    const NETWORK: [Feature; 5] = [Periods, Futures, Products, Lanes, Limits];
    const FLOWS: [Feature; 6] =
        [Capacities, MinimumLoads, Suppliers, ServiceLevel, Floors, SitesInReach];
    let refuse = |subject: &str, lists: &[&[Feature]]| match lists
        .iter()
        .copied()
        .flatten()
        .find(|&&feature| problem.has(feature))
    {
        Some(feature) => {
            Err(Error::Invalid(format!("{subject} does not combine with {}", feature.described())))
        }
        None => Ok(()),
    };
    let subject = format!("the {} objective", problem.objective.name());
    match problem.objective {
        crate::Objective::Backup => refuse(&subject, &[&NETWORK, &[Floors, SitesInReach]])?,
        crate::Objective::MarketShare => {
            refuse(&subject, &[&NETWORK, &FLOWS, &[SingleSourcing, NearestOnly]])?
        }
        crate::Objective::Dispersion if problem.min_open < 2 => {
            return Err(Error::Invalid(format!(
                "{subject} needs a count of at least 2 open sites"
            )));
        }
        crate::Objective::Dispersion => refuse(&subject, &[&NETWORK, &FLOWS])?,
        _ => {}
    }
    if problem.is_nearest_only() {
        refuse(
            "serving from the nearest site",
            &[&NETWORK, &[Objective(crate::Objective::Profit)]],
        )?;
    }
    if problem.is_nearest_only() && problem.has(Floors) {
        let subject =
            "serving from the nearest site, under several service levels or one for each district,";
        refuse(subject, &[&[Capacities, MinimumLoads, UnitCosts, Suppliers]])?;
    }
    Ok(())
}

fn site_distances(problem: &Problem) -> Result<(), Error> {
    let (count, is_dispersion) = (problem.site_count(), problem.objective == Objective::Dispersion);
    let Some(given) = &problem.fairness.site_distances else {
        let subject = if is_dispersion { "the dispersion objective" } else { "a least spacing" };
        return match (is_dispersion || problem.has(Feature::Spacing))
            && problem.distances.geometry().is_none()
        {
            true => Err(Error::Invalid(format!("{subject} needs the distances between the sites"))),
            false => Ok(()),
        };
    };
    if (given.site_count(), given.client_count()) != (count, count) {
        return Err(Error::Invalid(format!(
            "the distances between the sites are not {count} by {count}"
        )));
    }
    let is_usable = |site: &usize| problem.sites[*site].status() != SiteStatus::Forbidden;
    let absent = || {
        let usable = || (0..count).filter(is_usable);
        let mut pairs = usable().flat_map(|from| usable().map(move |to| (from, to)));
        (is_dispersion && !given.is_complete())
            .then(|| pairs.find(|&(from, to)| given.get(from, to).is_none()))?
    };
    let fault = (given.flaw().or_else(|| Some((negative_pair(given)?, "it is negative"))))
        .or_else(|| Some((absent()?, "there is none, and dispersion needs them all")));
    fault.map_or(Ok(()), |((from, to), cause)| {
        Err(site_error(
            problem,
            from,
            format!("its distance to site {}: {cause}", problem.site_id(to)),
        ))
    })
}

/// The pairs are counted from a sample of the sites, so that the refusal is quick.
fn close_pairs(problem: &Problem) -> Result<(), Error> {
    let count = problem.site_count();
    let spacing =
        problem.min_spacing().filter(|_| count.saturating_mul(count) / 2 > MOST_CLOSE_PAIRS);
    let Some((spacing, distances)) = spacing.and_then(|it| Some((it, problem.site_distances()?)))
    else {
        return Ok(());
    };
    let (step, mut ends) = (count / 100, 0);
    (0..count)
        .step_by(step)
        .for_each(|site| distances.for_each_site_within(site, spacing, |_, _| ends += step));
    match ends / 2 > MOST_CLOSE_PAIRS {
        true => Err(Error::Range(format!(
            "over {MOST_CLOSE_PAIRS} pairs of sites are within the least spacing of each other; give fewer sites"
        ))),
        false => Ok(()),
    }
}

fn curved_distances(problem: &Problem) -> Result<(), Error> {
    if problem.decay().is_none() && problem.fairness.distance_power.is_none() {
        return Ok(());
    }
    let cause = "a decay or a power cannot apply to a negative distance";
    if let Some(pair) = negative_pair(&problem.distances) {
        return Err(pair_error(problem, pair, cause.into()));
    }
    let mut tables = problem.lanes().filter(|it| it.0.is_to_client());
    if tables.any(|(_, _, lanes)| negative_pair(&lanes.distances).is_some()) {
        return Err(Error::Invalid(cause.into()));
    }
    let (longest, power) = (problem.distances.longest(), problem.distance_power());
    match longest.powf(power) > LARGEST {
        true => Err(Error::Range(format!(
            "a distance of {} to the power {power} is out of range",
            number(longest)
        ))),
        false => Ok(()),
    }
}

fn negative_pair(distances: &Distances) -> Option<(usize, usize)> {
    let sites = if distances.geometry().is_some() { 0 } else { distances.site_count() };
    (0..sites).find_map(|site| {
        let mut found = None;
        distances.for_each_client(site, |client, distance| {
            found = found.or((distance < 0.0).then_some(client))
        });
        Some((site, found?))
    })
}
