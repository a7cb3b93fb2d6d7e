//! One case at given prices: what each facility gains by its best flows, and what those flows break.

use fl_core::quantity::{widest_limit, widest_minimum};
use fl_model::State;
use rayon::prelude::*;

use super::bin::Bin;
use super::knapsack::Items;
use super::market::Market;
use crate::lanes::{LANES, Lanes, SimdBase, at, at_mut, f32x16, vectorised};
use crate::network::layout::{Layout, Multipliers};

/// The facilities that one thread takes at a time.
const BATCH: usize = 32;

/// Prices near those of the best flows, for a solve to start from.
#[derive(Debug, Clone)]
pub(in crate::network) struct Hint {
    /// By facility and product: what a unit pays to leave it.
    pub(in crate::network) outlets: Vec<f64>,
    /// By row of the meters.
    pub(in crate::network) tolls: Vec<f64>,
    /// How large a change is in each toll, and in the price of each product.
    pub(in crate::network) toll_speeds: Vec<f64>,
    pub(in crate::network) premiums: Vec<f64>,
}

pub(super) struct CaseBound<'a> {
    market: Market<'a>,
    bins: Vec<Bin<'a>>,
    live: Vec<usize>,
    /// By facility: what it gains, in all.
    pub(super) gains: Vec<f64>,
    /// The bound is this less the gains of the open facilities, before the case's weight.
    pub(super) income: f64,
    /// By product and facility: what a unit pays at the gates, and later what leaves.
    charges: Vec<Vec<f64>>,
    items: Vec<Items>,
    usage: Vec<Lanes>,
    pub(super) work: u64,
}

