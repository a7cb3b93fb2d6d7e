//! What the threads of one search share, and one thread's means of bounding nodes and trying plans.

use std::sync::{Arc, Mutex};

use fl_core::Stop;
use fl_model::network::Schedule;
use fl_model::{Network, State, Store};
use fl_search::{Clock, Meter};

use super::bound::{Dual, Proof, Relaxation, Smoother, Volume};
use super::planner::{Finding, Planner, Trial};
use crate::branching::PseudoCosts;
use crate::lanes::Lanes;
use crate::pace::{Aim, Ascent};

/// With this many pairs of a client and a product, flows are slow from prices that are far off.
const MANY_CHOICES: usize = 1500;

/// The temperatures from and to which such prices are smoothed, and the steps at each.
const SETTLING: (f32, f32) = (0.05, 0.003);
const SETTLING_STEPS: usize = 20;

pub(super) struct Context<'a> {
    pub(super) store: &'a Store<Network>,
    pub(super) clock: &'a Clock,
    pub(super) dual: &'a Dual<'a>,
    pub(super) planner: Planner<'a>,
    pub(super) pseudo_costs: Mutex<PseudoCosts>,
    /// More than any plan costs.
    pub(super) ceiling: f64,
    pub(super) seed: u64,
    /// That of the store's known plan.
    known: Option<Schedule>,
}

impl<'a> Context<'a> {
    pub(super) fn new(
        store: &'a Store<Network>,
        clock: &'a Clock,
        dual: &'a Dual<'a>,
        seed: u64,
    ) -> Self {
        Self {
            planner: Planner::new(dual.layout, store),
            pseudo_costs: Mutex::new(PseudoCosts::new(dual.layout.states.len())),
            ceiling: dual.layout.ceiling().max(f64::MIN_POSITIVE),
            known: store.known().map(|known| store.model.schedule_of(&known.plan)),
            store,
            clock,
            dual,
            seed,
        }
    }

    /// A part of the search space with at least this bound is not worth searching.
    pub(super) fn cutoff(&self) -> f64 {
        self.store.cutoff().min(self.ceiling)
    }

    /// The states in which exactly these facilities are open, and the suppliers that cost nothing.
    pub(super) fn states_of(&self, schedule: &[Vec<usize>]) -> Vec<State> {
        let (count, states) = (self.store.model.facility_count(), &self.dual.layout.states);
        let is_open = |at: usize| {
            states[at] == State::Open || schedule[at / count].binary_search(&(at % count)).is_ok()
        };
        (0..states.len()).map(|at| State::fixed(is_open(at))).collect()
    }

    /// The open facilities of `states`.
    pub(super) fn schedule_of(&self, states: &[State]) -> Schedule {
        let open = |states: &[State]| {
            Vec::from_iter((0..states.len()).filter(|&it| states[it] == State::Open))
        };
        states.chunks(self.store.model.facility_count()).map(open).collect()
    }

    pub(super) fn holds_known(&self, states: &[State]) -> bool {
        let agrees = |(own, known): (&State, State)| *own == State::Free || *own == known;
        self.known
            .as_ref()
            .is_some_and(|known| states.iter().zip(self.states_of(known)).all(agrees))
    }

    /// The step called `culprit` says that no plan within `states` costs less than `bound`.
    pub(super) fn audit(&self, culprit: &str, bound: f64, states: &[State]) {
        self.store.audit(culprit, bound, |_| self.holds_known(states));
    }
}

pub(super) struct Bounder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) relaxation: Relaxation<'a>,
    pub(super) volume: Volume,
    pub(super) stop: Stop,
    /// What a heuristic's bounds are taken to fall short by. It is zero in a proof.
    pub(super) handicap: f64,
    /// Spent on flows.
    pub(super) flow_work: u64,
    /// Spent on prices for flows to start from. It is part of the relaxation's.
    settling_work: u64,
    meter: Meter,
}

