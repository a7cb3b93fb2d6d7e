//! Periods, futures and products, and the demand in each.

use std::sync::Arc;

use super::builder::ProblemBuilder;
use super::definition::Problem;
use super::parts::Client;
use crate::quantity::total;

/// A stretch of time, for which sites and suppliers are chosen.
#[derive(Debug, Clone, PartialEq)]
pub struct Period {
    name: String,
    weight: f64,
    min_open: Option<usize>,
    max_open: Option<usize>,
}

impl Period {
    /// A period of weight 1, under the problem's own limits on the number of open sites.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), weight: 1.0, min_open: None, max_open: None }
    }

    /// Sets what the period's objective counts for.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Replaces the problem's least number of open sites in this period.
    #[must_use]
    pub fn with_min_open(self, count: impl Into<Option<usize>>) -> Self {
        Self { min_open: count.into(), ..self }
    }

    /// Replaces the problem's greatest number of open sites in this period.
    #[must_use]
    pub fn with_max_open(self, count: impl Into<Option<usize>>) -> Self {
        Self { max_open: count.into(), ..self }
    }

    /// The name used in messages and files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name as it reads after "in": "2031", but "period 3".
    pub fn title(&self) -> String {
        let is_ordinal = self.name.parse::<u16>().is_ok_and(|number| number < 1000);
        format!("{}{}", if is_ordinal { "period " } else { "" }, self.name)
    }

    /// What the period's objective counts for.
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

/// One way that demand may turn out. The same sites and suppliers must do for all futures.
#[derive(Debug, Clone, PartialEq)]
pub struct Future {
    name: String,
    probability: f64,
}

impl Future {
    /// The probabilities are scaled to sum to 1: see [`Problem::probability`].
    pub fn new(name: impl Into<String>, probability: f64) -> Self {
        Self { name: name.into(), probability }
    }

    /// The name used in messages and files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The probability, as given.
    pub fn probability(&self) -> f64 {
        self.probability
    }
}

/// A kind of goods.
#[derive(Debug, Clone, PartialEq)]
pub struct Product {
    name: String,
    load: f64,
}

impl Product {
    /// A unit counts as `load` in every capacity, minimum load, cost or measure that names no
    /// product.
    pub fn new(name: impl Into<String>, load: f64) -> Self {
        Self { name: name.into(), load }
    }

    /// The name used in messages and files.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What a unit counts as where no product is named.
    pub fn load(&self) -> f64 {
        self.load
    }
}

/// One table of demand. A plain problem has only the default one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slice {
    /// The period's position.
    pub period: usize,
    /// The future's position.
    pub future: usize,
    /// The product's position.
    pub product: usize,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Horizon {
    pub(super) periods: Arc<[Period]>,
    pub(super) futures: Arc<[Future]>,
    pub(super) products: Arc<[Product]>,
    /// By slice and client.
    pub(super) demands: Option<Arc<[Vec<f64>]>>,
    pub(super) max_openings: Option<usize>,
    pub(super) max_closings: Option<usize>,
    /// By period, in ascending order.
    pub(super) fixed_sites: Option<Arc<[Vec<usize>]>>,
    pub(super) fixed_suppliers: Option<Arc<[Vec<usize>]>>,
}

impl Problem {
    /// The periods, in time's order; none for a problem that names none.
    pub fn periods(&self) -> &[Period] {
        &self.horizon.periods
    }

    /// The futures; none for a problem that names none.
    pub fn futures(&self) -> &[Future] {
        &self.horizon.futures
    }

    /// The products; none for a problem that names none.
    pub fn products(&self) -> &[Product] {
        &self.horizon.products
    }

    /// At least 1.
    pub fn period_count(&self) -> usize {
        self.periods().len().max(1)
    }

    /// At least 1.
    pub fn future_count(&self) -> usize {
        self.futures().len().max(1)
    }

    /// At least 1.
    pub fn product_count(&self) -> usize {
        self.products().len().max(1)
    }

    /// Whether the problem names any period, future or product.
    pub fn is_sliced(&self) -> bool {
        !(self.periods().is_empty() && self.futures().is_empty() && self.products().is_empty())
    }

    /// Every slice: by period, then by future, then by product.
    pub fn slices(&self) -> impl ExactSizeIterator<Item = Slice> + Clone + use<> {
        let (futures, products) = (self.future_count(), self.product_count());
        (0..self.period_count() * futures * products).map(move |at| Slice {
            period: at / products / futures,
            future: at / products % futures,
            product: at % products,
        })
    }

    /// The position of `slice` among the [`slices`](Self::slices).
    pub fn slice_position(&self, slice: Slice) -> usize {
        (slice.period * self.future_count() + slice.future) * self.product_count() + slice.product
    }

    /// What a period's objective counts for.
    pub fn period_weight(&self, period: usize) -> f64 {
        self.periods().get(period).map_or(1.0, Period::weight)
    }

    /// A future's probability, scaled so that all sum to 1.
    pub fn probability(&self, future: usize) -> f64 {
        self.futures().get(future).map_or(1.0, |it| it.probability / self.summary.probability)
    }

    /// What a unit of `product` counts as where no product is named.
    pub fn product_load(&self, product: usize) -> f64 {
        self.products().get(product).map_or(1.0, Product::load)
    }

    /// By slice and client, if the slices have demands of their own.
    pub fn demands(&self) -> Option<&[Vec<f64>]> {
        self.horizon.demands.as_deref()
    }

    /// A client as it is in `slice`. A demand of the slice's own is its own weight.
    #[inline]
    pub fn client_in(&self, slice: Slice, client: usize) -> Client {
        match self.demands() {
            Some(demands) => {
                let amount = demands[self.slice_position(slice)][client];
                self.clients[client].with_demand(amount).with_weight(amount)
            }
            None => self.clients[client],
        }
    }

