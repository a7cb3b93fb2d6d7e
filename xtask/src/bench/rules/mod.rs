//! The rules of a study, and suppliers: against the MIP solvers, at scale, and on public instances.

mod land;
mod study;
mod survey;
mod two_stage;

use anyhow::Result;

use super::Bench;
use super::engine::{outcomes, without_reference};
use super::facloc::Facloc;
use super::kinds::Tables;
use super::race::Terms;
use crate::verify::instances::{Figure, Instance, Sense, Standing};
use land::Land;
use study::Rule::{
    Backup, Budget, BudgetedCovering, Groups, Handling, LowServiceLevel, ServiceLevel, Sizes,
    SupplierCapacities, SupplierFixedCosts, Suppliers,
};
use study::{Rule, Study};
pub(super) use survey::survey;

const SECONDS: f64 = 60.0;

type Kind = (&'static str, &'static [Rule]);

const PLAIN: [Kind; 4] = [
    ("plain", &[]),
    ("median", &[Rule::Median]),
    ("center", &[Rule::Center]),
    ("covering", &[Rule::Covering]),
];
const LOADS: [Kind; 4] = [
    ("single", &[Rule::Single]),
    ("reach", &[Rule::Reach]),
    ("loaded-covering", &[Rule::LoadedCovering]),
    ("fewest-sites", &[Rule::FewestSites]),
];
const LONE_RULES: [Kind; 7] = [
    ("handling", &[Handling]),
    ("sizes", &[Sizes]),
    ("groups", &[Groups]),
    ("budget", &[Budget]),
    ("budgeted-covering", &[BudgetedCovering]),
    ("service-level", &[ServiceLevel]),
    ("backup", &[Backup]),
];
const FAIRNESS: [Kind; 4] = [
    ("floors", &[Rule::Floors]),
    ("nearest", &[Rule::Nearest]),
    ("spacing", &[Rule::Spacing]),
    ("decay", &[Rule::Decay]),
];
/// No MIP solver takes it.
const MARKET_SHARE: Kind = ("market-share", &[Rule::MarketShare]);
const MIXES: [Kind; 4] = [
    ("mix-sites", &[Handling, Sizes, Groups]),
    ("mix-service", &[Handling, Budget, ServiceLevel]),
    ("mix-all", &[Handling, Sizes, Groups, Budget, LowServiceLevel, Backup]),
    // Most draws of this have no plan.
    ("mix-conflict", &[Handling, Sizes, Groups, Budget, ServiceLevel, Backup]),
];
const SUPPLIERS: [Kind; 3] = [
    ("suppliers-unlimited", &[Suppliers]),
    ("suppliers-limited", &[SupplierCapacities]),
    ("suppliers-fixed-costs", &[SupplierFixedCosts]),
];

pub(super) fn against_peers(bench: &mut Bench) -> Result<()> {
    let kinds = [&LONE_RULES[..], &FAIRNESS, &MIXES].concat();
    race(bench, ["rules", "rules-summary"], &kinds, &[(50, 300), (200, 2000)])
}

pub(super) fn suppliers(bench: &mut Bench) -> Result<()> {
    race(bench, ["suppliers", "suppliers-summary"], &SUPPLIERS, &[(50, 500)])
}

fn race(
    bench: &mut Bench,
    names: [&'static str; 2],
    kinds: &[Kind],
    shapes: &[(usize, usize)],
) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let mut tables = Tables::new(bench, names[0], names[1]);
    for &kind in kinds {
        for instance in drawn(bench, &facloc, (&[kind], Land::Towns), shapes)? {
            tables.add(bench, &facloc, &instance, Terms::on_one_thread(SECONDS))?;
        }
        tables.close_kind(bench, kind.0)?;
    }
    tables.print();
    Ok(())
}

pub(super) fn at_scale(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let instances = drawn(
        bench,
        &facloc,
        (&[&LONE_RULES[..], &LOADS, &FAIRNESS, &[MARKET_SHARE], &SUPPLIERS].concat(), Land::Towns),
        &[(1000, 100_000)],
    )?;
    outcomes(
        bench,
        "rules-scale",
        &facloc,
        instances.into_iter().map(|one| (one, "--gap 0.01", SECONDS)),
    )
}

pub(super) fn wide(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let mut instances = drawn(bench, &facloc, (&LOADS[1..], Land::Census), &[(1000, 30_000)])?;
    let kinds = [LONE_RULES[1], LONE_RULES[6]];
    instances.extend(drawn(bench, &facloc, (&kinds, Land::Census), &[(20_000, 40_000)])?);
    outcomes(bench, "rules-wide", &facloc, instances.into_iter().map(|one| (one, "", 20.0)))
}

pub(super) fn alternatives(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let kinds = [LONE_RULES[0], LONE_RULES[4], FAIRNESS[3]];
    let both = |one: Instance| {
        let ten = Instance { name: format!("{}-best-10", one.name), ..one.clone() };
        [(one, "", SECONDS), (ten, "--best 10", SECONDS)]
    };
    let runs =
        drawn(bench, &facloc, (&kinds, Land::Towns), &[(200, 2000)])?.into_iter().flat_map(both);
    outcomes(bench, "alternatives", &facloc, runs)
}

/// Writes the selected studies' tables.
fn drawn(
    bench: &Bench,
    facloc: &Facloc,
    (kinds, land): (&[Kind], Land),
    shapes: &[(usize, usize)],
) -> Result<Vec<Instance>> {
    let seeds = || (u64::from(bench.args.seed)..).take(bench.args.draws.unwrap_or(1) as usize);
    let mut instances = Vec::new();
    for &(kind, rules) in kinds {
        for &(sites, clients) in shapes {
            let studies = seeds().map(|seed| Study { kind, rules, land, sites, clients, seed });
            for study in studies.filter(|study| bench.selects(&study.name())) {
                let sense =
                    if rules.iter().any(|it| it.is_maximised()) { Sense::Max } else { Sense::Min };
                let instance = without_reference(&study.name(), study.write(facloc.directory())?);
                instances.push(Instance { sense, ..instance });
            }
        }
    }
    Ok(instances)
}

pub(super) fn two_stage(bench: &mut Bench) -> Result<()> {
    let (facloc, data) = (Facloc::new(bench, &bench.out.join("two-stage"))?, bench.data()?);
    let mut runs = Vec::new();
    for (name, best) in two_stage::BEST_KNOWN.into_iter().filter(|(name, _)| bench.selects(name)) {
        let file = data.join(format!("tscflp/{name}.txt"));
        let instance =
            without_reference(name, two_stage::convert(&file, facloc.directory(), name)?);
        let reference = Some(Figure::try_from(best.to_string())?);
        runs.push((
            Instance { reference, standing: Some(Standing::BestKnown), ..instance },
            "",
            SECONDS,
        ));
    }
    outcomes(bench, "two-stage", &facloc, runs)
}
