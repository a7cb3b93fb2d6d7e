//! The service level as one row, `Σ slope[i,j]·share[i,j] + constant ≤ 0`.
//!
//! A client that must be served pays its weight when it is served from afar, and any other earns its
//! weight when it is served from nearby. So the row's multiplier never touches a penalty.

use fl_core::quantity::{total, widest_minimum};
use fl_core::{Feature, Problem};

use crate::lanes::{Lanes, at, blocks_of, power_of_two_near, round_down};

pub(crate) struct ServiceRow {
    /// The farthest that counts as nearby.
    pub(crate) distance: f64,
    /// The weight that must be served from nearby.
    pub(crate) target: f64,
    /// The weight that counts as one in the slopes and the constant.
    pub(crate) weight_unit: f64,
    pub(crate) constant: f64,
    /// By slot, and rounded down, which only loosens the row.
    pub(crate) near_slopes: Vec<Lanes>,
    pub(crate) far_slopes: Vec<Lanes>,
}

impl ServiceRow {
    /// `order` has the client at each slot.
    pub(super) fn new(problem: &Problem, order: &[u32]) -> Option<Self> {
        let level = problem.service_level().filter(|_| problem.has(Feature::ServiceLevel))?;
        let target = level.share() * problem.total_weight();
        let weight_unit = power_of_two_near(problem.total_weight() / order.len() as f64);
        let weights = |is_mandatory: bool| {
            order.iter().map(move |&client| match problem.penalty(client as usize).is_none() {
                is_so if is_so == is_mandatory => {
                    problem.clients()[client as usize].weight() / weight_unit
                }
                _ => 0.0,
            })
        };
        Some(Self {
            distance: level.distance(),
            target,
            weight_unit,
            constant: widest_minimum(target) / weight_unit - total(weights(true)),
            near_slopes: blocks_of(weights(false).map(|weight| round_down(-weight)), 0.0),
            far_slopes: blocks_of(weights(true).map(round_down), 0.0),
        })
    }

    /// The slope of a pair this far apart.
    #[inline(always)]
    pub(crate) fn slope(&self, slot: usize, distance: f64) -> f32 {
        at(if distance <= self.distance { &self.near_slopes } else { &self.far_slopes }, slot)
    }

    /// The weight that `site` serves from nearby if it serves all of `client`.
    pub(crate) fn near_weight(&self, problem: &Problem, site: usize, client: usize) -> f64 {
        let is_near = problem.distances().get(site, client).is_some_and(|d| d <= self.distance);
        if is_near { problem.clients()[client].weight() } else { 0.0 }
    }
}
