//! The part of the LP that is in doubt near good prices, grown until it proves the whole.
//!
//! - A site enters with a *pattern*: the clients that it takes at the prices of the moment. Their
//!   shares equal the site's `y`, and its other shares are 0, which needs no row and no column.
//! - A pair in doubt gets a column for its *departure* from the pattern, and the row that keeps
//!   this at most `y` once that is needed.
//! - A pair of elastic columns per client boxes in its dual, which would otherwise swing far out in
//!   so degenerate an LP. The box follows the duals until no elastic column is in use.
//! - Costs are stated net of the starting duals, so Clp's first basis starts from those.

use fl_core::{Assignment, Error, Stop};
use fl_mip::{Lp, LpResult, LpSolution, Simplex};

use super::LpPoint;
use crate::instance::Instance;
use crate::pricing::{Offer, Pricer};

/// A value of the LP that is this small is zero.
const NOISE: f64 = 1e-8;
/// The LP is solved when its value and the bound agree to this part of their terms.
const AGREEMENT: f64 = 1e-10;

/// Sites that the estimate opens more than this start in the core.
const IN_PLAY: f64 = 0.005;
/// Sites that it opens more than this are expected to end fully open.
const LIKELY_OPEN: f64 = 0.9;
/// The first box leaves this many pairs per client in doubt, if that keeps its half width within
/// these parts of a client's spread.
const DOUBTS_PER_CLIENT: f64 = 1.5;
const FIRST_RADIUS: (f64, f64) = (1e-4, 0.05);

/// Turns an estimate into the LP's solution, unless `stop` comes first.
pub(super) fn finish(
    instance: &Instance,
    pricer: &mut Pricer,
    spreads: &[f64],
    point: &mut LpPoint,
    stop: &Stop,
) -> Result<(), Error> {
    let mut core = Core::new(instance, pricer, spreads, point);
    loop {
        let solution = match core.lp.solve(Simplex::Dual, stop)? {
            LpResult::Optimal(solution) => solution,
            LpResult::Stopped(_) => return Ok(()),
            other => return Err(Error::Internal(format!("the core LP ended as {other:?}"))),
        };
        let prices = core.prices(&solution);
        let bound = pricer.bound(&prices);
        point.duals.offer(&prices, &bound);
        let stretched = core.stretched_clients(&solution);
        let is_feasible = core.add_broken_rows(&solution) == 0 && stretched.is_empty();
        let excess = core.value(&solution) - point.duals.bound;
        let is_proved = is_feasible && excess <= AGREEMENT * bound.magnitude;
        // With nothing to add, the duals are feasible in the full LP to Clp's tolerance.
        if is_proved || (!core.add_offers(pricer, &prices, &bound.sites) && is_feasible) {
            (point.open, point.shares) = core.point(&solution);
            point.is_solved = true;
            return Ok(());
        }
        if !stretched.is_empty() {
            core.move_box(pricer, &prices, &stretched);
        }
    }
}

struct Core<'a> {
    instance: &'a Instance,
    /// Its first rows are the clients', and its first columns their elastic pairs.
    lp: Lp,
    count_row: usize,
    /// The starting duals of the clients' rows, and of the count.
    base_prices: Vec<f64>,
    base_value: f64,
    /// What the LP's costs are multiplied by.
    scale: f64,
    /// Half the width of each client's box.
    radii: Vec<f64>,
    sites: Vec<Option<CoreSite>>,
}

struct CoreSite {
    column: usize,
    load_row: usize,
    /// The starting dual of its load row.
    base_level: f64,
    in_pattern: Vec<bool>,
    has_departure: Vec<bool>,
    departures: Vec<Departure>,
    /// At `y = 1` a departure's own bound does the work of its row.
    is_likely_open: bool,
}

struct Departure {
    client: usize,
    column: usize,
    has_row: bool,
}

