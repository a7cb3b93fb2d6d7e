//! Closing the sites that would be sent more than they hold.
//!
//! Closing a site only adds to the loads of the others. So a site that is overfilled while all the
//! rest are open can never open, and its clients then move on to their next. What is left at the end
//! keeps every capacity, unless some clients tie.

use fl_core::quantity::widest_limit;
use fl_model::{Model, State};

use crate::lists::Lists;

/// Returns `false` if that leaves no plan.
pub(crate) fn close_overfilled(model: &Model, lists: &Lists, states: &mut [State]) -> bool {
    let (layer, mut waiting) = (&model.layer, Vec::from_iter(model.mandatory_clients()));
    let (mut loads, mut captives) = (vec![0.0; states.len()], vec![Vec::new(); states.len()]);
    while let Some(client) = waiting.pop() {
        let Some((site, is_tied)) = nearest(model, lists, states, client) else { return false };
        captives[site].push(client);
        loads[site] += if is_tied { 0.0 } else { layer.demand(client) };
        if loads[site] > widest_limit(widest_limit(layer.capacity(site))) {
            if std::mem::replace(&mut states[site], State::Closed) == State::Open {
                return false;
            }
            waiting.append(&mut captives[site]);
        }
    }
    true
}

/// A client's nearest site that is not closed, and whether another may be as near.
fn nearest(model: &Model, lists: &Lists, states: &[State], client: usize) -> Option<(usize, bool)> {
    let mut listed = lists.by_client[client].entries.iter();
    if let Some(entry) = listed.find(|it| states[it.site as usize] != State::Closed) {
        return Some((entry.site as usize, entry.is_tied));
    }
    let (mut least, mut found) = (f64::INFINITY, None);
    model.layer.distances().for_each_site_within(
        client,
        model.layer.reach(client),
        |site, distance| {
            if states[site] != State::Closed && distance <= least {
                (least, found) = (distance, Some((site, distance == least)));
            }
        },
    );
    found
}
