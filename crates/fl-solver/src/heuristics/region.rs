//! A few neighbouring open sites, their clients and the closed sites near them, as a small model.

use std::collections::BTreeMap;
use std::sync::Arc;

use fl_core::{Assignment, Bin, Demand, Plan};
use fl_model::{FlowRow, Model, Row, State};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::guide::Guide;
use crate::layout::Layout;
use crate::rules::Tally;

/// The clients sampled from each open site to find its neighbours.
const SAMPLED_CLIENTS: usize = 6;

/// Each of them names at least this many sites.
const FEWEST_NEIGHBOURS: usize = 10;

/// The closed sites for each open one. Under single sourcing the assignment matters more.
const CLOSED_PER_OPEN: usize = 10;
const CLOSED_PER_OPEN_IF_SINGLE: usize = 3;

pub(super) struct Region {
    /// The open sites first.
    sites: Vec<usize>,
    open_count: usize,
    /// By open site: its place among them.
    places: BTreeMap<usize, usize>,
    /// Each client, with the share of it that the region is responsible for.
    clients: Vec<(usize, f64)>,
}

impl Region {
    /// A random region of about `size` of the open sites of `plan`, from `centres` outwards.
    pub(super) fn around(
        centres: Vec<usize>,
        layout: &Layout,
        guide: &Guide,
        plan: &Plan,
        size: usize,
        rng: &mut ChaCha8Rng,
    ) -> Self {
        let (mut sites, mut closed) = grow(centres, layout, plan, size, rng);
        closed.retain(|&site| guide.decisions.states[site] != State::Closed);
        let blurred =
            |site: usize| (guide.costs_of_opening[site] * rng.random_range(0.5..1.0), site);
        let mut ranked: Vec<(f64, usize)> = closed.into_iter().map(blurred).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let open_count = sites.len();
        let most_closed =
            if layout.is_single { CLOSED_PER_OPEN_IF_SINGLE } else { CLOSED_PER_OPEN } * open_count;
        sites.extend(ranked.into_iter().take(most_closed).map(|(_, site)| site));
        let mut clients = responsibilities(layout, plan, &sites[..open_count]);
        // Growth from open sites never reaches a district that has none.
        let is_unserved = |&client: &usize| plan.assignments_of(client).is_empty();
        let unserved: Vec<usize> = clients.iter().map(|it| it.0).filter(is_unserved).collect();
        if let Some(&client) = unserved.choose(rng) {
            let near = layout.layer.cheapest_sites(client, FEWEST_NEIGHBOURS).into_iter();
            let is_new = |&site: &usize| {
                let is_spare = guide.decisions.states[site] != State::Closed && !plan.is_open(site);
                is_spare && !sites.contains(&site)
            };
            sites.extend(near.map(|pair| pair.0).filter(is_new).collect::<Vec<_>>());
        }
        drop_hopeless(layout, plan, &sites, &mut clients);
        let places = sites[..open_count].iter().copied().zip(0..).collect();
        Self { sites, open_count, places, clients }
    }

    pub(super) fn sites(&self) -> &[usize] {
        &self.sites
    }

    pub(super) fn has_clients(&self) -> bool {
        !self.clients.is_empty()
    }

    /// What the rows on sites ask of the region, if the rest of `plan` stays.
    fn rows(&self, layout: &Layout, plan: &Plan, with_packing: bool) -> Vec<Arc<Row>> {
        let place_of = |client: usize| {
            let is_inside = |it: &Assignment| self.place_of_open(it.site).is_some();
            let place = self.clients.binary_search_by_key(&client, |it| it.0).ok();
            place.filter(|_| plan.assignments_of(client).iter().all(is_inside))
        };
        layout.rules.rows_left_for(&self.sites, |site| plan.is_open(site), place_of, with_packing)
    }

    /// The region as a model, if the rest of `plan` stays. Suppliers are a unit cost at the root's
    /// prices. With a `row_price`, sites pay that for their use of the packing row in its place.
    pub(super) fn model(
        &self,
        layout: &Layout,
        guide: &Guide,
        plan: &Plan,
        row_price: Option<f64>,
    ) -> Model {
        let (whole, sites) = (layout.model, &self.sites);
        let (clients, shares): (Vec<usize>, Vec<f64>) = self.clients.iter().copied().unzip();
        let rows = self.rows(layout, plan, row_price.is_none());
        let mut model = whole.part(sites, &clients, rows).without_supply();
        let inflow_price =
            |place: usize| layout.inflow_price(&guide.prices.multipliers, sites[place]);
        let charged =
            |place, bin: Bin| Bin { unit_cost: bin.unit_cost + inflow_price(place), ..bin };
        model.layer = model.layer.map_bins(charged).map_demands(|place, whole| Demand {
            amount: shares[place] * whole.amount,
            rate: shares[place] * whole.rate,
            penalty: shares[place] * whole.penalty,
            ..whole
        });
        if let Some((packing, price)) = layout.rules.packing.as_ref().zip(row_price) {
            model
                .costs
                .iter_mut()
                .zip(sites)
                .for_each(|(cost, &i)| *cost += price * packing.sizes[i]);
        }
        let outside = plan.open().len() - self.open_count;
        model.min_open = whole.min_open.saturating_sub(outside);
        model.max_open = whole.max_open.saturating_sub(outside);
        model.flow_row = whole.flow_row.as_ref().and_then(|row| self.flow_row(row, layout, plan));
        Model { offset: 0.0, ..model }
    }

