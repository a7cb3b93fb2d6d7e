//! Solves a program's independent parts one by one, so that their trees add and do not multiply.

use std::sync::Arc;

use fl_core::OPTIMAL_GAP;
use fl_core::quantity::total;
use rayon::prelude::*;

use super::domain::Domain;
use super::presolve::{Part, split};
use super::task::Task;
use crate::incumbent::{Cheapest, Incumbent, Restricted};
use crate::model::Model;
use crate::program::{Program, Row};
use crate::settings::Findings;

/// What a part gets in the first round. While several are hard, each round gives four times more.
const FIRST_ALLOWANCE: u64 = 100_000_000;

/// The share of the gap that the parts before the last may use between them.
const GAP_SHARE: f64 = 0.05;

type SolveConnected = fn(Program, &[Arc<Row>], Task) -> Findings;

struct Piece<'a> {
    part: &'a Part,
    best: Cheapest<'a>,
    findings: Findings,
}

pub(super) fn solve(
    model: &Model,
    cuts: &[Arc<Row>],
    mut domain: Domain,
    task: Task,
    solve_connected: SolveConnected,
) -> Findings {
    let Some(parts) = split(model, cuts, &mut domain) else {
        return Findings::complete(f64::INFINITY);
    };
    let mut fixed = domain.lower;
    parts.iter().flat_map(|part| &part.columns).for_each(|&column| fixed[column] = 0.0);
    let pieces = parts.iter().map(Piece::new).collect();
    let mut whole = Whole { program: &model.program, fixed, pieces, task, solve_connected };
    let mut allowance = FIRST_ALLOWANCE;
    loop {
        whole.share_solutions();
        let findings = whole.findings();
        task.report(findings.bound, findings.nodes);
        if findings.is_complete || task.is_over(findings.effort) {
            return findings;
        }
        let mut open = whole.pieces.iter().enumerate().filter(|(_, it)| !it.findings.is_complete);
        match (open.next(), open.count()) {
            (Some((last, _)), 0) if whole.has_solutions_but(last) => return whole.finish(last),
            _ => whole.run_round(allowance.min(task.effort_limit - findings.effort)),
        }
        allowance = allowance.saturating_mul(4);
    }
}

struct Whole<'a> {
    program: &'a Program,
    /// Zero in the parts' columns.
    fixed: Vec<f64>,
    /// Smallest first.
    pieces: Vec<Piece<'a>>,
    task: Task<'a>,
    solve_connected: SolveConnected,
}

impl Whole<'_> {
    fn findings(&self) -> Findings {
        let parts = || self.pieces.iter().map(|piece| piece.findings);
        let bound = self.program.cost_of(&self.fixed) + total(parts().map(|part| part.bound));
        let cutoff = self.program.goal(self.task.gap).cutoff(self.task.incumbent.cost());
        Findings {
            bound,
            is_complete: bound >= cutoff || parts().all(|part| part.is_complete),
            nodes: parts().map(|part| part.nodes).sum(),
            effort: parts().map(|part| part.effort).sum::<u64>()
                + 30 * self.program.nonzeros() as u64,
        }
    }

    fn has_solutions_but(&self, last: usize) -> bool {
        let mut pieces = self.pieces.iter().enumerate();
        pieces.all(|(at, piece)| at == last || piece.best.cost().is_finite())
    }

    /// The fixed values, with the best of each part that has a solution, except the `skipped`.
    fn values(&self, skipped: Option<usize>) -> Vec<f64> {
        let mut values = self.fixed.clone();
        for (_, piece) in self.pieces.iter().enumerate().filter(|&(at, _)| Some(at) != skipped) {
            let best = piece.best.values().unwrap_or_default();
            piece.part.columns.iter().zip(best).for_each(|(&column, value)| values[column] = value);
        }
        values
    }

    /// Gives each part its share of the incumbent, and the incumbent the best of every part.
    fn share_solutions(&self) {
        if let Some(best) = self.task.incumbent.values() {
            for Piece { part, best: keeper, .. } in &self.pieces {
                keeper.offer(&part.columns.iter().map(|&column| best[column]).collect::<Vec<_>>());
            }
        }
        if self.pieces.iter().all(|piece| piece.best.cost().is_finite()) {
            self.task.incumbent.offer(&self.values(None));
        }
    }

    /// Gives each open part `allowance`; the largest only if some other stays open.
    fn run_round(&mut self, allowance: u64) {
        let gap = GAP_SHARE * self.task.gap.min(OPTIMAL_GAP);
        let task = Task { gap, effort_limit: allowance, threads: 1, ..self.task };
        let run = |piece: &mut Piece| piece.run(task, self.solve_connected);
        let mut open: Vec<_> =
            self.pieces.iter_mut().filter(|it| !it.findings.is_complete).collect();
        let Some(largest) = open.pop() else { return };
        match self.task.threads {
            1 => open.iter_mut().for_each(|piece| run(piece)),
            _ => open.par_iter_mut().for_each(|piece| run(piece)),
        }
        if open.is_empty() || open.iter().any(|piece| !piece.findings.is_complete) {
            run(largest);
            task.search(allowance / 4);
        }
    }

    /// Solves the only open part for the caller's own incumbent, with every thread.
    fn finish(&self, last: usize) -> Findings {
        let (before, piece, fixed) = (self.findings(), &self.pieces[last], self.values(Some(last)));
        let others = self.pieces.iter().enumerate().filter(|&(at, _)| at != last);
        let slack = total(others.map(|(_, it)| (it.best.cost() - it.findings.bound).max(0.0)));
        let program =
            Program { offset: self.program.cost_of(&fixed), ..piece.part.program.clone() };
        let columns = &piece.part.columns;
        let rest = Restricted::to_part(self.task.incumbent, columns, &fixed, slack, before.nodes);
        let task = Task { incumbent: &rest, ..self.task.after(before.effort) };
        let found = (self.solve_connected)(program, &piece.part.cuts, task);
        Findings {
            bound: before.bound.max(found.bound - slack),
            is_complete: found.is_complete,
            nodes: before.nodes + found.nodes,
            effort: before.effort + found.effort,
        }
    }
}

impl<'a> Piece<'a> {
    fn new(part: &'a Part) -> Self {
        let findings =
            Findings { is_complete: false, ..Findings::complete(part.program.least_cost()) };
        Self { part, best: Cheapest::new(&part.program), findings }
    }

    fn run(&mut self, task: Task, solve_connected: SolveConnected) {
        if task.stop.is_due() {
            return;
        }
        let task = Task { incumbent: &self.best, ..task };
        let found = solve_connected(self.part.program.clone(), &self.part.cuts, task);
        self.findings = Findings {
            bound: self.findings.bound.max(found.bound).min(self.best.cost()),
            is_complete: found.is_complete,
            nodes: self.findings.nodes + found.nodes,
            effort: self.findings.effort + found.effort,
        };
    }
}
