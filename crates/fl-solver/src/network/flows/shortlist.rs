//! For each client, the sources that may be its cheapest at some prices in a box.

use std::ops::Range;

use super::frame::Frame;
use super::{PriceBox, Request};
use crate::lanes::{LANES, Lanes, SetLanes, vectorised};

/// Covers the rounding of the single-precision costs by which sources are left out.
const DOUBT: f32 = 2e-6;

/// Past this many alternatives, a wider box costs more than the rounds that it saves.
const MANY_SOURCES: usize = 100_000;

/// One client's demand for one product; under single sourcing, for all of them.
pub(super) struct Choice {
    pub(super) slot: usize,
    pub(super) commodities: Range<usize>,
    pub(super) sources: Range<usize>,
}

/// One way to meet all of a choice.
pub(super) struct Source {
    /// `None` leaves it unserved.
    pub(super) facility: Option<usize>,
    pub(super) cost: f64,
    entries: Range<usize>,
}

#[derive(Default)]
pub(super) struct Shortlist {
    pub(super) choices: Vec<Choice>,
    pub(super) sources: Vec<Source>,
    /// The frame's rows, and coefficients.
    entries: Vec<(usize, f64)>,
    pub(super) work: u64,
}

/// What it takes to list the sources of one range of commodities.
struct Lister<'a> {
    request: &'a Request<'a>,
    frame: &'a Frame,
    prices: &'a PriceBox,
    commodities: Range<usize>,
    slack: f32,
    /// By meter: the toll on each client of the block, and how far it may move.
    tolls: Vec<[Lanes; 2]>,
    /// Each facility that may serve some of the block, and the least that it could cost.
    offers: Vec<(usize, Lanes)>,
}

impl Shortlist {
    /// Lists also the sources that may be within `slack` of the cheapest. Returns `None` if a client
    /// that must be served has no source.
    pub(super) fn new(
        request: &Request,
        frame: &Frame,
        prices: &PriceBox,
        slack: f64,
    ) -> Option<Self> {
        let (layout, mut shortlist) = (request.layout, Self::default());
        let count = layout.commodities.len();
        let length = if layout.network.is_single { count.max(1) } else { 1 };
        for commodities in (0..count).step_by(length).map(|first| first..first + length) {
            let tolls = vec![[Lanes::ZERO; 2]; layout.network.meters.len()];
            let mut lister = Lister {
                request,
                frame,
                prices,
                commodities,
                slack: (slack as f32).next_up(),
                tolls,
                offers: Vec::new(),
            };
            for sheet in 0..layout.blocks.div_ceil(LANES) {
                let ranked = lister.ranked(sheet);
                for block in sheet * LANES..layout.blocks.min((sheet + 1) * LANES) {
                    let (best, unserved) =
                        vectorised!(_simd => lister.collect_offers(block, &ranked));
                    shortlist.work += 100 + 30 * (lister.offers.len() * length) as u64;
                    lister.list(block, (&best, &unserved), &mut shortlist)?;
                }
            }
        }
        shortlist.work += 150 * (shortlist.sources.len() * length) as u64;
        Some(shortlist)
    }

    pub(super) fn entries_of(&self, source: &Source) -> &[(usize, f64)] {
        &self.entries[source.entries.clone()]
    }

    pub(super) fn is_long(&self) -> bool {
        self.sources.len() > self.choices.len() + MANY_SOURCES
    }
}

#[inline(always)]
fn at_least(figure: f32) -> f32 {
    (figure * (1.0 - DOUBT)).min(figure * (1.0 + DOUBT))
}

#[inline(always)]
fn at_most(figure: f32) -> f32 {
    -at_least(-figure)
}

