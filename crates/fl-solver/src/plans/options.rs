//! Where each client might go in a plan of whole assignments that stays near the split flows.

use fl_core::transport::Flows;
use fl_core::{Assignment, Stop};

use crate::model::{Model, QUANTITY_ROUNDING};

/// A client chooses among at most this many sites: those of least reduced cost.
const MOST_OPTIONS: usize = 10;

/// About this many clients for each open site get a choice: those that lose least by moving.
const MOVABLE_PER_SITE: usize = 60;

#[derive(Debug, Clone, Copy)]
pub(super) struct Choice {
    /// A place among the open sites; one past the last stands for going unserved.
    pub(super) bin: u32,
    pub(super) cost: f64,
    /// The reduced cost, above the client's least.
    regret: f64,
}

pub(super) struct Options {
    /// By client, the least regret first. None is empty.
    pub(super) choices: Vec<Vec<Choice>>,
    /// By client: the choice that the flows use most.
    pub(super) rounded: Vec<Choice>,
    /// The regret of the few clients that have to move.
    pub(super) typical_regret: f64,
}

impl Options {
    /// Pairs whose regret exceeds `budget` cannot be in a better plan, and are left out. Returns
    /// `None` if some client fits nowhere, or `stop` comes first.
    pub(super) fn new(
        model: &Model,
        open: &[usize],
        flows: &Flows,
        budget: f64,
        stop: &Stop,
    ) -> Option<Self> {
        let prices: Vec<f64> = open.iter().map(|&site| flows.site_price(site)).collect();
        let homes = homes(model, flows);
        let mut ranked = Vec::new();
        let mut choices = Vec::with_capacity(model.columns.len());
        for (client, &home) in homes.iter().enumerate() {
            rank(model, open, &prices, (client, home), &mut ranked);
            if ranked.is_empty() || (client % 4096 == 4095 && stop.is_due()) {
                return None;
            }
            choices.push(ranked.clone());
        }
        let runners_up = choices.iter().filter_map(|choices| Some(choices.get(1)?.regret));
        let mut regrets: Vec<f64> =
            runners_up.filter(|&regret| regret > 1e-9 * model.columns.cost_unit).collect();
        regrets.sort_unstable_by(f64::total_cmp);
        let limit = regrets
            .get(MOVABLE_PER_SITE * open.len())
            .map_or(budget, |&regret| regret.min(budget))
            .max(0.0);
        choices.iter_mut().for_each(|choices| choices.retain(|choice| choice.regret <= limit));
        regrets.truncate(3 * open.len());
        let typical_regret = match regrets.len() {
            0 => model.columns.cost_unit,
            count => regrets.iter().sum::<f64>() / count as f64,
        };
        let round = |(choices, home): (&Vec<Choice>, &Option<usize>)| {
            let is_home = |choice: &&Choice| open.get(choice.bin as usize) == home.as_ref();
            *choices.iter().find(is_home).unwrap_or(&choices[0])
        };
        let rounded = choices.iter().zip(&homes).map(round).collect();
        Some(Self { rounded, choices, typical_regret })
    }
}

fn rank(
    model: &Model,
    open: &[usize],
    prices: &[f64],
    (client, home): (usize, Option<usize>),
    ranked: &mut Vec<Choice>,
) {
    let (problem, demand) = (model.problem, model.problem.demand(client));
    ranked.clear();
    for (bin, (&site, price)) in (0..).zip(open.iter().zip(prices)) {
        let fits = demand <= model.sites[site].capacity * (1.0 + QUANTITY_ROUNDING);
        let cost = problem.cost(site, client).filter(|_| fits);
        ranked.extend(cost.map(|cost| Choice { bin, cost, regret: cost + demand * price }));
    }
    let unserved = |cost| Choice { bin: open.len() as u32, cost, regret: cost };
    ranked.extend(problem.penalty(client).map(unserved));
    // Objectives without service costs tie everywhere, and all clients must not pick the same few.
    let remoteness = |choice: &Choice| match open.get(choice.bin as usize).copied() {
        site if site == home => f64::NEG_INFINITY,
        site => {
            site.and_then(|site| problem.allowed_distance(site, client)).unwrap_or(f64::INFINITY)
        }
    };
    let by_regret = |a: &Choice, b: &Choice| {
        a.regret.total_cmp(&b.regret).then_with(|| remoteness(a).total_cmp(&remoteness(b)))
    };
    if ranked.len() > MOST_OPTIONS {
        ranked.select_nth_unstable_by(MOST_OPTIONS, by_regret);
        ranked.truncate(MOST_OPTIONS);
    }
    ranked.sort_unstable_by(by_regret);
    let least = ranked.first().map_or(0.0, |choice| choice.regret);
    ranked.iter_mut().for_each(|choice| choice.regret -= least);
}

/// By client: the site that serves most of it, if any does.
fn homes(model: &Model, flows: &Flows) -> Vec<Option<usize>> {
    let (mut homes, mut shares) = (vec![None; model.columns.len()], vec![0.0; model.columns.len()]);
    for Assignment { site, client, share, .. } in flows.shipments() {
        if share > shares[client] {
            (homes[client], shares[client]) = (Some(site), share);
        }
    }
    homes
}
