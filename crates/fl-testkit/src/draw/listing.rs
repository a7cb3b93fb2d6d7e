//! A drawn problem written out in full, for whoever must mend a failure.

use std::fmt;

use fl_core::Distances;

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
        let (level, in_reach) = (problem.service_level(), problem.sites_in_reach());
        writeln!(out, "sizes {:?}, {level:?}, {in_reach} in reach", problem.size_sets())?;
        for (position, site) in problem.sites().iter().enumerate() {
            writeln!(out, "site {position}: {site:?}\n  {}", row(problem.distances(), position))?;
        }
        for (position, client) in problem.clients().iter().enumerate() {
            writeln!(out, "client {position}: {client:?}")?;
        }
        let Some(inbound) = problem.inbound() else { return Ok(()) };
        for (position, supplier) in problem.suppliers().iter().enumerate() {
            writeln!(out, "supplier {position}: {supplier:?}\n  {}", row(inbound, position))?;
        }
        writeln!(out, "inbound rate {}", problem.inbound_rate())
    }
}

fn row(distances: &Distances, from: usize) -> String {
    let cell = |to| distances.get(from, to).map_or("-".into(), |distance| distance.to_string());
    (0..distances.client_count()).map(cell).collect::<Vec<String>>().join(" ")
}