impl Lister<'_> {
    /// The least and the most that a unit pays to leave `facility`; infinite if none can.
    #[inline(always)]
    fn outlet(&self, commodity: usize, facility: usize) -> (f32, f32) {
        let (layout, none) = (self.request.layout, (f32::INFINITY, f32::INFINITY));
        let terms = &layout.commodities[commodity];
        if !terms.is_carried {
            return layout.network.nodes[facility].products[terms.product]
                .map_or(none, |_| (0.0, 0.0));
        }
        self.frame.outlets[terms.product][facility].map_or(none, |row| {
            let (price, width) = (self.prices.centre[row], self.prices.widths[row]);
            (at_least((price - width) as f32), at_most((price + width) as f32))
        })
    }

    /// The open facilities with a lane into `sheet`, by the least that a unit from each can cost.
    fn ranked(&self, sheet: usize) -> Vec<(f32, usize)> {
        let least = |facility: usize| {
            let of_commodity = |commodity: usize| {
                let terms = &self.request.layout.commodities[commodity];
                at_least(terms.table.least_in_sheet(facility, sheet) * terms.scales[0] as f32)
                    + self.outlet(commodity, facility).0
            };
            (self.commodities.clone().map(of_commodity).fold(f32::INFINITY, f32::min), facility)
        };
        let mut ranked = Vec::from_iter(
            self.request.open.iter().map(|&it| least(it)).filter(|it| it.0 < f32::INFINITY),
        );
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        ranked
    }

    /// Returns for each client the most that its cheapest source can cost, and what going unserved
    /// costs at least. Both are for all of it, and the first is minus infinity if it needs nothing.
    #[inline(always)]
    fn collect_offers(&mut self, block: usize, ranked: &[(f32, usize)]) -> (Lanes, Lanes) {
        let Request { layout, case, .. } = *self.request;
        let sizes = |commodity: usize| &layout.needs[case][commodity].sizes[block];
        let add = |sums: &mut Lanes, commodity: usize, units: Lanes| {
            *sums = sums.zip(
                &units.zip(sizes(commodity), |it, size| if size > 0.0 { it * size } else { 0.0 }),
                |a, b| a + b,
            );
        };
        self.set_tolls(block);
        let [mut size, mut unserved, mut best, mut credits] = [Lanes::ZERO; 4];
        for commodity in self.commodities.clone() {
            let terms = &layout.commodities[commodity];
            add(&mut size, commodity, Lanes([1.0; LANES]));
            add(&mut unserved, commodity, Lanes(terms.penalties[block].0.map(at_least)));
            add(&mut best, commodity, Lanes(terms.penalties[block].0.map(at_most)));
            for (gauge, [tolls, widths]) in (1..).zip(&self.tolls) {
                // A toll at the low side of its box may be negative.
                let (scale, largest) =
                    (terms.scales[gauge] as f32, terms.table.largest[gauge] as f32);
                let credit = |lane: usize| {
                    let (low, high) =
                        (tolls.0[lane] - widths.0[lane], tolls.0[lane] + widths.0[lane]);
                    at_most(
                        scale
                            * (-high * terms.table.lowest[gauge][block].0[lane])
                                .max(-low * largest)
                                .max(0.0),
                    )
                };
                add(&mut credits, commodity, Lanes(std::array::from_fn(credit)));
            }
        }
        best = best.zip(&size, |best, size| if size > 0.0 { best } else { f32::NEG_INFINITY });
        let room = credits.zip(&size, |credit, _| credit + self.slack);
        let barred = self.without_backup(block);
        let dearest = |best: &Lanes| {
            let each: [f32; LANES] = std::array::from_fn(|it| {
                (at_most(best.0[it]) + at_most(room.0[it])) / size.0[it].max(f32::MIN_POSITIVE)
            });
            at_most(each.into_iter().fold(f32::NEG_INFINITY, |a, b| if b > a { b } else { a }))
        };
        let mut limit = dearest(&best);
        self.offers.clear();
        for &(least, facility) in ranked {
            if least > limit {
                break;
            }
            let (mut low, mut high, mut is_far) = (barred, barred, true);
            for commodity in self.commodities.clone() {
                let (terms, outlet) =
                    (&layout.commodities[commodity], self.outlet(commodity, facility));
                let ((least, tiles), scale) =
                    (terms.table.tiles(facility, block), terms.scales[0] as f32);
                is_far &= at_least(least * scale) + outlet.0 > limit;
                if is_far && self.commodities.len() == 1 {
                    break;
                }
                let mut lows = Lanes(tiles[0].0.map(|it| at_least(it * scale) + outlet.0));
                let mut highs = Lanes(tiles[0].0.map(|it| at_most(it * scale) + outlet.1));
                for ((tile, [tolls, widths]), &scale) in
                    tiles[1..].iter().zip(&self.tolls).zip(&terms.scales[1..])
                {
                    for lane in 0..LANES {
                        let figure = tile.0[lane] * scale as f32;
                        lows.0[lane] += tolls.0[lane] * figure - widths.0[lane] * figure.abs();
                        highs.0[lane] += tolls.0[lane] * figure + widths.0[lane] * figure.abs();
                    }
                }
                add(&mut low, commodity, lows);
                add(&mut high, commodity, highs);
            }
            if !is_far {
                best = best.zip(&high, |a, b| if b < a { b } else { a });
                limit = dearest(&best);
                self.offers.push((facility, low));
            }
        }
        (best, unserved)
    }

    fn set_tolls(&mut self, block: usize) {
        let layout = self.request.layout;
        for (meter, [tolls, widths]) in layout.network.meters.iter().zip(&mut self.tolls) {
            for (lane, &client) in layout.order[block * LANES..].iter().take(LANES).enumerate() {
                let row = meter.row_of(client as usize);
                let (toll, width) =
                    (self.prices.centre[row] as f32, self.prices.widths[row] as f32);
                (tolls.0[lane], widths.0[lane]) = (toll, at_most(width) + 2.0 * DOUBT * toll.abs());
            }
        }
    }

    /// Infinite for each client that has too few open sites in reach to be served, and otherwise 0.
    /// The stage's rows see to those that must be served.
    fn without_backup(&self, block: usize) -> Lanes {
        let Request { layout, case, open, .. } = *self.request;
        let (network, mut barred) = (layout.network, Lanes::ZERO);
        for commodity in self.commodities.clone().filter(|_| network.sites_in_reach > 1) {
            let (terms, mut counts) = (&layout.commodities[commodity], [0; LANES]);
            for &site in open.iter().filter(|&&it| {
                it < network.site_count() && network.nodes[it].products[terms.product].is_some()
            }) {
                if terms.table.least_in_sheet(site, block / LANES) < f32::INFINITY {
                    let costs = &terms.table.tiles(site, block).1[0];
                    counts
                        .iter_mut()
                        .zip(costs.0)
                        .for_each(|(count, cost)| *count += usize::from(cost < f32::INFINITY));
                }
            }
            let sizes = &layout.needs[case][commodity].sizes[block];
            let short = (0..LANES)
                .filter(|&lane| counts[lane] < network.sites_in_reach && sizes.0[lane] > 0.0);
            let short = short.filter(|&lane| terms.penalties[block].0[lane].is_finite());
            short.for_each(|lane| barred.0[lane] = f32::INFINITY);
        }
        barred
    }

    fn list(
        &self,
        block: usize,
        (best, unserved): (&Lanes, &Lanes),
        shortlist: &mut Shortlist,
    ) -> Option<()> {
        let needed = (0..LANES)
            .fold(0, |mask, lane| mask | u64::from(best.0[lane] > f32::NEG_INFINITY) << lane);
        for lane in SetLanes(needed) {
            let (slot, first) = (block * LANES + lane, shortlist.sources.len());
            let most = (at_most(best.0[lane]) + self.slack).min(f32::MAX);
            let served = self.offers.iter().filter(|it| it.1.0[lane] <= most).map(|it| Some(it.0));
            for facility in served.chain((unserved.0[lane] <= most).then_some(None)) {
                self.add_source(slot, facility, shortlist);
            }
            (shortlist.sources.len() > first).then_some(())?;
            let sources = first..shortlist.sources.len();
            shortlist.choices.push(Choice { slot, commodities: self.commodities.clone(), sources });
        }
        Some(())
    }

    /// With the network's own figures, in double precision.
    fn add_source(&self, slot: usize, facility: Option<usize>, shortlist: &mut Shortlist) {
        let Request { layout, case, .. } = *self.request;
        let (network, client, first) =
            (layout.network, layout.order[slot] as usize, shortlist.entries.len());
        let mut cost = 0.0;
        for commodity in
            self.commodities.clone().filter(|&it| layout.needs[case][it].exact[slot] > 0.0)
        {
            let product = layout.commodities[commodity].product;
            let (arcs, terms) = (
                &layout.arcs[product],
                network.client(&network.cases[case], product, client).expect("it has a size"),
            );
            let Some(facility) = facility else {
                cost += network.unserved(network.gauge, terms).expect("it has a penalty");
                continue;
            };
            let lane = arcs.lane_to(facility, client).expect("its tile has the lane");
            let haulage = |gauge| arcs.haulage(gauge, (facility, client), lane, terms);
            cost += haulage(network.gauge);
            shortlist
                .entries
                .extend(network.meters.iter().map(|it| (it.row_of(client), -haulage(it.gauge))));
            let outlet = self.frame.outlets[product][facility].filter(|_| terms.demand() > 0.0);
            shortlist.entries.extend(outlet.map(|row| (row, -terms.demand())));
        }
        shortlist.sources.push(Source { facility, cost, entries: first..shortlist.entries.len() });
    }
}
