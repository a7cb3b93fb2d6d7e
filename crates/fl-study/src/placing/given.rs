//! Plans whose files say where their new sites stand.

use fl_core::{Plan, Point, SiteStatus};
use fl_io::NewSite;

use crate::error::Error;
use crate::job::Job;

impl Job {
    /// Makes the job's problem the one that has a plan's new sites, as if `--anywhere` were given.
    /// Without that flag, sites that the tables list already are the tables' own.
    pub(crate) fn add_new_sites(&mut self, sites: &[NewSite]) -> Result<(), Error> {
        let ids = || (0..self.problem.site_count()).map(|site| self.problem.site_id(site));
        let is_listed = |site: &NewSite| ids().any(|id| id == site.id);
        if sites.is_empty() || (!self.settings.placing.is_asked() && sites.iter().all(is_listed)) {
            return Ok(());
        }
        if !self.settings.placing.is_asked() {
            self.settings.placing.anywhere = true;
            let (started, files) = (self.started, self.files.clone());
            *self = self.session.prepare_settled(self.settings.clone())?;
            (self.started, self.files) = (started, files);
        }
        let points = self.points_of(sites)?;
        let problem = fl_anywhere::with_new_sites(&self.problem, self.new_site()?, &points)?;
        let required = (0..problem.site_count() - sites.len()).map(|site| problem.site_id(site));
        let ids: Vec<String> =
            required.map(Into::into).chain(sites.iter().map(|site| site.id.clone())).collect();
        self.adopt(problem.to_builder().site_ids(ids).build()?, sites.len())
    }

    pub(crate) fn points_of(&self, sites: &[NewSite]) -> Result<Vec<Point>, Error> {
        let geometry = self.problem.distances().geometry();
        let is_on_globe = geometry.is_some_and(|geometry| geometry.metric().is_on_globe());
        let point = |site: &NewSite| {
            let (point, needed) = if is_on_globe {
                let converted = || Some(self.input.to_degrees(&[site.in_plane?])?[0]);
                (site.on_globe.or_else(converted), "lat and lon")
            } else {
                (
                    site.in_plane
                        .map(|at| Point::new(self.stretch() * at.x, self.stretch() * at.y)),
                    "x and y",
                )
            };
            point.ok_or_else(|| {
                Error::Usage(format!(
                    "the plan's site {:?} needs {needed}, as the tables have",
                    site.id
                ))
            })
        };
        sites.iter().map(point).collect()
    }

    /// Where a plan's sites stand, but for the required ones.
    pub(crate) fn chosen_points(&self, plan: &Plan) -> Vec<Point> {
        let Some(geometry) = self.problem.distances().geometry() else { return Vec::new() };
        let is_chosen =
            |&&site: &&usize| self.problem.sites()[site].status() != SiteStatus::Required;
        plan.open().iter().filter(is_chosen).map(|&site| geometry.sites()[site]).collect()
    }
}
