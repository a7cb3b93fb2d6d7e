//! The distances between the sites, for a least spacing and for dispersion.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::Path;

use fl_core::{Distances, Objective, Problem};
use fl_io::{Index, Input, Unit};

use crate::error::Error;
use crate::job::Job;

impl Job {
    fn needs_site_distances(&self) -> bool {
        self.settings.fairness.has_spacing() || self.settings.model.is_dispersion()
    }

    /// Whether they are to be measured as the distances to the clients are.
    pub(crate) fn measures_between_sites(&self) -> bool {
        self.needs_site_distances() && self.settings.fairness.site_distances.is_none()
    }

    /// Gives `problem` its straight lines, for whatever measures or rounds it again.
    pub(crate) fn with_lines_between_sites(&self, problem: Problem) -> Result<Problem, Error> {
        match self.measures_between_sites().then(|| problem.site_distances()).flatten() {
            Some(lines) => Ok(problem.to_builder().site_distances(lines).build()?),
            None => Ok(problem),
        }
    }

    /// Gives `problem` those of the table, or of its own costs where the sites are among the clients.
    pub(crate) fn with_site_distances(&mut self, problem: Problem) -> Result<Problem, Error> {
        let distances = match self.settings.fairness.site_distances.clone() {
            Some(_) if !self.needs_site_distances() => {
                return Err(Error::usage(
                    "--site-distances needs --min-spacing or --objective dispersion",
                ));
            }
            Some(path) => self.read_site_distances(&problem, &path)?,
            None if !self.needs_site_distances() || problem.site_distances().is_some() => {
                return Ok(problem);
            }
            None => among_clients(&problem).ok_or(Error::usage(
                "the costs do not say how far the sites are from each other; give --site-distances",
            ))?,
        };
        Ok(problem.to_builder().site_distances(distances).build()?)
    }

    fn read_site_distances(&mut self, problem: &Problem, path: &Path) -> Result<Distances, Error> {
        let (settings, columns) =
            (&self.settings, self.settings.fairness.site_distance_columns.join(","));
        let tables = settings.input.for_pairs_alone(&self.session.frames, path, &columns);
        let options = fl_io::Options::default().with_objective(Objective::Coverage).with_open(1);
        let key = (settings.input.clone(), path.to_owned(), columns);
        let name = path.display();
        let input = self.session.cache.get_or_make(key, || fl_io::read_tables(&tables, &options));
        let input = input.map_err(|error| without_positions(error.into(), path))?;
        let table = Input::problem(&input);
        let factor =
            match [table, problem].map(|it| it.distance_unit().and_then(Unit::of_distances)) {
                [Some(own), Some(unit)] => own.convert(1.0, unit).ok_or_else(|| {
                    Error::Usage(format!(
                        "{name}: its distances are in {own}, but the others are in {unit}"
                    ))
                })?,
                _ => 1.0,
            };
        let is_frame = self.session.frames.iter().any(|(name, _)| name == path);
        let [starts, ends] = matched(table, problem, is_frame)
            .map_err(|cause| Error::Usage(format!("{name}: {cause}")))?;
        let (mut pairs, mut is_listed) = (Vec::new(), vec![false; problem.site_count()]);
        starts.iter().chain(&ends).flatten().for_each(|&site| is_listed[site] = true);
        for (start, from) in starts.iter().enumerate() {
            table.distances().for_each_client(start, |end, distance| {
                let others = ends[end].iter().filter(|to| !from.contains(to));
                pairs.extend(
                    others.flat_map(|&to| {
                        from.iter().map(move |&from| (from, to, factor * distance))
                    }),
                );
            });
        }
        // The sizes of a site are at one place.
        for sizes in problem.size_sets() {
            pairs.extend(
                sizes.iter().flat_map(|&from| sizes.iter().map(move |&to| (from, to, 0.0))),
            );
        }
        if let Some(site) = is_listed.iter().position(|is_listed| !is_listed) {
            let id = problem.site_id(site);
            return Err(Error::Usage(format!(
                "{name}: there is no pair for the site {id:?}; if it is near to no other, give it \
                 one pair that is far apart"
            )));
        }
        self.files.extend_from_slice(input.files());
        self.add_notes(input.notes().iter().filter(|note| note.is_warning()).cloned());
        Ok(Distances::sparse(problem.site_count(), problem.site_count(), pairs))
    }
}

/// The reader's remedy for a matrix without ids is for the costs alone.
pub(crate) fn without_positions(error: Error, path: &Path) -> Error {
    match error.to_string().contains("--costs-by-position") {
        true => {
            Error::Usage(format!("{}: it needs the sites' ids along both edges", path.display()))
        }
        false => error,
    }
}

/// For each id along each edge of `table`, the sizes of its site. An array has no ids, so it has been
/// given numbers, and follows the sites' order.
fn matched(
    table: &Problem,
    problem: &Problem,
    is_frame: bool,
) -> Result<[Vec<Vec<usize>>; 2], String> {
    let places =
        Vec::from_iter((0..problem.site_count()).filter(|&site| problem.first_size(site) == site));
    let sizes = |site: usize| problem.size_set_of(site).map_or(vec![site], <[_]>::to_vec);
    let own = Vec::from_iter(places.iter().map(|&site| problem.site_id(site)));
    let index = Index::of_first(own.iter().map(|id| &**id));
    let edges = [
        Vec::from_iter((0..table.site_count()).map(|at| table.site_id(at))),
        Vec::from_iter((0..table.client_count()).map(|at| table.client_id(at))),
    ];
    let only_count = |ids: &Vec<Cow<str>>| {
        ids.len() == own.len()
            && [0, 1]
                .into_iter()
                .any(|first: usize| ids.iter().zip(first..).all(|(id, at)| id.parse() == Ok(at)))
    };
    if is_frame && edges.iter().all(only_count) {
        return match only_count(&own) || edges[0].iter().all(|id| index.get(id).is_none()) {
            true => Ok(edges.map(|_| places.iter().copied().map(sizes).collect())),
            false => Err("its numbers may be the sites' ids or their positions; list the sites in the order of their ids".into()),
        };
    }
    let site = |id: &Cow<str>| {
        index.get(id).map(|at| sizes(places[at])).ok_or(format!("no site has the id {id:?}"))
    };
    let [starts, ends] = edges.map(|ids| ids.iter().map(site).collect::<Result<Vec<_>, _>>());
    Ok([starts?, ends?])
}

/// A client of the same id, at no distance, stands for each site.
fn among_clients(problem: &Problem) -> Option<Distances> {
    let clients: HashMap<_, _> =
        (0..problem.client_count()).map(|at| (problem.client_id(at), at)).collect();
    let twin = |site| {
        clients
            .get(&problem.site_id(site))
            .copied()
            .filter(|&it| problem.distances().get(site, it) == Some(0.0))
    };
    let twins: Vec<usize> = (0..problem.site_count()).map(twin).collect::<Option<_>>()?;
    Some(problem.distances().select(&Vec::from_iter(0..problem.site_count()), &twins))
}
