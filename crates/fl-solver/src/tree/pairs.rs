//! Branching on who serves whom, under single sourcing.

use fl_core::{Assignment, Plan};
use fl_model::State;

use super::bounder::Bounder;
use super::node::Node;
use crate::bound::Relaxation;
use crate::layout::Layout;
use crate::rules::{Decisions, PairDecision};

/// The child that keeps `pair` comes first.
pub(super) fn branch_on_pair(node: &Node, pair: PairDecision) -> [Node; 2] {
    [pair.serves, !pair.serves]
        .map(|serves| node.child(node.decisions.with_pair(PairDecision { serves, ..pair }), None))
}

/// The pair that the relaxation is least sure of, weighted by demand.
pub(super) fn most_doubtful_pair(bounder: &Bounder, decisions: &Decisions) -> Option<PairDecision> {
    let doubts = bounder.volume.pair_shares().into_iter().filter_map(|((slot, site), share)| {
        let doubt =
            share.min(1.0 - share) * bounder.context.layout.clients.exact_demand_at(slot as usize);
        let is_live = decisions.states[site as usize] != State::Closed;
        (doubt > 0.0 && is_live)
            .then_some((doubt, PairDecision { site, slot, serves: share >= 0.5 }))
    });
    doubts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, pair)| pair)
}

/// The cheapest undecided pair at an open site, of the largest client that has one.
pub(super) fn any_undecided_pair(
    relaxation: &Relaxation,
    decisions: &Decisions,
) -> Option<PairDecision> {
    let (layer, clients) = (relaxation.layout.layer, &relaxation.layout.clients);
    let mut slots: Vec<usize> =
        (0..clients.len()).filter(|&slot| relaxation.is_pending(slot)).collect();
    slots.sort_by(|&a, &b| clients.exact_demand_at(b).total_cmp(&clients.exact_demand_at(a)));
    slots.into_iter().find_map(|slot| {
        let sites = layer.cheapest_sites(clients.client_at(slot), usize::MAX).into_iter();
        let open = sites.filter(|&(site, _)| decisions.states[site] == State::Open);
        let mut bans = open.map(|(site, _)| PairDecision {
            site: site as u32,
            slot: slot as u32,
            serves: false,
        });
        let undecided = bans.find(|ban| !decisions.pairs.contains(ban))?;
        Some(PairDecision { serves: true, ..undecided })
    })
}

/// The plan of the decided pairs, without shipments.
pub(super) fn decided_plan(layout: &Layout, sites: &[usize], decisions: &Decisions) -> Plan {
    let served = decisions.pairs.iter().filter(|pair| pair.serves);
    let whole = |pair: &PairDecision| {
        Assignment::whole(pair.site as usize, layout.clients.client_at(pair.slot as usize))
    };
    Plan::new(sites.iter().copied(), served.map(whole))
}
