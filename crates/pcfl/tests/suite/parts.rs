//! Starts, observers and stops, and what is refused.

use std::sync::mpsc;
use std::time::Duration;

use fl_core::ndarray::array;
use fl_core::steps::Stage;
use fl_core::{Error, Objective, Sourcing, Status, Stop, StoppedBy};
use pcfl::{Assign, Class, Neighbourhood, Settings, evaluate, solve, solve_ilp};

use crate::support::{WAYS, prize_problem};

#[test]
fn what_cannot_be_taken_is_named() {
    let base = || prize_problem(&[(1.0, 2.0), (1.0, 2.0)], &[1.0], array![[3.0], [3.0]]);
    let refusals = [
        (base().objective(Objective::Cost), "clients that must be served"),
        (base().budget(9.0), "a budget"),
        (base().sites_in_reach(2), "more than one site in reach"),
        (base().open(1), "number of open sites"),
        (base().map_sites(|_, site| site.with_min_load(1.0)), "minimum loads"),
    ];
    for (builder, part) in refusals {
        let message = solve(&builder.build().unwrap(), &Settings::default()).unwrap_err();
        assert!(message.to_string().contains(part), "{message}");
    }
    let split = base().sourcing(Sourcing::Split).build().unwrap();
    assert!(matches!(solve_ilp(&split, &Settings::default()), Err(Error::Unsupported { .. })));
    let odd = Settings::default().with_assign(Assign::Mix).with_greedy_share(75.0);
    assert!(matches!(solve(&split, &odd), Err(Error::Invalid(_))));
}

#[test]
fn a_stopped_search_hands_back_a_plan() {
    let problem = Class::numbered(40).unwrap().with_size(200, 600).generate(0).unwrap();
    for (assign, limit) in WAYS.into_iter().flat_map(|way| [(way, 0), (way, 50)]) {
        let stop = Stop::after(Duration::from_millis(limit));
        let settings = Settings::default().with_assign(assign).with_max_changes(9).with_stop(stop);
        let outcome = solve(&problem, &settings).unwrap();
        assert_eq!((outcome.status(), outcome.stopped_by()), (Status::Feasible, StoppedBy::Time));
    }
}

#[test]
fn the_observer_sees_only_the_chosen_neighbourhood_at_true_profits() {
    let problem = Class::numbered(5).unwrap().generate(0).unwrap();
    for neighbourhood in [Neighbourhood::InsertRemove, Neighbourhood::Swap] {
        let (sender, steps) = mpsc::channel();
        let settings = Settings::default()
            .with_start_sites(0..8)
            .with_neighbourhoods([neighbourhood])
            .with_observer(move |step| sender.send(step.clone()).unwrap());
        let outcome = solve(&problem, &settings).unwrap();
        let steps: Vec<_> = steps.try_iter().collect();
        let [first, moves @ .., last] = &steps[..] else { panic!("{steps:?}") };
        assert_eq!((first.stage, first.open.len(), last.stage), (Stage::Start, 8, Stage::End));
        assert!(!moves.is_empty() && last.open == outcome.plan().unwrap().open());
        for step in moves {
            let profit = evaluate(&problem, &step.open, &Settings::default()).unwrap().objective();
            assert_eq!(step.stage, Stage::Move(neighbourhood));
            assert!((profit.unwrap() - step.objective).abs() < 1e-6);
        }
    }
}
