//! What sites and suppliers do with each product, and the measures that goods add to.

use std::sync::Arc;

use super::builder::ProblemBuilder;
use super::definition::Problem;

/// That a site handles a product, or that a supplier makes it. One that has any of these has no
/// other products.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Handling {
    /// The position of the site or supplier.
    pub owner: usize,
    /// The product's position.
    pub product: usize,
    /// The most units of the product. The owner's own capacity holds too.
    pub capacity: Option<f64>,
    /// The cost of a unit. The owner's own unit cost is paid too.
    pub unit_cost: f64,
}

/// What a site or supplier adds to a measure for each unit of load that leaves it.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Footprint {
    /// For passing through it.
    pub amount: f64,
    /// For each unit of distance on the lane that leaves it.
    pub rate: f64,
}

/// A second measure of the flows, such as CO2.
#[derive(Debug, Clone, PartialEq)]
pub struct Measure {
    /// The name used in messages and files.
    pub name: String,
    /// The most that it comes to in any period and future. It may be infinite.
    pub limit: f64,
    /// By site, or empty for none.
    pub sites: Vec<Footprint>,
    /// By supplier, or empty for none.
    pub suppliers: Vec<Footprint>,
}

impl Measure {
    /// The footprint of a supplier, or else of a site.
    pub fn at(&self, is_supplier: bool, position: usize) -> Footprint {
        let all = if is_supplier { &self.suppliers } else { &self.sites };
        all.get(position).copied().unwrap_or_default()
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Goods {
    /// By owner and then by product.
    pub(super) at_sites: Arc<[Handling]>,
    pub(super) at_suppliers: Arc<[Handling]>,
    pub(super) measures: Arc<[Measure]>,
}

impl Problem {
    /// The sites' own terms for products, by site and then by product.
    pub fn site_products(&self) -> &[Handling] {
        &self.goods.at_sites
    }

    /// The same for the suppliers.
    pub fn supplier_products(&self) -> &[Handling] {
        &self.goods.at_suppliers
    }

    /// The terms on which `site` handles `product`; `None` if it does not.
    pub fn site_handling(&self, site: usize, product: usize) -> Option<Handling> {
        find(self.site_products(), site, product)
    }

    /// The terms on which `supplier` makes `product`; `None` if it does not.
    pub fn supplier_handling(&self, supplier: usize, product: usize) -> Option<Handling> {
        find(self.supplier_products(), supplier, product)
    }

    /// The second measures.
    pub fn measures(&self) -> &[Measure] {
        &self.goods.measures
    }
}

fn find(all: &[Handling], owner: usize, product: usize) -> Option<Handling> {
    let later = &all[all.partition_point(|it| it.owner < owner)..];
    match &later[..later.partition_point(|it| it.owner == owner)] {
        [] => Some(Handling { owner, product, capacity: None, unit_cost: 0.0 }),
        own => own.binary_search_by_key(&product, |it| it.product).ok().map(|at| own[at]),
    }
}

impl ProblemBuilder {
    /// Replaces the sites' terms for products. By default every site handles every product.
    pub fn site_products(mut self, terms: impl IntoIterator<Item = Handling>) -> Self {
        self.draft.goods.at_sites = sorted(terms);
        self
    }

    /// Replaces the suppliers' terms for products. By default every supplier makes every product.
    pub fn supplier_products(mut self, terms: impl IntoIterator<Item = Handling>) -> Self {
        self.draft.goods.at_suppliers = sorted(terms);
        self
    }

    /// Replaces the second measures. The default is none.
    pub fn measures(mut self, measures: impl IntoIterator<Item = Measure>) -> Self {
        self.draft.goods.measures = measures.into_iter().collect();
        self
    }
}

pub(super) fn sorted(terms: impl IntoIterator<Item = Handling>) -> Arc<[Handling]> {
    let limited = |it: Handling| Handling {
        capacity: it.capacity.filter(|&most| most != f64::INFINITY),
        ..it
    };
    let mut terms = Vec::from_iter(terms.into_iter().map(limited));
    terms.sort_by_key(|it| (it.owner, it.product));
    terms.into()
}
