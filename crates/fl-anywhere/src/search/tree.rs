//! Best-first branch and price, with the heuristics run between levels of smoothing.

use std::collections::BinaryHeap;

use fl_core::{Error, Point, Sourcing, StoppedBy};
use fl_solver::Progress;

use super::Finding;
use super::branching::{self, Node};
use crate::bound::{Relaxation, Start, Zone};
use crate::model::Model;
use crate::plans::{Planner, gather};
use crate::ranked::Ranked;
use crate::settings::Settings;
use crate::turns::Turns;

/// With more smoothing than this, the fractions say too little to branch on.
const MOST_SMOOTHING_TO_BRANCH: f64 = 3e-3;
/// With less, the master's values drown in rounding.
const LEAST_SMOOTHING: f64 = 1e-9;
/// A node is branched once its gap is this many times what sharpening could still gain.
const GAP_OVER_SLACK: f64 = 10.0;
/// The search ends if the gap has not shrunk by a tenth in this many nodes, nor in as many as it
/// took to get there.
const PATIENCE: u64 = 300;
/// The bound lets loaded sites share clients, so under single sourcing it may never meet a plan.
const PATIENCE_WITH_WHOLE_CLIENTS: u64 = 60;
/// Random restarts of the best plan, after the root and after each other node.
const PERTURBATIONS: (usize, usize) = (40, 2);
/// The engine chooses among this many of the largest fractions for each site.
const CANDIDATES_PER_SITE: usize = 8;

pub(super) struct Tree<'a> {
    model: &'a Model<'a>,
    settings: &'a Settings,
    pub(super) planner: Planner<'a>,
    /// By least bound.
    open: BinaryHeap<Ranked<Node>>,
    /// The least bound of the nodes that were closed, or that could not be branched.
    closed: f64,
    /// The best bound so far on every plan.
    bound: f64,
    /// No plan costs more.
    dearest: f64,
    has_whole_costs: bool,
    nodes: u64,
    turns: Turns,
}

impl<'a> Tree<'a> {
    pub(super) fn new(model: &'a Model, settings: &'a Settings) -> Self {
        let (cheapest, dearest) = model.cost_range();
        Self {
            model,
            settings,
            planner: Planner::new(model, &settings.stop, settings.seed),
            open: BinaryHeap::new(),
            closed: f64::INFINITY,
            bound: cheapest,
            dearest,
            has_whole_costs: model.has_whole_costs(),
            nodes: 0,
            turns: Turns::from_now(),
        }
    }

    fn whole_region(&self) -> Zone {
        Zone { rectangle: self.model.region(), count: self.model.count }
    }

    /// Takes the bound that some prices give as they stand.
    pub(super) fn prove(&mut self, start: &Start) -> Result<(), Error> {
        let zones = [self.whole_region()];
        let mut relaxation = Relaxation::new(self.model, &zones, start, &self.settings.stop);
        relaxation.price_known_points();
        relaxation.price();
        self.raise_bound(relaxation.bound());
        Ok(())
    }

    /// Solves the root alone, and returns its prices and points.
    pub(super) fn solve_root(&mut self, start: Start) -> Result<Start, Error> {
        let root = Node::root(self.whole_region(), start, f64::NEG_INFINITY);
        let relaxation = self.relax(&root)?;
        self.perturb(PERTURBATIONS.0)?;
        Ok(relaxation.to_start())
    }

