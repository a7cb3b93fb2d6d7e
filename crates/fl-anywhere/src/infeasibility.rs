//! What rules out every choice of points, before any search.

use fl_core::{Error, Infeasibility, find_obvious_infeasibility};

use crate::model::{Count, MOST_NEW_SITES, Model};

pub(crate) fn find(model: &Model) -> Result<Option<Infeasibility>, Error> {
    Ok(wrong_totals(model)?.or_else(|| no_count(model)).or_else(|| too_far_apart(model)))
}

/// The reason to give when only the search shows it. Where loads are free, distance limits are all
/// that can be at fault.
pub(crate) fn after_search(model: &Model) -> Infeasibility {
    if model.limits_loads() {
        return Infeasibility::exhausted_search();
    }
    Infeasibility::new(match model.count.most {
        1 => "no point for the new site brings every client within its distance limit".into(),
        most => format!("no {most} points bring every client within its distance limit"),
    })
}

/// Counts, loads and budgets that cannot match even with every site in reach of every client.
fn wrong_totals(model: &Model) -> Result<Option<Infeasibility>, Error> {
    let (given, copies) = (model.problem, model.count.least.clamp(1, MOST_NEW_SITES));
    let required = model.required.iter().map(|&site| given.site_id(site).into_owned());
    let everywhere = model
        .with_candidates(&vec![model.places[0]; copies])?
        .map_clients(|_, client| client.with_max_distance(None))
        .site_ids(required.chain((1..=copies).map(|number| format!("new-{number}"))))
        .client_ids((0..given.client_count()).map(|client| given.client_id(client)))
        .min_open(given.min_open())
        .max_open(given.max_open())
        .budget(given.budget())
        .build()?;
    Ok(find_obvious_infeasibility(&everywhere).map(|reason| {
        let sites = reason.sites().iter().filter_map(|&at| model.required.get(at).copied());
        let sites = sites.collect();
        reason.with_sites(sites)
    }))
}

fn no_count(model: &Model) -> Option<Infeasibility> {
    let Count { least, most } = model.count;
    (least > most).then(|| {
        Infeasibility::new(format!(
            "at least {least} new sites are needed, but the counts, minimum loads and budget \
             allow at most {most}"
        ))
    })
}

/// More clients than there are new sites, of which no two can share one.
fn too_far_apart(model: &Model) -> Option<Infeasibility> {
    const NAMED: usize = 8;
    let (problem, mut apart, most) = (model.problem, model.apart.clone(), model.count.most);
    if apart.len() <= most {
        return None;
    }
    apart.truncate(most + 1);
    apart.sort_unstable();
    let mut ids: Vec<String> =
        apart.iter().take(NAMED).map(|&j| problem.client_id(j).into()).collect();
    ids.extend((apart.len() > NAMED).then(|| format!("{} more", apart.len() - NAMED)));
    let message = match ids.split_last()? {
        (only, []) => format!("client {only} needs a new site, but none may open"),
        (last, first) => format!(
            "no point is in reach of any two of clients {} and {last}, so they need {} new sites, \
             but at most {most} may open",
            first.join(", "),
            apart.len(),
        ),
    };
    Some(Infeasibility::new(message).with_clients(apart))
}
