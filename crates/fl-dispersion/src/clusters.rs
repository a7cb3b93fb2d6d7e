//! Groups of neighbouring sites, and which groups could each hold an open site at once.

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use fl_core::Distances;
use fl_model::{Model, Row, State};
use fl_search::Clock;

/// At first no cluster's radius is above this share of the threshold.
const FIRST_RADIUS: f64 = 0.12;

/// The graph of this many takes 200 MB.
pub(crate) const MOST_CLUSTERS: usize = 40_000;

/// The work of measuring one pair.
pub(crate) const PAIR_WORK: u64 = 5;

/// Sites of which no two are more than the threshold apart.
pub(crate) struct Cluster {
    pub(crate) sites: Vec<usize>,
    pub(crate) centre: usize,
    /// No site is farther from the centre.
    pub(crate) radius: f64,
    /// The cluster that this one was split from.
    pub(crate) parent: usize,
    /// For each of [`Clusters::rows`] that has one of its sites, its greatest coefficient.
    pub(crate) coefficients: Vec<(usize, f64)>,
}

pub(crate) struct Clusters<'a> {
    distances: &'a Distances,
    pub(crate) threshold: f64,
    pub(crate) all: Vec<Cluster>,
    /// By cluster: those that it is compatible with.
    pub(crate) compatible: Vec<FixedBitSet>,
    /// The model's rows, but for those that say that at most one of some sites opens.
    pub(crate) rows: Vec<&'a Row>,
    /// By site: its coefficients in those.
    columns: Vec<Vec<(usize, f64)>>,
    /// By site: the others that it is in. Two sites that share one are not compatible.
    cliques: Vec<Vec<usize>>,
}

impl<'a> Clusters<'a> {
    /// The first clusters are the required sites, one each. Returns `None` if there would be too
    /// many, or the clock is over.
    pub(crate) async fn new(
        model: &'a Model,
        distances: &'a Distances,
        threshold: f64,
        clock: &Clock,
    ) -> Option<Self> {
        let (mut columns, mut cliques) =
            (vec![Vec::new(); model.site_count()], vec![Vec::new(); model.site_count()]);
        let mut rows = Vec::new();
        for (index, row) in model.rows.iter().enumerate() {
            if row.side == -1.0 && row.terms.iter().all(|term| term.1 == -1.0) {
                row.terms.iter().for_each(|term| cliques[term.0].push(index));
            } else {
                row.terms.iter().for_each(|&(site, value)| columns[site].push((rows.len(), value)));
                rows.push(&**row);
            }
        }
        let (all, compatible) = (Vec::new(), Vec::new());
        let mut clusters = Self { distances, threshold, all, compatible, rows, columns, cliques };
        clusters.all =
            model.required().map(|site| clusters.cluster(vec![site], 0, clock)).collect();
        let free = model.usable_sites().filter(|&site| model.states[site] == State::Free);
        let mut waiting = Vec::from_iter(Some(Vec::from_iter(free)).filter(|it| !it.is_empty()));
        while let Some(sites) = waiting.pop() {
            (clusters.all.len() < MOST_CLUSTERS && clock.go_on().await).then_some(())?;
            let cluster = clusters.cluster(sites, 0, clock);
            let is_small = || {
                cluster.radius <= FIRST_RADIUS * threshold
                    && !clusters.reach_apart(&cluster, &cluster, clock)
            };
            match cluster.sites.len() == 1 || is_small() {
                true => clusters.all.push(cluster),
                false => waiting.extend(clusters.halves(&cluster.sites, |site| site)),
            }
        }
        let count = clusters.all.len();
        clusters.compatible = vec![FixedBitSet::with_capacity(count); count];
        for first in 0..count {
            clock.go_on().await.then_some(())?;
            (0..first).for_each(|second| clusters.link(first, second, clock));
            clock.charge(first as u64 * 2 * PAIR_WORK);
        }
        Some(clusters)
    }

    /// By how much measured distances of about `size` may break the triangle inequality.
    pub(crate) fn slack(distances: &Distances, size: f64) -> f64 {
        let rounding = |points: &fl_core::Geometry| 4.0 * points.metric().rounding() + 1e-6 * size;
        distances.geometry().map_or(f64::INFINITY, rounding)
    }

    #[inline]
    pub(crate) fn distance(&self, from: usize, to: usize) -> f64 {
        self.distances.get(from, to).unwrap_or(f64::INFINITY)
    }

    /// Whether both sites may be open in a better plan.
    #[inline]
    pub(crate) fn are_apart(&self, from: usize, to: usize) -> bool {
        from != to
            && self.distance(from, to) > self.threshold
            && !self.cliques[from].iter().any(|row| self.cliques[to].binary_search(row).is_ok())
    }

