//! An order of the clients in which neighbours come together.

use super::interrupt::{Interrupted, watch};
use super::network::Network;
use crate::Stop;

/// Aligned runs of this many clients, or of any greater power of two, lie close together.
pub(super) const RUN: usize = 8;

/// A client and its embedded point.
pub(super) type Placed = ([f64; 3], u32);

/// The clients with demand: as the leaves of a k-d tree, or as given if they have no places.
pub(super) fn order(network: &Network, stop: &Stop) -> Result<Vec<u32>, Interrupted> {
    let clients = (0..network.layer.client_count() as u32).filter(|&j| network.demand(j) > 0);
    let Some(geometry) = network.layer.distances().geometry() else {
        return Ok(clients.collect());
    };
    let mut points: Vec<Placed> =
        clients.map(|client| (geometry.embedded_client(client as usize), client)).collect();
    arrange(&mut points, stop)?;
    Ok(points.iter().map(|&(_, client)| client).collect())
}

/// The least and greatest coordinate on each axis.
fn extent(points: &[Placed]) -> [(f64, f64); 3] {
    let mut extent = [(f64::INFINITY, f64::NEG_INFINITY); 3];
    for (point, _) in points {
        for ((low, high), &value) in extent.iter_mut().zip(point) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    extent
}

/// Splits along the widest axis, at a power of two so that aligned runs stay whole.
fn arrange(points: &mut [Placed], stop: &Stop) -> Result<(), Interrupted> {
    if points.len() <= RUN {
        return Ok(());
    }
    if points.len() > 4096 {
        watch(stop)?;
    }
    let widths = extent(points).map(|(low, high)| high - low);
    let axis = (0..3).max_by(|&a, &b| widths[a].total_cmp(&widths[b])).unwrap_or(0);
    let middle = points.len().next_power_of_two() / 2;
    points.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (lower, upper) = points.split_at_mut(middle);
    arrange(lower, stop)?;
    arrange(upper, stop)
}

/// The member whose squared distance from the middle, over its `pull`, is least.
pub(super) fn most_central(members: &[Placed], pull: impl Fn(u32) -> f64) -> Placed {
    let middle = extent(members).map(|(low, high)| (low + high) / 2.0);
    let scored = members.iter().map(|&(point, client)| {
        let square: f64 = (0..3).map(|axis| (point[axis] - middle[axis]).powi(2)).sum();
        (square / pull(client), (point, client))
    });
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a run has members").1
}