impl<'a> Core<'a> {
    fn new(
        instance: &'a Instance,
        pricer: &mut Pricer,
        spreads: &[f64],
        estimate: &LpPoint,
    ) -> Self {
        let prices = &estimate.duals.prices;
        let best = pricer.bound(prices).sites;
        let is_likely = |site: &usize| estimate.open[*site] > IN_PLAY || best.contains(site);
        let likely: Vec<usize> = (0..instance.site_count()).filter(is_likely).collect();
        likely.iter().for_each(|&site| _ = pricer.price(site, prices));
        let radii = first_radii(instance, pricer, spreads, prices, &likely);

        let mut lp = Lp::new();
        let scale = 100.0 * spreads.len() as f64 / spreads.iter().sum::<f64>();
        for &radius in &radii {
            let row = lp.add_row(1.0..=1.0, []);
            for sign in [1.0, -1.0] {
                lp.add_column(scale * radius, 0.0..=f64::INFINITY, [(row, sign)]);
            }
        }
        let count_row = lp.add_row(instance.p as f64..=instance.p as f64, []);
        let mut core = Self {
            instance,
            lp,
            count_row,
            base_prices: prices.clone(),
            base_value: pricer.offers[best[instance.p - 1]].value,
            scale,
            radii,
            sites: (0..instance.site_count()).map(|_| None).collect(),
        };
        for site in likely {
            core.add_site(site, &pricer.offers[site], prices, estimate.open[site] > LIKELY_OPEN);
        }
        core
    }

    fn add_site(&mut self, site: usize, offer: &Offer, prices: &[f64], is_likely_open: bool) {
        let (instance, costs) = (self.instance, self.instance.costs(site));
        let load_row = self.lp.add_row(0.0..=0.0, []);
        self.lp.add_column(self.scale * offer.level, 0.0..=f64::INFINITY, [(load_row, -1.0)]);
        let surplus = (offer.clients().len() - instance.q) as f64;
        let service: f64 = offer.clients().map(|j| costs[j] - self.base_prices[j]).sum();
        let cost = instance.fixed_costs[site] + service - offer.level * surplus - self.base_value;
        let own_rows = [(self.count_row, 1.0), (load_row, surplus)];
        let terms = offer.clients().map(|client| (client, 1.0)).chain(own_rows);
        let column = self.lp.add_column(self.scale * cost, 0.0..=1.0, terms);
        let mut in_pattern = vec![false; costs.len()];
        offer.clients().for_each(|client| in_pattern[client] = true);
        self.sites[site] = Some(CoreSite {
            column,
            load_row,
            base_level: offer.level,
            in_pattern,
            has_departure: vec![false; costs.len()],
            departures: Vec::new(),
            is_likely_open,
        });
        self.add_doubtful(site, offer.level, prices);
    }

    /// Frees the pairs of `site` that could change sides within the box around `prices`.
    fn add_doubtful(&mut self, site: usize, level: f64, prices: &[f64]) {
        for (client, cost) in self.instance.costs(site).iter().enumerate() {
            if (cost - prices[client] - level).abs() <= self.radii[client] {
                self.add_departure(site, client);
            }
        }
    }

    /// Frees a pair of a site in the core, and says whether it was fixed before.
    fn add_departure(&mut self, site: usize, client: usize) -> bool {
        let Some(member) = self.sites[site].as_mut().filter(|m| !m.has_departure[client]) else {
            return false;
        };
        let sign = if member.in_pattern[client] { -1.0 } else { 1.0 };
        let cost = self.instance.costs(site)[client] - self.base_prices[client] - member.base_level;
        let terms = [(client, sign), (member.load_row, sign)];
        let column = self.lp.add_column(self.scale * sign * cost, 0.0..=1.0, terms);
        let has_row = !member.is_likely_open;
        if has_row {
            add_link(&mut self.lp, column, member.column);
        }
        member.has_departure[client] = true;
        member.departures.push(Departure { client, column, has_row });
        true
    }

    /// Adds the rows that `solution` breaks, and counts them.
    fn add_broken_rows(&mut self, solution: &LpSolution) -> usize {
        let (values, mut added) = (solution.values(), 0);
        for member in self.sites.iter_mut().flatten() {
            for departure in member.departures.iter_mut().filter(|departure| !departure.has_row) {
                if values[departure.column] > values[member.column] + NOISE {
                    add_link(&mut self.lp, departure.column, member.column);
                    departure.has_row = true;
                    added += 1;
                }
            }
        }
        added
    }

