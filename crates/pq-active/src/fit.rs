//! Fitting the LP's solution to sets of p sites (section 5.2).

use fl_core::Stop;

use crate::greedy::Choice;
use crate::instance::{Instance, ascending};
use crate::lp::{LpPoint, WHOLE};

/// How many clients the greedy choice serves when a threshold selects too few sites. These are the
/// paper's `B_type` 2 to 5; its other two are in none of its eight fits.
#[derive(Debug, Clone, Copy)]
enum Available {
    /// `m − |P|·q`
    AllButMinimumLoads,
    /// `(p − |P|)·m/p`
    AverageLoads,
    /// `(p − |P|)·q`
    MinimumLoads,
    /// `p·q`
    Coverage,
}

impl Available {
    fn count(self, instance: &Instance, selected: usize) -> usize {
        let (m, p, q) = (instance.client_count(), instance.p, instance.q);
        match self {
            Self::AllButMinimumLoads => m - selected * q,
            Self::AverageLoads => (p - selected) * m / p,
            Self::MinimumLoads => (p - selected) * q,
            Self::Coverage => p * q,
        }
    }
}

/// One of the paper's pairs of `ŷ` and `B_type`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Threshold(f64, Available);

pub(crate) const THRESHOLDS: [Threshold; 8] = [
    Threshold(0.15, Available::MinimumLoads),
    Threshold(0.35, Available::MinimumLoads),
    Threshold(0.50, Available::Coverage),
    Threshold(0.55, Available::MinimumLoads),
    Threshold(0.55, Available::Coverage),
    Threshold(0.75, Available::AverageLoads),
    Threshold(1.00, Available::AllButMinimumLoads),
    Threshold(1.00, Available::MinimumLoads),
];

/// The p sites of largest `y`.
pub(crate) fn largest(instance: &Instance, point: &LpPoint) -> Vec<usize> {
    // Rounded, so that the LP's noise does not break ties.
    let keys: Vec<f64> = point.open.iter().map(|open| (-open / WHOLE).round()).collect();
    let mut sites = ascending(&keys);
    sites.truncate(instance.p);
    sites.sort_unstable();
    sites
}

impl Threshold {
    /// The sets of p sites that this threshold leads to, one for each greedy order.
    pub(crate) fn fit(self, instance: &Instance, point: &LpPoint, stop: &Stop) -> Vec<Vec<usize>> {
        let Self(least, available) = self;
        let is_selected = |site: usize| point.open[site] >= least - WHOLE;
        let (selected, others): (Vec<usize>, Vec<usize>) =
            (0..instance.site_count()).partition(|&site| is_selected(site));
        if selected.len() == instance.p {
            return vec![selected];
        }
        let (kept, sites, clients) = if selected.len() > instance.p {
            (Vec::new(), selected, (0..instance.client_count()).collect())
        } else {
            // The clients that the selected sites serve most count as already assigned.
            let mut served = vec![0.0; instance.client_count()];
            for share in point.shares.iter().filter(|share| is_selected(share.site)) {
                served[share.client] += share.share;
            }
            served.iter_mut().for_each(|served| *served = (*served / WHOLE).round());
            let mut clients = ascending(&served);
            clients.truncate(available.count(instance, selected.len()));
            (selected, others, clients)
        };
        let count = instance.p - kept.len();
        let choice = Choice { instance, sites: &sites, clients: &clients, count, stop };
        let complete = |mut chosen: Vec<usize>| {
            chosen.extend(&kept);
            chosen.sort_unstable();
            chosen
        };
        choice
            .in_each_order()
            .into_iter()
            .filter(|chosen| chosen.len() == count)
            .map(complete)
            .collect()
    }
}
