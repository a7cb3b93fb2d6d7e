//! A radius where only reach matters: cover a few clients, add those that are then left too far,
//! and repeat. If the few cannot be covered, neither can all.

use fl_core::{Error, Problem, check};

use super::bisection::{self, Answer, Oracle, allowed_sites};
use crate::cover::{Need, Statement};
use crate::findings::Findings;
use crate::nearest::{Nearest, nearest_sites, plan_of, reach};
use crate::search::{self, Question};
use crate::settings::Settings;

/// Local search's head start: for each entry of the rows, and as a share of the allowance.
const HEAD_START: u64 = 500;
const HEAD_START_SHARE: u64 = 32;

/// Farthest-first takes time for each client and chosen site, so it is left out beyond this.
const MOST_FARTHEST_FIRST: usize = 50_000_000;

struct Generator<'a> {
    problem: &'a Problem,
    settings: &'a Settings<'a>,
    /// The rules that no radius changes. Each site costs 1, and the most sites is the ceiling.
    rules: Statement<'a>,
    /// For each of the few, its sites within the best plan's worst distance, in ascending order.
    few: Vec<Vec<(u32, f64)>>,
    is_among_few: Vec<bool>,
    /// The sites that last covered the few.
    latest: Vec<usize>,
    best: Option<(f64, Vec<usize>)>,
    rounds: u64,
}

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Result<Findings, Error> {
    let mut generator = Generator::new(problem, settings)?;
    let starts = [settings.start.map(|start| start.open().to_vec()), farthest_first(problem)];
    for open in starts.into_iter().flatten() {
        generator.try_start(open);
    }
    let Findings { bound, is_complete, effort, .. } =
        bisection::search(problem, &mut generator, settings);
    Ok(Findings {
        best: generator.best.map(|(_, open)| plan_of(problem, &open)),
        bound,
        is_complete,
        effort,
    })
}

/// Gonzalez's rule: open the site nearest to the client that is farthest from any.
fn farthest_first(problem: &Problem) -> Option<Vec<usize>> {
    let count = problem
        .max_open()
        .filter(|count| count.saturating_mul(problem.client_count()) <= MOST_FARTHEST_FIRST)?;
    let mut open: Vec<usize> =
        (0..problem.site_count()).filter(|&site| problem.must_open(site)).collect();
    let mut distances: Vec<f64> =
        nearest_sites(problem, &open).iter().map(|it| it.distance).collect();
    let nearest = nearest_sites(problem, &allowed_sites(problem));
    while open.len() < count {
        let farthest =
            (0..distances.len()).max_by(|&a, &b| distances[a].total_cmp(&distances[b]))?;
        if nearest[farthest].distance >= distances[farthest] {
            break;
        }
        open.push(nearest[farthest].site);
        problem.distances().for_each_client(nearest[farthest].site, |client, distance| {
            if distance <= reach(problem, client) {
                distances[client] = distances[client].min(distance);
            }
        });
    }
    Some(open)
}

impl<'a> Generator<'a> {
    fn new(problem: &'a Problem, settings: &'a Settings) -> Result<Self, Error> {
        let mut rules = Statement::of_sites(problem)?;
        rules.cover.minimise_count(problem.max_open());
        if problem.sites_in_reach() > 1 {
            rules.add_reach(&settings.stop);
        }
        rules.add_service_level(&settings.stop);
        let is_among_few = vec![false; problem.client_count()];
        Ok(Self {
            problem,
            settings,
            rules,
            few: Vec::new(),
            is_among_few,
            latest: Vec::new(),
            best: None,
            rounds: 0,
        })
    }

    fn try_start(&mut self, mut open: Vec<usize>) {
        open.retain(|&site| site < self.problem.site_count());
        let open = Statement::padded(self.problem, open);
        let assessment = check(self.problem, &plan_of(self.problem, &open));
        if assessment.is_feasible() {
            self.keep(assessment.objective(), &open);
        }
        self.latest = self.best.as_ref().map_or(open, |best| best.1.clone());
    }

    fn keep(&mut self, worst: f64, open: &[usize]) {
        if worst < self.best() {
            self.settings.observer.improved(worst, &|| plan_of(self.problem, open));
            self.best = Some((worst, open.to_vec()));
        }
    }

