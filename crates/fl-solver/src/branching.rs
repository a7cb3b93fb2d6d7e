//! Reliability branching: pseudo-costs, started off by short trials of both children.

/// A facility this close to open or closed on average counts as decided.
const DECIDED: f64 = 0.02;

/// Trials end after this many candidates in a row fail to beat the best.
const LOOKAHEAD: usize = 2;

/// A facility to branch on. In a network it is one in one period.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    facility: usize,
    opening: f64,
    score: f64,
    is_reliable: bool,
}

impl Candidate {
    pub(crate) fn is_fractional(&self) -> bool {
        self.opening.min(1.0 - self.opening) > DECIDED
    }
}

/// Keeps the fractional candidates, the most promising first, or else only the best of the others.
pub(crate) fn shortlist(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    candidates.sort_by(|a, b| b.score.total_cmp(&a.score));
    match candidates.iter().any(Candidate::is_fractional) {
        true => candidates.retain(Candidate::is_fractional),
        false => candidates.truncate(1),
    }
    candidates
}

/// What branching needs of a tree.
pub(crate) trait Brancher {
    type Node: Clone;

    fn may_try(&mut self) -> bool;
    fn child(&self, parent: &Self::Node, origin: Origin) -> Self::Node;
    /// Bounds a child briefly. Returns its bound, or `None` if it holds no plan.
    fn try_out(&mut self, child: &mut Self::Node) -> Option<f64>;
    /// Closes `child` if its bound allows.
    fn closes(&self, child: &Self::Node) -> bool;
}

/// Splits `node`, whose relaxation has just proved `parent_bound`, with the more promising child first.
/// Returns `None` if it was narrowed instead, and must be bounded again.
pub(crate) fn branch_on_best<B: Brancher>(
    tree: &mut B,
    node: &mut B::Node,
    candidates: &[Candidate],
    parent_bound: f64,
) -> Option<[B::Node; 2]> {
    let (mut best, mut since_best) = (None::<(Candidate, [B::Node; 2])>, 0);
    for mut candidate in candidates.iter().copied() {
        let is_tried = !candidate.is_reliable && candidates.len() > 1 && tree.may_try();
        if !is_tried && best.as_ref().is_some_and(|(best, _)| best.score >= candidate.score) {
            break;
        }
        let Candidate { facility, opening, .. } = candidate;
        let mut children = [(false, opening), (true, 1.0 - opening)].map(|(is_open, change)| {
            tree.child(node, Origin { facility, is_open, change, parent_bound })
        });
        if is_tried {
            let bounds = children.each_mut().map(|child| tree.try_out(child));
            if let Some(closed) =
                (0..2).find(|&side| bounds[side].is_none() || tree.closes(&children[side]))
            {
                *node = children[1 - closed].clone();
                return None;
            }
            candidate.score =
                score(bounds.map(|bound| bound.map_or(0.0, |it| (it - parent_bound).max(0.0))));
        }
        since_best += 1;
        if best.as_ref().is_none_or(|(best, _)| candidate.score > best.score) {
            (best, since_best) = (Some((candidate, children)), 0);
        }
        if since_best >= LOOKAHEAD {
            break;
        }
    }
    let (candidate, mut children) = best?;
    if candidate.opening >= 0.5 {
        children.reverse();
    }
    Some(children)
}

/// The branch that made a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) facility: usize,
    pub(crate) is_open: bool,
    /// How far the branch moved the facility's average opening.
    pub(crate) change: f64,
    pub(crate) parent_bound: f64,
}

/// The product rule: both children should rise.
fn score([closed, open]: [f64; 2]) -> f64 {
    let floor = 1e-3 * (closed + open);
    closed.max(floor) * open.max(floor)
}

/// The mean rise of the bound per unit of change, for closing and for opening each facility.
pub(crate) struct PseudoCosts {
    by_facility: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, sample: f64) {
        self.count += 1;
        self.value += (sample - self.value) / f64::from(self.count);
    }
}

impl PseudoCosts {
    pub(crate) fn new(facility_count: usize) -> Self {
        Self { by_facility: vec![Default::default(); facility_count], overall: Default::default() }
    }

    pub(crate) fn record(&mut self, origin: Origin, bound: f64) {
        let rate = (bound - origin.parent_bound).max(0.0) / origin.change.max(0.1);
        if rate.is_finite() {
            self.by_facility[origin.facility][usize::from(origin.is_open)].add(rate);
            self.overall[usize::from(origin.is_open)].add(rate);
        }
    }

    /// Until it has been tried, it is expected to matter `size` times as much as others.
    pub(crate) fn candidate(
        &self,
        facility: usize,
        opening: f32,
        size: impl FnOnce() -> f64,
    ) -> Candidate {
        let (opening, is_reliable) =
            (f64::from(opening).clamp(0.0, 1.0), self.is_reliable(facility));
        let size = if is_reliable { 1.0 } else { size() };
        let score = score(self.expected_rises(facility, opening).map(|rise| size * rise));
        Candidate { facility, opening, score, is_reliable }
    }

    fn expected_rises(&self, facility: usize, opening: f64) -> [f64; 2] {
        let rate = |side: usize| match (self.by_facility[facility][side], self.overall[side]) {
            (Mean { count: 0, .. }, Mean { count: 0, .. }) => 1.0,
            (Mean { count: 0, .. }, mean) | (mean, _) => mean.value,
        };
        [rate(0) * opening, rate(1) * (1.0 - opening)]
    }

    fn is_reliable(&self, facility: usize) -> bool {
        self.by_facility[facility].iter().all(|mean| mean.count > 0)
    }
}
