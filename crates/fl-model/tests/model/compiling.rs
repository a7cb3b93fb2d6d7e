use fl_core::{Plan, Stop, check};
use fl_model::Model;
use fl_testkit::{Family, RULES};

#[test]
fn the_model_and_the_checker_agree_on_every_set_of_sites() {
    let (family, mut verdicts) = (Family::new(1..=5, 1..=6).with_rules(&RULES), [0, 0]);
    for seed in 0..3000 {
        let problem = family.draw(seed).problem;
        let (model, sites) = (Model::compile(&problem), problem.site_count());
        let sign = if problem.objective().is_maximised() { -1.0 } else { 1.0 };
        for set in 0..1 << sites {
            let open = Vec::from_iter((0..sites).filter(|site| set >> site & 1 == 1));
            let served = model.serve_from_cheapest(&open, &Stop::never()).unwrap();
            for plan in [served, Plan::new(open, [])] {
                let (_, required) = model.by_tier(&Vec::from_iter(model.required()));
                let plan = plan.with_shipments(required, []);
                let (assessment, solution) = (check(&problem, &plan), model.evaluate(plan));
                assert_eq!(solution.is_some(), assessment.is_feasible(), "seed {seed}, set {set}");
                verdicts[usize::from(solution.is_some())] += 1;
                if let Some(it) = solution {
                    let error = sign * (it.cost + model.offset) - assessment.objective();
                    assert!(error.abs() <= it.rounding, "seed {seed}, set {set}: {error}");
                }
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}
