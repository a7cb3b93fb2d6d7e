//! The controls of the live page, from the options of the scenario that it shows.

use fl_report::{Controls, Field, Mark};

use crate::job::Job;
use crate::options::Options;
use crate::study::Study;

pub(super) struct Offer {
    pub(super) name: &'static str,
    label: &'static str,
    placeholder: &'static str,
    /// Otherwise it is offered only in a study that uses it.
    is_always_offered: bool,
}

const fn offer(name: &'static str, label: &'static str, placeholder: &'static str) -> Offer {
    Offer { name, label, placeholder, is_always_offered: true }
}

/// All the options that a request can set. None of them takes a path.
pub(super) const FIELDS: [Offer; 8] = [
    offer("open", "Sites to open", "any"),
    Offer { is_always_offered: false, ..offer("add", "Sites to add", "any") },
    Offer { is_always_offered: false, ..offer("min-open", "Sites at least", "any") },
    Offer { is_always_offered: false, ..offer("max-open", "Sites at most", "any") },
    offer("budget", "Budget", "none"),
    offer("max-distance", "Distance limit", "none"),
    offer("service-level", "Service level", "as 90%@50"),
    offer("demand-factor", "Demand ×", "1"),
];

pub(super) fn offered(study: &Study) -> Vec<&'static Offer> {
    let all = study.scenarios();
    let is_used = |name| all.iter().any(|(_, options)| options.get(name).is_some());
    FIELDS.iter().filter(|field| field.is_always_offered || is_used(field.name)).collect()
}

/// For the scenario whose `own` options gave `job`.
pub(super) fn controls(offered: &[&Offer], study: &Study, own: &Options, job: &Job) -> Controls {
    let options = &study.shared.overlaid(own);
    let field = |&&Offer { name, label, placeholder, .. }: &&Offer| Field {
        name,
        label,
        placeholder,
        value: text_of(options, name),
    };
    let (fields, takes_candidates) = (offered.iter().map(field).collect(), job.is_measured());
    let is_kept = study.scenarios.iter().any(|scenario| scenario.1 == *own);
    let is_given = job.settings.plan.plan.is_some();
    Controls {
        fields,
        marks: marks(job),
        takes_candidates,
        is_kept,
        is_given,
        ..Controls::default()
    }
}

fn text_of(options: &Options, name: &str) -> String {
    let items = options.get(name).into_iter().flat_map(|value| value.items());
    items.map(|item| item.to_string_lossy()).collect()
}

pub(super) fn marks(job: &Job) -> Vec<Mark> {
    let [required, forbidden] = job.settings.sites.decided_ids(&job.problem);
    let added = job.settings.candidates.candidate.iter().map(|added| Mark::Added(added.id.clone()));
    let required = required.into_iter().map(Mark::Required);
    added.chain(required).chain(forbidden.into_iter().map(Mark::Forbidden)).collect()
}