    /// Lets the core do what the best sites would do at `prices`, and says whether it grew.
    fn add_offers(&mut self, pricer: &mut Pricer, prices: &[f64], best: &[usize]) -> bool {
        let mut has_grown = false;
        for site in 0..self.sites.len() {
            let is_best = best.contains(&site);
            if let Some(member) = &self.sites[site] {
                let mut differs = member.in_pattern.clone();
                pricer.price(site, prices).clients().for_each(|client| differs[client] ^= true);
                for client in (0..differs.len()).filter(|&client| differs[client]) {
                    has_grown |= self.add_departure(site, client);
                }
            } else if is_best {
                self.add_site(site, &pricer.offers[site], prices, false);
                has_grown = true;
            }
        }
        has_grown
    }

    /// The clients whose elastic columns are in use.
    fn stretched_clients(&self, solution: &LpSolution) -> Vec<usize> {
        let elastic = solution.values().chunks(2).take(self.instance.client_count()).enumerate();
        elastic.filter(|(_, pair)| pair[0] + pair[1] > NOISE).map(|(client, _)| client).collect()
    }

    /// Centres the box on `prices`, and widens it for the `stretched` clients.
    fn move_box(&mut self, pricer: &Pricer, prices: &[f64], stretched: &[usize]) {
        stretched.iter().for_each(|&client| self.radii[client] *= 2.0);
        for (client, radius) in self.radii.iter().enumerate() {
            let centre = prices[client] - self.base_prices[client];
            self.lp.set_cost(2 * client, self.scale * (radius + centre));
            self.lp.set_cost(2 * client + 1, self.scale * (radius - centre));
        }
        for site in 0..self.sites.len() {
            if self.sites[site].is_some() {
                self.add_doubtful(site, pricer.offers[site].level, prices);
            }
        }
    }

    fn prices(&self, solution: &LpSolution) -> Vec<f64> {
        let duals = self.base_prices.iter().zip(solution.duals());
        duals.map(|(base, dual)| base + dual / self.scale).collect()
    }

    fn value(&self, solution: &LpSolution) -> f64 {
        let base = self.base_prices.iter().sum::<f64>() + self.base_value * self.instance.p as f64;
        base + solution.objective() / self.scale
    }

    /// `solution` as the paper's `y` and `x`.
    fn point(&self, solution: &LpSolution) -> (Vec<f64>, Vec<Assignment>) {
        let (values, mut assignments) = (solution.values(), Vec::new());
        let mut open = vec![0.0; self.sites.len()];
        for (site, member) in self.sites.iter().enumerate() {
            let Some(member) = member else { continue };
            open[site] = values[member.column];
            let share = |&is_taken: &bool| if is_taken { open[site] } else { 0.0 };
            let mut shares: Vec<f64> = member.in_pattern.iter().map(share).collect();
            for &Departure { client, column, .. } in &member.departures {
                shares[client] = (shares[client] - values[column]).abs();
            }
            let used = shares.into_iter().enumerate().filter(|&(_, share)| share > NOISE);
            assignments.extend(used.map(|(client, share)| Assignment::new(site, client, share)));
        }
        (open, assignments)
    }
}

/// Equation (3), for a departure in either direction.
fn add_link(lp: &mut Lp, departure: usize, open: usize) {
    lp.add_row(f64::NEG_INFINITY..=0.0, [(departure, 1.0), (open, -1.0)]);
}

/// A box that leaves a few pairs per client in doubt.
fn first_radii(
    instance: &Instance,
    pricer: &Pricer,
    spreads: &[f64],
    prices: &[f64],
    sites: &[usize],
) -> Vec<f64> {
    let mut doubts = Vec::with_capacity(sites.len() * prices.len());
    for &site in sites {
        let (costs, level) = (instance.costs(site), pricer.offers[site].level);
        doubts.extend((0..costs.len()).map(|j| (costs[j] - prices[j] - level).abs() / spreads[j]));
    }
    let rank = ((DOUBTS_PER_CLIENT * prices.len() as f64) as usize).min(doubts.len() / 2);
    let radius =
        doubts.select_nth_unstable_by(rank, f64::total_cmp).1.clamp(FIRST_RADIUS.0, FIRST_RADIUS.1);
    spreads.iter().map(|spread| radius * spread).collect()
}
