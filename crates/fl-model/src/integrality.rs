//! Whether the optimum is a whole number, so that a bound may be rounded up.

use fl_core::{Curve, Layer, Metric};

use crate::model::Model;

impl Model {
    /// Whether some best plan for any set of facilities costs a whole number.
    pub fn has_whole_optimum(&self) -> bool {
        let Self {
            costs,
            layer,
            supply,
            flow_row,
            is_single,
            is_minimax,
            set_cost,
            // These only choose among the sets of facilities, or leave whole clients unserved.
            states: _,
            places: _,
            min_open: _,
            max_open: _,
            rows: _,
            has_whole_flows: _,
            // For given sites, this only takes pairs away.
            is_nearest: _,
            offset: _,
        } = self;
        let are_flows_free = || {
            self.is_serving_free()
                && layer.demands().iter().all(|it| it.penalty == 0.0 || it.is_mandatory())
        };
        if *is_minimax || set_cost.is_some() || !costs.iter().all(|&cost| is_whole(cost)) {
            false
        } else if are_flows_free() {
            true
        } else if supply.is_some() {
            false
        } else if *is_single || !(self.has_loads() || flow_row.is_some()) {
            are_costs_multiples(layer, |_| 1.0)
        } else {
            flow_row.is_none()
                && has_whole_amounts(layer)
                && are_costs_multiples(layer, |client| layer.demand(client).max(1.0))
        }
    }
}

fn is_whole(value: f64) -> bool {
    value.abs() < 1e12 && value == (value as i64) as f64
}

/// With whole demands and limits, the transportation problem has optimal flows in whole units.
fn has_whole_amounts(layer: &Layer) -> bool {
    layer.demands().iter().all(|demand| is_whole(demand.amount))
        && layer.bins().iter().all(|bin| {
            is_whole(bin.min_load)
                && (bin.capacity >= layer.total_demand() || is_whole(bin.capacity))
        })
}

/// Whether each client's costs and penalty are whole multiples of its `unit`, which is whole.
fn are_costs_multiples(layer: &Layer, unit: impl Fn(usize) -> f64) -> bool {
    use Metric::{CeilingEuclidean, FloorEuclidean, PseudoEuclidean, RoundedEuclidean};
    let is_multiple = |cost: f64, client: usize| is_whole(cost) && is_whole(cost / unit(client));
    let clients = || 0..layer.client_count();
    let is_distance_all = !layer.has_unit_costs();
    let metric = layer.distances().geometry().map(|points| points.metric());
    let is_straight = layer.distances().curve() == Curve::Straight;
    let pairs_are_whole = || match metric.filter(|_| is_distance_all && is_straight) {
        _ if is_distance_all && clients().all(|client| layer.rate(client) == 0.0) => true,
        Some(RoundedEuclidean | CeilingEuclidean | FloorEuclidean | PseudoEuclidean) => {
            clients().all(|client| is_multiple(layer.rate(client), client))
        }
        _ => (0..layer.site_count()).all(|site| {
            let mut all_whole = true;
            layer.for_each_client(site, |client, cost| all_whole &= is_multiple(cost, client));
            all_whole
        }),
    };
    clients().all(|client| layer.penalty(client).is_none_or(|cost| is_multiple(cost, client)))
        && pairs_are_whole()
}
