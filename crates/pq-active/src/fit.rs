//! Fitting the LP's solution to sets of p sites (section 5.2).

use fl_core::{Error, Stop};

use crate::greedy::Choice;
use crate::instance::{Instance, ascending};
use crate::lp::{LpPoint, WHOLE};

/// How many clients the greedy choice serves when a threshold selects too few sites `P`: the
/// paper's `B_type` 1 to 6.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Available {
    /// 1: `m`
    Everyone,
    /// 2: `m − |P|·q`
    AllButMinimumLoads,
    /// 3: `(p − |P|)·m/p`
    AverageLoads,
    /// 4: `(p − |P|)·q`
    MinimumLoads,
    /// 5: `p·q`
    Coverage,
    /// 6: `m/2`
    Half,
}

impl Available {
    /// In the paper's order.
    pub const ALL: [Self; 6] = [
        Self::Everyone,
        Self::AllButMinimumLoads,
        Self::AverageLoads,
        Self::MinimumLoads,
        Self::Coverage,
        Self::Half,
    ];

    fn count(self, instance: &Instance, selected: usize) -> usize {
        let (m, p, q) = (instance.client_count(), instance.p, instance.q);
        match self {
            Self::Everyone => m,
            Self::AllButMinimumLoads => m - selected * q,
            Self::AverageLoads => (p - selected) * m / p,
            Self::MinimumLoads => (p - selected) * q,
            Self::Coverage => p * q,
            Self::Half => m / 2,
        }
    }
}

/// A way to choose p sites from the LP's solution.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Fit {
    /// The p sites of largest `y`.
    Largest,
    /// The sites whose `y` is at least this, the paper's `ŷ`, made up or cut down greedily.
    Threshold(f64, Available),
}

impl Fit {
    /// Those that the paper's tuning chose.
    pub const TUNED: [Self; 9] = [
        Self::Largest,
        Self::Threshold(0.15, Available::MinimumLoads),
        Self::Threshold(0.35, Available::MinimumLoads),
        Self::Threshold(0.50, Available::Coverage),
        Self::Threshold(0.55, Available::MinimumLoads),
        Self::Threshold(0.55, Available::Coverage),
        Self::Threshold(0.75, Available::AverageLoads),
        Self::Threshold(1.00, Available::AllButMinimumLoads),
        Self::Threshold(1.00, Available::MinimumLoads),
    ];

    /// The sets of p sites that it leads to: one, or one for each greedy order. Once `stop` is due
    /// there may be none.
    pub(crate) fn sets(self, instance: &Instance, point: &LpPoint, stop: &Stop) -> Vec<Vec<usize>> {
        match self {
            Self::Largest => vec![largest(instance, point)],
            Self::Threshold(least, available) => above(least, available, instance, point, stop),
        }
    }
}

pub(crate) fn validate(fits: &[Fit]) -> Result<(), Error> {
    if fits.is_empty() {
        return Err(Error::Invalid("there must be at least one fit".into()));
    }
    fits.iter().try_for_each(|fit| match *fit {
        Fit::Threshold(least, _) if !(least > 0.0 && least <= 1.0) => Err(Error::Invalid(format!(
            "a threshold is {least}, but must be above 0 and at most 1"
        ))),
        _ => Ok(()),
    })
}

/// The p sites of largest `y`.
pub(crate) fn largest(instance: &Instance, point: &LpPoint) -> Vec<usize> {
    // Rounded, so that the LP's noise does not break ties.
    let keys: Vec<f64> = point.open.iter().map(|open| (-open / WHOLE).round()).collect();
    let mut sites = ascending(&keys);
    sites.truncate(instance.p);
    sites.sort_unstable();
    sites
}

fn above(
    least: f64,
    available: Available,
    instance: &Instance,
    point: &LpPoint,
    stop: &Stop,
) -> Vec<Vec<usize>> {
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