impl<'a> Bounder<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        let relaxation = Relaxation::new(context.dual);
        let (volume, stop) = (Volume::new(&relaxation), context.clock.stop().clone());
        Self {
            context,
            relaxation,
            volume,
            stop,
            handicap: 0.0,
            flow_work: 0,
            settling_work: 0,
            meter: Meter::default(),
        }
    }

    /// One for another thread, with the same speeds.
    pub(super) fn fork(&self) -> Self {
        let mut other = Self::new(self.context);
        (other.volume.speeds, other.volume.turnover) =
            (Arc::clone(&self.volume.speeds), self.volume.turnover);
        other
    }

    pub(super) fn work(&self) -> u64 {
        self.relaxation.work() + self.flow_work
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.meter.read(self.work(), self.context.clock);
        self.context.store.is_closed() || self.context.clock.work_left() == 0 || self.stop.is_due()
    }

    /// Moves to a node, and fixes the decisions that its states imply. Returns `false` if they plainly
    /// allow no plan.
    pub(super) fn restrict(&mut self, states: &mut [State]) -> bool {
        let was_held = self.context.holds_known(states);
        let is_possible = self.relaxation.restrict(states);
        let is_lost = was_held && !(is_possible && self.context.holds_known(states));
        self.context.store.audit("propagation", f64::INFINITY, |_| is_lost);
        is_possible
    }

    /// Bounds the node to which it has moved, from `prices`.
    pub(super) fn bound(&mut self, prices: &[Lanes], ascent: Ascent) -> Proof {
        self.volume.start(&mut self.relaxation, prices, ascent);
        self.climb(ascent)
    }

    pub(super) fn climb(&mut self, ascent: Ascent) -> Proof {
        let store = self.context.store;
        let target = store.has_plan().then(|| store.cost() - self.handicap);
        let aim = Aim { cutoff: self.context.cutoff() - self.handicap, target };
        let mut proof = self.volume.climb(&mut self.relaxation, ascent, aim, &self.stop);
        self.context.audit("a node's bound", proof.bound(), &self.relaxation.states);
        proof.guess_higher(self.handicap);
        proof
    }

    /// Fixes what `proof` rules out. Returns the bound of that, if there is any.
    pub(super) fn fix(&self, proof: &Proof, states: &mut [State]) -> Option<f64> {
        let was_held = self.handicap == 0.0 && self.context.holds_known(states);
        let dropped = proof.fix(states, self.context.cutoff())?;
        self.context
            .store
            .audit("fixing", dropped, |_| was_held && !self.context.holds_known(states));
        Some(dropped)
    }

    /// Tries the open facilities of `states`, which are within the node of the last `proof`. That is
    /// at the volume's prices.
    pub(super) fn try_out(
        &mut self,
        states: &[State],
        proof: &Proof,
        is_thorough: bool,
        source: &'static str,
    ) -> Finding {
        let layout = self.context.dual.layout;
        if layout.order.len() * layout.commodities.len() < MANY_CHOICES {
            return self.solve_flows(states, proof, is_thorough, source);
        }
        let (node, before) = (self.relaxation.states.clone(), self.relaxation.work());
        let settled = self.relaxation.restrict(&mut states.to_vec()).then(|| self.settle());
        let finding =
            self.solve_flows(states, settled.as_ref().unwrap_or(proof), is_thorough, source);
        self.relaxation.restrict(&mut { node });
        self.settling_work += self.relaxation.work() - before;
        finding
    }

    /// Finds prices near those of the best flows, at a node where all is decided.
    fn settle(&mut self) -> Proof {
        let mut smoother = Smoother::from(&self.relaxation, self.volume.prices.clone());
        let cutoff = self.context.store.cost().min(self.context.ceiling);
        let mut temperature = SETTLING.0;
        loop {
            smoother.run(&mut self.relaxation, temperature, SETTLING_STEPS, &self.stop);
            let proof = self.relaxation.prove(&mut smoother.prices, cutoff);
            temperature *= 0.6;
            if temperature < SETTLING.1 || proof.bound() >= cutoff || self.stop.is_due() {
                return proof;
            }
        }
    }

    /// The work that trying plans has taken.
    pub(super) fn trial_work(&self) -> u64 {
        self.flow_work + self.settling_work
    }

    fn solve_flows(
        &mut self,
        states: &[State],
        proof: &Proof,
        is_thorough: bool,
        source: &'static str,
    ) -> Finding {
        let (context, relaxation, speeds) = (self.context, &self.relaxation, &self.volume.speeds);
        let finding = context.planner.try_out(&Trial {
            schedule: &context.schedule_of(states),
            proof,
            hint: &|case| relaxation.hint(case, speeds),
            limit: if is_thorough {
                context.cutoff()
            } else {
                context.store.cost().min(context.ceiling)
            },
            is_thorough,
            is_wide: relaxation.is_wide,
            source,
            stop: &self.stop,
        });
        context.audit("a leaf's bound", finding.bound, states);
        self.flow_work += finding.work;
        finding
    }
}
