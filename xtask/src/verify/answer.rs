//! One run of `facloc solve`, set against its reference.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use fl_core::OPTIMAL_GAP;
use serde::{Deserialize, Serialize};

use super::instances::{Instance, Standing};

/// The fields of `--json` that are judged.
#[derive(Debug, Default, Deserialize, Serialize)]
pub(crate) struct Answer {
    pub(crate) status: String,
    pub(crate) stopped_by: String,
    pub(crate) objective: Option<f64>,
    pub(crate) bound: Option<f64>,
    pub(crate) gap: Option<f64>,
}

pub(crate) struct Run<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) answer: Answer,
    /// The whole process, reading included.
    pub(crate) seconds: f64,
    /// Why there is no answer, as for a missing file.
    pub(crate) error: Option<String>,
}

/// How `facloc` is started.
pub(super) struct Solver {
    pub(super) facloc: PathBuf,
    pub(super) data: PathBuf,
    /// For the instances that name no number of their own.
    pub(super) threads: Option<NonZeroUsize>,
}

impl Solver {
    pub(super) fn run<'a>(&self, instance: &'a Instance, limit: f64) -> Run<'a> {
        let mut command = Command::new(&self.facloc);
        command.current_dir(&self.data).arg("solve").args(instance.arguments.split_whitespace());
        command.args(["--json", "--time-limit", &limit.to_string()]);
        let threads = self.threads.filter(|_| !instance.arguments.contains("--threads"));
        command.args(threads.map(|threads| format!("--threads={threads}")));
        let started = Instant::now();
        let output = command.output();
        let seconds = started.elapsed().as_secs_f64();
        let answer = output.map_err(|error| error.to_string()).and_then(|output| {
            serde_json::from_slice(&output.stdout).map_err(|_| {
                format!("{}: {}", output.status, String::from_utf8_lossy(&output.stderr).trim())
            })
        });
        let error = answer.as_ref().err().cloned();
        Run { instance, answer: answer.unwrap_or_default(), seconds, error }
    }
}

impl Run<'_> {
    pub(super) fn is_proved(&self) -> bool {
        matches!(self.answer.status.as_str(), "optimal" | "infeasible")
    }

    /// Whether the answer is as good as the reference, or proved where there is no figure.
    pub(super) fn is_found(&self) -> bool {
        match self.answer.objective.and_then(|objective| self.instance.excess(objective)) {
            Some((excess, figure)) => excess <= figure.rounding + OPTIMAL_GAP * figure.value.abs(),
            None => self.is_proved(),
        }
    }

    /// How far the plan is from the reference, as a share of it; infinite without either.
    pub(crate) fn relative_excess(&self) -> f64 {
        let excess = self.answer.objective.and_then(|objective| self.instance.excess(objective));
        excess.map_or(f64::INFINITY, |(excess, figure)| excess / figure.value.abs())
    }

    /// What makes the run fail its suite, whatever that suite asks for.
    pub(crate) fn fault(&self) -> Option<&str> {
        let (answer, standing) = (&self.answer, self.instance.standing);
        let excess = |value: Option<f64>| value.and_then(|value| self.instance.excess(value));
        let is_better = excess(answer.objective).is_some_and(|(by, figure)| by < -figure.rounding);
        let is_optimal = answer.status == "optimal";
        if self.error.is_some() {
            self.error.as_deref()
        } else if standing == Some(Standing::Infeasible) {
            answer.objective.map(|_| "a plan for an infeasible problem")
        } else if answer.status == "infeasible" {
            Some("a feasible problem is called infeasible")
        } else if excess(answer.bound).is_some_and(|(by, figure)| by > figure.rounding) {
            Some("the bound cuts off the reference")
        } else if is_optimal && (is_better || !self.is_found()) {
            Some("the optimum differs from the reference")
        } else if is_better && standing == Some(Standing::Optimum) {
            Some("the plan beats a proved optimum")
        } else {
            None
        }
    }

    pub(super) fn header() -> String {
        line(["suite", "instance", "status"], ["objective", "bound"], ["gap", "excess", "seconds"])
    }
}

fn line(words: [&str; 3], values: [&str; 2], measures: [&str; 3]) -> String {
    let ([suite, name, status], [objective, bound]) = (words, values);
    let [gap, excess, seconds] = measures;
    format!("{suite:<15}{name:<18}{status:<10}{objective:>15}{bound:>15}")
        + &format!("{gap:>10}{excess:>10}{seconds:>9}")
}

impl fmt::Display for Run<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.3}"));
        let percent = |share: Option<f64>| match share.filter(|share| share.is_finite()) {
            Some(share) => format!("{:.4}%", (share * 1e6).round() / 1e4 + 0.0),
            None => "-".into(),
        };
        let Answer { status, objective, bound, gap, .. } = &self.answer;
        formatter.write_str(&line(
            [&self.instance.suite, &self.instance.name, status],
            [&value(*objective), &value(*bound)],
            [
                &percent(*gap),
                &percent(Some(self.relative_excess())),
                &format!("{:.3}", self.seconds),
            ],
        ))?;
        if let Some(target) = self.instance.target_seconds {
            write!(formatter, "  (target {target})")?;
        }
        self.fault().map_or(Ok(()), |fault| write!(formatter, "  WRONG: {fault}"))
    }
}
