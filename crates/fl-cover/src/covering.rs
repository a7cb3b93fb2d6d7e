//! Set covering, maximal covering and their kin.

use fl_core::{Error, Problem};

use crate::cover::Statement;
use crate::findings::{Findings, signed};
use crate::nearest::plan_of;
use crate::search::{self, Question};
use crate::settings::Settings;

/// Local search's head start, for each entry of the rows: enough for a greedy plan and some moves.
const HEAD_START: u64 = 200;

pub(crate) fn solve(problem: &Problem, settings: &Settings) -> Result<Findings, Error> {
    let mut statement = Statement::of_sites(problem)?;
    statement.add_reach(&settings.stop);
    statement.add_service_level(&settings.stop);
    if settings.stop.is_due() {
        return Ok(Findings::nothing());
    }
    let Some(reduced) = statement.reduce(&settings.stop) else { return Ok(Findings::infeasible()) };
    let plan = |open: &[u32]| plan_of(problem, &Statement::padded(problem, reduced.expand(open)));
    let question = Question {
        ceiling: f64::INFINITY,
        is_any_enough: false,
        start: reduced.contract(settings.start.map_or(&[], |start| start.open())),
        head_start: HEAD_START * reduced.cover.rows.item_count() as u64,
        on_better: &|cost, open| settings.observer.improved(signed(problem, cost), &|| plan(open)),
        on_bound: &|bound, nodes| settings.observer.bounded(signed(problem, bound), nodes),
    };
    Ok(search::solve(&reduced.cover, &question, settings).map(|open| plan(&open)))
}
