//! The floors that a plan keeps, and the other best sets of sites.

use fl_core::Feature;
use serde_json::{Map, Value, json};

use super::Answer;

/// An answer's `floors`, `alternatives` and `shared_sites`, as far as it has them.
pub(super) fn fields(answer @ Answer { problem, outcome, .. }: &Answer) -> Map<String, Value> {
    let mut fields = Map::new();
    let ids = |sites: &[usize]| Value::from_iter(sites.iter().map(|&site| problem.site_id(site)));
    if let Some(found) = answer.assessment().filter(|_| problem.has(Feature::Floors)) {
        let floors = problem.floors().into_iter().zip(found.floor_shares()).map(|(floor, share)| {
            let (within, least) = (floor.level.distance(), floor.level.share());
            json!({ "district": floor.district, "within": within, "least": least, "share": share })
        });
        fields.insert("floors".into(), floors.collect());
    }
    if !outcome.alternatives().is_empty() {
        let alternatives = outcome.alternatives().iter().map(|it| {
            let mut fields = json!({ "objective": it.objective, "open": ids(&it.open) });
            if !problem.size_sets().is_empty() {
                fields["sizes"] = it.open.iter().map(|&site| problem.size(site)).collect();
            }
            fields
        });
        fields.insert("alternatives".into(), alternatives.collect());
        fields.insert("shared_sites".into(), ids(&outcome.shared_sites()));
    }
    fields
}
