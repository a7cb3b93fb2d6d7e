//! The Lagrangean bound at one node.
//!
//! A client has a *price*, in place of the rule that it is served once. Each pair has a *toll*, which the
//! site pays to open and every farther site pays to serve the client. A client's list ends at its first
//! open site, or where prices are unlikely to reach. The sites beyond stand as one, with no limits.

use std::ops::Range;

use fl_core::quantity::{widest_limit, widest_minimum};
use fl_model::{Model, State};
use fl_search::Clock;
use fl_sites::{Relaxation, Values};

use crate::lists::{Entry, Lists};

/// The multipliers that a node leaves.
pub(crate) struct Start {
    prices: Vec<f64>,
    /// Each client, site and toll above zero, in the order of the lists.
    tolls: Vec<(u32, u32, f32)>,
    flow_price: f64,
}

impl Start {
    /// Each client would pay for about the nearest open site.
    pub(crate) fn first(lists: &Lists, model: &Model, expected: usize) -> Self {
        let usual = model.usable_sites().count() / expected.max(1);
        let price = |(list, demand): (&crate::lists::List, &fl_core::Demand)| {
            list.entries
                .get(usual)
                .or(list.entries.last())
                .map_or(0.0, |it| it.cost)
                .min(demand.penalty)
        };
        let prices = lists.by_client.iter().zip(model.layer.demands()).map(price).collect();
        Self { prices, tolls: Vec::new(), flow_price: 0.0 }
    }
}

#[derive(Clone, Default)]
struct Point {
    prices: Vec<f64>,
    tolls: Vec<f64>,
    flow_price: f64,
}

struct Client {
    pairs: Range<usize>,
    /// The least cost beyond its pairs, and whether that may count in the flow row.
    beyond: (f64, bool),
    /// Whether its first site, if open, serves all of it.
    is_captive: bool,
    /// The size of its steps.
    pace: f64,
    /// At the trial: how much of it goes unserved, and how much beyond.
    elsewhere: [f64; 2],
}

/// A pair in a site's knapsack.
struct Item {
    /// For a unit of load.
    cost: f64,
    amount: f64,
    pair: usize,
}

pub(crate) struct Prices<'a> {
    model: &'a Model,
    lists: &'a Lists,
    clock: &'a Clock,
    clients: Vec<Client>,
    pairs: Vec<Entry>,
    /// By pair, at the trial: what the site takes if it opens.
    shares: Vec<f64>,
    items: Vec<Vec<Item>>,
    centre: Point,
    trial: Point,
    slopes: Point,
    total_pace: f64,
    flow_weight: f64,
}

impl<'a> Prices<'a> {
    pub(crate) fn new(
        model: &'a Model,
        lists: &'a Lists,
        clock: &'a Clock,
        states: &[State],
        start: &Start,
    ) -> Self {
        let (mut clients, mut pairs, mut tolls) = (Vec::new(), Vec::<Entry>::new(), Vec::new());
        let mut known =
            start.tolls.iter().filter(|it| states[it.1 as usize] != State::Closed).peekable();
        let demands = model.layer.demands();
        let size = |at: usize| match demands[at] {
            demand if demand.rate != 0.0 => demand.rate.abs(),
            demand => demand.amount,
        };
        let usual = (0..demands.len()).map(size).sum::<f64>() / demands.len() as f64;
        for (client, list) in lists.by_client.iter().enumerate() {
            let (first, mut wanted, mut is_last) = (pairs.len(), 0, false);
            let bonus =
                model.flow_row.as_ref().map_or(0.0, |row| start.flow_price * row.weights[client]);
            let mut beyond = (list.beyond, list.entries.last().is_some_and(|it| it.is_near));
            for (at, entry) in list.entries.iter().enumerate() {
                if pairs.len() - first > wanted + wanted / 2 + 4 && !is_last {
                    beyond = (
                        list.entries[at..].iter().map(|it| it.cost).fold(list.beyond, f64::min),
                        entry.is_near,
                    );
                    break;
                }
                if states[entry.site as usize] != State::Closed {
                    let toll = known.next_if(|it| (it.0 as usize, it.1) == (client, entry.site));
                    tolls.push(toll.map_or(0.0, |it| f64::from(it.2)));
                    pairs.push(*entry);
                    wanted += usize::from(entry.cost - bonus <= start.prices[client]);
                    is_last |= states[entry.site as usize] == State::Open;
                } else if let Some(previous) = pairs[first..].last_mut() {
                    previous.is_tied &= entry.is_tied;
                }
                if is_last && !entry.is_tied {
                    beyond.0 = f64::INFINITY;
                    break;
                }
            }
            while known.next_if(|it| it.0 as usize == client).is_some() {}
            let is_captive =
                demands[client].is_mandatory() && pairs.get(first).is_some_and(|it| !it.is_tied);
            let pace = if usual > 0.0 { (size(client) / usual).max(0.05) } else { 1.0 };
            clients.push(Client {
                pairs: first..pairs.len(),
                beyond,
                is_captive,
                pace,
                elsewhere: [0.0; 2],
            });
        }
        clock.charge(30 * (clients.len() + pairs.len()) as u64);
        let centre = Point { prices: start.prices.clone(), tolls, flow_price: start.flow_price };
        Self {
            model,
            lists,
            clock,
            shares: vec![0.0; pairs.len()],
            items: states.iter().map(|_| Vec::new()).collect(),
            slopes: Point {
                prices: vec![0.0; clients.len()],
                tolls: vec![0.0; pairs.len()],
                flow_price: 0.0,
            },
            trial: centre.clone(),
            centre,
            total_pace: clients.iter().map(|it| it.pace).sum(),
            flow_weight: model.flow_row.as_ref().map_or(1.0, |row| row.total_weight()),
            clients,
            pairs,
        }
    }

