//! What the worker and the requests share, and how a change alters it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use fl_core::Point;
use fl_report::{Controls, Live, Mark};

use super::change::{Change, Editor, candidate_id};
use super::controls::{Offer, controls, offered};
use super::views::Views;
use crate::error::Error;
use crate::options::Options;
use crate::session::Session;
use crate::study::{Comparison, Prepared, Scenario, Study};

pub(super) struct Shared {
    pub(super) session: Session,
    pub(super) views: Views,
    pub(super) offered: Vec<&'static Offer>,
    state: Mutex<State>,
    has_changed: Condvar,
    /// Held throughout a change, which may read for a while, so that the state need not be.
    changing: Mutex<()>,
}

pub(super) struct State {
    pub(super) study: Study,
    pub(super) turn: Turn,
    /// The own options and the study before each change, the latest last.
    history: Vec<(Options, Study)>,
    pub(super) scene: Scene,
    /// `None` until the study's scenarios, as they stand, have been compared.
    comparison: Option<Result<Comparison, String>>,
    candidates_added: usize,
    is_closed: bool,
}

/// What is to be solved and shown.
#[derive(Clone)]
pub(super) struct Turn {
    pub(super) number: u64,
    pub(super) prepared: Arc<Prepared>,
    pub(super) can_undo: bool,
    pub(super) is_cancelled: Arc<AtomicBool>,
}

/// All that the page shows of one plan.
#[derive(Clone)]
pub(super) struct Scene {
    pub(super) current: Scenario,
    pub(super) baseline: Option<Scenario>,
    pub(super) controls: Controls,
}

impl Scene {
    pub(super) fn live(&self) -> Live<'_> {
        let baseline = self.baseline.as_ref();
        Live {
            current: self.current.shown(),
            baseline: baseline.map(Scenario::shown),
            difference: baseline.and_then(|baseline| self.current.difference_from(baseline)),
            controls: self.controls.clone(),
        }
    }
}

