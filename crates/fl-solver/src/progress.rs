//! Telling the caller where a solve stands.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use fl_core::Plan;
use fl_model::{Searched, Store};
use fl_search::lock;

use crate::settings::{Progress, Settings};

const BETWEEN_PLANS: Duration = Duration::from_millis(200);

/// Tells the observers of `settings` of what `store` finds from now on, and of its plan so far.
/// `sign` turns its costs into the objective, and `finish` its plans into the problem's.
pub(crate) fn report<M: Searched>(
    store: &Store<M>,
    settings: &Settings,
    sign: f64,
    finish: impl Fn(&Plan) -> Option<Plan> + Send + Sync + 'static,
) {
    let (of_figures, of_plans) = (settings.observer.clone(), settings.plan_observer.clone());
    // The cost of the last plan that the caller was given, and when.
    let last: Mutex<Option<(f64, Instant)>> = Mutex::default();
    let tell_plan = move |store: &Store<M>| {
        let (observer, best, mut last) = (of_plans.as_ref()?, store.best()?, lock(&last));
        last.is_none_or(|(cost, when)| best.cost < cost && when.elapsed() >= BETWEEN_PLANS)
            .then_some(())?;
        *last = Some((best.cost, Instant::now()));
        drop(last);
        finish(&best.plan).map(|plan| observer(&plan))
    };
    tell_plan(store);
    store.listen(move |store| {
        tell_plan(store);
        let objective =
            |cost: f64| cost.is_finite().then_some(sign * (cost + store.model.offset()) + 0.0);
        // The bound is read first, as it may rest on a plan that has only just been found.
        let (bound, cost) = (objective(store.bound()), objective(store.cost()));
        of_figures.iter().for_each(|it| it(&Progress::new(cost, bound, store.count_nodes(0))));
    });
}
