//! A comparison as JSON. The answers are streamed, since each may have millions of assignments.

use std::io::{self, Write};

use fl_core::Problem;
use fl_report::findings::Trial;
use serde_json::{Value, json};

use super::Comparison;

pub(super) fn write(comparison: &Comparison, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(b"{\n\"format\": 1,\n\"scenarios\": [\n")?;
    for (position, scenario) in comparison.scenarios.iter().enumerate() {
        out.write_all(if position == 0 { b"" } else { b",\n" })?;
        scenario.solved.answer().with_name(&scenario.name).write_json(&mut *out)?;
    }
    out.write_all(b"]")?;
    let name = |position: usize| comparison.scenarios[position].name();
    let always_open = comparison.sites().into_iter().filter(|site| site.is_always_open);
    for (field, value) in [
        ("unfinished", json!(comparison.unfinished)),
        ("always_open", always_open.map(|site| site.label).collect()),
        ("changes", changes(comparison)),
        ("regret", regret(comparison)),
        ("least_sorry", comparison.regrets.least_sorry.iter().copied().map(name).collect()),
    ] {
        out.write_all(format!(",\n\"{field}\": {value:#}").as_bytes())?;
    }
    out.write_all(b"\n}\n")
}

fn changes(comparison: &Comparison) -> Value {
    let labels = |problem: &Problem, sites: &[usize]| {
        sites.iter().map(|&site| problem.site_label(site).into_owned()).collect::<Value>()
    };
    let changes = comparison.scenarios.iter().zip(comparison.differences()).skip(1);
    let changes = changes.filter_map(|(scenario, difference)| {
        let (baseline, difference) = (comparison.scenarios[0].priced()?, difference?);
        let resizes =
            difference.resized.iter().map(|it| it.label(baseline.problem, scenario.problem()));
        Some(json!({
            "scenario": scenario.name,
            "objective": scenario.priced()?.change_from(baseline),
            "opens": labels(scenario.problem(), &difference.opened),
            "closes": labels(baseline.problem, &difference.closed),
            "resizes": Value::from_iter(resizes),
            "clients_moved": difference.moves.len(),
            "demand_moved": difference.moved_demand(),
        }))
    });
    changes.collect()
}

fn regret(comparison: &Comparison) -> Value {
    let name = |position: usize| comparison.scenarios[position].name();
    let entry = |(sites, conditions, trial): (usize, usize, &Trial)| {
        json!({
            "sites": name(sites),
            "conditions": name(conditions),
            "status": trial.status().name(),
            "objective": trial.objective(),
            "regret": comparison.regrets.amounts[sites][conditions].map(|regret| regret.amount),
            "reason": trial.fault(),
        })
    };
    comparison.regrets.trials().map(entry).collect()
}
