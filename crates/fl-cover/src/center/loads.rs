//! A radius where loads matter: branch and cut on the pairs within it.

use fl_core::{Error, Plan, Problem, check};

use super::bisection::{self, Answer, Oracle};
use crate::assignment::find_within;
use crate::findings::Findings;
use crate::settings::Settings;

struct Assigner<'a> {
    problem: &'a Problem,
    settings: &'a Settings<'a>,
    best: Option<(f64, Plan)>,
}

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Result<Findings, Error> {
    let mut assigner = Assigner { problem, settings, best: None };
    assigner.keep(settings.start.cloned());
    let Findings { bound, is_complete, effort, .. } =
        bisection::search(problem, &mut assigner, settings);
    Ok(Findings { best: assigner.best.map(|(_, plan)| plan), bound, is_complete, effort })
}

impl Assigner<'_> {
    /// Returns whether there was a plan.
    fn keep(&mut self, plan: Option<Plan>) -> bool {
        let Some(plan) = plan else { return false };
        let assessment = check(self.problem, &plan);
        if assessment.is_feasible() {
            self.best = Some((assessment.objective(), plan));
        }
        assessment.is_feasible()
    }

    fn next_distance_above(&self, radius: f64) -> f64 {
        let mut next = self.best();
        for client in 0..self.problem.client_count() {
            self.problem.distances().for_each_site_within(client, next, |_, distance| {
                next = if distance > radius { next.min(distance) } else { next };
            });
        }
        next
    }
}

impl Oracle for Assigner<'_> {
    fn best(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.0)
    }

    fn ask(&mut self, radius: f64, allowance: u64) -> (Answer, u64) {
        let start = self.best.as_ref().map(|best| &best.1);
        let settings = Settings { effort_limit: allowance, start, ..self.settings.clone() };
        let found = find_within(self.problem, radius, &settings);
        let answer = match self.keep(found.best) {
            true => Answer::Possible,
            // Every solution costs nothing.
            false if found.bound > 0.0 => Answer::Impossible(self.next_distance_above(radius)),
            false => Answer::Unknown,
        };
        (answer, found.effort)
    }
}
