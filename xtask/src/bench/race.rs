//! One instance's time to a proof, for facloc and for each MIP solver.

use anyhow::Result;
use fl_core::OPTIMAL_GAP;

use super::facloc::Facloc;
use super::peers::{MipPeer, PeerRun, python_driver};
use super::sheet::{Sheet, rounded};
use super::{Args, Bench};
use crate::verify::instances::{Instance, Sense};

#[derive(Debug, Clone, Copy)]
pub(super) struct Terms {
    /// facloc's limit.
    seconds: f64,
    is_on_one_thread: bool,
    /// For p-center, the count. The peers then bisect on the tables in the instance's directory.
    pub(super) centers: Option<usize>,
}

impl Terms {
    pub(super) fn on_every_core(seconds: f64) -> Self {
        Self { seconds, is_on_one_thread: false, centers: None }
    }

    pub(super) fn on_one_thread(seconds: f64) -> Self {
        Self { is_on_one_thread: true, ..Self::on_every_core(seconds) }
    }
}

/// A time, or the least that it can be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lap {
    pub(super) seconds: f64,
    pub(super) is_finished: bool,
}

impl Lap {
    pub(super) fn text(self) -> String {
        format!("{}{}", if self.is_finished { "" } else { "over " }, rounded(self.seconds))
    }
}

/// Everyone's time on one instance.
pub(super) struct Heat {
    pub(super) ours: Lap,
    pub(super) peers: Vec<Lap>,
}

impl Heat {
    /// A table with a column for each of the [`row`](Self::row)'s cells.
    pub(super) fn sheet(bench: &Bench, name: &'static str) -> Sheet {
        let solvers = ["facloc"].into_iter().chain(bench.args.peers.iter().map(|peer| peer.name()));
        let times: Vec<String> = solvers.map(|name| format!("{name} s")).collect();
        let columns = ["Instance"].into_iter().chain(times.iter().map(String::as_str));
        Sheet::new(name, columns.chain(["Times faster"]))
    }

    pub(super) fn row(&self, name: &str) -> Vec<String> {
        let laps = [&self.ours].into_iter().chain(&self.peers).map(|lap| lap.text());
        [name.into()].into_iter().chain(laps).chain([self.lead_text()]).collect()
    }

    /// A stopped peer counts at its limit, and loses a tie.
    pub(super) fn fastest_peer(&self) -> Lap {
        let order = |a: &&Lap, b: &&Lap| {
            a.seconds.total_cmp(&b.seconds).then(b.is_finished.cmp(&a.is_finished))
        };
        *self.peers.iter().min_by(order).expect("the flag takes at least one peer")
    }

    pub(super) fn lead(&self) -> f64 {
        self.fastest_peer().seconds / self.ours.seconds
    }

    pub(super) fn lead_text(&self) -> String {
        let is_finished = self.fastest_peer().is_finished;
        match self.ours.is_finished {
            true => Lap { seconds: self.lead(), is_finished }.text(),
            false => "no proof".into(),
        }
    }
}

/// A peer that proves something else than facloc did is a fault.
pub(super) fn race(
    bench: &mut Bench,
    facloc: &Facloc,
    instance: &Instance,
    terms: Terms,
) -> Result<Heat> {
    let flags = if terms.is_on_one_thread { "--threads 1" } else { "" };
    let timing = facloc.solve(bench, instance, flags, terms.seconds)?;
    let ours = Lap { seconds: timing.seconds, is_finished: timing.is_proved() };
    let mut heat = Heat { ours, peers: Vec::new() };
    for &peer in &bench.args.peers {
        let limit = peer_limit(bench.args, &heat);
        let key = format!("{} {} {flags}", peer.name(), instance.arguments);
        let is_enough = |run: &PeerRun| run.is_finished() || run.seconds >= limit;
        let run = match bench.journal.recall(key.trim_end()).filter(is_enough) {
            Some(run) => run,
            None => {
                let run = run_peer(bench, facloc, instance, (peer, limit), terms)?;
                bench.journal.keep(key.trim_end(), run)?
            }
        };
        // A model file minimises, so a maximum comes back negated.
        let sign = if instance.sense == Sense::Max { -1.0 } else { 1.0 };
        let optimum = timing.answer.objective.map(|it| sign * it);
        // CP-SAT makes every share whole, so where that costs anything it has solved another problem.
        let is_worse =
            |ours: f64| run.objective.is_none_or(|it| it > ours + 2.0 * OPTIMAL_GAP * ours.abs());
        if peer == MipPeer::CpSat && run.is_finished() && optimum.is_some_and(is_worse) {
            heat.peers.push(Lap { seconds: limit, is_finished: false });
            continue;
        }
        match (optimum, run.objective) {
            _ if !ours.is_finished || !run.is_finished() => {}
            (Some(ours), Some(theirs)) => {
                bench.compare(&instance.name, peer.name(), (ours, theirs), OPTIMAL_GAP);
            }
            (None, None) => {}
            _ => bench.faults.push(format!(
                "{}: only one of facloc and {} has a plan",
                instance.name,
                peer.name()
            )),
        }
        heat.peers.push(Lap { seconds: run.seconds, is_finished: run.is_finished() });
    }
    Ok(heat)
}

fn peer_limit(args: &Args, heat: &Heat) -> f64 {
    let by_factor = args.peer_time_factor.map(|factor| factor * heat.ours.seconds);
    let to_beat = heat.peers.iter().filter(|lap| args.race && lap.is_finished);
    to_beat.map(|lap| lap.seconds).chain(by_factor).fold(args.peer_time_limit, f64::min)
}

fn run_peer(
    bench: &Bench,
    facloc: &Facloc,
    instance: &Instance,
    (peer, limit): (MipPeer, f64),
    terms: Terms,
) -> Result<PeerRun> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let threads = if terms.is_on_one_thread { 1 } else { cores };
    let figures = [limit.to_string(), OPTIMAL_GAP.to_string(), threads.to_string()];
    if let Some(count) = terms.centers {
        let mut driver = python_driver(bench.args, "bisect_center.py")?;
        driver.arg(peer.name().to_lowercase()).arg(facloc.directory().join(&instance.name));
        return PeerRun::of(driver.args(figures).arg(count.to_string()));
    }
    let model = bench.out.join("model.mps");
    facloc.export(instance, &model)?;
    let mut driver = python_driver(bench.args, "solve_model.py")?;
    let run = PeerRun::of(driver.arg(peer.name().to_lowercase()).arg(&model).args(figures));
    std::fs::remove_file(model)?;
    run
}