    pub(super) fn search(&mut self, start: Start) -> Result<(), Error> {
        self.push(Node::root(self.whole_region(), start, self.bound));
        let is_whole =
            self.model.limits_loads() && self.model.problem.sourcing() == Sourcing::Single;
        let patience = if is_whole { PATIENCE_WITH_WHOLE_CLIENTS } else { PATIENCE };
        let mut last_progress = (0, f64::INFINITY);
        while !self.is_over() && self.nodes < last_progress.0 + patience.max(last_progress.0) {
            let Some(Ranked { item: node, .. }) = self.open.pop() else { break };
            if node.bound >= self.cutoff() {
                break;
            }
            self.solve(&node)?;
            self.raise_bound(f64::INFINITY);
            self.perturb(if self.nodes == 0 { PERTURBATIONS.0 } else { PERTURBATIONS.1 })?;
            self.nodes += 1;
            let gap = self.cutoff() - self.bound;
            if gap < 0.9 * last_progress.1 {
                last_progress = (self.nodes, gap);
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Finding {
        let is_proved = self.bound >= self.cutoff();
        let stopped_by = match is_proved {
            true => StoppedBy::Gap,
            false => self.settings.stop.reason().unwrap_or(StoppedBy::LocalOptimum),
        };
        let best = self.planner.into_best();
        let bound = if is_proved && best.is_none() { f64::INFINITY } else { self.bound };
        Finding { best, bound, stopped_by }
    }

    pub(super) fn report(&self) {
        let Some(observer) = &self.settings.observer else { return };
        let cost = self.planner.best().map(|best| best.cost);
        let in_own_terms = |cost| self.model.problem.objective_from_cost(cost);
        let bound = Some(self.bound.min(cost.unwrap_or(f64::INFINITY))).filter(|it| it.is_finite());
        observer(&Progress::new(cost.map(in_own_terms), bound.map(in_own_terms), self.nodes));
    }

    /// A node whose bound reaches this holds nothing that is wanted.
    fn cutoff(&self) -> f64 {
        let Some(best) = self.planner.best() else {
            return self.dearest + 1e-6 * self.dearest.abs() + f64::MIN_POSITIVE;
        };
        let objective = self.model.problem.objective_from_cost(best.cost);
        // The checker sums the cost in another order, so aim a little inside the gap.
        best.cost - (0.999 * self.settings.gap).max(1e-9) * objective.abs()
    }

    pub(super) fn is_over(&self) -> bool {
        self.bound >= self.cutoff() || self.settings.stop.is_due()
    }

    fn rounded(&self, bound: f64) -> f64 {
        if self.has_whole_costs {
            (bound - 1e-9 * (1.0 + bound.abs().min(f64::MAX))).ceil()
        } else {
            bound
        }
    }

    fn push(&mut self, mut node: Node) {
        node.bound = self.rounded(node.bound);
        match node.bound < self.cutoff() {
            true => self.open.push(Ranked::new(-node.bound, node)),
            false => self.closed = self.closed.min(node.bound),
        }
    }

    /// `at_hand` bounds the plans that are in no node, open or closed.
    fn raise_bound(&mut self, at_hand: f64) {
        let open = self.open.peek().map_or(f64::INFINITY, |top| top.item.bound);
        self.bound = self.bound.max(self.rounded(at_hand).min(open).min(self.closed));
        self.report();
    }

    fn solve(&mut self, node: &Node) -> Result<(), Error> {
        let relaxation = self.relax(node)?;
        let start = branching::start_after(&relaxation);
        let bound = self.rounded(node.bound.max(relaxation.bound()));
        let children = match bound < self.cutoff() {
            true => node.children(self.model.metric, &relaxation, &start),
            false => Vec::new(),
        };
        if children.is_empty() {
            self.closed = self.closed.min(bound);
        }
        let sibling = node.next_sibling(relaxation.proof(), &start);
        children.into_iter().chain(sibling).for_each(|node| self.push(node));
        Ok(())
    }

    /// Raises a node's bound until it is closed, or is better branched.
    fn relax<'n>(&mut self, node: &'n Node) -> Result<Relaxation<'n>, Error>
    where
        'a: 'n,
    {
        let (stop, is_root) = (&self.settings.stop, self.nodes == 0);
        let mut relaxation = Relaxation::new(self.model, &node.zones, &node.start, stop);
        let mut is_priced_exactly = is_root;
        loop {
            relaxation.add_points(self.planner.points());
            let has_settled = relaxation.round();
            if is_priced_exactly && has_settled {
                let turn = self.turns.take(1, stop);
                relaxation.price_exactly(turn.clone())?;
                // Each level asks for more precision, so the next would be cut off too.
                is_priced_exactly = !turn.is_due();
            }
            let bound = self.rounded(node.bound.max(relaxation.bound()));
            self.raise_bound(if is_root { bound } else { node.bound });
            if has_settled && bound < self.cutoff() && !stop.is_due() {
                self.round(&node.zones, &relaxation)?;
            }
            let (gap, smoothing) = (self.cutoff() - bound, relaxation.smoothing());
            let is_stuck =
                smoothing <= MOST_SMOOTHING_TO_BRANCH && gap > GAP_OVER_SLACK * relaxation.slack();
            if gap <= 0.0
                || stop.is_due()
                || (has_settled && (is_stuck || smoothing < LEAST_SMOOTHING))
            {
                return Ok(relaxation);
            }
            if has_settled {
                relaxation.sharpen();
            }
        }
    }

    /// Looks for plans near the relaxation's fractions of sites.
    fn round(&mut self, zones: &[Zone], relaxation: &Relaxation) -> Result<(), Error> {
        let (metric, mut points) = (self.model.metric, Vec::new());
        for (zone, fractions) in zones.iter().zip(relaxation.fractions()) {
            let sites = fractions.iter().map(|fraction| fraction.1).sum::<f64>().round() as usize;
            points.extend(gather(
                metric,
                fractions,
                sites.clamp(zone.count.least, zone.count.most),
            ));
        }
        self.planner.try_from(points.clone())?;
        let is_engines_turn =
            self.nodes == 0 || self.nodes.is_power_of_two() || self.planner.best().is_none();
        if is_engines_turn && relaxation.smoothing() < 10.0 * MOST_SMOOTHING_TO_BRANCH {
            let mut fractions: Vec<(Point, f64)> =
                relaxation.fractions().flatten().copied().collect();
            let sites = points.len().max(1);
            points.extend(gather(metric, &fractions, 3 * sites));
            fractions.sort_by(|a, b| b.1.total_cmp(&a.1));
            points.extend(fractions.iter().take(CANDIDATES_PER_SITE * sites).map(|it| it.0));
            self.planner.choose_among(&points)?;
        }
        self.report();
        Ok(())
    }

    fn perturb(&mut self, times: usize) -> Result<(), Error> {
        let turn = self.turns.take(1, &self.settings.stop);
        for _ in 0..times {
            if self.is_over() || turn.is_due() {
                break;
            }
            self.planner.perturb()?;
        }
        self.report();
        Ok(())
    }
}
