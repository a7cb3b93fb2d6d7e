//! Starts, observers and stops, and what is refused.

use std::sync::mpsc;
use std::time::Duration;

use cflp_5approx::{Kind, Operation, Settings, evaluate, generate, solve};
use fl_core::ndarray::array;
use fl_core::steps::Stage;
use fl_core::{Client, Problem, Site, Status, Stop, StoppedBy};

use crate::support::{cost_of, open_sites, problem};

#[test]
fn a_stopped_search_says_so() {
    let settings = Settings::default().with_stop(Stop::after(Duration::from_millis(5)));
    let outcome = solve(&generate(Kind::C, 500, 500, 0).unwrap(), &settings).unwrap();
    assert_eq!(outcome.stopped_by(), StoppedBy::Time);
    assert_ne!(outcome.status(), Status::Optimal);
}

#[test]
fn what_it_cannot_take_is_named() {
    let refusal = |problem: &Problem, settings| solve(problem, &settings).unwrap_err().to_string();
    let gapped = problem(&[(1.0, 9.0); 2], &[1.0], array![[1.0], [f64::INFINITY]]);
    assert!(refusal(&gapped, Settings::default()).contains("absent pairs"));
    let plain = generate(Kind::A, 3, 3, 0).unwrap().to_builder();
    assert!(refusal(&plain.budget(9.0).build().unwrap(), Settings::default()).contains("a budget"));
    let weightless =
        Problem::from_costs(vec![Site::new(1.0)], vec![Client::new(0.0)], array![[2.0]]);
    assert!(refusal(&weightless.unwrap(), Settings::default()).contains("costs but no demand"));
    assert!(refusal(&gapped, Settings::default().with_epsilon(f64::NAN)).contains("epsilon"));
    assert!(refusal(&gapped, Settings::default().with_resolution(0)).contains("resolution"));
    assert!(generate(Kind::A, 3, 0, 0).is_err());
}

#[test]
fn the_observer_sees_only_the_chosen_moves_at_their_true_costs() {
    let problem = generate(Kind::C, 30, 30, 1).unwrap();
    for operation in Operation::NAMED.into_iter().chain([Operation::Drop, Operation::Swap]) {
        let (sender, steps) = mpsc::channel();
        let settings = Settings::default()
            .with_operations([operation])
            .with_observer(move |step| sender.send(step.clone()).unwrap());
        let count = if operation == Operation::Drop { 30 } else { 12 };
        let end = open_sites(&problem, &settings.with_start_sites(0..count));
        let steps: Vec<_> = steps.try_iter().collect();
        let [first, moves @ .., last] = &steps[..] else { panic!("{steps:?}") };
        assert_eq!((first.stage, first.open.len()), (Stage::Start, count));
        assert_eq!((last.stage, &last.open), (Stage::End, &end));
        assert!(!moves.is_empty(), "{operation:?} never gains");
        for step in moves {
            assert_eq!(step.stage, Stage::Move(operation));
            assert!((step.objective - cost_of(&problem, &step.open)).abs() < 1e-6);
        }
    }
}

#[test]
fn a_given_set_is_valued_as_it_is() {
    let problem = problem(&[(10.0, 4.0), (7.0, 4.0), (1.0, 9.0)], &[6.0], array![[1.], [2.], [3.]]);
    assert_eq!(evaluate(&problem, &[0, 1]).unwrap().objective(), Some(17.0 + 4.0 + 2.0 * 2.0));
    assert!(evaluate(&problem, &[0]).unwrap_err().to_string().contains("cannot serve everyone"));
}
