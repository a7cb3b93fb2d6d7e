//! Each scenario's sites under every scenario's conditions.

use fl_core::Status;

/// What came of giving a set of sites its best assignments under one scenario's conditions.
#[derive(Debug, Clone, PartialEq)]
pub enum Trial {
    /// The sites serve the clients.
    Served {
        /// What the scenario's objective comes to.
        objective: f64,
        /// False if time ran out, so that better assignments may exist.
        is_proved: bool,
        /// The first rule of the scenario that the set breaks, such as a count or a forbidden site.
        broken: Option<String>,
    },
    /// They cannot, for this reason.
    Failed(String),
    /// The search stopped before it knew.
    Unknown,
}

impl Trial {
    /// The objective, if the sites serve.
    pub fn objective(&self) -> Option<f64> {
        match self {
            Self::Served { objective, .. } => Some(*objective),
            _ => None,
        }
    }

    /// What `check` would say of the sites.
    pub fn status(&self) -> Status {
        match (self, self.fault()) {
            (Self::Unknown, _) => Status::Unknown,
            (_, Some(_)) => Status::Infeasible,
            (_, None) => Status::Feasible,
        }
    }

    /// The rule broken, or why the sites cannot serve.
    pub fn fault(&self) -> Option<&str> {
        match self {
            Self::Served { broken, .. } => broken.as_deref(),
            Self::Failed(reason) => Some(reason),
            Self::Unknown => None,
        }
    }
}

/// How much worse a set of sites does than the best of the sets that keep a scenario's rules.
/// It is negative for one that does better by breaking a rule.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Regret {
    /// In the objective's terms.
    pub amount: f64,
    /// As a share of the best; infinite if that is zero.
    pub share: f64,
}

/// A [`Trial`] for each scenario's sites under each scenario's conditions.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Regrets {
    /// `rows[a][b]` is for the sites of scenario `a` under the conditions of `b`. A scenario
    /// without a plan has an empty row.
    pub rows: Vec<Vec<Trial>>,
    /// The regret in each of those trials, where the sites serve.
    pub amounts: Vec<Vec<Option<Regret>>>,
    /// The scenarios whose sites do best across them all.
    pub least_sorry: Vec<usize>,
}

impl Regrets {
    /// Every trial, after the scenario whose sites and the one whose conditions it has.
    pub fn trials(&self) -> impl Iterator<Item = (usize, usize, &Trial)> {
        self.rows.iter().enumerate().flat_map(|(sites, row)| {
            row.iter().enumerate().map(move |(conditions, trial)| (sites, conditions, trial))
        })
    }

    /// The largest share of regret that the sites of a scenario have where they serve.
    pub fn worst_share(&self, sites: usize) -> Option<f64> {
        self.amounts[sites].iter().flatten().map(|regret| regret.share).reduce(f64::max)
    }
}
