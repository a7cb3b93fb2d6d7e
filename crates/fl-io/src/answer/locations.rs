//! Where the method itself put sites.

use fl_core::{Geometry, Point};
use serde_json::{Value, json};

use super::Answer;
use crate::Input;

impl<'a> Answer<'a> {
    /// Gives the tables that the problem was read from, for their own system, shapes and columns.
    #[must_use]
    pub fn with_system_of(self, input: &'a Input) -> Self {
        Self { input: Some(input), ..self }
    }

    /// The sites' `x` and `y`, if they have any.
    pub(super) fn sites_on_plane(&self) -> Option<Vec<Point>> {
        let plane = self.problem.distances().geometry().filter(|own| !own.metric().is_on_globe());
        // `--detour` and `--speed` stretch the plane that is measured on, and leave the map alone.
        let read = self.input.and_then(|input| input.problem().distances().geometry());
        let is_as_read = |own: &Geometry| read.is_none_or(|read| read.clients() == own.clients());
        let flat = plane.and(self.problem.locations()).filter(|drawn| !drawn.is_geographic);
        let own = flat
            .map(|drawn| drawn.sites)
            .or(plane.filter(|it| is_as_read(it)).map(Geometry::sites));
        own.map(<[Point]>::to_vec).or_else(|| {
            let drawn = self.problem.locations().filter(|drawn| drawn.is_geographic)?;
            // The way there and back is good to about a thousandth of a unit.
            let tidy = |figure: f64| (1e3 * figure).round() / 1e3;
            let points = self.input?.to_projected(drawn.sites)?.into_iter();
            Some(points.map(|at| Point::new(tidy(at.x), tidy(at.y))).collect())
        })
    }

    /// The answer's `locations`: for each new site, its id and its coordinates as the tables gave
    /// theirs. A projected system's come with `lat` and `lon` too.
    pub fn locations(&self) -> Vec<Value> {
        let (problem, count) = (self.problem, self.problem.site_count());
        let on_plane = self.new_sites.and_then(|_| self.sites_on_plane());
        let location = |site: usize| {
            let mut fields = json!({ "site": problem.site_id(site) });
            if let Some(Point { x, y }) = on_plane.as_ref().map(|sites| sites[site]) {
                (fields["x"], fields["y"]) = (x.into(), y.into());
            }
            if let Some(drawn) = problem.locations().filter(|drawn| drawn.is_geographic) {
                let Point { x, y } = drawn.sites[site];
                (fields["lat"], fields["lon"]) = (y.into(), x.into());
            }
            fields
        };
        (count.saturating_sub(self.new_sites.unwrap_or(0))..count).map(location).collect()
    }
}
