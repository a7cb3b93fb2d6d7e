//! How many sites open, and which must or must not.

use std::collections::{HashMap, HashSet};
use std::str::FromStr;

use fl_core::{Infeasibility, Outcome, Problem, Site, SiteStatus};
use fl_io::Note;

use super::periods;
use crate::error::{Error, nearest};

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Which sites")]
pub(crate) struct SiteOptions {
    /// Open exactly this many sites, required ones included; or a count for each period, as in
    /// 3,6,10
    #[arg(long, value_name = "N")]
    open: Option<Counts>,
    /// Open exactly this many sites beside the required ones; 3,6,10 gives an order of building
    #[arg(long, value_name = "N", conflicts_with = "open")]
    add: Option<Counts>,
    /// Open at least this many sites
    #[arg(long, value_name = "N", conflicts_with_all = ["open", "add"])]
    min_open: Option<usize>,
    /// Open at most this many sites
    #[arg(long, value_name = "N", conflicts_with_all = ["open", "add"])]
    max_open: Option<usize>,
    /// These sites must open, whatever their table says: ids, with commas between
    #[arg(long, value_name = "IDS")]
    require: Vec<String>,
    /// These sites must not open, whatever their table says
    #[arg(long, value_name = "IDS")]
    forbid: Vec<String>,
}

/// One count for all periods, or one for each.
#[derive(Debug, Clone)]
pub(super) struct Counts(Vec<usize>);

impl FromStr for Counts {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // `1,000` is no list.
        let is_padded = |item: &str| text.contains(',') && item.len() > 1 && item.starts_with('0');
        let count = |item: &str| item.trim().parse().ok().filter(|_| !is_padded(item));
        let counts = text.split(',').map(count).collect::<Option<_>>();
        counts.map(Self).ok_or("expected a whole number, or one for each period, as in 3,6,10")
    }
}

impl SiteOptions {
    fn counts(&self) -> &[usize] {
        self.open.as_ref().or(self.add.as_ref()).map_or(&[], |counts| &counts.0)
    }

    pub(super) fn has_counts_by_period(&self) -> bool {
        self.counts().len() > 1
    }

    /// A count that is only settled later is given as some count, so that the readers drop a
    /// file's own and do not warn that there is none.
    pub(super) fn for_readers(&self, options: fl_io::Options, is_placing: bool) -> fl_io::Options {
        let open = self.counts().last().copied().or((is_placing && !self.has_count()).then_some(1));
        options.with_open(open).with_min_open(self.min_open).with_max_open(self.max_open)
    }

    pub(crate) fn has_count(&self) -> bool {
        !self.counts().is_empty() || self.min_open.or(self.max_open).is_some()
    }

    pub(crate) fn apply(&self, problem: Problem, notes: &mut Vec<Note>) -> Result<Problem, Error> {
        let problem = self.with_statuses(problem)?;
        if self.add.is_none() && !self.has_counts_by_period() {
            return Ok(problem);
        }
        let (flag, required) =
            if self.add.is_some() { ("--add", required_count(&problem)) } else { ("--open", 0) };
        let is_current =
            |site: &Site| site.is_open_before() && site.status() == SiteStatus::Candidate;
        if self.add.is_some() && problem.sites().iter().any(is_current) {
            let text = "--add counts every site that is not required, and so the current ones too";
            notes.push(Note::warning(text.into()));
        }
        match Vec::from_iter(self.counts().iter().map(|count| count.saturating_add(required)))[..] {
            [count] => Ok(problem.to_builder().open(count).build()?),
            ref counts => periods::with_counts(&problem, counts, flag),
        }
    }

    /// `outcome`, whose reason for having no plan names the count that would give one.
    pub(crate) fn with_advice(&self, problem: &Problem, outcome: Outcome) -> Outcome {
        let advised = |reason: &Infeasibility| {
            let enough = reason.enough_sites().filter(|_| !self.has_counts_by_period())?;
            let flag =
                (self.add.as_ref().map(|_| format!("--add {}", enough - required_count(problem))))
                    .or(self.open.as_ref().map(|_| format!("--open {enough}")))
                    .or(self.max_open.map(|_| format!("--max-open {enough}")))?;
            Some(Outcome::infeasible(reason.clone().and(format!("{flag} would do"))))
        };
        outcome.infeasibility().and_then(advised).unwrap_or(outcome)
    }

