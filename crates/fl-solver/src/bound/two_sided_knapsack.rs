//! A 0-1 knapsack whose load must also reach a minimum, by depth-first branch and bound.

/// Past this many nodes the bounds of the branches left stand in for them.
const MOST_NODES: u32 = 1500;

#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub(super) gain: f64,
    pub(super) demand: f64,
    pub(super) slot: u32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Window {
    pub(super) min_load: f64,
    pub(super) capacity: f64,
    /// The gain for a unit, at most zero, of the clients that are not listed. They may be had in any
    /// amount. It is minus infinity if there are none.
    pub(super) filler: f64,
}

#[derive(Default)]
pub(super) struct TwoSidedKnapsack {
    window: Window,
    /// The best ratio first.
    candidates: Vec<Candidate>,
    /// The demand and the gain of the candidates before each place.
    sums: Vec<(f64, f64)>,
    /// How many candidates gain.
    gainful: usize,
    path: Vec<u32>,
    best: (f64, Vec<u32>),
    unexplored: f64,
    nodes: u32,
}

impl TwoSidedKnapsack {
    /// Returns an upper bound on the gain: minus infinity if no clients make a load in the window.
    /// Every candidate must have demand.
    pub(super) fn solve(
        &mut self,
        candidates: impl Iterator<Item = Candidate>,
        window: Window,
    ) -> f64 {
        let is_useful =
            |it: &Candidate| it.demand <= window.capacity && it.gain > window.filler * it.demand;
        self.candidates.clear();
        self.candidates.extend(candidates.filter(is_useful));
        self.candidates
            .sort_unstable_by(|a, b| (b.gain / b.demand).total_cmp(&(a.gain / a.demand)));
        self.sums.clear();
        self.sums.push((0.0, 0.0));
        self.sums.extend(self.candidates.iter().scan((0.0, 0.0), |sum, it| {
            *sum = (sum.0 + it.demand, sum.1 + it.gain);
            Some(*sum)
        }));
        self.gainful = self.candidates.partition_point(|it| it.gain > 0.0);
        (self.window, self.nodes) = (window, 0);
        (self.best.0, self.unexplored) = (f64::NEG_INFINITY, f64::NEG_INFINITY);
        self.search(0, 0.0, 0.0);
        self.best.0.max(self.unexplored)
    }

    /// The slots of the best packing found, if any was.
    pub(super) fn packed(&self) -> Option<&[u32]> {
        (self.best.0 > f64::NEG_INFINITY).then_some(&self.best.1)
    }

    pub(super) fn work(&self) -> u64 {
        40 * (u64::from(self.nodes) + self.candidates.len() as u64)
    }

    /// The candidates before `first` are decided, to this load and gain.
    fn search(&mut self, first: usize, load: f64, gain: f64) {
        let filled = gain + self.fill(load);
        if filled > self.best.0 {
            self.best.0 = filled;
            self.best.1.clone_from(&self.path);
        }
        for next in first..self.candidates.len() {
            let bound = gain + self.linear_bound(next, load);
            if bound <= self.best.0 {
                return;
            }
            self.nodes += 1;
            if self.nodes > MOST_NODES {
                self.unexplored = self.unexplored.max(bound);
                return;
            }
            let candidate = self.candidates[next];
            if load + candidate.demand <= self.window.capacity {
                self.path.push(candidate.slot);
                self.search(next + 1, load + candidate.demand, gain + candidate.gain);
                self.path.pop();
            }
        }
    }

    /// The gain of bringing `load` up to the minimum with filler.
    fn fill(&self, load: f64) -> f64 {
        if load < self.window.min_load {
            self.window.filler * (self.window.min_load - load)
        } else {
            0.0
        }
    }

    /// The most that parts of the candidates from `first` on can add to `load`.
    fn linear_bound(&self, first: usize, load: f64) -> f64 {
        let (start, Window { min_load, capacity, .. }) = (self.sums[first], self.window);
        let gainful = self.sums[self.gainful.max(first)].0 - start.0;
        let wanted = gainful.min(capacity - load).max(min_load - load);
        let whole = first + self.sums[first + 1..].partition_point(|sum| sum.0 - start.0 <= wanted);
        let (taken, gain) = (self.sums[whole].0 - start.0, self.sums[whole].1 - start.1);
        match self.candidates.get(whole) {
            Some(part) => gain + part.gain * (wanted - taken) / part.demand,
            // The running sums must not round a load that reaches the minimum to one that does not.
            None => gain + self.fill(load + taken + 1e-13 * self.sums[whole].0),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn the_gain_is_the_enumerated_one() {
        let (mut knapsack, mut empty_windows) = (TwoSidedKnapsack::default(), 0);
        for seed in 0..2000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let candidate = |slot| {
                let demand = f64::from(rng.random_range(1..60));
                Candidate { gain: demand * rng.random_range(-2.0..1.0), demand, slot }
            };
            let candidates: Vec<Candidate> = (0..7).map(candidate).collect();
            let min_load = f64::from(rng.random_range(1..200));
            let capacity = min_load + f64::from(rng.random_range(0..12));
            let filler = [f64::NEG_INFINITY, -1.5][seed as usize % 2];
            let gains = (0..1 << 7).filter_map(|set: u32| {
                let taken = || candidates.iter().filter(move |it| set >> it.slot & 1 == 1);
                let load: f64 = taken().map(|it| it.demand).sum();
                let filled = if load < min_load { filler * (min_load - load) } else { 0.0 };
                (load <= capacity).then(|| taken().map(|it| it.gain).sum::<f64>() + filled)
            });
            let best = gains.fold(f64::NEG_INFINITY, f64::max);
            let found =
                knapsack.solve(candidates.iter().copied(), Window { min_load, capacity, filler });
            assert!(found == best || (found - best).abs() < 1e-9, "seed {seed}: {found} {best}");
            empty_windows += u32::from(knapsack.packed().is_none());
        }
        assert!(empty_windows > 50);
    }
}
