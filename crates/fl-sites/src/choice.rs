//! The sites of least value that keep the count, and the bound that they give.

use fl_model::{Model, State};

use crate::Values;

/// What rounding may add to a bound, as a share of the size of its terms.
const ROUNDING: f64 = 1e-11;

pub(crate) struct Choice {
    pub(crate) bound: f64,
    /// The value of each free site, and which it is, the least first.
    pub(crate) ranking: Vec<(f64, usize)>,
    /// How many of those open.
    pub(crate) taken: usize,
    /// The fewest and the most that may.
    counts: (usize, usize),
}

impl Choice {
    /// `prices` has a multiplier for each row. The `states` must be able to keep the count.
    pub(crate) fn new(model: &Model, states: &[State], values: Values, prices: &[f64]) -> Self {
        let Values { constant: mut bound, mut sites, mut size } = values;
        for (row, &price) in model.rows.iter().zip(prices).filter(|it| *it.1 > 0.0) {
            row.terms.iter().for_each(|&(site, value)| sites[site] -= price * value);
            bound += price * row.least;
            size += price * (row.least.abs() + row.unit() * row.terms.len() as f64);
        }
        let with = |state| (0..states.len()).filter(move |&site| states[site] == state);
        let mut ranking = Vec::from_iter(with(State::Free).map(|site| (sites[site], site)));
        ranking.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let open = with(State::Open).count();
        let counts = (model.min_open.saturating_sub(open), model.max_open - open);
        let taken = ranking.partition_point(|it| it.0 < 0.0).clamp(counts.0, counts.1);
        for value in
            with(State::Open).map(|site| sites[site]).chain(ranking[..taken].iter().map(|it| it.0))
        {
            (bound, size) = (bound + value, size + value.abs());
        }
        Self { bound: bound - ROUNDING * size.min(f64::MAX), ranking, taken, counts }
    }

    /// The free sites that open.
    pub(crate) fn sites(&self) -> impl Iterator<Item = usize> {
        self.ranking[..self.taken].iter().map(|it| it.1)
    }

    /// The bounds if the site at `rank` is closed, and if it is open.
    pub(crate) fn children(&self, rank: usize) -> [f64; 2] {
        let (bound, taken, own) = (self.bound, self.taken, self.ranking[rank].0);
        let nothing = |is_allowed: bool| if is_allowed { 0.0 } else { f64::INFINITY };
        if rank < taken {
            let next = self.ranking.get(taken).map_or(f64::INFINITY, |it| it.0);
            [bound - own + next.min(nothing(taken > self.counts.0)), bound]
        } else {
            let room = self.ranking[..taken].last().map_or(f64::INFINITY, |it| -it.0);
            [bound, bound + own + room.min(nothing(taken < self.counts.1))]
        }
    }
}
