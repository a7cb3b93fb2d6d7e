//! Which methods enter the race for a connected model, and how long each has for its first turn.
//! These are only priors: the scheduler then goes by what pays.

use fl_core::{Demand, Layer};
use fl_cover::Kind;
use fl_model::Model;

use super::race::{Entrant, race};
use super::{decided, one_site, relaxation, steering, suppliers};
use crate::job::Job;

/// A covering problem with more pairs in reach than this is left to the methods that do not store
/// them. With more than a few, the simplex is slow to give any bound.
const MOST_COVERING_PAIRS: f64 = 3e7;
const FEW_COVERING_PAIRS: f64 = 1e5;

/// The most pairs of a model with a column for each: if reach is short, if prices do badly on its
/// rules, and otherwise.
const MOST_SHORT_PAIRS: f64 = 25_000.0;
const MOST_AWKWARD_PAIRS: f64 = 20_000.0;
const MOST_PLAIN_PAIRS: f64 = 1500.0;

/// Reach is short if a client has no more than this many sites, and no more than half of all.
const SHORT_REACH: f64 = 20.0;

/// The first turn of prices: for each pair where they are unlikely to end the search, and in all
/// where they are likely to.
const GLANCE_PER_PAIR: f64 = 2000.0;
const FAIR_TURN: u64 = 50_000_000;

/// The first turn of branch and cut, for each unit of its share. Where it is not the favourite, that
/// is at most this many times the first turn of prices.
const LONG_TURN: f64 = 1e9;
const TURN_PER_GLANCE: f64 = 10.0;

/// How branch and cut stands to the search by prices.
struct Odds {
    /// What prices get before it starts.
    glance: u64,
    share: f64,
}

pub(super) async fn solve(job: Job) {
    if job.model().is_nearest {
        return super::nearest::solve(job).await;
    }
    one_site::price_each(&job);
    decided::serve_from_cheapest(&job);
    if job.store.is_closed() {
        return;
    }
    let (model, may_cut) = (job.model(), job.options.thresholds.may_cut);
    let prices = |opening| Entrant {
        name: "the Lagrangean tree",
        task: job.subtask(steering::solve),
        opening,
        share: 1.0,
    };
    let cuts = |share: f64, turn: f64| Entrant {
        name: "branch and cut",
        task: job.subtask(branch_and_cut),
        opening: (share * turn.min(LONG_TURN)) as u64,
        share,
    };
    let relaxed = may_cut.then(|| relaxation::of_use(&job)).flatten();
    let relaxed = relaxed.filter(|relaxed| covering_odds(relaxed).is_some());
    let mut entrants =
        Vec::from_iter(relaxed.map(|it| relaxation::entrant(&job, it, branch_and_cut)));
    entrants.extend(match may_cut.then(|| odds(model)).flatten() {
        None if suppliers::are_decisive(model) => {
            vec![prices(job.options.thresholds.head_start), suppliers::entrant(&job)]
        }
        None => vec![prices(LONG_TURN as u64)],
        Some(Odds { glance: 0, share }) => vec![cuts(share, LONG_TURN), prices(0)],
        Some(Odds { glance, share: 1.0 }) => {
            vec![prices(glance), cuts(1.0, TURN_PER_GLANCE * glance as f64)]
        }
        Some(Odds { glance, share }) => vec![prices(glance), cuts(share, LONG_TURN)],
    });
    race(&job, entrants).await;
}

async fn branch_and_cut(job: Job) {
    fl_cover::solve(&job.store, job.clock.clone(), job.options.seed).await;
}

/// Whether branch and cut takes the model whole, and finds its parts by itself.
pub(super) fn is_covered_whole(job: &Job) -> bool {
    job.options.thresholds.may_cut && covering_odds(job.model()).is_some()
}

fn odds(model: &Model) -> Option<Odds> {
    if Kind::of(model) == Kind::Covering { covering_odds(model) } else { assignment_odds(model) }
}

fn covering_odds(model: &Model) -> Option<Odds> {
    (Kind::of(model) == Kind::Covering).then_some(())?;
    // A client that has every site shares its row, and so costs nothing.
    let near = model.flow_row.as_ref().map_or(f64::NEG_INFINITY, |row| row.radius);
    let is_shared = |reach: f64| reach == f64::INFINITY && model.layer.distances().is_complete();
    let radius = |reach| if is_shared(reach) { near } else { reach };
    let pairs = pairs(&model.layer, radius, MOST_COVERING_PAIRS);
    if pairs <= FEW_COVERING_PAIRS {
        return Some(Odds { glance: 0, share: 16.0 });
    }
    // Very many clients merge into few rows, long before prices would have read them.
    let will_shrink = model.layer.client_count() > 20 * model.site_count();
    let glance = if will_shrink { 0.0 } else { LONG_TURN.min(GLANCE_PER_PAIR * pairs / 10.0) };
    (pairs <= MOST_COVERING_PAIRS && model.max_open > 1)
        .then_some(Odds { glance: glance as u64, share: 2.0 })
}

fn assignment_odds(model: &Model) -> Option<Odds> {
    let pairs = pairs(&model.layer, |reach| reach, MOST_SHORT_PAIRS);
    let in_reach = pairs / model.layer.client_count() as f64;
    let is_short = in_reach <= SHORT_REACH.min(model.site_count() as f64 / 2.0);
    let is_awkward = model.is_serving_free() || (model.layer.has_min_loads() && model.is_single);
    // About the work of the simplex before it has any bound to show.
    let first_relaxation = (in_reach * pairs).powi(2) / 80.0;
    let glance = match pairs {
        ..=MOST_SHORT_PAIRS if is_short => (GLANCE_PER_PAIR * pairs + first_relaxation) as u64,
        ..=MOST_PLAIN_PAIRS if is_awkward => (GLANCE_PER_PAIR * pairs) as u64,
        ..=MOST_AWKWARD_PAIRS if is_awkward => FAIR_TURN,
        ..=MOST_PLAIN_PAIRS => FAIR_TURN,
        _ => return None,
    };
    // Where only sites cost anything the bound is soon right, and prices are better at plans.
    let is_packing =
        model.is_serving_free() && model.layer.demands().iter().all(Demand::is_mandatory);
    Some(Odds { glance: glance.max(1), share: if is_short && !is_packing { 3.0 } else { 1.0 } })
}

/// The pairs within the `radius` of their client's reach, from a sample. It stops beyond `most`.
fn pairs(layer: &Layer, radius: impl Fn(f64) -> f64, most: f64) -> f64 {
    const SAMPLE: usize = 200;
    let (step, mut pairs) = (layer.client_count().div_ceil(SAMPLE).max(1), 0.0);
    for client in (0..layer.client_count()).step_by(step) {
        let radius = if pairs <= most { radius(layer.reach(client)) } else { f64::NEG_INFINITY };
        if radius > f64::NEG_INFINITY {
            layer.distances().for_each_site_within(client, radius, |_, _| pairs += step as f64);
        }
    }
    pairs
}
