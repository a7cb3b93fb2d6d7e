use fl_core::Stop;
use rayon::prelude::*;

use super::Row;
use super::relaxation::{FILTER_ROUNDING, proved_income};
use super::row::LOWEST_LOAD_PRICE;
use super::selection::Selection;
use crate::lanes::{Lanes, vectorised};
use crate::model::Model;
use crate::scope::{Scope, State};

/// The bound at `prices` with split demand, and each site's value there, keeping the tiles of only
/// one site at a time. Returns `None` if `stop` comes first or the counts cannot be met.
pub(crate) fn survey_all_sites(
    model: &Model,
    prices: &[Lanes],
    stop: &Stop,
) -> Option<(f64, Vec<f64>)> {
    let (columns, mut states) = (&model.columns, model.initial_states.clone());
    let scope = Scope::new(model, &mut states)?;
    let raise = |block: &Lanes| Lanes(block.0.map(|price| price + FILTER_ROUNDING * price.abs()));
    let raised: Vec<Lanes> = prices.iter().map(raise).collect();
    let offers = model.tiles.offers(columns, &raised);
    let value = |row: &mut Row, site: usize| {
        if states[site] == State::Closed {
            return Some(f64::INFINITY);
        }
        let terms = model.sites[site];
        (row.min_load, row.capacity) =
            (terms.min_load / columns.demand_unit, terms.capacity / columns.demand_unit);
        // A minimum load can make pairs count that are not attractive by themselves.
        let lowest = if terms.min_load > 0.0 { LOWEST_LOAD_PRICE } else { 0.0 };
        vectorised!(simd => {
            offers.collect(simd, site, 2.0 * lowest, &mut row.tiles);
            row.solve(simd, columns, prices);
        });
        let gain =
            vectorised!(_simd => row.proved_gain(columns, prices, row.load_price.max(lowest)));
        (!stop.is_due()).then_some(terms.fixed_cost - gain * columns.cost_unit)
    };
    let values: Vec<f64> =
        (0..states.len()).into_par_iter().map_init(Row::default, value).collect::<Option<_>>()?;
    let base = columns.base_total + proved_income(prices, &columns.present) * columns.cost_unit;
    Some((base + Selection::default().prove(model, &scope, &values, f64::INFINITY), values))
}
