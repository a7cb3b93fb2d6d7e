//! Chvátal's greedy cover, with gains brought up to date only when they reach the top.

use std::collections::BinaryHeap;

use fl_core::Stop;
use fl_model::{Model, State};

use super::farthest_first::cheapest_spare;
use crate::rules::Tally;

/// With more pairs than this, the cover is chosen from a sample of the sites.
const MOST_PAIRS: usize = 1 << 24;

/// Opens sites that reach the clients that must be served, or where serving is all that
/// counts, the most penalties.
pub(super) fn open_cover(model: &Model, tally: &mut Tally, stop: &Stop) {
    let layer = &model.layer;
    let is_coverage = model.is_serving_free()
        && model.costs.iter().all(|&cost| cost == 0.0)
        && model.mandatory_clients().next().is_none();
    let worth = |client: usize| match layer.penalty(client) {
        Some(weight) if is_coverage => weight,
        penalty => f64::from(u8::from(penalty.is_none())),
    };
    let worth: Vec<f64> = (0..layer.client_count()).map(worth).collect();
    let Some(reaches) = list_reaches(model, &worth, stop) else { return };
    let mut counts = vec![0_u32; worth.len()];
    let cover = |site: usize, counts: &mut [u32]| {
        reaches[site].iter().for_each(|&j| counts[j as usize] += 1)
    };
    tally.open_sites().into_iter().for_each(|site| cover(site, &mut counts));
    // The bits of a float that is not negative are in its order.
    let gain = |site: usize, counts: &[u32]| {
        let uncovered = reaches[site].iter().filter(|&&j| counts[j as usize] == 0);
        uncovered.fold(0.0, |sum, &j| sum + worth[j as usize]).to_bits()
    };
    let free = (0..reaches.len()).filter(|&site| model.states[site] == State::Free);
    let mut heap: BinaryHeap<(u64, usize)> = free.map(|site| (gain(site, &counts), site)).collect();
    let mut added = Vec::new();
    while let Some((known, site)) = heap.pop().filter(|&(known, _)| known > 0) {
        match gain(site, &counts) {
            _ if !tally.has_room_for(site) => {}
            now if now < known => heap.push((now, site)),
            _ => {
                tally.flip(site);
                cover(site, &mut counts);
                added.push(site);
            }
        }
    }
    for site in added {
        if reaches[site].iter().all(|&j| counts[j as usize] > 1) {
            tally.flip(site);
            reaches[site].iter().for_each(|&j| counts[j as usize] -= 1);
        }
    }
    // A sample of the sites may miss some clients.
    for client in (0..worth.len()).filter(|&j| layer.penalty(j).is_none()) {
        if counts[client] == 0 {
            let Some(site) = cheapest_spare(model, tally, client).filter(|_| !model.is_late(stop))
            else {
                return;
            };
            tally.flip(site);
            layer.for_each_client(site, |client, _| counts[client] += 1);
        }
    }
}

/// By site: the clients of any worth that it reaches. Sites outside the sample have none.
fn list_reaches(model: &Model, worth: &[f64], stop: &Stop) -> Option<Vec<Vec<u32>>> {
    const PROBES: usize = 64;
    let layer = &model.layer;
    let clients: Vec<usize> = (0..worth.len()).filter(|&client| worth[client] > 0.0).collect();
    let (stride, mut pairs) = (clients.len().div_ceil(PROBES).max(1), 0_usize);
    clients
        .iter()
        .step_by(stride)
        .for_each(|&client| layer.for_each_site(client, |_, _| pairs += stride));
    let thinning = pairs.div_ceil(MOST_PAIRS).max(1);
    let is_sampled = |&site: &usize| site % thinning == 0 || model.states[site] == State::Open;
    let sites: Vec<usize> = (0..layer.site_count()).filter(is_sampled).collect();
    let sample = (thinning > 1).then(|| layer.among(&sites));
    let mut reaches = vec![Vec::new(); layer.site_count()];
    for batch in clients.chunks(PROBES) {
        (!model.is_late(stop)).then_some(())?;
        for &client in batch {
            match &sample {
                Some(sample) => sample
                    .for_each_site(client, |place, _| reaches[sites[place]].push(client as u32)),
                None => layer.for_each_site(client, |site, _| reaches[site].push(client as u32)),
            }
        }
    }
    Some(reaches)
}
