//! The thread that solves. In each turn it answers the change, and only then turns to the
//! what-ifs and to the scenarios that are still to be compared.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use fl_core::Plan;
use fl_report::Live;
use fl_solver::Progress;

use super::controls::controls;
use super::memory::Memory;
use super::state::{Scene, Shared, Turn};
use super::views::{Part, Status};
use crate::error::Error;
use crate::observer::Observer;
use crate::options::Options;
use crate::session::Session;
use crate::study::{Comparison, Prepared, Scenario, Study};
use crate::what_if::what_ifs;

/// A solve that ends sooner than this shows only its answer.
const FIRST_LOOK: Duration = Duration::from_millis(150);
const BETWEEN_LOOKS: Duration = Duration::from_millis(100);
/// Plans are drawn less often than the gap is told, since drawing takes from the search.
const BETWEEN_PLANS: Duration = Duration::from_millis(500);
/// The browser needs the processor more than the what-ifs do, just after an answer.
const TIME_TO_DRAW: Duration = Duration::from_millis(100);
const TIME_FOR_WHAT_IFS: Duration = Duration::from_secs(3);

pub(super) fn work(shared: &Shared) {
    let (mut memory, mut last) = (Memory::default(), 0);
    while let Some((turn, study)) = shared.next_turn(last) {
        last = turn.number;
        let session = shared.session.unobserved().with_interrupt(Arc::clone(&turn.is_cancelled));
        let status = Status { turn: last, is_solving: true, ..Status::default() };
        let mut worker = Worker { shared, memory: &mut memory, turn, study, session, status };
        // The page must hear of a fault, and the next change may well not meet it.
        let taken = catch_unwind(AssertUnwindSafe(|| worker.take_turn()));
        if let Err(error) = taken.unwrap_or(Err(Error::System("an internal error".into()))) {
            worker.fail(&error);
        }
    }
}

struct Worker<'a> {
    shared: &'a Shared,
    memory: &'a mut Memory,
    turn: Turn,
    study: Study,
    /// Interrupted by the next change.
    session: Session,
    status: Status,
}

