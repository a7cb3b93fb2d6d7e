//! The relaxed problem at one node: estimated quickly while searching for prices, and proved before
//! any bound is used.

use fl_model::State;
use rayon::prelude::*;

use super::case::{CaseBound, Hint};
use super::changes::Changes;
use super::proof::Proof;
use crate::lanes::{LANES, Lanes, at, at_mut};
use crate::network::layout::{Layout, Multipliers};
use crate::network::rules::Rules;
use crate::rules::{LogisticChoice, Scope, Selection};

/// What all the relaxations of one network share.
pub(in crate::network) struct Dual<'a> {
    pub(in crate::network) layout: &'a Layout<'a>,
    pub(in crate::network) rules: Rules<'a>,
    pub(in crate::network) multipliers: Multipliers,
    /// What one site is worth to each priced row, and to each row on changes.
    pub(super) row_units: Vec<f64>,
    pub(super) change_units: Vec<f64>,
}

impl<'a> Dual<'a> {
    pub(in crate::network) fn new(layout: &'a Layout<'a>) -> Self {
        let (network, rules) = (layout.network, Rules::new(layout));
        let (rows, links) = (rules.priced.len(), Changes::count(network));
        let mut multipliers = Multipliers::new(layout, rows + links);
        let row_units = Vec::from_iter(rules.priced.iter().map(|row| row.unit()));
        let change_units = Vec::from_iter(
            (0..network.change_rows.len()).map(|row| Changes::row_unit(network, row)),
        );
        row_units
            .iter()
            .enumerate()
            .for_each(|(row, &unit)| multipliers.limit_choice(row, 0.0, unit));
        (0..links).for_each(|link| multipliers.limit_choice(rows + link, f32::MIN, 1.0));
        for period in 0..network.stages.len() {
            for (row, &unit) in change_units.iter().enumerate() {
                multipliers.limit_choice(
                    rows + Changes::row_position(network, period, row),
                    0.0,
                    unit,
                );
            }
        }
        Self { layout, rules, multipliers, row_units, change_units }
    }

    /// The slot of the first multiplier on changes.
    pub(super) fn first_change(&self) -> usize {
        self.multipliers.first_choice + self.rules.priced.len()
    }
}

pub(in crate::network) struct Relaxation<'a> {
    pub(in crate::network) dual: &'a Dual<'a>,
    /// By decision.
    pub(in crate::network) states: Vec<State>,
    /// By decision: its cost of opening less its gains, as last estimated.
    values: Vec<f64>,
    /// What the estimate has beside the values.
    constant: f64,
    /// By decision: how open it is in the last choice.
    pub(in crate::network) opening: Vec<f32>,
    cases: Vec<CaseBound<'a>>,
    changes: Changes<'a>,
    /// By echelon.
    scopes: Vec<Scope>,
    selections: Vec<Selection>,
    scratch: Vec<f64>,
    /// Whether the cases are shared between threads.
    pub(in crate::network) is_wide: bool,
    pub(super) own_work: u64,
}

impl<'a> Relaxation<'a> {
    /// It stands for nothing until it is [restricted](Self::restrict).
    pub(in crate::network) fn new(dual: &'a Dual<'a>) -> Self {
        let (layout, decisions) = (dual.layout, dual.layout.states.len());
        Self {
            dual,
            states: layout.states.clone(),
            values: vec![0.0; decisions],
            constant: 0.0,
            opening: vec![0.0; decisions],
            cases: (0..layout.needs.len())
                .map(|case| CaseBound::new(layout, &dual.multipliers, case))
                .collect(),
            changes: Changes::new(layout.network, dual.first_change()),
            scopes: Vec::new(),
            selections: dual.rules.echelons.iter().map(|_| Selection::default()).collect(),
            scratch: Vec::new(),
            is_wide: layout.is_large(),
            own_work: 0,
        }
    }

    pub(in crate::network) fn work(&self) -> u64 {
        self.own_work + self.cases.iter().map(|case| case.work).sum::<u64>()
    }

