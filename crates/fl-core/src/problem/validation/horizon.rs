//! Periods, futures and products, and their demands.

use std::collections::HashSet;

use super::faults::{client_error, fault, site_error, wrong_length};
use crate::error::Error;
use crate::problem::definition::Problem;
use crate::problem::horizon::{Future, Period, Product};
use crate::problem::parts::CostBasis;

/// A plan has a list of flows for each slice.
const MOST_SLICES: usize = 1_000_000;

pub(in crate::problem) fn validate(problem: &Problem) -> Result<(), Error> {
    let periods = problem.periods().iter();
    members("period", "weight", periods.map(|it| (Period::name(it), it.weight())))?;
    let futures = problem.futures().iter();
    members("future", "probability", futures.map(|it| (Future::name(it), it.probability())))?;
    members("product", "load", problem.products().iter().map(|it| (Product::name(it), it.load())))?;
    if !problem.futures().is_empty() && problem.futures().iter().all(|it| it.probability() == 0.0) {
        return Err(Error::Invalid("every future has a probability of 0".into()));
    }
    let counts = [problem.period_count(), problem.future_count(), problem.product_count()];
    if counts.into_iter().fold(1, usize::saturating_mul) > MOST_SLICES {
        let [periods, futures, products] = counts;
        return Err(Error::Range(format!(
            "{periods} periods, {futures} futures and {products} products make more than \
             {MOST_SLICES} tables of demand"
        )));
    }
    choices(problem)?;
    demands(problem)
}

fn members<'a>(
    noun: &str,
    figure: &str,
    members: impl Iterator<Item = (&'a str, f64)>,
) -> Result<(), Error> {
    let mut names = HashSet::new();
    for (name, value) in members {
        let repeat = (!names.insert(name)).then(|| "it is given twice".into());
        if let Some(cause) = repeat.or_else(|| fault(figure, value, false)) {
            return Err(Error::Invalid(format!("{noun} {name}: {cause}")));
        }
    }
    Ok(())
}

fn choices(problem: &Problem) -> Result<(), Error> {
    for sizes in problem.size_sets() {
        if let Some(&site) = sizes.iter().filter(|&&it| problem.sites[it].is_open_before()).nth(1) {
            return Err(site_error(problem, site, "it is open today in two sizes".into()));
        }
    }
    let fixed = [
        ("site", &problem.horizon.fixed_sites, problem.site_count()),
        ("supplier", &problem.horizon.fixed_suppliers, problem.suppliers().len()),
    ];
    for (noun, lists, count) in fixed {
        let name = format!("lists of open {noun}s");
        wrong_length(&[(&name, lists.as_deref().map(<[_]>::len), problem.period_count())])?;
        if let Some(at) = lists.iter().flat_map(|it| it.iter().flatten()).find(|&&at| at >= count) {
            return Err(Error::Invalid(format!("the problem has no {noun} at position {at}")));
        }
    }
    Ok(())
}

fn demands(problem: &Problem) -> Result<(), Error> {
    let Some(demands) = problem.demands() else { return Ok(()) };
    if problem.cost_basis == CostBasis::Total {
        let cause = "costs for whole clients cannot follow a demand that differs by period, \
                     future or product; give the costs for one unit";
        return Err(Error::Invalid(cause.into()));
    }
    wrong_length(&[("tables of demand", Some(demands.len()), problem.slices().len())])?;
    for (slice, amounts) in problem.slices().zip(demands) {
        wrong_length(&[("demands in a table", Some(amounts.len()), problem.client_count())])?;
        for (client, &amount) in amounts.iter().enumerate() {
            if let Some(cause) = fault("demand", amount, false) {
                let place =
                    problem.name_slice([slice.period, slice.future, slice.product].map(Some));
                return Err(client_error(problem, client, format!("{cause} {place}")));
            }
        }
    }
    Ok(())
}
