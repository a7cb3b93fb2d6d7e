//! Branch and bound over regions, each of which hands down only the clients that matter in it.
//!
//! It goes a level at a time, and prunes by the best of the levels before. So the threads share
//! nothing, and their number does not change the answer.

use std::sync::Arc;

use fl_core::{Metric, Stop, StoppedBy};
use rayon::prelude::*;

use crate::bounds::Survey;
use crate::cell::Cell;
use crate::finding::{Finding, Priced, Watch};
use crate::model::Model;
use crate::regions::Region;

/// A level may hold this many regions, and a few more for each client. Only patches along circles
/// that just touch, or along a ridge of equal cost, multiply beyond that.
const WIDEST_LEVEL: usize = 1 << 21;

/// A region that may still hold something better.
struct Node<R> {
    region: R,
    bound: f64,
    first: usize,
    clients: Arc<[u32]>,
}

/// What one thread has made of its part of a level.
struct Harvest<R> {
    finding: Finding,
    open: Vec<Node<R>>,
}

impl<R> Harvest<R> {
    fn new() -> Self {
        Self { finding: Finding::default(), open: Vec::new() }
    }

    fn merge(mut self, mut other: Self) -> Self {
        self.open.append(&mut other.open);
        Self { finding: self.finding.merge(other.finding), ..self }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) model: &'a Model<'a>,
    pub(crate) metric: Metric,
    pub(crate) stop: &'a Stop,
    pub(crate) gap: f64,
    /// What was found before this level.
    pub(crate) known: Finding,
}

impl Search<'_> {
    pub(crate) fn run<R: Region>(self, root: R, watch: Watch) -> Finding {
        Search { model: &self.model.in_spatial_order(self.stop), ..self }.run_levels(root, watch)
    }

    fn run_levels<R: Region>(mut self, root: R, watch: Watch) -> Finding {
        let everyone = (0..self.model.targets.len() as u32).collect();
        let mut level = Harvest::new();
        level.finding = self.known;
        self.visit(root, &everyone, &mut Survey::new(self.model, self.metric), &mut level);
        let Harvest { mut finding, mut open } = level;
        while !open.is_empty() {
            watch(&finding);
            self.known = finding;
            if !R::IS_FINITE && open.len() > WIDEST_LEVEL + 4 * everyone.len() {
                open.iter().for_each(|node| finding.give_up(node.bound, StoppedBy::LocalOptimum));
                break;
            }
            let next = self.descend(open);
            (finding, open) = (finding.merge(next.finding), next.open);
        }
        finding
    }

    fn descend<R: Region>(&self, open: Vec<Node<R>>) -> Harvest<R> {
        let start = || (Survey::new(self.model, self.metric), Harvest::new());
        let harvests = open.into_par_iter().fold(start, |(mut survey, mut harvest), node| {
            self.branch(node, &mut survey, &mut harvest);
            (survey, harvest)
        });
        harvests.map(|(_, harvest)| harvest).reduce(Harvest::new, Harvest::merge)
    }

    fn branch<R: Region>(&self, node: Node<R>, survey: &mut Survey, harvest: &mut Harvest<R>) {
        if self.prunes(node.bound, node.first, &mut harvest.finding) {
            return;
        }
        if let Some(reason) = self.stop.reason() {
            return harvest.finding.give_up(node.bound, reason);
        }
        for quarter in node.region.halve(self.metric).into_iter().flat_map(|h| h.halve(self.metric))
        {
            // Near the root one quarter is much work.
            if node.clients.len() > 4096
                && let Some(reason) = self.stop.reason()
            {
                return harvest.finding.give_up(node.bound, reason);
            }
            self.visit(quarter, &node.clients, survey, harvest);
        }
    }

    fn visit<R: Region>(
        &self,
        region: R,
        inherited: &Arc<[u32]>,
        survey: &mut Survey,
        Harvest { finding, open }: &mut Harvest<R>,
    ) {
        let outline = region.outline();
        let (cell, first) = (Cell::new(&outline.rectangle, self.metric), outline.first);
        finding.work += inherited.len() as u64;
        survey.narrow(&cell, outline.terms, inherited);
        let mut bound = survey.nearest_bound(&cell, outline.terms.loosest);
        if self.prunes(bound, first, finding) {
            return;
        }
        bound = bound.max(survey.tangent_bound(&cell, outline.terms.loosest));
        if self.prunes(bound, first, finding) {
            return;
        }
        region.for_each_trial(&outline, |candidate| {
            finding.offer(Priced { cost: survey.price(&candidate), candidate });
        });
        if !region.is_small(self.metric) {
            // Sharing a list that has hardly shrunk keeps a level's memory linear in the clients.
            let has_shrunk = 4 * survey.clients().len() < 3 * inherited.len();
            let clients = if has_shrunk { survey.clients().collect() } else { inherited.clone() };
            open.push(Node { region, bound, first, clients });
        } else if !R::IS_FINITE {
            finding.give_up(bound, StoppedBy::LocalOptimum);
        }
    }

    /// Whether a region cannot beat the incumbent by more than the gap. If so, notes its bound.
    fn prunes(&self, bound: f64, first: usize, finding: &mut Finding) -> bool {
        let is_beaten = |best: Priced| (bound + self.tolerance(best.cost), first) >= best.rank();
        let prunes = bound == f64::INFINITY || self.known.best.is_some_and(is_beaten);
        if prunes {
            finding.floor = finding.floor.min(bound);
        }
        prunes
    }

    /// The gap also applies to the saving. Where a site serves four clients of a million, any
    /// place at all is within a millionth of the cost.
    fn tolerance(&self, cost: f64) -> f64 {
        let saving = (self.model.base.value() - cost).abs();
        0.5 * self.gap * saving.clamp(1e-6 * cost.abs(), cost.abs())
    }
}
