//! The best floor that every district can have, and the districts that keep it from being higher.

use fl_core::quantity::tidied;
use fl_core::{Floor, Infeasibility, Leg, Problem, ServiceLevel, SiteStatus, check};
use fl_model::{Network, Store};
use fl_search::{Clock, Goal};

use crate::network;

/// What one trial gets, and all of them together.
const TRIAL_WORK: u64 = 500_000_000;
const ALL_WORK: u64 = 4_000_000_000;

/// Floors are tried in steps of one part in this many.
const STEPS: f64 = 10_000.0;

const MOST_NAMED: usize = 8;

/// Adds what each service level could be, with every other rule as it is.
pub(crate) fn with_best_floors(
    problem: &Problem,
    reason: Infeasibility,
    clock: &Clock,
    seed: u64,
) -> Infeasibility {
    let clock = clock.part(ALL_WORK);
    let levels = (0..problem.service_levels().len()).filter(|_| problem.service_level().is_none());
    let mut clauses = levels.filter_map(|level| best_floor(problem, level, &clock, seed));
    match reason == Infeasibility::exhausted_search() {
        true => clauses
            .next()
            .map_or(reason, |first| clauses.fold(Infeasibility::new(first), Infeasibility::and)),
        false => clauses.fold(reason, Infeasibility::and),
    }
}

/// A bisection, in which each plan lifts the lower end to the share of its worst district.
fn best_floor(problem: &Problem, at: usize, clock: &Clock, seed: u64) -> Option<String> {
    let (given, floors) = (problem.service_levels()[at], problem.floors());
    let count = floors.len() / problem.service_levels().len();
    // Each district's share in some plan that keeps `steps`, or else whether there is proved to be none.
    let trial = |steps: f64| -> Result<Vec<f64>, bool> {
        let mut levels = problem.service_levels().to_vec();
        levels[at] = ServiceLevel::new(steps / STEPS, given.distance());
        let eased = problem.to_builder().service_levels(levels).build().or(Err(false))?;
        let network = Network::compile_within(&eased, clock.stop()).ok_or(false)?;
        let store = Store::new(network.counting_sites(), Goal::ANY);
        network::run(&store, &clock.part(TRIAL_WORK), seed).or(Err(false))?;
        let best = store.best().ok_or(store.bound() == f64::INFINITY)?;
        Ok(check(&eased, &best.plan).floor_shares()[at * count..][..count].to_vec())
    };
    let lowest =
        |shares: &[f64]| (STEPS * shares.iter().copied().fold(1.0, f64::min) + 1e-6).floor();
    let (mut shares, mut high, mut is_proved) =
        (trial(0.0).ok()?, (STEPS * given.share()).ceil(), true);
    let mut low = lowest(&shares);
    let reachable = reachable_shares(problem, &floors[at * count..][..count]);
    high = high.min(lowest(&reachable) + 1.0);
    while low + 1.0 < high && !clock.is_over() {
        let middle = low.midpoint(high).floor();
        match trial(middle) {
            Ok(found) => (low, shares) = (lowest(&found).max(middle), found),
            Err(is_impossible) => (high, is_proved) = (middle, is_impossible),
        }
    }
    let (best, asked) = (tidied(100.0 * low / STEPS), tidied(100.0 * given.share()));
    let (distance, is_best) =
        (problem.distance_in_words(given.distance()), is_proved && low + 1.0 >= high);
    let Some(column) = problem.district_column() else {
        let most = if is_best { "at most " } else { "" };
        return Some(format!(
            "{most}{best}% can be served within {distance} beside the other service levels, not {asked}%"
        ));
    };
    let is_out_of_reach = reachable.iter().any(|&share| share < given.share());
    let (shares, cause) = match is_out_of_reach {
        true => (reachable, "and even with every site open the share is too low in"),
        false => (shares, "by a plan that falls short in"),
    };
    let mut short = Vec::from_iter((0..count).filter(|&it| shares[it] < given.share()));
    short.sort_by(|&a, &b| shares[a].total_cmp(&shares[b]));
    let mut names = Vec::from_iter(
        short.iter().take(MOST_NAMED).filter_map(|&it| floors[it].district).map(String::from),
    );
    names.extend((short.len() > MOST_NAMED).then(|| format!("{} more", short.len() - MOST_NAMED)));
    let floor = if is_best {
        format!("the best floor is {best}%")
    } else {
        format!("a floor of {best}% can be kept")
    };
    Some(format!(
        "no plan serves {asked}% of every {column} within {distance}: {floor}, {cause} {}",
        names.join(", ")
    ))
}

/// For each of `floors`, the share that has any site or supplier near enough. It is 1 over several
/// slices, which each have weights of their own.
fn reachable_shares(problem: &Problem, floors: &[Floor]) -> Vec<f64> {
    let is_near = |client: usize, radius: f64| {
        let radius = radius.min(problem.clients()[client].max_distance().unwrap_or(f64::INFINITY));
        let mut is_near = problem.is_sliced();
        let may_open = |site: usize| problem.sites()[site].status() != SiteStatus::Forbidden;
        problem
            .routes(Leg::Outbound, 0)
            .for_each_start(client, radius, |site, _| is_near |= may_open(site));
        problem.routes(Leg::Direct, 0).for_each_start(client, radius, |_, _| is_near = true);
        is_near
    };
    let share = |floor: &Floor| {
        let weight = |&client: &usize| problem.clients()[client].weight();
        let near = floor.clients.iter().filter(|&&client| is_near(client, floor.level.distance()));
        let all: f64 = floor.clients.iter().map(weight).sum();
        if all > 0.0 { near.map(weight).sum::<f64>() / all } else { 1.0 }
    };
    floors.iter().map(share).collect()
}
