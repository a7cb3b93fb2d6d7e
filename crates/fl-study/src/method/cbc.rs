//! The methods of the `cbc` feature.

use fl_core::{Error, Outcome};
use pcfl::Assign;

use super::{Method, Search};

pub(super) fn solve(method: Method, search: &Search) -> Result<Outcome, Error> {
    let (problem, stop) = (search.problem, search.stop.clone());
    match method {
        Method::Mip => {
            let settings = fl_mip::Settings::default().with_stop(stop);
            let settings = settings.with_gap(search.gap).with_seed(search.seed);
            let start = search.start.iter().cloned();
            fl_mip::solve(problem, &start.fold(settings, fl_mip::Settings::with_start))
        }
        Method::PqActive => {
            pq_active::solve(problem, &pq_active::Settings::default().with_stop(stop))
        }
        Method::PcflHeur => collect_prizes(search, Assign::Heur),
        Method::PcflMix => collect_prizes(search, Assign::Mix),
        Method::PcflOpt => collect_prizes(search, Assign::Opt),
        _ => Err(Error::Internal(format!("{} was sent to CBC", method.name()))),
    }
}

fn collect_prizes(search: &Search, assign: Assign) -> Result<Outcome, Error> {
    let settings = pcfl::Settings::default().with_stop(search.stop.clone());
    pcfl::solve(search.problem, &settings.with_assign(assign))
}
