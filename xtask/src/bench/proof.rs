//! Time to a proof, against MIP solvers on the exported strong formulation.

use anyhow::{Result, ensure};
use fl_report::{Axis, Plot, Series};

use super::Bench;
use super::facloc::Facloc;
use super::race::{Heat, Lap, Terms, race};
use super::sheet::{Sheet, geometric_mean, least, rounded};
use crate::files::write_whole;
use crate::verify::instances::{self, Instance};

pub(super) const SECONDS: f64 = 60.0;

/// capa, capb and capc, the Klose-Görtz instances up to T500x200, and i300.
pub(super) fn is_member(instance: &Instance) -> bool {
    let name = instance.name.as_str();
    match instance.suite.as_str() {
        "orlib" => ["capa", "capb", "capc"].iter().any(|family| name.starts_with(family)),
        "klose" => !name.starts_with("T500x500"),
        suite => suite == "i300",
    }
}

pub(super) fn run(bench: &mut Bench) -> Result<()> {
    let mut members = instances::load()?;
    members.retain(is_member);
    let suite_size = members.len();
    members.retain(|instance| bench.selects(&instance.name));
    let facloc = Facloc::new(bench, &bench.data()?)?;
    let names = bench.args.peers.iter().map(|peer| peer.name());
    let names: Vec<&str> = ["facloc"].into_iter().chain(names).collect();
    let mut sheet = Heat::sheet(bench, "proof");
    let mut heats = Vec::new();
    for instance in &members {
        let heat = race(bench, &facloc, instance, Terms::on_every_core(SECONDS))?;
        let row = heat.row(&instance.name);
        heats.push(heat);
        sheet.summary = summary(&heats, suite_size);
        sheet.push(bench, row)?;
        write_whole(&bench.out.join("profile.svg"), profile(&names, &heats).to_svg().as_bytes())?;
    }
    sheet.print();
    Ok(())
}

/// The same instances on two builds, turn about, so that a change in the machine's speed hits both.
pub(super) fn against_baseline(bench: &mut Bench) -> Result<()> {
    const SEEDS: u32 = 3;
    let Some(baseline) = &bench.args.baseline else {
        ensure!(bench.args.suites.is_empty(), "this suite needs --baseline");
        return Ok(());
    };
    let builds = [Facloc::at(baseline, &bench.data()?)?, Facloc::new(bench, &bench.data()?)?];
    let mut members = instances::load()?;
    members.retain(|instance| is_member(instance) && bench.selects(&instance.name));
    let mut sheet = Sheet::new("baseline", ["Instance", "Baseline s", "facloc s", "Times faster"]);
    let mut gains = Vec::new();
    for instance in &members {
        let mut laps = [Lap { seconds: 0.0, is_finished: true }; 2];
        for seed in 0..SEEDS {
            for (build, lap) in builds.iter().zip(&mut laps) {
                let timing = build.solve(bench, instance, &format!("--seed {seed}"), SECONDS)?;
                lap.seconds += timing.seconds / f64::from(SEEDS);
                lap.is_finished &= timing.is_proved();
            }
        }
        let heat = Heat { ours: laps[1], peers: vec![laps[0]] };
        gains.push(heat.lead());
        let (mean, least) = (rounded(geometric_mean(&gains)), rounded(least(&gains)));
        sheet.summary =
            format!("On {} instances: geometric mean {mean}, least {least}.", gains.len());
        sheet.push(
            bench,
            vec![instance.name.clone(), laps[0].text(), laps[1].text(), heat.lead_text()],
        )?;
    }
    sheet.print();
    Ok(())
}

fn summary(heats: &[Heat], suite_size: usize) -> String {
    let leads: Vec<f64> = heats.iter().map(Heat::lead).collect();
    let count = |holds: fn(&Heat) -> bool| heats.iter().filter(|heat| holds(heat)).count();
    format!(
        "Times faster than the fastest peer, on {} of {suite_size} instances: geometric mean {}, \
         least {}.\nA stopped run counts at its limit: the fastest peer's on {} of them, and \
         facloc's on {}.",
        heats.len(),
        rounded(geometric_mean(&leads)),
        rounded(least(&leads)),
        count(|heat| !heat.fastest_peer().is_finished),
        count(|heat| !heat.ours.is_finished),
    )
}

/// Dolan and Moré's performance profile. A dashed line is the best that a solver could have done
/// had it not been stopped.
fn profile(names: &[&str], heats: &[Heat]) -> Plot {
    let mut plot = Plot::new("Time to a proof")
        .with_subtitle("Dashed: as if each stopped run had finished just as it was stopped")
        .with_x(Axis::log("Time, as a multiple of the fastest solver's"))
        .with_y(Axis::linear("Instances proved, %").including(0.0).including(100.0));
    for (solver, &name) in names.iter().enumerate() {
        let relative = heats.iter().map(|heat| {
            let lap = solver.checked_sub(1).map_or(heat.ours, |peer| heat.peers[peer]);
            Lap { seconds: lap.seconds / heat.ours.seconds.min(heat.fastest_peer().seconds), ..lap }
        });
        let finished = steps(relative.clone().filter(|lap| lap.is_finished), heats.len());
        plot = plot.with_series(Series::step(name, finished).with_colour(solver));
        if relative.clone().any(|lap| !lap.is_finished) {
            let at_best = Series::step(format!("{name} at best"), steps(relative, heats.len()));
            plot = plot.with_series(at_best.dashed().with_colour(solver));
        }
    }
    plot
}

fn steps(laps: impl Iterator<Item = Lap>, total: usize) -> Vec<(f64, f64)> {
    let mut ratios: Vec<f64> = laps.map(|lap| lap.seconds).chain([1.0]).collect();
    ratios.sort_by(f64::total_cmp);
    let share = |(count, ratio)| (ratio, 100.0 * count as f64 / total as f64);
    ratios.into_iter().enumerate().map(share).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn heat(laps: &[(f64, bool)]) -> Heat {
        let mut laps = laps.iter().map(|&(seconds, is_finished)| Lap { seconds, is_finished });
        Heat { ours: laps.next().unwrap(), peers: laps.collect() }
    }

    #[test]
    fn a_lead_over_a_stopped_peer_is_only_a_floor() {
        assert_eq!(heat(&[(0.5, true), (20.0, false), (20.0, true)]).lead_text(), "40.0");
        assert_eq!(heat(&[(0.5, true), (30.0, true), (20.0, false)]).lead_text(), "over 40.0");
        assert_eq!(heat(&[(60.0, false), (30.0, true)]).lead_text(), "no proof");
    }

    #[test]
    fn lost_rows_count_in_the_summary() {
        let heats = [heat(&[(1.0, true), (200.0, false)]), heat(&[(60.0, false), (30.0, true)])];
        let text = summary(&heats, 5);
        assert!(text.contains("2 of 5 instances: geometric mean 10.0, least 0.500"), "{text}");
    }

    #[test]
    fn a_profile_rises_by_one_instance_at_each_ratio() {
        let laps = heat(&[(1.0, true), (9.0, true), (3.0, true)]).peers;
        assert_eq!(steps(laps.into_iter(), 4), [(1.0, 0.0), (3.0, 25.0), (9.0, 50.0)]);
    }

    #[test]
    fn the_suite_has_its_three_families() {
        assert_eq!(instances::load().unwrap().into_iter().filter(is_member).count(), 12 + 17 + 4);
    }
}
