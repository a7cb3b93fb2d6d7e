//! One case at given prices: what each facility gains by its best flows, and what those flows break.

use fl_core::quantity::{widest_limit, widest_minimum};
use fl_model::State;
use rayon::prelude::*;

use super::knapsack::{Cut, Items, Taken, fill, probe};
use crate::lanes::{
    LANES, Lanes, Select, Simd, SimdBase, SimdFloat, at, at_mut, f32x16, vectorised,
};
use crate::network::layout::{Layout, Multipliers, Route};

/// Covers the rounding of the single-precision test for an attractive tile.
const FILTER_ROUNDING: f32 = 2e-6;

/// Tiles are gathered down to this share below the last critical gain.
const LOOKAHEAD: f32 = 0.15;

/// A minimum load is subsidised by at most this many times the dearest lane.
const MOST_SUBSIDY: f32 = 1e2;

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

/// The prices of one case, in the forms that its knapsacks read.
struct Market<'a> {
    layout: &'a Layout<'a>,
    multipliers: &'a Multipliers,
    case: usize,
    /// By commodity and block: the prices, and minus infinity where nothing is needed.
    offers: Vec<Lanes>,
    /// By commodity: no lane that costs more than this attracts, in each block and in each sheet.
    peaks: Vec<[Vec<Lanes>; 2]>,
    /// By meter and block: the toll on each client's row.
    tolls: Vec<Lanes>,
    row_tolls: Vec<f64>,
    /// About the greatest price or cost of a unit of load.
    span: f64,
    /// By product and facility.
    routes: Vec<Vec<Route>>,
}

/// A facility's knapsack. Gains are for a unit of load, or else for a unit that has no load.
#[derive(Clone, Default)]
struct Bin<'a> {
    /// The limits on the load of its clients.
    capacity: f64,
    min_load: f64,
    runs: Vec<Run>,
    /// Each attractive block, with its tile of each gauge.
    picks: Vec<(usize, &'a [Lanes])>,
    shared: Cut,
    gain: f64,
}

/// The part of a knapsack that is of one commodity.
#[derive(Clone, Default)]
struct Run {
    commodity: usize,
    /// In units.
    capacity: f64,
    picks: std::ops::Range<usize>,
    own: Cut,
}

/// What makes gains of one commodity's tiles at one facility.
#[derive(Clone, Copy)]
struct Pricing<'m> {
    offers: &'m [Lanes],
    sizes: &'m [Lanes],
    tolls: &'m [Lanes],
    scales: &'m [f64],
    scale: f32,
    goods: f32,
    /// What a unit weighs, and one over that.
    weight: f32,
    per_weight: f32,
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

impl Pricing<'_> {
    #[inline(always)]
    fn gains<S: Simd>(&self, simd: S, (block, tiles): (usize, &[Lanes])) -> f32x16<S> {
        let mut gains =
            self.offers[block].load(simd) - tiles[0].load(simd).mul_add(self.scale, self.goods);
        for gauge in 1..tiles.len() {
            let tolls = self.tolls[(gauge - 1) * self.offers.len() + block].load(simd);
            gains -= tolls * tiles[gauge].load(simd) * self.scales[gauge] as f32;
        }
        gains * self.per_weight
    }
}

impl<'a> Market<'a> {
    /// What a unit of `commodity` has cost when it leaves `facility`.
    #[inline(always)]
    fn goods(&self, commodity: usize, facility: usize) -> f64 {
        let terms = &self.layout.commodities[commodity];
        if terms.is_carried { self.routes[terms.product][facility].price } else { 0.0 }
    }

    #[inline(always)]
    fn weight(&self, commodity: usize) -> f64 {
        Some(self.layout.commodities[commodity].load).filter(|&load| load > 0.0).unwrap_or(1.0)
    }

    #[inline(always)]
    fn is_shared(&self, run: &Run) -> bool {
        self.layout.commodities[run.commodity].load > 0.0
    }

