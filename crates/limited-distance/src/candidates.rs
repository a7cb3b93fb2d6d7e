//! The best of a list of candidates, by whichever search the settings and the distances allow.

use fl_core::Stop;
use rayon::prelude::*;

use crate::finding::{Finding, Priced, Watch};
use crate::model::{Candidate, Model};
use crate::pricing::Shortlist;
use crate::search::Search;
use crate::settings::{Algorithm, Settings};
use crate::{cell, plain};

/// The clients that a feasible candidate serves: the plain algorithm's, without its sort, since
/// this runs after the time is up.
pub(crate) fn served(model: &Model, candidate: &Candidate) -> Vec<usize> {
    let mut in_reach = Vec::new();
    model.for_each_in_reach(candidate, |client, distance| {
        in_reach.push((model.targets[client].saving(distance), client));
    });
    let gainful = in_reach.iter().filter(|&&(saving, _)| saving >= 0.0).count();
    let count = gainful.max(candidate.terms.least).min(candidate.terms.most);
    if count < in_reach.len() {
        in_reach.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    }
    in_reach.into_iter().take(count).map(|(_, client)| client).collect()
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

/// Prices the first of `candidates` whatever the stop rule, and the others while there is time.
pub(crate) fn price_all(model: &Model, candidates: &[Candidate], stop: &Stop) -> Finding {
    let consistent = candidates.iter().filter(|c| c.terms.least <= c.terms.most).copied();
    let consistent: Vec<Candidate> = consistent.collect();
    let (first, others) = consistent.split_at(consistent.len().min(1));
    scan(model, first, &Stop::never()).merge(scan(model, others, stop))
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
