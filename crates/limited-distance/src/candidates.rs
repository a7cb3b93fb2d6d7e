//! The best of a list of candidates, by whichever search the settings and the distances allow.

use fl_core::Stop;
use rayon::prelude::*;

use crate::finding::{Finding, Priced, Watch};
use crate::model::{Candidate, Model};
use crate::pricing::Shortlist;
use crate::search::Search;
use crate::settings::{Algorithm, Settings};
use crate::{cell, plain};

/// The clients that a feasible candidate serves.
pub(crate) fn served(model: &Model, candidate: &Candidate) -> Vec<usize> {
    plain::serve(model, candidate, &mut 0).map(|(_, clients)| clients).unwrap_or_default()
}

/// Finds the best of `candidates`, given what is `known`. It drops those whose terms contradict
/// themselves.
pub(crate) fn search(
    model: &Model,
    candidates: &mut Vec<Candidate>,
    known: Finding,
    settings: &Settings,
    watch: Watch,
) -> Finding {
    candidates.retain(|candidate| candidate.terms.least <= candidate.terms.most);
    let stop = &settings.stop;
    // A prize grows with distance, so nearness bounds nothing.
    let is_nearer_better = model.targets.iter().all(|target| target.weight >= 0.0);
    let metric = model.metric.filter(|&metric| cell::is_bounded(metric) && is_nearer_better);
    watch(&known);
    let finding = match (settings.algorithm, metric) {
        _ if candidates.is_empty() => known,
        (Algorithm::Plain, _) => plain::search(model, candidates, known, stop, watch),
        (Algorithm::Fast, None) => known.merge(scan(model, candidates, stop)),
        (Algorithm::Fast, Some(metric)) => {
            let search = Search { model, metric, stop, gap: 0.0, known };
            search.run(candidates.as_mut_slice(), watch)
        }
    };
    watch(&finding);
    finding
}

/// Prices a few places at once, whatever the stop rule.
pub(crate) fn price_all(model: &Model, candidates: &[Candidate]) -> Finding {
    let consistent = candidates.iter().filter(|c| c.terms.least <= c.terms.most).copied();
    scan(model, &consistent.collect::<Vec<_>>(), &Stop::never())
}

/// Prices every candidate, since a table says nothing of which are near each other.
fn scan(model: &Model, candidates: &[Candidate], stop: &Stop) -> Finding {
    let price = |shortlist: &mut Shortlist, &candidate: &Candidate| {
        let mut finding = Finding::default();
        if let Some(reason) = stop.reason() {
            finding.give_up(f64::NEG_INFINITY, reason);
            return finding;
        }
        shortlist.restart(model, candidate.terms.most);
        model.for_each_in_reach(&candidate, |client, distance| {
            finding.work += 1;
            shortlist.offer(&model.targets[client], distance);
        });
        finding.offer(Priced { cost: shortlist.cost(model, candidate.terms), candidate });
        finding
    };
    let findings = candidates.par_iter().map_init(Shortlist::default, price);
    findings.reduce(Finding::default, Finding::merge)
}
