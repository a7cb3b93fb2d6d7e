//! What links the provinces, and its multipliers in the model's own units.
//!
//! The multipliers are the clients' prices; then those of the rows, the counts among them; then the
//! worth of each supplier's capacity; and last that of the flow row.

use std::ops::Range;
use std::sync::Arc;

use fl_core::Stop;
use fl_core::quantity::{total, widest_limit, widest_minimum};
use fl_model::{Row, State};

use super::bundle::Axis;
use crate::bound::{Prices, Proof};
use crate::lanes::at;
use crate::layout::{Layout, Relaxed};
use crate::rules::{Scope, Selection};

/// A price may rise to this many times its height at the root, above the client's cheapest cost.
const HEADROOM: f64 = 3.0;

/// These multipliers bear on many clients. They move this many times as readily as if on all.
const SUPPLIER_SCALE: f64 = 10.0;
const FLOW_ROW_SCALE: f64 = 100.0;

/// About 200 MB.
const MOST_PAIRS: usize = 4_000_000;

/// A site that a client's highest price attracts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pair {
    pub(super) site: usize,
    pub(super) cost: f64,
    /// What it adds to the flow row's violation.
    pub(super) slope: f64,
}

#[derive(Clone)]
pub(super) struct Links<'a> {
    pub(super) layout: &'a Layout<'a>,
    /// Whether the provinces keep clients whole. It is quicker to fix sites without.
    pub(super) is_single: bool,
    /// By client, the cheapest first.
    pub(super) pairs: Arc<[Vec<Pair>]>,
    pub(super) rows: Vec<Arc<Row>>,
    /// The open ones, numbered from 0. No other is free.
    suppliers: Vec<usize>,
    pub(super) axes: Vec<Axis>,
    /// The multipliers that are as good as the root's.
    pub(super) start: Vec<f64>,
}

impl<'a> Links<'a> {
    pub(super) fn new(
        layout: &'a Layout<'a>,
        scope: &Scope,
        (prices, proof): (&Prices, &Proof),
        stop: &Stop,
    ) -> Option<Self> {
        let (model, clients, unit) = (layout.model, &layout.clients, layout.clients.cost_unit);
        let at_root = |constraint| layout.multipliers.price(&prices.multipliers, constraint) * unit;
        let worths = Selection::worths(&layout.rules, scope, proof.values());
        let suppliers =
            Vec::from_iter(scope.suppliers.open.iter().map(|it| it - layout.site_count()));
        let (pairs, rows, axes, start) = Default::default();
        let mut links = Self { layout, is_single: false, pairs, rows, suppliers, axes, start };

        let row = model.flow_row.as_ref().zip(clients.flow_row.as_ref());
        let flow_price =
            row.map_or(0.0, |(_, slopes)| at_root(Relaxed::FlowRow) / slopes.weight_unit);
        links.add_clients(scope, prices, worths.capacity, HEADROOM * flow_price, stop)?;

        let open_count = proof
            .values()
            .iter()
            .filter(|&&it| it <= 0.0)
            .count()
            .max(layout.rules.sites.min_open)
            .max(1) as f64;
        let count = clients.len() as f64;
        let mut add = |price: f64, most: f64, slope: f64, scale: f64| {
            links.start.push(price);
            links.axes.push(Axis { least: 0.0, most, slope, scale });
        };
        let packing = layout.rules.packing.as_ref().map(|it| it.row);
        let priced = layout.rules.priced_rows().iter().enumerate().map(|(index, row)| {
            let more = if packing == Some(index) { worths.packing } else { 0.0 };
            (row.clone(), at_root(Relaxed::Row(index)) + more)
        });
        let counts = layout.rules.count_rows().map(Arc::new).into_iter().zip(worths.counts);
        for (row, price) in priced.chain(counts.filter(|it| !it.0.is_redundant())) {
            let share = row.terms.len() as f64 / layout.site_count() as f64;
            let scale = count / open_count / (share * open_count).max(1.0);
            add(price, f64::INFINITY, row.least, scale / row.unit().powi(2));
            links.rows.push(row);
        }
        let inflow_prices = Vec::from_iter(
            scope.sites.live().map(|i| (i, layout.inflow_price(&prices.multipliers, i))),
        );
        for (supply, &supplier) in
            layout.supply.iter().flat_map(|it| std::iter::repeat(it).zip(&links.suppliers))
        {
            let capacity = widest_limit(widest_limit(supply.capacity(supplier)));
            let scale = SUPPLIER_SCALE / (count * clients.demand_unit.powi(2));
            add(supply.capacity_worth(supplier, &inflow_prices), f64::INFINITY, -capacity, scale);
        }
        let (lack, scale) = row.map_or((0.0, 0.0), |(row, slopes)| {
            let sure = total(model.mandatory_clients().map(|client| row.weights[client]));
            (widest_minimum(row.side) - sure, FLOW_ROW_SCALE / (count * slopes.weight_unit.powi(2)))
        });
        add(flow_price, HEADROOM * flow_price, lack, scale);
        Some(links)
    }

