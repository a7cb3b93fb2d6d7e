//! Annealing on the set of sites. Each client goes to the first open site on its list, and the rules
//! may be broken at a price that rises while they are.

use fl_model::{Model, SiteSet, State};
use fl_search::Clock;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::lists::Lists;

/// The first and the last temperature, as shares of the cost for each open site.
const TEMPERATURES: (f64, f64) = (0.02, 0.001);

/// A breach below this many sites' worth is rounding.
const NO_BREACH: f64 = 1e-9;

/// What a site is sent.
#[derive(Debug, Clone, Copy, Default)]
struct Load {
    mandatory: f64,
    optional: f64,
    /// What serving the optional clients saves.
    saving: f64,
}

/// About what a set of sites costs, and by how many sites' worth it breaks the rules.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Measure {
    pub(crate) cost: f64,
    breach: f64,
}

impl Measure {
    pub(crate) fn may_be_plan(self) -> bool {
        self.breach < NO_BREACH
    }
}

pub(crate) struct Annealing<'a> {
    model: &'a Model,
    lists: &'a Lists,
    clock: &'a Clock,
    set: SiteSet,
    shortfall: f64,
    /// By client: the place of its site on its list, or the length of that.
    places: Vec<u32>,
    loads: Vec<Load>,
    /// The clients' costs; the mandatory ones that have no site; and the weight in the flow row.
    service: f64,
    stranded: f64,
    near: f64,
    /// The clients that the last move has moved, and from where.
    moved: Vec<(u32, u32)>,
    work: usize,
}

impl<'a> Annealing<'a> {
    pub(crate) fn new(
        model: &'a Model,
        lists: &'a Lists,
        clock: &'a Clock,
        sites: &[usize],
    ) -> Self {
        let mut set = SiteSet::required(model);
        sites
            .iter()
            .filter(|&&site| model.states[site] == State::Free)
            .for_each(|&site| set.flip(site));
        let (places, loads) =
            (vec![0; lists.by_client.len()], vec![Load::default(); model.site_count()]);
        let shortfall = set.shortfall();
        let mut state = Self {
            model,
            lists,
            clock,
            set,
            shortfall,
            places,
            loads,
            service: 0.0,
            stranded: 0.0,
            near: 0.0,
            moved: Vec::new(),
            work: 0,
        };
        for client in 0..state.places.len() {
            state.places[client] = state.first_open(client, 0);
            state.count(client, 1.0);
        }
        clock.charge(std::mem::take(&mut state.work) as u64);
        state
    }

    pub(crate) fn measure(&self) -> Measure {
        let (layer, open) = (&self.model.layer, self.set.open());
        let (mut cost, mut misplaced) = (self.service + self.lists.supplier_cost, 0.0);
        for &site in open {
            let (Load { mandatory, optional, saving }, bin) =
                (self.loads[site], layer.bins()[site]);
            let turned_away = (mandatory + optional - bin.capacity).min(optional);
            cost += self.model.costs[site]
                + if turned_away > 0.0 { saving * turned_away / optional } else { 0.0 };
            misplaced += self.misplaced(site);
        }
        let too_far =
            self.model.flow_row.as_ref().map_or(0.0, |row| (1.0 - self.near / row.side).max(0.0));
        let share = misplaced / layer.total_demand().max(f64::MIN_POSITIVE)
            + self.stranded / self.places.len() as f64
            + too_far;
        Measure { cost, breach: self.shortfall + share * open.len().max(1) as f64 }
    }

    /// The cheapest set that seemed to keep the rules, with its cost; or else the last, at no finite cost.
    pub(crate) fn run(mut self, work: u64, seed: u64) -> (f64, Vec<usize>) {
        let (mut random, mut now, mut best) =
            (ChaCha8Rng::seed_from_u64(seed), self.measure(), None);
        let scale =
            (now.cost.abs() / self.set.open().len().max(1) as f64).max(1e-9 * self.lists.ceiling);
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let (mut price, mut spent) = (scale, 0);
        while spent < work && !self.clock.is_over() {
            let temperature = scale
                * TEMPERATURES.0
                * (TEMPERATURES.1 / TEMPERATURES.0).powf(spent as f64 / work as f64);
            for _ in 0..16 {
                if now.may_be_plan()
                    && best.as_ref().is_none_or(|best: &(f64, _)| now.cost < best.0)
                {
                    best = Some((now.cost, self.set.open().to_vec()));
                }
                let sites = self.propose(&mut random);
                self.moved.clear();
                sites.into_iter().flatten().for_each(|site| self.flip(site));
                let next = self.measure();
                self.work += 100 + 5 * self.set.open().len();
                let rise = next.cost - now.cost + price * (next.breach - now.breach);
                match rise <= -temperature * random.random::<f64>().ln() {
                    true => now = next,
                    false => self.undo(sites),
                }
            }
            let pace = 1.0 + (50.0 * self.work as f64 / work as f64).clamp(0.01, 0.2);
            price = (price * if now.may_be_plan() { pace.recip() } else { pace })
                .clamp(0.1 * scale, 1e3 * scale);
            spent += self.work as u64;
            self.clock.charge(std::mem::take(&mut self.work) as u64);
        }
        best.unwrap_or_else(|| (f64::INFINITY, self.set.open().to_vec()))
    }

