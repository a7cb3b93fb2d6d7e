//! What a unit adds to each gauge on each lane to a client.
//!
//! A *tile* is one facility against one block of clients, and a *sheet* is 16 tiles. The least cost of
//! each sheet and tile rules out the far ones, and a sheet is worked out only when it is first needed.

use std::sync::{Arc, OnceLock};

use fl_core::{Client, Lane, Stop};
use fl_model::Network;
use fl_model::network::{Arcs, Gauge};
use rayon::prelude::*;

use super::commodity::size_of;
use crate::lanes::{
    LANES, Lanes, SetLanes, Simd, SimdBase, SimdMask, at, at_mut, blocks_of, round_down,
};

/// The clients of one sheet.
pub(in crate::network) const SHEET: usize = LANES * LANES;

/// Every figure is rounded down. A lane that is absent costs infinity, and adds 0 to each meter.
pub(in crate::network) struct Table<'a> {
    arcs: Arcs<'a>,
    order: Arc<[u32]>,
    /// By slot.
    units: Arc<[Option<Client>]>,
    gauges: Vec<Gauge>,
    /// By facility: the least cost in each of its sheets.
    least: Vec<Vec<Lanes>>,
    /// By facility and sheet.
    sheets: Vec<OnceLock<Box<Sheet>>>,
    /// By gauge and block: each client's least figure. For a meter it is at most 0.
    pub(in crate::network) lowest: Vec<Vec<Lanes>>,
    /// By gauge: the greatest size of a figure.
    pub(in crate::network) largest: Vec<f64>,
    /// By how much a lane costs more than its client's cheapest, on average.
    pub(in crate::network) spread: f64,
    /// By slot: whether a supplier has a lane to it.
    pub(super) has_direct: Vec<bool>,
}

struct Sheet {
    least: Lanes,
    /// By block and gauge.
    tiles: Vec<Lanes>,
}

