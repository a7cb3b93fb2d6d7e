//! Where each multiplier is in one vector of them all, and its limits.
//!
//! Each case has the prices of its clients, by commodity, then the tolls on its meters' rows, then
//! the prices at its gates. The multipliers on the choice of facilities follow the last case.

use fl_model::State;

use super::{Layout, Route};
use crate::lanes::{LANES, Lanes, at_mut};

/// Where there is no plan, prices rise without end. They stop at this many times the dearest plan's.
const MOST_PRICE: f64 = 1e6;

/// A limit on what leaves a facility that sends to other sites. Its knapsack sees only its clients,
/// so the limit has a price.
#[derive(Debug, Clone, Copy)]
pub(in crate::network) struct Gate {
    pub(in crate::network) facility: usize,
    /// The product whose units are limited; otherwise the load is.
    pub(in crate::network) product: Option<usize>,
    /// 1 for a capacity, and −1 for a minimum.
    pub(in crate::network) sign: f64,
}

pub(in crate::network) struct Multipliers {
    pub(in crate::network) gates: Vec<Gate>,
    /// The blocks of one case.
    pub(in crate::network) stride: usize,
    /// Within a case, the slots of the first toll and of the first gate.
    pub(in crate::network) first_toll: usize,
    pub(in crate::network) first_gate: usize,
    /// The slot of the first multiplier on choices.
    pub(in crate::network) first_choice: usize,
    pub(in crate::network) floors: Vec<Lanes>,
    pub(in crate::network) caps: Vec<Lanes>,
    /// What turns a slope into the bound's own derivative. A slope is about 1 for a rule that is
    /// broken outright.
    pub(in crate::network) masses: Vec<Lanes>,
    /// By commodity and block: what a unit costs at least, without any limit.
    pub(in crate::network) bases: Vec<Vec<Lanes>>,
    /// By meter: about what a unit of demand adds to it.
    pub(in crate::network) meter_units: Vec<f64>,
    /// By case and row, then by case and gate: the excess that makes a slope of 1.
    pub(in crate::network) references: Vec<Vec<f64>>,
}

impl Multipliers {
    /// There are `choices` multipliers on the choice of facilities, with no limits yet.
    pub(in crate::network) fn new(layout: &Layout, choices: usize) -> Self {
        let (network, gates) = (layout.network, gates(layout));
        let first_toll = layout.commodities.len() * layout.blocks * LANES;
        let first_gate = first_toll + network.cases[0].limits.len();
        let stride = (first_gate + gates.len()).div_ceil(LANES).max(1);
        let length = stride * network.cases.len() + choices.div_ceil(LANES);
        let mut multipliers = Self {
            first_choice: stride * network.cases.len() * LANES,
            floors: vec![Lanes::ZERO; length],
            caps: vec![Lanes::ZERO; length],
            masses: vec![Lanes::ZERO; length],
            bases: bases(layout),
            meter_units: (0..network.meters.len()).map(|meter| meter_unit(layout, meter)).collect(),
            references: Vec::new(),
            gates,
            stride,
            first_toll,
            first_gate,
        };
        let ceiling = layout.ceiling();
        (0..network.cases.len()).for_each(|case| multipliers.limit_case(layout, case, ceiling));
        multipliers
    }

    fn limit_case(&mut self, layout: &Layout, case: usize, ceiling: f64) {
        let (network, weight) = (layout.network, layout.network.cases[case].weight);
        // Only a subsidy makes a client worth less than its cheapest way to be served.
        let has_subsidies =
            !network.meters.is_empty() || network.nodes.iter().any(|it| it.min_load > 0.0);
        for (position, (commodity, needs)) in
            layout.commodities.iter().zip(&layout.needs[case]).enumerate()
        {
            let most =
                (MOST_PRICE * (ceiling + layout.ceilings[case]) / needs.total).min(1e30) as f32;
            for (block, sizes) in needs.sizes.iter().enumerate() {
                let at = case * self.stride + position * layout.blocks + block;
                let if_present = |figures: &Lanes| {
                    figures.zip(sizes, |it, size| if size > 0.0 { it } else { 0.0 })
                };
                let floors = self.bases[position][block]
                    .zip(sizes, |it, _| if has_subsidies { it.min(-most) } else { it });
                (self.floors[at], self.caps[at]) = (
                    if_present(&floors),
                    if_present(&Lanes(commodity.penalties[block].0.map(|it| it.min(most)))),
                );
                self.masses[at] = Lanes(sizes.0.map(|size| size * weight as f32));
            }
        }
        let size: f64 = layout.needs[case].iter().map(|needs| needs.total).sum();
        let rows = network.meters.iter().zip(&self.meter_units).flat_map(|(meter, unit)| {
            meter.rows.clone().map(move |_| 0.25 * size * unit / meter.rows.len() as f64)
        });
        let gates = self.gates.iter().map(|gate| gate.limit(layout, case));
        let references =
            Vec::from_iter(rows.chain(gates).map(|it| if it > 0.0 { it } else { 1.0 }));
        for (slot, reference) in (case * self.stride * LANES + self.first_toll..).zip(&references) {
            *at_mut(&mut self.caps, slot) = f32::INFINITY;
            *at_mut(&mut self.masses, slot) = (weight * reference) as f32;
        }
        self.references.push(references);
    }

