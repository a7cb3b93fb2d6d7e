//! Each site's draw on each client, over that of the competitors.
//!
//! A ratio is only ever rounded up or overstated, by a part in 10⁷, so a bound that rests on them is true.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fl_core::Error;
use fl_model::{Market, Model};
use fl_search::Clock;
use rayon::prelude::*;

pub(crate) const LANES: usize = 16;

/// One figure for each client of a block.
pub(crate) type Block = [f64; LANES];

/// A site with this ratio leaves the competitors less than rounding does.
const MOST_RATIO: f64 = 1e15;

/// Below this a share is in proportion to its ratio. So a client whose best ratio is smaller has
/// them all scaled up to it and its weight scaled down, and nothing underflows.
const LEAST_BEST_RATIO: f64 = 1e-16;

/// A ratio is left out below this share of the gap, of what the client's best site would get.
const NEGLIGIBLE: f64 = 1e-4;

const MOST_BLOCKS: usize = 30_000_000;

/// The work of finding one ratio.
const PAIR_WORK: u64 = 20;

/// Runs an expression with the best instruction set of this machine.
macro_rules! vectorised {
    ($body:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => $body)
    };
}
pub(crate) use vectorised;

/// The ratios of one site.
#[derive(Default)]
pub(crate) struct Column {
    blocks: Vec<u32>,
    ratios: Vec<[f32; LANES]>,
    /// The most that the clients which are left out can add.
    pub(crate) rest: f64,
}

impl Column {
    /// Each block that is not left out, with its ratios.
    #[inline(always)]
    pub(crate) fn blocks(&self) -> impl Iterator<Item = (usize, Block)> {
        let widened =
            |(&block, ratios): (&u32, &[f32; LANES])| (block as usize, ratios.map(f64::from));
        self.blocks.iter().zip(&self.ratios).map(widened)
    }

    /// The work of one pass.
    pub(crate) fn work(&self) -> u64 {
        20 + 6 * self.blocks.len() as u64
    }
}

pub(crate) struct Ratios {
    /// Clients with the same best site are neighbours. The padding weighs nothing.
    pub(crate) weights: Vec<Block>,
    /// By site; empty if it cannot open.
    pub(crate) columns: Vec<Column>,
}

/// A client that some site draws.
struct Shopper {
    client: usize,
    best_site: usize,
    weight: f64,
    /// The logarithm of what its draws are divided by.
    divisor: f64,
    /// A ratio with a smaller logarithm may be left out.
    negligible: f64,
}

impl Ratios {
    /// Returns `None` if the clock is over first.
    pub(crate) fn new(
        model: &Model,
        market: &Market,
        gap: f64,
        clock: &Clock,
    ) -> Result<Option<Self>, Error> {
        let sites = Vec::from_iter(model.usable_sites());
        let is_late = || sites.len() * market.weights.len() > 1 << 20 && clock.is_over();
        let negligible = (NEGLIGIBLE * gap.clamp(1e-9, 1e-2)).ln();
        let shopper = |client: usize| {
            (!client.is_multiple_of(256) || !is_late()).then_some(())?;
            let draws = sites.iter().map(|&site| (market.draw(site, client), site));
            let (most, best_site) =
                draws.fold((f64::NEG_INFINITY, 0), |a, b| if b.0 > a.0 { b } else { a });
            let divisor = market.rivals[client].min(most - LEAST_BEST_RATIO.ln());
            let scale = if divisor < market.rivals[client] {
                (divisor - market.rivals[client]).exp()
            } else {
                1.0
            };
            let (weight, negligible) =
                (market.weights[client] * scale, negligible + (most - divisor).min(0.0));
            Some((most > f64::NEG_INFINITY && weight > 0.0).then_some(Shopper {
                client,
                best_site,
                weight,
                divisor,
                negligible,
            }))
        };
        let shoppers: Option<Vec<_>> =
            (0..market.weights.len()).into_par_iter().map(shopper).collect();
        let Some(shoppers) = shoppers else { return Ok(None) };
        let mut shoppers = Vec::from_iter(shoppers.into_iter().flatten());
        shoppers.sort_by_key(|it| it.best_site);
        let stored = AtomicUsize::new(0);
        let column = |site: usize| match sites.binary_search(&site) {
            Err(_) => Some(Column::default()),
            Ok(_) => {
                let column = (!is_late()).then(|| column(market, site, &shoppers))?;
                (stored.fetch_add(column.blocks.len(), Relaxed) <= MOST_BLOCKS).then_some(column)
            }
        };
        let columns: Option<Vec<Column>> =
            (0..model.site_count()).into_par_iter().map(column).collect();
        clock.charge(2 * PAIR_WORK * (sites.len() * market.weights.len()) as u64);
        if stored.into_inner() > MOST_BLOCKS {
            return Err(Error::Range(format!(
                "market share takes up to {} million pairs in which the site draws the client; \
                 set a distance limit, or merge the clients",
                MOST_BLOCKS * LANES / 1_000_000
            )));
        }
        let weights = |block: &[Shopper]| {
            std::array::from_fn(|lane| block.get(lane).map_or(0.0, |it| it.weight))
        };
        Ok(columns.map(|columns| Self {
            weights: shoppers.chunks(LANES).map(weights).collect(),
            columns,
        }))
    }

