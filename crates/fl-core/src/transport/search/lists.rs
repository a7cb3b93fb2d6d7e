//! The search over each client's own list of sites, where few pairs are allowed.

use super::market::{FEW, Market, Seeker};
use crate::Stop;
use crate::transport::interrupt::{Interrupted, watch};
use crate::transport::network::Network;

pub(super) fn search(
    network: &Network,
    market: &Market,
    seeker: &mut impl Seeker,
    stop: &Stop,
) -> Result<(), Interrupted> {
    let mut found = Vec::new();
    for client in 0..network.layer.client_count() as u32 {
        if client % 1024 == 1023 {
            watch(stop)?;
        }
        if network.demand(client) > 0 {
            let limit = seeker.limit(client);
            network.layer.for_each_site(client as usize, |site, whole| {
                let value = network.rough(client, whole) + market.prices[site];
                if value < limit {
                    found.push((value, site as u32));
                }
            });
            offer_cheapest(&mut found, client, seeker);
        }
    }
    Ok(())
}

/// Offers the sites in `found` as [`Seeker::offer`] promises, and empties it.
#[inline]
fn offer_cheapest(found: &mut Vec<(f64, u32)>, client: u32, seeker: &mut impl Seeker) {
    let by_value = |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0);
    if found.len() > FEW {
        found.select_nth_unstable_by(FEW, by_value);
    }
    let count = found.len().min(FEW);
    let (few, rest) = found.split_at_mut(count);
    few.sort_unstable_by(by_value);
    let mut offer_all = |sites: &[(f64, u32)]| {
        sites.iter().fold(false, |is_taken, &(_, site)| is_taken | seeker.offer(site, client))
    };
    if !offer_all(few) {
        offer_all(rest);
    }
    found.clear();
}
