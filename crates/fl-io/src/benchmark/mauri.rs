//! Mauri et al.'s files: suppliers, sites and clients, with capacities and costs for each product.

use fl_core::{Client, Distances, Handling, Leg, Problem, ProblemBuilder, Product, Site, Supplier};

use super::matrices::{cost_rows, size};
use super::{Tokens, dense};
use crate::Error;

/// The suppliers or the sites, and the lanes that leave them.
struct Tier {
    fixed_costs: Vec<f64>,
    capacities: Vec<Handling>,
    /// By product.
    unit_costs: Vec<Distances>,
}

pub(super) fn read(tokens: &mut Tokens) -> Result<ProblemBuilder, Error> {
    let (suppliers, sites) = (size(tokens, "suppliers")?, size(tokens, "sites")?);
    let (clients, products) = (size(tokens, "clients")?, size(tokens, "products")?);
    tokens.expect_room(
        suppliers.saturating_add(clients).saturating_mul(sites).saturating_mul(products),
        format_args!(
            "{suppliers} suppliers, {sites} sites, {clients} clients and {products} products"
        ),
    )?;
    let mut demands = vec![Vec::new(); products];
    for at in 0..clients * products {
        demands[at % products].push(tokens.non_negative("a demand")?);
    }
    let upper = tier(tokens, (suppliers, sites), products)?;
    let lower = tier(tokens, (sites, clients), products)?;
    tokens.expect_end()?;

    let sites = lower.fixed_costs.into_iter().map(Site::new).collect();
    let suppliers = upper.fixed_costs.into_iter().map(|it| Supplier::new(0.0).with_fixed_cost(it));
    // Every product has lanes of its own, so those for all products are never used.
    let mut builder =
        Problem::builder(sites, vec![Client::new(0.0); clients], lower.unit_costs[0].clone())
            .suppliers(suppliers.collect(), upper.unit_costs[0].clone())
            .products((1..=products).map(|number| Product::new(number.to_string(), 1.0)))
            .demands(demands)
            .site_products(lower.capacities)
            .supplier_products(upper.capacities);
    for (leg, tables) in [(Leg::Inbound, upper.unit_costs), (Leg::Outbound, lower.unit_costs)] {
        for (product, table) in tables.into_iter().enumerate() {
            builder = builder.lanes(leg, Some(product), table);
        }
    }
    Ok(builder)
}

fn tier(
    tokens: &mut Tokens,
    (starts, ends): (usize, usize),
    products: usize,
) -> Result<Tier, Error> {
    let (mut fixed_costs, mut capacities) = (Vec::new(), Vec::new());
    for owner in 0..starts {
        for product in 0..products {
            let capacity = Some(tokens.non_negative("a capacity")?);
            capacities.push(Handling { owner, product, capacity, unit_cost: 0.0 });
        }
        fixed_costs.push(tokens.number("a fixed cost")?);
    }
    let table = |_| Ok(dense(starts, ends, cost_rows(tokens, starts, ends)?));
    let unit_costs = (0..products).map(table).collect::<Result<_, Error>>()?;
    Ok(Tier { fixed_costs, capacities, unit_costs })
}
