//! The methods of the `cbc` feature.

use fl_core::{Error, Outcome};
use pcfl::Assign;

use super::{Job, Method};

pub(super) fn solve(method: Method, job: &Job) -> Result<Outcome, Error> {
    let (problem, stop) = (job.problem, job.stop.clone());
    match method {
        Method::Mip => {
            let settings = fl_mip::Settings::default().with_stop(stop);
            let settings = settings.with_gap(job.gap).with_seed(job.seed);
            let start = job.start.iter().cloned();
            fl_mip::solve(problem, &start.fold(settings, fl_mip::Settings::with_start))
        }
        Method::PqActive => {
            pq_active::solve(problem, &pq_active::Settings::default().with_stop(stop))
        }
        Method::PcflHeur => collect_prizes(job, Assign::Heur),
        Method::PcflMix => collect_prizes(job, Assign::Mix),
        Method::PcflOpt => collect_prizes(job, Assign::Opt),
        _ => Err(Error::Internal(format!("{} was sent to CBC", method.name()))),
    }
}

fn collect_prizes(job: &Job, assign: Assign) -> Result<Outcome, Error> {
    let settings = pcfl::Settings::default().with_stop(job.stop.clone());
    pcfl::solve(job.problem, &settings.with_assign(assign))
}
