//! Annealing by heat bath, for rows that may be missed.
//!
//! A move closes a site and draws the next from all sites at once, each as likely as its gain is
//! high at the present temperature. Gains are kept up to date as whole numbers, so the draw is one
//! quick scan. Each cooling is longer than the last.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::LocalSearch;
use super::selection::{Selection, just_below};
use crate::cover::{Cover, Lists, Need};

/// Temperatures, as shares of what the usual open site alone is worth.
const HOTTEST: f64 = 0.03;
const COLDEST: f64 = 0.001;
const STAGES: u32 = 16;

/// The longest stage, in moves for each open site.
const MOST_SWEEPS: usize = 512;

/// No site is worth more than this, and an open site's score is lower by [`TAKEN`].
const LARGEST_SCORE: f64 = (1 << 28) as f64;
const TAKEN: i32 = 1 << 30;

/// Gumbel's noise is drawn from this many quantiles, the highest of which is below [`MOST_NOISE`].
const QUANTILES: usize = 256;
const MOST_NOISE: f64 = 6.3;

pub(super) struct Annealing<'a> {
    cover: &'a Cover,
    columns: &'a Lists,
    selection: Selection<'a>,
    /// By row, the open sites still needed, and what it is worth.
    shortfalls: Vec<i32>,
    values: Vec<i32>,
    /// By site, what opening it would gain, less its cost and its toll.
    scores: Vec<i32>,
    costs: Vec<i32>,
    /// By site, its use of a limit that is more than a count, and that use at the going rate.
    /// The first is empty if there is no such limit.
    prices: Vec<f64>,
    tolls: Vec<i32>,
    /// With no penalties, cost is a limit under which the missed weight is brought down.
    is_cost_a_limit: bool,
    /// Whether the room has run out before there was any solution, so that sites must be swapped.
    has_filled: bool,
    missed: Missed,
    cooling: Cooling,
    noise: Vec<f64>,
    random: ChaCha8Rng,
    work: u64,
}

#[derive(Default)]
struct Missed {
    hard_rows: f64,
    penalty: f64,
    weight: f64,
}

impl Missed {
    fn add(&mut self, need: Need, sign: f64) {
        self.weight += sign * need.weight;
        if need.is_hard() { self.hard_rows += sign } else { self.penalty += sign * need.penalty }
    }
}

#[derive(Default)]
struct Cooling {
    stage: u32,
    sweeps: usize,
    moves_left: usize,
    temperature: f64,
}

/// What a row's next open site earns. One that does not yet meet the need earns a little, to lead
/// the search there.
#[inline]
fn earning(value: i32, shortfall: i32) -> i32 {
    match shortfall {
        ..=0 => 0,
        1 => value,
        _ => value / 8,
    }
}

/// What each row is worth, and each site costs, on one whole scale.
fn scaled(cover: &Cover, columns: &Lists, is_cost_a_limit: bool) -> (Vec<i32>, Vec<i32>) {
    let soft = || cover.needs.iter().filter(|need| !need.is_hard());
    let (penalty, weight) =
        soft().fold((0.0, 0.0), |sum, it| (sum.0 + it.penalty, sum.1 + it.weight));
    let rate = if penalty > 0.0 && weight > 0.0 { penalty / weight } else { 1.0 };
    let cost = |site: usize| if is_cost_a_limit { 0.0 } else { cover.costs[site] };
    let values = |hard: f64| -> Vec<f64> {
        cover
            .needs
            .iter()
            .map(|it| if it.is_hard() { hard } else { it.penalty + rate * it.weight })
            .collect()
    };
    let largest = |values: &[f64]| {
        let worth = |rows: &[u32]| rows.iter().map(|&row| values[row as usize]).sum::<f64>();
        columns
            .iter()
            .enumerate()
            .map(|(site, rows)| worth(rows) + cost(site).abs())
            .fold(1e-300, f64::max)
    };
    let values = values(2.0 * largest(&values(0.0)));
    let scale = LARGEST_SCORE / largest(&values);
    let whole = |value: f64| (value * scale).ceil() as i32;
    (
        values.into_iter().map(whole).collect(),
        (0..cover.site_count()).map(cost).map(whole).collect(),
    )
}

/// The sites' uses of the first limit that is more than a count.
fn prices(cover: &Cover, is_cost_a_limit: bool) -> Vec<f64> {
    if is_cost_a_limit && cover.costs.iter().any(|&cost| cost != cover.costs[0]) {
        return cover.costs.clone();
    }
    let Some(&(limit, _)) = cover.uses.iter().flatten().find(|it| it.1 != 1.0) else {
        return Vec::new();
    };
    let price =
        |uses: &Vec<(usize, f64)>| uses.iter().find(|it| it.0 == limit).map_or(0.0, |it| it.1);
    cover.uses.iter().map(price).collect()
}

