//! The search from coordinates. Clients are grouped in small tiles, and the triangle inequality
//! rules out most sites for a whole tile at once.

use std::sync::OnceLock;

use super::{FEW, Market, Seeker, offer_cheapest};
use crate::transport::network::Network;
use crate::transport::{Interrupted, watch};
use crate::{Geometry, Stop};

/// A tile holds about as many clients as there are for each site, within this range.
const TILE_SIZES: (usize, usize) = (16, 128);

/// Runs of this many clients in the order are neighbours.
pub(in crate::transport) const RUN: usize = 8;

/// Laid out on first use, where the clock can be watched.
#[derive(Debug, Default)]
pub(in crate::transport) struct Tiles(OnceLock<Layout>);

#[derive(Debug)]
struct Layout {
    /// The clients with demand, neighbours together.
    order: Vec<u32>,
    tile_size: usize,
    tiles: Vec<Tile>,
}

#[derive(Debug)]
struct Tile {
    centre: u32,
    /// No client is farther than this from the centre.
    radius: f64,
    /// No client may be served from farther than this.
    reach: f64,
    /// The least unit cost of a unit of distance; negative for prizes.
    rate: f64,
}

impl Tiles {
    /// The clients with demand, in an order where each [`RUN`] of them lies close together.
    pub(in crate::transport) fn order(
        &self,
        network: &Network,
        stop: &Stop,
    ) -> Result<&[u32], Interrupted> {
        Ok(&self.layout(network, stop)?.order)
    }

    fn layout(&self, network: &Network, stop: &Stop) -> Result<&Layout, Interrupted> {
        if let Some(layout) = self.0.get() {
            return Ok(layout);
        }
        let layout = Layout::new(network, stop)?;
        Ok(self.0.get_or_init(|| layout))
    }

    pub(super) fn search(
        &self,
        network: &Network,
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let layout = self.layout(network, stop)?;
        let (mut limits, mut near, mut found) = (Vec::new(), Vec::new(), Vec::new());
        for (tile, clients) in layout.tiles.iter().zip(layout.order.chunks(layout.tile_size)) {
            watch(stop)?;
            limits.clear();
            limits.extend(clients.iter().map(|&client| seeker.limit(client)));
            let limit = limits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
            tile.sites_below(geometry(network), market, limit, &mut near);
            for (&client, &limit) in clients.iter().zip(&limits) {
                let value = |site: u32| {
                    let whole = network.problem.cost(site as usize, client as usize)?;
                    Some(network.rough(client, whole) + market.prices[site as usize])
                };
                let mut rest = &near[..];
                // Each round finds the cheapest few that remain; nearly always one is enough.
                while gather(&mut rest, limit, value, &mut found)
                    && !offer_cheapest(&mut found, client, seeker)
                {}
            }
        }
        Ok(())
    }
}

/// Consumes sites, which come by their floors, until `found` has the cheapest few below `limit`.
/// Returns whether there are any.
#[inline]
fn gather(
    sites: &mut &[(f64, u32)],
    limit: f64,
    value: impl Fn(u32) -> Option<f64>,
    found: &mut Vec<(f64, u32)>,
) -> bool {
    let mut enough = limit;
    while let Some((&(_, site), rest)) = sites.split_first().filter(|(next, _)| next.0 < enough) {
        *sites = rest;
        if let Some(value) = value(site).filter(|&value| value < limit) {
            found.push((value, site));
            if found.len() == FEW {
                enough = found.iter().map(|offer| offer.0).fold(value, f64::max);
            }
        }
    }
    !found.is_empty()
}

fn geometry(network: &Network) -> &Geometry {
    network.problem.distances().geometry().expect("tiles are only chosen for coordinates")
}

impl Layout {
    fn new(network: &Network, stop: &Stop) -> Result<Self, Interrupted> {
        let geometry = geometry(network);
        let clients = geometry.clients().iter().zip(0..);
        let mut points: Vec<([f64; 3], u32)> = clients
            .filter(|&(_, client)| network.demand(client) > 0)
            .map(|(&point, client)| (geometry.metric().embed(point), client))
            .collect();
        arrange(&mut points, stop)?;
        let per_site = points.len() / geometry.sites().len();
        let tile_size = per_site.next_power_of_two().clamp(TILE_SIZES.0, TILE_SIZES.1);
        let tiles = points.chunks(tile_size).map(|members| Tile::new(network, members)).collect();
        Ok(Self { order: points.iter().map(|&(_, client)| client).collect(), tile_size, tiles })
    }
}

/// The least and greatest coordinate on each axis.
fn extent(points: &[([f64; 3], u32)]) -> [(f64, f64); 3] {
    let mut extent = [(f64::INFINITY, f64::NEG_INFINITY); 3];
    for (point, _) in points {
        for ((low, high), &value) in extent.iter_mut().zip(point) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    extent
}

/// Splits along the widest axis, at a power of two so that aligned runs stay whole.
fn arrange(points: &mut [([f64; 3], u32)], stop: &Stop) -> Result<(), Interrupted> {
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

impl Tile {
    fn new(network: &Network, members: &[([f64; 3], u32)]) -> Self {
        let (problem, geometry) = (&network.problem, geometry(network));
        let middle = extent(members).map(|(low, high)| (low + high) / 2.0);
        let off_middle =
            |point: &[f64; 3]| (0..3).map(|axis| (point[axis] - middle[axis]).powi(2)).sum::<f64>();
        let central = members.iter().min_by(|a, b| off_middle(&a.0).total_cmp(&off_middle(&b.0)));
        let &(point, centre) = central.expect("a tile has members");
        let mut tile = Self { centre, radius: 0.0, reach: f64::NEG_INFINITY, rate: f64::INFINITY };
        for &(member, client) in members {
            let reach = problem.clients()[client as usize].max_distance();
            let rate = network.rough(client, problem.cost_per_distance(client as usize));
            tile.radius = tile.radius.max(geometry.metric().between(point, member));
            tile.reach = tile.reach.max(reach.unwrap_or(f64::INFINITY));
            tile.rate = tile.rate.min(rate);
        }
        tile.radius += 2.0 * geometry.metric().rounding();
        tile
    }

    /// Lists the sites that could be below `limit` for some client, by the least that they could be.
    fn sites_below(
        &self,
        geometry: &Geometry,
        market: &Market,
        limit: f64,
        near: &mut Vec<(f64, u32)>,
    ) {
        near.clear();
        for &site in market.sites {
            let distance = geometry.distance(site as usize, self.centre as usize);
            // The arc sine loses half of its digits near the antipodes.
            let spread = self.radius + 1e-7 * (distance + self.radius);
            let nearest = (distance - spread).max(0.0);
            let cheapest = self.rate * if self.rate < 0.0 { distance + spread } else { nearest };
            let floor = cheapest + market.prices[site as usize];
            if floor < limit && nearest <= self.reach {
                near.push((floor, site));
            }
        }
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    }
}
