//! What branching on each facility has gained so far.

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
pub(crate) fn score([closed, open]: [f64; 2]) -> f64 {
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

    pub(crate) fn expected_rises(&self, facility: usize, opening: f64) -> [f64; 2] {
        let rate = |side: usize| match (self.by_facility[facility][side], self.overall[side]) {
            (Mean { count: 0, .. }, Mean { count: 0, .. }) => 1.0,
            (Mean { count: 0, .. }, mean) | (mean, _) => mean.value,
        };
        [rate(0) * opening, rate(1) * (1.0 - opening)]
    }

    pub(crate) fn is_reliable(&self, facility: usize) -> bool {
        self.by_facility[facility].iter().all(|mean| mean.count > 0)
    }
}