    /// The fewest sites that may be open in `period`.
    pub fn min_open_in(&self, period: usize) -> usize {
        self.periods().get(period).and_then(|it| it.min_open).unwrap_or(self.min_open)
    }

    /// The most sites that may be open in `period`.
    pub fn max_open_in(&self, period: usize) -> Option<usize> {
        self.periods().get(period).and_then(|it| it.max_open).or(self.max_open)
    }

    /// The most sites that may open in one period, having been closed in the one before.
    pub fn max_openings(&self) -> Option<usize> {
        self.horizon.max_openings
    }

    /// The most sites that may close in one period.
    pub fn max_closings(&self) -> Option<usize> {
        self.horizon.max_closings
    }

    /// The sites that are open in `period`, if that is not a choice.
    pub fn fixed_sites(&self, period: usize) -> Option<&[usize]> {
        Some(&self.horizon.fixed_sites.as_ref()?[period])
    }

    /// The suppliers that are open in `period`, if that is not a choice.
    pub fn fixed_suppliers(&self, period: usize) -> Option<&[usize]> {
        Some(&self.horizon.fixed_suppliers.as_ref()?[period])
    }

    /// Where a message applies, as in "in 2028, in the future high, for milk". It leaves out what
    /// the problem does not name, and so may be empty.
    pub fn name_slice(&self, [period, future, product]: [Option<usize>; 3]) -> String {
        let period = period.and_then(|at| self.periods().get(at)).map(Period::name);
        let future = future.and_then(|at| self.futures().get(at)).map(Future::name);
        let product = product.and_then(|at| self.products().get(at)).map(Product::name);
        let names = [("in period", period), ("in the future", future), ("for", product)];
        let named =
            names.into_iter().filter_map(|(words, name)| Some(format!("{words} {}", name?)));
        named.collect::<Vec<_>>().join(", ")
    }

    /// Gives each client its mean load over the periods and futures, which is what a map shows.
    pub(super) fn summarise_demands(&mut self) {
        let Some(demands) = self.horizon.demands.clone() else { return };
        let cases = (self.period_count() * self.future_count()) as f64;
        let loads = Vec::from_iter(self.slices().map(|slice| self.product_load(slice.product)));
        for (at, client) in Arc::make_mut(&mut self.clients).iter_mut().enumerate() {
            let load = total(demands.iter().zip(&loads).map(|(amounts, load)| amounts[at] * load));
            let weight = total(demands.iter().map(|amounts| amounts[at]));
            *client = client.with_demand(load / cases).with_weight(weight / cases);
        }
        if !self.is_sliced() {
            self.horizon.demands = None;
        }
    }
}

impl ProblemBuilder {
    /// Replaces the periods. The default is one with no name.
    pub fn periods(mut self, periods: impl IntoIterator<Item = Period>) -> Self {
        self.draft.horizon.periods = periods.into_iter().collect();
        self
    }

    /// Replaces the futures. The default is one with no name.
    pub fn futures(mut self, futures: impl IntoIterator<Item = Future>) -> Self {
        self.draft.horizon.futures = futures.into_iter().collect();
        self
    }

    /// Replaces the products. The default is one with no name.
    pub fn products(mut self, products: impl IntoIterator<Item = Product>) -> Self {
        self.draft.horizon.products = products.into_iter().collect();
        self
    }

    /// Gives each of the [slices](Problem::slices) an amount for each client. Without this, each
    /// has the clients as given. With it, the clients' own demands and weights are replaced by
    /// their means over the periods and futures.
    pub fn demands(mut self, demands: impl IntoIterator<Item = Vec<f64>>) -> Self {
        self.draft.horizon.demands = Some(demands.into_iter().collect());
        self
    }

    /// Opens at most `count` closed sites in each period. The default is no limit.
    pub fn max_openings(mut self, count: impl Into<Option<usize>>) -> Self {
        self.draft.horizon.max_openings = count.into();
        self
    }

    /// Closes at most `count` open sites in each period. The default is no limit.
    pub fn max_closings(mut self, count: impl Into<Option<usize>>) -> Self {
        self.draft.horizon.max_closings = count.into();
        self
    }

    /// Opens exactly these sites in each period. Every other rule still holds.
    pub fn fix_sites(mut self, by_period: impl IntoIterator<Item = Vec<usize>>) -> Self {
        self.draft.horizon.fixed_sites = Some(by_period.into_iter().map(sorted).collect());
        self
    }

    /// Opens exactly these suppliers in each period.
    pub fn fix_suppliers(mut self, by_period: impl IntoIterator<Item = Vec<usize>>) -> Self {
        self.draft.horizon.fixed_suppliers = Some(by_period.into_iter().map(sorted).collect());
        self
    }
}

impl Problem {
    /// Starts the variant that has the expected demand in place of the futures.
    pub fn mean_future(&self) -> ProblemBuilder {
        let builder = self.to_builder().futures([]);
        let Some(demands) = self.demands() else { return builder };
        let mean = |slice: Slice| {
            let amounts = |future| &demands[self.slice_position(Slice { future, ..slice })];
            let futures = || 0..self.future_count();
            let expected = |at| total(futures().map(|it| self.probability(it) * amounts(it)[at]));
            Vec::from_iter((0..self.client_count()).map(expected))
        };
        builder.demands(self.slices().filter(|slice| slice.future == 0).map(mean))
    }
}

fn sorted(mut positions: Vec<usize>) -> Vec<usize> {
    positions.sort_unstable();
    positions.dedup();
    positions
}
