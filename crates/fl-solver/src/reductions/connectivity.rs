//! Which sites and clients are linked by pairs, groups and sizes.

use fl_core::{Problem, SiteStatus, Stop};

/// Looking at more pairs than this would delay the search.
const MOST_PAIRS: usize = 1 << 23;

/// The sites and the clients of each component. Those with no pair at all join the smallest,
/// which comes first. Returns `None` unless there are several.
pub(super) fn find_components(
    problem: &Problem,
    stop: &Stop,
) -> Option<Vec<(Vec<usize>, Vec<usize>)>> {
    let mut sets = DisjointSets::new(problem.site_count());
    let groups = problem.groups().iter().map(|group| group.sites());
    for sites in problem.size_sets().iter().map(Vec::as_slice).chain(groups) {
        sites.windows(2).for_each(|pair| sets.join(pair[0], pair[1]));
    }
    let (mut homes, mut pairs) = (vec![None; problem.client_count()], 0);
    for (client, home) in homes.iter_mut().enumerate() {
        problem.for_each_site(client, |site, _| {
            pairs += 1;
            if problem.sites()[site].status() != SiteStatus::Forbidden {
                sets.join(*home.get_or_insert(site), site);
            }
        });
        if sets.count == 1 || pairs > MOST_PAIRS || (client % 1024 == 0 && stop.is_due()) {
            return None;
        }
    }
    let loose = problem.site_count();
    let mut members = vec![(Vec::new(), Vec::new()); loose + 1];
    homes
        .iter()
        .enumerate()
        .for_each(|(j, home)| members[home.map_or(loose, |site| sets.root(site))].1.push(j));
    for site in 0..problem.site_count() {
        let root = Some(sets.root(site)).filter(|&root| !members[root].1.is_empty());
        members[root.unwrap_or(loose)].0.push(site);
    }
    let (loose_sites, loose_clients) = members.pop()?;
    members.retain(|(sites, _)| !sites.is_empty());
    members.sort_by_key(|(sites, clients)| sites.len() * clients.len());
    let [(sites, clients), _, ..] = &mut members[..] else { return None };
    for (list, loose) in [(sites, loose_sites), (clients, loose_clients)] {
        list.extend(loose);
        list.sort_unstable();
    }
    Some(members)
}

struct DisjointSets {
    parents: Vec<usize>,
    count: usize,
}

impl DisjointSets {
    fn new(count: usize) -> Self {
        Self { parents: (0..count).collect(), count }
    }

    fn root(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[b] = a;
        self.count -= usize::from(a != b);
    }
}
