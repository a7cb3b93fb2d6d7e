//! The tables of open and closed sites, with what changing each would do.

use fl_core::{Feature, Objective, Problem, SiteStatus, Snapshot};
use serde::Serialize;

use super::summary::capacity_of;
use super::{Colours, Terms};
use crate::findings::{Effect, LISTED_OPENINGS, Opening, WhatIfs};
use crate::text::{Column, counted, number, percent, whole};

/// Beyond this a table makes the page slow, and nobody reads it.
const MOST_OPEN_ROWS: usize = 2000;

#[derive(Default, Serialize)]
pub(super) struct OpenSites {
    notes: Vec<String>,
    distance_heading: String,
    has_replacements: bool,
    /// What stands in the row of a site that has none.
    no_replacement: &'static str,
    rows: Vec<OpenRow>,
}

#[derive(Serialize)]
struct OpenRow {
    site: usize,
    id: String,
    colour: &'static str,
    tier: Option<usize>,
    is_required: bool,
    load: String,
    capacity: String,
    minimum: String,
    load_width: f64,
    capacity_width: f64,
    minimum_width: f64,
    clients: String,
    distance: String,
    fixed_cost: String,
    closing: Change,
    replacing: Option<Change>,
}

#[derive(Default, Serialize)]
pub(super) struct ClosedSites {
    notes: Vec<String>,
    rows: Vec<ClosedRow>,
}

#[derive(Serialize)]
struct ClosedRow {
    site: usize,
    id: String,
    replaces: Option<String>,
    capacity: String,
    fixed_cost: String,
    opening: Change,
}

/// An [`Effect`] in words.
#[derive(Default, Serialize)]
struct Change {
    qualifier: &'static str,
    value: String,
    remark: &'static str,
    /// The id of the site that opens instead.
    by: Option<String>,
    tone: &'static str,
}

impl Change {
    fn new(problem: &Problem, effect: Effect) -> Self {
        let is_maximised = problem.objective().is_maximised();
        let signed = |loss: f64| {
            let sign = if (loss > 0.0) == is_maximised { "−" } else { "+" };
            format!(
                "{}{}",
                if loss == 0.0 { "" } else { sign },
                Terms::of(problem).amount(loss.abs())
            )
        };
        let (qualifier, value, tone) = match effect {
            Effect::Exactly(0.0) => ("", "no change".into(), ""),
            Effect::Exactly(loss) => ("", signed(loss), if loss < 0.0 { "good" } else { "" }),
            Effect::AtLeast(loss) => ("at best", signed(loss), ""),
            Effect::Impossible => ("", "cannot close".into(), "muted"),
            Effect::NotReached => ("", "not worked out".into(), "muted"),
        };
        Self { qualifier, value, remark: "", by: None, tone }
    }
}

/// The open sites, the busiest first.
pub(super) fn open(
    problem: &Problem,
    last: &Snapshot,
    what_ifs: &WhatIfs,
    colours: &Colours,
) -> OpenSites {
    let (terms, loads) = (Terms::of(problem), &last.loads);
    let mut served = vec![(0, 0.0, 0.0); problem.site_count()];
    for trip in &last.trips {
        let Some(site) = trip.source.site() else { continue };
        served[site].0 += 1;
        served[site].1 += last.amount(trip) * trip.distance;
        served[site].2 += last.amount(trip);
    }
    let has_tiers = problem.sites().iter().any(|site| site.tier() > 1);
    let mut shown: Vec<(usize, Effect)> =
        last.open.iter().copied().zip(what_ifs.closings.iter().copied()).collect();
    shown.sort_by(|a, b| loads[b.0].total_cmp(&loads[a.0]));
    shown.truncate(MOST_OPEN_ROWS);
    let extent = |site: usize| problem.sites()[site].capacity().unwrap_or(loads[site]);
    let full = shown.iter().map(|&(site, _)| extent(site)).fold(f64::MIN_POSITIVE, f64::max);
    let width = |amount: f64| (amount / full * 1e4).round() / 1e2;
    let average = |site: usize| (served[site].2 > 0.0).then(|| served[site].1 / served[site].2);
    let distances = Column::of(shown.iter().filter_map(|&(site, _)| average(site)));
    let replacing = |way: &Opening| Change {
        by: Some(problem.site_title(way.site).into()),
        ..Change::new(problem, way.effect)
    };
    let row = |&(site, effect): &(usize, Effect)| {
        let (given, load) = (&problem.sites()[site], loads[site]);
        let is_required = given.status() == SiteStatus::Required;
        let is_hypothetical =
            is_required && matches!(effect, Effect::Exactly(_) | Effect::AtLeast(_));
        let remark = if is_hypothetical { "were it not required" } else { "" };
        OpenRow {
            site,
            id: problem.site_title(site).into(),
            colour: colours.of(site),
            tier: has_tiers.then(|| given.tier()),
            is_required,
            load: number(load),
            capacity: match given.capacity() {
                Some(0.0) => "of 0".into(),
                Some(most) => format!("of {} · {}", number(most), percent(load / most)),
                None => "· no limit".into(),
            },
            minimum: number(given.min_load()),
            load_width: width(load),
            capacity_width: width(given.capacity().unwrap_or(0.0)),
            minimum_width: width(given.min_load()),
            clients: whole(served[site].0),
            distance: average(site)
                .map_or("–".into(), |mean| terms.with_unit(&distances.show(mean))),
            fixed_cost: number(given.fixed_cost()),
            closing: Change { remark, ..Change::new(problem, effect) },
            replacing: what_ifs.replacements.get(&site).map(replacing),
        }
    };
    OpenSites {
        notes: open_notes(problem, &last.open, what_ifs),
        distance_heading: format!("Average {}", terms.distance),
        has_replacements: !what_ifs.replacements.is_empty(),
        no_replacement: if what_ifs.ran_out_of_time { "not worked out" } else { "none found" },
        rows: shown.iter().map(row).collect(),
    }
}

