//! An open site leaves its client to no farther one.

use fl_model::{Name, State};

use super::writer::Writer;
use crate::layout::Variable::{Open, Share};
use crate::parts::Sense::{AtLeast, AtMost};

/// Wagner and Falkson's rows, each on the farther shares or on the others, whichever are fewer.
pub(super) fn rows<E>(out: &mut Writer<E>) -> Result<(), E> {
    let (layout, model) = (out.layout, &out.layout.model);
    for client in (0..model.layer.client_count()).filter(|_| model.is_nearest) {
        let mut pairs =
            Vec::from_iter(layout.pairs.of_client(client).map(|it| (layout.distance(it), it)));
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        // A site that is too small for the client has no pair with it, and still stands in the way.
        let (mut sites, reach) = (Vec::new(), model.layer.reach(client));
        model
            .layer
            .distances()
            .for_each_site_within(client, reach, |site, distance| sites.push((site, distance)));
        sites.sort_by_key(|it| it.0);
        for (site, distance) in sites.into_iter().filter(|it| model.states[it.0] != State::Closed) {
            let (near, far) = pairs.split_at(pairs.partition_point(|it| it.0 <= distance));
            let name = Name::new("nearest", &[site, client]);
            if far.len() > near.len() {
                out.add_all(near.iter().map(|it| (1.0, Share(it.1)))).less_served(1.0, client);
                out.add(-1.0, Open(site)).finish(name, AtLeast, -1.0)?;
            } else if !far.is_empty() {
                out.add_all(far.iter().map(|it| (1.0, Share(it.1))));
                out.add(1.0, Open(site)).finish(name, AtMost, 1.0)?;
            }
        }
    }
    Ok(())
}
