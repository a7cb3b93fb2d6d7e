//! The suite `soak`: any number of seeded problems through the default engine.

use std::num::NonZeroUsize;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use anyhow::Result;
use fl_core::{Error, Outcome, Stop};
use fl_solver::Settings;
use fl_testkit::{Soak, Trial};

use super::suites::Verdict;

pub(super) const NAME: &str = "soak";
pub(super) const TARGET: &str = "every seeded problem proved, and no proof false";

/// Shrinking solves a problem hundreds of times, so only the first failures get it.
const MOST_SHRUNK: usize = 3;

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "The soak")]
pub(super) struct Args {
    /// The number of seeds to try [default: 10000, or as many as --minutes allows]
    #[arg(long, value_name = "N")]
    problems: Option<u64>,
    /// Start no problem after this long
    #[arg(long, value_name = "M")]
    minutes: Option<u32>,
    /// The first seed
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Also try the one seed in fifty that is too large to enumerate, against CBC
    #[arg(long)]
    cbc: bool,
    /// Draw periods, futures, products or lanes for every seed, and not just for three in fourteen
    #[arg(long)]
    networks: bool,
}

impl Args {
    /// Comes before any work, which a second process would do again.
    pub(super) fn prepare(&self) -> Result<()> {
        #[cfg(not(feature = "cbc"))]
        if self.cbc {
            return crate::workspace::rerun_with_cbc();
        }
        Ok(())
    }

    pub(super) fn run(&self, jobs: NonZeroUsize) -> Verdict {
        fl_search::make_faults_fatal();
        let duration =
            self.minutes.map_or(Duration::MAX, |it| Duration::from_secs(60 * u64::from(it)));
        let soak = Soak::new(engine).with_jobs(jobs.get()).with_duration(duration);
        let soak = if self.networks { soak.only_networks() } else { soak };
        #[cfg(feature = "cbc")]
        let soak = if self.cbc { soak.with_peer(cbc) } else { soak };
        let count = self.problems.unwrap_or(self.minutes.map_or(10_000, |_| u64::MAX));
        let failed = Mutex::new(Vec::new());
        let coverage = soak.run(self.seed..self.seed.saturating_add(count), |failure| {
            println!("seed {}: {}", failure.seed, failure.fault);
            failed.lock().unwrap_or_else(PoisonError::into_inner).push(failure.seed);
        });
        let failed = failed.into_inner().unwrap_or_else(PoisonError::into_inner);
        for shrunk in failed.iter().take(MOST_SHRUNK).filter_map(|&seed| soak.shrink(seed)) {
            println!("\nShrunk, it gives {shrunk}");
        }
        print!("\n{coverage}");
        let (problems, failures) = (coverage.problems(), coverage.failures());
        let findings = vec![format!("{failures} of {problems} problems failed")];
        Verdict {
            suite: NAME,
            target: TARGET.into(),
            passes: problems > 0 && failures == 0,
            findings,
        }
    }
}

fn engine(trial: &Trial, stop: Stop) -> Result<Outcome, Error> {
    let mut settings = Settings::default().with_stop(stop).with_seed(trial.seed);
    if trial.has_low_thresholds {
        settings = settings.with_low_thresholds();
    }
    let settings = trial.start.iter().cloned().fold(settings, Settings::with_start);
    let settings = trial.known.iter().cloned().fold(settings, Settings::with_known_plan);
    fl_solver::solve(&trial.drawn.problem, &settings)
}

#[cfg(feature = "cbc")]
fn cbc(trial: &Trial, stop: Stop) -> Result<Outcome, Error> {
    // Its plan is evidence whether or not it has a proof, so it need not be waited for.
    let stop = stop.within(Duration::from_secs(5));
    fl_mip::solve(&trial.drawn.problem, &fl_mip::Settings::default().with_stop(stop))
}
