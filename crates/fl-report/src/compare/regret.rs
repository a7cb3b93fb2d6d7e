//! Each scenario's sites under every scenario's conditions, and which set of them is least sorry.

use fl_core::{OPTIMAL_GAP, Objective, Status};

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
#[non_exhaustive]
pub struct Regret {
    /// In the objective's terms.
    pub amount: f64,
    /// As a share of the best; infinite if that is zero.
    pub share: f64,
}

/// A [`Trial`] for each scenario's sites under each scenario's conditions.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Regrets {
    objectives: Vec<Objective>,
    rows: Vec<Vec<Trial>>,
}

impl Regrets {
    /// `rows[a][b]` is for the sites of scenario `a` under the conditions of `b`, whose objective
    /// is `objectives[b]`. A scenario without a plan has an empty row.
    pub fn new(objectives: Vec<Objective>, rows: Vec<Vec<Trial>>) -> Self {
        Self { objectives, rows }
    }

    /// The rows, as given.
    pub fn rows(&self) -> &[Vec<Trial>] {
        &self.rows
    }

    /// Every trial, after the scenario whose sites and the one whose conditions it has.
    pub fn trials(&self) -> impl Iterator<Item = (usize, usize, &Trial)> {
        self.rows.iter().enumerate().flat_map(|(sites, row)| {
            row.iter().enumerate().map(move |(conditions, trial)| (sites, conditions, trial))
        })
    }

    /// The regret of the sites of scenario `sites` under `conditions`, if they serve.
    pub fn regret(&self, sites: usize, conditions: usize) -> Option<Regret> {
        let own = self.rows.get(sites)?.get(conditions)?.objective()?;
        let sign = if self.objectives[conditions].is_maximised() { -1.0 } else { 1.0 };
        let column = || self.rows.iter().filter_map(|row| row.get(conditions));
        let best_of = |admits: fn(&&Trial) -> bool| {
            let values = column().filter(admits).filter_map(Trial::objective);
            values.min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
        };
        let best = best_of(|trial| trial.fault().is_none()).or_else(|| best_of(|_| true))?;
        let amount = sign * (own - best);
        Some(match amount.abs() <= OPTIMAL_GAP * best.abs() {
            true => Regret { amount: 0.0, share: 0.0 },
            false => Regret { amount, share: amount / best.abs() },
        })
    }

    /// The largest share of regret that the sites of a scenario have where they serve.
    pub fn worst_share(&self, sites: usize) -> Option<f64> {
        let regrets = (0..self.objectives.len()).filter_map(|under| self.regret(sites, under));
        regrets.map(|regret| regret.share).reduce(f64::max)
    }

    /// The scenarios whose sites fail least often, then break the rules of fewest scenarios, and
    /// then have the least worst regret. There is none while a trial is unknown.
    pub fn least_sorry(&self) -> Vec<usize> {
        if self.rows.iter().flatten().any(|trial| *trial == Trial::Unknown) {
            return Vec::new();
        }
        let rank = |sites: usize| {
            let count = |is: fn(&&Trial) -> bool| self.rows[sites].iter().filter(is).count();
            let faults = (count(|t| t.objective().is_none()), count(|t| t.fault().is_some()));
            Some((faults, self.worst_share(sites)?, sites))
        };
        let ranks: Vec<_> = (0..self.rows.len()).filter_map(rank).collect();
        let Some(best) = ranks.iter().min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))) else {
            return Vec::new();
        };
        let tied = ranks.iter().filter(|rank| rank.0 == best.0 && rank.1 <= best.1 + OPTIMAL_GAP);
        tied.map(|rank| rank.2).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn served(objective: f64) -> Trial {
        Trial::Served { objective, is_proved: true, broken: None }
    }

    #[test]
    fn the_least_sorry_need_not_be_the_best_anywhere() {
        let rows = [[100.0, 50.0], [150.0, 100.0], [110.0, 80.0]].map(|row| row.map(served).into());
        let regrets = Regrets::new(vec![Objective::Cost, Objective::Coverage], rows.into());
        assert_eq!(regrets.regret(2, 1), Some(Regret { amount: 20.0, share: 0.2 }));
        assert_eq!([0, 1, 2].map(|sites| regrets.worst_share(sites).unwrap()), [0.5, 0.5, 0.2]);
        assert_eq!(regrets.least_sorry(), [2]);
    }

    #[test]
    fn failing_or_breaking_a_rule_is_worse_than_any_regret() {
        let cheat = Trial::Served { objective: 5.0, is_proved: true, broken: Some("rule".into()) };
        let rows = vec![
            vec![served(10.0), Trial::Failed("too small".into())],
            vec![served(10.0), cheat],
            vec![served(90.0), served(10.0)],
            Vec::new(),
        ];
        let mut regrets = Regrets::new(vec![Objective::Cost; 2], rows);
        assert_eq!(regrets.regret(1, 1).unwrap().amount, -5.0);
        assert_eq!(regrets.least_sorry(), [2]);
        regrets.rows[0][1] = Trial::Unknown;
        assert_eq!(regrets.least_sorry(), [0; 0]);
    }
}