/// What one pass over the lanes of one sheet's clients finds.
struct Survey {
    /// By facility.
    least: Vec<f32>,
    /// By gauge and client.
    lowest: Vec<Vec<f32>>,
    largest: Vec<f64>,
    has_direct: Vec<bool>,
    spread: f64,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        network: &'a Network,
        product: usize,
        (order, units): (Arc<[u32]>, Arc<[Option<Client>]>),
        gauges: &[Gauge],
        stop: &Stop,
    ) -> Option<Self> {
        let (facilities, sheets) = (network.facility_count(), order.len().div_ceil(SHEET));
        let mut table = Self {
            arcs: network.arcs(product),
            order,
            units,
            gauges: gauges.to_vec(),
            least: Vec::new(),
            sheets: (0..facilities * sheets).map(|_| OnceLock::new()).collect(),
            lowest: Vec::new(),
            largest: Vec::new(),
            spread: 0.0,
            has_direct: Vec::new(),
        };
        // A small network is laid out whatever the time.
        let is_late = |sheet: usize| sheet * SHEET * facilities > 1 << 20 && stop.is_due();
        let survey = |sheet| (!is_late(sheet)).then(|| table.survey(network, sheet));
        let surveys: Vec<Survey> =
            (0..sheets).into_par_iter().map(survey).collect::<Option<_>>()?;
        let least =
            |facility: usize| blocks_of(surveys.iter().map(|it| it.least[facility]), f32::INFINITY);
        table.least = (0..facilities).map(least).collect();
        for gauge in 0..gauges.len() {
            let lowest = Vec::from_iter(surveys.iter().flat_map(|it| &it.lowest[gauge]).copied());
            table.lowest.push(blocks_of(lowest.into_iter(), 0.0));
            table.largest.push(surveys.iter().map(|it| it.largest[gauge]).fold(0.0, f64::max));
        }
        table.spread = surveys.iter().map(|it| it.spread).sum::<f64>() / table.order.len() as f64;
        table.has_direct = surveys.into_iter().flat_map(|it| it.has_direct).collect();
        Some(table)
    }

    fn slots(&self, sheet: usize) -> std::ops::Range<usize> {
        sheet * SHEET..self.order.len().min((sheet + 1) * SHEET)
    }

    #[inline]
    fn figure(
        &self,
        gauge: usize,
        (facility, slot): (usize, usize),
        lane: Lane,
        unit: Client,
    ) -> f64 {
        self.arcs.haulage(self.gauges[gauge], (facility, self.order[slot] as usize), lane, unit)
            / size_of(unit)
    }

    fn survey(&self, network: &Network, sheet: usize) -> Survey {
        let slots = self.slots(sheet);
        let mut found = Survey {
            least: vec![f32::INFINITY; network.facility_count()],
            lowest: vec![vec![0.0; slots.len()]; self.gauges.len()],
            largest: vec![0.0; self.gauges.len()],
            has_direct: vec![false; slots.len()],
            spread: 0.0,
        };
        for (place, slot) in slots.enumerate() {
            let Some(unit) = self.units[slot] else { continue };
            let (mut sum, mut count) = (0.0, 0.0);
            found.lowest[0][place] = f32::INFINITY;
            self.arcs.for_each_lane_to(self.order[slot] as usize, |facility, lane| {
                found.has_direct[place] |= facility >= network.site_count();
                for gauge in 0..self.gauges.len() {
                    let figure = self.figure(gauge, (facility, slot), lane, unit);
                    let rounded = round_down(figure);
                    found.lowest[gauge][place] = found.lowest[gauge][place].min(rounded);
                    found.largest[gauge] = found.largest[gauge].max(figure.abs());
                    if gauge == 0 {
                        found.least[facility] = found.least[facility].min(rounded);
                        (sum, count) = (sum + figure, count + 1.0);
                    }
                }
            });
            found.spread +=
                if count > 0.0 { sum / count - f64::from(found.lowest[0][place]) } else { 0.0 };
        }
        found
    }

    #[inline(always)]
    fn sheet(&self, facility: usize, sheet: usize) -> &Sheet {
        self.sheets[facility * self.order.len().div_ceil(SHEET) + sheet]
            .get_or_init(|| self.fill(facility, sheet))
    }

    #[cold]
    fn fill(&self, facility: usize, sheet: usize) -> Box<Sheet> {
        let (slots, width) = (self.slots(sheet), self.gauges.len());
        let blank =
            |at: usize| if at.is_multiple_of(width) { Lanes::INFINITY } else { Lanes::ZERO };
        let (mut least, mut tiles) =
            (Lanes::INFINITY, Vec::from_iter((0..slots.len().div_ceil(LANES) * width).map(blank)));
        for (place, slot) in slots.enumerate() {
            let Some(unit) = self.units[slot] else { continue };
            let Some(lane) = self.arcs.lane_to(facility, self.order[slot] as usize) else {
                continue;
            };
            let (block, tiles) = (place / LANES, &mut tiles[place / LANES * width..]);
            for gauge in 0..width {
                *at_mut(&mut tiles[gauge..], place % LANES) =
                    round_down(self.figure(gauge, (facility, slot), lane, unit));
            }
            least.0[block] = least.0[block].min(at(tiles, place % LANES));
        }
        Box::new(Sheet { least, tiles })
    }

    /// Whether `facility` has a lane to any client.
    pub(in crate::network) fn serves(&self, facility: usize) -> bool {
        self.least[facility].iter().any(|it| *it != Lanes::INFINITY)
    }

    /// The least cost from `facility` to a client of `sheet`.
    #[inline]
    pub(in crate::network) fn least_in_sheet(&self, facility: usize, sheet: usize) -> f32 {
        at(&self.least[facility], sheet)
    }

    /// The least cost from `facility` to a client of `block`, and its tile of each gauge.
    #[inline(always)]
    pub(in crate::network) fn tiles(&self, facility: usize, block: usize) -> (f32, &[Lanes]) {
        let (sheet, width) = (self.sheet(facility, block / LANES), self.gauges.len());
        (sheet.least.0[block % LANES], &sheet.tiles[block % LANES * width..][..width])
    }

    /// Visits each block, with its tile of each gauge, in which `scale × cost + charge` may be below
    /// the block's peak. `peaks` are by block and by sheet.
    #[inline(always)]
    pub(in crate::network) fn for_each_tile<'t, S: Simd>(
        &'t self,
        simd: S,
        facility: usize,
        (scale, charge): (f32, f32),
        peaks: [&[Lanes]; 2],
        mut visit: impl FnMut(usize, &'t [Lanes]),
    ) {
        let width = self.gauges.len();
        for (group, least) in self.least[facility].iter().enumerate() {
            let is_near = (least.load(simd) * scale + charge).simd_lt(peaks[1][group].load(simd));
            for position in SetLanes(is_near.to_bitmask()).map(|lane| group * LANES + lane) {
                let sheet = self.sheet(facility, position);
                let is_near = (sheet.least.load(simd) * scale + charge)
                    .simd_lt(peaks[0][position].load(simd));
                for lane in SetLanes(is_near.to_bitmask()) {
                    visit(position * LANES + lane, &sheet.tiles[lane * width..][..width]);
                }
            }
        }
    }
}
