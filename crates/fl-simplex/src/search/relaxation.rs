//! The linear relaxation of a node: its bounds, the rows that matter there, and its cuts.

use std::collections::HashSet;
use std::sync::Arc;

use fl_core::Stop;
use fl_search::Goal;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::domain::{Change, Domain};
use crate::audit::Known;
use crate::cuts::{Point, Pool, Separator};
use crate::incumbent::Incumbent;
use crate::model::Model;
use crate::program::{INTEGER_TOLERANCE, Row, floor, fractionality};
use crate::simplex::{Ending, Proof, Simplex};

/// With more nonzeros than this, even long inequalities wait until they are broken.
const EAGER_NONZEROS: usize = 40_000;

/// The fewest broken rows to take in at once, if there are as many.
const ROW_BATCH: usize = 200;

/// A slack row leaves the simplex after this many solves: a cut, and a row of the program.
const CUT_LIFE: u8 = 3;
const ROW_LIFE: u8 = 8;

/// What all parts of one search share.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) model: &'a Model,
    pub(super) incumbent: &'a dyn Incumbent,
    pub(super) goal: Goal,
    pub(super) stop: &'a Stop,
    pub(super) known: Option<&'a Known>,
}

impl Context<'_> {
    pub(super) fn cutoff(&self) -> f64 {
        self.goal.cutoff(self.incumbent.cost())
    }
}

#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    pub(super) context: Context<'a>,
    pub(super) domain: Domain,
    pub(super) simplex: Simplex,
    pub(super) random: ChaCha8Rng,
    /// The least bound of any part of the search that was given up.
    pub(super) discarded: f64,
    inequalities: Pool,
    /// The addresses of the program's own rows.
    own_rows: Arc<HashSet<usize>>,
    cuts: Pool,
    separator: Separator,
}

