use std::panic::{AssertUnwindSafe, catch_unwind};

use fl_core::ndarray::array;
use fl_core::{Assignment, Client, Plan, Problem, Site};
use fl_model::{Claim, Model, Store};
use fl_search::Goal;

/// The first site's plan costs 10.5, and the second's 3.5.
fn store() -> Store {
    let (sites, clients) = (vec![Site::new(1.5), Site::new(2.5)], vec![Client::new(1.0)]);
    let problem = Problem::from_costs(sites, clients, array![[9.0], [1.0]]).unwrap();
    fl_search::make_faults_fatal();
    Store::new(Model::compile(&problem), Goal::within(0.0))
}

fn plan(site: usize) -> Plan {
    Plan::new([site], [Assignment::whole(site, 0)])
}

fn fault_of(step: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(step)).unwrap_err().downcast().unwrap()
}

#[test]
fn only_a_better_plan_that_keeps_the_rules_is_kept() {
    let store = store();
    assert_eq!(store.offer(Plan::new([1], []), "a test"), None);
    assert_eq!([1, 0].map(|site| store.offer(plan(site), "a test")), [Some(3.5), Some(10.5)]);
    assert_eq!(*store.best().unwrap().plan, plan(1));
}

#[test]
fn a_source_whose_bound_a_plan_refutes_is_named_and_trusted_no_more() {
    let store = store();
    store.raise(Claim::OnAll(2.0), "a true method");
    store.raise(Claim::OnAll(8.0), "a false method");
    let fault = fault_of(|| _ = store.offer(plan(1), "a test"));
    assert_eq!(fault, "a false method gave a bound of 8, but a plan costs 3.5");
    store.raise(Claim::OnAll(3.5), "a false method");
    assert_eq!((store.bound(), store.is_closed()), (2.0, false));
}

#[test]
fn a_known_plan_convicts_a_bound_before_any_plan_is_found() {
    let store = store().audited_by(Some(plan(1)));
    store.raise(Claim::OnAll(3.5), "a true method");
    assert!(!store.has_plan());
    let fault = fault_of(|| store.raise(Claim::OnBetter(4.0), "a false method"));
    assert_eq!(fault, "a false method lost the known plan of 3.5, by a bound of 4");
}
