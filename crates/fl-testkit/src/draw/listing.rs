//! A drawn problem written out in full, for whoever must mend a failure.

use std::fmt;

use fl_core::{Distances, Problem};

use super::family::Drawn;

impl fmt::Display for Drawn {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let problem = &self.problem;
        let (objective, sourcing) = (problem.objective(), problem.sourcing());
        let (basis, rate) = (problem.cost_basis(), problem.rate());
        let metric = problem.distances().geometry().map(|geometry| geometry.metric());
        writeln!(out, "{objective:?}, {sourcing:?}, {basis:?}, rate {rate}, metric {metric:?}")?;
        let (least, most, budget) = (problem.min_open(), problem.max_open(), problem.budget());
        writeln!(out, "open {least} to {most:?}, budget {budget:?}, {:?}", problem.groups())?;
        let (level, in_reach) = (problem.service_levels(), problem.sites_in_reach());
        writeln!(out, "sizes {:?}, {level:?}, {in_reach} in reach", problem.size_sets())?;
        for (position, site) in problem.sites().iter().enumerate() {
            writeln!(out, "site {position}: {site:?}\n  {}", row(problem.distances(), position))?;
        }
        for (position, client) in problem.clients().iter().enumerate() {
            writeln!(out, "client {position}: {client:?}")?;
        }
        write_network(problem, out)?;
        let Some(inbound) = problem.inbound() else { return Ok(()) };
        for (position, supplier) in problem.suppliers().iter().enumerate() {
            writeln!(out, "supplier {position}: {supplier:?}\n  {}", row(inbound, position))?;
        }
        writeln!(out, "inbound rate {}", problem.inbound_rate())
    }
}

/// Writes nothing for a plain problem.
fn write_network(problem: &Problem, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let periods = || 0..problem.period_count();
    let fixed = periods().map(|at| (problem.fixed_sites(at), problem.fixed_suppliers(at)));
    let is_spread =
        problem.min_spacing().is_some() || problem.objective() == fl_core::Objective::Dispersion;
    let between = problem.site_distances().filter(|_| is_spread);
    let parts = [
        ("decay", format!("{:?}", problem.decay())),
        ("power", format!("{:?}", Some(problem.distance_power()).filter(|&it| it != 1.0))),
        ("nearest only", format!("{:?}", problem.is_nearest_only().then_some(true))),
        ("spacing", format!("{:?}", problem.min_spacing())),
        (
            "between sites",
            format!(
                "{:?}",
                between.map(|it| Vec::from_iter((0..it.site_count()).map(|at| row(&it, at))))
            ),
        ),
        ("floors", format!("{:?}", problem.district_column().map(|_| problem.floors()))),
        ("periods", format!("{:?}", problem.periods())),
        ("futures", format!("{:?}", problem.futures())),
        ("products", format!("{:?}", problem.products())),
        ("demands by slice", format!("{:?}", problem.demands())),
        ("most openings", format!("{:?}", problem.max_openings())),
        ("most closings", format!("{:?}", problem.max_closings())),
        ("fixed", format!("{:?}", Vec::from_iter(fixed.filter(|it| *it != (None, None))))),
        ("site products", format!("{:?}", problem.site_products())),
        ("supplier products", format!("{:?}", problem.supplier_products())),
        ("minimum charge", format!("{:?}", problem.min_charge())),
        ("measures", format!("{:?}", problem.measures())),
    ];
    for (name, text) in parts.iter().filter(|(_, text)| text != "[]" && text != "None") {
        writeln!(out, "{name}: {text}")?;
    }
    for (leg, product, lanes) in problem.lanes() {
        let measures = lanes.measures.into_iter().map(|table| ("measure", table));
        let tables = [("distances", Some(lanes.distances)), ("costs", lanes.costs)];
        for (name, table) in tables.into_iter().chain(measures) {
            let rows = table.iter().flat_map(|it| (0..it.site_count()).map(|from| row(it, from)));
            writeln!(out, "{leg:?} {product:?} {name}: {}", Vec::from_iter(rows).join(" | "))?;
        }
    }
    Ok(())
}

fn row(distances: &Distances, from: usize) -> String {
    let cell = |to| distances.get(from, to).map_or("-".into(), |distance| distance.to_string());
    (0..distances.client_count()).map(cell).collect::<Vec<String>>().join(" ")
}
