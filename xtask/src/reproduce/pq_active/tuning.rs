//! Section 5.2: every threshold with every `B_type`, and the greedy choice of those to keep.

use std::collections::HashMap;

use anyhow::{Context, Result};
use fl_core::Problem;
use pq_active::{Available, Fit, Relaxation, Settings};

use super::claims;
use super::grid::{self, DESCRIPTION};
use crate::reproduce::{Design, Estimate, Job, Records, Report, Table, percent, row};

/// As in the crate, a `y` this near a threshold reaches it.
const WHOLE: f64 = 1e-6;

/// The p largest, and then each threshold from 0.05 to 1 with each `B_type`.
fn fits() -> Vec<Fit> {
    let of_step =
        |step| Available::ALL.map(|available| Fit::Threshold(f64::from(step) / 20.0, available));
    [Fit::Largest].into_iter().chain((1..=20).flat_map(of_step)).collect()
}

/// The cost of each of [`fits`]; `None` if the LP is integral.
fn costs(problem: &Problem) -> Result<Option<Vec<f64>>> {
    let settings = Settings::default();
    let relaxation = Relaxation::new(problem, &settings)?;
    if relaxation.is_integral() {
        return Ok(None);
    }
    // Thresholds that select the same sites make the same fit, and `B_type` matters only to too few.
    let mut known = HashMap::new();
    let cost = |fit: Fit| {
        let kind = match fit {
            Fit::Threshold(least, available) => {
                let selected = relaxation.open().iter().filter(|&&y| y >= least - WHOLE).count();
                Some((selected, (selected < problem.min_open()).then_some(available as usize)))
            }
            _ => None,
        };
        if let Some(&cost) = known.get(&kind) {
            return Ok(cost);
        }
        let cost = relaxation.fit_by(&[fit])?.objective().context("the fit found no plan")?;
        known.insert(kind, cost);
        Ok(cost)
    };
    fits().into_iter().map(cost).collect::<Result<_>>().map(Some)
}

pub(super) fn jobs(design: &Design) -> Result<Vec<Job>> {
    let draws = grid::of_every_type(design, &[grid::MIDDLE]).into_iter();
    Ok(draws
        .map(|draw| Job::new(format!("tuning/{}", draw.key), move || costs(&draw.problem()?)))
        .collect())
}

/// The fits that no other beats on one problem.
struct Best(Vec<Fit>);

impl Best {
    fn among(fits: &[Fit], costs: &[f64]) -> Self {
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let best = fits.iter().zip(costs).filter(|&(_, &cost)| cost <= least * (1.0 + 1e-9));
        Self(best.map(|(&fit, _)| fit).collect())
    }

    fn has_any(&self, fits: &[Fit]) -> bool {
        fits.iter().any(|fit| self.0.contains(fit))
    }
}

/// How many of `problems` the fits serve best.
fn served(problems: &[Best], fits: &[Fit]) -> usize {
    problems.iter().filter(|best| best.has_any(fits)).count()
}

/// The paper's procedure: the p largest, and then always the fit that is best on most of the rest.
fn choose(problems: &[Best]) -> Vec<Fit> {
    let mut chosen = vec![Fit::Largest];
    for _ in 1..Fit::TUNED.len() {
        let with = |&fit: &Fit| served(problems, &[&chosen[..], &[fit]].concat());
        let next = fits().into_iter().rev().filter(|fit| !chosen.contains(fit)).max_by_key(with);
        chosen.extend(next);
    }
    chosen
}

fn name(fit: Fit) -> String {
    match fit {
        Fit::Threshold(least, available) => {
            format!("ŷ = {least:.2}, B = {}", available as usize + 1)
        }
        _ => "The p largest".into(),
    }
}

pub(super) fn report(_: &Design, records: &Records) -> Result<Report> {
    let (all, fits) = (records.all::<Option<Vec<f64>>>()?, fits());
    let problems: Vec<Best> = all.iter().flatten().map(|costs| Best::among(&fits, costs)).collect();
    let mut report = Report::new(format!(
        "The {} of {} problems of all six types, with 100 sites and 500 clients, whose LP is \
         fractional; the paper has 1,187. Each had all {} fits. A share is that of the problems on \
         which the fits down to its row do as well as all. {DESCRIPTION}",
        problems.len(),
        all.len(),
        fits.len(),
    ));
    let chosen = choose(&problems);
    let mut table = Table::new([
        "The same procedure chooses",
        "Best on %",
        "The paper chose",
        "Best here on %",
    ]);
    for row in 0..chosen.len() {
        let share = |fits: &[Fit]| {
            percent(served(&problems, &fits[..=row]) as f64 / problems.len() as f64, 1)
        };
        table.push(row![
            name(chosen[row]),
            share(&chosen),
            name(Fit::TUNED[row]),
            share(&Fit::TUNED)
        ]);
    }
    report.table(table);

    let (largest, low) = (&Fit::TUNED[..1], &Fit::TUNED[1..2]);
    report.judge(
        &claims::LARGEST_IS_BEST,
        Estimate::share(problems.iter().map(|best| best.has_any(largest))),
    );
    let rest = problems.iter().filter(|best| !best.has_any(largest));
    report.judge(&claims::LOW_THRESHOLD, Estimate::share(rest.map(|best| best.has_any(low))));
    report.judge(
        &claims::EIGHT_SUFFICE,
        Estimate::share(problems.iter().map(|best| !best.has_any(&Fit::TUNED))),
    );
    Ok(report)
}
