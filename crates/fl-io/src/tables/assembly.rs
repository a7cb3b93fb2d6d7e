//! Builds the problem, and traces what the model refuses back to its row.

use fl_core::{Client, Distances, Metric, Problem, ProblemBuilder, Site};

use super::join::Join;
use super::points::{self, Points};
use super::{Listed, Reading, members, on_both};
use crate::{Error, Note, Options};

pub(super) fn assemble(
    lists: [Option<&Listed>; 2],
    join: Option<&Join>,
    options: &Options,
    reading: &mut Reading,
) -> Result<Problem, Error> {
    let points =
        on_both(lists, |_, list| list.roster.points(join.is_none(), reading))?.map(Option::flatten);
    if let [Some(sites), Some(clients)] = &points
        && sites.is_geographic
        && clients.is_geographic
    {
        reading.notes.extend(points::swapped_in_range(&sites.points, &clients.points));
    }
    let [site_ids, client_ids] = [0, 1].map(|side| match (lists[side], join) {
        (None, Some(join)) => join.ids(side).to_vec(),
        (list, _) => list.or(lists[1]).iter().flat_map(|list| list.ids).map(|id| &**id).collect(),
    });
    let sites = match lists[0] {
        Some(list) => members::sites(list.roster, reading)?,
        None => vec![Site::default(); site_ids.len()],
    };
    let clients = match lists[1] {
        Some(list) => members::clients(list.roster, reading)?,
        None => vec![Client::new(1.0); client_ids.len()],
    };
    reading.notes.extend(match lists {
        [Some(sites), _] => members::unknown_site_figures(sites.roster, options),
        [None, clients] => clients.and_then(|list| members::unread_site_figures(list.roster)),
    });
    let draft = match join {
        Some(join) => {
            let distances = join.distances((sites.len(), clients.len()))?;
            drawn(Problem::builder(sites, clients, distances), points, lists, &site_ids)
        }
        None => Problem::builder(sites, clients, measured(points, lists[1], options, reading)?),
    };
    let draft = options.apply(draft.site_ids(site_ids).client_ids(client_ids));
    draft.build().map_err(|error| traced(&error, lists, join))
}

fn measured(
    [sites, clients]: [Option<Points>; 2],
    client_list: Option<&Listed>,
    options: &Options,
    reading: &mut Reading,
) -> Result<Distances, Error> {
    let (clients, list) =
        clients.zip(client_list).ok_or_else(|| Error::Usage("give --clients".into()))?;
    let place = if sites.is_none() { "there is a site at each client; " } else { "" };
    let sites = sites.unwrap_or_else(|| clients.clone());
    let metric = points::metric(&sites, &clients, options.metric)?;
    let unit = match metric {
        Metric::GreatCircle => "great-circle kilometres",
        _ => "in the unit of x and y",
    };
    reading.notes.push(Note::remark(format!("{place}distances are {unit}")));
    if metric == Metric::GreatCircle {
        reading.notes.extend(members::limits_not_in_kilometres(list.roster));
    } else if options.metric.is_none() {
        reading.notes.extend(points::degrees_on_a_plane(list.roster, &clients.points));
    }
    Ok(Distances::from_points(sites.points, clients.points, metric))
}

/// Adds a map beside a cost table. Sites that only the costs name are at the clients of those ids.
fn drawn(
    draft: ProblemBuilder,
    [sites, clients]: [Option<Points>; 2],
    lists: [Option<&Listed>; 2],
    site_ids: &[&str],
) -> ProblemBuilder {
    let Some(Points { points: clients, is_geographic }) = clients else { return draft };
    let sites = match lists {
        [None, Some(list)] => {
            site_ids.iter().map(|id| Some(clients[list.index.exactly(id)?])).collect()
        }
        _ => sites.filter(|sites| sites.is_geographic == is_geographic).map(|sites| sites.points),
    };
    match sites {
        Some(sites) => draft.locations(sites, clients, is_geographic),
        None => draft,
    }
}

fn traced(error: &fl_core::Error, lists: [Option<&Listed>; 2], join: Option<&Join>) -> Error {
    let row = |list: Option<&Listed>, row| list.map(|list| list.roster.table.place(row));
    let place = match *error {
        fl_core::Error::Site { site, .. } => {
            row(lists[0].or(lists[1].filter(|_| join.is_none())), site)
        }
        fl_core::Error::Client { client, .. } => row(lists[1], client),
        fl_core::Error::Pair { site, client, .. } => {
            join.and_then(|join| join.place_of((site, client)))
        }
        _ => None,
    };
    place.map_or_else(|| Error::Usage(error.to_string()), |place| Error::at(place, error))
}
