//! Row weighting, for rows that must all hold.
//!
//! The search keeps the cost below the best known, and tries to cover what is then missed. A row
//! that stays missed grows heavier, until covering it is worth uncovering others. With equal costs
//! a move is the best swap that covers one missed row, as in Zhang, Lü, Su et al. (IJCAI 2020).

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::LocalSearch;
use super::selection::{IndexSet, Selection, just_below};
use crate::cover::{Cover, Lists};

/// A move looks at no more than this many sites to open, and this many to close.
const MOST_ENTERING: usize = 64;
const MOST_LEAVING: usize = 256;

#[derive(Clone, Copy)]
struct RowState {
    /// Open sites beyond the need; negative if the row is missed.
    surplus: i32,
    /// The exclusive or of its open sites, which names a lone one.
    holders: u32,
    weight: i64,
}

pub(super) struct Weighting<'a> {
    cover: &'a Cover,
    columns: &'a Lists,
    selection: Selection<'a>,
    rows: Vec<RowState>,
    missed: IndexSet,
    /// By open site, the weight of its rows that cannot spare it.
    losses: Vec<i64>,
    /// By site, the step from which it may change again.
    free_from: Vec<u64>,
    step: u64,
    /// Whether every move is one site for one, and every row needs one.
    is_swapping: bool,
    /// The losses that an entering site would take over, and whose they are.
    reliefs: Vec<i64>,
    relieved: Vec<u32>,
    random: ChaCha8Rng,
    work: u64,
}

impl<'a> Weighting<'a> {
    pub(super) fn new(cover: &'a Cover, columns: &'a Lists, seed: u64) -> Self {
        let (sites, mut missed) = (cover.site_count(), IndexSet::new(cover.needs.len()));
        (0..cover.needs.len() as u32).for_each(|row| missed.insert(row));
        let rows = cover.needs.iter().map(|it| RowState {
            surplus: -(it.count as i32),
            holders: 0,
            weight: 1,
        });
        let is_like_first =
            |site: usize| cover.costs[site] == cover.costs[0] && cover.uses[site] == cover.uses[0];
        Self {
            cover,
            columns,
            selection: Selection::new(cover),
            rows: rows.collect(),
            missed,
            losses: vec![0; sites],
            free_from: vec![0; sites],
            step: 1,
            is_swapping: (0..sites).all(is_like_first)
                && cover.needs.iter().all(|need| need.count == 1),
            reliefs: vec![0; sites],
            relieved: Vec::new(),
            random: ChaCha8Rng::seed_from_u64(seed),
            work: 0,
        }
    }

    fn set(&mut self, site: u32, is_open: bool) {
        let (column, sign) = (self.columns.get(site as usize), if is_open { 1 } else { -1 });
        self.selection.set(site, is_open);
        let mut loss = 0;
        for &row in column {
            let state = &mut self.rows[row as usize];
            let others = if is_open { state.holders } else { state.holders ^ site };
            let surplus_without = state.surplus - i32::from(!is_open);
            state.holders ^= site;
            state.surplus += sign;
            let weight = state.weight;
            loss += if surplus_without < 0 { weight } else { 0 };
            match surplus_without {
                -1 if is_open => self.missed.remove(row),
                -1 => self.missed.insert(row),
                0 if self.cover.needs[row as usize].count == 1 => {
                    self.losses[others as usize] -= i64::from(sign) * weight;
                }
                0 => self.add_to_losses(row, -i64::from(sign) * weight),
                _ => {}
            }
        }
        self.losses[site as usize] = loss;
        self.free_from[site as usize] = self.step + 2 + u64::from(self.random.random::<bool>());
        self.work += 40 + 6 * column.len() as u64;
    }

    /// A closed site's loss is never read, and is worked out afresh when it opens.
    fn add_to_losses(&mut self, row: u32, weight: i64) {
        let sites = self.cover.rows.get(row as usize);
        sites.iter().for_each(|&site| self.losses[site as usize] += weight);
        self.work += sites.len() as u64;
    }

    fn make_heavier(&mut self, row: u32) {
        self.rows[row as usize].weight += 1;
        if self.cover.needs[row as usize].count > 1 {
            self.add_to_losses(row, 1);
        }
    }

    fn is_free(&self, site: u32) -> bool {
        self.free_from[site as usize] <= self.step
    }

