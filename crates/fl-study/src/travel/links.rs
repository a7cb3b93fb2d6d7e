//! `--links`: a problem's distances along a table of links.

use fl_core::{Distances, Leg, Problem};
use fl_io::{LinkTable, Note};
use fl_roads::{Link, Links, MOST_PAIRS};

use crate::error::Error;
use crate::job::Job;
use crate::routing::watched;

/// What is kept for the next step of a sweep or a study.
struct Paths {
    piece_count: usize,
    outbound: Distances,
    inbound: Option<Distances>,
    transfers: Option<Distances>,
}

impl Job {
    pub(super) fn measure_links(
        &mut self,
        problem: &Problem,
        table: LinkTable,
    ) -> Result<Problem, Error> {
        let is_toward_sites = self.settings.travel.toward_sites;
        let has_tiers = problem.lanes().any(|(leg, ..)| leg == Leg::Transfer);
        let joins_sites = has_tiers || self.measures_between_sites();
        let find = || {
            let link = |&(nodes, cost, is_oneway): &_| Link { nodes, cost, is_oneway };
            let all = Vec::from_iter(table.links.iter().map(link));
            let links = Links::new(table.node_count, &all);
            let paths = |ends: [&[u32]; 2], is_back| {
                watched(&self.session, |monitor| links.distances(ends, is_back, monitor)).map_err(|error| match error {
                    fl_roads::Error::TooManyPairs => Error::Usage(format!(
                        "--links stores every pair, and there are over {MOST_PAIRS}; give fewer sites"
                    )),
                    error => error.into(),
                })
            };
            let inbound = table
                .suppliers
                .as_ref()
                .map(|from| paths([from, &table.sites], false))
                .transpose()?;
            let outbound = paths([&table.sites, &table.clients], is_toward_sites)?;
            let transfers =
                joins_sites.then(|| paths([&table.sites, &table.sites], false)).transpose()?;
            Ok::<_, Error>(Paths { piece_count: links.piece_count(), outbound, inbound, transfers })
        };
        let paths =
            self.session.cache.get_or_make((table.clone(), is_toward_sites, joins_sites), find)?;
        let way = super::direction(is_toward_sites);
        self.add_notes([
            super::pieces(&table.name, paths.piece_count),
            Note::remark(format!("distances are the shortest paths along the links, {way}")),
        ]);
        let mut draft = problem.to_builder().distances(paths.outbound.clone());
        if let Some(inbound) = paths.inbound.clone() {
            draft = draft.suppliers(problem.suppliers().to_vec(), inbound);
        }
        if let Some(between) = paths.transfers.clone().filter(|_| self.measures_between_sites()) {
            draft = draft.site_distances(between);
        }
        if let Some(transfers) = paths.transfers.clone().filter(|_| has_tiers) {
            draft = draft.lanes(Leg::Transfer, None, transfers);
        }
        Ok(draft.build()?)
    }
}
