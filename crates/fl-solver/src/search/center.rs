//! The least worst distance, by asking whether any plan keeps within a radius.

use std::sync::Arc;

use fl_core::Layer;
use fl_cover::{Kind, Radii};
use fl_model::Claim;
use fl_search::{Goal, Task};

use super::bisection::{self, Oracle};
use super::race::{Entrant, race};
use super::{parts, relaxation};
use crate::job::Job;
use crate::presolve::{Presolved, Watch};

const SOURCE: &str = "a search within a radius";

/// The most pairs among which the next distance is looked for.
const MOST_PAIRS: usize = 1 << 24;

pub(super) async fn solve(job: Job) {
    let is_covering = job.options.thresholds.may_cut && Kind::of(job.model()) == Kind::Center;
    if is_covering {
        return by_covering(job).await;
    }
    let relaxed = relaxation::of_use(&job).filter(|it| Kind::of(it) == Kind::Center);
    let relaxed = relaxed.filter(|_| job.options.thresholds.may_cut);
    let mut entrants = Vec::from_iter(relaxed.map(|it| relaxation::entrant(&job, it, by_covering)));
    let (name, task) = ("bisection on the radius", job.subtask(by_searching));
    entrants.push(Entrant { name, task, opening: Searches::FIRST_TURN, share: 1.0 });
    race(&job, entrants).await;
}

async fn by_covering(job: Job) {
    job.store.note("method: bisection on the radius, by covering");
    let radii = Radii::new(&job.store, job.clock.stop(), job.options.seed);
    if let Some(radii) = radii.filter(|_| bound_by_nearest(&job)) {
        bisection::search(&job, &Covers(&job, radii)).await;
    }
}

async fn by_searching(job: Job) {
    if bound_by_nearest(&job) {
        bisection::search(&job, &Searches(&job)).await;
    }
}

/// No plan does better than serving each client from its nearest site. Returns whether there was
/// time for that.
fn bound_by_nearest(job: &Job) -> bool {
    let (model, sites) = (job.model(), Vec::from_iter(job.model().usable_sites()));
    let Some(nearest) = model.choices(&sites, job.clock.stop()) else { return false };
    let distances = model.mandatory_clients().map(|client| nearest[client].distance);
    job.store.raise(Claim::OnAll(distances.fold(f64::NEG_INFINITY, f64::max)), "the nearest sites");
    true
}

/// Where only reach matters.
struct Covers<'a>(&'a Job, Radii<'a>);

impl Oracle for Covers<'_> {
    const FIRST_TURN: u64 = 60_000_000;

    fn search(&self, radius: f64) -> Task<'_> {
        Task::new(self.0.clock.part(u64::MAX), |clock| self.1.ask(radius, clock))
    }

    fn progress(&self) -> usize {
        self.1.few()
    }
}

/// Where loads matter too, each radius is a model for the whole engine.
struct Searches<'a>(&'a Job);

impl Oracle for Searches<'_> {
    const FIRST_TURN: u64 = 400_000_000;

    fn search(&self, radius: f64) -> Task<'_> {
        self.0.subtask(|job| search_within(job, radius))
    }
}

async fn search_within(job: Job, radius: f64) {
    let (store, model, stop) = (&job.store, job.model(), job.clock.stop());
    let watch = Watch { known: store.known().map(|known| Arc::clone(&known.plan)), sign: None };
    let within = Presolved::new(model.within(radius).without_costs(), Goal::ANY, watch, stop);
    // Any sites will do as a start.
    let start = store.best().map(|best| best.plan).or_else(|| store.hints(0).pop());
    within.start_from(&start.unwrap_or_default());
    job.clock.charge(100 * model.layer.client_count() as u64);
    let search = Job::new(Arc::clone(&within.store), job.clock.part(u64::MAX), &job.options);
    search.task(parts::solve).turn_within(&job.clock, u64::MAX).await;
    if let Some(plan) = within.plan() {
        model
            .serve_from_cheapest(plan.open(), stop)
            .and_then(|nearest| store.offer(nearest, SOURCE));
        store.offer(plan, SOURCE);
    } else if within.bound() == f64::INFINITY {
        store.raise(Claim::OnAll(next_distance_above(&model.layer, radius)), SOURCE);
    }
}

/// The optimum is some pair's distance, so a radius that fails rules out all up to the next one.
fn next_distance_above(layer: &Layer, radius: f64) -> f64 {
    if layer.distances().pair_count() > MOST_PAIRS {
        return radius.next_up();
    }
    let mut next = f64::INFINITY;
    for site in 0..layer.site_count() {
        layer.distances().for_each_client(site, |_, distance| {
            next = if distance > radius { next.min(distance) } else { next };
        });
    }
    next
}