    fn cover_few(&mut self, radius: f64, allowance: u64) -> Findings<Vec<usize>> {
        let (mut statement, mut row) = (self.rules.clone(), Vec::new());
        for sites in &self.few {
            row.clear();
            row.extend(sites.iter().filter(|site| site.1 <= radius).map(|site| site.0));
            statement.cover.add_row(&row, Need::hard(1));
        }
        let Some(reduced) = statement.reduce(&self.settings.stop) else {
            return Findings::infeasible();
        };
        let entries = reduced.cover.rows.item_count() as u64;
        let question = Question {
            ceiling: self.ceiling(),
            is_any_enough: true,
            start: reduced.contract(&self.latest),
            head_start: HEAD_START * entries
                + (allowance / HEAD_START_SHARE).min(100 * HEAD_START * entries),
            on_better: &|_, _| {},
            on_bound: &|_, _| {},
        };
        self.rounds += 1;
        let seed = self.settings.seed.wrapping_add(self.rounds << 16);
        let settings =
            Settings { gap: 0.0, effort_limit: allowance, seed, ..self.settings.clone() };
        let mut found = search::solve(&reduced.cover, &question, &settings);
        found.effort += reduced.effort;
        found.map(|open| reduced.expand(&open))
    }

    fn ceiling(&self) -> f64 {
        self.problem.max_open().map_or(f64::INFINITY, |most| most as f64 + 1.0)
    }

    /// Of the clients beyond `radius`, adds the farthest from each open site.
    fn add_farthest(&mut self, nearest: &[Nearest], radius: f64) {
        let is_beyond = |&client: &usize| {
            nearest[client].distance > radius.min(f64::MAX) && !self.is_among_few[client]
        };
        let mut beyond: Vec<usize> = (0..nearest.len()).filter(is_beyond).collect();
        beyond.sort_unstable_by(|&a, &b| nearest[b].distance.total_cmp(&nearest[a].distance));
        let mut is_site_done = vec![false; self.problem.site_count()];
        // Clients that no site reaches have no site to be sorted by.
        let mut unreached = 10 + self.few.len();
        for client in beyond {
            let is_taken = match nearest[client].distance {
                f64::INFINITY => unreached.checked_sub(1).map(|left| unreached = left).is_some(),
                _ => !std::mem::replace(&mut is_site_done[nearest[client].site], true),
            };
            if is_taken {
                self.add_client(client);
            }
        }
    }

    fn add_client(&mut self, client: usize) {
        let (mut sites, within) = (Vec::new(), self.best().min(reach(self.problem, client)));
        self.problem.distances().for_each_site_within(client, within, |site, distance| {
            sites.push((site as u32, distance))
        });
        sites.sort_unstable_by_key(|site| site.0);
        self.few.push(sites);
        self.is_among_few[client] = true;
    }

    /// The few are as hard to cover up to their next distance.
    fn next_distance_above(&self, radius: f64) -> f64 {
        let distances = self.few.iter().flatten().map(|site| site.1);
        distances.filter(|&distance| distance > radius).fold(self.best(), f64::min)
    }
}

impl Oracle for Generator<'_> {
    fn best(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, |best| best.0)
    }

    fn ask(&mut self, radius: f64, allowance: u64) -> (Answer, u64) {
        let (mut effort, best) = (0, self.best());
        self.few.iter_mut().for_each(|sites| sites.retain(|site| site.1 < best));
        while !self.settings.stop.is_due() {
            let found = self.cover_few(radius, allowance);
            effort += found.effort + 200 * self.problem.client_count() as u64;
            let Some(open) = found.best else {
                let is_impossible =
                    found.bound == f64::INFINITY || found.bound > self.ceiling() - 0.5;
                let answer =
                    is_impossible.then(|| Answer::Impossible(self.next_distance_above(radius)));
                return (answer.unwrap_or(Answer::Unknown), effort);
            };
            let padded = Statement::padded(self.problem, open.clone());
            let nearest = nearest_sites(self.problem, &padded);
            let worst = nearest.iter().map(|it| it.distance).fold(f64::NEG_INFINITY, f64::max);
            self.keep(worst, &padded);
            self.latest = open;
            if self.best() <= radius.min(f64::MAX) {
                return (Answer::Possible, effort);
            }
            self.add_farthest(&nearest, radius);
        }
        (Answer::Unknown, effort)
    }
}
