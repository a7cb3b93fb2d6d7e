//! The best sets of sites side by side: what all of them share, and where each differs from the first.

use fl_core::{Alternative, Outcome, Problem, Status};
use serde::Serialize;

use super::Terms;
use super::sketch::{Sketch, dot_size};
use crate::text::{counted, percent, whole};

const MOST_PLANS: usize = 100;
const MOST_NAMED: usize = 60;
/// With more open sites than this, a small map shows only those that are not shared.
const MOST_MARKS: usize = 200;

#[derive(Serialize)]
pub(super) struct Alternatives {
    title: String,
    note: String,
    shared: String,
    map: Option<Ground>,
    plans: Vec<Card>,
}

/// What every small map has.
#[derive(Serialize)]
struct Ground {
    sketch: Sketch,
    dots: String,
    dot_size: f64,
    shared: Vec<[i32; 2]>,
}

#[derive(Serialize)]
struct Card {
    objective: String,
    behind: String,
    /// For the first plan, the sites that not all share.
    opens: String,
    closes: String,
    /// A class and a place for each site that is not shared.
    marks: Vec<(&'static str, [i32; 2])>,
}

impl Alternatives {
    pub(super) fn new(problem: &Problem, outcome: &Outcome) -> Option<Self> {
        let all = outcome.alternatives();
        let [best, _, ..] = all else { return None };
        let (terms, shared, shown) =
            (Terms::of(problem), outcome.shared_sites(), &all[..all.len().min(MOST_PLANS)]);
        let places = problem.locations().map(|map| {
            let sites = shown.iter().flat_map(|plan| &plan.open).map(|&site| map.sites[site]);
            (map, Sketch::around(map, sites.chain(map.clients.iter().copied())))
        });
        let place =
            |site: usize| places.as_ref().map(|(map, sketch)| sketch.place(map.sites[site]));
        let card = |(rank, plan): (usize, &Alternative)| {
            let (own, gone) = (without(&plan.open, &shared), without(&best.open, &plan.open));
            let new = without(&plan.open, &best.open);
            let kinds = [("gone", &gone), ("kept", &without(&own, &new)), ("new", &new)];
            let marks = kinds
                .into_iter()
                .flat_map(|(kind, sites)| sites.iter().map(move |&site| (kind, site)));
            let loss = (plan.objective - best.objective).abs();
            let share = Some(loss / best.objective.abs()).filter(|share| share.is_finite());
            let share = share.map(|share| format!(" ({})", percent(share))).unwrap_or_default();
            Card {
                objective: terms.amount(plan.objective),
                behind: match rank {
                    0 => "This report’s plan".into(),
                    _ if loss <= 1e-9 * best.objective.abs() => "As good as the first".into(),
                    _ => format!("{} behind{share}", terms.amount(loss)),
                },
                opens: named(problem, if rank == 0 { &own } else { &new }),
                closes: named(problem, &gone),
                marks: marks.filter_map(|(kind, site)| Some((kind, place(site)?))).collect(),
            }
        };
        let plans = shown.iter().enumerate().map(card).collect();
        let marks =
            shared.iter().filter(|_| shared.len() <= MOST_MARKS).filter_map(|&site| place(site));
        let marks = marks.collect();
        let mut note = match outcome.status() {
            Status::Optimal => "No other set of sites does better than any of these.".to_owned(),
            _ => "These are the best that were found, and the search stopped before it proved so."
                .into(),
        };
        if all.len() > shown.len() {
            note += &format!(" The first {} are shown, and plan.json has all.", whole(shown.len()));
        }
        Some(Self {
            title: format!("The {} best plans", whole(all.len())),
            note,
            shared: match shared.len() {
                0 => "No site is in all of them.".into(),
                count => format!(
                    "All of them open {}: {}.",
                    counted(count, "site"),
                    named(problem, &shared)
                ),
            },
            map: places.map(|(map, sketch)| {
                let dots = sketch.dots(map, 0..map.clients.len());
                Ground { sketch, dots, dot_size: dot_size(map), shared: marks }
            }),
            plans,
        })
    }
}

/// Both lists are in ascending order.
fn without(sites: &[usize], others: &[usize]) -> Vec<usize> {
    sites.iter().copied().filter(|site| others.binary_search(site).is_err()).collect()
}

fn named(problem: &Problem, sites: &[usize]) -> String {
    let titles = sites.iter().take(MOST_NAMED).map(|&site| problem.site_title(site));
    match (Vec::from_iter(titles).join(", "), sites.len().saturating_sub(MOST_NAMED)) {
        (text, 0) => text,
        (text, rest) => format!("{text} and {} more", whole(rest)),
    }
}
