//! The search from coordinates. Clients are grouped in small tiles, and the triangle inequality
//! rules out most sites for a whole tile at once. Only the others are measured.

use std::array;
use std::sync::OnceLock;

use fearless_simd::{Level, dispatch};

use super::blocks::{Block, LANES, MOST_ROWS, Row, Strip, unit_cost};
use super::market::{FEW, Market, Seeker};
use crate::transport::interrupt::{Interrupted, watch};
use crate::transport::network::Network;
use crate::transport::order::{Placed, most_central};
use crate::{Curve, Distances, Geometry, Metric, Stop};

/// A tile holds about as many clients as there are for each site, within this range.
const TILE_SIZES: (usize, usize) = (LANES, 8 * LANES);

/// Laid out on first use.
#[derive(Debug, Default)]
pub(in crate::transport) struct Tiles(OnceLock<Vec<Tile>>);

#[derive(Debug)]
struct Tile {
    clients: Vec<u32>,
    blocks: Vec<Places>,
    centre: [f64; 3],
    /// No client is farther than this from the centre.
    radius: f64,
    /// The least and the greatest of the clients' reaches.
    reaches: (f64, f64),
    /// The least and the greatest of their rates.
    rates: (f64, f64),
}

/// What it takes to price a block of clients.
#[derive(Debug)]
struct Places {
    axes: [[f64; LANES]; 3],
    reaches: [f64; LANES],
    rates: [f64; LANES],
}

impl Tiles {
    pub(super) fn search(
        &self,
        network: &Network,
        order: &[u32],
        market: &Market,
        seeker: &mut impl Seeker,
        stop: &Stop,
    ) -> Result<(), Interrupted> {
        let (geometry, distances) = (geometry(network), network.layer.distances());
        let (mut near, mut costs, mut strip) = (Vec::new(), Vec::new(), Strip::default());
        for tile in self.laid_out(network, order, stop)? {
            watch(stop)?;
            let limits = tile.clients.iter().map(|&client| seeker.limit(client));
            let limit = limits.fold(f64::NEG_INFINITY, f64::max);
            tile.sites_below(geometry, distances, market, limit, &mut near);
            for near in near.chunks(MOST_ROWS) {
                costs.clear();
                dispatch!(Level::new(), _simd => for &(_, site) in near {
                    let from = geometry.embedded_site(site as usize);
                    let view = (distances.curve(), distances.limit(site as usize));
                    measure(geometry.metric(), view, from, &tile.blocks, &mut costs);
                });
                let row = |(costs, &(_, site)): (_, &(f64, u32))| Row::new(market, site, costs);
                let rows: Vec<Row> = costs.chunks(tile.blocks.len()).zip(near).map(row).collect();
                strip.offer(&rows, 0, &tile.clients, seeker);
            }
        }
        Ok(())
    }

    fn laid_out(
        &self,
        network: &Network,
        order: &[u32],
        stop: &Stop,
    ) -> Result<&[Tile], Interrupted> {
        if let Some(tiles) = self.0.get() {
            return Ok(tiles);
        }
        let per_site = order.len() / network.layer.site_count();
        let size = per_site.next_power_of_two().clamp(TILE_SIZES.0, TILE_SIZES.1);
        let tiles = order.chunks(size).map(|run| watch(stop).map(|()| Tile::new(network, run)));
        let tiles = tiles.collect::<Result<_, _>>()?;
        Ok(self.0.get_or_init(|| tiles))
    }
}

fn geometry(network: &Network) -> &Geometry {
    network.layer.distances().geometry().expect("tiles are only chosen for coordinates")
}

/// Appends the unit costs from one site. The usual metrics each get a loop of their own, which
/// has no branches and so is vectorised.
#[inline(always)]
fn measure(
    metric: Metric,
    view: (Curve, f64),
    from: [f64; 3],
    blocks: &[Places],
    costs: &mut Vec<Block>,
) {
    const PLAIN: (Curve, f64) = (Curve::Straight, f64::INFINITY);
    for places in blocks {
        costs.push(match metric {
            _ if view != PLAIN => places.costs(metric, view, from),
            Metric::Euclidean => places.costs(Metric::Euclidean, PLAIN, from),
            Metric::RoundedEuclidean => places.costs(Metric::RoundedEuclidean, PLAIN, from),
            Metric::Manhattan => places.costs(Metric::Manhattan, PLAIN, from),
            _ => places.costs(metric, PLAIN, from),
        });
    }
}