    #[inline(always)]
    fn pricing(&self, commodity: usize, facility: usize) -> Pricing<'_> {
        let (layout, weight) = (self.layout, self.weight(commodity) as f32);
        let scales = &layout.commodities[commodity].scales;
        Pricing {
            offers: &self.offers[commodity * layout.blocks..][..layout.blocks],
            sizes: &layout.needs[self.case][commodity].sizes,
            tolls: &self.tolls,
            scales,
            scale: scales[0] as f32,
            goods: self.goods(commodity, facility) as f32,
            weight,
            per_weight: 1.0 / weight,
        }
    }

    /// Visits each tile that may hold a gain above `level`.
    #[inline(always)]
    fn for_each_tile<S: Simd>(
        &self,
        simd: S,
        (commodity, facility): (usize, usize),
        level: f64,
        visit: impl FnMut(usize, &'a [Lanes]),
    ) {
        let (terms, [blocks, sheets]) =
            (&self.layout.commodities[commodity], &self.peaks[commodity]);
        let charge = (self.goods(commodity, facility) + level * self.weight(commodity)) as f32;
        if charge < f32::INFINITY {
            let test = (terms.scales[0] as f32, charge - FILTER_ROUNDING * charge.abs());
            terms.table.for_each_tile(simd, facility, test, [blocks, sheets], visit);
        }
    }

    /// Returns the clients' payments.
    #[inline(always)]
    fn set_offers<S: Simd>(&mut self, simd: S, prices: &[Lanes]) -> f64 {
        let (layout, nothing, mut income) =
            (self.layout, f32x16::splat(simd, f32::NEG_INFINITY), 0.0);
        self.span = 0.0;
        for (position, (commodity, [blocks, sheets])) in
            layout.commodities.iter().zip(&mut self.peaks).enumerate()
        {
            let (first, sizes) =
                (position * layout.blocks, &layout.needs[self.case][position].sizes);
            let mut largest = f32x16::splat(simd, 0.0);
            for (sheet, sizes) in sizes.chunks(LANES).enumerate() {
                let mut paid = f32x16::splat(simd, 0.0);
                for (block, sizes) in (sheet * LANES..).zip(sizes) {
                    let (price, sizes) = (prices[first + block].load(simd), sizes.load(simd));
                    let offers = sizes.simd_gt(0.0).select(price, nothing);
                    self.offers[first + block].store(offers);
                    (paid, largest) = (price.mul_add(sizes, paid), largest.max(price.abs()));
                    let mut peaks = price.abs().mul_add(FILTER_ROUNDING, offers);
                    for (gauge, credits) in commodity.table.lowest.iter().enumerate().skip(1) {
                        let tolls = self.tolls[(gauge - 1) * layout.blocks + block].load(simd);
                        peaks -= tolls
                            * credits[block].load(simd)
                            * (commodity.scales[gauge] as f32 * (1.0 + FILTER_ROUNDING));
                    }
                    *at_mut(blocks, block) = peaks.reduce_max();
                }
                *at_mut(sheets, sheet) = blocks[sheet].load(simd).reduce_max();
                income += f64::from(paid.reduce_sum());
            }
            let span =
                f64::from(largest.reduce_max()) + commodity.scales[0] * commodity.table.largest[0];
            self.span = self
                .span
                .max(span / if commodity.load > 0.0 { commodity.load } else { f64::INFINITY });
        }
        income
    }

    fn set_tolls(&mut self, prices: &[Lanes]) {
        let layout = self.layout;
        for (row, toll) in self.row_tolls.iter_mut().enumerate() {
            *toll = f64::from(at(prices, self.multipliers.first_toll + row));
        }
        for (meter, tolls) in layout.network.meters.iter().zip(self.tolls.chunks_mut(layout.blocks))
        {
            if meter.parts.is_none() {
                tolls.fill(Lanes([self.row_tolls[meter.rows.start] as f32; LANES]));
                continue;
            }
            for (slot, &client) in layout.order.iter().enumerate() {
                *at_mut(tolls, slot) = self.row_tolls[meter.row_of(client as usize)] as f32;
            }
        }
    }
}

impl<'a> Bin<'a> {
    fn new(layout: &Layout, multipliers: &Multipliers, case: usize, facility: usize) -> Self {
        let node = &layout.network.nodes[facility];
        let run = |(commodity, terms): (usize, &crate::network::layout::Commodity)| {
            let own = node.products[terms.product].filter(|_| terms.table.serves(facility))?;
            let binds = terms.is_carried && own < layout.totals[case][terms.product];
            Some(Run {
                commodity,
                capacity: if binds { widest_limit(own) } else { f64::INFINITY },
                ..Run::default()
            })
        };
        // What it sends to other sites may make up its minimum.
        let has_gate =
            multipliers.gates.iter().any(|gate| gate.facility == facility && gate.sign < 0.0);
        Self {
            capacity: widest_limit(node.capacity),
            min_load: if has_gate { 0.0 } else { widest_minimum(node.min_load) },
            runs: layout.commodities.iter().enumerate().filter_map(run).collect(),
            shared: Cut::above(0.0),
            ..Self::default()
        }
    }

