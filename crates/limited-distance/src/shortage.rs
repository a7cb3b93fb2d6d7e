//! Why no place will do. The most clients that any place reaches is found by the same search,
//! under an objective that only counts them.

use fl_core::{Infeasibility, Stop};

use crate::candidates::search;
use crate::finding::Finding;
use crate::model::{Candidate, Model, Target, Terms};
use crate::settings::Settings;

/// The reason when the sites' own rules conflict.
pub(crate) fn no_site_fits() -> Infeasibility {
    Infeasibility::new("every site's minimum load is above its capacity, counted in whole clients")
}

/// Says why none of the problem's own sites will do.
pub(crate) fn among_sites(model: &Model, candidates: &[Candidate], stop: &Stop) -> Infeasibility {
    let name = |candidate: &Candidate| format!("site {}", model.problem.site_id(candidate.index));
    among(model, candidates, stop, "site", name)
}

/// Says why none of `candidates`, each of which is a `noun`, will do.
pub(crate) fn among(
    model: &Model,
    candidates: &[Candidate],
    stop: &Stop,
    noun: &str,
    name: impl Fn(&Candidate) -> String,
) -> Infeasibility {
    let terms: Vec<Terms> = candidates.iter().map(|candidate| candidate.terms).collect();
    let mut freed = candidates.iter().map(|&c| Candidate { terms: Terms::FREE, ..c }).collect();
    let settings = Settings::default().with_stop(stop.clone());
    explain(model, &terms, noun, name, |model| {
        search(model, &mut freed, Finding::default(), &settings, &mut |_| ())
    })
}

/// Says why no place will do on any of `terms`, given a search of the places on free terms.
pub(crate) fn explain(
    model: &Model,
    terms: &[Terms],
    noun: &str,
    name: impl Fn(&Candidate) -> String,
    mut search: impl FnMut(&Model) -> Finding,
) -> Infeasibility {
    let terms = || terms.iter().filter(|terms| terms.least <= terms.most);
    let (Some(least), Some(most)) = (terms().map(|t| t.least).min(), terms().map(|t| t.most).max())
    else {
        return no_site_fits();
    };
    let mut record = |counts: fn(&Target) -> bool| {
        let finding = search(&model.counting(counts));
        let Some(best) = finding.best else { return (0, String::new()) };
        let reached = -best.cost as usize;
        let claim = if finding.bound() < best.cost { "found in reach" } else { "in reach" };
        (reached, format!("; the most {claim} is {reached}, at {}", name(&best.candidate)))
    };
    let mandatory = model.mandatory;
    if mandatory > most {
        return Infeasibility::new(format!(
            "the number of clients that the site must serve is {mandatory}, \
             but no {noun} holds more than {most}"
        ));
    }
    if mandatory > 0
        && let (reached, record) = record(Target::is_mandatory)
        && reached < mandatory
    {
        let message = format!("no {noun} reaches every client that must be served ({mandatory})");
        return Infeasibility::new(message + &record);
    }
    let (reached, record) = record(|_| true);
    Infeasibility::new(if reached < least {
        format!("no {noun} has enough clients in reach for a minimum load of {least}{record}")
    } else {
        format!("no {noun} meets its own limits on load and serves all who must be served{record}")
    })
}
