//! The answers to drawn problems with periods, futures, products and lanes, whose plans come from
//! enumeration.

use std::sync::LazyLock;
use std::time::Duration;

use fl_core::{Account, Objective, Outcome, Problem, Stop, StoppedBy, check};
use fl_io::{Answer, OutputFiles, read_plan};
use fl_testkit::{Family, NETWORK, RULES};
use tempfile::TempDir;

static SOLVED: LazyLock<Vec<(u64, Problem, Outcome)>> = LazyLock::new(|| {
    let family = Family::new(2..=3, 2..=3).with_rules(&RULES).with_network(&NETWORK);
    let solved = (0..400).filter_map(move |seed| {
        let drawn = family.draw(seed);
        let plan = drawn.optimal_plan()?.1;
        // The enumeration's rounding may break a limit of 0.
        let outcome = Outcome::solved(&drawn.problem, plan, None, StoppedBy::Time).ok()?;
        Some((seed, drawn.problem, outcome))
    });
    solved.collect()
});

#[test]
fn each_part_of_the_cost_to_serve_sums_to_the_checkers() {
    let mut traced = 0;
    for (seed, problem, outcome) in &*SOLVED {
        let account = Account::of(problem, outcome).unwrap();
        let (costs, found) = (account.cost_to_serve(), account.assessment);
        let sites = found.fixed_cost() + found.opening_cost() + found.closing_cost();
        let (service, penalty, handling) =
            (found.service_cost(), found.penalty_cost(), found.handling_cost());
        let parts =
            [sites, service, penalty, handling, found.inbound_cost(), found.transfer_cost()];
        let room = 1e-9 * parts.iter().map(|part| part.abs()).sum::<f64>() + 1e-12;
        for (at, expected) in parts.into_iter().enumerate() {
            let sum: f64 = costs.iter().map(|cost| cost.parts()[at].1).sum();
            assert!(
                (sum - expected).abs() <= room,
                "seed {seed}, part {at}: {sum} is not {expected}"
            );
        }
        traced += usize::from(found.transfer_cost() != 0.0);
    }
    assert!(traced >= 5, "only {traced} plans had transfers");
}

#[test]
fn the_files_read_back_as_the_same_plan_and_the_page_can_be_drawn() {
    let (folder, mut sliced) = (TempDir::new().unwrap(), 0);
    for (seed, problem, outcome) in &*SOLVED {
        let mut files = OutputFiles::new([""; 0]);
        Answer::new(problem, outcome, "auto", 0.0).add_files(&folder, &mut files).unwrap();
        files.commit().unwrap();
        let read = |name| read_plan(folder.path().join(name), problem).unwrap();
        let (own, again) =
            (outcome.assessment().unwrap(), check(problem, read("plan.json").plan()));
        assert_eq!(again.violations(), [], "seed {seed}");
        assert_eq!(
            (again.objective(), again.periods()),
            (own.objective(), own.periods()),
            "seed {seed}"
        );
        for (period, chosen) in own.periods().iter().enumerate() {
            assert_eq!(
                read("sites.csv").plan().open_in(problem, period),
                chosen.open,
                "seed {seed}"
            );
        }

        let page = fl_study::report(problem, outcome, "enumeration", &Stop::after(Duration::ZERO));
        assert!(!page.contains("NaN%") && !page.contains(">NaN"), "seed {seed}");
        let has_costs = matches!(problem.objective(), Objective::Cost | Objective::Profit);
        assert_eq!(folder.path().join("cost_to_serve.csv").exists(), has_costs);
        sliced += usize::from(problem.slices().len() > 1);
    }
    assert!(sliced >= 50, "only {sliced} plans had several slices");
}
