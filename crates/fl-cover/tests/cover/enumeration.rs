//! Seeded problems with every rule, against enumeration.

use fl_core::Site;
use fl_cover::Kind;
use fl_model::Model;
use fl_testkit::{Drawn, Family, RULES};

use crate::solve;

/// The simplex resolves a load to about a millionth, so smaller demands than that are not drawn.
/// fl-solver has them proved by its other method.
fn with_every_rule(seed: u64) -> Drawn {
    let is_resolved = |drawn: &Drawn| drawn.problem.total_demand() <= 1e5 * drawn.quantum;
    let family = Family::new(1..=5, 1..=6).with_rules(&RULES);
    (seed << 8..).map(|seed| family.draw(seed)).find(is_resolved).unwrap()
}

/// Without loads or haulage, so that only reach matters.
fn for_covering(seed: u64) -> Drawn {
    let mut drawn = Family::new(1..=9, 1..=14).with_rules(&RULES).split_only().draw(seed);
    let builder = drawn.problem.to_builder().rate(0.0).clear_suppliers();
    let free = |_, site: Site| site.with_capacity(None).with_min_load(0.0).with_unit_cost(0.0);
    drawn.problem = builder.map_sites(free).build().unwrap();
    drawn
}

/// Solves each problem twice, the second time under the audit of the first plan. Returns how many
/// were of each [`Kind`].
fn judge_all(draw: fn(u64) -> Drawn) -> [usize; 3] {
    let (mut counts, mut faults) = ([0; 3], Vec::new());
    for seed in 0..1500 {
        let drawn = draw(seed);
        let model = Model::compile(&drawn.problem);
        // The worst distance under loads is fl-solver's to bisect.
        if Kind::of(&model) == Kind::Assignment && model.is_minimax {
            continue;
        }
        counts[Kind::of(&model) as usize] += 1;
        let first = solve(&drawn.problem, None, seed, u64::MAX);
        let second = solve(&drawn.problem, first.plan(), !seed, u64::MAX);
        let fault = drawn.judge(&first).and_then(|()| drawn.judge(&second)).err();
        faults.extend(fault.map(|fault| format!("seed {seed}: {fault}\n{drawn}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    counts
}

#[test]
fn every_mix_agrees_with_enumeration() {
    assert!(judge_all(with_every_rule)[Kind::Assignment as usize] > 800);
}

#[test]
fn covering_and_center_agree_with_enumeration() {
    let counts = judge_all(for_covering);
    assert!(counts[Kind::Covering as usize] > 800 && counts[Kind::Center as usize] > 100);
}
