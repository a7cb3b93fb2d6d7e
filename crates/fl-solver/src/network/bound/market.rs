//! One case's prices, and the gains that they give each lane to a client.

use crate::lanes::{LANES, Lanes, Select, Simd, SimdBase, SimdFloat, at, at_mut, f32x16};
use crate::network::layout::{Layout, Multipliers, Route};

/// Covers the rounding of the single-precision test for an attractive tile.
const FILTER_ROUNDING: f32 = 2e-6;

/// The prices of one case, in the forms that its knapsacks read.
pub(super) struct Market<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) multipliers: &'a Multipliers,
    pub(super) case: usize,
    /// By commodity and block: the prices, and minus infinity where nothing is needed.
    pub(super) offers: Vec<Lanes>,
    /// By commodity: no lane that costs more than this attracts, in each block and in each sheet.
    pub(super) peaks: Vec<[Vec<Lanes>; 2]>,
    /// By meter and block: the toll on each client's row.
    pub(super) tolls: Vec<Lanes>,
    pub(super) row_tolls: Vec<f64>,
    /// About the greatest price or cost of a unit of load.
    pub(super) span: f64,
    /// By product and facility.
    pub(super) routes: Vec<Vec<Route>>,
}

/// What makes gains of one commodity's tiles at one facility.
#[derive(Clone, Copy)]
pub(super) struct Pricing<'m> {
    pub(super) offers: &'m [Lanes],
    pub(super) sizes: &'m [Lanes],
    pub(super) tolls: &'m [Lanes],
    pub(super) scales: &'m [f64],
    scale: f32,
    goods: f32,
    /// What a unit weighs, and one over that.
    pub(super) weight: f32,
    per_weight: f32,
}

impl Pricing<'_> {
    #[inline(always)]
    pub(super) fn gains<S: Simd>(&self, simd: S, (block, tiles): (usize, &[Lanes])) -> f32x16<S> {
        let mut gains =
            self.offers[block].load(simd) - tiles[0].load(simd).mul_add(self.scale, self.goods);
        for (gauge, tile) in tiles.iter().enumerate().skip(1) {
            let tolls = self.tolls[(gauge - 1) * self.offers.len() + block].load(simd);
            gains -= tolls * tile.load(simd) * self.scales[gauge] as f32;
        }
        gains * self.per_weight
    }
}

impl<'a> Market<'a> {
    pub(super) fn new(layout: &'a Layout<'a>, multipliers: &'a Multipliers, case: usize) -> Self {
        let (facilities, sheets) = (layout.facility_count(), layout.blocks.div_ceil(LANES));
        let lowest = |count: usize| vec![Lanes([f32::NEG_INFINITY; LANES]); count];
        let by_meter = vec![Lanes::ZERO; layout.network.meters.len() * layout.blocks];
        Self {
            layout,
            multipliers,
            case,
            offers: lowest(layout.commodities.len() * layout.blocks),
            peaks: vec![[lowest(sheets), lowest(sheets.div_ceil(LANES))]; layout.commodities.len()],
            tolls: by_meter,
            span: 0.0,
            row_tolls: vec![0.0; layout.network.cases[case].limits.len()],
            routes: vec![vec![Route::NONE; facilities]; layout.product_count()],
        }
    }

    /// What a unit of `commodity` has cost when it leaves `facility`.
    #[inline(always)]
    pub(super) fn goods(&self, commodity: usize, facility: usize) -> f64 {
        let terms = &self.layout.commodities[commodity];
        if terms.is_carried { self.routes[terms.product][facility].price } else { 0.0 }
    }

    #[inline(always)]
    pub(super) fn weight(&self, commodity: usize) -> f64 {
        Some(self.layout.commodities[commodity].load).filter(|&load| load > 0.0).unwrap_or(1.0)
    }

    #[inline(always)]
    pub(super) fn is_shared(&self, commodity: usize) -> bool {
        self.layout.commodities[commodity].load > 0.0
    }

    #[inline(always)]
    pub(super) fn pricing(&self, commodity: usize, facility: usize) -> Pricing<'_> {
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
    pub(super) fn for_each_tile<S: Simd>(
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
    pub(super) fn set_offers<S: Simd>(&mut self, simd: S, prices: &[Lanes]) -> f64 {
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

    pub(super) fn set_tolls(&mut self, prices: &[Lanes]) {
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