impl Shared {
    pub(super) fn new(session: &Session, study: Study) -> Result<Self, Error> {
        let mut scenarios = session.prepare_study(&study)?.into_scenarios();
        let first = scenarios.iter().position(|scenario| !scenario.is_given()).unwrap_or(0);
        let (prepared, offered) = (Arc::new(scenarios.swap_remove(first)), offered(&study));
        let current = prepared.so_far(None);
        let mut controls = controls(&offered, &study, &prepared.own, &prepared.job);
        let views = Views::default();
        views.begin(1, controls.clone());
        controls.is_searching = true;
        let state = State {
            study,
            turn: Turn { number: 1, prepared, can_undo: false, is_cancelled: Arc::default() },
            history: Vec::new(),
            scene: Scene { current, baseline: None, controls },
            comparison: None,
            candidates_added: 0,
            is_closed: false,
        };
        Ok(Self {
            session: session.clone(),
            views,
            offered,
            state: Mutex::new(state),
            has_changed: Condvar::new(),
            changing: Mutex::default(),
        })
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn state_once(&self, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let waited = self.has_changed.wait_while(self.state(), |at| !at.is_closed && !is_ready(at));
        waited.unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits for a turn after the one numbered `last`. `None` once the explorer is gone.
    pub(super) fn next_turn(&self, last: u64) -> Option<(Turn, Study)> {
        let state = self.state_once(|state| state.turn.number > last);
        (!state.is_closed).then(|| (state.turn.clone(), state.study.clone()))
    }

    pub(super) fn is_compared(&self) -> bool {
        self.state().comparison.is_some()
    }

    pub(super) fn set_comparison(&self, study: &Study, comparison: Result<Comparison, String>) {
        let mut state = self.state();
        if state.study == *study {
            state.comparison = Some(comparison);
            self.has_changed.notify_all();
        }
    }

    pub(super) fn finished_comparison(&self) -> Result<Comparison, Error> {
        let comparison = self.state_once(|state| state.comparison.is_some()).comparison.clone();
        comparison.unwrap_or(Err("the explorer has been closed".into())).map_err(Error::Usage)
    }

    pub(super) fn close(&self) {
        let mut state = self.state();
        state.is_closed = true;
        state.turn.is_cancelled.store(true, Ordering::Relaxed);
        self.has_changed.notify_all();
    }

    pub(super) fn change(&self, change: &Change) -> Result<u64, Error> {
        let _alone = self.changing.lock().unwrap_or_else(PoisonError::into_inner);
        let (own, study) = self.state().after(change)?;
        let prepared = Arc::new(Prepared::new(&self.session, "", &study.shared, &own)?);
        if let Change::Keep { .. } = change {
            // A scenario that no method takes would stop the whole study. A search that is
            // interrupted from the start still finds that out.
            let mut trial = Prepared::clone(&prepared);
            trial.job.session = self.session.unobserved().with_interrupt(Arc::new(true.into()));
            trial.solve().map_err(|error| Error::Usage(format!("it cannot be kept: {error}")))?;
        }

        let mut state = self.state();
        let former = (state.turn.prepared.own.clone(), state.study.clone());
        match change {
            Change::Undo => drop(state.history.pop()),
            _ if (&own, &study) != (&former.0, &former.1) => state.history.push(former),
            _ => {}
        }
        if state.study != study {
            (state.study, state.comparison) = (study, None);
        }
        state.turn.is_cancelled.store(true, Ordering::Relaxed);
        let (number, can_undo) = (state.turn.number + 1, !state.history.is_empty());
        let controls = controls(&self.offered, &state.study, &own, &prepared.job);
        state.turn = Turn { number, prepared, can_undo, is_cancelled: Arc::default() };
        self.views.begin(number, Controls { can_undo, ..controls });
        self.has_changed.notify_all();
        Ok(number)
    }
}

impl State {
    /// The own options to show, and the study, as `change` would leave them.
    fn after(&mut self, change: &Change) -> Result<(Options, Study), Error> {
        let (mut study, current) = (self.study.clone(), Arc::clone(&self.turn.prepared));
        let editor = Editor { shared: &study.shared, current: &current };
        let position = |name: &String| {
            let found = self.study.scenarios.iter().position(|scenario| scenario.0 == *name);
            found.ok_or_else(|| Error::Usage(format!("there is no scenario {name:?}")))
        };
        let own = match change {
            Change::Set { name, value } => editor.set(name, value)?,
            Change::Require { id } => editor.decide(id, Some(Mark::Required))?,
            Change::Forbid { id } => editor.decide(id, Some(Mark::Forbidden))?,
            Change::Free { id } => editor.decide(id, None)?,
            Change::Add { x, y, fixed_cost, capacity } => {
                let figures = [("fixed_cost", fixed_cost), ("capacity", capacity)];
                editor.add(self.next_candidate(), Point::new(*x, *y), figures)?
            }
            Change::Remove { id } => editor.remove(id)?,
            Change::Optimise => editor.optimised()?,
            Change::Undo => {
                return self
                    .history
                    .last()
                    .cloned()
                    .ok_or(Error::usage("there is nothing to undo"));
            }
            Change::Show { name } => study.scenarios[position(name)?].1.clone(),
            Change::Keep { name } => {
                let numbered =
                    (study.scenarios.len() + 1..).map(|count| format!("scenario {count}"));
                let mut fresh = numbered.filter(|name| position(name).is_err());
                let name =
                    if name.is_empty() { fresh.next().unwrap_or_default() } else { name.clone() };
                study = study.with_scenario(name, current.own.clone())?;
                current.own.clone()
            }
            Change::Drop { name } => {
                let at = Some(position(name)?).filter(|&at| at > 0);
                drop(study.scenarios.remove(at.ok_or(Error::usage("the baseline stays"))?));
                current.own.clone()
            }
        };
        Ok((own, study))
    }

    /// A number whose id no candidate has had, here or in the study's file.
    fn next_candidate(&mut self) -> usize {
        let (text, problem) = (self.study.to_toml(), &self.turn.prepared.job.problem);
        let is_taken = |id: String| {
            text.contains(&format!("id={id},"))
                || (0..problem.site_count()).any(|site| problem.site_id(site) == id)
        };
        self.candidates_added += 1;
        while is_taken(candidate_id(self.candidates_added)) {
            self.candidates_added += 1;
        }
        self.candidates_added
    }
}