    pub(crate) fn raise_threshold(&mut self, threshold: f64, clock: &Clock) {
        self.threshold = threshold;
        for first in 0..self.all.len() {
            let earlier =
                Vec::from_iter(self.compatible[first].ones().take_while(|&it| it < first));
            clock.charge(earlier.len() as u64 * 2 * PAIR_WORK);
            earlier.into_iter().for_each(|second| self.link(first, second, clock));
        }
    }

    /// Moves half of a cluster's sites to a new one, which is the last.
    pub(crate) fn split(&mut self, old: usize, clock: &Clock) {
        let ([kept, moved], new) = (self.halves(&self.all[old].sites, |site| site), self.all.len());
        self.all[old] = self.cluster(kept, self.all[old].parent, clock);
        self.all.push(self.cluster(moved, old, clock));
        self.compatible.push(FixedBitSet::new());
        self.compatible.iter_mut().for_each(|set| set.grow(new + 1));
        for other in Vec::from_iter(self.compatible[old].ones()) {
            self.link(old, other, clock);
            self.link(new, other, clock);
        }
        clock.charge(new as u64 * 5 * PAIR_WORK);
    }

    /// Two items that are far apart. `place` gives an item's site.
    pub(crate) fn poles(&self, items: &[usize], place: impl Fn(usize) -> usize) -> [usize; 2] {
        let farthest = |from: usize| {
            let measured = items.iter().map(|&to| (self.distance(place(from), place(to)), to));
            measured.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(from, |it| it.1)
        };
        let first = farthest(items[0]);
        [first, farthest(first)]
    }

    /// Divides two or more items by the pole that each is nearer to. Neither half is empty.
    pub(crate) fn halves(
        &self,
        items: &[usize],
        place: impl Fn(usize) -> usize,
    ) -> [Vec<usize>; 2] {
        let [first, second] = self.poles(items, &place).map(&place);
        let is_first =
            |&item: &usize| self.distance(first, place(item)) < self.distance(second, place(item));
        match items.iter().copied().partition::<Vec<_>, _>(is_first) {
            (near, far) if !near.is_empty() && !far.is_empty() => [near, far],
            _ => <[_; 2]>::from(items.split_at(items.len() / 2)).map(<[usize]>::to_vec),
        }
    }

    fn cluster(&self, sites: Vec<usize>, parent: usize, clock: &Clock) -> Cluster {
        clock.charge(sites.len() as u64 * 10 * PAIR_WORK);
        let poles = self.poles(&sites, |site| site);
        let off_centre =
            |site: usize| self.distance(site, poles[0]).max(self.distance(site, poles[1]));
        let measured = sites.iter().map(|&site| (off_centre(site), site));
        let centre = measured.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(sites[0], |it| it.1);
        let radius = sites.iter().map(|&site| self.distance(centre, site)).fold(0.0, f64::max);
        let mut by_row = BTreeMap::new();
        for &(row, value) in sites.iter().flat_map(|&site| &self.columns[site]) {
            let (most, count) = by_row.entry(row).or_insert((value, 0));
            (*most, *count) = (value.max(*most), *count + 1);
        }
        // A site that is not in a row has a coefficient of zero there.
        let greatest = |(row, (most, count)): (usize, (f64, usize))| {
            (row, if count < sites.len() { most.max(0.0) } else { most })
        };
        let coefficients = by_row.into_iter().map(greatest).collect();
        Cluster { sites, centre, radius, parent, coefficients }
    }

    fn link(&mut self, first: usize, second: usize, clock: &Clock) {
        let is_compatible = self.reach_apart(&self.all[first], &self.all[second], clock);
        self.compatible[first].set(second, is_compatible);
        self.compatible[second].set(first, is_compatible);
    }

    /// Whether some site of each [are apart](Self::are_apart).
    fn reach_apart(&self, first: &Cluster, second: &Cluster, clock: &Clock) -> bool {
        let needed =
            self.threshold - Self::slack(self.distances, self.threshold.abs().min(f64::MAX));
        let may_reach = |site: usize, other: &Cluster, radius: f64| {
            self.distance(site, other.centre) + other.radius + radius >= needed
        };
        if self.are_apart(first.centre, second.centre) {
            return true;
        } else if !may_reach(first.centre, second, first.radius) {
            return false;
        }
        let far = Vec::from_iter(second.sites.iter().filter(|&&site| may_reach(site, first, 0.0)));
        let mut pairs = first.sites.len() + second.sites.len();
        let is_found =
            first.sites.iter().filter(|&&site| may_reach(site, second, 0.0)).any(|&site| {
                pairs += far.len();
                far.iter().any(|&&other| self.are_apart(site, other))
            });
        clock.charge(pairs as u64 * PAIR_WORK);
        is_found
    }
}
