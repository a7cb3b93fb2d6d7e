//! The runs gathered by class, and the paper's measures of a class.

use anyhow::{Result, ensure};
use fl_core::OPTIMAL_GAP;

use super::trials::{Method, Run};
use crate::reproduce::statistics::{mean, median};

/// A run of each method.
type Instance = [Run];

/// The instances of one class, or one public instance.
pub(super) struct Group {
    pub(super) name: String,
    methods: &'static [Method],
    /// By instance, and then by method.
    runs: Vec<Run>,
}

/// The median of the figures that there are.
pub(super) fn middle(values: impl Iterator<Item = Option<f64>>) -> f64 {
    median(&values.flatten().collect::<Vec<_>>())
}

/// Whether the first run took longer than the second; `None` if the time limit hides that.
pub(super) fn is_slower((first, second): (&Run, &Run)) -> Option<bool> {
    let is_slower = first.seconds > second.seconds;
    (!if is_slower { second.is_stopped } else { first.is_stopped }).then_some(is_slower)
}

/// The best profit that any method found. Opening nothing is always a plan.
fn best(instance: &Instance) -> f64 {
    instance.iter().filter_map(|run| run.profit).fold(0.0, f64::max)
}

/// The least bound that any method proved.
fn bound(instance: &Instance) -> f64 {
    instance.iter().filter_map(|run| run.bound).fold(f64::INFINITY, f64::min)
}

/// Gathers `runs`, which come in the order of their jobs, and sets each solver against the others.
pub(super) fn gather(runs: &[Run], methods: &'static [Method]) -> Result<Vec<Group>> {
    let group = |runs: &[Run]| {
        let name = runs[0].group.clone();
        for (best, bound) in runs.chunks(methods.len()).map(|runs| (best(runs), bound(runs))) {
            let is_sound = best <= bound + OPTIMAL_GAP * best;
            ensure!(is_sound, "a solver errs: in {name} a plan of {best} beats a bound of {bound}");
        }
        Ok(Group { name, methods, runs: runs.to_vec() })
    };
    runs.chunk_by(|a, b| a.group == b.group).map(group).collect()
}

/// Every run of `method`.
pub(super) fn runs(groups: &[Group], method: Method) -> impl Iterator<Item = &Run> {
    groups.iter().flat_map(move |group| group.runs(method))
}

impl Group {
    fn position(&self, method: Method) -> usize {
        self.methods.iter().position(|&other| other == method).expect("the exhibit ran the method")
    }

    fn runs(&self, method: Method) -> impl Iterator<Item = &Run> {
        self.runs.iter().skip(self.position(method)).step_by(self.methods.len())
    }

    fn mean_of(&self, figure: impl Fn(&Instance) -> Option<f64>) -> Option<f64> {
        Some(mean(&self.runs.chunks(self.methods.len()).map(figure).collect::<Option<Vec<_>>>()?))
    }

    /// The mean profit, if the method found a plan every time.
    pub(super) fn profit(&self, method: Method) -> Option<f64> {
        self.mean_of(|runs| runs[self.position(method)].profit)
    }

    /// Whether `method` earns what Heur does; `None` if it was stopped.
    pub(super) fn equals_heur(&self, method: Method) -> Option<bool> {
        let (profit, greedy) = (self.profit(method)?, self.profit(Method::Heur)?);
        (self.stopped(method) == 0).then_some((profit - greedy).abs() <= 1e-9 * greedy.abs())
    }

    /// Whether Heur's gap is under `mark`; `None` if the bound cannot tell.
    pub(super) fn is_within(&self, mark: f64) -> Option<bool> {
        let (least, most) = (self.gap(Method::Heur)?, self.most_gap(Method::Heur)?);
        ((least < mark) == (most < mark)).then_some(most < mark)
    }

    /// Whether Heur is `factor` times faster than the ILP; `None` if more time could change that.
    pub(super) fn is_faster(&self, factor: f64) -> Option<bool> {
        let is_faster = self.time_index() > factor;
        (self.stopped(if is_faster { Method::Heur } else { Method::Ilp }) == 0).then_some(is_faster)
    }

    pub(super) fn bound(&self) -> Option<f64> {
        self.mean_of(|runs| Some(bound(runs)))
    }

    pub(super) fn seconds(&self, method: Method) -> f64 {
        mean(&self.runs(method).map(|run| run.seconds).collect::<Vec<_>>())
    }

    pub(super) fn stopped(&self, method: Method) -> usize {
        self.runs(method).filter(|run| run.is_stopped).count()
    }

    /// The paper's TI for Heur-Assign. It is only a lower bound where the ILP was stopped.
    pub(super) fn time_index(&self) -> f64 {
        self.seconds(Method::Ilp) / self.seconds(Method::Heur)
    }

    /// The paper's gap, but to the best profit known: the true gap is no smaller.
    pub(super) fn gap(&self, method: Method) -> Option<f64> {
        self.gap_to(best, method)
    }

    /// The gap to the bound: the true gap is no larger.
    pub(super) fn most_gap(&self, method: Method) -> Option<f64> {
        self.gap_to(bound, method)
    }

    /// As in the paper, a class with an optimum of zero has no gap.
    fn gap_to(&self, yardstick: fn(&Instance) -> f64, method: Method) -> Option<f64> {
        self.mean_of(|runs| {
            let profit = runs[self.position(method)].profit?;
            (best(runs) > 0.0).then(|| 1.0 - profit / yardstick(runs))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const METHODS: &[Method] = &[Method::Heur, Method::Ilp];

    /// Heur-Assign makes 91 in a second. The ILP makes 100, under `bound`, in `seconds`.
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
        vec![heuristic.clone(), Run { profit, bound, is_stopped, seconds, ..heuristic }]
    }

    #[test]
    fn a_stopped_solver_decides_only_what_more_time_could_not_change() {
        let runs = [class(100.0, 5.0), class(101.0, 20.0), class(102.0, 0.5)].concat();
        let groups = gather(&runs, METHODS).unwrap();
        let each = |test: fn(&Group) -> Option<bool>| groups.iter().map(test).collect::<Vec<_>>();
        assert_eq!(each(|group| group.is_within(0.1)), [Some(true), Some(true), None]);
        assert_eq!(each(|group| group.is_faster(10.0)), [Some(false), Some(true), None]);
        assert_eq!(
            each(|group| is_slower((&group.runs[1], &group.runs[0]))),
            [Some(true), Some(true), None]
        );
    }

    #[test]
    fn a_plan_above_a_bound_is_an_error() {
        assert!(gather(&class(99.0, 1.0), METHODS).is_err());
    }
}
