//! How far each scenario's sites fall behind under the others' conditions, and which do best.

use fl_core::{OPTIMAL_GAP, Objective};
use fl_report::findings::{Regret, Regrets, Trial};

/// `rows` are as [`Regrets`] has them, and `objectives` are those of the scenarios.
pub(crate) fn ranked(objectives: &[Objective], rows: Vec<Vec<Trial>>) -> Regrets {
    let regrets_in = |row: &Vec<Trial>| {
        let each = row.iter().zip(objectives).enumerate();
        each.map(|(under, (own, &objective))| regret(own, &rows, under, objective)).collect()
    };
    let amounts = rows.iter().map(regrets_in).collect();
    let regrets = Regrets { rows, amounts, least_sorry: Vec::new() };
    Regrets { least_sorry: least_sorry(&regrets), ..regrets }
}

fn regret(own: &Trial, rows: &[Vec<Trial>], under: usize, objective: Objective) -> Option<Regret> {
    let (own, sign) = (own.objective()?, if objective.is_maximised() { -1.0 } else { 1.0 });
    let best_of = |admits: fn(&&Trial) -> bool| {
        let column = rows.iter().filter_map(|row| row.get(under));
        let values = column.filter(admits).filter_map(Trial::objective);
        values.min_by(|a, b| (sign * a).total_cmp(&(sign * b)))
    };
    let best = best_of(|trial| trial.fault().is_none()).or_else(|| best_of(|_| true))?;
    let amount = sign * (own - best);
    Some(match amount.abs() <= OPTIMAL_GAP * best.abs() {
        true => Regret { amount: 0.0, share: 0.0 },
        false => Regret { amount, share: amount / best.abs() },
    })
}

/// The scenarios whose sites fail least often, then break the rules of fewest scenarios, and
/// then have the least worst regret. There is none while a trial is unknown.
fn least_sorry(regrets: &Regrets) -> Vec<usize> {
    if regrets.rows.iter().flatten().any(|trial| *trial == Trial::Unknown) {
        return Vec::new();
    }
    let rank = |sites: usize| {
        let count = |is: fn(&&Trial) -> bool| regrets.rows[sites].iter().filter(is).count();
        let faults = (count(|t| t.objective().is_none()), count(|t| t.fault().is_some()));
        Some((faults, regrets.worst_share(sites)?, sites))
    };
    let ranks: Vec<_> = (0..regrets.rows.len()).filter_map(rank).collect();
    let Some(best) = ranks.iter().min_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))) else {
        return Vec::new();
    };
    let tied = ranks.iter().filter(|rank| rank.0 == best.0 && rank.1 <= best.1 + OPTIMAL_GAP);
    tied.map(|rank| rank.2).collect()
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
        let regrets = ranked(&[Objective::Cost, Objective::Coverage], rows.into());
        assert_eq!(regrets.amounts[2][1], Some(Regret { amount: 20.0, share: 0.2 }));
        assert_eq!([0, 1, 2].map(|sites| regrets.worst_share(sites).unwrap()), [0.5, 0.5, 0.2]);
        assert_eq!(regrets.least_sorry, [2]);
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
        let mut regrets = ranked(&[Objective::Cost; 2], rows);
        assert_eq!(regrets.amounts[1][1].unwrap().amount, -5.0);
        assert_eq!(regrets.least_sorry, [2]);
        regrets.rows[0][1] = Trial::Unknown;
        assert_eq!(least_sorry(&regrets), [0; 0]);
    }
}