    /// The least that the items add to a site which already has `load`. A minimum load may also be
    /// made up at `filler` a unit.
    fn pack(&mut self, site: usize, mut load: f64, filler: f64) -> f64 {
        let (layer, items) = (&self.model.layer, &mut self.items[site]);
        let (least, most) =
            (widest_minimum(layer.min_load(site)), widest_limit(layer.capacity(site)));
        if load > most || least > most {
            return f64::INFINITY;
        }
        let wanted =
            load + items.iter().filter(|it| it.cost < 0.0).map(|it| it.amount).sum::<f64>();
        if !(least..=most).contains(&wanted) {
            items.sort_unstable_by(|a, b| a.cost.total_cmp(&b.cost));
            self.clock.charge(20 * items.len() as u64);
        }
        let (goal, mut value) = (wanted.clamp(least, most), 0.0);
        for item in items.iter().filter(|it| it.cost < 0.0 || (goal > wanted && it.cost <= filler))
        {
            let amount =
                if goal == wanted { item.amount } else { item.amount.min(goal - load).max(0.0) };
            (load, value) = (load + amount, value + amount * item.cost);
            self.shares[item.pair] = amount / item.amount;
        }
        if load < least * (1.0 - 1e-13) { value + filler * (least - load) } else { value }
    }
}

