//! An order of the clients in which each block holds neighbours. It affects only speed.

use fl_core::{Layer, Metric, Point};

use crate::bounding_box::BoundingBox;
use crate::lanes::LANES;

/// Halves of this size are worth a thread each.
const MANY_CLIENTS: usize = 1 << 14;

pub(crate) fn neighbours_together(layer: &Layer, cheapest: &[(u32, f64)]) -> Vec<u32> {
    if let Some(geometry) = layer.distances().geometry() {
        return order_by_location(geometry.metric(), geometry.clients());
    }
    let table = Table::new(layer, cheapest);
    order(layer.client_count(), |group| table.key_by_two_poles(group))
}

/// The points in an order where each aligned run, of a block or any power of two of blocks, lies
/// close together.
pub(crate) fn order_by_location(metric: Metric, points: &[Point]) -> Vec<u32> {
    let points: Vec<[f64; 3]> = points.iter().map(|&point| metric.embed(point)).collect();
    order(points.len(), |group| key_by_widest_axis(&points, group))
}

fn order(count: usize, set_keys: impl Fn(&mut [(f64, u32)]) + Sync) -> Vec<u32> {
    let mut keyed: Vec<(f64, u32)> = (0..count as u32).map(|client| (0.0, client)).collect();
    split(&mut keyed, &set_keys);
    keyed.into_iter().map(|(_, client)| client).collect()
}

/// Splits the clients in two, again and again, as a k-d tree does.
fn split(group: &mut [(f64, u32)], set_keys: &(impl Fn(&mut [(f64, u32)]) + Sync)) {
    if group.len() <= LANES {
        return;
    }
    set_keys(group);
    // A power of two keeps every aligned run of blocks together, not just single blocks.
    let middle = group.len().div_ceil(LANES).next_power_of_two() / 2 * LANES;
    group.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
    let (low, high) = group.split_at_mut(middle);
    if middle >= MANY_CLIENTS {
        rayon::join(|| split(low, set_keys), || split(high, set_keys));
    } else {
        split(low, set_keys);
        split(high, set_keys);
    }
}

fn key_by_widest_axis(points: &[[f64; 3]], group: &mut [(f64, u32)]) {
    let bounds = BoundingBox::around(group.iter().map(|&(_, j)| points[j as usize]));
    let axis = bounds.widest_axis();
    group.iter_mut().for_each(|(key, client)| *key = points[*client as usize][axis]);
}

/// Tabulated costs, read as distances.
struct Table<'a> {
    layer: &'a Layer,
    cheapest: &'a [(u32, f64)],
    /// The sum of a sample of each client's costs, which divides its weight out.
    spread: Vec<f64>,
}

impl<'a> Table<'a> {
    const SAMPLED_SITES: usize = 16;

    fn new(layer: &'a Layer, cheapest: &'a [(u32, f64)]) -> Self {
        let mut spread = vec![f64::MIN_POSITIVE; layer.client_count()];
        let stride = layer.site_count().div_ceil(Self::SAMPLED_SITES);
        for site in (0..layer.site_count()).step_by(stride) {
            layer.for_each_client(site, |j, cost| spread[j] += cost - cheapest[j].1);
        }
        Self { layer, cheapest, spread }
    }

    /// From 0 for the client's cheapest site to 1 for an absent pair.
    fn remoteness(&self, site: u32, client: u32) -> f64 {
        let client = client as usize;
        let excess = |cost: f64| (cost - self.cheapest[client].1) / self.spread[client];
        self.layer.cost(site as usize, client).map_or(1.0, |cost| excess(cost).min(1.0))
    }

    /// Orders the group along the line between two sites at its opposite ends.
    fn key_by_two_poles(&self, group: &mut [(f64, u32)]) {
        let home = |client: u32| self.cheapest[client as usize].0;
        let opposite = |site: u32| {
            let sample = group.iter().step_by(group.len().div_ceil(32));
            let remote = sample.map(|&(_, client)| (self.remoteness(site, client), client));
            remote.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(site, |(_, client)| home(client))
        };
        let first = opposite(home(group[0].1));
        let second = opposite(first);
        for (key, client) in group {
            let tie_break = f64::from(home(*client)) * 1e-12;
            *key = self.remoteness(first, *client) - self.remoteness(second, *client) + tie_break;
        }
    }
}
