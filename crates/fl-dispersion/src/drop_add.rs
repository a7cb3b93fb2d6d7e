//! Plans, by the tabu search of Porumbel, Hao and Glover: the site that has been open longest
//! closes, and the one that is farthest from the rest opens.

use fl_core::{Distances, Plan};
use fl_model::{SiteSet, State, Store};
use fl_search::Clock;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::clusters::PAIR_WORK;

/// A walk starts afresh after this many steps for each open site.
const STEPS_PER_SITE: usize = 40;

struct Walk<'a> {
    distances: &'a Distances,
    set: SiteSet,
    /// By site: the distance to the nearest other open site, and which that is.
    nearest: Vec<(f64, usize)>,
}

impl Walk<'_> {
    fn nearest_to(&self, site: usize) -> (f64, usize) {
        let others = self.set.open().iter().filter(|&&other| other != site);
        let measured = others.filter_map(|&other| Some((self.distances.get(other, site)?, other)));
        measured.fold((f64::INFINITY, site), |best, it| if it.0 < best.0 { it } else { best })
    }

    fn open(&mut self, site: usize) {
        self.set.flip(site);
        self.distances.for_each_client(site, |other, distance| {
            if other != site && distance < self.nearest[other].0 {
                self.nearest[other] = (distance, site);
            }
        });
    }

    fn close(&mut self, site: usize) {
        self.set.flip(site);
        for other in 0..self.nearest.len() {
            if self.nearest[other].1 == site {
                self.nearest[other] = self.nearest_to(other);
            }
        }
    }
}

pub(crate) async fn search(store: &Store, distances: &Distances, clock: Clock, seed: u64) {
    let (model, mut random) = (&store.model, ChaCha8Rng::seed_from_u64(seed));
    let is_free = |site: &usize| model.states[*site] == State::Free;
    let free = Vec::from_iter(model.usable_sites().filter(is_free));
    let step_work = 4 * PAIR_WORK * model.site_count() as u64;
    loop {
        let mut walk = Walk { distances, set: SiteSet::required(model), nearest: Vec::new() };
        walk.nearest = (0..model.site_count()).map(|site| walk.nearest_to(site)).collect();
        let mut banned_until = vec![0; model.site_count()];
        for step in 0..STEPS_PER_SITE * model.min_open {
            let spread = walk
                .set
                .open()
                .iter()
                .map(|&site| walk.nearest[site].0)
                .fold(f64::INFINITY, f64::min);
            let is_kept = walk.set.shortfall() == 0.0;
            if is_kept && store.is_beaten_by(-spread) {
                store.offer(Plan::new(walk.set.open().iter().copied(), []), "drop and add");
            }
            // The first plan is finished whatever the turn, as the other methods start from it.
            clock.charge(step_work);
            let is_first =
                !store.has_plan() && step < model.min_open && !model.is_late(clock.stop());
            if !is_first && (store.is_closed() || !clock.go_on().await) {
                return;
            }
            let best_to_open = |walk: &Walk, banned_until: &[usize]| {
                let closed = free
                    .iter()
                    .filter(|&&site| !walk.set.is_open(site) && banned_until[site] <= step);
                let harm = |site| if model.rows.is_empty() { 0.0 } else { walk.set.harm(site) };
                let ranked = closed.map(|&site| ((-harm(site), walk.nearest[site].0), site));
                ranked.reduce(|best, it| if it.0 > best.0 { it } else { best }).map(|it| it.1)
            };
            let helps = |site: &usize| walk.set.harm(*site) < 0.0;
            let mut next = match walk.set.open().is_empty() && !free.is_empty() {
                true => Some(free[random.random_range(0..free.len())]),
                false if is_kept => None,
                false => best_to_open(&walk, &banned_until).filter(helps),
            };
            if next.is_none()
                && let Some(oldest) = walk.set.open().iter().copied().find(is_free)
            {
                walk.close(oldest);
                banned_until[oldest] = step + 1 + random.random_range(0..3);
                next =
                    best_to_open(&walk, &banned_until).filter(|&site| walk.set.harm(site) <= 0.0);
            }
            next.into_iter().for_each(|site| walk.open(site));
        }
    }
}
