//! Time to a proof, against MIP solvers on the exported strong formulation.

use anyhow::Result;
use fl_core::OPTIMAL_GAP;
use fl_report::{Axis, Plot, Series};

use super::facloc::Facloc;
use super::peers::{MipPeer, PeerRun, python_driver};
use super::sheet::{Sheet, geometric_mean, least, rounded};
use super::{Args, Bench};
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

/// A time, or the least that it can be.
#[derive(Debug, Clone, Copy)]
struct Lap {
    seconds: f64,
    is_finished: bool,
}

impl Lap {
    fn text(self) -> String {
        format!("{}{}", if self.is_finished { "" } else { "over " }, rounded(self.seconds))
    }
}

/// Everyone's time on one instance.
struct Heat {
    ours: Lap,
    peers: Vec<Lap>,
}

impl Heat {
    /// A stopped peer counts at its limit, and loses a tie.
    fn fastest_peer(&self) -> Lap {
        let order = |a: &&Lap, b: &&Lap| {
            a.seconds.total_cmp(&b.seconds).then(b.is_finished.cmp(&a.is_finished))
        };
        *self.peers.iter().min_by(order).expect("the flag takes at least one peer")
    }

    fn lead(&self) -> f64 {
        self.fastest_peer().seconds / self.ours.seconds
    }

    fn lead_text(&self) -> String {
        let is_finished = self.fastest_peer().is_finished;
        match self.ours.is_finished {
            true => Lap { seconds: self.lead(), is_finished }.text(),
            false => "no proof".into(),
        }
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
    let times: Vec<String> = names.iter().map(|name| format!("{name} s")).collect();
    let columns = ["Instance"].into_iter().chain(times.iter().map(String::as_str));
    let mut sheet = Sheet::new("proof", columns.chain(["Times faster"]));
    let mut heats = Vec::new();
    for instance in &members {
        let heat = race(bench, &facloc, instance)?;
        let mut row = vec![instance.name.clone(), heat.ours.text()];
        row.extend(heat.peers.iter().map(|lap| lap.text()).chain([heat.lead_text()]));
        heats.push(heat);
        sheet.summary = summary(&heats, suite_size);
        sheet.push(bench, row)?;
        write_whole(&bench.out.join("profile.svg"), profile(&names, &heats).to_svg().as_bytes())?;
    }
    sheet.print();
    Ok(())
}

fn race(bench: &mut Bench, facloc: &Facloc, instance: &Instance) -> Result<Heat> {
    let timing = facloc.solve(bench, instance, "", SECONDS)?;
    let ours = Lap { seconds: timing.seconds, is_finished: timing.is_proved() };
    let mut heat = Heat { ours, peers: Vec::new() };
    for &peer in &bench.args.peers {
        let limit = peer_limit(bench.args, &heat);
        let key = format!("{} {}", peer.name(), instance.arguments);
        let is_enough = |run: &PeerRun| run.objective.is_some() || run.seconds >= limit;
        let run = match bench.journal.recall(&key).filter(is_enough) {
            Some(run) => run,
            None => {
                let run = solve_exported(bench, facloc, instance, peer, limit)?;
                bench.journal.keep(&key, run)?
            }
        };
        if let Some(optima) =
            timing.answer.objective.zip(run.objective).filter(|_| ours.is_finished)
        {
            bench.compare(&instance.name, peer.name(), optima, OPTIMAL_GAP);
        }
        heat.peers.push(Lap { seconds: run.seconds, is_finished: run.objective.is_some() });
    }
    Ok(heat)
}

fn peer_limit(args: &Args, heat: &Heat) -> f64 {
    let by_factor = args.peer_time_factor.map(|factor| factor * heat.ours.seconds);
    let to_beat = heat.peers.iter().filter(|lap| args.race && lap.is_finished);
    to_beat.map(|lap| lap.seconds).chain(by_factor).fold(args.peer_time_limit, f64::min)
}

fn solve_exported(
    bench: &Bench,
    facloc: &Facloc,
    instance: &Instance,
    peer: MipPeer,
    limit: f64,
) -> Result<PeerRun> {
    let model = bench.out.join("model.mps");
    facloc.export(instance, &model)?;
    let mut driver = python_driver(bench.args, "solve_model.py")?;
    driver.arg(peer.name().to_lowercase()).arg(&model);
    let run = PeerRun::of(driver.args([limit, OPTIMAL_GAP].map(|figure| figure.to_string())));
    std::fs::remove_file(model)?;
    run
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