    /// Returns the work done.
    #[inline(always)]
    fn solve<S: Simd>(
        &mut self,
        simd: S,
        market: &Market<'a>,
        facility: usize,
        items: &mut Vec<Items>,
    ) -> usize {
        let (guess, capacity, min_load) =
            (self.shared.low, self.capacity as f32, self.min_load as f32);
        let (mut floor, mut work) = (guess - LOOKAHEAD * guess.abs(), 0);
        let (all, peak, apart) = loop {
            let found = self.gather(simd, market, facility, floor, items);
            work += 30 * self.runs.len() + 8 * self.picks.len();
            if found.0.weight >= if floor > 0.0 { capacity } else { min_load } {
                break found;
            } else if floor > 0.0 {
                floor = 0.0;
                continue;
            }
            let goods = self.runs.iter().map(|it| {
                (market.goods(it.commodity, facility) / market.weight(it.commodity)).abs()
            });
            let dearest = (market.span + goods.filter(|it| it.is_finite()).fold(0.0, f64::max))
                .clamp(1e-30, 1e30) as f32;
            if floor < -MOST_SUBSIDY * dearest {
                break found;
            }
            floor = 3.0 * floor - 0.01 * dearest;
        };
        let gainful = if floor < 0.0 { probe(simd, items, 0.0).0 } else { all };
        let (cut, gain) = if gainful.weight > capacity {
            work += 60 + 6 * items.len();
            fill(simd, items, (floor.max(0.0), peak), gainful, capacity, guess)
        } else if gainful.weight >= min_load {
            (Cut::above(floor.max(0.0)), gainful.gain)
        } else if all.weight > min_load {
            fill(simd, items, (floor, peak), all, min_load, guess)
        } else {
            (Cut::above(floor), all.gain + floor * (min_load - all.weight))
        };
        (self.shared, self.gain) = (cut, f64::from(gain + apart));
        work
    }

    /// Leaves in `items` those that share the capacity and gain more than `floor`, as far as their own
    /// capacities allow. Returns their sum, their greatest gain, and the gain of the others.
    #[inline(always)]
    fn gather<S: Simd>(
        &mut self,
        simd: S,
        market: &Market<'a>,
        facility: usize,
        floor: f32,
        items: &mut Vec<Items>,
    ) -> (Taken, f32, f32) {
        let (mut all, mut peak, mut apart) = (Taken::default(), floor, 0.0);
        items.clear();
        self.picks.clear();
        for run in &mut self.runs {
            let (pricing, first, zero) =
                (market.pricing(run.commodity, facility), items.len(), f32x16::splat(simd, 0.0));
            let floor = if market.is_shared(run) { floor } else { 0.0 };
            let (mut weight, mut gain, mut most) = (zero, zero, f32x16::splat(simd, floor));
            run.picks.start = self.picks.len();
            market.for_each_tile(
                simd,
                (run.commodity, facility),
                floor.into(),
                #[inline(always)]
                |block, tiles| {
                    let gains = pricing.gains(simd, (block, tiles));
                    let is_gainful = gains.simd_gt(floor);
                    let gains = is_gainful.select(gains, f32x16::splat(simd, floor));
                    let weights =
                        is_gainful.select(pricing.sizes[block].load(simd) * pricing.weight, zero);
                    (weight, gain, most) =
                        (weight + weights, weights.mul_add(gains, gain), most.max(gains));
                    items.push(Items {
                        gains: Lanes(gains.to_array()),
                        weights: Lanes(weights.to_array()),
                    });
                    self.picks.push((block, tiles));
                },
            );
            run.picks.end = self.picks.len();
            if run.picks.is_empty() {
                run.own = Cut::default();
                continue;
            }
            let (mut taken, most) =
                (Taken { weight: weight.reduce_sum(), gain: gain.reduce_sum() }, most.reduce_max());
            let (room, guess) =
                (run.capacity as f32 * pricing.weight, std::mem::take(&mut run.own).low);
            if taken.weight > room {
                (run.own, taken.gain) =
                    fill(simd, &items[first..], (floor, most), taken, room, guess);
                taken.weight = room;
                for item in &mut items[first..] {
                    item.weights
                        .store(item.weights.load(simd) * run.own.shares(item.gains.load(simd)));
                }
            }
            if market.is_shared(run) {
                (all.weight, all.gain, peak) =
                    (all.weight + taken.weight, all.gain + taken.gain, peak.max(most));
            } else {
                apart += taken.gain;
                items.truncate(first);
            }
        }
        (all, peak, apart)
    }

