//! CBC as the second oracle: on problems too large to enumerate it must agree with the default
//! engine, and with itself on the model that `fl-io` exports.

use fl_core::Status;
use fl_io::{ModelFormat, write_model};
use fl_testkit::{Family, NETWORK, RULES, Soak, refutation};

use crate::files::solve_text;
use crate::{is_near, solve, solve_within};

#[test]
fn the_engine_and_cbc_prove_the_same_optima() {
    let (family, mut faults, mut optima) = (Family::new(8..=16, 16..=30), Vec::new(), 0);
    for seed in 0..100 {
        let problem = family.draw(seed).problem;
        let engine = fl_solver::solve(&problem, &fl_solver::Settings::default().with_seed(seed));
        let (engine, cbc) = (engine.unwrap(), solve(&problem));
        let statuses = (engine.status(), cbc.status());
        let fault = refutation(&problem, &cbc, &engine)
            .or_else(|| refutation(&problem, &engine, &cbc))
            .or_else(|| (statuses.0 != statuses.1).then(|| format!("{statuses:?}")));
        faults.extend(fault.map(|fault| format!("seed {seed}: {fault}")));
        optima += usize::from(cbc.status() == Status::Optimal);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(optima >= 50, "only {optima} problems are feasible");
}

/// `FL_MIP_SEEDS=0..5000` runs other seeds.
#[test]
fn the_engine_passes_a_short_soak_under_every_rule() {
    let soak = Soak::new(|trial, stop| {
        let settings = fl_solver::Settings::default().with_stop(stop).with_seed(trial.seed);
        let settings =
            if trial.has_low_thresholds { settings.with_low_thresholds() } else { settings };
        let settings = trial.start.iter().cloned().fold(settings, fl_solver::Settings::with_start);
        fl_solver::solve(&trial.drawn.problem, &settings)
    });
    let soak = soak.with_peer(|trial, _| Ok(solve_within(&trial.drawn.problem, 5000)));
    let seeds = std::env::var("FL_MIP_SEEDS").unwrap_or_else(|_| "0..1500".into());
    let (first, end) = seeds.split_once("..").expect("FL_MIP_SEEDS is a range");
    let seeds = first.parse().unwrap()..end.parse().unwrap();
    let coverage = soak.run(seeds, |failure| println!("{failure:?}"));
    println!("{coverage}");
    assert!(coverage.problems() > 0 && coverage.failures() == 0);
}

#[test]
fn an_exported_model_has_the_same_optimum() {
    assert_exported(&Family::new(3..=7, 5..=10).with_rules(&RULES));
}

#[test]
fn so_has_an_exported_network() {
    assert_exported(&Family::new(2..=5, 3..=6).with_rules(&RULES).with_network(&NETWORK));
}

fn assert_exported(family: &Family) {
    let mut faults = Vec::new();
    // A file holds the figures as they are, and CBC's own tolerances cannot tell 1 in 10^7.
    let is_tame = |drawn: &fl_testkit::Drawn| {
        drawn.quantum > 1e-3 && !drawn.traits.contains(&"demands from 1 to 10^7")
    };
    for (seed, drawn) in (0..300).map(|seed| (seed, family.draw(seed))).filter(|it| is_tame(&it.1))
    {
        let (problem, direct) = (&drawn.problem, solve(&drawn.problem));
        for (name, format) in [("model.lp", ModelFormat::Lp), ("model.mps", ModelFormat::Mps)] {
            let mut text = Vec::new();
            write_model(problem, format, &mut text).unwrap();
            let is_negated = format == ModelFormat::Mps && problem.objective().is_maximised();
            let sign = if is_negated { -1.0 } else { 1.0 };
            let agrees = |(file, direct): (f64, f64)| {
                is_near(sign * file, direct) || (sign * file - direct).abs() < 1e-9
            };
            match solve_text(name, &String::from_utf8(text).unwrap()) {
                Ok(file)
                    if file.status == direct.status()
                        && file.objective.zip(direct.objective()).is_none_or(agrees) => {}
                other => faults.push(format!("{seed} {name}: {other:?}, {:?}", direct.objective())),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
