//! The suites, and what each must show.

use std::fmt;

use super::answer::Run;
use Criterion::{Found, MeanExcess, MedianSeconds, OnTarget, Proved, WorstExcess, WorstGap};

/// How much longer than its target a run may take, since a single timing is noisy.
const NOISE: f64 = 1.25;

#[derive(Clone, Copy)]
pub(super) struct Suite {
    pub(super) name: &'static str,
    /// The time limit of each instance.
    pub(super) seconds: f64,
    pub(super) criteria: &'static [Criterion],
}

const fn suite(name: &'static str, seconds: f64, criteria: &'static [Criterion]) -> Suite {
    Suite { name, seconds, criteria }
}

const ALL_PROVED: Criterion = Proved { but: 0 };

/// The quick instances take seconds at most, so no load on the machine reaches this limit.
pub(super) const QUICK: Suite = suite("quick", 120.0, &[ALL_PROVED]);

pub(super) const SUITES: [Suite; 17] = [
    suite("orlib", 60.0, &[ALL_PROVED]),
    suite("uncapacitated", 60.0, &[ALL_PROVED]),
    suite("i300", 60.0, &[ALL_PROVED]),
    suite("klose", 60.0, &[ALL_PROVED]),
    suite("speed", 60.0, &[OnTarget]),
    suite("pmed", 60.0, &[Found, Proved { but: 2 }]),
    suite("pq-active", 60.0, &[ALL_PROVED, MedianSeconds(2.0)]),
    suite("holmberg", 10.0, &[Found, Proved { but: 6 }]),
    suite("holmberg-dirty", 10.0, &[Found]),
    suite("yang", 60.0, &[MeanExcess(0.5)]),
    suite("single-small", 30.0, &[Found]),
    suite("single-large", 30.0, &[WorstExcess(0.05)]),
    suite("single-i300", 60.0, &[MeanExcess(1.0)]),
    suite("ufllib", 60.0, &[Found]),
    suite("planners", 60.0, &[ALL_PROVED]),
    suite("tsplib", 60.0, &[ALL_PROVED]),
    suite("hard", 120.0, &[WorstGap(0.1)]),
];

/// Excesses over the reference and gaps are in percent.
#[derive(Clone, Copy)]
pub(super) enum Criterion {
    Found,
    Proved { but: usize },
    MeanExcess(f64),
    WorstExcess(f64),
    WorstGap(f64),
    MedianSeconds(f64),
    OnTarget,
}

impl Criterion {
    fn demand(self) -> String {
        match self {
            Found => "every reference value reached".into(),
            Proved { but: 0 } => "all proved".into(),
            Proved { but } => format!("all but {but} proved"),
            MeanExcess(most) => format!("within {most}% of the reference on average"),
            WorstExcess(most) => format!("each within {most}% of the reference"),
            WorstGap(most) => format!("each within a proved {most}%"),
            MedianSeconds(most) => format!("the median within {most} s"),
            OnTarget => format!("each done within {NOISE} times its target time"),
        }
    }

    /// Whether the runs meet the criterion, and the figure that says so.
    fn measure(self, runs: &[&Run]) -> (bool, String) {
        let count = |test: fn(&Run) -> bool, but: usize, word: &str| {
            let count = runs.iter().filter(|run| test(run)).count();
            (count + but >= runs.len(), format!("{count} of {} {word}", runs.len()))
        };
        let at_most = |most: f64, share: f64, what: &str| {
            (100.0 * share <= most, format!("{what} {:.4}%", 100.0 * share))
        };
        let excesses = runs.iter().map(|run| run.relative_excess());
        let gaps = runs.iter().map(|run| run.answer.gap.unwrap_or(f64::INFINITY));
        match self {
            Found => count(|run| run.is_found(), 0, "reached"),
            Proved { but } => count(|run| run.is_proved(), but, "proved"),
            OnTarget => count(is_on_target, 0, "on target"),
            MeanExcess(most) => {
                at_most(most, excesses.sum::<f64>() / runs.len() as f64, "mean excess")
            }
            WorstExcess(most) => at_most(most, excesses.fold(0.0, f64::max), "worst excess"),
            WorstGap(most) => at_most(most, gaps.fold(0.0, f64::max), "worst gap"),
            MedianSeconds(most) => {
                let mut times: Vec<f64> = runs.iter().map(|run| run.seconds).collect();
                times.sort_by(f64::total_cmp);
                let median = times[(times.len() - 1) / 2].midpoint(times[times.len() / 2]);
                (median <= most, format!("median {median:.2} s"))
            }
        }
    }
}

fn is_on_target(run: &Run) -> bool {
    matches!(run.answer.stopped_by.as_str(), "proof" | "gap")
        && run.instance.target_seconds.is_some_and(|target| run.seconds <= NOISE * target)
}

pub(super) struct Verdict {
    pub(super) suite: &'static str,
    pub(super) target: String,
    pub(super) passes: bool,
    pub(super) findings: Vec<String>,
}

impl Suite {
    pub(super) fn target(&self) -> String {
        let demands: Vec<_> = self.criteria.iter().map(|criterion| criterion.demand()).collect();
        demands.join(", ")
    }

    pub(super) fn judge(&self, runs: &[&Run]) -> Verdict {
        let mut results: Vec<_> = self.criteria.iter().map(|one| one.measure(runs)).collect();
        let faults = runs.iter().filter(|run| run.fault().is_some()).count();
        if faults > 0 {
            results.push((false, format!("{faults} WRONG")));
        }
        let seconds: f64 = runs.iter().map(|run| run.seconds).sum();
        let passes = results.iter().all(|(holds, _)| *holds);
        let findings = results.into_iter().map(|(_, finding)| finding);
        let findings = findings.chain([format!("{seconds:.1} s in all")]).collect();
        Verdict { suite: self.name, target: self.target(), passes, findings }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = if self.passes { "pass" } else { "FAIL" };
        writeln!(formatter, "{word}  {:<16}target: {}", self.suite, self.target)?;
        write!(formatter, "{:22}found:  {}", "", self.findings.join(", "))
    }
}
