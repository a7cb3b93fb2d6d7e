//! A [`Problem`] as the paper sees it: pairs with prizes, in the order of the greedy pass.

use std::cmp::Ordering;

use fl_core::{Error, Feature, Problem, Stop, StoppedBy};

/// Every pair is held and sorted, and CBC takes no more than this either.
const MOST_PAIRS: usize = 5_000_000;
/// A problem this small gets its greedy start however short the limit.
const FEW_PAIRS: usize = 1 << 18;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pair {
    pub(crate) site: usize,
    pub(crate) client: usize,
    pub(crate) prize: f64,
    pub(crate) demand: f64,
}

impl Pair {
    fn prize_per_unit(&self) -> f64 {
        if self.prize == 0.0 { 0.0 } else { self.prize / self.demand }
    }
}

pub(crate) fn unsupported(part: impl Into<String>) -> Error {
    Error::Unsupported { method: "pcfl", part: part.into() }
}

/// Refuses what the paper's model lacks.
pub(crate) fn admit(problem: &Problem) -> Result<(), Error> {
    problem.refuse("pcfl", &[Feature::MinimumLoads, Feature::SiteCounts, Feature::SiteStatuses])?;
    if let Some(client) = (0..problem.client_count()).find(|&j| problem.penalty(j).is_none()) {
        let id = problem.client_id(client);
        let part =
            format!("clients that must be served, such as {id}: it needs prizes or penalties");
        return Err(unsupported(part));
    }
    Ok(())
}

/// The pairs worth using, by falling `p/d`; or why there was no time to list them.
pub(crate) fn ranked_pairs(
    problem: &Problem,
    stop: &Stop,
) -> Result<Result<Vec<Pair>, StoppedBy>, Error> {
    let mut pairs = Vec::new();
    for client in 0..problem.client_count() {
        let (penalty, demand) = (problem.penalty(client).unwrap_or(0.0), problem.demand(client));
        problem.for_each_site_below(client, penalty.next_up(), |site, cost| {
            pairs.push(Pair { site, client, prize: penalty - cost, demand });
        });
        if pairs.len() > MOST_PAIRS {
            return Err(unsupported("more than five million pairs with a prize"));
        }
        if let Some(reason) = stop.reason().filter(|_| client * problem.site_count() > FEW_PAIRS) {
            return Ok(Err(reason));
        }
    }
    Ok(sort(&mut pairs, stop).map(|()| pairs))
}

fn greedy_order(a: &Pair, b: &Pair) -> Ordering {
    // Clients of no demand tie at an infinite ratio, and should get their best prize.
    let by_rest = || b.prize.total_cmp(&a.prize).then((a.client, a.site).cmp(&(b.client, b.site)));
    b.prize_per_unit().total_cmp(&a.prize_per_unit()).then_with(by_rest)
}

/// Sorts by halves, to look at the clock in between.
fn sort(pairs: &mut [Pair], stop: &Stop) -> Result<(), StoppedBy> {
    if pairs.len() <= FEW_PAIRS {
        pairs.sort_unstable_by(greedy_order);
        return Ok(());
    }
    stop.reason().map_or(Ok(()), Err)?;
    let (before, _, after) = pairs.select_nth_unstable_by(pairs.len() / 2, greedy_order);
    sort(before, stop).and_then(|()| sort(after, stop))
}
