//! Where the method itself put sites.

use fl_core::Point;
use serde_json::{Value, json};

use super::Answer;

impl Answer<'_> {
    /// The answer's `locations`: for each new site, its id and its coordinates as the tables gave
    /// theirs. A projected system's come with `lat` and `lon` too.
    pub fn locations(&self) -> Vec<Value> {
        let (problem, count) = (self.problem, self.problem.site_count());
        let location = |site: usize| {
            let mut fields = json!({ "site": problem.site_id(site) });
            let mut add = |point: Point, is_geographic| match is_geographic {
                true => (fields["lat"], fields["lon"]) = (point.y.into(), point.x.into()),
                false => (fields["x"], fields["y"]) = (point.x.into(), point.y.into()),
            };
            if let Some(measured) = problem.distances().geometry() {
                add(measured.sites()[site], measured.metric().is_on_globe());
            }
            if let Some(drawn) = problem.locations().filter(|drawn| drawn.is_geographic) {
                add(drawn.sites[site], true);
            }
            fields
        };
        (count.saturating_sub(self.new_sites.unwrap_or(0))..count).map(location).collect()
    }
}