fn address(row: &Row) -> usize {
    std::ptr::from_ref(row).addr()
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(context: Context<'a>, cuts: &[Arc<Row>], seed: u64) -> Self {
        let (model, program) = (context.model, &context.model.program);
        let is_small = program.nonzeros() <= EAGER_NONZEROS;
        let is_eager = |row: &&Arc<Row>| {
            row.lower == row.upper || (is_small && model.as_variable_bound(row).is_none())
        };
        let mut simplex = Simplex::new(program.clone());
        simplex.add_rows(program.rows.iter().filter(is_eager).chain(cuts).cloned());
        let (mut inequalities, mut pool) = (Pool::default(), Pool::default());
        inequalities.extend(program.rows.iter().filter(|row| row.lower < row.upper).cloned());
        pool.extend(cuts.iter().cloned());
        Self {
            context,
            domain: Domain::new(model, program.lower.clone(), program.upper.clone()),
            simplex,
            random: ChaCha8Rng::seed_from_u64(seed),
            discarded: f64::INFINITY,
            inequalities,
            own_rows: Arc::new(program.rows.iter().map(|row| address(row)).collect()),
            cuts: pool,
            separator: Separator::new(model),
        }
    }

    pub(super) fn work(&self) -> u64 {
        self.simplex.work() + self.domain.work
    }

    /// The known solution, if it is within the present bounds.
    pub(super) fn known(&self) -> Option<&'a Known> {
        self.context.known.filter(|known| known.is_within(&self.domain.lower, &self.domain.upper))
    }

    /// Draws the consequences of the domain's changes. Returns whether every row can still hold.
    pub(super) fn propagate(&mut self) -> bool {
        let known = self.known();
        let is_possible = self.domain.propagate(self.context.model);
        if let Some(known) = known.filter(|_| !is_possible || self.known().is_none()) {
            known.check_bound("propagation", f64::INFINITY);
        }
        is_possible
    }

    /// Notes that a part of the search, which costs at least `bound`, is given up.
    pub(super) fn discard(&mut self, bound: f64) {
        self.discarded = self.discarded.min(self.context.goal.round_up(bound));
    }

    /// Propagates, and solves with as many of the program's rows as it takes.
    pub(super) fn solve(&mut self, cutoff: f64) -> Ending {
        if !self.propagate() {
            return Ending::Infeasible;
        }
        self.simplex.set_bounds(&self.domain.lower, &self.domain.upper);
        loop {
            let ending = self.simplex.solve(cutoff, u64::MAX, self.context.stop);
            if ending != Ending::Optimal {
                return ending;
            }
            let most = ROW_BATCH.max(self.simplex.rows().len() / 2);
            let broken = self.inequalities.broken(self.simplex.values(), most);
            self.simplex.charge(self.inequalities.work());
            if broken.is_empty() {
                return ending;
            }
            let is_paused = self.simplex.work() >= self.simplex.pause_at;
            if is_paused || self.context.stop.is_due() || !self.add_new_rows(broken) {
                return Ending::Unfinished;
            }
        }
    }

    /// Returns whether any was new: one that is not was broken by rounding alone.
    fn add_new_rows(&mut self, mut rows: Vec<Arc<Row>>) -> bool {
        rows.sort_by_key(|row| row.entries.len());
        let mut addresses: Vec<usize> = rows.iter().map(|row| address(row)).collect();
        addresses.sort_unstable();
        let is_listed = |row: &&Arc<Row>| addresses.binary_search(&address(row)).is_ok();
        let is_any_new = self.simplex.rows().iter().filter(is_listed).count() < rows.len();
        self.simplex.add_rows(rows.into_iter().filter(|_| is_any_new));
        is_any_new
    }

    /// Solves, and offers the solution if it is whole. Returns `None` if nothing better than the
    /// incumbent is left here; otherwise a proof, and whether the simplex finished.
    pub(super) fn bound(&mut self) -> Option<(Proof, bool)> {
        let mut has_exact_costs = false;
        loop {
            let ending = self.solve(self.context.cutoff());
            if ending == Ending::Infeasible {
                self.known().inspect(|known| known.check_bound("Farkas's proof", f64::INFINITY));
                return None;
            }
            let is_whole = ending == Ending::Optimal && self.offer_if_whole();
            let proof = self.simplex.prove();
            let rounded = self.context.goal.round_up(proof.bound());
            self.known().inspect(|known| known.check_bound("a node's bound", rounded));
            if proof.bound() >= self.context.cutoff() {
                self.discard(proof.bound());
                return None;
            }
            let is_near = is_whole || self.simplex.estimate() >= self.context.cutoff();
            if !is_near || std::mem::replace(&mut has_exact_costs, true) {
                return Some((proof, ending == Ending::Optimal));
            }
            self.simplex.use_exact_costs();
        }
    }

    /// The integer columns that are not whole, with their values.
    pub(super) fn fractional(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.simplex.values().iter().copied().enumerate();
        values.filter(|&(column, value)| {
            value != 0.0
                && fractionality(value) > INTEGER_TOLERANCE
                && self.context.model.program.is_integer(column)
        })
    }

    pub(super) fn offer_if_whole(&self) -> bool {
        let is_whole = self.fractional().next().is_none();
        if is_whole {
            let values = self.context.model.program.rounded(self.simplex.values());
            self.context.incumbent.offer(&values);
        }
        is_whole
    }

    /// Rules out the values that would lift `proof` to the cutoff. It must have been made for
    /// `made_for`, or for the present bounds if that is `None`.
    pub(super) fn fix_by_reduced_costs(&mut self, proof: &Proof, made_for: Option<&Domain>) {
        let room = (self.context.cutoff() - proof.bound()).max(0.0);
        for (column, &cost) in proof.reduced_costs().iter().enumerate() {
            let domain = made_for.unwrap_or(&self.domain);
            let (lower, upper) = (domain.lower[column], domain.upper[column]);
            if cost.abs() * (upper - lower) > room && self.context.model.program.is_integer(column)
            {
                let steps = floor(room / cost.abs());
                let (beyond, known) = (proof.bound() + (steps + 1.0) * cost.abs(), self.known());
                self.discard(beyond);
                // If this empties the column, keeping it wider is safe.
                self.domain.narrow(match cost > 0.0 {
                    true => Change { column, lower, upper: lower + steps },
                    false => Change { column, lower: upper - steps, upper },
                });
                if let Some(known) = known.filter(|_| self.known().is_none()) {
                    known.check_bound("fixing by reduced cost", beyond);
                }
            }
        }
    }

    /// Adds up to `most` cuts, old or new, and returns whether there were any. At the root they
    /// may rest on the present bounds.
    pub(super) fn add_cuts(&mut self, most: usize, tableau_rows: usize, is_root: bool) -> bool {
        let (model, values) = (self.context.model, self.simplex.values().to_vec());
        let (lower, upper) = match is_root {
            true => (&self.domain.lower, &self.domain.upper),
            false => (&model.program.lower, &model.program.upper),
        };
        let point = Point { model, values: &values, lower, upper };
        let new = self.separator.separate(point, &mut self.simplex, tableau_rows, &mut self.random);
        self.take_cuts(new);
        let chosen = self.cuts.select(&values, most);
        self.simplex.charge(2 * self.cuts.work());
        let is_any = !chosen.is_empty();
        if is_any {
            self.drop_idle_rows();
        }
        self.simplex.add_rows(chosen);
        is_any
    }

    fn take_cuts(&mut self, cuts: Vec<Row>) {
        self.known().inspect(|known| cuts.iter().for_each(|cut| known.check_cut(cut)));
        self.cuts.extend(cuts.into_iter().map(Arc::new));
    }

    pub(super) fn drop_idle_rows(&mut self) {
        self.simplex.age_rows();
        let is_idle = |row: &Row, age: u8| {
            age >= CUT_LIFE
                && row.lower < row.upper
                && (age >= ROW_LIFE || !self.own_rows.contains(&address(row)))
        };
        self.simplex.remove_rows(self.simplex.rows().len() / 16, is_idle);
    }

    /// The cuts that the simplex holds.
    pub(super) fn active_cuts(&self) -> Vec<Arc<Row>> {
        let rows = self.simplex.rows().iter();
        rows.filter(|row| !self.own_rows.contains(&address(row))).cloned().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::incumbent::Cheapest;
    use crate::program::{Kind, Program};
    use crate::sparse::Entry;

    /// Two of three corners cover a triangle's edges, and the known solution has the first two.
    fn add_cut_on_triangle(least_open: f64) {
        let mut program = Program::new(0.0);
        let corners =
            [2.0, 3.0, 4.0].map(|cost| program.add_column(cost, 0.0..=1.0, Kind::Decision));
        for edge in [[0, 1], [1, 2], [2, 0]] {
            program.add_row(1.0..=f64::INFINITY, edge.map(|corner| (corner, 1.0)));
        }
        let (best, model) = (Cheapest::new(&program), Model::new(Arc::new(program.clone())));
        let known = Known::new(&program, vec![1.0, 1.0, 0.0], "the test");
        let (goal, stop) = (program.goal(0.0), &Stop::never());
        let context = Context { model: &model, incumbent: &best, goal, stop, known: Some(&known) };
        let entries = corners.map(|corner| Entry::new(corner, 1.0)).to_vec();
        let cut = Row::new(entries, least_open, f64::INFINITY, &program.kinds);
        fl_search::make_faults_fatal();
        Relaxation::new(context, &[], 0).take_cuts(vec![cut]);
    }

    #[test]
    fn the_audit_passes_a_true_cut_and_names_a_planted_false_one() {
        add_cut_on_triangle(2.0);
        let panic = std::panic::catch_unwind(|| add_cut_on_triangle(3.0)).unwrap_err();
        assert!(
            panic.downcast_ref::<String>().unwrap().starts_with("a cut lost the known solution")
        );
    }
}