    /// Lets the multiplier on choices at `position` range from `floor` up.
    pub(in crate::network) fn limit_choice(&mut self, position: usize, floor: f32, mass: f64) {
        let slot = self.first_choice + position;
        *at_mut(&mut self.floors, slot) = floor;
        *at_mut(&mut self.caps, slot) = f32::INFINITY;
        *at_mut(&mut self.masses, slot) = mass as f32;
    }

    /// About what the clients pay above their bases, where prices move at these `speeds`.
    pub(in crate::network) fn turnover(&self, speeds: &[Lanes]) -> f64 {
        let cases = speeds.iter().zip(&self.masses).take(self.first_choice / LANES);
        cases
            .map(|(speeds, masses)| {
                f64::from(speeds.zip(masses, |a, b| a * b).0.iter().sum::<f32>())
            })
            .sum()
    }

    pub(in crate::network) fn zeros(&self) -> Vec<Lanes> {
        vec![Lanes::ZERO; self.masses.len()]
    }
}

impl Gate {
    pub(in crate::network) fn limit(&self, layout: &Layout, case: usize) -> f64 {
        let node = &layout.network.nodes[self.facility];
        match self.product {
            Some(product) => layout.most_units(case, self.facility, product),
            None if self.sign < 0.0 => node.min_load,
            None => node.capacity.min(layout.load_in_reach(case, self.facility)),
        }
    }
}

fn gates(layout: &Layout) -> Vec<Gate> {
    let (mut gates, cases, count) = (Vec::new(), || 0..layout.needs.len(), layout.facility_count());
    for (facility, node) in layout.network.nodes.iter().enumerate() {
        if !layout.supplies.iter().any(|it| it.sends[facility]) {
            continue;
        }
        let gate = |product, sign| Gate { facility, product, sign };
        let is_shared = cases().any(|case| node.capacity < layout.load_in_reach(case, facility));
        // A gate of all the demand still makes goods pay for the facility.
        let is_a_choice =
            layout.states.iter().skip(facility).step_by(count).any(|&it| it == State::Free);
        gates.extend(is_shared.then(|| gate(None, 1.0)));
        gates.extend((node.min_load > 0.0).then(|| gate(None, -1.0)));
        for (product, own) in node.products.iter().enumerate() {
            let binds = |own: f64| cases().any(|case| own < layout.totals[case][product]);
            gates.extend(
                own.filter(|&own| binds(own) || (is_a_choice && !is_shared))
                    .map(|_| gate(Some(product), 1.0)),
            );
        }
    }
    gates
}

fn bases(layout: &Layout) -> Vec<Vec<Lanes>> {
    let mut routes = vec![Route::NONE; layout.facility_count()];
    let bases = layout.commodities.iter().map(|commodity| {
        layout.supplies[commodity.product].route(&[], |_| 0.0, &mut routes);
        let serving = routes.iter().enumerate().filter(|it| commodity.table.serves(it.0));
        let goods = serving.map(|it| it.1.price).fold(f64::INFINITY, f64::min);
        let (goods, scale) =
            (if commodity.is_carried { goods as f32 } else { 0.0 }, commodity.scales[0] as f32);
        let base = |cost: f32, penalty: f32| {
            Some(penalty.min(cost * scale + goods)).filter(|it| it.is_finite()).unwrap_or(0.0)
        };
        commodity.table.lowest[0]
            .iter()
            .zip(&commodity.penalties)
            .map(|(costs, penalties)| costs.zip(penalties, base))
            .collect()
    });
    bases.collect()
}

fn meter_unit(layout: &Layout, meter: usize) -> f64 {
    let cases = layout.network.cases.iter().zip(&layout.needs);
    let rows = &layout.network.meters[meter].rows;
    let (sides, size) = cases.fold((0.0, 0.0), |(sides, size), (case, needs)| {
        let own: f64 = case.limits[rows.clone()].iter().map(|it| it.side.abs()).sum();
        (sides + own, size + needs.iter().map(|it| it.total).sum::<f64>())
    });
    let largest =
        layout.commodities.iter().map(|it| it.scales[meter + 1] * it.table.largest[meter + 1]);
    Some((sides / size).max(0.3 * largest.fold(0.0, f64::max)))
        .filter(|unit| unit.is_normal())
        .unwrap_or(1.0)
}
