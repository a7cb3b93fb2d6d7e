use std::sync::Arc;

use crate::bound::{Prices, Proof, StepScale};
use crate::rules::Decisions;

/// What the root's relaxation found, which guides the search for plans.
pub(crate) struct Guide {
    /// What every plan better than the incumbent keeps to.
    pub(crate) decisions: Decisions,
    pub(crate) prices: Arc<Prices>,
    pub(crate) proof: Proof,
    /// By facility: how much at least opening it adds to the bound.
    pub(crate) costs_of_opening: Vec<f64>,
    pub(crate) opening: Vec<f32>,
    pub(crate) step_scale: StepScale,
    pub(crate) bound: f64,
    /// The work of the first prices, as a measure of the problem's size.
    pub(crate) work: u64,
}