    /// The price of a unit of weight at the shared limit, and at the run's own too.
    fn levels(&self, market: &Market, run: &Run) -> (f64, f64) {
        let shared = if market.is_shared(run) { f64::from(self.shared.low) } else { 0.0 };
        (shared, shared.max(run.own.low.into()))
    }

    /// Visits each pick with its commodity and the units that it takes.
    #[inline(always)]
    fn for_each_taken<S: Simd>(
        &self,
        simd: S,
        market: &Market,
        facility: usize,
        mut visit: impl FnMut(usize, (usize, &[Lanes]), f32x16<S>),
    ) {
        for run in self.runs.iter().filter(|run| !run.picks.is_empty()) {
            let pricing = market.pricing(run.commodity, facility);
            let shared = if market.is_shared(run) { self.shared } else { Cut::above(0.0) };
            for &pick in &self.picks[run.picks.clone()] {
                let gains = pricing.gains(simd, pick);
                visit(
                    run.commodity,
                    pick,
                    pricing.sizes[pick.0].load(simd) * shared.shares(gains) * run.own.shares(gains),
                );
            }
        }
    }

    /// A bound on the gain, by weak duality from the last solve's levels. Also returns the size of
    /// its terms.
    #[inline(always)]
    fn prove<S: Simd>(&self, simd: S, market: &Market<'a>, facility: usize) -> (f64, f64) {
        let (layout, level) = (market.layout, f64::from(self.shared.low));
        let mut gain = level * if level > 0.0 { self.capacity } else { self.min_load };
        let mut size = gain.abs();
        for run in &self.runs {
            let ((shared, own), weight) = (self.levels(market, run), market.weight(run.commodity));
            let (pricing, exact) = (
                market.pricing(run.commodity, facility),
                &layout.needs[market.case][run.commodity].exact,
            );
            let (charge, mut sums) =
                (market.goods(run.commodity, facility) + own * weight, [0.0; LANES]);
            market.for_each_tile(
                simd,
                (run.commodity, facility),
                own,
                #[inline(always)]
                |block, tiles| {
                    let (offers, sizes) =
                        (&pricing.offers[block].0, &exact[block * LANES..][..LANES]);
                    let mut gains: [f64; LANES] = std::array::from_fn(|lane| {
                        f64::from(offers[lane])
                            - f64::from(tiles[0].0[lane]) * pricing.scales[0]
                            - charge
                    });
                    for gauge in 1..tiles.len() {
                        let tolls = &pricing.tolls[(gauge - 1) * layout.blocks + block].0;
                        (0..LANES).for_each(|it| {
                            gains[it] -= f64::from(tolls[it])
                                * f64::from(tiles[gauge].0[it])
                                * pricing.scales[gauge]
                        });
                    }
                    (0..LANES).for_each(|it| {
                        sums[it] += if gains[it] > 0.0 { gains[it] * sizes[it] } else { 0.0 }
                    });
                },
            );
            let own = sums.iter().sum::<f64>()
                + if own > shared { (own - shared) * weight * run.capacity } else { 0.0 };
            (gain, size) = (gain + own, size + own);
        }
        (gain, size)
    }
}

impl<'a> CaseBound<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, multipliers: &'a Multipliers, case: usize) -> Self {
        let (facilities, sheets) = (layout.facility_count(), layout.blocks.div_ceil(LANES));
        let lowest = |count: usize| vec![Lanes([f32::NEG_INFINITY; LANES]); count];
        let by_meter = vec![Lanes::ZERO; layout.network.meters.len() * layout.blocks];
        let market = Market {
            layout,
            multipliers,
            case,
            offers: lowest(layout.commodities.len() * layout.blocks),
            peaks: vec![[lowest(sheets), lowest(sheets.div_ceil(LANES))]; layout.commodities.len()],
            tolls: by_meter.clone(),
            span: 0.0,
            row_tolls: vec![0.0; layout.network.cases[case].limits.len()],
            routes: vec![vec![Route::NONE; facilities]; layout.product_count()],
        };
        Self {
            market,
            bins: (0..facilities).map(|it| Bin::new(layout, multipliers, case, it)).collect(),
            live: Vec::new(),
            gains: vec![0.0; facilities],
            income: 0.0,
            charges: vec![vec![0.0; facilities]; layout.product_count()],
            items: Vec::new(),
            usage: by_meter,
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
                if is_live(facility) && !bin.runs.is_empty() | (bin.min_load > 0.0) {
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
