use clap::Parser;

use super::answer::{Answer, Run, Solver};
use super::instances::{self, Instance};
use super::suites::{SUITES, Suite};

fn instance(suite: &str, name: &str) -> Instance {
    let mut all = instances::load().unwrap().into_iter();
    all.find(|one| one.suite == suite && one.name == name).unwrap()
}

fn suite(name: &str) -> Suite {
    SUITES.into_iter().find(|suite| suite.name == name).unwrap()
}

fn run<'a>(instance: &'a Instance, status: &str, objective: f64, bound: f64) -> Run<'a> {
    let (objective, bound) = (Some(objective), Some(bound));
    let answer = Answer { status: status.into(), objective, bound, ..Answer::default() };
    Run { instance, answer, seconds: 0.1, error: None }
}

#[test]
fn every_instance_has_a_suite_and_every_suite_an_instance() {
    let mut named: Vec<_> = instances::load().unwrap().into_iter().map(|one| one.suite).collect();
    named.dedup();
    assert_eq!(named, SUITES.map(|suite| suite.name));
}

#[test]
fn a_reference_is_known_only_to_its_last_digit() {
    let cap101 = instance("orlib", "cap101");
    assert_eq!(run(&cap101, "optimal", 796648.4375, 796648.4375).fault(), None);
    assert!(run(&cap101, "optimal", 796648.44, 796648.44).fault().is_some());
    assert!(run(&cap101, "optimal", 796648.43, 796648.43).fault().is_some());
}

#[test]
fn a_false_bound_fails_a_suite_that_asks_only_for_good_plans() {
    let yang = instance("yang", "30-200-1");
    let passes = |run| suite("yang").judge(&[&run]).passes;
    assert!(passes(run(&yang, "feasible", 30190.0, 30100.0)));
    assert!(!passes(run(&yang, "feasible", 30190.0, 30182.0)));
    assert!(!passes(run(&yang, "feasible", 30180.0, 30100.0)));
    assert!(!passes(run(&yang, "feasible", 31000.0, 30100.0)));
}

#[test]
fn the_bound_of_a_maximum_lies_above() {
    let coverage = instance("planners", "sf-coverage");
    assert_eq!(run(&coverage, "feasible", 875000.0, 876000.0).fault(), None);
    assert!(run(&coverage, "feasible", 875000.0, 875100.0).fault().is_some());
}

#[test]
fn a_run_that_cannot_start_is_a_failure() {
    let pmed1 = instance("pmed", "pmed1");
    let solver = Solver { facloc: "./no-such-binary".into(), data: ".".into(), threads: None };
    assert!(!suite("pmed").judge(&[&solver.run(&pmed1, 1.0)]).passes);
}

#[test]
fn a_suite_may_leave_only_so_many_unproved() {
    let pmed1 = instance("pmed", "pmed1");
    let unproved = run(&pmed1, "feasible", 5819.0, 5800.0);
    assert!(suite("pmed").judge(&[&unproved; 2]).passes);
    assert!(!suite("pmed").judge(&[&unproved; 3]).passes);
    assert!(!suite("pmed").judge(&[&run(&pmed1, "feasible", 5820.0, 5800.0)]).passes);
}

#[test]
fn instances_are_picked_by_name_and_a_wrong_name_is_an_error() {
    let all = instances::load().unwrap();
    let count = |line: &str| match crate::Task::parse_from(line.split(' ')) {
        crate::Task::Verify(args) => args.instances(&all).ok().map(|picked| picked.len()),
        _ => None,
    };
    assert_eq!(count("xtask verify --only pmed1,pmed40"), Some(2));
    assert_eq!(count("xtask verify pq-active --only capa-*"), Some(30));
    assert_eq!(count("xtask verify --only pmed1,pmed41"), None);
}