    /// Moves to a node, and fixes the decisions that its states imply. Returns `false` if they
    /// plainly allow no plan.
    pub(in crate::network) fn restrict(&mut self, states: &mut [State]) -> bool {
        self.own_work += 100 * states.len() as u64;
        let Some(scopes) = self.dual.rules.propagate(states) else { return false };
        self.scopes = scopes;
        self.states.copy_from_slice(states);
        self.changes.restrict(&self.dual.rules, states);
        true
    }

    /// From the last estimate.
    pub(in crate::network) fn hint(&self, case: usize, speeds: &[Lanes]) -> Hint {
        self.cases[case].hint(&speeds[case * self.dual.multipliers.stride..])
    }

    /// Runs `step` on each case, with its period's decisions and its part of `vector`.
    fn for_each_case(
        &mut self,
        vector: &mut [Lanes],
        step: impl Fn(&mut CaseBound<'a>, (&[State], &[f32]), &mut [Lanes]) + Sync,
    ) {
        let (network, stride) = (self.dual.layout.network, self.dual.multipliers.stride);
        let step = |((bound, own), case): (
            (&mut CaseBound<'a>, &mut [Lanes]),
            &fl_model::network::Case,
        )| {
            let decisions = case.period * network.facility_count()
                ..(case.period + 1) * network.facility_count();
            step(bound, (&self.states[decisions.clone()], &self.opening[decisions]), own);
        };
        match self.is_wide {
            true => self
                .cases
                .par_iter_mut()
                .zip(vector.par_chunks_mut(stride))
                .zip(&network.cases)
                .for_each(step),
            false => self
                .cases
                .iter_mut()
                .zip(vector.chunks_mut(stride))
                .zip(&network.cases)
                .for_each(step),
        }
    }

    /// Values each decision at `prices`, some of which it may move to where they are no worse.
    pub(super) fn value(&mut self, prices: &mut [Lanes]) {
        self.for_each_case(prices, |case, (states, _), prices| case.estimate(prices, states));
        self.sum_values(prices);
    }

    fn sum_values(&mut self, prices: &mut [Lanes]) {
        let (dual, network) = (self.dual, self.dual.layout.network);
        self.constant = 0.0;
        for (period, (stage, values)) in
            network.stages.iter().zip(self.values.chunks_mut(network.facility_count())).enumerate()
        {
            values.copy_from_slice(&stage.costs);
            for case in network.cases_of(period) {
                let (bound, weight) = (&self.cases[case], network.cases[case].weight);
                values
                    .iter_mut()
                    .zip(&bound.gains)
                    .for_each(|(value, gain)| *value -= weight * gain);
                self.constant += weight * bound.income;
            }
        }
        for (slot, row) in (dual.multipliers.first_choice..).zip(&dual.rules.priced) {
            let price = f64::from(at(prices, slot));
            if price > 0.0 {
                row.terms
                    .iter()
                    .for_each(|&(decision, term)| self.values[decision] -= price * term);
                self.constant += price * row.least;
            }
        }
        self.constant += self.changes.price(prices, &mut self.values);
        self.own_work += (2 * self.values.len() + 25 * self.changes.changes.len()) as u64;
    }

    /// Makes about the best choice at the last values, and returns the estimate. It is no bound.
    pub(super) fn choose(&mut self) -> f64 {
        self.opening.fill(0.0);
        let mut estimate = self.constant;
        for ((echelon, scope), selection) in
            self.dual.rules.echelons.iter().zip(&self.scopes).zip(&mut self.selections)
        {
            self.scratch.clear();
            self.scratch.extend(echelon.decisions.iter().map(|&it| self.values[it]));
            estimate += selection.choose(&echelon.rules, scope, &self.scratch);
            selection.chosen().for_each(|member| self.opening[echelon.decisions[member]] = 1.0);
            self.own_work += 100 + selection.take_work();
        }
        estimate
    }

    /// Opens each decision in part, by a logistic function of its last value.
    pub(super) fn choose_in_part(&mut self, choices: &mut [LogisticChoice]) {
        for ((echelon, scope), choice) in
            self.dual.rules.echelons.iter().zip(&self.scopes).zip(choices)
        {
            let values = Vec::from_iter(echelon.decisions.iter().map(|&it| self.values[it]));
            let mut opening = vec![0.0; values.len()];
            self.own_work += choice.open(&echelon.rules, scope, &values, &mut opening);
            echelon.decisions.iter().zip(opening).for_each(|(&it, part)| self.opening[it] = part);
        }
    }

    /// Writes the slopes of the last values and choice.
    pub(super) fn write_slopes(&mut self, slopes: &mut [Lanes]) {
        let dual = self.dual;
        self.for_each_case(slopes, |case, (_, opening), slopes| case.write_slopes(opening, slopes));
        slopes[dual.multipliers.first_choice / LANES..].fill(Lanes::ZERO);
        for ((slot, row), unit) in
            (dual.multipliers.first_choice..).zip(&dual.rules.priced).zip(&dual.row_units)
        {
            let sum: f64 = row
                .terms
                .iter()
                .map(|&(decision, term)| term * f64::from(self.opening[decision]))
                .sum();
            *at_mut(slopes, slot) = ((row.side - sum) / unit) as f32;
            self.own_work += 5 + 2 * row.terms.len() as u64;
        }
        self.changes.write_slopes(&self.opening, &dual.change_units, slopes);
    }

    /// By decision: how far its last value moves if each price moves by its speed.
    pub(super) fn sensitivities(&self, speeds: &[Lanes]) -> Vec<f64> {
        let (network, mut sums) = (self.dual.layout.network, vec![0.0; self.values.len()]);
        for ((bound, case), speeds) in
            self.cases.iter().zip(&network.cases).zip(speeds.chunks(self.dual.multipliers.stride))
        {
            bound.add_sensitivities(
                speeds,
                case.weight,
                &mut sums[case.period * network.facility_count()..],
            );
        }
        sums
    }

    /// Widens the core of later choices if the last was poor. Returns whether it grew.
    pub(super) fn adjust_core(&mut self, was_poor: bool) -> bool {
        self.selections.iter_mut().fold(false, |has_grown, it| it.adjust_core(was_poor) | has_grown)
    }

    /// The true bound at `prices`. No work goes into raising it past `cutoff`.
    pub(in crate::network) fn prove(&mut self, prices: &mut [Lanes], cutoff: f64) -> Proof {
        self.for_each_case(prices, |case, (states, _), prices| {
            case.estimate(prices, states);
            case.prove(prices);
        });
        self.sum_values(prices);
        let room = cutoff - self.choose();
        let live = self.values.iter().zip(&self.states).filter(|it| *it.1 != State::Closed);
        let size = self.constant.abs() + live.map(|it| it.0.abs()).sum::<f64>();
        let (mut bound, mut rises) =
            (self.constant - 1e-14 * size, vec![[0.0; 2]; self.values.len()]);
        for ((echelon, scope), selection) in
            self.dual.rules.echelons.iter().zip(&self.scopes).zip(&mut self.selections)
        {
            let values = Vec::from_iter(echelon.decisions.iter().map(|&it| self.values[it]));
            let chosen: f64 = selection.chosen().map(|member| values[member]).sum();
            let (least, reduced) =
                selection.prove(&echelon.rules, scope, &values, chosen + room.max(0.0));
            reduced.iter().for_each(|it| {
                rises[echelon.decisions[it.facility]][usize::from(it.is_open)] = it.rise
            });
            bound += least;
            self.own_work += 300 + selection.take_work();
        }
        let cases = self.cases.iter().map(|case| (case.income, case.gains.clone())).collect();
        let mut proof = Proof { bound, rises, cases };
        if size.is_finite() && !bound.is_nan() {
            proof.follow_places(&self.changes, &self.dual.rules, &self.states);
        } else {
            (proof.bound, proof.rises) = (f64::NEG_INFINITY, vec![[0.0; 2]; self.values.len()]);
        }
        self.own_work += 60 * self.changes.changes.len() as u64;
        proof
    }
}
