//! Why a problem has no plan, in a planner's terms.
//!
//! Each test allows for the checker's tolerance at every step of its argument, so that nothing
//! that the checker accepts is called impossible.

mod counts;
mod reach;
mod reason;
mod survey;
mod totals;

pub use reason::Infeasibility;
use survey::Survey;

use crate::problem::Problem;

/// Looks for the infeasibilities that need no search: counts that conflict, clients out of reach
/// or too large for any site, and totals that cannot match. `None` proves nothing. The tests
/// are for one layer, so a [network](Problem::is_network) passes them all.
pub fn find_obvious_infeasibility(problem: &Problem) -> Option<Infeasibility> {
    // A test may rely on those before it having passed.
    const TESTS: [fn(&Survey) -> Option<Infeasibility>; 13] = [
        counts::contradictory_site,
        counts::conflicting_counts,
        counts::conflict_in_a_group,
        counts::conflict_between_groups,
        reach::unreachable_clients,
        reach::clients_without_backup,
        reach::unsupplied_clients,
        totals::capacity_shortage,
        reach::oversized_clients,
        totals::load_shortage,
        totals::supply_shortage,
        totals::budget_shortage,
        reach::unreachable_service_level,
    ];
    if problem.is_network() {
        return None;
    }
    let survey = Survey::new(problem);
    TESTS.iter().find_map(|test| test(&survey))
}
