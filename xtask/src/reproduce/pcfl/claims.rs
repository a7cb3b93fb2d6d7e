//! The paper's claims for Heur-Assign. A stopped exact solver leaves a class in doubt, and a claim
//! is judged only if it comes out the same whichever way the doubts fall.

use super::groups::Group;
use super::trials::Method::{Heur, Ilp};
use crate::reproduce::{Report, percent};

/// For each class, whether it meets a mark; `None` if that is in doubt.
struct Tally(Vec<Option<bool>>);

impl Tally {
    fn faster(groups: &[Group], factor: f64) -> Self {
        let verdict = |group: &Group| {
            let is_faster = group.time_index() > factor;
            let could_turn = group.stopped(if is_faster { Heur } else { Ilp }) > 0;
            (!could_turn).then_some(is_faster)
        };
        Self(groups.iter().map(verdict).collect())
    }

    fn within(groups: &[Group], mark: f64) -> Self {
        let gaps = groups.iter().filter_map(|g| Some((g.gap(Heur)?, g.widest_gap(Heur)?)));
        let verdict = |(least, most)| ((least < mark) == (most < mark)).then_some(most < mark);
        Self(gaps.map(verdict).collect())
    }

    fn count(&self, verdict: Option<bool>) -> usize {
        self.0.iter().filter(|&&other| other == verdict).count()
    }

    fn reaches(&self, share: f64) -> Option<bool> {
        let (sure, needed) = (self.count(Some(true)), share * self.0.len() as f64);
        let with_doubts = sure + self.count(None);
        if sure as f64 >= needed {
            Some(true)
        } else {
            (needed > with_doubts as f64).then_some(false)
        }
    }

    fn judge(&self, report: &mut Report, mark: &str, share: f64) {
        let (sure, doubtful, total) = (self.count(Some(true)), self.count(None), self.0.len());
        let mut found = format!("{sure} of {total} ({}%)", percent(sure as f64 / total as f64, 0));
        if doubtful > 0 {
            found += &format!("; the time limit leaves {doubtful} more in doubt");
        }
        let claim = format!("Heur-Assign is {mark} in {}% of cases", percent(share, 0));
        report.claim(claim, found, self.reaches(share));
    }
}

pub(super) fn speed(report: &mut Report, groups: &[Group]) {
    for (factor, share) in [(10.0, 0.92), (100.0, 0.64)] {
        let mark = format!("{factor} times faster than the ILP");
        Tally::faster(groups, factor).judge(report, &mark, share);
    }
}

pub(super) fn quality(report: &mut Report, groups: &[Group]) {
    Tally::within(groups, 0.1).judge(report, "within 10% of the optimum", 0.69);
}

#[cfg(test)]
mod tests {
    use super::super::groups::gather;
    use super::super::trials::Run;
    use super::*;

    /// Heur-Assign makes 91 in a second. The exact solvers make 100, under `bound`, in `seconds`.
    fn class(bound: f64, seconds: f64) -> Vec<Run> {
        let heuristic = Run {
            group: format!("{bound}/{seconds}"),
            profit: Some(91.0),
            bound: None,
            is_proved: false,
            is_stopped: false,
            seconds: 1.0,
        };
        let (profit, is_stopped, bound) = (Some(100.0), bound > 100.0, Some(bound));
        let exact = Run { profit, bound, is_stopped, seconds, ..heuristic.clone() };
        vec![heuristic.clone(), heuristic, exact.clone(), exact]
    }

    #[test]
    fn a_stopped_solver_decides_only_what_more_time_could_not_change() {
        let runs = [class(100.0, 5.0), class(101.0, 20.0), class(102.0, 5.0)].concat();
        let groups = gather(&runs).unwrap();
        assert_eq!(Tally::within(&groups, 0.1).0, [Some(true), Some(true), None]);
        let faster = Tally::faster(&groups, 10.0);
        assert_eq!(faster.0, [Some(false), Some(true), None]);
        let verdicts = [0.3, 0.6, 0.7].map(|share| faster.reaches(share));
        assert_eq!(verdicts, [Some(true), None, Some(false)]);
    }

    #[test]
    fn a_plan_above_a_bound_is_an_error() {
        assert!(gather(&class(99.0, 1.0)).is_err());
    }
}
