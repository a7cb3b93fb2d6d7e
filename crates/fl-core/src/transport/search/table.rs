//! The search over a table of `f32` unit costs, many clients at a time.

use std::sync::OnceLock;

use fearless_simd::{Level, dispatch};

use super::blocks::{ABSENT, Block, LANES, Row, Strip, unit_cost};
use super::market::{Market, Seeker};
use crate::Stop;
use crate::transport::interrupt::{Interrupted, watch};
use crate::transport::network::Network;

/// The rankings of this many blocks stay in the first-level cache.
const STRIP: usize = 64;

/// A row for each site, filled in when the site is first searched.
#[derive(Debug)]
pub(in crate::transport) struct Table {
    rows: Vec<OnceLock<Box<[Block]>>>,
}

impl Table {
    pub(super) fn new(site_count: usize) -> Self {
        Self { rows: (0..site_count).map(|_| OnceLock::new()).collect() }
    }

    pub(super) fn search(
        &self,
        network: &Network,
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let rows = self.rows_on_offer(network, market, stop)?;
        let (mut strip, mut clients) = (Strip::default(), Vec::new());
        let client_count = network.layer.client_count();
        for first in (0..client_count).step_by(STRIP * LANES) {
            if first > 0 {
                watch(stop)?;
            }
            clients.clear();
            clients.extend(first as u32..client_count.min(first + STRIP * LANES) as u32);
            strip.offer(&rows, first / LANES, &clients, seeker);
        }
        Ok(())
    }

    fn rows_on_offer(
        &self,
        network: &Network,
        market: &Market,
        stop: &Stop,
    ) -> Result<Vec<Row<'_>>, Interrupted> {
        let mut rows = Vec::with_capacity(market.sites.len());
        for site in market.sites.iter().map(|&site| site as usize) {
            if self.rows[site].get().is_none() {
                watch(stop)?;
            }
            let costs = self.rows[site].get_or_init(|| tabulate(network, site));
            rows.push(Row::new(market, site as u32, costs));
        }
        Ok(rows)
    }
}

fn tabulate(network: &Network, site: usize) -> Box<[Block]> {
    let mut row = vec![Block([ABSENT; LANES]); network.layer.client_count().div_ceil(LANES)];
    let is_haulage_all = !network.layer.has_unit_costs();
    match network.layer.distances().dense_row(site).filter(|_| is_haulage_all) {
        Some(distances) => dispatch!(Level::new(), _simd => {
            convert(distances, &network.rates, &network.reaches, &mut row);
        }),
        None => network.layer.for_each_client(site, |client, whole| {
            row[client / LANES].0[client % LANES] = network.rough(client as u32, whole) as f32;
        }),
    }
    for &client in &network.weightless {
        row[client as usize / LANES].0[client as usize % LANES] = ABSENT;
    }
    row.into()
}

#[inline(always)]
fn convert(distances: &[f64], rates: &[f64], reaches: &[f64], row: &mut [Block]) {
    let figures = distances.chunks(LANES).zip(rates.chunks(LANES)).zip(reaches.chunks(LANES));
    for (block, ((distances, rates), reaches)) in row.iter_mut().zip(figures) {
        for (cost, ((&distance, &rate), &reach)) in
            block.0.iter_mut().zip(distances.iter().zip(rates).zip(reaches))
        {
            *cost = unit_cost(distance, rate, reach);
        }
    }
}
