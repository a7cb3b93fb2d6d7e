//! The relaxed problem at one node: estimated quickly while searching for prices, and proved before
//! any bound is used.

use super::prices::{FILTER_ROUNDING, Prices, income, proved_income};
use super::proof::Proof;
use super::side_constraints::{SideConstraints, Usage};
use super::subproblems::Subproblems;
use crate::lanes::{Lanes, at, vectorised};
use crate::layout::Layout;
use crate::rules::{Decisions, Scope, Selection};

/// Under single sourcing, a site that was chosen within this many estimates is likely to be again.
const MEMORY: u64 = 8;

/// How the tiles in hand stand to the anchor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Tiles {
    /// They may lack an attractive pair, or be rounded the wrong way.
    Stale,
    Collected,
    /// And the knapsacks have been solved there.
    Solved,
}

pub(crate) struct Relaxation<'a> {
    pub(crate) layout: &'a Layout<'a>,
    scope: Scope,
    subproblems: Subproblems<'a>,
    side: SideConstraints<'a>,
    pub(super) selection: Selection,
    /// By facility: its cost of opening less its gain, as last estimated.
    pub(super) values: Vec<f64>,
    /// What the side constraints add to that estimate.
    side_constant: f64,
    /// The multipliers at which all pairs were last looked at.
    anchor: Vec<Lanes>,
    tiles: Tiles,
    /// The multipliers up to which the tiles in hand hold the attractive pairs.
    pub(super) horizon: Vec<Lanes>,
    /// Counts estimates; and by site, that count when it was last packed, and last chosen.
    clock: u64,
    packed_at: Vec<u64>,
    chosen_at: Vec<u64>,
    pub(super) own_work: u64,
}

