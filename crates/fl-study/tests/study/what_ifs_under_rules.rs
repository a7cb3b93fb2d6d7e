//! What-ifs under every rule of a study, against the test kit's enumeration.

use fl_core::{Problem, SiteStatus, Stop};
use fl_report::findings::{Effect, Opening};
use fl_study::what_ifs;
use fl_testkit::{Drawn, Family, RULES, allowed_sets};

/// The least cost with exactly these sites, whatever the rules on the set of sites say.
fn cost_with(drawn: &Drawn, open: &[bool]) -> Option<f64> {
    let status =
        |site: usize| if open[site] { SiteStatus::Required } else { SiteStatus::Forbidden };
    let draft = drawn.problem.to_builder().clear_sizes().groups([]).budget(None);
    let draft = draft.min_open(0).max_open(None).map_sites(|at, site| site.with_status(status(at)));
    let problem: Problem = draft.build().unwrap();
    let optimum = Drawn { problem, ..drawn.clone() }.optimum()?;
    Some(drawn.problem.objective_from_cost(optimum))
}

#[test]
fn every_figure_is_true_and_every_opening_allowed() {
    let (family, mut exact) = (Family::new(3..=5, 3..=5).with_rules(&RULES), 0);
    for (seed, drawn) in (0..400).map(|seed| (seed, family.draw(seed))) {
        let (problem, never) = (&drawn.problem, Stop::never());
        let outcome = fl_solver::solve(problem, &Default::default()).unwrap();
        let Some((plan, value)) = outcome.plan().zip(outcome.objective()) else { continue };
        let (cost, allowed) =
            (problem.objective_from_cost(value), Vec::from_iter(allowed_sets(problem)));
        let found = what_ifs(problem, &outcome, &never).unwrap();
        let closings = plan.open().iter().zip(&found.closings);
        let closings = closings.map(|(&site, &effect)| (None, Some(site), effect));
        let ways = found.openings.iter().chain(found.replacements.values());
        let ways = ways.map(|&Opening { site, replaces, effect }| (Some(site), replaces, effect));
        for (opened, closed, effect) in closings.chain(ways) {
            let is_open =
                |site| Some(site) == opened || (plan.is_open(site) && Some(site) != closed);
            let open: Vec<bool> = (0..problem.site_count()).map(is_open).collect();
            assert!(opened.is_none() || allowed.contains(&open), "seed {seed}: {open:?}");
            let truth = cost_with(&drawn, &open);
            let margin = 3e-6 * (value.abs() + cost.abs() + truth.map_or(0.0, f64::abs)) + 1e-9;
            let holds = match effect {
                Effect::Exactly(loss) => truth.is_some_and(|it| (it - cost - loss).abs() < margin),
                Effect::AtLeast(loss) => truth.is_none_or(|it| it - cost > loss - margin),
                Effect::Impossible => truth.is_none(),
                Effect::NotReached => found.refusal.is_some(),
            };
            assert!(holds, "seed {seed}: {open:?} {effect:?} from {cost}, but it is {truth:?}");
            exact += usize::from(matches!(effect, Effect::Exactly(_)));
        }
    }
    assert!(exact > 300, "only {exact} figures are exact");
}
