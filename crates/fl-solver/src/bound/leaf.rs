use fl_core::transport::Flows;

use crate::model::Model;

/// A bound on the cost of every plan that opens exactly `open`, from the kernel's site prices.
///
/// The kernel is exact on rounded costs. Weak duality on the problem's own figures makes the bound
/// true whatever that rounding did.
pub(crate) fn bound_from_flows(model: &Model, open: &[usize], flows: &Flows) -> f64 {
    let problem = model.problem;
    let penalty = |client| problem.penalty(client).unwrap_or(f64::INFINITY);
    let mut least: Vec<f64> = (0..problem.client_count()).map(penalty).collect();
    let mut bound = 0.0;
    for &site in open {
        let terms = model.sites[site];
        let mut price = flows.site_price(site);
        if terms.capacity.is_infinite() {
            price = price.min(0.0);
        }
        bound +=
            terms.fixed_cost - price * if price > 0.0 { terms.capacity } else { terms.min_load };
        problem.for_each_client(site, |client, cost| {
            least[client] = least[client].min(cost + price * problem.demand(client));
        });
    }
    bound + least.iter().sum::<f64>()
}
