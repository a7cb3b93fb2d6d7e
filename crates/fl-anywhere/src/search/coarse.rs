//! A small problem that stands in for a large one: neighbouring clients merged at their centre.
//! It gives points and prices to start from, and never a bound.

use std::collections::BinaryHeap;

use fl_core::{Client, CostBasis, Distances, Error, Objective, Point, Problem, Sourcing, Stop};

use crate::model::{Model, draft, square_chord};
use crate::ranked::Ranked;

/// There are at least this many clusters, and at least this many for each new site.
const CLUSTERS: (usize, usize) = (2500, 30);

pub(super) struct Coarse {
    pub(super) problem: Problem,
    clusters: Vec<Vec<usize>>,
}

impl Coarse {
    /// `None` if merging would not even halve the clients.
    pub(super) fn of(model: &Model, stop: &Stop) -> Result<Option<Self>, Error> {
        let wanted = CLUSTERS.0.max(CLUSTERS.1 * model.count.least);
        if model.clients.len() <= 2 * wanted {
            return Ok(None);
        }
        let clusters = cluster(model, wanted, stop);
        let (clients, places) = clusters.iter().map(|members| merge(model, members)).unzip();
        // The one candidate only keeps the problem from having no site.
        let sites =
            draft(model.problem, &model.required, model.new_site, &model.places[..1])?.build()?;
        let points = sites.locations().map_or(Vec::new(), |places| places.sites.to_vec());
        let problem = sites
            .to_builder()
            .replace_clients(clients, Distances::from_points(points, places, model.metric))
            .cost_basis(CostBasis::Unit)
            .sourcing(Sourcing::Split)
            .min_open(model.required.len() + model.count.least)
            .max_open(model.required.len().saturating_add(model.count.most))
            .build()?;
        Ok(Some(Self { problem, clusters }))
    }

    /// Shares each cluster's price out among its clients.
    pub(super) fn prices(&self, model: &Model, coarse: &[f64]) -> Vec<f64> {
        let mut prices = vec![0.0; model.clients.len()];
        for (members, price) in self.clusters.iter().zip(coarse) {
            let handling = |j: usize| model.terms.cost(&model.clients[j], 0.0);
            let rest = price - members.iter().map(|&client| handling(client)).sum::<f64>();
            for (&client, share) in members.iter().zip(shares(model, members)) {
                prices[client] = handling(client) + share * rest;
            }
        }
        prices
    }
}

/// Each member's part of the cluster's pull.
fn shares(model: &Model, members: &[usize]) -> impl Iterator<Item = f64> {
    let sum: f64 = members.iter().map(|&client| model.pull(client)).sum();
    let even = 1.0 / members.len() as f64;
    members.iter().map(move |&client| if sum > 0.0 { model.pull(client) / sum } else { even })
}

fn mean(model: &Model, members: &[usize]) -> [f64; 3] {
    members.iter().zip(shares(model, members)).fold([0.0; 3], |sum, (&client, share)| {
        [0, 1, 2].map(|axis| sum[axis] + share * model.clients[client].at[axis])
    })
}

/// Splits the cluster whose clients travel farthest to its centre, until there are enough.
fn cluster(model: &Model, wanted: usize, stop: &Stop) -> Vec<Vec<usize>> {
    let ranked = |members: Vec<usize>| {
        let centre = mean(model, &members);
        let travel = |&j: &usize| model.pull(j) * square_chord(centre, model.clients[j].at).sqrt();
        Ranked::new(members.iter().map(travel).sum(), members)
    };
    let (mut open, mut whole) = (BinaryHeap::new(), Vec::new());
    open.push(ranked((0..model.clients.len()).collect()));
    while open.len() + whole.len() < wanted && !stop.is_due() {
        let Some(Ranked { item: members, .. }) = open.pop() else { break };
        let range = |axis: usize| {
            let along = members.iter().map(|&client| model.clients[client].at[axis]);
            along.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)))
        };
        let ranges = [0, 1, 2].map(range);
        let length = |&axis: &usize| ranges[axis].1 - ranges[axis].0;
        let axis = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
        let middle = ranges[axis].0.midpoint(ranges[axis].1);
        let (lower, upper): (Vec<usize>, Vec<usize>) =
            members.iter().partition(|&&client| model.clients[client].at[axis] <= middle);
        match upper.is_empty() {
            true => whole.push(lower),
            false => open.extend([lower, upper].map(ranked)),
        }
    }
    open.into_iter().map(|cluster| cluster.item).chain(whole).collect()
}

/// One client for all the `members`, with its cost quoted for a unit of weight.
fn merge(model: &Model, members: &[usize]) -> (Client, Point) {
    let (problem, place) = (model.problem, model.metric.point_at(mean(model, members)));
    let is_per_client =
        problem.objective() == Objective::Cost && problem.cost_basis() == CostBasis::Total;
    let weight_of = |&j: &usize| if is_per_client { 1.0 } else { problem.clients()[j].weight() };
    let weight: f64 = members.iter().map(weight_of).sum();
    let penalty: Option<f64> = members.iter().map(|&client| problem.penalty(client)).sum();
    // A site in reach of the centre must be in reach of every member that has to be served.
    let centre = model.metric.embed(place);
    let reach = members.iter().map(|&client| &model.clients[client]).map(|client| match penalty {
        Some(_) => client.reach,
        None if client.demand == 0.0 && client.fallback.is_finite() => f64::INFINITY,
        None => (client.reach - model.metric.between(centre, client.at)).max(0.0),
    });
    let client = Client::new(members.iter().map(|&client| problem.demand(client)).sum())
        .with_weight(weight)
        .with_penalty(penalty.map(|penalty| if weight > 0.0 { penalty / weight } else { 0.0 }))
        .with_max_distance(reach.fold(f64::INFINITY, f64::min));
    (client, place)
}
