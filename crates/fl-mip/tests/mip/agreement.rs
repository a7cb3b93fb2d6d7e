//! CBC as the second oracle: on problems too large to enumerate it must agree with the default
//! engine, and with itself on the model that `fl-io` exports.

use std::ops::Range;
use std::time::Duration;

use fl_core::{Outcome, Problem, Status, Stop};
use fl_io::{ModelFormat, write_model};

use crate::files::solve_text;
use crate::problems::mixed_problem;
use crate::{is_near, solve, solve_within};

/// Each is within 1e-6 of the optimum, on the same side.
fn same_optimum(first: Option<f64>, second: Option<f64>) -> bool {
    first.zip(second).map_or(first == second, |(a, b)| is_near(a, b) || (a - b).abs() < 1e-9)
}

fn summary(outcome: &Outcome) -> String {
    format!("{:?} {:?}, bound {:?}", outcome.status(), outcome.objective(), outcome.bound())
}

/// Whether the checked plan of `witness` disproves what `claim` says.
fn refutes(problem: &Problem, witness: &Outcome, claim: &Outcome) -> bool {
    let Some(objective) = witness.objective() else { return false };
    let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
    let is_passed = |bound: f64| sign * (bound - objective) > 1e-9 * (1.0 + objective.abs());
    claim.status() == Status::Infeasible || claim.bound().is_some_and(is_passed)
}

/// What the two solvers made of a range of seeds.
#[derive(Default)]
struct Comparison {
    contradictions: Vec<String>,
    unproved: Vec<String>,
    optima: usize,
}

fn compare(seeds: Range<u64>, milliseconds: u64) -> Comparison {
    let mut comparison = Comparison::default();
    for seed in seeds {
        let problem = mixed_problem(seed, 8..=20, 16..=40);
        let stop = Stop::after(Duration::from_millis(milliseconds));
        let settings = fl_solver::Settings::default().with_seed(seed).with_stop(stop);
        let engine = fl_solver::solve(&problem, &settings)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        let cbc = solve_within(&problem, milliseconds);
        let line = format!(
            "seed {seed} ({:?}, {:?}): engine {}; CBC {}",
            problem.objective(),
            problem.sourcing(),
            summary(&engine),
            summary(&cbc)
        );
        let is_proved = |it: &Outcome| matches!(it.status(), Status::Optimal | Status::Infeasible);
        if refutes(&problem, &cbc, &engine) || refutes(&problem, &engine, &cbc) {
            comparison.contradictions.push(line);
        } else if !is_proved(&engine) || !is_proved(&cbc) {
            comparison.unproved.push(line);
        } else if !same_optimum(engine.objective(), cbc.objective()) {
            comparison.contradictions.push(line);
        } else {
            comparison.optima += usize::from(cbc.status() == Status::Optimal);
        }
    }
    comparison
}

#[test]
fn the_engine_and_cbc_prove_the_same_optima() {
    // The limit only turns a hang into a failure.
    let Comparison { contradictions, unproved, optima } = compare(0..100, 60_000);
    assert!(contradictions.is_empty(), "{}", contradictions.join("\n"));
    assert!(unproved.is_empty(), "{}", unproved.join("\n"));
    assert!(optima >= 60, "only {optima} problems are feasible");
}

/// A second each is too little for some problems, and then plans and bounds must still agree.
#[test]
#[ignore = "takes minutes; FL_MIP_SEEDS=FIRST..END chooses the problems"]
fn neither_solver_refutes_the_other_on_many_more() {
    let text = std::env::var("FL_MIP_SEEDS").unwrap_or("100..2100".into());
    let (first, end) = text.split_once("..").expect("FL_MIP_SEEDS is FIRST..END");
    let seeds = first.parse().expect("a first seed")..end.parse().expect("an end");
    let Comparison { contradictions, unproved, optima } = compare(seeds, 1000);
    println!("{optima} equal optima, {} unproved:\n{}", unproved.len(), unproved.join("\n"));
    assert!(contradictions.is_empty(), "{}", contradictions.join("\n"));
    assert!(optima > 0);
}

#[test]
fn an_exported_model_has_the_same_optimum() {
    let mut faults = Vec::new();
    for seed in 0..60 {
        let problem = mixed_problem(seed, 3..=7, 5..=12);
        let direct = solve(&problem);
        for (name, format) in [("model.lp", ModelFormat::Lp), ("model.mps", ModelFormat::Mps)] {
            let mut text = Vec::new();
            write_model(&problem, format, &mut text).unwrap();
            let is_negated = format == ModelFormat::Mps && problem.objective().is_maximised();
            let sign = if is_negated { -1.0 } else { 1.0 };
            match solve_text(name, &String::from_utf8(text).unwrap()) {
                Ok(file)
                    if file.status == direct.status()
                        && same_optimum(file.objective.map(|v| sign * v), direct.objective()) => {}
                other => faults.push(format!("{seed} {name}: {other:?}, {}", summary(&direct))),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