fn open_notes(problem: &Problem, open: &[usize], what_ifs: &WhatIfs) -> Vec<String> {
    let replaced = match what_ifs.replacements.is_empty() {
        true => "",
        false => ", or gave way to the best replacement found",
    };
    let mut notes = vec![format!(
        "What would change if one site closed{replaced}, with every client assigned afresh."
    )];
    if what_ifs.has_only_closings {
        let always = if problem.period_count() > 1 { " for all the periods" } else { "" };
        notes[0] = format!(
            "What would change if one site closed{always}, with the others as planned, every flow \
             chosen afresh and the rules on which sites open set aside. Openings and replacements \
             are not tried."
        );
        notes.extend(
            (problem.futures().len() > 1).then(|| "Loads are averages over the futures.".into()),
        );
    } else if open.len() == problem.min_open() {
        notes.push(format!(
            "Closing sets aside the rule that at least {} must be open.",
            counted(open.len(), "site")
        ));
    }
    if problem.groups().iter().any(|group| group.min_open() > 0) {
        notes.push("Closing sets aside the least number in each group.".into());
    }
    if what_ifs.closings.contains(&Effect::Impossible) {
        let promise =
            if problem.has(Feature::ServiceLevel) { ", or keep the service level" } else { "" };
        let promise = if problem.has(Feature::Limits) { " within the rules" } else { promise };
        notes.push(format!(
            "A site cannot close if the others could not serve all who must be served{promise}."
        ));
    }
    let replacements = what_ifs.replacements.values().map(|way| way.effect);
    notes.extend(bound_note(problem, what_ifs.closings.iter().copied().chain(replacements)));
    if let Some(gain) = what_ifs.reassignment_gain {
        notes.push(format!(
            "Assigning the clients afresh would by itself improve this plan by {}, which these \
             figures include.",
            Terms::of(problem).amount(gain)
        ));
    }
    let missed = what_ifs.closings.iter().filter(|&&effect| effect == Effect::NotReached).count();
    match &what_ifs.refusal {
        Some(error) => notes.push(format!("This could not be worked out: {error}.")),
        None if missed > 0 => notes.push(format!("Time ran out for {}.", counted(missed, "site"))),
        None => {}
    }
    if open.iter().any(|&site| problem.min_load(site) > 0.0) {
        notes.push("A tick on a bar marks the minimum load.".into());
    }
    if open.len() > MOST_OPEN_ROWS {
        notes.push(format!("The {} busiest sites are listed.", whole(MOST_OPEN_ROWS)));
    }
    notes
}

/// Explains the figures that are only bounds, if there are any.
fn bound_note(problem: &Problem, mut effects: impl Iterator<Item = Effect>) -> Option<String> {
    let left_out = [Feature::ServiceLevel, Feature::SitesInReach, Feature::Suppliers];
    let relaxation = match problem.objective() {
        _ if problem.is_network() || problem.has(Feature::Changes) => {
            "is the bound of a search that was cut short"
        }
        _ if left_out.into_iter().any(|rule| problem.has(rule)) => "comes from an easier problem",
        Objective::Center => "sends each client to its nearest site, whatever the load",
        _ => "lets sites share a client",
    };
    effects.any(|effect| matches!(effect, Effect::AtLeast(_))).then(|| {
        format!(
            "A figure marked “at best” {relaxation}: under the real rules the result may be worse, or \
             there may be no such plan."
        )
    })
}

/// The closed sites whose opening would do the least harm.
pub(super) fn closed(problem: &Problem, what_ifs: &WhatIfs) -> ClosedSites {
    let shown = &what_ifs.openings[..what_ifs.openings.len().min(LISTED_OPENINGS)];
    let row = |&Opening { site, replaces, effect }: &Opening| ClosedRow {
        site,
        id: problem.site_title(site).into(),
        replaces: replaces.map(|site| problem.site_title(site).into()),
        capacity: capacity_of(problem, site),
        fixed_cost: number(problem.sites()[site].fixed_cost()),
        opening: Change::new(problem, effect),
    };
    ClosedSites {
        notes: closed_notes(problem, what_ifs, shown),
        rows: shown.iter().map(row).collect(),
    }
}

fn closed_notes(problem: &Problem, what_ifs: &WhatIfs, shown: &[Opening]) -> Vec<String> {
    let WhatIfs { candidates, tried, .. } = *what_ifs;
    let of_all = format!("{} of {}", whole(tried), counted(candidates, "closed site"));
    let mut notes = vec![match &what_ifs.refusal {
        _ if candidates == 0 => return Vec::new(),
        Some(error) => return vec![format!("This could not be worked out: {error}.")],
        None if tried == 0 => return vec!["Time ran out before any could be tried.".into()],
        None if what_ifs.ran_out_of_time => format!("Before time ran out, {of_all} were tried"),
        None if tried == candidates => "Every closed site that may open was tried".to_owned(),
        None => format!("The most promising {of_all} were tried"),
    }];
    notes[0] += ", as one more site or in place of the likeliest open ones, where the rules allow.";
    notes.push(match shown {
        [] => "None of these changes leaves a plan that meets the rules.".into(),
        _ => "Changing several sites at once might do better.".into(),
    });
    notes.extend(bound_note(problem, shown.iter().map(|opening| opening.effect)));
    notes
}
