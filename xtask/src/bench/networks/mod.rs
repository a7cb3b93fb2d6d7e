//! Studies with periods, futures, products and tiers: against the MIP solvers, and at scale.

mod tables;

use anyhow::Result;
use fl_testkit::Study;

use super::Bench;
use super::engine::{outcomes, without_reference};
use super::facloc::Facloc;
use super::kinds::Tables;
use super::race::Terms;
use crate::files::write_whole;
use crate::verify::instances::Instance;

const SECONDS: f64 = 60.0;

const RACED: [Study; 4] = [
    Study::periods(50, 300, 5),
    Study::futures(50, 300, 20),
    Study::products(5, 50, 300, 5),
    Study::tiers(5, 20, 50, 300),
];

/// Each with the gap that ends its search, and its time limit.
const LARGE: [(Study, &str, f64); 4] = [
    (Study::periods(200, 2000, 10), "--gap 0.005", 60.0),
    (Study::futures(100, 1000, 100), "--gap 0.005", 60.0),
    (Study::products(20, 200, 5000, 20), "--gap 0.01", 120.0),
    (Study::periods(1000, 100_000, 5), "--gap 0.01", 120.0),
];

pub(super) fn against_peers(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let mut tables = Tables::new(bench, "networks", "networks-summary");
    for study in RACED {
        for instance in drawn(bench, &facloc, study, 3)? {
            tables.add(bench, &facloc, &instance, Terms::on_one_thread(SECONDS))?;
        }
        tables.close_kind(bench, &study.to_string())?;
    }
    tables.print();
    Ok(())
}

pub(super) fn at_scale(bench: &mut Bench) -> Result<()> {
    let (facloc, mut runs) = (Facloc::new(bench, &bench.out.join("drawn"))?, Vec::new());
    for (study, flags, seconds) in LARGE {
        runs.extend(drawn(bench, &facloc, study, 1)?.into_iter().map(|it| (it, flags, seconds)));
    }
    outcomes(bench, "networks-scale", &facloc, runs)
}

/// Writes the tables of the selected draws, each into a folder of its name.
fn drawn(bench: &Bench, facloc: &Facloc, study: Study, draws: u32) -> Result<Vec<Instance>> {
    let seeds = (u64::from(bench.args.seed)..).take(bench.args.draws.unwrap_or(draws) as usize);
    let named = seeds.map(|seed| (format!("{study}-{seed}"), seed));
    let write = |(name, seed): (String, u64)| {
        let problem = study.draw(seed);
        let mut flags = tables::flags(&problem);
        for (flag, text) in tables::of(&problem) {
            let file = format!("{name}/{flag}.csv");
            write_whole(&facloc.directory().join(&file), text.as_bytes())?;
            flags.push((flag, file));
        }
        let arguments =
            Vec::from_iter(flags.iter().map(|(flag, value)| format!("--{flag} {value}")));
        Ok(without_reference(&name, arguments.join(" ")))
    };
    named.filter(|(name, _)| bench.selects(name)).map(write).collect()
}