impl<'a> CaseBound<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, multipliers: &'a Multipliers, case: usize) -> Self {
        let facilities = layout.facility_count();
        let market = Market::new(layout, multipliers, case);
        Self {
            usage: market.tolls.clone(),
            market,
            bins: (0..facilities).map(|it| Bin::new(layout, case, it)).collect(),
            live: Vec::new(),
            gains: vec![0.0; facilities],
            income: 0.0,
            charges: vec![vec![0.0; facilities]; layout.product_count()],
            items: Vec::new(),
            work: 0,
        }
    }

    /// Solves the knapsack of each facility that is not closed, in single precision.
    pub(super) fn estimate(&mut self, prices: &[Lanes], states: &[State]) {
        let is_live = |facility: usize| states[facility] != State::Closed;
        self.live.clear();
        self.live.extend((0..states.len()).filter(|&it| is_live(it)));
        self.market.set_tolls(prices);
        self.income =
            vectorised!(simd => self.market.set_offers(simd, prices)) - self.toll_on_limits();
        self.route(prices, states);
        let market = &self.market;
        let solve = |items: &mut Vec<Items>, (batch, bins): (usize, &mut [Bin<'a>])| {
            let mut work = 0;
            vectorised!(simd => for (facility, bin) in (batch * BATCH..).zip(bins) {
                if is_live(facility) && (!bin.runs.is_empty() || bin.min_load > 0.0) {
                    work += bin.solve(simd, market, facility, items);
                }
            });
            work
        };
        let work: usize = match market.layout.is_large() {
            true => self.bins.par_chunks_mut(BATCH).enumerate().map_init(Vec::new, solve).sum(),
            false => solve(&mut self.items, (0, &mut self.bins)),
        };
        self.live.iter().for_each(|&facility| self.gains[facility] += self.bins[facility].gain);
        self.work += (work + 12 * self.market.offers.len()) as u64;
    }

    fn toll_on_limits(&self) -> f64 {
        let limits = &self.market.layout.network.cases[self.market.case].limits;
        limits.iter().zip(&self.market.row_tolls).map(|(limit, toll)| limit.widest * toll).sum()
    }

    /// Routes the goods, and starts each facility's gain with what its gates take.
    fn route(&mut self, prices: &[Lanes], states: &[State]) {
        let Market { layout, multipliers, case, .. } = self.market;
        for charges in &mut self.charges {
            charges.iter_mut().zip(states).for_each(|(it, &state)| {
                *it = if state == State::Closed { f64::INFINITY } else { 0.0 }
            });
        }
        self.gains.fill(0.0);
        for (slot, gate) in (multipliers.first_gate..).zip(&multipliers.gates) {
            let price = gate.sign * f64::from(at(prices, slot));
            if price != 0.0 {
                let limit = gate.limit(layout, case);
                self.gains[gate.facility] +=
                    price * if price > 0.0 { widest_limit(limit) } else { widest_minimum(limit) };
                match gate.product {
                    Some(product) => self.charges[product][gate.facility] += price,
                    None => self
                        .charges
                        .iter_mut()
                        .zip(&layout.supplies)
                        .for_each(|(it, supply)| it[gate.facility] += price * supply.load),
                }
            }
        }
        let tolls = Vec::from_iter(
            layout.network.meters.iter().map(|it| self.market.row_tolls[it.rows.start]),
        );
        for ((supply, routes), charges) in
            layout.supplies.iter().zip(&mut self.market.routes).zip(&self.charges)
        {
            self.work += supply.route(&tolls, |facility| charges[facility], routes);
        }
    }

    /// Replaces the last estimate, which was at `prices`, by figures that prove a bound.
    pub(super) fn prove(&mut self, prices: &[Lanes]) {
        /// Covers the rounding of the sums, in which large prices cancel.
        const ROUNDING: f64 = 1e-13;
        let (market, layout) = (&self.market, self.market.layout);
        let prove = |&facility: &usize| vectorised!(simd => self.bins[facility].prove(simd, market, facility));
        let proved: Vec<(f64, f64)> = match layout.is_large() {
            true => self.live.par_iter().map(prove).collect(),
            false => self.live.iter().map(prove).collect(),
        };
        for (&facility, (gain, size)) in self.live.iter().zip(proved) {
            let at_gates = self.gains[facility] - self.bins[facility].gain;
            self.gains[facility] = gain + at_gates + ROUNDING * (size + at_gates.abs());
            self.work += 20 + 12 * self.bins[facility].picks.len() as u64;
        }
        let (mut income, mut size) = (fl_core::quantity::Sum::default(), 0.0);
        let sizes = layout.needs[market.case].iter().flat_map(|needs| needs.exact.chunks(LANES));
        for (prices, sizes) in prices.iter().zip(sizes) {
            let terms: [f64; LANES] =
                std::array::from_fn(|lane| f64::from(prices.0[lane]) * sizes[lane]);
            income += terms.iter().sum::<f64>();
            size += terms.iter().map(|term| term.abs()).sum::<f64>();
        }
        let tolls = self.toll_on_limits();
        self.income = income.value() - tolls - ROUNDING * (size + tolls.abs());
    }

    /// Writes this case's slopes, where each facility is open by its part in `opening`.
    pub(super) fn write_slopes(&mut self, opening: &[f32], slopes: &mut [Lanes]) {
        let Market { layout, multipliers, case, .. } = self.market;
        let (market, outflows, usage) = (&self.market, &mut self.charges, &mut self.usage);
        let has_side = !market.row_tolls.is_empty() || !multipliers.gates.is_empty();
        slopes.fill(Lanes::ZERO);
        usage.fill(Lanes::ZERO);
        outflows.iter_mut().for_each(|it| it.fill(0.0));
        vectorised!(simd => {
            for &facility in self.live.iter().filter(|&&it| opening[it] > 0.0) {
                self.work += 10 + 5 * self.bins[facility].picks.len() as u64;
                self.bins[facility].for_each_taken(simd, market, facility, #[inline(always)] |commodity, (block, tiles), units| {
                    let (units, terms) = (units * opening[facility], &layout.commodities[commodity]);
                    let served = &mut slopes[commodity * layout.blocks + block];
                    served.store(served.load(simd) + units);
                    for gauge in 1..tiles.len() {
                        let used = &mut usage[(gauge - 1) * layout.blocks + block];
                        used.store(used.load(simd) + units * tiles[gauge].load(simd) * terms.scales[gauge] as f32);
                    }
                    if has_side && terms.is_carried {
                        outflows[terms.product][facility] += f64::from(units.reduce_sum());
                    }
                });
            }
            for (slopes, sizes) in slopes.iter_mut().zip(layout.needs[case].iter().flat_map(|it| &it.sizes)) {
                let sizes = sizes.load(simd);
                slopes.store((sizes - slopes.load(simd)) / sizes.max(f32::MIN_POSITIVE));
            }
        });
        if has_side {
            self.write_side_slopes(opening, slopes);
        }
    }

    /// Carries what the clients take back along its routes.
    fn write_side_slopes(&mut self, opening: &[f32], slopes: &mut [Lanes]) {
        let Market { layout, multipliers, case, .. } = self.market;
        let (meters, outflows) = (&layout.network.meters, &mut self.charges);
        let mut sums =
            Vec::from_iter(layout.network.cases[case].limits.iter().map(|limit| -limit.side));
        for (meter, usage) in meters.iter().zip(self.usage.chunks(layout.blocks)) {
            match meter.parts {
                Some(_) => layout.order.iter().enumerate().for_each(|(slot, &j)| {
                    sums[meter.row_of(j as usize)] += f64::from(at(usage, slot))
                }),
                None => {
                    sums[meter.rows.start] +=
                        usage.iter().map(|it| f64::from(it.0.iter().sum::<f32>())).sum::<f64>()
                }
            }
        }
        let mut add = |figures: &[f64], units: f64| {
            meters
                .iter()
                .zip(figures)
                .for_each(|(it, figure)| sums[it.rows.start] += units * figure)
        };
        for ((supply, routes), outflows) in
            layout.supplies.iter().zip(&self.market.routes).zip(outflows.iter_mut())
        {
            let delivered = Vec::from_iter(
                self.live.iter().map(|&it| (it, outflows[it])).filter(|it| it.1 > 0.0),
            );
            for (facility, units) in delivered {
                add(&supply.origins[facility][1..], units);
                supply.trace(routes, facility, |inlet| {
                    outflows[inlet.from] += units;
                    add(&inlet.figures, units);
                    add(&supply.origins[inlet.from][1..], units);
                });
            }
        }
        let at_gates = multipliers.gates.iter().map(|gate| {
            let load = || {
                outflows
                    .iter()
                    .zip(&layout.supplies)
                    .map(|(it, supply)| it[gate.facility] * supply.load)
                    .sum()
            };
            let flow = gate.product.map_or_else(load, |product| outflows[product][gate.facility]);
            gate.sign * (flow - f64::from(opening[gate.facility]) * gate.limit(layout, case))
        });
        let excesses = sums.into_iter().chain(at_gates).zip(&multipliers.references[case]);
        (multipliers.first_toll..).zip(excesses).for_each(|(slot, (excess, reference))| {
            *at_mut(slopes, slot) = (excess / reference) as f32
        });
        self.work +=
            20 * (multipliers.gates.len() + self.live.len() * layout.product_count()) as u64;
    }

    /// Adds to each live facility's sum how far its gain moves if each price moves by its speed.
    pub(super) fn add_sensitivities(&self, speeds: &[Lanes], weight: f64, sums: &mut [f64]) {
        let Market { layout, multipliers, case, .. } = self.market;
        vectorised!(simd => for &facility in &self.live {
            let mut sum = f32x16::splat(simd, 0.0);
            self.bins[facility].for_each_taken(simd, &self.market, facility, #[inline(always)] |commodity, (block, _), units| {
                sum += units * speeds[commodity * layout.blocks + block].load(simd);
            });
            sums[facility] += weight * f64::from(sum.reduce_sum());
        });
        for (slot, gate) in (multipliers.first_gate..).zip(&multipliers.gates) {
            sums[gate.facility] += weight * gate.limit(layout, case) * f64::from(at(speeds, slot));
        }
    }

    /// From the last estimate.
    pub(super) fn hint(&self, speeds: &[Lanes]) -> Hint {
        let (market, products) = (&self.market, self.market.layout.product_count());
        let mut outlets = Vec::from_iter(
            (0..self.bins.len() * products)
                .map(|at| market.routes[at % products][at / products].price),
        );
        for &facility in &self.live {
            for run in &self.bins[facility].runs {
                let (terms, level) = (
                    &market.layout.commodities[run.commodity],
                    self.bins[facility].levels(market, run).1,
                );
                if terms.is_carried {
                    outlets[facility * products + terms.product] +=
                        level * market.weight(run.commodity);
                }
            }
        }
        let mut premiums = vec![0.0; products];
        let commodities = market
            .layout
            .commodities
            .iter()
            .zip(speeds.chunks(market.layout.blocks))
            .filter(|it| it.0.is_carried);
        for (terms, speeds) in commodities {
            let speeds = speeds
                .iter()
                .flat_map(|it| it.0)
                .filter(|&speed| speed > 0.0)
                .step_by(market.layout.blocks.div_ceil(4));
            premiums[terms.product] =
                speeds.clone().map(f64::from).sum::<f64>() / speeds.count().max(1) as f64;
        }
        let toll_speeds = (market.multipliers.first_toll..market.multipliers.first_gate)
            .map(|slot| at(speeds, slot).into());
        Hint {
            outlets,
            tolls: market.row_tolls.clone(),
            toll_speeds: toll_speeds.collect(),
            premiums,
        }
    }
}