    /// The ids that are required and those that are forbidden, in a problem that has had `apply`.
    pub(crate) fn decided_ids(&self, problem: &Problem) -> [Vec<String>; 2] {
        [&self.require, &self.forbid].map(|lists| {
            let sites = find_sites(problem, "", lists).unwrap_or_default();
            let ids = sites.into_iter().map(|site| problem.site_id(site).into_owned());
            let mut seen = HashSet::new();
            ids.filter(|id| seen.insert(id.clone())).collect()
        })
    }

    fn with_statuses(&self, problem: Problem) -> Result<Problem, Error> {
        if self.require.is_empty() && self.forbid.is_empty() {
            return Ok(problem);
        }
        let required = find_sites(&problem, "--require", &self.require)?;
        let forbidden = find_sites(&problem, "--forbid", &self.forbid)?;
        let mut statuses: HashMap<_, _> =
            required.iter().map(|&site| (site, SiteStatus::Required)).collect();
        for site in forbidden {
            if statuses.insert(site, SiteStatus::Forbidden) == Some(SiteStatus::Required) {
                let id = problem.site_id(site);
                return Err(Error::Usage(format!("{id:?} is in both --require and --forbid")));
            }
        }
        let draft = problem.to_builder().map_sites(|site, terms| {
            statuses.get(&site).map_or(terms, |&status| terms.with_status(status))
        });
        Ok(draft.build()?)
    }
}

/// The number of sites that have this status, or any. The sizes of a site count once.
pub(crate) fn count_sites(problem: &Problem, status: Option<SiteStatus>) -> usize {
    let has_status = |&site: &usize| status.is_none_or(|s| problem.sites()[site].status() == s);
    let first_size = |site| problem.size_set_of(site).map_or(site, |sizes| sizes[0]);
    (0..problem.site_count()).filter(has_status).map(first_size).collect::<HashSet<_>>().len()
}

pub(crate) fn required_count(problem: &Problem) -> usize {
    count_sites(problem, Some(SiteStatus::Required))
}

/// The sites in lists of ids, in all their sizes.
/// An id may itself hold commas, so the longest that fits is taken.
fn find_sites(problem: &Problem, flag: &str, lists: &[String]) -> Result<Vec<usize>, Error> {
    let ids: Vec<_> = (0..problem.site_count()).map(|site| problem.site_id(site)).collect();
    let positions: HashMap<&str, usize> = ids.iter().map(|id| &**id).zip(0..).collect();
    let position = |id: &str| positions.get(id).or_else(|| positions.get(id.trim())).copied();
    let most_commas = ids.iter().map(|id| id.matches(',').count()).max().unwrap_or(0);
    let mut sites = Vec::new();
    for mut rest in lists.iter().map(String::as_str) {
        while !rest.trim().is_empty() {
            let ends = rest.match_indices(',').map(|(at, _)| at).chain([rest.len()]);
            let ends: Vec<_> = ends.take(most_commas + 1).collect();
            let found = ends.iter().rev().find_map(|&end| Some((position(&rest[..end])?, end)));
            let (site, end) =
                found.ok_or_else(|| no_site(problem, flag, rest[..ends[0]].trim()))?;
            sites.extend(problem.size_set_of(site).unwrap_or(&[site]));
            rest = rest.get(end + 1..).unwrap_or_default();
        }
    }
    Ok(sites)
}

fn no_site(problem: &Problem, flag: &str, id: &str) -> Error {
    let sites = || 0..problem.site_count();
    let named = sites().find(|&site| problem.site_name(site) == Some(id));
    let meant = named.map(|site| problem.site_id(site));
    let meant = meant.or_else(|| nearest(id, sites().map(|site| problem.site_id(site))));
    let hint = meant.map(|id| format!("; did you mean {id:?}?")).unwrap_or_default();
    Error::Usage(format!("{flag}: no site has the id {id:?}{hint}"))
}