impl<'a> Annealing<'a> {
    pub(super) fn new(cover: &'a Cover, columns: &'a Lists, seed: u64) -> Self {
        let is_cost_a_limit = cover.needs.iter().all(|need| need.is_hard() || need.penalty == 0.0);
        let (values, costs) = scaled(cover, columns, is_cost_a_limit);
        let shortfalls: Vec<i32> = cover.needs.iter().map(|need| need.count as i32).collect();
        let earned = |&row: &u32| earning(values[row as usize], shortfalls[row as usize]);
        let gains = columns.iter().map(|rows| rows.iter().map(earned).sum::<i32>());
        let mut missed = Missed::default();
        cover.needs.iter().for_each(|&need| missed.add(need, 1.0));
        let quantile = |at: usize| -(-((at as f64 + 0.5) / QUANTILES as f64).ln()).ln();
        Self {
            cover,
            columns,
            selection: Selection::new(cover),
            scores: gains.zip(&costs).map(|(gain, cost)| gain - cost).collect(),
            tolls: vec![0; costs.len()],
            prices: prices(cover, is_cost_a_limit),
            shortfalls,
            values,
            costs,
            is_cost_a_limit,
            has_filled: false,
            missed,
            cooling: Cooling { sweeps: 1, ..Cooling::default() },
            noise: (0..QUANTILES).map(quantile).collect(),
            random: ChaCha8Rng::seed_from_u64(seed),
            work: 0,
        }
    }

    /// Returns what the change gains.
    fn set(&mut self, site: u32, is_open: bool) -> i64 {
        let (sign, mut gain) = (if is_open { 1 } else { -1 }, -self.costs[site as usize]);
        self.selection.set(site, is_open);
        self.scores[site as usize] -= sign * TAKEN;
        for row in self.columns.get(site as usize).iter().map(|&row| row as usize) {
            let without = self.shortfalls[row] + i32::from(!is_open);
            self.shortfalls[row] -= sign;
            self.work += 4;
            if without > 0 {
                let (value, sites) = (self.values[row], self.cover.rows.get(row));
                let change = sign * (earning(value, without - 1) - earning(value, without));
                sites.iter().for_each(|&other| self.scores[other as usize] += change);
                gain += earning(value, without);
                self.work += 10 + sites.len() as u64 * 2 / 3;
                if without == 1 {
                    self.missed.add(self.cover.needs[row], -f64::from(sign));
                }
            }
        }
        i64::from(sign) * i64::from(gain)
    }

    /// What closing an open site would lose, its cost aside.
    fn loss(&self, site: u32) -> f64 {
        let rows = self.columns.get(site as usize).iter().map(|&row| row as usize);
        rows.map(|row| f64::from(earning(self.values[row], self.shortfalls[row] + 1))).sum()
    }

    /// Draws a site that fits, gains something and keeps the cost to `most`. `likely` is tried
    /// first, so that few others are worth a draw.
    fn draw(&mut self, likely: Option<u32>, most: f64) -> Option<u32> {
        let (temperature, room) = (self.cooling.temperature, most - self.selection.cost);
        let (mut best, mut chosen) = (f64::NEG_INFINITY, None);
        let mut consider = |site: u32, floor: &mut i32| {
            let (at, score) = (site as usize, self.scores[site as usize]);
            self.work += 8;
            let is_affordable = !self.is_cost_a_limit || self.cover.costs[at] <= room;
            if score + self.tolls[at] > 0 && is_affordable && self.selection.has_room_for(site) {
                let noise = self.noise[self.random.random::<u32>() as usize % QUANTILES];
                if f64::from(score) + temperature * noise > best {
                    (best, chosen) = (f64::from(score) + temperature * noise, Some(site));
                    *floor = (*floor).max((best - MOST_NOISE * temperature) as i32);
                }
            }
        };
        let mut floor = if self.prices.is_empty() { 0 } else { -TAKEN / 2 };
        likely.into_iter().for_each(|site| consider(site, &mut floor));
        for (first, scores) in (0..).step_by(32).zip(self.scores.chunks(32)) {
            if scores.iter().fold(false, |is_any, &score| is_any | (score > floor)) {
                for (site, &score) in (first..).zip(scores) {
                    if score > floor && Some(site) != likely {
                        consider(site, &mut floor);
                    }
                }
            }
        }
        self.work += 30 + self.scores.len() as u64 / 4;
        chosen
    }

    /// Whether no site can open, where that is plain because all sites count alike.
    fn is_full(&self, most: f64) -> bool {
        let cover = self.cover;
        let is_counted_out =
            cover.limits.len() == 1 && self.selection.room[0] < 1.0 && !cover.uses[0].is_empty();
        let is_priced_out = self.is_cost_a_limit && self.selection.cost + cover.costs[0] > most;
        self.prices.is_empty() && (is_counted_out || is_priced_out)
    }