impl Worker<'_> {
    fn take_turn(&mut self) -> Result<(), Error> {
        let (began, prepared) = (Instant::now(), Arc::clone(&self.turn.prepared));
        let current = match self.memory.answer("", &prepared.own) {
            Some(known) => known,
            None => self.solve_in_sight(&prepared)?,
        };
        self.memory.start_from(&current);
        if self.is_cancelled() {
            return Ok(());
        }
        let seconds = began.elapsed().as_secs_f64();
        self.status = Status { turn: self.turn.number, seconds, ..Status::default() };
        self.show(&current, false);
        std::thread::sleep(TIME_TO_DRAW.min(Duration::from_secs_f64(seconds) * 4));
        // The difference from the baseline comes before any other scenario.
        let (name, own) = self.study.scenarios[0].clone();
        if self.memory.baseline(&self.study).is_none() {
            self.solve_aside(&name, &own)?;
        }
        self.show_lists(&current)?;
        let has_baseline = self.memory.answer(&name, &own).is_some();
        if !self.shared.is_compared() {
            self.compare()?;
        }
        if has_baseline { Ok(()) } else { self.show_lists(&current) }
    }

    fn is_cancelled(&self) -> bool {
        self.turn.is_cancelled.load(Ordering::Relaxed)
    }

    fn fail(&mut self, error: &Error) {
        let failure = Some(error.to_string());
        if self.status.is_solving {
            // So that the change can be seen, and undone.
            self.show(&self.turn.prepared.so_far(None), false);
        }
        let status = Status { turn: self.turn.number, failure, ..Status::default() };
        self.shared.views.publish(status, None);
        if !self.shared.is_compared() {
            self.shared.set_comparison(&self.study, Err(error.to_string()));
        }
    }

    /// Solves from the last plan, and shows how the search is going.
    fn solve_in_sight(&mut self, prepared: &Prepared) -> Result<Scenario, Error> {
        let news = Arc::new(Mutex::new(News::default()));
        let mut search = prepared.clone();
        search.job.session = self.session.clone().with_observer(Reporter(Arc::clone(&news)));
        search.job.start = self.memory.start_for(prepared).or(search.job.start);
        let (done, answer) = mpsc::channel();
        let scenario = std::thread::scope(|scope| {
            scope.spawn(move || done.send(search.solve()).is_ok());
            let (mut pause, mut drawn) = (FIRST_LOOK, None);
            loop {
                match answer.recv_timeout(pause) {
                    Err(RecvTimeoutError::Timeout) => self.look(prepared, &news, &mut drawn),
                    ended => break ended.unwrap_or(Err(Error::System("the search failed".into()))),
                }
                pause = BETWEEN_LOOKS;
            }
        })?;
        self.memory.remember(&scenario, &self.study, self.is_cancelled());
        Ok(scenario)
    }

    /// `drawn` is when a plan of this search was last shown.
    fn look(&mut self, prepared: &Prepared, news: &Mutex<News>, drawn: &mut Option<Instant>) {
        let is_time = drawn.is_none_or(|when| when.elapsed() > BETWEEN_PLANS);
        let (plan, progress) = {
            let mut news = news.lock().unwrap_or_else(PoisonError::into_inner);
            (news.plan.take_if(|_| is_time), news.progress.take())
        };
        if let Some(Progress { objective, bound, .. }) = progress {
            let gap = objective.zip(bound).map(|(best, bound)| ((best - bound) / best).abs());
            self.status = Status { objective, gap, ..self.status.clone() };
            self.shared.views.publish(self.status.clone(), None);
        }
        let scenario =
            plan.filter(|_| !self.is_cancelled()).map(|plan| prepared.so_far(Some(plan)));
        if let Some(scenario) = scenario.filter(|scenario| scenario.priced().is_some()) {
            self.show(&scenario, true);
            *drawn = Some(Instant::now());
        }
    }

    fn scene(&self, current: &Scenario, is_searching: bool) -> Scene {
        let mut controls =
            controls(&self.shared.offered, &self.study, &current.own, &current.solved.job);
        (controls.can_undo, controls.is_searching) = (self.turn.can_undo, is_searching);
        let is_baseline = current.own == self.study.scenarios[0].1;
        let baseline = self.memory.baseline(&self.study).filter(|_| !is_baseline);
        Scene { current: current.clone(), baseline, controls }
    }

    fn show(&self, current: &Scenario, is_searching: bool) {
        let scene = self.scene(current, is_searching);
        let html = scene.live().plan();
        self.shared.state().scene = scene;
        self.publish(Part::Plan, html);
    }

    fn show_lists(&self, current: &Scenario) -> Result<(), Error> {
        if self.is_cancelled() {
            return Ok(());
        }
        let (scene, stop) =
            (self.scene(current, false), self.session.stop_after(TIME_FOR_WHAT_IFS));
        let threads = current.solved.job.settings.search.threads;
        let (problem, outcome) = (current.problem(), current.solved.outcome());
        let found = self.session.on_threads(threads, || Ok(what_ifs(problem, outcome, &stop)))?;
        let html = scene.live().plan_and_lists(found.as_ref());
        self.shared.state().scene = scene;
        self.publish(Part::Plan, html);
        Ok(())
    }

    fn publish(&self, part: Part, html: String) -> bool {
        self.shared.views.publish(self.status.clone(), Some((part, html)))
    }

    /// Solves a scenario of the study that is not the one shown.
    fn solve_aside(&mut self, name: &str, own: &Options) -> Result<(), Error> {
        if self.memory.answer(name, own).is_none() && !self.is_cancelled() {
            let prepared = Prepared::new(&self.session, name, &self.study.shared, own);
            let solved =
                prepared.and_then(Prepared::solve).map_err(|error| error.in_scenario(name));
            self.memory.remember(&solved?, &self.study, self.is_cancelled());
        }
        Ok(())
    }

    fn compare(&mut self) -> Result<(), Error> {
        let mut comparison =
            Comparison { shared: self.study.shared.clone(), ..Comparison::default() };
        let all = self.study.scenarios.clone();
        for (position, (name, own)) in all.iter().enumerate() {
            if self.memory.answer(name, own).is_none() && position > 0 {
                comparison.unfinished = all[position..].iter().map(|next| next.0.clone()).collect();
                self.publish(Part::Comparison, Live::comparison(&comparison.shown()));
            }
            self.solve_aside(name, own)?;
            let Some(scenario) = self.memory.answer(name, own) else { return Ok(()) };
            comparison.scenarios.push(scenario);
        }
        let comparison =
            Comparison { shared: comparison.shared, ..self.session.compare(comparison.scenarios) };
        let html = Live::comparison(&comparison.shown());
        // A part of a turn that is over is not published, and the next turn must then make it.
        if !self.is_cancelled() && self.publish(Part::Comparison, html) {
            self.shared.set_comparison(&self.study, Ok(comparison));
        }
        Ok(())
    }
}

/// What a search has found since it was last looked at.
#[derive(Default)]
struct News {
    plan: Option<Plan>,
    progress: Option<Progress>,
}

struct Reporter(Arc<Mutex<News>>);

impl Observer for Reporter {
    fn progress(&self, progress: &Progress) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).progress = Some(*progress);
    }

    fn wants_plans(&self) -> bool {
        true
    }

    fn plan(&self, plan: &Plan) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).plan = Some(plan.clone());
    }
}
