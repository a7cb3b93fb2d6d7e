//! Which clients matter in a cell, and the least that a site in it can cost.

use fl_core::Metric;

use crate::cell::{Cell, Tangent, is_unrounded};
use crate::model::{Candidate, Model, Target, Terms};
use crate::pricing::Shortlist;

/// The terms of all the candidates in a region.
#[derive(Debug, Clone, Copy)]
pub(crate) struct TermsRange {
    /// No candidate has a lower fixed cost or a wider range of loads.
    pub(crate) loosest: Terms,
    pub(crate) greatest_least: usize,
}

impl TermsRange {
    pub(crate) fn of(terms: Terms) -> Self {
        Self { loosest: terms, greatest_least: terms.least }
    }

    pub(crate) fn with(self, terms: Terms) -> Self {
        let loosest = Terms {
            fixed_cost: self.loosest.fixed_cost.min(terms.fixed_cost),
            least: self.loosest.least.min(terms.least),
            most: self.loosest.most.max(terms.most),
        };
        Self { loosest, greatest_least: self.greatest_least.max(terms.least) }
    }
}

/// One thread's view of one cell at a time.
pub(crate) struct Survey<'a> {
    model: &'a Model<'a>,
    metric: Metric,
    /// The clients that matter, each with its distance from the centre.
    clients: Vec<(u32, f64)>,
    tangents: Vec<Tangent>,
    shortlist: Shortlist,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(model: &'a Model<'a>, metric: Metric) -> Self {
        let shortlist = Shortlist::default();
        Self { model, metric, clients: Vec::new(), tangents: Vec::new(), shortlist }
    }

    pub(crate) fn clients(&self) -> impl ExactSizeIterator<Item = u32> {
        self.clients.iter().map(|&(client, _)| client)
    }

    /// Keeps those of `clients` that a site in `cell` might serve. The others are out of its
    /// reach, or save less at their nearest than enough others do at their farthest.
    pub(crate) fn narrow(&mut self, cell: &Cell, terms: TermsRange, clients: &[u32]) {
        let (model, most) = (self.model, terms.loosest.most);
        let can_fill = most < clients.len();
        self.shortlist.restart(model, if can_fill { most } else { terms.greatest_least });
        self.clients.clear();
        self.clients.extend(clients.iter().map(|&client| {
            let target = &model.targets[client as usize];
            let distance = cell.distance_from_centre(target.at);
            let (_, far) = cell.range(distance);
            if self.shortlist.admits(target.saving(far)) && far <= target.reach {
                self.shortlist.offer(target, far);
            }
            (client, distance)
        }));
        // A client that saves nothing is served only to make up the minimum.
        let mut bar = self.shortlist.last_saving(model, terms.greatest_least).min(0.0);
        if can_fill {
            bar = bar.max(self.shortlist.last_saving(model, most));
        }
        // Not `retain`: whether a client stays is a coin toss, which a branch would mispredict.
        let mut kept = 0;
        for position in 0..self.clients.len() {
            let (client, distance) = self.clients[position];
            let (target, (near, _)) = (&model.targets[client as usize], cell.range(distance));
            self.clients[kept] = (client, distance);
            kept += usize::from((near <= target.reach) & (target.saving(near) >= bar));
        }
        self.clients.truncate(kept);
    }

    /// A bound that puts every client at its nearest. Its error shrinks with the cell's side.
    pub(crate) fn nearest_bound(&mut self, cell: &Cell, terms: Terms) -> f64 {
        let nearest = targets(self.model, &self.clients).map(|(t, d)| (t, cell.range(d).0));
        self.shortlist.price(self.model, terms, nearest)
    }

    /// A bound whose error shrinks with the square of the cell's side. With each distance replaced
    /// by its tangent, the cost of any one set of clients is affine, and so least at a corner.
    pub(crate) fn tangent_bound(&mut self, cell: &Cell, terms: Terms) -> f64 {
        let inside = self.clients.iter().filter(|&&(_, distance)| cell.range(distance).0 == 0.0);
        // Tangents say little of clients inside the cell, so wait until those cannot fill the site.
        if !is_unrounded(self.metric) || inside.count() >= terms.most {
            return f64::NEG_INFINITY;
        }
        let clients = || targets(self.model, &self.clients);
        self.tangents.clear();
        self.tangents.extend(clients().map(|(target, distance)| cell.tangent(target.at, distance)));
        let at_corner = |(x, y): (f64, f64)| {
            let distances = self.tangents.iter().map(|t| t.level + x * t.tilt[0] + y * t.tilt[1]);
            let offers = clients().map(|(target, _)| target).zip(distances);
            self.shortlist.price(self.model, terms, offers)
        };
        let corners = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)];
        corners.map(at_corner).into_iter().fold(f64::INFINITY, f64::min)
    }

    /// The exact cost of a candidate in the cell.
    pub(crate) fn price(&mut self, candidate: &Candidate) -> f64 {
        let from = self.metric.embed(candidate.at);
        let in_reach = targets(self.model, &self.clients)
            .map(|(target, _)| (target, self.metric.between(from, target.at)))
            .filter(|(target, distance)| *distance <= target.reach);
        self.shortlist.price(self.model, candidate.terms, in_reach)
    }
}

fn targets<'a>(
    model: &'a Model,
    clients: &'a [(u32, f64)],
) -> impl Iterator<Item = (&'a Target, f64)> {
    clients.iter().map(|&(client, distance)| (&model.targets[client as usize], distance))
}