    /// A price on the total capacity is no better than the same on every unit of demand.
    fn add_clients(
        &mut self,
        scope: &Scope,
        prices: &Prices,
        capacity_worth: f64,
        most_flow_price: f64,
        stop: &Stop,
    ) -> Option<()> {
        let (layout, layer, clients) = (self.layout, self.layout.layer, &self.layout.clients);
        let height = |client: usize| {
            let held = if layer.penalty(client).is_none() { layer.demand(client) } else { 0.0 };
            f64::from(at(&prices.multipliers, clients.slot_of(client))) * clients.cost_unit
                + capacity_worth * held
        };
        let usual = (0..clients.len()).map(height).sum::<f64>() / clients.len() as f64;
        let (mut states, mut pair_count) = (vec![State::Closed; layout.site_count()], 0);
        scope.sites.live().for_each(|site| states[site] = State::Free);
        let mut all = Vec::new();
        for (client, demand) in layer.demands().iter().enumerate() {
            let (slot, row) = (clients.slot_of(client), layout.model.flow_row.as_ref());
            let (base, scale) =
                (clients.true_cost(slot, 0.0), f64::from(at(&clients.weight, slot)));
            let most = (base + HEADROOM * height(client).max(usual * scale)).min(demand.penalty);
            let weight = row.map_or(0.0, |row| row.weights[client]);
            let (sure, mut pairs) = (if demand.is_mandatory() { weight } else { 0.0 }, Vec::new());
            layer.for_each_site_below(
                client,
                most + most_flow_price * (weight - sure),
                |site, cost| {
                    let slope =
                        || row.map_or(0.0, |row| sure - row.coefficient(layer, site, client));
                    pairs.extend((states[site] != State::Closed).then(|| Pair {
                        site,
                        cost,
                        slope: slope(),
                    }));
                },
            );
            pair_count += pairs.len();
            // The first clients foretell the pairs of the rest.
            let is_too_many = pair_count / MOST_PAIRS.div_ceil(clients.len()) > client + 1024;
            (!(is_too_many || (client % 1024 == 1023 && stop.is_due()))).then_some(())?;
            pairs.sort_by(|a: &Pair, b| a.cost.total_cmp(&b.cost));
            all.push(pairs);
            self.start.push((base + height(client)).min(most));
            self.axes.push(Axis { least: base.min(most), most, slope: 1.0, scale });
        }
        self.pairs = all.into();
        Some(())
    }

    pub(super) fn row_axis(&self, row: usize) -> usize {
        self.pairs.len() + row
    }

    /// Those of the suppliers and the flow row, on which every province depends.
    pub(super) fn common_axes(&self) -> Range<usize> {
        self.row_axis(self.rows.len())..self.axes.len()
    }

    pub(super) fn flow_axis(&self) -> usize {
        self.axes.len() - 1
    }

    /// What a unit costs to bring to `site`, and the axis of its supplier. It is infinite if none may.
    pub(super) fn inflow(&self, site: usize, point: &[f64]) -> (f64, Option<usize>) {
        let Some(supply) = &self.layout.supply else { return (0.0, None) };
        let offers = self.suppliers.iter().zip(self.common_axes());
        let offers = offers.map(|(&it, axis)| (supply.cost(it, site) + point[axis], Some(axis)));
        offers.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, None))
    }

    /// The terms of a bound beside the provinces' own.
    pub(super) fn terms(&self, point: &[f64]) -> impl Iterator<Item = f64> {
        let costs =
            self.suppliers.iter().map(|it| self.layout.model.costs[self.layout.site_count() + it]);
        self.axes.iter().zip(point).map(|(axis, price)| axis.slope * price).chain(costs)
    }
}