    /// The region must bring whatever the rest of `plan` leaves of the row.
    fn flow_row(&self, whole: &FlowRow, layout: &Layout, plan: &Plan) -> Option<FlowRow> {
        let outside = plan.assignments().iter().filter(|it| self.place_of_open(it.site).is_none());
        let weights = self.clients.iter().map(|&(client, share)| share * whole.weights[client]);
        let row = FlowRow { weights: weights.collect(), ..*whole };
        let side = (whole.side - whole.sum(layout.layer, outside)).min(row.total_weight());
        (side > 0.0).then_some(FlowRow { side, ..row })
    }

    fn place_of_open(&self, site: usize) -> Option<usize> {
        self.places.get(&site).copied()
    }

    /// The part of `plan` within the region, as a plan of its model.
    pub(super) fn part_of(&self, plan: &Plan) -> Plan {
        let within = self.clients.iter().enumerate().flat_map(|(place, &(client, share))| {
            plan.assignments_of(client).iter().filter_map(move |it| {
                Some(Assignment::new(self.place_of_open(it.site)?, place, it.share / share))
            })
        });
        Plan::new(0..self.open_count, within)
    }

    /// `plan` with the region's part replaced by `part`, and no shipments.
    pub(super) fn splice(&self, plan: &Plan, part: &Plan) -> Plan {
        let open = plan.open().iter().copied().filter(|&site| self.place_of_open(site).is_none());
        let kept =
            plan.assignments().iter().copied().filter(|it| self.place_of_open(it.site).is_none());
        let new = part.assignments().iter().map(|assignment| {
            let (client, share) = self.clients[assignment.client];
            Assignment::new(self.sites[assignment.site], client, assignment.share * share)
        });
        Plan::new(open.chain(part.open().iter().map(|&site| self.sites[site])), kept.chain(new))
    }
}

/// Grows from `centres` through the cheap sites of their clients. Returns about `size` open
/// sites, and the closed ones that it met.
fn grow(
    centres: Vec<usize>,
    layout: &Layout,
    plan: &Plan,
    size: usize,
    rng: &mut ChaCha8Rng,
) -> (Vec<usize>, Vec<usize>) {
    let served = ClientsBySite::new(plan, layout.site_count());
    let breadth =
        (3 * layout.site_count().div_ceil(plan.open().len().max(1))).max(FEWEST_NEIGHBOURS);
    let (mut open, mut closed) = (centres, Vec::new());
    let mut is_seen = vec![false; layout.site_count()];
    open.iter().for_each(|&site| is_seen[site] = true);
    let mut next = 0;
    while let Some(&site) = open.get(next) {
        let sample = served.of(site).sample(rng, SAMPLED_CLIENTS);
        let mut near: Vec<usize> = sample
            .flat_map(|&j| layout.layer.cheapest_sites(j, breadth))
            .map(|pair| pair.0)
            .collect();
        near.shuffle(rng);
        for site in near.into_iter().filter(|&site| !std::mem::replace(&mut is_seen[site], true)) {
            if !plan.is_open(site) {
                closed.push(site);
            } else if open.len() < size {
                open.push(site);
            }
        }
        next += 1;
        if next == open.len() && open.len() < size.min(plan.open().len()) {
            let others: Vec<usize> =
                plan.open().iter().copied().filter(|site| !open.contains(site)).collect();
            open.extend(others.choose(rng).inspect(|&&site| is_seen[site] = true));
        }
    }
    (open, closed)
}

/// The clients of each site, in one list.
struct ClientsBySite {
    starts: Vec<usize>,
    clients: Vec<usize>,
}

impl ClientsBySite {
    fn new(plan: &Plan, site_count: usize) -> Self {
        let mut starts = vec![0; site_count + 1];
        plan.assignments().iter().for_each(|it| starts[it.site] += 1);
        (1..=site_count).for_each(|site| starts[site] += starts[site - 1]);
        let mut clients = vec![0; plan.assignments().len()];
        for assignment in plan.assignments() {
            starts[assignment.site] -= 1;
            clients[starts[assignment.site]] = assignment.client;
        }
        Self { starts, clients }
    }

    fn of(&self, site: usize) -> &[usize] {
        &self.clients[self.starts[site]..self.starts[site + 1]]
    }
}

/// What `open` serves, and what is unserved.
fn responsibilities(layout: &Layout, plan: &Plan, open: &[usize]) -> Vec<(usize, f64)> {
    let mut is_inside = vec![false; layout.site_count()];
    open.iter().for_each(|&site| is_inside[site] = true);
    let mut shares = vec![1.0; layout.clients.len()];
    for assignment in plan.assignments().iter().filter(|assignment| !is_inside[assignment.site]) {
        shares[assignment.client] -= assignment.share;
    }
    shares.into_iter().enumerate().filter(|&(_, share)| share > 1e-12).collect()
}

/// Leaves out the clients that have too few open sites in reach, and none of `sites`.
fn drop_hopeless(layout: &Layout, plan: &Plan, sites: &[usize], clients: &mut Vec<(usize, f64)>) {
    if !layout.rules.has_waivable_rows() {
        return;
    }
    let (mut is_inside, mut is_hopeless) =
        (vec![false; layout.site_count()], vec![false; layout.clients.len()]);
    sites.iter().for_each(|&site| is_inside[site] = true);
    let tally = Tally::new(&layout.rules, plan.open());
    let waived = tally.short_rows().filter(|row| row.is_waivable());
    for row in waived.filter(|row| !row.terms.iter().any(|&(site, _)| is_inside[site])) {
        row.waiving_clients.iter().for_each(|&client| is_hopeless[client] = true);
    }
    clients.retain(|&(client, _)| !is_hopeless[client]);
}
