//! The paper's section V: a prize problem from a single-source least-cost one.

use fl_core::{Error, Objective, Problem, Sourcing};

/// Equation (8): `h = ξ·(Σk)(Σp) / (n·(Σf)(Σd))` over `n` sites, with `source`'s costs as prizes.
///
/// With opening costs of `h·f`, enough average sites to hold all the demand cost `ξ` times the
/// average prize of serving it. The paper takes `ξ = 2`.
///
/// # Errors
/// [`Error::Invalid`] unless `source` is a least-cost problem and `h` is a positive number, which
/// takes a capacity for every site and positive totals.
pub fn opening_factor(source: &Problem, xi: f64) -> Result<f64, Error> {
    if source.objective() != Objective::Cost {
        return Err(Error::Invalid("prizes are derived only from a least-cost problem".into()));
    }
    let (mut capacity, mut opening, mut prizes) = (0.0, 0.0, 0.0);
    for site in 0..source.site_count() {
        capacity += source.capacity(site);
        opening += source.fixed_cost(site);
        source.for_each_client(site, |_, cost| prizes += cost);
    }
    let demand = source.total_demand();
    let totals = [
        ("ξ", xi),
        ("the total capacity", capacity),
        ("the total of the costs", prizes),
        ("the total opening cost", opening),
        ("the total demand", demand),
    ];
    match totals.into_iter().find(|&(_, value)| !(value > 0.0 && value.is_finite())) {
        Some((name, value)) => Err(Error::Invalid(format!(
            "to derive prizes, {name} must be a positive number, but it is {value}"
        ))),
        None => Ok(xi * capacity * prizes / (source.site_count() as f64 * opening * demand)),
    }
}

/// The single-source prize problem whose prizes are `source`'s costs, and whose opening costs are
/// `source`'s times the [`opening_factor`].
///
/// # Errors
/// As [`opening_factor`]; and if a client has a distance limit, which cannot apply to prizes.
pub fn derive(source: &Problem, xi: f64) -> Result<Problem, Error> {
    let factor = opening_factor(source, xi)?;
    source
        .to_builder()
        .map_sites(|_, site| site.with_fixed_cost(factor * site.fixed_cost()))
        .objective(Objective::Profit)
        .sourcing(Sourcing::Single)
        .build()
}
