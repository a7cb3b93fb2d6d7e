/// How a set of open facilities fares with split demand.
#[derive(Debug, Clone)]
pub(crate) enum Verdict {
    /// Its best flows cost this, fixed costs included.
    Costs(f64),
    /// They cost at least the limit that was asked about.
    TooCostly,
    /// These clients outweigh the open sites in their reach.
    Short(Vec<usize>),
    /// These sites cannot all reach their minimum loads.
    Underused(Vec<usize>),
    /// The flow row lacks this much weight, with these clients not served from nearby.
    Remote { clients: Vec<usize>, missing: f64 },
    /// The open suppliers cannot bring the sites their loads.
    Undersupplied,
    /// Time ran out, or a figure was out of the kernel's range.
    Undecided,
}

impl Verdict {
    pub(crate) fn cost(&self) -> Option<f64> {
        if let Self::Costs(cost) = self { Some(*cost) } else { None }
    }
}