    fn is_solution(&self) -> bool {
        self.missed.hard_rows == 0.0
            && self.missed.weight <= self.cover.spare_weight + 1e-12 * self.cover.spare_weight.abs()
            && self.selection.broken_limit().is_none()
    }

    /// Closes a site or two, and fills the room. Under prices the draws are only proposals.
    fn make_move(&mut self, most: f64, end: u64) {
        let has_prices = !self.prices.is_empty();
        let is_filling = self.is_cost_a_limit && most == f64::INFINITY;
        let closing = match is_filling && !self.has_filled {
            true => 0,
            false => 1 + usize::from(has_prices && self.random.random()),
        };
        let (mut changes, mut gain) = (Vec::new(), 0);
        for _ in 0..closing.min(self.selection.open.members.len()) {
            let open = &self.selection.open.members;
            let site = open[self.random.random_range(0..open.len())];
            gain += self.set(site, false);
            changes.push((site, false));
        }
        let mut likely = changes.first().map(|&(site, _)| site);
        while !(self.is_full(most) || (is_filling && self.is_solution()))
            && (likely.is_some() || self.work < end)
        {
            let Some(site) = self.draw(likely.take(), most) else { break };
            gain += self.set(site, true);
            changes.push((site, true));
        }
        self.has_filled |= changes.is_empty();
        if has_prices && (gain as f64) < self.cooling.temperature * self.random.random::<f64>().ln()
        {
            changes.into_iter().rev().for_each(|(site, is_open)| _ = self.set(site, !is_open));
        }
    }

    /// Closes the sites that are missed least until the limits hold.
    fn shed(&mut self, most: f64) {
        loop {
            let limit = self.selection.broken_limit();
            let is_over = limit.is_some() || (self.is_cost_a_limit && self.selection.cost > most);
            let open = self.selection.open.members.iter().copied().filter(|_| is_over);
            let open =
                open.filter(|&site| limit.is_none_or(|it| self.selection.relieves(site, it)));
            let price =
                |site: u32| self.prices.get(site as usize).map_or(1.0, |price| price.max(1e-300));
            let losses = open.map(|site| (self.loss(site) / price(site), site));
            let Some((_, site)) = losses.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            self.work += 2 * self.shortfalls.len() as u64;
            self.set(site, false);
        }
    }

    /// Sets the temperature and the tolls from what the open sites are worth.
    fn begin_stage(&mut self) {
        let quantile = |mut values: Vec<f64>, share: f64| {
            values.sort_by(f64::total_cmp);
            values.get((values.len() as f64 * share) as usize).copied().unwrap_or(0.0)
        };
        let open = &self.selection.open.members;
        let usual = quantile(open.iter().map(|&site| self.loss(site)).collect(), 0.5);
        let priced = open.iter().filter_map(|&site| Some((site, *self.prices.get(site as usize)?)));
        let rates = priced.filter(|it| it.1 > 0.0).map(|(site, price)| self.loss(site) / price);
        let rate = quantile(rates.collect(), 0.2);
        for (site, price) in self.prices.iter().enumerate() {
            let toll = (rate * price).clamp(0.0, LARGEST_SCORE) as i32;
            self.scores[site] += std::mem::replace(&mut self.tolls[site], toll) - toll;
        }
        let cooling = &mut self.cooling;
        if cooling.stage == STAGES {
            (cooling.stage, cooling.sweeps) = (0, (2 * cooling.sweeps).min(MOST_SWEEPS));
        }
        let progress = f64::from(cooling.stage) / f64::from(STAGES - 1);
        cooling.temperature = usual * HOTTEST * (COLDEST / HOTTEST).powf(progress);
        cooling.moves_left = cooling.sweeps * open.len().max(1);
        cooling.stage += 1;
        self.work += 4 * (self.shortfalls.len() + self.prices.len()) as u64;
    }
}

impl LocalSearch for Annealing<'_> {
    /// A cooling under way is worth more than another's plan, which it would only melt.
    fn adopt(&mut self, open: &[u32]) {
        if self.selection.open.members.is_empty() {
            open.iter().for_each(|&site| _ = self.set(site, true));
        }
    }

    fn run(&mut self, ceiling: f64, is_any_enough: bool, work: u64) -> Option<Vec<u32>> {
        let (end, mut most, mut best) = (self.work + work, just_below(ceiling), None);
        self.shed(most);
        while self.work < end && (best.is_none() || !is_any_enough) {
            if self.cooling.moves_left == 0 {
                self.begin_stage();
            }
            self.cooling.moves_left -= 1;
            self.work += 50;
            self.make_move(most, end);
            let cost = self.selection.cost + self.missed.penalty;
            if cost <= most && self.is_solution() {
                (best, most) = (Some(self.selection.open.members.clone()), just_below(cost));
                self.shed(most);
            }
        }
        best
    }
}
