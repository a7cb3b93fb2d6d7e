//! Which methods search a presolved model. Each stage hands the model, or substitutes for it, to
//! the next:
//!
//! ```text
//! center → parts → race ┬ relaxation
//!                       ├ branch and cut
//!                       ├ suppliers, each choice of which starts again from the parts
//!                       └ steering → sampling → merging → splitting → the Lagrangean tree
//! ```
//!
//! A cost of the whole set, and clients that must go to their nearest site, have searches of their own.

mod bisection;
mod center;
mod decided;
mod entrants;
mod merging;
mod nearest;
mod one_site;
mod parts;
mod race;
mod relaxation;
mod sampling;
mod set_cost;
mod splitting;
mod steering;
mod suppliers;

use fl_model::{Model, SetCost};
use fl_search::Clock;
pub(crate) use merging::will_merge;

use crate::job::{Job, Options};
use crate::presolve::Presolved;

/// Searches until the store's goal is met, or `clock` is over.
pub(crate) fn run(presolved: &Presolved, clock: &Clock, options: &Options) {
    let job = Job::new(presolved.store.clone(), clock.clone(), options);
    match job.model().is_minimax {
        _ if job.store.is_closed() => {}
        _ if job.model().set_cost.is_some() => job.task(set_cost::solve).finish(),
        true => job.task(center::solve).finish(),
        false => job.task(parts::solve).finish(),
    }
}

/// The whole search of a model that is not minimax, for a method that is a part of it.
fn search(job: Job) -> std::pin::Pin<Box<dyn Future<Output = ()> + Send>> {
    Box::pin(parts::solve(job))
}

/// Whether a tree that drops sets of sites only for their bounds is a good way to search `model`.
pub(crate) fn can_list(model: &Model) -> bool {
    match model.set_cost {
        Some(SetCost::Capture(_)) => true,
        Some(SetCost::Dispersion(_)) => false,
        None => {
            !(model.is_minimax || model.is_nearest || model.is_single || model.is_serving_free())
        }
    }
}

/// As [`run`], by that tree alone, for a store that [lists](fl_model::Store::listing) several sets.
pub(crate) fn run_listing(presolved: &Presolved, clock: &Clock, options: &Options) {
    let job = Job::new(presolved.store.clone(), clock.clone(), options);
    match job.model().set_cost {
        _ if job.store.is_closed() => {}
        Some(_) => job.task(set_cost::solve).finish(),
        None => job.task(crate::tree::minimise).finish(),
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use fl_core::transport::Transport;
    use fl_core::{OPTIMAL_GAP, Stop};
    use fl_model::{Name, Row, Solution};
    use fl_search::Goal;
    use fl_testkit::Family;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::presolve::Watch;
    use crate::thresholds::Thresholds;

    fn best_of_every_set(model: &Model) -> Option<Solution> {
        let mut transport = Transport::on(&model.layer).unwrap();
        let solutions = (0..1 << model.site_count()).filter_map(|set| {
            (0..model.site_count()).for_each(|site| transport.set_open(site, set >> site & 1 == 1));
            model.evaluate(transport.solve(&Stop::never()).flows()?.plan())
        });
        solutions.min_by(|a, b| a.cost.total_cmp(&b.cost))
    }

    /// Such as that two sites keep apart, or that one needs another.
    #[test]
    fn rows_that_no_rule_compiles_to_need_no_change_to_any_search() {
        let (family, mut feasible) = (Family::new(2..=7, 2..=12).split_only(), 0);
        for seed in 0..1500 {
            let mut model = Model::compile(&family.draw(seed).problem);
            if model.is_minimax {
                continue;
            }
            let random = &mut ChaCha8Rng::seed_from_u64(seed);
            for _ in 0..=seed % 3 {
                let values = [0.0, 0.0, 0.0, 1.0, -1.0, -1.0, 2.5, -1.5];
                let terms = (0..model.site_count()).map(|i| (i, values[random.random_range(0..8)]));
                let (terms, side) = (Vec::from_iter(terms), random.random_range(-2..=1).into());
                model.rows.push(Arc::new(Row::at_least(Name::new("any", &[]), terms, side)));
            }
            let best = best_of_every_set(&model);
            feasible += u32::from(best.is_some());
            for thresholds in [Thresholds::TUNED, Thresholds::LOWEST] {
                let watch = Watch { known: best.clone().map(|best| best.plan), sign: None };
                let (goal, clock) = (Goal::within(OPTIMAL_GAP), Clock::new(Stop::never()));
                let found = Presolved::new(model.clone(), goal, watch, clock.stop());
                run(&found, &clock, &Options { seed, thresholds, error: Arc::default() });
                let (cost, least) =
                    (found.cost(), best.as_ref().map_or(f64::INFINITY, |it| it.cost));
                let gap = OPTIMAL_GAP * (1.0 + (least + model.offset).abs());
                let is_best = cost == least || (cost - least).abs() <= gap.min(f64::MAX);
                assert!(found.store.is_closed() && is_best, "seed {seed}: {cost}, not {least}");
            }
        }
        assert!(feasible > 500, "{feasible} had a plan");
    }
}
