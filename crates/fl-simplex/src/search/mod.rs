//! Branch and cut: presolve into parts, then for each a root, and a tree or a restart.

mod branching;
mod domain;
mod heuristics;
mod parts;
mod presolve;
mod relaxation;
mod root;
mod schedule;
mod task;
mod team;
mod tree;

use std::sync::Arc;

use crate::incumbent::{Incumbent, Restricted};
use crate::model::Model;
use crate::program::{Program, Row};
use crate::settings::{Findings, Settings};
use domain::Domain;
use relaxation::{Context, Relaxation};
use root::{Next, Root};
use task::{Purpose, Task};

/// Searches for solutions that beat `incumbent`, and for a bound.
pub fn solve(program: &Program, incumbent: &dyn Incumbent, settings: &Settings) -> Findings {
    let model = Model::new(Arc::new(program.clone()));
    let domain = Domain::new(&model, program.lower.clone(), program.upper.clone());
    let task = Task {
        incumbent,
        stop: &settings.stop,
        gap: settings.gap,
        seed: settings.seed,
        effort_limit: settings.effort_limit,
        threads: rayon::current_num_threads(),
        purpose: Purpose::Proof,
        solve_within,
    };
    solve_within(&model, &[], domain, task)
}

fn solve_within(model: &Model, cuts: &[Arc<Row>], domain: Domain, task: Task) -> Findings {
    parts::solve(model, cuts, domain, task, solve_connected)
}

fn solve_connected(program: Program, cuts: &[Arc<Row>], task: Task) -> Findings {
    let model = Model::new(Arc::new(program));
    let goal = model.program.goal(task.gap);
    let context = Context { model: &model, incumbent: task.incumbent, goal, stop: task.stop };
    let mut root = Root::new(Relaxation::new(context, cuts, task.seed), task);
    let (mut next, mut nodes) = (root.solve(), 1);
    if next == Next::Branch {
        (next, nodes) = team::branch(&mut root);
    }
    let (discarded, effort) = (root.relaxation.discarded, root.relaxation.effort());
    let bound = goal.round_up(root.bound).min(discarded);
    if next != Next::Restart {
        return Findings { bound, is_complete: next == Next::Done, nodes, effort };
    }
    let (cuts, domain) = (root.relaxation.active_cuts(), root.relaxation.domain.clone());
    drop(root);
    let rest = Restricted::to_all(task.incumbent, discarded, nodes);
    let found =
        solve_within(&model, &cuts, domain, Task { incumbent: &rest, ..task.after(effort) });
    Findings {
        bound: bound.max(found.bound.min(discarded)),
        is_complete: found.is_complete,
        nodes: nodes + found.nodes,
        effort: effort + found.effort,
    }
}
