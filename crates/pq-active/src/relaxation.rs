//! The method's three stages, for those who want to see each.

use std::collections::HashSet;
use std::fmt;
use std::time::Duration;

use fl_core::{Error, Outcome, Problem, Stop, StoppedBy, find_obvious_infeasibility};

use crate::fit::{self, Fit};
use crate::instance::Instance;
use crate::lp::{Duals, LpPoint};
use crate::pricing::Floors;
use crate::search::Search;
use crate::settings::Settings;
use crate::subproblem::Subproblem;

/// How far past the stop rule the first plan may take: without it a stopped LP would yield nothing.
const GRACE: Duration = Duration::from_millis(100);

/// The LP's part of the time, by default. The rest is kept for making a plan of it.
const LP_SHARE: f64 = 0.75;

/// A problem's LP relaxation, from which plans are [fitted](Self::fit) and
/// [searched](Self::search). [`solve`](crate::solve) does all three.
pub struct Relaxation<'a> {
    problem: &'a Problem,
    settings: &'a Settings,
    instance: Instance,
    point: LpPoint,
    floors: Floors,
    /// Whether the LP was stopped because it had used its share of the time.
    is_out_of_time: bool,
}

impl<'a> Relaxation<'a> {
    /// Solves the LP, as far as `settings` allow.
    ///
    /// # Errors
    /// As [`solve`](crate::solve), and [`Error::Invalid`] if the problem is infeasible.
    pub fn new(problem: &'a Problem, settings: &'a Settings) -> Result<Self, Error> {
        let instance = Instance::new(problem)?;
        match find_obvious_infeasibility(problem) {
            Some(reason) => Err(Error::Invalid(format!("the problem is infeasible: {reason}"))),
            None => Self::of_feasible(problem, settings, instance),
        }
    }

    pub(crate) fn of_feasible(
        problem: &'a Problem,
        settings: &'a Settings,
        instance: Instance,
    ) -> Result<Self, Error> {
        let share = settings.stop.remaining().map(|left| left.mul_f64(LP_SHARE));
        let stop = settings.stop.within(settings.lp_limit.or(share).unwrap_or(Duration::MAX));
        let point = LpPoint::solve(&instance, &stop)?;
        let is_out_of_time = settings.lp_limit.is_none() && !point.is_solved && stop.is_due();
        let floors = Floors::new(&instance, &point.duals.prices, &settings.stop);
        Ok(Self { problem, settings, instance, point, floors, is_out_of_time })
    }

    /// A cost that no plan is below. If the LP [is solved](Self::is_solved), it is the LP's value.
    pub fn bound(&self) -> f64 {
        self.point.duals.bound
    }

    /// Whether the LP was solved to its end.
    pub fn is_solved(&self) -> bool {
        self.point.is_solved
    }

    /// Whether the LP's solution is itself a plan, and so optimal: the paper's "IP-feasible".
    pub fn is_integral(&self) -> bool {
        self.point.is_integral()
    }

    /// How far the LP opens each site, the paper's `y`; an estimate if the LP was stopped.
    pub fn open(&self) -> &[f64] {
        &self.point.open
    }

    /// The best of the settings' fits: by default, of the p most open sites and the eight
    /// threshold fits (section 5.2).
    ///
    /// # Errors
    /// As [`fit_by`](Self::fit_by).
    pub fn fit(&self) -> Result<Outcome, Error> {
        self.fit_by(&self.settings.fits)
    }

    /// The best of `fits`.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there are none, or a threshold is not above 0 and at most 1.
    /// [`Error::Range`] if the costs are beyond the kernel's range.
    pub fn fit_by(&self, fits: &[Fit]) -> Result<Outcome, Error> {
        fit::validate(fits)?;
        let Self { instance, point, settings: Settings { stop, .. }, .. } = self;
        // Every fit makes the same of an integral LP.
        let fits = if self.is_integral() { &[Fit::Largest] } else { fits };
        let fits = fits.iter().take_while(|_| !stop.is_due());
        let mut sets = fits.flat_map(|fit| fit.sets(instance, point, stop));
        let first = sets.next().unwrap_or_else(|| fit::largest(instance, point));
        let mut subproblem = self.start_from(&first)?;
        let mut tried = HashSet::from([first]);
        for sites in sets {
            let is_promising = self.floors.under(&sites) < subproblem.cost_to_beat();
            if is_promising && tried.insert(sites.clone()) {
                subproblem.improves(&sites, stop);
            }
        }
        self.outcome(subproblem, stop.reason().unwrap_or(StoppedBy::LocalOptimum))
    }

    /// The local optimum that first-better swaps reach from `sites` (section 5.4).
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `sites`, and the sites after each of the caller's moves, are p
    /// different sites; and as [`fit`](Self::fit).
    pub fn search(&self, sites: &[usize]) -> Result<Outcome, Error> {
        let Self { instance, point, floors, settings, .. } = self;
        instance.check_sites(sites)?;
        let mut subproblem = self.start_from(sites)?;
        let search = Search { instance, point, floors, settings };
        let stopped_by = match search.run(&mut subproblem)? {
            StoppedBy::LocalOptimum if self.is_out_of_time => StoppedBy::Time,
            reason => reason,
        };
        self.outcome(subproblem, stopped_by)
    }

    fn start_from(&self, sites: &[usize]) -> Result<Subproblem<'a>, Error> {
        let mut subproblem = Subproblem::new(self.problem)?;
        if !subproblem.improves(sites, &self.settings.stop) {
            subproblem.improves(sites, &Stop::after(GRACE));
        }
        Ok(subproblem)
    }

    fn outcome(&self, subproblem: Subproblem, stopped_by: StoppedBy) -> Result<Outcome, Error> {
        let Duals { bound, rounding, .. } = self.point.duals;
        let Some(best) = subproblem.best else {
            return Ok(Outcome::unknown(Some(bound), stopped_by));
        };
        // Or a cost of zero could never be optimal.
        let is_met = self.is_integral() && best.cost.abs().max(bound.abs()) <= 4.0 * rounding;
        let bound = if is_met { best.cost } else { bound };
        Outcome::solved(self.problem, best.plan, Some(bound), stopped_by)
    }
}

impl fmt::Debug for Relaxation<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Relaxation");
        fields.field("bound", &self.bound()).field("is_solved", &self.is_solved());
        fields.finish_non_exhaustive()
    }
}
