//! The flow row as `Σ slope[i,j]·share[i,j] + constant ≤ 0`.
//!
//! A client that must be served pays its weight when it is served from afar, and any other earns its
//! weight when it is served from nearby. So the row's multiplier never touches a penalty.

use fl_core::Layer;
use fl_core::quantity::{total, widest_minimum};
use fl_model::FlowRow;

use crate::lanes::{Lanes, at, blocks_of, power_of_two_near, round_down};

pub(crate) struct FlowSlopes {
    pub(crate) radius: f64,
    /// The weight that counts as one in the slopes and the constant.
    pub(crate) weight_unit: f64,
    pub(crate) constant: f64,
    /// By slot, and rounded down, which only loosens the row.
    pub(crate) near_slopes: Vec<Lanes>,
    pub(crate) far_slopes: Vec<Lanes>,
}

impl FlowSlopes {
    /// `order` has the client at each slot.
    pub(super) fn new(row: &FlowRow, layer: &Layer, order: &[u32]) -> Self {
        let weight_unit = power_of_two_near(row.total_weight() / order.len() as f64);
        let weights = |is_mandatory: bool| {
            order.iter().map(|&client| client as usize).map(move |client| {
                let counts = layer.demands()[client].is_mandatory() == is_mandatory;
                if counts { row.weights[client] / weight_unit } else { 0.0 }
            })
        };
        Self {
            radius: row.radius,
            weight_unit,
            constant: widest_minimum(row.side) / weight_unit - total(weights(true)),
            near_slopes: blocks_of(weights(false).map(|weight| round_down(-weight)), 0.0),
            far_slopes: blocks_of(weights(true).map(round_down), 0.0),
        }
    }

    /// The slope of a pair this far apart.
    #[inline(always)]
    pub(crate) fn slope(&self, slot: usize, distance: f64) -> f32 {
        at(if distance <= self.radius { &self.near_slopes } else { &self.far_slopes }, slot)
    }
}
