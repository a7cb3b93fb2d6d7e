//! A limited number of sites that reaches every client, by swaps under growing weights.
//!
//! Where pairs are absent, even finding a plan is a set-covering problem, on whose plateaus plain
//! local search stalls. Here a client weighs more for each step that it stays out of reach, which
//! tilts them.

use fl_core::Stop;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::model::Model;
use crate::rules::State;

/// Past this many pairs the lists would be large, and reach is seldom what is short.
const MOST_PAIRS: usize = 1 << 24;

#[derive(Clone, Default)]
struct Client {
    sites: Vec<u32>,
    weight: u64,
    /// How many open sites reach it, and their exclusive or: the site itself if there is one.
    count: u32,
    owners: usize,
}

#[derive(Clone, Default)]
struct Site {
    clients: Vec<u32>,
    /// The weight that only this open site reaches.
    loss: u64,
    gain: u64,
    moved_at: u64,
}

pub(super) struct Coverer {
    clients: Vec<Client>,
    sites: Vec<Site>,
    required: Vec<usize>,
    /// The other open sites.
    chosen: Vec<usize>,
    /// Every client out of reach, and some that no longer are.
    stranded: Vec<u32>,
    steps: u64,
    pub(super) work: u64,
}

impl Coverer {
    /// Starts from the candidates among `open`. Returns `None` if there are too many pairs,
    /// or `stop` comes first.
    pub(super) fn new(model: &Model, open: &[usize], stop: &Stop) -> Option<Self> {
        let (problem, states) = (model.problem, &model.rules.initial_states[..model.site_count()]);
        let mut clients = vec![Client { weight: 1, ..Client::default() }; problem.client_count()];
        let mut sites = vec![Site::default(); states.len()];
        let stranded: Vec<u32> = (0..clients.len())
            .filter(|&j| problem.penalty(j).is_none())
            .map(|j| j as u32)
            .collect();
        let mut pairs = 0;
        for &client in &stranded {
            let reach = &mut clients[client as usize].sites;
            problem.for_each_site(client as usize, |site, _| {
                if states[site] != State::Closed {
                    reach.push(site as u32);
                    sites[site].clients.push(client);
                }
            });
            pairs += reach.len();
            if pairs > MOST_PAIRS || (client % 256 == 255 && stop.is_due()) {
                return None;
            }
        }
        let required: Vec<usize> =
            (0..states.len()).filter(|&i| states[i] == State::Open).collect();
        let chosen: Vec<usize> =
            open.iter().copied().filter(|&i| states[i] == State::Free).collect();
        let mut coverer =
            Self { clients, sites, required, chosen, stranded, steps: 1, work: 20 * pairs as u64 };
        coverer.open_sites().into_iter().for_each(|site| coverer.toggle(site, true));
        coverer.stranded.retain(|&client| coverer.clients[client as usize].count == 0);
        Some(coverer)
    }

    fn open_sites(&self) -> Vec<usize> {
        [&self.required[..], &self.chosen].concat()
    }

    /// Searches on from where it last stopped, for at most `count` sites that reach every client
    /// that must be served.
    pub(super) fn search(
        &mut self,
        count: usize,
        work: u64,
        rng: &mut ChaCha8Rng,
        stop: &Stop,
    ) -> Option<Vec<usize>> {
        let room = count.checked_sub(self.required.len()).filter(|&room| room > 0)?;
        let limit = self.work + work;
        while self.work < limit && !(self.steps.is_multiple_of(16) && stop.is_due()) {
            self.steps += 1;
            while self.chosen.len() >= room {
                self.close_least_missed();
            }
            self.open_for_a_stranded_client(rng);
            self.stranded.retain(|&client| self.clients[client as usize].count == 0);
            if self.stranded.is_empty() {
                return Some(self.open_sites());
            }
            self.stranded.iter().for_each(|&client| self.clients[client as usize].weight += 1);
            self.work += (100 + 2 * self.chosen.len() + 5 * self.stranded.len()) as u64;
        }
        None
    }

    fn close_least_missed(&mut self) {
        let cost = |place: &usize| {
            let site = &self.sites[self.chosen[*place]];
            (site.moved_at + 1 == self.steps, site.loss, site.moved_at)
        };
        if let Some(place) = (0..self.chosen.len()).min_by_key(cost) {
            let site = self.chosen.swap_remove(place);
            self.toggle(site, false);
        }
    }

    fn open_for_a_stranded_client(&mut self, rng: &mut ChaCha8Rng) {
        let Self { clients, sites, stranded, .. } = self;
        stranded.retain(|&client| clients[client as usize].count == 0);
        let Some(&drawn) = stranded.choose(rng) else { return };
        let candidates = || clients[drawn as usize].sites.iter().map(|&site| site as usize);
        candidates().for_each(|site| sites[site].gain = 0);
        for client in stranded.iter().map(|&client| &clients[client as usize]) {
            client.sites.iter().for_each(|&site| sites[site as usize].gain += client.weight);
            self.work += client.sites.len() as u64;
        }
        let merit = |&site: &usize| {
            let Site { gain, moved_at, .. } = sites[site];
            (moved_at != self.steps, gain, std::cmp::Reverse(moved_at))
        };
        if let Some(site) = candidates().max_by_key(merit) {
            self.chosen.push(site);
            self.toggle(site, true);
        }
    }

    fn toggle(&mut self, site: usize, opens: bool) {
        let reached = std::mem::take(&mut self.sites[site].clients);
        for &position in &reached {
            let client = &mut self.clients[position as usize];
            if client.count == 1 {
                self.sites[client.owners].loss -= client.weight;
            }
            client.count = if opens { client.count + 1 } else { client.count - 1 };
            client.owners ^= site;
            match client.count {
                0 => self.stranded.push(position),
                1 => self.sites[client.owners].loss += client.weight,
                _ => {}
            }
        }
        self.work += 5 * reached.len() as u64;
        (self.sites[site].clients, self.sites[site].moved_at) = (reached, self.steps);
    }
}
