//! Heuristics. Nothing here affects a bound.

mod allocation;
mod engine;
mod layout;
mod rounding;
mod seeding;
mod weber;

use fl_core::{Error, Point, Stop};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

pub(crate) use engine::Engine;
pub(crate) use layout::Layout;
pub(crate) use rounding::gather;
pub(crate) use weber::{Member, best_point};

use crate::model::{Count, MOST_NEW_SITES, Model};

/// Alternation ends with a round that saves less than this share of the cost for each client. With
/// many clients, a few change sides in each of very many slow rounds.
const LEAST_SAVING: f64 = 5e-11;

/// Keeps the best layout found.
pub(crate) struct Planner<'a> {
    model: &'a Model<'a>,
    stop: &'a Stop,
    engine: Engine,
    random: ChaCha8Rng,
    best: Option<Layout>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(model: &'a Model<'a>, stop: &'a Stop, seed: u64) -> Self {
        let random = ChaCha8Rng::seed_from_u64(seed);
        Self { model, stop, engine: Engine::new(seed), random, best: None }
    }

    pub(crate) fn best(&self) -> Option<&Layout> {
        self.best.as_ref()
    }

    pub(crate) fn into_best(self) -> Option<Layout> {
        self.best
    }

    /// The best layout's points, if there is one.
    pub(crate) fn points(&self) -> &[Point] {
        self.best.as_ref().map_or(&[], |best| &best.points)
    }

    /// Tries new sites at `points` as they stand, with more or fewer if the count demands it.
    pub(crate) fn try_at(&mut self, points: Vec<Point>) -> Result<(), Error> {
        let layout = self.allocate(points)?;
        self.offer(layout);
        Ok(())
    }

    /// As [`try_at`](Self::try_at), and then lets them move.
    pub(crate) fn try_from(&mut self, points: Vec<Point>) -> Result<(), Error> {
        let layout = self.allocate(points)?;
        self.improve(layout)
    }

    /// Lets the best layout's sites move.
    pub(crate) fn settle(&mut self) -> Result<(), Error> {
        self.improve(self.best.clone())
    }

    /// Lets the engine choose among `candidates` and the best points so far, and then lets the
    /// chosen sites move.
    pub(crate) fn choose_among(&mut self, candidates: &[Point]) -> Result<(), Error> {
        self.choose_until(candidates, &self.engine.turn(self.model, self.stop))
    }

    /// As [`choose_among`](Self::choose_among), for as long as `stop` allows.
    pub(crate) fn choose_until(&mut self, candidates: &[Point], stop: &Stop) -> Result<(), Error> {
        if stop.is_due() && self.best.is_some() {
            return Ok(());
        }
        let layout = self.engine.choose(self.model, self.best.as_ref(), candidates, stop)?;
        self.improve(layout)
    }

    /// Starts again from the best layout, with a site or two moved, added or dropped at random.
    pub(crate) fn perturb(&mut self) -> Result<(), Error> {
        let (mut points, Count { least, most }) = (self.points().to_vec(), self.model.count);
        let count = (points.len() + self.random.random_range(0..3)).saturating_sub(1);
        for _ in 0..self.random.random_range(1..=2).min(points.len()) {
            points.swap_remove(self.random.random_range(0..points.len()));
        }
        seeding::fill(
            self.model,
            &mut points,
            count.clamp(least, most),
            &mut self.random,
            self.stop,
        );
        self.try_from(points)
    }

    /// Some points that are worth trying before there are any prices.
    pub(crate) fn sample(&mut self, count: usize) -> Vec<Point> {
        let mut points = seeding::sample(self.model, count, &mut self.random);
        points.extend(seeding::touching_points(self.model));
        points
    }

    fn allocate(&mut self, mut points: Vec<Point>) -> Result<Option<Layout>, Error> {
        let Count { least, most } = self.model.count;
        points.truncate(most.min(MOST_NEW_SITES));
        if points.len() < least.max(1).min(most) {
            seeding::fill(self.model, &mut points, least.max(1), &mut self.random, self.stop);
        }
        allocation::allocate(self.model, &self.engine, points, None, self.stop)
    }

    /// Cooper's alternation: each site moves to its clients' best point, and they choose again.
    fn improve(&mut self, layout: Option<Layout>) -> Result<(), Error> {
        let Some(mut layout) = layout else { return Ok(()) };
        // The clients of each site when it last moved. With the same ones it would stay.
        let mut settled = vec![Vec::new(); layout.points.len()];
        while !self.stop.is_due() {
            let members = self.members(&layout);
            if members == settled {
                break;
            }
            let sites = layout.points.par_iter().zip(&members).zip(&settled);
            let moved = sites.map(|((&point, members), settled)| match members == settled {
                true => point,
                false => best_point(self.model.metric, members, point),
            });
            let (model, known) = (self.model, Some(&layout.plan));
            let next =
                allocation::allocate(model, &self.engine, moved.collect(), known, self.stop)?;
            let Some(next) = next.filter(|next| next.cost <= layout.cost) else { break };
            let saving = layout.cost - next.cost;
            (layout, settled) = (next, members);
            if saving <= LEAST_SAVING * model.clients.len() as f64 * layout.cost.abs() {
                break;
            }
        }
        self.offer(Some(layout));
        Ok(())
    }

    /// The clients of each new site, and its supplier.
    fn members(&self, layout: &Layout) -> Vec<Vec<Member>> {
        let (model, count) = (self.model, layout.points.len());
        let (mut members, mut loads) = (vec![Vec::new(); count], vec![0.0; count]);
        for assignment in layout.plan.assignments() {
            if let Some(site) = assignment.site.checked_sub(self.model.required.len()) {
                members[site].push(Member::client(model, assignment.client, assignment.share));
                loads[site] += assignment.share * model.clients[assignment.client].demand;
            }
        }
        for ((members, &point), load) in members.iter_mut().zip(&layout.points).zip(loads) {
            let source = model.supply.best(model.metric, model.metric.embed(point));
            members.extend(
                source.map(|it| Member::source(model.metric, it.0.place, model.supply.rate * load)),
            );
        }
        members
    }

    fn offer(&mut self, layout: Option<Layout>) {
        if let Some(layout) = layout
            && self.best.as_ref().is_none_or(|best| layout.cost <= best.cost)
        {
            self.best = Some(layout);
        }
    }
}
