//! Why a problem has no plan, from the kernel's cuts.

use fl_core::transport::{Solved, Transport};
use fl_core::{Error, Infeasibility, Problem, SiteStatus, Stop};

/// Finds clients that outweigh all the sites in their reach, or required sites whose minimum loads
/// outweigh all the clients in theirs.
pub(crate) fn find_cut(problem: &Problem, stop: &Stop) -> Result<Option<Infeasibility>, Error> {
    let is_required = |site: usize| problem.sites()[site].status() == SiteStatus::Required;
    // A site that need not open imposes no minimum.
    let loosened = problem
        .to_builder()
        .map_sites(
            |position, site| if is_required(position) { site } else { site.with_min_load(0.0) },
        )
        .build()?;
    let mut transport = Transport::new(&loosened)?;
    for (position, site) in problem.sites().iter().enumerate() {
        let can_open = site.min_load() <= problem.capacity(position);
        transport.set_open(position, can_open && site.status() != SiteStatus::Forbidden);
    }
    Ok(match transport.solve(stop) {
        Solved::Infeasible(shortfall) => Some(shortfall.explain()),
        _ => None,
    })
}
