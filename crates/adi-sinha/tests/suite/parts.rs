//! Starts, observers and stops, and what is refused.

use std::sync::mpsc;
use std::time::Duration;

use adi_sinha::{FixedCosts, Operation, Settings, evaluate, generate, solve};
use fl_core::steps::Stage;
use fl_core::{Objective, Sourcing};
use fl_core::{Stop, StoppedBy};

#[test]
fn a_stop_is_reported() {
    let problem = generate(FixedCosts::Constant, 100, 250, 2.0, 0).unwrap();
    let outcome = solve(&problem, &Settings::default().with_stop(Stop::after(Duration::ZERO)));
    assert_eq!(outcome.unwrap().stopped_by(), StoppedBy::Time);
}

#[test]
fn other_problems_are_refused_by_name() {
    let base = generate(FixedCosts::Constant, 3, 4, 2.0, 0).unwrap().to_builder();
    for (variant, part) in [
        (base.clone().sourcing(Sourcing::Single), "single sourcing"),
        (base.clone().budget(99.0), "a budget"),
        (base.clone().map_sites(|_, site| site.with_unit_cost(1.0)), "unit costs at sites"),
        (base.clone().objective(Objective::Center), "the center objective"),
        (base.map_sites(|_, site| site.with_fixed_cost(-1.0)), "the negative fixed cost of site 1"),
    ] {
        let error = solve(&variant.build().unwrap(), &Settings::default()).unwrap_err();
        assert_eq!(error.to_string(), format!("adi-sinha cannot take {part}"));
    }
}

#[test]
fn the_observer_sees_only_the_chosen_moves_at_their_true_costs() {
    let problem = generate(FixedCosts::SquareRoot, 12, 60, 6.0, 3).unwrap();
    let (all, few) = (0..12, 0..3);
    for (operation, start) in
        [(Operation::Drop, all), (Operation::Add, few.clone()), (Operation::Interchange, few)]
    {
        let (sender, steps) = mpsc::channel();
        let settings = Settings::default()
            .with_start_sites(start.clone())
            .with_operations([operation])
            .with_observer(move |step| sender.send(step.clone()).unwrap());
        let outcome = solve(&problem, &settings).unwrap();
        let steps: Vec<_> = steps.try_iter().collect();
        let [first, moves @ .., last] = &steps[..] else { panic!("{steps:?}") };
        assert_eq!((first.stage, &first.open), (Stage::Start, &start.collect()));
        assert_eq!((last.stage, &last.open[..]), (Stage::End, outcome.plan().unwrap().open()));
        assert!(!moves.is_empty(), "{operation:?} never gains");
        for step in moves {
            assert_eq!(step.stage, Stage::Move(operation));
            assert_eq!(step.opened.len(), usize::from(operation != Operation::Drop));
            let cost = evaluate(&problem, &step.open).unwrap().objective().unwrap();
            assert!((cost - step.objective).abs() < 1e-7 && step.work < last.work);
        }
    }
}

#[test]
fn a_start_that_cannot_be_used_is_an_error() {
    let problem = generate(FixedCosts::Constant, 8, 30, 2.0, 0).unwrap();
    let error = |sites| evaluate(&problem, sites).unwrap_err().to_string();
    assert!(error(&[0]).contains("cannot serve everyone") && error(&[8]).contains("position 8"));
}
