//! The paper's algorithm (its Figure 1), kept as the reference for the fast path.

use fl_core::Stop;

use crate::finding::{Finding, Priced, Watch};
use crate::model::{Candidate, Model};

/// Lines 10 to 24: price every candidate, and keep the best.
pub(crate) fn search(
    model: &Model,
    candidates: &[Candidate],
    mut finding: Finding,
    stop: &Stop,
    watch: Watch,
) -> Finding {
    for &candidate in candidates {
        if let Some(cost) = serve(model, &candidate, &mut finding.work) {
            finding.offer(Priced { cost, candidate });
            watch(&finding);
        }
        if let Some(reason) = stop.reason() {
            finding.give_up(f64::NEG_INFINITY, reason);
            break;
        }
    }
    finding
}

/// Lines 11 to 18: the least cost with the site at `candidate`.
/// It adds to `work` each distance, each comparison of the sort, and each term of the sum.
fn serve(model: &Model, candidate: &Candidate, work: &mut u64) -> Option<f64> {
    let (least, most) = (candidate.terms.least, candidate.terms.most);
    let mut in_reach = Vec::new();
    model.for_each_in_reach(candidate, |client, distance| {
        in_reach.push((model.targets[client].saving(distance), client, distance));
    });
    *work += model.targets.len() as u64;
    if in_reach.len() < least {
        return None;
    }
    in_reach.sort_unstable_by(|a, b| {
        *work += 1;
        b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
    });
    // In the paper no saving is negative, so this count is min(|SP|, UB).
    let gainful = in_reach.partition_point(|&(saving, ..)| saving >= 0.0);
    in_reach.truncate(gainful.max(least).min(most));
    *work += in_reach.len() as u64;

    let (mut cost, mut mandatory) = (model.base, 0);
    cost += candidate.terms.fixed_cost;
    for &(_, client, distance) in &in_reach {
        let target = &model.targets[client];
        cost += target.weight * distance;
        match target.is_mandatory() {
            true => mandatory += 1,
            false => cost -= target.fallback,
        }
    }
    (mandatory == model.mandatory).then(|| cost.value())
}