    /// At most `most` of `items`, from a random start.
    fn window<'b>(&mut self, items: &'b [u32], most: usize) -> impl Iterator<Item = u32> + use<'b> {
        let start = if items.len() > most { self.random.random_range(0..items.len()) } else { 0 };
        items[start..].iter().chain(&items[..start]).copied().take(most)
    }

    /// The open site that is missed least for its cost, among those that relieve `limit`.
    fn least_missed(&mut self, limit: Option<usize>) -> Option<u32> {
        let open = &self.selection.open.members;
        let most = if limit.is_some() { open.len() } else { MOST_LEAVING.min(open.len()) };
        let start =
            if most < open.len() { self.random.random_range(0..=open.len() - most) } else { 0 };
        let mut best = (f64::INFINITY, u64::MAX, None);
        for &site in &open[start..start + most] {
            let loss = self.losses[site as usize] as f64 / self.cover.costs[site as usize];
            let free_from = self.free_from[site as usize];
            let loss = if free_from <= self.step { loss } else { f64::MAX };
            if (loss, free_from) < (best.0, best.1)
                && limit.is_none_or(|it| self.selection.relieves(site, it))
            {
                best = (loss, free_from, Some(site));
            }
        }
        self.work += 3 * most as u64;
        best.2
    }

    /// Closes sites until the cost is at most `most` and the limits hold.
    fn shed(&mut self, most: f64) {
        loop {
            let limit = self.selection.broken_limit();
            let is_over = limit.is_some() || self.selection.cost > most;
            let Some(site) = is_over.then(|| self.least_missed(limit)).flatten() else { return };
            self.set(site, false);
        }
    }

    /// Opens the site of `row` that covers the most missed weight for its cost.
    fn open_best(&mut self, row: u32) {
        let mut best = (f64::NEG_INFINITY, 0, None);
        for site in self.window(self.cover.rows.get(row as usize), MOST_ENTERING) {
            let column = self.columns.get(site as usize);
            let states = column.iter().map(|&row| &self.rows[row as usize]);
            let gain: i64 =
                states.map(|state| if state.surplus < 0 { state.weight } else { 0 }).sum();
            let gain = if self.is_free(site) {
                gain as f64 / self.cover.costs[site as usize]
            } else {
                0.0
            };
            let age = u64::MAX - self.free_from[site as usize];
            if (gain, age) > (best.0, best.1) && !self.selection.open.contains(site) {
                best = (gain, age, Some(site));
            }
            self.work += 10 + column.len() as u64;
        }
        if let Some(site) = best.2 {
            self.set(site, true);
        }
    }

    /// Makes the swap that covers `row` and leaves the least weight missed. Returns its gain.
    fn swap_best(&mut self, row: u32) -> i64 {
        let fallback = self.least_missed(None);
        let mut best = (i64::MIN, 0, None);
        for site in self.window(self.cover.rows.get(row as usize), MOST_ENTERING) {
            if self.is_free(site)
                && let Some((gain, leaving)) = self.best_partner(site, fallback)
            {
                let age =
                    u64::MAX - self.free_from[site as usize] - self.free_from[leaving as usize];
                if (gain, age) > (best.0, best.1) {
                    best = (gain, age, Some((site, leaving)));
                }
            }
        }
        if let Some((entering, leaving)) = best.2 {
            self.set(entering, true);
            self.set(leaving, false);
        }
        best.0
    }

    /// The best site to close if `site` opens, and the swap's gain.
    fn best_partner(&mut self, site: u32, fallback: Option<u32>) -> Option<(i64, u32)> {
        let (column, mut gain) = (self.columns.get(site as usize), 0);
        for state in column.iter().map(|&row| &self.rows[row as usize]) {
            gain += if state.surplus < 0 { state.weight } else { 0 };
            if state.surplus == 0 {
                let relief = &mut self.reliefs[state.holders as usize];
                if *relief == 0 {
                    self.relieved.push(state.holders);
                }
                *relief += state.weight;
            }
        }
        self.work += 20 + 4 * column.len() as u64;
        let mut best = fallback.map(|other| (gain - self.losses[other as usize], other));
        for other in self.relieved.drain(..) {
            let net = gain - self.losses[other as usize]
                + std::mem::take(&mut self.reliefs[other as usize]);
            if self.free_from[other as usize] <= self.step && best.is_none_or(|best| net > best.0) {
                best = Some((net, other));
            }
        }
        best
    }

    fn random_missed_row(&mut self) -> Option<u32> {
        let missed = &self.missed.members;
        (!missed.is_empty()).then(|| missed[self.random.random_range(0..missed.len())])
    }

    fn cover_row(&mut self, row: u32, most: f64) {
        let is_full = |it: &Self| {
            it.selection.cost + it.cover.costs[0] > most || !it.selection.has_room_for(0)
        };
        if self.is_swapping && is_full(self) {
            if self.swap_best(row) <= 0
                && let Some(row) = self.random_missed_row()
            {
                self.make_heavier(row);
            }
            return;
        }
        self.open_best(row);
        if self.selection.cost > most || self.selection.broken_limit().is_some() {
            self.shed(most);
            (0..self.missed.members.len())
                .for_each(|at| self.make_heavier(self.missed.members[at]));
            self.work += 3 * self.missed.members.len() as u64;
        }
    }
}

impl LocalSearch for Weighting<'_> {
    fn adopt(&mut self, open: &[u32]) {
        self.selection.open.members.clone().into_iter().for_each(|site| self.set(site, false));
        open.iter().for_each(|&site| self.set(site, true));
        self.step += 3;
    }

    fn run(&mut self, ceiling: f64, is_any_enough: bool, work: u64) -> Option<Vec<u32>> {
        let (end, mut most, mut best) = (self.work + work, just_below(ceiling), None);
        self.shed(most);
        while self.work < end {
            self.step += 1;
            self.work += 30;
            if let Some(row) = self.random_missed_row() {
                self.cover_row(row, most);
                continue;
            }
            if self.selection.cost > most || self.selection.broken_limit().is_some() {
                break;
            }
            best = Some(self.selection.open.members.clone());
            if is_any_enough {
                break;
            }
            most = just_below(self.selection.cost);
            self.step += 3;
            self.shed(most);
        }
        best
    }
}