impl Relaxation for Prices<'_> {
    type Start = Start;

    fn solve(&mut self) -> Values {
        let (model, trial, flow_row) = (self.model, &self.trial, self.model.flow_row.as_ref());
        let mut sites = model.costs[..model.site_count()].to_vec();
        let (mut loads, mut filler) = (vec![0.0; sites.len()], f64::INFINITY);
        let flow_term = flow_row.map_or(0.0, |row| trial.flow_price * widest_minimum(row.side));
        let mut constant = self.lists.supplier_cost + flow_term;
        let mut size = self.lists.supplier_cost.abs() + trial.flow_price * self.flow_weight;
        self.items.iter_mut().for_each(Vec::clear);
        self.shares.fill(0.0);
        for (at, (client, demand)) in self.clients.iter_mut().zip(model.layer.demands()).enumerate()
        {
            let (price, bonus) =
                (trial.prices[at], flow_row.map_or(0.0, |row| trial.flow_price * row.weights[at]));
            let (mut paid, mut all_tolls) = (0.0, 0.0);
            for pair in client.pairs.clone() {
                let (Entry { cost, site, is_tied, is_near }, toll) =
                    (self.pairs[pair], trial.tolls[pair]);
                let (site, cost) =
                    (site as usize, cost + paid - price - if is_near { bonus } else { 0.0 });
                sites[site] += toll;
                all_tolls += toll;
                paid = if is_tied { paid } else { all_tolls };
                if (client.is_captive && pair == client.pairs.start)
                    || (cost < 0.0 && demand.amount == 0.0)
                {
                    (self.shares[pair], sites[site], loads[site]) =
                        (1.0, sites[site] + cost, loads[site] + demand.amount);
                } else if demand.amount > 0.0 && (cost < 0.0 || model.layer.min_load(site) > 0.0) {
                    self.items[site].push(Item {
                        cost: cost / demand.amount,
                        amount: demand.amount,
                        pair,
                    });
                }
            }
            let beyond = client.beyond.0 + paid - price - if client.beyond.1 { bonus } else { 0.0 };
            if demand.amount > 0.0 {
                filler = filler.min(beyond.max(0.0) / demand.amount);
            }
            let elsewhere = [demand.penalty - price, beyond];
            client.elsewhere = elsewhere.map(|cost| f64::from(u8::from(cost < 0.0)));
            constant += price - all_tolls + elsewhere.iter().map(|cost| cost.min(0.0)).sum::<f64>();
            size += price.abs() + all_tolls;
            if client.pairs.is_empty() && elsewhere == [f64::INFINITY; 2] {
                constant = f64::INFINITY;
            }
        }
        for (site, load) in loads.into_iter().enumerate() {
            sites[site] += self.pack(site, load, filler);
        }
        self.clock.charge(12 * (self.clients.len() + self.pairs.len()) as u64);
        Values { constant, sites, size: 10.0 * size }
    }

    fn blend(&mut self, is_open: &[bool], novelty: f64) {
        let (slopes, flow_row, mut near) = (&mut self.slopes, self.model.flow_row.as_ref(), 0.0);
        for (at, client) in self.clients.iter().enumerate() {
            let (mut farther, mut served) = (client.elsewhere[1], client.elsewhere[1]);
            let mut nearby = if client.beyond.1 { served } else { 0.0 };
            for pair in client.pairs.clone().rev() {
                let entry = self.pairs[pair];
                let opening = f64::from(u8::from(is_open[entry.site as usize]));
                farther = if entry.is_tied { farther } else { served };
                slopes.tolls[pair] += novelty * (opening + farther - 1.0 - slopes.tolls[pair]);
                served += opening * self.shares[pair];
                nearby += if entry.is_near { opening * self.shares[pair] } else { 0.0 };
            }
            slopes.prices[at] += novelty * (1.0 - served - client.elsewhere[0] - slopes.prices[at]);
            near += flow_row.map_or(0.0, |row| nearby * row.weights[at]);
        }
        let lack = flow_row.map_or(0.0, |row| (row.side - near) / self.flow_weight);
        slopes.flow_price += novelty * (lack - slopes.flow_price);
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.centre, &mut self.trial);
    }

    fn rise(&self) -> f64 {
        let square =
            |slope: f64, figure: f64| if figure > 0.0 || slope > 0.0 { slope * slope } else { 0.0 };
        let of_client = |(client, slope): (&Client, &f64)| {
            let tolls = client
                .pairs
                .clone()
                .map(|pair| square(self.slopes.tolls[pair], self.centre.tolls[pair]));
            client.pace * (slope * slope + tolls.sum::<f64>())
        };
        self.clients.iter().zip(&self.slopes.prices).map(of_client).sum::<f64>()
            + self.total_pace * square(self.slopes.flow_price, self.centre.flow_price)
    }

    fn row_pace(&self, open: usize) -> f64 {
        0.5 * self.total_pace / open as f64
    }

    fn step(&mut self, length: f64) {
        let Self { centre, trial, slopes, .. } = self;
        for (at, (client, demand)) in
            self.clients.iter().zip(self.model.layer.demands()).enumerate()
        {
            let length = length * client.pace;
            trial.prices[at] = (centre.prices[at] + length * slopes.prices[at]).min(demand.penalty);
            for pair in client.pairs.clone() {
                trial.tolls[pair] = (centre.tolls[pair] + length * slopes.tolls[pair]).max(0.0);
            }
        }
        trial.flow_price = (centre.flow_price
            + length * self.total_pace / self.flow_weight * slopes.flow_price)
            .max(0.0);
    }

    fn start(&self) -> (Start, usize) {
        let tolls = (0..).zip(&self.clients).flat_map(|(at, client)| {
            let paid = client.pairs.clone().filter(|&pair| self.centre.tolls[pair] > 0.0);
            paid.map(move |pair| (at, self.pairs[pair].site, self.centre.tolls[pair] as f32))
        });
        let start = Start {
            prices: self.centre.prices.clone(),
            tolls: tolls.collect(),
            flow_price: self.centre.flow_price,
        };
        let bytes = 8 * start.prices.len() + 12 * start.tolls.len();
        (start, bytes)
    }
}
