//! The runs gathered by class, and the paper's measures of a class.

use anyhow::{Result, ensure};
use fl_core::OPTIMAL_GAP;

use super::trials::{METHODS, Method, Run};
use crate::reproduce::statistics::mean;

/// A run of every method.
type Instance = [Run; METHODS.len()];

/// The instances of one class, or one public instance.
pub(super) struct Group {
    pub(super) name: String,
    instances: Vec<Instance>,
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
pub(super) fn gather(runs: &[Run]) -> Result<Vec<Group>> {
    let group = |runs: &[Run]| {
        let (instances, name) = (runs.as_chunks().0.to_vec(), runs[0].group.clone());
        for (best, bound) in instances.iter().map(|runs| (best(runs), bound(runs))) {
            let is_sound = best <= bound + OPTIMAL_GAP * best;
            ensure!(is_sound, "a solver errs: in {name} a plan of {best} beats a bound of {bound}");
        }
        Ok(Group { name, instances })
    };
    runs.chunk_by(|a, b| a.group == b.group).map(group).collect()
}

impl Group {
    pub(super) fn runs(&self, method: Method) -> impl Iterator<Item = &Run> {
        self.instances.iter().map(move |runs| &runs[method as usize])
    }

    fn mean_of(&self, figure: impl Fn(&Instance) -> Option<f64>) -> Option<f64> {
        Some(mean(&self.instances.iter().map(figure).collect::<Option<Vec<_>>>()?))
    }

    /// The mean profit, if the method found a plan every time.
    pub(super) fn profit(&self, method: Method) -> Option<f64> {
        self.mean_of(|runs| runs[method as usize].profit)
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

    /// The gap to the least bound: the true gap is no larger.
    pub(super) fn widest_gap(&self, method: Method) -> Option<f64> {
        self.gap_to(bound, method)
    }

    /// As in the paper, a class with an optimum of zero has no gap.
    fn gap_to(&self, yardstick: fn(&Instance) -> f64, method: Method) -> Option<f64> {
        self.mean_of(|runs| {
            let profit = runs[method as usize].profit?;
            (best(runs) > 0.0).then(|| 1.0 - profit / yardstick(runs))
        })
    }
}
