//! Each scenario's sites under every scenario's conditions, in words.

use serde::Serialize;

use super::scenario::{Cell, Scenario, fine_percent, in_words};
use super::tables::Row;
use crate::findings::{Regrets, Trial};
use crate::page::Terms;
use crate::text::counted;

#[derive(Serialize)]
pub(super) struct RegretTable {
    rows: Vec<Row>,
    /// Numbered from 1, as the cells refer to them.
    notes: Vec<String>,
    pub(super) finding: String,
}

impl RegretTable {
    /// `None` unless there is something to compare.
    pub(super) fn new(scenarios: &[Scenario], regrets: &Regrets) -> Option<Self> {
        let least_sorry = &regrets.least_sorry;
        let (mut rows, mut notes) = (Vec::new(), Vec::new());
        for (sites, trials) in regrets.rows.iter().enumerate().filter(|row| !row.1.is_empty()) {
            let cell = |(conditions, trial): (usize, &Trial)| {
                let mut cell = worded(trial, &scenarios[conditions], regrets, (sites, conditions));
                if let Some(fault) = trial.fault() {
                    cell.text += &superscript(number_of(fault, &mut notes));
                }
                Some(cell)
            };
            let mut cells: Vec<_> = trials.iter().enumerate().map(cell).collect();
            cells.push(worst(trials, regrets.worst_share(sites)));
            let tag = if least_sorry.contains(&sites) { "least sorry" } else { "" };
            rows.push(Row::new(scenarios[sites].name, "", cells).with_tag(tag));
        }
        let finding = finding(scenarios, regrets, rows.len());
        (scenarios.len() > 1 && !rows.is_empty()).then_some(Self { rows, notes, finding })
    }
}

/// Whose sites do best across the scenarios, of the `count` that have any, and how well.
fn finding(scenarios: &[Scenario], regrets: &Regrets, count: usize) -> String {
    let Some(&first) = regrets.least_sorry.first() else { return String::new() };
    let faults = regrets.rows[first].iter().filter(|trial| trial.fault().is_some()).count();
    let names = in_words(regrets.least_sorry.iter().map(|&sites| scenarios[sites].name));
    let best = format!("Tried in every scenario, the sites of {names} do best");
    match regrets.worst_share(first).filter(|share| share.is_finite() && *share > 0.0) {
        _ if faults > 0 => {
            format!("{best}, but fail or break a rule in {}.", counted(faults, "scenario"))
        }
        _ if regrets.least_sorry.len() == count => {
            "Tried in every scenario, no scenario’s sites do better than another’s.".into()
        }
        Some(share) => format!("{best}: at worst {} behind the others.", fine_percent(share)),
        None => format!("{best}."),
    }
}

fn worded(trial: &Trial, under: &Scenario, regrets: &Regrets, at: (usize, usize)) -> Cell {
    let Trial::Served { objective, is_proved, broken } = trial else {
        return match trial {
            Trial::Failed(_) => Cell::new("cannot serve").with_tone("bad"),
            _ => Cell::new("not known").with_remark("the search stopped").with_tone("muted"),
        };
    };
    let qualifier = match (is_proved, under.problem().objective().is_maximised()) {
        (true, _) => "",
        (false, true) => "≥ ",
        (false, false) => "≤ ",
    };
    let cell = Cell::new(format!("{qualifier}{}", Terms::of(under.problem()).amount(*objective)));
    let share = regrets.amounts[at.0][at.1].map_or(0.0, |regret| regret.share);
    match (share, broken) {
        (0.0, None) => cell.with_remark("best").with_tone("good"),
        (_, None) => cell.with_remark(regret_in_words(share)),
        (_, Some(_)) => cell.with_remark(regret_in_words(share)).with_tone("warn"),
    }
}

fn worst(trials: &[Trial], share: Option<f64>) -> Option<Cell> {
    if trials.iter().any(|trial| matches!(trial, Trial::Failed(_))) {
        return Some(Cell::new("cannot serve").with_tone("bad"));
    }
    let cell = Cell::new(regret_in_words(share.filter(|_| !trials.contains(&Trial::Unknown))?));
    Some(match trials.iter().any(|trial| trial.fault().is_some()) {
        true => cell.with_remark("and breaks a rule").with_tone("warn"),
        false => cell,
    })
}

fn regret_in_words(share: f64) -> String {
    match share {
        0.0 => "0%".into(),
        _ if share.is_finite() => {
            format!("{} {}", fine_percent(share), if share > 0.0 { "worse" } else { "better" })
        }
        _ => "the best is 0".into(),
    }
}

/// The number of the note that says `fault`, which is added if it is new.
fn number_of(fault: &str, notes: &mut Vec<String>) -> usize {
    notes.iter().position(|note| note == fault).map_or_else(
        || {
            notes.push(fault.into());
            notes.len()
        },
        |known| known + 1,
    )
}

fn superscript(number: usize) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised =
        number.to_string().into_bytes().into_iter().map(|digit| DIGITS[usize::from(digit - b'0')]);
    ['\u{202f}', '⁽'].into_iter().chain(raised).chain(['⁾']).collect()
}
