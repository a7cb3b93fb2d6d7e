//! Whether any plan keeps within a radius, where only reach matters: cover a few clients, add those
//! that are then left too far, and repeat. If the few cannot be covered, neither can all.

use std::sync::Mutex;

use fl_core::Stop;
use fl_model::{Choice, Claim, Store};
use fl_search::{Clock, lock};

use crate::cover::{Need, Reduced, Statement};
use crate::search::{self, Question};

const SOURCE: &str = "covering a few clients";

/// Local search's head start: for each entry of the rows, and as a share of the turn.
const HEAD_START: u64 = 500;
const HEAD_START_SHARE: u64 = 32;

/// The work of finding a client's nearest site.
const WORK_PER_CLIENT: u64 = 200;

/// Answers for the radii of a store's model, which is of [`Kind::Center`](crate::Kind::Center).
/// What it learns at one radius helps at the others.
pub struct Radii<'a> {
    store: &'a Store,
    /// The rules that no radius changes. Each site costs 1, and the most sites is the ceiling.
    rules: Statement<'a>,
    few: Mutex<Few>,
}

struct Few {
    /// For each, its sites within the best plan's worst distance, in ascending order.
    sites: Vec<Vec<(u32, f64)>>,
    /// By client.
    is_member: Vec<bool>,
    /// The sites that last covered them.
    latest: Vec<usize>,
    next_seed: u64,
}

impl<'a> Radii<'a> {
    /// Returns `None` if `stop` comes first.
    pub fn new(store: &'a Store, stop: &Stop, seed: u64) -> Option<Self> {
        let (model, mut rules) = (&store.model, Statement::of_rows(&store.model, stop));
        rules.minimise_count();
        let start = store.best().map(|best| best.plan).or_else(|| store.hints(0).pop());
        let few = Few {
            sites: Vec::new(),
            is_member: vec![false; model.layer.client_count()],
            latest: start.map_or(Vec::new(), |start| start.open().to_vec()),
            next_seed: seed,
        };
        (!stop.is_due()).then(|| Self { store, rules, few: Mutex::new(few) })
    }

    /// How many clients it covers. They grow for as long as a radius is easy.
    pub fn few(&self) -> usize {
        lock(&self.few).sites.len()
    }

    /// Gives the store a plan within `radius`, or a bound above it.
    pub async fn ask(&self, radius: f64, clock: Clock) {
        let (store, model) = (self.store, &self.store.model);
        let ceiling =
            if model.max_open < usize::MAX { model.max_open as f64 + 1.0 } else { f64::INFINITY };
        while store.cost() > radius.min(f64::MAX) && clock.go_on().await {
            let Some((reduced, start, seed)) = self.state(radius, clock.stop()) else { break };
            clock.charge(reduced.work);
            let entries = reduced.cover.rows.item_count() as u64;
            let known = store.known().filter(|known| known.cost <= radius).map(|it| it.plan.open());
            let question = Question {
                ceiling,
                gap: f64::INFINITY,
                seed,
                start,
                known: known.map(|open| (ceiling - 1.0, reduced.contract(open))),
                head_start: HEAD_START * entries
                    + (clock.left_in_turn() / HEAD_START_SHARE).min(100 * HEAD_START * entries),
                exchange: &|_| None,
            };
            let found = search::solve(&reduced.cover, &question, clock.clone()).await;
            match found.best {
                Some((_, open)) if self.try_sites(reduced.expand(&open), radius, &clock) => {}
                None if found.bound == f64::INFINITY || found.bound > ceiling - 0.5 => break,
                _ => return,
            }
        }
        if store.cost() > radius.min(f64::MAX) && !clock.is_over() {
            store.raise(Claim::OnAll(self.next_distance_above(radius)), SOURCE);
        }
    }

    /// The covering problem of the few, a start and a seed; `None` if it plainly has no solution.
    fn state(&self, radius: f64, stop: &Stop) -> Option<(Reduced, Vec<u32>, u64)> {
        let (mut statement, mut few, mut row) = (self.rules.clone(), lock(&self.few), Vec::new());
        for sites in &mut few.sites {
            sites.retain(|site| site.1 < self.store.cost());
            row.clear();
            row.extend(sites.iter().filter(|site| site.1 <= radius).map(|site| site.0));
            statement.cover.add_row(&row, Need::hard(1));
        }
        few.next_seed = few.next_seed.wrapping_add(1 << 16);
        let reduced = statement.reduce(stop)?;
        let start = reduced.contract(&few.latest);
        Some((reduced, start, few.next_seed))
    }

    /// Offers the plan of `open`. Of the clients that it leaves beyond `radius`, the farthest from
    /// each site joins the few. Returns whether any did.
    fn try_sites(&self, open: Vec<usize>, radius: f64, clock: &Clock) -> bool {
        let (model, mut few) = (&self.store.model, lock(&self.few));
        let sites = Statement::padded(model, open.clone());
        few.latest = open;
        clock.charge(WORK_PER_CLIENT * model.layer.client_count() as u64);
        let Some(nearest) = model.choices(&sites, clock.stop()) else { return false };
        let distances = model.mandatory_clients().map(|client| nearest[client].distance);
        if distances.fold(f64::NEG_INFINITY, f64::max) < self.store.cost() {
            let plan = model.serve_from_cheapest(&sites, clock.stop());
            plan.and_then(|plan| self.store.offer(plan, SOURCE));
        }
        let is_beyond =
            |&j: &usize| nearest[j].distance > radius.min(f64::MAX) && !few.is_member[j];
        let mut beyond: Vec<usize> = model.mandatory_clients().filter(is_beyond).collect();
        beyond.sort_unstable_by(|&a, &b| nearest[b].distance.total_cmp(&nearest[a].distance));
        let mut is_site_done = vec![false; model.site_count()];
        // Clients that no site reaches have no site to be sorted by.
        let mut unreached = 10 + few.sites.len();
        for &client in &beyond {
            let Choice { distance, site, .. } = nearest[client];
            let is_taken = match distance {
                f64::INFINITY => unreached.checked_sub(1).map(|left| unreached = left).is_some(),
                _ => !std::mem::replace(&mut is_site_done[site], true),
            };
            if is_taken {
                few.sites.push(self.sites_of(client));
                few.is_member[client] = true;
            }
        }
        !beyond.is_empty()
    }

    fn sites_of(&self, client: usize) -> Vec<(u32, f64)> {
        let (layer, mut sites) = (&self.store.model.layer, Vec::new());
        let within = self.store.cost().min(layer.reach(client));
        layer
            .distances()
            .for_each_site_within(client, within, |site, d| sites.push((site as u32, d)));
        sites.sort_unstable_by_key(|site| site.0);
        sites
    }

    /// The few are as hard to cover up to their next distance.
    fn next_distance_above(&self, radius: f64) -> f64 {
        let few = lock(&self.few);
        let distances = few.sites.iter().flatten().map(|site| site.1);
        distances.filter(|&distance| distance > radius).fold(self.store.cost(), f64::min)
    }
}
