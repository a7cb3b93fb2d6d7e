//! The report, with its what-ifs worked out.

use fl_core::{Outcome, Problem, Stop};
use fl_report::Report;

use crate::what_if::what_ifs;

/// The report on `outcome`, as one HTML page that needs no other file and no network.
///
/// `method` names what found the plan. `stop` limits the time spent on working out what closing
/// or opening each site would change; the page says what it did not reach.
///
/// ```
/// use fl_core::{Assignment, Client, Outcome, Plan, Problem, Site, Stop, StoppedBy, ndarray::array};
///
/// let sites = vec![Site::new(10.0), Site::new(12.0)];
/// let problem = Problem::from_costs(sites, vec![Client::new(1.0)], array![[1.0], [2.0]])?;
/// let plan = Plan::new([0], [Assignment::whole(0, 0)]);
/// let outcome = Outcome::solved(&problem, plan, Some(11.0), StoppedBy::Proof)?;
///
/// let page = fl_study::report(&problem, &outcome, "enumeration", &Stop::never());
/// assert!(page.contains("No plan is cheaper."));
/// # Ok::<(), fl_core::Error>(())
/// ```
///
/// # Panics
/// May panic if `outcome` answers a different problem.
pub fn report(problem: &Problem, outcome: &Outcome, method: &str, stop: &Stop) -> String {
    Report::new(problem, outcome, method).render(what_ifs(problem, outcome, stop).as_ref())
}