    /// By client: the sum of the ratios of `sites`.
    pub(crate) fn sums(&self, sites: impl IntoIterator<Item = usize>, clock: &Clock) -> Vec<Block> {
        let mut sums = vec![[0.0; LANES]; self.weights.len()];
        sites.into_iter().for_each(|site| self.add(site, &mut sums, clock));
        sums
    }

    pub(crate) fn add(&self, site: usize, sums: &mut [Block], clock: &Clock) {
        clock.charge(self.columns[site].work() / 2);
        vectorised!(for (block, ratios) in self.columns[site].blocks() {
            sums[block].iter_mut().zip(ratios).for_each(|(sum, ratio)| *sum += ratio);
        });
    }

    /// What sites with these `sums` capture, but for the clients that are left out.
    pub(crate) fn captured(&self, sums: &[Block]) -> f64 {
        let pairs = self.weights.as_flattened().iter().zip(sums.as_flattened());
        pairs.map(|(weight, sum)| weight * sum / (1.0 + sum)).sum()
    }

    /// `figure` of each of `sites`, on several threads if that pays.
    pub(crate) fn map(
        &self,
        sites: &[usize],
        clock: &Clock,
        figure: impl Fn(&Column) -> f64 + Sync,
    ) -> Vec<f64> {
        const SHARED_WORK: u64 = 300_000;
        let work = sites.iter().map(|&site| self.columns[site].work()).sum();
        clock.charge(work);
        match work < SHARED_WORK {
            true => sites.iter().map(|&site| figure(&self.columns[site])).collect(),
            false => sites.par_iter().map(|&site| figure(&self.columns[site])).collect(),
        }
    }
}

fn column(market: &Market, site: usize, shoppers: &[Shopper]) -> Column {
    let mut column = Column::default();
    for (index, block) in shoppers.chunks(LANES).enumerate() {
        let (mut ratios, mut rest, mut matters) = ([0.0; LANES], 0.0, false);
        for (ratio, shopper) in ratios.iter_mut().zip(block) {
            let draw = market.draw(site, shopper.client);
            if draw > f64::NEG_INFINITY {
                let exact = (draw - shopper.divisor).exp().min(MOST_RATIO);
                // A figure too small for full precision would slow the arithmetic.
                *ratio = (exact as f32).next_up().max(f32::MIN_POSITIVE);
                rest += shopper.weight * exact;
                matters |= draw - shopper.divisor >= shopper.negligible;
            }
        }
        if matters {
            column.blocks.push(index as u32);
            column.ratios.push(ratios);
        } else {
            column.rest += rest;
        }
    }
    column.blocks.shrink_to_fit();
    column.ratios.shrink_to_fit();
    column
}