impl<'a> Relaxation<'a> {
    /// It stands for nothing until it is [restricted](Self::restrict).
    pub(crate) fn new(layout: &'a Layout<'a>) -> Self {
        Self {
            layout,
            scope: Scope::default(),
            subproblems: Subproblems::new(layout),
            side: SideConstraints::new(layout),
            selection: Selection::default(),
            values: vec![0.0; layout.facility_count()],
            side_constant: 0.0,
            anchor: Vec::new(),
            tiles: Tiles::Stale,
            horizon: layout.multipliers.zeros(),
            clock: 0,
            packed_at: vec![0; layout.site_count()],
            chosen_at: vec![0; layout.site_count()],
            own_work: 0,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.own_work + self.subproblems.work()
    }

    pub(crate) fn scope(&self) -> &Scope {
        &self.scope
    }

    /// The facilities of the last estimate.
    pub(crate) fn chosen(&self) -> Vec<usize> {
        self.selection.chosen().collect()
    }

    pub(crate) fn is_pending(&self, slot: usize) -> bool {
        at(&self.subproblems.pending, slot) > 0.0
    }

    /// The slots of the clients that `site` would serve at about these prices.
    pub(crate) fn attracted(&self, site: usize, prices: &Prices) -> Vec<usize> {
        self.subproblems.of(site).attracted(self.layout, &prices.multipliers)
    }

    /// The whole clients that a chosen site took in the last estimate, if it took whole ones.
    pub(super) fn packed(&self, site: usize) -> Option<&[u32]> {
        self.subproblems.of(site).packed()
    }

    /// Moves to a node, and fixes the facilities that its decisions imply. Returns `false` if they
    /// plainly allow no plan.
    pub(crate) fn restrict(&mut self, decisions: &mut Decisions) -> bool {
        let Some(scope) = Scope::new(&self.layout.rules, &mut decisions.states) else {
            return false;
        };
        (self.scope, self.tiles) = (scope, Tiles::Stale);
        self.side.restrict(decisions);
        self.subproblems.restrict(&self.scope, &decisions.pairs)
    }

    /// Frees most of its memory, until it next looks at all pairs.
    pub(crate) fn release_tiles(&mut self) {
        self.subproblems.release_tiles();
        self.tiles = Tiles::Stale;
    }

    /// Finds, among all pairs, the tiles that are attractive at `prices` or would be if each
    /// client offered `margin × scale` more.
    pub(crate) fn reprice(&mut self, prices: &Prices, margin: f32, scale: &[Lanes]) {
        let (multipliers, caps) = (&prices.multipliers, &self.layout.multipliers.caps);
        for (block, raised) in self.horizon.iter_mut().enumerate() {
            let offer =
                multipliers[block].zip(&scale[block], |price, scale| price + margin * scale);
            *raised = offer.zip(&caps[block], f32::min).zip(&multipliers[block], |offer, price| {
                offer.max(price) + FILTER_ROUNDING * price.abs()
            });
        }
        self.subproblems.collect_tiles(multipliers, &prices.loads, &self.horizon);
        self.anchor.clone_from(multipliers);
        self.tiles = Tiles::Collected;
    }

    pub(super) fn save_load_prices(&self, loads: &mut [f32]) {
        self.subproblems.live().iter().for_each(|it| loads[it.site] = it.knapsack.load_price);
    }

    /// Solves the relaxation over the tiles in hand, in single precision, and writes a subgradient.
    /// The value is no bound.
    pub(super) fn estimate(&mut self, multipliers: &[Lanes], subgradient: &mut [Lanes]) -> f64 {
        let (layout, prices) = (self.layout, self.layout.multipliers.of_clients(multipliers));
        self.value_facilities(multipliers);
        let chosen = if layout.is_single { self.choose_packed(prices) } else { self.choose() };
        let (subproblems, sites) = (&self.subproblems, self.selection.sites());
        let income = vectorised!(simd => {
            subproblems.serve(simd, sites, prices, &mut subgradient[..prices.len()]);
            income(prices, &subproblems.pending)
        });
        self.write_side_subgradient(self.selection.chosen().map(|i| (i, 1.0)), prices, subgradient);
        subproblems.decided_cost + self.side_constant + income * layout.clients.cost_unit + chosen
    }

    /// Sets the values from each live site's continuous knapsack, in single precision.
    pub(super) fn value_facilities(&mut self, multipliers: &[Lanes]) {
        self.clock += 1;
        let is_anchored = self.tiles != Tiles::Stale && multipliers == self.anchor;
        self.tiles = if is_anchored { Tiles::Solved } else { Tiles::Stale };
        self.side_constant = self.side.price(&self.scope, multipliers, &self.subproblems.pending);
        self.own_work += self.layout.multipliers.work;
        self.subproblems.solve(multipliers);
        let (costs, unit) = (self.side.opening_costs(), self.layout.clients.cost_unit);
        for it in self.subproblems.live() {
            self.values[it.site] = costs[it.site] - f64::from(it.knapsack.gain) * unit;
        }
        self.scope.suppliers.live().for_each(|supplier| self.values[supplier] = costs[supplier]);
    }

    /// Writes the subgradient of the last values, if each facility is open by its part in `opening`.
    pub(super) fn write_partial_subgradient(
        &mut self,
        multipliers: &[Lanes],
        opening: &[f32],
        subgradient: &mut [Lanes],
    ) {
        let prices = self.layout.multipliers.of_clients(multipliers);
        self.subproblems.serve_in_part(opening, prices, &mut subgradient[..prices.len()]);
        let live = self.scope.open().chain(self.scope.free());
        let open = live.map(|i| (i, f64::from(opening[i]))).filter(|&(_, part)| part > 0.0);
        self.write_side_subgradient(open, prices, subgradient);
    }

    fn write_side_subgradient(
        &self,
        open: impl Iterator<Item = (usize, f64)>,
        prices: &[Lanes],
        subgradient: &mut [Lanes],
    ) {
        let layout = self.layout;
        let with_usage =
            |(facility, part)| match self.side.follows_usage() && layout.rules.is_site(facility) {
                true => (facility, part, self.subproblems.of(facility).usage(layout, prices)),
                false => (facility, part, Usage::default()),
            };
        if layout.multipliers.has_side_constraints() {
            self.side.write_subgradient(
                open.map(with_usage),
                &self.subproblems.pending,
                subgradient,
            );
        }
    }

    /// Sets, for each free facility, how far its value moves if the prices that it collects move by
    /// `sizes`, in the clients' unit.
    pub(super) fn find_sensitivities(
        &mut self,
        multipliers: &[Lanes],
        sizes: &[Lanes],
        sums: &mut [f64],
    ) {
        self.subproblems
            .sums_over_served(multipliers, sizes)
            .for_each(|(site, sum)| sums[site] = sum);
        self.side.supplier_sensitivities(&self.scope, sizes, sums);
    }

    /// The true bound at `prices`. No work goes into raising it, or a reduced cost, past `cutoff`.
    pub(crate) fn prove(&mut self, prices: &Prices, cutoff: f64) -> Proof {
        let (layout, multipliers) = (self.layout, &prices.multipliers);
        if self.tiles == Tiles::Stale || self.anchor != *multipliers {
            self.reprice(prices, 0.0, multipliers);
        }
        if self.tiles != Tiles::Solved {
            self.value_facilities(multipliers);
        }
        let (costs, unit) = (self.side.opening_costs(), layout.clients.cost_unit);
        let mut values = costs.to_vec();
        self.subproblems
            .proved_gains(multipliers)
            .for_each(|(site, gain)| values[site] -= gain * unit);
        for site in self.scope.sites.live().filter(|_| layout.is_single) {
            if let Some(gain) = self.subproblems.pack(site, multipliers) {
                values[site] = values[site].max(costs[site] - gain * unit);
            }
        }
        let income = proved_income(multipliers, &self.subproblems.pending);
        let base = self.subproblems.decided_cost + self.side_constant + income * unit;
        let (chosen, reduced_costs) =
            self.selection.prove(&layout.rules, &self.scope, &values, cutoff - base);
        Proof { bound: base + chosen, base, values, reduced_costs }
    }

    fn choose(&mut self) -> f64 {
        self.own_work += self.selection.take_work();
        self.selection.choose(&self.layout.rules, &self.scope, &self.values)
    }

    /// Solves the 0-1 knapsacks of the likely sites, and of any other only once it is chosen.
    fn choose_packed(&mut self, prices: &[Lanes]) -> f64 {
        let is_likely = |&site: &usize| self.chosen_at[site] + MEMORY >= self.clock;
        let mut unpacked: Vec<usize> = self.scope.sites.live().filter(is_likely).collect();
        loop {
            for site in unpacked.drain(..) {
                self.packed_at[site] = self.clock;
                if let Some(gain) = self.subproblems.pack(site, prices) {
                    self.values[site] =
                        self.side.opening_costs()[site] - gain * self.layout.clients.cost_unit;
                }
            }
            let total = self.choose();
            for &site in self.selection.sites() {
                self.chosen_at[site] = self.clock;
                unpacked.extend((self.packed_at[site] != self.clock).then_some(site));
            }
            if unpacked.is_empty() {
                return total;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fl_core::{Client, Distances, Metric, Point, Problem, Site, Stop};
    use fl_model::Model;

    use super::*;
    use crate::bound::Volume;
    use crate::pace::{Aim, Ascent};
    use crate::thresholds::Thresholds;

    /// One client needs two of a free site and two that cost 10, or else pays 8. With one row alone,
    /// the free site would half serve it, for 4.
    #[test]
    fn one_site_does_not_half_serve_a_client_that_needs_two() {
        let sites = [0.0, 10.0, 10.0].map(Site::new).to_vec();
        let client = vec![Client::new(1.0).with_penalty(8.0)];
        let distances = Distances::dense(fl_core::ndarray::Array2::zeros((3, 1)));
        let problem = Problem::builder(sites, client, distances).sites_in_reach(2).build().unwrap();
        let model = Model::compile(&problem);
        let layout = Layout::new(&model, Thresholds::TUNED, &Stop::never()).unwrap();
        let bound_with = |opening: Option<[f32; 3]>| {
            let (mut relaxation, mut volume) = (Relaxation::new(&layout), Volume::new(&layout));
            let opening = opening.map(Into::into);
            assert!(
                relaxation.restrict(&mut Decisions { opening, ..layout.rules.initial_decisions() })
            );
            let ascent = Ascent {
                iterations: 2000,
                step_factor: 1.0,
                shrinkage: 0.98,
                max_weight: 0.05,
                is_impatient: false,
            };
            volume.start(&mut relaxation, &Prices::zero(&layout), ascent);
            let aim = Aim { cutoff: 8.0, target: Some(8.0) };
            volume.climb(&mut relaxation, ascent, aim, &Stop::never()).bound().value()
        };
        assert!((3.0..=4.0).contains(&bound_with(None)), "{}", bound_with(None));
        let with_leader = bound_with(Some([1.0, 0.0, 0.0]));
        assert!((7.0..=8.0).contains(&with_leader), "{with_leader}");
    }

    /// The far site must take two clients from the near one, for 997 + 998 in place of 3 + 2.
    #[test]
    fn a_site_that_attracts_no_one_still_pays_for_its_minimum_load() {
        let on_a_line = |xs: &[f64]| xs.iter().map(|&x| Point::new(x, 0.0)).collect();
        let (sites, clients) = (on_a_line(&[0.0, 1000.0]), on_a_line(&[0.0, 1.0, 2.0, 3.0]));
        let distances = Distances::from_points(sites, clients, Metric::Euclidean);
        let sites = vec![Site::new(0.0), Site::new(0.0).with_min_load(2.0)];
        let builder = Problem::builder(sites, vec![Client::new(1.0); 4], distances);
        let problem = builder.open(2).build().unwrap();
        let model = Model::compile(&problem);
        let layout = Layout::new(&model, Thresholds::TUNED, &Stop::never()).unwrap();
        let mut relaxation = Relaxation::new(&layout);
        assert!(relaxation.restrict(&mut layout.rules.initial_decisions()));

        let bound = relaxation.prove(&Prices::zero(&layout), f64::INFINITY).bound().value();
        assert!((1995.99..=1996.0).contains(&bound), "{bound}");
    }
}
