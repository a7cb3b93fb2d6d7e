//! Drawn problems of many kinds, against the MIP solvers on their best model, one thread each.

mod draft;
mod generators;

use anyhow::Result;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Bench;
use super::engine::without_reference;
use super::facloc::Facloc;
use super::race::{Heat, Terms, race};
use super::sheet::{Sheet, geometric_mean, least, rounded};
use crate::table::row;
use crate::verify::instances::{Instance, Sense};
use draft::Draft;

const SECONDS: f64 = 60.0;
const SIZES: [(&str, usize); 3] = [("small", 1), ("medium", 2), ("large", 3)];

/// The most sites and clients of a mix.
const MIXES: [(&str, usize, usize); 2] = [("mix-15x50", 15, 50), ("mix-40x150", 40, 150)];

/// A peer that is first in less than this has not won anything that a user would notice.
const NOTICEABLE_SECONDS: f64 = 0.1;

/// Every instance's row, and a row for each kind.
pub(super) struct Tables {
    instances: Sheet,
    kinds: Sheet,
    heats: Vec<Heat>,
}

impl Tables {
    pub(super) fn new(bench: &Bench, instances: &'static str, kinds: &'static str) -> Self {
        let columns = ["Kind", "Instances", "Proved", "Longest s", "Times faster", "Least", "Lost"];
        Self {
            instances: Heat::sheet(bench, instances),
            kinds: Sheet::new(kinds, columns),
            heats: Vec::new(),
        }
    }

    /// Races the selected instances of one name, each drawn from its own seed.
    fn race(
        &mut self,
        bench: &mut Bench,
        facloc: &Facloc,
        (stem, draws): (&str, u32),
        draw: impl Fn(&mut ChaCha8Rng) -> Draft,
    ) -> Result<()> {
        for seed in (bench.args.seed.into()..).take(bench.args.draws.unwrap_or(draws) as usize) {
            let name = format!("{stem}-{seed}");
            if !bench.selects(&name) {
                continue;
            }
            let draft = draw(&mut ChaCha8Rng::seed_from_u64(seed));
            draft.write_tables(&facloc.directory().join(&name))?;
            let arguments =
                format!("--sites {name}/sites.csv --clients {name}/clients.csv {}", draft.flags);
            let mut instance = without_reference(&name, arguments);
            instance.sense = if draft.flags.contains("coverage") { Sense::Max } else { Sense::Min };
            let mut terms = Terms::on_one_thread(SECONDS);
            terms.centers = draft.centers;
            self.add(bench, facloc, &instance, terms)?;
        }
        Ok(())
    }

    pub(super) fn add(
        &mut self,
        bench: &mut Bench,
        facloc: &Facloc,
        instance: &Instance,
        terms: Terms,
    ) -> Result<()> {
        let heat = race(bench, facloc, instance, terms)?;
        self.instances.push(bench, heat.row(&instance.name))?;
        self.heats.push(heat);
        Ok(())
    }

    /// Sums up the instances since the last kind.
    pub(super) fn close_kind(&mut self, bench: &mut Bench, kind: &str) -> Result<()> {
        let heats = std::mem::take(&mut self.heats);
        if heats.is_empty() {
            return Ok(());
        }
        let leads: Vec<f64> = heats.iter().map(Heat::lead).collect();
        let row = row![
            kind,
            heats.len(),
            heats.iter().filter(|heat| heat.ours.is_finished).count(),
            rounded(heats.iter().map(|heat| heat.ours.seconds).fold(0.0, f64::max)),
            rounded(geometric_mean(&leads)),
            rounded(least(&leads)),
            heats.iter().filter(|heat| is_lost(heat)).count(),
        ];
        self.kinds.push(bench, row)
    }

    pub(super) fn print(self) {
        self.instances.print();
        self.kinds.print();
    }
}

fn is_lost(heat: &Heat) -> bool {
    let is_behind = !heat.ours.is_finished || heat.lead() < 1.0;
    heat.fastest_peer().is_finished && is_behind && heat.ours.seconds > NOTICEABLE_SECONDS
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let mut tables = Tables::new(bench, "kinds", "kinds-summary");
    for (kind, generator) in generators::KINDS {
        for (size, scale) in SIZES {
            tables.race(bench, &facloc, (&format!("{kind}-{size}"), 1), |rng| {
                generator(scale, rng)
            })?;
        }
        tables.close_kind(bench, kind)?;
    }
    tables.print();
    Ok(())
}

pub(super) fn run_mixes(bench: &mut Bench) -> Result<()> {
    let facloc = Facloc::new(bench, &bench.out.join("drawn"))?;
    let mut tables = Tables::new(bench, "mixes", "mixes-summary");
    for (kind, sites, clients) in MIXES {
        tables.race(bench, &facloc, (kind, 100), |rng| generators::mix(sites, clients, rng))?;
        tables.close_kind(bench, kind)?;
    }
    tables.print();
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::race::Lap;
    use super::*;

    #[test]
    fn a_seed_draws_the_same_tables_and_another_seed_others() {
        for (kind, generator) in generators::KINDS {
            let draw = |seed| format!("{:?}", generator(1, &mut ChaCha8Rng::seed_from_u64(seed)));
            assert!(draw(1) == draw(1) && draw(1) != draw(2), "{kind}");
        }
    }

    #[test]
    fn only_a_peers_noticeably_earlier_proof_is_a_loss() {
        let lap = |(seconds, is_finished)| Lap { seconds, is_finished };
        let loses = |ours, theirs| is_lost(&Heat { ours: lap(ours), peers: vec![lap(theirs)] });
        assert!(loses((0.3, true), (0.05, true)) && loses((60.0, false), (90.0, true)));
        assert!(!loses((0.02, true), (0.01, true)) && !loses((60.0, false), (30.0, false)));
    }
}
