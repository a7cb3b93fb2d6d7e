//! A least spacing, as rows on cliques of sites that are too near to each other. A row for each pair
//! would let every site be half open.

use fl_core::{Problem, SiteStatus, Stop};

use crate::rows::{Name, Row};

/// The rows of [`Problem::min_spacing`]; `None` if it takes long and `stop` comes first.
pub fn spacing(problem: &Problem, stop: &Stop) -> Option<Vec<Row>> {
    let Some((least, distances)) =
        problem.min_spacing().and_then(|it| Some((it, problem.site_distances()?)))
    else {
        return Some(Vec::new());
    };
    let (count, status) = (problem.site_count(), |site: usize| problem.sites()[site].status());
    let is_on_time =
        |site: usize| (count <= 256 || !site.is_multiple_of(16) || !stop.is_due()).then_some(());
    let neighbours_of = |site: usize| {
        let mut found = Vec::new();
        distances.for_each_site_within(site, least, |other, distance| {
            let statuses = [status(site), status(other)];
            let is_exempt =
                statuses.contains(&SiteStatus::Forbidden) || statuses == [SiteStatus::Required; 2];
            found.extend(
                (other != site && distance < least && !is_exempt)
                    .then_some((distance, other as u32)),
            );
        });
        // The farthest first: the cliques through such a pair are the least like each other.
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        is_on_time(site).map(|()| Vec::from_iter(found.into_iter().map(|it| (it.1, false))))
    };
    // By site: each neighbour, and whether some row has both.
    let mut graph: Vec<Vec<(u32, bool)>> = (0..count).map(neighbours_of).collect::<Option<_>>()?;
    let (mut rows, mut links) = (Vec::new(), vec![0_usize; count]);
    for site in 0..count {
        is_on_time(site)?;
        while graph[site].iter().any(|it| !it.1) {
            let (done, wanted): (Vec<_>, Vec<_>) = graph[site].iter().copied().partition(|it| it.1);
            let mut clique = Vec::new();
            for candidate in
                [(site as u32, false)].into_iter().chain(wanted).chain(done.into_iter().rev())
            {
                if links[candidate.0 as usize] == clique.len() {
                    clique.push(candidate.0 as usize);
                    graph[candidate.0 as usize].iter().for_each(|it| links[it.0 as usize] += 1);
                }
            }
            clique.sort_unstable();
            for &member in &clique {
                // Only the other members are linked to all but one, unless the clique could grow.
                for (other, is_covered) in &mut graph[member] {
                    *is_covered |= links[*other as usize] + 1 == clique.len()
                        && clique.binary_search(&(*other as usize)).is_ok();
                }
            }
            clique
                .iter()
                .flat_map(|&member| &graph[member])
                .for_each(|it| links[it.0 as usize] = 0);
            rows.push(Row::count_at_most(Name::new("spacing", &[rows.len()]), clique, 1));
        }
    }
    Some(rows)
}