    /// A site to open and one to close: most often a client's own site, and another near to it.
    fn propose(&self, random: &mut ChaCha8Rng) -> [Option<usize>; 2] {
        let open = self.set.open();
        let client = self
            .client_at_fault(random)
            .unwrap_or_else(|| random.random_range(0..self.places.len()));
        let (entries, place) =
            (&self.lists.by_client[client].entries, self.places[client] as usize);
        let site_at = |at: usize| entries.get(at).map(|it| it.site as usize);
        let other = match random.random_range(0..20) {
            0 => Some(random.random_range(0..self.model.site_count())),
            _ => site_at(random.random_range(0..(place + 3).min(entries.len().max(1)))),
        };
        let is_free = |&site: &usize| self.model.states[site] == State::Free;
        let (other, own) = (
            other.filter(|&site| !self.set.is_open(site)).filter(is_free),
            site_at(place).filter(is_free),
        );
        let any = open.get(random.random_range(0..open.len().max(1))).copied().filter(is_free);
        match random.random_range(0..20) {
            0 | 1 if open.len() < self.model.max_open => [other, None],
            2 | 3 if open.len() > self.model.min_open => [None, any],
            4 => [other, any],
            _ if other.is_some() => [other, own.or(any)],
            _ => [None, None],
        }
    }

    /// Half of the time, some client of a site whose load is out of its limits, if one is soon found.
    fn client_at_fault(&self, random: &mut ChaCha8Rng) -> Option<usize> {
        let open = Some(self.set.open()).filter(|open| !open.is_empty() && random.random())?;
        let (later, earlier) = open.split_at(random.random_range(0..open.len()));
        let site = *earlier.iter().chain(later).find(|&&site| self.misplaced(site) > 0.0)?;
        let listing = &self.lists.by_site[site];
        let mut draws =
            (0..20).filter_map(|_| listing.get(random.random_range(0..listing.len().max(1))));
        draws
            .find(|&&(client, place)| self.places[client as usize] == place)
            .map(|it| it.0 as usize)
    }

    /// How far an open site's load is out of its limits.
    fn misplaced(&self, site: usize) -> f64 {
        let (Load { mandatory, optional, .. }, bin) =
            (self.loads[site], self.model.layer.bins()[site]);
        (mandatory - bin.capacity).max(0.0) + (bin.min_load - mandatory - optional).max(0.0)
    }

    fn flip(&mut self, site: usize) {
        self.shortfall += self.set.harm(site);
        self.set.flip(site);
        let (listing, is_open) = (&self.lists.by_site[site], self.set.is_open(site));
        self.work += listing.len();
        for &(client, place) in listing {
            let now = self.places[client as usize];
            if place <= now {
                self.moved.push((client, now));
                let next = if is_open { place } else { self.first_open(client as usize, place) };
                self.send(client as usize, next);
            }
        }
    }

    fn undo(&mut self, sites: [Option<usize>; 2]) {
        while let Some((client, place)) = self.moved.pop() {
            self.send(client as usize, place);
        }
        for site in sites.into_iter().flatten() {
            self.shortfall += self.set.harm(site);
            self.set.flip(site);
        }
    }

    fn first_open(&mut self, client: usize, from: u32) -> u32 {
        let later = &self.lists.by_client[client].entries[from as usize..];
        let passed = later.iter().take_while(|it| !self.set.is_open(it.site as usize)).count();
        self.work += 10 + passed;
        from + passed as u32
    }

    fn send(&mut self, client: usize, place: u32) {
        self.count(client, -1.0);
        self.places[client] = place;
        self.count(client, 1.0);
    }

    /// Adds a client, as it is placed, to the totals; or with a `sign` of −1 takes it off.
    fn count(&mut self, client: usize, sign: f64) {
        let (list, demand) = (&self.lists.by_client[client], &self.model.layer.demands()[client]);
        self.work += 8;
        let Some(entry) =
            list.entries.get(self.places[client] as usize).filter(|it| it.cost <= demand.penalty)
        else {
            match demand.penalty.min(2.0 * list.beyond.abs()) {
                f64::INFINITY => self.stranded += sign,
                cost => self.service += sign * cost,
            }
            return;
        };
        let load = &mut self.loads[entry.site as usize];
        self.service += sign * entry.cost;
        if demand.is_mandatory() {
            load.mandatory += sign * demand.amount;
        } else {
            load.optional += sign * demand.amount;
            load.saving += sign * (demand.penalty - entry.cost);
        }
        if let Some(row) = self.model.flow_row.as_ref().filter(|_| entry.is_near) {
            self.near += sign * row.weights[client];
        }
    }
}