impl Places {
    /// Spare lanes repeat the last member.
    fn new(network: &Network, members: &[Placed]) -> Self {
        let members: [Placed; LANES] = array::from_fn(|lane| members[lane.min(members.len() - 1)]);
        Self {
            axes: array::from_fn(|axis| members.map(|(point, _)| point[axis])),
            reaches: members.map(|(_, client)| network.reaches[client as usize]),
            rates: members.map(|(_, client)| network.rates[client as usize]),
        }
    }

    #[inline(always)]
    fn costs(&self, metric: Metric, (curve, limit): (Curve, f64), from: [f64; 3]) -> Block {
        let ([x, y, z], mut costs) = (&self.axes, Block([0.0; LANES]));
        for (lane, cost) in costs.0.iter_mut().enumerate() {
            let distance = metric.between(from, [x[lane], y[lane], z[lane]]);
            // The reach is tested here, on the true distance.
            let is_in_reach = distance <= self.reaches[lane] && distance <= limit;
            let reach = if is_in_reach { f64::INFINITY } else { f64::NEG_INFINITY };
            *cost = unit_cost(curve.at(distance), self.rates[lane], reach);
        }
        costs
    }
}

impl Tile {
    fn new(network: &Network, clients: &[u32]) -> Self {
        let geometry = geometry(network);
        let place = |&client: &u32| (geometry.embedded_client(client as usize), client);
        let members: Vec<Placed> = clients.iter().map(place).collect();
        let blocks: Vec<_> = members.chunks(LANES).map(|run| Places::new(network, run)).collect();
        let (centre, _) = most_central(&members, |_| 1.0);
        let distances = members.iter().map(|&(point, _)| geometry.metric().between(centre, point));
        let range = |figures: fn(&Places) -> [f64; LANES]| {
            let widen = |(low, high): (f64, f64), value| (low.min(value), high.max(value));
            blocks.iter().flat_map(figures).fold((f64::INFINITY, f64::NEG_INFINITY), widen)
        };
        Self {
            clients: clients.to_vec(),
            centre,
            radius: distances.fold(0.0, f64::max) + 2.0 * geometry.metric().rounding(),
            reaches: range(|places| places.reaches),
            rates: range(|places| places.rates),
            blocks,
        }
    }

    /// Lists the sites that could be below `limit` for some client, each with the least that it
    /// could be. With no limit, it lists those that could be among a client's cheapest few.
    fn sites_below(
        &self,
        geometry: &Geometry,
        distances: &Distances,
        market: &Market,
        limit: f64,
        near: &mut Vec<(f64, u32)>,
    ) {
        near.clear();
        let mut ceilings = [f64::INFINITY; FEW];
        for &site in market.sites {
            let distance =
                geometry.metric().between(geometry.embedded_site(site as usize), self.centre);
            // The arc sine loses half of its digits near the antipodes.
            let spread = self.radius + 1e-7 * (distance + self.radius);
            let (nearest, farthest) = ((distance - spread).max(0.0), distance + spread);
            let ((least, most), price) = (self.rates, market.prices[site as usize]);
            let (curve, reach) = (distances.curve(), distances.limit(site as usize));
            let floor = least * curve.at(if least < 0.0 { farthest } else { nearest }) + price;
            if floor >= limit || floor > ceilings[FEW - 1] || nearest > self.reaches.1.min(reach) {
                continue;
            }
            near.push((floor, site));
            if limit == f64::INFINITY && farthest <= self.reaches.0.min(reach) {
                let ceiling = most * curve.at(if most < 0.0 { nearest } else { farthest }) + price;
                ceilings[FEW - 1] = ceilings[FEW - 1].min(ceiling);
                ceilings.sort_unstable_by(f64::total_cmp);
            }
        }
        near.retain(|&(floor, _)| floor <= ceilings[FEW - 1]);
    }
}
