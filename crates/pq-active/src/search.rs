//! First-better search over swaps of an open site for a closed one (sections 5.3 and 5.4).
//!
//! Most swaps are shown by a Lagrangean bound to be no better, and are never solved. That saves
//! time only: the search takes the same steps as one that solves them all.

use fl_core::steps::Stage;
use fl_core::{Error, StoppedBy};

use crate::instance::Instance;
use crate::lp::{LpPoint, WHOLE};
use crate::pricing::{Floors, Pricer};
use crate::settings::{Neighbourhood, Operation, Settings};
use crate::subproblem::{Solution, Subproblem};

pub(crate) struct Search<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) point: &'a LpPoint,
    /// At the LP's duals.
    pub(crate) floors: &'a Floors,
    pub(crate) settings: &'a Settings,
}

impl Search<'_> {
    /// Goes round the sites, taking the first better swap for each, until a whole round finds none
    /// and the caller has no better move either.
    pub(crate) fn run(&self, subproblem: &mut Subproblem) -> Result<StoppedBy, Error> {
        let (count, stop) = (self.instance.site_count(), &self.settings.stop);
        let mut trace = self.settings.observer.trace();
        let mut report = |stage, subproblem: &Subproblem, tried| {
            if let Some(best) = &subproblem.best {
                trace.report(stage, best.plan.open().iter().copied(), best.cost, tried);
            }
        };
        let mut pricer = Pricer::new(self.instance);
        let (mut leaving, mut unimproved, mut tried) = (0, 0, 0);
        report(Stage::Start, subproblem, tried);
        while !stop.is_due() {
            if unimproved == count {
                if !self.make_own_move(subproblem, &mut tried)? {
                    break;
                }
                report(Stage::Move(Operation::Own), subproblem, tried);
                unimproved = 0;
            }
            let entered = self.replace(leaving, subproblem, &mut pricer, &mut tried);
            if entered {
                report(Stage::Move(Operation::Swap), subproblem, tried);
            }
            unimproved = if entered { 0 } else { unimproved + 1 };
            leaving = (leaving + 1) % count;
        }
        report(Stage::End, subproblem, tried);
        Ok(stop.reason().unwrap_or(StoppedBy::LocalOptimum))
    }

    /// Makes the first of the caller's moves that is better, and says whether there was one.
    fn make_own_move(&self, subproblem: &mut Subproblem, tried: &mut u64) -> Result<bool, Error> {
        let Settings { own_moves, stop, .. } = self.settings;
        let Some(best) = subproblem.best.as_ref().filter(|_| own_moves.is_given()) else {
            return Ok(false);
        };
        let (plan, p) = (best.plan.clone(), self.instance.p);
        for is_open in
            own_moves.neighbours(subproblem.problem, &plan).take_while(|_| !stop.is_due())
        {
            let is_open = is_open?;
            let sites: Vec<usize> = (0..is_open.len()).filter(|&site| is_open[site]).collect();
            if sites.len() != p {
                let count = sites.len();
                return Err(Error::Invalid(format!(
                    "a move must leave {p} sites open, not {count}"
                )));
            }
            *tried += 1;
            if self.floors.under(&sites) < subproblem.cost_to_beat()
                && subproblem.improves(&sites, stop)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Takes the first better swap that closes `leaving`, if there is one, and counts those `tried`.
    fn replace(
        &self,
        leaving: usize,
        subproblem: &mut Subproblem,
        pricer: &mut Pricer,
        tried: &mut u64,
    ) -> bool {
        let Some(best) = &subproblem.best else { return false };
        let Ok(slot) = best.plan.open().binary_search(&leaving) else { return false };
        if !self.may_leave(leaving) {
            return false;
        }
        let (mut sites, to_beat) = (best.plan.open().to_vec(), subproblem.cost_to_beat());
        let others = self.floors.under(&sites) - self.floors.values[leaving];
        let is_promising = |&site: &usize| others + self.floors.values[site] < to_beat;
        let entrants: Vec<usize> = (0..self.instance.site_count())
            .filter(|&site| !best.plan.is_open(site) && self.may_enter(site))
            .collect();
        let vacancy = (entrants.iter().any(is_promising) && sites.len() > 1)
            .then(|| Vacancy::new(self.instance, best, leaving));
        let stop = &self.settings.stop;
        let promising = entrants.into_iter().inspect(|_| *tried += 1).filter(is_promising);
        promising.take_while(|_| !stop.is_due()).any(|entering| {
            sites[slot] = entering;
            vacancy.as_ref().is_none_or(|vacancy| vacancy.floor(entering, pricer) < to_beat)
                && subproblem.improves(&sites, stop)
        })
    }

    fn may_leave(&self, site: usize) -> bool {
        match self.settings.neighbourhood {
            Neighbourhood::All | Neighbourhood::Support => true,
            Neighbourhood::Fractional => self.point.open[site] < 1.0 - WHOLE,
            Neighbourhood::Empty => false,
        }
    }

    fn may_enter(&self, site: usize) -> bool {
        self.settings.neighbourhood == Neighbourhood::All || self.point.open[site] > WHOLE
    }
}

/// A solution less one site, with prices from its own duals. Where the LP's gap is wide, these give
/// the better bound.
struct Vacancy {
    prices: Vec<f64>,
    /// The prices, and the values of the sites that stay.
    total: f64,
}

impl Vacancy {
    fn new(instance: &Instance, solution: &Solution, leaving: usize) -> Self {
        let staying = || solution.plan.open().iter().copied().filter(|&site| site != leaving);
        let prices = instance.least_costs(staying().map(|site| (site, solution.levels[site])));
        let value = |site| instance.fixed_costs[site] + solution.levels[site] * instance.q as f64;
        let terms = || prices.iter().copied().chain(staying().map(value));
        // A huge price cancels against the entrant's value, and must not hide a better swap.
        let rounding = prices.len() as f64 * f64::EPSILON * terms().map(f64::abs).sum::<f64>();
        let total = terms().sum::<f64>() - rounding;
        Self { prices, total }
    }

    /// No plan in which `entering` fills the vacancy costs less.
    fn floor(&self, entering: usize, pricer: &mut Pricer) -> f64 {
        self.total + pricer.price(entering, &self.prices).value
    }
}
