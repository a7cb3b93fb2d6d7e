//! The methods of the `cbc` feature.

use fl_core::{Error, Outcome};
use pcfl::Assign;

use super::{Method, Move, Search};

pub(super) fn solve(method: Method, search: &Search) -> Result<Outcome, Error> {
    let (problem, stop) = (search.problem, search.stop.clone());
    match method {
        Method::Mip => {
            let settings = fl_mip::Settings::default().with_stop(stop);
            let settings = settings.with_gap(search.gap).with_seed(search.seed);
            let start = search.start.iter().cloned();
            fl_mip::solve(problem, &start.fold(settings, fl_mip::Settings::with_start))
        }
        Method::PqActive => fit_and_swap(search),
        Method::PcflHeur => collect_prizes(search, Assign::Heur),
        Method::PcflMix => collect_prizes(search, Assign::Mix),
        Method::PcflOpt => collect_prizes(search, Assign::Opt),
        _ => Err(Error::Internal(format!("{} was sent to CBC", method.name()))),
    }
}

fn fit_and_swap(search: &Search) -> Result<Outcome, Error> {
    use pq_active::Neighbourhood::{All, Empty, Fractional, Support};
    // Each holds the next, so the first one chosen is their union.
    let names = [(Move::Swap, All), (Move::Support, Support), (Move::Fractional, Fractional)];
    let chosen = search.parameters.chosen(&names);
    let neighbourhood = chosen.map_or(All, |chosen| chosen.first().copied().unwrap_or(Empty));
    let settings = pq_active::Settings::default().with_stop(search.stop.clone());
    pq_active::solve(search.problem, &settings.with_neighbourhood(neighbourhood))
}

fn collect_prizes(search: &Search, assign: Assign) -> Result<Outcome, Error> {
    use pcfl::Neighbourhood::{InsertRemove, Swap};
    let given = search.parameters;
    let mut settings = pcfl::Settings::default().with_stop(search.stop.clone());
    if let Some(chosen) = given.chosen(&[(Move::InsertRemove, InsertRemove), (Move::Swap, Swap)]) {
        settings = settings.with_neighbourhoods(chosen);
    }
    if let Some(alpha) = given.alpha {
        settings = settings.with_greedy_share(alpha);
    }
    if let Some(most) = given.max_changes {
        settings = settings.with_max_changes(most);
    }
    let (floor, ceiling) = pcfl::Settings::PAPERS_WINDOW;
    let (floor, ceiling) =
        (given.window_floor.unwrap_or(floor), given.window_ceiling.unwrap_or(ceiling));
    pcfl::solve(search.problem, &settings.with_window(floor, ceiling).with_assign(assign))
}
